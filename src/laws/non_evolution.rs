//! Given densities for a system that is not solved for time derivatives.
//!
//! There a density is conserved if `D_t density - Q . equations` is a divergence in space for some `Q`. No bound on `Q`
//! is known in advance, so this may miss a law, but never invents one.
//!
//! It is the direct construction (Anco and Bluman, Eur. J. Appl. Math., 2002) with the density prescribed, and with
//! larger and larger spaces of multipliers.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use itertools::{Itertools, iproduct};

use super::Law;
use super::condition::shorter_on_solutions;
use super::multipliers::slot_columns;
use super::scale::{leading_unit, primitive};
use crate::algebra::parametric::Solution;
use crate::algebra::{Coefficient, Entry, Term};
use crate::ansatz::equivalence::combine;
use crate::ansatz::slots::{Bounds, Derivatives, Slot, assemble, bounded_slots, combination};
use crate::ansatz::{Column, Solutions, euler_column};
use crate::jet::{Expr, Factor, Monomial, divinv, euler};
use crate::runtime::{Context, Failure, Outcome, within_limits};
use crate::search::{Search, Stage, are_new};
use crate::system::System;

const HIGHEST_ORDER: u32 = 4;
const HIGHEST_DEGREE: u32 = 4;
/// The sizes of multiplier that are tried in turn for one density.
const SIZES: [u64; 3] = [50, 300, 1_500];
/// The same for the polynomials that multiply the shapes of a density that is not polynomial.
const SHAPED_SIZES: [u64; 2] = [100, 400];
/// Among several densities, multipliers up to this size are preferred.
const PREFERRED_SIZE: u64 = 800;

/// The highest degree of the terms in the independent variables.
fn explicit_degree(terms: &[Expr]) -> u32 {
    let of_monomial = |monomial: &Monomial| {
        monomial.factors().iter().filter(|factor| !factor.var.is_field()).filter_map(Factor::whole_power).sum::<u32>()
    };
    terms.iter().flat_map(Expr::terms).map(|Term { monomial, .. }| of_monomial(monomial)).max().unwrap_or(0)
}

/// The system with the time derivative of each constraint as a further equation. A constraint can enter through that
/// too, and no integration by parts in space removes it.
fn with_rates_of_constraints(system: &System, context: &Context) -> Outcome<System> {
    let mut wider = system.given.clone();
    for constraint in system.given.iter().filter(|equation| !equation.derivative_axes().contains(&system.time)) {
        wider.push(constraint.total(system.time, context)?);
    }
    Ok(system.given_by(wider))
}

/// The terms of every box of orders and degrees that has at most `size` of them.
fn small_slots(search: &Search, terms: &[Expr], explicit: RangeInclusive<u32>, size: u64) -> Outcome<Vec<Slot>> {
    let highest = terms.iter().map(|term| 2 * term.order()).fold(HIGHEST_ORDER, u32::max);
    let (mut small, mut slots) = (search.context.clone(), BTreeMap::new());
    small.limits.search = size;
    for (order, degree, explicit) in iproduct!(0..=highest, 1..=HIGHEST_DEGREE, explicit) {
        let bounds = Bounds { order, degree, explicit, derivatives: Derivatives::All };
        match bounded_slots(search.system, search.system.given.len(), bounds, &small) {
            Ok(found) => slots.extend(
                found.into_iter().map(|slot| ((slot.term.order(), slot.term.to_string(), slot.component), slot)),
            ),
            Err(Failure::Limit(_)) => {}
            Err(other) => return Err(other),
        }
    }
    Ok(slots.into_values().collect())
}

/// The multiplier of an evolution equation is a variational derivative of the density, and that of a constraint is
/// mostly of the same make: `f'(rho)` and `f(rho)` for the density `f(rho)` of an incompressible fluid. So these are
/// the terms of the densities and their derivatives, and small polynomials times what is not polynomial in them.
fn shaped_slots(search: &Search, terms: &[Expr], size: u64) -> Outcome<Vec<Slot>> {
    let Search { system, context, .. } = search;
    let mut parts = Vec::new();
    for density in terms.iter().filter(|density| !density.is_polynomial()) {
        parts.push(density.clone());
        parts.extend(euler::images(density, &system.space, context)?.into_values());
        for (var, slope) in density.gradient() {
            parts.extend([slope.times_term(&var.into(), &Coefficient::ONE), slope]);
        }
    }
    let monomials: BTreeSet<&Monomial> = parts.iter().flat_map(Expr::terms).map(|term| &term.monomial).collect();
    let shapes: BTreeSet<Monomial> =
        monomials.iter().map(|monomial| monomial.filtered(|factor| factor.whole_power().is_none())).collect();
    let whole_terms = iproduct!(monomials, 0..system.given.len());
    let mut slots = whole_terms
        .map(|(monomial, equation)| Slot { component: equation, term: monomial.clone().into() })
        .collect_vec();
    let small = small_slots(search, terms, 0..=explicit_degree(terms) + 1, size)?;
    for (Slot { component: equation, term }, shape) in
        iproduct!(small.iter().filter(|slot| slot.term.is_polynomial()), &shapes)
    {
        slots.push(Slot { component: *equation, term: term.times_term(shape, &Coefficient::ONE) });
    }
    Ok(distinct(slots))
}

