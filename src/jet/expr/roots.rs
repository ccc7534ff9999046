//! The roots of a polynomial in one symbol, as constants such as `sqrt(a^2 - 4*b)`.

use itertools::Itertools;

use super::constant::{any_root, reduced};
use crate::algebra::parametric::Case;
use crate::algebra::{Coefficient, Poly, Symbol};
use crate::runtime::Outcome;

/// The roots of an irreducible polynomial that have formulas. They need not be all.
#[derive(Default)]
pub struct Roots {
    pub values: Vec<Coefficient>,
    /// Polynomials in the parameters at whose zeros two of them are one.
    pub discriminants: Vec<Poly>,
}

impl Roots {
    /// Solves a polynomial that is linear, quadratic or biquadratic, or has two terms.
    pub fn of(poly: &Poly, symbol: Symbol, case: &Case) -> Outcome<Roots> {
        let mut roots = Roots::default();
        roots.values = match &poly.coefficients_in(symbol).into_iter().map(Coefficient::from).collect_vec()[..] {
            [c, b] => vec![-c / b],
            [c, b, a] => roots.of_quadratic(&(b / a), &(c / a), case)?,
            [c, between @ .., a]
                if between.iter().all(Coefficient::is_zero)
                    && let Some(root) = any_root(&(-c / a), between.len() as u32 + 1)? =>
            {
                roots.discriminants.push(c.numerator().into_owned());
                vec![root]
            }
            [c, d, b, e, a] if d.is_zero() && e.is_zero() => roots.of_biquadratic(&(b / a), &(c / a), case)?,
            _ => Vec::new(),
        };
        Ok(roots)
    }

    fn square_root(&mut self, square: &Coefficient, case: &Case) -> Outcome<Option<Coefficient>> {
        self.discriminants.push(square.numerator().into_owned());
        any_root(&case.reduce(square), 2)
    }

    /// The roots of `r^2 + p*r + q`.
    fn of_quadratic(&mut self, p: &Coefficient, q: &Coefficient, case: &Case) -> Outcome<Vec<Coefficient>> {
        let middle = -p / Coefficient::from(2);
        let gap = self.square_root(&(&middle * &middle - q), case)?;
        Ok(gap.into_iter().flat_map(|gap| [&middle + &gap, &middle - &gap]).collect())
    }

    /// The roots of `r^4 + p*r^2 + q`, if they are on no axis. It is then `(r^2 + s*r + m)*(r^2 - s*r + m)`, with
    /// `m^2 = q` and `s^2 = 2*m - p`.
    fn of_biquadratic(&mut self, p: &Coefficient, q: &Coefficient, case: &Case) -> Outcome<Vec<Coefficient>> {
        let is_complex = (p * p - q.scaled(&4.into())).has_only_minus_signs();
        let Some(m) = any_root(q, 2)?.filter(|_| is_complex) else { return Ok(Vec::new()) };
        let Some(s) = self.square_root(&(&m + &m - p), case)? else { return Ok(Vec::new()) };
        let both = [self.of_quadratic(&s, &m, case)?, self.of_quadratic(&-s, &m, case)?];
        Ok(both.iter().flatten().filter_map(reduced).collect())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::algebra::factor;
    use crate::jet::Expr;
    use crate::testing::{are_equal, expr, seeded};

    /// How many roots are found. Each is put back into the polynomial.
    fn count(text: &str) -> usize {
        let (value, symbol) = (expr(text).as_coefficient().unwrap(), Symbol::new("r"));
        let of_part = |part: Poly| Roots::of(&part, symbol, &Case::default()).unwrap().values;
        let roots = factor(&value.numerator()).into_iter().flat_map(of_part).collect_vec();
        for root in &roots {
            assert!(are_equal(&value.substitute(symbol, root).unwrap().into(), &Expr::zero()), "{text}");
        }
        roots.len()
    }

    #[test]
    fn each_kind_is_solved() {
        let samples = [("a*r + 1", 1), ("r^2 + a*r + b", 2), ("r^3 - 2", 1), ("r^4 + 1", 4), ("r^4 + a", 4)];
        for (text, expected) in samples.into_iter().chain([("r^4 - r^2 + 1", 4), ("r^5 + r + 3", 0)]) {
            assert_eq!(count(text), expected, "{text}");
        }
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_biquadratic_with_complex_squares_has_four(p in -3_i64..4, m in 2_i64..9) {
            prop_assert_eq!(count(&format!("r^4 + ({p})*r^2 + {m}^2")), 4);
        }
    }
}
