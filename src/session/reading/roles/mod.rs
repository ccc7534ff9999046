//! What each name of a statement stands for. The state comes first, and then the evidence of `Uses`, from the surest
//! signs to the weakest. A name keeps the first role that it gets, and a role that rests on a guess gets a note.

mod doubts;
mod functions;
mod unknowns;
mod variables;

use std::collections::{BTreeMap, BTreeSet};

pub use self::functions::{Arguments, is_suggestive};
use super::premises::{Premises, Purpose, SystemKind, is_usual_unknown};
use super::uses::Uses;
use crate::algebra::Symbol;
use crate::jet::{Axis, Grid};
use crate::syntax::{Formula, Notation, Parsed, Remarks};
use crate::system::System;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Variable(Axis),
    Unknown,
    Function,
    /// It stands for a value.
    Bound,
    Constant,
    ImaginaryUnit,
    Pi,
    /// The base of the exponential.
    Euler,
}

pub struct Roles<'a> {
    pub premises: Premises<'a>,
    pub remarks: &'a Remarks,
    pub uses: Uses,
    pub time: Axis,
    /// Whether a prime is a derivative in time.
    pub is_ordinary: bool,
    /// The indices of the lattice or the scheme that the statement is about.
    pub grid: Option<Grid>,
    /// The independent variables, and those of them in which the statement differentiates.
    pub axes: Vec<Axis>,
    pub derivative_axes: BTreeSet<Axis>,
    /// The arguments that each function has when it is written without any.
    pub functions: BTreeMap<Symbol, Arguments>,
    /// How many equations a new system has.
    equations: Option<usize>,
    /// A name that is not here is bound, or else a constant for want of any other sign.
    given: BTreeMap<Symbol, Role>,
}

