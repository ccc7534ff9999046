//! An expression as a sum of weighted squares, and the signs under which it has one sign.
//!
//! The square is completed in the highest variable, and the rest treated alike, which for a quadratic form is
//! Lagrange's reduction. A term that is a square by itself is taken as it is. Failing says nothing about the sign.

use itertools::Itertools;

use crate::algebra::{Coefficient, Poly, Rational, factor, primitive_scale};
use crate::jet::factoring::{as_product, base_of};
use crate::jet::power::quotient;
use crate::jet::quotient::lowest_terms;
use crate::jet::{Exponent, Expr, Factor, Kind, Monomial, Var, simplified};
use crate::runtime::{Context, Outcome};
use crate::system::System;

/// The term `weight*|base|^2`.
#[derive(Clone, Debug)]
pub struct Square {
    pub weight: Expr,
    pub base: Expr,
}

/// A sum of squares whose weights can all have one sign.
#[derive(Clone, Debug)]
pub struct SumOfSquares {
    pub squares: Vec<Square>,
    /// Whether that sign is minus.
    pub is_negative: bool,
    /// The expressions that must be positive or 0 for it.
    pub conditions: Vec<Expr>,
}

#[derive(Clone, Copy)]
struct Squaring<'a> {
    system: &'a System,
    context: &'a Context,
}

