//! The results of `verify` and `balance`.

use std::sync::Arc;

use super::names::NamedValue;
use crate::jet::Expr;
use crate::laws::verify::{Conserved, Obstruction};
use crate::numerics::{Balance, Face, Limit};
use crate::search::Verdict;
use crate::symmetries::Symmetry;
use crate::symmetries::noether::Correspondence;
use crate::system::System;
use crate::transformations::FieldFlow;

/// Whether a density is conserved.
pub struct LawVerdict {
    pub system: Arc<System>,
    pub density: Expr,
    pub verdict: Verdict<Conserved, Obstruction>,
    /// On a scheme, the continuum limit of a conserved density.
    pub limit: Option<Limit>,
}

/// The flux and the source of a density.
pub struct BalanceLaw {
    pub system: Arc<System>,
    pub balance: Balance,
    /// What crosses the faces normal to each space variable, if there are boundary conditions.
    pub faces: Option<Vec<Face>>,
}

impl BalanceLaw {
    /// Whether it is known that nothing is lost through the boundary.
    pub fn is_closed(&self) -> bool {
        self.faces.as_ref().map_or(self.system.space.is_empty(), |faces| faces.iter().all(Face::is_closed))
    }
}

/// Whether a characteristic is a symmetry.
pub struct SymmetryVerdict {
    pub system: Arc<System>,
    /// The characteristic as it was given, with one component for each unknown.
    pub characteristic: Vec<Expr>,
    pub verdict: Verdict<Symmetry, Vec<Expr>>,
    /// The law of a symmetry that is not trivial, if the system comes from a Lagrangian.
    pub noether: Option<Correspondence>,
    /// The flow of a point symmetry, if it has a closed form.
    pub flow: Option<FieldFlow>,
}

/// What is left of each linearised equation, under the name by which it is shown.
pub fn named_defects(system: &System, defects: &[Expr]) -> Vec<NamedValue> {
    let name = |lead| if defects.len() == 1 { "obstruction".into() } else { format!("obstruction in {lead}") };
    NamedValue::list(system.equations.iter().map(|equation| name(equation.lead)), defects)
}
