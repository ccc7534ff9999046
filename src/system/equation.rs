//! An equation that is solved for its leading derivative.

use crate::jet::{Expr, Orders, Var};

#[derive(Clone, Debug)]
pub struct Equation {
    pub lead: Var,
    /// What the leading derivative equals.
    pub solved: Expr,
}

/// The equation that gives this derivative, and the orders by which to differentiate it.
pub fn determining(equations: &[Equation], var: Var) -> Option<(&Equation, Orders)> {
    equations.iter().find_map(|equation| Some((equation, var.beyond(equation.lead)?)))
}
