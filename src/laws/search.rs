//! The searches for laws: from given terms, and by the order of the multipliers. `by_rank` builds on them.

use std::sync::Arc;

use itertools::Itertools;
use rayon::prelude::*;

use super::linear::{Column, LinearSystem, Solutions, column_of, euler_column};
use super::multipliers::{Bounds, Slot};
use super::reduce::{combine, relations};
use super::{Law, OnSolutions, System, Weights, packed};
use crate::algebra::parametric::{Branching, Case, Solution};
use crate::algebra::{Coefficient, Rational, Row, Symbol};
use crate::context::{Context, Failure, Outcome};
use crate::jet::{Axis, Expr, Var, by_parts};

/// Up to this many candidate terms the search follows the paper, so that its linear system can be shown.
const FEW_CANDIDATES: usize = 40;

/// How the coefficients are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    /// By size.
    Best,
    /// The Euler operator on every candidate.
    Paper,
    /// Modulo divergences in packed arithmetic, wherever that applies, so that tests can compare it.
    #[cfg(test)]
    Fast,
}

/// One linear problem of a search.
#[derive(Clone, Debug)]
pub struct Stage {
    pub rank: Option<Rational>,
    /// The candidate terms, each with its equation if it is part of a multiplier.
    pub terms: Vec<Expr>,
    pub equations: Option<Vec<usize>>,
    /// Kept only if it is small.
    pub linear: Option<LinearSystem>,
    pub solutions: Solutions,
}

pub type Attempt = Result<Law, String>;

#[derive(Clone, Debug, Default)]
pub struct Findings {
    pub stages: Vec<Arc<Stage>>,
    pub laws: Vec<Law>,
    /// For each law that exists but could not be written down, the reason.
    pub unwritten: Vec<String>,
    /// Parameter values that were not finished.
    pub open: Vec<Case>,
    /// Whether special values were passed over on request.
    pub skipped: bool,
    /// Whether laws with these densities might need multipliers beyond those tried.
    pub bounded: bool,
    /// The place of an equation that mixes ranks, so that a search by rank can miss laws.
    pub uneven: Option<usize>,
    /// The rank at which the search was stopped, and why.
    pub stopped: Option<(Rational, Failure)>,
}

impl Findings {
    pub fn is_complete(&self) -> bool {
        let is_covered = !self.skipped && !self.bounded && self.uneven.is_none() && self.stopped.is_none();
        is_covered && self.open.is_empty() && self.unwritten.is_empty()
    }

    pub(super) fn add(&mut self, stage: Stage, laws: Vec<Attempt>) {
        for case in &stage.solutions.open {
            if !self.open.contains(case) {
                self.open.push(case.clone());
            }
        }
        self.skipped |= stage.solutions.skipped;
        let (laws, reasons): (Vec<_>, Vec<_>) = laws.into_iter().partition_result();
        self.laws.extend(laws);
        self.unwritten.extend(reasons);
        self.stages.push(stage.into());
    }
}

pub struct Search<'a> {
    pub system: &'a System,
    pub branching: Branching,
    pub route: Route,
    pub context: &'a Context,
}

