//! Gaussian elimination that branches on every pivot that might vanish, as the linear systems of Göktaş and Hereman
//! need (J. Symbolic Comput., 1997).
//!
//! Short rows with pivots known to be nonzero go first. So the nearly triangular systems of conservation laws shrink to
//! a column or two before any branching.
//!
//! If every order of pivots that is tried meets the limit `cases`, the largest minors of the matrix are made to vanish
//! first (`minors`).

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::rc::Rc;

use itertools::Itertools;

use super::Case;
use super::budget::{Budget, attempts};
use super::minors::largest_minors;
use crate::algebra::{Arranged, Coefficient, Entry, Poly, Row, sparse};
use crate::runtime::{Context, Failure, Outcome, work};

/// The values of the parameters for which a system is to be solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Branching {
    /// Every value of the parameters.
    Complete,
    /// Only generic values, for which no pivot vanishes unless undetermined symbols make it.
    Generic,
}

/// A case with nonzero solutions, and a basis of them that is valid at each of its points.
#[derive(Clone, Debug)]
pub struct Leaf {
    pub case: Case,
    /// For each free column, the solution that is 1 there and 0 in the other free columns.
    pub basis: Vec<(usize, Row<Coefficient>)>,
}

/// The ends of the tree of cases that an elimination has explored.
#[derive(Debug, Default)]
pub struct CaseTree {
    pub leaves: Vec<Leaf>,
    /// Cases that a limit kept from being finished.
    pub open: Vec<Case>,
    /// Whether `Branching::Generic` passed over a pivot that might vanish.
    pub skipped: bool,
}

/// A case, and the elimination as far as it has come there.
#[derive(Clone)]
struct Node {
    case: Case,
    rows: Vec<Row<Coefficient>>,
    free: BTreeSet<usize>,
    /// Each eliminated column with its row, which is 1 there.
    pivots: Vec<(usize, Rc<Row<Coefficient>>)>,
}

/// Solves `rows . c = 0` in `columns` unknowns on `base`. The columns from `late` on are pivoted only when no others
/// are left, so they stay free wherever they can.
pub fn eliminate(
    rows: Vec<Row<Coefficient>>,
    (late, columns): (usize, usize),
    base: &Case,
    branching: Branching,
    context: &Context,
) -> Outcome<CaseTree> {
    let start = Node { case: base.clone(), rows, free: (0..columns).collect(), pivots: Vec::new() };
    let explore = |mut budget: Budget| {
        budget.keeps_parameters = branching == Branching::Generic;
        let mut start = start.clone();
        let shift = (3 * budget.tactic.turn).checked_rem(start.rows.len()).unwrap_or(0);
        start.rows.rotate_left(shift);
        Explorer { late, branching, budget, pending: VecDeque::from([start]), solved: CaseTree::default() }.explore()
    };
    attempts(context, explore, |solved| solved.open.is_empty())
}

struct Explorer<'a> {
    late: usize,
    branching: Branching,
    budget: Budget<'a>,
    pending: VecDeque<Node>,
    solved: CaseTree,
}

