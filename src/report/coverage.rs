//! The space that a search covered, in words.

use itertools::Itertools;

use crate::algebra::Rational;
use crate::ansatz::Candidates;
use crate::ansatz::products::{BasicFunction, basic_functions};
use crate::jet::Kind;
use crate::system::System;

/// The clauses about explicit variables and functions that end a statement of the search space.
pub fn extras(system: &System, explicit: u32) -> String {
    let variables = system.axes().iter().join(", ");
    let explicit = match explicit {
        0 => format!("no explicit {variables}"),
        _ => format!("polynomial in {variables} up to degree {explicit}"),
    };
    let function = |basic: BasicFunction| {
        let argument = format!("k*{}", basic.argument().brief());
        if basic.kind == Kind::Cis {
            format!("sin({argument}), cos({argument})")
        } else {
            format!("exp({argument}), exp(-{argument})")
        }
    };
    let functions = basic_functions(system).into_iter().map(function).join(", ");
    if functions.is_empty() { explicit } else { format!("{explicit}; with {functions}, each counted as degree k") }
}

pub fn rank_space(candidates: &Candidates, low: &Rational, high: &Rational) -> String {
    let ranks = if low == high { format!("rank {low}") } else { format!("rank {low} to {high}") };
    let degree = candidates.degree.map(|n| format!("degree up to {n} in factors of weight 0; ")).unwrap_or_default();
    let subject =
        if candidates.system.is_evolution() { "polynomial densities" } else { "polynomial multipliers for laws" };
    let meaning =
        if candidates.system.is_evolution() { "" } else { " (that of multiplier times equation, less W(Dt))" };
    format!("{subject} of {ranks}{meaning}; {degree}{}", extras(candidates.system, candidates.explicit))
}
