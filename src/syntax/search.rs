//! The words that the searches share.

use super::{Clause, Fault, Node, Parsed, Rule};
use crate::algebra::Rational;

/// What a search goes through.
#[derive(Clone, Debug, Default)]
pub enum Scope {
    #[default]
    FirstFew,
    Ranks(Rational, Rational),
    Order(u32),
    Terms(Vec<Node>),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub degree: Option<u32>,
    pub explicit: u32,
    pub generic: bool,
    pub real: bool,
}

impl Scope {
    pub fn of(statement: &Clause) -> Parsed<(Scope, Options)> {
        let (mut scope, mut options, mut seen) = (Scope::FirstFew, Options::default(), Vec::new());
        for clause in &statement.clauses {
            let is_scope = matches!(clause.rule, Rule::ranks | Rule::order | Rule::from);
            if seen.contains(&clause.rule) || is_scope && !matches!(scope, Scope::FirstFew) {
                return Err(Fault::at(
                    &clause.span,
                    "give only one of `rank`, `order` and `from`, and each option once",
                ));
            }
            seen.push(clause.rule);
            match clause.rule {
                Rule::ranks => {
                    let (low, high) = (&clause.numbers[0], &clause.numbers[clause.numbers.len() - 1]);
                    if high < low {
                        return Err(Fault::at(
                            &clause.span,
                            format!("this range is empty; did you mean {high}..{low}?"),
                        ));
                    }
                    scope = Scope::Ranks(low.clone(), high.clone());
                }
                Rule::order => scope = Scope::Order(clause.counts[0]),
                Rule::from => scope = Scope::Terms(clause.nodes.clone()),
                Rule::degree => options.degree = Some(clause.counts[0]),
                Rule::explicit => options.explicit = clause.counts[0],
                Rule::real => options.real = true,
                _ => options.generic = true,
            }
        }
        Ok((scope, options))
    }

    /// For a command that takes one rank only.
    pub fn one_rank(statement: &Clause, verb: &str) -> Parsed<(Rational, Options)> {
        match Scope::of(statement)? {
            (_, Options { real: true, .. }) => {
                Err(Fault::new(format!("`{verb}` shows the terms as they are; `real` belongs to `findlaws`")))
            }
            (Scope::Ranks(low, high), options) if low == high => Ok((low, options)),
            _ => Err(Fault::new(format!("`{verb}` needs one rank, as in `{verb} rank 6`"))),
        }
    }
}
