//! The order in which the methods are tried, and the work that each may take.
//!
//! The work is counted on one thread, so the same integrals are found on every machine. A method that runs out of steps
//! is dropped, and its `Reach` says how far it came. The search ends as soon as the set is full.

use itertools::Itertools;

use super::cofactor_terms::cofactor_terms;
use super::cofactors::combined;
use super::generators::{self, affordable_degree};
use super::independence::independent;
use super::integral::{Candidate, Integral, Origin};
use super::report::Doubts;
use super::{DarbouxPolynomial, Flow, Integrals, Method, Reach, darboux, lie, polynomial, quadrature};
use crate::algebra::Arranged;
use crate::algebra::parametric::{Branching, Case};
use crate::determining::solution_on_case;
use crate::jet::{Expr, Var};
use crate::laws::general::Multipliers;
use crate::laws::{Law, by_order};
use crate::runtime::threads::on_one_thread;
use crate::runtime::{Context, Failure, Outcome, if_possible};
use crate::search::request::Request;
use crate::search::{CheckedResult, FunctionNames, Search, solve_by_cases};
use crate::symmetries::noether::correspondence;
use crate::symmetries::point::all_symmetries;

/// The limit `work` is this many times what one step of a method may take.
const STEPS_IN_WORK: u64 = 200;
/// Unless a degree is given, it is this or one more than that of the equations, as far as the terms stay few.
const DEFAULT_DEGREE: u32 = 4;
const DEFAULT_TERMS: usize = 250;
/// The most terms of a Darboux polynomial whose cofactor is no constant.
const DARBOUX_TERMS: usize = 70;
/// The most dimensions in which symmetries and integrating factors are sought, and such Darboux polynomials.
const MOST_DIMENSIONS: usize = 8;
const MULTIPLIER_DEGREE: u32 = 2;

/// A search under way.
struct Progress<'a> {
    search: Search<'a>,
    flow: &'a Flow,
    names: FunctionNames,
    /// The degree that the user asked for.
    degree: Option<u32>,
    found: Integrals,
    /// The exponential factors and the Jacobi multipliers so far, each with its case.
    exponents: Vec<(Expr, Case)>,
    multipliers: Vec<(Expr, Case)>,
    cofactor_terms: Vec<Expr>,
    keep: &'a (dyn Fn(&Integrals) + Sync),
}

