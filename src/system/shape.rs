//! The form of a solved system, which decides the methods that suit it.
//!
//! For Kovalevskaya form, and what it promises of multipliers, see Olver, *Applications of Lie Groups to Differential
//! Equations*, 2nd ed. (1993), and Anco and Bluman, Eur. J. Appl. Math. 13 (2002).

use itertools::Itertools;

use super::{Equation, System};
use crate::algebra::Symbol;
use crate::jet::{Axis, Expr, Orders, Term, Var};
use crate::runtime::{Context, Outcome};

impl System {
    /// Whether a search goes through densities rather than multipliers. A lattice is always solved in time.
    pub fn searches_densities(&self) -> bool {
        self.is_evolution() || self.is_lattice()
    }

    /// Whether there is one given and one solved equation for each unknown.
    pub fn is_square(&self) -> bool {
        let leads = self.equations.iter().map(|equation| equation.lead.name);
        self.completed.is_none() || self.given.len() == self.unknowns.len() && leads.sorted().eq(self.unknowns.clone())
    }

    /// The solved equations that completion added.
    pub fn consequences(&self) -> &[Equation] {
        &self.equations[self.equations.len() - self.completed.as_ref().map_or(0, |completed| completed.consequences)..]
    }

    /// The unknowns that no equation is solved for, so that they can be any functions.
    pub fn undetermined(&self) -> Vec<Symbol> {
        let is_solved_for = |name: &Symbol| self.equations.iter().any(|equation| equation.lead.name == *name);
        self.unknowns.iter().copied().filter(|name| !is_solved_for(name) && !self.is_implicit()).collect()
    }

    /// Whether the given equations obey identities, so that trivial laws have multipliers which do not vanish.
    pub fn has_identities(&self, context: &Context) -> Outcome<bool> {
        Ok(!self.is_square() && !self.linearisation(context)?.identities.is_empty())
    }

    /// Whether each equation gives `u_t`.
    pub fn is_evolution(&self) -> bool {
        let is_rate = |equation: &Equation| equation.lead.orders == Orders::along(self.time, 1);
        self.is_square() && !self.is_implicit() && self.equations.iter().all(is_rate)
    }

    /// Whether it is an evolution system with further equations that hold no time derivative.
    pub fn is_evolution_with_constraints(&self) -> bool {
        let rates = self.unknowns.iter().map(|name| Var::field(*name).raised(self.time)).collect_vec();
        let timed = |equation: &Expr| equation.vars().into_iter().filter(|var| var.orders.get(self.time) > 0);
        let is_linear = |equation: &Expr| timed(equation).all(|var| timed(&equation.partial(var)).next().is_none());
        let evolving = self.given.iter().filter(|equation| timed(equation).next().is_some()).collect_vec();
        self.given.len() > rates.len()
            && evolving.len() == rates.len()
            && evolving.iter().all(|equation| timed(equation).all(|var| rates.contains(&var)) && is_linear(equation))
            && rates.iter().all(|rate| self.equations.iter().any(|equation| equation.lead == *rate))
    }

    /// Whether it is a system of ODEs whose solutions are fixed by finitely many initial values.
    pub fn has_phase_space(&self) -> bool {
        self.space.is_empty() && !self.is_lattice() && self.undetermined().is_empty()
    }

    /// The free derivatives of a system that has a phase space, which are its coordinates.
    pub fn phase_variables(&self) -> impl Iterator<Item = Var> {
        let derivatives =
            |name: &Symbol| std::iter::successors(Some(Var::field(*name)), |var| Some(var.raised(self.time)));
        self.unknowns.iter().flat_map(move |name| derivatives(name).take_while(|var| self.is_free(*var)))
    }

    pub fn is_first_order_ode(&self) -> bool {
        self.space.is_empty() && self.is_evolution()
    }

    fn is_solved_along(&self, axis: Axis) -> bool {
        self.is_square() && self.equations.iter().all(|equation| equation.lead.orders.axes().all(|other| other == axis))
    }

    /// Whether each equation gives a pure time derivative, so that the free derivatives are closed under `Dx`.
    pub fn is_solved_in_time(&self) -> bool {
        !self.is_static && self.is_solved_along(self.time)
    }

    /// The axis along which all leads are pure derivatives, if there is one: Kovalevskaya form.
    fn kovalevskaya_axis(&self) -> Option<Axis> {
        self.axes().into_iter().find(|axis| self.is_solved_along(*axis))
    }

    /// Whether all leads are pure derivatives along one axis.
    pub fn is_kovalevskaya(&self) -> bool {
        self.kovalevskaya_axis().is_some()
    }

    /// Whether every law has a multiplier in the free derivatives, for the equations as they were given.
    ///
    /// Kovalevskaya form promises that for the solved equations. It carries over if the given ones are linear in the
    /// leads and do not differentiate them along their axis. It fails for `v_2t = u_t^2` beside `u_t = u_2x`.
    pub fn has_free_multipliers(&self) -> bool {
        let Some(axis) = self.kovalevskaya_axis() else { return false };
        self.given.iter().flat_map(Expr::terms).all(|Term { monomial, .. }| {
            let held = monomial.factors().iter().flat_map(|factor| factor.vars().iter().map(move |var| (factor, *var)));
            let bound = held.filter_map(|(factor, var)| Some((factor, self.determining(var)?.1)));
            match bound.at_most_one() {
                Ok(None) => true,
                Ok(Some((factor, beyond))) => factor.whole_power() == Some(1) && beyond.get(axis) == 0,
                Err(_) => false,
            }
        })
    }

    /// Whether multipliers in the free derivatives can miss a law. An unknown that an equation gives outright, as
    /// `m = u - u_xx` does, is no free derivative either.
    pub fn may_need_bound_derivatives(&self) -> bool {
        let is_outright = |equation: &Equation| equation.lead.orders == Orders::ZERO;
        !self.is_lattice() && (!self.has_free_multipliers() || self.equations.iter().any(is_outright))
    }

    /// The leads that can be eliminated from every multiplier, with all their derivatives.
    pub(super) fn needless_derivatives(&self) -> Vec<Var> {
        let leads = self.equations.iter().map(|equation| equation.lead);
        match self.may_need_bound_derivatives() {
            false => leads.collect(),
            true if self.is_evolution_with_constraints() => {
                leads.filter(|lead| lead.orders == Orders::along(self.time, 1)).collect()
            }
            true => Vec::new(),
        }
    }

    /// Whether a derivative counts for the order of a multiplier. All do, except those that an evolution system or
    /// another Kovalevskaya form lets one eliminate. The choice of leads does not change this.
    pub fn counts_for_order(&self, var: Var) -> bool {
        self.eliminated.iter().all(|lead| var.beyond(*lead).is_none())
    }

    /// Whether these expressions depend on a potential itself, and not only on its derivatives.
    pub fn is_nonlocal<'e>(&self, parts: impl IntoIterator<Item = &'e Expr>) -> bool {
        let mut vars = parts.into_iter().flat_map(Expr::vars);
        vars.any(|var| var.orders == Orders::ZERO && self.potentials.contains(&var.name))
    }
}
