//! What a search for first integrals found, and how far each of its methods came.

use super::{DarbouxPolynomial, Flow, Origin, Relation};
use crate::algebra::parametric::Case;
use crate::jet::Expr;
use crate::laws::Law;
use crate::runtime::{Context, Failure, Outcome};
use crate::search::{CheckedResult, Proved};
use crate::system::System;

/// Why one linear problem may have more solutions than were found.
#[derive(Clone, Debug, Default)]
pub struct Doubts {
    /// The cases that a limit kept from being finished.
    pub open: Vec<Case>,
    /// Whether special values of the parameters were passed over.
    pub skipped: bool,
    /// Whether its roots or functions may obey an identity, or a solution has no formula.
    pub related: bool,
}

/// A method that goes through rising degrees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Polynomials,
    /// Darboux polynomials with constant cofactors.
    Exponentials,
    /// Darboux polynomials with any cofactors.
    Darboux,
}

/// The degrees up to which a method has found all that there is.
#[derive(Clone, Debug)]
pub struct Reach {
    pub method: Method,
    pub generators: Vec<Expr>,
    /// The degree that it was to reach.
    pub wanted: u32,
    /// The degree that it came to, whether or not it could rule out more.
    pub tried: u32,
    pub in_generic_case: u32,
    pub in_all_cases: u32,
}

impl Reach {
    pub fn proved(&self) -> Proved {
        match (self.in_generic_case >= self.wanted, self.in_all_cases >= self.wanted) {
            (_, true) => Proved::InAllCases,
            (true, false) => Proved::InGenericCase,
            (false, false) => Proved::Nothing,
        }
    }
}

/// First integrals, each of which is independent of those before it that hold where it does.
#[derive(Clone, Debug)]
pub struct Integrals {
    pub flow: Flow,
    pub divergence: Expr,
    pub laws: Vec<Law>,
    /// How each of them was found.
    pub origins: Vec<Origin>,
    /// The Darboux polynomials that a `Relation` can refer to. Those that add nothing to the others are `None`.
    pub darboux: Vec<Option<DarbouxPolynomial>>,
    pub reaches: Vec<Reach>,
    /// Whether values of the parameters may be left at which the integrals are not independent.
    pub may_degenerate: bool,
    /// Why the search ended early, if it did.
    pub stopped: Option<Failure>,
    /// Errors in the program, each of which cost only the step that met it.
    pub faults: Vec<Failure>,
}

impl Integrals {
    /// The result of a search that has not begun.
    pub(super) fn none(flow: &Flow, context: &Context) -> Outcome<Integrals> {
        let (laws, origins, darboux, reaches, may_degenerate, stopped, faults) = Default::default();
        Ok(Integrals {
            flow: flow.clone(),
            divergence: flow.divergence(context)?,
            laws,
            origins,
            darboux,
            reaches,
            may_degenerate,
            stopped,
            faults,
        })
    }

    /// The integrals that hold for generic parameters.
    pub fn generic<'a>(&'a self, system: &'a System) -> impl Iterator<Item = &'a Law> {
        self.laws.iter().filter(|law| law.holds_generically(&system.base))
    }

    /// Whether an integral of the list is built from the Darboux polynomial at this place.
    pub fn uses(&self, place: usize) -> bool {
        let holds = |relation: &Relation| relation.weights.iter().any(|(other, _)| *other == place);
        self.origins.iter().any(|origin| matches!(origin, Origin::Cofactors(relation) if holds(relation)))
    }

    /// The Darboux polynomials with their places, but for the mere denominators that no integral needs.
    pub fn notable_darboux(&self) -> impl Iterator<Item = (usize, &DarbouxPolynomial)> {
        let listed =
            self.darboux.iter().enumerate().filter_map(|(place, polynomial)| Some((place, polynomial.as_ref()?)));
        listed.filter(|(place, polynomial)| self.uses(*place) || !polynomial.divides_cofactor())
    }

    /// Whether every first integral is a function of those for generic parameters.
    pub fn is_full(&self, system: &System) -> bool {
        self.generic(system).count() == self.flow.dimension()
    }

    /// Whether that is so for every one without the time, which fixes the orbits of an autonomous flow.
    pub fn fixes_orbits(&self, system: &System) -> bool {
        let timeless = self.generic(system).filter(|law| self.flow.is_timeless(&law.density));
        self.flow.is_autonomous() && timeless.count() == self.flow.most_timeless()
    }

    /// For which parameters each polynomial integral within the degree, alone or times `exp(k*t)`, is known to be a
    /// function of those in the list.
    pub fn proved(&self, system: &System) -> Proved {
        let claims = self.reaches.iter().filter(|reach| reach.method != Method::Darboux).map(Reach::proved);
        let proved = match self.stopped {
            _ if self.is_full(system) => Proved::InAllCases,
            Some(_) => Proved::Nothing,
            None => claims.min().unwrap_or(Proved::Nothing),
        };
        if self.may_degenerate || self.stopped.is_some() { proved.min(Proved::InGenericCase) } else { proved }
    }
}
