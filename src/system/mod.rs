//! Equations, their leading derivatives, reduction on solutions, and scaling weights. Knows nothing of what is
//! searched for.
//!
//! A `System` is made from equations and a `Frame`: `solving` lets `leads` choose the derivatives to solve for, or
//! takes a `ranking` and does the `completion`. `OnSolutions` then reduces expressions modulo the solved form, and the
//! `Linearisation` leads back from that to the given equations. `shape` tells which methods suit a system.
//!
//! `Weights` is a scaling symmetry, which solves the equations of `balance`. `spot_check` confirms large results at a
//! point.

mod balance;
mod completion;
pub mod conjugates;
mod construction;
mod equation;
mod frame;
mod leads;
mod linearisation;
mod on_solutions;
mod radicals;
mod ranking;
mod scheme;
mod shape;
mod solved;
mod solving;
mod spatial;
pub mod spot_check;
mod steps;
mod symbolic_weights;
mod weights;

pub use balance::Quantity;
pub use completion::Solving;
pub use equation::Equation;
pub use frame::{Frame, Stagger, likely_time};
pub use linearisation::{Auxiliaries, Elimination, Linearisation, perturbation_of, variation};
pub use on_solutions::OnSolutions;
pub use scheme::earliest_level;
pub use solved::System;
pub use spatial::SpatialSystem;
pub use steps::StepSize;
pub use symbolic_weights::symbolic_weights;
pub use weights::{Pins, Weights};
