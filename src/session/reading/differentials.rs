//! The `d` of a derivative or an integral, which would be read as a parameter.

use super::printed::{core, plain_name};
use super::roles::{Roles, is_axis, is_word, stem};
use crate::algebra::Symbol;
use crate::jet::Axis;
use crate::syntax::{Joint, Node, Parsed, Shape, is_greek};

/// The names that start both halves of a quotient such as `du/dx`.
const DIFFERENTIALS: [&str; 4] = ["d", "D", "delta", "Delta"];

pub fn check(factors: &[(Joint, Node)], roles: &Roles) -> Parsed<()> {
    quotient_of_differentials(factors, roles)?;
    closing_differential(factors, roles)
}

/// The name that an expression starts with, unless it is a sum, and whether another factor stands beside that name.
fn opening(node: &Node) -> Option<(Symbol, bool)> {
    match &node.bare().shape {
        Shape::Name(name) => Some((*name, false)),
        Shape::Power(inner, _) | Shape::Derivative(inner, _) => opening(inner),
        Shape::Product(factors) => Some((opening(&factors[0].1)?.0, factors[1].0 == Joint::Beside)),
        _ => None,
    }
}

/// `d u/d x`, `\frac{D u}{D t}` and `dP/dr`, in which the marks would cancel or become parameters.
fn quotient_of_differentials(factors: &[(Joint, Node)], roles: &Roles) -> Parsed<()> {
    let is_declared = |name: Symbol| roles.state.params.contains(&name) || roles.state.bindings.contains_key(&name);
    let is_joined = |name: Symbol| {
        let rest = name.name().strip_prefix('d').filter(|_| !is_greek(stem(name)));
        let is_letter = |rest: &str| rest.starts_with(char::is_alphabetic) && !is_word(Symbol::new(rest));
        // `dx` gets more exact advice as a name.
        rest.is_some_and(|rest| is_letter(rest) && Axis::usual(rest).is_none()) && !roles.is_known(name)
    };
    let mut above: Vec<(&str, usize)> = Vec::new();
    for (place, (joint, factor)) in factors.iter().enumerate() {
        let Some((name, is_followed)) = opening(factor).filter(|(name, _)| !is_declared(*name)) else { continue };
        let is_mark = DIFFERENTIALS.contains(&name.name());
        if !is_mark && !is_joined(name) {
            continue;
        }
        let mark = if is_mark { name.name() } else { "d" };
        let is_followed = is_followed || factors.get(place + 1).is_some_and(|(joint, _)| *joint == Joint::Beside);
        match above.iter().find(|(earlier, _)| *earlier == mark) {
            Some((_, start)) if *joint == Joint::Over && (is_followed || !is_mark) => {
                let fix = match mark {
                    "D" => "write a material derivative out, as in u_t + u*u_x",
                    "delta" => "write a variational derivative as euler(H, u)",
                    _ => "write it as u_x or \\partial_x u",
                };
                let problem = format!("this quotient looks like a derivative; {fix}, or declare `param {name}`");
                roles.remarks.doubt(&(*start..factor.span.end), problem)?;
            }
            None if *joint != Joint::Over => above.push((mark, factor.span.start)),
            _ => {}
        }
    }
    Ok(())
}

/// The `d x` that closes an integral.
fn closing_differential(factors: &[(Joint, Node)], roles: &Roles) -> Parsed<()> {
    let [before @ .., (_, mark), (Joint::Beside, last)] = factors else { return Ok(()) };
    let (Some(mark_name), Some(axis)) = (plain_name(core(mark, roles.remarks)), plain_name(last)) else {
        return Ok(());
    };
    let is_mark = mark_name.name() == "d" && !roles.state.params.contains(&mark_name);
    if is_mark && is_axis(axis) && before.iter().any(|(_, factor)| roles.holds_unknown(factor)) {
        let problem = format!("`d {axis}` looks like a differential; leave it out, or write d*{axis} for a product");
        return roles.remarks.doubt(&(mark.span.start..last.span.end), problem);
    }
    Ok(())
}
