//! Finite spaces of terms, and the combinations in them that meet a linear condition. Knows nothing of laws.
//!
//! This is the method of undetermined coefficients (Hereman, Int. J. Quantum Chem., 2006). `Candidates` and `slots`
//! list the terms. The general route turns the condition on each into a `Column`, and `Condition` solves for all values
//! of the parameters. `packed` and `words` are faster routes for systems whose parameters can be scaled out.

mod cancel;
mod candidates;
mod classification;
mod coincidences;
mod columns;
mod condition;
pub mod equivalence;
pub mod generators;
pub mod lattice;
mod linear;
pub mod packed;
mod peel;
pub mod products;
mod recombine;
mod signature;
mod singletons;
pub mod slots;
pub mod solve;
pub mod stencil;
pub mod words;

pub use candidates::Candidates;
pub use columns::{Column, cleared_columns, column_of, density_column, euler_column};
pub use condition::{Condition, vanishing_cases};
pub use linear::{Caveats, LinearEquation, LinearSystem, Solutions};
pub use peel::peeled;
pub use recombine::recombined;
