//! Powers, elementary functions and substitution, kept within the expressions that have a normal form.

use std::collections::BTreeMap;

use super::{Exponent, Expr, Factor, Kind, Monomial, Sum, Var};
use crate::algebra::{Coefficient, Rational, Term};
use crate::context::{Context, MAX_EXPONENT, Outcome, exponent_limit, refuse};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Function {
    Log,
    Exp,
    Cosh,
    Sinh,
    Cos,
    Sin,
}

impl Function {
    pub const ALL: [Function; 6] = [Self::Log, Self::Exp, Self::Cosh, Self::Sinh, Self::Cos, Self::Sin];

    pub fn name(self) -> &'static str {
        ["log", "exp", "cosh", "sinh", "cos", "sin"][self as usize]
    }

    pub fn of(self, argument: &Expr) -> Outcome<Expr> {
        let unit = Coefficient::imaginary_unit();
        let half = Coefficient::from(Rational::new(1, 2));
        let (turn, scale, odd) = match self {
            Function::Log => return log(argument),
            Function::Exp => return exponential(argument).map_or_else(|| self.unsupported(argument), Ok),
            Function::Cosh => (Coefficient::ONE, half, false),
            Function::Sinh => (Coefficient::ONE, half, true),
            Function::Cos => (unit, half, false),
            Function::Sin => (unit.clone(), -(half * unit), true),
        };
        let turned = argument.scaled(&turn);
        let Some((up, down)) = exponential(&turned).zip(exponential(&-&turned)) else {
            return self.unsupported(argument);
        };
        Ok(if odd { up - down } else { up + down }.scaled(&scale))
    }

    fn unsupported(self, argument: &Expr) -> Outcome<Expr> {
        let mut rates = argument.coefficients().flat_map(Coefficient::real_and_imaginary);
        rates.try_for_each(|rate| rate.as_number().map_or(Ok(()), |number| Exponent::new(number).map(drop)))?;
        let name = self.name();
        refuse(format!(
            "{name}({}) is not supported: the argument must be a sum of variables with rational factors, such as \
             {name}(2*u - v); a parameter or constant in it can often be scaled or shifted into the unknown",
            argument.brief()
        ))
    }
}

fn exponential(argument: &Expr) -> Option<Expr> {
    let mut product = Monomial::ONE;
    for Term { monomial, coefficient: value } in argument.terms() {
        let [real, imaginary] = value.real_and_imaginary().map(|part| Exponent::new(part.as_number()?).ok());
        product = match monomial.factors() {
            [Factor { var, kind: Kind::Power, exponent: Exponent::ONE }] => {
                product.shifted(*var, Kind::Exp, real?).shifted(*var, Kind::Cis, imaginary?)
            }
            [Factor { var, kind: Kind::Log, exponent: Exponent::ONE }] if value.is_real() => {
                product.shifted(*var, Kind::Power, real?)
            }
            _ => return None,
        };
    }
    Some(product.into())
}

fn log(argument: &Expr) -> Outcome<Expr> {
    let term = |factor: &Factor| {
        let kind = [(Kind::Power, Kind::Log), (Kind::Exp, Kind::Power)].iter().find(|pair| pair.0 == factor.kind)?.1;
        Some(Term::new(Monomial::of(factor.var, kind, Exponent::ONE), factor.exponent.value().into()))
    };
    let terms = match argument.terms() {
        [Term { monomial, coefficient: value }] if value.is_one() => monomial.factors().iter().map(term).collect(),
        _ => None,
    };
    terms.map(Expr::from_terms).map_or_else(
        || {
            refuse(format!(
                "log({}) is not supported: the argument must be a product of powers of variables",
                argument.brief()
            ))
        },
        Ok,
    )
}

