//! Of the many bases for the same solutions, a short one.
//!
//! One greedy pass subtracts multiples of each solution from the others, as long as that leaves fewer terms.

use std::cmp::Reverse;

use itertools::Itertools;

use crate::algebra::{Arrange, Coefficient, primitive_scale};
use crate::determining::{Domain, Family};
use crate::jet::{Expr, Kind, Term, simplified};
use crate::runtime::Outcome;

fn length(values: &[Expr]) -> usize {
    values.iter().map(Expr::written_len).sum()
}

/// `values` less the real multiple of `other` that leaves the fewest terms, if that is fewer than now.
pub fn shortened(values: &[Expr], other: &[Expr]) -> Option<Vec<Expr>> {
    let pairs = values
        .iter()
        .zip(other)
        .flat_map(|(value, other)| value.terms().iter().cartesian_product(other.terms().last()));
    let ratios = pairs.filter(|(a, b)| a.monomial == b.monomial).map(|(a, b)| &a.coefficient / &b.coefficient);
    let less =
        |ratio: Coefficient| values.iter().zip(other).map(|(value, other)| value - &other.scaled(&ratio)).collect_vec();
    let shortest = ratios.filter(Coefficient::is_real).map(less).min_by_key(|rest| length(rest));
    shortest.filter(|rest| length(rest) < length(values))
}

/// The factor that gives a family coprime whole coefficients. Beside a symbolic power a denominator stays, as in
/// `u_2x + u^(p + 1)/(p + 1)`.
pub fn scale_of(family: &Family) -> Coefficient {
    let coefficients = family.values.iter().flat_map(Expr::written_coefficients).collect_vec();
    let is_symbolic = |term: &Term| {
        term.monomial.factors().iter().any(|factor| factor.kind == Kind::Power && factor.exponent.is_symbolic())
    };
    let terms = family.values.iter().flat_map(Expr::terms);
    match terms.clone().filter(|term| !is_symbolic(term)).max_by_key(|term| &term.monomial) {
        Some(top) if terms.clone().any(is_symbolic) && top.coefficient.is_real() => Coefficient::ONE / &top.coefficient,
        _ => primitive_scale(coefficients.iter()),
    }
}

/// The same span in short, scaled form: the families with the most arguments first, then single solutions, simplest
/// first.
pub fn short_basis(mut families: Vec<Family>, domain: &Domain) -> Outcome<Vec<Family>> {
    let singles = families.iter().positions(Family::is_single).collect_vec();
    for (place, other) in singles.iter().cartesian_product(&singles).filter(|(place, other)| place != other) {
        domain.context.check()?;
        if let Some(values) = shortened(&families[*place].values, &families[*other].values) {
            domain.avoid_poles(&values)?;
            families[*place].values = values;
        }
    }
    for family in &mut families {
        let scale = scale_of(family);
        domain.avoid_poles(family.parts())?;
        domain.avoid(&scale.numerator())?;
        family.values =
            family.values.iter().map(|value| simplified(&value.scaled(&scale), domain.context)).try_collect()?;
    }
    families.arrange_by_key(|family| {
        let arguments = family.functions.iter().map(|function| function.arguments.len()).max();
        let (order, top) = (
            family.values.iter().map(Expr::order).max(),
            family.values.iter().flat_map(Expr::terms).map(|term| term.monomial.clone()).max(),
        );
        let is_explicit = family.values.iter().any(|value| !value.explicit_axes().is_empty());
        (Reverse(arguments), is_explicit, order, length(&family.values), top)
    });
    Ok(families)
}
