//! `lattice`.

use super::shared::Job;
use super::shared::equations::{SystemKind, set_equations};
use crate::results::Answer;
use crate::syntax::{Clause, Help, Parsed};

pub const HELP: Help = Help {
    name: "lattice",
    forms: &["lattice EQ, EQ, ..."],
    options: &[],
    summary: "set a system on a chain or a grid of sites",
    details: "u[n+1] or u_{n+1} is the unknown at the next site, and u alone is u[n]. Dots and primes are time \
              derivatives. n, t and (-1)^n may occur, and shift(F, k) moves any expression. A law is \
              Dt(rho) + J[n+1] - J = 0. `findlaws` takes `rank`, `degree` or `from`, and `shifts S` sets how far \
              apart the sites of a term may lie. With several indices, as in u[n+1,m], with half indices, or with \
              time derivatives at several sites, it is searched as a `scheme` is.",
    example: "lattice u_t = u*(u[n+1] - u[n-1])\nfindlaws rank 1..3\n\
              lattice \\ddot{q}_n = e^{q_{n-1} - q_n} - e^{q_n - q_{n+1}}\nfindlaws",
};

pub fn run(job: &mut Job, statement: &Clause) -> Parsed<Answer> {
    set_equations(job, statement, SystemKind::Lattice).map(Answer::System)
}
