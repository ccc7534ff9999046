//! Reduction modulo equations that have no solved form, by linear algebra on their multiples.
//!
//! This is Macaulay's matrix with a bound on the degree and the sites. What it sends to 0 vanishes on solutions, but
//! the converse needs a bound that is not known, so a rest that is not 0 proves nothing.

use itertools::Itertools;

use super::combination::{Combination, MovedEquation};
use crate::algebra::{Arrange, Echelon, Entry};
use crate::ansatz::products::{explicit_products, products};
use crate::ansatz::stencil::{Stencil, span_of};
use crate::ansatz::{Column, cleared_columns, euler_column};
use crate::jet::{Axis, Expr, Monomial, Orders, Var};
use crate::runtime::{Context, Outcome, parallel};
use crate::system::System;

/// No set of multiples is larger than this, since each needs a whole elimination.
const MOST_MULTIPLES: f64 = 4_000.0;

/// Which terms a reduction removes first: those for whose variables this is highest.
pub type Precedence<'p> = &'p dyn Fn(&[Var]) -> i64;

/// The precedence of the latest step, or of the highest derivative, in time.
pub fn latest(vars: &[Var], time: Axis) -> i64 {
    vars.iter().map(|var| var.orders.position(time)).max().unwrap_or(i64::MIN)
}

/// Products of a term and a moved equation.
#[derive(Clone, Default)]
pub struct Multiples(pub Vec<(MovedEquation, Expr)>);

pub(super) fn degree(f: &Expr) -> u32 {
    f.terms().iter().map(|term| term.monomial.degree().floor()).fold(0, i64::max) as u32
}

fn explicit_degree(f: &Expr) -> u32 {
    let of_term = |monomial: &Monomial| {
        monomial.factors().iter().filter(|factor| !factor.var.is_field()).filter_map(|it| it.whole_power()).sum()
    };
    f.terms().iter().map(|term| of_term(&term.monomial)).max().unwrap_or(0)
}

impl Multiples {
    /// Those that stay within the sites and the degree of some expressions.
    pub fn within(system: &System, exprs: &[Expr], context: &Context) -> Outcome<Multiples> {
        let vars = exprs.iter().flat_map(Expr::vars).sorted().dedup().collect_vec();
        let (top, mut multiples) =
            (exprs.iter().map(|f| degree(f) + explicit_degree(f)).max().unwrap_or(0), Vec::new());
        for (place, equation) in system.given.iter().enumerate() {
            let room = |axis: Axis| {
                let ((low, high), (first, last)) = (span_of(exprs, axis), span_of([equation], axis));
                (low - first, high - last)
            };
            let rooms = system.axes_time_first().into_iter().map(room).collect_vec();
            let Some(left) = top.checked_sub(degree(equation)).filter(|_| rooms.iter().all(|room| room.0 <= room.1))
            else {
                continue;
            };
            let terms = products(&vars, left, context)?;
            for by in Stencil::block(system, &rooms, context)?.orders() {
                context.check_search((multiples.len() + terms.len()) as f64)?;
                multiples.extend(terms.iter().map(|term| (MovedEquation { place, by }, term.clone().into())));
            }
        }
        Ok(Multiples(multiples))
    }

    /// Ever larger sets with which to reduce `f` modulo differences in space, which make shifts in space needless.
    pub fn rising(system: &System, f: &Expr, context: &Context) -> Outcome<Vec<Multiples>> {
        let (time, (low, high)) = (system.time, span_of([f], system.time));
        let mut equations = Vec::new();
        for (place, equation) in system.given.iter().enumerate() {
            let (first, last) = span_of([equation], time);
            let (early, late) = (low - first, if time.is_shift() { high - last } else { (high - last).max(0) });
            let steps = early.min(late)..=early.max(late);
            equations.extend(steps.map(|step| MovedEquation { place, by: Orders::at_position(time, step) }));
        }
        let own = Stencil::of(system).during((low, high));
        let widened = |(axis, (low, high)): (&Axis, (i32, i32))| {
            let width = |monomial: &Monomial| monomial.positions(*axis).minmax().into_option().map(|(a, b)| b - a);
            let widths = f.terms().iter().filter_map(|term| width(&term.monomial)).filter(|_| *axis != time);
            widths.max().map_or((low, high), |width| (low - width, high + width))
        };
        let wide = Stencil::block(system, &own.axes.iter().zip(own.spans()).map(widened).collect_vec(), context)?;
        // A map has few values, so it can afford the multipliers that trade one level for another.
        let is_plain = f.is_polynomial() && !system.space.is_empty();
        let top = if is_plain { degree(f).saturating_sub(1) } else { degree(f).max(system.degree()) };
        let explicit = explicit_products(system, explicit_degree(f), context)?;
        let mut spaces = [own, wide].into_iter().dedup().cartesian_product(0..=top).collect_vec();
        let size = |(stencil, degree): &(Stencil, u32)| {
            stencil.count(system, *degree) * (equations.len() * explicit.len()) as f64
        };
        spaces.retain(|space| size(space) <= MOST_MULTIPLES);
        spaces.arrange_by_key(|space| size(space) as u64);
        let multiples = |(stencil, degree): (Stencil, u32)| {
            let monomials = stencil.monomials(system, degree, context)?;
            let terms = monomials.iter().cartesian_product(&explicit).map(|(term, by)| Expr::from(term.times(by)));
            let terms = terms.chain(if degree > 0 { stencil.functions(system, context)? } else { Vec::new() });
            Ok(Multiples(terms.cartesian_product(&equations).map(|(term, equation)| (*equation, term)).collect()))
        };
        spaces.into_iter().map(multiples).collect()
    }

