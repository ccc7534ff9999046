//! Particular solutions of a problem by undetermined coefficients, for what integration leaves unsolved.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::unknown::Unknown;
use super::{Domain, Family, Form, Problem};
use crate::algebra::parametric::{Branching, eliminate};
use crate::algebra::{Coefficient, Entry, Row, reduced_basis};
use crate::ansatz::generators::{Products, affordable_degree, functions_in};
use crate::jet::quotient::{cleared, lowest_terms};
use crate::jet::{Exponent, Expr, Factor, Monomial, Var};
use crate::runtime::Outcome;

/// The most terms that one function may have.
const MOST_TERMS: usize = 60;

/// The functions that particular solutions are sought among.
pub struct Ansatz {
    /// The roots and the functions that count as further variables.
    functions: Vec<Expr>,
    /// The factors with negative powers that every term is multiplied by.
    poles: Vec<Factor>,
    degree: u32,
}

impl Ansatz {
    /// Polynomials up to a degree, in the variables and in the roots and functions that these expressions hold.
    pub fn polynomial(exprs: &[Expr], degree: u32) -> Ansatz {
        Ansatz { functions: functions_in(exprs), poles: Vec::new(), degree }
    }

    /// The same, and also over the denominators of the expressions.
    pub fn rational(exprs: &[Expr], degree: u32) -> Ansatz {
        let below = exprs.iter().flat_map(Expr::factors).filter(|factor| factor.exponent < Exponent::ZERO);
        let simple = below
            .filter(|factor| !factor.is_exponential())
            .map(|factor| Factor { exponent: -Exponent::ONE, ..*factor });
        Ansatz { poles: simple.unique().collect(), ..Ansatz::polynomial(exprs, degree) }
    }

    /// The terms for a function of these variables, the polynomials first.
    fn terms(&self, arguments: &[Var], domain: &Domain) -> Outcome<Vec<Expr>> {
        let is_within = |vars: &[Var]| vars.iter().all(|var| arguments.contains(var));
        let functions = self.functions.iter().filter(|function| is_within(&Vec::from_iter(function.vars()))).cloned();
        let generators = arguments.iter().copied().map(Expr::from).chain(functions).collect_vec();
        let products = |degree: u32| {
            let degree = affordable_degree(generators.len(), degree, MOST_TERMS);
            Outcome::Ok(Products::up_to(degree, &generators, domain.context)?.terms)
        };
        let poles = Monomial::from_factors(self.poles.iter().copied().filter(|pole| is_within(pole.vars())));
        let mut terms = products(self.degree)?;
        if !poles.is_one() {
            let degree = self.degree + 2 * poles.factors().len() as u32;
            terms.extend(products(degree)?.iter().map(|term| term.times_term(&poles, &1.into())));
        }
        Ok(Products::independent(terms, 0, domain.context)?.terms)
    }
}

/// The value of each unknown function. One that is missing is 0.
pub(super) type Particular = BTreeMap<Unknown, Expr>;

fn value_of(form: &Form, solution: &Particular, domain: &Domain) -> Outcome<Expr> {
    let mut sum = Expr::zero();
    for (derivative, coefficient) in form.terms() {
        let function = solution.get(&derivative.unknown).cloned().unwrap_or_default();
        let slope = derivative.along.iter().fold(function, |f, place| f.partial(domain.var(*place)));
        sum = sum + slope.times(coefficient, domain.context)?;
    }
    Ok(sum)
}

impl Problem {
    /// A basis of the solutions within an ansatz, for generic parameters. The constants come last in each.
    pub(super) fn particular_solutions(&self, ansatz: &Ansatz, domain: &Domain) -> Outcome<Vec<Particular>> {
        let (equations, values) = (self.equations(domain)?, self.values(domain)?);
        let mut slots = Vec::new();
        for unknown in equations.iter().chain(&values).flat_map(Form::unknowns).sorted().dedup() {
            let terms = ansatz.terms(&domain.arguments(unknown), domain)?.into_iter().enumerate();
            slots.extend(terms.map(|(place, term)| ((unknown.arguments.is_empty(), place), unknown, term)));
        }
        slots.sort_by_key(|(order, ..)| *order);
        let mut rows = BTreeMap::<_, Row<Coefficient>>::new();
        for (place, equation) in equations.iter().enumerate() {
            let image = |(_, unknown, term): &(_, Unknown, Expr)| {
                value_of(equation, &[(*unknown, term.clone())].into(), domain)
            };
            let images: Vec<Expr> = slots.iter().map(image).try_collect()?;
            for (column, image) in cleared(&images, domain.context)?.numerators.iter().enumerate() {
                for Entry { index, value } in image.to_vector() {
                    rows.entry((place, index)).or_default().push(Entry::new(column, value));
                }
            }
        }
        let (rows, context) = (rows.into_values().collect(), &domain.context.wary());
        let tree = eliminate(rows, (slots.len(), slots.len()), &domain.case, Branching::Generic, context)?;
        let vectors = tree.leaves.into_iter().flat_map(|leaf| leaf.basis).map(|(_, vector)| vector);
        let solution = |vector: Row<_>| {
            let mut solution = Particular::new();
            for Entry { index, value } in vector {
                let (_, unknown, term) = &slots[index];
                let sum = solution.entry(*unknown).or_default();
                *sum = &*sum + &term.scaled(&value);
            }
            solution
        };
        Ok(reduced_basis(vectors, context)?.into_iter().map(solution).collect())
    }

    /// The values of the solutions within an ansatz. The problem need not be complete.
    pub fn members(&self, ansatz: &Ansatz, domain: &Domain) -> Outcome<Vec<Family>> {
        let values = self.values(domain)?;
        let member = |solution: &Particular| {
            let value = |form: &Form| lowest_terms(&value_of(form, solution, domain)?, domain.context);
            Ok(Family::single(values.iter().map(value).collect::<Outcome<_>>()?))
        };
        self.particular_solutions(ansatz, domain)?.iter().map(member).collect()
    }
}
