//! A search for first integrals under way: what it has found, and the work that each step may take.
//!
//! A step that runs out of work is dropped, and the `Reach` of its method says how far that came.

use itertools::Itertools;

use super::independence::independent;
use super::integral::{Candidate, Integral, Origin};
use super::report::Doubts;
use super::{Flow, Integrals, Method, Reach};
use crate::algebra::parametric::{Branching, Case};
use crate::ansatz::generators::affordable_degree;
use crate::determining::solution_on_case;
use crate::jet::Expr;
use crate::laws::Law;
use crate::runtime::{Context, Failure, Outcome, if_possible};
use crate::search::request::Keep;
use crate::search::{CheckedResult, FunctionNames, Search};

/// The limit `work` is this many times what one step of a method may take.
const STEPS_IN_WORK: u64 = 200;
/// Unless a degree is given, it is this or one more than that of the equations, as far as the terms stay few.
const DEFAULT_DEGREE: u32 = 4;
const DEFAULT_TERMS: usize = 250;
/// The most terms of a Darboux polynomial whose cofactor is no constant.
const DARBOUX_TERMS: usize = 70;

pub struct Progress<'a> {
    pub search: Search<'a>,
    pub flow: &'a Flow,
    /// The variables and the functions of the equations.
    pub generators: &'a [Expr],
    pub names: FunctionNames,
    /// The degree that the user asked for.
    pub degree: Option<u32>,
    pub found: Integrals,
    /// The exponents of the exponential factors so far, each with its case.
    pub exponents: Vec<(Expr, Case)>,
    /// The Jacobi multipliers that no quadrature has used yet, each with its case.
    pub multipliers: Vec<(Expr, Case)>,
    /// The terms that a cofactor can have. There are none if they would be too many.
    pub cofactor_terms: Vec<Expr>,
    pub keep: Keep<'a, Integrals>,
}

