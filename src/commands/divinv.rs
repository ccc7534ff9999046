//! `divinv`.

use crate::jet::{confirm_inverse, divinv};
use crate::report::{Report, Tone, layout, say};
use crate::session::Job;
use crate::session::operands::{inverse_report, operand};
use crate::syntax::{Clause, Help, Parsed};

pub const HELP: Help = Help {
    name: "divinv",
    forms: &["divinv F"],
    options: &[],
    summary: "write F as a divergence with a short flux, plus a remainder",
    details: "The remainder is of lowest order, and 0 exactly when F is a divergence.",
    example: "divinv u*u_2x\ndivinv u_x*v_y - u_y*v_x",
};

pub fn run(job: &mut Job, statement: &Clause) -> Parsed<Report> {
    let node = &statement.nodes[0];
    let f = operand(job, node)?;
    let axes = job.state.axes_of(std::slice::from_ref(&f));
    let inverse = divinv(&f, &axes, job.context)?;
    confirm_inverse(&(&f - &inverse.remainder), &inverse.flux, &axes, job.context)?;
    let (mut report, sum) = inverse_report(job, layout::operands(std::slice::from_ref(&f), &axes), inverse.flux, &axes);
    if inverse.remainder.is_zero() {
        report.blocks.push(say(Tone::Success, format!("Checked exactly: F = {sum}.")));
    } else {
        report.result("remainder", &inverse.remainder);
        report.blocks.push(say(Tone::Warning, format!("F is not exact. Checked exactly: F = {sum} + remainder.")));
    }
    Ok(report.with("remainder", inverse.remainder))
}
