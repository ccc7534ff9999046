//! Finite spaces of terms, and the combinations in them that meet a linear condition. Knows nothing of laws.

mod candidates;
mod linear;
pub mod packed;
pub mod products;
pub mod reduce;
mod signature;
pub mod slots;
pub mod solve;

pub use candidates::Candidates;
pub use linear::{Column, LinearSystem, Solutions, Source, column_of, euler_column};
