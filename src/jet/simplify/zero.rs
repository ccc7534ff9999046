//! Deciding whether an expression is 0.
//!
//! Quotients of powers, exponentials and arbitrary functions of the variables have a normal form. With roots of sums,
//! logarithms and the like, a form that is not 0 can still have the value 0, as `sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2)`
//! has, and no algorithm decides all such cases (Richardson, J. Symbolic Logic 33, 1968). So such an expression counts
//! as nonzero only once it has a nonzero value at a point.
//!
//! A value at a point can never show that an expression is 0. If neither the algebra nor a point settles it, the answer
//! is "could not decide". The points have positive coordinates, unless `abs` occurs or the expression has no value
//! there.

use std::collections::BTreeSet;

use super::interval::{Point, Signs};
use super::quotient::{cleared, grouped, simplified};
use super::substitute::{Replacements, rewritten};
use crate::algebra::Arrange;
use crate::algebra::parametric::Case;
use crate::jet::expr::constant::{self, Constant};
use crate::jet::expr::{Core, Expr, Factor, Kernel, Var};
use crate::runtime::{Context, Failure, Outcome, unable};

/// So many points are tried for each choice of signs.
const POINTS: u32 = 60;

struct SplitSums;

impl Replacements for SplitSums {
    fn splits(&self) -> bool {
        true
    }
}

/// Whether the factor obeys no identity with others but those that a common denominator shows.
fn is_free(factor: &Factor) -> bool {
    let is_free_sum = |sum: &Expr| sum.factors().all(is_free) && !sum.has_defined();
    !factor.exponent.value().has_defined()
        && factor.kernel().is_none_or(|kernel| match kernel.core() {
            Core::Sum(sum) => factor.exponent.to_integer().is_some() && is_free_sum(sum),
            Core::Applied(applied) => applied.arguments.iter().all(|argument| argument.as_var().is_some()),
            Core::Alternating(_) => true,
            _ => false,
        })
}

/// A logarithm or an inverse function is 0 if its argument is the right constant in disguise. No other factor is.
fn is_nonzero_term(f: &Expr) -> bool {
    let may_vanish = |kernel: Kernel| matches!(kernel.core(), Core::Call { .. });
    f.len() == 1 && !f.has_defined() && !f.factors().filter_map(Factor::kernel).any(may_vanish)
}

fn has_modulus(f: &Expr) -> bool {
    let is_modulus = |symbol| matches!(Constant::of(symbol), Some(Constant::Modulus(_)));
    f.kernels().iter().any(|kernel| matches!(kernel.core(), Core::Modulus { .. }))
        || constant::with_inner(f.symbols()).into_iter().any(is_modulus)
}

/// The coefficients of `f` in the variables that only plain factors hold. Terms that differ in such a variable cannot
/// cancel, so `f` is 0 only if all of these are.
pub fn separate_parts(f: &Expr) -> Outcome<Vec<Expr>> {
    let inside: BTreeSet<Var> =
        f.factors().filter(|factor| !factor.is_plain()).flat_map(Factor::vars).copied().collect();
    let is_outside = |factor: &Factor| factor.is_plain() && !inside.contains(&factor.var);
    let mut groups = Vec::new();
    for (outside, group) in grouped(f, |monomial| monomial.filtered(is_outside)) {
        groups.push(group.over_monomial(&outside)?);
    }
    Ok(groups)
}

/// Whether some point shows that `f` is not 0.
fn has_nonzero_value(f: &Expr, context: &Context) -> Outcome<bool> {
    let mut groups = separate_parts(f)?;
    groups.arrange_by_key(Expr::len);
    let (mut was_in_domain, has_modulus) = (vec![false; groups.len()], has_modulus(f));
    let usual =
        (0..POINTS).map(|number| (number, if has_modulus && number % 2 == 1 { Signs::Free } else { Signs::Positive }));
    // The algebra takes names to be positive where it can, so other signs count only where it cannot: `sqrt(-u)`.
    for (number, signs) in usual.chain((0..POINTS).map(|number| (number, Signs::FreeUnderFunctions))) {
        let (mut point, is_last_resort) = (Point::new(number, signs), signs == Signs::FreeUnderFunctions);
        for (group, was_in_domain) in groups.iter().zip(&mut was_in_domain) {
            if is_last_resort && *was_in_domain {
                continue;
            }
            context.check()?;
            match point.value(group) {
                Some(value) if value.excludes_zero() => return Ok(true),
                value => *was_in_domain |= value.is_some() && !is_last_resort,
            }
        }
    }
    Ok(false)
}

