//! A system with as many equations as unknowns, each solved for a leading derivative.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::equation::determining;
use super::leads::Solved;
use super::{Equation, OnSolutions, leads};
use crate::algebra::parametric::Case;
use crate::algebra::{Poly, Symbol, Term, factor};
use crate::context::{Context, Outcome, refuse};
use crate::jet::{Axis, Expr, Factor, Orders, Var};

#[derive(Clone, Debug)]
pub struct System {
    pub unknowns: Vec<Symbol>,
    pub parameters: Vec<Symbol>,
    pub space: Vec<Axis>,
    /// The expressions that vanish, as they were given. Multipliers refer to these.
    pub given: Vec<Expr>,
    pub equations: Vec<Equation>,
    /// The parameter values for which the solved form makes sense.
    pub base: Case,
    /// Factors of leading coefficients: where one vanishes the system is another one.
    pub degenerate: Vec<Poly>,
}

impl System {
    /// `relations` vanish for the parameter values that are meant.
    pub fn new(given: Vec<Expr>, space: &BTreeSet<Axis>, relations: &[Poly], context: &Context) -> Outcome<System> {
        let Some(mut base) = Case::default().with_relations(relations, context)? else {
            return refuse("no nonzero values of the parameters satisfy the assumptions");
        };
        let given: Option<Vec<Expr>> = given.iter().map(|e| e.try_map_coefficients(|c| base.try_reduce(c))).collect();
        let Some(given) = given else {
            return refuse("division by zero: a denominator vanishes under the assumptions");
        };
        if let Some(place) = given.iter().position(|equation| equation.fields().is_empty()) {
            return refuse(format!("equation {} holds no unknown: it reads {} = 0", place + 1, given[place].brief()));
        }
        let unknowns = given.iter().flat_map(Expr::fields).sorted().dedup().collect_vec();
        if unknowns.len() != given.len() {
            return refuse(format!(
                "there must be as many equations as unknowns, but the count is {} and the unknowns are read as {}; \
                 `var` and `param` change how a name is read",
                given.len(),
                unknowns.iter().join(", ")
            ));
        }
        if !given.iter().any(|equation| equation.derivative_axes().contains(&Axis::T)) {
            return refuse("no equation has a time derivative such as u_t; call the variable that evolves t");
        }
        let axes = given.iter().flat_map(Expr::axes);
        let mut space =
            axes.chain(space.iter().copied()).filter(|axis| *axis != Axis::T).sorted().dedup().collect_vec();
        if space.is_empty() {
            space.push(Axis::X);
        }
        given.iter().flat_map(Expr::coefficients).for_each(|value| base.exclude(&value.denominator()));
        let Solved { equations, mut divisors, slopes } = leads::choose(&given, &unknowns, context)?;
        let parameters = given.iter().flat_map(Expr::parameters).sorted().dedup().collect();
        let mut system = System { unknowns, parameters, space, given, equations, base, degenerate: Vec::new() };
        divisors.extend(system.hidden_divisors(&slopes, context)?);
        let mut reducer = system.on_solutions(context);
        let reduced: Vec<Expr> = system.equations.iter().map(|e| reducer.reduce(&e.solved)).collect::<Outcome<_>>()?;
        system.equations.iter_mut().zip(reduced).for_each(|(equation, solved)| equation.solved = solved);

        let defined = system.base.nonzero().len();
        divisors.iter().for_each(|divisor| system.base.exclude(divisor));
        // Parameters are real, so a complex divisor vanishes only where both its parts do.
        let can_vanish = |poly: &&Poly| divisors.iter().any(|d| !d.is_real() || factor(d).contains(poly));
        system.degenerate = system.base.nonzero()[defined..].iter().filter(can_vanish).cloned().collect();
        Ok(system)
    }

