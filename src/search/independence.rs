//! Which results are combinations of others.
//!
//! Laws and symmetries are compared by their characteristics on solutions, so those that differ by a trivial one count
//! as the same.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::CheckedResult;
use crate::algebra::parametric::{Case, rank_on};
use crate::algebra::{Coefficient, Entry, Row, sparse};
use crate::determining::{Domain, Family, is_new};
use crate::jet::quotient::cleared;
use crate::jet::substitute::on_case;
use crate::jet::{Expr, Term, are_independent};
use crate::runtime::{Context, Outcome, within_limits};
use crate::system::System;

/// The steps that the search for a hidden identity may take, for one result.
const IDENTITY_STEPS: u64 = 100_000;

/// Lists of expressions as vectors, with one place for each component and monomial that occurs.
pub fn coordinates(lists: &[Vec<Expr>], context: &Context) -> Outcome<Vec<Row<Coefficient>>> {
    let mut numerators = cleared(&lists.concat(), context)?.numerators.into_iter();
    let lists = lists.iter().map(|list| numerators.by_ref().take(list.len()).collect_vec()).collect_vec();
    let mut places = BTreeMap::new();
    let mut rows = Vec::new();
    for list in &lists {
        let mut entries = Vec::new();
        for (component, part) in list.iter().enumerate() {
            for Term { monomial, coefficient: value } in part.terms() {
                let next = places.len();
                entries.push(Entry::new(*places.entry((component, monomial)).or_insert(next), value.clone()));
            }
        }
        rows.push(sparse::collect(entries));
    }
    Ok(rows)
}

/// Whether the last list is a combination of the others through an identity among logarithms, roots or integrals,
/// which comparing monomials does not show but differentiating does.
fn is_hidden_combination(lists: Vec<Vec<Expr>>, case: &Case, context: &Context) -> Outcome<bool> {
    let all = lists.concat();
    if all.iter().all(Expr::is_plain) {
        return Ok(false);
    }
    let mut known = lists.into_iter().map(Family::single).collect_vec();
    let Some(last) = known.pop() else { return Ok(false) };
    let is_combination = |context: &Context| {
        Ok(!are_independent(&all, context)? && !is_new(&last, &known, &Domain::new(case, context))?)
    };
    Ok(within_limits(context.apart(IDENTITY_STEPS, is_combination))? == Some(true))
}

/// Tells of each result whether it is neither trivial nor a combination of the new ones before it that hold where it
/// does. The first `known` ones are taken to be new, and have no verdict.
pub fn are_new<T: CheckedResult>(
    system: &System,
    results: &[T],
    known: usize,
    context: &Context,
) -> Outcome<Vec<bool>> {
    let of_result = |result: &T| result.characteristic(&system.on_case(result.case(), context)?, context);
    let characteristics: Vec<Vec<Expr>> = results.iter().map(of_result).try_collect()?;
    let mut verdicts = vec![true; known];
    for (current, result) in results.iter().enumerate().skip(known) {
        context.check()?;
        let applies = |place: &usize| verdicts[*place] && result.case().lies_in(results[*place].case(), &system.base);
        let special = |place: usize| {
            characteristics[place].iter().map(|part| on_case(part, result.case(), context)).try_collect()
        };
        let lists: Vec<Vec<Expr>> = (0..current).filter(applies).chain([current]).map(special).try_collect()?;
        let span = coordinates(&lists, context)?;
        let looks_new = rank_on(result.case(), &span) > rank_on(result.case(), &span[..span.len() - 1]);
        let is_new = match looks_new {
            true => !is_hidden_combination(lists, result.case(), context)?,
            false if system.is_square() => false,
            false => {
                let listed = (0..current).filter(applies).chain([current]).map(|place| &results[place]).collect_vec();
                T::is_new_all_the_same(&listed, &system.on_case(result.case(), context)?, context)?
            }
        };
        verdicts.push(is_new);
    }
    Ok(verdicts.split_off(known))
}

/// The results for which [`are_new`] holds.
pub fn keep_new<T: CheckedResult>(system: &System, results: Vec<T>, context: &Context) -> Outcome<Vec<T>> {
    let verdicts = are_new(system, &results, 0, context)?;
    Ok(results.into_iter().zip(verdicts).filter_map(|(result, is_new)| is_new.then_some(result)).collect())
}