impl Explorer<'_> {
    fn explore(mut self) -> Outcome<CaseTree> {
        let mut is_root = true;
        while let Some(mut node) = self.pending.pop_front() {
            match self.follow(&mut node, std::mem::take(&mut is_root)) {
                Err(Failure::Limit(_)) => self.solved.open.push(node.case),
                other => other?,
            }
        }
        Ok(self.solved)
    }

    /// Takes every doubtful pivot to be nonzero. The root is the generic case, which is finished whatever it costs,
    /// unless its minors show that it has no solution.
    fn follow(&mut self, node: &mut Node, is_root: bool) -> Outcome<()> {
        let context = self.budget.context;
        let case = &node.case;
        if !case.is_generic() {
            let reduced = |row: &Row<Coefficient>| sparse::map_values(row, |entry| case.reduce(entry));
            change_rows(node.rows.iter_mut(), reduced, &|| self.budget.check())?;
        }
        node.rows.retain(|row| !row.is_empty());
        while !node.rows.is_empty() {
            let (row, column, is_nonzero) = node.choose_pivot(self.late);
            if !is_nonzero && is_root && context.is_thorough {
                let minors = largest_minors(&node.rows, &Vec::from_iter(node.free.clone()), &|| self.budget.check())?;
                if minors.iter().any(|minor| !node.case.doubtful_part(minor).is_zero()) {
                    return self.branch(node, minors);
                }
            }
            if !is_nonzero && node.free.len() == 1 {
                return self.branch(node, node.rows.iter().map(|row| row[0].value.numerator().into_owned()).collect());
            }
            if !is_nonzero {
                let uncertain = node.entry(row, column).numerator().into_owned();
                self.branch(node, vec![uncertain.clone()])?;
                node.case.exclude(&uncertain);
            }
            if context.is_wary {
                work::count_steps(node.gcd_steps(row, column));
            }
            if is_root {
                self.budget.exempt(|| node.pivot(row, column, &|| context.check()))?;
            } else {
                node.pivot(row, column, &|| self.budget.check())?;
            }
        }
        if !node.free.is_empty() {
            self.solved.leaves.extend(node.case.clone().tightened(context)?.map(|case| node.leaf(case)));
        }
        Ok(())
    }

    /// Queues the parts of the case on which the conditions vanish.
    fn branch(&mut self, node: &Node, conditions: Vec<Poly>) -> Outcome<()> {
        if self.branching == Branching::Generic {
            self.solved.skipped = true;
            if !conditions.iter().any(Poly::has_undetermined) {
                return Ok(());
            }
        }
        match node.case.impose_within(&conditions, &mut self.budget) {
            Ok(cases) => self.pending.extend(cases.into_iter().map(|case| Node { case, ..node.clone() })),
            Err(Failure::Limit(_)) => self.solved.open.push(node.case.open_where(&conditions[0], self.budget.context)),
            Err(other) => return Err(other),
        }
        Ok(())
    }
}

/// Changes all rows or, if the check fails on the way, none.
fn change_rows<'a>(
    rows: impl Iterator<Item = &'a mut Row<Coefficient>>,
    change: impl Fn(&Row<Coefficient>) -> Row<Coefficient> + Sync,
    check: &dyn Fn() -> Outcome<()>,
) -> Outcome<()> {
    let rows = rows.collect_vec();
    let changed: Vec<_> =
        work::map_on_threads(&rows, |row| change(row)).map(|row| check().map(|()| row)).try_collect()?;
    rows.into_iter().zip(changed).for_each(|(old, new)| *old = new);
    Ok(())
}

impl Case {
    /// A case that holds the zeros of `poly` in this one, made without solving anything.
    pub(super) fn open_where(&self, poly: &Poly, context: &Context) -> Case {
        let real = poly.real_and_imaginary().into_iter().find(|part| !part.is_zero()).unwrap_or_default();
        let narrowed = self.relations.is_zero().then(|| crate::algebra::backend::Ideal::new(&[real.core()], context));
        Case { relations: narrowed.and_then(Result::ok).unwrap_or_else(|| self.relations.clone()), ..self.clone() }
    }
}

impl Node {
    fn entry(&self, row: usize, column: usize) -> Coefficient {
        sparse::get(&self.rows[row], &column).cloned().unwrap_or_default()
    }

