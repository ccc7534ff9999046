//! The continuum limit of a scheme and of its laws, with the order of accuracy.
//!
//! The error of an equation is its local truncation error: what is left of it on smooth solutions of the limit. So the
//! scheme of Lax and Wendroff is of second order, though its Taylor series has a term of first order. The error of a
//! density is that of its integral, on the same solutions. See LeVeque, *Finite Difference Methods for Ordinary and
//! Partial Differential Equations* (2007).

use itertools::Itertools;

use super::taylor::{StepPowers, Taylor};
use super::within_steps;
use crate::algebra::Coefficient;
use crate::jet::factoring::base_of;
use crate::jet::power::quotient;
use crate::jet::quotient::fraction;
use crate::jet::{Axis, Expr, divinv, euler};
use crate::laws::{Law, is_divergence};
use crate::runtime::{Context, Failure, Outcome, if_possible, unable, within_limits};
use crate::system::{Frame, StepSize, System};

/// How far beyond its limit the series of an equation is followed, and that of a density.
const EQUATION_ORDERS: i64 = 8;
const DENSITY_ORDERS: i64 = 4;
/// The steps of work for one series.
const SERIES_STEPS: u64 = 1_000_000;

/// The first term of a series in the steps, and the size of the rest.
#[derive(Clone, Debug)]
pub struct Limit {
    pub value: Expr,
    /// The products of steps whose sum bounds the relative error. It is empty if no error was found.
    pub errors: Vec<Coefficient>,
    /// The order up to which no error was found, if the series goes on beyond that.
    pub exact_to: Option<i64>,
}

/// The differential equations that a scheme approximates.
#[derive(Clone, Debug)]
pub struct Continuum {
    pub steps: Vec<StepSize>,
    /// The limit of each equation, which vanishes.
    pub equations: Vec<Limit>,
    /// Those as a system, if they can be solved.
    solved: Option<System>,
}

/// A series whose first term is known.
struct Series<'a> {
    taylor: Taylor<'a>,
    powers: StepPowers,
    value: Expr,
}

type Test<'t> = &'t dyn Fn(&Expr, &Context) -> Outcome<bool>;

impl<'a> Series<'a> {
    /// Finds the first term that counts. Of several with one degree it is that of lowest order in time, unless that is
    /// 0, as the `u_t` of DuFort and Frankel is beside `k^2/h^2*u_tt`.
    fn new(mut taylor: Taylor<'a>, is_negligible: Test, context: &Context) -> Outcome<Self> {
        for degree in (taylor.lowest_degree()..).take(2 * EQUATION_ORDERS as usize) {
            let mut terms = Vec::new();
            for (powers, term) in taylor.terms(degree, |_| true, context)? {
                terms.extend((!is_negligible(&term, context)?).then_some((powers, term)));
            }
            let cost = |(_, term): &(StepPowers, Expr)| {
                let in_time = term.positions(Axis::T).map_or(0, |(_, order)| order);
                (in_time == 0, in_time, term.order())
            };
            if let Some((powers, value)) = terms.into_iter().min_by_key(cost) {
                return Ok(Series { taylor, powers, value });
            }
        }
        unable("no term of the series counts")
    }

