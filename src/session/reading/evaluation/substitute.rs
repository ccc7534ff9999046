//! `subs`, where the value of a derivative also gives the values of its own derivatives and shifts.

use std::collections::BTreeMap;

use crate::jet::substitute::{Substitution, rewritten};
use crate::jet::{Expr, simplified};
use crate::runtime::{Context, Outcome};

pub fn substituted(expr: &Expr, change: &Substitution, context: &Context) -> Outcome<Expr> {
    let mut variables = BTreeMap::new();
    for var in expr.vars() {
        let nearest = change.variables.iter().rev().find_map(|(base, value)| {
            // A value for `u[n+1]` is one for that site alone.
            let orders = var.orders.minus(base.orders).filter(|_| var.name == base.name)?;
            let orders = Some(orders).filter(|orders| !base.is_shifted() || !orders.is_shifted())?;
            Some((orders, value))
        });
        if let Some((orders, value)) = nearest {
            variables.insert(var, value.total_by(orders, context)?);
        }
    }
    simplified(&rewritten(expr, &Substitution { variables, ..change.clone() }, context)?, context)
}
