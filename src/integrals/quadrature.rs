//! The last first integral, by Jacobi's method of the last multiplier (Whittaker, *Analytical Dynamics*, 4th ed., 1937).
//!
//! A multiplier is the density of a volume that the flow keeps. Each known integral takes the place of a variable in
//! which it is linear. Once two variables are left, the multiplier is an integrating factor of the equation for them.

use std::collections::BTreeMap;

use super::Flow;
use crate::algebra::Symbol;
use crate::jet::power::{inverse, quotient};
use crate::jet::quotient::{fraction, lowest_terms};
use crate::jet::substitute::compose;
use crate::jet::{Expr, Kernel, Var, potential};
use crate::runtime::{Context, Outcome};
use crate::system::System;

/// The function with this gradient, if one is found and it is a first integral.
pub fn integrated(
    gradient: &BTreeMap<Var, Expr>,
    system: &System,
    flow: &Flow,
    context: &Context,
) -> Outcome<Option<Expr>> {
    confirmed(potential(gradient, context)?, system, flow, context)
}

fn confirmed(value: Expr, system: &System, flow: &Flow, context: &Context) -> Outcome<Option<Expr>> {
    // An integral with further variables in it would hold only for one choice of its constant.
    let is_definite = !value.kernels().into_iter().any(Kernel::hides_identities);
    Ok((is_definite && system.decide(&flow.rate(&value, context)?, context)?.is_zero()).then_some(value))
}

/// A flow on the level sets of some integrals. Each of those has the name of the variable whose place it took.
struct Reduced {
    rates: BTreeMap<Var, Expr>,
    multiplier: Expr,
    /// The integrals that are still to be used, in the present variables.
    waiting: Vec<Expr>,
    /// What each name of an integral stands for, in the first variables.
    meanings: BTreeMap<Var, Expr>,
}

impl Reduced {
    /// Solves `integral = c` for a variable, if its numerator and its denominator are linear in one.
    fn solved(&self, integral: &Expr, context: &Context) -> Outcome<Option<(Var, Expr)>> {
        let level = Var::field(Symbol::new("#level"));
        let equation = fraction(&(integral - &level.into()), context)?.0;
        let slopes = equation.partials(&|var| var.is_field() && self.rates.contains_key(&var));
        let linear = slopes.into_iter().filter(|(var, slope)| !slope.vars().contains(var));
        let Some((var, slope)) = linear.min_by_key(|(_, slope)| (slope.len(), slope.vars().len())) else {
            return Ok(None);
        };
        let value = quotient(&-compose(&equation, &[(var, Expr::zero())].into(), context)?, &slope, context)?;
        Ok(Some((var, compose(&value, &[(level, var.into())].into(), context)?)))
    }

    /// Takes out one variable. Says whether any integral allowed that.
    fn eliminate(&mut self, known: &mut Vec<Expr>, context: &Context) -> Outcome<bool> {
        for place in 0..self.waiting.len() {
            let Some((var, value)) = self.solved(&self.waiting[place], context)? else { continue };
            self.waiting.remove(place);
            self.meanings.insert(var, known.remove(place));
            self.rates.remove(&var);
            let change = BTreeMap::from([(var, value.clone())]);
            for part in self.rates.values_mut().chain(&mut self.waiting).chain([&mut self.multiplier]) {
                *part = lowest_terms(&compose(part, &change, context)?, context)?;
            }
            self.multiplier = self.multiplier.times(&value.partial(var), context)?;
            return Ok(true);
        }
        Ok(false)
    }
}

/// One more integral, if the known ones leave two variables. With `holds_time` the time counts as a variable. Without a
/// multiplier, the equation for the two must be free of one of them.
pub fn last_integral(
    system: &System,
    flow: &Flow,
    mut known: Vec<Expr>,
    multiplier: Option<&Expr>,
    holds_time: bool,
    context: &Context,
) -> Outcome<Option<Expr>> {
    let mut reduced = Reduced {
        rates: flow.rates.clone(),
        multiplier: multiplier.cloned().unwrap_or_default(),
        waiting: known.clone(),
        meanings: BTreeMap::new(),
    };
    while !known.is_empty() {
        if !reduced.eliminate(&mut known, context)? {
            return Ok(None);
        }
    }
    let rates = holds_time.then(|| (flow.time, Expr::one())).into_iter().chain(reduced.rates);
    let Ok([(u, rate_u), (v, rate_v)]) = <[_; 2]>::try_from(Vec::from_iter(rates)) else { return Ok(None) };
    let is_free_of = |var: Var| [&rate_u, &rate_v].iter().all(|rate| !rate.vars().contains(&var));
    let factor = match multiplier {
        Some(_) => reduced.multiplier,
        None if is_free_of(u) => inverse(&rate_v, context)?,
        None if is_free_of(v) => inverse(&rate_u, context)?,
        None => return Ok(None),
    };
    let gradient = BTreeMap::from([(u, factor.times(&rate_v, context)?), (v, -factor.times(&rate_u, context)?)]);
    let value = compose(&potential(&gradient, context)?, &reduced.meanings, context)?;
    confirmed(system.simplify(&value, context)?, system, flow, context)
}
