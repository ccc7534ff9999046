//! Plain values.

use itertools::Itertools;

use super::{Block, Data, Export, Report, parts};
use crate::algebra::Symbol;
use crate::jet::Expr;

/// One formula for a value, or one for each component.
pub fn shown(name: Option<Symbol>, values: &[Expr]) -> Report {
    let mut report = Report::default();
    match (name, values) {
        (None, [value]) => {
            report.blocks.push(Block::Formula(parts![], value.clone()));
            report.exports.push(Export::Value("ans".into(), value.clone()));
        }
        (Some(name), [value]) => report.result(name, value),
        _ => values
            .iter()
            .zip(1..)
            .for_each(|(value, i)| report.result(format!("{}[{i}]", name.map_or("ans", Symbol::name)), value)),
    }
    report.with("result", values.iter().cloned().exactly_one().map_or_else(Data::list, Data::from))
}
