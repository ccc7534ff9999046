//! `weighted`.

use crate::report::weights::summary;
use crate::report::{Data, Report, Tone, say};
use crate::session::Job;
use crate::session::declaring::check_constant_name;
use crate::syntax::{Clause, Fault, Help, Named, Parsed};

pub const HELP: Help = Help {
    name: "weighted",
    forms: &["weighted beta"],
    options: &[],
    summary: "let parameters have a weight",
    details: "It applies to the present system, or to the next if this one lacks the name. `weights \
                  auto` undoes it.",
    example: "pde u_t + a*u*u_x + u_3x = 0\nweighted a\nweights",
};

pub fn run(job: &mut Job, statement: &Clause) -> Parsed<Report> {
    let names = &statement.names;
    let mut blocks = Vec::new();
    for named @ Named { name, span } in names {
        check_constant_name(job.state, named)?;
        if job.state.is_system_unknown(*name) {
            return Err(Fault::at(span, format!("`{name}` is an unknown, and has a weight already")));
        }
        if !job.state.is_system_parameter(*name) {
            blocks.push(say(Tone::Plain, format!("No system has {name} yet; it may have a weight in the next one.")));
        }
        job.state.pins.weighted.insert(*name);
    }
    if blocks.len() < names.len() {
        blocks.extend(summary(&job.weights(&*job.state.system()?)?, &job.state.pins));
    }
    Ok(Report::of(blocks).with("weighted", Data::list(job.state.pins.weighted.iter().copied())))
}
