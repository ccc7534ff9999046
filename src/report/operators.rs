//! The names and tables of the Euler and homotopy operators.

use itertools::Itertools;

use super::{Block, Tone, parts, say, table};
use crate::algebra::Symbol;
use crate::jet::homotopy::Homotopy;
use crate::jet::{Axis, Expr, Orders, Var};

/// The tables of summands cost more than the result, so they are made only up to this many terms.
const FEW_TERMS: usize = 400;

/// `L_u`, `L_u^(2)` or `L_u^(1,0)`.
pub fn operator_name(field: Symbol, order: Option<Orders>, axes: &[Axis]) -> String {
    let index = order.map(|order| format!("^({})", axes.iter().map(|axis| order.get(*axis)).join(",")));
    format!("L_{field}{}", index.unwrap_or_default())
}

pub fn is_small(f: &Expr) -> bool {
    f.len() <= FEW_TERMS && f.order() <= 20
}

pub fn too_long() -> Block {
    say(Tone::Aside, "The expression is long, so the table of parts is left out.")
}

pub fn integrand_table(result: &Homotopy, axes: &[Axis]) -> Block {
    let rows = axes.iter().zip(&result.integrands).flat_map(|(axis, integrands)| {
        integrands
            .iter()
            .map(move |(name, integrand)| vec![parts![axis.name()], parts![Var::field(*name)], parts![integrand]])
    });
    table(&["axis", "unknown", "integrand"], rows)
}

pub fn divergence_text(names: &[String], axes: &[Axis]) -> String {
    axes.iter().zip(names).map(|(axis, name)| format!("D{axis}({name})")).join(" + ")
}

pub fn component_names(name: &str, axes: &[Axis]) -> Vec<String> {
    axes.iter().map(|axis| if axes.len() == 1 { name.to_owned() } else { format!("{name}{axis}") }).collect()
}
