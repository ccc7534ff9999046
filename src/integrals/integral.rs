//! A first integral with the way in which it was found, before and after its check.

use crate::algebra::Coefficient;
use crate::algebra::parametric::Case;
use crate::determining::solution_on_case;
use crate::jet::Expr;
use crate::laws::general::with_positive_energy;
use crate::laws::poles::with_poles;
use crate::laws::{Law, primitive};
use crate::runtime::{Context, Outcome, unable};
use crate::search::{CheckedResult, new_radicands};
use crate::system::System;

/// A combination of cofactors that is minus the time derivative of `rest`. So the same combination of the logarithms of
/// their Darboux polynomials, plus `rest`, is a first integral.
#[derive(Clone, Debug)]
pub struct Relation {
    /// The place of each Darboux polynomial in their list, and its weight.
    pub weights: Vec<(usize, Coefficient)>,
    pub rest: Expr,
}

/// How a first integral was found.
#[derive(Clone, Debug)]
pub enum Origin {
    /// As a combination of products of the generators.
    Polynomial,
    /// As a linear one with nonnegative coefficients, in a reaction network.
    Moiety,
    Cofactors(Relation),
    /// From integrating factors, which are the multipliers of the equations.
    IntegratingFactors,
    Noether,
    /// From symmetries alone, as by Lie.
    Symmetries,
    /// By a quadrature, from the others and this Jacobi multiplier.
    LastMultiplier(Expr),
    /// By a quadrature from the others alone.
    Quadrature,
}

/// A function that should be a first integral in a case of the parameters.
pub struct Candidate {
    pub value: Expr,
    pub case: Case,
    pub origin: Origin,
}

/// A first integral that passed the exact check.
#[derive(Clone, Debug)]
pub struct Integral {
    pub law: Law,
    pub origin: Origin,
}

impl Candidate {
    /// The integral away from the poles of its formula, and then what is left of it at those.
    pub fn checked(self, system: &System, context: &Context) -> Outcome<Vec<Integral>> {
        if !system.admits(&self.case) {
            return Ok(Vec::new());
        }
        // The elimination took a root for a parameter of its own, so it could not see it vanish with its radicand.
        let radicands = new_radicands(system, std::slice::from_ref(&self.value));
        if radicands.into_iter().any(|radicand| self.case.reduce(&radicand.into()).is_zero()) {
            return unable("a root in the integral vanishes in its case");
        }
        let build = |special: &System| {
            let value = match special.base.is_same(&self.case) {
                true => self.value.clone(),
                false => solution_on_case(&self.value, &special.base, &system.given, context)?,
            };
            let mut law = Law::checked(special, primitive(special, &value, context)?, Vec::new(), context)?;
            for radicand in new_radicands(system, &[value]) {
                law.exclude(&special.base.reduce(&radicand.into()).numerator());
            }
            Ok(with_positive_energy(law, system.time))
        };
        let attempts = with_poles(system, &self.case, &build, context)?;
        if let Some(Err(reason)) = attempts.first() {
            return unable(reason);
        }
        Ok(attempts.into_iter().flatten().map(|law| Integral { law, origin: self.origin.clone() }).collect())
    }
}
