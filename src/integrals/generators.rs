//! What first integrals are polynomials in: the variables, and the roots and functions that the equations suggest.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::Flow;
use crate::ansatz::generators::{functions_in, real_parts};
use crate::jet::{Core, Expr, Factor, Monomial, Var, integral};
use crate::runtime::{Context, Outcome, if_possible};

/// The variables, the time if the equations hold it, and their roots and functions.
pub fn of_equations(flow: &Flow) -> Vec<Expr> {
    let time = (!flow.is_autonomous()).then_some(flow.time);
    flow.variables()
        .chain(time)
        .map(Expr::from)
        .chain(functions_in(&flow.rates.values().cloned().collect_vec()))
        .collect()
}

/// Whether an integral that has no formula can be of use. That is so for one of an arbitrary function, or in time.
fn is_usable(factor: &Factor, time: Var) -> bool {
    factor.kernel().is_none_or(|kernel| match kernel.core() {
        Core::Integral(integrand, _) => kernel.vars() == [time] || !integrand.functions().is_empty(),
        _ => true,
    })
}

/// What is no polynomial in the antiderivatives of the terms of the equations, such as the `1/r` of Kepler's problem.
pub fn potentials(flow: &Flow, context: &Context) -> Outcome<BTreeSet<Expr>> {
    let irregular = |monomial: &Monomial| monomial.filtered(|factor| factor.whole_power().is_none());
    let monomials: BTreeSet<&Monomial> = flow.rates.values().flat_map(Expr::terms).map(|term| &term.monomial).collect();
    let mut found = BTreeSet::new();
    for monomial in monomials {
        for var in Expr::from(irregular(monomial)).vars() {
            let Some(antiderivative) = if_possible(integral(&monomial.clone().into(), var, context))? else { continue };
            if antiderivative.factors().all(|factor| is_usable(factor, flow.time)) {
                let parts = antiderivative.terms().iter().map(|term| irregular(&term.monomial));
                found.extend(parts.filter(|part| !part.is_one()).flat_map(|part| real_parts(&part)));
            }
        }
    }
    Ok(found)
}
