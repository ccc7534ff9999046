//! The search among given terms.

use itertools::Itertools;

use super::law::is_divergence;
use super::stages::laws_of;
use super::unsolved::with_any_multipliers;
use super::{Findings, Law, Search, densities};
use crate::algebra::{Coefficient, Row};
use crate::ansatz::euler_column;
use crate::ansatz::reduce::relations;
use crate::context::Outcome;
use crate::jet::Expr;
use crate::system::Weights;

/// The laws among terms of one rank that are already independent modulo divergences.
pub fn with_densities(search: &Search, terms: Vec<Expr>, weights: &Weights) -> Outcome<Findings> {
    let (stage, mut findings) = (densities::coefficients(search, terms, &[])?, search.start()?);
    let laws = laws_of(search, &stage)?
        .into_iter()
        .map_ok(|law| Law { rank: weights.own_rank(&law.density), ..law })
        .collect();
    findings.add(stage, laws);
    Ok(findings)
}

pub fn with_terms(search: &Search, terms: &[Expr]) -> Outcome<Findings> {
    let Search { system, context, .. } = search;
    let mut reducer = system.on_solutions(context);
    let reduce = |term: &Expr| if system.is_solved_in_time() { reducer.reduce(term) } else { Ok(term.clone()) };
    let terms: Vec<Expr> = terms.iter().map(reduce).collect::<Outcome<_>>()?;
    // A term that repeats others only for some parameters stays, and those relations count as known solutions.
    let repeats = relations(&terms, &system.space, context)?;
    let is_sure = |row: &Row<Coefficient>| row.iter().all(|entry| system.base.is_sure(&entry.value.denominator()));
    let kept = terms
        .into_iter()
        .zip(repeats)
        .filter(|entry| !entry.1.as_ref().is_some_and(is_sure))
        .map(|entry| entry.0)
        .collect_vec();
    let mut findings = search.start()?;
    if !system.is_solved_in_time() {
        let (stage, laws) = with_any_multipliers(search, kept)?;
        findings.add(stage, laws.into_iter().map(Ok).collect());
        return Ok(Findings { bounded: true, ..findings });
    }
    let images = kept.iter().map(|term| euler_column(term, &system.space, context)).try_collect()?;
    let known = search.solve(kept.clone(), images, &[])?.solutions.list;
    let stage = densities::coefficients(search, kept, &known)?;
    let laws = laws_of(search, &stage)?;
    findings.add(stage, laws);
    // Where a density loses a common factor, it can stand for the solutions of a special case too.
    for law in std::mem::take(&mut findings.laws) {
        let special = system.on_case(&law.case);
        let repeats = |old: &Law| {
            law.case.lies_in(&old.case, &system.base)
                && Law::normalised(&special, &old.density) == Law::normalised(&special, &law.density)
        };
        if !is_divergence(&special, &law.density, context)? && !findings.laws.iter().any(repeats) {
            findings.laws.push(law);
        }
    }
    Ok(findings)
}
