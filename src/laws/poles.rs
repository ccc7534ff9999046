//! Values of the parameters at which a flux has a pole, as `u^(p + 1)/(p + 1)` has at `p = -1`. The law still holds
//! there, with another flux. At other values a law can be trivial.
//!
//! The values at which a law is trivial are named in a note. If a bare `findlaws` guessed the term, they become
//! `nonzero` conditions instead.

use itertools::Itertools;

use super::Law;
use crate::algebra::parametric::Case;
use crate::algebra::{Coefficient, Poly};
use crate::ansatz::{column_of, vanishing_cases};
use crate::jet::{Expr, Var, is_impossible, poles};
use crate::runtime::{Context, Outcome, within_limits};
use crate::search::{Attempt, CheckedResult, attempt};
use crate::system::System;

/// The law that `build` makes on a case, without the poles of its flux, and then the laws that it makes at those poles.
pub fn with_poles(
    system: &System,
    case: &Case,
    build: &dyn Fn(&System) -> Outcome<Law>,
    context: &Context,
) -> Outcome<Vec<Attempt<Law>>> {
    if is_impossible(case, context)? {
        return Ok(Vec::new());
    }
    let built = system.on_case(case, context).and_then(|special| Ok((build(&special)?, special)));
    let (mut law, system) = match attempt(built)? {
        Ok(built) => built,
        Err(_) if case.relations().iter().any(Poly::is_definite) => return Ok(Vec::new()),
        Err(reason) => return Ok(vec![Err(reason)]),
    };
    if law.flux.iter().chain([&law.density]).all(Expr::is_plain_and_rational) {
        return Ok(vec![Ok(law)]);
    }
    let mut others = Vec::new();
    for pole in poles(law.flux.iter().chain([&law.density])) {
        let pole = case.reduce(&Coefficient::from(pole)).numerator().into_owned();
        if law.case.never_vanishes(&pole) {
            continue;
        }
        law.exclude(&pole);
        for part in case.impose(&[pole], context)? {
            others.extend(with_poles(&system, &part.closure(case, context)?, build, context)?);
        }
    }
    Ok([Ok(law)].into_iter().chain(others).collect())
}

/// The polynomials at whose zeros a law with symbolic exponents is trivial, as `u^(1 - p)` is at `p = 1`.
pub fn trivial_values(system: &System, law: &Law, context: &Context) -> Outcome<Vec<Poly>> {
    if law.is_family() || !law.density.factors().any(|factor| factor.exponent.is_symbolic()) {
        return Ok(Vec::new());
    }
    let cases = || {
        let characteristic = law.characteristic(&system.on_case(&law.case, context)?, context)?;
        let column = column_of(system.unknowns.iter().copied().map(Var::field).zip(characteristic));
        vanishing_cases(column, &law.case, context)
    };
    let further_condition = |case: Case| {
        let reduced = case.conditions().into_iter().map(|poly| law.case.reduce(&poly.into()));
        reduced.filter(|value| !value.is_zero()).exactly_one().ok().map(|value| value.numerator().into_owned())
    };
    Ok(within_limits(cases())?.flatten().into_iter().flatten().filter_map(further_condition).collect())
}
