//! Given densities for a system that is not solved for time derivatives.
//!
//! There a density is conserved if `D_t density - Q . equations` is a divergence in space for some `Q`. No bound on `Q`
//! is known in advance, so this may miss a law, but never invents one.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use itertools::{Itertools, iproduct};

use super::characteristic::are_new;
use super::law::{leading_unit, shorter_on_solutions};
use super::multipliers::slot_columns;
use super::search::Search;
use super::{Law, Stage};
use crate::algebra::parametric::Solution;
use crate::algebra::{Entry, Term};
use crate::ansatz::reduce::combine;
use crate::ansatz::slots::{Bounds, Slot, assemble, bounded_slots, combination};
use crate::ansatz::{Solutions, euler_column};
use crate::context::{Context, Failure, Outcome};
use crate::jet::{Expr, Factor, Monomial, divinv};
use crate::system::System;

const HIGHEST_ORDER: u32 = 4;
const HIGHEST_DEGREE: u32 = 4;
/// The sizes of multiplier that are tried in turn for one density.
const SIZES: [u64; 3] = [50, 300, 1_500];
/// Among several densities, multipliers up to this size are preferred.
const PREFERRED_SIZE: u64 = 800;

fn explicit_degree(terms: &[Expr]) -> u32 {
    let of_monomial = |monomial: &Monomial| {
        monomial.factors().iter().filter(|factor| !factor.var.is_field()).filter_map(Factor::whole_power).sum::<u32>()
    };
    terms.iter().flat_map(Expr::terms).map(|Term { monomial, .. }| of_monomial(monomial)).max().unwrap_or(0)
}

/// A constraint can also enter through its time derivative, which no integration by parts in space removes.
fn with_rates_of_constraints(system: &System, context: &Context) -> Outcome<System> {
    let mut wider = system.clone();
    for constraint in system.given.iter().filter(|equation| !equation.derivative_axes().contains(&system.time)) {
        wider.given.push(constraint.total(system.time, context)?);
    }
    Ok(wider)
}

/// The terms of every box of orders and degrees that has at most `size` of them.
fn small_slots(search: &Search, terms: &[Expr], explicit: RangeInclusive<u32>, size: u64) -> Outcome<Vec<Slot>> {
    let highest = terms.iter().map(|term| 2 * term.order()).fold(HIGHEST_ORDER, u32::max);
    let (mut small, mut slots) = (search.context.clone(), BTreeMap::new());
    small.limits.search = size;
    for (order, degree, explicit) in iproduct!(0..=highest, 1..=HIGHEST_DEGREE, explicit) {
        match bounded_slots(search.system, Bounds { order, degree, explicit, free_only: false }, &small) {
            Ok(found) => slots.extend(
                found.into_iter().map(|slot| ((slot.term.order(), slot.term.to_string(), slot.equation), slot)),
            ),
            Err(Failure::Limit(_)) => {}
            Err(other) => return Err(other),
        }
    }
    Ok(slots.into_values().collect())
}

/// The law with a multiple of this density, by the smallest multipliers that give one.
pub fn with_least_multipliers(search: &Search, density: &Expr) -> Outcome<Option<Law>> {
    let system = &with_rates_of_constraints(search.system, search.context)?;
    let (search, terms) = (Search { system, ..*search }, std::slice::from_ref(density));
    let own = explicit_degree(terms);
    for size in SIZES {
        let (_, laws) = with_slots(&search, terms.to_vec(), &small_slots(&search, terms, own..=own + 1, size)?)?;
        if let Some(law) = laws.into_iter().next() {
            return Ok(Some(law));
        }
    }
    Ok(None)
}

/// Independent, nontrivial laws among the terms. It tries every multiplier that `verify` would for a combination.
pub fn with_any_multipliers(search: &Search, terms: Vec<Expr>) -> Outcome<(Stage, Vec<Law>)> {
    let system = &with_rates_of_constraints(search.system, search.context)?;
    let (search, own) = (Search { system, ..*search }, explicit_degree(&terms));
    let preferred = small_slots(&search, &terms, own..=own + 1, PREFERRED_SIZE)?;
    let all = small_slots(&search, &terms, 0..=own + 1, SIZES[SIZES.len() - 1])?;
    let slots = preferred.into_iter().chain(all).unique_by(|Slot { equation, term }| (*equation, term.to_string()));
    let (mut stage, laws) = with_slots(&search, terms, &slots.collect_vec())?;
    let verdicts = are_new(search.system, &laws, search.context)?;
    let found = std::mem::take(&mut stage.solutions.list).into_iter().zip(laws).zip(verdicts);
    let (list, laws) = found.filter_map(|(pair, is_new)| is_new.then_some(pair)).unzip();
    stage.solutions.list = list;
    Ok((stage, laws))
}

fn with_slots(search: &Search, terms: Vec<Expr>, slots: &[Slot]) -> Outcome<(Stage, Vec<Law>)> {
    let Search { system, context, .. } = search;
    // Using the system first supplies multipliers that are not polynomial, but the denominators that it can bring
    // defeat those that are. So where there may be some, the difference of the two rates is one more column.
    let is_polynomial = system.equations.iter().all(|equation| equation.solved.is_polynomial());
    let (mut reducer, mut rates, mut differences) = (system.on_solutions(context), Vec::new(), Vec::new());
    for term in &terms {
        let (plain, reduced) = (term.total(system.time, context)?, reducer.rate(term));
        match reduced {
            Ok(reduced) if is_polynomial => rates.push(-reduced),
            Ok(reduced) => {
                differences.push(&plain - &reduced);
                rates.push(-plain);
            }
            Err(Failure::Refused(_)) => rates.push(-plain),
            Err(other) => return Err(other),
        }
    }
    let first_term = slots.len() + differences.len();
    let sources = [differences, rates].concat();
    let mut columns = slot_columns(search, slots, &system.space)?;
    for source in &sources {
        columns.push(euler_column(source, &system.space, context)?);
    }
    let stage =
        search.solve(slots.iter().map(|Slot { term, .. }| term).chain(&terms).cloned().collect(), columns, &[])?;
    let (mut list, mut laws) = (Vec::new(), Vec::new());
    for Solution { case, vector } in &stage.solutions.list {
        let from = |start: usize| {
            vector
                .iter()
                .filter_map(|Entry { index: i, value: c }| Some(Entry::new(i.checked_sub(start)?, c.clone())))
                .collect()
        };
        let (system, own) = (system.on_case(case, context)?, from(first_term));
        let density = system.simplify(&combine(&terms, &own), context)?;
        if density.is_zero() {
            continue;
        }
        let by_slots = combination(&system, &assemble(&system, slots, vector, context)?, context)?;
        let source = system.simplify(&(by_slots + combine(&sources, &from(slots.len()))), context)?;
        let unit = leading_unit(&density);
        let flux = divinv(&source.scaled(&unit), &system.space, context)?.flux;
        let flux = flux.iter().map(|component| shorter_on_solutions(&system, component, context)).try_collect()?;
        laws.push(Law::checked(&system, density.scaled(&unit), flux, context)?);
        list.push(Solution { case: case.clone(), vector: own });
    }
    Ok((Stage { terms, linear: None, solutions: Solutions { list, ..stage.solutions }, ..stage }, laws))
}
