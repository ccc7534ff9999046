//! The arbitrary functions of a statement.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::{Role, Roles};
use crate::algebra::Symbol;
use crate::jet::{Applied, Axis, Expr, Var};
use crate::session::reading::premises::{is_usual_unknown, is_word, stem};
use crate::session::reading::uses::{Argument, By, Call, Derivative, Use};
use crate::syntax::formula::{Bracket, Style};
use crate::syntax::{FUNCTIONS, Formula, LATER_FUNCTIONS, Notation, is_greek, nearest};

/// The arguments that a function has when it is written without any.
pub enum Arguments {
    Declared(Vec<Var>),
    Written(Vec<Formula>),
    /// It has none, as it is taken at several. This is their number.
    Varying(usize),
}

impl Arguments {
    /// Their number, unless that rests on written ones, which may be vectors.
    pub fn count(&self) -> Option<usize> {
        match self {
            Arguments::Declared(vars) => Some(vars.len()),
            Arguments::Written(_) => None,
            Arguments::Varying(count) => Some(*count),
        }
    }

    /// The unknowns among those of a declaration.
    pub(super) fn fields(&self) -> Vec<Symbol> {
        let vars = if let Arguments::Declared(vars) = self { &vars[..] } else { &[] };
        vars.iter().filter(|var| var.is_field()).map(|var| var.name).collect()
    }
}

/// Whether a bracket after the name is more likely to hold an argument than a factor.
pub fn is_suggestive(name: Symbol) -> bool {
    is_word(stem(name.name())) || ["f", "F", "G", "V", "D", "Delta"].contains(&stem(name.name()))
}

/// The arguments of a function of the site, without their shifts.
fn sequence_arguments(applied: &Applied, time: Axis) -> Option<Vec<Var>> {
    let variable = |argument: &Expr| argument.vars().into_iter().exactly_one().ok()?.as_axis();
    let axes: Vec<Axis> = applied.arguments.iter().map(variable).collect::<Option<_>>()?;
    let is_sequence = axes[0].is_shift() && axes.iter().all(|axis| axis.is_shift() || *axis == time);
    (is_sequence && axes.iter().all_unique()).then(|| axes.into_iter().map(Var::independent).collect())
}

