//! What all searches for laws share.

use itertools::Itertools;

use super::{Findings, Stage};
use crate::algebra::parametric::{Branching, Case, Solution};
use crate::ansatz::{Column, LinearSystem};
use crate::context::{Context, Outcome};
use crate::jet::Expr;
use crate::system::System;

/// Up to this many candidate terms the search follows the paper, so that its linear system can be shown.
pub const FEW_CANDIDATES: usize = 40;

/// How the coefficients are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    /// By size.
    Best,
    /// The Euler operator on every candidate.
    Paper,
    /// Modulo divergences in packed arithmetic, wherever that applies, so that tests can compare it.
    #[cfg(test)]
    Fast,
}

pub struct Search<'a> {
    pub system: &'a System,
    pub branching: Branching,
    pub route: Route,
    pub context: &'a Context,
}

impl Search<'_> {
    pub fn start(&self) -> Outcome<Findings> {
        let degenerate = self
            .system
            .degenerate
            .iter()
            .map(|poly| Case::default().with_relations(std::slice::from_ref(poly), self.context));
        Ok(Findings { open: degenerate.flatten_ok().collect::<Outcome<_>>()?, ..Findings::default() })
    }

    pub fn solve(&self, terms: Vec<Expr>, columns: Vec<Column>, known: &[Solution]) -> Outcome<Stage> {
        let linear = LinearSystem::new(columns, self.system.is_real() && terms.iter().all(Expr::is_real));
        let solutions = linear.solve(known, &self.system.base, self.branching, self.context)?;
        let linear = (terms.len() <= FEW_CANDIDATES || self.route == Route::Paper).then_some(linear);
        Ok(Stage { rank: None, terms, equations: None, linear, solutions })
    }
}
