//! The forms of a source. They differ by divergences, so each gives the same integral, but only some show its sign.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::optional;
use crate::algebra::Rational;
use crate::jet::power::quotient;
use crate::jet::{Axis, Expr, Orders, Term, Var, divinv, euler, split_off_divergence};
use crate::runtime::{Context, Outcome};
use crate::system::{Equation, System};

/// A density, and the equations that give first time derivatives of unknowns outright.
#[derive(Clone, Copy)]
pub struct Flow<'a> {
    pub system: &'a System,
    pub equations: &'a [Equation],
    pub density: &'a Expr,
}

/// How a product of the values at two sites is turned into a product of differences.
#[derive(Clone, Copy)]
enum Differences {
    /// The one difference across the gap, `u[n+2] - u`.
    Across,
    /// One for each step of the gap, `u[n+2] - 2*u[n+1] + u`.
    Repeated,
}

/// The two variables of a quadratic term, and the shift in space from the first to the second.
fn pair(term: &Term, space: &[Axis]) -> Option<([Var; 2], Orders)> {
    let [high, low] = term.monomial.factors() else { return None };
    let step = |sum: Orders, axis: &Axis| {
        sum.plus(Orders::shift(*axis, high.var.orders.offset(*axis) - low.var.orders.offset(*axis)))
    };
    let gap = space.iter().fold(Orders::ZERO, step);
    let is_quadratic = [high, low].iter().all(|factor| factor.var.is_field() && factor.whole_power() == Some(1));
    (is_quadratic && gap.is_shifted()).then_some(([low.var, high.var.moved(gap.mirrored())], gap))
}

impl Differences {
    fn of(self, var: Var, gap: Orders, context: &Context) -> Outcome<Expr> {
        let difference = |f: Expr, by: Orders| Ok(f.total_by(by, context)? - f);
        let steps = gap
            .shifts()
            .flat_map(|(axis, by)| std::iter::repeat_n(Orders::shift(axis, by.signum()), by.unsigned_abs() as usize));
        match self {
            Differences::Across => difference(var.into(), gap),
            Differences::Repeated => steps.into_iter().try_fold(var.into(), difference),
        }
    }

    /// The same sum with its quadratic terms in differences, widest first. `None` if those are not symmetric.
    fn form(self, lowest: &Expr, space: &[Axis], context: &Context) -> Outcome<Option<Expr>> {
        let (mut rest, mut done, mut seen) = (lowest.clone(), Expr::zero(), Vec::new());
        let width = |gap: Orders| gap.shifts().map(|(_, by)| by.unsigned_abs()).sum::<u32>();
        while let Some((term, (vars, gap))) =
            rest.terms().iter().filter_map(|term| Some((term, pair(term, space)?))).max_by_key(|(_, it)| width(it.1))
        {
            if seen.contains(&term.monomial) {
                return Ok(None);
            }
            let product = self.of(vars[0], gap, context)?.times(&self.of(vars[1], gap, context)?, context)?;
            let moved = split_off_divergence(&product, space, context)?.remainder;
            let Some(same) = moved.terms().iter().find(|other| other.monomial == term.monomial) else {
                return Ok(None);
            };
            let share = &term.coefficient / &same.coefficient;
            seen.push(term.monomial.clone());
            (done, rest) = (done + product.scaled(&share), &rest - &moved.scaled(&share));
        }
        Ok(Some(done + rest))
    }
}

/// The ratio in which two expressions hold the variable of the second that lies farthest along the axis.
fn leading_ratio(f: &Expr, model: &Expr, axis: Option<Axis>, context: &Context) -> Outcome<Expr> {
    let fields = model.vars().into_iter().filter(|var| var.is_field());
    let Some(top) = fields.max_by_key(|var| axis.map(|axis| var.orders.position(axis))) else {
        return Ok(Expr::zero());
    };
    quotient(&f.partial(top), &model.partial(top), context)
}

