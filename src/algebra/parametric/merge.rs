//! From cases to a short list of solutions that spans the kernel at every point.
//!
//! A solution with its denominators cleared holds on the closure of its case, also where the rational formula has a
//! pole. So the cases are taken from the largest down, and each adds only what the listed solutions do not span. Where
//! those become dependent, a smaller case joins the queue.

use itertools::Itertools;

use super::budget::{Budget, Tactic};
use super::{Branching, Case, Leaf, Solved};
use crate::algebra::{Coefficient, Echelon, Poly, Row, primitive_scale, sparse};
use crate::context::{Context, Failure, Outcome};

#[derive(Clone, Debug)]
pub struct Solution {
    /// Given by equations alone.
    pub case: Case,
    /// Coprime polynomials.
    pub vector: Row<Coefficient>,
}

/// The solutions that `known` lacks. Cases that cannot be finished are added to `solved.open`.
pub fn merge(
    solved: &mut Solved,
    known: &[Solution],
    base: &Case,
    branching: Branching,
    context: &Context,
) -> Outcome<Vec<Solution>> {
    let mut budget = Budget::new(context, Tactic::default());
    let mut listed = known.to_vec();
    let mut queue = std::mem::take(&mut solved.leaves);
    while let Some(place) = queue.iter().position_min_by_key(|leaf| leaf.case.codimension()) {
        let leaf = queue.remove(place);
        match cover(&leaf, &mut listed, base, &mut budget) {
            Ok(smaller) if branching == Branching::Generic => solved.skipped |= !smaller.is_empty(),
            Ok(smaller) => queue.extend(smaller),
            Err(Failure::Limit(_)) => solved.open.push(leaf.case),
            Err(other) => return Err(other),
        }
    }
    Ok(listed.split_off(known.len()))
}

/// Lists what the leaf needs at its generic points, and returns the parts where that may not be enough.
fn cover(leaf: &Leaf, listed: &mut Vec<Solution>, base: &Case, budget: &mut Budget) -> Outcome<Vec<Leaf>> {
    let case = &leaf.case;
    // The basis is the identity on the free columns, so these entries are a solution's coordinates.
    let coordinates = |vector: &Row<Coefficient>| {
        let entries = leaf.basis.iter().filter_map(|(free, _)| Some((*free, sparse::get(vector, free)?)));
        sparse::map_values(&entries.collect_vec(), |entry| case.reduce(entry))
    };
    let mut span = Span { case: case.clone(), rows: Vec::new(), doubts: Vec::new() };
    let applying = listed.iter().filter(|solution| case.implies(&solution.case));
    span.extend(applying.map(|solution| coordinates(&solution.vector)).collect());
    for vector in tidy_basis(leaf) {
        budget.context.check()?;
        if span.rows.len() < leaf.basis.len() && span.extend(vec![coordinates(&vector)]) {
            listed.push(Solution { case: case.closure(base, budget.context)?, vector });
        }
    }
    let mut smaller = Vec::new();
    for (before, doubt) in span.doubts {
        for case in before.impose_within(&[doubt], budget)? {
            let Some(case) = case.tightened(budget.context)? else { continue };
            let restrict =
                |(free, vector): &(usize, Row<Coefficient>)| (*free, sparse::map_values(vector, |v| case.reduce(v)));
            smaller.push(Leaf { basis: leaf.basis.iter().map(restrict).collect(), case });
        }
    }
    Ok(smaller)
}

/// A polynomial basis in which each vector ends as early as it can, so that simple solutions stand alone.
fn tidy_basis(leaf: &Leaf) -> Vec<Row<Coefficient>> {
    let mut basis = leaf.basis.iter().map(|entry| entry.1.clone()).collect_vec();
    // Modulo relations a pivot could be a zero divisor, so there the basis stays as it is.
    if leaf.case.relations.is_zero() {
        let mut echelon = Echelon::default();
        basis.into_iter().for_each(|vector| _ = echelon.insert(vector));
        basis = echelon.reduced_basis();
    }
    let clear = |vector: &Row<Coefficient>| {
        let scale = primitive_scale(vector.iter().map(|entry| &entry.1));
        sparse::map_values(vector, |entry| leaf.case.reduce(&(entry * &scale)))
    };
    basis.iter().map(clear).collect()
}

/// Elimination at the generic points of a case, which remembers the pivots that might vanish.
struct Span {
    case: Case,
    rows: Vec<(usize, Row<Coefficient>)>,
    /// Each with the case as it was before that pivot was taken to be nonzero.
    doubts: Vec<(Case, Poly)>,
}

impl Span {
    /// Says whether the rank grew.
    fn extend(&mut self, mut vectors: Vec<Row<Coefficient>>) -> bool {
        let (before, mut applied) = (self.rows.len(), 0);
        loop {
            for (column, row) in &self.rows[applied..] {
                for vector in &mut vectors {
                    if let Some(factor) = sparse::get(vector, column) {
                        let difference = sparse::subtract_multiple(vector, factor, row);
                        *vector = sparse::map_values(&difference, |entry| self.case.reduce(entry));
                    }
                }
            }
            applied = self.rows.len();
            let entries = vectors.iter().enumerate().flat_map(|(i, vector)| vector.iter().map(move |entry| (i, entry)));
            let best = entries.min_by_key(|(_, entry)| (!self.case.is_sure(&entry.1.numerator()), entry.1.size()));
            let Some((i, (column, value))) = best.map(|(i, entry)| (i, entry.clone())) else {
                return self.rows.len() > before;
            };
            if !self.case.is_sure(&value.numerator()) {
                self.doubts.push((self.case.clone(), value.numerator().into_owned()));
                self.case.exclude(&value.numerator());
            }
            self.rows.push((column, sparse::map_values(&vectors.swap_remove(i), |entry| entry / &value)));
        }
    }
}

/// How many of the vectors are independent at the generic points of a case.
pub fn rank_on(case: &Case, vectors: &[Row<Coefficient>]) -> usize {
    let mut span = Span { case: case.clone(), rows: Vec::new(), doubts: Vec::new() };
    span.extend(vectors.iter().map(|vector| sparse::map_values(vector, |entry| case.reduce(entry))).collect());
    span.rows.len()
}
