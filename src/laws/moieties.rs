//! The linear laws of ODEs with nonnegative coefficients, which in a reaction network are its conserved moieties.

use itertools::Itertools;

use super::{Law, primitive};
use crate::algebra::{Entry, Rational, Row, nonnegative_basis};
use crate::jet::{Expr, Term, Var};
use crate::runtime::{Context, Outcome};
use crate::search::CheckedResult;
use crate::system::System;

/// The number that multiplies each variable, if the density is such a sum.
fn linear_terms(density: &Expr) -> Option<Vec<(Var, Rational)>> {
    let term = |Term { monomial, coefficient }: &Term| Some((monomial.as_var()?, coefficient.as_number()?.clone()));
    density.terms().iter().map(term).collect()
}

/// Whether a density is a sum of variables with positive numbers.
pub fn is_moiety(density: &Expr) -> bool {
    linear_terms(density).is_some_and(|terms| terms.iter().all(|(_, number)| number.is_positive()))
}

/// Puts a basis of the same span in place of those densities that are linear, with as many moieties as there can be.
pub fn prefer_moieties<'e>(densities: impl Iterator<Item = &'e mut Expr>, context: &Context) -> Outcome<()> {
    let (densities, terms): (Vec<_>, Vec<_>) =
        densities.filter_map(|density| linear_terms(density).map(|terms| (density, terms))).unzip();
    let vars = terms.iter().flatten().map(|(var, _)| *var).sorted().dedup().collect_vec();
    let entry = |(var, number): (Var, Rational)| Entry::new(vars.partition_point(|other| *other < var), number);
    let vectors: Vec<Row<Rational>> = terms.into_iter().map(|terms| terms.into_iter().map(entry).collect()).collect();
    for (density, vector) in densities.into_iter().zip(nonnegative_basis(vectors, context)?) {
        *density = vector.into_iter().map(|entry| Expr::term(vars[entry.index].into(), entry.value.into())).sum();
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