    /// An equation may be divided by a derivative that another one determines. For each such derivative this gives a
    /// polynomial in the parameters that vanishes wherever its value does.
    fn hidden_divisors(&self, slopes: &[Expr], context: &Context) -> Outcome<Vec<Poly>> {
        let below = self.given.iter().flat_map(Expr::factors).filter(|factor| factor.is_singular_at_zero());
        let in_slopes = slopes.iter().flat_map(Expr::factors).filter(|factor| !factor.is_exponential());
        let vars: BTreeSet<Var> = below.chain(in_slopes).map(|factor| factor.var).collect();
        let (mut reducer, mut divisors) = (self.on_solutions(context), Vec::new());
        for var in vars.into_iter().filter(|var| !self.is_free(*var)) {
            let value = self.simplify(&reducer.reduce(&var.into())?);
            let numerators = value.coefficients().map(|value| value.numerator().into_owned());
            match numerators.min_by_key(|poly| (!self.base.is_sure(poly), poly.degree())) {
                Some(simplest) => divisors.push(simplest),
                None => return refuse(format!("division by zero: an equation is divided by {var}, which is 0")),
            }
        }
        Ok(divisors)
    }

    /// Whether each equation gives `u_t`.
    pub fn is_evolution(&self) -> bool {
        self.equations.iter().all(|equation| equation.lead.orders == Orders::along(Axis::T, 1))
    }

    /// Whether each equation gives a pure time derivative, so that the free derivatives are closed under `Dx`.
    pub fn is_solved_in_time(&self) -> bool {
        self.equations.iter().all(|equation| equation.lead.orders.counts().all(|count| count.0 == Axis::T))
    }

    /// The axis along which all leads are pure derivatives, if there is one: Kovalevskaya form.
    fn kovalevskaya_axis(&self) -> Option<Axis> {
        let is_along =
            |axis: &Axis| self.equations.iter().all(|e| e.lead.orders.counts().all(|count| count.0 == *axis));
        Axis::ALL.into_iter().find(is_along)
    }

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
            let bound = monomial.factors().iter().filter_map(|factor| Some((factor, self.determining(factor.var)?.1)));
            match bound.at_most_one() {
                Ok(None) => true,
                Ok(Some((factor, beyond))) => factor.whole_power() == Some(1) && beyond.get(axis) == 0,
                Err(_) => false,
            }
        })
    }

    /// Whether the solved form has denominators, roots or logarithms of variables.
    pub fn is_singular(&self) -> bool {
        self.equations.iter().flat_map(|equation| equation.solved.factors()).any(Factor::is_singular_at_zero)
    }

    pub fn is_real(&self) -> bool {
        self.given.iter().all(Expr::is_real)
    }

    /// The equation that gives this derivative, and the orders by which to differentiate it.
    pub fn determining(&self, var: Var) -> Option<(&Equation, Orders)> {
        determining(&self.equations, var)
    }

    pub fn on_solutions<'a>(&'a self, context: &'a Context) -> OnSolutions<'a> {
        OnSolutions::new(&self.equations, context)
    }

    pub fn is_free(&self, var: Var) -> bool {
        self.determining(var).is_none()
    }

    /// The space variables, then time.
    pub fn axes(&self) -> Vec<Axis> {
        self.space.iter().copied().chain([Axis::T]).collect()
    }

    /// The axes along which a free derivative can be taken.
    pub fn free_axes(&self) -> Vec<Axis> {
        if self.is_evolution() { self.space.clone() } else { self.axes() }
    }

    /// The same system for the parameter values of a case within its base.
    pub fn on_case(&self, case: &Case) -> System {
        let reduce = |expr: &Expr| expr.map_coefficients(|value| case.reduce(value));
        System {
            given: self.given.iter().map(reduce).collect(),
            equations: self.equations.iter().map(|e| Equation { lead: e.lead, solved: reduce(&e.solved) }).collect(),
            base: case.clone(),
            ..self.clone()
        }
    }

    /// The expression in simplest form for the parameter values of the system.
    pub fn simplify(&self, expr: &Expr) -> Expr {
        if self.base.is_generic() { expr.clone() } else { expr.map_coefficients(|value| self.base.reduce(value)) }
    }
}
