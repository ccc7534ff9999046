//! `euler`, `homotopy` and `divinv`.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::Command;
use crate::algebra::Symbol;
use crate::context::{Context, Failure, MAX_ORDER, Outcome, order_limit};
use crate::jet::homotopy::{Homotopy, homotopy};
use crate::jet::{Axis, Expr, Orders, Var, divergence, divinv, euler};
use crate::session::Report;
use crate::session::report::{Block, Data, Export, Tone, code, formula, heading, parts, say, table};
use crate::session::state::component_names;
use crate::syntax::{Fault, Node, Parsed};

/// The tables of summands cost more than the result, so they are made only up to this many terms.
const FEW_TERMS: usize = 400;

/// `L_u`, `L_u^(2)` or `L_u^(1,0)`.
pub fn operator_name(field: Symbol, order: Option<Orders>, axes: &[Axis]) -> String {
    let index = order.map(|order| format!("^({})", axes.iter().map(|axis| order.get(*axis)).join(",")));
    format!("L_{field}{}", index.unwrap_or_default())
}

fn is_small(f: &Expr) -> bool {
    f.len() <= FEW_TERMS && f.order() <= 20
}

fn too_long() -> Block {
    say(Tone::Aside, "The expression is long, so the table of parts is left out.")
}

pub fn integrand_table(result: &Homotopy, axes: &[Axis]) -> Block {
    let rows = axes.iter().zip(&result.integrands).flat_map(|(axis, integrands)| {
        integrands.iter().map(move |(name, integrand)| vec![parts![axis.name()], parts![*name], parts![integrand]])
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

/// The exact check of an inverse, before it is shown.
fn confirm(f: &Expr, flux: &[Expr], axes: &[Axis], context: &Context) -> Outcome<()> {
    let holds = divergence(flux, axes, context)? == *f;
    holds.then_some(()).ok_or_else(|| Failure::Internal("the inverse failed the exact check".into()))
}

pub fn divergence_text(names: &[String], axes: &[Axis]) -> String {
    axes.iter().zip(names).map(|(axis, name)| format!("D{axis}({name})")).join(" + ")
}

impl Command<'_> {
    /// The unknowns of `f` and of the system.
    fn fields(&self, f: &Expr) -> BTreeSet<Symbol> {
        let mut fields = f.fields();
        if fields.is_empty() || fields.iter().any(|name| self.state.is_system_unknown(*name)) {
            fields.extend(self.state.pde.iter().flat_map(|pde| &pde.system.unknowns));
        }
        fields
    }

    pub fn euler(&mut self, node: &Node, counts: &[u32]) -> Parsed<Report> {
        let (f, context) = (self.value(node)?, self.context);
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
        let (mut report, mut results) = (Report::default(), Vec::new());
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
            [axis] if exact => euler::depth(&f, axis, context)?,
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

    fn inverse_report(&mut self, mut report: Report, flux: Vec<Expr>, axes: &[Axis]) -> (Report, String) {
        let names = component_names("G", axes);
        names.iter().zip(&flux).for_each(|(name, component)| report.result(name, component));
        self.state.set_answer(flux.clone());
        (report.with("axes", axes.to_vec()).with("result", flux), divergence_text(&names, axes))
    }

    pub fn homotopy(&mut self, node: &Node) -> Parsed<Report> {
        let (f, context) = (self.value(node)?, self.context);
        let axes = self.state.axes_of(std::slice::from_ref(&f));
        if let Some((var, image)) = euler::images(&f, &axes, context)?.first_key_value() {
            let problem = format!("its variational derivative for {var} is {}, not 0", image.brief());
            let fix = "`divinv` splits off the part that is";
            return Err(Fault::at(&node.span, format!("the expression is not exact: {problem}; {fix}")));
        }
        let result = homotopy(&f, &axes, context)?;
        confirm(&f, &result.flux, &axes, context)?;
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
        let (mut report, sum) = self.inverse_report(Report::of(vec![Block::Working(working)]), result.flux, &axes);
        report.blocks.push(say(Tone::Success, format!("Checked exactly: F = {sum}.")));
        let of_axis = |parts: &std::collections::BTreeMap<Symbol, Expr>| {
            Data::map(self.fields(&f).into_iter().map(|name| (name, parts.get(&name).cloned().unwrap_or_default())))
        };
        Ok(report.with("integrands", Data::map(axes.iter().zip(result.integrands.iter().map(of_axis)))))
    }

    pub fn divinv(&mut self, node: &Node) -> Parsed<Report> {
        let f = self.value(node)?;
        let axes = self.state.axes_of(std::slice::from_ref(&f));
        let inverse = divinv(&f, &axes, self.context)?;
        confirm(&(&f - &inverse.remainder), &inverse.flux, &axes, self.context)?;
        let (mut report, sum) = self.inverse_report(Report::default(), inverse.flux, &axes);
        if inverse.remainder.is_zero() {
            report.blocks.push(say(Tone::Success, format!("Checked exactly: F = {sum}.")));
        } else {
            report.result("remainder", &inverse.remainder);
            report.blocks.push(say(Tone::Warning, format!("F is not exact. Checked exactly: F = {sum} + remainder.")));
        }
        Ok(report.with("remainder", inverse.remainder))
    }
}
