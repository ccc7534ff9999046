//! Multipliers: `Q` gives a law exactly when the Euler operator in all independent variables kills `Q . equations`.
//!
//! If `Q` is built from the derivatives that the system leaves free, it vanishes on solutions only if it is zero, and
//! independent multipliers give independent laws. Unless `System::has_free_multipliers`, some laws need the other
//! derivatives too.

use itertools::Itertools;

use super::System;
use super::candidates::{functions, products};
use crate::algebra::{Coefficient, Entry, Row};
use crate::context::{Context, Outcome};
use crate::jet::{Exponent, Expr, Monomial, Orders, Sum, Var};

/// A term in the multiplier of one equation.
#[derive(Clone, Debug)]
pub struct Slot {
    pub equation: usize,
    pub term: Expr,
}

/// The bounds on a term of a multiplier.
#[derive(Clone, Copy)]
pub struct Bounds {
    pub order: u32,
    pub degree: u32,
    /// The degree in the independent variables.
    pub explicit: u32,
    pub free_only: bool,
}

impl System {
    /// Whether a search by order keeps to the free derivatives. It takes the others too where only the way in which the
    /// equations were given keeps the free ones from being enough.
    pub fn searches_free_derivatives(&self) -> bool {
        self.has_free_multipliers() || !self.is_kovalevskaya()
    }

    pub fn combination(&self, multipliers: &[Expr], context: &Context) -> Outcome<Expr> {
        let mut sum = Sum::default();
        for (multiplier, equation) in multipliers.iter().zip(&self.given) {
            sum.add_product(multiplier.terms(), equation.terms(), context)?;
        }
        Ok(self.simplify(&sum.finish()))
    }

    pub(super) fn assemble(&self, slots: &[Slot], vector: &Row<Coefficient>) -> Vec<Expr> {
        let part = |equation: usize| {
            let own = vector.iter().filter_map(|Entry { index: place, value }| Some((slots.get(*place)?, value)));
            self.simplify(
                &own.filter(|(slot, _)| slot.equation == equation).map(|(slot, value)| slot.term.scaled(value)).sum(),
            )
        };
        (0..self.given.len()).map(part).collect()
    }

    pub(super) fn explicit_products(&self, most: u32, context: &Context) -> Outcome<Vec<Monomial>> {
        products(&self.axes().into_iter().map(Var::independent).collect_vec(), most, context)
    }

    /// Each term times each product of independent variables up to a degree.
    pub fn times_explicit(&self, terms: &[Expr], most: u32, context: &Context) -> Outcome<Vec<Expr>> {
        let products = self.explicit_products(most, context)?;
        context.check_search(products.len() as f64 * terms.len() as f64)?;
        Ok(products.iter().cartesian_product(terms).map(|(by, term)| term.times_term(by, &Coefficient::ONE)).collect())
    }

    /// The terms within the bounds, lowest first.
    pub(super) fn slots(&self, bounds: Bounds, context: &Context) -> Outcome<Vec<Slot>> {
        let Bounds { order, degree, explicit, free_only } = bounds;
        let axes = if free_only { self.free_axes() } else { self.axes() };
        context.check_search(f64::from(order + 1).powi(axes.len() as i32) / 24.0)?;
        let derivatives = Orders::up_to(&axes, order).into_iter().cartesian_product(&self.unknowns);
        let vars = derivatives
            .map(|(orders, name)| Var { orders, name: *name })
            .filter(|var| !free_only || self.is_free(*var));
        let jets = products(&vars.collect_vec(), degree, context)?;
        let independent = self.explicit_products(explicit, context)?;
        context.check_search(jets.len() as f64 * independent.len() as f64 * self.given.len() as f64)?;
        let (functions, mut slots) = (functions(self, degree, context)?, Vec::new());
        for monomial in jets.iter().cartesian_product(&independent).map(|(a, b)| a.times(b)).sorted() {
            context.check_search(slots.len() as f64)?;
            let fits = |used: u32| monomial.degree() + Exponent::whole(used.into()) <= Exponent::whole(degree.into());
            for (_, function) in functions.iter().filter(|entry| fits(entry.0)) {
                slots.extend(
                    (0..self.given.len())
                        .map(|equation| Slot { equation, term: function.times_term(&monomial, &Coefficient::ONE) }),
                );
            }
        }
        Ok(slots)
    }
}
