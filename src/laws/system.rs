//! A system with as many equations as unknowns, each solved for a leading derivative.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::leads;
use crate::algebra::parametric::Case;
use crate::algebra::{Poly, Symbol, factor};
use crate::context::{Context, Outcome, refuse};
use crate::jet::{Axis, Expr, Orders, Var};

#[derive(Clone, Debug)]
pub struct Equation {
    pub lead: Var,
    /// What the leading derivative equals.
    pub solved: Expr,
}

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
        let axes = given.iter().flat_map(|equation| &equation.derivative_axes() | &equation.explicit_axes());
        let mut space =
            axes.chain(space.iter().copied()).filter(|axis| *axis != Axis::T).sorted().dedup().collect_vec();
        if space.is_empty() {
            space.push(Axis::X);
        }
        given.iter().flat_map(Expr::coefficients).for_each(|value| base.exclude(&value.denominator()));
        let (equations, divisors) = leads::choose(&given, &unknowns, context)?;
        let defined = base.nonzero().len();
        divisors.iter().for_each(|divisor| base.exclude(divisor));
        // Parameters are real, so a complex divisor vanishes only where both its parts do.
        let can_vanish = |poly: &&Poly| divisors.iter().any(|d| !d.is_real() || factor(d).contains(poly));
        let degenerate = base.nonzero()[defined..].iter().filter(can_vanish).cloned().collect();
        let parameters = given.iter().flat_map(Expr::parameters).sorted().dedup().collect();
        let mut system = System { unknowns, parameters, space, given, equations, base, degenerate };
        let mut reducer = system.on_solutions(context);
        let reduced: Vec<Expr> = system.equations.iter().map(|e| reducer.reduce(&e.solved)).collect::<Outcome<_>>()?;
        system.equations.iter_mut().zip(reduced).for_each(|(equation, solved)| equation.solved = solved);
        Ok(system)
    }

    /// Whether each equation gives `u_t`.
    pub fn is_evolution(&self) -> bool {
        self.equations.iter().all(|equation| equation.lead.orders == Orders::along(Axis::T, 1))
    }

    /// Whether each equation gives a pure time derivative, so that the free derivatives are closed under `Dx`.
    pub fn is_solved_in_time(&self) -> bool {
        self.equations.iter().all(|equation| equation.lead.orders.counts().all(|count| count.0 == Axis::T))
    }

    /// Whether the leads are all pure derivatives along one axis.
    pub fn is_kovalevskaya(&self) -> bool {
        let is_along = |axis: Axis| self.equations.iter().all(|e| e.lead.orders.counts().all(|count| count.0 == axis));
        Axis::ALL.into_iter().any(is_along)
    }

    pub fn is_real(&self) -> bool {
        self.given.iter().all(Expr::is_real)
    }

    /// Whether no equation determines this derivative.
    pub fn is_free(&self, var: Var) -> bool {
        self.equations.iter().all(|equation| var.beyond(equation.lead).is_none())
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
