//! `pde`, `example` and `assume`: the statements that set the system.

use std::sync::Arc;

use itertools::Itertools;

use super::{Command, complex};
use crate::algebra::{Coefficient, Symbol};
use crate::jet::Expr;
use crate::session::reading::{Purpose, Reader};
use crate::session::report::{Block, Data, Export, Tone, code, counted, heading, parts, say};
use crate::session::state::{Pde, State};
use crate::session::{Report, examples, layout};
use crate::syntax::{Fault, Input, Named, Node, Origin, Parsed, Shape, parse, split, suggestion};
use crate::system::{Pins, System};

impl Command<'_> {
    /// Solves the equations for their leading derivatives, as given and under the assumptions.
    pub fn install(&mut self, given: Vec<Expr>) -> Parsed<()> {
        let State { space, assumptions, .. } = &*self.state;
        let stated = Arc::new(System::new(given, space, &[], self.context)?);
        let system = if assumptions.stated.is_empty() {
            stated.clone()
        } else {
            let given = stated.given.iter().map(|equation| assumptions.apply(equation)).try_collect()?;
            Arc::new(System::new(given, &stated.space.iter().copied().collect(), &assumptions.relations, self.context)?)
        };
        self.state.pde = Some(Pde { stated, system });
        self.state.derivation = None;
        Ok(())
    }

    pub fn pde(&mut self, nodes: &[Node]) -> Parsed<Report> {
        // Maple and Mathematica put a system in brackets.
        let nodes = match nodes.iter().map(|node| &node.bare().shape).exactly_one() {
            Ok(Shape::Group(items)) => items,
            _ => nodes,
        };
        self.state.bindings.retain(|name, binding| !binding.automatic || name.name() == "ans");
        let reader = Reader::new(self.state, nodes, Purpose::Equations(nodes.len()), self.remarks, self.context)?;
        let given = nodes.iter().map(|node| reader.difference(node)).try_collect()?;
        self.set_system(given)
    }

    fn set_system(&mut self, mut given: Vec<Expr>) -> Parsed<Report> {
        let conjugates = complex::conjugates(&given, &self.state.vars);
        let added = conjugates.len();
        given.extend(conjugates);
        let announced = self.state.pins.weighted.iter().copied().filter(|name| !self.state.is_system_parameter(*name));
        self.state.pins = Pins { weighted: announced.collect(), ..Pins::default() };
        self.state.assumptions = Default::default();
        self.install(given)?;
        let system = self.state.system()?;
        let blocks = layout::system(&system);
        if added > 0 {
            let equations = counted(added, "conjugate equation");
            self.remarks.note(format!("Added {equations}; parameters are taken to be real."));
        } else if !system.is_real() && !system.unknowns.iter().any(|name| system.unknowns.contains(&name.conjugate())) {
            let fix = format!("`var {}` before `pde` adds conjugate equations", system.unknowns[0].conjugate());
            self.remarks.note(format!("`I` is the imaginary unit, and no unknown is given a conjugate; {fix}."));
        }
        self.note_divisors(&system);
        let leads = system.equations.iter().map(|equation| (equation.lead, equation.solved.clone()));
        let exports = leads.clone().map(|(lead, solved)| Export::Value(lead.to_string(), solved)).collect();
        Ok(Report { exports, ..Report::of(blocks) }
            .with("unknowns", system.unknowns.clone())
            .with("parameters", system.parameters.clone())
            .with("space", system.space.clone())
            .with("solved", Data::map(leads)))
    }

    /// The values of the parameters for which the solved form fails.
    pub fn note_divisors(&self, system: &System) {
        if !system.degenerate.is_empty() {
            let list = system.degenerate.iter().map(|poly| Expr::from(poly.clone()).brief()).join(" and by ");
            self.remarks.note(format!("Solving the equations divides by {list}; `assume` studies a zero."));
        }
    }

    pub fn example(&mut self, Named { name, span }: &Named) -> Parsed<Report> {
        let Some(example) = examples::ALL.iter().find(|example| example.name.eq_ignore_ascii_case(name.name())) else {
            let advice =
                suggestion(name.name(), examples::ALL.iter().map(|example| example.name), "`example` lists them");
            return Err(Fault::at(span, format!("there is no example `{name}`; {advice}")));
        };
        // Read in an empty state, so that the user's names cannot change it.
        let (mut clean, text) = (State::default(), format!("pde {}", example.equations));
        let mut report = Report::default();
        for piece in split(&text) {
            let Input { statement, remarks, .. } = &parse(&piece, None, Origin::Typed)?;
            report = Command { state: &mut clean, context: self.context, remarks, salvage: None }.run(statement)?;
        }
        let kept = std::mem::take(&mut self.state.bindings).into_iter().filter(|entry| !entry.1.automatic);
        let (hidden, bindings): (Vec<_>, Vec<_>) = kept.partition(|entry| clean.is_taken(entry.0));
        if let Some((name, _)) = hidden.first() {
            return Err(Fault::at(
                span,
                format!("this example uses `{name}`, which is bound by `let`; `reset` frees it"),
            ));
        }
        *self.state = State { bindings: bindings.into_iter().collect(), settings: self.state.settings, ..clean };
        report.blocks.insert(0, heading(example.title));
        report.blocks.push(Block::Text(Tone::Aside, parts!["Try ", code(example.search)]));
        Ok(report)
    }

    pub fn assume(&mut self, nodes: &[Node]) -> Parsed<Report> {
        let reader = Reader::new(self.state, nodes, Purpose::Assumption, self.remarks, self.context)?;
        let constant_sides = |node: &Node| match reader.sides(node)?.map(|side| side.as_coefficient()) {
            [Some(left), Some(right)] if matches!(node.bare().shape, Shape::Equation(..)) => Ok([left, right]),
            _ => Err(Fault::at(
                &node.span,
                "an assumption is an equation between parameters and numbers, such as a = 1/2",
            )),
        };
        let more: Vec<[Coefficient; 2]> = nodes.iter().map(constant_sides).try_collect()?;
        let names = |sides: &[Coefficient; 2]| (&sides[0] - &sides[1]).symbols();
        let is_stray = |names: &[Symbol]| {
            self.state.pde.is_some() && !names.iter().any(|name| self.state.is_system_parameter(*name))
        };
        let stray =
            more.iter().map(|sides| names(sides).into_iter().collect_vec()).filter(|names| is_stray(names)).concat();
        self.state.assumptions =
            if nodes.is_empty() { Default::default() } else { self.state.assumptions.and(more, self.context)? };
        let mut blocks =
            vec![layout::assumptions(&self.state.assumptions).unwrap_or(say(Tone::Plain, "No assumptions."))];
        if let Some(pde) = &self.state.pde {
            self.install(pde.stated.given.clone())?;
            blocks.extend(layout::equations(&*self.state.system()?));
        }
        if !stray.is_empty() {
            self.remarks.note(format!("The system does not depend on {}.", stray.iter().join(", ")));
        }
        if self.state.assumptions.may_repeat {
            let problem = "Could not test the relations for repeated factors within the limit `cases`";
            self.remarks.note(format!("{problem}, so an expression that is 0 under them may be taken for nonzero."));
        }
        let differences = self.state.assumptions.stated.iter().map(|[left, right]| Expr::from(left - right));
        Ok(Report::of(blocks).with("assumptions", Data::list(differences)))
    }
}
