//! Input that would parse but is probably not what was meant. Each refusal shows how to write either reading.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::names::{Purpose, Uses, is_reserved, is_usual_unknown};
use crate::algebra::Symbol;
use crate::jet::Axis;
use crate::session::state::State;
use crate::syntax::{FUNCTIONS, Fault, Joint, Node, Parsed, Shape, is_greek, nearest};

const OTHER_FUNCTIONS: [&str; 20] = [
    "tan",
    "cot",
    "sec",
    "csc",
    "tanh",
    "coth",
    "sech",
    "csch",
    "arctan",
    "arcsin",
    "arccos",
    "atan",
    "asin",
    "acos",
    "erf",
    "sign",
    "grad",
    "curl",
    "nabla",
    "laplacian",
];
/// Letters that usually name a function when a bracket follows.
const FUNCTION_LETTERS: [&str; 6] = ["f", "F", "G", "V", "D", "Delta"];

pub struct Doubts<'a> {
    pub state: &'a State,
    pub uses: &'a Uses,
    pub unknowns: &'a BTreeSet<Symbol>,
    pub purpose: Purpose,
}

impl Doubts<'_> {
    /// Whether the user has already said what the name is.
    fn is_known(&self, name: Symbol) -> bool {
        let state = self.state;
        let in_system = !matches!(self.purpose, Purpose::Equations(_)) && state.is_taken(name);
        let declared = state.vars.contains(&name) || state.params.contains(&name);
        in_system || declared || is_reserved(name) || state.bindings.contains_key(&name)
    }

    pub fn check(&self, nodes: &[&Node]) -> Parsed<()> {
        nodes.iter().try_for_each(|node| self.check_tree(node))?;
        let new = self.uses.names.iter().filter(|entry| !self.is_known(*entry.0));
        for (name, span) in new.sorted_by_key(|(name, span)| (differential(name.name()).is_none(), span.start)) {
            self.doubt(*name, span.len()).map_or(Ok(()), |message| Err(Fault::at(span, message)))?;
        }
        for (name, arguments, span) in &self.uses.applied {
            if !self.unknowns.contains(name) {
                return Err(Fault::at(span, arbitrary(*name, &arguments.iter().join(", "))));
            }
            if let Some(axis) = self.uses.axes.iter().find(|axis| !arguments.contains(axis)) {
                let message = format!("every unknown is a function of all the variables, but this one lacks {axis}");
                return Err(Fault::at(span, message));
            }
        }
        Ok(())
    }

    /// `written` is the length of the name as it was typed.
    fn doubt(&self, name: Symbol, written: usize) -> Option<String> {
        let text = name.name();
        let keyword = if self.uses.marked.contains_key(&name) { "var" } else { "param" };
        let otherwise = format!("or declare `{keyword} {name}` if it is one name");
        if FUNCTIONS.contains(&text) {
            return Some(format!("`{name}` is a function and needs brackets, as in {name}(u)"));
        }
        if OTHER_FUNCTIONS.contains(&text) {
            return Some(format!(
                "the function `{name}` is not supported; there are sin, cos, sinh, cosh, exp and log"
            ));
        }
        if text == "i" {
            return Some("the imaginary unit is written `I`; declare `param i` for a constant of this name".into());
        }
        if text == "ans" {
            return Some("there is no last result yet for `ans` to stand for".into());
        }
        if let Some(axis) = differential(text) {
            return Some(format!(
                "`{name}` looks like part of du/d{axis}; write u_{axis} for a derivative, {otherwise}"
            ));
        }
        let (stem, index) = text.split_at(text.trim_end_matches(|c: char| c.is_ascii_digit()).len());
        let is_jet = keyword == "param" && !matches!(index, "" | "0") && written > text.len();
        if is_jet && self.uses.marked.contains_key(&Symbol::new(stem)) {
            let count = if index == "1" { "" } else { index };
            return Some(format!("`{stem}_{index}` is ambiguous: write {stem}_{count}x for a derivative, {otherwise}"));
        }
        if is_greek(stem) || text.ends_with("bar") {
            return None;
        }
        let is_present = |part: &str| {
            let part = Symbol::new(part);
            self.unknowns.contains(&part) && (self.uses.names.contains_key(&part) || self.is_known(part))
        };
        let is_unknown = |part: &str| is_present(part) || keyword == "param" && is_usual_unknown(Symbol::new(part));
        let cuts = (1..text.len()).map(|at| text.split_at(at)).collect_vec();
        let is_subscript =
            |tail: &str| tail.ends_with(['x', 'y', 'z', 't']) && tail.chars().all(|c| "xyzt23456789".contains(c));
        if let Some((head, tail)) = cuts.iter().find(|(head, tail)| is_unknown(head) && is_subscript(tail)) {
            return Some(format!("`{name}` is ambiguous: write {head}_{tail} for the derivative, {otherwise}"));
        }
        let factors = factors(text).filter(|factors| factors.len() > 1)?;
        let usual = factors.iter().all(|part| is_usual_unknown(Symbol::new(part)));
        let run_together = usual
            || factors.len() <= 3 && factors.last().is_some_and(|last| is_present(last))
            || factors.len() == 2
                && (is_present(factors[0])
                    || keyword == "param" && factors.iter().any(|part| Axis::named(part).is_some()));
        run_together.then(|| {
            let orders = self.uses.subscripts.get(&name).map_or(String::new(), |orders| format!("_{orders}"));
            let product = factors.iter().map(|part| if *part == "i" { "I" } else { part }).join("*");
            format!("`{name}{orders}` is ambiguous: write {product}{orders} for the product, {otherwise}")
        })
    }

    fn check_tree(&self, node: &Node) -> Parsed<()> {
        match &node.shape {
            Shape::Product(factors) => {
                for ((_, left), (_, right)) in
                    factors.iter().tuple_windows().filter(|(_, right)| right.0 == Joint::Beside)
                {
                    self.check_neighbours(left, right)?;
                }
            }
            Shape::Power(base, exponent)
                if base.as_name().is_some_and(|name| matches!(name.name(), "e" | "E"))
                    && has_name(exponent, &|name| self.unknowns.contains(&name) || is_reserved(name)) =>
            {
                return Err(Fault::at(&node.span, "`e` is an ordinary name; write the exponential as exp(u)"));
            }
            _ => {}
        }
        node.children().try_for_each(|child| self.check_tree(child))
    }

    /// A name just before a bracket may be a function.
    fn check_neighbours(&self, left: &Node, right: &Node) -> Parsed<()> {
        let Shape::Name(name) = left.shape else { return Ok(()) };
        let span = left.span.start..right.span.end;
        if name.name() == "Delta" && !self.is_known(name) {
            let fix = "write the Laplacian as u_xx + u_yy, or put a `*` after a parameter of this name";
            return Err(Fault::at(&span, format!("`Delta` is ambiguous here; {fix}")));
        }
        let mut bracket = right;
        while let Shape::Power(inner, _) | Shape::Derivative(inner, _) = &bracket.shape {
            bracket = inner;
        }
        let Shape::Group(items) = &bracket.shape else { return Ok(()) };
        let is_settled =
            is_reserved(name) || self.state.params.contains(&name) || OTHER_FUNCTIONS.contains(&name.name());
        if bracket.span.start != right.span.start || is_settled {
            return Ok(());
        }
        let stem = name.name().trim_end_matches(|c: char| c.is_ascii_digit());
        let is_word = stem.len() > 1 && !is_greek(stem);
        let suggestive = (is_word || FUNCTION_LETTERS.contains(&stem)) && !self.unknowns.contains(&name);
        // A product needs no brackets around one term, and seldom has them around x and t alone.
        let is_needless =
            bracket.span == right.span && !matches!(bracket.bare().shape, Shape::Sum(_) | Shape::Negative(_));
        let is_place = !has_name(bracket, &|name| !is_reserved(name))
            && has_name(bracket, &|name| Axis::named(name.name()).is_some());
        let is_doubtful = suggestive || (is_needless || is_place) && !self.unknowns.contains(&name) && !is_greek(stem);
        if items.len() > 1 || bracket.as_name().is_some() || is_doubtful && !self.is_known(name) {
            let argument = bracket.as_name().map_or("...".into(), |name| name.to_string());
            let message = match nearest(stem, FUNCTIONS).filter(|_| is_word) {
                Some(meant) => format!("there is no function `{name}`; did you mean `{meant}`?"),
                None => arbitrary(name, &argument),
            };
            return Err(Fault::at(&span, message));
        }
        Ok(())
    }
}

/// The variable of `dx` or `dt`.
fn differential(name: &str) -> Option<Axis> {
    name.strip_prefix('d').and_then(Axis::named)
}

fn arbitrary(name: Symbol, arguments: &str) -> String {
    format!(
        "`{name}({arguments})` reads as a function, but the only functions are sin, cos, sinh, cosh, exp and log; give \
         its formula, or write {name}*({arguments}) for a product"
    )
}

fn has_name(node: &Node, wanted: &dyn Fn(Symbol) -> bool) -> bool {
    node.as_name().is_some_and(wanted) || node.children().any(|child| has_name(child, wanted))
}

/// Cuts a name into Greek words and single letters, each with its digits.
fn factors(mut text: &str) -> Option<Vec<&str>> {
    let mut factors = Vec::new();
    while !text.is_empty() {
        let letters = (2..=text.len()).rfind(|end| is_greek(&text[..*end]) && *end > 2).unwrap_or(1);
        let (factor, rest) =
            text.split_at_checked(text.len() - text[letters..].trim_start_matches(char::is_numeric).len())?;
        factors.push(factor);
        text = rest;
    }
    Some(factors)
}
