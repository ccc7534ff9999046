//! First integrals that are polynomials in the generators, by undetermined coefficients.

use itertools::Itertools;

use super::Flow;
use super::generators::Products;
use super::integral::{Candidate, Origin};
use super::report::Doubts;
use crate::algebra::parametric::Solution;
use crate::algebra::{Entry, Rational, Row, nonnegative_basis};
use crate::ansatz::column_of;
use crate::ansatz::equivalence::combine;
use crate::jet::Expr;
use crate::runtime::{Context, Outcome};
use crate::search::{Search, shortened};

/// Puts nonnegative solutions in place of those for all parameters, as far as there are any. Returns how many.
fn prefer_nonnegative(solutions: &mut [Solution], search: &Search) -> Outcome<usize> {
    let numbers = |solution: &Solution| -> Option<Row<Rational>> {
        let entries = solution.vector.iter().map(|entry| Some(Entry::new(entry.index, entry.value.as_number()?.clone())));
        entries.collect::<Option<_>>().filter(|_| solution.case.is_same(&search.system.base))
    };
    let (places, vectors): (Vec<usize>, _) =
        solutions.iter().enumerate().filter_map(|(place, solution)| Some((place, numbers(solution)?))).unzip();
    let basis = nonnegative_basis(vectors, search.context)?;
    let count = basis.iter().filter(|vector| vector.iter().all(|entry| entry.value.is_positive())).count();
    for (place, vector) in places.into_iter().zip(basis) {
        solutions[place].vector = vector.into_iter().map(|entry| Entry::new(entry.index, entry.value.into())).collect();
    }
    Ok(count)
}

/// The linear condition that a combination of these rates vanishes.
pub fn vanishing_combinations(search: &Search, flow: &Flow, rates: Vec<Expr>) -> Outcome<(Vec<Solution>, Doubts)> {
    let columns = rates.iter().map(|rate| column_of([(flow.time, rate.clone())])).collect();
    let solutions = search.solve(rates, columns, &[])?.solutions;
    let doubts = Doubts { open: solutions.open, skipped: solutions.skipped, related: solutions.caveats.related };
    Ok((solutions.list, doubts))
}

pub fn rates_of(terms: &[Expr], flow: &Flow, context: &Context) -> Outcome<Vec<Expr>> {
    terms.iter().map(|term| flow.rate(term, context)).collect()
}

/// The integrals of just this degree.
pub fn of_degree(search: &Search, flow: &Flow, generators: &[Expr], degree: u32) -> Outcome<(Vec<Candidate>, Doubts)> {
    let Products { terms, highest } = Products::up_to(degree, generators, search.context)?;
    let terms = &terms[1..];
    let (mut solutions, doubts) = vanishing_combinations(search, flow, rates_of(terms, flow, search.context)?)?;
    let is_linear = degree == 1 && terms.iter().all(|term| term.as_var().is_some());
    let nonnegative = if is_linear { prefer_nonnegative(&mut solutions, search)? } else { 0 };
    let values = solutions.iter().map(|solution| vec![combine(terms, &solution.vector)]).collect_vec();
    let mut candidates = Vec::new();
    for (place, Solution { case, vector }) in solutions.iter().enumerate() {
        if vector.last().is_none_or(|last| last.index + 1 < highest) {
            continue;
        }
        let mut value = values[place].clone();
        for other in (0..place).rev().filter(|other| !is_linear && case.implies(&solutions[*other].case)) {
            search.context.check()?;
            value = shortened(&value, &values[other]).unwrap_or(value);
        }
        let origin = if search.system.is_network && place < nonnegative { Origin::Moiety } else { Origin::Polynomial };
        candidates.push(Candidate { value: value.swap_remove(0), case: case.clone(), origin });
    }
    Ok((candidates, doubts))
}
