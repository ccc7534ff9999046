//! `homotopy` and `divinv`: the two inverses of the divergence.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::Command;
use super::euler::{is_small, operator_name, too_long};
use crate::algebra::Symbol;
use crate::context::{Context, Outcome};
use crate::jet::homotopy::{Homotopy, homotopy};
use crate::jet::{Axis, Expr, Orders, Var, confirm_inverse, divinv, euler};
use crate::session::report::{Block, Data, Tone, code, heading, parts, say, table};
use crate::session::state::component_names;
use crate::session::{Report, layout};
use crate::syntax::{Fault, Node, Parsed};

pub fn integrand_table(result: &Homotopy, axes: &[Axis]) -> Block {
    let rows = axes.iter().zip(&result.integrands).flat_map(|(axis, integrands)| {
        integrands
            .iter()
            .map(move |(name, integrand)| vec![parts![axis.name()], parts![Var::field(*name)], parts![integrand]])
    });
    table(&["axis", "unknown", "integrand"], rows)
}

/// The nonzero higher Euler operators that the homotopy operator sums.
fn higher_table(f: &Expr, axes: &[Axis], context: &Context) -> Outcome<Block> {
    let vars = f.vars();
    let mut rows = Vec::new();
    for (name, order) in f.fields().into_iter().cartesian_product(Orders::up_to(axes, f.order()).into_iter().skip(1)) {
        if vars.iter().any(|var| var.beyond(Var { name, orders: order }).is_some()) {
            let value = euler::higher(f, name, order, context)?;
            rows.extend(
                (!value.is_zero()).then(|| vec![parts![code(operator_name(name, Some(order), axes))], parts![value]]),
            );
        }
    }
    Ok(table(&["operator", "applied to F"], rows))
}

pub fn divergence_text(names: &[String], axes: &[Axis]) -> String {
    axes.iter().zip(names).map(|(axis, name)| format!("D{axis}({name})")).join(" + ")
}

impl Command<'_> {
    fn inverse_report(&mut self, mut report: Report, flux: Vec<Expr>, axes: &[Axis]) -> (Report, String) {
        let names = component_names("G", axes);
        names.iter().zip(&flux).for_each(|(name, component)| report.result(name, component));
        self.state.set_answer(flux.clone());
        (report.with("axes", axes.to_vec()).with("result", flux), divergence_text(&names, axes))
    }

    pub fn homotopy(&mut self, node: &Node) -> Parsed<Report> {
        let (f, context) = (self.operand(node)?, self.context);
        let axes = self.state.axes_of(std::slice::from_ref(&f));
        if let Some((var, image)) = euler::images(&f, &axes, context)?.first_key_value() {
            let problem = format!("its variational derivative for {var} is {}, not 0", image.brief());
            let fix = "`divinv` splits off the part that is";
            return Err(Fault::at(&node.span, format!("the expression is not exact: {problem}; {fix}")));
        }
        let result = homotopy(&f, &axes, context)?;
        let mut working = vec![
            heading("Higher Euler operators"),
            if is_small(&f) { higher_table(&f, &axes, context)? } else { too_long() },
            heading("Integrands"),
            integrand_table(&result, &axes),
            heading("Integral"),
            say(
                Tone::Aside,
                "Each unknown u becomes lambda*u, and the integrands over lambda are integrated from 0 to 1.",
            ),
        ];
        if !result.singular.is_zero() {
            let note =
                parts!["That integral diverges on, or misses, ", &result.singular, ", which is integrated by parts."];
            working.push(Block::Text(Tone::Aside, note));
        }
        let mut report = layout::operands(std::slice::from_ref(&f), &axes);
        report.blocks.push(Block::Working(working));
        let (mut report, sum) = self.inverse_report(report, result.flux, &axes);
        report.blocks.push(say(Tone::Success, format!("Checked exactly: F = {sum}.")));
        let of_axis = |parts: &BTreeMap<Symbol, Expr>| {
            Data::map(self.fields(&f).into_iter().map(|name| (name, parts.get(&name).cloned().unwrap_or_default())))
        };
        Ok(report.with("integrands", Data::map(axes.iter().zip(result.integrands.iter().map(of_axis)))))
    }

    pub fn divinv(&mut self, node: &Node) -> Parsed<Report> {
        let f = self.operand(node)?;
        let axes = self.state.axes_of(std::slice::from_ref(&f));
        let inverse = divinv(&f, &axes, self.context)?;
        confirm_inverse(&(&f - &inverse.remainder), &inverse.flux, &axes, self.context)?;
        let (mut report, sum) =
            self.inverse_report(layout::operands(std::slice::from_ref(&f), &axes), inverse.flux, &axes);
        if inverse.remainder.is_zero() {
            report.blocks.push(say(Tone::Success, format!("Checked exactly: F = {sum}.")));
        } else {
            report.result("remainder", &inverse.remainder);
            report.blocks.push(say(Tone::Warning, format!("F is not exact. Checked exactly: F = {sum} + remainder.")));
        }
        Ok(report.with("remainder", inverse.remainder))
    }
}
