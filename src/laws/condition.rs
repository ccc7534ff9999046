//! The condition on a law: `D_t density + Div flux` vanishes on solutions.

use crate::ansatz::packed;
use crate::jet::{Expr, Inverse, divergence, divinv, euler, remainder_by_parts};
use crate::runtime::{Context, Outcome, unable};
use crate::search::{FEW_TERMS, all_vanish};
use crate::system::System;

/// The value of `D_t density + Div flux` on solutions, which has no terms exactly when it is 0.
pub fn defect(system: &System, density: &Expr, flux: &[Expr], context: &Context) -> Outcome<Expr> {
    let mut reducer = system.on_solutions(context);
    system.decide(&(reducer.rate(density)? + reducer.reduce(&divergence(flux, &system.space, context)?)?), context)
}

/// Splits `-D_t density`, on solutions, into a divergence in space and a remainder.
pub fn flux_of(system: &System, density: &Expr, context: &Context) -> Outcome<Inverse> {
    if density.len() > FEW_TERMS
        && let Some(flux) = packed::flux(system, density, context)?
    {
        return Ok(Inverse { flux: vec![system.simplify(&flux, context)?], remainder: Expr::zero() });
    }
    let source = system.simplify(&-system.on_solutions(context).rate(density)?, context)?;
    let Inverse { flux, remainder } = divinv(&source, &system.space, context)?;
    Ok(Inverse {
        flux: flux.iter().map(|component| system.simplify(component, context)).collect::<Outcome<_>>()?,
        remainder: system.decide(&remainder, context)?,
    })
}

/// Whether the density is a divergence in space once the system is used; with no space, whether it is constant.
pub fn is_divergence(system: &System, density: &Expr, context: &Context) -> Outcome<bool> {
    let reduced = system.simplify(&system.on_solutions(context).reduce(density)?, context)?;
    // Integration by parts is much cheaper than the Euler operator, and in one dimension it decides.
    let rest = remainder_by_parts(&reduced, &system.space, context)?;
    let images = match system.space.len() {
        0 => rest.gradient().into_values().collect(),
        1 if rest.is_polynomial() => vec![rest],
        _ => euler::images(&rest, &system.space, context)?.into_values().collect(),
    };
    all_vanish(system, &images, context)
}

/// The expression, or its value on solutions if that has fewer terms.
pub fn shorter_on_solutions(system: &System, expr: &Expr, context: &Context) -> Outcome<Expr> {
    let reduced = system.simplify(&system.on_solutions(context).reduce(expr)?, context)?;
    // One fraction can hold many terms.
    let size = |f: &Expr| if f.is_plain() { f.written_len() } else { f.len() };
    Ok(if size(&reduced) < size(expr) { reduced } else { expr.clone() })
}

/// The flux of an expression that is known to be a divergence. Integration by parts knows nothing of constraints or
/// of relations among the parameters, so with those it can leave a part of it, and then this fails.
pub fn whole_flux(system: &System, inverse: Inverse, context: &Context) -> Outcome<Vec<Expr>> {
    let may_leave_part = !system.constraints.is_empty() || !system.base.relations().is_empty();
    if may_leave_part && !system.decide(&inverse.remainder, context)?.is_zero() {
        return unable(format!("no integral of {} was found", inverse.remainder.brief()));
    }
    if system.constraints.is_empty() {
        return Ok(inverse.flux);
    }
    inverse.flux.iter().map(|component| system.simplify(component, context)).collect()
}
