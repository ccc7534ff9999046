//! Partial and total derivatives.

use std::collections::BTreeMap;

use super::{Axis, Exponent, Expr, Factor, Kind, Monomial, Orders, Sum, Term, Var};
use crate::algebra::Coefficient;
use crate::context::{Context, Failure, Outcome};

impl Monomial {
    /// The term that one factor contributes to the partial derivative in its variable.
    fn through(&self, factor: &Factor) -> Term {
        let scale = Coefficient::from(factor.exponent.value());
        match factor.kind {
            Kind::Power => Term::new(self.growable().over_var(factor.var), scale),
            Kind::Log => {
                Term::new(self.growable().shifted(factor.var, Kind::Log, -Exponent::ONE).over_var(factor.var), scale)
            }
            Kind::Exp => Term::new(self.growable(), scale),
            Kind::Cis => Term::new(self.growable(), scale * Coefficient::imaginary_unit()),
        }
    }

    /// The terms of the total derivative. A monomial can repeat.
    pub fn total_terms(&self, axis: Axis) -> impl Iterator<Item = Term> + '_ {
        self.factors().iter().filter_map(move |factor| match factor.var.as_axis() {
            Some(own) => (own == axis).then(|| self.through(factor)),
            None => {
                let Term { monomial, coefficient: scale } = self.through(factor);
                Some(Term::new(monomial.times_var(factor.var.raised(axis)), scale))
            }
        })
    }
}

impl Sum {
    pub fn add_total(&mut self, expr: &Expr, axis: Axis, context: &Context) -> Outcome<()> {
        for Term { monomial, coefficient: value } in expr.terms() {
            self.check(context)?;
            monomial
                .total_terms(axis)
                .for_each(|Term { monomial, coefficient: scale }| self.add(monomial, scale * value));
        }
        Ok(())
    }
}

impl Expr {
    /// Every nonzero partial derivative, in one pass.
    pub fn gradient(&self) -> BTreeMap<Var, Expr> {
        let mut parts: BTreeMap<Var, Vec<Term>> = BTreeMap::new();
        for Term { monomial, coefficient: value } in self.terms() {
            for factor in monomial.factors() {
                let Term { monomial, coefficient: scale } = monomial.through(factor);
                parts.entry(factor.var).or_default().push(Term::new(monomial, scale * value));
            }
        }
        parts.into_iter().map(|(var, terms)| (var, Expr::from_terms(terms))).collect()
    }

    pub fn partial(&self, var: Var) -> Expr {
        let with_var = self.filtered(|term| term.monomial.factors().iter().any(|factor| factor.var == var));
        with_var.gradient().remove(&var).unwrap_or_default()
    }

    pub fn total(&self, axis: Axis, context: &Context) -> Outcome<Expr> {
        let mut sum = Sum::default();
        sum.add_total(self, axis, context)?;
        Ok(sum.finish())
    }

    /// A floor for the terms of a high derivative: the partitions of its order among the factors of one term.
    fn least_terms(&self, orders: Orders) -> f64 {
        let order = orders.counts().map(|count| count.1).max().unwrap_or(0) as usize;
        let factors = |monomial: &Monomial| {
            let fields = monomial.factors().iter().filter(|factor| factor.var.is_field());
            fields.map(|factor| factor.whole_power().map_or(order, |power| power as usize)).sum::<usize>()
        };
        let parts = self.terms().iter().map(|term| factors(&term.monomial)).max().unwrap_or(0);
        let mut counts = vec![0.0; order + 1];
        counts[0] = 1.0;
        (1..=parts.min(order)).for_each(|part| (part..=order).for_each(|n| counts[n] += counts[n - part]));
        counts[order]
    }

    pub fn total_by(&self, orders: Orders, context: &Context) -> Outcome<Expr> {
        context.check_terms(self.least_terms(orders) as usize)?;
        let mut steps = orders.counts().flat_map(|(axis, n)| std::iter::repeat_n(axis, n as usize));
        steps.try_fold(self.clone(), |expr, axis| expr.total(axis, context))
    }
}

pub fn divergence(vector: &[Expr], axes: &[Axis], context: &Context) -> Outcome<Expr> {
    let mut sum = Sum::default();
    for (component, axis) in vector.iter().zip(axes) {
        sum.add_total(component, *axis, context)?;
    }
    Ok(sum.finish())
}

/// The exact check of an inverse of the divergence.
pub fn confirm_inverse(f: &Expr, flux: &[Expr], axes: &[Axis], context: &Context) -> Outcome<()> {
    let holds = divergence(flux, axes, context)? == *f;
    holds.then_some(()).ok_or_else(|| Failure::Internal("the inverse failed the exact check".into()))
}
