//! The integrals of what the equations of a lattice hold, which its energy and its simplest laws are made of.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::atoms::{neighbour_slopes, real_terms};
use crate::jet::power::quotient;
use crate::jet::{Axis, Core, Expr, Factor, Function, Kernel, Monomial, Var, integral, partial_fractions};
use crate::runtime::{Context, Outcome, if_possible};
use crate::system::System;

/// Whether it depends on the site alone, as a mass `m(n)` does. `(-1)^n` is dealt with apart.
fn is_profile(factor: &Factor) -> bool {
    factor.vars() == [Var::independent(Axis::SITES)] && !factor.is_alternating()
}

/// The terms in the integrals of the forces that are no polynomials, such as `V(u[n+1] - u)`.
pub fn potentials(system: &System, context: &Context) -> Outcome<Vec<Expr>> {
    let is_singular = |factor: &Factor| {
        is_profile(factor) || factor.var.is_field() && (factor.is_singular_at_zero() || factor.kernel().is_some())
    };
    let mut monomials = BTreeSet::new();
    for equation in &system.equations {
        let force = equation.solved.filtered(|term| term.monomial.factors().iter().any(is_singular));
        for var in system.unknowns.iter().map(|name| Var::field(*name)).filter(|var| force.vars().contains(var)) {
            let found = if_possible(integral(&force, var, context))?.unwrap_or_default();
            let apart = partial_fractions(std::slice::from_ref(&found), context)?.unwrap_or_else(|| vec![found]);
            for term in apart.iter().flat_map(Expr::terms) {
                // Solving for the acceleration has divided the force by any mass.
                let with_mass = term.monomial.filtered(|factor| !factor.is_alternating());
                for monomial in [with_mass.filtered(|factor| !is_profile(factor)), with_mass] {
                    let moved = Expr::from(monomial).at_lowest_site(context)?;
                    monomials.extend(moved.terms().iter().map(|term| term.monomial.clone()));
                }
            }
        }
    }
    let is_new = |monomial: &Monomial| !monomial.is_polynomial() || monomial.factors().iter().any(is_profile);
    Ok(real_terms(monomials.into_iter().filter(|monomial| monomial.has_field() && is_new(monomial))))
}

/// The integrals of `1/f(u)` and `u/f(u)`, where `f(u)` multiplies a neighbour. They are conserved by
/// `u_t = f(u)*(u[n+1] - u[n-1])`. Those of a polynomial are left to its factors, but for an `atan` without parameters.
pub fn of_couplings(system: &System, context: &Context) -> Outcome<Vec<Expr>> {
    let mut terms = Vec::new();
    for slope in neighbour_slopes(system) {
        let Some(var) = slope.vars().into_iter().exactly_one().ok().filter(|var| var.is_field() && !var.is_shifted())
        else {
            continue;
        };
        for above in [Expr::one(), var.into()] {
            let found = quotient(&above, &slope, context).and_then(|integrand| integral(&integrand, var, context));
            let monomials =
                if_possible(found)?.unwrap_or_default().terms().iter().map(|term| term.monomial.clone()).collect_vec();
            let is_arc = |monomial: &Monomial| {
                let mut cores = monomial.factors().iter().filter_map(Factor::kernel).map(Kernel::core);
                slope.parameters().is_empty()
                    && cores.any(|core| matches!(core, Core::Call { function: Function::Atan, .. }))
            };
            terms.extend(real_terms(
                monomials.into_iter().filter(|monomial| !slope.is_polynomial() || is_arc(monomial)),
            ));
        }
    }
    Ok(terms)
}

/// The products of factors in the equations that depend on the site alone.
pub fn profiles(system: &System) -> BTreeSet<Monomial> {
    let terms = system.given.iter().flat_map(Expr::terms);
    terms.map(|term| term.monomial.filtered(is_profile)).filter(|profile| !profile.is_one()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::system;

    #[test]
    fn a_force_gives_its_potential_once() {
        let found = potentials(&system("example fpu"), &Context::default()).unwrap();
        assert_eq!(found.iter().join(", "), "V(u[n+1] - u)");
    }
}
