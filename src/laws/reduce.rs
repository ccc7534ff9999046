//! Removing divergences, and terms that differ from earlier ones by a divergence. The Euler operator sends exactly
//! the divergences to zero, so this is a search for linear relations among the Euler images.

use rayon::prelude::*;

use super::linear::{Column, euler_column};
use crate::algebra::{Coefficient, Echelon, Row};
use crate::context::{Context, Outcome};
use crate::jet::{Axis, Expr};

/// For each term, `None` if it is kept, or else the combination of earlier kept terms that it is equivalent to. That
/// is empty for a divergence.
pub fn relations(terms: &[Expr], axes: &[Axis], context: &Context) -> Outcome<Vec<Option<Row<Coefficient>>>> {
    let images: Vec<Column> = terms.par_iter().map(|term| euler_column(term, axes, context)).collect::<Outcome<_>>()?;
    let mut echelon = Echelon::default();
    let relation = |(place, image)| {
        context.check()?;
        let others =
            |row: Row<Coefficient>| row.into_iter().filter(|entry| entry.0 != place).map(|(i, c)| (i, -c)).collect();
        Ok(echelon.insert_labelled(image, place).map(others))
    };
    images.into_iter().enumerate().map(relation).collect()
}

pub fn independent(terms: Vec<Expr>, axes: &[Axis], context: &Context) -> Outcome<Vec<Expr>> {
    let relations = relations(&terms, axes, context)?;
    Ok(terms.into_iter().zip(relations).filter(|entry| entry.1.is_none()).map(|entry| entry.0).collect())
}

pub fn combine(terms: &[Expr], vector: &Row<Coefficient>) -> Expr {
    vector.iter().map(|(place, value)| terms[*place].scaled(value)).sum()
}
