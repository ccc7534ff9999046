//! The linear laws of ODEs with nonnegative coefficients, which in a reaction network are its conserved moieties.

use itertools::Itertools;

use super::{Law, primitive};
use crate::algebra::{
    self, Coefficient, Echelon, Entry, Powers, Rational, Row, Vector, nonnegative_basis, null_space, reduced_basis,
    sparse,
};
use crate::jet::{Expr, Term};
use crate::runtime::{Context, Outcome};
use crate::search::CheckedResult;
use crate::system::System;

/// Whether a density is a sum of variables with constant coefficients.
pub fn is_linear(density: &Expr) -> bool {
    density.terms().iter().all(|term| term.monomial.as_var().is_some())
}

/// Whether those coefficients are positive numbers.
pub fn is_moiety(density: &Expr) -> bool {
    is_linear(density) && density.coefficients().all(|value| value.as_number().is_some_and(Rational::is_positive))
}

/// A basis of the vectors of numbers in a span. The others depend on the rates, as for two reactions of one complex.
fn numerical_part(vectors: &[Row<Coefficient>], length: usize, context: &Context) -> Outcome<Vec<Row<Rational>>> {
    // In a reduced basis the weights are entries, and so numbers too. Each entry must be a number of its own.
    let basis = reduced_basis(vectors.iter().cloned(), context)?;
    let mut columns: Vec<Vector<(usize, Powers), Rational>> = vec![Vec::new(); length + basis.len()];
    for place in 0..length {
        let entries = basis
            .iter()
            .zip(length..)
            .filter_map(|(vector, column)| Some(Entry::new(column, sparse::get(vector, &place)?.clone())));
        for Entry { index, value } in
            algebra::primitive([Entry::new(place, -Coefficient::ONE)].into_iter().chain(entries).collect())
        {
            columns[index].extend(
                value
                    .numerator()
                    .terms()
                    .iter()
                    .map(|term| Entry::new((place, term.monomial.clone()), term.coefficient.clone())),
            );
        }
    }
    let entries = |relation: Row<Rational>| relation.into_iter().filter(|entry| entry.index < length).collect();
    Ok(null_space(columns, context)?.into_iter().map(entries).collect())
}

/// Puts a basis of the same span in place of those densities that are linear, with as many moieties as there can be.
pub fn prefer_moieties<'e>(densities: impl Iterator<Item = &'e mut Expr>, context: &Context) -> Outcome<()> {
    let densities = densities.filter(|density| is_linear(density)).collect_vec();
    let monomials = densities
        .iter()
        .flat_map(|density| density.terms())
        .map(|term| term.monomial.clone())
        .sorted()
        .dedup()
        .collect_vec();
    let entry =
        |term: &Term| Entry::new(monomials.partition_point(|other| *other < term.monomial), term.coefficient.clone());
    let vectors: Vec<Row<Coefficient>> =
        densities.iter().map(|density| density.terms().iter().map(entry).collect()).collect();
    let preferred = nonnegative_basis(numerical_part(&vectors, monomials.len(), context)?, context)?;
    let preferred = preferred
        .into_iter()
        .map(|vector| vector.into_iter().map(|entry| Entry::new(entry.index, entry.value.into())).collect());
    let mut span = Echelon::default();
    let basis = preferred.chain(vectors).filter(|vector| span.insert(vector.clone()));
    for (density, vector) in densities.into_iter().zip(basis) {
        *density = vector.into_iter().map(|entry| Expr::term(monomials[entry.index].clone(), entry.value)).sum();
    }
    Ok(())
}

/// The same for the laws that hold for all parameters. A law that changes is checked anew, and has no multipliers.
pub(super) fn with_moieties(system: &System, mut laws: Vec<Law>, context: &Context) -> Outcome<Vec<Law>> {
    let mut generic = laws.iter_mut().filter(|law| law.case.is_same(&system.base)).collect_vec();
    let mut densities = generic.iter().map(|law| law.density.clone()).collect_vec();
    prefer_moieties(densities.iter_mut(), context)?;
    for (law, density) in generic.iter_mut().zip(densities).filter(|(law, density)| law.density != *density) {
        **law = Law::checked(system, primitive(system, &density, context)?, Vec::new(), context)?
            .with_rank(law.rank.clone());
    }
    Ok(laws)
}
