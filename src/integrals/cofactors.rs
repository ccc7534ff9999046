//! From Darboux polynomials to first integrals.
//!
//! The time derivative of `log(P)` is the cofactor of `P`. So if a combination of cofactors is the derivative of a
//! function `Q`, the same combination of logarithms less `Q` is a first integral. If the divergence of the flow must be
//! added, its exponential is a Jacobi multiplier instead. `Q` is sought among polynomials, angles of complex Darboux
//! polynomials, and the exponential factors of Christopher (Proc. Roy. Soc. Edinburgh A, 1994).

use itertools::Itertools;

use super::Flow;
use super::darboux::DarbouxPolynomial;
use super::independence::has_new_constants;
use super::integral::{Candidate, Origin, Relation};
use super::polynomial::{rates_of, vanishing_combinations};
use super::report::Doubts;
use crate::algebra::parametric::{Branching, Case, Solution};
use crate::algebra::{Coefficient, Row, primitive_scale};
use crate::ansatz::equivalence::combine;
use crate::ansatz::generators::{Products, affordable_degree};
use crate::ansatz::products::count_products;
use crate::determining::solution_on_case;
use crate::jet::power::{power, quotient};
use crate::jet::{Expr, Function, Term, constant, integral, simplified};
use crate::runtime::{Context, Outcome, if_possible};
use crate::search::Search;
use crate::system::System;

/// The highest degree of the polynomial in `Q`, and the most terms that it may have beyond the first degree.
const EXPONENT_DEGREE: u32 = 3;
const EXPONENT_TERMS: usize = 70;
/// An exponential factor is sought only for a polynomial whose quotient has no more terms to try.
const QUOTIENT_TERMS: usize = 30;

impl DarbouxPolynomial {
    /// The same polynomial on a narrower case, unless it fails there.
    pub fn on_case(&self, case: &Case, system: &System, context: &Context) -> Outcome<Option<DarbouxPolynomial>> {
        if !case.lies_generically_in(&self.case) {
            return Ok(None);
        }
        let special = |part: &Expr| if_possible(solution_on_case(part, case, &system.given, context));
        let both = special(&self.value)?.filter(|value| !value.vars().is_empty()).zip(special(&self.cofactor)?);
        Ok(both.map(|(value, cofactor)| DarbouxPolynomial { value, cofactor, case: case.clone() }))
    }

    /// If the cofactor is a constant `k`, the real and imaginary parts of `P*exp(-k*t)`. `place` is that in the list.
    pub fn with_exponential(&self, place: usize, flow: &Flow, context: &Context) -> Outcome<Vec<Candidate>> {
        let Some(rate) = self.cofactor.as_coefficient() else { return Ok(Vec::new()) };
        let rest = Expr::from(flow.time).scaled(&-rate);
        let value = self.value.times(&Function::Exp.of(&rest, context)?, context)?;
        let origin = Origin::Cofactors(Relation { weights: vec![(place, Coefficient::ONE)], rest });
        let parts = value.real_and_imaginary().into_iter().filter(|part| !part.is_zero());
        Ok(parts.map(|value| Candidate { value, case: self.case.clone(), origin: origin.clone() }).collect())
    }

    /// The quotients by this polynomial, and by its square if it is linear, whose derivatives are like cofactors.
    pub fn exponents(
        &self,
        search: &Search,
        flow: &Flow,
        generators: &[Expr],
        cofactors: &[Expr],
    ) -> Outcome<Vec<Expr>> {
        let context = search.context;
        let (special, flow) = (search.system.on_case(&self.case, context)?, flow.on_case(&self.case, context)?);
        let degree_of =
            |term: &Term| term.monomial.factors().iter().map(|factor| factor.exponent.floor().max(1)).sum::<i64>();
        let degree = self.value.terms().iter().map(degree_of).max().unwrap_or(1) as u32;
        let mut found = Vec::new();
        for multiplicity in 1..=if degree == 1 { 2 } else { 1 } {
            if affordable_degree(generators.len(), multiplicity * degree, QUOTIENT_TERMS) < multiplicity * degree {
                break;
            }
            let weight = Coefficient::from(i64::from(multiplicity));
            let (below, cofactor) = (power(&self.value, &weight, context)?, self.cofactor.scaled(&weight));
            let terms = Products::up_to(multiplicity * degree, generators, context)?.terms;
            let terms = terms.iter().map(|term| special.simplify(term, context)).collect::<Outcome<Vec<_>>>()?;
            let defect = |term: &Expr| Ok(flow.rate(term, context)? - cofactor.times(term, context)?);
            let multiple = |term: &Expr| special.simplify(&term.times(&below, context)?, context);
            let rates = terms.iter().map(defect).chain(cofactors.iter().map(multiple)).try_collect()?;
            let search = Search { system: &special, branching: Branching::Generic, ..*search };
            for Solution { mut vector, .. } in vanishing_combinations(&search, &flow, rates)?.0 {
                vector.retain(|entry| entry.index < terms.len());
                found.push(quotient(&combine(&terms, &vector), &below, context)?);
            }
        }
        found.retain(|exponent| !exponent.is_polynomial());
        Ok(found)
    }
}

