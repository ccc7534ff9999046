//! `reset`.

use crate::report::{Report, Tone, say};
use crate::session::{Job, State};
use crate::syntax::{Clause, Help, Parsed};

pub const HELP: Help = Help {
    name: "reset",
    forms: &["reset"],
    options: &[],
    summary: "forget the system and all names",
    details: "Settings stay, and `save` still writes what came before.",
    example: "example kdv\nreset\nshow",
};

pub fn run(job: &mut Job, statement: &Clause) -> Parsed<Report> {
    statement.no_words(&HELP)?;
    *job.state = State { settings: job.state.settings, ..State::default() };
    Ok(Report::of(vec![say(Tone::Plain, "The system and all names are forgotten.")]))
}
