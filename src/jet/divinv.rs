//! The inverse of the divergence: `f = Div(flux) + remainder`, with a short flux and the lowest remainder.

use itertools::Itertools;

use super::{Axis, Expr, Inverse, euler, homotopy, normal_form, remove_curls};
use crate::context::{Context, Outcome, refuse};

/// Below this many terms, the axes are tried in every order for the shortest flux.
const FEW_TERMS: usize = 300;

/// The remainder is 0 exactly when `f` is a divergence.
pub fn divinv(f: &Expr, axes: &[Axis], context: &Context) -> Outcome<Inverse> {
    let mut best = normal_form(f, axes, context)?;
    if !best.remainder.is_zero() && (axes.len() > 1 || !f.is_polynomial()) {
        best = finish_exact(best, axes, context)?;
    }
    best = with_short_flux(best, axes, context)?;
    if axes.len() == 1 || f.len() > FEW_TERMS {
        return Ok(best);
    }
    let exact = f - &best.remainder;
    for turn in (0..axes.len()).permutations(axes.len()).skip(1) {
        let turned = turn.iter().map(|i| axes[*i]).collect_vec();
        let other = with_short_flux(normal_form(&exact, &turned, context)?, &turned, context)?;
        let size = |inverse: &Inverse| inverse.flux.iter().map(Expr::len).sum::<usize>();
        if other.remainder.is_zero() && size(&other) < size(&best) {
            turn.iter().zip(other.flux).for_each(|(i, component)| best.flux[*i] = component);
        }
    }
    Ok(best)
}

/// Deals with a remainder that is a divergence after all.
fn finish_exact(inverse: Inverse, axes: &[Axis], context: &Context) -> Outcome<Inverse> {
    if !euler::is_exact(&inverse.remainder, axes, context)? {
        return Ok(inverse);
    }
    let (flux, rest) = homotopy::regular_part(&inverse.remainder, axes, context)?;
    if rest.is_zero() {
        return Ok(Inverse { flux, remainder: rest }.plus_flux(&inverse.flux));
    }
    refuse(format!(
        "could not decide the flux: the expression is a divergence, but no integral of {} was found in terms of \
         powers, exp, sin, cos and log",
        rest.brief()
    ))
}

fn with_short_flux(inverse: Inverse, axes: &[Axis], context: &Context) -> Outcome<Inverse> {
    Ok(Inverse { flux: remove_curls(inverse.flux, axes, context)?, ..inverse })
}
