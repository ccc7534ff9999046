//! Given densities for a system that is not solved for time derivatives.
//!
//! There a density is conserved if `D_t density - Q . equations` is a divergence in space for some `Q`. No bound on `Q`
//! is known in advance, so this may miss a law, but never invents one.

use std::collections::BTreeMap;

use itertools::{Itertools, iproduct};

use super::Law;
use super::law::leading_unit;
use super::linear::{Solutions, euler_column};
use super::multipliers::{Bounds, Slot};
use super::reduce::combine;
use super::search::{Search, Stage};
use crate::algebra::parametric::Solution;
use crate::context::{Failure, Outcome};
use crate::jet::{Axis, Expr, Monomial, divinv};

const HIGHEST_ORDER: u32 = 4;
const HIGHEST_DEGREE: u32 = 4;

impl Search<'_> {
    /// The terms of every box of orders and degrees that has at most `size` of them.
    fn small_slots(&self, terms: &[Expr], size: u64) -> Outcome<Vec<Slot>> {
        let explicit_degree = |monomial: &Monomial| {
            monomial
                .factors()
                .iter()
                .filter(|factor| !factor.var.is_field())
                .filter_map(|factor| factor.whole_power())
                .sum::<u32>()
        };
        let own = terms.iter().flat_map(Expr::terms).map(|term| explicit_degree(&term.0)).max().unwrap_or(0);
        let highest = terms.iter().map(|term| 2 * term.order()).fold(HIGHEST_ORDER, u32::max);
        let (mut small, mut slots) = (self.context.clone(), BTreeMap::new());
        small.limits.search = size;
        for (order, degree, explicit) in iproduct!(0..=highest, 1..=HIGHEST_DEGREE, [own, own + 1]) {
            match self.system.slots(Bounds { order, degree, explicit, free_only: false }, &small) {
                Ok(found) => {
                    slots.extend(found.into_iter().map(|slot| ((slot.1.order(), slot.1.to_string(), slot.0), slot)))
                }
                Err(Failure::Limit(_)) => {}
                Err(other) => return Err(other),
            }
        }
        Ok(slots.into_values().collect())
    }

    pub(super) fn with_unknown_multipliers(&self, terms: Vec<Expr>, size: u64) -> Outcome<(Stage, Vec<Law>)> {
        // A constraint can also enter through its time derivative, which no integration by parts in space removes.
        let mut system = self.system.clone();
        for constraint in self.system.given.iter().filter(|equation| !equation.derivative_axes().contains(&Axis::T)) {
            system.given.push(constraint.total(Axis::T, self.context)?);
        }
        Search { system: &system, ..*self }.with_small_multipliers(terms, size)
    }

    fn with_small_multipliers(&self, terms: Vec<Expr>, size: u64) -> Outcome<(Stage, Vec<Law>)> {
        let Search { system, context, .. } = self;
        let slots = self.small_slots(&terms, size)?;
        // Using the system first supplies multipliers that are not polynomial, unless it brings in denominators.
        let is_polynomial = system.equations.iter().all(|equation| equation.solved.is_polynomial());
        let rate = |term: &Expr| {
            if is_polynomial { system.on_solutions(context).rate(term) } else { term.total(Axis::T, context) }
        };
        let mut columns = self.slot_columns(&slots, &system.space)?;
        for term in &terms {
            columns.push(euler_column(&-rate(term)?, &system.space, context)?);
        }
        let stage = self.solve(slots.iter().map(|slot| slot.1.clone()).chain(terms.clone()).collect(), columns, &[])?;
        let (mut list, mut laws) = (Vec::new(), Vec::new());
        for Solution { case, vector } in &stage.solutions.list {
            let own = vector.iter().filter_map(|(i, c)| Some((i.checked_sub(slots.len())?, c.clone()))).collect_vec();
            let system = system.on_case(case);
            let density = system.simplify(&combine(&terms, &own));
            if density.is_zero() {
                continue;
            }
            let source =
                system.simplify(&(system.combination(&system.assemble(&slots, vector), context)? - rate(&density)?));
            let unit = leading_unit(&density);
            let flux = divinv(&source.scaled(&unit), &system.space, context)?.flux;
            let flux = flux.iter().map(|component| system.shorter_on_solutions(component, context)).try_collect()?;
            laws.push(Law::checked(&system, density.scaled(&unit), flux, context)?);
            list.push(Solution { case: case.clone(), vector: own });
        }
        Ok((Stage { terms, linear: None, solutions: Solutions { list, ..stage.solutions }, ..stage }, laws))
    }
}