impl Progress<'_> {
    fn is_full(&self) -> bool {
        self.found.is_full(self.search.system)
    }

    fn fixes_orbits(&self) -> bool {
        self.found.fixes_orbits(self.search.system)
    }

    /// Does one step, with so many shares of the limit `work`. `None` if it does not come to an end.
    fn step<T>(&mut self, shares: u64, work: impl FnOnce(&Self, &Search) -> Outcome<T>) -> Outcome<Option<T>> {
        let context = &self.search.context.allowing(self.search.context.limits.steps() / STEPS_IN_WORK * shares);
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
    fn offer(&mut self, candidates: Vec<Candidate>) -> Outcome<bool> {
        let (mut new, mut is_whole) = (Vec::new(), true);
        for candidate in candidates {
            let checked = self.step(1, |_, search| candidate.checked(search.system, search.context))?;
            is_whole &= checked.is_some();
            new.extend(checked.into_iter().flatten());
        }
        if new.is_empty() {
            return Ok(is_whole);
        }
        let old = self.found.laws.iter().zip(&self.found.origins);
        let all = old.map(|(law, origin)| Integral { law: law.clone(), origin: origin.clone() }).chain(new).collect();
        let Some(kept) = self.step(4, |this, search| independent(all, search.system, this.flow, search.context))? else {
            return Ok(false);
        };
        (self.found.laws, self.found.origins) = kept.into_iter().map(|kept| (kept.law, kept.origin)).unzip();
        (self.keep)(&self.found);
        Ok(is_whole)
    }

    fn offer_laws(&mut self, laws: impl IntoIterator<Item = Law>, origin: &Origin) -> Outcome<bool> {
        let (mut reducer, mut candidates) = (self.search.system.on_solutions(self.search.context), Vec::new());
        for law in laws.into_iter().filter(|law| law.constraints.is_empty()) {
            // The arguments of a free function in a first integral are first integrals.
            let functions = law.functions.iter().flat_map(Expr::functions).filter(|f| law.functions.contains(&f.clone().into()));
            let values = if law.is_family() { functions.flat_map(|f| f.arguments).collect() } else { vec![law.density.clone()] };
            for value in values {
                candidates.push(Candidate { value: reducer.reduce(&value)?, case: law.case.clone(), origin: origin.clone() });
            }
        }
        self.offer(candidates)
    }

    /// Goes through the degrees, with all cases of the parameters as long as that ends and with generic ones after it.
    fn by_degrees<T>(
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
        let mut reach = Reach { method, generators: generators.to_vec(), wanted, tried: 0, in_generic_case: 0, in_all_cases: 0 };
        let mut branching = self.search.branching;
        for degree in 1..=wanted {
            if self.is_full() || method != Method::Exponentials && self.fixes_orbits() {
                (reach.in_generic_case, reach.in_all_cases) = (wanted, wanted);
                break;
            }
            self.search.context.report(format!("first integrals: polynomials of degree {degree}"));
            let attempt = |this: &mut Self, branching| this.step(shares, |_, search| solve(&Search { branching, ..*search }, degree));
            let mut outcome = attempt(self, branching)?;
            if outcome.is_none() && branching == Branching::Complete && !self.search.system.parameters.is_empty() {
                branching = Branching::Generic;
                outcome = attempt(self, branching)?;
            }
            let Some((solutions, Doubts { open, skipped, related })) = outcome else { break };
            let is_whole = take(self, solutions)? && !related && !open.iter().any(|case| case.is_same(&self.search.system.base));
            let has_all_cases = open.is_empty() && (!skipped || self.search.system.parameters.is_empty());
            reach.tried = degree;
            reach.in_generic_case += u32::from(is_whole && reach.in_generic_case + 1 == degree);
            reach.in_all_cases += u32::from(is_whole && has_all_cases && reach.in_all_cases + 1 == degree);
        }
        self.found.reaches.push(reach);
        Ok(())
    }

    fn polynomials(&mut self) -> Outcome<()> {
        let (flow, mut generators) = (self.flow, generators::of_equations(self.flow));
        let potentials = self.step(1, |_, search| generators::potentials(flow, search.context))?.unwrap_or_default();
        generators.extend(potentials.into_iter().filter(|new| !generators.contains(new)).collect_vec());
        let solve = |search: &Search, degree| polynomial::of_degree(search, flow, &generators, degree);
        self.by_degrees((Method::Polynomials, &generators), solve, Self::offer)
    }

    /// The polynomials of the list that hold in a case, each with its place.
    fn darboux_on(&self, case: &Case, context: &Context) -> Outcome<Vec<(usize, DarbouxPolynomial)>> {
        let listed = self.found.darboux.iter().enumerate().filter_map(|(place, known)| Some((place, known.as_ref()?)));
        let special = listed.map(|(place, known)| Ok(known.on_case(case, self.search.system, context)?.map(|known| (place, known))));
        special.flatten_ok().collect()
    }

    /// The functions of a list that hold in a case.
    fn holding(&self, all: &[(Expr, Case)], case: &Case, context: &Context) -> Outcome<Vec<Expr>> {
        let all = all.iter().filter(|(_, wider)| case.lies_generically_in(wider));
        all.map(|(value, _)| if_possible(solution_on_case(value, case, &self.search.system.given, context))).flatten_ok().collect()
    }

    /// Lists the polynomials that are new, and takes the integrals that they give.
    fn add_darboux(&mut self, polynomials: Vec<DarbouxPolynomial>) -> Outcome<bool> {
        let (start, flow, generators) = (self.found.darboux.len(), self.flow, generators::of_equations(self.flow));
        let (mut cases, mut candidates) = (Vec::<Case>::new(), Vec::new());
        for new in polynomials.into_iter().arranged_by_key(|new| new.case.codimension()) {
            let known = self.darboux_on(&new.case, self.search.context)?;
            if known.iter().any(|(_, old)| old.value.ratio_to(&new.value).is_some()) {
                continue;
            }
            candidates.extend(if_possible(new.with_exponential(self.found.darboux.len(), flow, self.search.context))?.into_iter().flatten());
            if new.value.is_real() && flow.dimension() <= MOST_DIMENSIONS {
                let exponents = self.step(1, |this, search| new.exponents(search, flow, &generators, &this.cofactor_terms))?;
                self.exponents.extend(exponents.into_iter().flatten().map(|exponent| (exponent, new.case.clone())));
            }
            cases.extend(cases.iter().all(|case| !case.is_same(&new.case)).then(|| new.case.clone()));
            self.found.darboux.push(Some(new));
        }
        let is_whole = self.offer(candidates)?;
        let mut dependent = Vec::new();
        for case in cases {
            dependent.extend(self.combine(&case)?);
        }
        // With rational integrals there are whole pencils of polynomials, whose members give nothing new.
        let relations = self.found.origins.iter().filter_map(|origin| if let Origin::Cofactors(relation) = origin { Some(relation) } else { None });
        let used = relations.flat_map(|relation| &relation.weights).map(|(place, _)| *place).collect_vec();
        for place in dependent.into_iter().filter(|place| *place >= start && !used.contains(place)) {
            self.found.darboux[place].take_if(|polynomial| polynomial.value.len() > 1);
        }
        Ok(is_whole)
    }

    /// Takes what the relations among the cofactors give in a case. Returns the polynomials with dependent cofactors.
    fn combine(&mut self, case: &Case) -> Outcome<Vec<usize>> {
        let solve = |this: &Self, search: &Search| {
            let context = search.context;
            let (system, flow) = (&search.system.on_case(case, context)?, &this.flow.on_case(case, context)?);
            let (polynomials, exponents) = (this.darboux_on(case, context)?, this.holding(&this.exponents, case, context)?);
            combined(&Search { system, ..*search }, flow, &generators::of_equations(flow), polynomials, exponents)
        };
        let mut outcome = self.step(1, solve)?;
        if outcome.is_none() {
            outcome = self.step(1, |this, search| solve(this, &Search { branching: Branching::Generic, ..*search }))?;
        }
        let Some((combined, _)) = outcome else { return Ok(Vec::new()) };
        self.multipliers.extend(combined.multipliers.into_iter().filter(|new| !self.multipliers.contains(new)).collect_vec());
        self.offer(combined.candidates)?;
        Ok(combined.dependent)
    }

    fn darboux_in_sight(&mut self) -> Outcome<()> {
        let flow = self.flow;
        if flow.dimension() <= MOST_DIMENSIONS {
            let terms = self.step(1, |_, search| cofactor_terms(flow, &generators::of_equations(flow), search.context))?;
            self.cofactor_terms = terms.unwrap_or_default();
        }
        match self.step(1, |_, search| darboux::in_sight(search.system, flow, search.context))?.unwrap_or_default() {
            none if none.is_empty() => self.combine(&self.search.system.base).map(drop),
            polynomials => self.add_darboux(polynomials).map(drop),
        }
    }

    fn darboux_with(&mut self, method: Method, cofactor_terms: &[Expr]) -> Outcome<()> {
        let (flow, generators) = (self.flow, generators::of_equations(self.flow));
        let solve = |search: &Search, degree| darboux::up_to_degree(search, flow, &generators, cofactor_terms, degree);
        self.by_degrees((method, &generators), solve, Self::add_darboux)
    }

    fn exponentials(&mut self) -> Outcome<()> {
        self.darboux_with(Method::Exponentials, &[Expr::one()])
    }

    fn darboux(&mut self) -> Outcome<()> {
        match self.cofactor_terms.clone() {
            terms if terms.iter().all(|term| term.vars().is_empty()) || self.fixes_orbits() => Ok(()),
            terms => self.darboux_with(Method::Darboux, &terms),
        }
    }

    /// Multipliers of the equations as they were typed need no guess at the potential, however that looks.
    fn polynomial_multipliers(&mut self) -> Outcome<()> {
        let order = self.flow.variables().map(|var| var.orders.total()).max().unwrap_or(0);
        if order == 0 || self.flow.rates.values().all(Expr::is_polynomial) {
            return Ok(());
        }
        let degree = self.degree.map_or(MULTIPLIER_DEGREE, |degree| MULTIPLIER_DEGREE.min(degree - 1));
        let findings = self.step(1, |_, search| by_order(search, order, degree, 0))?;
        self.offer_laws(findings.into_iter().flat_map(|findings| findings.found), &Origin::IntegratingFactors).map(drop)
    }

    /// Multipliers of any form in the time and in all variables but the highest, or for one variable in that too.
    fn general_multipliers(&mut self) -> Outcome<()> {
        let (flow, time) = (self.flow, self.search.system.time);
        let is_argument = |var: &Var| flow.dimension() == 1 || flow.rates.contains_key(&var.raised(time));
        let arguments = [flow.time].into_iter().chain(flow.variables().filter(is_argument)).collect_vec();
        let findings = self.step(1, |this, search| solve_by_cases(search, &Multipliers::as_they_stand(&arguments), this.names, &|_| {}))?.map(|found| found.findings);
        self.offer_laws(findings.into_iter().flat_map(|findings| findings.found), &Origin::IntegratingFactors).map(drop)
    }

    fn symmetries(&mut self) -> Outcome<()> {
        let findings = self.step(1, |this, search| all_symmetries(search, this.names, &|_| {}))?;
        let singles = findings.into_iter().flat_map(|findings| findings.found).filter(|one| !one.is_family()).collect_vec();
        if singles.is_empty() {
            return Ok(());
        }
        let steps = self.search.context.limits.steps() / STEPS_IN_WORK;
        let noether = self.step(1, |_, search| correspondence(search.system, &singles, steps, search.context))?.flatten();
        self.offer_laws(noether.into_iter().flat_map(|noether| noether.pairs).filter_map(|pair| pair.law), &Origin::Noether)?;
        for case in singles.iter().map(CheckedResult::case).dedup_by(|a, b| a.is_same(b)) {
            let holding = singles.iter().filter(|one| one.holds_generically(case)).collect_vec();
            let solve = |this: &Self, Search { system, context, .. }: &Search| {
                lie::from_symmetries(&holding, &system.on_case(case, context)?, &this.flow.on_case(case, context)?, context)
            };
            if !self.is_full() && let Some((candidates, multiplier)) = self.step(1, solve)? {
                self.multipliers.extend(multiplier.map(|multiplier| (multiplier, case.clone())));
                self.offer(candidates)?;
            }
        }
        Ok(())
    }

    fn quadratures(&mut self) -> Outcome<()> {
        let base = self.search.system.base.clone();
        let multipliers = std::mem::take(&mut self.multipliers).into_iter().map(|(value, case)| (Some(value), case));
        for (multiplier, case) in multipliers.chain([(None, base)]) {
            let solve = |this: &Self, Search { system, context, .. }: &Search| {
                let all = this.found.laws.iter().map(|law| (law.density.clone(), law.case.clone())).collect_vec();
                let (mut known, flow) = (this.holding(&all, &case, context)?, this.flow.on_case(&case, context)?);
                let timeless = known.iter().filter(|value| flow.is_timeless(value)).cloned().collect_vec();
                let holds_time = !flow.is_autonomous() || timeless.len() + 2 != flow.dimension() || multiplier.iter().any(|value| !flow.is_timeless(value));
                if !holds_time {
                    known = timeless;
                }
                if known.len() + 2 != flow.dimension() + usize::from(holds_time) {
                    return Ok(None);
                }
                quadrature::last_integral(&system.on_case(&case, context)?, &flow, known, multiplier.as_ref(), holds_time, context)
            };
            if !self.is_full() && let Some(value) = self.step(1, solve)?.flatten() {
                let origin = multiplier.map_or(Origin::Quadrature, Origin::LastMultiplier);
                self.offer(vec![Candidate { value, case, origin }])?;
            }
        }
        Ok(())
    }
}

