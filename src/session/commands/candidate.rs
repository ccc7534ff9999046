//! `reduce` and `candidate`: the terms of a density, by hand.

use itertools::Itertools;

use super::findlaws::sized_candidates;
use super::{Command, weights};
use crate::algebra::{Rational, Symbol};
use crate::ansatz::reduce::{kept, relations_on};
use crate::jet::Expr;
use crate::session::report::{Block, counted, heading};
use crate::session::{Report, layout};
use crate::syntax::{Fault, Node, Options, Parsed};
use crate::system::System;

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

    pub fn reduce(&mut self, nodes: &[Node]) -> Parsed<Report> {
        let terms = self.reader(nodes)?.values(nodes)?;
        let axes = self.state.axes_of(&terms);
        let relations = relations_on(&self.state.assumptions.case, &terms, &axes, self.context)?;
        let mut report = layout::operands(&terms, &axes);
        report.blocks.extend(layout::reduction_table(&terms, &relations, &axes));
        let kept = kept(&terms, &relations);
        self.state.set_answer(if kept.is_empty() { vec![Expr::zero()] } else { kept.clone() });
        Ok(report.with("terms", kept))
    }

    pub fn candidate(&mut self, rank: &Rational, options: Options) -> Parsed<Report> {
        let (system, context) = (self.state.system()?, self.context);
        require_evolution(&system, "candidate")?;
        let weights = self.weights(&system)?;
        let candidates = sized_candidates(&system, &weights, options, rank, context)?;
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
}
