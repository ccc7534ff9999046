//! The independent variables. Each is an axis, along which one either differentiates or shifts.
//!
//! Code that serves both kinds asks `Axis::kind`, or uses a `Step`. A shift axis is an index of a `Grid`. The functions
//! that take or give a *site* as one number serve the chain, whose only index is `Axis::SITES`.

use std::cmp::Ordering;
use std::fmt;

use crate::algebra::Symbol;

/// What a step along an axis is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AxisKind {
    /// The variable is continuous, and a step is the total derivative.
    Derivative,
    /// The variable is a whole number, and a step is the shift to the next site. The difference `f[n+1] - f` takes the
    /// place of the total derivative in a divergence.
    Shift,
}

/// An independent variable.
///
/// The order is x, y, other names, z, w, t. So `r, theta, z` and `x, y, z, w` come as they are usually written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Axis(Symbol);

impl Axis {
    pub const X: Axis = Axis(Symbol::X);
    pub const Y: Axis = Axis(Symbol::Y);
    pub const Z: Axis = Axis(Symbol::Z);
    pub const T: Axis = Axis(Symbol::T);
    /// The index `n` of a lattice that has just one.
    pub const SITES: Axis = Axis(Symbol::SITES);
    /// The axes that need no declaration.
    pub const USUAL: [Axis; 4] = [Axis::X, Axis::Y, Axis::Z, Axis::T];

    /// The continuous variable of this name.
    pub fn new(name: &str) -> Axis {
        Axis(Symbol::coordinate(name))
    }

    /// The axis of this name among `USUAL`.
    pub fn usual(name: &str) -> Option<Axis> {
        Axis::USUAL.into_iter().find(|axis| axis.name() == name)
    }

    /// The axis that a symbol names, unless it names an unknown or a constant.
    pub fn of(symbol: Symbol) -> Option<Axis> {
        symbol.is_coordinate().then_some(Axis(symbol))
    }

    #[inline]
    pub fn kind(self) -> AxisKind {
        if self.0.grid().is_some() { AxisKind::Shift } else { AxisKind::Derivative }
    }

    /// Whether a step along the axis is a shift to the next site, and not a derivative.
    #[inline]
    pub fn is_shift(self) -> bool {
        self.kind() == AxisKind::Shift
    }

    /// Whether the variable can change by small amounts. Only then does it have a scaling weight, and is it a
    /// coordinate that a point transformation can move.
    pub fn is_continuous(self) -> bool {
        self.kind() == AxisKind::Derivative
    }

    /// Whether one of these axes is a shift.
    pub fn any_shift<'a>(axes: impl IntoIterator<Item = &'a Axis>) -> bool {
        axes.into_iter().any(|axis| axis.is_shift())
    }

    pub fn name(self) -> &'static str {
        self.0.name()
    }

    pub fn symbol(self) -> Symbol {
        self.0
    }

    /// The ordinary name that is spelt the same, which an unknown or a constant may have instead.
    pub fn spelling(self) -> Symbol {
        Symbol::new(self.name())
    }

    /// The place of the axis in `USUAL`.
    #[inline]
    pub fn usual_place(self) -> Option<usize> {
        Axis::USUAL.iter().position(|usual| *usual == self)
    }

    fn class(self) -> u8 {
        match self.name() {
            _ if self.is_shift() => 2,
            "x" => 0,
            "y" => 1,
            "z" => 3,
            "w" => 4,
            "t" => 5,
            _ => 2,
        }
    }
}

impl Ord for Axis {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.class(), self.0).cmp(&(other.class(), other.0))
    }
}

impl PartialOrd for Axis {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Axis {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}
