//! First integrals from symmetries, with a Lagrangian or without.
//!
//! A symmetry moves the phase space at a fixed time. If one such field is a combination of others, the weights are
//! first integrals. If the fields span the phase space, the inverse of their determinant is a Jacobi multiplier, and
//! each of the dual forms that is closed is the differential of an integral. See Olver, *Applications of Lie Groups to
//! Differential Equations*, 2nd ed. (1993), and Bluman and Anco, *Symmetry and Integration Methods for Differential
//! Equations* (2002).

use std::collections::BTreeMap;

use itertools::Itertools;

use super::Flow;
use super::independence::Span;
use super::integral::{Candidate, Origin};
use super::quadrature::integrated;
use crate::jet::elimination::Division;
use crate::jet::power::inverse;
use crate::jet::{Expr, Var};
use crate::runtime::{Context, Outcome, if_possible};
use crate::search::CheckedResult;
use crate::symmetries::Symmetry;
use crate::system::System;

/// The change of each variable of the phase space.
fn vertical_field(
    symmetry: &Symmetry,
    system: &System,
    flow: &Flow,
    context: &Context,
) -> Outcome<BTreeMap<Var, Expr>> {
    let mut field = BTreeMap::new();
    for (name, mut change) in system.unknowns.iter().zip(symmetry.characteristic(system, context)?) {
        for var in flow.variables().filter(|var| var.name == *name) {
            let next = flow.rate(&change, context)?;
            field.insert(var, std::mem::replace(&mut change, next));
        }
    }
    field.retain(|_, change| !change.is_zero());
    Ok(field)
}

fn is_closed(form: &BTreeMap<Var, Expr>, system: &System, context: &Context) -> Outcome<bool> {
    for [(a, along_a), (b, along_b)] in form.iter().array_combinations() {
        if !system.decide(&(along_a.partial(*b) - along_b.partial(*a)), context)?.is_zero() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The integrals that some symmetries give, and perhaps a Jacobi multiplier. All are for the case of the system.
pub fn from_symmetries(
    symmetries: &[&Symmetry],
    system: &System,
    flow: &Flow,
    context: &Context,
) -> Outcome<(Vec<Candidate>, Option<Expr>)> {
    let (mut span, mut values) = (Span::new(system.clone(), Division::Always, context), Vec::new());
    for (label, symmetry) in symmetries.iter().enumerate() {
        let weights = span.insert(vertical_field(symmetry, system, flow, context)?, Some(label))?;
        values.extend(weights.into_iter().flat_map(BTreeMap::into_values));
    }
    let mut multiplier = None;
    if span.rank() == flow.dimension() {
        let inverses = span.divisors.iter().map(|divisor| inverse(divisor, context));
        let product =
            inverses.collect::<Outcome<Vec<_>>>()?.iter().try_fold(Expr::one(), |all, one| all.times(one, context))?;
        multiplier = Some(system.simplify(&product, context)?);
        // The value of a dual form on a unit vector is the weight of its field in that vector.
        let mut forms: BTreeMap<usize, BTreeMap<Var, Expr>> = BTreeMap::new();
        for var in flow.variables() {
            for (label, weight) in span.insert([(var, Expr::one())].into(), None)?.unwrap_or_default() {
                forms.entry(label).or_default().insert(var, weight);
            }
        }
        for mut form in forms.into_values() {
            let drift =
                form.iter().map(|(var, weight)| weight.times(&flow.rates[var], context)).sum::<Outcome<Expr>>()?;
            form.insert(flow.time, -drift);
            flow.variables().for_each(|var| _ = form.entry(var).or_default());
            if is_closed(&form, system, context)? {
                values.extend(if_possible(integrated(&form, system, flow, context))?.flatten());
            }
        }
    }
    let values = values.into_iter().filter(|value| !value.fields().is_empty());
    Ok((
        values.map(|value| Candidate { value, case: system.base.clone(), origin: Origin::Symmetries }).collect(),
        multiplier,
    ))
}
