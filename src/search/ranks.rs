//! A search through a series of ranks.
//!
//! If a system has a scaling symmetry, its laws and symmetries split into parts of one rank each, and each rank is a
//! linear problem (Göktaş and Hereman, J. Symb. Comput., 1997).

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{Findings, FromSolution, Search, Stage};
use crate::algebra::parametric::{Case, Solution};
use crate::algebra::{Arrange, Coefficient, Entry, Rational};
use crate::ansatz::Candidates;
use crate::ansatz::slots::Slot;
use crate::runtime::{Context, Failure, Outcome};

/// Candidate terms that have ranks, with a linear condition on their combinations.
pub trait GradedAnsatz {
    /// The lowest rank of a term that holds no independent variable.
    fn lowest_rank(&self) -> Rational;
    /// The candidate terms of a rank.
    fn slots_of(&self, rank: &Rational) -> Outcome<Vec<Slot>>;
    /// The solutions that `known` does not span.
    fn solve(&self, slots: Vec<Slot>, known: &[Solution]) -> Outcome<Stage>;

    /// The terms that are left of each of these ranks, and how many are not, if the ranks are sifted together.
    fn sifted(&self, _: &[Rational]) -> Outcome<Option<(Vec<Vec<Slot>>, usize)>> {
        Ok(None)
    }

    /// The place of an equation that mixes ranks, so that a search by rank can miss results.
    fn uneven_equation(&self) -> Option<usize> {
        None
    }
}

/// The linear problems of an ansatz, rank after rank. With weighted parameters the terms of different ranks overlap, so
/// it remembers what it has found.
pub struct RankSeries<'a, G> {
    ansatz: G,
    context: &'a Context,
    candidates: &'a Candidates<'a>,
    slots: BTreeMap<Rational, Vec<Slot>>,
    found: Vec<(Case, Vec<(Slot, Coefficient)>)>,
}

impl<'a, G: GradedAnsatz> RankSeries<'a, G> {
    pub fn new(ansatz: G, search: &'a Search, candidates: &'a Candidates<'a>) -> Self {
        RankSeries { ansatz, context: search.context, candidates, slots: BTreeMap::new(), found: Vec::new() }
    }

    /// The terms of each of these ranks, and how many more were sifted out.
    fn slots_within(&mut self, ranks: &[Rational]) -> Outcome<(Vec<Vec<Slot>>, usize)> {
        if let Some(sifted) = self.ansatz.sifted(ranks)? {
            // Which terms are left depends on all the ranks together, so none are remembered.
            self.slots.extend(ranks.iter().map(|rank| (rank.clone(), Vec::new())));
            return Ok(sifted);
        }
        for rank in ranks {
            if !self.slots.contains_key(rank) {
                self.slots.insert(rank.clone(), self.ansatz.slots_of(rank)?);
            }
        }
        Ok((ranks.iter().map(|rank| self.slots[rank].clone()).collect(), 0))
    }

    /// The earlier solutions that lie among these terms.
    fn known(&self, slots: &[Slot]) -> Vec<Solution> {
        if self.found.is_empty() {
            return Vec::new();
        }
        let places: BTreeMap<&Slot, usize> = slots.iter().zip(0..).collect();
        let entry = |(slot, value): &(Slot, Coefficient)| Some(Entry::new(*places.get(slot)?, value.clone()));
        let solution = |(case, vector): &(Case, Vec<_>)| {
            Some(Solution { case: case.clone(), vector: vector.iter().map(entry).collect::<Option<_>>()? })
        };
        self.found.iter().filter_map(solution).collect()
    }

    /// The new solutions of a rank, and for each the highest rank of its terms.
    pub fn next(&mut self, rank: &Rational) -> Outcome<(Stage, Vec<Option<Rational>>)> {
        let (period, lowest) = (self.candidates.weights.period(), self.ansatz.lowest_rank());
        // Earlier ranks that parameters can link to this one stay in, so that every earlier solution is recognised.
        self.slots.retain(|_, _| !period.is_zero());
        let linked = self.slots.keys().filter(|old| ((rank - *old) / &period).is_integer()).cloned();
        let ranks = linked.chain(self.candidates.ranks_within(rank, &lowest)).sorted().dedup().collect_vec();
        let (by_rank, sifted) = self.slots_within(&ranks)?;
        let slot_ranks =
            by_rank.iter().zip(&ranks).flat_map(|(slots, rank)| std::iter::repeat_n(rank, slots.len())).collect_vec();
        let slots = by_rank.into_iter().flatten().collect_vec();
        self.context.report(format!("rank {rank}: {} candidate terms", slots.len()));
        let known = self.known(&slots);
        let stage = self.ansatz.solve(slots, &known)?;
        for solution in stage.solutions.list.iter().filter(|_| !period.is_zero()) {
            let vector = solution.vector.iter().map(|entry| (stage.slot(entry.index), entry.value.clone()));
            self.found.push((solution.case.clone(), vector.collect()));
        }
        let top_rank = |solution: &Solution| solution.vector.last().map(|entry| slot_ranks[entry.index].clone());
        let top_ranks = stage.solutions.list.iter().map(top_rank).collect();
        Ok((Stage { rank: Some(rank.clone()), sifted, ..stage }, top_ranks))
    }
}

/// Searches each rank in turn. If it meets a limit after the first, the finished ranks are still returned.
/// Before each later rank, `keep` is given those so far.
pub fn through_ranks<T: FromSolution>(
    search: &Search,
    ansatz: impl GradedAnsatz,
    candidates: &Candidates,
    ranks: &[Rational],
    keep: &dyn Fn(&Findings<T>, &Rational),
) -> Outcome<Findings<T>> {
    let mut findings = Findings { uneven: ansatz.uneven_equation(), shifts: candidates.shifts(), ..search.start()? };
    let mut series = RankSeries::new(ansatz, search, candidates);
    let mut at_rank = |rank: &Rational| {
        let (stage, top_ranks) = series.next(rank)?;
        // An allowance that ran out may have left even the generic case open.
        search.context.check()?;
        let results = search.results::<T>(&stage)?.into_iter().zip(top_ranks);
        let ranked = results
            .flat_map(|(attempts, top)| attempts.into_iter().map_ok(move |result| result.with_rank(top.clone())));
        Ok((stage, ranked))
    };
    for rank in ranks {
        search.context.report(format!("rank {rank}"));
        if !findings.stages.is_empty() {
            keep(&findings, rank);
        }
        match at_rank(rank) {
            Ok((stage, attempts)) => findings.add(stage, attempts),
            Err(failure @ Failure::Limit(_)) if !findings.stages.is_empty() => {
                findings.stopped = Some((rank.clone(), failure));
                break;
            }
            Err(failure) => return Err(failure),
        }
        findings.found.arrange_by(|a, b| a.rank().cmp(&b.rank()));
    }
    search.finish(findings)
}
