//! Solving polynomial conditions: the part of a case on which they vanish, as a list of disjoint cases.
//!
//! A condition is factored, and each factor is solved for a parameter in which it is linear. Only what is linear in
//! none goes into a Gröbner basis, whose elements are factored in turn.
//!
//! The method is our own. It resembles the factorising Gröbner basis algorithm, with the inequations of a Thomas
//! decomposition to keep the cases disjoint.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Case;
use super::budget::{Budget, Tactic};
use crate::algebra::backend::{Ideal, factor};
use crate::algebra::dixon::lowest_combination;
use crate::algebra::{Arrange, Arranged, Coefficient, Entry, Poly, Powers, Symbol, Term};
use crate::runtime::{Context, Outcome, work};

impl Case {
    /// The parts of the case on which all the polynomials vanish.
    pub fn impose(&self, polys: &[Poly], context: &Context) -> Outcome<Vec<Case>> {
        let cases = self.impose_within(polys, &mut Budget::new(context, Tactic::default()))?;
        cases.into_iter().filter_map(|case| case.tightened(context).transpose()).collect()
    }

    /// The part of the case on which the polynomials vanish, in one piece and without solving them.
    pub fn with_relations(&self, polys: &[Poly], context: &Context) -> Outcome<Option<Case>> {
        let generators = polys.iter().map(|poly| self.doubtful_part(poly)).chain(self.relations()).collect_vec();
        let relations = Ideal::new(&generators, context)?;
        if relations.is_whole() { Ok(None) } else { Case { relations, ..self.clone() }.tightened(context) }
    }

    /// The parts of the case on which all the polynomials vanish, within a budget. Some of them may be empty.
    pub(super) fn impose_within(&self, polys: &[Poly], budget: &mut Budget) -> Outcome<Vec<Case>> {
        let mut pending = Vec::new();
        // Parameters are real, so a complex condition is two.
        let parts = polys.iter().flat_map(Poly::real_and_imaginary).filter(|part| !part.is_zero());
        let parts = parts.arranged_by_key(|part| part.terms().len()).collect_vec();
        budget.check()?;
        for part in work::map_on_threads(&parts, |part| self.doubtful_part(part)) {
            match part {
                zero if zero.is_zero() => {}
                number if number.is_constant() => return Ok(Vec::new()),
                poly if budget.keeps_parameters && !poly.has_undetermined() => return Ok(Vec::new()),
                poly => pending.push(poly),
            }
            budget.check()?;
        }
        if pending.len() > 1 {
            pending.extend(self.combination(&pending, budget.context)?);
        }
        let cost = |poly: &Poly| (self.solvable_for(poly).is_none(), poly.degree(), poly.terms().len());
        let Some(place) = pending.iter().position_min_by_key(cost) else { return Ok(vec![self.clone()]) };
        let first = pending.swap_remove(place);
        if first.is_constant() {
            return Ok(Vec::new());
        }
        self.impose_factors(&factor(&first), &pending, budget)
    }

    /// The linear combination with the lowest leading term, if it is new. It is often simpler than any of the
    /// polynomials, which must have whole coefficients.
    fn combination(&self, polys: &[Poly], context: &Context) -> Outcome<Option<Poly>> {
        let all: FxHashSet<&Powers> = polys.iter().flat_map(Poly::terms).map(|term| &term.monomial).collect();
        let rising = all.into_iter().sorted_unstable().rev().collect_vec();
        let places: FxHashMap<&Powers, usize> = rising.iter().copied().zip(0..).collect();
        let vector = |poly: &Poly| {
            poly.terms()
                .iter()
                .rev()
                .map(|term| Entry::new(places[&term.monomial], term.coefficient.numerator()))
                .collect()
        };
        let lowest = lowest_combination(&polys.iter().map(vector).collect_vec(), context)?;
        let terms = lowest.into_iter().map(|Entry { index, value }| Term::new(rising[index].clone(), value.into()));
        let poly = self.doubtful_part(&Poly::from_terms(terms.collect()).primitive());
        Ok((!poly.is_zero() && !polys.contains(&poly)).then_some(poly))
    }

    /// One branch for each factor, in which the earlier factors are nonzero and `rest` vanishes too.
    fn impose_factors(&self, factors: &[Poly], rest: &[Poly], budget: &mut Budget) -> Outcome<Vec<Case>> {
        let (mut cases, mut remaining) = (Vec::new(), self.clone());
        let keeps_parameters = budget.keeps_parameters;
        let may_vanish =
            |factor: &&Poly| !self.never_vanishes(factor) && (!keeps_parameters || factor.has_undetermined());
        for factor in factors.iter().filter(may_vanish) {
            budget.take_case()?;
            cases.extend(remaining.impose_factor(factor, rest, budget)?);
            remaining.nonzero.push(factor.clone());
        }
        Ok(cases)
    }

