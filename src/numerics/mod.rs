//! What a simulation needs beside the laws.
//!
//! `balance` finds the flux and the source of any density, and `squares` the sign of that source. `boundary` gives
//! the flux through a face, and `continuum` the limit of a scheme and of its laws.

mod balance;
mod boundary;
mod continuum;
mod sources;
mod squares;
mod taylor;

pub use balance::Balance;
pub use boundary::Face;
pub use continuum::{Continuum, Limit};
pub use squares::{Square, SumOfSquares};
