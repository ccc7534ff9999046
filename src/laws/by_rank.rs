//! The search through a series of ranks.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::findings::Attempt;
use super::multipliers::multiplier_stage;
use super::search::Search;
use super::stages::laws_of;
use super::{Findings, Stage, densities};
use crate::algebra::parametric::{Case, Solution};
use crate::algebra::{Coefficient, Entry, Rational, Term};
use crate::ansatz::Candidates;
use crate::ansatz::slots::Slot;
use crate::context::{Failure, Outcome};
use crate::jet::{Axis, Expr};
use crate::system::{Quantity, Weights};

/// Searches each rank in turn. If it meets a limit after the first, the finished ranks are still returned.
/// Before each later rank, `keep` is given those so far.
pub fn by_rank(
    search: &Search,
    candidates: &Candidates,
    ranks: &[Rational],
    keep: &dyn Fn(&Findings, &Rational),
) -> Outcome<Findings> {
    if let Some(top) = ranks.last() {
        candidates.check_size(&(top - &lowest_rank(search, candidates.weights)), search.context)?;
    }
    let mut findings = Findings { uneven: uneven_equation(search, candidates.weights), ..search.start()? };
    let mut series = Series { search, candidates, slots: BTreeMap::new(), found: Vec::new() };
    for rank in ranks {
        search.context.report(format!("rank {rank}"));
        if !findings.stages.is_empty() {
            keep(&findings, rank);
        }
        match series.next(rank) {
            Ok((stage, laws)) => findings.add(stage, laws),
            Err(failure @ Failure::Limit(_)) if !findings.stages.is_empty() => {
                findings.stopped = Some((rank.clone(), failure));
                break;
            }
            Err(failure) => return Err(failure),
        }
        findings.laws.sort_by(|a, b| a.rank.cmp(&b.rank));
    }
    search.finish(findings)
}

/// The least rank that a term 1 counts for: as a density, or as the multiplier of the lightest equation. For a
/// constraint such as `v_x = u` it can be negative.
fn lowest_rank(search: &Search, weights: &Weights) -> Rational {
    if search.system.is_evolution() {
        return Rational::ZERO;
    }
    let time = search.system.time;
    let lightest = search.system.given.iter().map(|equation| equation_rank(equation, time, weights)).min();
    lightest.unwrap_or_default() - weights.of(Quantity::Derivative(search.system.time))
}

/// The weights make the solved equations uniform. A given equation that adds up solved ones of unlinked ranks is
/// not, and a law can then need multipliers of several ranks at once.
fn uneven_equation(search: &Search, weights: &Weights) -> Option<usize> {
    let (system, period) = (search.system, weights.period());
    let is_uneven = |equation: &Expr| {
        let monomials = equation.terms().iter().map(|Term { monomial, .. }| monomial);
        let leading = monomials.filter(|monomial| monomial.factors().iter().any(|f| !system.is_free(f.var)));
        let mut gaps = leading.map(|monomial| weights.rank(monomial)).tuple_windows().map(|(a, b)| a - b);
        gaps.any(|gap| gap.gcd(&period) != period)
    };
    system.given.iter().position(is_uneven).filter(|_| !system.is_evolution())
}

/// Weighted parameters let the terms differ in rank. The lightest time derivative gives the lightest density.
fn equation_rank(equation: &Expr, time: Axis, weights: &Weights) -> Rational {
    let timed = equation
        .terms()
        .iter()
        .filter(|term| term.monomial.factors().iter().any(|factor| factor.var.orders.get(time) > 0));
    timed.map(|term| weights.rank(&term.monomial)).min().or_else(|| weights.top_rank(equation)).unwrap_or_default()
}

/// A term's own rank, and its place among the terms of that rank.
type Address = (Rational, usize);

/// A search over several ranks. With weighted parameters their terms overlap, so it remembers what it has found.
struct Series<'a> {
    search: &'a Search<'a>,
    candidates: &'a Candidates<'a>,
    slots: BTreeMap<Rational, Vec<Slot>>,
    found: Vec<(Case, Vec<(Address, Coefficient)>)>,
}

impl Series<'_> {
    /// The terms of densities of this rank, or of the multipliers that give such densities.
    fn slots_of(&self, rank: &Rational) -> Outcome<Vec<Slot>> {
        let Search { system, context, .. } = self.search;
        if system.is_evolution() {
            return Ok(densities::candidate_terms(self.candidates, rank, context)?
                .into_iter()
                .map(|term| Slot { equation: 0, term })
                .collect());
        }
        let (weights, time, mut slots) = (self.candidates.weights, system.time, Vec::new());
        for (i, equation) in system.given.iter().enumerate() {
            let own = rank + &weights.of(Quantity::Derivative(system.time)) - equation_rank(equation, time, weights);
            slots.extend(self.candidates.all_terms(&own, context)?.into_iter().map(|term| Slot { equation: i, term }));
        }
        Ok(slots)
    }

    fn next(&mut self, rank: &Rational) -> Outcome<(Stage, Vec<Attempt>)> {
        let (period, lowest) = (self.candidates.weights.period(), lowest_rank(self.search, self.candidates.weights));
        // Earlier ranks that parameters can link to this one stay in, so that every earlier law is recognised.
        self.slots.retain(|_, _| !period.is_zero());
        let linked = self.slots.keys().filter(|old| ((rank - *old) / &period).is_integer()).cloned();
        let ranks: BTreeSet<Rational> = linked.chain(self.candidates.ranks_within(rank, &lowest)).collect();
        let (mut starts, mut slots) = (BTreeMap::new(), Vec::new());
        for own in ranks {
            let terms = self.slots.remove(&own).map_or_else(|| self.slots_of(&own), Ok)?;
            starts.insert(own.clone(), slots.len());
            slots.extend(terms.iter().cloned());
            self.slots.insert(own, terms);
        }
        self.search.context.report(format!("rank {rank}: {} candidate terms", slots.len()));
        let place =
            |((own, place), value): &(Address, Coefficient)| Some(Entry::new(starts.get(own)? + place, value.clone()));
        let known = self.found.iter().filter_map(|(case, vector)| {
            Some(Solution { case: case.clone(), vector: vector.iter().map(place).collect::<Option<_>>()? })
        });
        let known = known.collect_vec();
        let stage = if self.search.system.is_evolution() {
            densities::coefficients(self.search, slots.into_iter().map(|slot| slot.term).collect(), &known)?
        } else {
            multiplier_stage(self.search, &slots, &known)?
        };
        let mut laws = laws_of(self.search, &stage)?;
        let address = |column: usize| {
            starts.iter().rfind(|start| *start.1 <= column).map(|(own, start)| (own.clone(), column - start))
        };
        for (solution, attempts) in stage.solutions.list.iter().zip(&mut laws) {
            for law in attempts.iter_mut().flatten() {
                law.rank = solution.vector.last().and_then(|entry| address(entry.index)).map(|address| address.0);
            }
            if !period.is_zero() {
                let vector = solution
                    .vector
                    .iter()
                    .filter_map(|Entry { index: column, value }| Some((address(*column)?, value.clone())));
                self.found.push((solution.case.clone(), vector.collect()));
            }
        }
        Ok((Stage { rank: Some(rank.clone()), ..stage }, laws.concat()))
    }
}
