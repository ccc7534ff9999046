//! Deciding which given densities a scheme conserves.
//!
//! An explicit scheme gives the change of a density outright, and the Euler operator in space decides. For an implicit
//! one, multipliers show that a density is conserved, and a periodic solution that it is not.

use itertools::Itertools;

use super::multiples::{Multiples, latest, modulo_equations};
use super::multipliers::{conclude, law_of};
use super::{Combination, periodic};
use crate::algebra::parametric::{Branching, Case};
use crate::algebra::{Entry, Symbol, sparse};
use crate::ansatz::equivalence::{combine, general_sum};
use crate::ansatz::{Column, euler_column, recombined};
use crate::jet::{Expr, Inverse, divinv};
use crate::laws::Law;
use crate::laws::characteristic::balance;
use crate::laws::poles::with_poles;
use crate::laws::scale::primitive;
use crate::laws::verify::{Conserved, Obstruction, ObstructionKind, vanishing};
use crate::runtime::{Context, Outcome, if_possible, unable};
use crate::search::{Findings, Search, Stage, Verdict};
use crate::system::System;

/// Before a larger set of multiples is tried, a solution is sought on which the density changes.
const FEW_MULTIPLES: usize = 300;

const UNDECIDED: &str = "could not decide: the scheme is implicit, no small multiplier gives this law, and no \
    periodic solution was found that breaks it; `findlaws degree N shifts S` searches further";

/// A law, or what is left of its balance, which is proved not to vanish.
type Decision = Result<Law, Expr>;

/// Decides on a density with the given flux, or else with any.
fn decide(system: &System, density: &Expr, flux: Option<&[Expr]>, context: &Context) -> Outcome<Decision> {
    let (given, axes) = (flux.unwrap_or_default(), if flux.is_some() { &[] } else { &system.space[..] });
    let change = system.simplify(&balance(system, density, given, context)?, context)?;
    let conclude = |combination: Combination, rest: &Expr| {
        let Inverse { flux: found, remainder } = divinv(&system.simplify(&-rest, context)?, axes, context)?;
        let remainder = system.decide(&remainder, context)?;
        if !remainder.is_zero() {
            return Ok(Err(if flux.is_some() { -remainder } else { remainder }));
        }
        Law::of_combination(system, density.clone(), flux.map_or(found, <[_]>::to_vec), combination, context).map(Ok)
    };
    if !system.is_implicit() {
        let (combination, rest) = Combination::dividing(system, &change, context)?;
        return conclude(combination, &rest);
    }
    let sets = match flux {
        Some(_) => vec![Multiples::within(system, std::slice::from_ref(&change), context)?],
        None => Multiples::rising(system, &change, context)?,
    };
    let (small, large): (Vec<_>, Vec<_>) = sets.into_iter().partition(|set| set.0.len() <= FEW_MULTIPLES);
    let mut left = conclude(Combination::default(), &change)?;
    for (sets, may_refute) in [(small, true), (large, false)] {
        for set in sets {
            if left.is_err() {
                let newest = |vars: &[_]| latest(vars, system.time);
                let near = set.nearest(std::slice::from_ref(&change), &system.given, axes, &newest, context)?.remove(0);
                let rest = &change - &near.value(&system.given, context)?;
                left = conclude(near, &rest)?;
            }
        }
        if left.is_ok() || may_refute && periodic::breaks(system, &change, flux.is_none(), context)? {
            return Ok(left);
        }
    }
    unable(UNDECIDED)
}