impl Squaring<'_> {
    fn partner(self, var: Var) -> Var {
        self.system.conjugate(&var.into()).as_var().unwrap_or(var)
    }

    fn value(self, Square { weight, base }: &Square) -> Outcome<Expr> {
        weight.times(&base.times(&self.system.conjugate(base), self.context)?, self.context)
    }

    /// The square that takes a variable out of `f`, if `f` is quadratic in it.
    fn completed(self, f: &Expr, var: Var) -> Outcome<Option<Square>> {
        let (context, partner) = (self.context, self.partner(var));
        let slope = f.partial(partner).scaled(&Rational::new(1, if partner == var { 2 } else { 1 }).into());
        let weight = simplified(&slope.partial(var), context)?;
        if weight.is_zero() || weight.vars().iter().any(|held| [var, partner].contains(held)) {
            return Ok(None);
        }
        let base = lowest_terms(&quotient(&slope, &weight, context)?, context)?;
        let scale = primitive_scale(base.written_coefficients().iter());
        let weight = weight.scaled(&(Coefficient::ONE / (&scale * &scale.conjugate())));
        Ok(Some(Square { weight, base: base.scaled(&scale) }))
    }

    /// A product as the square of all that it holds twice, times the rest.
    fn of_product(self, f: &Expr) -> Outcome<Square> {
        let product = as_product(f, self.context)?;
        let mut base = Expr::one();
        for factor in
            product.factors().filter(|factor| !factor.is_exponential() && factor.exponent.to_integer().is_some())
        {
            let (own, exponent) = (base_of(factor), factor.exponent.floor());
            let count = match self.system.conjugate(&own) {
                mirror if mirror == own => exponent / 2,
                mirror if own < mirror => product
                    .factors()
                    .find(|other| base_of(other) == mirror)
                    .map_or(0, |it| it.exponent.floor().min(exponent)),
                _ => 0,
            };
            base = (0..count).try_fold(base, |base, _| base.times(&own, self.context))?;
        }
        let square = self.value(&Square { weight: Expr::one(), base: base.clone() })?;
        Ok(Square { weight: lowest_terms(&quotient(f, &square, self.context)?, self.context)?, base })
    }

    /// The squares that add up to `f`, each with an expression that has the sign of its weight.
    fn squares(self, f: &Expr) -> Outcome<Option<Vec<(Square, Expr)>>> {
        let (mut rest, mut squares) = (f.clone(), Vec::new());
        while !rest.is_zero() {
            let top = rest.vars().into_iter().rfind(|var| var.is_field());
            let holds_top =
                |factor: &Factor| top.is_none_or(|top| factor.holds(top) || factor.holds(self.partner(top)));
            let own = rest.filtered(|term| top.is_none() || term.monomial.factors().iter().any(holds_top));
            let by_terms =
                || own.terms().iter().map(|term| self.of_product(&Expr::from_terms(vec![term.clone()]))).try_collect();
            let ways: [&dyn Fn() -> Outcome<Vec<Square>>; 4] = [
                &|| Ok(top.map(|top| self.completed(&rest, top)).transpose()?.flatten().into_iter().collect()),
                &by_terms,
                &|| Ok(vec![self.of_product(&rest)?]),
                &|| Ok(vec![self.of_product(&own)?]),
            ];
            let mut found = ways.iter().map(|way| self.with_signs(way()?)).filter_map(Result::transpose);
            let Some(found) = found.next().transpose()? else { return Ok(None) };
            let taken: Expr = found.iter().map(|(square, _)| self.value(square)).sum::<Outcome<_>>()?;
            rest = self.system.decide(&lowest_terms(&(&rest - &taken), self.context)?, self.context)?;
            if top.is_some_and(|top| rest.vars().contains(&top)) {
                return Ok(None);
            }
            squares.extend(found);
        }
        Ok(Some(squares))
    }

    /// The squares with the signs of their weights, unless a user could not arrange one of those signs: it may depend
    /// on an unknown at one site, as a diffusivity does, but only beside a true square.
    fn with_signs(self, squares: Vec<Square>) -> Outcome<Option<Vec<(Square, Expr)>>> {
        let mut signed = Vec::new();
        for square in squares {
            let sign = self.sign(&square.weight)?;
            let is_local =
                sign.order() == 0 && sign.vars().iter().filter(|var| var.is_field()).map(|var| var.orders).all_equal();
            let is_arranged = sign.fields().is_empty() || is_local && !square.base.fields().is_empty();
            if !is_arranged || self.system.conjugate(&square.weight) != square.weight {
                return Ok(None);
            }
            signed.push((square, sign));
        }
        Ok(Some(signed).filter(|signed| !signed.is_empty()))
    }

    /// A polynomial in the parameters without its factors that cannot be negative.
    fn sign_of_poly(self, poly: &Poly) -> Poly {
        let (mut rest, mut sign) = (poly.clone(), Poly::one());
        for part in poly.symbols().into_iter().map(Poly::from).chain(factor(poly)) {
            let (count, quotient) = rest.without_factor(&part);
            let is_even = part.terms().iter().all(|term| term.monomial.iter().all(|(_, n)| n % 2 == 0));
            let is_fixed = self.system.has_one_sign(&part) || is_even && part.has_one_sign();
            let unit =
                Poly::one().scaled(&if part.leading_number().is_negative() { -Rational::ONE } else { Rational::ONE });
            (rest, sign) = (quotient, sign * if is_fixed { unit } else { part }.pow(count % 2));
        }
        sign * rest.scaled(&(Rational::ONE / rest.content().abs()))
    }

    /// A weight without its factors that cannot be negative.
    fn sign(self, weight: &Expr) -> Outcome<Expr> {
        let product = as_product(weight, self.context)?;
        let [term] = product.terms() else { return Ok(product) };
        let mut open = Vec::new();
        for factor in term.monomial.factors() {
            let is_even = factor.exponent.to_integer().is_none_or(|n| n % 2 == 0) && !factor.is_alternating();
            let mirror = self.partner(factor.var);
            let is_paired = factor.kind == Kind::Power && mirror != factor.var;
            let is_positive = match factor.base().filter(|_| !factor.is_alternating()) {
                _ if is_paired => term.monomial.exponent(mirror, Kind::Power) == factor.exponent,
                _ if factor.is_exponential() => !factor.is_circular(),
                Some(sum) if !is_even && weight.len() + sum.len() > 2 => self.is_positive(sum)?,
                _ => is_even,
            };
            let exponent =
                if factor.is_exponential() || factor.is_alternating() { factor.exponent } else { Exponent::ONE };
            open.extend((!is_positive).then_some(Factor { exponent, ..*factor }));
        }
        let number =
            self.sign_of_poly(&term.coefficient.numerator()) * self.sign_of_poly(&term.coefficient.denominator());
        simplified(&Expr::term(Monomial::from_factors(open), self.sign_of_poly(&number).into()), self.context)
    }

    /// Whether a sum is one of squares with positive weights, by its terms or as a quadratic form.
    fn is_positive(self, sum: &Expr) -> Outcome<bool> {
        let mut rest = sum.clone();
        while let Some(top) = rest.vars().pop_last()
            && let Some(square) = self.completed(&rest, top)?.filter(|square| square.weight.as_coefficient().is_some())
            && self.sign(&square.weight)? == Expr::one()
        {
            rest = simplified(&(&rest - &self.value(&square)?), self.context)?;
            if rest.vars().contains(&top) {
                return Ok(false);
            }
        }
        let signs = rest.terms().iter().map(|term| self.sign(&Expr::from_terms(vec![term.clone()])));
        signs.process_results(|mut signs| signs.all(|sign| sign == Expr::one()))
    }
}

