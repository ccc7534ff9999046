//! The coordinates of the jet space, and the representation of expressions in them.
//!
//! A `Var` is a coordinate: an `Axis` such as `x`, or an unknown with a multi-index (`Orders`), such as `u_2x` or
//! `u[n+1]`. An `Expr` is a sorted sum of terms. Each is a `Monomial` in the coordinates, times a coefficient that is
//! rational in the parameters and in constants such as `sqrt(g)`. A monomial is a product of `Factor`s.
//!
//! Two words recur throughout the program, each with only this meaning:
//!
//! - A **kernel**, as in computer algebra, is a part that arithmetic treats as one more variable, without looking
//!   inside: a sum under a root or a fraction bar such as `1 + u^2`, or a value such as `atan(u)`, `exp(u*v)` or
//!   `f(u)`.
//! - A factor is **plain** if it holds no kernel, and is a power or an exponential of one variable with a usual
//!   fraction as its exponent, or a positive whole power of its logarithm: `u_x^2`, `u^(-1/2)`, `sin(u)`, `log(x)`,
//!   but not `u^p`. An expression is plain if all its factors are. Plain monomials are linearly independent, so they
//!   can be compared as data and integrated term by term. All else needs `simplify/`.
//!
//! Expressions, monomials, factors and kernels contain each other, and so their files import each other.

pub(super) mod alternating;
pub(super) mod angle;
mod axis;
mod conjugate;
pub mod constant;
mod exponent;
mod expression;
mod factor;
mod function;
mod grid;
pub(super) mod kernel;
mod monomial;
mod obeyed;
mod orders;
pub(super) mod real_form;
mod roots;
mod storage;
mod var;

pub use axis::{Axis, AxisKind};
pub use exponent::Exponent;
pub use expression::{Expr, Sum, Term};
pub use factor::{Factor, Kind};
pub use function::Function;
pub use grid::Grid;
pub use kernel::{Applied, Core, Kernel};
pub use monomial::{MANY_TERMS, Monomial, sort_by_monomial};
pub use obeyed::{FunctionRules, Obeyed};
pub use orders::Orders;
pub use roots::Roots;
pub use storage::Compact;
pub use var::Var;
