//! The searches for laws: from given terms, and by the order of the multipliers. `by_rank` builds on them.

use std::collections::BTreeMap;

use itertools::Itertools;
use rayon::prelude::*;

use super::law::leading_unit;
use super::linear::{Column, LinearSystem, Solutions, column_of, euler_column};
use super::multipliers::Slot;
use super::reduce::{combine, relations};
use super::{Law, OnSolutions, System, packed};
use crate::algebra::parametric::{Branching, Case, Solution};
use crate::algebra::{Coefficient, Rational, primitive_scale, sparse};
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

#[derive(Clone, Debug, Default)]
pub struct Findings {
    pub stages: Vec<Stage>,
    pub laws: Vec<Law>,
    /// Parameter values that were not finished.
    pub open: Vec<Case>,
    /// Whether special values were passed over on request.
    pub skipped: bool,
    /// Whether laws with these densities might need multipliers beyond those tried.
    pub bounded: bool,
    /// The rank at which the search was stopped, and why.
    pub stopped: Option<(Rational, Failure)>,
}

impl Findings {
    pub fn is_complete(&self) -> bool {
        self.open.is_empty() && !self.skipped && !self.bounded && self.stopped.is_none()
    }

    pub(super) fn add(&mut self, stage: Stage, laws: Vec<Law>) {
        for case in &stage.solutions.open {
            if !self.open.contains(case) {
                self.open.push(case.clone());
            }
        }
        self.skipped |= stage.solutions.skipped;
        self.laws.extend(laws);
        self.stages.push(stage);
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

    fn solve(&self, terms: Vec<Expr>, columns: Vec<Column>, known: &[Solution]) -> Outcome<Stage> {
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

    fn slot_columns(&self, slots: &[Slot], axes: &[Axis]) -> Outcome<Vec<Column>> {
        let column =
            |(i, term): &Slot| euler_column(&term.times(&self.system.given[*i], self.context)?, axes, self.context);
        slots.par_iter().map(column).collect()
    }

    pub(super) fn multiplier_stage(&self, slots: &[Slot], known: &[Solution]) -> Outcome<Stage> {
        let (equations, terms) = slots.iter().cloned().unzip();
        let stage = self.solve(terms, self.slot_columns(slots, &self.system.axes())?, known)?;
        Ok(Stage { equations: Some(equations), ..stage })
    }

    /// The checked law of each solution.
    pub fn laws(&self, stage: &Stage) -> Outcome<Vec<Law>> {
        let slots =
            stage.equations.as_ref().map(|list| list.iter().copied().zip(stage.terms.iter().cloned()).collect_vec());
        let law = |Solution { case, vector }: &Solution| {
            let system = self.system.on_case(case);
            match &slots {
                Some(slots) => Law::from_multipliers(&system, system.assemble(slots, vector), self.context),
                None => Law::from_density(&system, &combine(&stage.terms, vector), self.context),
            }
        };
        stage.solutions.list.par_iter().map(law).collect()
    }

    pub fn by_order(&self, order: u32, degree: u32, explicit: u32) -> Outcome<Findings> {
        let slots = self.system.slots(order, degree, explicit, self.context)?;
        self.context.report(format!("{} candidate multipliers", slots.len()));
        let (stage, mut findings) = (self.multiplier_stage(&slots, &[])?, self.start()?);
        let laws = self.laws(&stage)?;
        findings.add(stage, laws);
        Ok(findings)
    }

    /// The laws among terms of one rank that are already independent modulo divergences.
    pub fn with_densities(&self, terms: Vec<Expr>, rank: &Rational) -> Outcome<Findings> {
        let (stage, mut findings) = (self.density_stage(terms, &[])?, self.start()?);
        let laws = self.laws(&stage)?.into_iter().map(|law| Law { rank: Some(rank.clone()), ..law }).collect();
        findings.add(stage, laws);
        Ok(findings)
    }

    pub fn with_terms(&self, terms: &[Expr]) -> Outcome<Findings> {
        let Search { system, context, .. } = self;
        let mut reducer = system.on_solutions(context);
        let reduce = |term: &Expr| if system.is_solved_in_time() { reducer.reduce(term) } else { Ok(term.clone()) };
        let terms: Vec<Expr> = terms.iter().map(reduce).collect::<Outcome<_>>()?;
        // A term that repeats others only for generic parameters stays, and its relation counts as a known solution.
        let (mut kept, mut places, mut known) = (Vec::new(), BTreeMap::new(), Vec::new());
        for (place, relation) in relations(&terms, &system.space, context)?.into_iter().enumerate() {
            if relation.as_ref().is_some_and(|row| row.iter().all(|entry| system.base.is_sure(&entry.1.denominator())))
            {
                continue;
            }
            if let Some(row) = relation {
                let vector = row
                    .into_iter()
                    .map(|(i, c)| (places[&i], -c))
                    .chain([(kept.len(), Coefficient::ONE)])
                    .collect_vec();
                let scale = primitive_scale(vector.iter().map(|entry| &entry.1));
                known.push(Solution { case: system.base.clone(), vector: sparse::map_values(&vector, |c| c * &scale) });
            }
            places.insert(place, kept.len());
            kept.push(terms[place].clone());
        }
        let mut findings = self.start()?;
        let (stage, laws) = if system.is_solved_in_time() {
            let stage = self.density_stage(kept, &known)?;
            let mut laws = Vec::new();
            for law in self.laws(&stage)? {
                if !crate::jet::euler::is_exact(&law.density, &system.space, context)? {
                    laws.push(law);
                }
            }
            (stage, laws)
        } else {
            findings.bounded = true;
            self.with_unknown_multipliers(kept)?
        };
        findings.add(stage, laws);
        Ok(findings)
    }

    /// Without a solved form in time, a density is conserved if `D_t density - Q . equations` is a divergence in
    /// space. `Q` is sought up to the order and degree of the terms, which may miss a law but never invents one.
    pub(super) fn with_unknown_multipliers(&self, terms: Vec<Expr>) -> Outcome<(Stage, Vec<Law>)> {
        let Search { system, context, .. } = self;
        let monomials = || terms.iter().flat_map(Expr::terms).map(|term| &term.0);
        let most = |values: &mut dyn Iterator<Item = Rational>| {
            values.max().and_then(|n| n.floor().to_integer()).unwrap_or(0).max(0) as u32
        };
        let degree = most(&mut monomials().map(|monomial| monomial.degree().value())).max(2) - 1;
        let explicit = most(
            &mut monomials()
                .map(|m| m.factors().iter().filter(|f| !f.var.is_field()).map(|f| f.exponent.value()).sum()),
        );
        let order = terms.iter().map(Expr::order).max().unwrap_or(0);
        let slots = system.slots((2 * order).max(2), degree, explicit + 1, context)?;
        let mut columns = self.slot_columns(&slots, &system.space)?;
        for term in &terms {
            columns.push(euler_column(&-term.total(Axis::T, context)?, &system.space, context)?);
        }
        let stage = self.solve(slots.iter().map(|slot| slot.1.clone()).chain(terms.clone()).collect(), columns, &[])?;
        let (mut list, mut laws) = (Vec::new(), Vec::new());
        for Solution { case, vector } in &stage.solutions.list {
            let own = vector.iter().filter_map(|(i, c)| Some((i.checked_sub(slots.len())?, c.clone()))).collect_vec();
            let system = system.on_case(case);
            let density = system.simplify(&combine(&terms, &own));
            if density.is_zero() {
                continue;
            }
            let source =
                system.combination(&system.assemble(&slots, vector), context)? - density.total(Axis::T, context)?;
            let scale = leading_unit(&density);
            let flux = crate::jet::divinv(&source.scaled(&scale), &system.space, context)?.flux;
            laws.push(Law::checked(&system, density.scaled(&scale), flux, context)?);
            list.push(Solution { case: case.clone(), vector: own });
        }
        Ok((Stage { terms, linear: None, solutions: Solutions { list, ..stage.solutions }, ..stage }, laws))
    }
}
