//! Running statements against a state. Produces reports; never prints and never touches a file.

mod assumptions;
mod commands;
pub mod examples;
mod layout;
mod reading;
pub mod report;
mod settings;
mod state;
mod watched;

use self::commands::Command;
pub use self::report::Report;
pub use self::settings::{Detail, Settings};
use self::state::State;
use crate::context::Context;
use crate::syntax::{Parsed, Statement};

#[derive(Clone, Default)]
pub struct Session {
    state: State,
}

impl Session {
    /// A statement that fails changes nothing.
    pub fn run(&mut self, statement: &Statement) -> Parsed<Report> {
        let mut state = self.state.clone();
        let context = &Context::new(state.settings.limits);
        let report = Command { state: &mut state, context, salvage: None }.run(statement)?;
        self.state = state;
        Ok(report)
    }

    pub fn settings(&self) -> Settings {
        self.state.settings
    }

    /// The names that mean something now.
    pub fn names(&self) -> Vec<&'static str> {
        let state = &self.state;
        let system = state.pde.iter().flat_map(|pde| pde.stated.unknowns.iter().chain(&pde.stated.parameters));
        system.chain(&state.vars).chain(&state.params).chain(state.bindings.keys()).map(|name| name.name()).collect()
    }
}
