//! The method of Prelle and Singer (Trans. Amer. Math. Soc., 1983): collect Darboux polynomials of rising degree, and
//! after each degree combine their cofactors, in each case of the parameters that has new ones.

use itertools::Itertools;

use super::cofactor_terms::cofactor_terms;
use super::cofactors::combined;
use super::progress::Progress;
use super::{DarbouxPolynomial, Method, darboux, generators};
use crate::algebra::Arranged;
use crate::algebra::parametric::{Branching, Case};
use crate::jet::Expr;
use crate::runtime::{Context, Outcome, if_possible};
use crate::search::Search;

impl Progress<'_> {
    /// The polynomials of the list that hold in a case, each with its place.
    fn darboux_on(&self, case: &Case, context: &Context) -> Outcome<Vec<(usize, DarbouxPolynomial)>> {
        let listed = self.found.darboux.iter().enumerate().filter_map(|(place, known)| Some((place, known.as_ref()?)));
        let special = listed
            .map(|(place, known)| Ok(known.on_case(case, self.search.system, context)?.map(|known| (place, known))));
        special.flatten_ok().collect()
    }

    /// Lists the polynomials that are new, and takes the integrals that they give.
    fn add_darboux(&mut self, polynomials: Vec<DarbouxPolynomial>) -> Outcome<bool> {
        let (start, flow, generators) = (self.found.darboux.len(), self.flow, self.generators);
        let (mut cases, mut candidates) = (Vec::<Case>::new(), Vec::new());
        for new in polynomials.into_iter().arranged_by_key(|new| new.case.codimension()) {
            let known = self.darboux_on(&new.case, self.search.context)?;
            if known.iter().any(|(_, old)| old.value.ratio_to(&new.value).is_some()) {
                continue;
            }
            candidates.extend(
                if_possible(new.with_exponential(self.found.darboux.len(), flow, self.search.context))?
                    .into_iter()
                    .flatten(),
            );
            if new.value.is_real() && flow.is_small() {
                let exponents =
                    self.step(1, |this, search| new.exponents(search, flow, generators, &this.cofactor_terms))?;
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
        dependent.retain(|place| *place >= start && !self.found.uses(*place));
        for place in dependent {
            self.found.darboux[place].take_if(|polynomial| polynomial.value.len() > 1);
        }
        Ok(is_whole)
    }

    /// Takes what the relations among the cofactors give in a case. Returns the polynomials with dependent cofactors.
    fn combine(&mut self, case: &Case) -> Outcome<Vec<usize>> {
        let solve = |this: &Self, search: &Search| {
            let context = search.context;
            let (system, flow) = (&search.system.on_case(case, context)?, &this.flow.on_case(case, context)?);
            let (polynomials, exponents) =
                (this.darboux_on(case, context)?, this.holding(&this.exponents, case, context)?);
            combined(&Search { system, ..*search }, flow, &generators::of_equations(flow), polynomials, exponents)
        };
        let mut outcome = self.step(1, solve)?;
        if outcome.is_none() {
            outcome = self.step(1, |this, search| solve(this, &Search { branching: Branching::Generic, ..*search }))?;
        }
        let Some((combined, _)) = outcome else { return Ok(Vec::new()) };
        self.multipliers
            .extend(combined.multipliers.into_iter().filter(|new| !self.multipliers.contains(new)).collect_vec());
        self.offer(combined.candidates)?;
        Ok(combined.dependent)
    }

    /// Takes the factors of the equations that are Darboux polynomials.
    pub fn darboux_in_sight(&mut self) -> Outcome<()> {
        let (flow, generators) = (self.flow, self.generators);
        if flow.is_small() {
            let terms = self.step(1, |_, search| cofactor_terms(flow, generators, search.context))?;
            self.cofactor_terms = terms.unwrap_or_default();
        }
        match self.step(1, |_, search| darboux::in_sight(search.system, flow, search.context))?.unwrap_or_default() {
            none if none.is_empty() => self.combine(&self.search.system.base).map(drop),
            polynomials => self.add_darboux(polynomials).map(drop),
        }
    }

    fn darboux_with(&mut self, method: Method, cofactor_terms: &[Expr]) -> Outcome<()> {
        let (flow, generators) = (self.flow, self.generators);
        let solve = |search: &Search, degree| darboux::up_to_degree(search, flow, generators, cofactor_terms, degree);
        self.by_degrees((method, generators), solve, Self::add_darboux)
    }

    /// Takes the Darboux polynomials with constant cofactors.
    pub fn exponentials(&mut self) -> Outcome<()> {
        self.darboux_with(Method::Exponentials, &[Expr::one()])
    }

    /// Takes those with any cofactors.
    pub fn darboux(&mut self) -> Outcome<()> {
        match self.cofactor_terms.clone() {
            terms if terms.iter().all(|term| term.vars().is_empty()) || self.fixes_orbits() => Ok(()),
            terms => self.darboux_with(Method::Darboux, &terms),
        }
    }
}
