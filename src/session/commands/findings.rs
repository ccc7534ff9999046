//! Laying out what a search found, and binding its laws to names.

use std::sync::Arc;

use itertools::Itertools;

use super::Command;
use super::euler::operator_name;
use super::findlaws::Searched;
use super::inverse::divergence_text;
use crate::algebra::{Coefficient, Symbol};
use crate::context::Failure;
use crate::jet::Expr;
use crate::laws::overview::{Omission, overview};
use crate::laws::{Findings, Law, Stage};
use crate::session::report::{Block, Data, Export, Tone, counted, formula, heading, parts, say, table};
use crate::session::state::component_names;
use crate::session::{Detail, Report, layout};
use crate::syntax::Parsed;
use crate::system::System;

fn law_data(law: &Law) -> Data {
    let fields = [
        ("rank", law.rank.clone().into()),
        ("density", law.density.clone().into()),
        ("flux", law.flux.clone().into()),
        ("conditions", law.case.conditions().into()),
        ("nonzero", law.case.nonzero().to_vec().into()),
    ];
    Data::map(fields.into_iter().chain(law.multipliers.clone().map(|list| ("multipliers", Data::from(list)))))
}

/// One row for each rank that has any terms.
fn rank_table(stages: &[Arc<Stage>]) -> Block {
    let row = |stage: &Arc<Stage>| {
        let rank = stage.rank.clone().unwrap_or_default();
        let [terms, laws] = [stage.terms.len(), stage.solutions.list.len()].map(|count| parts![count.to_string()]);
        vec![parts![rank], terms, laws]
    };
    table(&["rank", "candidate terms", "new laws"], stages.iter().filter(|stage| !stage.terms.is_empty()).map(row))
}

/// Why the list may not be whole, or else that it is.
pub fn caveats(system: &System, findings: &Findings, space: &str) -> Vec<Block> {
    let mut blocks = vec![say(Tone::Aside, format!("Searched: {space}."))];
    if !system.parameters.is_empty() {
        let nonzero = system.parameters.iter().map(|name| Coefficient::from(*name).into());
        let list: Vec<Expr> = nonzero.chain(system.base.nonzero().iter().cloned().map(Expr::from)).collect();
        blocks.push(Block::Text(Tone::Aside, parts!["Taken to be nonzero: ", list, ". `assume` studies a zero."]));
    }
    blocks.extend(layout::open_cases(&findings.open, &system.base));
    let warnings = [
        findings.skipped.then(|| "Special values of the parameters were passed over, and may have more laws.".into()),
        findings
            .bounded
            .then(|| "Could not decide whether there are more: multipliers of higher order were not tried.".into()),
        findings.uneven.map(|place| {
            let problem = format!("equation {} adds up parts of different rank as it is typed", place + 1);
            format!("Could not decide whether there are more: {problem}. Type the parts as separate equations.")
        }),
        findings.stopped.as_ref().map(|(rank, failure)| match failure {
            Failure::Interrupted => format!("Interrupted at rank {rank}; the ranks below it are complete."),
            _ => format!("Stopped at rank {rank}: {failure}."),
        }),
    ];
    let unwritten =
        findings.unwritten.iter().map(|reason| format!("One more law exists, but is not listed: {reason}."));
    blocks.extend(warnings.into_iter().flatten().chain(unwritten).map(|text: String| say(Tone::Warning, text)));
    blocks
}

