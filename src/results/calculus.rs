//! The results of the operators of the variational calculus, applied by hand.

use itertools::Itertools;

use super::names::{NamedValue, component_names};
use crate::algebra::{Coefficient, Row, Symbol};
use crate::jet::{Axis, Expr, Homotopy, Orders, Var, euler};

/// How the names in the operands of a command were read.
pub struct Operands {
    pub unknowns: Vec<Symbol>,
    pub parameters: Vec<Symbol>,
    /// The arbitrary functions, at their arguments.
    pub functions: Vec<Expr>,
    /// The variables that the operator works along.
    pub axes: Vec<Axis>,
    pub time: Axis,
}

/// The arbitrary functions in some expressions, at their arguments.
pub fn functions_in(values: &[Expr]) -> Vec<Expr> {
    values.iter().flat_map(Expr::functions).sorted().dedup().map(Expr::from).collect()
}

impl Operands {
    pub fn new(values: &[Expr], axes: Vec<Axis>, time: Axis) -> Operands {
        let unknowns = values.iter().flat_map(Expr::fields).sorted().dedup().collect();
        let parameters = values.iter().flat_map(Expr::parameters).sorted().dedup().collect();
        Operands { unknowns, parameters, functions: functions_in(values), axes, time }
    }

    /// The components of an inverse along these axes: `G`, or `Gx` and `Gy`.
    pub fn named_flux(&self, flux: &[Expr]) -> Vec<NamedValue> {
        NamedValue::list(component_names("G", &self.axes), flux)
    }
}

/// The result of `euler`.
pub struct EulerImages {
    pub operands: Operands,
    /// The order of the higher Euler operator. It is zero for the variational derivative.
    pub order: Orders,
    /// For each unknown, the terms of the sum that defines the operator. A long operand has none.
    pub summands: Option<Vec<(Symbol, Vec<euler::Summand>)>>,
    pub images: Vec<(Symbol, Expr)>,
    pub is_exact: bool,
    /// Along a single axis, how often the operand can be integrated.
    pub depth: Option<u32>,
}

/// What the integrands of the homotopy operator are summed from.
pub enum HomotopyParts {
    /// The higher Euler operators that are not 0, by unknown and order.
    HigherEuler(Vec<(Symbol, Orders, Expr)>),
    /// For each shifted variable `w`, the product `w*dF/dw` and the sum of its shifts on the way to the site `n`.
    Sites(Vec<(Var, [Expr; 2])>),
    /// The operand is so long that the parts would cost more than the result.
    LeftOut,
}

/// The result of `homotopy`, which was checked.
pub struct HomotopyInverse {
    pub operands: Operands,
    /// The unknowns of the operand and of the system.
    pub unknowns: Vec<Symbol>,
    pub parts: HomotopyParts,
    pub homotopy: Homotopy,
    /// Whether the operand is free of quotients, roots and functions.
    pub is_plain: bool,
}

/// The result of `divinv`, which was checked: the operand is the divergence of the flux, plus the remainder.
pub struct ShortInverse {
    pub operands: Operands,
    pub flux: Vec<Expr>,
    pub remainder: Expr,
}

/// A list of terms, modulo divergences.
pub struct ReducedTerms {
    pub terms: Vec<Expr>,
    /// For each term that is dropped, the combination of earlier ones from which it differs by a divergence.
    pub relations: Vec<Option<Row<Coefficient>>>,
    pub kept: Vec<Expr>,
}
