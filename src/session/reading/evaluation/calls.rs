//! The values of the built-in functions and operators.

use std::slice::from_ref;

use itertools::Itertools;

use super::Reader;
use super::substitute::substituted;
use super::value::Value;
use super::vanishing::depends;
use crate::algebra::{Coefficient, Rational, Symbol};
use crate::jet::constant::Constant;
use crate::jet::substitute::Substitution;
use crate::jet::{Axis, Expr, Function, Grid, Monomial, Orders, Var, decided, divergence, euler, integral, simplified};
use crate::runtime::{MAX_ORDER, MAX_SHIFT, Outcome, bad_input, order_limit, shift_limit};
use crate::session::reading::premises::{Premises, Purpose};
use crate::session::reading::roles::Role;
use crate::session::reading::tree::{Node, Shape};
use crate::session::signs;
use crate::syntax::{At, Callee, Fault, Joint, Parsed, Span};
use crate::system::System;

impl Reader<'_> {
    /// Whether anything says that the unknowns of `value` may be complex.
    pub(super) fn is_complex(&self, value: &Expr) -> bool {
        let (roles, in_system) = (&self.roles, self.system().is_some_and(|system| !system.is_real()));
        roles.has_imaginary_unit() || in_system || value.fields().iter().any(|name| roles.is_unknown(name.conjugate()))
    }

    /// The system under its assumptions, if the formula is read on its solutions.
    fn system(&self) -> Option<&System> {
        self.premises
            .state
            .pde
            .as_ref()
            .filter(|_| self.premises.purpose == Purpose::Expression)
            .map(|pde| &*pde.system)
    }

    /// `Re` is also a usual name for the Reynolds number.
    fn part(&self, callee: Callee, value: &Expr, span: &Span) -> Parsed<Expr> {
        let conjugate = self.conjugate(value).at(span)?;
        if !self.is_complex(value) && (self.premises.sets_system() || conjugate == *value) {
            let name = if callee == Callee::RealPart { "Re" } else { "Im" };
            let fix = format!("write {name}*(...) for a product, or declare a conjugate such as `var ubar`");
            let problem = format!("`{name}` takes a part of a complex value, but nothing here is complex; {fix}");
            self.remarks.doubt(span, &problem)?;
        }
        let [real, imaginary] = value.parts_beside(&conjugate);
        Ok(if callee == Callee::RealPart { real } else { imaginary })
    }

    fn integral(&self, integrand: &Expr, variable: &Node, span: &Span) -> Parsed<Expr> {
        let problem = "`int` needs a variable, an unknown or a derivative here, not a constant";
        let var = self.target(variable)?.map_err(|_| Fault::at(&variable.span, problem))?;
        if let Some(axis) = var.as_axis() {
            if integrand.factors().any(|factor| factor.var.is_field() && !factor.holds(var)) {
                // In another program an integral lets the unknowns vary, while our `int` holds them fixed.
                if self.remarks.notation.is_program() {
                    return self.inverse_derivative(integrand.clone(), Orders::along(axis, 1), span);
                }
                let problem = format!("would hold the unknowns fixed while {var} varies");
                let fix =
                    format!(r"`divinv` inverts a total derivative, and \partial_{var}^{{-1}} u brings in a potential");
                return self.remarks.refuse(span, &format!("{problem}; {fix}"));
            }
            if self.premises.sets_system() && !integrand.fields().is_empty() {
                self.remarks
                    .note_on(span, &format!(r"holds the unknowns fixed; \partial_{axis}^{{-1}} lets them vary"));
            }
        }
        integral(integrand, var, self.context).at(span)
    }

    fn shifted(&self, value: &Expr, by: Orders, operand: &Node) -> Outcome<Expr> {
        let (premises, time) = (self.premises, self.time());
        let own = self.roles.grid.unwrap_or(Grid::CHAIN).indices().chain([time]).unique().collect_vec();
        let distance = by.shifts().map(|(_, by)| by.unsigned_abs()).max().unwrap_or(0);
        let is_constant = |name: &Symbol| value.as_coefficient().is_some() && self.roles.role(*name) != Role::Bound;
        if premises.sets_system() && !premises.is_on_lattice() {
            bad_input("a shift needs a lattice; write `lattice` before these equations")
        } else if let Some(name) = operand.as_name().filter(is_constant) {
            bad_input(format!("`{name}` is a constant and has no site; write a `*` before the bracket for a product"))
        } else if let Some(axis) = value.axes().into_iter().find(|axis| !own.contains(axis)) {
            bad_input(format!(
                "this shifts a value that holds {axis}, but a lattice has only {}",
                own.iter().join(" and ")
            ))
        } else if value.reach() + distance > MAX_SHIFT {
            Err(shift_limit())
        } else {
            value.total_by(by, self.context)
        }
    }

    /// The shift that `shift(f, by)` stands for.
    fn along_only_index(&self, by: i64) -> Outcome<Orders> {
        let grid = self.roles.grid.unwrap_or(Grid::CHAIN);
        let Ok(index) = grid.indices().exactly_one() else {
            return bad_input(format!("`shift` does not say which index is meant; give the site, as in (F)[{grid}+1]"));
        };
        let by = i32::try_from(by).ok().filter(|by| by.unsigned_abs() <= MAX_SHIFT);
        Ok(Orders::shift(index, by.ok_or_else(shift_limit)?))
    }

    /// An unknown that the system takes to be real is its own conjugate.
    pub(super) fn conjugate(&self, value: &Expr) -> Outcome<Expr> {
        let unknowns = self.system().map_or(&[][..], |system| &system.unknowns);
        let is_single = |name: Symbol| unknowns.contains(&name) && !unknowns.contains(&name.conjugate());
        let is_complex = self.system().is_some_and(|system| !system.is_real());
        let lacks_conjugates = is_complex && unknowns.iter().all(|name| is_single(*name));
        if let Some(name) = value.fields().into_iter().find(|name| lacks_conjugates && is_single(*name)) {
            let fix = format!("declare `var {name}bar`, then give `pde` again");
            return bad_input(format!("the system has no equation for the conjugate of {name}; {fix}"));
        }
        Ok(value.conjugate(&|name| if is_single(name) { name } else { name.conjugate() }))
    }

    pub(super) fn call(&self, callee: Callee, arguments: &[Node], whole: &Node) -> Parsed<Value> {
        let (span, first) = (&whole.span, &arguments[0]);
        match callee {
            Callee::Vector(operator) => self.vector_call(operator, arguments, span),
            Callee::Divergence => self.divergence(arguments, whole),
            Callee::Sqrt => self.raised(first, &Coefficient::from(Rational::new(1, 2)).into(), span),
            Callee::Abs => self.modulus(first, &Coefficient::ONE, span).map(Value::Scalar),
            Callee::Function(_) | Callee::Integral | Callee::Euler => {
                self.scalar_call(callee, self.scalar(first)?, arguments, whole).map(Value::Scalar)
            }
            _ => self.operand(first)?.map(&|component| self.scalar_call(callee, component, arguments, whole)),
        }
    }

    /// `first` is the value of the first argument, or one of its components.
    fn scalar_call(&self, callee: Callee, first: Expr, arguments: &[Node], whole: &Node) -> Parsed<Expr> {
        let (context, span, last) = (self.context, &whole.span, &arguments[arguments.len() - 1]);
        // A derivative in a variable or an unknown removes the terms that lack it.
        let derived = |result: Outcome<Expr>, by: Var| {
            let is_kept = |monomial: &Monomial| by.as_axis().is_some_and(|axis| depends(monomial, axis));
            result.inspect(|result| self.note_lost_terms(whole, [from_ref(&first), from_ref(result)], is_kept))
        };
        match callee {
            Callee::Function(log @ Function::Log) => decided(&first, context).and_then(|first| log.of(&first, context)),
            Callee::Function(function) => function.of(&first, context).inspect(|value| self.note_second_pi(value)),
            Callee::RealPart | Callee::ImaginaryPart => Ok(self.part(callee, &first, span)?),
            Callee::Integral => Ok(self.integral(&first, last, span)?),
            Callee::Site(shift) => self.shifted(&first, shift, last),
            Callee::Shift => match self.scalar(last)?.as_coefficient().and_then(|by| by.to_integer()) {
                Some(by) => self.along_only_index(by).and_then(|by| self.shifted(&first, by, whole)),
                None => return Err(Fault::at(&last.span, "a shift must be a whole number, as in shift(f, -1)")),
            },
            Callee::Rate(0) => self.rate(&first, 0),
            Callee::Rate(times) => derived(self.rate(&first, times), Var::independent(self.time())),
            Callee::Euler => match self.target(last)? {
                Ok(var) if var.is_field() => derived(euler::higher(&first, var.name, Orders::ZERO, context), var),
                _ => return Err(Fault::at(&last.span, "expected an unknown here")),
            },
            Callee::Partial => match self.target(last)? {
                Ok(var) => derived(Ok(first.partial(var)), var),
                Err(by) => {
                    self.check_partial(whole, &arguments[0], &first, by).map(|()| self.derivative_in(by, &first))?
                }
            },
            Callee::Substitute => self.with_values(&first, &self.substitution(&arguments[1..])?),
            _ => self.conjugate(&first).inspect(|_| self.note_real_constant(last)),
        }
        .at(span)
    }

    /// `atan(1)` comes to `pi/4`, even if `pi` is also a name of the user's.
    fn note_second_pi(&self, value: &Expr) {
        let name = Symbol::new("pi");
        let is_taken =
            self.roles.role(name) != Role::Pi && (self.premises.is_known(name) || self.roles.uses.has(name, |_| true));
        if is_taken && Constant::Pi.symbol().is_ok_and(|pi| value.symbols().contains(&pi)) {
            self.remarks.note("The number pi is printed just like the name `pi`; give that another name.".into());
        }
    }

    /// A bar over a constant is dropped, though it may be what tells two constants apart.
    pub(super) fn note_real_constant(&self, operand: &Node) {
        let is_constant = |name| matches!(self.roles.role(name), Role::Constant | Role::Bound) && !name.is_defined();
        if let Some(name) = operand.as_name().filter(|name| is_constant(*name) && !self.roles.is_varying(*name)) {
            self.remarks.note(format!("`{name}` is taken for a real constant, and so for its own conjugate."));
        }
    }

    fn rate(&self, value: &Expr, times: u32) -> Outcome<Expr> {
        let Some(system) = self.system() else {
            return value.total_by(Orders::along(self.time(), times), self.context);
        };
        if system.is_static && times > 0 {
            return bad_input("the system is static, so nothing has a time derivative on its solutions");
        }
        let mut reducer = system.on_solutions(self.context);
        let growth = system.equations.iter().map(|equation| equation.solved.order()).max();
        if value.order() + times * growth.filter(|_| system.is_evolution()).unwrap_or(0) > MAX_ORDER {
            return Err(order_limit());
        }
        (0..times).try_fold(reducer.reduce(value)?, |value, _| {
            value.check_limits(self.context)?;
            simplified(&reducer.rate(&value)?, self.context)
        })
    }

    /// The derivative in a constant. One in an exponent or a root is made a variable for the while.
    fn derivative_in(&self, name: Symbol, value: &Expr) -> Outcome<Expr> {
        if value.is_plain_and_rational() {
            return Ok(value.map_coefficients(|value| value.derivative(name)));
        }
        let (var, mut there, mut back) = (Var::field(name), Substitution::default(), Substitution::default());
        there.constants.insert(name, var.into());
        back.variables.insert(var, Coefficient::from(name).into());
        substituted(&substituted(value, &there, self.context)?.partial(var), &back, self.context)
    }

    /// A list or a bound name has its own rules, which let it hold a density too.
    fn divergence(&self, arguments: &[Node], whole: &Node) -> Parsed<Value> {
        let (roles, first, span) = (&self.roles, arguments[0].bare(), &whole.span);
        let is_bound = first.as_name().is_some_and(|name| roles.role(name) == Role::Bound);
        let is_flat = roles.premises.space().len() < 2 && !roles.uses.has_vectors || roles.remarks.predates(2);
        if !self.coordinates.is_cartesian() {
            let vector = Node::new(Shape::Group(arguments.to_vec()), span.clone())?;
            return self.under_nabla(Joint::Dot, from_ref(&vector), self.operand(&vector)?, span);
        }
        if arguments.len() == 1 && !is_bound && !is_flat && !matches!(first.shape, Shape::Group(_)) {
            return self.under_nabla(Joint::Dot, arguments, self.operand(first)?, span);
        }
        let vector = self.components(arguments)?;
        let result = self.divergence_of_list(&vector).at(span)?;
        self.note_lost_terms(whole, [&vector, from_ref(&result)], |monomial| !monomial.is_one());
        Ok(Value::Scalar(result))
    }

    fn divergence_of_list(&self, vector: &[Expr]) -> Outcome<Expr> {
        let Premises { state, purpose, .. } = self.premises;
        let space =
            if self.premises.sets_system() { Vec::from_iter(state.space.clone()) } else { state.space_of(vector) };
        let with_time = if purpose == Purpose::Expression { state.axes_of(vector) } else { Vec::new() };
        let usual = Axis::USUAL.get(..vector.len()).filter(|axes| space.iter().all(|axis| axes.contains(axis)));
        match [&space[..], &with_time[..]].into_iter().find(|axes| axes.len() == vector.len()).or(usual) {
            Some(axes) => divergence(vector, axes, self.context),
            None => bad_input(format!("`div` needs one component for each of {}", space.iter().join(", "))),
        }
    }

    /// The variable, or else the constant, that a node names.
    fn target(&self, node: &Node) -> Parsed<Result<Var, Symbol>> {
        let fault = || Fault::at(&node.span, "expected a variable, a derivative or a constant here");
        let has_value = |name: Symbol| name.is_imaginary() || name.is_defined() || self.roles.role(name) == Role::Bound;
        match node.as_name() {
            Some(name) if has_value(name) || self.is_vector(name) => Err(fault()),
            Some(name) => Ok(self.symbol(name).as_var().ok_or(name)),
            None => self.scalar(node)?.as_var().map(Ok).ok_or_else(fault),
        }
    }

    /// `subs`, with a note where it does not do what may be meant.
    fn with_values(&self, value: &Expr, change: &Substitution) -> Outcome<Expr> {
        let (remarks, context) = (self.remarks, self.context);
        let derived = value.derivative_axes();
        for axis in change.variables.keys().filter_map(|var| var.as_axis()).filter(|axis| derived.contains(axis)) {
            remarks.note(format!(
                "This is no change of variables: only the explicit {axis} is replaced, and the unknowns and their \
                 derivatives stay as they are."
            ));
        }
        let give = |part: &Expr| substituted(part, change, context);
        if let Some(problem) = signs::contradiction(&*remarks.roots.borrow(), give, context)? {
            remarks.note(format!("Mind the sign: {problem}."));
        }
        give(value)
    }

    fn substitution(&self, equations: &[Node]) -> Parsed<Substitution> {
        let mut change = Substitution::default();
        for equation in equations {
            let Shape::Equation(left, right) = &equation.shape else { continue };
            let values = self.components(from_ref(right))?;
            let target = |part: &Expr| part.as_var().map(Ok).or_else(|| part.as_coefficient()?.as_symbol().map(Err));
            let targets = match values.len() {
                1 => Some(vec![self.target(left)?]),
                _ => self.components(from_ref(left))?.iter().map(target).collect(),
            };
            let targets = targets.filter(|targets| targets.len() == values.len());
            let unlike = || Fault::at(&equation.span, "the two sides must have a name and a value for each component");
            for (target, value) in targets.ok_or_else(unlike)?.into_iter().zip(values) {
                let earlier = match target {
                    Ok(var) => change.variables.insert(var, value),
                    Err(name) => change.constants.insert(name, value),
                };
                if earlier.is_some() {
                    return Err(Fault::at(&left.span, "this is given a value twice"));
                }
            }
        }
        Ok(change)
    }
}
