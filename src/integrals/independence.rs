//! Which first integrals are functions of others.
//!
//! They are exactly when their gradients are linearly dependent over the functions, which an elimination decides. The
//! derivative in time is left out, since along the flow it is a combination of the others.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::Flow;
use super::integral::Integral;
use crate::algebra::Arranged;
use crate::algebra::parametric::Case;
use crate::determining::solution_on_case;
use crate::jet::constant::with_inner;
use crate::jet::elimination::{Division, ExprRow, Pivot};
use crate::jet::factoring::without_common_factors;
use crate::jet::{Expr, Factor, Kernel, Var};
use crate::laws::Law;
use crate::laws::moieties::{is_linear, is_moiety};
use crate::runtime::{Context, Outcome, if_possible, within_limits};
use crate::search::CheckedResult;
use crate::system::System;

/// The steps that it may take to tell which laws of one list follow from others.
const DEPENDENCY_STEPS: u64 = 3_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Column {
    Coordinate(Var),
    /// How often a row holds the vector with this label.
    Label(usize),
}

/// The span over the functions of some vectors on the phase space.
pub struct Span<'a> {
    system: System,
    division: Division,
    pivots: Vec<Pivot<Column>>,
    /// The entries that were chosen as pivots.
    pub divisors: Vec<Expr>,
    context: &'a Context,
}

impl<'a> Span<'a> {
    /// The empty span. The system must be restricted to the case that is meant.
    pub fn new(system: System, division: Division, context: &'a Context) -> Self {
        Span { system, division, pivots: Vec::new(), divisors: Vec::new(), context }
    }

    /// The empty span for the gradients of first integrals in a case.
    fn of_gradients(system: &System, case: &Case, context: &'a Context) -> Outcome<Self> {
        Ok(Span::new(system.on_case(case, context)?, Division::BySingleTerms, context))
    }

    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    fn reduced(&self, vector: BTreeMap<Var, Expr>, label: Option<usize>) -> Outcome<ExprRow<Column>> {
        let coordinates = vector.into_iter().map(|(var, entry)| (Column::Coordinate(var), entry));
        let entries = coordinates.chain(label.map(|label| (Column::Label(label), Expr::one()))).collect();
        let mut row = ExprRow { entries, right_side: Expr::zero() };
        for pivot in &self.pivots {
            pivot.clear(&mut row, self.context)?;
        }
        row.map(&|entry| self.system.decide(entry, self.context))
    }

    /// Adds a vector that is independent of the others. Otherwise it gives the weights, by label, of a combination that
    /// vanishes.
    pub fn insert(
        &mut self,
        vector: BTreeMap<Var, Expr>,
        label: Option<usize>,
    ) -> Outcome<Option<BTreeMap<usize, Expr>>> {
        let row = self.reduced(vector, label)?;
        let coordinates = row.entries.iter().filter(|(column, _)| matches!(column, Column::Coordinate(_)));
        let Some((column, entry)) = coordinates.min_by_key(|(_, entry)| (entry.len(), entry.vars().len())) else {
            let weight = |(column, entry)| if let Column::Label(label) = column { Some((label, entry)) } else { None };
            return Ok(Some(row.entries.into_iter().filter_map(weight).collect()));
        };
        let column = *column;
        self.divisors.push(entry.clone());
        self.pivots.push(Pivot::new(row, column, self.division, self.context)?);
        Ok(None)
    }

    /// Like `insert`, for the gradient of a first integral of a wider case. One that has no value here counts as 0.
    fn insert_gradient(&mut self, law: &Law, given: &[Expr], label: Option<usize>) -> Outcome<Option<Vec<usize>>> {
        let (case, context) = (&self.system.base, self.context);
        let value = match law.case.is_same(case) {
            true => law.density.clone(),
            false => if_possible(solution_on_case(&law.density, case, given, context))?.unwrap_or_default(),
        };
        let value = self.system.on_solutions(context).reduce(&value)?;
        let (vars, slopes): (Vec<Var>, Vec<Expr>) = value.partials(&Var::is_field).into_iter().unzip();
        let gradient = vars.into_iter().zip(without_common_factors(&slopes, context)?).collect();
        Ok(self.insert(gradient, label)?.map(|weights| weights.into_keys().collect()))
    }
}

/// The span of the gradients of those laws that hold in a case.
pub fn span_on<'a>(case: &Case, laws: &[Law], system: &System, context: &'a Context) -> Outcome<Span<'a>> {
    let mut span = Span::of_gradients(system, case, context)?;
    for law in laws.iter().filter(|law| law.holds_generically(case)) {
        span.insert_gradient(law, &system.given, None)?;
    }
    Ok(span)
}

/// Whether it holds a constant such as `sqrt(a^2 - 4*b)` that the equations do not.
pub fn has_new_constants(f: &Expr, system: &System) -> bool {
    let mut defined = f.symbols().into_iter().filter(|symbol| symbol.is_defined()).peekable();
    defined.peek().is_some() && {
        let old = with_inner(system.given.iter().flat_map(Expr::symbols));
        defined.any(|symbol| !old.contains(&symbol))
    }
}