/// The combinations of the terms that are conserved, for all values of the parameters. For an implicit scheme those
/// are the ones with small multipliers.
fn conserved_combinations(search: &Search, terms: &[Expr]) -> Outcome<Stage> {
    let Search { system, context, .. } = *search;
    let changes: Vec<Expr> = terms.iter().map(|term| term.total(system.time, context)).try_collect()?;
    let column = |f: &Expr| euler_column(f, &system.space, context);
    if !system.is_implicit() {
        let columns = Combination::rests(system, &changes, context)?.iter().map(column).try_collect()?;
        return search.solve(terms.to_vec(), columns, &[]);
    }
    let names = (0..terms.len()).map(|place| Symbol::new(&format!("#c{place}"))).collect_vec();
    let all = general_sum(&changes, &names);
    let multiples = Multiples::rising(system, &all, context)?.into_iter().rfind(|set| set.0.len() <= 4 * FEW_MULTIPLES);
    let multiples = multiples.unwrap_or_default();
    let own: Vec<Column> = changes.iter().map(column).try_collect()?;
    let columns = recombined([multiples.columns(&system.given, &system.space, context)?, own].concat(), context)?;
    let all_terms = multiples.0.iter().map(|(_, term)| term).chain(terms).cloned().collect();
    let mut solutions = search.solve(all_terms, columns, &[])?.solutions;
    for solution in &mut solutions.list {
        let own = solution
            .vector
            .iter()
            .filter_map(|it| Some(Entry::new(it.index.checked_sub(multiples.0.len())?, it.value.clone())));
        solution.vector = sparse::collect(own.collect());
    }
    solutions.list.retain(|solution| !solution.vector.is_empty());
    Ok(Stage { rank: None, terms: terms.to_vec(), components: None, sifted: 0, linear: None, solutions })
}

/// Decides whether a scheme conserves a density: with the given flux if there is one, and else with any.
pub fn verify(
    system: &System,
    density: &Expr,
    flux: Option<&[Expr]>,
    context: &Context,
) -> Outcome<Verdict<Conserved, Obstruction>> {
    let law = match decide(system, density, flux, context)? {
        Ok(law) => law,
        Err(value) if flux.is_some() || !system.is_implicit() => {
            let kind = if flux.is_some() { ObstructionKind::Defect } else { ObstructionKind::Remainder };
            let obstruction = Obstruction::new(value, kind);
            let zeros = vanishing(system, &obstruction, context).map(|zeros| Some(admitted(system, zeros?)));
            return Verdict::failing(obstruction, zeros, context);
        }
        Err(value) => {
            let search = Search::new(system, Branching::Complete, context);
            let cases =
                conserved_combinations(&search, std::slice::from_ref(density)).map(|Stage { solutions, .. }| {
                    let cases = solutions.list.into_iter().map(|solution| solution.case).dedup().collect();
                    solutions.open.is_empty().then(|| admitted(system, cases))
                });
            return Verdict::failing(Obstruction::new(value, ObstructionKind::Periodic), cases, context);
        }
    };
    let multipliers: Vec<Expr> =
        law.combination.iter().map(|it| it.multipliers(system, context)).flatten_ok().try_collect()?;
    let trivial = modulo_equations(system, &multipliers, context)?.iter().all(Expr::is_zero);
    Ok(Verdict::Holds { result: Conserved { law, at_poles: Vec::new() }.into(), trivial })
}

fn admitted(system: &System, cases: Vec<Case>) -> Vec<Case> {
    cases.into_iter().filter(|case| system.admits(case)).collect()
}

/// The laws among the combinations of given terms. Where it can be, each is written with multipliers, which may add
/// to its density what vanishes on solutions.
pub fn from_densities(search: &Search, terms: &[Expr]) -> Outcome<Findings<Law>> {
    let (system, context) = (&search.system.with_constants_of(terms, search.context)?, search.context);
    let search = &Search { system, ..*search };
    let (stage, mut attempts) = (conserved_combinations(search, terms)?, Vec::new());
    for solution in stage.solutions.list.iter().filter(|solution| system.admits(&solution.case)) {
        let build = |special: &System| {
            let density = primitive(special, &combine(terms, &solution.vector), context)?;
            let law = decide(special, &density, None, context)?.or_else(|_| unable("no flux was found"))?;
            match law.combination.as_ref().filter(|combination| combination.is_moved()) {
                Some(moved) => {
                    Ok(if_possible(law_of(special, moved.multipliers(special, context)?, context))?.unwrap_or(law))
                }
                None => Ok(law),
            }
        };
        attempts.extend(with_poles(system, &solution.case, &build, context)?);
    }
    Ok(Findings { bounded: system.is_implicit(), ..conclude(search, stage, attempts)? })
}
