//! Sparse polynomials in the parameters. The imaginary unit is a symbol whose square is -1.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Add, Mul, Neg, Sub};

use itertools::Itertools;
use smallvec::SmallVec;

use super::{Rational, Symbol, sparse};
use crate::algebra::Term;
use crate::runtime::work;

/// A product of symbols, sorted by symbol. Ordered so that the lexicographically leading product comes first.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub struct Powers(SmallVec<[(Symbol, u32); 4]>);

/// The derived form would copy one entry at a time.
impl Clone for Powers {
    fn clone(&self) -> Self {
        Powers(SmallVec::from_slice(&self.0))
    }
}

impl Powers {
    pub fn of(symbol: Symbol, exponent: u32) -> Powers {
        [(symbol, exponent)].into_iter().collect()
    }

    pub fn iter(&self) -> impl Iterator<Item = (Symbol, u32)> + '_ {
        self.0.iter().copied()
    }

    pub fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    pub fn exponent(&self, symbol: Symbol) -> u32 {
        self.iter().find(|power| power.0 == symbol).map_or(0, |power| power.1)
    }

    pub fn degree(&self) -> u32 {
        self.iter().map(|power| power.1).sum()
    }

    fn without(&self, symbol: Symbol) -> Powers {
        let mut powers = SmallVec::new();
        self.iter().filter(|power| power.0 != symbol).for_each(|power| powers.push(power));
        Powers(powers)
    }

    fn zip(&self, other: &Powers, combine: impl Fn(u32, u32) -> u32) -> Powers {
        let (mut left, mut right, mut powers) = (&self.0[..], &other.0[..], SmallVec::new());
        loop {
            let order = match (left.first(), right.first()) {
                (Some((a, _)), Some((b, _))) => a.cmp(b),
                (Some(_), None) => Ordering::Less,
                (None, Some(_)) => Ordering::Greater,
                (None, None) => return Powers(powers),
            };
            let (symbol, exponent) = match order {
                Ordering::Less => (left[0].0, combine(left[0].1, 0)),
                Ordering::Greater => (right[0].0, combine(0, right[0].1)),
                Ordering::Equal => (left[0].0, combine(left[0].1, right[0].1)),
            };
            (left, right) = (&left[order.is_le().into()..], &right[order.is_ge().into()..]);
            if exponent > 0 {
                powers.push((symbol, exponent));
            }
        }
    }

    pub fn gcd(&self, other: &Powers) -> Powers {
        self.zip(other, u32::min)
    }

    /// The quotient, if it is a product of symbols.
    pub fn divided(&self, other: &Powers) -> Option<Powers> {
        other.iter().all(|(symbol, n)| self.exponent(symbol) >= n).then(|| self.zip(other, |a, b| a - b))
    }
}

impl FromIterator<(Symbol, u32)> for Powers {
    /// The symbols must differ.
    fn from_iter<I: IntoIterator<Item = (Symbol, u32)>>(powers: I) -> Self {
        let mut powers: SmallVec<_> = powers.into_iter().filter(|power| power.1 > 0).collect();
        powers.sort();
        Powers(powers)
    }
}

impl Ord for Powers {
    fn cmp(&self, other: &Self) -> Ordering {
        for (a, b) in self.iter().zip(other.iter()) {
            let order = a.0.cmp(&b.0).then(b.1.cmp(&a.1));
            if order.is_ne() {
                return order;
            }
        }
        other.0.len().cmp(&self.0.len())
    }
}

impl PartialOrd for Powers {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

pub type PolyTerm = Term<Powers, Rational>;

/// A polynomial with rational coefficients. The leading term comes first.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Poly(Vec<PolyTerm>);

impl Poly {
    pub fn from_terms(terms: Vec<PolyTerm>) -> Poly {
        Poly(sparse::collect(terms))
    }

    pub fn term(powers: Powers, value: Rational) -> Poly {
        Poly::from_terms(vec![Term::new(powers, value)])
    }

    pub fn one() -> Poly {
        Rational::ONE.into()
    }

