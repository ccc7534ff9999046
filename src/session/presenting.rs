//! Binding the laws of a search to names, and laying out the whole result.

use std::sync::Arc;

use itertools::Itertools;

use super::{Detail, Job, Searched};
use crate::algebra::Symbol;
use crate::laws::Law;
use crate::report::findings::{caveats, conclusion, overview_report, rank_table, stage_blocks, with_laws};
use crate::report::{Block, Report, Tone, formula, layout, parts};
use crate::syntax::Parsed;
use crate::system::System;

/// Binds the laws to `rho1`, `J1`, ... in place of earlier ones, and lays them out.
pub fn law_blocks(job: &mut Job, system: &System, laws: &[Law]) -> Vec<Block> {
    let stem = |choices: [&'static str; 3]| {
        let is_clear = |stem: &&str| (1..=laws.len()).all(|n| job.state.is_free(&format!("{stem}{n}")));
        choices.into_iter().find(is_clear).unwrap_or(choices[2])
    };
    let (density, flux) = (stem(["rho", "density", "lawdensity"]), stem(["J", "current", "lawcurrent"]));
    let is_numbered = |name: &Symbol| name.name().contains(|c: char| ('1'..='9').contains(&c));
    job.state.bindings.retain(|name, binding| !(binding.automatic && is_numbered(name)));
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
        job.state.bind(&format!("{density}{number}"), vec![law.density.clone()]);
        blocks.push(formula(format!("{density}{number}"), &law.density));
        let names = job.state.bind_flux(&format!("{flux}{number}"), &law.flux, &system.space);
        blocks.extend(names.iter().zip(&law.flux).map(|(name, component)| formula(name, component)));
    }
    if let Some(last) = laws.last() {
        job.state.set_answer(vec![last.density.clone()]);
    }
    blocks
}

pub fn present(job: &mut Job, system: &Arc<System>, searched: Searched) -> Parsed<Report> {
    let Searched { findings, preface, space, finished_part } = searched;
    let mut working = preface;
    let with_terms = findings.stages.iter().filter(|stage| !stage.terms.is_empty()).collect_vec();
    if with_terms.len() > 1 {
        working.push(rank_table(&findings.stages));
    }
    if with_terms.len() == 1 || job.state.settings.detail == Detail::Full {
        working.extend(
            with_terms.iter().flat_map(|stage| stage_blocks(system, stage, &job.state.constants(stage.terms.len()))),
        );
    }
    let mut blocks = Vec::from_iter(job.state.assumptions.block());
    blocks.push(Block::Working(working));
    blocks.extend(law_blocks(job, system, &findings.laws));
    let Report { blocks: overview, notes, .. } = overview_report(system, &findings, job.context)?;
    blocks.extend(overview);
    blocks.push(conclusion(system, &findings));
    blocks.extend(caveats(system, &findings, &space));

    Ok(with_laws(Report { blocks, notes, finished_part, ..Report::default() }, system, &findings)
        .with("searched", space))
}