fn distinct(slots: impl IntoIterator<Item = Slot>) -> Vec<Slot> {
    slots.into_iter().unique_by(|Slot { component: equation, term }| (*equation, term.to_string())).collect()
}

/// Whether multipliers of the order and the degree of these are among the polynomials that are tried.
pub fn is_within_reach(system: &System, multipliers: &[Expr], context: &Context) -> Outcome<bool> {
    let (system, mut small) = (&with_rates_of_constraints(system, context)?, context.clone());
    small.limits.search = SIZES[SIZES.len() - 1];
    let terms = multipliers.iter().flat_map(Expr::terms);
    let bounds = Bounds {
        order: multipliers.iter().map(Expr::order).max().unwrap_or(0),
        degree: terms.map(|term| term.monomial.degree().floor()).fold(1, i64::max) as u32,
        explicit: explicit_degree(multipliers),
        derivatives: Derivatives::All,
    };
    let slots = within_limits(bounded_slots(system, system.given.len(), bounds, &small))?;
    Ok(slots.is_some() && multipliers.iter().all(Expr::is_plain))
}

/// How many sizes of multiplier to try.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// Only the small ones, as a second opinion on a density for which an obstruction is known.
    Brief,
    Full,
}

/// The law with a multiple of this density, by the smallest multipliers that give one.
pub fn with_least_multipliers(search: &Search, density: &Expr, effort: Effort) -> Outcome<Option<Law>> {
    let system = &with_rates_of_constraints(search.system, search.context)?;
    let (search, terms) = (Search { system, ..*search }, std::slice::from_ref(density));
    let law_with = |slots: Vec<Slot>| {
        let (_, laws) = with_slots(&search, terms.to_vec(), &slots, Search::solve_generically)?;
        Outcome::Ok(laws.into_iter().next())
    };
    let explicit = explicit_degree(terms);
    let polynomial = |size: &u64| small_slots(&search, terms, explicit..=explicit + 1, *size);
    let shaped = SHAPED_SIZES.iter().filter(|_| !density.is_polynomial());
    // Polynomial multipliers give the shorter flux, but seldom balance a function or the root of a sum.
    let (early, late) = SIZES.split_at(if density.is_plain() { SIZES.len() } else { 1 });
    let attempts = early
        .iter()
        .map(polynomial)
        .chain(shaped.map(|size| shaped_slots(&search, terms, *size)))
        .chain(late.iter().map(polynomial));
    for slots in attempts.take(if effort == Effort::Brief { early.len() + 1 } else { usize::MAX }) {
        if let Some(law) = law_with(slots?)? {
            return Ok(Some(law));
        }
    }
    Ok(None)
}

/// Independent, nontrivial laws among the terms. If those have only plain factors, it tries every polynomial multiplier
/// that `verify` would for a combination.
pub fn with_any_multipliers(search: &Search, terms: Vec<Expr>) -> Outcome<(Stage, Vec<Law>)> {
    let system = &with_rates_of_constraints(search.system, search.context)?;
    let (search, explicit) = (Search { system, ..*search }, explicit_degree(&terms));
    // Each value at which exponents meet costs a whole elimination, and in one dimension the gradient finds the rest.
    let is_plain = system.is_plain() && terms.iter().all(Expr::is_plain);
    let [_, medium, large] = SIZES;
    let size = if is_plain || system.space.len() > 1 { large } else { medium };
    let preferred = small_slots(&search, &terms, explicit..=explicit + 1, PREFERRED_SIZE.min(size))?;
    let all = small_slots(&search, &terms, 0..=explicit + 1, size)?;
    let shaped = shaped_slots(&search, &terms, SHAPED_SIZES[0])?;
    let slots = distinct([preferred, all, shaped].concat());
    let (mut stage, laws) =
        with_slots(&search, terms, &slots, |search, terms, columns| search.solve(terms, columns, &[]))?;
    let verdicts = are_new(search.system, &laws, 0, search.context)?;
    let found = std::mem::take(&mut stage.solutions.list).into_iter().zip(laws).zip(verdicts);
    let (list, laws) = found.filter_map(|(pair, is_new)| is_new.then_some(pair)).unzip();
    stage.solutions.list = list;
    Ok((stage, laws))
}

