//! Completing a complex system with its conjugate equations.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::algebra::Symbol;
use crate::jet::{Axis, Core, Expr};
use crate::runtime::{Outcome, bad_input};

/// The conjugate equations that a system lacks. An unknown is complex if its conjugate occurs or is `declared`, or if
/// it evolves by an equation that is not real. A system such as AKNS, with `I` and several unknowns but no conjugates,
/// is complete as it stands.
pub fn missing_conjugates(equations: &[Expr], declared: &BTreeSet<Symbol>, time: Axis) -> Vec<Expr> {
    let fields: BTreeSet<Symbol> = equations.iter().flat_map(Expr::fields).collect();
    let is_lone = fields.len() == 1 && !equations.iter().all(|e| e.conjugate(&|name| name).ratio_to(e).is_some());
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
        let mirrored = equations.iter().map(|equation| (equation, equation.conjugate(&partner)));
        let lacking =
            mirrored.filter(|(_, mirror)| !equations.iter().any(|e| mirror.ratio_to(e).is_some())).collect_vec();
        let evolving = |equation: &Expr| equation.vars().into_iter().max_by_key(|var| var.orders.position(time));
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

/// Refuses a system that takes an unknown for both real and complex. Without an `I`, `abs(q)^2` makes `q` complex,
/// while `abs(q)` takes it to be real.
pub fn check_moduli(equations: &[Expr]) -> Outcome<()> {
    let fields: BTreeSet<Symbol> = equations.iter().flat_map(Expr::fields).collect();
    for kernel in equations.iter().flat_map(Expr::kernels) {
        let Core::Modulus { argument, .. } = kernel.core() else { continue };
        let partner = |name: Symbol| if fields.contains(&name.conjugate()) { name.conjugate() } else { name };
        if let Some(name) = argument.fields().first().filter(|_| argument.conjugate(&partner) != *argument) {
            let fix =
                format!("declare `var {}` if it is complex, or write its even powers without `abs`", name.conjugate());
            return bad_input(format!("{name} is read as real in one place and as complex in another; {fix}"));
        }
    }
    Ok(())
}
