//! What a simulation needs beside the laws.
//!
//! `balance` finds the flux and the source of any density, and `squares` the sign of that source. `boundary` gives
//! the flux through a face, and `continuum` the limit of a scheme and of its laws.

mod balance;
mod boundary;
mod continuum;
mod sources;
mod squares;
mod taylor;

pub use balance::Balance;
pub use boundary::Face;
pub use continuum::{Continuum, Limit};
pub use squares::{Square, SumOfSquares};

use crate::runtime::threads::on_one_thread;
use crate::runtime::{Context, Outcome, within_limits};

/// The limit `work` is this many times what one further way to a source may take.
const TRIES_IN_WORK: u64 = 20;

/// Does work that the answer can do without, within its share of the limit `work`.
fn optional<T: Send>(context: &Context, work: impl FnOnce(&Context) -> Outcome<T> + Send) -> Outcome<Option<T>> {
    within_steps(context.limits.steps() / TRIES_IN_WORK, context, work)
}

/// Gives up after so many steps. The threads of the pool may hold steps of earlier work, so this has one of its own.
fn within_steps<T: Send>(
    steps: u64,
    context: &Context,
    work: impl FnOnce(&Context) -> Outcome<T> + Send,
) -> Outcome<Option<T>> {
    within_limits(on_one_thread(|| context.apart(steps, work)))
}