/// The combinations of the terms that are conserved with multipliers among the slots, and the law of each.
fn with_slots<'a>(
    search: &Search<'a>,
    terms: Vec<Expr>,
    slots: &[Slot],
    solve: impl Fn(&Search<'a>, Vec<Expr>, Vec<Column>) -> Outcome<Stage>,
) -> Outcome<(Stage, Vec<Law>)> {
    let Search { system, context, .. } = search;
    // Using the system first supplies multipliers that are not polynomial, but the denominators that it can bring
    // defeat those that are. So where there may be some, the difference of the two rates is one more column.
    let is_polynomial =
        system.equations.iter().all(|equation| equation.solved.is_polynomial()) && terms.iter().all(Expr::is_plain);
    let (mut reducer, mut rates, mut differences) = (system.on_solutions(context), Vec::new(), Vec::new());
    for term in &terms {
        let (unreduced, reduced) = (term.total(system.time, context)?, reducer.rate(term));
        match reduced {
            Ok(reduced) if is_polynomial => rates.push(-reduced),
            Ok(reduced) => {
                differences.push(&unreduced - &reduced);
                rates.push(-unreduced);
            }
            Err(Failure::Undefined(_) | Failure::Unable(_)) => rates.push(-unreduced),
            Err(other) => return Err(other),
        }
    }
    let first_term = slots.len() + differences.len();
    let sources = [differences, rates].concat();
    let mut columns = slot_columns(search, slots, &system.space)?;
    for source in &sources {
        columns.push(euler_column(source, &system.space, context)?);
    }
    let stage = solve(search, slots.iter().map(|Slot { term, .. }| term).chain(&terms).cloned().collect(), columns)?;
    let (mut list, mut laws) = (Vec::new(), Vec::new());
    for Solution { case, vector } in &stage.solutions.list {
        let from = |start: usize| {
            vector
                .iter()
                .filter_map(|Entry { index: i, value: c }| Some(Entry::new(i.checked_sub(start)?, c.clone())))
                .collect()
        };
        let (system, of_terms) = (system.on_case(case, context)?, from(first_term));
        let density = system.simplify(&combine(&terms, &of_terms), context)?;
        if density.is_zero() {
            continue;
        }
        let by_slots = combination(&system, &assemble(&system, system.given.len(), slots, vector, context)?, context)?;
        let source = system.simplify(&(by_slots + combine(&sources, &from(slots.len()))), context)?;
        let unit = match density.is_plain() {
            true => leading_unit(&density),
            false => primitive(&system, &density, context)?.ratio_to(&density).unwrap_or(Coefficient::ONE),
        };
        let flux = divinv(&source.scaled(&unit), &system.space, context)?.flux;
        let flux = flux.iter().map(|component| shorter_on_solutions(&system, component, context)).try_collect()?;
        laws.push(Law::checked(&system, density.scaled(&unit), flux, context)?);
        list.push(Solution { case: case.clone(), vector: of_terms });
    }
    Ok((Stage { terms, linear: None, solutions: Solutions { list, ..stage.solutions }, ..stage }, laws))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::algebra::parametric::Branching;
    use crate::testing::{expr, seeded, system, wide};

    /// An incompressible fluid with velocity `(U, V)` that carries the dyes `u` and `v`.
    const FLUID: &str = "pde U_t + U*U_x + V*U_y + P_x, V_t + U*V_x + V*V_y + P_y, U_x + V_y, \
                         u_t + U*u_x + V*u_y, v_t + U*v_x + V*v_y";

    fn flux(density: &Expr) -> Option<Vec<Expr>> {
        let (system, context) = (&system(FLUID), &Context::default());
        let search = Search::new(system, Branching::Generic, context);
        with_least_multipliers(&search, density, Effort::Full).unwrap().map(|law| law.flux.clone())
    }

    #[test]
    fn multipliers_take_their_shapes_from_the_density() {
        let written = |density: &str| flux(&expr(&format!("function f(s); {density}"))).unwrap().iter().join(", ");
        assert_eq!(written("f(V_x - U_y)"), "U*f(V_x - U_y), V*f(V_x - U_y)");
        assert_eq!(written("u*log(u)"), "U*u*log(u), u*V*log(u)");
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 16, ..seeded() })]

        #[test]
        fn any_function_of_the_dyes_is_conserved(density in wide(&["u", "v"])) {
            prop_assume!(density.as_coefficient().is_none());
            prop_assert!(flux(&density).is_some());
        }
    }
}