/// What the relations among the cofactors give in one case and within it.
#[derive(Default)]
pub struct Combined {
    pub candidates: Vec<Candidate>,
    /// Jacobi multipliers, each with the case in which it is one.
    pub multipliers: Vec<(Expr, Case)>,
    /// The places of the polynomials whose cofactors are combinations of earlier ones.
    pub dependent: Vec<usize>,
}

/// The functions whose derivatives are combined: logarithms of polynomials, and then the terms of `Q`.
struct Summands<'a> {
    /// Each polynomial with its place in the list.
    polynomials: Vec<(usize, DarbouxPolynomial)>,
    others: Vec<Expr>,
    flow: &'a Flow,
    context: &'a Context,
}

impl Summands<'_> {
    fn relation(&self, vector: &Row<Coefficient>) -> Relation {
        let mut relation = Relation { weights: Vec::new(), rest: Expr::zero() };
        for entry in vector {
            match self.polynomials.get(entry.index) {
                Some((place, _)) => relation.weights.push((*place, entry.value.clone())),
                None => {
                    relation.rest =
                        relation.rest + self.others[entry.index - self.polynomials.len()].scaled(&entry.value)
                }
            }
        }
        relation
    }

    fn weighted(&self, relation: &Relation) -> Vec<(&Expr, Coefficient)> {
        let weight =
            |place: &usize| relation.weights.iter().find(|(other, _)| other == place).map(|entry| entry.1.clone());
        self.polynomials.iter().filter_map(|(place, polynomial)| Some((&polynomial.value, weight(place)?))).collect()
    }

    /// The exponential of the combination.
    fn product(&self, relation: &Relation) -> Outcome<Expr> {
        let mut product = Function::Exp.of(&relation.rest, self.context)?;
        for (value, weight) in self.weighted(relation) {
            product = product.times(&power(value, &weight, self.context)?, self.context)?;
        }
        simplified(&product, self.context)
    }

    /// The integral as a product if `Q` holds the time alone and that stays short, and else as a sum with logarithms.
    fn candidate(&self, vector: &Row<Coefficient>, case: &Case) -> Outcome<Candidate> {
        let Relation { weights, rest } = self.relation(vector);
        let scale = match &weights[..] {
            [(_, only)] if rest.fields().is_empty() => Coefficient::ONE / only,
            _ => primitive_scale(weights.iter().rev().map(|(_, weight)| weight)),
        };
        let weights = weights.into_iter().map(|(place, weight)| (place, weight * &scale)).collect();
        let relation = Relation { weights, rest: simplified(&rest.scaled(&scale), self.context)? };
        let weighted = self.weighted(&relation);
        // Positive whole powers are multiplied out.
        let terms = |(value, weight): &(&Expr, Coefficient)| {
            count_products(value.len() as f64 - 1.0, weight.to_integer().map_or(0, |n| n.clamp(0, 100) as u32))
        };
        let is_short = weighted.iter().map(terms).product::<f64>()
            <= weighted.iter().map(|(value, _)| value.len()).sum::<usize>() as f64;
        let is_growth = relation.rest.fields().is_empty() && (weighted.len() == 1 || relation.rest.is_polynomial());
        let value = if is_growth && !weighted.is_empty() && is_short {
            self.product(&relation)?
        } else {
            let logarithm =
                |(value, weight): &(&Expr, Coefficient)| Ok(Function::Log.of(value, self.context)?.scaled(weight));
            let sum = weighted.iter().map(logarithm).sum::<Outcome<Expr>>()? + &relation.rest;
            sum.filtered(|term| !term.monomial.is_one())
        };
        let origin = if weighted.is_empty() { Origin::Polynomial } else { Origin::Cofactors(relation) };
        Ok(Candidate { value, case: case.clone(), origin })
    }

    /// The polynomials in the generators and the time, and the integrals of what the cofactors hold of the time alone.
    fn add_exponent_terms(&mut self, generators: &[Expr], divergence: &Expr) -> Outcome<()> {
        let (flow, context) = (self.flow, self.context);
        let generators = generators.iter().cloned().chain(flow.is_autonomous().then(|| flow.time.into())).collect_vec();
        let degree = affordable_degree(generators.len(), EXPONENT_DEGREE, EXPONENT_TERMS);
        let mut terms = Products::up_to(degree, &generators, context)?.terms.split_off(1);
        let cofactors = self.polynomials.iter().map(|(_, polynomial)| &polynomial.cofactor).chain([divergence]);
        for of_time in cofactors.map(|cofactor| cofactor.filtered(|term| !term.monomial.has_field())) {
            terms.extend(if_possible(integral(&of_time, flow.time, context))?.filter(|term| !term.is_polynomial()));
        }
        self.others.extend(terms);
        // A relation ends as early as it can, so it holds the time only if it must.
        self.others.sort_by_key(|term| !flow.is_timeless(term));
        Ok(())
    }
}