impl Search<'_> {
    pub(super) fn start(&self) -> Outcome<Findings> {
        let degenerate = self
            .system
            .degenerate
            .iter()
            .map(|poly| Case::default().with_relations(std::slice::from_ref(poly), self.context));
        Ok(Findings { open: degenerate.flatten_ok().collect::<Outcome<_>>()?, ..Findings::default() })
    }

    pub(super) fn solve(&self, terms: Vec<Expr>, columns: Vec<Column>, known: &[Solution]) -> Outcome<Stage> {
        let linear = LinearSystem::new(columns, self.system.is_real() && terms.iter().all(Expr::is_real));
        let solutions = linear.solve(known, &self.system.base, self.branching, self.context)?;
        let linear = (terms.len() <= FEW_CANDIDATES || self.route == Route::Paper).then_some(linear);
        Ok(Stage { rank: None, terms, equations: None, linear, solutions })
    }

    /// The combinations of the terms that are conserved densities.
    pub fn density_stage(&self, terms: Vec<Expr>, known: &[Solution]) -> Outcome<Stage> {
        let Search { system, context, .. } = self;
        let paper = self.route == Route::Paper || self.route == Route::Best && terms.len() <= FEW_CANDIDATES;
        if !paper && let Some(basis) = packed::conserved(system, &terms, context)? {
            let solutions = Solutions::beyond(basis, known, &system.base, context)?;
            return Ok(Stage { rank: None, terms, equations: None, linear: None, solutions });
        }
        // In one dimension the remainder by parts vanishes with the Euler images, and has far fewer terms.
        let mut sides = terms.iter().chain(system.equations.iter().map(|equation| &equation.solved));
        let use_remainder = !paper && system.space.len() == 1 && sides.all(Expr::is_polynomial);
        let column = |reducer: &mut OnSolutions, term: &Expr| {
            let source = -reducer.rate(term)?;
            if !use_remainder {
                return euler_column(&source, &system.space, context);
            }
            Ok(column_of([(Var::independent(Axis::T), by_parts(&source, &system.space, context)?.remainder)]))
        };
        let columns = terms.par_iter().map_init(|| system.on_solutions(context), column).collect::<Outcome<_>>()?;
        self.solve(terms, columns, known)
    }

    pub(super) fn slot_columns(&self, slots: &[Slot], axes: &[Axis]) -> Outcome<Vec<Column>> {
        let column = |Slot { equation: i, term }: &Slot| {
            euler_column(&term.times(&self.system.given[*i], self.context)?, axes, self.context)
        };
        slots.par_iter().map(column).collect()
    }

    /// The solutions that vanish on solutions of the system. There are none among the free derivatives.
    fn trivial_multipliers(&self, slots: &[Slot], columns: &[Column]) -> Outcome<Vec<Solution>> {
        if slots.iter().flat_map(|slot| slot.term.factors()).all(|factor| self.system.is_free(factor.var)) {
            return Ok(Vec::new());
        }
        let mut reducer = self.system.on_solutions(self.context);
        let label = |equation: usize| Var::field(Symbol::new(&format!("#{equation}")));
        let extend = |(Slot { equation: i, term }, column): (&Slot, &Column)| {
            Ok([column.clone(), column_of([(label(*i), reducer.reduce(term)?)])].concat())
        };
        let columns = slots.iter().zip(columns).map(extend).collect::<Outcome<_>>()?;
        let solutions = self.solve(slots.iter().map(|slot| slot.term.clone()).collect(), columns, &[])?.solutions;
        if !solutions.open.is_empty() {
            return Err(Failure::Limit(
                "the trivial laws cannot be told apart within the limit `cases`; `set cases N` raises it".into(),
            ));
        }
        Ok(solutions.list)
    }

    pub(super) fn multiplier_stage(&self, slots: &[Slot], known: &[Solution]) -> Outcome<Stage> {
        let (equations, terms) = slots.iter().map(|slot| (slot.equation, slot.term.clone())).unzip();
        let columns = self.slot_columns(slots, &self.system.axes())?;
        let known = [known, &self.trivial_multipliers(slots, &columns)?].concat();
        let stage = self.solve(terms, columns, &known)?;
        Ok(Stage { equations: Some(equations), ..stage })
    }

    /// The checked law of each solution, or else the reason why its flux has no formula.
    pub fn laws(&self, stage: &Stage) -> Outcome<Vec<Attempt>> {
        let slots = stage.equations.as_ref().map(|list| {
            list.iter()
                .zip(&stage.terms)
                .map(|(equation, term)| Slot { equation: *equation, term: term.clone() })
                .collect_vec()
        });
        let law = |Solution { case, vector }: &Solution| {
            let system = self.system.on_case(case);
            match &slots {
                Some(slots) => Law::from_multipliers(&system, system.assemble(slots, vector), self.context),
                None => Law::from_density(&system, &combine(&stage.terms, vector), self.context),
            }
        };
        let attempt = |solution| match law(solution) {
            Err(Failure::Refused(reason)) => Ok(Err(reason)),
            other => other.map(Ok),
        };
        stage.solutions.list.par_iter().map(attempt).collect()
    }

    pub fn by_order(&self, order: u32, degree: u32, explicit: u32) -> Outcome<Findings> {
        let free_only = self.system.searches_free_derivatives();
        let mut slots = self.system.slots(Bounds { order, degree, explicit, free_only }, self.context)?;
        // A law is written in the earliest terms that will do.
        slots.sort_by_key(|Slot { term, .. }| term.factors().any(|factor| !self.system.is_free(factor.var)));
        self.context.report(format!("{} candidate multipliers", slots.len()));
        let (stage, mut findings) = (self.multiplier_stage(&slots, &[])?, self.start()?);
        let laws = self.laws(&stage)?;
        findings.add(stage, laws);
        Ok(findings)
    }

    /// The laws among terms of one rank that are already independent modulo divergences.
    pub fn with_densities(&self, terms: Vec<Expr>, weights: &Weights) -> Outcome<Findings> {
        let (stage, mut findings) = (self.density_stage(terms, &[])?, self.start()?);
        let laws =
            self.laws(&stage)?.into_iter().map_ok(|law| Law { rank: weights.own_rank(&law.density), ..law }).collect();
        findings.add(stage, laws);
        Ok(findings)
    }

    pub fn with_terms(&self, terms: &[Expr]) -> Outcome<Findings> {
        let Search { system, context, .. } = self;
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
        let mut findings = self.start()?;
        if !system.is_solved_in_time() {
            let (stage, laws) = self.with_any_multipliers(kept)?;
            findings.add(stage, laws.into_iter().map(Ok).collect());
            return Ok(Findings { bounded: true, ..findings });
        }
        let images = kept.iter().map(|term| euler_column(term, &system.space, context)).try_collect()?;
        let known = self.solve(kept.clone(), images, &[])?.solutions.list;
        let stage = self.density_stage(kept, &known)?;
        let laws = self.laws(&stage)?;
        findings.add(stage, laws);
        // Where a density loses a common factor, it can stand for the solutions of a special case too.
        for law in std::mem::take(&mut findings.laws) {
            let special = system.on_case(&law.case);
            let repeats = |old: &Law| {
                law.case.lies_in(&old.case, &system.base)
                    && Law::normalised(&special, &old.density) == Law::normalised(&special, &law.density)
            };
            if !special.is_divergence(&law.density, context)? && !findings.laws.iter().any(repeats) {
                findings.laws.push(law);
            }
        }
        Ok(findings)
    }
}
