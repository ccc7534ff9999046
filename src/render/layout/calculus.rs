//! The tables of the Euler and homotopy operators, and of terms modulo divergences.

use itertools::Itertools;

use super::system::operands;
use crate::algebra::{Coefficient, Row, Symbol};
use crate::ansatz::equivalence::combine;
use crate::jet::{Axis, Expr, Homotopy, Orders, Var};
use crate::render::document::{Block, Tone, code, formula, heading, named, parts, say, table};
use crate::results::calculus::{EulerImages, HomotopyInverse, HomotopyParts, Operands, ReducedTerms, ShortInverse};
use crate::results::component_names;
use crate::syntax::counted;
use crate::system::System;

/// The name of an Euler operator, such as `L_u`, `L_u^(2)` or `L_u^(1,0)`.
pub fn operator_name(field: Symbol, order: Option<Orders>, axes: &[Axis]) -> String {
    let index = order.map(|order| format!("^({})", axes.iter().map(|axis| order.get(*axis)).join(",")));
    format!("L_{field}{}", index.unwrap_or_default())
}

/// What an exact expression is called along these axes.
pub fn exact_noun(axes: &[Axis]) -> &'static str {
    match axes {
        [only] if only.is_shift() => "difference",
        [_] => "total derivative",
        _ => "divergence",
    }
}

