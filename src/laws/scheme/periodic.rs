//! A periodic solution of a scheme on which something does not vanish.
//!
//! The sites are wrapped on to a ring, where every difference in space sums to 0. The solution is a power series in
//! the amplitude of a disturbance of a constant state, found order by order with Newton's method in exact numbers. If
//! the linearised equations have full rank, the implicit function theorem extends it to a true solution. So one
//! coefficient that is not 0 is a proof, and finding none proves nothing.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::algebra::{Coefficient, Echelon, Entry, Rational, Row, Symbol, sparse};
use crate::ansatz::stencil::span_of;
use crate::jet::{Expr, Orders, Var};
use crate::runtime::{Context, Outcome};
use crate::system::System;

/// The length of the ring, and how far a shift in each index moves along it.
const RING: i32 = 11;
const STRIDES: [i32; 3] = [1, 3, 7];
/// The highest power of the amplitude that is looked at.
const MOST_ORDER: usize = 6;

/// An unknown, its position in time, and its place on the ring.
type Value = (Symbol, i64, i32);
type Series = Vec<Coefficient>;

/// A polynomial with numbers for its parameters, at one place of the ring.
struct Polynomial(Vec<(Coefficient, Vec<Value>)>);

impl Polynomial {
    /// `None` if `f` is no polynomial in the unknowns alone.
    fn new(f: &Expr, system: &System, parameters: &[(Symbol, Coefficient)], place: i32) -> Option<Polynomial> {
        let value = |var: Var| {
            let offsets = system.space.iter().zip(STRIDES).map(|(index, stride)| stride * var.orders.offset(*index));
            (var.name, var.orders.position(system.time), (place + offsets.sum::<i32>()).rem_euclid(RING))
        };
        let mut terms = Vec::new();
        for term in f.terms() {
            let number =
                parameters.iter().try_fold(term.coefficient.clone(), |it, (name, by)| it.substitute(*name, by))?;
            let mut values = Vec::new();
            for factor in term.monomial.factors() {
                let power = factor.whole_power().filter(|_| factor.var.is_field())?;
                values.extend(std::iter::repeat_n(value(factor.var), power as usize));
            }
            terms.push((number, values));
        }
        Some(Polynomial(terms))
    }

    /// The coefficient of one power of the amplitude.
    fn coefficient(&self, order: usize, solution: &BTreeMap<Value, Series>) -> Coefficient {
        let times = |a: Series, value: &Value| {
            let b = &solution[value];
            (0..=order).map(|n| (0..=n).fold(Coefficient::ZERO, |sum, k| sum + &a[k] * &b[n - k])).collect()
        };
        let of_term = |(number, values): &(Coefficient, Vec<Value>)| {
            let start = std::iter::once(number.clone()).pad_using(order + 1, |_| Coefficient::ZERO).collect();
            values.iter().fold(start, times).swap_remove(order)
        };
        self.0.iter().map(of_term).fold(Coefficient::ZERO, |sum, part| sum + part)
    }

    /// Its partial derivatives in the constant state, with repeats.
    fn slopes(&self, solution: &BTreeMap<Value, Series>) -> Vec<(Value, Coefficient)> {
        let mut slopes = Vec::new();
        for (number, values) in &self.0 {
            for (place, value) in values.iter().enumerate() {
                let others = values[..place].iter().chain(&values[place + 1..]);
                slopes.push((*value, others.fold(number.clone(), |product, other| product * &solution[other][0])));
            }
        }
        slopes
    }
}

