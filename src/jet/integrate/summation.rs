//! Summation by parts along one index, here called `n`: `f = G[n+1] - G + remainder`.
//!
//! A term differs from each of its shifts by a difference, so it can be moved until its lowest site is `n`. For plain
//! terms that is a normal form, as in Göktaş and Hereman, "Computation of conservation laws for nonlinear lattices",
//! Physica D (1998). A quotient can hide a difference, as `(u - u[n+1])/((1 + u)*(1 + u[n+1]))` does, and then `G` is
//! built from its gradient.
//!
//! A term without unknowns is summed if it is a polynomial times a power such as `2^n`, or if it cancels against its
//! shifts. For any other, such as `1/n`, the answer is "could not decide".

use std::collections::BTreeMap;

use super::inverse::Inverse;
use crate::algebra::Coefficient;
use crate::jet::expr::{Axis, Exponent, Expr, Factor, Kind, Monomial, Orders, Term, Var};
use crate::jet::operators::euler;
use crate::jet::simplify::antiderivative::potential;
use crate::jet::simplify::quotient::{grouped, lowest_terms, simplified};
use crate::jet::simplify::zero::decided;
use crate::runtime::{Context, MAX_SHIFT, Outcome, unable};

/// The `k` of a term without unknowns, such as `f(n + k)` or `1/(n + k)`.
fn offset(monomial: &Monomial, index: Axis) -> Option<i32> {
    let parts = monomial.factors().iter().filter_map(Factor::kernel).flat_map(|kernel| kernel.core().parts());
    let offsets = parts.filter_map(|part| (part - Expr::from(Var::independent(index))).as_coefficient()?.to_integer());
    offsets.filter(|offset| offset.unsigned_abs() <= MAX_SHIFT.into()).min().map(|offset| offset as i32)
}

/// Moves each term to the site `n`. It takes no sum of a term without unknowns.
fn with_terms_moved(f: &Expr, index: Axis, context: &Context) -> Outcome<Inverse> {
    let (mut flux, mut remainder) = (Vec::new(), Vec::new());
    for (site, terms) in
        grouped(f, |monomial| monomial.positions(index).min().or_else(|| offset(monomial, index)).unwrap_or(0))
    {
        let moved = terms.shift(index, -site, context)?;
        flux.push(moved.telescoped(index, site, context)?);
        remainder.push(moved);
    }
    let [flux, remainder] = [flux, remainder].map(|parts| simplified(&parts.into_iter().sum(), context));
    Ok(Inverse { flux: vec![flux?], remainder: remainder? })
}

/// For `n^k*r^n`, a term whose difference is that plus lower powers of `n`.
fn leading_sum(Term { monomial, coefficient }: &Term, index: Axis, context: &Context) -> Outcome<Option<Expr>> {
    let in_index = monomial.filtered(|factor| factor.holds(Var::independent(index)));
    let (geometric, power) =
        in_index.split(|factor| factor.is_alternating() || factor.is_exponential() && factor.kernel().is_none());
    if monomial.has_field() || !power.is_polynomial() {
        return Ok(None);
    }
    let (term, geometric) = (Expr::term(monomial.clone(), coefficient.clone()), Expr::from(geometric));
    Ok(geometric.shift(index, 1, context)?.ratio_to(&geometric).map(|ratio| match ratio.is_one() {
        true => {
            let count = power.exponent(Var::independent(index), Kind::Power) + Exponent::ONE;
            term.times_term(&Var::independent(index).into(), &(Coefficient::ONE / count.value()))
        }
        false => term.scaled(&(Coefficient::ONE / (ratio - Coefficient::ONE))),
    }))
}

/// Splits `f` into a difference and terms whose lowest site is `n`. The remainder is 0 for every plain difference, but
/// for one such as `1/n`, whose sum has no formula.
pub fn summation_by_parts(f: &Expr, index: Axis, context: &Context) -> Outcome<Inverse> {
    let Inverse { mut flux, remainder } = with_terms_moved(f, index, context)?;
    let (mut fixed, varying) =
        (remainder.filtered(|term| !term.monomial.has_field()), remainder.filtered(|term| term.monomial.has_field()));
    loop {
        context.check()?;
        let sums: Vec<Option<Expr>> =
            fixed.terms().iter().map(|term| leading_sum(term, index, context)).collect::<Outcome<_>>()?;
        let sum: Expr = sums.into_iter().flatten().sum();
        if sum.is_zero() {
            return Ok(Inverse { flux, remainder: varying + fixed });
        }
        fixed = simplified(&(fixed - sum.total(index, context)?), context)?;
        flux[0] = &flux[0] + &sum;
    }
}

