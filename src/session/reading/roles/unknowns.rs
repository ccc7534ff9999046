//! The unknowns of a statement.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::{Arguments, Role, Roles};
use crate::algebra::{Arranged, Symbol};
use crate::jet::Var;
use crate::session::bindings::component;
use crate::session::reading::premises::{Purpose, is_usual_unknown, stem};
use crate::session::reading::uses::{Argument, By, Compound, Derivative, Placement, Use};
use crate::syntax::formula::{Base, Bracket, Factor, Style};
use crate::syntax::{Fault, Formula, Parsed};

/// How many equations a formula stands for as it is written. One between named vectors counts once, as they do.
pub fn width(formula: &Formula) -> usize {
    match formula.base() {
        Some(Base::Group(bracket, items)) if *bracket != Bracket::Column => items.iter().map(width).sum(),
        Some(Base::Equation(sides)) => sides.iter().map(width).max().unwrap_or(1),
        _ => {
            let length = |factor: &Factor| match factor.group() {
                Some((Bracket::Column, entries)) => entries.len(),
                Some((Bracket::Unseen, [inner])) => width(inner),
                _ => 1,
            };
            formula.terms.iter().flat_map(|term| &term.factors).map(length).max().unwrap_or(1)
        }
    }
}

impl Roles<'_> {
    /// The roles that the state and the remarks of a display give.
    pub(super) fn take_known_names(&mut self) -> Parsed<()> {
        let (premises, state) = (self.premises, self.premises.state);
        let is_subscripted = |roles: &Roles, name: Symbol| {
            let is_derivative = |derivative: &Derivative| {
                let is_usual = derivative.variables(&roles.axes).iter().any(|axis| axis.usual_place().is_some());
                derivative.style == Style::Attached && (is_usual || roles.is_along_axes(derivative))
            };
            roles.uses.has(name, |usage| usage.derivatives.iter().any(is_derivative))
        };
        let pde = state.pde.as_ref().filter(|_| !premises.sets_system());
        for name in state.vars.iter().chain(state.vectors.keys()).chain(pde.iter().flat_map(|pde| &pde.system.unknowns))
        {
            self.give(*name, Role::Unknown);
        }
        for name in &state.params {
            if is_subscripted(self, *name) {
                let message =
                    format!("`{name}` was declared a constant, but has a derivative; `var {name}` makes it an unknown");
                return Err(Fault::at(&self.uses.names[name].span, message));
            }
            self.give(*name, Role::Constant);
        }
        for (name, span) in premises.remarks.constants.borrow().iter().filter(|(name, _)| !premises.is_known(*name)) {
            if self.uses.has(*name, |usage| !usage.derivatives.is_empty()) {
                let problem =
                    format!("`{name}` is called constant, but has a derivative; declare `param {name}` if it is one");
                return Err(Fault::at(span, problem));
            }
            self.give(*name, Role::Constant);
        }
        for name in pde.iter().flat_map(|pde| pde.stated.parameters.iter().chain(&pde.system.parameters)) {
            self.give(*name, if is_subscripted(self, *name) { Role::Unknown } else { Role::Constant });
        }
        if pde.is_some_and(|pde| !pde.system.is_real()) {
            self.give(Symbol::new("I"), Role::ImaginaryUnit);
        }
        for vector in state.system_vectors.keys().filter(|_| pde.is_some()) {
            self.give(*vector, if self.is_unknown(component(*vector, 0)) { Role::Unknown } else { Role::Constant });
        }
        Ok(())
    }

    fn open_names(&self, test: impl Fn(Symbol, &Use) -> bool) -> Vec<Symbol> {
        self.uses
            .names
            .iter()
            .filter(|(name, usage)| self.is_open(**name) && test(**name, usage))
            .map(|(name, _)| *name)
            .collect()
    }

    fn make_unknowns(&mut self, names: impl IntoIterator<Item = Symbol>) {
        names.into_iter().for_each(|name| _ = self.give(name, Role::Unknown));
    }

    /// How many more unknowns a new system needs. A conjugate needs no equation of its own.
    pub(super) fn missing(&self) -> Option<usize> {
        let is_counted = |name: &&Symbol| {
            self.is_unknown(**name) && (name.conjugate() > **name || !self.is_unknown(name.conjugate()))
        };
        Some(self.equations?.saturating_sub(self.uses.names.keys().filter(is_counted).count()))
    }

    /// The names whose derivatives can be those of no function.
    pub(super) fn find_sure_unknowns(&mut self) {
        let is_marked = |_, usage: &Use| {
            let is_partial = usage.calls().any(|call| !self.covers(call));
            let is_given = is_partial && usage.calls().any(|call| self.is_at_point(call));
            usage.derivatives.iter().filter(|by| self.is_along_axes(by)).any(|derivative| match derivative.placement {
                Placement::Bare => {
                    !is_given || derivative.by != By::Prime && self.variables(derivative).contains(&self.time)
                }
                _ => !is_partial,
            })
        };
        let is_always_called = |name: &Symbol| {
            !self.uses.names[name].is_bare
                && !is_usual_unknown(name.name())
                && !self.uses.names.contains_key(&name.conjugate())
        };
        let (called, plain): (Vec<_>, Vec<_>) = self.open_names(is_marked).into_iter().partition(is_always_called);
        self.make_unknowns(plain);
        // With more of `y''(x)` and `f'(x)` than it has equations, a system is for those with the highest derivatives.
        let strength = |name: &Symbol| {
            let derivatives = self.uses.names[name].derivatives.iter();
            std::cmp::Reverse(derivatives.map(|by| (self.variables(by).contains(&self.time), by.order)).max())
        };
        let mut called = called.into_iter().arranged_by_key(strength).collect_vec();
        if let Some(count) = self.missing().filter(|count| *count < called.len())
            && (count == 0 || strength(&called[count - 1]) != strength(&called[count]))
        {
            called.split_off(count).into_iter().for_each(|name| self.make_function(name, 0));
        }
        self.make_unknowns(called);
        if !self.premises.sets_system() {
            let is_number = |name: Symbol| ["I", "i", "pi"].contains(&name.name());
            self.make_unknowns(self.open_names(|name, usage| usage.is_implied && usage.is_bare && !is_number(name)));
        }
        self.make_unknowns(
            self.open_names(|name, usage| usage.is_bare && name.name() != "hbar" && self.is_unknown(name.conjugate())),
        );
        self.find_sited();
    }

    /// A name with a site is an unknown, unless a new system has its unknowns without it. Then it is a given sequence.
    fn find_sited(&mut self) {
        // A scheme has no derivative to show its unknowns, but they come at several steps in time.
        self.make_unknowns(self.open_names(|name, usage| {
            usage.has_levels || self.time.is_shift() && usage.site.is_some() && is_usual_unknown(name.name())
        }));
        self.make_unknowns(self.open_names(|name, usage| usage.site.is_some() && self.is_unknown(name.conjugate())));
        let is_whole = self.missing() == Some(0);
        for name in self.open_names(|_, usage| usage.site.is_some()) {
            let Some(site) = self.uses.names[&name].site.clone() else { continue };
            let is_partial = self.premises.sets_system() && site.indices.len() < site.grid.indices().count();
            // The values of an unknown at half indices are never given from outside.
            let whole = name.name().rsplit_once("_h").filter(|_| !site.halves.is_empty());
            let is_between = whole.is_some_and(|(stem, _)| self.is_unknown(Symbol::new(stem)));
            if !is_whole && !is_partial || is_between || is_usual_unknown(name.name()) {
                self.give(name, Role::Unknown);
                continue;
            }
            let axes = site.indices.into_iter().chain(site.is_timed.then_some(self.time)).collect_vec();
            let reading = format!("a given function {name}({})", axes.iter().join(", "));
            self.remarks.note(format!("`{name}` has a site but does not evolve, so it is read as {reading}."));
            self.give(name, Role::Function);
            self.functions.insert(name, Arguments::Declared(axes.into_iter().map(Var::independent).collect()));
        }
    }

    /// Whatever else has a derivative, now that the variables and the functions are known.
    pub(super) fn find_differentiated(&mut self) {
        self.make_unknowns(self.open_names(|_, usage| {
            // In `(a(u + v))_x` the name is only a factor of what is differentiated.
            let is_own = |derivative: &&Derivative| {
                derivative.placement != Placement::AroundBracket || usage.calls().any(|call| self.is_at_point(call))
            };
            let is_derivative = |derivative: &Derivative| {
                let is_primed_at_point = derivative.by == By::Prime && usage.calls().any(|call| self.is_at_point(call));
                self.is_along_axes(derivative) || is_primed_at_point
            };
            usage.derivatives.iter().filter(is_own).any(is_derivative)
        }));
    }

    /// The unknowns that have no derivative of their own.
    pub(super) fn complete_unknowns(&mut self, formulas: &[&Formula]) -> Parsed<()> {
        let (premises, names) = (self.premises, self.uses.names.keys().copied().collect_vec());
        let bound =
            names.iter().filter_map(|name| premises.state.bindings.get(name)).flat_map(|binding| &binding.values);
        self.make_unknowns(bound.flat_map(|value| value.fields()));
        let bare_functions = self.functions.iter().filter(|(name, _)| self.uses.has(**name, |usage| usage.is_bare));
        self.make_unknowns(bare_functions.flat_map(|(_, arguments)| arguments.fields()).collect_vec());
        if premises.sets_system() {
            self.make_unknowns(self.differentiated(|_| true).into_iter().filter(|name| is_usual_unknown(name.name())));
            self.match_equations(formulas);
        } else {
            let usual =
                ["u", "v", "w"].map(Symbol::new).into_iter().filter(|_| premises.purpose == Purpose::Expression);
            let calls = self.functions.keys().filter_map(|name| self.uses.names.get(name)).flat_map(Use::calls);
            let arguments = calls.flat_map(|call| &call.arguments).filter_map(|argument| Argument::as_name(*argument));
            let applied =
                self.open_names(|_, usage| usage.is_implied || usage.calls().any(|call| self.is_at_point(call)));
            self.make_unknowns(usual.chain(arguments).chain(applied).collect_vec());
        }
        for place in 0..self.uses.compounds.len() {
            let only = self.only_candidate(&self.uses.compounds[place])?;
            self.make_unknowns(only);
        }
        // Planck's constant is not the conjugate of a depth `h`.
        let is_complex = self.has_imaginary_unit();
        self.make_unknowns(
            self.open_names(|name, _| self.is_unknown(name.conjugate()) && (name.name() != "hbar" || is_complex)),
        );
        Ok(())
    }

    fn is_differentiated(&self, compound: &Compound) -> bool {
        compound.derivatives.iter().any(|derivative| self.is_along_axes(derivative))
    }

    /// The open names in the compounds that pass the test.
    fn differentiated(&self, test: impl Fn(&Compound) -> bool) -> BTreeSet<Symbol> {
        let compounds =
            self.uses.compounds.iter().filter(|compound| self.is_differentiated(compound) && test(compound));
        compounds.flat_map(|compound| &compound.names).copied().filter(|name| self.is_open(*name)).collect()
    }

    /// Takes the first kind of names of which there are just as many as the system lacks unknowns.
    fn match_equations(&mut self, formulas: &[&Formula]) {
        let is_timed =
            |compound: &Compound| compound.derivatives.iter().any(|by| self.variables(by).contains(&self.time));
        let (all, timed) = (self.differentiated(|_| true), self.differentiated(is_timed));
        let is_numbered_unknown = |name: &Symbol| is_usual_unknown(stem(name.name())) && !name.name().ends_with('0');
        let numbered: BTreeSet<Symbol> = all.iter().copied().filter(is_numbered_unknown).collect();
        let defined =
            formulas.iter().filter_map(|formula| formula.sides()?[0].as_name()).filter(|name| all.contains(name));
        let defined: BTreeSet<Symbol> = defined.collect();
        let applied =
            self.open_names(|_, usage| usage.calls().any(|call| self.is_at_point(call))).into_iter().collect();
        let kinds = [&numbered | &defined, &timed | &defined, &(&numbered | &timed) | &defined, applied];
        // A vector may obey a constraint too, so there the count alone proves little.
        let every = Some(all).filter(|_| !self.uses.has_vectors);
        let Some(names) = every.into_iter().chain(kinds).find(|names| Some(names.len()) == self.missing()) else {
            return;
        };
        for name in names {
            self.give(name, Role::Unknown);
            let fix = format!("`var {name}` confirms it");
            self.remarks.note(format!("`{name}` is read as an unknown, as there is an equation for it; {fix}."));
        }
    }

    /// The name that must be an unknown, since the derivative of a compound would otherwise be 0.
    fn only_candidate(&self, compound: &Compound) -> Parsed<Option<Symbol>> {
        let varies = |name: &Symbol| {
            matches!(self.role(*name), Role::Variable(_) | Role::Unknown | Role::Function | Role::Bound)
                || self.is_unknown(name.conjugate())
        };
        if !self.is_differentiated(compound) || compound.names.iter().any(varies) {
            return Ok(None);
        }
        match compound.names.iter().copied().filter(|name| self.is_open(*name)).sorted().collect_vec()[..] {
            [] => Ok(None),
            [only] => Ok(Some(only)),
            ref all @ [.., last] => {
                let problem = format!("it is unclear which of {} is an unknown", all.iter().join(", "));
                Err(Fault::at(&compound.span, format!("{problem}; declare it, as in `var {last}`")))
            }
        }
    }
}
