//! Elimination without a matrix, which both fast routes use.
//!
//! A running residual has its leading term cancelled again and again, as in polynomial division. The images of the
//! candidates are made when they are needed, and most are never made beyond their leading term.

mod pool;
mod residual;
mod triangular;

pub use residual::{Layered, Residual, Terms};
pub use triangular::{Images, kernel};