impl Command<'_> {
    /// The candidate terms, the linear system and its solution.
    fn stage_blocks(&self, system: &System, stage: &Stage) -> Vec<Block> {
        let noun = if stage.equations.is_some() { "multiplier term" } else { "candidate term" };
        let at = stage.rank.as_ref().map(|rank| format!(" at rank {rank}")).unwrap_or_default();
        let mut blocks = vec![heading(format!("{}{at}", counted(stage.terms.len(), noun)))];
        let Some(linear) = stage.linear.as_ref().filter(|_| !stage.terms.is_empty()) else {
            if !stage.terms.is_empty() {
                blocks.push(Block::Text(Tone::Plain, parts![stage.terms.clone()]));
                blocks.push(say(Tone::Aside, "The linear system is too large to show."));
            }
            return blocks;
        };
        let constants = self.constants(stage.terms.len());
        let terms = match stage.equations.as_ref().filter(|_| system.given.len() > 1) {
            Some(owners) => {
                let row = |(name, term, owner): (&Symbol, &Expr, &usize)| {
                    vec![parts![*name], parts![term], parts![(owner + 1).to_string()]]
                };
                table(&["constant", "term", "equation"], itertools::izip!(&constants, &stage.terms, owners).map(row))
            }
            None => layout::term_table(&stage.terms, &constants),
        };
        blocks.extend([
            terms,
            heading("Linear system"),
            layout::linear_system(linear, &constants, |name| operator_name(name, None, &[])),
            heading("Solutions"),
            layout::solution_table(&stage.solutions, &constants, &system.base),
        ]);
        blocks
    }

    /// Binds the laws to `rho1`, `J1`, ... in place of earlier ones, and lays them out.
    pub fn law_blocks(&mut self, system: &System, laws: &[Law]) -> Vec<Block> {
        let stem = |choices: [&'static str; 3]| {
            let is_clear = |stem: &&str| (1..=laws.len()).all(|n| self.state.is_free(&format!("{stem}{n}")));
            choices.into_iter().find(is_clear).unwrap_or(choices[2])
        };
        let (density, flux) = (stem(["rho", "density", "lawdensity"]), stem(["J", "current", "lawcurrent"]));
        let is_numbered = |name: &Symbol| name.name().contains(|c: char| ('1'..='9').contains(&c));
        self.state.bindings.retain(|name, binding| !(binding.automatic && is_numbered(name)));
        let mut blocks = Vec::new();
        for (law, number) in laws.iter().zip(1..) {
            let rank = law.rank.as_ref().map(|rank| format!(", rank {rank}")).unwrap_or_default();
            let conditions = layout::conditions(&law.case, &system.base);
            let proviso = if conditions.is_empty() { conditions } else { [parts![", if "], conditions].concat() };
            blocks.push(Block::Text(
                Tone::Heading,
                [
                    parts![format!(
                        "Law {number}{rank}{}",
                        if law.density.is_zero() { ", a constraint in space" } else { "" }
                    )],
                    proviso,
                ]
                .concat(),
            ));
            for (multiplier, place) in law.multipliers.iter().flatten().zip(1..) {
                let label = if system.given.len() == 1 { "multiplier".into() } else { format!("multiplier {place}") };
                blocks.push(Block::Formula(parts![label], multiplier.clone()));
            }
            self.state.bind(&format!("{density}{number}"), vec![law.density.clone()]);
            blocks.push(formula(format!("{density}{number}"), &law.density));
            let names = self.state.bind_flux(&format!("{flux}{number}"), &law.flux, &system.space);
            blocks.extend(names.iter().zip(&law.flux).map(|(name, component)| formula(name, component)));
        }
        if let Some(last) = laws.last() {
            self.state.set_answer(vec![last.density.clone()]);
        }
        blocks
    }

    fn overview(&self, system: &System, findings: &Findings) -> Parsed<Report> {
        let is_conditional = |law: &Law| law.case.codimension() > system.base.codimension();
        if findings.stages.len() < 2 || findings.stopped.is_some() || !findings.laws.iter().any(is_conditional) {
            return Ok(Report::default());
        }
        let overview = overview(&findings.laws, &system.base, self.context)?;
        let titles = ["parameters".into()]
            .into_iter()
            .chain(overview.ranks.iter().map(ToString::to_string))
            .chain(["all".into()]);
        let row = |(case, counts): &(_, Vec<usize>)| {
            let cells = counts.iter().copied().chain([counts.iter().sum()]);
            let cells = cells.map(|count| parts![if count == 0 { ".".into() } else { count.to_string() }]);
            [layout::case_label(case, &system.base)].into_iter().chain(cells).collect()
        };
        let rows = overview.rows.iter().sorted_by_key(|row| std::cmp::Reverse(row.1.iter().sum::<usize>()));
        let table = Block::Table(titles.collect(), rows.map(row).collect());
        let note = overview.omission.map(|omission| {
            let reason = match omission {
                Omission::ManyCases => "there are too many cases to pair them",
                Omission::Limit => "pairing them passes the limit `cases`, which `set cases N` raises",
            };
            format!("The overview may lack rows for values at which two cases hold together: {reason}.")
        });
        Ok(Report {
            notes: Vec::from_iter(note),
            ..Report::of(vec![heading("Independent laws, by case and rank"), table])
        })
    }

    pub fn present(&mut self, system: &Arc<System>, searched: Searched) -> Parsed<Report> {
        let Searched { findings, preface, space, finished_part } = searched;
        let mut working = preface;
        let with_terms = findings.stages.iter().filter(|stage| !stage.terms.is_empty()).collect_vec();
        if with_terms.len() > 1 {
            working.push(rank_table(&findings.stages));
        }
        if with_terms.len() == 1 || self.state.settings.detail == Detail::Full {
            working.extend(with_terms.iter().flat_map(|stage| self.stage_blocks(system, stage)));
        }
        let mut blocks = Vec::from_iter(layout::assumptions(&self.state.assumptions));
        blocks.push(Block::Working(working));
        blocks.extend(self.law_blocks(system, &findings.laws));
        let Report { blocks: overview, notes, .. } = self.overview(system, &findings)?;
        blocks.extend(overview);
        blocks.push(conclusion(system, &findings));
        blocks.extend(caveats(system, &findings, &space));

        Ok(with_laws(Report { blocks, notes, finished_part, ..Report::default() }, system, &findings)
            .with("searched", space))
    }
}

pub fn conclusion(system: &System, findings: &Findings) -> Block {
    let sum = divergence_text(&component_names("J", &system.space), &system.space);
    match findings.laws.len() {
        0 if findings.is_complete() => say(Tone::Success, "There is no conservation law in this search space."),
        0 => say(Tone::Warning, "No conservation law was found, but the search is not complete."),
        count => say(Tone::Success, format!("{}, checked exactly: Dt(rho) + {sum} = 0.", counted(count, "law"))),
    }
}

/// Adds the JSON fields and the exports.
pub fn with_laws(mut report: Report, system: &Arc<System>, findings: &Findings) -> Report {
    report.exports.extend(findings.laws.iter().map(|law| Export::Law(system.clone(), law.clone())));
    let open = findings.open.iter().map(|case| {
        Data::map([("conditions", Data::from(case.conditions())), ("nonzero", case.nonzero().to_vec().into())])
    });
    report
        .with("space", system.space.clone())
        .with("complete", findings.is_complete())
        .with("laws", Data::list(findings.laws.iter().map(law_data)))
        .with("open", Data::list(open))
}
