//! `balance`.

use itertools::Itertools;

use super::shared::Job;
use super::shared::equations::note_divisors;
use super::shared::operands::{check_density, check_within};
use crate::jet::Expr;
use crate::numerics::{Balance, Face};
use crate::results::Answer;
use crate::results::verdicts::BalanceLaw;
use crate::syntax::formula::Factor;
use crate::syntax::{At, Clause, Fault, Formula, Help, Parsed, Rule};
use crate::system::System;

pub const HELP: Help = Help {
    name: "balance",
    forms: &["balance RHO", "balance RHO boundary u = 0, v_x + a*v = 0"],
    options: &["boundary"],
    summary: "give the flux and the source of any density",
    details: "Writes Dt(rho) + Div(J) = source, with the source at its lowest order. If that is a sum of squares, it \
              says for which signs the integral cannot increase. `boundary` gives the flux through a face on which \
              the conditions hold, with their derivatives along the face and in time. The source is bound to `ans`.",
    example: "example burgers\nbalance u^2/2\nexample kdv\nbalance u^2 boundary u = 0",
};

/// Books write a condition as `u(0, t) = 0`, but here it holds on any face.
fn refuse_places(conditions: &[Formula], system: &System) -> Parsed<()> {
    let is_placed = |factor: &Factor| {
        factor.name().is_some_and(|name| system.unknowns.contains(&name))
            && factor
                .marks
                .iter()
                .any(|mark| mark.group().is_some_and(|(_, items)| items.iter().any(|item| item.as_digits().is_some())))
    };
    let Some(condition) = conditions.iter().find(|condition| condition.holds(&is_placed)) else { return Ok(()) };
    let forms = if system.is_lattice() { "u = 0 or u[n-1] = u" } else { "u = 0 or u_x + a*u = 0" };
    Err(Fault::at(&condition.span, format!("a boundary condition names no place; write it as {forms}")))
}

pub fn run(job: &mut Job, statement: &Clause) -> Parsed<Answer> {
    let (system, formula, walls) = (job.state.any_system()?, &statement.formulas[0], statement.clause(Rule::walls));
    if system.is_static {
        return Err(Fault::new("a static system has no density to balance; `divinv` splits off a divergence"));
    }
    if let Some(walls) = walls.filter(|_| system.space.is_empty()) {
        return Err(Fault::at(&walls.span, "this system has no space, and so no boundary"));
    }
    let equations = walls.map_or(&[][..], |walls| &walls.formulas);
    refuse_places(equations, &system)?;
    let reader = job.reader([formula].into_iter().chain(equations))?;
    let density = reader.value(formula)?;
    let mut conditions = reader.differences(equations)?.concat();
    check_density(job, &system, &density, &conditions)?;
    check_within(job, &system, &conditions)?;
    let conjugates = conditions.iter().map(|condition| system.conjugate(condition)).collect_vec();
    conditions.extend(
        conjugates
            .into_iter()
            .filter(|mirror| !system.is_real() && mirror.fields().iter().all(|it| system.unknowns.contains(it))),
    );
    note_divisors(job, &system);
    let balance = Balance::of(&system, &density, job.context)?;
    let face = |(normal, flux): (_, &Expr)| Face::new(&system, normal, flux, &conditions, job.context);
    let faces = walls.map(|walls| {
        system.space.iter().copied().zip(&balance.flux).map(face).collect::<Result<_, _>>().at(&walls.span)
    });
    let faces = faces.transpose()?;
    job.state.set_answer(vec![balance.source.clone()]);
    Ok(Answer::Balance(BalanceLaw { system, balance, faces }))
}