fn too_long() -> Block {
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

/// The divergence of the named components. `Dt` always means the time, so a space variable t gets a subscript.
pub fn divergence_text(names: &[String], axes: &[Axis], time: Axis) -> String {
    let term = |(axis, name): (&Axis, &String)| match *axis == Axis::T && time != Axis::T {
        _ if axis.is_shift() => format!("{} - {name}", Var::field(Symbol::new(name)).moved(Orders::shift(*axis, 1))),
        true => format!("({name})_t"),
        false => format!("D{axis}({name})"),
    };
    axes.iter().zip(names).map(term).join(" + ")
}

/// The left side of a law, such as `Dt(rho) + Dx(J)`, in the variables of the system.
pub fn balance_text(system: &System) -> String {
    let density = system.evolving().map(|_| "rho".to_owned());
    let names = density.into_iter().chain(component_names("J", &system.space)).collect_vec();
    divergence_text(&names, &system.axes_time_first(), system.time)
}

/// Why each term is kept or dropped.
pub fn reduction_table(ReducedTerms { terms, relations, kept }: &ReducedTerms, axes: &[Axis]) -> [Block; 2] {
    let noun = exact_noun(axes);
    let reason = |relation: &Option<Row<Coefficient>>| match relation {
        None => parts!["kept"],
        Some(row) if row.is_empty() => parts![format!("dropped: a {noun}")],
        Some(row) => parts!["dropped: ", combine(terms, row), format!(" plus a {noun}")],
    };
    let rows = terms.iter().zip(relations).map(|(term, relation)| vec![parts![term], reason(relation)]);
    let count = format!("Kept {} of {}", kept.len(), counted(terms.len(), "term"));
    let summary = if kept.is_empty() { parts![count, "."] } else { parts![count, ": ", kept.clone()] };
    [Block::Working(vec![table(&["term", "verdict"], rows)]), Block::Text(Tone::Normal, summary)]
}

pub fn reduced_operands(read: &Operands, terms: &ReducedTerms) -> Vec<Block> {
    [operands(read)].into_iter().chain(reduction_table(terms, &read.axes)).collect()
}

pub fn euler_images(euler: &EulerImages) -> Vec<Block> {
    let (axes, order) = (&euler.operands.axes, Some(euler.order).filter(|order| *order != Orders::ZERO));
    let label = |unknown: &Symbol| format!("{}(F)", operator_name(*unknown, order, axes));
    let mut working = Vec::from_iter(euler.summands.is_none().then(too_long));
    for (unknown, summands) in euler.summands.iter().flatten().filter(|(_, summands)| !summands.is_empty()) {
        let rows =
            summands.iter().map(|term| vec![parts![term.var], parts![&term.partial], parts![&term.contribution]]);
        working.push(heading(format!("Summands of {}", label(unknown))));
        working.push(table(&["variable", "partial derivative", "summand"], rows));
    }
    let mut blocks = vec![operands(&euler.operands), Block::Working(working)];
    blocks.extend(euler.images.iter().map(|(unknown, image)| formula(label(unknown), image)));
    let noun = exact_noun(axes);
    let kind = if axes.len() == 1 { noun.into() } else { format!("{noun} in {}", axes.iter().join(", ")) };
    let noun = noun.trim_start_matches("total ");
    blocks.push(match euler.depth {
        _ if !euler.is_exact => say(Tone::Warning, format!("F is not exact: it is no {kind}.")),
        Some(r) => say(Tone::Success, format!("F is exact: it is a {noun} of order {r}, and of no higher order.")),
        None => say(Tone::Success, format!("F is exact: it is a {kind}.")),
    });
    blocks
}

/// The divergence of the inverse `G`, in words.
fn inverse_text(read: &Operands) -> String {
    divergence_text(&component_names("G", &read.axes), &read.axes, read.time)
}

fn homotopy_parts(parts: &HomotopyParts, axes: &[Axis]) -> Block {
    match parts {
        HomotopyParts::HigherEuler(images) => {
            let row = |(unknown, order, image): &(Symbol, Orders, Expr)| {
                vec![parts![code(operator_name(*unknown, Some(*order), axes))], parts![image]]
            };
            table(&["operator", "applied to F"], images.iter().map(row))
        }
        HomotopyParts::Sites(sites) => {
            let rows = sites.iter().map(|(var, [product, passed])| vec![parts![*var], parts![product], parts![passed]]);
            table(&["variable w", "w*dF/dw", "its shifts on the way to n"], rows)
        }
        HomotopyParts::LeftOut => too_long(),
    }
}

pub fn homotopy_inverse(inverse: &HomotopyInverse) -> Vec<Block> {
    let HomotopyInverse { operands: read, homotopy, .. } = inverse;
    let has_shift = Axis::any_shift(&read.axes);
    let mut working = vec![
        heading(if has_shift { "Parts at other sites" } else { "Higher Euler operators" }),
        homotopy_parts(&inverse.parts, &read.axes),
        heading("Integrands"),
        integrand_table(homotopy, &read.axes),
        heading("Integral"),
        say(Tone::Aside, "Each unknown u becomes lambda*u, and the integrands over lambda are integrated from 0 to 1."),
    ];
    if !homotopy.singular.is_zero() {
        let done = if has_shift { "summed by parts." } else { "integrated by parts." };
        let note = match inverse.is_plain {
            true => parts!["That integral diverges on, or misses, ", &homotopy.singular, format!(", which is {done}")],
            false => {
                parts![format!("With quotients, roots or functions that integral seldom converges, so F is {done}")]
            }
        };
        working.push(Block::Text(Tone::Aside, note));
    }
    let mut blocks = vec![operands(read), Block::Working(working)];
    blocks.extend(read.named_flux(&homotopy.flux).iter().map(named));
    blocks.push(say(Tone::Success, format!("Checked exactly: F = {}.", inverse_text(read))));
    blocks
}

pub fn short_inverse(ShortInverse { operands: read, flux, remainder }: &ShortInverse) -> Vec<Block> {
    let (mut blocks, sum) = (vec![operands(read)], inverse_text(read));
    blocks.extend(read.named_flux(flux).iter().map(named));
    if remainder.is_zero() {
        blocks.push(say(Tone::Success, format!("Checked exactly: F = {sum}.")));
    } else {
        blocks.push(formula("remainder", remainder));
        blocks.push(say(Tone::Warning, format!("F is not exact. Checked exactly: F = {sum} + remainder.")));
    }
    blocks
}