/// Whether `claim` fails on a solution near the state in which each unknown has the given value.
fn fails_near(
    state: &dyn Fn(Symbol) -> Coefficient,
    equations: &[Polynomial],
    claim: &Polynomial,
    context: &Context,
) -> Outcome<bool> {
    let values = equations.iter().chain([claim]).flat_map(|f| &f.0).flat_map(|(_, values)| values).sorted().dedup();
    let start = |(value, number): (&Value, i64)| {
        let first = [state(value.0), ((number * number * number + 5 * number) % 17 - 8).into()];
        (*value, first.into_iter().pad_using(MOST_ORDER + 1, |_| Coefficient::ZERO).collect())
    };
    let mut solution: BTreeMap<Value, Series> = values.zip(1..).map(start).collect();
    let residuals = |order: usize, solution: &BTreeMap<Value, Series>| -> Row<Coefficient> {
        sparse::collect(
            equations.iter().enumerate().map(|(row, f)| Entry::new(row, f.coefficient(order, solution))).collect(),
        )
    };
    let entries = |(row, f): (usize, &Polynomial)| {
        f.slopes(&solution).into_iter().map(move |(value, slope)| (value, Entry::new(row, slope)))
    };
    let by_value = equations.iter().enumerate().flat_map(entries).into_group_map().into_iter();
    let (unknowns, columns): (Vec<Value>, Vec<_>) =
        by_value.sorted_by_key(|(value, _)| std::cmp::Reverse((value.1, *value))).unzip();
    let mut jacobian = Echelon::default();
    for (place, column) in columns.into_iter().enumerate() {
        context.check()?;
        jacobian.insert_labelled(sparse::collect(column), place);
    }
    if !residuals(0, &solution).is_empty() || !(0..equations.len()).all(|row| jacobian.has_pivot(&row)) {
        return Ok(false);
    }
    for order in 0..=MOST_ORDER {
        context.check()?;
        for Entry { index, value } in jacobian.reduce(residuals(order, &solution)).1 {
            solution.entry(unknowns[index]).and_modify(|series| series[order] = &series[order] - &value);
        }
        if !claim.coefficient(order, &solution).is_zero() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether a solution was found, for some values of the parameters, on which `f` is not 0. With `is_summed` that is
/// said of its sum over space.
pub fn breaks(system: &System, f: &Expr, is_summed: bool, context: &Context) -> Outcome<bool> {
    let (time, (low, high)) = (system.time, span_of([f], system.time));
    let names = system.given.iter().chain([f]).flat_map(Expr::symbols).filter(|name| !name.is_imaginary());
    let parameters =
        names.sorted().dedup().zip(0..).map(|(name, n)| (name, Rational::new(2 * n + 3, 3 * n + 7).into()));
    let parameters = parameters.collect_vec();
    if !system.base.relations().is_empty() || parameters.iter().any(|(name, _)| name.is_defined()) {
        return Ok(false);
    }
    // The solution must last as long as any equation shares a step with `f`.
    let mut moved = Vec::new();
    for equation in &system.given {
        let (first, last) = span_of([equation], time);
        let steps = if time.is_shift() { low - last..=high - first } else { 0..=high };
        moved.extend(steps.map(|step| equation.total_by(Orders::at_position(time, step), context)));
    }
    let (moved, places): (Vec<Expr>, _) =
        (moved.into_iter().try_collect()?, 0..if system.space.is_empty() { 1 } else { RING });
    let on_ring = |(f, place): (&Expr, i32)| Polynomial::new(f, system, &parameters, place);
    let equations: Option<Vec<_>> = moved.iter().cartesian_product(places.clone()).map(on_ring).collect();
    let claims: Option<Vec<_>> =
        places.take(if is_summed { usize::MAX } else { 1 }).map(|place| on_ring((f, place))).collect();
    let Some((equations, claims)) = equations.zip(claims) else { return Ok(false) };
    let claim = Polynomial(claims.into_iter().flat_map(|claim| claim.0).collect());
    let generic =
        |name: Symbol| Coefficient::from(2 + system.unknowns.iter().position(|it| *it == name).unwrap_or(0) as i64);
    let is_at_rest = |state: &dyn Fn(Symbol) -> Coefficient| fails_near(state, &equations, &claim, context);
    Ok(is_at_rest(&|_| Coefficient::ZERO)? || time.is_shift() && is_at_rest(&generic)?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{expr, system};

    #[test]
    fn only_a_sum_that_changes_is_broken() {
        let midpoint = "scheme u[n+1,j] - u + a*((u[n+1,j+1] + u[n,j+1])^2 - (u[n+1,j-1] + u[n,j-1])^2) = 0";
        let is_broken = |change: &str, is_summed: bool| {
            breaks(&system(midpoint), &expr(&format!("{midpoint}; {change}")), is_summed, &Context::default()).unwrap()
        };
        assert!(is_broken("u[n+1,j]^2 - u^2", true));
        assert!(!is_broken("u[n+1,j] - u", true));
        assert!(is_broken("u[n+1,j] - u", false));
    }
}