/// Whether it holds a root of a constant or of a sum that the equations do not. Such a root may not be real.
pub fn has_new_roots(f: &Expr, system: &System, flow: &Flow) -> bool {
    let known: BTreeSet<Kernel> = flow.rates.values().flat_map(Expr::kernels).collect();
    let parts = f.kernels().into_iter().flat_map(|kernel| kernel.core().parts()).chain([f.clone()]).collect_vec();
    let is_root = |factor: &&Factor| {
        factor.base().is_some() && !factor.exponent.is_symbolic() && factor.exponent.to_integer().is_none()
    };
    let mut roots = parts.iter().flat_map(Expr::factors).filter(is_root).filter_map(Factor::kernel);
    has_new_constants(f, system) || roots.any(|root| !known.contains(&root))
}

/// The order in which first integrals are taken into an independent set. Moieties keep the order that they have.
fn simplicity(law: &Law, system: &System, flow: &Flow) -> impl Ord + use<> {
    let density = &law.density;
    let length = if is_linear(density) { usize::from(!is_moiety(density)) } else { density.to_string().len() };
    let is_old = |new: &Factor| {
        flow.rates.values().flat_map(Expr::factors).any(|old| (old.var, old.kind) == (new.var, new.kind))
    };
    let has_logarithm =
        density.factors().any(|factor| factor.is_transcendental() && factor.var.is_field() && !is_old(factor));
    (law.case.codimension(), has_new_roots(density, system, flow), !flow.is_timeless(density), has_logarithm, length)
}

/// The gradients of the integrals that were taken so far, in each case that one was tested in.
struct Basis<'a> {
    system: &'a System,
    flow: &'a Flow,
    taken: Vec<(usize, &'a Law)>,
    /// Each span, with the number of integrals that it has seen.
    spans: Vec<(Span<'a>, usize)>,
    /// Whether a dependent integral is to name those that it follows from.
    names_sources: bool,
    context: &'a Context,
}

impl<'a> Basis<'a> {
    fn new(system: &'a System, flow: &'a Flow, names_sources: bool, context: &'a Context) -> Self {
        Basis { system, flow, taken: Vec::new(), spans: Vec::new(), names_sources, context }
    }

    /// Takes an integral that is independent of those that hold where it does. Otherwise it gives the places of those
    /// that it follows from.
    fn take(&mut self, place: usize, law: &'a Law) -> Outcome<Option<Vec<usize>>> {
        let (case, given) = (&law.case, &self.system.given);
        let of_case = match self.spans.iter().position(|(span, _)| span.system.base.is_same(case)) {
            Some(known) => known,
            None => {
                self.spans.push((Span::of_gradients(self.system, case, self.context)?, 0));
                self.spans.len() - 1
            }
        };
        let (span, seen) = &mut self.spans[of_case];
        let label = |place: usize| self.names_sources.then_some(place);
        for (place, other) in self.taken[*seen..].iter().filter(|(_, other)| other.holds_generically(case)) {
            span.insert_gradient(other, given, label(*place))?;
        }
        *seen = self.taken.len();
        if !self.names_sources && span.rank() == self.flow.dimension() {
            return Ok(Some(Vec::new()));
        }
        let sources = span.insert_gradient(law, given, label(place))?;
        if sources.is_none() {
            self.taken.push((place, law));
            *seen += 1;
        }
        Ok(sources.map(|sources| sources.into_iter().filter(|source| *source != place).collect()))
    }
}

/// The simplest of the integrals that are independent, each of those that hold wherever it does.
pub fn independent(all: Vec<Integral>, system: &System, flow: &Flow, context: &Context) -> Outcome<Vec<Integral>> {
    let all = all.into_iter().arranged_by_key(|integral| simplicity(&integral.law, system, flow)).collect_vec();
    let mut basis = Basis::new(system, flow, false, context);
    for (place, Integral { law, .. }) in all.iter().enumerate() {
        let is_timeless = |law: &Law| flow.is_timeless(&law.density);
        let rivals = basis.taken.iter().filter(|(_, other)| other.case.is_same(&law.case) && is_timeless(other));
        if !is_timeless(law) || rivals.count() < flow.most_timeless() {
            basis.take(place, law)?;
        }
    }
    Ok(basis.taken.iter().map(|(place, _)| all[*place].clone()).collect())
}

/// For each law, the places of the simpler ones that it is a function of. There are none unless the system is one of
/// ODEs and that could be shown.
pub fn dependencies(laws: &[Law], system: &System, context: &Context) -> Outcome<Vec<Vec<usize>>> {
    let mut sources = vec![Vec::new(); laws.len()];
    if !system.has_phase_space() || laws.len() < 2 {
        return Ok(sources);
    }
    let (flow, context) = (Flow::of(system, context)?, &context.allowing(DEPENDENCY_STEPS));
    let mut basis = Basis::new(system, &flow, true, context);
    // A family is no single function that others could be written in.
    let singles = laws.iter().enumerate().filter(|(_, law)| !law.is_family());
    for (place, law) in singles.arranged_by_key(|(_, law)| simplicity(law, system, &flow)) {
        let Some(found) = within_limits(basis.take(place, law))? else { break };
        sources[place] = found.unwrap_or_default();
    }
    Ok(sources)
}
