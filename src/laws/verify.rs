//! Deciding whether a given density is conserved.
//!
//! If the system is solved for time derivatives, the density is conserved exactly when its rate is a divergence in
//! space. For other systems a flux is sought through small multipliers (`non_evolution`), as the solution of a
//! first-order PDE (`frobenius`), or through the multipliers of the constraints (`at_instant`).

use itertools::Itertools;

use super::at_instant::{Exactness, exactness};
use super::condition::{flux_of, is_divergence, shorter_on_solutions};
use super::frobenius::{Obstructions, closure, time_orders};
use super::non_evolution::{Effort, is_within_reach, with_least_multipliers};
use super::poles::with_poles;
use super::{Law, defect, scheme};
use crate::algebra::parametric::{Branching, Case};
use crate::algebra::{Coefficient, Poly, Symbol};
use crate::ansatz::{column_of, euler_column, vanishing_cases};
use crate::jet::{Expr, Factor, Inverse, Var, euler, remainder_by_parts};
use crate::runtime::threads::on_one_thread;
use crate::runtime::{Context, Failure, Outcome, unable, within_limits};
use crate::search::{Attempt, CheckedResult, Search, Verdict, all_vanish};
use crate::system::System;

/// The steps spent on a second flux for a law whose multipliers look too large to give one.
const BRIEF_STEPS: u64 = 60_000;

/// The law of a density that is conserved.
#[derive(Clone, Debug)]
pub struct Conserved {
    pub law: Law,
    /// The laws for the values of the parameters at which its flux has a pole.
    pub at_poles: Vec<Law>,
}

/// An expression that would vanish if the density were conserved.
#[derive(Clone, Debug)]
pub struct Obstruction {
    pub value: Expr,
    pub kind: ObstructionKind,
    /// The cases of the parameters that the proof left out.
    avoided: Vec<Case>,
}

impl Obstruction {
    pub(super) fn new(value: Expr, kind: ObstructionKind) -> Obstruction {
        Obstruction { value, kind, avoided: Vec::new() }
    }
}

/// What an obstruction is the value of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ObstructionKind {
    /// What is left of `Dt(density) + Div flux` for a given flux.
    Defect,
    /// The part of the rate that is no divergence.
    Remainder,
    /// What the equations for a flux of at most this order in time ask to vanish.
    Incompatible { time_order: u32 },
    /// What the multipliers of the constraints ask to vanish. The equations were used up to this order in time, unless
    /// no order could do more.
    Unbalanced { time_order: Option<u32> },
    /// The part of the rate that is no divergence, and that no multipliers up to this order remove.
    Irremovable { time_order: Option<u32>, order: u32 },
    /// A part of the rate of an implicit scheme whose sum is not 0 on some periodic solution.
    Periodic,
}

/// A law, or the proof that there is none.
type Decision = Result<Law, Obstruction>;

/// Decides whether a density is conserved: with the given flux if there is one, and else with any.
pub fn verify_density(
    system: &System,
    density: &Expr,
    flux: Option<Vec<Expr>>,
    context: &Context,
) -> Outcome<Verdict<Conserved, Obstruction>> {
    let system = &system.with_constants_of(std::slice::from_ref(density), context)?;
    if system.is_scheme() {
        return scheme::verify(system, density, flux.as_deref(), context);
    }
    let is_given = flux.is_some();
    let law = match flux
        .map_or_else(|| find_flux(system, density, context), |flux| with_flux(system, density, flux, context))?
    {
        Ok(law) => law,
        Err(obstruction) => {
            let zeros = match obstruction.kind {
                ObstructionKind::Irremovable { .. } => conserving(system, density, &obstruction.avoided, context),
                _ => vanishing(system, &obstruction, context),
            };
            return Verdict::failing(obstruction, zeros, context);
        }
    };
    let trivial = match system.is_solved_in_time() {
        true => is_divergence(system, &law.density, context)?,
        false => law.is_trivial(system, context)?,
    };
    let mut laws = with_poles_of(system, &law, !is_given, context)?.into_iter().flatten();
    let result = Conserved { law: laws.next().unwrap_or(law), at_poles: laws.collect() }.into();
    Ok(Verdict::Holds { result, trivial })
}

