//! `step`.

use crate::report::Report;
use crate::session::Job;
use crate::session::stepping::advance;
use crate::syntax::{Clause, Help, Parsed};

pub const HELP: Help = Help {
    name: "step",
    forms: &["step"],
    options: &[],
    summary: "go to the next stage of a derivation",
    details: "Start one with `derive`.",
    example: "example kdv\nderive rank 4\nstep",
};

pub fn run(job: &mut Job, statement: &Clause) -> Parsed<Report> {
    statement.no_words(&HELP)?;
    advance(job, 1)
}