    pub fn terms(&self) -> &[PolyTerm] {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_constant(&self) -> bool {
        self.0.first().is_none_or(|term| term.monomial.is_one())
    }

    pub fn is_real(&self) -> bool {
        self.0.first().is_none_or(|term| term.monomial.iter().next().is_none_or(|power| !power.0.is_imaginary()))
    }

    /// Whether its terms have one sign, so that it has no zero at positive parameters.
    pub fn has_one_sign(&self) -> bool {
        self.0.iter().map(|term| term.coefficient.is_positive()).all_equal()
    }

    /// Whether it plainly has no zero at nonzero real parameters. That is so for a sum of squares of one sign, such as
    /// `p^2 + 1`, and for a quadratic in one parameter with a negative discriminant.
    pub fn is_definite(&self) -> bool {
        let is_even = self.0.iter().all(|term| term.monomial.iter().all(|(_, power)| power % 2 == 0));
        match &self.0[..] {
            [a, b, c] if self.degree() == 2 && self.symbols().len() == 1 && self.is_real() => {
                b.coefficient.pow(2) < &a.coefficient * &c.coefficient * Rational::from(4)
            }
            _ => is_even && self.has_one_sign(),
        }
    }

    /// The coefficient of the leading term, or 0.
    pub fn leading_number(&self) -> Rational {
        self.0.first().map_or(Rational::ZERO, |term| term.coefficient.clone())
    }

    /// The parameters that occur; the imaginary unit is not one.
    pub fn symbols(&self) -> BTreeSet<Symbol> {
        self.0.iter().flat_map(|term| term.monomial.iter()).map(|power| power.0).filter(|s| !s.is_imaginary()).collect()
    }

    /// Whether it holds a [`Symbol::undetermined`].
    pub fn has_undetermined(&self) -> bool {
        self.0.iter().flat_map(|term| term.monomial.iter()).any(|(symbol, _)| symbol.is_undetermined())
    }

    /// The undetermined symbols that divide it. They can vanish, which the parameters that do cannot.
    pub fn undetermined_divisors(&self) -> impl Iterator<Item = Poly> {
        let last = self.0.last().into_iter().flat_map(|term| term.monomial.iter()).map(|(symbol, _)| symbol);
        let divides = |symbol: &Symbol| self.0.iter().all(|term| term.monomial.exponent(*symbol) > 0);
        last.filter(|symbol| symbol.is_undetermined()).filter(divides).map(Poly::from)
    }

    /// The parameter that it is, if it is nothing else.
    pub fn as_symbol(&self) -> Option<Symbol> {
        self.symbols().first().copied().filter(|symbol| Poly::from(*symbol) == *self)
    }

    pub fn degree_in(&self, symbol: Symbol) -> u32 {
        self.0.iter().map(|term| term.monomial.exponent(symbol)).max().unwrap_or(0)
    }

    pub fn degree(&self) -> u32 {
        self.0.iter().map(|term| term.monomial.degree()).max().unwrap_or(0)
    }

    /// The coefficients of the powers of `symbol`, from the power 0 up.
    pub fn coefficients_in(&self, symbol: Symbol) -> Vec<Poly> {
        let mut parts = vec![Poly::default(); self.degree_in(symbol) as usize + 1];
        for Term { monomial: powers, coefficient: value } in &self.0 {
            parts[powers.exponent(symbol) as usize].0.push(Term::new(powers.without(symbol), value.clone()));
        }
        parts
    }

    pub fn real_and_imaginary(&self) -> [Poly; 2] {
        if self.is_real() {
            return [self.clone(), Poly::default()];
        }
        let mut parts = self.coefficients_in(Symbol::imaginary()).into_iter();
        [parts.next().unwrap_or_default(), parts.next().unwrap_or_default()]
    }

    pub fn conjugate(&self) -> Poly {
        let flip = |Term { monomial: powers, coefficient: value }: &PolyTerm| {
            Term::new(powers.clone(), if powers.exponent(Symbol::imaginary()) == 1 { -value } else { value.clone() })
        };
        Poly(self.0.iter().map(flip).collect())
    }

    /// The product with a number.
    pub fn scaled(&self, factor: &Rational) -> Poly {
        if factor.is_one() { self.clone() } else { Poly(sparse::map_values(&self.0, |value| value * factor)) }
    }

    pub fn pow(&self, exponent: u32) -> Poly {
        match exponent {
            0 => Poly::one(),
            1 => self.clone(),
            _ if exponent % 2 == 1 || self.0.len() > 1 => (1..exponent).fold(self.clone(), |power, _| power * self),
            _ => (self * self).pow(exponent / 2),
        }
    }

    pub fn derivative(&self, symbol: Symbol) -> Poly {
        let unit = Powers::of(symbol, 1);
        let lower = |Term { monomial: powers, coefficient: value }: &PolyTerm| {
            Some(Term::new(powers.divided(&unit)?, value * &Rational::from(i64::from(powers.exponent(symbol)))))
        };
        Poly(self.0.iter().filter_map(lower).collect())
    }

    /// The largest product of symbols that divides every term.
    pub fn common_powers(&self) -> Powers {
        let Some((last, others)) = self.0.split_last() else { return Powers::default() };
        let narrowed =
            |common: Powers, term: &PolyTerm| if common.is_one() { common } else { common.gcd(&term.monomial) };
        others.iter().fold(last.monomial.clone(), narrowed)
    }

    /// The number that leaves coprime integer coefficients with a positive leading one.
    pub fn content(&self) -> Rational {
        let size = self.0.iter().fold(Rational::ZERO, |gcd, term| gcd.gcd(&term.coefficient));
        if self.leading_number().is_negative() { -size } else { size }
    }

    /// The polynomial divided by its `content`.
    pub fn primitive(&self) -> Poly {
        let content = self.content();
        if content.is_one() { self.clone() } else { Poly(sparse::map_values(&self.0, |value| value / &content)) }
    }

    /// The polynomial without its numeric content and common symbols.
    pub fn core(&self) -> Poly {
        let common = Some(self.common_powers()).filter(|powers| !powers.is_one());
        common.and_then(|powers| self.divided(&Poly::term(powers, Rational::ONE))).as_ref().unwrap_or(self).primitive()
    }

    /// The exact quotient by a nonzero divisor that is real or a single term, if there is one.
    pub fn divided(&self, divisor: &Poly) -> Option<Poly> {
        let (Term { monomial: lead, coefficient: lead_value }, tail) = divisor.0.split_first()?;
        let divide = |powers: &Powers, value: &Rational| Some(Term::new(powers.divided(lead)?, value / lead_value));
        if tail.is_empty() {
            return self
                .0
                .iter()
                .map(|term| divide(&term.monomial, &term.coefficient))
                .collect::<Option<_>>()
                .map(Poly);
        }
        // The last terms must divide too, which rejects most pairs at once.
        if let (Some(last), Some(divisor_last)) = (self.0.last(), tail.last()) {
            last.monomial.divided(&divisor_last.monomial)?;
        }
        // By Gauss's lemma the quotient is then whole too, so a fraction ends a division that would fail later.
        let stays_whole = self.0.iter().all(|term| term.coefficient.is_integer()) && divisor.content().abs().is_one();
        let (mut terms, mut subtracted) = (self.0.iter().peekable(), BTreeMap::<Powers, Rational>::new());
        let mut quotient = Vec::new();
        work::count_polynomial_steps(self.0.len());
        loop {
            let first = subtracted.first_key_value().map(|(powers, _)| powers);
            let (powers, value) = match terms.next_if(|term| first.is_none_or(|first| term.monomial <= *first)) {
                Some(Term { monomial, coefficient }) => {
                    (monomial.clone(), coefficient - &subtracted.remove(monomial).unwrap_or_default())
                }
                None => match subtracted.pop_first() {
                    Some((powers, value)) => (powers, -value),
                    None => return Some(Poly(quotient)),
                },
            };
            if value.is_zero() {
                continue;
            }
            let next = divide(&powers, &value).filter(|next| !stays_whole || next.coefficient.is_integer())?;
            work::count_polynomial_steps(tail.len());
            for Term { monomial: other, coefficient: factor } in tail {
                let entry = subtracted.entry(next.monomial.zip(other, |a, b| a + b)).or_default();
                *entry = &*entry + &(&next.coefficient * factor);
            }
            quotient.push(next);
        }
    }

    /// How often a polynomial that is no number divides this one, and what is left.
    pub fn without_factor(&self, factor: &Poly) -> (u32, Poly) {
        let (mut count, mut rest) = (0, self.clone());
        while let Some(quotient) = rest.divided(factor).filter(|_| !rest.is_zero()) {
            (count, rest) = (count + 1, quotient);
        }
        (count, rest)
    }

    /// Puts `numerator / denominator` for `symbol` and multiplies by `denominator ^ degree_in(symbol)`.
    pub fn substitute(&self, symbol: Symbol, numerator: &Poly, denominator: &Poly) -> Poly {
        let mut parts = self.coefficients_in(symbol);
        let (mut result, mut scale) = (parts.pop().unwrap_or_default(), Poly::one());
        for part in parts.into_iter().rev() {
            scale = scale * denominator;
            let part = if scale == Poly::one() { part } else { part * &scale };
            result = Poly(sparse::add_owned((result * numerator).0, part.0));
        }
        result
    }
}

impl From<Rational> for Poly {
    fn from(value: Rational) -> Poly {
        Poly::term(Powers::default(), value)
    }
}

impl From<Symbol> for Poly {
    fn from(symbol: Symbol) -> Poly {
        Poly::term(Powers::of(symbol, 1), Rational::ONE)
    }
}

impl Add for &Poly {
    type Output = Poly;
    fn add(self, other: &Poly) -> Poly {
        Poly(sparse::add_mapped(&self.0, &other.0, Rational::clone))
    }
}

impl Sub for &Poly {
    type Output = Poly;
    fn sub(self, other: &Poly) -> Poly {
        Poly(sparse::add_mapped(&self.0, &other.0, |value| -value))
    }
}

impl Mul for &Poly {
    type Output = Poly;
    fn mul(self, other: &Poly) -> Poly {
        let (short, long) = if self.0.len() <= other.0.len() { (self, other) } else { (other, self) };
        if short.is_constant() {
            return long.scaled(&short.leading_number());
        }
        if short.0.len() > 32 {
            // Halving keeps the memory near the size of the result.
            let (left, right) = short.0.split_at(short.0.len() / 2);
            return &Poly(left.to_vec()) * long + &Poly(right.to_vec()) * long;
        }
        work::count_polynomial_steps(short.0.len() * long.0.len());
        let product = |(a, b): (&PolyTerm, &PolyTerm)| {
            let (mut powers, value) = (a.monomial.zip(&b.monomial, |m, n| m + n), &a.coefficient * &b.coefficient);
            if powers.0.first().is_some_and(|power| power.0.is_imaginary() && power.1 == 2) {
                powers.0.remove(0);
                return Term::new(powers, -value);
            }
            Term::new(powers, value)
        };
        Poly::from_terms(short.0.iter().cartesian_product(&long.0).map(product).collect())
    }
}

impl Neg for &Poly {
    type Output = Poly;
    fn neg(self) -> Poly {
        Poly(sparse::map_values(&self.0, |value| -value))
    }
}

super::forward_operators!(Poly: Add add, Sub sub, Mul mul);

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{expr, seeded};

    fn poly(text: &str) -> Poly {
        expr(text).as_coefficient().unwrap().numerator().into_owned()
    }

    #[test]
    fn a_quotient_of_whole_polynomials_can_hold_fractions() {
        assert_eq!(poly("a^2 - 1").divided(&poly("2*a + 2")), Some(poly("a/2 - 1/2")));
        assert_eq!(poly("a^2 - 1").divided(&poly("2*a + 1")), None);
    }

    fn random() -> impl Strategy<Value = Poly> {
        let term = (prop::array::uniform5(0..3_u32), -4..5_i64, 1..3_i64).prop_map(|(powers, above, below)| {
            let symbols = ["a", "b", "c", "g", "h"].map(Symbol::new);
            Term::new(symbols.into_iter().zip(powers).collect(), Rational::new(above, below))
        });
        prop::collection::vec(term, 1..5).prop_map(Poly::from_terms).prop_filter("constant", |poly| !poly.is_constant())
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn division_undoes_multiplication(p in random(), q in random()) {
            for (p, q) in [(p.primitive(), q.primitive()), (p, q)] {
                prop_assert_eq!((&p * &q + Poly::one()).divided(&q), None);
                prop_assert_eq!((&p * &q).divided(&q), Some(p));
            }
        }
    }
}
