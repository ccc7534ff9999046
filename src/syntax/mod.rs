//! From text to statements. Knows how things are written, but never guesses what a name stands for.
//!
//! `split` cuts a text into statements, and `notation` tells how one is written. `paste/` clears away its layout, the
//! grammar parses what is left, and `builder` makes a `Formula` of it, with the help of `forms/`.

mod builder;
mod builtins;
mod characters;
mod clause;
pub mod data_file;
mod fault;
mod forms;
pub mod formula;
mod grammar;
mod help;
mod lexicon;
mod notation;
mod paste;
pub mod reactions;
mod remarks;
mod scanner;
mod search;
mod split;
mod statement;
pub mod subscript;

pub use builtins::{FUNCTIONS, LATER_FUNCTIONS, VECTOR_FUNCTIONS, is_built_in};
pub use characters::{PHRASES, ascii, is_greek, is_letter_macro, symbol};
pub use clause::{Clause, Named};
pub use fault::{At, Fault, Parsed, Span, counted, nearest, suggestion, too_deep};
pub use forms::total_derivative;
pub use formula::{Callee, Formula, Joint, VectorOperator};
pub use grammar::Rule;
pub use help::{FILE_COMMANDS, Guide, Help, first_word, leading};
pub use lexicon::{Lexicon, Names};
pub use notation::Notation;
pub use paste::{Macros, definitions};
pub use remarks::{FORMAT, Origin, Remarks, Root};
pub use scanner::QUOTES;
pub use search::{Arguments, Scope};
pub use split::{Ending, Piece, ending, split};
pub use statement::{Input, parse};