impl<'a> Roles<'a> {
    /// Decides for all formulas of a statement together.
    pub fn of(formulas: &[&Formula], premises: Premises<'a>) -> Parsed<Roles<'a>> {
        let (uses, state, system) = (Uses::of(formulas.iter().copied()), premises.state, premises.system());
        let is_free = |name: &str| !state.is_taken(Symbol::new(name));
        let written = uses.grid.filter(|grid| *grid != Grid::CHAIN || is_free("n"));
        let grid = match premises.is_on_lattice() {
            true => system.and_then(System::grid).or(written).or(Some(Grid::CHAIN)),
            false => written.filter(|_| !premises.sets_system()),
        };
        let time = grid.and_then(Grid::time);
        let mut roles = Roles {
            time: time.unwrap_or(system.map_or(state.time.unwrap_or(Axis::T), |system| system.time)),
            is_ordinary: grid.is_some() || system.map_or(premises.lacks_space(), |system| system.space.is_empty()),
            grid,
            axes: Vec::new(),
            derivative_axes: BTreeSet::new(),
            functions: BTreeMap::new(),
            equations: premises.sets_system().then(|| formulas.iter().map(|formula| unknowns::width(formula)).sum()),
            given: BTreeMap::new(),
            remarks: premises.remarks,
            premises,
            uses,
        };
        // Format 1 had no functions, and no variables but x, y, z and t.
        let is_first_format = premises.remarks.predates(2);
        roles.take_known_functions();
        roles.choose_time(is_first_format);
        roles.take_known_names()?;
        roles.choose_usual_variables(is_first_format);
        roles.find_potentials();
        roles.find_sure_unknowns();
        if !is_first_format {
            roles.find_new_variables();
            roles.find_functions();
        }
        roles.find_differentiated();
        roles.find_numbers()?;
        roles.complete_unknowns(formulas)?;
        doubts::check(formulas, &roles)?;
        Ok(roles)
    }

    pub fn role(&self, name: Symbol) -> Role {
        match self.given.get(&name) {
            Some(role) => *role,
            None if name.is_imaginary() => Role::ImaginaryUnit,
            None if self.premises.state.bindings.contains_key(&name) => Role::Bound,
            None => Role::Constant,
        }
    }

    /// Whether nothing has given the name a role so far.
    pub fn is_open(&self, name: Symbol) -> bool {
        !self.given.contains_key(&name) && self.role(name) == Role::Constant
    }

    /// Gives the name this role unless it has one, and says whether it did.
    fn give(&mut self, name: Symbol, role: Role) -> bool {
        let is_open = self.is_open(name);
        if is_open {
            self.given.insert(name, role);
            self.axes.extend(if let Role::Variable(axis) = role { Some(axis) } else { None });
        }
        is_open
    }

    pub fn is_lattice(&self) -> bool {
        self.grid.is_some()
    }

    pub fn is_unknown(&self, name: Symbol) -> bool {
        self.role(name) == Role::Unknown
    }

    pub fn axis(&self, name: Symbol) -> Option<Axis> {
        if let Role::Variable(axis) = self.role(name) { Some(axis) } else { None }
    }

    /// Whether the name is an unknown, or would be one unless the rest of the statement says otherwise.
    fn may_vary(&self, name: Symbol) -> bool {
        self.is_unknown(name) || is_usual_unknown(name.name()) && self.is_open(name)
    }

    /// Whether the name is an unknown, or is bound to a value that holds one.
    pub fn is_varying(&self, name: Symbol) -> bool {
        match self.premises.state.bindings.get(&name) {
            Some(binding) => binding.values.iter().any(|value| value.factors().any(|factor| factor.var.is_field())),
            None => self.is_unknown(name),
        }
    }

    /// Whether the role of a name needed no guess that the user could correct.
    pub fn is_known(&self, name: Symbol) -> bool {
        self.premises.is_known(name) || !matches!(self.role(name), Role::Unknown | Role::Function | Role::Constant)
    }

    pub fn has_imaginary_unit(&self) -> bool {
        self.uses.names.iter().any(|(name, usage)| usage.is_scalar && self.role(*name) == Role::ImaginaryUnit)
    }

    /// `I`, `i`, `e` and `pi` are the numbers, unless the statement or the state has a use for the name.
    fn find_numbers(&mut self) -> Parsed<()> {
        let (premises, remarks) = (self.premises, self.remarks);
        let is_new = |name: &Symbol| self.is_open(*name) && self.uses.names.contains_key(name);
        let names: Vec<Symbol> =
            ["I", "im", "pi", "Pi", "e", "E", "i"].map(Symbol::new).into_iter().filter(is_new).collect();
        let mut looks_complex = self.uses.looks_complex
            || self.given.keys().chain(self.uses.names.keys()).any(|name| name.name().ends_with("bar"))
            || premises.sets(SystemKind::Partial)
            || premises.sets_sites();
        for name in names {
            let usage = &self.uses.names[&name];
            let is_always_raised = usage.exponentials == usage.count && !remarks.predates(2);
            let is_built_in = matches!(remarks.notation, Notation::Mathematica | Notation::Python);
            let role = match name.name() {
                "I" => Role::ImaginaryUnit,
                "im" if remarks.notation == Notation::Julia && remarks.follows(3, &usage.span) => Role::ImaginaryUnit,
                "e" if is_built_in
                    && remarks.written(&(0..usage.span.start)).ends_with('.')
                    && remarks.follows(3, &usage.span) =>
                {
                    Role::Euler
                }
                "pi" | "Pi" if (name.name() == "pi" || !usage.is_macro) && remarks.follows(3, &usage.span) => Role::Pi,
                "e" | "E" if is_always_raised && (name.name() == "e" || !premises.is_latex()) => {
                    remarks.note(format!(
                        "A power of `{name}` is read as the exponential; `param {name}` makes it a constant."
                    ));
                    Role::Euler
                }
                "E" if is_built_in && remarks.follows(3, &usage.span) => {
                    remarks.note("`E` is read as exp(1); `param E` makes it a constant.".into());
                    Role::Euler
                }
                "i" if looks_complex && premises.purpose != Purpose::Assumption && !remarks.predates(2) => {
                    remarks.note("`i` is read as the imaginary unit `I`; `param i` makes it a constant.".into());
                    Role::ImaginaryUnit
                }
                _ => continue,
            };
            looks_complex |= role == Role::Euler;
            self.give(name, role);
        }
        doubts::check_imaginary_unit(self)
    }
}
