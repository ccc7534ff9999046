//! Polynomials in generators, which are variables and the roots and functions that some equations hold.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::products::count_products;
use crate::algebra::{Echelon, primitive_scale};
use crate::jet::quotient::cleared;
use crate::jet::{Exponent, Expr, Factor, Kind, Monomial, simplified};
use crate::runtime::{Context, Outcome};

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

/// The roots and the functions in these expressions and in their denominators, in real form.
pub fn functions_in(exprs: &[Expr]) -> Vec<Expr> {
    let factors = || exprs.iter().flat_map(Expr::factors);
    let inner = factors().filter_map(Factor::base).flat_map(Expr::factors).filter_map(function_in);
    let functions = factors().filter_map(function_in).chain(inner).flat_map(|function| real_parts(&function));
    functions.collect::<BTreeSet<_>>().into_iter().collect()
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
        Products::independent(all, lower, context)
    }

    /// The terms without those that repeat earlier ones, as `cos(x)^2` does after 1 and `sin(x)^2`. The highest degree
    /// starts after so many of them.
    pub fn independent(all: Vec<Expr>, lower: usize, context: &Context) -> Outcome<Products> {
        let (numerators, mut span) = (cleared(&all, context)?.numerators, Echelon::default());
        let are_new = numerators.iter().map(|numerator| span.insert(numerator.to_vector())).collect_vec();
        let highest = are_new[..lower].iter().filter(|is_new| **is_new).count();
        let terms = all.into_iter().zip(are_new).filter_map(|(product, is_new)| is_new.then_some(product)).collect();
        Ok(Products { terms, highest })
    }
}
