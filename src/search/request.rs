//! What a search is asked for, and the space that it then covered.

use super::findings::Findings;
use super::{FunctionNames, Search};
use crate::algebra::Rational;
use crate::algebra::parametric::Branching;
use crate::ansatz::Candidates;
use crate::ansatz::lattice::Window;
use crate::ansatz::stencil::StencilTerms;
use crate::jet::{Expr, Var};
use crate::runtime::{Failure, Outcome, bad_input};
use crate::system::{Pins, System, Weights};

/// The words that adjust a search.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// The bound on the degree. In a search by rank it bounds only the factors of weight 0.
    pub degree: Option<u32>,
    /// On a lattice, how far apart the sites of a term may lie.
    pub shifts: Option<u32>,
    /// The bound on the degree in the independent variables.
    pub explicit: u32,
    /// Whether special values of the parameters are passed over.
    pub generic: bool,
    /// Whether the laws of a complex system are split into real and imaginary parts.
    pub real: bool,
}

impl Options {
    /// Whether the search splits at special values of the parameters.
    pub fn branching(self) -> Branching {
        if self.generic { Branching::Generic } else { Branching::Complete }
    }

    /// The candidate terms for ranks up to `top`, within the bounds that these options set.
    pub fn candidates<'a>(self, system: &'a System, weights: &'a Weights, top: &Rational) -> Candidates<'a> {
        Candidates::new(system, weights, self.explicit, self.degree, top).within(self.shifts)
    }

    /// Refuses an option that means nothing for this system.
    pub fn check(self, system: &System) -> Outcome<()> {
        if self.shifts.is_some() && !system.is_lattice() {
            return bad_input("`shifts` bounds the terms of a `lattice`, and this system is none");
        }
        Ok(())
    }
}

/// Where the user wants a search to look.
pub enum Extent {
    /// The choice is left to the program.
    Default,
    /// Polynomials of these ranks, both ends included.
    Ranks(Rational, Rational),
    /// Polynomials in the derivatives up to this order.
    Order(u32),
    /// Combinations of the user's terms.
    Terms(Vec<Expr>),
    /// Any smooth functions of these variables.
    General(Vec<Var>),
}

/// All that a search is told, apart from its [`Extent`].
pub struct Request<'a> {
    pub search: Search<'a>,
    pub options: Options,
    pub pins: &'a Pins,
    pub function_names: FunctionNames,
}

/// The bounds on candidate terms, beside their rank or degree.
#[derive(Clone, Copy, Debug)]
pub struct TermBounds {
    /// The degree in the factors of weight 0, if the search went by rank and there are any.
    pub weightless_degree: Option<u32>,
    /// The degree in the independent variables.
    pub explicit: u32,
    /// On a lattice, how far apart the sites of a term could lie.
    pub shifts: Option<u32>,
    /// Whether each term was also tried times `(-1)^n`.
    pub alternates: bool,
}

impl TermBounds {
    pub fn of_candidates(candidates: &Candidates) -> TermBounds {
        TermBounds {
            weightless_degree: candidates.degree,
            explicit: candidates.explicit,
            shifts: candidates.shifts(),
            alternates: candidates.window.is_some_and(|window| window.alternates()),
        }
    }

    pub fn of_window(window: &Window) -> TermBounds {
        let (explicit, shifts) = (window.explicit, Some(window.shifts));
        TermBounds { weightless_degree: None, explicit, shifts, alternates: window.alternates() }
    }
}

/// The space that a search covered, with every default filled in. A claim of completeness is about this space.
#[derive(Clone, Debug)]
pub enum SearchSpace {
    Ranks {
        low: Rational,
        high: Rational,
        bounds: TermBounds,
    },
    Order {
        order: u32,
        degree: u32,
        explicit: u32,
    },
    Degree {
        degree: u32,
        bounds: TermBounds,
    },
    /// The multipliers of a scheme.
    Stencil(StencilTerms),
    Given {
        explicit: u32,
    },
    /// The multipliers, or the rates of a vector field, that are any functions of these variables.
    General {
        arguments: Vec<Var>,
    },
    /// The characteristics of generalized symmetries that are any functions of these variables.
    Characteristics {
        arguments: Vec<Var>,
    },
    /// Those of the methods for first integrals, each of which reports its own.
    Integrals,
}

/// What a search found, and where it looked.
#[derive(Clone)]
pub struct Searched<T> {
    pub findings: Findings<T>,
    pub space: SearchSpace,
    /// The weights, if the search went by rank.
    pub weights: Option<Weights>,
}

impl<T> Searched<T> {
    pub fn new(findings: Findings<T>, space: SearchSpace) -> Self {
        Searched { findings, space, weights: None }
    }
}

/// Is given what a search has finished, now and then, so that it is not lost if the search is stopped.
pub type Keep<'a, T> = &'a (dyn Fn(T) + Sync);

impl<'a> Request<'a> {
    pub fn weights(&self) -> Outcome<Weights> {
        Weights::new(self.search.system, self.pins, self.search.context)
    }

    /// The candidate terms for ranks up to `top`.
    pub fn candidates<'w>(&'w self, weights: &'w Weights, top: &Rational) -> Candidates<'w> {
        self.options.candidates(self.search.system, weights, top)
    }
}

/// Runs a search through the ranks from `low` to `high`. If it is stopped, its space ends at the last finished rank.
pub fn over_ranks<T: Clone>(
    candidates: &Candidates,
    [low, high]: [&Rational; 2],
    keep: Keep<Searched<T>>,
    by_rank: impl FnOnce(&[Rational], &dyn Fn(&Findings<T>, &Rational)) -> Outcome<Findings<T>>,
) -> Outcome<Searched<T>> {
    let searched = |findings: Findings<T>| {
        let reached = findings.stopped.as_ref().and(findings.stages.last()).and_then(|stage| stage.rank.clone());
        let (low, high) = (low.clone(), reached.unwrap_or_else(|| high.clone()));
        let space = SearchSpace::Ranks { low, high, bounds: TermBounds::of_candidates(candidates) };
        Searched { findings, space, weights: Some(candidates.weights.clone()) }
    };
    let keep_lower_ranks = |so_far: &Findings<T>, next: &Rational| {
        let mut findings = so_far.clone();
        findings.stopped = Some((next.clone(), Failure::Interrupted));
        keep(searched(findings));
    };
    Ok(searched(by_rank(&candidates.ranks(low, high)?, &keep_lower_ranks)?))
}