impl SumOfSquares {
    /// The expression as a sum of squares, if one is found whose weights can all have one sign.
    pub fn of(system: &System, f: &Expr, context: &Context) -> Outcome<Option<SumOfSquares>> {
        let Some(signed) = (Squaring { system, context }).squares(f)?.filter(|_| !f.is_zero()) else { return Ok(None) };
        let (squares, signs): (Vec<Square>, Vec<Expr>) = signed.into_iter().unzip();
        // Users mostly take their constants to be positive.
        let looks_positive = |sign: &Expr| {
            sign.len() == 1 && sign.coefficients().all(|it| it.numerator().has_one_sign() && !it.has_only_minus_signs())
        };
        let is_negative = !signs.contains(&Expr::one()) && !signs.iter().all(looks_positive);
        let wanted = signs.into_iter().map(|sign| if is_negative { -sign } else { sign }).collect_vec();
        if wanted.iter().any(|sign| wanted.contains(&-sign)) {
            return Ok(None);
        }
        let conditions = wanted.into_iter().filter(|sign| *sign != Expr::one()).sorted().dedup().collect();
        Ok(Some(SumOfSquares { squares, is_negative, conditions }))
    }

    /// How much its sign asks for. A growth counts most, since users look for what is dissipated.
    pub fn doubt(&self) -> usize {
        let size = |f: &Expr| 1 + f.coefficients().map(Coefficient::size).sum::<usize>() + 10 * f.fields().len();
        let growth = if self.is_negative || self.conditions.is_empty() { 0 } else { 1_000 };
        growth + self.conditions.iter().map(size).sum::<usize>()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{are_equal, expr, seeded, system};

    const SYSTEM: &str = "pde u_t = a*v_x + D(u), v_t = b*u_x";

    fn sum_of_squares(text: &str) -> Option<SumOfSquares> {
        SumOfSquares::of(&system(SYSTEM), &expr(&format!("{SYSTEM}; {text}")), &Context::default()).unwrap()
    }

    #[test]
    fn the_conditions_are_the_weights_without_what_is_positive() {
        let conditions = |text: &str| sum_of_squares(text).map(|sum| sum.conditions.iter().join(", "));
        assert_eq!(conditions("-a*b^2*exp(u)*(1 + v^2)*u_x^2/3 - u^4").unwrap(), "a");
        assert_eq!(conditions("-D(u)*(u_x - v_x)^2 - u^2/sqrt(1 + u^2)").unwrap(), "D(u)");
        assert_eq!(conditions("-u_x^2 - 2*a*u_x*v_x - v_x^2").unwrap(), "-a^2 + 1");
        for mixed in ["u_x^2 - u_2x^2", "a*u^2 - a*v^2", "u_x^3", "u*v", "u^2 + u"] {
            assert_eq!(conditions(mixed), None, "{mixed}");
        }
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_quadratic_form_has_a_sign_exactly_if_its_weights_agree(
            rows in prop::collection::vec((prop::sample::select(&[-2, -1, 1, 3][..]), -3..4, -3..4), 3),
        ) {
            let bases = ["u_x + ({0})*u + ({1})*v", "v + ({0})*u", "u"];
            let square = |(base, (weight, a, b)): (&&str, &(i32, i32, i32))| {
                format!("({weight})*({})^2", base.replace("{0}", &a.to_string()).replace("{1}", &b.to_string()))
            };
            let text = bases.iter().zip(&rows).map(square).join(" + ");
            let found = sum_of_squares(&text);
            prop_assert_eq!(found.is_some(), rows.iter().map(|row| row.0 < 0).all_equal());
            if let Some(SumOfSquares { squares, is_negative, conditions }) = found {
                let squaring = Squaring { system: &system(SYSTEM), context: &Context::default() };
                let sum = squares.iter().map(|square| squaring.value(square).unwrap()).sum();
                prop_assert!(are_equal(&sum, &expr(&text)) && conditions.is_empty() && is_negative == (rows[0].0 < 0));
            }
        }
    }
}
