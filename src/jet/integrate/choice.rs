//! The one way in to inverting a divergence, and the choice among the methods.
//!
//! Each entry splits `f` as `Div(flux) + remainder`. They differ in what they promise, and so in their cost:
//!
//! | entry                  | the remainder                           | the flux                             |
//! | ---------------------- | --------------------------------------- | ------------------------------------ |
//! | `remainder_by_parts`   | is what one cheap pass leaves           | is dropped                           |
//! | `split_off_divergence` | is low, but may still be a divergence   | is as it comes                       |
//! | `divinv`               | is 0 exactly when `f` is a divergence   | is short                             |
//! | `homotopy`             | must be 0                               | is that of the paper, and is checked |
//!
//! `divinv` goes through these stages:
//!
//! 1. It integrates or sums by parts, with the `Method` that fits `f` and the axes. That is the cheapest stage, gives
//!    the shortest fluxes, and mostly leaves nothing to do.
//! 2. It applies the Euler operator to a remainder that stage 1 cannot vouch for. If that is a divergence after all,
//!    its flux comes from the homotopy integral (`homotopy.rs`), which is fast but needs plain terms on which it
//!    converges. Otherwise it is built axis by axis (`by_axes.rs`), which takes any term but needs antiderivatives.
//! 3. It shortens the flux by subtracting curls (`curl.rs`), and for a short plain `f` by trying the axes in other
//!    orders.

use itertools::Itertools;

use super::by_axes::flux_by_axes;
use super::by_parts::by_parts;
use super::by_variables::by_variables;
use super::curl::remove_curls;
use super::homotopy::{Homotopy, integrands, integrate, regular_part};
use super::inverse::{Inverse, confirm_inverse};
use super::normal_form::normal_form;
use super::summation::{no_formula, sum, summation_by_parts};
use crate::jet::expr::{Axis, Expr};
use crate::jet::operators::derivative::divergence;
use crate::jet::operators::euler;
use crate::jet::simplify::quotient::simplified;
use crate::jet::simplify::zero::decided;
use crate::runtime::{Context, Outcome, if_possible, unable};

/// Below this many terms, the axes are tried in every order for the shortest flux.
const FEW_TERMS: usize = 300;
/// So many other orders of the axes are tried, which is all of them for four axes.
const MOST_TURNS: usize = 23;

/// How to integrate or sum by parts. The first that applies is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Method {
    /// Without axes, only 0 is a divergence.
    Nothing,
    /// The axis at this place is a shift. Summation (`summation.rs`) goes first, since a derivative keeps the sites of
    /// a term, so that the other axes can work on what it leaves.
    Summation { place: usize },
    /// A plain term is integrated at sight (`by_parts.rs`). In several dimensions, linear algebra then finds the
    /// relations among the terms that are left (`normal_form.rs`).
    ByTerms,
    /// Other terms may be integrable only together, so all that hold the highest derivative go to the search for an
    /// antiderivative (`by_variables.rs`), which is slower.
    ByVariables,
}

impl Method {
    fn choose(f: &Expr, axes: &[Axis]) -> Method {
        match axes.iter().position(|axis| axis.is_shift()) {
            _ if axes.is_empty() => Method::Nothing,
            Some(place) => Method::Summation { place },
            None if f.is_plain() => Method::ByTerms,
            None => Method::ByVariables,
        }
    }
}

/// What is left of `f` after one cheap pass by parts. It has the Euler images of `f`, and often far fewer terms. For a
/// polynomial in one dimension it is 0 exactly when `f` is a divergence.
pub fn remainder_by_parts(f: &Expr, axes: &[Axis], context: &Context) -> Outcome<Expr> {
    match Method::choose(f, axes) {
        Method::Nothing | Method::ByVariables => Ok(f.clone()),
        Method::Summation { .. } => Ok(split_off_divergence(f, axes, context)?.remainder),
        Method::ByTerms => Ok(by_parts(f, axes, context)?.remainder),
    }
}

/// Takes off what integration by parts finds, without a search for the shortest flux. A remainder may still be exact.
pub fn split_off_divergence(f: &Expr, axes: &[Axis], context: &Context) -> Outcome<Inverse> {
    match Method::choose(f, axes) {
        Method::Nothing => Ok(Inverse::without_flux(f.clone(), axes)),
        Method::Summation { .. } if axes.len() == 1 => summation_by_parts(f, axes[0], context),
        Method::Summation { place } => sum_and_integrate(f, axes, place, context),
        Method::ByTerms => normal_form(f, axes, context),
        Method::ByVariables => by_variables(f, axes, context),
    }
}

/// Splits `f` into the divergence of a short flux and a remainder, which is 0 exactly when `f` is a divergence. It is
/// unable if `f` is one but no formula for the flux is found. The result is not checked; `confirm_inverse` does that.
pub fn divinv(f: &Expr, axes: &[Axis], context: &Context) -> Outcome<Inverse> {
    match Method::choose(f, axes) {
        Method::Nothing => Ok(Inverse::without_flux(decided(f, context)?, axes)),
        Method::Summation { place } => sum_and_integrate(f, axes, place, context),
        Method::ByTerms => {
            let mut inverse = normal_form(f, axes, context)?;
            // Only for a polynomial in one dimension does a remainder prove that `f` is no divergence.
            if !inverse.remainder.is_zero() && (axes.len() > 1 || !f.is_polynomial()) {
                inverse = finish_exact(inverse, axes, context)?;
            }
            shortest_over_orders(f, with_short_flux(inverse, axes, context)?, axes, context)
        }
        Method::ByVariables => {
            let Inverse { flux, remainder } = by_variables(f, axes, context)?;
            let remainder = decided(&remainder, context)?;
            let rest = match remainder.is_plain() {
                true => divinv(&remainder, axes, context)?,
                false => finish_exact(Inverse::without_flux(remainder, axes), axes, context)?,
            };
            with_short_flux(rest.plus_flux(&flux), axes, context)
        }
    }
}

