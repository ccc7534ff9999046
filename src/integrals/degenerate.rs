//! The values of the parameters at which independent integrals have a pole or become functions of each other. So do
//! those of `A -> B -> C` where its two rates are equal. The search starts anew there, since others take their place.

use itertools::Itertools;

use super::independence::{has_new_constants, span_on};
use crate::algebra::parametric::Case;
use crate::ansatz::{column_of, vanishing_cases};
use crate::jet::Var;
use crate::laws::Law;
use crate::runtime::{Context, Outcome, unable};
use crate::search::{CheckedResult, closure};
use crate::system::System;

/// The parts of a case in which fewer of the laws are independent than at its generic points.
pub fn degenerate_parts(laws: &[Law], case: &Case, system: &System, context: &Context) -> Outcome<Vec<Case>> {
    let (span, mut parts) = (span_on(case, laws, system, context)?, Vec::new());
    for pivot in span.divisors.iter().filter(|pivot| !pivot.parameters().is_empty()) {
        let zeros = vanishing_cases(column_of([(Var::independent(system.time), pivot.clone())]), case, context)?;
        parts.extend(zeros.map_or_else(|| unable("the zeros of a Jacobian were not all found"), Ok)?);
    }
    let poles = laws.iter().filter(|law| law.holds_generically(case)).flat_map(|law| law.case.nonzero());
    for pole in poles.sorted().dedup() {
        parts.extend(case.impose(std::slice::from_ref(pole), context)?);
    }
    let mut degenerate: Vec<Case> = Vec::new();
    for part in parts {
        let part = closure(&part, &system.base, context)?;
        // A root that an integral brought in is no parameter, and its own zero is among the poles.
        let is_of_roots = part.conditions().into_iter().any(|condition| has_new_constants(&condition.into(), system));
        if !is_of_roots
            && system.admits(&part)
            && degenerate.iter().all(|known| !known.is_same(&part))
            && span_on(&part, laws, system, context)?.rank() < span.rank()
        {
            degenerate.push(part);
        }
    }
    Ok(degenerate)
}
