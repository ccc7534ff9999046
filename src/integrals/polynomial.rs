//! First integrals that are polynomials in the generators, by undetermined coefficients.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::Flow;
use super::integral::{Candidate, Origin};
use super::report::Doubts;
use crate::algebra::parametric::Solution;
use crate::algebra::{Coefficient, null_space, sparse};
use crate::ansatz::equivalence::combine;
use crate::ansatz::generators::Products;
use crate::ansatz::{Solutions, column_of};
use crate::jet::substitute::on_case;
use crate::jet::{Expr, Factor, Term};
use crate::laws::moieties::{is_moiety, prefer_moieties};
use crate::runtime::{Context, Outcome, if_possible};
use crate::search::{Search, shortened};

/// The combinations of these rates that vanish.
pub fn vanishing_combinations(search: &Search, flow: &Flow, rates: Vec<Expr>) -> Outcome<(Vec<Solution>, Doubts)> {
    let sums: BTreeSet<&Expr> = rates.iter().flat_map(Expr::factors).filter_map(Factor::base).collect();
    let columns = rates.iter().map(|rate| column_of([(flow.time, rate.clone())])).collect();
    let Solutions { list, open, skipped, caveats, .. } = search.solve(rates.clone(), columns, &[])?.solutions;
    let (mut solutions, mut doubts) = (Vec::new(), Doubts { open, skipped, related: caveats.related });
    for solution in list {
        // Where a denominator that was cleared vanishes, any terms seem to solve.
        let value = |sum: &&Expr| if_possible(on_case(sum, &solution.case, search.context));
        let values: Vec<Option<Expr>> = sums.iter().map(value).try_collect()?;
        match values.iter().all(|value| value.as_ref().is_some_and(|value| !value.is_zero())) {
            true => solutions.push(solution),
            false => doubts.open.push(solution.case),
        }
    }
    Ok((solutions, doubts))
}

pub fn rates_of(terms: &[Expr], flow: &Flow, context: &Context) -> Outcome<Vec<Expr>> {
    terms.iter().map(|term| flow.rate(term, context)).collect()
}

fn origin_of(value: &Expr, search: &Search) -> Origin {
    if search.system.is_network && is_moiety(value) { Origin::Moiety } else { Origin::Polynomial }
}

/// The linear integrals in which the terms with each product of parameters cancel by themselves. Those that the
/// stoichiometry of a network gives are such, and take no elimination with its rates.
pub fn linear_with_numbers(search: &Search, flow: &Flow) -> Outcome<Vec<Candidate>> {
    let column = |rate: &Expr| {
        let mut entries = BTreeMap::new();
        for Term { monomial, coefficient } in rate.terms() {
            for part in coefficient.numerator().terms() {
                let key = (monomial.clone(), coefficient.denominator().into_owned(), part.monomial.clone());
                entries.insert(key, Coefficient::from(part.coefficient.clone()));
            }
        }
        sparse::from_map(entries)
    };
    let variables = flow.rates.keys().copied().map(Expr::from).collect_vec();
    let vectors = null_space(flow.rates.values().map(column), search.context)?;
    let mut values = vectors.iter().map(|vector| combine(&variables, vector)).collect_vec();
    prefer_moieties(values.iter_mut(), search.context)?;
    let candidate = |value| Candidate { origin: origin_of(&value, search), value, case: search.system.base.clone() };
    Ok(values.into_iter().map(candidate).collect())
}

/// The integrals of just this degree.
pub fn of_degree(search: &Search, flow: &Flow, generators: &[Expr], degree: u32) -> Outcome<(Vec<Candidate>, Doubts)> {
    let Products { terms, highest } = Products::up_to(degree, generators, search.context)?;
    let terms = &terms[1..];
    let (solutions, doubts) = vanishing_combinations(search, flow, rates_of(terms, flow, search.context)?)?;
    let mut values = solutions.iter().map(|solution| vec![combine(terms, &solution.vector)]).collect_vec();
    let generic = values.iter_mut().zip(&solutions).filter(|(_, solution)| solution.case.is_same(&search.system.base));
    prefer_moieties(generic.flat_map(|(value, _)| value).filter(|_| degree == 1), search.context)?;
    let mut candidates = Vec::new();
    for (place, Solution { case, vector }) in solutions.iter().enumerate() {
        if vector.last().is_none_or(|last| last.index + 1 < highest) {
            continue;
        }
        let mut value = values[place].clone();
        // Modulo relations, the coefficient by which a term is taken out might be 0.
        let can_shorten = degree > 1 && case.relations().is_empty();
        for other in (0..place).rev().filter(|other| can_shorten && case.implies(&solutions[*other].case)) {
            search.context.check()?;
            value = shortened(&value, &values[other]).unwrap_or(value);
        }
        let origin = origin_of(&value[0], search);
        candidates.push(Candidate { value: value.swap_remove(0), case: case.clone(), origin });
    }
    Ok((candidates, doubts))
}
