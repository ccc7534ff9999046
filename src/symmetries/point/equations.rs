//! The determining equations of the point symmetries: the prolonged field must annihilate each equation on solutions.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::determining::{Domain, Form, Problem, RankingBlock};
use crate::jet::substitute::compose;
use crate::jet::{Axis, Expr, Var, simplified};
use crate::runtime::{Outcome, unable};
use crate::symmetries::generator::coordinates_of;
use crate::system::{Equation, System};

/// Coordinates on the solutions among which the arguments of the rates are.
///
/// An equation may be solved for an unknown itself, as in `m = u - u_2x`. A rate that depends on `m` is then no
/// function of `u` and `u_2x` apart, so `m` takes the place of `u_2x`. If it equals no derivative, as in `p = rho^2`,
/// the rates need not depend on it.
struct Chart {
    arguments: Vec<Var>,
    /// The free derivatives that gave up their place.
    replaced: BTreeMap<Var, Expr>,
}

impl Chart {
    fn new(system: &System, domain: &Domain) -> Outcome<Chart> {
        let context = domain.context;
        let mut chart =
            Chart { arguments: coordinates_of(system).into_iter().sorted().collect(), replaced: BTreeMap::new() };
        for Equation { lead, solved } in system.equations.iter().filter(|equation| equation.lead.orders.total() == 0) {
            let value = simplified(&compose(solved, &chart.replaced, context)?, context)?;
            let slopes = value.partials(&|var| var.orders.total() > 0);
            if slopes.is_empty() {
                chart.arguments.retain(|var| var != lead);
                continue;
            }
            let linear = slopes.into_iter().filter(|(var, slope)| !slope.vars().contains(var));
            let Some((var, slope)) = linear.min_by_key(|(_, slope)| slope.len()) else {
                return unable(format!(
                    "{lead} = {} is linear in no derivative; write the system without {lead}",
                    value.brief()
                ));
            };
            let rest = compose(&value, &[(var, Expr::zero())].into(), context)?;
            let swap = BTreeMap::from([(var, domain.quotient(&(Expr::from(*lead) - rest), &slope)?)]);
            for old in chart.replaced.values_mut() {
                *old = compose(old, &swap, context)?;
            }
            chart.replaced.extend(swap);
        }
        Ok(chart)
    }
}

/// The rates of the variables, and of those derivatives that were needed so far.
struct Rates<'a> {
    forms: BTreeMap<Var, Form>,
    axes: Vec<Axis>,
    domain: &'a Domain<'a>,
}

impl Rates<'_> {
    /// The rate of `w_x` is `Dx(rate of w)`, less `w_y*Dx(rate of y)` for each independent variable `y`.
    fn of(&mut self, var: Var) -> Outcome<Form> {
        let step = var.step_down();
        if let Some((along, lower)) = step.filter(|_| !self.forms.contains_key(&var)) {
            let mut rate = self.of(lower)?.total(along, self.domain)?;
            for axis in &self.axes {
                let stretch = self.forms[&Var::independent(*axis)].total(along, self.domain)?;
                rate = rate.minus(&stretch.times(&lower.raised(*axis).into(), self.domain)?, self.domain)?;
            }
            self.forms.insert(var, rate);
        }
        Ok(self.forms[&var].clone())
    }
}

/// The determining equations. The values of the problem are the rates, in the order of `coordinates_of`. With
/// `splits_off_flow`, the unknown functions of first-order ODEs are the rate of the time and the characteristic.
pub fn determining_problem(system: &System, splits_off_flow: bool, domain: &Domain) -> Outcome<Problem> {
    let (chart, context) = (Chart::new(system, domain)?, domain.context);
    let coordinates = coordinates_of(system);
    let function = |_| domain.function_of(&chart.arguments, RankingBlock::Upper).map(Form::from);
    let mut values: Vec<Form> = coordinates.iter().map(function).try_collect()?;
    // Any multiple of the flow is a symmetry. Splitting it off leaves equations for the characteristic alone.
    for Equation { lead, solved } in system.equations.iter().filter(|_| splits_off_flow) {
        let along = values[0].times(solved, domain)?;
        for (_, value) in coordinates.iter().zip(&mut values).filter(|(var, _)| var.name == lead.name) {
            *value = value.plus(&along, domain)?;
        }
    }
    let mut rates = Rates { forms: coordinates.into_iter().zip(values.clone()).collect(), axes: system.axes(), domain };
    let (mut reducer, mut equations) = (system.on_solutions(context), Vec::new());
    for given in &system.given {
        let mut change = Form::default();
        for (var, slope) in given.gradient() {
            change = change.plus(&rates.of(var)?.times(&slope, domain)?, domain)?;
        }
        equations.push(change.map(|part| domain.normal(&compose(&reducer.reduce(part)?, &chart.replaced, context)?))?);
    }
    Problem::new(values, equations, domain)
}
