//! `reduce`, `candidate`, `solve` and `verify`: the steps of a search, one command each.

use itertools::Itertools;

use super::{Command, weights};
use crate::algebra::parametric::Case;
use crate::algebra::{Rational, Symbol};
use crate::jet::Expr;
use crate::laws::System;
use crate::laws::candidates::Candidates;
use crate::laws::reduce::relations;
use crate::laws::solve::{Branch, solve};
use crate::laws::verify::{Verdict, verify};
use crate::session::Report;
use crate::session::layout::{self, joined};
use crate::session::report::{Block, Data, Export, Tone, counted, formula, heading, parts, say, table};
use crate::session::state::component_names;
use crate::syntax::{Fault, Named, Node, Options, Parsed};

/// Each term times its own constant.
pub fn general_sum(terms: &[Expr], constants: &[Symbol]) -> Expr {
    terms.iter().zip(constants).map(|(term, name)| term.scaled(&(*name).into())).sum()
}

pub fn require_evolution(system: &System, command: &str) -> Parsed<()> {
    let fix = "write it as a first-order system in t, or use `findlaws`, which takes it as it is";
    system
        .is_evolution()
        .then_some(())
        .ok_or_else(|| Fault::new(format!("`{command}` needs an evolution system; {fix}")))
}

impl Command<'_> {
    /// `c1, c2, ...`, or another letter if one of those means something already.
    pub fn constants(&self, count: usize) -> Vec<Symbol> {
        let series = |stem: String| (1..=count).map(|i| Symbol::new(&format!("{stem}{i}"))).collect_vec();
        let stems = ["c", "k", "C"].map(String::from).into_iter().chain((2..).map(|n| "c".repeat(n)));
        let is_clear = |names: &Vec<Symbol>| names.iter().all(|name| self.state.is_free(name.name()));
        stems.map(series).find(is_clear).unwrap_or_default()
    }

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
        Ok(())
    }

    pub fn reduce(&mut self, nodes: &[Node]) -> Parsed<Report> {
        let terms = self.reader(nodes)?.values(nodes)?;
        let axes = self.state.axes_of(&terms);
        let relations = relations(&terms, &axes, self.context)?;
        let blocks = layout::reduction_table(&terms, &relations, &axes).to_vec();
        let kept =
            terms.into_iter().zip(relations).filter(|entry| entry.1.is_none()).map(|entry| entry.0).collect_vec();
        self.state.set_answer(if kept.is_empty() { vec![Expr::zero()] } else { kept.clone() });
        Ok(Report::of(blocks).with("terms", kept))
    }

    pub fn candidate(&mut self, rank: &Rational, options: Options) -> Parsed<Report> {
        let (system, context) = (self.state.system()?, self.context);
        require_evolution(&system, "candidate")?;
        let weights = self.weights(&system)?;
        let candidates = Candidates::new(&system, &weights, options.explicit, options.degree, rank);
        candidates.check_size(rank, context)?;
        let mut terms = Vec::new();
        for (own, products) in candidates.shortfalls(rank, context)? {
            let densities = candidates.densities(&own, context)?;
            context.check_search((terms.len() + densities.len().saturating_mul(products.len())) as f64)?;
            terms.extend(densities.iter().cartesian_product(&products).map(|(term, product)| term.scaled(product)));
        }
        let constants = self.constants(terms.len());
        let (name, sum) = (self.state.spare_name("rho"), general_sum(&terms, &constants));
        let mut working = weights::summary(&weights, &self.state.pins);
        working.push(heading(format!(
            "{} of rank {rank}, without divergences and equivalent terms",
            counted(terms.len(), "term")
        )));
        if !terms.is_empty() {
            working.push(layout::term_table(&terms, &constants));
        }
        let mut report = Report::of(vec![Block::Working(working)]);
        report.result(&name, &sum);
        self.state.bind(&name, vec![sum.clone()]);
        self.state.set_answer(vec![sum]);
        Ok(report.with("terms", terms))
    }

    pub fn solve(&mut self, nodes: &[Node], names: &[Named]) -> Parsed<Report> {
        let reader = self.reader(nodes)?;
        let mut expressions = Vec::new();
        for node in nodes {
            match node.as_name() {
                Some(_) => expressions.extend(reader.values(std::slice::from_ref(node))?),
                None => expressions.push(reader.difference(node)?),
            }
        }
        let is_constant = |name: Symbol| {
            let varies = expressions.iter().any(|f| f.vars().iter().any(|var| var.name == name));
            !varies && !name.is_imaginary() && !self.state.bindings.contains_key(&name)
        };
        if let Some(Named { name, span }) = names.iter().find(|named| !is_constant(named.name)) {
            return Err(Fault::at(span, format!("`{name}` is not a constant, so it cannot be solved for")));
        }
        let constants = names.iter().map(|named| named.name).unique().collect_vec();
        let base = Case::default().with_relations(&self.state.assumptions.relations, self.context)?.unwrap_or_default();
        let answer = solve(&expressions, &constants, &base, self.context)?;
        let values = |branch: &Branch| constants.iter().copied().zip(branch.values.clone()).collect_vec();
        let row = |branch: &Branch| {
            let value = |(name, value)| {
                if value == crate::algebra::Coefficient::from(name) {
                    parts![name, " is free"]
                } else {
                    parts![name, " = ", value]
                }
            };
            let lines = [layout::case_label(&branch.case, &base), layout::nonzero(&branch.nonzero)];
            vec![
                joined(lines.into_iter().filter(|line| !line.is_empty()), "; "),
                joined(values(branch).into_iter().map(value), ", "),
            ]
        };
        let has_parameters = expressions
            .iter()
            .flat_map(Expr::parameters)
            .any(|name| !constants.contains(&name) && !name.is_imaginary());
        let skipped = usize::from(!has_parameters);
        let equations = layout::linear_system(&answer.linear, &constants, |name| name.to_string());
        let mut blocks = vec![Block::Working(vec![heading("Linear system"), equations, heading("Solutions")])];
        blocks.push(match &answer.branches[..] {
            [] if answer.open.is_empty() => say(Tone::Warning, "There is no solution."),
            [] => say(Tone::Warning, "No solution was found."),
            branches => table(
                &["parameters", "solution"][skipped..],
                branches.iter().map(|branch| row(branch).split_off(skipped)),
            ),
        });
        blocks.extend(has_parameters.then(|| say(Tone::Aside, "The other constants are taken to be nonzero.")));
        blocks.extend(layout::open_cases(&answer.open, &base));
        let data = |branch: &Branch| {
            let values = Data::map(values(branch).into_iter().map(|(name, value)| (name, Expr::from(value))));
            Data::map([
                ("values", values),
                ("conditions", branch.case.conditions().into()),
                ("nonzero", branch.nonzero.clone().into()),
            ])
        };
        Ok(Report::of(blocks)
            .with("solutions", Data::list(answer.branches.iter().map(data)))
            .with("complete", answer.open.is_empty()))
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
        let (flux_given, names) = (flux.is_some(), component_names("J", &system.space));
        let sum = super::operators::divergence_text(&names, &system.space);
        match verify(&system, &density, flux, self.context)? {
            Verdict::Conserved { law, trivial } => {
                let mut blocks = vec![formula("rho", &law.density)];
                blocks.extend(names.iter().zip(&law.flux).map(|(name, component)| formula(name, component)));
                blocks.push(say(Tone::Success, format!("Conserved. Checked exactly: Dt(rho) + {sum} = 0.")));
                blocks.extend(trivial.then(|| say(Tone::Warning, "The law is trivial: the density is a divergence.")));
                self.state.set_answer(law.flux.clone());
                let report = Report::of(blocks).with("conserved", true).with("flux", law.flux.clone());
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
                let cases = joined(unless.iter().map(|case| layout::case_label(case, &system.base)), "; or if ");
                report.blocks.extend(
                    (!unless.is_empty())
                        .then(|| Block::Text(Tone::Plain, [parts!["It vanishes if "], cases, parts!["."]].concat())),
                );
                self.state.set_answer(vec![obstruction.clone()]);
                Ok(report.with("conserved", false).with("obstruction", obstruction))
            }
        }
    }
}