impl Roles<'_> {
    /// Those that are declared or in the system.
    pub(super) fn take_known_functions(&mut self) {
        let declared =
            self.premises.state.functions.iter().map(|(name, vars)| (*name, Arguments::Declared(vars.clone())));
        self.functions.extend(declared);
        let in_system = self.premises.system().into_iter().flat_map(|system| system.functions());
        for (name, uses) in in_system.into_group_map_by(|applied| applied.name) {
            let vars =
                uses.iter().exactly_one().ok().and_then(|only| only.arguments.iter().map(|f| f.as_var()).collect());
            let vars = vars.or_else(|| sequence_arguments(&uses[0], self.time));
            self.functions
                .entry(name)
                .or_insert(vars.map_or(Arguments::Varying(uses[0].arguments.len()), Arguments::Declared));
        }
        self.given.extend(self.functions.keys().map(|name| (*name, Role::Function)));
    }

    /// Whether all the arguments are independent variables.
    pub fn is_at_point(&self, call: &Call) -> bool {
        call.names().is_some_and(|names| !names.is_empty() && names.iter().all(|name| self.axis(*name).is_some()))
    }

    /// Whether the arguments could be those of an unknown: names, with the time and each variable of a derivative.
    pub(super) fn covers(&self, call: &Call) -> bool {
        let mut axes = self.derivative_axes.iter().copied().chain(self.premises.sets_system().then_some(self.time));
        let names = call.names().filter(|names| !names.iter().any(|name| self.may_vary(*name)));
        names.is_some_and(|names| axes.all(|axis| names.contains(&axis.spelling())))
    }

    /// A variable, an unknown, or a derivative of an unknown.
    fn is_variable(&self, argument: &Argument) -> bool {
        match *argument {
            Argument::Name(name) => self.axis(name).is_some() || self.may_vary(name),
            Argument::Value(name) | Argument::Derivative(name) => self.may_vary(name),
            _ => false,
        }
    }

    /// Whether the brackets around a derivative are those of a factor, as in `\alpha(u_x)^2` and
    /// `\epsilon u + \epsilon(\partial_x u)(\partial_x^2 u)`.
    pub fn is_coefficient(&self, name: Symbol) -> bool {
        let usage = &self.uses.names[&name];
        // The brackets of `a(dx/dt)` hold the quotient together.
        let is_slashed = |item: &Formula| self.remarks.written(&item.span).contains('/');
        let has_slash = usage.calls.iter().flat_map(|(_, items)| items).any(is_slashed);
        let is_factor = |call: &Call| {
            matches!(call.arguments[..], [Argument::Derivative(_)])
                && (call.is_raised
                    || (usage.is_bare || has_slash || call.has_second_bracket) && self.remarks.follows(3, &usage.span))
        };
        !is_suggestive(name) && usage.calls().all(|call| !call.is_primed) && usage.calls().any(is_factor)
    }

    /// Whether the call shows that a name with no other role is a function.
    fn is_function_call(&self, name: Symbol, usage: &Use, call: &Call) -> bool {
        let (remarks, arguments) = (self.remarks, &call.arguments);
        let are_variables = !arguments.is_empty() && arguments.iter().all(|argument| self.is_variable(argument));
        // `q(x, t)` is an unknown, unless the statement has its unknowns without it.
        let is_at_site = self
            .grid
            .iter()
            .flat_map(|grid| grid.indices())
            .any(|index| arguments.contains(&Argument::Name(index.spelling())));
        let has_unknowns = match self.missing() {
            Some(missing) => missing == 0,
            None => {
                self.uses.names.iter().any(|(name, usage)| usage.is_bare && self.may_vary(*name))
                    && (call.is_primed || !call.is_differentiated)
            }
        };
        if !is_at_site && self.is_at_point(call) && self.covers(call) && !has_unknowns && !call.is_primed {
            return false;
        }
        if ["I", "i", "e", "pi"].contains(&name.name()) && !call.is_primed {
            let is_tight = self.is_at_point(call) && !call.is_spaced && !usage.is_bare;
            return match name.name() {
                "I" => is_tight && remarks.follows(3, &usage.span),
                "i" => is_tight,
                _ => are_variables && !usage.is_bare && usage.exponentials == 0,
            };
        }
        let is_plain = call.is_primed || are_variables && !self.is_coefficient(name);
        let is_list = arguments.len() > 1;
        let is_needless =
            matches!(arguments[..], [Argument::Product | Argument::Value(_)]) && !call.is_raised && !call.has_subscript;
        let is_likely = match (remarks.notation, call.bracket) {
            // Square brackets apply a function, and round ones multiply.
            (Notation::Mathematica, Bracket::Square) => true,
            (Notation::Mathematica, _) => is_plain && (is_list || call.is_primed),
            (notation, _)
                if notation.is_program() && !call.is_spaced && (is_list || is_needless || is_suggestive(name)) =>
            {
                true
            }
            _ if is_list => {
                is_plain
                    || arguments.iter().all(|argument| matches!(argument, Argument::Name(_) | Argument::Value(_)))
                        && arguments.iter().any(|argument| self.is_variable(argument))
            }
            _ => is_plain || is_needless && is_suggestive(name) && !usage.is_bare && !is_word(name.name()),
        };
        if is_likely == is_plain || remarks.follows(3, &usage.span) { is_likely } else { is_plain }
    }

    pub(super) fn find_functions(&mut self) {
        // With its unknowns complete, a system has `v(x, t)` as a source.
        let is_whole = self.missing() == Some(0);
        let is_source = |usage: &Use| {
            is_whole
                && !usage.is_bare
                && usage.derivatives.is_empty()
                && usage.calls().any(|call| self.is_at_point(call))
        };
        let is_misspelt =
            |name: &str| nearest(name, FUNCTIONS.into_iter().chain(LATER_FUNCTIONS)).is_some() && !is_greek(name);
        let found = self.uses.names.iter().filter(|(name, usage)| {
            !usage.calls.is_empty()
                && self.is_open(**name)
                && (!is_usual_unknown(name.name()) || is_source(usage))
                && !is_misspelt(name.name())
        });
        let found = found.filter_map(|(name, usage)| {
            Some((*name, usage.calls().position(|call| self.is_function_call(*name, usage, call))?))
        });
        found.collect_vec().into_iter().for_each(|(name, place)| self.make_function(name, place));
    }

    /// A name that is differentiated in unknowns is a function of those, as the `V` of `\partial V / \partial x`.
    pub(super) fn find_potentials(&mut self) {
        let evolves = |name: Symbol| {
            let is_rate = |derivative: &Derivative| self.variables(derivative).contains(&self.time);
            self.axis(name).is_none()
                && (self.is_unknown(name) || self.uses.has(name, |usage| usage.derivatives.iter().any(is_rate)))
        };
        let unknown = |derivative: &Derivative| match derivative.by {
            By::Name(name) if derivative.style == Style::Operator && evolves(name) => Some(Var::field(name)),
            _ => None,
        };
        let given = self
            .uses
            .names
            .iter()
            .filter(|(name, _)| self.is_open(**name) && !self.may_vary(**name) && !evolves(**name));
        let found =
            given.map(|(name, usage)| (*name, usage.derivatives.iter().filter_map(unknown).collect::<BTreeSet<_>>()));
        for (name, arguments) in found.filter(|(_, arguments)| !arguments.is_empty()).collect_vec() {
            if !self.uses.names[&name].calls.is_empty() {
                self.make_function(name, 0);
                continue;
            }
            self.note_function(name, &arguments.iter().join(", "));
            self.functions.insert(name, Arguments::Declared(arguments.into_iter().collect()));
        }
    }

    fn note_function(&mut self, name: Symbol, arguments: &str) {
        self.give(name, Role::Function);
        self.remarks
            .note(format!("`{name}` is read as an arbitrary function; `function {name}({arguments})` confirms it."));
    }

    /// Takes the name for a function, with the arguments of the call at this place.
    pub(super) fn make_function(&mut self, name: Symbol, place: usize) {
        let (call, written) = &self.uses.names[&name].calls[place];
        let sample = match call.names() {
            Some(names) => names.iter().join(", "),
            None => ["u", "v", "w", "p", "q", "r"].iter().take(call.arguments.len()).join(", "),
        };
        let arguments = if written.is_empty() {
            Arguments::Varying(call.arguments.len())
        } else {
            Arguments::Written(written.clone())
        };
        self.note_function(name, &sample);
        self.functions.insert(name, arguments);
    }
}
