//! `verify`.

use itertools::Itertools;

use super::Command;
use super::inverse::divergence_text;
use crate::jet::Expr;
use crate::laws::verify::{Verdict, verify};
use crate::session::layout::joined;
use crate::session::report::{Block, Export, Tone, formula, parts, say};
use crate::session::state::component_names;
use crate::session::{Report, layout};
use crate::syntax::{Fault, Node, Parsed};
use crate::system::System;

impl Command<'_> {
    /// Refuses names and variables that the system does not know, for which "conserved" would mean nothing.
    pub fn check_within(&self, system: &System, expressions: &[Expr]) -> Parsed<()> {
        if let Some(name) = expressions.iter().flat_map(Expr::fields).find(|name| !system.unknowns.contains(name)) {
            let list = system.unknowns.iter().join(", ");
            return Err(Fault::new(format!(
                "`{name}` is not an unknown of the system, which has {list}; `param {name}` makes it a constant"
            )));
        }
        let space = self.state.space_of(expressions);
        if space != system.space {
            let list = space.iter().join(", ");
            return Err(Fault::new(format!(
                "this uses a space variable that the system lacks; add it with `space {list}`"
            )));
        }
        let new = expressions.iter().flat_map(Expr::parameters).filter(|name| !self.state.is_taken(*name));
        let new = new.sorted().dedup().join(", ");
        if !new.is_empty() {
            self.remarks.note(format!("Taken for constants, though they are not in the system: {new}."));
        }
        Ok(())
    }

    pub fn verify(&mut self, density: &Node, flux: Option<&[Node]>) -> Parsed<Report> {
        let system = self.state.system()?;
        let reader = self.reader([density].into_iter().chain(flux.into_iter().flatten()))?;
        let (density, flux) = (reader.value(density)?, flux.map(|nodes| reader.values(nodes)).transpose()?);
        self.check_within(&system, &flux.iter().flatten().chain([&density]).cloned().collect_vec())?;
        if let Some(name) = density.parameters().first().filter(|_| density.fields().is_empty()) {
            return Err(Fault::new(format!(
                "the density holds no unknown: `{name}` is not bound, so it is read as a constant"
            )));
        }
        if flux.as_ref().is_some_and(|flux| flux.len() != system.space.len()) {
            return Err(Fault::new(format!(
                "the flux needs one component for each of {}",
                system.space.iter().join(", ")
            )));
        }
        self.note_divisors(&system);
        let (flux_given, names) = (flux.is_some(), component_names("J", &system.space));
        let sum = divergence_text(&names, &system.space);
        match verify(&system, &density, flux, self.context)? {
            Verdict::Conserved { law, trivial } => {
                let mut blocks = vec![formula("rho", &law.density)];
                blocks.extend(names.iter().zip(&law.flux).map(|(name, component)| formula(name, component)));
                blocks.push(say(Tone::Success, format!("Conserved. Checked exactly: Dt(rho) + {sum} = 0.")));
                let reason = match system.is_solved_in_time() {
                    true => "the density is a divergence",
                    false => "on solutions this density and flux are a curl, and their characteristic is 0",
                };
                blocks.extend(trivial.then(|| say(Tone::Warning, format!("The law is trivial: {reason}."))));
                self.state.set_answer(law.flux.clone());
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
                        let labels =
                            joined(cases.iter().map(|case| layout::case_label(case, &system.base)), "; or if ");
                        let line = [parts!["It vanishes if "], labels, parts!["."]].concat();
                        report.blocks.push(Block::Text(Tone::Plain, line));
                    }
                    None => report.notes.push(
                        "Could not decide for which special parameters the obstruction vanishes: that passes the \
                         limit `cases`, which `set cases N` raises."
                            .into(),
                    ),
                }
                self.state.set_answer(vec![obstruction.clone()]);
                Ok(report.with("conserved", false).with("obstruction", obstruction))
            }
        }
    }
}
