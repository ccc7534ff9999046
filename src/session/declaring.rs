//! Declaring what names stand for.

use itertools::Itertools;

use super::Job;
use crate::jet::Axis;
use crate::report::{Data, Report, Tone, say};
use crate::syntax::{FUNCTIONS, Fault, Named, Parsed};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Unknown,
    Parameter,
}

/// Refuses the names that the language keeps for itself.
pub fn check_name(Named { name, span }: &Named) -> Parsed<()> {
    let role = match name.name() {
        "I" => "the imaginary unit",
        "ans" => "the last result",
        text if Axis::named(text).is_some() => "an independent variable",
        text if FUNCTIONS.contains(&text) => "a function",
        _ => return Ok(()),
    };
    Err(Fault::at(span, format!("`{name}` is {role}; choose another name")))
}

pub fn declare(job: &mut Job, names: &[Named], role: Role) -> Parsed<Report> {
    let as_unknowns = role == Role::Unknown;
    for named @ Named { name, span } in names {
        check_name(named)?;
        let state = &mut *job.state;
        if state.bindings.remove(name).is_some_and(|binding| !binding.automatic) {
            return Err(Fault::at(span, format!("`{name}` is bound by `let`; choose another name, or `reset`")));
        }
        if if as_unknowns { state.is_system_parameter(*name) } else { state.is_system_unknown(*name) } {
            let note = format!("The present system keeps its reading of {name}; give `pde` again to change it.");
            job.remarks.note(note);
        }
        let (to, from) =
            if as_unknowns { (&mut state.vars, &mut state.params) } else { (&mut state.params, &mut state.vars) };
        from.remove(name);
        to.insert(*name);
    }
    let (title, all) = if as_unknowns { ("unknowns", &job.state.vars) } else { ("parameters", &job.state.params) };
    let blocks = vec![say(Tone::Plain, format!("Declared {title}: {}.", all.iter().join(", ")))];
    Ok(Report::of(blocks).with(title, Data::list(all.iter().copied())))
}
