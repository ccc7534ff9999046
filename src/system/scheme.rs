//! The solved form of a scheme, if it is explicit.
//!
//! A step in time ranks the variables as a derivative in time does. So the levels are read as derivatives, and the
//! choice of leads for a lattice serves unchanged.

use itertools::Itertools;

use super::leads::{self, Solved};
use super::{Equation, System};
use crate::algebra::Symbol;
use crate::jet::substitute::compose;
use crate::jet::{Axis, Expr, Grid, Orders, Var};
use crate::runtime::{Context, Outcome, if_possible};

impl System {
    /// The indices of a lattice or a scheme.
    pub fn grid(&self) -> Option<Grid> {
        self.axes_time_first().into_iter().find_map(Grid::of)
    }

    /// Whether its laws are sought as identities in the equations as they were typed. That is so for a fully discrete
    /// scheme, and for a lattice with several indices, half indices or a mass matrix.
    pub fn is_scheme(&self) -> bool {
        self.grid().is_some_and(|grid| grid != Grid::CHAIN || !self.stagger.is_empty() || self.is_implicit())
    }

    /// Whether it is a scheme with no solved form.
    pub fn is_implicit(&self) -> bool {
        self.equations.is_empty()
    }
}

/// The earliest step at which the expression holds the unknown.
pub fn earliest_level(f: &Expr, unknown: Symbol, time: Axis) -> Option<i32> {
    f.vars().into_iter().filter(|var| var.name == unknown).map(|var| var.orders.offset(time)).min()
}

fn with_vars(f: &Expr, image: &dyn Fn(Var) -> Var, context: &Context) -> Outcome<Expr> {
    let fields = f.vars().into_iter().filter(|var| var.is_field());
    compose(f, &fields.map(|var| (var, image(var).into())).collect(), context)
}

/// Each equation solved for a time derivative at one site, without combining the equations.
fn solved_at_one_site(given: &[Expr], unknowns: &[Symbol], time: Axis, context: &Context) -> Outcome<Option<Solved>> {
    let Some(centred) = leads::centred(given, time, context)? else { return Ok(None) };
    Ok(if_possible(leads::choose_directly(&centred, unknowns, time, context))?.flatten())
}

fn solved_by_levels(given: &[Expr], unknowns: &[Symbol], time: Axis, context: &Context) -> Outcome<Option<Solved>> {
    let first = given.iter().filter_map(|f| Some(f.positions(time)?.0)).min().unwrap_or(0);
    let as_derivative = |var: Var| {
        let level = var.orders.offset(time);
        var.moved(Orders::shift(time, -level)).moved(Orders::along(Axis::T, level.abs_diff(first)))
    };
    let as_level = |var: Var| {
        let level = Orders::shift(time, first + var.orders.total() as i32);
        Var { orders: var.orders.underived().plus(level), ..var }
    };
    let derived: Vec<Expr> = given.iter().map(|f| with_vars(f, &as_derivative, context)).try_collect()?;
    let Some(mut solved) = solved_at_one_site(&derived, unknowns, Axis::T, context)? else { return Ok(None) };
    for Equation { lead, solved } in &mut solved.equations {
        (*lead, *solved) = (as_level(*lead), with_vars(solved, &as_level, context)?);
    }
    solved.slopes = solved.slopes.iter().map(|slope| with_vars(slope, &as_level, context)).try_collect()?;
    Ok(Some(solved))
}

/// The solved form, with one equation for each given one and in their order. `None` if the scheme is implicit.
pub(super) fn solved_in_time(
    given: &[Expr],
    unknowns: &[Symbol],
    time: Axis,
    context: &Context,
) -> Outcome<Option<Solved>> {
    if time.is_continuous() {
        return solved_at_one_site(given, unknowns, time, context);
    }
    // The levels below a lead are free only if no equation reaches further back for its unknown than its own does.
    // Where moving the equations cannot bring that about, as in `x[n+1] = y, y[n+1] = x`, they stay as they were typed.
    let (typed, mut given) = (given, given.to_vec());
    for _ in 0..=given.len() {
        let Some(solved) = solved_by_levels(&given, unknowns, time, context)? else { return Ok(None) };
        let lag = |(own, Equation { lead, .. }): (&Expr, &Equation)| {
            let anywhere = given.iter().filter_map(|f| earliest_level(f, lead.name, time)).min();
            earliest_level(own, lead.name, time).zip(anywhere).map_or(0, |(own, anywhere)| anywhere - own)
        };
        let lags = given.iter().zip(&solved.equations).map(lag).collect_vec();
        if lags.iter().all(|lag| *lag == 0) {
            return Ok(Some(solved));
        }
        given = given.iter().zip(lags).map(|(f, lag)| f.shift(time, lag, context)).try_collect()?;
    }
    solved_by_levels(typed, unknowns, time, context)
}

#[cfg(test)]
mod tests {
    use crate::testing::system;

    fn leads(statement: &str) -> Vec<String> {
        system(statement).equations.iter().map(|equation| equation.lead.to_string()).collect()
    }

    #[test]
    fn only_a_newest_value_at_one_site_is_solved_for() {
        assert_eq!(leads("scheme u[n+1,j+1] - u[n-1,j] = u[n,j]^2"), ["u[n+1,j]"]);
        assert_eq!(leads("scheme p[n+1] = p[n] - q[n], q[n+1] = q[n] + p[n+1]"), ["p[n+1]", "q[n+1]"]);
        assert_eq!(leads("scheme p[n+1] = q, q[n+1] = (q + 1)/p"), ["p[n+1]", "q[n+1]"]);
        assert!(leads("scheme u[n+1,j] - u[n,j] = u[n+1,j+1]").is_empty());
        assert!(leads("scheme u[n+1]^3 + u[n+1] = u[n]").is_empty());
        assert!(leads("lattice u_t[n+1] + u_t = u[n+1]^2 - u^2").is_empty());
    }

    #[test]
    fn a_definition_holds_at_the_level_where_it_is_used() {
        assert_eq!(leads("scheme u[n+1,j] = u + v[n,j+1] - v, v[n+1,j] = u[n+1,j]^2"), ["u[n+1,j]", "v"]);
    }
}
