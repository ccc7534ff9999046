//! First integrals of ordinary differential equations. This layer knows nothing of text.
//!
//! `search` tries the methods in turn, on the system as a `Flow`. `polynomial` solves for polynomials in its
//! `generators`. `prelle_singer` collects those of `darboux`, which `cofactors` combines into products and logarithms.
//! `lie` takes integrals from symmetries, and `quadrature` the last one from a multiplier. `progress` checks each as a
//! `Law`, and `independence` keeps the simplest that are functionally independent. Where they are not, as
//! `degenerate` finds, the search starts anew.
//!
//! Goriely, *Integrability and Nonintegrability of Dynamical Systems* (2001), surveys these methods.

mod cofactor_terms;
mod cofactors;
mod darboux;
mod degenerate;
mod flow;
mod generators;
mod independence;
mod integral;
mod lie;
mod polynomial;
mod prelle_singer;
mod progress;
mod quadrature;
mod report;
mod search;
#[cfg(test)]
mod tests;

pub use darboux::DarbouxPolynomial;
pub use flow::Flow;
pub use independence::dependencies;
pub use integral::{Origin, Relation};
pub use report::{Integrals, Method, Reach};
pub use search::{add_integrals, find_integrals};
