//! Steps along an axis, and all that the variational calculus must know of the two kinds of axis.
//!
//! | along the axis             | derivative   | shift by `k` sites                    |
//! | -------------------------- | ------------ | ------------------------------------- |
//! | the step `P`               | `D`          | `S^k`                                 |
//! | its adjoint `P*`           | `-D`         | `S^(-k)`                              |
//! | the part of a divergence   | `D B`        | `S B - B`                             |
//! | `B` in `a P(w) - w P*(a)`  | `a w`        | `(1 + S + ... + S^(k-1)) (w P*(a))`   |
//!
//! The Euler and homotopy operators and the prolongation of equations are written in these terms, so each serves PDEs
//! and lattices alike. For the analogy see Hydon and Mansfield, "A variational complex for difference equations",
//! Found. Comput. Math. 4 (2004).

use std::collections::BTreeMap;

use crate::algebra::Coefficient;
use crate::jet::expr::{Axis, AxisKind, Expr, Orders, Sum, Term, Var};
use crate::jet::simplify::quotient::simplified;
use crate::runtime::{Context, Outcome};

/// One total derivative, or a shift by any number of sites, which costs no more than a shift by one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub axis: Axis,
    /// The number of sites, or 1 for a derivative.
    length: i32,
}

impl Step {
    /// The total derivative along the axis, or the shift to the next site.
    pub fn unit(axis: Axis) -> Step {
        Step { axis, length: 1 }
    }

    pub fn apply(self, f: &Expr, context: &Context) -> Outcome<Expr> {
        match self.axis.kind() {
            AxisKind::Derivative => f.total(self.axis, context),
            AxisKind::Shift => f.shift(self.axis, self.length, context),
        }
    }

    /// The sum of `start` and the adjoint of the step, applied to `f`.
    fn add_adjoint(self, start: &Expr, f: &Expr, context: &Context) -> Outcome<Expr> {
        Ok(match self.axis.kind() {
            AxisKind::Derivative => start - &f.total(self.axis, context)?,
            AxisKind::Shift => start + &f.shift(self.axis, -self.length, context)?,
        })
    }

    /// Adds `weight` times the boundary term that arises when the step is moved from `lower` on to `factor`, by parts.
    pub(in crate::jet) fn add_boundary_term(
        self,
        sum: &mut Sum,
        lower: Var,
        factor: &Expr,
        weight: Coefficient,
        context: &Context,
    ) -> Outcome<()> {
        match self.axis.kind() {
            AxisKind::Derivative => sum.add_product(&[Term::new(lower.into(), weight)], factor.terms(), context),
            AxisKind::Shift => {
                let upper = lower.moved(Orders::shift(self.axis, self.length));
                let product = simplified(&factor.times_term(&upper.into(), &weight), context)?;
                let [_, boundary] = self.moved_back(&product, context)?;
                sum.add_product(Expr::one().terms(), boundary.terms(), context)
            }
        }
    }

    /// The product with this shift undone, and the boundary term that arises from that.
    fn moved_back(self, product: &Expr, context: &Context) -> Outcome<[Expr; 2]> {
        let moved = product.shift(self.axis, -self.length, context)?;
        let boundary = moved.telescoped(self.axis, self.length, context)?;
        Ok([moved, boundary])
    }
}

/// For each shifted variable `w` and each index in turn, the product `w df/dw` as far as it has been moved, and what
/// it adds to the homotopy integrand along that index.
pub fn site_parts(f: &Expr, context: &Context) -> Outcome<Vec<(Var, [Expr; 2])>> {
    let mut parts = Vec::new();
    for (mut var, slope) in f.partials(&Var::is_shifted) {
        let mut product = simplified(&slope.times_term(&var.into(), &Coefficient::ONE), context)?;
        while let Some((step, orders)) = var.orders.shift_axes().next().and_then(|axis| var.orders.step_along(axis)) {
            let [moved, boundary] = step.moved_back(&product, context)?;
            parts.push((var, [std::mem::replace(&mut product, moved), boundary]));
            var.orders = orders;
        }
    }
    Ok(parts)
}

impl Orders {
    /// The step along the axis that ends at this multi-index, and the one that it starts from.
    #[inline]
    fn step_along(self, axis: Axis) -> Option<(Step, Orders)> {
        match axis.kind() {
            AxisKind::Derivative => Some((Step::unit(axis), self.lowered(axis)?)),
            AxisKind::Shift => {
                let length = Some(self.offset(axis)).filter(|length| *length != 0)?;
                Some((Step { axis, length }, self.plus(Orders::shift(axis, -length))))
            }
        }
    }

