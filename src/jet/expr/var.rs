//! Coordinates of the jet space: the independent variables, the unknowns and their derivatives.

use std::cmp::Ordering;
use std::fmt;

use itertools::Itertools;

use super::{Axis, Grid, Orders};
use crate::algebra::Symbol;

/// A derivative of an unknown, or an independent variable. The order is a ranking: differentiation and shifts keep it,
/// and the independent variables are lowest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Var {
    pub orders: Orders,
    pub name: Symbol,
}

impl Var {
    /// The unknown of this name, without derivatives. *Field* is the short word for an unknown function.
    pub fn field(name: Symbol) -> Var {
        Var { orders: Orders::ZERO, name }
    }

    /// The independent variable of an axis.
    pub fn independent(axis: Axis) -> Var {
        Var::field(axis.symbol())
    }

    /// The axis, if this is an independent variable.
    pub fn as_axis(self) -> Option<Axis> {
        Axis::of(self.name)
    }

    /// Whether it is an unknown, or a derivative or a shift of one.
    pub fn is_field(self) -> bool {
        self.as_axis().is_none()
    }

    /// The `k` of `u[n+k]`.
    pub fn site(self) -> i32 {
        self.orders.site()
    }

    /// The same derivative at the site `n + site`.
    pub fn at_site(self, site: i32) -> Var {
        if self.is_field() { Var { orders: self.orders.at_site(site), ..self } } else { self }
    }

    /// Whether it is shifted along some axis.
    pub fn is_shifted(self) -> bool {
        self.orders.is_shifted()
    }

    /// The same derivative without its shifts.
    pub fn unshifted(self) -> Var {
        Var { orders: self.orders.unshifted(), ..self }
    }

    /// Its derivative or shift by a multi-index. An independent variable stays.
    pub fn moved(self, by: Orders) -> Var {
        if self.is_field() { Var { orders: self.orders.plus(by), ..self } } else { self }
    }

    /// The grid on which it is shifted, or of which it is an index.
    pub fn grid(self) -> Option<Grid> {
        Grid::of(self.orders.shift_axes().next().or(self.as_axis())?)
    }

    /// Its derivative along a continuous axis.
    pub fn raised(self, axis: Axis) -> Var {
        Var { orders: self.orders.raised(axis), ..self }
    }

    /// The variable whose derivative along the axis it is, if there is one.
    pub fn lowered(self, axis: Axis) -> Option<Var> {
        Some(Var { orders: self.orders.lowered(axis)?, ..self })
    }

    /// The first axis along which it is a derivative, and the variable whose derivative it is.
    pub fn step_down(self) -> Option<(Axis, Var)> {
        self.orders.axes().find_map(|axis| Some((axis, self.lowered(axis)?)))
    }

    /// The multi-index that turns `base` into this variable, if it is a derivative or a shift of `base`. An
    /// earlier step in time is neither, since a scheme does not determine it.
    pub fn beyond(self, base: Var) -> Option<Orders> {
        let is_earlier = |orders: &Orders| orders.shifts().any(|(axis, by)| by < 0 && axis.is_time_index());
        self.orders.minus(base.orders).filter(|orders| self.name == base.name && !is_earlier(orders))
    }
}

impl Ord for Var {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        // The orders of `u[n-1]` lie below those of an independent variable.
        if !self.orders.are_packed(other.orders) && self.is_field() != other.is_field() {
            return self.is_field().cmp(&other.is_field());
        }
        (self.orders, self.name).cmp(&(other.orders, other.name))
    }
}

impl PartialOrd for Var {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Var {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name.name())?;
        if self.orders.total() > 0 {
            out.write_str("_")?;
            fmt::Display::fmt(&self.orders, out)?;
        }
        match self.grid().filter(|_| self.is_field()) {
            None => Ok(()),
            Some(grid) => write!(out, "[{}]", grid.spelt(self.orders).format(",")),
        }
    }
}
