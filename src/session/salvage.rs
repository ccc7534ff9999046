//! What is kept of a search that is interrupted.

use std::sync::{Mutex, PoisonError};

use crate::laws::Findings;
use crate::report::Block;

/// The outcome of a search, ready to be laid out.
pub struct Searched {
    pub findings: Findings,
    /// The weights, if the search used them.
    pub preface: Vec<Block>,
    /// The space that was covered, in words.
    pub space: String,
    /// The statement that gives the same result, if the search was interrupted.
    pub finished_part: Option<String>,
}

/// The ranks that a running search has finished.
#[derive(Default)]
pub struct Salvage(Mutex<Option<Searched>>);

impl Salvage {
    pub fn replace(&self, searched: Option<Searched>) -> Option<Searched> {
        std::mem::replace(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner), searched)
    }
}
