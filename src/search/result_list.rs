//! The results that a search through cases has so far.

use itertools::Itertools;

use super::CheckedResult;
use crate::algebra::{Poly, Symbol, factor};
use crate::determining::{Domain, Family, is_new, solution_on_case};
use crate::jet::constant::{Constant, with_inner};
use crate::jet::{Expr, poles};
use crate::runtime::{Outcome, if_possible};
use crate::system::System;

/// The results of a general search, each with the solutions of the determining equations that it stands for.
pub struct ResultList<'a, T> {
    pub found: Vec<T>,
    /// The solutions that each result stands for.
    pub families: Vec<Family>,
    /// Why some results that exist are not listed.
    pub unwritten: Vec<String>,
    system: &'a System,
    /// What the names of the free functions begin with.
    stem: &'static str,
    /// The families that hold in the case at hand, and the place of the first result that it added.
    known: Vec<Family>,
    case_start: usize,
}

/// What stands under the roots that the solution brought in. Results that differ in the sign of one meet where it is 0.
pub fn new_radicands(system: &System, parts: &[Expr]) -> Vec<Poly> {
    let old = with_inner(system.given.iter().flat_map(Expr::symbols));
    let new = with_inner(parts.iter().flat_map(Expr::symbols)).into_iter().filter(|symbol| !old.contains(symbol));
    let radicands = new.filter_map(|symbol| match Constant::of(symbol)? {
        Constant::Root { radicand, .. } => Some(factor(radicand)),
        _ => None,
    });
    radicands.flatten().collect()
}

impl<'a, T: CheckedResult> ResultList<'a, T> {
    /// A list that starts with these results. Its free functions will have names that begin with `stem`.
    pub fn new(system: &'a System, found: Vec<T>, families: Vec<Family>, stem: &'static str) -> Self {
        let (unwritten, known) = Default::default();
        ResultList { found, families, unwritten, system, stem, known, case_start: 0 }
    }

    /// The families that hold in the case of the domain. Where one stops holding is a proviso.
    pub(super) fn holding_in(&self, domain: &Domain) -> Outcome<Vec<Family>> {
        let mut known = Vec::new();
        for (result, family) in
            self.found.iter().zip(&self.families).filter(|(result, _)| result.holds_generically(&domain.case))
        {
            let (case, given, context) = (&domain.case, &self.system.given, domain.context);
            let on_case = |poly: &Poly| solution_on_case(&poly.clone().into(), case, given, context);
            let both = || {
                Ok((family.on_case(case, given, context)?, result.case().nonzero().iter().map(on_case).try_collect()?))
            };
            let Some((special, nonzero)): Option<(Family, Vec<Expr>)> = if_possible(both())? else { continue };
            if !nonzero.iter().any(Expr::is_zero) {
                known.push(special);
                nonzero.iter().flat_map(Expr::coefficients).try_for_each(|value| domain.avoid(&value.numerator()))?;
            }
        }
        Ok(known)
    }

    /// The family with the next unused names for its functions.
    pub fn named(&self, family: &Family, domain: &Domain) -> Outcome<Family> {
        let used: usize = self.found.iter().map(|result| result.functions().len()).sum();
        let names = (1..=family.functions.len()).map(|n| Symbol::new(&format!("{}{}", self.stem, used + n)));
        family.renamed(&names.collect_vec(), domain.context)
    }

    /// Begins the results of the case of the domain.
    pub(super) fn begin_case(&mut self, domain: &Domain) -> Outcome<()> {
        (self.known, self.case_start) = (self.holding_in(domain)?, self.found.len());
        Ok(())
    }

    /// Whether a family has members that the results for the case at hand do not span.
    pub fn lacks(&self, family: &Family, domain: &Domain) -> Outcome<bool> {
        is_new(family, &self.known, domain)
    }

    /// Whether the single results for the case at hand do not span this one, whatever the families do.
    pub(super) fn lacks_single(&self, single: &Family, domain: &Domain) -> Outcome<bool> {
        is_new(single, self.known.iter().filter(|known| known.is_single()), domain)
    }

    /// Adds the result of a family, for the closure of the case at hand without the poles of `parts`.
    pub fn push(&mut self, result: T, family: Family, parts: &[Expr], domain: &Domain) -> Outcome<()> {
        self.known.push(family.clone());
        let mut result = result.on_closure(&self.system.base, domain.context)?;
        for pole in [poles(parts), new_radicands(self.system, parts)].concat() {
            domain.avoid(&pole)?;
            result.exclude(&domain.case.reduce(&pole.into()).numerator());
        }
        self.found.push(result);
        self.families.push(family);
        Ok(())
    }

    /// Ends the case at hand. Its families had to be found first, but single results read better in front.
    pub(super) fn end_case(&mut self) {
        let start = self.case_start;
        let count = self.found[start..].iter().take_while(|result| result.is_family()).count();
        self.found[start..].rotate_left(count);
        self.families[start..].rotate_left(count);
    }
}