pub fn power(base: &Expr, exponent: &Rational, context: &Context) -> Outcome<Expr> {
    if exponent.abs() > Rational::from(MAX_EXPONENT) {
        return Err(exponent_limit());
    }
    let whole = exponent.to_integer().map(|n| n as i32);
    match (base.terms(), whole) {
        ([], _) if exponent.is_positive() => Ok(Expr::zero()),
        ([], _) => refuse(if exponent.is_zero() { "0^0 is not defined" } else { "division by zero" }),
        ([Term { monomial, coefficient: value }], _) => {
            let raise = |factor: &Factor| match factor.kind {
                Kind::Log if whole.is_none_or(|n| n < 0) => refuse("a logarithm can only have a positive whole power"),
                _ => Ok(Factor { exponent: Exponent::new(&(factor.exponent.value() * exponent))?, ..*factor }),
            };
            let factors: Vec<Factor> = monomial.factors().iter().map(raise).collect::<Outcome<_>>()?;
            Ok(Expr::term(Monomial::from_factors(factors), coefficient_power(value, exponent, context)?))
        }
        (_, Some(n @ 0..)) => {
            check_growth(base.coefficients(), n.unsigned_abs(), context)?;
            (0..n).try_fold(Expr::one(), |product, _| product.times(base, context))
        }
        (_, Some(_)) => refuse(format!(
            "cannot divide by {}: a denominator may hold parameters and a product of variables, but no sum of them",
            base.brief()
        )),
        _ => refuse(format!("({})^({exponent}) is not supported: a sum can only have a whole power", base.brief())),
    }
}

/// Refuses a power of a sum before it is expanded, if its terms or numbers would pass a limit.
fn check_growth<'a>(values: impl Iterator<Item = &'a Coefficient>, exponent: u32, context: &Context) -> Outcome<()> {
    let (mut terms, mut digits) = (0.0, 0.0_f64);
    for value in values {
        terms += value.size() as f64;
        for poly in [value.numerator(), value.denominator()] {
            digits = poly.terms().iter().map(|term| term.coefficient.digits()).fold(digits, f64::max);
            if i64::from(poly.degree()) * i64::from(exponent) > MAX_EXPONENT {
                return Err(exponent_limit());
            }
        }
    }
    let count = (1..=exponent).fold(1.0, |count, k| count * (terms - 1.0 + f64::from(k)) / f64::from(k));
    let digits = (digits + f64::log10(terms)) * f64::from(exponent);
    context.check_digits(digits)?;
    // Expanding passes through every lower power, and a long number takes the room of many terms.
    let work = if terms > 1.0 { count * (1.0 + f64::from(exponent) / terms) * (1.0 + digits / 1000.0) } else { 1.0 };
    context.check_terms(work as usize)
}

fn coefficient_power(value: &Coefficient, exponent: &Rational, context: &Context) -> Outcome<Coefficient> {
    let parts = u32::try_from(exponent.denominator()).ok().zip(i32::try_from(exponent.numerator()).ok());
    let root = match parts {
        _ if value.is_one() => return Ok(Coefficient::ONE),
        Some((1, n)) => Some((value.clone(), n)),
        Some((index @ ..=1000, n)) => value.as_number().and_then(|number| Some((number.root(index)?.into(), n))),
        _ => None,
    };
    let Some((root, n)) = root else {
        return refuse(format!(
            "({})^({exponent}) is not rational; write a parameter for it and state its equation, as in \
             `assume s^2 = 2`",
            Expr::from(value.clone()).brief()
        ));
    };
    check_growth([&root].into_iter(), n.unsigned_abs(), context)?;
    Ok(root.pow(n))
}

/// Replaces variables by expressions, all at once.
pub fn compose(f: &Expr, values: &BTreeMap<Var, Expr>, context: &Context) -> Outcome<Expr> {
    let mut powers: rustc_hash::FxHashMap<Factor, Expr> = Default::default();
    let mut sum = Sum::default();
    for Term { monomial, coefficient: value } in f.terms() {
        let mut product = Expr::one();
        for factor in monomial.factors() {
            let Some(by) = values.get(&factor.var) else { continue };
            if !powers.contains_key(factor) {
                let exponent = factor.exponent.value();
                let image = match factor.kind {
                    Kind::Power => power(by, &exponent, context)?,
                    Kind::Log => power(&log(by)?, &exponent, context)?,
                    Kind::Exp => Function::Exp.of(&by.scaled(&exponent.into()))?,
                    Kind::Cis => Function::Exp.of(&by.scaled(&Coefficient::imaginary_unit().scaled(&exponent)))?,
                };
                powers.insert(*factor, image);
            }
            product = product.times(&powers[factor], context)?;
        }
        let kept = monomial.filtered(|factor| !values.contains_key(&factor.var));
        sum.add_product(&[Term::new(kept, value.clone())], product.terms(), context)?;
    }
    Ok(sum.finish())
}
