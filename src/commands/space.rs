//! `space`.

use itertools::Itertools;

use crate::jet::Axis;
use crate::report::{Report, Tone, say};
use crate::session::Job;
use crate::session::equations::install;
use crate::syntax::{Clause, Fault, Help, Named, Parsed};

pub const HELP: Help = Help {
    name: "space",
    forms: &["space x, y"],
    options: &["x", "y", "z"],
    summary: "declare the space variables",
    details: "They are added to those that occur in the system and in each statement.",
    example: "space x, y\ndivinv u*u_x",
};

pub fn run(job: &mut Job, statement: &Clause) -> Parsed<Report> {
    let names = &statement.names;
    let axis = |Named { name, span }: &Named| {
        let fault = || Fault::at(span, format!("`{name}` is no space variable; those are x, y and z"));
        Axis::named(name.name()).filter(|axis| *axis != Axis::T).ok_or_else(fault)
    };
    job.state.space = names.iter().map(axis).collect::<Parsed<_>>()?;
    if let Some(pde) = &job.state.pde {
        install(job, pde.stated.given.clone())?;
    }
    let space = job.state.space_of(&[]);
    Ok(Report::of(vec![say(Tone::Plain, format!("Space variables: {}.", space.iter().join(", ")))])
        .with("space", space))
}
