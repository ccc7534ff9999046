//! The search of a scheme: the multipliers on a stencil whose product with the equations the Euler operator in all
//! indices sends to 0.

use std::cmp::Reverse;

use itertools::Itertools;

use super::Combination;
use super::multiples::{degree, modulo_equations};
use crate::algebra::parametric::{Solution, rank_on};
use crate::algebra::{Coefficient, Echelon, Entry, Symbol, primitive, primitive_scale, sparse};
use crate::ansatz::stencil::{Stencil, StencilTerms};
use crate::ansatz::{column_of, recombined};
use crate::jet::quotient::{fraction, lowest_terms};
use crate::jet::substitute::compose;
use crate::jet::{Axis, Expr, Term, Var, divinv};
use crate::laws::Law;
use crate::laws::condition::whole_flux;
use crate::laws::multipliers::slot_columns;
use crate::laws::poles::with_poles;
use crate::laws::scale::leading_unit;
use crate::runtime::{Context, Failure, Outcome, if_possible};
use crate::search::request::{Options, SearchSpace, Searched};
use crate::search::{Attempt, Conjugation, Findings, Search, Stage, coordinates};
use crate::system::System;

/// A search with no degree stops below one with more terms than this.
const DEFAULT_TERMS: f64 = 3_000.0;

/// The multiple of a law whose density has whole coefficients, with no common power of a parameter. A common sum in
/// the parameters stays, since the multipliers would have a pole at its zero. The plainest term of the newest level is
/// positive, and so a mass or an energy is.
fn in_lowest_terms(system: &System, law: Law) -> Law {
    let shown = [&law.density].into_iter().chain(&law.flux).find(|part| !part.is_zero()).unwrap_or(&law.density);
    let scale = primitive_scale(shown.written_coefficients().iter());
    let scale = &scale / &Coefficient::new(scale.numerator().core(), scale.denominator().core());
    let size = |term: &&Term| {
        let width = |axis: &Axis| term.monomial.positions(*axis).minmax().into_option().map(|(low, high)| high - low);
        let widths = system.axes().iter().filter_map(width).sum::<i32>();
        (
            !term.monomial.is_polynomial(),
            Reverse(term.monomial.positions(system.time).max()),
            widths,
            term.monomial.degree(),
        )
    };
    let plainest = Expr::from_terms(shown.terms().iter().min_by_key(size).into_iter().cloned().collect());
    let scale = leading_unit(&plainest.scaled(&scale)) * scale;
    // A real law must stay real.
    law.scaled(&if scale.is_real() { scale } else { scale * Coefficient::imaginary_unit() })
}

/// The checked law of some multipliers. Summing in space first keeps all differences out of the density.
pub(super) fn law_of(system: &System, multipliers: Vec<Expr>, context: &Context) -> Outcome<Law> {
    let combination = Combination::of_multipliers(multipliers);
    let product = system.simplify(&lowest_terms(&combination.value(&system.given, context)?, context)?, context)?;
    let mut flux = whole_flux(system, divinv(&product, &system.axes(), context)?, context)?;
    let density = flux.pop().unwrap_or_default();
    Law::of_combination(system, density, flux, combination, context).map(|law| in_lowest_terms(system, law))
}

/// Whether the last of some vectors is no combination of the others, once `reduced` has been applied to them all.
fn is_new(
    system: &System,
    lists: &[&[Expr]],
    reduced: impl Fn(Vec<Expr>) -> Outcome<Vec<Expr>>,
    context: &Context,
) -> Outcome<bool> {
    let rests = reduced(lists.concat().iter().map(|part| system.simplify(part, context)).try_collect()?)?;
    let span = coordinates(&rests.chunks(lists[0].len()).map(<[_]>::to_vec).collect_vec(), context)?;
    Ok(rank_on(&system.base, &span) > rank_on(&system.base, &span[..span.len() - 1]))
}

/// Adds a stage, with those of its laws that are neither trivial nor combinations of the ones before them.
pub(super) fn conclude(search: &Search, mut stage: Stage, attempts: Vec<Attempt<Law>>) -> Outcome<Findings<Law>> {
    let (Search { system, context, .. }, mut findings) = (search, search.start()?);
    let (mut kept, mut listed) = (Vec::new(), Vec::<(_, Vec<Expr>, Vec<Expr>)>::new());
    for attempt in attempts {
        if let Ok(law) = &attempt {
            let multipliers =
                law.combination.iter().map(|it| it.multipliers(system, context)).flatten_ok().try_collect()?;
            listed.push((law.case.clone(), [std::slice::from_ref(&law.density), &law.flux].concat(), multipliers));
            let applying = listed.iter().filter(|(case, ..)| law.case.lies_in(case, &system.base));
            let (currents, multipliers): (Vec<_>, Vec<_>) = applying.map(|it| (&it.1[..], &it.2[..])).unzip();
            let special = &system.on_case(&law.case, context)?;
            if !is_new(special, &currents, Ok, context)?
                || !is_new(special, &multipliers, |all| modulo_equations(special, &all, context), context)?
            {
                listed.pop();
                continue;
            }
        }
        kept.push(attempt);
    }
    stage.solutions.open.retain(|case| system.admits(case));
    findings.open.retain(|case| system.admits(case));
    findings.add(stage, kept);
    Ok(findings)
}

