//! The flux through a face on which some conditions hold.
//!
//! A condition holds all along its face and at all times, so it may be differentiated or shifted in every variable but
//! the normal one. The equations hold up to the face too, and with a condition they can give more: `u = 0` and
//! `u_t = u_xx` give `u_xx = 0`.

use itertools::Itertools;

use crate::jet::power::quotient;
use crate::jet::substitute::compose;
use crate::jet::{Axis, Expr, Orders, Var, divinv, euler};
use crate::runtime::{Context, MAX_ORDER, Outcome, bad_input, if_possible, order_limit};
use crate::system::{Equation, System};

/// What crosses a face.
#[derive(Clone, Debug)]
pub struct Face {
    pub normal: Axis,
    /// The component of the flux along the normal axis, on the face.
    pub flux: Expr,
    /// Whether that is a divergence along the face, so that only its edges count.
    pub is_tangential: bool,
    /// What it is the time derivative of, if it is one.
    pub stored: Option<Expr>,
}

/// The conditions on a face, each solved for its highest variable.
struct Rules<'a> {
    system: &'a System,
    normal: Axis,
    rules: Vec<Equation>,
    context: &'a Context,
}

impl Rules<'_> {
    /// The value of a variable, if it lies along the face from the lead of a rule.
    fn value(&self, var: Var) -> Option<Outcome<Expr>> {
        let along = |rule: &Equation| {
            let orders = var.orders.minus(rule.lead.orders).filter(|_| var.name == rule.lead.name)?;
            let is_free_way = orders.shifts().all(|(_, by)| by > 0)
                || rule.solved.vars().iter().all(|it| {
                    it.name != var.name || it.orders.position(self.normal) != var.orders.position(self.normal)
                });
            (orders.position(self.normal) == 0 && is_free_way).then(|| rule.solved.total_by(orders, self.context))
        };
        self.rules.iter().find_map(along)
    }

    fn reduced(&self, f: &Expr) -> Outcome<Expr> {
        let mut f = f.clone();
        for _ in 0..MAX_ORDER {
            let values = f.vars().into_iter().filter_map(|var| Some(self.value(var)?.map(|value| (var, value))));
            let values: std::collections::BTreeMap<Var, Expr> = values.try_collect()?;
            if values.is_empty() {
                return self.system.decide(&f, self.context);
            }
            f = compose(&f, &values, self.context)?;
        }
        Err(order_limit())
    }

    /// Adds a relation, and says whether it now follows from the rules. It does not if it has no variable to be solved
    /// for, or only one whose factor might vanish. A typed one may have any factor that holds no unknown.
    fn add(&mut self, relation: &Expr, is_typed: bool) -> Outcome<bool> {
        let (relation, base) = (self.reduced(relation)?, &self.system.base);
        let fields = relation.vars().into_iter().filter(|var| var.is_field());
        let Some(lead) = fields.max_by_key(|var| (var.orders.position(self.normal), *var)) else {
            return Ok(relation.is_zero());
        };
        let slope = self.system.simplify(&relation.partial(lead), self.context)?;
        let is_safe = slope.as_coefficient().is_some_and(|value| base.never_vanishes(&value.numerator()));
        let can_divide = is_safe || is_typed && slope.fields().is_empty();
        if can_divide {
            let solved =
                self.system.simplify(&(Expr::from(lead) - quotient(&relation, &slope, self.context)?), self.context)?;
            self.rules.push(Equation { lead, solved });
        }
        Ok(can_divide)
    }

    /// A solver does not apply its scheme on a wall. But if an equation reaches across to both sides, then on either
    /// face it merely defines a value outside.
    fn add_ghost(&mut self, equation: &Expr) -> Outcome<bool> {
        let is_half = |var: &Var| self.system.stagger.get(&var.name).is_some_and(|it| it.contains(&self.normal));
        let fields = self.reduced(equation)?.vars().into_iter().filter(|var| var.is_field());
        let places = fields.map(|var| 2 * var.orders.offset(self.normal) + i32::from(is_half(&var)));
        let straddles = places.minmax().into_option().is_some_and(|(low, high)| low < 0 && 0 < high);
        Ok(straddles && self.add(equation, false)?)
    }
}

