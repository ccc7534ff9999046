//! `findlaws`: choosing the search space, running the search, and saying what it covered.

use std::sync::{Mutex, PoisonError};

use itertools::Itertools;

use super::{Command, weights};
use crate::algebra::Rational;
use crate::algebra::parametric::Branching;
use crate::ansatz::Candidates;
use crate::ansatz::products::{basic_functions, times_explicit};
use crate::ansatz::slots::searches_free_derivatives;
use crate::context::{Context, Failure, Outcome};
use crate::jet::{Expr, Kind};
use crate::laws::{Findings, Route, Search, by_order, by_rank, with_terms};
use crate::session::Report;
use crate::session::report::{Block, Tone, say};
use crate::syntax::{Fault, Options, Parsed, Scope};
use crate::system::{Quantity, System, Weights};

const DEFAULT_ORDER: u32 = 2;
const DEFAULT_MULTIPLIER_DEGREE: u32 = 2;
/// A bare `findlaws` stops below a rank with more terms than this.
const FIRST_FEW_TERMS: u64 = 1_500;
const MOST_RANKS: i64 = 10_000;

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

pub fn branching(options: Options) -> Branching {
    if options.generic { Branching::Generic } else { Branching::Complete }
}

/// The candidates for ranks up to `top`, unless they would pass the limit.
pub fn sized_candidates<'a>(
    system: &'a System,
    weights: &'a Weights,
    options: Options,
    top: &Rational,
    context: &Context,
) -> Outcome<Candidates<'a>> {
    let candidates = Candidates::new(system, weights, options.explicit, options.degree, top);
    candidates.check_size(top, context)?;
    Ok(candidates)
}

/// The multiples of the step between two ranks, or just the rank if there is one.
fn ranks(low: &Rational, high: &Rational, step: &Rational) -> Outcome<Vec<Rational>> {
    let (first, last) = (-(-low / step).floor(), (high / step).floor());
    let count = (last - &first).to_integer().filter(|count| *count < MOST_RANKS);
    let count =
        count.ok_or_else(|| Failure::Limit(format!("the range is too large: the limit is {MOST_RANKS} ranks")))?;
    let all = (0..=count).map(|n| (&first + &n.into()) * step).collect_vec();
    Ok(if all.is_empty() { vec![low.clone()] } else { all })
}

/// Far enough for the cube of the heaviest unknown and the square of its derivative, while that stays instant.
fn first_few(system: &System, weights: &Weights, options: Options, context: &Context) -> (Rational, Rational) {
    let all = system.unknowns.iter().map(|name| weights.of(Quantity::Unknown(*name))).collect_vec();
    let (lightest, heaviest) = all.into_iter().minmax().into_option().unwrap_or_default();
    let mut top = (&heaviest * &3.into()).max((&heaviest + &Rational::ONE) * Rational::from(2));
    let mut small = context.clone();
    small.limits.search = FIRST_FEW_TERMS;
    let candidates = Candidates::new(system, weights, options.explicit, options.degree, &top);
    let step = candidates.step().max(&top / &Rational::from(100));
    while top > &heaviest + &step && candidates.check_size(&top, &small).is_err() {
        top = top - &step;
    }
    (if options.explicit > 0 { Rational::ZERO } else { lightest }, top)
}

/// The clauses about explicit variables and functions that end a statement of the search space.
fn extras(system: &System, explicit: u32) -> String {
    let variables = system.axes().iter().join(", ");
    let explicit = match explicit {
        0 => format!("no explicit {variables}"),
        _ => format!("polynomial in {variables} up to degree {explicit}"),
    };
    let function = |(var, kind, rate): (_, Kind, Rational)| {
        let argument = format!("k*{}", Expr::from(var).scaled(&rate.into()).brief());
        if kind == Kind::Cis {
            format!("sin({argument}), cos({argument})")
        } else {
            format!("exp({argument}), exp(-{argument})")
        }
    };
    let functions = basic_functions(system).into_iter().map(function).join(", ");
    if functions.is_empty() { explicit } else { format!("{explicit}; with {functions}, each counted as degree k") }
}

