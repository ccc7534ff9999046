//! Setting up a search.

use crate::algebra::Rational;
use crate::algebra::parametric::Branching;
use crate::ansatz::Candidates;
use crate::context::{Context, Outcome};
use crate::syntax::{Fault, Options, Parsed};
use crate::system::{System, Weights};

pub fn branching(options: Options) -> Branching {
    if options.generic { Branching::Generic } else { Branching::Complete }
}

/// The candidates for ranks up to `top`, unless they would pass the limit.
pub fn sized_candidates<'a>(
    system: &'a System,
    weights: &'a Weights,
    options: Options,
    top: &Rational,
    context: &Context,
) -> Outcome<Candidates<'a>> {
    let candidates = Candidates::new(system, weights, options.explicit, options.degree, top);
    candidates.check_size(top, context)?;
    Ok(candidates)
}

pub fn require_evolution(system: &System, command: &str) -> Parsed<()> {
    let fix = "write it as a first-order system in t, or use `findlaws`, which takes it as it is";
    system
        .is_evolution()
        .then_some(())
        .ok_or_else(|| Fault::new(format!("`{command}` needs an evolution system; {fix}")))
}