/// What a gradient flow dissipates: `-M*|grad(mu)|^2` if it conserves its unknown, and else `-L*|mu|^2`, where `mu` is
/// the variational derivative of the density. The mobilities are read off the highest derivatives, or on a lattice off
/// the flux.
fn dissipation(flow: Flow, is_conservative: bool, context: &Context) -> Outcome<Expr> {
    let Flow { system, equations, density } = flow;
    let (potentials, mut sum): (BTreeMap<Var, Expr>, _) = (euler::images(density, &system.space, context)?, Vec::new());
    for Equation { lead, solved } in equations {
        let Some(potential) = potentials.get(&Var::field(lead.name)) else { continue };
        let driving = system.conjugate(potential);
        if !is_conservative {
            let mobility = leading_ratio(solved, &driving, None, context)?;
            sum.push(mobility.times(&driving.times(potential, context)?, context)?);
        } else if system.is_lattice() {
            for (axis, flux) in system.space.iter().zip(divinv(solved, &system.space, context)?.flux) {
                sum.push(-potential.total(*axis, context)?.times(&flux.shift(*axis, 1, context)?, context)?);
            }
        } else {
            for axis in &system.space {
                let slope = driving.total(*axis, context)?;
                let mobility = leading_ratio(solved, &slope.total(*axis, context)?, Some(*axis), context)?;
                sum.push(-mobility.times(&slope.times(&system.conjugate(&slope), context)?, context)?);
            }
        }
    }
    system.simplify(&sum.into_iter().sum(), context)
}

/// Expressions that differ from a rate by a divergence. The first is of lowest order, and none is of higher order.
pub fn forms(flow: Flow, rate: &Expr, context: &Context) -> Outcome<Vec<Expr>> {
    let Flow { system, density, equations } = flow;
    // A forcing such as `f(t, x)` has an antiderivative, but that is nothing that flows.
    let lowest_of = |f: &Expr, context: &Context| {
        let varying = f.filtered(|term| term.monomial.has_field());
        system.decide(&(divinv(&varying, &system.space, context)?.remainder + (f - &varying)), context)
    };
    let lowest = lowest_of(rate, context)?;
    let mut forms = vec![lowest.clone()];
    if lowest.is_zero() || system.space.is_empty() {
        return Ok(forms);
    }
    if system.is_lattice() {
        for differences in [Differences::Repeated, Differences::Across] {
            forms.extend(differences.form(&lowest, &system.space, context)?);
        }
    } else if !lowest.is_real() || system.conjugate(&lowest) != lowest {
        // Integration by parts treats an unknown and its conjugate unlike, which can leave a real source complex.
        let real = (&lowest + &system.conjugate(&lowest)).scaled(&Rational::new(1, 2).into());
        forms.extend(
            (system.conjugate(density) == *density && lowest_of(&(&real - &lowest), context)?.is_zero())
                .then_some(real),
        );
    }
    for is_conservative in [true, false].into_iter().filter(|_| !equations.is_empty()) {
        let form = |context: &Context| {
            let dissipated = dissipation(flow, is_conservative, context)?;
            Ok(lowest_of(&system.simplify(&(rate - &dissipated), context)?, context)? + dissipated)
        };
        forms.extend(optional(context, form)?.filter(|form| form.order() <= lowest.order()));
    }
    Ok(forms.into_iter().sorted_by_key(|form| *form != lowest).dedup().collect_vec())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{are_equal, expr, system};

    /// Whether one of the forms of the rate of a density is the given source.
    fn has_form(statement: &str, density: &str, source: &str) -> bool {
        let (system, context) = (&system(statement), &Context::default());
        let [density, source] = [density, source].map(|text| expr(&format!("{statement}; {text}")));
        let rate = system.on_solutions(context).reduce(&density.total(system.time, context).unwrap()).unwrap();
        let flow = Flow { system, equations: &system.equations, density: &density };
        forms(flow, &rate, context).unwrap().iter().any(|form| are_equal(form, &source))
    }

    #[test]
    fn a_gradient_flow_shows_its_mobility() {
        assert!(has_form("pde u_t = (M(u)*(u^3 - u_xx)_x)_x", "u^4/4 + u_x^2/2", "-M(u)*Dx(u^3 - u_xx)^2"));
        assert!(has_form("pde u_t = a*(u_xx - u^3)", "u^4/4 + u_x^2/2", "-a*(u^3 - u_xx)^2"));
        assert!(has_form("lattice u_t = u[n+1]^3 - 2*u^3 + u[n-1]^3", "u^2/2", "-(u[n+1] - u)*(u[n+1]^3 - u^3)"));
    }

    #[test]
    fn products_of_neighbours_become_squares_of_differences() {
        assert!(has_form("lattice u_t = u[n+2] - 2*u + u[n-2]", "u^2/2", "-(u[n+2] - u)^2"));
        let fourth = "lattice u_t = -u[n+2] + 4*u[n+1] - 6*u + 4*u[n-1] - u[n-2]";
        assert!(has_form(fourth, "u^2/2", "-(u[n+2] - 2*u[n+1] + u)^2"));
    }

    #[test]
    fn a_forcing_stays_in_the_source() {
        assert!(has_form("pde u_t = u_xx + sin(x)", "u", "sin(x)"));
    }
}
