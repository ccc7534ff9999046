//! Setting the system from its equations.

use std::sync::Arc;

use itertools::Itertools;

use super::reading::{Purpose, Reader};
use super::{Job, Pde, State, complex};
use crate::jet::Expr;
use crate::report::{Data, Export, Report, counted, layout};
use crate::syntax::{Node, Parsed, Shape};
use crate::system::{Pins, System};

/// Solves the equations for their leading derivatives, as given and under the assumptions.
pub fn install(job: &mut Job, given: Vec<Expr>) -> Parsed<()> {
    let State { space, assumptions, .. } = &*job.state;
    let stated = Arc::new(System::new(given, space, &[], job.context)?);
    let system = if assumptions.stated.is_empty() {
        stated.clone()
    } else {
        let given = stated.given.iter().map(|equation| assumptions.apply(equation)).try_collect()?;
        Arc::new(System::new(given, &stated.space.iter().copied().collect(), &assumptions.relations, job.context)?)
    };
    job.state.pde = Some(Pde { stated, system });
    job.state.derivation = None;
    Ok(())
}

pub fn set_equations(job: &mut Job, nodes: &[Node]) -> Parsed<Report> {
    // Maple and Mathematica put a system in brackets.
    let nodes = match nodes.iter().map(|node| &node.bare().shape).exactly_one() {
        Ok(Shape::Group(items)) => items,
        _ => nodes,
    };
    job.state.bindings.retain(|name, binding| !binding.automatic || name.name() == "ans");
    let reader = Reader::new(job.state, nodes, Purpose::Equations(nodes.len()), job.remarks, job.context)?;
    let given = nodes.iter().map(|node| reader.difference(node)).try_collect()?;
    set_system(job, given)
}

fn set_system(job: &mut Job, mut given: Vec<Expr>) -> Parsed<Report> {
    let conjugates = complex::conjugates(&given, &job.state.vars);
    let added = conjugates.len();
    given.extend(conjugates);
    let announced = job.state.pins.weighted.iter().copied().filter(|name| !job.state.is_system_parameter(*name));
    job.state.pins = Pins { weighted: announced.collect(), ..Pins::default() };
    job.state.assumptions = Default::default();
    install(job, given)?;
    let system = job.state.system()?;
    let blocks = layout::system(&system);
    if added > 0 {
        let equations = counted(added, "conjugate equation");
        job.remarks.note(format!("Added {equations}; parameters are taken to be real."));
    } else if !system.is_real() && !system.unknowns.iter().any(|name| system.unknowns.contains(&name.conjugate())) {
        let fix = format!("`var {}` before `pde` adds conjugate equations", system.unknowns[0].conjugate());
        job.remarks.note(format!("`I` is the imaginary unit, and no unknown is given a conjugate; {fix}."));
    }
    note_divisors(job, &system);
    let leads = system.equations.iter().map(|equation| (equation.lead, equation.solved.clone()));
    let exports = leads.clone().map(|(lead, solved)| Export::Value(lead.to_string(), solved)).collect();
    Ok(Report { exports, ..Report::of(blocks) }
        .with("unknowns", system.unknowns.clone())
        .with("parameters", system.parameters.clone())
        .with("space", system.space.clone())
        .with("solved", Data::map(leads)))
}

/// The values of the parameters for which the solved form fails.
pub fn note_divisors(job: &Job, system: &System) {
    if !system.degenerate.is_empty() {
        let list = system.degenerate.iter().map(|poly| Expr::from(poly.clone()).brief()).join(" and by ");
        job.remarks.note(format!("Solving the equations divides by {list}; `assume` studies a zero."));
    }
}
