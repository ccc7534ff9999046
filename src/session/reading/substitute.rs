//! `subs`, where the value of a derivative also gives the values of its own derivatives.

use std::collections::BTreeMap;

use crate::context::{Context, Outcome};
use crate::jet::substitute::{Substitution, rewritten};
use crate::jet::{Expr, simplified};

pub fn substituted(expr: &Expr, change: &Substitution, context: &Context) -> Outcome<Expr> {
    let mut variables = BTreeMap::new();
    for var in expr.vars() {
        let nearest = change.variables.iter().rev().find_map(|(base, value)| Some((var.beyond(*base)?, value)));
        if let Some((orders, value)) = nearest {
            variables.insert(var, value.total_by(orders, context)?);
        }
    }
    simplified(&rewritten(expr, &Substitution { variables, ..change.clone() }, context)?, context)
}