    /// The last step on the way from 0 to this multi-index, and the one that it starts from. Shifts in space come last,
    /// so that all sites share the work on the derivatives and on the steps in time.
    pub fn last_step(self) -> Option<(Step, Orders)> {
        self.shift_axes().last().into_iter().chain(self.axes()).find_map(|axis| self.step_along(axis))
    }
}

impl Expr {
    /// A bound on the `r` for which it can be an `r`-th derivative, or an `r`-th difference, along the axis.
    pub(super) fn extent(&self, axis: Axis) -> u32 {
        match axis.kind() {
            AxisKind::Derivative => self.order(),
            AxisKind::Shift => 2 * self.reach(),
        }
    }
}

/// A sum of products `var * factor`, from which the steps along some axes are taken off by parts, one after the other.
///
/// Shifted variables come out first, and then the highest derivatives. So nothing is added to a factor that has come
/// out, and each is differentiated once, as in Horner's rule.
pub struct Descent<'a> {
    axes: &'a [Axis],
    /// The factors, by the number of shifts that their variable has left, and by that variable.
    factors: BTreeMap<(usize, Var), Expr>,
}

impl<'a> Descent<'a> {
    pub fn new(factors: impl IntoIterator<Item = (Var, Expr)>, axes: &'a [Axis]) -> Self {
        let mut descent = Descent { axes, factors: BTreeMap::new() };
        descent.factors = factors.into_iter().map(|(var, factor)| (descent.key(var), factor)).collect();
        descent
    }

    fn shifts(&self, var: Var) -> impl Iterator<Item = Axis> {
        var.orders.shift_axes().filter(|axis| self.axes.contains(axis))
    }

    fn key(&self, var: Var) -> (usize, Var) {
        (self.shifts(var).count(), var)
    }

    /// Takes out the next variable and its factor.
    pub fn pop(&mut self) -> Option<(Var, Expr)> {
        self.factors.pop_last().map(|((_, var), factor)| (var, factor))
    }

    /// The steps that can come off the variable next, in the order of the axes. Each comes with the variable that it
    /// leaves. If a shift is left, that is the only one.
    pub fn steps(&self, var: Var) -> impl DoubleEndedIterator<Item = (Step, Var)> + use<'a> {
        let shift = self.shifts(var).next();
        let axes = self.axes.iter().filter(move |axis| shift.is_none_or(|shift| shift == **axis));
        axes.filter_map(move |axis| var.orders.step_along(*axis).map(|(step, orders)| (step, Var { orders, ..var })))
    }

    /// Adds the adjoint of the step, applied to `factor`, to the factor of `lower`.
    pub fn pass_down(&mut self, step: Step, lower: Var, factor: &Expr, context: &Context) -> Outcome<()> {
        let entry = self.factors.entry(self.key(lower)).or_default();
        *entry = step.add_adjoint(entry, factor, context)?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{are_equal, expr, on_lattice, seeded, var};

    #[test]
    fn a_shift_is_the_last_step() {
        let orders = var("u_2t[n-2]").orders;
        let (shift, unshifted) = orders.last_step().unwrap();
        assert_eq!((shift.length, unshifted), (-2, var("u_2t").orders));
        assert_eq!(unshifted.last_step(), Some((Step::unit(Axis::T), var("u_t").orders)));
        assert_eq!(Orders::ZERO.last_step(), None);
    }

    #[test]
    fn a_shift_along_no_axis_of_the_descent_stays() {
        let steps = |axes| Descent::new([], axes).steps(var("u_t[n+1]")).map(|(_, lower)| lower).collect::<Vec<_>>();
        assert_eq!(steps(&[Axis::T]), [var("u[n+1]")]);
        assert_eq!(steps(&[Axis::T, Axis::SITES]), [var("u_t")]);
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_step_and_its_adjoint_differ_by_the_divergence_of_the_boundary_term(
            factor in on_lattice(),
            name in prop::sample::select(&["u_t", "v_2t", "u[n+1]", "v[n-2]", "u_t[n+3]"][..]),
        ) {
            let (upper, context) = (var(name), &Context::default());
            let (step, orders) = upper.orders.last_step().unwrap();
            let (lower, mut boundary) = (Var { orders, ..upper }, Sum::default());
            prop_assert_eq!(step.apply(&lower.into(), context).unwrap(), expr(name));
            step.add_boundary_term(&mut boundary, lower, &factor, Coefficient::ONE, context).unwrap();
            let adjoint = step.add_adjoint(&Expr::zero(), &factor, context).unwrap();
            let gap = factor.times(&upper.into(), context).unwrap() - adjoint.times(&lower.into(), context).unwrap();
            prop_assert!(are_equal(&gap, &boundary.finish().total(step.axis, context).unwrap()));
        }
    }
}