fn clears_to_zero(f: &Expr, context: &Context) -> Outcome<bool> {
    Ok(cleared(std::slice::from_ref(f), context)?.numerators[0].is_zero())
}

/// Whether a case asks for what is false of mere numbers, such as `cos(1) = 1/2`. A case counts those as parameters.
pub fn is_impossible(case: &Case, context: &Context) -> Outcome<bool> {
    for condition in constant::stated_conditions(case).into_iter().map(Expr::from) {
        if condition.has_defined() && condition.parameters().is_empty() && has_nonzero_value(&condition, context)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The cases that are not `is_impossible`.
pub fn possible(cases: Vec<Case>, context: &Context) -> Outcome<Vec<Case>> {
    let kept =
        |case: Case| is_impossible(&case, context).map(|is_impossible| (!is_impossible).then_some(case)).transpose();
    cases.into_iter().filter_map(kept).collect()
}

/// `f` in a short form that has no terms exactly when its value is 0. It is unable if that cannot be decided.
pub fn decided(f: &Expr, context: &Context) -> Outcome<Expr> {
    let f = simplified(f, context)?;
    let is_normal = f.factors().all(is_free) && !f.has_defined();
    if is_normal && f.factors().all(|factor| factor.base().is_none())
        || is_nonzero_term(&f)
        || has_nonzero_value(&f, context)?
    {
        return Ok(f);
    }
    if clears_to_zero(&f, context)? || !is_normal && clears_to_zero(&rewritten(&f, &SplitSums, context)?, context)? {
        return Ok(Expr::zero());
    }
    if is_normal {
        return Ok(f);
    }
    unable(format!(
        "could not decide whether {} is 0: no rule makes it so, and no point shows that it is not",
        f.brief()
    ))
}

/// The failure for a computed result with these parts that did not pass its check. That is an internal fault, unless
/// the test for 0 is blind here.
pub fn failed_check<'a>(result: &str, parts: impl IntoIterator<Item = &'a Expr>) -> Failure {
    // A first integral of the equation that a function obeys is a constant that does not look like one.
    let is_blind = |kernel: &Kernel| kernel.hides_identities() || kernel.applied().is_some_and(|f| f.obeys.is_some());
    match parts.into_iter().flat_map(Expr::kernels).find(is_blind) {
        Some(kernel) => Failure::Unable(format!(
            "{result} could not be checked, since {} has no formula",
            Expr::from(kernel.core().clone()).brief()
        )),
        None => Failure::Internal(format!("{result} failed the exact check")),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{expr, seeded, wide};

    fn verdict(text: &str) -> Option<bool> {
        decided(&expr(text), &Context::default()).ok().map(|value| value.is_zero())
    }

    #[test]
    fn there_are_three_answers() {
        for zero in [
            "sqrt(1 - u^2) - sqrt(1 - u)*sqrt(1 + u)",
            "log(u + u*v) - log(u) - log(1 + v)",
            "tan(u)^2 + 1 - 1/cos(u)^2",
        ] {
            assert_eq!(verdict(zero), Some(true), "{zero}");
        }
        for nonzero in [
            "sqrt(u^2 + v^2) - u - v",
            "abs(u) - u",
            "sqrt(u - 100) - 1",
            "sqrt(-u) + log(u)",
            "sqrt(a - 1 - a^2)*u + v",
            "sqrt((u - v)^2) - u + v",
            "function f(s); f(u + v) - f(u - v)",
        ] {
            assert_eq!(verdict(nonzero), Some(false), "{nonzero}");
        }
        for hidden in [
            "asinh(u) - log(u + sqrt(1 + u^2))",
            "sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2)",
            "atan(u) + atan(1/u) - 2*atan(1)",
        ] {
            assert_eq!(verdict(hidden), None, "{hidden}");
        }
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_hidden_zero_never_has_a_nonzero_value(f in wide(&["u", "v", "u_x"])) {
            let context = &Context::default();
            let hidden = f.times(&expr("asinh(u) - log(u + sqrt(1 + u^2))"), context).unwrap();
            prop_assert!(!has_nonzero_value(&hidden, context).unwrap());
            prop_assert!(has_nonzero_value(&(hidden + expr("u/1000")), context).unwrap());
        }
    }
}
