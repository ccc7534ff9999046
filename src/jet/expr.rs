//! Sums of monomials with coefficients that are rational in the parameters.

use std::collections::BTreeSet;
use std::ops::{Add, Neg, Sub};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Axis, Factor, Kind, Monomial, Var};
use crate::algebra::{Coefficient, Entry, Symbol, Vector, forward_operators, sparse};
use crate::context::{Context, MAX_ORDER, Outcome, exponent_limit, order_limit};

/// More terms than this are worth sharing among threads.
pub const MANY_TERMS: usize = 2_000;

pub type Term = crate::algebra::Term<Monomial, Coefficient>;

/// The terms rise, which is also the order in which they are written. Cloning is cheap.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Expr(Arc<Vec<Term>>);

/// Adds up terms in any order, in memory that follows the size of the result.
#[derive(Default)]
pub struct Sum(FxHashMap<Monomial, Coefficient>);

impl Sum {
    pub fn add(&mut self, monomial: Monomial, value: Coefficient) {
        self.0.entry(monomial).and_modify(|old| *old = &*old + &value).or_insert(value);
    }

    pub fn add_product(&mut self, left: &[Term], right: &[Term], context: &Context) -> Outcome<()> {
        for Term { monomial: a, coefficient: x } in left {
            context.check_terms(self.0.len())?;
            right.iter().for_each(|Term { monomial: b, coefficient: y }| self.add(a.times(b), x * y));
        }
        Ok(())
    }

    pub fn check(&self, context: &Context) -> Outcome<()> {
        context.check_terms(self.0.len())
    }

    pub fn finish(self) -> Expr {
        let mut terms: Vec<Term> =
            self.0.into_iter().filter(|(_, value)| !value.is_zero()).map(|(m, value)| Term::new(m, value)).collect();
        if terms.len() > MANY_TERMS {
            terms.par_sort_unstable_by(|a, b| a.monomial.cmp(&b.monomial));
        } else {
            terms.sort_unstable_by(|a, b| a.monomial.cmp(&b.monomial));
        }
        Expr(Arc::new(terms))
    }
}

impl Expr {
    pub fn zero() -> Expr {
        Expr::default()
    }

    pub fn one() -> Expr {
        Coefficient::ONE.into()
    }

    pub fn from_terms(mut terms: Vec<Term>) -> Expr {
        if terms.len() > MANY_TERMS {
            terms.par_sort_unstable_by(|a, b| a.monomial.cmp(&b.monomial));
        }
        Expr(Arc::new(sparse::collect(terms)))
    }

    pub fn term(monomial: Monomial, value: Coefficient) -> Expr {
        Expr::from_terms(vec![Term::new(monomial, value)])
    }

    pub fn terms(&self) -> &[Term] {
        &self.0
    }

    /// The coefficients by monomial, for elimination.
    pub fn to_vector(&self) -> Vector<Monomial, Coefficient> {
        self.0.iter().map(|term| Entry::new(term.monomial.clone(), term.coefficient.clone())).collect()
    }

