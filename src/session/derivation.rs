//! A derivation that is under way.

use std::sync::Arc;

use crate::jet::Expr;
use crate::report::Report;

pub struct Stage {
    pub title: &'static str,
    pub report: Report,
    /// What the commands' names stand for once this stage is done.
    pub bindings: Vec<(String, Vec<Expr>)>,
}

#[derive(Clone)]
pub struct Derivation {
    pub stages: Arc<Vec<Stage>>,
    pub current: usize,
}

impl Derivation {
    pub fn describe(&self) -> String {
        format!("Stage {} of {}: {}", self.current + 1, self.stages.len(), self.stages[self.current].title)
    }
}
