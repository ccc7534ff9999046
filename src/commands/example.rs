//! `example`.

use super::shared::Job;
use super::shared::equations::set_equations;
use super::shared::examples;
use super::shared::space::declare_space;
use crate::results::Answer;
use crate::results::session::NewSystem;
use crate::session::State;
use crate::session::reading::{Purpose, settle};
use crate::syntax::{
    Clause, Fault, Help, Input, Lexicon, Macros, Named, Origin, Parsed, Rule, parse, split, suggestion,
};

pub const HELP: Help = Help {
    name: "example",
    forms: &["example", "example NAME"],
    options: &[],
    summary: "list the built-in equations, or set one",
    details: "An example acts like the statement that sets it, and also clears all declarations.",
    example: "example kdv\nfindlaws",
};

pub fn run(job: &mut Job, statement: &Clause) -> Parsed<Answer> {
    let Some(Named { name, span }) = statement.optional_word(&HELP)? else {
        return Ok(Answer::Examples(examples::ALL));
    };
    let Some(example) = examples::ALL.iter().find(|example| example.name.eq_ignore_ascii_case(name.name())) else {
        let advice = suggestion(name.name(), examples::ALL.iter().map(|example| example.name), "`example` lists them");
        return Err(Fault::at(span, format!("there is no example `{name}`; {advice}")));
    };
    // Read in an empty state, so that the user's names cannot change it.
    let (mut clean, (kind, text)) = (State::default(), examples::statement(example));
    let mut continuum = None;
    for piece in split(&text) {
        let known = (&Lexicon::default(), &Macros::default());
        let Input { mut statement, remarks, .. } = parse(&piece, None, Origin::Typed, known, job.guide)?;
        let mut own = Job { remarks: &remarks, ..job.on(&mut clean) };
        if statement.rule == Rule::space {
            declare_space(&mut own, &statement.names, None)?;
            continue;
        }
        settle(&mut statement.all_formulas(), own.premises(Purpose::System(kind)))?;
        continuum = set_equations(&mut own, &statement, kind)?.continuum;
        // The names of an example need no declaration.
        job.answer_notes.extend(remarks.take_notes().into_iter().filter(|note| !note.ends_with("confirms it.")));
    }
    let mut bindings = std::mem::take(&mut job.state.bindings);
    bindings.remove_automatic(|_| true);
    if let Some(name) = bindings.keys().find(|name| clean.is_taken(**name) || clean.is_function_or_axis(**name)) {
        return Err(Fault::at(span, format!("this example uses `{name}`, which is bound by `let`; `reset` frees it")));
    }
    *job.state = State {
        bindings,
        bound_roots: job.state.bound_roots.clone(),
        settings: job.state.settings,
        macros: job.state.macros.clone(),
        ..clean
    };
    Ok(Answer::System(NewSystem { example: Some(example), continuum, ..NewSystem::of(job.state.any_system()?) }))
}
