//! Completing a complex system with its conjugate equations.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::algebra::Symbol;
use crate::jet::{Axis, Expr};

fn is_multiple(a: &Expr, b: &Expr) -> bool {
    a.coefficients().zip(b.coefficients()).next().is_some_and(|(x, y)| a.scaled(y) == b.scaled(x))
}

/// The equations to add. An unknown is complex if its conjugate occurs or is `declared`, or if it evolves by an
/// equation that is not real.
/// A system such as AKNS, with `I` and several unknowns but no conjugates, is complete as it stands.
pub fn conjugates(equations: &[Expr], declared: &BTreeSet<Symbol>) -> Vec<Expr> {
    let fields: BTreeSet<Symbol> = equations.iter().flat_map(Expr::fields).collect();
    let is_lone = fields.len() == 1 && !equations.iter().all(|e| is_multiple(e, &e.conjugate(|name| name)));
    let mut complex: BTreeSet<Symbol> = fields
        .iter()
        .copied()
        .filter(|name| is_lone || fields.contains(&name.conjugate()) || declared.contains(&name.conjugate()))
        .collect();
    if complex.is_empty()
        || complex.iter().all(|name| fields.contains(&name.conjugate())) && fields.len() <= equations.len()
    {
        return Vec::new();
    }
    loop {
        let partner = |name: Symbol| if complex.contains(&name) { name.conjugate() } else { name };
        let mirrored = equations.iter().map(|equation| (equation, equation.conjugate(partner)));
        let lacking = mirrored.filter(|(_, mirror)| !equations.iter().any(|e| is_multiple(e, mirror))).collect_vec();
        let evolving = |equation: &Expr| equation.vars().into_iter().max_by_key(|var| var.orders.get(Axis::T));
        let next = lacking
            .iter()
            .filter_map(|entry| evolving(entry.0))
            .find(|var| var.is_field() && !complex.contains(&var.name));
        match next {
            Some(var) => complex.insert(var.name),
            None => return lacking.into_iter().map(|entry| entry.1).collect(),
        };
    }
}
