//! Running a statement on its own thread, so that it can be left behind.
//!
//! The engine looks at its stop flag often, but one gcd or one sort can take seconds. So after Ctrl-C the caller does
//! not wait; the thread ends by itself at its next look, and its copy of the state is thrown away.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::commands::Command;
use super::commands::findlaws::Searched;
use super::{Report, Session};
use crate::context::{Context, Failure};
use crate::guard::{STACK, caught};
use crate::syntax::{Parsed, Statement};

const POLL: Duration = Duration::from_millis(25);

/// The ranks that a running search has finished.
#[derive(Default)]
pub struct Salvage(Mutex<Option<Searched>>);

impl Salvage {
    pub fn replace(&self, searched: Option<Searched>) -> Option<Searched> {
        std::mem::replace(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner), searched)
    }
}

impl Session {
    /// Like `run`. While it waits it gives `go_on` the progress text, and stops as soon as that returns false.
    pub fn run_watched(&mut self, statement: Statement, mut go_on: impl FnMut(&str) -> bool) -> Parsed<Report> {
        let (context, salvage) = (Context::new(self.state.settings.limits), Arc::new(Salvage::default()));
        let (sender, receiver) = mpsc::channel();
        let (mut state, own_context, own_salvage) = (self.state.clone(), context.clone(), salvage.clone());
        let work = move || {
            let mut command = Command { state: &mut state, context: &own_context, salvage: Some(&own_salvage) };
            _ = sender.send(caught(|| command.run(&statement)).map(|report| (state, report)));
        };
        let worker = std::thread::Builder::new().stack_size(STACK).spawn(work);
        worker.map_err(|error| Failure::Limit(format!("cannot start a thread: {error}")))?;
        let (state, report) = loop {
            match receiver.recv_timeout(POLL) {
                Ok(outcome) => break outcome?,
                Err(RecvTimeoutError::Timeout) if go_on(&context.progress()) => {}
                Err(_) => {
                    context.interrupt();
                    let (mut state, searched) =
                        (self.state.clone(), salvage.replace(None).ok_or(Failure::Interrupted)?);
                    let (system, context) = (state.system()?, &Context::new(context.limits));
                    let report = Command { state: &mut state, context, salvage: None }.present(&system, searched)?;
                    break (state, report);
                }
            }
        };
        self.state = state;
        Ok(report)
    }
}
