//! Deciding whether a given density is conserved.

use super::characteristic::is_trivial;
use super::law::flux_of;
use super::search::{Route, Search};
use super::unsolved::with_least_multipliers;
use super::{Law, defect};
use crate::algebra::parametric::{Branching, Case};
use crate::algebra::{Coefficient, Poly};
use crate::context::{Context, Failure, Outcome, refuse};
use crate::jet::{Expr, Inverse};
use crate::system::System;

pub enum Verdict {
    Conserved {
        law: Law,
        trivial: bool,
    },
    Obstructed {
        obstruction: Expr,
        /// The special parameter values at which it vanishes; `None` if the limit `cases` kept them from being found.
        unless: Option<Vec<Case>>,
    },
}

pub fn verify(system: &System, density: &Expr, flux: Option<Vec<Expr>>, context: &Context) -> Outcome<Verdict> {
    let outcome = match flux {
        Some(flux) => match Law::checked(system, density.clone(), flux.clone(), context) {
            Err(Failure::Internal(_)) => Err(defect(system, density, &flux, context)?),
            checked => Ok(checked?),
        },
        None => {
            let Inverse { flux, remainder } = flux_of(system, density, context)?;
            match (remainder.is_zero(), system.is_solved_in_time()) {
                (true, _) => Ok(Law::checked(system, density.clone(), flux, context)?),
                (false, true) => Err(remainder),
                (false, false) => {
                    Ok(Law::checked(system, density.clone(), flux_by_multipliers(system, density, context)?, context)?)
                }
            }
        }
    };
    let obstruction = match outcome {
        Err(obstruction) => obstruction,
        Ok(law) => return Ok(Verdict::Conserved { trivial: is_trivial(system, &law, context)?, law }),
    };
    let conditions: Vec<Poly> = obstruction.coefficients().map(|value| value.numerator().into_owned()).collect();
    let closed = |cases: Vec<Case>| cases.iter().map(|case| case.closure(&system.base, context)).collect();
    let unless = match system.base.impose(&conditions, context).and_then(closed) {
        Err(Failure::Limit(_)) => None,
        other => Some(other?),
    };
    Ok(Verdict::Obstructed { obstruction, unless })
}

fn flux_by_multipliers(system: &System, density: &Expr, context: &Context) -> Outcome<Vec<Expr>> {
    let search = Search { system, branching: Branching::Generic, route: Route::Best, context };
    let law = with_least_multipliers(&search, density)?;
    let found =
        law.as_ref().and_then(|law| Some((law, law.density.coefficients().next()?, density.coefficients().next()?)));
    let Some((law, theirs, ours)) = found else {
        return refuse(
            "could not decide: the system is not solved for time derivatives, and no small multiplier \
             gives this density; give the flux with `verify RHO flux J`, or search with `findlaws order K degree N`",
        );
    };
    let scale: Coefficient = ours / theirs;
    Ok(law.flux.iter().map(|component| component.scaled(&scale)).collect())
}
