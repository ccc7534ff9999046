//! The limit `cases`, which bounds both the branches of one analysis and the work spent on them.
//!
//! If the limit cuts short the overview, the special values in `verify`, or the test of assumptions for repeated
//! factors, a note says so.

use crate::runtime::{Context, Failure, Outcome, work};

/// The work on polynomials that each allowed case adds.
const WORK_PER_CASE: u64 = 8_000;

/// How conditions are solved. No choice wins on all families, and where one wins it is by orders of magnitude.
#[derive(Clone, Copy, Default)]
pub(super) struct Tactic {
    /// Whether a condition goes into a Gröbner basis if solving it would divide by something that might vanish.
    pub prefers_relations: bool,
    /// Varies how ties among pivots and among parameters are broken.
    pub turn: usize,
}

/// Each attempt has its own tactic, and one n-th of the allowed work.
const ATTEMPTS: [u64; 11] = [16, 16, 16, 16, 16, 16, 16, 16, 4, 4, 2];
/// The turns of the thorough attempts, which come last and get all of it.
const THOROUGH_TURNS: [usize; 2] = [1, 0];

/// The same context with one n-th of the limit `cases`.
pub(super) fn share(context: &Context, n: u64) -> Context {
    let mut limited = context.clone();
    limited.limits.cases = context.limits.cases.div_ceil(n);
    limited
}

/// Tries the work with one tactic after another, until its outcome is good or no tactic is left.
pub(super) fn attempts<T>(
    context: &Context,
    mut work: impl FnMut(Budget) -> Outcome<T>,
    is_good: impl Fn(&T) -> bool,
) -> Outcome<T> {
    let mut attempt =
        |turn: usize, context: Context| work(Budget::new(&context, Tactic { prefers_relations: turn % 3 == 1, turn }));
    let is_final =
        |outcome: &Outcome<T>| outcome.as_ref().map_or_else(|failure| !matches!(failure, Failure::Limit(_)), &is_good);
    let mut turn = 0;
    loop {
        let outcome = attempt(turn, share(context, ATTEMPTS[turn]));
        turn += 1;
        if is_final(&outcome) {
            return outcome;
        }
        if turn == ATTEMPTS.len() {
            // If these fail too, the earlier outcome says more about what is left open.
            let mut thorough = THOROUGH_TURNS.into_iter().map(|turn| attempt(turn, context.thorough()));
            return thorough.find(is_final).unwrap_or(outcome);
        }
    }
}

/// What one attempt has spent. It must stay on one thread, as the count of steps does. Only `work::map_on_threads` may
/// hand work to others.
pub(super) struct Budget<'a> {
    pub context: &'a Context,
    pub tactic: Tactic,
    /// Whether only undetermined symbols may be solved for, so that the parameters stay generic.
    pub keeps_parameters: bool,
    cases: u64,
    start: u64,
}

impl<'a> Budget<'a> {
    pub fn new(context: &'a Context, tactic: Tactic) -> Self {
        Budget { context, tactic, keeps_parameters: false, cases: 0, start: work::polynomial_steps() }
    }

    /// Counts one more branch, and fails if that is too many.
    pub fn take_case(&mut self) -> Outcome<()> {
        self.cases += 1;
        self.check()
    }

    /// Fails if the branches or the work pass the limit.
    pub fn check(&self) -> Outcome<()> {
        self.context.check()?;
        let limit = self.context.limits.cases;
        if self.cases <= limit && work::polynomial_steps() - self.start <= limit.saturating_mul(WORK_PER_CASE) {
            return Ok(());
        }
        Err(Failure::Limit(format!(
            "the analysis of parameters passes the limit `cases` of {limit}; `set cases N` raises it"
        )))
    }

    /// Does work that is needed whatever the parameters are, and so is not counted.
    pub fn exempt<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let (before, result) = (work::polynomial_steps(), work());
        self.start += work::polynomial_steps() - before;
        result
    }
}