/// The gradient of `G`, if `f = G[n+1] - G`. Its part for `u[k]` is the shift of that for `u[k-1]`, less `df/du[k]`.
fn gradient_of_sum(f: &Expr, index: Axis, context: &Context) -> Outcome<BTreeMap<Var, Expr>> {
    let (mut pending, mut gradient) = (f.partials(&Var::is_field), BTreeMap::new());
    let (_, highest) = f.positions(index).unwrap_or_default();
    while let Some((var, slope)) = pending.pop_first() {
        if var.orders.offset(index) < highest {
            let slope = lowest_terms(&slope, context)?;
            let next = pending.entry(var.moved(Orders::shift(index, 1))).or_default();
            *next = &*next + &slope.shift(index, 1, context)?;
            gradient.insert(var, -slope);
        }
    }
    Ok(gradient)
}

/// Splits `f` into a difference and a remainder, which is 0 exactly when `f` is a difference.
pub fn sum(f: &Expr, index: Axis, context: &Context) -> Outcome<Inverse> {
    let by_parts = |f: &Expr| {
        let inverse = summation_by_parts(f, index, context)?;
        Outcome::Ok(Inverse { remainder: decided(&inverse.remainder, context)?, ..inverse })
    };
    let inverse = by_parts(f)?;
    if inverse.remainder.is_zero() || !euler::is_exact(&inverse.remainder, &[index], context)? {
        return Ok(inverse);
    }
    let mut flux = potential(&gradient_of_sum(f, index, context)?, context)?;
    if f.is_real() && !flux.is_real() {
        let [real, _] = flux.real_and_imaginary();
        flux = simplified(&real, context)?;
    }
    let rest = by_parts(&lowest_terms(&(f - &flux.total(index, context)?), context)?)?;
    if !rest.remainder.is_zero() {
        return unable(no_formula(&rest.remainder));
    }
    Ok(rest.plus_flux(&[flux]))
}

/// The message for a difference whose sum was not found.
pub(super) fn no_formula(difference: &Expr) -> String {
    format!("could not decide the flux: {} is exact, but no formula for its sum was found", difference.brief())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::jet::{confirm_inverse, divinv, homotopy};
    use crate::testing::{are_equal, expr, on_lattice, seeded};

    const ALONG: [Axis; 1] = [Axis::SITES];

    fn summed(text: &str) -> [String; 2] {
        let Inverse { flux, remainder } = sum(&expr(text), Axis::SITES, &Context::default()).unwrap();
        [flux[0].to_string(), remainder.to_string()]
    }

    #[test]
    fn terms_move_to_the_lowest_site() {
        assert_eq!(summed("u[n+2]*v[n+1] + u^2"), ["u[n+1]*v", "u^2 + u[n+1]*v"]);
        assert_eq!(summed("u[n-2]"), ["-u[n-2] - u[n-1]", "u"]);
    }

    #[test]
    fn a_common_denominator_hides_no_difference() {
        assert_eq!(summed("(u - u[n+1])/((1 + u)*(1 + u[n+1]))"), ["1/(1 + u)", "0"]);
    }

    #[test]
    fn terms_without_unknowns_are_summed() {
        assert_eq!(summed("shift(n, 0)"), ["-n/2 + n^2/2", "0"]);
        assert_eq!(summed("shift((-1)^n, 0)"), ["-(-1)^n/2", "0"]);
        assert_eq!(summed("shift(f(n), 1) - f(n)"), ["f(n)", "0"]);
        assert!(sum(&expr("shift(1/n, 0)"), Axis::SITES, &Context::default()).is_err());
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn the_euler_operator_kills_every_difference(g in on_lattice()) {
            let context = &Context::default();
            let difference = lowest_terms(&(g.shift(Axis::SITES, 1, context).unwrap() - g), context).unwrap();
            prop_assert!(euler::is_exact(&difference, &ALONG, context).unwrap());
        }

        #[test]
        fn divinv_and_homotopy_invert_every_difference(g in on_lattice()) {
            let context = &Context::default();
            let difference = lowest_terms(&(g.shift(Axis::SITES, 1, context).unwrap() - &g), context).unwrap();
            let Inverse { flux, remainder } = divinv(&difference, &ALONG, context).unwrap();
            prop_assert!(remainder.is_zero());
            for found in [&flux[0], &homotopy(&difference, &ALONG, context).unwrap().flux[0]] {
                let gap = found - &g;
                prop_assert!(are_equal(&gap.shift(Axis::SITES, 1, context).unwrap(), &gap));
            }
        }

        #[test]
        fn the_remainder_is_zero_only_for_what_is_exact(f in on_lattice(), timed in any::<bool>()) {
            let (context, axes) = (&Context::default(), &[Axis::SITES, Axis::T][..1 + usize::from(timed)]);
            let Inverse { flux, remainder } = divinv(&f, axes, context).unwrap();
            prop_assert!(confirm_inverse(&(&f - &remainder), &flux, axes, context).is_ok());
            prop_assert_eq!(remainder.is_zero(), euler::is_exact(&f, axes, context).unwrap());
        }
    }
}