pub fn rank_space(candidates: &Candidates, low: &Rational, high: &Rational) -> String {
    let ranks = if low == high { format!("rank {low}") } else { format!("rank {low} to {high}") };
    let degree = candidates.degree.map(|n| format!("degree up to {n} in factors of weight 0; ")).unwrap_or_default();
    let subject =
        if candidates.system.is_evolution() { "polynomial densities" } else { "polynomial multipliers for laws" };
    let meaning =
        if candidates.system.is_evolution() { "" } else { " (that of multiplier times equation, less W(Dt))" };
    format!("{subject} of {ranks}{meaning}; {degree}{}", extras(candidates.system, candidates.explicit))
}

impl Command<'_> {
    pub fn findlaws(&mut self, scope: &Scope, options: Options) -> Parsed<Report> {
        let (system, context) = (self.state.system()?, self.context);
        let search = Search { system: &system, branching: branching(options), route: Route::Best, context };
        let plain = |findings, space| Searched { findings, space, preface: Vec::new(), finished_part: None };
        let of_order = |order: u32| {
            let degree = options.degree.unwrap_or(DEFAULT_MULTIPLIER_DEGREE);
            let kind = if searches_free_derivatives(&system) { "the free" } else { "all" };
            let space = format!(
                "multipliers of degree up to {degree} in {kind} derivatives up to order {order}; {}",
                extras(&system, options.explicit)
            );
            let is_narrow = system.given.len() > 1 && !system.is_kovalevskaya();
            let space =
                space + if is_narrow { " (`findlaws rank` also tries the derivatives that are not free)" } else { "" };
            by_order(&search, order, degree, options.explicit).map(|findings| plain(findings, space))
        };
        let searched = match scope {
            Scope::Order(order) => of_order(*order)?,
            Scope::Ranks(low, high) => self.by_rank(&search, &self.weights(&system)?, low, high, options)?,
            Scope::FirstFew if !system.is_evolution() => of_order(DEFAULT_ORDER)?,
            Scope::FirstFew => match Weights::new(&system, &self.state.pins, context) {
                Ok(weights) => {
                    let (low, high) = first_few(&system, &weights, options, context);
                    self.by_rank(&search, &weights, &low, &high, options)?
                }
                Err(Failure::Refused(_)) => of_order(DEFAULT_ORDER)?,
                Err(failure) => return Err(failure.into()),
            },
            Scope::Terms(_) if options.degree.is_some() => {
                return Err(Fault::new("`degree` has no meaning after `from`"));
            }
            Scope::Terms(nodes) => {
                let terms = self.reader(nodes)?.values(nodes)?;
                self.check_within(&system, &terms)?;
                let space = format!(
                    "combinations of the terms given; {}",
                    match options.explicit {
                        0 => "constant coefficients".into(),
                        most => format!(
                            "coefficients polynomial in {} up to degree {most}",
                            system.axes().iter().join(", ")
                        ),
                    }
                );
                plain(with_terms(&search, &times_explicit(&system, &terms, options.explicit, context)?)?, space)
            }
        };
        self.present(&system, searched)
    }

    fn by_rank(
        &self,
        search: &Search,
        weights: &Weights,
        low: &Rational,
        high: &Rational,
        options: Options,
    ) -> Parsed<Searched> {
        let candidates = sized_candidates(search.system, weights, options, high, self.context)?;
        let searched = |findings: Findings| {
            let reached = findings.stopped.as_ref().and(findings.stages.last()).and_then(|stage| stage.rank.clone());
            let high = reached.as_ref().unwrap_or(high);
            let finished_part = matches!(findings.stopped, Some((_, Failure::Interrupted))).then(|| {
                let degree = candidates.degree.map(|n| format!(" degree {n}")).unwrap_or_default();
                let explicit =
                    if options.explicit > 0 { format!(" explicit {}", options.explicit) } else { String::new() };
                format!(
                    "findlaws rank {low}..{high}{degree}{explicit}{}",
                    if options.generic { " generic" } else { "" }
                )
            });
            let mut preface = weights::summary(weights, &self.state.pins);
            let note = "A term of lower rank stands for its products with the weighted parameters.";
            preface.extend((!weights.weighted().is_empty()).then(|| say(Tone::Aside, note)));
            Searched { space: rank_space(&candidates, low, high), findings, preface, finished_part }
        };
        let keep = |so_far: &Findings, next: &Rational| {
            if let Some(salvage) = self.salvage {
                let stopped = Some((next.clone(), Failure::Interrupted));
                salvage.replace(Some(searched(Findings { stopped, ..so_far.clone() })));
            }
        };
        Ok(searched(by_rank(search, &candidates, &ranks(low, high, &candidates.step())?, &keep)?))
    }
}
