//! `scheme`.

use super::shared::Job;
use super::shared::equations::{SystemKind, set_equations};
use crate::results::Answer;
use crate::syntax::{Clause, Help, Parsed};

pub const HELP: Help = Help {
    name: "scheme",
    forms: &["scheme EQ, EQ, ..."],
    options: &[],
    summary: "set a difference scheme, or a map",
    details: "Write a value as u[n+1,j-1] or u_{j-1}^{n+1}. The first index, or the upper one, is time, and up to \
              three more are space; with one index it is a map. The scheme may be implicit, and an unknown may lie \
              at half indices. Steps called dt and dx, \\Delta t and \\Delta x, or k and h give the continuum limit \
              and its order. `findlaws` takes `degree N` and `shifts S` for its multipliers, or `from`; `verify` and \
              `balance` take a density.",
    example: "scheme (u[n+1,j] - 2*u[n,j] + u[n-1,j])/k^2 = (u[n,j+1] - 2*u[n,j] + u[n,j-1])/h^2\nfindlaws generic\n\
              scheme u_j^{n+1} = u_j^n - \\frac{c \\Delta t}{\\Delta x} (u_j^n - u_{j-1}^n)\nbalance u^2",
};

pub fn run(job: &mut Job, statement: &Clause) -> Parsed<Answer> {
    set_equations(job, statement, SystemKind::Scheme).map(Answer::System)
}
