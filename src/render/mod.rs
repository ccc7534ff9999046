//! Turning reports into text: for the terminal, as JSON, as LaTeX, and as code for other algebra systems.

pub mod code;
mod diagnostic;
pub mod json;
pub mod latex;
mod style;
mod terminal;
mod wrap;

pub use diagnostic::Diagnostic;
pub use style::{Style, harmless};
pub use terminal::View;
