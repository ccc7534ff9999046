//! `verify`.

use itertools::Itertools;

use crate::laws::verify;
use crate::laws::verify::Verdict;
use crate::report::layout::joined;
use crate::report::operators::{component_names, divergence_text};
use crate::report::{Block, Export, Report, Tone, formula, layout, parts, say};
use crate::session::Job;
use crate::session::equations::note_divisors;
use crate::session::operands::check_within;
use crate::syntax::{Clause, Fault, Help, Parsed, Rule};

pub const HELP: Help = Help {
    name: "verify",
    forms: &["verify RHO", "verify RHO flux J1, J2"],
    options: &["flux"],
    summary: "test whether a density is conserved",
    details: "Gives the flux, or the obstruction. With `flux` it checks that very pair.",
    example: "example kdv\nverify u^3 - 3*u_x^2\nverify u flux u^2/2 + u_2x",
};

pub fn run(job: &mut Job, statement: &Clause) -> Parsed<Report> {
    let (density, flux) = (&statement.nodes[0], statement.clause(Rule::flux).map(|flux| &flux.nodes[..]));
    let system = job.state.system()?;
    let reader = job.reader([density].into_iter().chain(flux.into_iter().flatten()))?;
    let (density, flux) = (reader.value(density)?, flux.map(|nodes| reader.values(nodes)).transpose()?);
    check_within(job, &system, &flux.iter().flatten().chain([&density]).cloned().collect_vec())?;
    if let Some(name) = density.parameters().first().filter(|_| density.fields().is_empty()) {
        return Err(Fault::new(format!(
            "the density holds no unknown: `{name}` is not bound, so it is read as a constant"
        )));
    }
    if flux.as_ref().is_some_and(|flux| flux.len() != system.space.len()) {
        return Err(Fault::new(format!("the flux needs one component for each of {}", system.space.iter().join(", "))));
    }
    note_divisors(job, &system);
    let (flux_given, names) = (flux.is_some(), component_names("J", &system.space));
    let sum = divergence_text(&names, &system.space);
    match verify::verify(&system, &density, flux, job.context)? {
        Verdict::Conserved { law, trivial } => {
            let mut blocks = vec![formula("rho", &law.density)];
            blocks.extend(names.iter().zip(&law.flux).map(|(name, component)| formula(name, component)));
            blocks.push(say(Tone::Success, format!("Conserved. Checked exactly: Dt(rho) + {sum} = 0.")));
            let reason = match system.is_solved_in_time() {
                true => "the density is a divergence",
                false => "on solutions this density and flux are a curl, and their characteristic is 0",
            };
            blocks.extend(trivial.then(|| say(Tone::Warning, format!("The law is trivial: {reason}."))));
            job.state.set_answer(law.flux.clone());
            let report =
                Report::of(blocks).with("conserved", true).with("flux", law.flux.clone()).with("trivial", trivial);
            Ok(Report { exports: vec![Export::Law(system, law)], ..report })
        }
        Verdict::Obstructed { obstruction, unless } => {
            let meaning = if flux_given {
                format!("The pair fails: the obstruction is Dt(rho) + {sum}.")
            } else {
                "Not conserved: the obstruction is the part of -Dt(rho) that is no divergence.".into()
            };
            let mut report = Report::default();
            report.result("obstruction", &obstruction);
            report.blocks.push(say(Tone::Warning, meaning));
            match unless {
                Some(cases) if cases.is_empty() => {}
                Some(cases) => {
                    let labels = joined(cases.iter().map(|case| layout::case_label(case, &system.base)), "; or if ");
                    let line = [parts!["It vanishes if "], labels, parts!["."]].concat();
                    report.blocks.push(Block::Text(Tone::Plain, line));
                }
                None => report.notes.push(
                    "Could not decide for which special parameters the obstruction vanishes: that passes the \
                     limit `cases`, which `set cases N` raises."
                        .into(),
                ),
            }
            job.state.set_answer(vec![obstruction.clone()]);
            Ok(report.with("conserved", false).with("obstruction", obstruction))
        }
    }
}