    /// Follows the series until each step has an error of its own, or for so many orders. A step that has none by then
    /// is bounded by the next order.
    fn limit(mut self, orders: i64, is_negligible: Test, context: &Context) -> Outcome<Limit> {
        let (first, mut errors) = (self.powers.iter().sum::<i64>(), Vec::<StepPowers>::new());
        let varying = (0..self.powers.len()).filter(|place| self.taylor.varies_with(*place)).collect_vec();
        let alone =
            |place: usize, order: i64| (0..self.powers.len()).map(|it| order * i64::from(it == place)).collect_vec();
        let is_bounded = |powers: &[i64], errors: &[StepPowers]| {
            errors.iter().any(|error| error.iter().zip(powers).all(|(a, b)| a <= b))
        };
        let open = |order: i64, errors: &[StepPowers]| {
            varying.iter().map(|place| alone(*place, order)).filter(|powers| !is_bounded(powers, errors)).collect_vec()
        };
        let relative = |powers: &[i64]| powers.iter().zip(&self.powers).map(|(a, b)| a - b).collect_vec();
        let mut order = 0;
        while order <= orders && !open(order, &errors).is_empty() {
            let mut further = || {
                let is_wanted = |powers: &[i64]| powers != self.powers && !is_bounded(&relative(powers), &errors);
                let mut found = Vec::new();
                for (powers, term) in self.taylor.terms(first + order, is_wanted, context)?.into_iter().rev() {
                    found.extend((!is_negligible(&term, context)?).then(|| relative(&powers)));
                }
                Ok(found)
            };
            let Some(found) = within_limits(further())? else { break };
            errors.extend(found);
            order += 1;
        }
        let exact_to = (errors.is_empty() && !varying.is_empty() && order > 1).then_some(order - 1);
        if exact_to.is_none() {
            errors.extend(open(order, &errors));
        }
        Ok(Limit {
            errors: errors.iter().map(|powers| self.taylor.product(powers)).collect(),
            value: self.value,
            exact_to,
        })
    }
}

/// The equation without sums of the steps below the line.
fn without_step_divisors(equation: &Expr, steps: &[StepSize]) -> Expr {
    let sums = equation.coefficients().map(|value| value.denominator().core());
    let divisors = sums.filter(|sum| steps.iter().any(|step| sum.degree_in(step.size) > 0)).sorted().dedup();
    divisors.fold(equation.clone(), |product, sum| product.scaled(&sum.into()))
}

impl Continuum {
    /// The limit of a scheme. `None` if it names no steps, or does not tend to equations that evolve.
    pub fn of(system: &System, context: &Context) -> Outcome<Option<Continuum>> {
        let Some(steps) = system.step_sizes().filter(|_| system.is_scheme()) else { return Ok(None) };
        let allowance = SERIES_STEPS * system.given.len() as u64;
        within_steps(allowance, context, |context| Continuum::with_steps(system, steps, context))
    }

    fn with_steps(system: &System, steps: Vec<StepSize>, context: &Context) -> Outcome<Continuum> {
        let is_zero = |f: &Expr, context: &Context| Ok(system.decide(f, context)?.is_zero());
        let series = |f: &Expr| Series::new(Taylor::new(f, &steps, &system.stagger, context)?, &is_zero, context);
        let mut all = Vec::new();
        for equation in system.given.iter().map(|equation| without_step_divisors(equation, &steps)) {
            if let Some(regular) = if_possible(series(&equation))? {
                all.push(regular);
                continue;
            }
            // A difference quotient such as `(V(u[n+1]) - V(u))/(u[n+1] - u)` has no value once its sites meet.
            let (above, below) = fraction(&equation, context)?;
            let mut singular = series(&above)?;
            for factor in below.factors() {
                let limit = series(&base_of(factor))?.value;
                for _ in factor.exponent.floor()..0 {
                    singular.value = quotient(&singular.value, &limit, context)?;
                }
            }
            all.push(singular);
        }
        let time = if system.time.is_shift() { Axis::T } else { system.time };
        let given = all.iter().map(|series| series.value.clone()).collect_vec();
        let axes = given.iter().flat_map(Expr::derivative_axes).collect_vec();
        if !axes.contains(&time) || !system.space.is_empty() && axes.iter().all(|axis| *axis == time) {
            return unable("the limit lacks derivatives in time or in space");
        }
        let space = Some(steps.iter().map(|step| step.variable).filter(|variable| *variable != time).collect());
        let frame = Frame { time, space: space.filter(|_| !system.space.is_empty()), ..Frame::default() };
        let solved = match System::new(given, &frame, &system.base.relations(), context) {
            Err(Failure::BadInput(_)) => None,
            solved => within_limits(solved)?,
        };
        let vanishes = |f: &Expr, context: &Context| match &solved {
            Some(limit) => Ok(limit.decide(&limit.on_solutions(context).reduce(f)?, context)?.is_zero()),
            None => is_zero(f, context),
        };
        let limit =
            |series: Series| context.apart(SERIES_STEPS, |context| series.limit(EQUATION_ORDERS, &vanishes, context));
        let equations = all.into_iter().map(limit).try_collect()?;
        Ok(Continuum { equations, solved, steps })
    }

