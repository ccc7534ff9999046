//! Partial and total derivatives.

use std::collections::BTreeMap;

use crate::algebra::Coefficient;
use crate::jet::expr::{Axis, Exponent, Expr, Factor, Kind, Monomial, Orders, Sum, Term, Var};
use crate::jet::simplify::quotient::simplified;
use crate::runtime::{Context, Outcome};

impl Monomial {
    /// The term that one factor contributes to the partial derivative in its variable, or in its kernel.
    fn through(&self, factor: &Factor) -> Term {
        let (scale, monomial) = (factor.exponent.value(), self.growable());
        match factor.kind {
            Kind::Power => Term::new(monomial.over_var(factor.var), scale),
            Kind::Log => Term::new(
                monomial.with_exponent_added(factor.var, Kind::Log, -Exponent::ONE).over_var(factor.var),
                scale,
            ),
            Kind::Cis => Term::new(monomial, scale * Coefficient::imaginary_unit()),
            _ if factor.is_exponential() => Term::new(monomial, scale),
            kernel => Term::new(monomial.with_exponent_added(factor.var, kernel, -Exponent::ONE), scale),
        }
    }

    /// The terms that the kernels contribute to the partial derivatives in the wanted variables.
    fn through_kernels(&self, is_wanted: impl Fn(Var) -> bool) -> Vec<(Var, Term)> {
        let mut terms = Vec::new();
        for (factor, kernel) in self.factors().iter().filter_map(|factor| Some((factor, factor.kernel()?))) {
            for (var, slope) in kernel.slopes().iter().filter(|(var, _)| is_wanted(**var)) {
                let outer = self.through(factor);
                let product = |inner: &Term| {
                    Term::new(outer.monomial.times(&inner.monomial), &outer.coefficient * &inner.coefficient)
                };
                terms.extend(slope.terms().iter().map(|inner| (*var, product(inner))));
            }
        }
        terms
    }

    /// The terms that the other factors contribute to the partial derivatives in the wanted variables.
    fn through_others(&self, is_wanted: impl Fn(Var) -> bool) -> impl Iterator<Item = (Var, Term)> {
        let others = self.factors().iter().filter(move |factor| factor.kernel().is_none() && is_wanted(factor.var));
        others.map(|factor| (factor.var, self.through(factor)))
    }

    fn partial_terms(&self, is_wanted: impl Fn(Var) -> bool + Copy) -> impl Iterator<Item = (Var, Term)> {
        self.through_others(is_wanted).chain(self.through_kernels(is_wanted))
    }

    /// The terms of the total derivative along a continuous axis. A monomial can repeat.
    pub fn total_terms(&self, axis: Axis) -> impl Iterator<Item = Term> + '_ {
        let chained = move |(var, term): (Var, Term)| match var.is_field() {
            true => Term::new(term.monomial.times_var(var.raised(axis)), term.coefficient),
            false => term,
        };
        self.partial_terms(move |var| var.as_axis().is_none_or(|other| other == axis)).map(chained)
    }
}

impl Sum {
    /// Adds the total derivative along the axis, which for a shift axis is the difference.
    pub fn add_total(&mut self, expr: &Expr, axis: Axis, context: &Context) -> Outcome<()> {
        if axis.is_shift() {
            let difference = expr.shift(axis, 1, context)? - expr;
            return self.add_product(Expr::one().terms(), difference.terms(), context);
        }
        self.reserve(2 * expr.len());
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
    /// The partial derivatives in all variables that it holds.
    pub fn gradient(&self) -> BTreeMap<Var, Expr> {
        self.partials(&|_| true)
    }

    /// The partial derivatives in the wanted variables, in one pass.
    pub fn partials(&self, is_wanted: &dyn Fn(Var) -> bool) -> BTreeMap<Var, Expr> {
        let mut parts: BTreeMap<Var, Vec<Term>> = BTreeMap::new();
        for Term { monomial, coefficient: value } in self.terms() {
            for (var, term) in monomial.partial_terms(is_wanted) {
                parts.entry(var).or_default().push(Term::new(term.monomial, term.coefficient * value));
            }
        }
        parts.into_iter().map(|(var, terms)| (var, Expr::from_terms(terms))).collect()
    }

    /// The partial derivative, with all other jet variables held fixed.
    pub fn partial(&self, var: Var) -> Expr {
        self.partials(&|other| other == var).remove(&var).unwrap_or_default()
    }

    /// The total derivative along the axis, which for a shift axis is the difference `f[n+1] - f`. It is not
    /// simplified.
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

    /// The derivative of these orders, shifted to their site.
    pub fn total_by(&self, orders: Orders, context: &Context) -> Outcome<Expr> {
        context.check_terms(self.least_terms(orders) as usize)?;
        let shifted = orders.shifts().try_fold(self.clone(), |expr, (index, by)| expr.shift(index, by, context))?;
        orders.each_axis().try_fold(shifted, |expr, axis| simplified(&expr.total(axis, context)?, context))
    }
}

/// The sum of the total derivatives, or differences, of the components along their axes. It is not simplified.
pub fn divergence(vector: &[Expr], axes: &[Axis], context: &Context) -> Outcome<Expr> {
    let mut sum = Sum::default();
    for (component, axis) in vector.iter().zip(axes) {
        sum.add_total(component, *axis, context)?;
    }
    Ok(sum.finish())
}
