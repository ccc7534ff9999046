//! Linear systems whose entries depend on parameters: their solutions at every nonzero value of those.
//!
//! `eliminate` cuts the space of parameters into cases on which the rank is constant. `merge` turns the cases into a
//! short list of solutions, each under its weakest conditions.

mod budget;
mod case;
mod eliminate;
mod merge;
mod minors;
mod split;

pub use case::Case;
pub use eliminate::{Branching, Leaf, Solved, eliminate};
pub use merge::{Solution, merge, rank_on};
