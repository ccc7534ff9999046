//! From the tree of an expression to its value: which names are unknowns, what is too ambiguous to guess, and the
//! arithmetic.

mod ambiguity;
mod evaluate;
mod names;
mod substitute;

pub use evaluate::Reader;
pub use names::Purpose;
