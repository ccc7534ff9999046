//! The sign `(-1)^n` of a lattice. It is kept as a square root of 1, so that it is reduced like any other root.

use super::{Axis, Core, Exponent, Expr, Factor, Kernel, Monomial, Term};
use crate::algebra::{Coefficient, Rational};

impl Factor {
    /// Whether it is a power of `(-1)^n`.
    pub fn is_alternating(&self) -> bool {
        matches!(self.kernel().map(Kernel::core), Some(Core::Alternating(_)))
    }
}

impl Monomial {
    /// The monomial `(-1)^n` of an index.
    pub fn alternating(index: Axis) -> Monomial {
        Core::Alternating(index).raised(Exponent::HALF)
    }
}

impl Expr {
    /// Whether `(-1)^n` is a factor of a term.
    pub fn alternates(&self) -> bool {
        self.factors().any(Factor::is_alternating)
    }

    /// The expression with `-(-1)^n` for `(-1)^n`, outside of all functions, where `n` is the first index
    /// with such a sign. It must be simplified.
    pub(in crate::jet) fn with_other_parity(&self) -> Expr {
        let sign = self.factors().find(|factor| factor.is_alternating());
        let odd = self.filtered(|term| sign.is_some_and(|sign| term.monomial.factors().contains(sign)));
        self - &odd.scaled(&2.into())
    }
}

/// The power `(-1)^exponent`, if the exponent is `j*n + k` with whole numbers.
pub(in crate::jet) fn power_of_minus_one(exponent: &Expr) -> Option<Expr> {
    let mut power = Expr::one();
    for Term { monomial, coefficient } in exponent.terms() {
        let whole = coefficient.as_number().filter(|number| number.is_integer())?;
        let is_odd = !(whole / &Rational::from(2)).is_integer();
        let factor = match monomial.as_var() {
            _ if monomial.is_one() => Term::new(Monomial::ONE, (-1).into()),
            Some(var) => {
                Term::new(Monomial::alternating(var.as_axis().filter(|axis| axis.is_shift())?), Coefficient::ONE)
            }
            None => return None,
        };
        if is_odd {
            power = power.times_term(&factor.monomial, &factor.coefficient);
        }
    }
    Some(power)
}

#[cfg(test)]
mod tests {
    use crate::testing::expr;

    #[test]
    fn the_sign_squares_to_one() {
        assert_eq!(expr("((-1)^n*u[n+1])^2"), expr("u[n+1]^2"));
        assert_eq!(expr("(-1)^(3*n + 1)*abs((-1)^n*u[n+1])"), expr("-(-1)^n*abs(u[n+1])"));
        assert_eq!(expr("u[n+1]/(2 + (-1)^n)"), expr("u[n+1]*(2 - (-1)^n)/3"));
    }
}
