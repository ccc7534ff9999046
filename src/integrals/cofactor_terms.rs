//! The terms that the cofactor of a Darboux polynomial can have.
//!
//! They lie in the Newton polytope of the flow, which the logarithmic derivatives of the generators span (Chèze and
//! Combot, "Symbolic computations of first integrals for polynomial vector fields", Found. Comput. Math., 2020, use the
//! same bound in the plane). For the Lorenz system that leaves 1 and x, where the degree alone allows y and z too.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::Flow;
use crate::algebra::simplex::{LinearConstraint, minimise};
use crate::algebra::{Coefficient, Rational, Symbol};
use crate::ansatz::generators::real_parts;
use crate::jet::quotient::cleared;
use crate::jet::{Expr, Indeterminates, Monomial, simplified};
use crate::runtime::{Context, Outcome, count_steps, unable};

/// With more points to try, the cofactor would have too many terms to solve for.
const MOST_POINTS: usize = 2_000;

/// The exponent of each symbol.
type Point = Vec<i64>;

fn point_of(monomial: &Coefficient, symbols: &[Symbol]) -> Point {
    let (above, below) = (monomial.numerator(), monomial.denominator());
    symbols.iter().map(|symbol| i64::from(above.degree_in(*symbol)) - i64::from(below.degree_in(*symbol))).collect()
}

fn is_in_hull(point: &Point, corners: &BTreeSet<Point>) -> bool {
    count_steps(point.len() * point.len() * corners.len());
    let equation = |row, value: i64| LinearConstraint { row, value: value.into(), at_least: false };
    let along = |axis: usize| equation(corners.iter().map(|corner| corner[axis].into()).collect(), point[axis]);
    let constraints = (0..point.len()).map(along).chain([equation(vec![Rational::ONE; corners.len()], 1)]);
    corners.contains(point) || minimise(&vec![Rational::ZERO; corners.len()], &constraints.collect_vec()).is_some()
}

/// The whole points in the convex hull of the corners that are nowhere below `floor`.
fn points_within(corners: &BTreeSet<Point>, floor: Point, context: &Context) -> Outcome<Vec<Point>> {
    let highest_sum = corners.iter().map(|corner| corner.iter().sum::<i64>()).max().unwrap_or(0);
    let mut points = vec![floor];
    for axis in 0..points[0].len() {
        let top = corners.iter().map(|corner| corner[axis]).max().unwrap_or(0);
        let along = |point: Point| {
            let room = highest_sum - point.iter().sum::<i64>();
            (point[axis]..=top.min(point[axis] + room)).map(move |value| {
                let mut moved = point.clone();
                moved[axis] = value;
                moved
            })
        };
        points = points.into_iter().flat_map(along).take(MOST_POINTS + 1).collect();
        if points.len() > MOST_POINTS {
            return unable("a cofactor could have too many terms");
        }
    }
    let checked = points.into_iter().map(|point| context.check().map(|()| point));
    checked.filter_ok(|point| is_in_hull(point, corners)).collect()
}

/// Real terms that span the cofactor of every polynomial in the generators, other than a generator itself.
pub fn cofactor_terms(flow: &Flow, generators: &[Expr], context: &Context) -> Outcome<Vec<Expr>> {
    // A sine and a cosine are made of the same two exponentials.
    let monomials: BTreeSet<&Monomial> = generators.iter().flat_map(Expr::terms).map(|term| &term.monomial).collect();
    let rates: Vec<Expr> =
        monomials.iter().map(|&monomial| flow.rate(&monomial.clone().into(), context)).try_collect()?;
    let (rates, mut indeterminates) = (cleared(&rates, context)?, Indeterminates::default());
    let mut terms = Vec::new();
    for (generator, rate) in monomials.into_iter().zip(&rates.numerators) {
        let generator = indeterminates.freeze(generator);
        terms.extend(rate.terms().iter().map(|term| (indeterminates.freeze(&term.monomial), generator.clone())));
    }
    let symbols = terms.iter().flat_map(|(term, generator)| &term.symbols() | &generator.symbols());
    let symbols = symbols.sorted().dedup().collect_vec();
    let corners: BTreeSet<Point> =
        terms.iter().map(|(term, generator)| point_of(&(term / generator), &symbols)).collect();
    let lowest = |floor: Point, term: &Coefficient| {
        point_of(term, &symbols).into_iter().zip(floor).map(|(a, b)| a.min(b)).collect()
    };
    let floor = terms.iter().map(|(term, _)| term).fold(vec![0; symbols.len()], lowest);
    let mut found = BTreeSet::new();
    for point in points_within(&corners, floor, context)? {
        let mut monomial = Monomial::ONE;
        for (symbol, exponent) in symbols.iter().zip(point) {
            let factor = indeterminates.thaw(&(*symbol).into()).terms()[0].monomial.raised(&exponent.into())?;
            monomial = monomial.times(&factor);
        }
        for part in real_parts(&monomial) {
            found.insert(simplified(&part.times_term(&rates.common, &Coefficient::ONE), context)?);
        }
    }
    Ok(found.into_iter().collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::integrals::generators::of_equations;
    use crate::testing::system;

    fn terms(statement: &str) -> String {
        let context = &Context::default();
        let flow = Flow::of(&system(statement), context).unwrap();
        cofactor_terms(&flow, &of_equations(&flow), context).unwrap().iter().join(", ")
    }

    #[test]
    fn the_polytope_leaves_few_terms() {
        assert_eq!(terms("ode x_t = s*(y - x), y_t = r*x - y - x*z, z_t = x*y - b*z"), "1, x");
        assert_eq!(terms("ode p_2t = -p - 2*p*q, q_2t = -c*q - p^2 + e*q^2"), "1");
        assert_eq!(terms("ode x_t = x*(1 - y), y_t = y*(x - 1)"), "1, x, y");
    }
}