    /// The place of the next pivot, and whether it is known to be nonzero.
    fn choose_pivot(&self, late: usize) -> (usize, usize, bool) {
        let any_early = self.rows.iter().any(|row| row[0].index < late);
        let allowed =
            |i: usize| self.rows[i].iter().filter(move |entry| entry.index < late || !any_early).map(move |e| (i, e));
        let by_length = (0..self.rows.len()).arranged_by_key(|i| self.rows[*i].len()).chunk_by(|i| self.rows[*i].len());
        let cost = |(_, Entry { value, .. }): &(usize, &Entry<usize, Coefficient>)| {
            let degree =
                if value.as_number().is_some() { 0 } else { value.numerator().degree() + value.denominator().degree() };
            (degree, value.size())
        };
        // Dividing by a number keeps entries polynomial, which is worth a longer row but not a missed zero.
        let mut best: Option<(usize, &Entry<usize, Coefficient>)> = None;
        let has_number = (0..self.rows.len()).flat_map(allowed).any(|(_, entry)| entry.value.as_number().is_some());
        let least_cost = (u32::from(!has_number), 1);
        for (length, rows) in &by_length {
            let may_win = length == 1 || !has_number;
            let is_sure = |value: &Coefficient| {
                value.as_number().is_some() || may_win && self.case.never_vanishes(&value.numerator())
            };
            let nonzero = rows.flat_map(allowed).filter(|(_, entry)| is_sure(&entry.value));
            best = best.into_iter().chain(nonzero).min_by_key(cost);
            if best.is_some_and(|best| length == 1 || cost(&best) == least_cost) {
                break;
            }
        }
        if let Some((row, entry)) = best {
            return (row, entry.index, true);
        }
        let complexity = |(i, Entry { value, .. }): &(usize, &Entry<usize, Coefficient>)| {
            let part = self.case.doubtful_part(&value.numerator());
            (part.degree(), part.terms().len(), self.rows[*i].len())
        };
        let (row, entry) =
            (0..self.rows.len()).flat_map(allowed).min_by_key(complexity).unwrap_or((0, &self.rows[0][0]));
        (row, entry.index, false)
    }

    /// About what the gcds of a pivot cost. Each takes the square of the length of a new entry, or longer.
    fn gcd_steps(&self, row: usize, column: usize) -> usize {
        if self.entry(row, column).size() == 1 {
            return 0;
        }
        let squares = |entry: &Coefficient| entry.size().saturating_pow(2) as f64;
        let in_row: f64 = self.rows[row].iter().map(|entry| squares(&entry.value)).sum();
        let in_column: f64 = self.rows.iter().filter_map(|row| sparse::get(row, &column)).map(squares).sum();
        (in_row * in_column).min(u32::MAX.into()) as usize
    }

    fn pivot(&mut self, row: usize, column: usize, check: &dyn Fn() -> Outcome<()>) -> Outcome<()> {
        check()?;
        let scale = self.entry(row, column);
        let pivot = sparse::map_values(&self.rows.swap_remove(row), |entry| entry / &scale);
        let case = &self.case;
        let cleared = |row: &Row<Coefficient>| {
            let row = sparse::subtract_multiple(row, &sparse::get(row, &column).cloned().unwrap_or_default(), &pivot);
            if case.relations.is_zero() { row } else { sparse::map_values(&row, |entry| case.reduce(entry)) }
        };
        change_rows(self.rows.iter_mut().filter(|row| sparse::get(row, &column).is_some()), cleared, check)?;
        self.rows.retain(|row| !row.is_empty());
        self.free.remove(&column);
        self.pivots.push((column, Rc::new(pivot)));
        Ok(())
    }

    fn leaf(&self, case: Case) -> Leaf {
        let solution = |free: &usize| {
            let mut values = BTreeMap::from([(*free, Coefficient::ONE)]);
            for (column, row) in self.pivots.iter().rev() {
                let known = row
                    .iter()
                    .filter_map(|Entry { index: other, value: entry }| Some(values.get(other)? * &case.reduce(entry)));
                let value = case.reduce(&-known.fold(Coefficient::ZERO, |sum, term| sum + term));
                if !value.is_zero() {
                    values.insert(*column, value);
                }
            }
            (*free, sparse::from_map(values))
        };
        Leaf { basis: self.free.iter().map(solution).collect(), case }
    }
}
