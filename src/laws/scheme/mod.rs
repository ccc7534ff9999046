//! The laws of schemes. An implicit scheme has no solved form to reduce by, so every law here is an identity: the
//! differences of its density and flux add up to a `Combination` of the equations.
//!
//! `multipliers` is the search, `densities` decides on given densities, and `periodic` proves that one is not
//! conserved. For the method see Hydon, *Difference Equations by Differential Equation Methods* (2014), and
//! Frasca-Caccia and Hydon, "Locally conservative finite difference schemes for the modified KdV equation",
//! J. Comput. Dyn. 6 (2019), arXiv:1903.11491.

mod combination;
mod densities;
mod multiples;
mod multipliers;
mod periodic;

pub use combination::{Combination, MovedEquation};
pub(super) use densities::{from_densities, verify};
pub use multiples::{Multiples, latest};
pub(super) use multipliers::on_stencil;
