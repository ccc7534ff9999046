//! What a search returns.

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;

use super::{Attempt, Determination, Stage};
use crate::algebra::Rational;
use crate::algebra::parametric::Case;
use crate::ansatz::Caveats;
use crate::jet::Expr;
use crate::runtime::Failure;

/// The results of a search, with its steps and with all that limits what it proved.
#[derive(Clone, Debug)]
pub struct Findings<T> {
    /// The linear problems that were solved, in a search with a finite ansatz.
    pub stages: Vec<Arc<Stage>>,
    pub found: Vec<T>,
    /// The reason for each result that exists but could not be written down.
    pub unwritten: Vec<String>,
    /// Parameter values that were not finished.
    pub open: Vec<Case>,
    /// Whether special values were passed over.
    pub skipped: bool,
    /// Whether results may be missing even for generic parameters, as laws that need multipliers beyond those tried.
    pub bounded: bool,
    /// The place of an equation that mixes ranks, so that a search by rank can miss results.
    pub uneven: Option<usize>,
    /// Expressions in the arbitrary functions, of which one vanishes for every choice that has more results.
    pub special: BTreeSet<Expr>,
    pub caveats: Caveats,
    /// The rank at which the search was stopped, and why.
    pub stopped: Option<(Rational, Failure)>,
    /// How far apart the sites of one candidate could lie, on a lattice.
    pub shifts: Option<u32>,
    /// The steps of a general search.
    pub determination: Option<Determination>,
}

// A derived one would ask for a default `T`.
impl<T> Default for Findings<T> {
    fn default() -> Self {
        Findings {
            stages: Vec::new(),
            found: Vec::new(),
            unwritten: Vec::new(),
            open: Vec::new(),
            skipped: false,
            bounded: false,
            uneven: None,
            special: BTreeSet::new(),
            caveats: Caveats::default(),
            stopped: None,
            shifts: None,
            determination: None,
        }
    }
}

/// For which values of the parameters a search proved that its space holds no other results. Every sentence that rules
/// something out is built from this.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Proved {
    /// Results may be missing even for generic parameters.
    Nothing,
    /// Special parameters or particular functions were left undecided.
    InGenericCase,
    InAllCases,
}

impl<T> Findings<T> {
    /// For which parameters the whole space was shown to hold no other results.
    pub fn proved(&self) -> Proved {
        if self.stopped.is_some() { Proved::Nothing } else { self.proved_of_finished_ranks() }
    }

    /// The same for the ranks below the one at which the search was stopped.
    pub fn proved_of_finished_ranks(&self) -> Proved {
        // A general search never splits by the look of kernels, so only its special cases can hide in an identity.
        let is_solved = self.determination.as_ref().map_or(!self.caveats.related, Determination::is_generic_done);
        if !is_solved || self.bounded || self.uneven.is_some() || !self.unwritten.is_empty() {
            Proved::Nothing
        } else if self.skipped
            || !self.open.is_empty()
            || self.caveats != Caveats::default()
            || self.is_general_stopped()
        {
            Proved::InGenericCase
        } else {
            Proved::InAllCases
        }
    }

    /// Whether the space holds no other results, for any parameters.
    pub fn is_complete(&self) -> bool {
        self.proved() == Proved::InAllCases
    }

    /// Whether a general search ended early.
    pub fn is_general_stopped(&self) -> bool {
        self.determination.as_ref().is_some_and(|steps| steps.stopped.is_some())
    }

    /// Adds a stage and its results, and notes what it left undecided.
    pub fn add(&mut self, stage: Stage, attempts: impl IntoIterator<Item = Attempt<T>>) {
        for case in &stage.solutions.open {
            if !self.open.contains(case) {
                self.open.push(case.clone());
            }
        }
        self.special.extend(stage.solutions.special.iter().cloned());
        self.caveats.related |= stage.solutions.caveats.related;
        self.caveats.unclassified |= stage.solutions.caveats.unclassified;
        self.skipped |= stage.solutions.skipped;
        let (found, reasons): (Vec<_>, Vec<_>) = attempts.into_iter().partition_result();
        self.found.extend(found);
        self.unwritten.extend(reasons);
        self.stages.push(stage.into());
    }
}
