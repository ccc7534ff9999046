//! `assume`.

use itertools::Itertools;

use crate::algebra::{Coefficient, Symbol};
use crate::jet::Expr;
use crate::report::{Data, Report, Tone, layout, say};
use crate::session::Job;
use crate::session::equations::install;
use crate::session::reading::{Purpose, Reader};
use crate::syntax::{Clause, Fault, Help, Node, Parsed, Shape};

pub const HELP: Help = Help {
    name: "assume",
    forms: &["assume a = 1/2, b = 2*c", "assume none"],
    options: &["none"],
    summary: "fix parameters for what follows",
    details: "Assumptions add up; a new value for a parameter replaces its old one. Zero is allowed, and so is a \
                  nonlinear relation such as a^2 = 11.",
    example: "example hirota-satsuma\nassume a = 1/2\nfindlaws rank 8",
};

pub fn run(job: &mut Job, statement: &Clause) -> Parsed<Report> {
    let nodes = &statement.nodes;
    let reader = Reader::new(job.state, nodes, Purpose::Assumption, job.remarks, job.context)?;
    let constant_sides = |node: &Node| match reader.sides(node)?.map(|side| side.as_coefficient()) {
        [Some(left), Some(right)] if matches!(node.bare().shape, Shape::Equation(..)) => Ok([left, right]),
        _ => Err(Fault::at(&node.span, "an assumption is an equation between parameters and numbers, such as a = 1/2")),
    };
    let more: Vec<[Coefficient; 2]> = nodes.iter().map(constant_sides).try_collect()?;
    let names = |sides: &[Coefficient; 2]| (&sides[0] - &sides[1]).symbols();
    let is_stray =
        |names: &[Symbol]| job.state.pde.is_some() && !names.iter().any(|name| job.state.is_system_parameter(*name));
    let stray =
        more.iter().map(|sides| names(sides).into_iter().collect_vec()).filter(|names| is_stray(names)).concat();
    job.state.assumptions =
        if nodes.is_empty() { Default::default() } else { job.state.assumptions.and(more, job.context)? };
    let mut blocks = vec![job.state.assumptions.block().unwrap_or(say(Tone::Plain, "No assumptions."))];
    if let Some(pde) = &job.state.pde {
        install(job, pde.stated.given.clone())?;
        blocks.extend(layout::equations(&*job.state.system()?));
    }
    if !stray.is_empty() {
        job.remarks.note(format!("The system does not depend on {}.", stray.iter().join(", ")));
    }
    if job.state.assumptions.may_repeat {
        let problem = "Could not test the relations for repeated factors within the limit `cases`";
        job.remarks.note(format!("{problem}, so an expression that is 0 under them may be taken for nonzero."));
    }
    let differences = job.state.assumptions.stated.iter().map(|[left, right]| Expr::from(left - right));
    Ok(Report::of(blocks).with("assumptions", Data::list(differences)))
}
