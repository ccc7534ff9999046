//! `euler`.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::Command;
use crate::algebra::Symbol;
use crate::context::{MAX_ORDER, order_limit};
use crate::jet::{Axis, Expr, Orders, euler, normal_form};
use crate::session::report::{Block, Data, Export, Tone, formula, heading, parts, say, table};
use crate::session::{Report, layout};
use crate::syntax::{Fault, Node, Parsed};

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

impl Command<'_> {
    /// The unknowns of `f` and of the system.
    pub fn fields(&self, f: &Expr) -> BTreeSet<Symbol> {
        let mut fields = f.fields();
        if fields.is_empty() || fields.iter().any(|name| self.state.is_system_unknown(*name)) {
            fields.extend(self.state.pde.iter().flat_map(|pde| &pde.system.unknowns));
        }
        fields
    }

    /// The value of an operand. Under a nonlinear assumption, it is put in a form that is exact outright if it is exact
    /// modulo that assumption.
    pub fn operand(&self, node: &Node) -> Parsed<Expr> {
        let (f, assumptions) = (self.value(node)?, &self.state.assumptions);
        if assumptions.relations.is_empty() {
            return Ok(f);
        }
        let remainder = normal_form(&f, &self.state.axes_of(std::slice::from_ref(&f)), self.context)?.remainder;
        Ok(f + assumptions.apply(&remainder)? - remainder)
    }

    pub fn euler(&mut self, node: &Node, counts: &[u32]) -> Parsed<Report> {
        let (f, context) = (self.operand(node)?, self.context);
        let mut axes = self.state.axes_of(std::slice::from_ref(&f));
        if counts.len() > axes.len() && counts.len() <= 3 && Axis::ALL[..counts.len()].starts_with(&axes) {
            axes = Axis::ALL[..counts.len()].to_vec();
        }
        if counts.len() != axes.len() && counts.iter().any(|count| *count > 0) {
            let (list, sample) = (axes.iter().join(", "), ["1", "0", "0", "0"][..axes.len()].join(", "));
            return Err(Fault::new(format!("the order needs one number for each of {list}, as in `order ({sample})`")));
        }
        if counts.iter().sum::<u32>() > MAX_ORDER {
            return Err(order_limit().into());
        }
        let order = axes.iter().zip(counts).fold(Orders::ZERO, |sum, (axis, n)| sum.plus(Orders::along(*axis, *n)));
        let label = |field| operator_name(field, (order != Orders::ZERO).then_some(order), &axes);
        let (mut report, mut results) = (layout::operands(std::slice::from_ref(&f), &axes), Vec::new());
        let mut working = if is_small(&f) { Vec::new() } else { vec![too_long()] };
        for field in self.fields(&f) {
            let summands = if is_small(&f) { euler::summands(&f, field, order, context)? } else { Vec::new() };
            if !summands.is_empty() {
                let rows = summands.into_iter().map(|s| vec![parts![s.var], parts![s.partial], parts![s.contribution]]);
                working.push(heading(format!("Summands of {}(F)", label(field))));
                working.push(table(&["variable", "partial derivative", "summand"], rows));
            }
            results.push((field, self.state.assumptions.apply(&euler::higher(&f, field, order, context)?)?));
        }
        report.blocks.push(Block::Working(working));
        for (field, value) in &results {
            report.blocks.push(formula(format!("{}(F)", label(*field)), value));
            report.exports.push(Export::Value(format!("euler {field}"), value.clone()));
        }
        let exact = if order == Orders::ZERO {
            results.iter().all(|r| r.1.is_zero())
        } else {
            euler::is_exact(&f, &axes, context)?
        };
        let depth = match axes[..] {
            [axis] if exact => euler::depth(&f, axis, &self.state.assumptions.case, context)?,
            [_] => Some(0),
            _ => None,
        };
        let kind = if axes.len() == 1 {
            "total derivative".into()
        } else {
            format!("divergence in {}", axes.iter().join(", "))
        };
        report.blocks.push(match depth {
            _ if !exact => say(Tone::Warning, format!("F is not exact: it is no {kind}.")),
            Some(r) => {
                say(Tone::Success, format!("F is exact: it is a derivative of order {r}, and of no higher order."))
            }
            None => say(Tone::Success, format!("F is exact: it is a {kind}.")),
        });
        let values = results.iter().map(|entry| entry.1.clone()).collect_vec();
        self.state.set_answer(if values.is_empty() { vec![Expr::zero()] } else { values });
        Ok(report.with("result", Data::map(results)).with("exact", exact).with("depth", depth.map(|r| r as usize)))
    }
}