/// Solves for the relations among the cofactors of these polynomials, which hold in the case of `search`. `exponents`
/// are further terms for `Q`.
pub fn combined(
    search: &Search,
    flow: &Flow,
    generators: &[Expr],
    polynomials: Vec<(usize, DarbouxPolynomial)>,
    exponents: Vec<Expr>,
) -> Outcome<(Combined, Doubts)> {
    let Search { system, context, .. } = *search;
    let (real, complex): (Vec<_>, Vec<_>) =
        polynomials.into_iter().partition(|(_, polynomial)| polynomial.value.is_real());
    let mut summands = Summands { polynomials: real, others: exponents, flow, context };
    for [real, imaginary] in complex.iter().map(|(_, polynomial)| polynomial.value.real_and_imaginary()) {
        let angle = quotient(&imaginary, &real, context).and_then(|ratio| Function::Atan.of(&ratio, context));
        summands.others.extend(
            if_possible(angle)?.filter(|angle| summands.others.iter().all(|old| angle.ratio_to(old).is_none())),
        );
    }
    let divergence = flow.divergence(context)?;
    summands.add_exponent_terms(generators, &divergence)?;
    let cofactors = summands.polynomials.iter().map(|(_, polynomial)| polynomial.cofactor.clone());
    let rates = cofactors.chain(rates_of(&summands.others, flow, context)?).chain([divergence]).collect_vec();
    let last = rates.len() - 1;
    // The square of a new root is known to the case, but no special values are sought beside it.
    let has_roots = rates.iter().any(|rate| has_new_constants(rate, system));
    let with_roots = constant::with_relations_of(&system.base, rates.iter().flat_map(Expr::symbols), context)?;
    let special = &system.on_case(if has_roots { &with_roots } else { &system.base }, context)?;
    let branching = if has_roots { Branching::Generic } else { search.branching };
    let (solutions, doubts) = vanishing_combinations(&Search { system: special, branching, ..*search }, flow, rates)?;
    let mut combined = Combined::default();
    for Solution { case, mut vector } in solutions {
        let (case, Some(end)) = (if has_roots { system.base.clone() } else { case }, vector.last().cloned()) else {
            continue;
        };
        if end.index == last {
            vector.pop();
            vector.iter_mut().for_each(|entry| entry.value = &entry.value / &end.value);
            combined
                .multipliers
                .extend(if_possible(summands.product(&summands.relation(&vector)))?.map(|value| (value, case)));
            continue;
        }
        let is_wide = case.is_same(&system.base);
        combined.dependent.extend(summands.polynomials.get(end.index).filter(|_| is_wide).map(|(place, _)| *place));
        combined.candidates.extend(if_possible(summands.candidate(&vector, &case))?);
    }
    Ok((combined, doubts))
}
