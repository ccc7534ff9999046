//! Replacing constants, unknowns and derivatives by expressions, all at once.

use std::collections::BTreeMap;

use crate::algebra::{Coefficient, Poly, Rational, Symbol, Term};
use crate::context::{Context, Outcome};
use crate::jet::functions::{compose, power};
use crate::jet::{Expr, Sum, Var};

#[derive(Default)]
pub struct Substitution {
    pub constants: BTreeMap<Symbol, Expr>,
    /// The value of a derivative also gives the values of its own derivatives.
    pub variables: BTreeMap<Var, Expr>,
}

impl Substitution {
    fn in_poly(&self, poly: &Poly, context: &Context) -> Outcome<Expr> {
        let mut sum = Sum::default();
        for Term { monomial: powers, coefficient: number } in poly.terms() {
            let kept = powers.iter().filter(|power| !self.constants.contains_key(&power.0));
            let mut product = Expr::one();
            for (value, n) in powers.iter().filter_map(|(name, n)| Some((self.constants.get(&name)?, n))) {
                product = product.times(&power(value, &i64::from(n).into(), context)?, context)?;
            }
            sum.add_product(Expr::from(Poly::term(kept.collect(), number.clone())).terms(), product.terms(), context)?;
        }
        Ok(sum.finish())
    }

    fn in_coefficient(&self, value: &Coefficient, context: &Context) -> Outcome<Expr> {
        let divisor = power(&self.in_poly(&value.denominator(), context)?, &Rational::from(-1), context)?;
        self.in_poly(&value.numerator(), context)?.times(&divisor, context)
    }

    pub fn apply(&self, expr: &Expr, context: &Context) -> Outcome<Expr> {
        let mut values = BTreeMap::new();
        for var in expr.vars() {
            let nearest = self.variables.iter().rev().find_map(|(base, value)| Some((var.beyond(*base)?, value)));
            if let Some((orders, value)) = nearest {
                values.insert(var, value.total_by(orders, context)?);
            }
        }
        let is_touched = |value: &Coefficient| value.symbols().iter().any(|name| self.constants.contains_key(name));
        let untouched = expr.filtered(|term| !is_touched(&term.coefficient));
        let mut sum = Sum::default();
        for Term { monomial, coefficient: value } in expr.terms().iter().filter(|term| is_touched(&term.coefficient)) {
            let rest = compose(&monomial.clone().into(), &values, context)?;
            sum.add_product(self.in_coefficient(value, context)?.terms(), rest.terms(), context)?;
        }
        Ok(sum.finish() + compose(&untouched, &values, context)?)
    }
}