    /// The parameter in which `poly` is linear with the simplest coefficient. No parameter is given in terms of an
    /// undetermined symbol.
    fn linear_in(poly: &Poly, turn: usize) -> Option<(Symbol, [Poly; 2])> {
        let (mut symbols, has_undetermined) = (Vec::from_iter(poly.symbols()), poly.has_undetermined());
        symbols.retain(|symbol| symbol.is_undetermined() == has_undetermined);
        symbols
            .arrange_by_key(|symbol| symbol.name().bytes().fold(0, |mix, byte| (mix + usize::from(byte)) * turn % 31));
        let linear = symbols.into_iter().filter(|symbol| poly.degree_in(*symbol) == 1);
        let split =
            linear.filter_map(|symbol| Some((symbol, <[Poly; 2]>::try_from(poly.coefficients_in(symbol)).ok()?)));
        split.min_by_key(|(_, [_, slope])| (slope.terms().len(), slope.degree()))
    }

    /// A parameter for which `poly` can be solved without a division by anything that might vanish.
    fn solvable_for(&self, poly: &Poly) -> Option<(Symbol, [Poly; 2])> {
        Case::linear_in(poly, 0).filter(|(_, [_, slope])| self.never_vanishes(slope))
    }

    fn impose_factor(&self, poly: &Poly, rest: &[Poly], budget: &mut Budget) -> Outcome<Vec<Case>> {
        let Some((symbol, [constant, slope])) = Case::linear_in(poly, budget.tactic.turn) else {
            return self.impose_relation(poly, rest, budget);
        };
        let is_alone = rest.is_empty() && self.relations.is_zero();
        if budget.tactic.prefers_relations && !is_alone && !self.never_vanishes(&slope) {
            return self.impose_relation(poly, rest, budget);
        }
        let mut sloped = self.clone();
        sloped.exclude(&slope);
        let mut cases = sloped.solve(symbol, &Coefficient::new(-&constant, slope.clone()), rest, budget)?;
        if !self.never_vanishes(&slope) {
            let flat = [slope, constant].into_iter().chain(rest.iter().cloned()).collect_vec();
            cases.extend(self.impose_within(&flat, budget)?);
        }
        Ok(cases)
    }

    /// The parts of the case on which a parameter has this value and `rest` vanishes.
    fn solve(&self, symbol: Symbol, value: &Coefficient, rest: &[Poly], budget: &mut Budget) -> Outcome<Vec<Case>> {
        let mut case = Case::default();
        let (numerator, denominator) = (value.numerator(), value.denominator());
        let (changed, kept): (Vec<_>, Vec<_>) =
            self.nonzero.iter().cloned().partition(|poly| poly.degree_in(symbol) > 0);
        case.nonzero = kept;
        for poly in changed.iter().chain(&(!symbol.is_undetermined()).then(|| Poly::from(symbol))) {
            let poly = poly.substitute(symbol, &numerator, &denominator);
            if poly.is_zero() {
                return Ok(Vec::new());
            }
            case.exclude(&poly);
        }
        for (other, old) in &self.solved {
            let Some(new) = old.substitute(symbol, value) else { return Ok(Vec::new()) };
            case.solved.push((*other, new));
        }
        case.solved.push((symbol, value.clone()));
        case.impose_within(&self.relations().into_iter().chain(rest.iter().cloned()).collect_vec(), budget)
    }

    fn impose_relation(&self, poly: &Poly, rest: &[Poly], budget: &mut Budget) -> Outcome<Vec<Case>> {
        let generators = self.relations().into_iter().chain([poly.clone()]).chain(rest.iter().cloned()).collect_vec();
        let case = Case { relations: Ideal::new(&generators, budget.context)?, ..self.clone() };
        if case.relations.is_whole() || case.nonzero.iter().any(|known| case.relations.reduce(known).is_zero()) {
            return Ok(Vec::new());
        }
        let basis = case.relations();
        if let Some(cases) = case.split_on(&basis, budget)? {
            return Ok(cases);
        }
        let triangular = if basis.len() > 1 { case.relations.triangular(budget.context)? } else { Vec::new() };
        Ok(case.split_on(&triangular, budget)?.unwrap_or_else(|| vec![case]))
    }

    /// Splits on an element of a reduced basis that can be solved or factored. A proper factor of such an element is
    /// outside the ideal, so the recursion ends.
    fn split_on(&self, basis: &[Poly], budget: &mut Budget) -> Outcome<Option<Vec<Case>>> {
        for element in basis {
            let factors = factor(element);
            if factors != [element.clone()] || self.never_vanishes(element) || self.solvable_for(element).is_some() {
                return self.impose_factors(&factors, &[], budget).map(Some);
            }
        }
        Ok(None)
    }
}
