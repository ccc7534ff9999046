//! Polynomial ideals, by Buchberger's algorithm. It is written here because it must stop on Ctrl-C and give up after
//! a fixed amount of work, which the available crate cannot do.

use std::collections::BTreeSet;

use itertools::Itertools;
use polycore::{Monomial, Order};

use super::{Dense, from_dense, to_dense};
use crate::algebra::{Poly, Powers, Rational, Symbol};
use crate::context::{Context, Failure, Outcome};

/// Work allowed for one basis, in term operations weighted by the size of their numbers, for each case that the
/// limit `cases` allows. Counting work instead of time keeps results the same on every machine.
const WORK_PER_CASE: f64 = 4_000.0;

/// A reduced Gröbner basis in the graded reverse lexicographic order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ideal {
    symbols: Vec<Symbol>,
    basis: Vec<Dense<Rational>>,
}

impl Ideal {
    pub fn new(generators: &[Poly], context: &Context) -> Outcome<Ideal> {
        let symbols = generators.iter().flat_map(Poly::symbols).collect::<BTreeSet<_>>().into_iter().collect_vec();
        let basis = groebner(generators, &symbols, &Order::GRevLex, context, 1.0)?;
        Ok(Ideal { symbols, basis })
    }

    pub fn is_zero(&self) -> bool {
        self.basis.is_empty()
    }

    /// Whether the generators have no common zero.
    pub fn is_whole(&self) -> bool {
        self.basis.iter().any(Dense::is_constant)
    }

    pub fn generators(&self) -> Vec<Poly> {
        self.basis.iter().map(|poly| from_dense(poly, &self.symbols).primitive()).collect()
    }

    /// A lexicographic basis, whose elements hold fewer symbols and so factor more often. Empty if that is too costly.
    pub fn triangular(&self, context: &Context) -> Outcome<Vec<Poly>> {
        match groebner(&self.generators(), &self.symbols, &Order::Lex, context, 0.05) {
            Ok(basis) => Ok(basis.iter().map(|poly| from_dense(poly, &self.symbols).primitive()).collect()),
            Err(Failure::Limit(_)) => Ok(Vec::new()),
            Err(other) => Err(other),
        }
    }

    /// Drops the components on which `poly` vanishes, by eliminating `s` from `s*poly = 1`.
    pub fn saturate(&self, poly: &Poly, context: &Context) -> Outcome<Ideal> {
        let extra = Symbol::new("#inverse");
        let mut generators = self.generators();
        let known: BTreeSet<Symbol> = self.symbols.iter().copied().chain(poly.symbols()).collect();
        let symbols = std::iter::once(extra).chain(known).collect_vec();
        generators.push(Poly::from(extra) * poly - Poly::one());
        let basis = groebner(&generators, &symbols, &Order::elimination(1, symbols.len() - 1), context, 1.0)?;
        let kept = basis.iter().filter(|poly| poly.degree(0) == 0).map(|poly| from_dense(poly, &symbols));
        Ideal::new(&kept.collect_vec(), context)
    }

    /// The normal form, which is zero exactly for members. Other symbols, and `I`, count as coefficients.
    pub fn reduce(&self, poly: &Poly) -> Poly {
        if self.is_zero() {
            return poly.clone();
        }
        let outside = |powers: &Powers| powers.iter().filter(|power| !self.symbols.contains(&power.0)).collect();
        let groups = poly.terms().iter().cloned().into_group_map_by::<Powers, _, _>(|term| outside(&term.0));
        groups.into_iter().fold(Poly::default(), |sum, (powers, terms)| {
            let part = to_dense(&Poly::from_terms(terms), &self.symbols, &Order::GRevLex).reduce(&self.basis);
            sum + from_dense(&part, &self.symbols) * Poly::term(powers, Rational::ONE)
        })
    }

    /// How many independent conditions the ideal amounts to: the fewest symbols that meet every leading term.
    pub fn codimension(&self) -> usize {
        let leads = self.basis.iter().filter_map(Dense::lm).collect_vec();
        let covers = |chosen: Vec<usize>| leads.iter().all(|lead| chosen.iter().any(|i| lead.exps()[*i] > 0));
        let count = self.symbols.len();
        (0..count).find(|size| (0..count).combinations(*size).any(covers)).unwrap_or(count)
    }
}