    pub fn from_vector(vector: Vector<Monomial, Coefficient>) -> Expr {
        Expr::from_terms(vector.into_iter().map(|entry| Term::new(entry.index, entry.value)).collect())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn as_coefficient(&self) -> Option<Coefficient> {
        match self.terms() {
            [] => Some(Coefficient::ZERO),
            [Term { monomial, coefficient: value }] if monomial.is_one() => Some(value.clone()),
            _ => None,
        }
    }

    pub fn as_var(&self) -> Option<Var> {
        match self.terms() {
            [Term { monomial, coefficient: value }] if value.is_one() => monomial.as_var(),
            _ => None,
        }
    }

    pub fn coefficients(&self) -> impl Iterator<Item = &Coefficient> + Clone {
        self.0.iter().map(|term| &term.coefficient)
    }

    pub fn factors(&self) -> impl Iterator<Item = &Factor> {
        self.0.iter().flat_map(|term| term.monomial.factors())
    }

    pub fn vars(&self) -> BTreeSet<Var> {
        self.factors().map(|factor| factor.var).collect::<rustc_hash::FxHashSet<_>>().into_iter().collect()
    }

    pub fn fields(&self) -> BTreeSet<Symbol> {
        self.vars().into_iter().filter(|var| var.is_field()).map(|var| var.name).collect()
    }

    pub fn parameters(&self) -> BTreeSet<Symbol> {
        self.coefficients().flat_map(Coefficient::symbols).collect()
    }

    /// The axes along which something is differentiated.
    pub fn derivative_axes(&self) -> BTreeSet<Axis> {
        self.vars().into_iter().flat_map(|var| var.orders.counts()).map(|count| count.0).collect()
    }

    /// The independent variables that occur explicitly.
    pub fn explicit_axes(&self) -> BTreeSet<Axis> {
        self.vars().into_iter().filter_map(Var::as_axis).collect()
    }

    /// The axes that occur in either way.
    pub fn axes(&self) -> BTreeSet<Axis> {
        &self.derivative_axes() | &self.explicit_axes()
    }

    /// The highest total order of a derivative.
    pub fn order(&self) -> u32 {
        self.0
            .iter()
            .filter_map(|term| term.monomial.factors().first())
            .map(|top| top.var.orders.total())
            .max()
            .unwrap_or(0)
    }

    pub fn is_polynomial(&self) -> bool {
        self.0.iter().all(|term| term.monomial.is_polynomial())
    }

    pub fn scaled(&self, factor: &Coefficient) -> Expr {
        if factor.is_one() { self.clone() } else { self.map_coefficients(|value| value * factor) }
    }

    pub fn map_coefficients(&self, map: impl FnMut(&Coefficient) -> Coefficient) -> Expr {
        Expr(Arc::new(sparse::map_values(&self.0, map)))
    }

    /// `None` if `map` fails on a coefficient.
    pub fn try_map_coefficients(&self, map: impl Fn(&Coefficient) -> Option<Coefficient>) -> Option<Expr> {
        let terms =
            self.0.iter().map(|Term { monomial, coefficient: value }| Some(Term::new(monomial.clone(), map(value)?)));
        terms.collect::<Option<_>>().map(Expr::from_terms)
    }

    pub fn filtered(&self, keep: impl Fn(&Term) -> bool) -> Expr {
        Expr(Arc::new(self.0.iter().filter(|term| keep(term)).cloned().collect()))
    }

    pub fn times_term(&self, monomial: &Monomial, factor: &Coefficient) -> Expr {
        Expr::from_terms(
            self.0
                .iter()
                .map(|Term { monomial: other, coefficient: value }| Term::new(other.times(monomial), value * factor))
                .collect(),
        )
    }

    pub fn times(&self, other: &Expr, context: &Context) -> Outcome<Expr> {
        match (self.terms(), other.terms()) {
            ([Term { monomial, coefficient: value }], _) => Ok(other.times_term(monomial, value)),
            (_, [Term { monomial, coefficient: value }]) => Ok(self.times_term(monomial, value)),
            (left, right) => {
                let mut sum = Sum::default();
                sum.add_product(left, right, context)?;
                Ok(sum.finish())
            }
        }
    }

    /// The complex conjugate, where `partner` gives the conjugate of each unknown.
    pub fn conjugate(&self, partner: impl Fn(Symbol) -> Symbol) -> Expr {
        let flip = |factor: &Factor| Factor {
            var: if factor.var.is_field() { Var { name: partner(factor.var.name), ..factor.var } } else { factor.var },
            exponent: if factor.kind == Kind::Cis { -factor.exponent } else { factor.exponent },
            ..*factor
        };
        let term = |Term { monomial, coefficient: value }: &Term| {
            Term::new(Monomial::from_factors(monomial.factors().iter().map(flip)), value.conjugate())
        };
        Expr::from_terms(self.0.iter().map(term).collect())
    }

    /// Whether the value is real for real unknowns.
    pub fn is_real(&self) -> bool {
        if self.factors().all(|factor| factor.kind != Kind::Cis) {
            return self.coefficients().all(Coefficient::is_real);
        }
        self.conjugate(|name| name) == *self
    }

    pub fn check_limits(&self, context: &Context) -> Outcome<()> {
        context.check_terms(self.len())?;
        if self.order() > MAX_ORDER {
            return Err(order_limit());
        }
        if !self.factors().all(|factor| factor.exponent.is_within_limit()) {
            return Err(exponent_limit());
        }
        for value in self.coefficients() {
            if let Some(number) = value.as_number() {
                context.check_digits(number.digits())?;
                continue;
            }
            for poly in [value.numerator(), value.denominator()] {
                context.check_digits(poly.terms().iter().map(|term| term.coefficient.digits()).fold(0.0, f64::max))?;
                if i64::from(poly.degree()) > crate::context::MAX_EXPONENT {
                    return Err(exponent_limit());
                }
            }
        }
        Ok(())
    }
}

impl From<Coefficient> for Expr {
    fn from(value: Coefficient) -> Expr {
        Expr::term(Monomial::ONE, value)
    }
}

impl From<Monomial> for Expr {
    fn from(monomial: Monomial) -> Expr {
        Expr::term(monomial, Coefficient::ONE)
    }
}

impl From<Var> for Expr {
    fn from(var: Var) -> Expr {
        Monomial::from(var).into()
    }
}

impl Add for &Expr {
    type Output = Expr;
    fn add(self, other: &Expr) -> Expr {
        match (self.is_zero(), other.is_zero()) {
            (true, _) => other.clone(),
            (_, true) => self.clone(),
            _ => Expr(Arc::new(sparse::add_mapped(&self.0, &other.0, Coefficient::clone))),
        }
    }
}

impl Sub for &Expr {
    type Output = Expr;
    fn sub(self, other: &Expr) -> Expr {
        Expr(Arc::new(sparse::add_mapped(&self.0, &other.0, |value| -value)))
    }
}

impl Neg for &Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        self.map_coefficients(|value| -value)
    }
}

forward_operators!(Expr: Add add, Sub sub);

impl std::iter::Sum for Expr {
    fn sum<I: Iterator<Item = Expr>>(parts: I) -> Expr {
        Expr::from_terms(parts.flat_map(|part| Arc::unwrap_or_clone(part.0)).collect())
    }
}
