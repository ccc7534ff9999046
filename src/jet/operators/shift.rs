//! The shift along an index, which puts `n + 1` for `n` and `u[n+k+1]` for `u[n+k]`.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::algebra::Coefficient;
use crate::jet::expr::{Axis, Expr, Factor, Grid, Monomial, Orders, Term, Var};
use crate::jet::simplify::quotient::simplified;
use crate::jet::simplify::substitute::compose;
use crate::runtime::{Context, MAX_SHIFT, Outcome, shift_limit};

impl Monomial {
    /// The positions of its unknowns along the axis, with repeats.
    pub fn positions(&self, axis: Axis) -> impl Iterator<Item = i32> {
        let fields = self.factors().iter().flat_map(Factor::vars).filter(|var| var.is_field());
        fields.map(move |var| var.orders.position(axis) as i32)
    }

    /// The sites of its unknowns on a chain, with repeats.
    pub fn sites(&self) -> impl Iterator<Item = i32> {
        self.positions(Axis::SITES)
    }

    /// The distance between its lowest and its highest site.
    pub fn span(&self) -> u32 {
        self.sites().minmax().into_option().map_or(0, |(low, high)| high.abs_diff(low))
    }

    /// Shifts the unknowns along a chain. None of them may be in a kernel. An explicit `n` stays.
    pub fn shifted(&self, by: i32) -> Monomial {
        let moved = |factor: &Factor| Factor { var: factor.var.at_site(factor.var.site() + by), ..*factor };
        Monomial::from_factors(self.factors().iter().map(moved))
    }
}

impl Expr {
    /// The lowest and the highest position of its unknowns along the axis.
    pub fn positions(&self, axis: Axis) -> Option<(i32, i32)> {
        self.terms().iter().flat_map(|term| term.monomial.positions(axis)).minmax().into_option()
    }

    /// The same sites on a grid that has their letters. Before a scheme is set, `u[n+1,j]` is read on a lattice.
    pub fn on_grid(&self, grid: Grid, context: &Context) -> Outcome<Expr> {
        let twin = |index: Axis| grid.indices().find(|own| own.name() == index.name());
        let fits = |other: Grid| other != grid && other.indices().all(|index| twin(index).is_some());
        let moved = |var: Var| {
            let shifts = var.orders.shifts().filter_map(|(index, by)| Some(Orders::shift(twin(index)?, by)));
            (var, shifts.fold(var.unshifted(), Var::moved).into())
        };
        let values: BTreeMap<Var, Expr> =
            self.vars().into_iter().filter(|var| var.is_field() && var.grid().is_some_and(fits)).map(moved).collect();
        if values.is_empty() { Ok(self.clone()) } else { compose(self, &values, context) }
    }

    /// How far its farthest site is shifted along any index.
    pub fn reach(&self) -> u32 {
        let vars = self.factors().flat_map(Factor::vars);
        vars.flat_map(|var| var.orders.shifts()).map(|(_, by)| by.unsigned_abs()).max().unwrap_or(0)
    }

    /// The expression with `index + by` for the index.
    pub fn shift(&self, index: Axis, by: i32, context: &Context) -> Outcome<Expr> {
        if by == 0 {
            return Ok(self.clone());
        }
        context.check()?;
        // Work on sites within the limit passes through sites that are a few times as far.
        if self.reach() + by.unsigned_abs() > 8 * MAX_SHIFT {
            return Err(shift_limit());
        }
        let (explicit, step) = (Var::independent(index), Orders::shift(index, by));
        let moved = |var: Var| if index == Axis::SITES { var.at_site(var.site() + by) } else { var.moved(step) };
        if self.factors().all(|factor| factor.kernel().is_none() && factor.var != explicit) {
            let mut images = FxHashMap::default();
            let mut image = |factor: &Factor| Factor {
                var: *images.entry(factor.var).or_insert_with(|| moved(factor.var)),
                ..*factor
            };
            let term = |term: &Term| {
                let factors = term.monomial.factors().iter().map(&mut image);
                Term::new(Monomial::from_factors(factors), term.coefficient.clone())
            };
            return Ok(Expr::from_terms(self.terms().iter().map(term).collect()));
        }
        let image = |var: Var| match var == explicit {
            true => Expr::from(var) + Expr::from(Coefficient::from(i64::from(by))),
            false => moved(var).into(),
        };
        let moving = self.vars().into_iter().filter(|var| var.is_field() || *var == explicit);
        let images: BTreeMap<Var, Expr> = moving.map(|var| (var, image(var))).collect();
        simplified(&compose(self, &images, context)?, context)
    }

    /// The shift along a chain whose lowest site is `n`.
    pub fn at_lowest_site(&self, context: &Context) -> Outcome<Expr> {
        self.shift(Axis::SITES, -self.positions(Axis::SITES).map_or(0, |(lowest, _)| lowest), context)
    }

    /// The `G` with `G[n+1] - G = self[n+by] - self` along an index: the sum of the shifts between the two.
    pub fn telescoped(&self, index: Axis, by: i32, context: &Context) -> Outcome<Expr> {
        let sum: Expr = (by.min(0)..by.max(0)).map(|step| self.shift(index, step, context)).sum::<Outcome<_>>()?;
        context.check_terms(sum.len())?;
        Ok(if by < 0 { -sum } else { sum })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{are_equal, expr, on_lattice, seeded};

    #[test]
    fn the_index_moves_with_the_sites() {
        let shifted = |text: &str, by: i32| expr(text).shift(Axis::SITES, by, &Context::default()).unwrap();
        assert_eq!(shifted("n*u*v_t[n-1]", 1), expr("(n + 1)*u[n+1]*v_t"));
        assert_eq!(shifted("(-1)^n*log(u + u[n+1])", -1), expr("-(-1)^n*log(u[n-1] + u)"));
        assert_eq!(shifted("2^n*u[n+1]", 2), expr("4*2^n*u[n+3]"));
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn shifts_add_and_commute_with_the_time_derivative(f in on_lattice(), a in -2..3, b in -2..3) {
            let context = &Context::default();
            let moved = |f: &Expr, by: i32| f.shift(Axis::SITES, by, context).unwrap();
            let rate = |f: &Expr| f.total(Axis::T, context).unwrap();
            prop_assert!(are_equal(&moved(&rate(&moved(&f, a)), b), &moved(&rate(&f), a + b)));
        }
    }
}
