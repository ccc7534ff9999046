//! Reduction modulo a system: every derivative that the equations determine is replaced.

use std::collections::BTreeMap;

use super::Equation;
use crate::jet::substitute::compose;
use crate::jet::{Axis, Expr, Prolong, Rule, Step, Var, rule_for, simplified};
use crate::runtime::{Context, MAX_ORDER, Outcome, order_limit};

/// Evaluates expressions on the solutions of some equations. It remembers the derivatives of the equations that it has
/// worked out, so one should serve for many expressions.
pub struct OnSolutions<'a> {
    rules: Vec<Rule<Var, Expr>>,
    time: Axis,
    context: &'a Context,
}

impl<'a> OnSolutions<'a> {
    pub fn new(equations: &[Equation], time: Axis, context: &'a Context) -> Self {
        let rules = equations.iter().map(|equation| Rule::with_lead(equation.lead, equation.solved.clone()));
        OnSolutions { rules: rules.collect(), time, context }
    }

    /// The expression in the free derivatives alone. It is not simplified.
    pub fn reduce(&mut self, expr: &Expr) -> Outcome<Expr> {
        self.substituted(expr)
    }

    /// The total derivative in time, in the free derivatives alone.
    pub fn rate(&mut self, expr: &Expr) -> Outcome<Expr> {
        self.substituted(&self.substituted(expr)?.total(self.time, self.context)?)
    }

    fn substituted(&self, expr: &Expr) -> Outcome<Expr> {
        let mut values = BTreeMap::new();
        for var in expr.vars() {
            if let Some(rule) = rule_for(&self.rules, &var) {
                values.insert(var, Expr::clone(&*rule.value_of(&var, self)?));
            }
        }
        if values.is_empty() { Ok(expr.clone()) } else { compose(expr, &values, self.context) }
    }
}

/// Each value is reduced at once, which keeps the next derivative short.
impl Prolong<Var, Expr> for OnSolutions<'_> {
    fn start(&self, value: &Expr) -> Outcome<Expr> {
        if value.order() > 4 * MAX_ORDER {
            return Err(order_limit());
        }
        simplified(&self.substituted(value)?, self.context)
    }

    fn step(&self, value: &Expr, step: Step) -> Outcome<Expr> {
        let next = step.apply(value, self.context)?;
        // The shift in space of a free derivative is free.
        if step.axis.is_shift() && step.axis != self.time { Ok(next) } else { self.start(&next) }
    }
}