    /// The Euler images of each product along these axes. With no axes it is the product itself.
    pub fn columns(&self, given: &[Expr], axes: &[Axis], context: &Context) -> Outcome<Vec<Column>> {
        let mut moved = std::collections::BTreeMap::new();
        for equation in self.0.iter().map(|(equation, _)| *equation).sorted().dedup() {
            moved.insert(equation, equation.value(given, context)?);
        }
        parallel::try_map(&self.0, |(equation, term)| {
            euler_column(&term.times(&moved[equation], context)?, axes, context)
        })
    }

    /// For each expression, the combination whose subtraction leaves the least of it modulo divergences along the
    /// axes. That holds for generic parameters.
    pub fn nearest(
        &self,
        exprs: &[Expr],
        given: &[Expr],
        axes: &[Axis],
        precedence: Precedence,
        context: &Context,
    ) -> Outcome<Vec<Combination>> {
        let own: Vec<Column> = exprs.iter().map(|f| euler_column(f, axes, context)).try_collect()?;
        let ranked = |column: Column| {
            let entry = |Entry { index: (var, monomial), value }: Entry<(Var, Monomial), _>| {
                let vars = monomial.factors().iter().flat_map(|factor| factor.vars()).chain([&var]);
                let fields = vars.copied().filter(|var| var.is_field()).collect_vec();
                Entry::new((precedence(&fields), var, monomial), value)
            };
            column.into_iter().map(entry).sorted_by(|a, b| a.index.cmp(&b.index)).collect_vec()
        };
        let all = cleared_columns([self.columns(given, axes, context)?, own].concat(), context)?;
        let (mut columns, mut echelon) = (all.into_iter().map(ranked), Echelon::default());
        for (place, column) in columns.by_ref().take(self.0.len()).enumerate() {
            context.check()?;
            echelon.insert_labelled(column, place);
        }
        let combination = |column| {
            let mut combination = Combination::default();
            for Entry { index, value } in echelon.reduce(column).1 {
                combination.add(self.0[index].0, &self.0[index].1.scaled(&value));
            }
            combination
        };
        Ok(columns.map(combination).collect())
    }
}

/// The expressions less what the equations within their sites can take off. That is linear in them.
pub fn modulo_equations(system: &System, exprs: &[Expr], context: &Context) -> Outcome<Vec<Expr>> {
    if !system.is_implicit() && !exprs.iter().all(Expr::is_polynomial) {
        return Combination::rests(system, exprs, context)?.iter().map(|rest| system.decide(rest, context)).collect();
    }
    let combinations =
        Multiples::within(system, exprs, context)?.nearest(exprs, &system.given, &[], &|_| 0, context)?;
    let rest = |(f, near): (&Expr, Combination)| system.decide(&(f - &near.value(&system.given, context)?), context);
    exprs.iter().zip(combinations).map(rest).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{expr, system};

    #[test]
    fn a_multiple_of_a_shifted_equation_is_taken_off() {
        let scheme = "scheme u[n+1,j+1] + u[n+1,j] = u^2";
        let exprs = ["u*(u[n+1,j+2] + u[n+1,j+1] - u[n,j+1]^2)", "u[n+1,j]"].map(|f| expr(&format!("{scheme}; {f}")));
        let rests = modulo_equations(&system(scheme), &exprs, &Context::default()).unwrap();
        assert_eq!(rests.iter().map(Expr::is_zero).collect_vec(), [true, false]);
    }
}
