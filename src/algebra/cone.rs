//! A basis of a space with as many nonnegative vectors as any has. For a reaction network these are its conserved
//! moieties (Schuster and Höfer, J. Chem. Soc. Faraday Trans., 1991).
//!
//! The nonnegative vectors form a cone, which can have exponentially many edges. So they are not all listed. A linear
//! program finds one edge outside the span of those so far, or shows that there is none.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::simplex::{LinearConstraint, minimise};
use super::{Echelon, Entry, Rational, Row, null_space, reduced_basis, sparse};
use crate::runtime::{Context, Outcome, count_steps};

fn negative_places(vector: &Row<Rational>) -> impl Iterator<Item = usize> {
    vector.iter().filter(|entry| entry.value.is_negative()).map(|entry| entry.index)
}

/// The weights of the nonnegative combination with the least sum, among those on which a linear form is `value`. The
/// basis is reduced, so the weights are entries too. Any other entry is constrained only once it has turned negative.
fn lightest(
    basis: &[Row<Rational>],
    form: &Row<Rational>,
    value: i64,
    context: &Context,
) -> Outcome<Option<Row<Rational>>> {
    let at = |vector: &Row<Rational>, place: usize| sparse::get(vector, &place).cloned().unwrap_or_default();
    let sums = basis.iter().map(|vector| vector.iter().map(|entry| entry.value.clone()).sum::<Rational>());
    // Each weight costs something, so that the program is bounded before it has its constraints.
    let cost = sums.map(|sum| sum.max(Rational::ONE)).collect_vec();
    let row = (0..basis.len()).map(|place| at(form, place)).collect();
    let mut constraints = vec![LinearConstraint { row, value: value.into(), at_least: false }];
    loop {
        count_steps(constraints.len() * basis.len());
        context.check()?;
        let Some(weights) = minimise(&cost, &constraints) else { return Ok(None) };
        let weights = sparse::from_map(weights.into_iter().enumerate().collect());
        let column = |place: usize| basis.iter().map(|vector| at(vector, place)).collect_vec();
        let violated: BTreeSet<_> = negative_places(&sparse::combination(basis, &weights)).map(column).collect();
        if violated.is_empty() {
            return Ok(Some(weights));
        }
        constraints.extend(violated.into_iter().map(|row| LinearConstraint {
            row,
            value: Rational::ZERO,
            at_least: true,
        }));
    }
}

/// The linear forms in so many weights that vanish on these.
fn annihilator(vectors: &[Row<Rational>], count: usize, context: &Context) -> Outcome<Vec<Row<Rational>>> {
    let mut columns: BTreeMap<usize, Row<Rational>> = (0..count).map(|place| (place, Row::new())).collect();
    for (place, vector) in vectors.iter().enumerate() {
        for Entry { index, value } in vector {
            columns.entry(*index).or_default().push(Entry::new(place, value.clone()));
        }
    }
    null_space(columns.into_values(), context)
}

/// A basis of the span, which starts with nonnegative vectors that span all such. Each of those has a minimal support.
pub fn nonnegative_basis(vectors: Vec<Row<Rational>>, context: &Context) -> Outcome<Vec<Row<Rational>>> {
    let basis = reduced_basis(vectors, context)?;
    let unit = |place: usize| vec![Entry::new(place, Rational::ONE)];
    let mut edges = basis.iter().positions(|vector| negative_places(vector).next().is_none()).map(unit).collect_vec();
    // The forms that vanish on the whole cone.
    let mut vanishing: Echelon<usize, Rational> = Echelon::default();
    'search: loop {
        for form in annihilator(&edges, basis.len(), context)? {
            if vanishing.reduce(form.clone()).0.is_empty() {
                continue;
            }
            for value in [1, -1] {
                if let Some(edge) = lightest(&basis, &form, value, context)? {
                    edges.push(edge);
                    continue 'search;
                }
            }
            vanishing.insert(form);
        }
        break;
    }
    let mut span = Echelon::default();
    let all = edges.into_iter().chain((0..basis.len()).map(unit)).filter(|weights| span.insert(weights.clone()));
    Ok(all.map(|weights| sparse::combination(&basis, &weights)).collect())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn row(values: &[i64]) -> Row<Rational> {
        sparse::from_map(values.iter().map(|value| Rational::from(*value)).enumerate().collect())
    }

    fn count_nonnegative(basis: &[Row<Rational>]) -> usize {
        basis.iter().filter(|vector| negative_places(vector).next().is_none()).count()
    }

    #[test]
    fn a_difference_stays_only_where_no_sum_can_take_its_place() {
        let basis = |rows: &[&[i64]]| nonnegative_basis(rows.iter().copied().map(row).collect(), &Context::default());
        assert_eq!(basis(&[&[1, 1, 0], &[0, -1, 1]]).unwrap(), [row(&[1, 1, 0]), row(&[1, 0, 1])]);
        assert_eq!(count_nonnegative(&basis(&[&[1, 1, 0, 0], &[0, 0, -1, 1]]).unwrap()), 1);
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 300, ..seeded() })]

        #[test]
        fn a_span_of_nonnegative_vectors_gets_a_nonnegative_basis(
            rows in prop::collection::vec(prop::collection::vec((-2_i64..3).prop_map(|n| n.max(0)), 8), 1..6),
        ) {
            let context = &Context::default();
            let reduced = reduced_basis(rows.iter().map(|values| row(values)), context).unwrap();
            let basis = nonnegative_basis(reduced.clone(), context).unwrap();
            prop_assert_eq!(count_nonnegative(&basis), reduced.len());
            prop_assert_eq!(reduced_basis(basis, context).unwrap(), reduced);
        }
    }
}
