//! A first step for a system that has far more equations than unknowns, and sums of parameters in its entries.
//!
//! Each product of an unknown and some parameters is taken for an unknown of its own, and that system of numbers is
//! brought to reduced echelon form, highest products first. This is linearisation, as in Courtois, Klimov, Patarin and
//! Shamir (EUROCRYPT 2000). It divides by nothing that can vanish, so it serves all cases at once. `(1 + a)*c = 0` and
//! `(3 - a)*c = 0` become `c = 0`, where an elimination would branch, or go on with long quotients.

use std::collections::BTreeSet;

use super::columns::factors_of;
use super::{Column, LinearSystem};
use crate::algebra::{Arranged, Coefficient, Entry, Poly, Powers, Rational, Row, Vector};
use crate::algebra::{primitive_scale, reduced_basis, sparse};
use crate::jet::Factor;
use crate::runtime::{Context, Outcome};

/// A product of parameters with its degree first, and the column that it multiplies.
type Product = (u32, Powers, usize);

/// The row without denominators and common powers of parameters, by its products.
fn linearised(row: &Row<Coefficient>) -> Vector<Product, Rational> {
    let scale = primitive_scale(row.iter().map(|entry| &entry.value));
    let (scale, mut products) = (&scale * &Coefficient::from(scale.denominator().core()), Vec::new());
    for Entry { index, value } in row {
        for term in (value * &scale).numerator().terms() {
            products
                .push(Entry::new((term.monomial.degree(), term.monomial.clone(), *index), term.coefficient.clone()));
        }
    }
    sparse::collect(products)
}

fn as_row(products: Vector<Product, Rational>) -> Row<Coefficient> {
    let entry = |Entry { index: (_, powers, column), value }| Entry::new(column, Poly::term(powers, value).into());
    sparse::collect(products.into_iter().map(entry).collect())
}

/// Columns with the same solutions for all nonzero parameters. Their rows keep labels, but not their meaning.
pub fn recombined(columns: Vec<Column>, context: &Context) -> Outcome<Vec<Column>> {
    // Other factors can cancel without being equal.
    if !factors_of(&columns).all(Factor::is_plain) {
        return Ok(columns);
    }
    let mut result = vec![Column::new(); columns.len()];
    let equations = LinearSystem::new(columns, false).equations.into_iter();
    let (labels, mut rows): (Vec<_>, Vec<_>) = equations.map(|equation| (equation.source, equation.row)).unzip();
    let mut absent = BTreeSet::new();
    loop {
        let shortest_first = rows.iter().arranged_by_key(|row| row.len()).map(linearised);
        rows = reduced_basis(shortest_first, context)?.into_iter().map(as_row).collect();
        let ruled_out = |row: &Row<Coefficient>| match &row[..] {
            [only] if only.value.numerator().terms().len() == 1 => Some(only.index),
            _ => None,
        };
        let count = absent.len();
        absent.extend(rows.iter().filter_map(ruled_out));
        rows.iter_mut().for_each(|row| row.retain(|entry| !absent.contains(&entry.index)));
        rows.retain(|row| !row.is_empty());
        if absent.len() == count {
            break;
        }
    }
    let singletons = absent.into_iter().map(|column| vec![Entry::new(column, Coefficient::ONE)]);
    for (row, label) in singletons.chain(rows).zip(labels) {
        row.into_iter().for_each(|Entry { index, value }| result[index].push(Entry::new(label.clone(), value)));
    }
    Ok(result)
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::sample::select;

    use super::*;
    use crate::algebra::{Symbol, null_space};
    use crate::ansatz::column_of;
    use crate::jet::Expr;
    use crate::testing::{expr, seeded, var};

    fn columns(texts: &[impl AsRef<str>]) -> Vec<Column> {
        texts.iter().map(|text| column_of([(var("u"), expr(text.as_ref()))])).collect()
    }

    #[test]
    fn two_factors_with_no_common_zero_rule_a_column_out() {
        let short = recombined(columns(&["(1 + a)*u + (3 - a)*u^2/h + h*u^3", "(a - 1)*u^3"]), &Context::default());
        let values = short
            .unwrap()
            .iter()
            .map(|column| column.iter().map(|it| Expr::from(it.value.clone())).join(", "))
            .join("; ");
        assert_eq!(values, "1; a - 1");
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn it_keeps_the_solutions_at_special_values_too(
            sums in vec(vec((select(&["1", "-2", "a", "a - 1", "1 + 1/a", "a^2 - 1"][..]), 1..6_u32), 1..4), 1..6),
        ) {
            let term = |(factor, power): &(&str, u32)| format!("({factor})*u^{power}");
            let text = |terms: &Vec<(&str, u32)>| terms.iter().map(term).join(" + ");
            let (all, context) = (columns(&sums.iter().map(text).collect_vec()), &Context::default());
            let short = recombined(all.clone(), context).unwrap();
            for value in [1, -1, 2] {
                let at = |entry: &Coefficient| entry.substitute(Symbol::new("a"), &Coefficient::from(value)).unwrap();
                let solutions = |all: &[Column]| null_space(all.iter().map(|it| sparse::map_values(it, at)), context);
                prop_assert_eq!(solutions(&short), solutions(&all));
            }
        }
    }
}
