//! Exponentials as a person would write them: sines and cosines, and hyperbolic functions where they pair up.

use std::collections::BTreeMap;

use super::{Exponent, Expr, Factor, Function, Monomial, Term};
use crate::algebra::Coefficient;

/// A function of an argument that is kept as its exponential.
pub type Call = (Function, Monomial);

/// `coefficient * monomial * calls`, where the monomial holds no exponential.
pub struct RealTerm {
    pub monomial: Monomial,
    pub calls: Vec<Call>,
    pub coefficient: Coefficient,
}

pub fn real_form(expr: &Expr) -> Vec<RealTerm> {
    if !expr.is_exponential() {
        let same = |Term { monomial, coefficient }: Term| RealTerm { monomial, calls: Vec::new(), coefficient };
        return expr.terms().iter().cloned().map(same).collect();
    }
    let flipped =
        |m: &Monomial| Monomial::from_factors(m.factors().iter().map(|f| Factor { exponent: -f.exponent, ..*f }));
    let leads_up = |m: &Monomial| m.factors().last().is_none_or(|factor| factor.exponent > Exponent::ZERO);
    let mut circular: BTreeMap<(Monomial, Vec<Call>, Monomial), Coefficient> = BTreeMap::new();
    for Term { monomial, coefficient: value } in expr.terms() {
        let (angle, growth) = monomial.filtered(Factor::is_exponential).split(Factor::is_circular);
        let mut add = |calls: Vec<Call>, value: Coefficient| {
            let key = (monomial.filtered(|factor| !factor.is_exponential()), calls, growth.clone());
            let entry = circular.entry(key).or_default();
            *entry = &*entry + &value;
        };
        if angle.is_one() {
            add(Vec::new(), value.clone());
            continue;
        }
        let unit = Coefficient::imaginary_unit();
        let (angle, unit) = if leads_up(&angle) { (angle, unit) } else { (flipped(&angle), -unit) };
        add(vec![(Function::Cos, angle.clone())], value.clone());
        add(vec![(Function::Sin, angle)], value * &unit);
    }
    let mut terms = Vec::new();
    for ((monomial, calls, growth), value) in circular.iter().filter(|entry| !entry.1.is_zero()) {
        let mirror = circular.get(&(monomial.clone(), calls.clone(), flipped(growth)));
        let (function, value) = match mirror {
            _ if growth.is_one() => (None, value.clone()),
            Some(other) if other == value || -other == *value => {
                if !leads_up(growth) {
                    continue;
                }
                (Some(if other == value { Function::Cosh } else { Function::Sinh }), value + value)
            }
            _ => (Some(Function::Exp), value.clone()),
        };
        let calls = function.map(|function| (function, growth.clone())).into_iter().chain(calls.iter().cloned());
        terms.push(RealTerm { monomial: monomial.clone(), calls: calls.collect(), coefficient: value });
    }
    terms
}

impl Expr {
    pub(super) fn is_exponential(&self) -> bool {
        self.factors().any(Factor::is_exponential)
    }

    /// The coefficients as they are written, which differ from the stored ones for sines and cosines.
    pub fn written_coefficients(&self) -> Vec<Coefficient> {
        if self.is_exponential() {
            return real_form(self).into_iter().map(|term| term.coefficient).collect();
        }
        self.coefficients().cloned().collect()
    }
}
