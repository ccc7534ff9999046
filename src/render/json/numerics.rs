//! The JSON of balance laws and of continuum limits.

use serde::Serialize;

use super::values::Keyed;
use crate::algebra::Symbol;
use crate::jet::{Axis, Expr};
use crate::numerics::{Continuum, Limit};
use crate::results::verdicts::BalanceLaw;

#[derive(Serialize)]
pub struct LimitJson<'a> {
    limit: &'a Expr,
    error: Vec<Expr>,
    exact_to: Option<i64>,
}

impl<'a> LimitJson<'a> {
    pub fn of(Limit { value, errors, exact_to }: &'a Limit) -> Self {
        LimitJson { limit: value, error: errors.iter().cloned().map(Expr::from).collect(), exact_to: *exact_to }
    }
}

#[derive(Serialize)]
pub struct ContinuumJson<'a> {
    steps: Keyed<Symbol>,
    equations: Vec<LimitJson<'a>>,
}

impl<'a> ContinuumJson<'a> {
    pub fn of(continuum: &'a Continuum) -> Self {
        let steps = continuum.steps.iter().map(|step| (step.index, step.size)).collect();
        ContinuumJson { steps, equations: continuum.equations.iter().map(LimitJson::of).collect() }
    }
}

#[derive(Serialize)]
struct SquareJson<'a> {
    weight: &'a Expr,
    base: &'a Expr,
}

#[derive(Serialize)]
struct SignJson<'a> {
    decreases: bool,
    nonnegative: &'a [Expr],
    squares: Vec<SquareJson<'a>>,
}

#[derive(Serialize)]
pub struct BalanceJson<'a> {
    time: Axis,
    space: &'a [Axis],
    density: &'a Expr,
    flux: &'a [Expr],
    source: &'a Expr,
    sign: Option<SignJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    boundary: Option<Vec<&'a Expr>>,
    conserved: bool,
    complete: bool,
}

impl<'a> BalanceJson<'a> {
    pub fn of(law: &'a BalanceLaw) -> Self {
        let BalanceLaw { system, balance, faces } = law;
        let sign = balance.squares.as_ref().map(|sum| SignJson {
            decreases: sum.is_negative,
            nonnegative: &sum.conditions,
            squares: sum
                .squares
                .iter()
                .map(|square| SquareJson { weight: &square.weight, base: &square.base })
                .collect(),
        });
        BalanceJson {
            time: system.time,
            space: &system.space,
            density: &balance.density,
            flux: &balance.flux,
            source: &balance.source,
            sign,
            boundary: faces.as_ref().map(|faces| faces.iter().map(|face| &face.flux).collect()),
            conserved: balance.source.is_zero() && (faces.is_none() || law.is_closed()),
            complete: balance.is_decided,
        }
    }
}