/// The law away from the poles of its flux, and then, if `seeks_fluxes`, its density with a flux for each pole.
pub(super) fn with_poles_of(
    system: &System,
    law: &Law,
    seeks_fluxes: bool,
    context: &Context,
) -> Outcome<Vec<Attempt<Law>>> {
    let build = |special: &System| match special.base == law.case {
        true => Ok(law.clone()),
        false if seeks_fluxes => find_flux(special, &special.simplify(&law.density, context)?, context)?
            .or_else(|_| unable("it is not conserved there")),
        false => unable("the flux was given"),
    };
    with_poles(system, &law.case, &build, context)
}

const UNDECIDED: &str = "could not decide: the system is not solved for time derivatives, and no small multiplier \
    gives this density; give the flux with `verify RHO flux J`, or search with `findlaws order K degree N`";

fn with_flux(system: &System, density: &Expr, flux: Vec<Expr>, context: &Context) -> Outcome<Decision> {
    match Law::checked(system, density.clone(), flux.clone(), context) {
        Err(Failure::Internal(_)) => {
            Ok(Err(Obstruction::new(defect(system, density, &flux, context)?, ObstructionKind::Defect)))
        }
        checked => checked.map(Ok),
    }
}

fn find_flux(system: &System, density: &Expr, context: &Context) -> Outcome<Decision> {
    // In one dimension the other methods decide, and give the simpler flux.
    let is_constrained = !system.is_solved_in_time() && (system.space.len() > 1 || !system.is_square());
    let by_constraints = || within_limits(flux_by_constraints(system, density, context));
    if is_constrained && let Some(decision) = by_constraints()?.flatten() {
        return match decision {
            Ok(law) if system.completed.is_none() => with_smallest_multipliers(system, law, context).map(Ok),
            other => Ok(other),
        };
    }
    let Inverse { flux, remainder } = flux_of(system, density, context)?;
    if remainder.is_zero() {
        return Law::checked(system, density.clone(), flux, context).map(Ok);
    }
    if system.is_solved_in_time() {
        return Ok(Err(Obstruction::new(remainder, ObstructionKind::Remainder)));
    }
    // Polynomial multipliers suit a smooth density, and work in any dimension.
    let is_smooth = system.is_plain() && density.is_plain() && !density.factors().any(Factor::is_singular_at_zero);
    let mut by_gradient = if is_smooth { None } else { flux_by_gradient(system, density, context)? };
    if !matches!(by_gradient, Some(Ok(_))) {
        let effort = if by_gradient.is_some() { Effort::Brief } else { Effort::Full };
        if let Some(flux) = flux_by_multipliers(system, density, effort, context)? {
            return Law::checked(system, density.clone(), flux, context).map(Ok);
        }
        by_gradient = if is_smooth { flux_by_gradient(system, density, context)? } else { by_gradient };
    }
    if by_gradient.is_none() && !is_constrained {
        by_gradient = by_constraints()?.flatten();
    }
    by_gradient.map_or_else(|| unable(UNDECIDED), Ok)
}

/// The law with the flux that small polynomial multipliers give, if there are any. That flux keeps closer to the
/// equations as they were typed.
fn with_smallest_multipliers(system: &System, law: Law, context: &Context) -> Outcome<Law> {
    let by_multipliers = |effort, context: &Context| flux_by_multipliers(system, &law.density, effort, context);
    let flux = match is_within_reach(system, &law.characteristic(system, context)?, context)? {
        true => by_multipliers(Effort::Full, context)?,
        false => {
            within_limits(on_one_thread(|| by_multipliers(Effort::Brief, &context.allowing(BRIEF_STEPS))))?.flatten()
        }
    };
    flux.map_or(Ok(law.clone()), |flux| Law::checked(system, law.density.clone(), flux, context))
}

