//! The inverse of the divergence: `f = Div(flux) + remainder`, with a short flux and the lowest remainder.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::by_parts::{antiderivatives, by_parts};
use super::{Axis, Expr, Monomial, euler, homotopy, remove_curls};
use crate::algebra::{Echelon, Entry, Term};
use crate::context::{Context, Outcome, refuse};

/// How many divergences of single terms are combined in the search for relations that integration by parts misses.
const MOST_RELATIONS: usize = 40_000;
/// Below this many terms, the axes are tried in every order for the shortest flux.
const FEW_TERMS: usize = 300;

#[derive(Clone, Debug)]
pub struct Inverse {
    /// One component for each axis.
    pub flux: Vec<Expr>,
    pub remainder: Expr,
}

impl Inverse {
    fn plus_flux(self, more: &[Expr]) -> Inverse {
        Inverse { flux: self.flux.iter().zip(more).map(|(a, b)| a + b).collect(), ..self }
    }

    pub fn with_short_flux(self, axes: &[Axis], context: &Context) -> Outcome<Inverse> {
        Ok(Inverse { flux: remove_curls(self.flux, axes, context)?, ..self })
    }
}

/// The remainder is 0 exactly when `f` is a divergence.
pub fn divinv(f: &Expr, axes: &[Axis], context: &Context) -> Outcome<Inverse> {
    let mut best = normal_form(f, axes, context)?;
    if !best.remainder.is_zero() && (axes.len() > 1 || !f.is_polynomial()) {
        best = finish_exact(best, axes, context)?;
    }
    best = best.with_short_flux(axes, context)?;
    if axes.len() == 1 || f.len() > FEW_TERMS {
        return Ok(best);
    }
    let exact = f - &best.remainder;
    for turn in (0..axes.len()).permutations(axes.len()).skip(1) {
        let turned = turn.iter().map(|i| axes[*i]).collect_vec();
        let other = normal_form(&exact, &turned, context)?.with_short_flux(&turned, context)?;
        let size = |inverse: &Inverse| inverse.flux.iter().map(Expr::len).sum::<usize>();
        if other.remainder.is_zero() && size(&other) < size(&best) {
            turn.iter().zip(other.flux).for_each(|(i, component)| best.flux[*i] = component);
        }
    }
    Ok(best)
}

/// Deals with a remainder that is a divergence after all.
fn finish_exact(inverse: Inverse, axes: &[Axis], context: &Context) -> Outcome<Inverse> {
    if !euler::is_exact(&inverse.remainder, axes, context)? {
        return Ok(inverse);
    }
    let (flux, rest) = homotopy::regular_part(&inverse.remainder, axes, context)?;
    if rest.is_zero() {
        return Ok(Inverse { flux, remainder: rest }.plus_flux(&inverse.flux));
    }
    refuse(format!(
        "could not decide the flux: the expression is a divergence, but no integral of {} was found in terms of \
         powers, exp, sin, cos and log",
        rest.brief()
    ))
}

/// Integration by parts, then linear algebra among the terms that the remainder is related to.
pub fn normal_form(f: &Expr, axes: &[Axis], context: &Context) -> Outcome<Inverse> {
    let first = by_parts(f, axes, context)?;
    if axes.len() == 1 || first.remainder.is_zero() {
        return Ok(first);
    }
    let mut flux = vec![Vec::new(); axes.len()];
    let mut seen: FxHashSet<Monomial> = FxHashSet::default();
    let mut sources: Vec<(usize, Monomial)> = Vec::new();
    let mut relations = Echelon::default();
    for Term { monomial: start, .. } in first.remainder.terms().iter().rev() {
        for (source, derivative) in related(start, axes, &mut seen, context)? {
            context.check()?;
            relations.insert_labelled(derivative.to_vector(), sources.len());
            sources.push(source);
        }
    }
    let (remainder, combination) = relations.reduce(first.remainder.to_vector());
    for Entry { index: label, value } in combination {
        flux[sources[label].0].push(Term::new(sources[label].1.clone(), value));
    }
    let flux = flux.into_iter().map(Expr::from_terms).collect();
    Ok(Inverse { flux, remainder: Expr::from_vector(remainder) }.plus_flux(&first.flux))
}

/// The derivatives of single terms that are linked to `start` through shared monomials, lowest first.
fn related(
    start: &Monomial,
    axes: &[Axis],
    seen: &mut FxHashSet<Monomial>,
    context: &Context,
) -> Outcome<Vec<((usize, Monomial), Expr)>> {
    let mut queue = std::collections::VecDeque::from_iter(seen.insert(start.clone()).then(|| start.clone()));
    let (mut used, mut found) = (FxHashSet::default(), Vec::new());
    // With negative powers of derivatives the links never end, so they are followed a short way only.
    let finite = start.factors().iter().all(|factor| factor.var.orders.total() == 0 || factor.whole_power().is_some());
    let most = if finite { MOST_RELATIONS } else { 200 };
    while let Some(monomial) = queue.pop_front().filter(|_| found.len() < most) {
        context.check()?;
        for (i, axis) in axes.iter().enumerate() {
            for source in antiderivatives(&monomial, *axis).filter(|source| used.insert((i, source.clone()))) {
                let derivative = Expr::from_terms(source.total_terms(*axis).collect());
                queue.extend(
                    derivative.terms().iter().map(|term| term.monomial.clone()).filter(|m| seen.insert(m.clone())),
                );
                found.push(((i, source), derivative));
            }
        }
    }
    found.sort_by(|a, b| {
        a.1.terms().last().map(|term| &term.monomial).cmp(&b.1.terms().last().map(|term| &term.monomial))
    });
    Ok(found)
}