/// The first integrals of a system of ODEs. `keep` is given those so far whenever there are more.
pub fn find_integrals(request: &Request, keep: &(dyn Fn(&Integrals) + Sync)) -> Outcome<Integrals> {
    let Search { system, context, .. } = request.search;
    let flow = &Flow::of(system, context)?;
    let (laws, origins, darboux, reaches, faults) = Default::default();
    let found = Integrals { flow: flow.clone(), divergence: flow.divergence(context)?, laws, origins, darboux, reaches, stopped: None, faults };
    let (exponents, multipliers, cofactor_terms) = Default::default();
    let (search, names, degree) = (Search { classifies: false, ..request.search }, request.function_names, request.options.degree);
    let mut progress = Progress { search, flow, names, degree, found, exponents, multipliers, cofactor_terms, keep };
    let is_small = flow.dimension() <= MOST_DIMENSIONS;
    let methods: [(fn(&mut Progress) -> Outcome<()>, bool); 9] = [
        (|p| p.polynomial_multipliers(), is_small),
        (|p| p.polynomials(), true),
        (|p| p.darboux_in_sight(), true),
        (|p| p.exponentials(), true),
        (|p| p.darboux(), is_small),
        (|p| p.quadratures(), is_small),
        (|p| p.general_multipliers(), is_small),
        (|p| p.symmetries(), is_small),
        (|p| p.quadratures(), is_small),
    ];
    on_one_thread(|| {
        for (place, (method, applies)) in methods.into_iter().enumerate() {
            let start = std::time::Instant::now();
            if applies && !progress.is_full() {
                method(&mut progress)?;
            }
            if std::env::var_os("TRACE").is_some() { eprintln!("method {place}: {:?}, {} laws", start.elapsed(), progress.found.laws.len()); }
        }
        Ok(progress.found)
    })
}