impl Progress<'_> {
    pub fn is_full(&self) -> bool {
        self.found.is_full(self.search.system)
    }

    pub fn fixes_orbits(&self) -> bool {
        self.found.fixes_orbits(self.search.system)
    }

    /// The steps that one step of a method may take.
    pub fn share(&self) -> u64 {
        self.search.context.limits.steps() / STEPS_IN_WORK
    }

    /// Does one step, within so many shares. `None` if it does not come to an end.
    pub fn step<T>(&mut self, shares: u64, work: impl FnOnce(&Self, &Search) -> Outcome<T>) -> Outcome<Option<T>> {
        let context = &self.search.context.allowing(self.share() * shares).wary();
        match work(self, &Search { context, ..self.search }) {
            Ok(_) if context.is_spent() => Ok(None),
            Err(failure) if failure.is_dead_end_or_limit() => Ok(None),
            Err(fault @ Failure::Internal(_)) => {
                self.found.faults.push(fault);
                Ok(None)
            }
            other => other.map(Some),
        }
    }

    /// Checks the candidates, and keeps the simplest independent set. Says whether that could be done for all.
    pub fn offer(&mut self, candidates: Vec<Candidate>) -> Outcome<bool> {
        let (mut new, mut is_whole) = (Vec::new(), true);
        for candidate in candidates {
            let checked = self.step(1, |_, search| candidate.checked(search.system, search.context))?;
            is_whole &= checked.is_some();
            new.extend(checked.into_iter().flatten());
        }
        Ok(self.take(new)? && is_whole)
    }

    /// Takes what a search of a special case has found.
    pub fn absorb(&mut self, Integrals { laws, mut origins, darboux, faults, .. }: Integrals) -> Outcome<bool> {
        let start = self.found.darboux.len();
        for origin in &mut origins {
            if let Origin::Cofactors(relation) = origin {
                relation.weights.iter_mut().for_each(|(place, _)| *place += start);
            }
        }
        self.found.darboux.extend(darboux);
        self.found.faults.extend(faults);
        let is_whole =
            self.take(laws.into_iter().zip(origins).map(|(law, origin)| Integral { law, origin }).collect())?;
        // The others are mostly those of a wider case again.
        for place in start..self.found.darboux.len() {
            if !self.found.uses(place) {
                self.found.darboux[place] = None;
            }
        }
        Ok(is_whole)
    }

    /// Keeps the simplest independent set among the old integrals and these. Says whether that could be done.
    fn take(&mut self, new: Vec<Integral>) -> Outcome<bool> {
        if new.is_empty() {
            return Ok(true);
        }
        let old = self.found.laws.iter().zip(&self.found.origins);
        let all = old.map(|(law, origin)| Integral { law: law.clone(), origin: origin.clone() }).chain(new).collect();
        let Some(kept) = self.step(4, |this, search| independent(all, search.system, this.flow, search.context))?
        else {
            return Ok(false);
        };
        (self.found.laws, self.found.origins) = kept.into_iter().map(|kept| (kept.law, kept.origin)).unzip();
        (self.keep)(self.found.clone());
        Ok(true)
    }

    pub fn offer_laws(&mut self, laws: impl IntoIterator<Item = Law>, origin: &Origin) -> Outcome<bool> {
        let (mut reducer, mut candidates) = (self.search.system.on_solutions(self.search.context), Vec::new());
        for law in laws.into_iter().filter(|law| law.constraints.is_empty()) {
            // The arguments of a free function in a first integral are first integrals.
            let functions =
                law.functions.iter().flat_map(Expr::functions).filter(|f| law.functions.contains(&f.clone().into()));
            let values =
                if law.is_family() { functions.flat_map(|f| f.arguments).collect() } else { vec![law.density.clone()] };
            for value in values {
                candidates.push(Candidate {
                    value: reducer.reduce(&value)?,
                    case: law.case.clone(),
                    origin: origin.clone(),
                });
            }
        }
        self.offer(candidates)
    }

    /// Goes through the degrees, with all cases of the parameters as long as that ends and with generic ones after it.
    pub fn by_degrees<T>(
        &mut self,
        (method, generators): (Method, &[Expr]),
        solve: impl Fn(&Search, u32) -> Outcome<(T, Doubts)>,
        take: impl Fn(&mut Self, T) -> Outcome<bool>,
    ) -> Outcome<()> {
        let highest = self.degree.unwrap_or(DEFAULT_DEGREE.max(self.search.system.degree() + 1));
        let (wanted, shares) = match (method, self.degree) {
            (Method::Darboux, _) => (affordable_degree(generators.len(), highest, DARBOUX_TERMS), 1),
            (_, None) => (affordable_degree(generators.len(), highest, DEFAULT_TERMS), 1),
            (_, Some(degree)) => (degree, STEPS_IN_WORK / 10),
        };
        let mut reach =
            Reach { method, generators: generators.to_vec(), wanted, tried: 0, in_generic_case: 0, in_all_cases: 0 };
        let mut branching = self.search.branching;
        for degree in 1..=wanted {
            if self.is_full() || method != Method::Exponentials && self.fixes_orbits() {
                (reach.in_generic_case, reach.in_all_cases) = (wanted, wanted);
                break;
            }
            self.search.context.report(format!("first integrals: polynomials of degree {degree}"));
            // Those who ask for degree 1 want the linear integrals at once, and no long hunt for eigenvalues.
            let shares = if wanted == 1 { 1 } else { shares };
            let attempt = |this: &mut Self, branching| {
                this.step(shares, |_, search| solve(&Search { branching, ..*search }, degree))
            };
            let mut outcome = attempt(self, branching)?;
            if outcome.is_none() && branching == Branching::Complete && !self.search.system.parameters.is_empty() {
                branching = Branching::Generic;
                outcome = attempt(self, branching)?;
            }
            let Some((solutions, Doubts { open, skipped, related })) = outcome else { break };
            let is_whole =
                take(self, solutions)? && !related && !open.iter().any(|case| case.is_same(&self.search.system.base));
            let has_all_cases = open.is_empty() && (!skipped || self.search.system.parameters.is_empty());
            reach.tried = degree;
            reach.in_generic_case += u32::from(is_whole && reach.in_generic_case + 1 == degree);
            reach.in_all_cases += u32::from(is_whole && has_all_cases && reach.in_all_cases + 1 == degree);
        }
        self.found.reaches.push(reach);
        Ok(())
    }

    /// The functions of a list that hold in a case.
    pub fn holding(&self, all: &[(Expr, Case)], case: &Case, context: &Context) -> Outcome<Vec<Expr>> {
        let all = all.iter().filter(|(_, wider)| case.lies_generically_in(wider));
        all.map(|(value, _)| if_possible(solution_on_case(value, case, &self.search.system.given, context)))
            .flatten_ok()
            .collect()
    }
}
