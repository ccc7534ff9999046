//! Removing divergences, and terms that differ from earlier ones by a divergence. The Euler operator sends exactly
//! the divergences to zero, so this is a search for linear relations among the Euler images.
//!
//! This is the test of Hereman, Int. J. Quantum Chem. (2006).

use rayon::prelude::*;

use super::{Column, LinearSystem, cleared_columns, density_column};
use crate::algebra::parametric::{Branching, Case};
use crate::algebra::{Coefficient, Echelon, Entry, Row, Symbol, null_space, primitive, sparse};
use crate::jet::{Axis, Expr, MANY_TERMS, Term, constant};
use crate::runtime::parallel;
use crate::runtime::{Context, Failure, Outcome};

/// The relations among terms modulo divergences. A term has `None` if it is kept, or else the combination of earlier
/// kept terms that it is equivalent to. That is empty for a divergence.
pub fn relations(terms: &[Expr], axes: &[Axis], context: &Context) -> Outcome<Vec<Option<Row<Coefficient>>>> {
    let images = parallel::try_map(terms, |term| density_column(term, axes, context))?;
    let (images, mut echelon) = (cleared_columns(images, context)?, Echelon::default());
    let relation = |(place, image)| {
        context.check()?;
        let others = |row: Row<Coefficient>| {
            row.into_iter()
                .filter(|entry| entry.index != place)
                .map(|Entry { index: i, value: c }| Entry::new(i, -c))
                .collect()
        };
        Ok(echelon.insert_labelled(image, place).map(others))
    };
    images.into_iter().enumerate().map(relation).collect()
}

/// The `relations` among terms on a case of the parameters, where ordinary elimination could take a pivot that is 0.
pub fn relations_on(
    case: &Case,
    terms: &[Expr],
    axes: &[Axis],
    context: &Context,
) -> Outcome<Vec<Option<Row<Coefficient>>>> {
    let case = &constant::with_relations_of(case, terms.iter().flat_map(Expr::symbols), context)?;
    if case.is_generic() {
        return relations(terms, axes, context);
    }
    let (mut kept, mut columns, mut all) = (Vec::new(), Vec::new(), Vec::new());
    for (place, term) in terms.iter().enumerate() {
        columns.push(density_column(term, axes, context)?);
        let solutions = LinearSystem::new(cleared_columns(columns.clone(), context)?, false).solve(
            &[],
            case,
            Branching::Generic,
            context,
        )?;
        if !solutions.open.is_empty() {
            let problem = "the terms cannot be compared under the assumptions within the limit `cases`";
            return Err(Failure::Limit(format!("{problem}; `set cases N` raises it")));
        }
        let Some((Entry { value: last, .. }, others)) =
            solutions.list.first().and_then(|solution| solution.vector.split_last())
        else {
            kept.push(place);
            all.push(None);
            continue;
        };
        all.push(Some(
            others
                .iter()
                .map(|Entry { index: i, value }| Entry::new(kept[*i], case.reduce(&-(value / last))))
                .collect(),
        ));
        columns.pop();
    }
    Ok(all)
}

/// The terms that are equivalent to no combination of earlier ones.
pub fn kept(terms: &[Expr], relations: &[Option<Row<Coefficient>>]) -> Vec<Expr> {
    terms.iter().zip(relations).filter(|entry| entry.1.is_none()).map(|entry| entry.0.clone()).collect()
}

/// The earliest terms that are independent modulo divergences.
pub fn independent(terms: Vec<Expr>, axes: &[Axis], context: &Context) -> Outcome<Vec<Expr>> {
    Ok(kept(&terms, &relations(&terms, axes, context)?))
}

/// The linear combination of the terms that a vector gives.
pub fn combine(terms: &[Expr], vector: &Row<Coefficient>) -> Expr {
    let summands = vector.par_iter().with_min_len(MANY_TERMS).flat_map_iter(|Entry { index: place, value }| {
        terms[*place].terms().iter().map(move |term| Term::new(term.monomial.clone(), &term.coefficient * value))
    });
    Expr::from_terms(summands.collect())
}

/// The sum of the vectors, each times its entry in the row.
pub fn combined<'v>(row: &Row<Coefficient>, length: usize, vector: impl Fn(usize) -> &'v [Expr]) -> Vec<Expr> {
    (0..length).map(|place| row.iter().map(|entry| vector(entry.index)[place].scaled(&entry.value)).sum()).collect()
}

/// The part of a space on which a further condition holds. Both bases are in reduced echelon form, up to factors.
/// The rank of the condition must not depend on the parameters.
pub fn subspace(
    basis: &[Row<Coefficient>],
    column: impl Fn(&Row<Coefficient>) -> Outcome<Column> + Send + Sync,
    context: &Context,
) -> Outcome<Vec<Row<Coefficient>>> {
    let columns = parallel::try_map(basis, column)?;
    Ok(null_space(columns, context)?.iter().map(|shares| primitive(sparse::combination(basis, shares))).collect())
}

/// The sum of each term times its own constant.
pub fn general_sum(terms: &[Expr], constants: &[Symbol]) -> Expr {
    terms.iter().zip(constants).map(|(term, name)| term.scaled(&(*name).into())).sum()
}
