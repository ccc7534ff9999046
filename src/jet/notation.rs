//! Writing expressions. The layout of a term is decided here once; a `Notation` supplies the spelling.

use std::collections::BTreeMap;
use std::fmt;

use itertools::Itertools;

use super::functions::Function;
use super::{Exponent, Expr, Factor, Kind, Monomial, Var};
use crate::algebra::{Coefficient, Poly, Powers, Rational, Symbol, Term, factor};

/// The defaults spell the program's own input language.
pub trait Notation {
    fn symbol(&self, symbol: Symbol) -> String {
        symbol.to_string()
    }
    fn var(&self, var: Var) -> String {
        var.to_string()
    }
    fn number(&self, digits: String) -> String {
        digits
    }
    fn power(&self, base: String, exponent: &Rational) -> String {
        let bare = exponent.is_integer() && exponent.is_positive();
        if bare { format!("{base}^{exponent}") } else { format!("{base}^({exponent})") }
    }
    fn call(&self, function: Function, argument: String) -> String {
        format!("{}({argument})", function.name())
    }
    fn bracket(&self, sum: String) -> String {
        format!("({sum})")
    }
    fn product(&self, factors: &[String]) -> String {
        factors.join("*")
    }
    fn quotient(&self, above: &[String], below: &[String]) -> String {
        let divisor = if below.len() > 1 { self.bracket(self.product(below)) } else { self.product(below) };
        format!("{}/{divisor}", self.product(above))
    }
}

pub struct Plain;
impl Notation for Plain {}

/// A term without its sign, and whether that is negative.
pub type Signed = (bool, String);

/// A function of a linear argument, which is kept as the exponential of that argument.
type Call = (Function, Monomial);

/// The terms as a person would write them: sines and cosines, and hyperbolic functions where they pair up.
fn real_form(expr: &Expr) -> Vec<(Monomial, Vec<Call>, Coefficient)> {
    let flipped =
        |m: &Monomial| Monomial::from_factors(m.factors().iter().map(|f| Factor { exponent: -f.exponent, ..*f }));
    let leads_up = |m: &Monomial| m.factors().last().is_none_or(|factor| factor.exponent > Exponent::ZERO);
    let mut circular: BTreeMap<(Monomial, Vec<Call>, Monomial), Coefficient> = BTreeMap::new();
    for Term { monomial, coefficient: value } in expr.terms() {
        let [angle, growth] = [Kind::Cis, Kind::Exp].map(|kind| monomial.filtered(|factor| factor.kind == kind));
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
        terms.push((monomial.clone(), calls.collect(), value));
    }
    terms
}

struct Writer<'a>(&'a dyn Notation);

impl Writer<'_> {
    fn raised(&self, base: String, exponent: Rational) -> String {
        if exponent.is_one() { base } else { self.0.power(base, &exponent) }
    }

    fn powers(&self, powers: &Powers) -> Vec<String> {
        powers.iter().map(|(symbol, n)| self.raised(self.0.symbol(symbol), i64::from(n).into())).collect()
    }

    /// `number * above / below`.
    fn fraction(&self, number: &Rational, mut above: Vec<String>, mut below: Vec<String>) -> Signed {
        let size = number.abs();
        if above.is_empty() || size.numerator() != 1.into() {
            above.insert(0, self.0.number(size.numerator().to_string()));
        }
        if !size.is_integer() {
            below.insert(0, self.0.number(size.denominator().to_string()));
        }
        (number.is_negative(), if below.is_empty() { self.0.product(&above) } else { self.0.quotient(&above, &below) })
    }

    fn poly(&self, poly: &Poly) -> Vec<Signed> {
        let real_first = poly.terms().iter().sorted_by_key(|term| term.monomial.exponent(Symbol::imaginary()));
        real_first
            .map(|Term { monomial: powers, coefficient: value }| self.fraction(value, self.powers(powers), Vec::new()))
            .collect()
    }

    /// A polynomial as a number times factors.
    fn split(&self, poly: &Poly) -> (Rational, Vec<String>) {
        let (mut factors, core) = (self.powers(&poly.common_powers()), poly.core());
        if !core.is_constant() {
            factors.push(self.0.bracket(join(self.poly(&core))));
        }
        (poly.content(), factors)
    }

    fn term(&self, monomial: &Monomial, calls: &[Call], value: &Coefficient) -> Vec<Signed> {
        let (mut above, mut below) = (Vec::new(), Vec::new());
        let number = match value.as_number() {
            Some(number) => number.clone(),
            None if monomial.is_one() && calls.is_empty() && value.denominator().is_constant() => {
                return self.poly(&value.numerator());
            }
            None => {
                let (top, bottom);
                ((top, above), (bottom, below)) = (self.split(&value.numerator()), self.split(&value.denominator()));
                top / bottom
            }
        };
        let by_name =
            monomial.factors().iter().sorted_by_key(|factor| (factor.kind, factor.var.name, factor.var.orders));
        for factor in by_name {
            let var = self.0.var(factor.var);
            let base = if factor.kind == Kind::Log { self.0.call(Function::Log, var) } else { var };
            above.push(self.raised(base, factor.exponent.value()));
        }
        for (function, argument) in calls {
            let term =
                |factor: &Factor| self.fraction(&factor.exponent.value(), vec![self.0.var(factor.var)], Vec::new());
            above.push(self.0.call(*function, join(argument.factors().iter().rev().map(term))));
        }
        vec![self.fraction(&number, above, below)]
    }
}

