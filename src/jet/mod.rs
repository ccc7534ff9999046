//! Differential expressions and the operators of the variational calculus. Knows nothing of equations.

mod by_parts;
mod curl;
mod derivative;
mod divinv;
pub mod euler;
mod expr;
pub mod functions;
pub mod homotopy;
mod monomial;
mod normal_form;
pub mod notation;
mod var;

pub use by_parts::{Inverse, by_parts};
pub use curl::remove_curls;
pub use derivative::{confirm_inverse, divergence};
pub use divinv::divinv;
pub use expr::{Expr, MANY_TERMS, Sum, Term};
pub use functions::Function;
pub use monomial::{Exponent, Factor, Kind, Monomial};
pub use normal_form::normal_form;
pub use var::{Axis, Orders, Var};