/// The stencil and the degree that were asked for. By default they are those of the cleared equations, which is what
/// the multiplier of an energy needs, as far as that stays instant.
fn terms_of(system: &System, options: Options, context: &Context) -> Outcome<StencilTerms> {
    let stencil = options.shifts.map_or_else(|| Ok(Stencil::of(system)), |by| Stencil::around(system, by, context))?;
    let fits = |degree: &u32| stencil.count(system, *degree) * system.given.len() as f64 <= DEFAULT_TERMS;
    let numerators: Vec<_> = system.given.iter().map(|equation| fraction(equation, context)).try_collect()?;
    let top = numerators.iter().map(|(above, _)| degree(above)).fold(system.degree(), u32::max);
    // A map that divides by its values needs them in the multipliers too.
    let divides = system.given.iter().flat_map(Expr::factors).any(|it| it.is_plain() && it.is_singular_at_zero());
    let top = top + if divides && system.space.is_empty() { stencil.vars(system).len() as u32 } else { 0 };
    let degree = options.degree.or((2..=top).take_while(fits).last()).unwrap_or(1);
    StencilTerms::new(system, stencil, degree, options.explicit, context)
}

/// Takes from each solution the earlier ones that agree with it on constant states. Of two laws with one continuum
/// limit that leaves their difference, which has a limit of its own: `u[j+1] + u[j-1]` gains `-2*u`.
fn separate_limits(system: &System, stage: &mut Stage, context: &Context) -> Outcome<()> {
    let (mut echelon, list) = (Echelon::default(), stage.solutions.list.clone());
    for (place, Solution { case, vector }) in list.iter().enumerate() {
        let collapsed = |(multiplier, name): (&Expr, &Symbol)| {
            let together = multiplier.vars().into_iter().map(|var| (var, var.unshifted().into())).collect();
            Ok((Var::field(*name), compose(multiplier, &together, context)?))
        };
        let names = (0..system.given.len()).map(|place| Symbol::new(&format!("#{place}"))).collect_vec();
        let multipliers = stage.assemble(system, names.len(), vector, context)?;
        let parts: Outcome<Vec<_>> = multipliers.iter().zip(&names).map(collapsed).collect();
        let Some(column) = if_possible(parts)?.map(column_of) else { continue };
        let (rest, shares) = echelon.reduce(column.clone());
        let is_regular = |share: &Entry<usize, Coefficient>| {
            share.value.denominator().core().is_constant() && case.lies_in(&list[share.index].case, &system.base)
        };
        if rest.is_empty() && shares.iter().all(is_regular) {
            let taken = shares.iter().flat_map(|share| {
                list[share.index]
                    .vector
                    .iter()
                    .map(|it| Entry::new(it.index, -case.reduce(&(&it.value * &share.value))))
            });
            stage.solutions.list[place].vector = sparse::collect(taken.chain(vector.clone()).collect());
        } else if system.base.lies_in(case, &system.base) {
            echelon.insert_labelled(column, place);
        }
    }
    Ok(())
}

/// The laws of a scheme whose multipliers are polynomials on a stencil. Those of a complex scheme are real.
pub fn on_stencil(search: &Search, options: Options) -> Outcome<Searched<Law>> {
    let Search { system, context, .. } = *search;
    let with_advice = |failure| match failure {
        Failure::Limit(problem) => Failure::Limit(format!("{problem}, and a lower `degree` or `shifts` narrows it")),
        other => other,
    };
    let terms = terms_of(system, options, context).map_err(with_advice)?;
    let slots = terms.slots(system, context).map_err(with_advice)?;
    context.report(format!("{} candidate multipliers", slots.len()));
    let columns = slot_columns(search, &slots, &system.axes())?;
    let columns = if search.follows_paper(slots.len()) { columns } else { recombined(columns, context)? };
    let mut stage = search.solve_slots(&slots, columns, &[])?;
    stage.solutions.list.retain(|solution| system.admits(&solution.case));
    separate_limits(system, &mut stage, context)?;
    let (mut attempts, conjugation) = (Vec::new(), Conjugation::of_multipliers(system));
    for Solution { case, vector } in &stage.solutions.list {
        let vector = if case.relations().is_empty() { primitive(vector.clone()) } else { vector.clone() };
        for part in 0..=usize::from(conjugation.is_some()) {
            let build = |special: &System| {
                let whole = stage.assemble(special, system.given.len(), &vector, context)?;
                law_of(
                    special,
                    conjugation.as_ref().map_or(whole.clone(), |it| it.parts(&whole)[part].clone()),
                    context,
                )
            };
            attempts.extend(with_poles(system, case, &build, context)?);
        }
    }
    Ok(Searched::new(conclude(search, stage, attempts)?, SearchSpace::Stencil(terms)))
}