/// The law or the obstruction that the equations at one instant give. `None` if the rate is a divergence without them.
fn flux_by_constraints(system: &System, density: &Expr, context: &Context) -> Outcome<Option<Decision>> {
    let context = &context.allowing(context.limits.steps());
    let remainder = remainder_by_parts(&-defect(system, density, &[], context)?, &system.space, context)?;
    if all_vanish(system, euler::images(&remainder, &system.space, context)?.values(), context)? {
        return Ok(None);
    }
    let source = -density.total(system.time, context)?;
    let of_equations = system.given.iter().map(|equation| time_orders(system, equation)[0]).max().unwrap_or(0);
    let [lowest, highest] = time_orders(system, &source).map(|order| order.max(of_equations));
    // If the flow keeps the constraints, further time derivatives of the equations only give further unknowns.
    let is_closed = system.is_evolution_with_constraints() && system.consequences().is_empty();
    let mut obstruction = None;
    for order in [lowest].into_iter().chain((!is_closed).then_some(highest)).dedup() {
        let time_order = (!is_closed).then_some(order);
        obstruction = Some(match exactness(system, &source, order, context)? {
            Exactness::Divergence(flux) => {
                let flux = flux.iter().map(|component| shorter_on_solutions(system, component, context));
                return Law::checked(system, density.clone(), flux.try_collect()?, context).map(|law| Some(Ok(law)));
            }
            Exactness::Obstructed(value) => Obstruction::new(value, ObstructionKind::Unbalanced { time_order }),
            Exactness::NoMultipliers { order, unless } => Obstruction {
                value: remainder.clone(),
                kind: ObstructionKind::Irremovable { time_order, order },
                avoided: unless,
            },
        });
    }
    Ok(obstruction.map(Err))
}

/// The law or the obstruction that the PDE for the flux gives; `None` if it cannot decide.
pub(super) fn flux_by_gradient(system: &System, density: &Expr, context: &Context) -> Outcome<Option<Decision>> {
    let (source, mut verdict) = (-defect(system, density, &[], context)?, None);
    for time_order in time_orders(system, &source) {
        let Some(mut closure) = closure(system, &source, time_order, Obstructions::First, context)? else {
            return Ok(None);
        };
        match closure.obstructions.pop() {
            Some(value) => verdict = Some(Err(Obstruction::new(value, ObstructionKind::Incompatible { time_order }))),
            None => return Ok(with_flux(system, density, vec![closure.flux(context)?], context)?.ok().map(Ok)),
        }
    }
    Ok(verdict)
}

fn flux_by_multipliers(
    system: &System,
    density: &Expr,
    effort: Effort,
    context: &Context,
) -> Outcome<Option<Vec<Expr>>> {
    let search = Search::new(system, Branching::Generic, context);
    let law = with_least_multipliers(&search, density, effort)?;
    let scaled = |law: Law| {
        let scale: Coefficient = density.coefficients().next()? / law.density.coefficients().next()?;
        Some(law.flux.iter().map(|component| component.scaled(&scale)).collect())
    };
    Ok(law.and_then(scaled))
}

/// Those of some cases, and of the cases within them, in which the density is conserved.
fn conserving(system: &System, density: &Expr, cases: &[Case], context: &Context) -> Outcome<Option<Vec<Case>>> {
    let mut found = Vec::new();
    for case in cases {
        let special = &system.on_case(case, context)?;
        match within_limits(verify_density(special, &special.simplify(density, context)?, None, context))? {
            Some(Verdict::Holds { .. }) => found.push(case.closure(&system.base, context)?),
            Some(Verdict::Fails { unless: Some(narrower), .. }) => found.extend(narrower),
            _ => return Ok(None),
        }
    }
    Ok(Some(found))
}

/// The special values of the parameters at which an obstruction is none.
pub(super) fn vanishing(
    system: &System,
    Obstruction { value, kind, .. }: &Obstruction,
    context: &Context,
) -> Outcome<Option<Vec<Case>>> {
    let base = &system.base;
    if value.is_plain() {
        let conditions: Vec<Poly> =
            value.coefficients().map(|value| base.reduce(value).numerator().into_owned()).collect();
        return base
            .impose(&conditions, context)?
            .iter()
            .map(|case| case.closure(base, context))
            .try_collect()
            .map(Some);
    }
    let column = match kind {
        ObstructionKind::Remainder => euler_column(value, &system.space, context)?,
        _ => column_of([(Var::field(Symbol::new("F")), value.clone())]),
    };
    vanishing_cases(column, base, context)
}
