//! From text to statements. Knows how things are written, but not what a name stands for.

mod ast;
mod calls;
mod clause;
mod doubts;
mod expression;
mod fault;
mod help;
mod lexicon;
mod remarks;
mod search;
mod spelling;
mod split;
mod statement;

pub use ast::{Callee, Joint, Named, Node, Shape};
pub use calls::{FUNCTIONS, LATER_FUNCTIONS, checked_call, later_call};
pub use clause::Clause;
pub use expression::{check_not_label, unclear_reach};
pub use fault::{At, Fault, Parsed, Span, nearest, suggestion};
pub use help::{Guide, Help, first_word, leading};
pub use lexicon::Lexicon;
pub use remarks::{Origin, Remarks};
pub use search::{Options, Scope};
pub use spelling::{ascii, is_greek, subscript_axes};
pub use split::{Piece, QUOTES, is_unfinished, split};
pub use statement::{Input, parse};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/conslaw.pest"]
struct Grammar;

type Pair<'a> = pest::iterators::Pair<'a, Rule>;

fn span_of(pair: &Pair) -> Span {
    pair.as_span().start()..pair.as_span().end()
}

/// The next part of a rule. The grammar promises it, so its absence is a fault of the program.
fn next<'a>(parts: &mut impl Iterator<Item = Pair<'a>>) -> Parsed<Pair<'a>> {
    parts.next().ok_or_else(|| crate::context::Failure::Internal("the grammar and its reader disagree".into()).into())
}
