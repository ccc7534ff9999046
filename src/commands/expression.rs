//! An expression alone.

use crate::report::Report;
use crate::report::values::shown;
use crate::session::Job;
use crate::syntax::{Clause, Parsed};

pub fn run(job: &mut Job, statement: &Clause) -> Parsed<Report> {
    let node = &statement.nodes[0];
    let values = job.values(node)?;
    job.state.set_answer(values.clone());
    Ok(shown(None, &values))
}