/// A value in the parameters as a product of irreducible factors.
pub fn factored(value: &Coefficient, notation: &dyn Notation) -> String {
    let writer = Writer(notation);
    let split = |poly: &Poly| {
        let (mut rest, mut factors) = (poly.clone(), Vec::new());
        for part in factor(poly) {
            let mut count = 0;
            while let Some(quotient) = rest.divided(&part) {
                (rest, count) = (quotient, count + 1);
            }
            factors.push(writer.raised(notation.bracket(join(writer.poly(&part))), count.into()));
        }
        let (number, powers) = writer.split(&rest);
        (number, [powers, factors].concat())
    };
    let is_whole = value.denominator().is_constant() && value.numerator().content().abs().is_one();
    if value.is_zero() || !value.is_real() || is_whole && factor(&value.numerator()) == [value.numerator().primitive()]
    {
        return Expr::from(value.clone()).in_notation(notation);
    }
    let ((top, above), (bottom, below)) = (split(&value.numerator()), split(&value.denominator()));
    join([writer.fraction(&(top / bottom), above, below)])
}

/// Puts the signs between the terms.
pub fn join(terms: impl IntoIterator<Item = Signed>) -> String {
    let mut text = String::new();
    for (negative, term) in terms {
        text.push_str([[" + ", " - "], ["", "-"]][usize::from(text.is_empty())][usize::from(negative)]);
        text.push_str(&term);
    }
    if text.is_empty() { "0".into() } else { text }
}

impl Expr {
    fn is_exponential(&self) -> bool {
        self.factors().any(Factor::is_exponential)
    }

    /// The terms in written order. They are made as they are asked for, so showing the first few is cheap.
    pub fn written<'a>(&'a self, notation: &'a dyn Notation) -> Box<dyn Iterator<Item = Signed> + 'a> {
        let writer = Writer(notation);
        if self.is_exponential() {
            return Box::new(
                real_form(self).into_iter().flat_map(move |(m, calls, value)| writer.term(&m, &calls, &value)),
            );
        }
        Box::new(
            self.terms()
                .iter()
                .flat_map(move |Term { monomial, coefficient: value }| writer.term(monomial, &[], value)),
        )
    }

    /// The coefficients as they are written, which differ from the stored ones for sines and cosines.
    pub fn written_coefficients(&self) -> Vec<Coefficient> {
        if self.is_exponential() {
            return real_form(self).into_iter().map(|term| term.2).collect();
        }
        self.coefficients().cloned().collect()
    }

    /// How many terms are written.
    pub fn written_len(&self) -> usize {
        let simple = !self.is_exponential() && self.terms().iter().all(|term| !term.monomial.is_one());
        if simple { self.len() } else { self.written(&Plain).count() }
    }

    pub fn in_notation(&self, notation: &dyn Notation) -> String {
        join(self.written(notation))
    }

    /// The first few terms, for a message.
    pub fn brief(&self) -> String {
        const SHOWN: usize = 6;
        let text = join(self.written(&Plain).take(SHOWN));
        match self.written_len() {
            count if count > SHOWN => format!("{text} + ... ({count} terms)"),
            _ => text,
        }
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.in_notation(&Plain))
    }
}

impl From<Poly> for Expr {
    fn from(poly: Poly) -> Expr {
        Coefficient::from(poly).into()
    }
}
