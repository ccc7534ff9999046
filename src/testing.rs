//! What the unit tests share: values from text, and random expressions.

use std::sync::Arc;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::commands;
use crate::commands::shared::Job;
use crate::jet::{Expr, Var, decided};
use crate::runtime::Context;
use crate::session::State;
use crate::syntax::{Origin, parse, split};
use crate::system::System;

fn state_after(statements: &str) -> State {
    let (mut state, context, guide) = (State::default(), &Context::default(), commands::guide());
    for piece in split(statements) {
        let input = parse(&piece, None, Origin::Typed, (&state.lexicon(), &state.macros), guide).unwrap();
        let job = Job::new(&mut state, context, &input.remarks, guide);
        commands::run(job, input.command, input.statement).unwrap_or_else(|fault| panic!("{}: {fault:?}", piece.text));
    }
    state
}

/// The value of the last statement.
pub fn expr(statements: &str) -> Expr {
    state_after(statements).bindings[&crate::algebra::Symbol::new("ans")].values[0].clone()
}

pub fn var(name: &str) -> Var {
    expr(name).as_var().unwrap()
}

pub fn system(statements: &str) -> Arc<System> {
    state_after(statements).any_system().unwrap()
}

pub fn are_equal(a: &Expr, b: &Expr) -> bool {
    decided(&(a - b), &Context::default()).unwrap().is_zero()
}

pub fn seeded() -> ProptestConfig {
    ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(2006), failure_persistence: None, ..Default::default() }
}

#[rustfmt::skip]
const WIDE: [&str; 14] = [
    "1", "1/(1 + u^2)", "1/(u - v)", "1/(u - v)^2", "sqrt(1 + u^2)", "(1 + v^2 + u^2)^(-1/2)", "u^p", "f(u)", "f'(v)",
    "log(1 + u)", "atan(u)", "exp(a*u)", "exp(u*v)", "tan(v)",
];

#[rustfmt::skip]
const ON_LATTICE: [&str; 12] = [
    "1", "1", "n", "(-1)^n", "t", "1/(1 + u*v[n+1])", "log(u + u[n-1])", "exp(u - u[n+1])", "sin(v[n-1])",
    "V'(u[n+1] - u)", "u[n+1]^p", "sqrt(1 + v[n-1]^2)",
];

/// A sum of products of shifted unknowns, each with one quotient, root, function or independent variable.
pub fn on_lattice() -> impl Strategy<Value = Expr> {
    let factors = prop::collection::vec(select(&["u", "v", "u[n-1]", "u[n+1]", "v[n+2]", "u_t[n+1]"][..]), 1..4);
    let term = (select(&["1", "-2", "3/5", "a"][..]), select(&ON_LATTICE[..]), factors);
    let term = term.prop_map(|(number, wide, factors)| [vec![number, wide], factors].concat().join("*"));
    prop::collection::vec(term, 1..4).prop_map(|terms| expr(&format!("shift(({}), 0)", terms.join(") + ("))))
}

/// A sum of products of `plain` factors, each with one quotient, root or function of `u` and `v`.
pub fn wide(plain: &'static [&'static str]) -> impl Strategy<Value = Expr> {
    let term = (select(&["1", "-2", "3/5", "a"][..]), select(&WIDE[..]), prop::collection::vec(select(plain), 0..3));
    let term = term.prop_map(|(number, wide, plain)| [vec![number, wide], plain].concat().join("*"));
    prop::collection::vec(term, 1..4).prop_map(|terms| expr(&format!("({})", terms.join(") + ("))))
}

/// In `U`, with `X(f)` for the derivative in space.
pub const EVOLUTION_TERMS: &[&str] =
    &["U*X(U)", "U^2*X(U)", "X(X(X(U)))", "X(X(U))", "U", "X(U)^2", "X(X(X(U^2)))", "X(U)^3", "U*X(X(U))", "U/t"];

/// The old unknown, and the old derivatives in time and space, in terms of the new ones.
pub const TRANSFORMATIONS: &[[&str; 3]] = &[
    ["exp(u)", "u_t*exp(u)", "Dx"],
    ["(1/u)", "-u_t/u^2", "Dx"],
    ["(u + x*t)", "u_t + x", "Dx"],
    ["(x*u)", "x*u_t", "Dx"],
    ["u", "u_t + 3*u_x", "Dx"],
    ["u", "u_t", "x*Dx"],
    ["u", "u_t - x*u_x/t", "(1/t)*Dx"],
];

pub const UNCHANGED: [&str; 3] = ["u", "u_t", "Dx"];

pub fn evolution_equation(terms: &[&str], [unknown, rate, slope]: [&str; 3]) -> String {
    format!("pde {rate} + {}", terms.join(" + ").replace('U', unknown).replace('X', slope))
}
