//! Deciding whether a given density is conserved.

use super::search::{Route, Search};
use super::{Law, System};
use crate::algebra::parametric::{Branching, Case};
use crate::algebra::{Coefficient, Poly};
use crate::context::{Context, Failure, Outcome, refuse};
use crate::jet::{Expr, Inverse, euler};

/// The sizes of multiplier that are tried in turn.
const MULTIPLIER_TERMS: [u64; 3] = [50, 300, 1_500];

pub enum Verdict {
    /// `trivial` if the density is a divergence.
    Conserved { law: Law, trivial: bool },
    /// The obstruction, and the special parameter values at which it vanishes.
    Obstructed { obstruction: Expr, unless: Vec<Case> },
}

pub fn verify(system: &System, density: &Expr, flux: Option<Vec<Expr>>, context: &Context) -> Outcome<Verdict> {
    let outcome = match flux {
        Some(flux) => match Law::checked(system, density.clone(), flux.clone(), context) {
            Err(Failure::Internal(_)) => Err(system.defect(density, &flux, context)?),
            checked => Ok(checked?),
        },
        None => {
            let Inverse { flux, remainder } = system.flux_of(density, context)?;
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
        Ok(law) => {
            // Outside this form a divergence can be the density of a law that is not trivial, such as u_x for KP.
            let is_plain = system.is_solved_in_time() || !euler::is_exact(density, &system.space, context)?;
            return Ok(Verdict::Conserved { law, trivial: is_plain && system.is_divergence(density, context)? });
        }
    };
    let conditions: Vec<Poly> = obstruction.coefficients().map(|value| value.numerator().into_owned()).collect();
    let unless = match system.base.impose(&conditions, context) {
        Ok(cases) => cases.iter().map(|case| case.closure(&system.base, context)).collect::<Outcome<_>>()?,
        Err(Failure::Limit(_)) => Vec::new(),
        Err(other) => return Err(other),
    };
    Ok(Verdict::Obstructed { obstruction, unless })
}

fn flux_by_multipliers(system: &System, density: &Expr, context: &Context) -> Outcome<Vec<Expr>> {
    let search = Search { system, branching: Branching::Generic, route: Route::Best, context };
    let mut laws = Vec::new();
    for size in MULTIPLIER_TERMS {
        laws = search.with_unknown_multipliers(vec![density.clone()], size)?.1;
        if !laws.is_empty() {
            break;
        }
    }
    let found =
        laws.first().and_then(|law| Some((law, law.density.coefficients().next()?, density.coefficients().next()?)));
    let Some((law, theirs, ours)) = found else {
        return refuse(
            "could not decide: the system is not solved for time derivatives, and no small multiplier \
             gives this density; give the flux with `verify RHO flux J`, or search with `findlaws order K degree N`",
        );
    };
    let scale: Coefficient = ours / theirs;
    Ok(law.flux.iter().map(|component| component.scaled(&scale)).collect())
}