impl Face {
    /// The component of a flux along an axis, where each of the conditions is 0.
    pub fn new(system: &System, normal: Axis, flux: &Expr, conditions: &[Expr], context: &Context) -> Outcome<Face> {
        let mut rules = Rules { system, normal, rules: Vec::new(), context };
        for (condition, number) in conditions.iter().zip(1..) {
            if !rules.add(condition, true)? {
                return bad_input(match rules.reduced(condition)? {
                    left if left.fields().is_empty() => {
                        format!("boundary condition {number} leaves {} = 0, which holds no unknown", left.brief())
                    }
                    _ => format!(
                        "boundary condition {number} must be linear in its highest derivative across the face, with a \
                         factor that holds no unknown, as u_x + a*u^4 = 0 is"
                    ),
                });
            }
        }
        let mut flux = rules.reduced(flux)?;
        let reach = flux.positions(normal).filter(|_| normal.is_continuous());
        for order in reach.into_iter().flat_map(|(_, order)| 0..=order as u32) {
            for equation in &system.given {
                if_possible(
                    equation.total_by(Orders::along(normal, order), context).and_then(|it| rules.add(&it, false)),
                )?;
            }
        }
        for equation in system.given.iter().filter(|_| normal.is_shift()) {
            if_possible(rules.add_ghost(equation))?;
        }
        let size = |f: &Expr| (f.len(), f.order());
        if let Some(shorter) = if_possible(rules.reduced(&flux))?.filter(|other| size(other) < size(&flux)) {
            flux = shorter;
        }
        let along = system.space.iter().copied().filter(|axis| *axis != normal).collect_vec();
        let varies = !flux.fields().is_empty();
        let is_tangential =
            varies && !along.is_empty() && if_possible(euler::is_exact(&flux, &along, context))? == Some(true);
        let in_time = if_possible(divinv(&flux, &[system.time], context))?.filter(|_| varies);
        let stored = in_time.filter(|inverse| inverse.remainder.is_zero()).map(|mut inverse| inverse.flux.remove(0));
        Ok(Face { normal, flux, is_tangential, stored })
    }

    /// Whether as much leaves through one such face as enters through the opposite one.
    pub fn is_closed(&self) -> bool {
        self.flux.fields().is_empty() && !self.flux.explicit_axes().contains(&self.normal)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;

    use super::*;
    use crate::testing::{expr, seeded, system};

    fn crossing(equation: &str, flux: &Expr, condition: &str) -> Expr {
        Face::new(&system(equation), Axis::X, flux, &[expr(condition)], &Context::default()).unwrap().flux
    }

    #[test]
    fn a_condition_is_not_differentiated_across_its_face() {
        let flux = expr("u_t*u_x + u_y + u_xy + u_x^2");
        assert_eq!(crossing("pde u_tt = u_4x + u_yy", &flux, "u"), expr("u_xy + u_x^2"));
        assert_eq!(crossing("pde u_tt = u_4x + u_yy", &flux, "u_x - a*u"), expr("a*u*u_t + (1 + a)*u_y + a^2*u^2"));
    }

    #[test]
    fn the_equation_holds_on_the_face() {
        assert_eq!(crossing("pde u_t = u_xx + u^2", &expr("u_x*u_2x + u_x*u_4x"), "u"), expr("-2*u_x^3"));
        assert!(crossing("pde u_t = u_xx", &expr("u*u_3x"), "u_x").is_zero());
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn multiples_of_a_condition_and_of_its_derivatives_along_the_face_vanish(
            condition in select(&["u", "u - sin(t*y)", "u_x", "2*u_x - y*u", "u_x + u^4", "u_t + u_x"][..]),
            factor in select(&["1", "u_x", "u*u_2x", "exp(u_y)"][..]),
            counts in [0..3_u32, 0..3],
        ) {
            let along = Orders::from_counts([Axis::Y, Axis::T].into_iter().zip(counts));
            let context = &Context::default();
            let flux = expr(condition).total_by(along, context).unwrap().times(&expr(factor), context).unwrap();
            prop_assert!(crossing("pde u_t = u_4x + u_yy", &flux, condition).is_zero());
        }
    }
}
