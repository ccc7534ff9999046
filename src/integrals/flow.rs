//! A system of ODEs as a vector field on its phase space.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::algebra::parametric::Case;
use crate::jet::substitute::on_case;
use crate::jet::{Expr, Sum, Var, simplified};
use crate::runtime::{Context, Outcome, bad_input};
use crate::system::System;

const FEW_DIMENSIONS: usize = 8;

/// The first-order form of a system of ODEs.
#[derive(Clone, Debug)]
pub struct Flow {
    pub time: Var,
    /// The free derivatives, which are the coordinates of the phase space, each with its time derivative.
    pub rates: BTreeMap<Var, Expr>,
}

impl Flow {
    /// It is bad input unless the initial values of finitely many derivatives fix a solution.
    pub fn of(system: &System, context: &Context) -> Outcome<Flow> {
        if !system.space.is_empty() {
            return bad_input(
                "first integrals belong to a system from `ode` or `reactions`; `findlaws` finds the laws of this one",
            );
        }
        if let Some(name) = system.undetermined().first() {
            return bad_input(format!("the equations leave {name} arbitrary; add one that fixes it"));
        }
        let (mut reducer, mut rates) = (system.on_solutions(context), BTreeMap::new());
        for var in system.phase_variables() {
            rates.insert(var, simplified(&reducer.reduce(&var.raised(system.time).into())?, context)?);
        }
        Ok(Flow { time: Var::independent(system.time), rates })
    }

    /// The dimension of the phase space, and so the most first integrals that can be independent.
    pub fn dimension(&self) -> usize {
        self.rates.len()
    }

    /// Whether it has few enough dimensions for symmetries, integrating factors and cofactors that are no constants.
    pub fn is_small(&self) -> bool {
        self.dimension() <= FEW_DIMENSIONS
    }

    pub fn variables(&self) -> impl Iterator<Item = Var> + Clone {
        self.rates.keys().copied()
    }

    pub fn is_timeless(&self, f: &Expr) -> bool {
        !f.factors().any(|factor| factor.holds(self.time))
    }

    pub fn is_autonomous(&self) -> bool {
        self.rates.values().all(|rate| self.is_timeless(rate))
    }

    /// The most first integrals without the time that can be independent. Only a flow at rest has as many as variables.
    pub fn most_timeless(&self) -> usize {
        self.dimension() - usize::from(!self.rates.values().all(Expr::is_zero))
    }

    /// The derivative of a function along the flow.
    pub fn rate(&self, f: &Expr, context: &Context) -> Outcome<Expr> {
        let (mut sum, one) = (Sum::default(), Expr::one());
        for (var, slope) in f.gradient() {
            sum.add_product(slope.terms(), self.rates.get(&var).unwrap_or(&one).terms(), context)?;
        }
        simplified(&sum.finish(), context)
    }

    pub fn divergence(&self, context: &Context) -> Outcome<Expr> {
        simplified(&self.rates.iter().map(|(var, rate)| rate.partial(*var)).sum(), context)
    }

    pub fn on_case(&self, case: &Case, context: &Context) -> Outcome<Flow> {
        let rates = self.rates.iter().map(|(var, rate)| Outcome::Ok((*var, on_case(rate, case, context)?)));
        Ok(Flow { time: self.time, rates: rates.try_collect()? })
    }
}