/// Inverts a divergence by the homotopy operator, and checks the flux. Terms that the integral misses or diverges on
/// are integrated by parts.
pub fn homotopy(f: &Expr, axes: &[Axis], context: &Context) -> Outcome<Homotopy> {
    let integrands = integrands(f, axes, context)?;
    let (flux, singular) = match f.is_plain() {
        true => integrate(f, &integrands, axes, context)?,
        false => (vec![Expr::zero(); axes.len()], f.clone()),
    };
    let mut rest = split_off_divergence(&singular, axes, context)?;
    if !rest.remainder.is_zero() {
        rest = divinv(&singular, axes, context)?;
    }
    let flux = rest.plus_flux(&flux).flux;
    confirm_inverse(f, &flux, axes, context)?;
    Ok(Homotopy { integrands, flux, singular })
}

/// Sums along the shift axis at `place`, and integrates what is left along the others.
fn sum_and_integrate(f: &Expr, axes: &[Axis], place: usize, context: &Context) -> Outcome<Inverse> {
    let others = [&axes[..place], &axes[place + 1..]].concat();
    if others.is_empty() {
        return sum(f, axes[place], context);
    }
    let mut summed =
        if_possible(sum(f, axes[place], context))?.map_or_else(|| summation_by_parts(f, axes[place], context), Ok)?;
    let mut inverse = divinv(&summed.remainder, &others, context)?;
    if !inverse.remainder.is_zero() && euler::is_exact(&inverse.remainder, axes, context)? {
        return unable(no_formula(&inverse.remainder));
    }
    inverse.flux.insert(place, summed.flux.remove(0));
    Ok(inverse)
}

/// Moves the remainder into the flux, if it is a divergence after all.
fn finish_exact(inverse: Inverse, axes: &[Axis], context: &Context) -> Outcome<Inverse> {
    let rest = &inverse.remainder;
    if !euler::is_exact(rest, axes, context)? {
        return Ok(inverse);
    }
    match flux_of_exact(rest, axes, context)? {
        Some(flux) => Ok(Inverse { flux, remainder: Expr::zero() }.plus_flux(&inverse.flux)),
        None => unable(format!(
            "could not decide the flux: {} is a divergence, but no integral of it was found",
            rest.brief()
        )),
    }
}

/// The flux of a divergence: by the homotopy integral where that gives all of it, and else axis by axis.
fn flux_of_exact(f: &Expr, axes: &[Axis], context: &Context) -> Outcome<Option<Vec<Expr>>> {
    if f.is_plain() {
        let (flux, _) = regular_part(f, axes, context)?;
        if divergence(&flux, axes, context)? == *f {
            return Ok(Some(flux));
        }
    }
    flux_by_axes(f, axes, context)
}

fn with_short_flux(inverse: Inverse, axes: &[Axis], context: &Context) -> Outcome<Inverse> {
    let flux = inverse.flux.iter().map(|component| simplified(component, context)).try_collect()?;
    Ok(Inverse { flux: remove_curls(flux, axes, context)?, ..inverse })
}

/// Replaces the flux of a short plain `f` by a shorter one, if integration along the axes in another order gives that.
fn shortest_over_orders(f: &Expr, mut best: Inverse, axes: &[Axis], context: &Context) -> Outcome<Inverse> {
    if axes.len() == 1 || f.len() > FEW_TERMS {
        return Ok(best);
    }
    let exact = f - &best.remainder;
    let size = |inverse: &Inverse| inverse.flux.iter().map(Expr::len).sum::<usize>();
    for turn in (0..axes.len()).permutations(axes.len()).skip(1).take(MOST_TURNS) {
        let turned = turn.iter().map(|i| axes[*i]).collect_vec();
        let other = with_short_flux(normal_form(&exact, &turned, context)?, &turned, context)?;
        if other.remainder.is_zero() && size(&other) < size(&best) {
            turn.iter().zip(other.flux).for_each(|(i, component)| best.flux[*i] = component);
        }
    }
    Ok(best)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{are_equal, expr, on_lattice, seeded, wide};

    #[test]
    fn the_first_method_that_applies_is_chosen() {
        let method = |text: &str, axes: &[Axis]| Method::choose(&expr(text), axes);
        assert_eq!(method("u", &[]), Method::Nothing);
        assert_eq!(method("1/(1 + u[n+1])", &[Axis::T, Axis::SITES]), Method::Summation { place: 1 });
        assert_eq!(method("sin(u)*u_x/u", &[Axis::X]), Method::ByTerms);
        assert_eq!(method("u_x/(1 + u)", &[Axis::X]), Method::ByVariables);
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn every_entry_takes_off_only_a_divergence(
            (f, axis) in prop_oneof![(wide(&["u", "u_x", "v_2x"]), Just(Axis::X)), (on_lattice(), Just(Axis::SITES))],
        ) {
            let (axes, context) = (&[axis], &Context::default());
            let Inverse { flux, remainder } = split_off_divergence(&f, axes, context).unwrap();
            prop_assert!(are_equal(&(divergence(&flux, axes, context).unwrap() + remainder), &f));
            let left = remainder_by_parts(&f, axes, context).unwrap();
            prop_assert!(euler::is_exact(&(f - left), axes, context).unwrap());
        }
    }
}
