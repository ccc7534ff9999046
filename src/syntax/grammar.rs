//! The parser that pest makes from the files in `grammar/`.

use super::fault::Parsed;
use crate::runtime::Failure;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/conslaw.pest"]
#[grammar = "../grammar/latex.pest"]
#[grammar = "../grammar/programs.pest"]
#[grammar = "../grammar/reactions.pest"]
pub struct Grammar;

pub type Pair<'a> = pest::iterators::Pair<'a, Rule>;

/// The next part of a rule. The grammar promises it, so its absence is a fault of the program.
pub fn next<'a>(parts: &mut impl Iterator<Item = Pair<'a>>) -> Parsed<Pair<'a>> {
    parts.next().ok_or_else(|| Failure::Internal("the grammar and its reader disagree".into()).into())
}
