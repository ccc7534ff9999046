//! What laws and symmetries have in common as results of an exact check.

use crate::algebra::parametric::Case;
use crate::algebra::{Poly, Rational};
use crate::jet::{Expr, possible};
use crate::runtime::{Context, Failure, Outcome};
use crate::system::System;

/// Results with more terms go through packed arithmetic where they can.
pub const FEW_TERMS: usize = 12;

/// A law or a symmetry. It passed the exact check, and none of these methods can make it false.
pub trait CheckedResult: Clone {
    /// The values of the parameters for which it holds, wherever its expressions have values.
    fn case(&self) -> &Case;
    /// The rank under which a search listed it.
    fn rank(&self) -> Option<&Rational>;
    /// The free functions that it is linear in.
    fn functions(&self) -> &[Expr];
    /// The expressions that the search solved for. Results of one search are independent if these are.
    fn solution(&self) -> Vec<Expr>;
    /// The characteristic on solutions, which is 0 if the result is trivial. `system` must be restricted to
    /// the case of the result.
    fn characteristic(&self, system: &System, context: &Context) -> Outcome<Vec<Expr>>;

    /// Whether the last result is new although its characteristic is a combination of those of the others. `system`
    /// must be restricted to its case.
    fn is_new_all_the_same(_: &[&Self], _: &System, _: &Context) -> Outcome<bool> {
        Ok(false)
    }

    /// Labels it with a rank. That needs no new check, since a rank only tells where it is listed.
    fn with_rank(self, rank: Option<Rational>) -> Self;
    /// Removes the zeros of a polynomial from its case. That needs no new check, since it claims less than before.
    fn exclude(&mut self, poly: &Poly);
    /// Puts [`closure`] of its case in place of the case. That needs no new check, since an identity that is rational
    /// or analytic in the parameters holds on the closure too, except at its poles.
    fn on_closure(self, base: &Case, context: &Context) -> Outcome<Self>;

    /// Whether it holds free functions, and so stands for infinitely many results.
    fn is_family(&self) -> bool {
        !self.functions().is_empty()
    }

    /// Whether it holds at all points of the case but those of smaller ones.
    fn holds_generically(&self, case: &Case) -> bool {
        case.lies_generically_in(self.case())
    }

    /// Whether it is trivial. `system` must be restricted to the case of the result.
    fn is_trivial(&self, system: &System, context: &Context) -> Outcome<bool> {
        let is_zero = self.characteristic(system, context)?.iter().all(Expr::is_zero);
        Ok(is_zero && !Self::is_new_all_the_same(&[self], system, context)?)
    }
}

/// The case without what it excludes only to be told from other cases, unless that takes more relations to state.
pub fn closure(case: &Case, base: &Case, context: &Context) -> Outcome<Case> {
    let closure = case.closure(base, context)?;
    Ok(if closure.relations().len() <= case.relations().len() { closure } else { case.clone() })
}

/// Whether a result of so many terms passes the fast form of the check. If not, the general form decides.
///
/// Packed arithmetic also found the result, so it is not trusted alone: the value at a point must agree.
pub fn passes_fast_check(
    terms: usize,
    in_packed_arithmetic: impl FnOnce() -> Outcome<bool>,
    at_a_point: impl FnOnce() -> Option<bool>,
) -> Outcome<bool> {
    Ok(terms > FEW_TERMS && in_packed_arithmetic()? && at_a_point() == Some(true))
}

/// Whether each expression is 0 for the parameters and under the constraints of the system.
pub fn all_vanish<'e>(system: &System, exprs: impl IntoIterator<Item = &'e Expr>, context: &Context) -> Outcome<bool> {
    for expr in exprs {
        if !system.decide(expr, context)?.is_zero() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// A result, or the reason why it could not be written down.
pub type Attempt<T> = Result<T, String>;

/// Turns a dead end into the reason why there is no result, so that the search can go on with the others.
pub fn attempt<T>(outcome: Outcome<T>) -> Outcome<Attempt<T>> {
    match outcome {
        Err(Failure::Undefined(reason) | Failure::Unable(reason)) => Ok(Err(reason)),
        other => other.map(Ok),
    }
}

/// The answer to whether something that the user gave is a law or a symmetry.
#[derive(Clone, Debug)]
pub enum Verdict<T, O> {
    Holds {
        result: Box<T>,
        /// Whether its characteristic vanishes on solutions.
        trivial: bool,
    },
    Fails {
        /// What would have to vanish, and does not.
        obstruction: O,
        /// The special values of the parameters at which it does vanish; `None` if those were not all found.
        unless: Option<Vec<Case>>,
    },
}

impl<T, O> Verdict<T, O> {
    /// The verdict for an obstruction, given how the search for its zeros ended. A limit there leaves it standing.
    pub fn failing(obstruction: O, zeros: Outcome<Option<Vec<Case>>>, context: &Context) -> Outcome<Self> {
        let unless = match zeros {
            Err(Failure::Limit(_)) => None,
            other => other?.map(|cases| possible(cases, context)).transpose()?,
        };
        Ok(Verdict::Fails { obstruction, unless })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fast_check_needs_both_of_its_halves() {
        let passes = |terms, packed, point| passes_fast_check(terms, || Ok(packed), || point).unwrap();
        assert!(passes(100, true, Some(true)));
        assert!(!passes(100, false, Some(true)) && !passes(100, true, Some(false)) && !passes(100, true, None));
        assert!(!passes(FEW_TERMS, true, Some(true)));
    }

    #[test]
    fn a_limit_leaves_an_obstruction_standing_but_an_interruption_does_not() {
        let failing = |failure| Verdict::<(), ()>::failing((), Err(failure), &Context::default());
        assert!(matches!(failing(Failure::Limit(String::new())), Ok(Verdict::Fails { unless: None, .. })));
        assert!(matches!(failing(Failure::Interrupted), Err(Failure::Interrupted)));
    }
}
