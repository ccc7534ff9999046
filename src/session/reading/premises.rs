//! What is known of the names before a statement is read.

use crate::algebra::Symbol;
use crate::jet::{Axis, Coordinates};
use crate::session::state::State;
use crate::syntax::subscript::variables;
use crate::syntax::{Notation, Remarks, is_greek};
use crate::system::System;

/// Which of `pde`, `ode`, `lattice` and `scheme` sets a system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SystemKind {
    Partial,
    Ordinary,
    Lattice,
    Scheme,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// A new system. The old one plays no part.
    System(SystemKind),
    Expression,
    /// Constants only, and free of the assumptions so far.
    Assumption,
}

impl Purpose {
    /// What the formulas of a command are for.
    pub fn of(command: &str) -> Purpose {
        match command {
            "pde" | "lagrangian" => Purpose::System(SystemKind::Partial),
            "ode" => Purpose::System(SystemKind::Ordinary),
            "lattice" => Purpose::System(SystemKind::Lattice),
            "scheme" => Purpose::System(SystemKind::Scheme),
            "assume" | "function" | "solve" => Purpose::Assumption,
            _ => Purpose::Expression,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Premises<'a> {
    pub state: &'a State,
    pub purpose: Purpose,
    pub remarks: &'a Remarks,
}

impl<'a> Premises<'a> {
    pub fn sets_system(&self) -> bool {
        matches!(self.purpose, Purpose::System(_))
    }

    pub fn sets(&self, kind: SystemKind) -> bool {
        self.purpose == Purpose::System(kind)
    }

    /// Whether it sets a system in which x, y and z are ordinary names.
    pub fn lacks_space(&self) -> bool {
        self.sets(SystemKind::Ordinary) || self.sets_sites()
    }

    /// Whether it sets a system whose unknowns have sites.
    pub fn sets_sites(&self) -> bool {
        self.sets(SystemKind::Lattice) || self.sets(SystemKind::Scheme)
    }

    /// Whether time has an index too.
    pub fn is_on_scheme(&self) -> bool {
        self.sets(SystemKind::Scheme) || self.system().is_some_and(|system| system.time.is_shift())
    }

    pub fn is_on_lattice(&self) -> bool {
        self.sets_sites() || self.system().is_some_and(System::is_lattice)
    }

    pub fn is_latex(&self) -> bool {
        self.remarks.notation == Notation::Latex
    }

    /// The present system as it was stated, unless the statement replaces it.
    pub fn system(&self) -> Option<&'a System> {
        self.state.pde.as_ref().filter(|_| !self.sets_system()).map(|pde| &*pde.stated)
    }

    /// Whether the user has given the name a meaning that holds in this statement.
    pub fn is_known(&self, name: Symbol) -> bool {
        let state = self.state;
        let in_system = || state.is_taken(name) || state.is_function(name) || state.system_vectors.contains_key(&name);
        [&state.vars, &state.params].iter().any(|declared| declared.contains(&name))
            || state.functions.contains_key(&name)
            || state.vectors.contains_key(&name)
            || state.bindings.get(&name).is_some_and(|binding| !binding.automatic || !self.sets_system())
            || !self.sets_system() && in_system()
    }

    /// Whether the name is an unknown by a declaration or by the system.
    pub fn is_unknown(&self, name: Symbol) -> bool {
        self.state.vars.contains(&name) || !self.sets_system() && self.state.is_system_unknown(name)
    }

    /// The variables that are usual, declared, or in the present system.
    pub fn axes(&self) -> Vec<Axis> {
        self.state.axes().into_iter().filter(|axis| axis.is_continuous()).chain(Axis::USUAL).collect()
    }

    pub fn is_axis(&self, name: &str) -> bool {
        Axis::usual(name).is_some() || self.axes().iter().any(|axis| axis.name() == name)
    }

    /// Whether the text of a subscript holds only such variables.
    pub fn is_derivative(&self, subscript: &str) -> bool {
        let axes = self.axes();
        variables(subscript, &axes).is_some_and(|all| all.iter().all(|(axis, _)| axes.contains(axis)))
    }

    /// The declared coordinates, unless the statement is about a system that has no space.
    pub fn curvilinear(&self) -> Option<&'a Coordinates> {
        let has_space = |system: &System| !system.space.is_empty() && !system.is_lattice();
        self.state.coordinates.as_ref().filter(|_| !self.lacks_space() && self.system().is_none_or(has_space))
    }

    /// The variables in which `\nabla` differentiates.
    pub fn space(&self) -> Vec<Axis> {
        match self.state.pde.as_ref().filter(|_| !self.sets_system()) {
            _ if self.lacks_space() => Vec::new(),
            _ if let Some(coordinates) = self.curvilinear() => coordinates.variables.clone(),
            Some(pde) => pde.system.space.clone(),
            None => self.state.space.iter().copied().collect(),
        }
    }
}

pub fn is_usual_unknown(name: &str) -> bool {
    matches!(name, "u" | "v" | "w")
}

/// A name without its label and its closing digits.
pub fn stem(name: &str) -> &str {
    name.split('_').next().unwrap_or_default().trim_end_matches(|c: char| c.is_ascii_digit())
}

/// Whether a name is more than one Latin or Greek letter, with its accent and its number.
pub fn is_word(name: &str) -> bool {
    let letters = stem(["bar", "tilde", "hat"].iter().find_map(|accent| name.strip_suffix(accent)).unwrap_or(name));
    letters.len() > 1 && !is_greek(letters) && letters != "ell"
}

/// Whether a name is that of a step, as `dt` is, and as `\Delta x` becomes.
pub fn is_step(name: Symbol) -> bool {
    ["d", "Delta"].iter().filter_map(|stem| name.name().strip_prefix(stem)).any(|axis| Axis::usual(axis).is_some())
}