struct Completion<'a> {
    basis: Vec<Dense<Rational>>,
    leads: Vec<Monomial>,
    work_left: f64,
    context: &'a Context,
}

impl Completion<'_> {
    /// Reduces the terms from the place `from` on.
    fn reduce(&mut self, mut poly: Dense<Rational>, mut from: usize) -> Outcome<Dense<Rational>> {
        while let Some((monomial, value)) = poly.terms.get(from) {
            let divisors = self.leads.iter().zip(&self.basis).filter(|(lead, _)| lead.divides(monomial));
            let best = divisors.min_by_key(|(_, divisor)| divisor.terms.len());
            let Some((quotient, divisor)) = best.and_then(|(lead, divisor)| Some((monomial.quo(lead)?, divisor)))
            else {
                from += 1;
                continue;
            };
            self.context.check()?;
            self.work_left -= (poly.terms.len() + divisor.terms.len()) as f64 * (1.0 + value.digits() / 8.0);
            if self.work_left < 0.0 {
                return Err(Failure::Limit(
                    "the conditions on the parameters are too large to solve within the limit `cases`; \
                     `set cases N` raises it"
                        .into(),
                ));
            }
            poly = poly.sub_mul(value, &quotient, divisor);
        }
        Ok(poly)
    }
}

fn groebner(
    generators: &[Poly],
    symbols: &[Symbol],
    order: &Order,
    context: &Context,
    effort: f64,
) -> Outcome<Vec<Dense<Rational>>> {
    let work_left = effort * WORK_PER_CASE * context.limits.cases as f64;
    let mut state = Completion { basis: Vec::new(), leads: Vec::new(), work_left, context };
    let mut inputs = generators.iter().map(|poly| to_dense(poly, symbols, order)).collect_vec();
    inputs.sort_by_key(|poly| std::cmp::Reverse(poly.total_degree()));
    let mut pairs: Vec<(Monomial, usize, usize)> = Vec::new();
    loop {
        let lowest = pairs.iter().position_min_by(|a, b| order.compare(&a.0, &b.0));
        let next = match (inputs.pop(), lowest) {
            (Some(input), _) => input,
            (None, Some(place)) => {
                let (_, i, j) = pairs.swap_remove(place);
                state.basis[i].spoly(&state.basis[j])
            }
            (None, None) => break,
        };
        let next = state.reduce(next, 0)?;
        let Some(lead) = next.lm().cloned() else { continue };
        if next.is_constant() {
            return Ok(vec![next.monic()]);
        }
        update_pairs(&mut pairs, &state.leads, &lead);
        state.basis.push(next.monic());
        state.leads.push(lead);
    }
    let needed = |i: &usize| !state.leads[i + 1..].iter().any(|later| later.divides(&state.leads[*i]));
    let minimal =
        (0..state.basis.len()).filter(needed).sorted_by(|i, j| order.compare(&state.leads[*i], &state.leads[*j]));
    minimal.collect_vec().into_iter().map(|i| state.reduce(state.basis[i].clone(), 1)).collect()
}

/// Adds the pairs of a new leading term, without those that the criteria of Gebauer and Möller show to be needless.
fn update_pairs(pairs: &mut Vec<(Monomial, usize, usize)>, leads: &[Monomial], lead: &Monomial) {
    let multiples = leads.iter().map(|old| old.lcm(lead)).collect_vec();
    pairs
        .retain(|(multiple, i, j)| !lead.divides(multiple) || multiples[*i] == *multiple || multiples[*j] == *multiple);
    for (i, multiple) in multiples.iter().enumerate() {
        let replaces = |(j, other): (usize, &Monomial)| {
            other.divides(multiple) && (other != multiple || j < i || leads[j].is_coprime(lead))
        };
        if !multiples.iter().enumerate().any(replaces) {
            pairs.push((multiple.clone(), i, leads.len()));
        }
    }
}
