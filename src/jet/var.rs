//! Coordinates of the jet space: the independent variables, the unknowns and their derivatives.

use std::fmt;
use std::sync::LazyLock;

use crate::algebra::{Rational, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Axis {
    X,
    Y,
    Z,
    T,
}

impl Axis {
    pub const ALL: [Axis; 4] = [Axis::X, Axis::Y, Axis::Z, Axis::T];

    pub fn name(self) -> &'static str {
        ["x", "y", "z", "t"][self as usize]
    }

    pub fn named(name: &str) -> Option<Axis> {
        Axis::ALL.into_iter().find(|axis| axis.name() == name)
    }

    pub fn symbol(self) -> Symbol {
        static SYMBOLS: LazyLock<[Symbol; 4]> = LazyLock::new(|| Axis::ALL.map(|axis| Symbol::new(axis.name())));
        SYMBOLS[self as usize]
    }
}

impl fmt::Display for Axis {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name())
    }
}

/// A multi-index. Four 16-bit fields hold the total and the t, z and y orders, so comparing the word ranks
/// derivatives by total order first, and adding to it differentiates. The total overflows before any other field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Orders(u64);

impl Orders {
    pub const ZERO: Orders = Orders(0);

    pub fn along(axis: Axis, count: u32) -> Orders {
        Orders(((1 << 48) + [0, 1, 1 << 16, 1 << 32][axis as usize]) * u64::from(count))
    }

    pub fn total(self) -> u32 {
        (self.0 >> 48) as u32
    }

    pub fn get(self, axis: Axis) -> u32 {
        match axis {
            Axis::X => self.total() - self.get(Axis::Y) - self.get(Axis::Z) - self.get(Axis::T),
            _ => (self.0 >> (16 * (axis as u32 - 1))) as u32 & 0xffff,
        }
    }

    pub fn plus(self, other: Orders) -> Orders {
        Orders(self.0 + other.0)
    }

    pub fn minus(self, other: Orders) -> Option<Orders> {
        Axis::ALL.iter().all(|axis| self.get(*axis) >= other.get(*axis)).then(|| Orders(self.0 - other.0))
    }

    pub fn raised(self, axis: Axis) -> Orders {
        self.plus(Orders::along(axis, 1))
    }

    pub fn lowered(self, axis: Axis) -> Option<Orders> {
        (self.get(axis) > 0).then(|| Orders(self.0 - Orders::along(axis, 1).0))
    }

    /// The axes with a positive order, and those orders.
    pub fn counts(self) -> impl Iterator<Item = (Axis, u32)> {
        Axis::ALL.into_iter().map(move |axis| (axis, self.get(axis))).filter(|count| count.1 > 0)
    }

    /// In how many orders the derivatives can be taken.
    pub fn multinomial(self) -> Rational {
        let step = |(product, sum): (Rational, u32), (_, n)| (product * Rational::binomial(sum + n, n), sum + n);
        self.counts().fold((Rational::ONE, 0), step).0
    }

    /// Every multi-index along `axes` of total order at most `most`, rising.
    pub fn up_to(axes: &[Axis], most: u32) -> Vec<Orders> {
        let mut all = vec![Orders::ZERO];
        for axis in axes {
            let extend = |base: Orders| (0..=most - base.total()).map(move |n| base.plus(Orders::along(*axis, n)));
            all = all.into_iter().flat_map(extend).collect();
        }
        all.sort();
        all
    }
}

impl fmt::Display for Orders {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.counts().try_for_each(|(axis, n)| if n == 1 { write!(out, "{axis}") } else { write!(out, "{n}{axis}") })
    }
}

/// A derivative of an unknown, or an independent variable. The order is a ranking: differentiation keeps it, and the
/// independent variables are lowest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var {
    pub orders: Orders,
    pub name: Symbol,
}

impl Var {
    pub fn field(name: Symbol) -> Var {
        Var { orders: Orders::ZERO, name }
    }

    pub fn independent(axis: Axis) -> Var {
        Var::field(axis.symbol())
    }

    pub fn as_axis(self) -> Option<Axis> {
        if self.orders != Orders::ZERO {
            return None;
        }
        Axis::ALL.into_iter().find(|axis| axis.symbol() == self.name)
    }

    pub fn is_field(self) -> bool {
        self.as_axis().is_none()
    }

    pub fn raised(self, axis: Axis) -> Var {
        Var { orders: self.orders.raised(axis), ..self }
    }

    pub fn lowered(self, axis: Axis) -> Option<Var> {
        Some(Var { orders: self.orders.lowered(axis)?, ..self })
    }

    /// What turns `base` into this variable, if it is a derivative of `base`.
    pub fn beyond(self, base: Var) -> Option<Orders> {
        self.orders.minus(base.orders).filter(|_| self.name == base.name)
    }
}

impl fmt::Display for Var {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.orders == Orders::ZERO {
            write!(out, "{}", self.name)
        } else {
            write!(out, "{}_{}", self.name, self.orders)
        }
    }
}
