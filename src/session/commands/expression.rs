//! Expressions, `let` and `assert`.

use itertools::Itertools;

use super::Command;
use crate::algebra::Symbol;
use crate::jet::{Axis, Expr};
use crate::session::Report;
use crate::session::report::{Block, Data, Export, Tone, parts, say};
use crate::session::state::Binding;
use crate::syntax::{FUNCTIONS, Fault, Named, Node, Parsed, Shape};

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

/// Refuses the names that the language keeps for itself.
pub fn check_name(Named { name, span }: &Named) -> Parsed<()> {
    let role = match name.name() {
        "I" => "the imaginary unit",
        "ans" => "the last result",
        text if Axis::named(text).is_some() => "an independent variable",
        text if FUNCTIONS.contains(&text) => "a function",
        _ => return Ok(()),
    };
    Err(Fault::at(span, format!("`{name}` is {role}; choose another name")))
}

impl Command<'_> {
    fn values(&self, node: &Node) -> Parsed<Vec<Expr>> {
        self.reader([node])?.values(std::slice::from_ref(node))
    }

    pub fn expression(&mut self, node: &Node) -> Parsed<Report> {
        let values = self.values(node)?;
        self.state.set_answer(values.clone());
        Ok(shown(None, &values))
    }

    pub fn bind(&mut self, named: &Named, node: &Node) -> Parsed<Report> {
        check_name(named)?;
        let Named { name, span } = named;
        if self.state.is_taken(*name) {
            let fix = format!(
                "choose another name, or use `assume {name} = ...` or subs(F, {name} = ...) to give it a value"
            );
            return Err(Fault::at(span, format!("`{name}` is already an unknown or a parameter; {fix}")));
        }
        let values = self.values(node)?;
        if values.iter().any(|value| value.fields().contains(name) || value.parameters().contains(name)) {
            return Err(Fault::at(span, format!("`{name}` occurs in its own value; choose another name")));
        }
        self.state.bindings.insert(*name, Binding { values: values.clone(), automatic: false });
        self.state.set_answer(values.clone());
        Ok(shown(Some(*name), &values))
    }

    pub fn assert(&mut self, node: &Node) -> Parsed<Report> {
        let Shape::Equation(left, right) = &node.bare().shape else {
            return Err(Fault::at(&node.span, "`assert` needs two sides; write `assert A = B`"));
        };
        let reader = self.reader([node])?;
        let (left, right) = (reader.values(std::slice::from_ref(left))?, reader.values(std::slice::from_ref(right))?);
        if left.len() != right.len() {
            let problem = format!("the sides differ in length: {} and {} components", left.len(), right.len());
            return Err(Fault::at(&node.span, format!("the assertion fails: {problem}")));
        }
        for (left, right) in left.iter().zip(&right) {
            let difference = self.state.assumptions.apply(&(left - right))?;
            if !difference.is_zero() {
                let reduced =
                    self.state.pde.as_ref().map(|pde| pde.system.on_solutions(self.context).reduce(&difference));
                let hint = match reduced {
                    Some(Ok(rest)) if rest.is_zero() => "; that is 0 on solutions, and Dt(F, 0) gives F on solutions",
                    _ => "",
                };
                let message = format!("the assertion fails: the sides differ by {}{hint}", difference.brief());
                return Err(Fault::at(&node.span, message));
            }
        }
        Ok(Report::of(vec![say(Tone::Success, "The two sides are equal.")]))
    }
}
