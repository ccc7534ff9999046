//! `undo`.

use super::shared::Job;
use crate::results::Answer;
use crate::results::session::Undone;
use crate::session::LONGEST_HISTORY;
use crate::syntax::{Clause, Fault, Help, Parsed};

pub const HELP: Help = Help {
    name: "undo",
    forms: &["undo", "undo system"],
    options: &["system"],
    summary: "take back the last change",
    details: "It returns to the state before the last statement that changed the system, a name or a setting. A \
              search counts, since it binds its results. `undo system` goes back as far as the last change of the \
              system. Files that were written stay.",
    example: "example kdv\nreduction ∂_t + c*∂_x\nintegrals\nundo system",
};

pub fn run(job: &mut Job, statement: &Clause) -> Parsed<Answer> {
    let to_system = statement.has_word("system");
    if !to_system {
        statement.no_words(&HELP)?;
    }
    let (present, mut statements) = (job.state.clone(), Vec::new());
    while statements.is_empty() || to_system && job.state.has_system_of(&present) {
        let what = if to_system { "no change of the system" } else { "nothing" };
        let missing = || Fault::new(format!("there is {what} to undo; the last {LONGEST_HISTORY} changes are kept"));
        statements.push(job.state.undo().ok_or_else(missing)?);
    }
    let system = job.state.any_system().ok().filter(|_| !job.state.has_system_of(&present));
    Ok(Answer::Undone(Undone { statements, system }))
}