    /// The density that a law tends to, modulo divergences. It is unable if there is none, as with `(-1)^n`.
    fn of_density(&self, system: &System, density: &Expr, context: &Context) -> Outcome<Limit> {
        let space = self.steps.iter().filter(|step| step.index != system.time).map(|step| step.variable).collect_vec();
        let is_negligible = |f: &Expr, context: &Context| {
            let is_exact = f.fields().is_empty() || !space.is_empty() && euler::is_exact(f, &space, context)?;
            self.solved.as_ref().filter(|_| !is_exact).map_or(Ok(is_exact), |limit| is_divergence(limit, f, context))
        };
        let taylor = Taylor::new(density, &self.steps, &system.stagger, context)?;
        let mut series = Series::new(taylor, &is_negligible, context)?;
        let lowest = divinv(&series.value, &space, context)?.remainder;
        series.value = lowest.scaled(&series.taylor.product(&series.powers));
        series.limit(DENSITY_ORDERS, &is_negligible, context)
    }

    /// The limit of the density of each law of a scheme, where one is found.
    pub fn of_laws(system: &System, laws: &[Law], context: &Context) -> Outcome<Vec<Option<Limit>>> {
        let mut limits = vec![None; laws.len()];
        let Some(steps) = system.step_sizes().filter(|_| system.is_scheme()) else { return Ok(limits) };
        for run in
            laws.iter().zip(&mut limits).chunk_by(|(law, _)| &law.case).into_iter().map(|(_, run)| run.collect_vec())
        {
            // Where two steps must be equal, one name stands for both.
            let case = &run[0].0.case;
            let renamed =
                |step: &StepSize| Some(StepSize { size: case.reduce(&step.size.into()).as_symbol()?, ..*step });
            let Some(steps) = steps.iter().map(renamed).collect() else { continue };
            let special = &system.on_case(case, context)?;
            let continuum =
                within_steps(SERIES_STEPS, context, |context| Continuum::with_steps(special, steps, context));
            let Some(continuum) = continuum? else { continue };
            for (law, limit) in run {
                *limit = within_steps(SERIES_STEPS, context, |context| {
                    continuum.of_density(special, &law.density, context)
                })?;
            }
        }
        Ok(limits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::system;

    fn limit(equation: &str) -> String {
        let continuum = Continuum::of(&system(&format!("scheme {equation}")), &Context::default()).unwrap().unwrap();
        let Limit { value, errors, .. } = &continuum.equations[0];
        format!("{value}; {}", errors.iter().cloned().map(Expr::from).join(", "))
    }

    #[test]
    fn the_classical_schemes_have_their_orders() {
        let [central, second] = ["(u[n,j+1] - u[n,j-1])/(2*h)", "(u[n,j+1] - 2*u + u[n,j-1])/h^2"];
        assert_eq!(limit("u[n+1,j] = u - k*(u - u[n,j-1])/h"), "u_x + u_t; k, h");
        assert_eq!(limit(&format!("u[n+1,j] = u - k*{central} + k^2*{second}/2")), "u_x + u_t; k^2, h^2");
        assert_eq!(limit(&format!("u[n+1,j] = (u[n,j+1] + u[n,j-1])/2 - k*{central}")), "u_x + u_t; k, h^2/k");
        let dufort_frankel = "(u[n+1,j] - u[n-1,j])/(2*k) = (u[n,j+1] - u[n+1,j] - u[n-1,j] + u[n,j-1])/h^2";
        assert_eq!(limit(dufort_frankel), "u_t - u_2x; k^2/h^2, h^2");
    }
}
