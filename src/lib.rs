//! Exact conservation laws of nonlinear partial differential equations.
//!
//! A [`Session`] runs the statements of the `conslaw` language, and each gives an [`Output`].
//!
//! ```
//! let mut session = conslaw::Session::new();
//! session.run("pde u_t + u*u_x + u_3x = 0")?;
//! let outputs = session.run("findlaws rank 4")?;
//! let laws = outputs[0].laws();
//! assert_eq!(laws[0].density, "u^2");
//! assert_eq!(laws[0].flux, ["2*u^3/3 - u_x^2 + 2*u*u_2x"]);
//! # Ok::<(), conslaw::Error>(())
//! ```
//!
//! An output also gives the [`System`] that was read, each [`Symmetry`], the [`Verdict`] of `verify`, and what a search
//! has [`Proved`]. [`Session::run_while`] can be interrupted.

#![warn(missing_docs)]

mod algebra;
mod ansatz;
mod api;
mod classification;
mod cli;
mod commands;
mod determining;
mod integrals;
mod interpreter;
mod jet;
mod laws;
mod numerics;
mod render;
mod repl;
mod results;
mod runtime;
mod search;
mod session;
mod shell;
mod symmetries;
mod syntax;
mod system;
#[cfg(test)]
mod testing;
mod transformations;

pub use api::{Error, ErrorKind, Law, Output, Proved, Session, Symmetry, System, Verdict};
pub use cli::run_program;

/// The examples in the manual's page on the library run as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct ManualExamples;

/// The statements for a data file, which the library otherwise never reads. Only the fuzzer's build has this.
#[cfg(fuzzing)]
pub fn data_file_statements(text: &str) -> Option<Vec<String>> {
    runtime::threads::on_large_stack(|| syntax::data_file::translate(text).ok().map(|file| file.statements)).ok()?
}
