//! What first integrals are polynomials in: the variables, and the roots and functions that the equations suggest.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::Flow;
use crate::algebra::{Echelon, primitive_scale};
use crate::ansatz::products::count_products;
use crate::jet::quotient::cleared;
use crate::jet::{Core, Exponent, Expr, Factor, Kind, Monomial, Var, integral, simplified};
use crate::runtime::{Context, Outcome, if_possible};

/// The real and the imaginary part of a monomial, unless they are 0.
pub fn real_parts(monomial: &Monomial) -> impl Iterator<Item = Expr> + use<> {
    let parts = Expr::from(monomial.clone()).real_and_imaginary().into_iter().filter(|part| !part.is_zero());
    parts.map(|part| part.scaled(&primitive_scale(part.written_coefficients().iter())))
}

/// The root or the function that a factor is a power of, unless it is rational in the variables.
fn function_in(factor: &Factor) -> Option<Monomial> {
    let exponent = match factor.exponent.to_integer() {
        _ if factor.is_exponential() => factor.exponent,
        None => factor.exponent.fraction(),
        Some(_) if factor.kind == Kind::Power || factor.base().is_some() => return None,
        Some(_) => Exponent::ONE,
    };
    Some(Monomial::of(factor.var, factor.kind, exponent))
}

/// The variables, the time if the equations hold it, and their roots and functions.
pub fn of_equations(flow: &Flow) -> Vec<Expr> {
    let sums = flow.rates.values().flat_map(Expr::factors).filter_map(|factor| -> Option<&Expr> { factor.base() });
    let functions = flow.rates.values().chain(sums).flat_map(Expr::factors).filter_map(function_in);
    let functions: BTreeSet<Expr> = functions.flat_map(|function| real_parts(&function)).collect();
    let time = (!flow.is_autonomous()).then_some(flow.time);
    flow.variables().chain(time).map(Expr::from).chain(functions).collect()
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

/// The highest degree up to `most`, but at least 1, at which so many generators have no more than so many products.
pub fn affordable_degree(generators: usize, most: u32, terms: usize) -> u32 {
    (2..=most).take_while(|degree| count_products(generators as f64, *degree) <= terms as f64).last().unwrap_or(1)
}

/// Products of generators that are linearly independent, by rising degree. The first is 1.
pub struct Products {
    pub terms: Vec<Expr>,
    /// The place of the first one of the highest degree.
    pub highest: usize,
}

impl Products {
    pub fn up_to(degree: u32, generators: &[Expr], context: &Context) -> Outcome<Products> {
        context.check_search(count_products(generators.len() as f64, degree))?;
        // Each product is kept with the place of its last generator.
        let (mut all, mut layer) = (Vec::new(), vec![(0, Expr::one())]);
        for _ in 0..degree {
            let mut next = Vec::new();
            for (place, generator) in generators.iter().enumerate() {
                for (_, product) in layer.iter().filter(|(last, _)| *last <= place) {
                    context.check()?;
                    next.push((place, simplified(&product.times(generator, context)?, context)?));
                }
            }
            all.extend(std::mem::replace(&mut layer, next).into_iter().map(|(_, product)| product));
        }
        let lower = all.len();
        all.extend(layer.into_iter().map(|(_, product)| product));
        // Products can repeat each other, as `sin(x)^2`, `cos(x)^2` and 1 do.
        let (numerators, mut span) = (cleared(&all, context)?.numerators, Echelon::default());
        let are_new = numerators.iter().map(|numerator| span.insert(numerator.to_vector())).collect_vec();
        let highest = are_new[..lower].iter().filter(|is_new| **is_new).count();
        let terms = all.into_iter().zip(are_new).filter_map(|(product, is_new)| is_new.then_some(product)).collect();
        Ok(Products { terms, highest })
    }
}
