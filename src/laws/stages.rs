//! From the solutions of a linear problem to checked laws.

use itertools::Itertools;
use rayon::prelude::*;

use super::findings::Attempt;
use super::multipliers::law_of_multipliers;
use super::{Search, Stage, densities};
use crate::algebra::parametric::Solution;
use crate::ansatz::reduce::combine;
use crate::ansatz::slots::{Slot, assemble};
use crate::context::{Failure, Outcome};

/// The checked law of each solution, or else the reason why its flux has no formula.
pub fn laws_of(search: &Search, stage: &Stage) -> Outcome<Vec<Attempt>> {
    let slots = stage.equations.as_ref().map(|list| {
        list.iter()
            .zip(&stage.terms)
            .map(|(equation, term)| Slot { equation: *equation, term: term.clone() })
            .collect_vec()
    });
    let law = |Solution { case, vector }: &Solution| {
        let system = search.system.on_case(case);
        match &slots {
            Some(slots) => law_of_multipliers(&system, assemble(&system, slots, vector), search.context),
            None => densities::flux(&system, &combine(&stage.terms, vector), search.context),
        }
    };
    let attempt = |solution| match law(solution) {
        Err(Failure::Refused(reason)) => Ok(Err(reason)),
        other => other.map(Ok),
    };
    stage.solutions.list.par_iter().map(attempt).collect()
}
