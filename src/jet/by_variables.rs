//! Integration by parts for expressions with quotients, roots and functions: one variable at a time, highest first.
//!
//! If `f` holds its highest derivative `D w` as `A*(D w)`, with nothing above `w` in `A`, then `f - D int(A, w)` holds
//! less of it. That needs integrals in one variable only.

use super::integral::integral;
use super::quotient::simplified;
use super::{Axis, Exponent, Expr, Factor, Inverse, Kind, Term, Var};
use crate::context::{Context, Outcome};

/// The terms that are `top` times factors that hold nothing above `lower`.
fn integrable(f: &Expr, top: Var, lower: Var) -> Expr {
    let linear = Factor { var: top, kind: Kind::Power, exponent: Exponent::ONE };
    f.filtered(|Term { monomial, .. }| match monomial.factors() {
        [first, rest @ ..] => *first == linear && rest.iter().all(|factor| factor.var <= lower),
        [] => false,
    })
}

/// In one dimension the remainder of a total derivative is 0, unless it holds a variable that would cancel.
pub fn by_variables(f: &Expr, axes: &[Axis], context: &Context) -> Outcome<Inverse> {
    let (mut flux, mut remainder) = (vec![Expr::zero(); axes.len()], Expr::zero());
    let mut rest = simplified(f, context)?;
    while let Some(top) = rest.factors().map(|factor| factor.var).max().filter(|top| top.is_field()) {
        let mut steps: Vec<(usize, Var)> = (0..axes.len()).filter_map(|i| Some((i, top.lowered(axes[i])?))).collect();
        steps.sort_by_cached_key(|(_, lower)| std::cmp::Reverse(integrable(&rest, top, *lower).len()));
        for (i, lower) in steps {
            let part = integrable(&rest, top, lower).partial(top);
            if !part.is_zero() {
                let found = integral(&part, lower, context)?;
                rest = simplified(&(rest - found.total(axes[i], context)?), context)?;
                flux[i] = &flux[i] + &found;
            }
        }
        let stuck = rest.filtered(|term| term.monomial.factors().first().is_some_and(|first| first.var >= top));
        (rest, remainder) = (rest - &stuck, remainder + stuck);
    }
    match axes.first() {
        Some(axis) => flux[0] = &flux[0] + &integral(&rest, Var::independent(*axis), context)?,
        None => remainder = remainder + rest,
    }
    let flux = flux.iter().map(|component| simplified(component, context)).collect::<Outcome<_>>()?;
    Ok(Inverse { flux, remainder })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{are_equal, expr, seeded, wide};

    #[test]
    fn what_is_not_linear_in_its_highest_derivative_remains() {
        let inverse = by_variables(&expr("u_2x/(1 + u^2)"), &[Axis::X], &Context::default()).unwrap();
        assert_eq!(inverse.flux[0].to_string(), "u_x/(1 + u^2)");
        assert_eq!(inverse.remainder.to_string(), "2*u*u_x^2/(1 + u^2)^2");
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn it_inverts_a_total_derivative(f in wide(&["u", "u_x", "v_x", "u_2x", "x"])) {
            let context = &Context::default();
            let exact = f.total(Axis::X, context).unwrap();
            let inverse = by_variables(&exact, &[Axis::X], context).unwrap();
            prop_assert!(are_equal(&inverse.remainder, &Expr::zero()));
            prop_assert!(are_equal(&inverse.flux[0].total(Axis::X, context).unwrap(), &exact));
        }
    }
}
