//! Choosing the derivative that each equation is solved for.
//!
//! The leads must belong to different unknowns, and some ranking must put each above all else in its equation. Then
//! substitution ends, and the equations have no hidden consequences.

use itertools::Itertools;

use super::Equation;
use crate::algebra::simplex::{Constraint, minimise};
use crate::algebra::{Echelon, Entry, Poly, Rational, Symbol, Term, Vector};
use crate::context::{Context, Outcome, refuse};
use crate::jet::functions::power;
use crate::jet::{Axis, Expr, Monomial, Var};

/// How many partial choices are tested before giving up.
const MOST_TRIES: usize = 3_000;

struct Choice {
    lead: Var,
    /// The single term that multiplies the lead.
    slope: Expr,
    /// Lower is better.
    penalty: u32,
}

fn choices(equation: &Expr) -> Vec<Choice> {
    let vars = equation.vars();
    let choice = |(lead, slope): (Var, Expr)| {
        let is_highest = vars.iter().all(|other| *other == lead || other.beyond(lead).is_none());
        if !lead.is_field() || !is_highest || slope.len() > 1 || slope.vars().contains(&lead) {
            return None;
        }
        // A pure derivative gives Kovalevskaya form, in which the search by multipliers misses no law.
        let shape = match lead.orders.counts().map(|count| count.0).collect_vec()[..] {
            [Axis::T] => 0,
            [] => 2,
            [Axis::Y | Axis::Z] => 3,
            [Axis::X] => 4,
            [.., Axis::T] => 5,
            _ => 6,
        };
        let penalty = if slope.fields().is_empty() || shape == 0 { shape } else { shape + 10 };
        Some(Choice { lead, slope, penalty })
    };
    equation.gradient().into_iter().filter_map(choice).sorted_by_key(|choice| choice.penalty).collect()
}

/// Whether weights for the axes and offsets for the unknowns put each lead above the rest of its equation.
fn can_rank(equations: &[Expr], chosen: &[&Choice], unknowns: &[Symbol]) -> bool {
    let height = |var: Var| {
        let orders = Axis::ALL.into_iter().map(move |axis| i64::from(var.orders.get(axis)));
        orders.chain(unknowns.iter().map(move |name| i64::from(*name == var.name)))
    };
    let mut constraints = Vec::new();
    for (equation, choice) in equations.iter().zip(chosen) {
        let vars = equation.vars();
        let others = || vars.iter().filter(|var| var.is_field() && **var != choice.lead);
        for var in others().filter(|var| others().all(|other| other == *var || other.beyond(**var).is_none())) {
            let row = height(choice.lead).zip(height(*var)).map(|(a, b)| Rational::from(a - b)).collect();
            constraints.push(Constraint { row, value: Rational::ONE, at_least: true });
        }
    }
    minimise(&vec![Rational::ZERO; Axis::ALL.len() + unknowns.len()], &constraints).is_some()
}

struct Search<'a> {
    equations: &'a [Expr],
    unknowns: &'a [Symbol],
    choices: &'a [Vec<Choice>],
    best: Option<(u32, Vec<&'a Choice>)>,
    tries: usize,
}

impl<'a> Search<'a> {
    fn extend(&mut self, chosen: &mut Vec<&'a Choice>, context: &Context) -> Outcome<()> {
        context.check()?;
        let least = self.choices[chosen.len()..].iter().filter_map(|choices| choices.first());
        let penalty = chosen.iter().copied().chain(least).map(|choice| choice.penalty).sum();
        if self.best.as_ref().is_some_and(|best| best.0 <= penalty) || self.tries >= MOST_TRIES {
            return Ok(());
        }
        self.tries += 1;
        if !can_rank(self.equations, chosen, self.unknowns) {
            return Ok(());
        }
        let Some(next) = self.choices.get(chosen.len()) else {
            self.best = Some((penalty, chosen.clone()));
            return Ok(());
        };
        for choice in next {
            if chosen.iter().all(|other| other.lead.name != choice.lead.name) {
                chosen.push(choice);
                self.extend(chosen, context)?;
                chosen.pop();
            }
        }
        Ok(())
    }
}

/// The best solved form and its penalty. The polynomials that were divided by are added to `divisors`.
fn solve(
    equations: &[Expr],
    unknowns: &[Symbol],
    mut divisors: Vec<Poly>,
    context: &Context,
) -> Outcome<Option<(u32, Solved)>> {
    let choices = equations.iter().map(choices).collect_vec();
    let mut search = Search { equations, unknowns, choices: &choices, best: None, tries: 0 };
    search.extend(&mut Vec::new(), context)?;
    let Some((penalty, chosen)) = search.best else { return Ok(None) };
    let (mut solved, mut slopes) = (Vec::new(), Vec::new());
    for (equation, Choice { lead, slope, .. }) in equations.iter().zip(chosen) {
        let rest = equation.times(&power(slope, &Rational::from(-1), context)?, context)?;
        divisors.extend(slope.coefficients().map(|value| value.numerator().into_owned()));
        solved.push(Equation { lead: *lead, solved: Expr::from(*lead) - rest });
        slopes.push(slope.clone());
    }
    Ok(Some((penalty, Solved { equations: solved, divisors, slopes })))
}

pub struct Solved {
    pub equations: Vec<Equation>,
    /// The polynomials in the parameters that solving divided by.
    pub divisors: Vec<Poly>,
    /// The factor of each lead.
    pub slopes: Vec<Expr>,
}

/// Combines the equations so that they lead with different time derivatives, as `u_t + v_t` and `u_t - v_t` need.
fn untangled(equations: &[Expr]) -> (Vec<Expr>, Vec<Poly>) {
    let in_time = |monomial: &Monomial| monomial.factors().iter().map(|f| f.var.orders.get(Axis::T)).max();
    let (mut echelon, mut divisors) = (Echelon::default(), Vec::new());
    for equation in equations {
        let terms = equation.terms().iter().map(|Term { monomial, coefficient: value }| {
            Entry::new((in_time(monomial), monomial.clone()), value.clone())
        });
        let (rest, _) = echelon.reduce(terms.sorted_by(|a, b| a.index.cmp(&b.index)).collect());
        divisors.extend(rest.last().map(|term| term.value.numerator().into_owned()));
        echelon.insert(rest);
    }
    let expr = |terms: Vector<(_, Monomial), _>| {
        Expr::from_terms(
            terms.into_iter().map(|Entry { index: (_, monomial), value }| Term::new(monomial, value)).collect(),
        )
    };
    (echelon.reduced_basis().into_iter().map(expr).collect(), divisors)
}

pub fn choose(equations: &[Expr], unknowns: &[Symbol], context: &Context) -> Outcome<Solved> {
    let direct = solve(equations, unknowns, Vec::new(), context)?;
    let (combined, divisors) = untangled(equations);
    if combined.len() < equations.len() {
        return refuse("the equations are not independent: one is a combination of the others");
    }
    let other = if direct.as_ref().is_some_and(|best| best.0 == 0) {
        None
    } else {
        solve(&combined, unknowns, divisors, context)?
    };
    if let Some((_, solved)) = direct.into_iter().chain(other).min_by_key(|option| option.0) {
        return Ok(solved);
    }
    match equations.iter().position(|equation| equations.len() == 1 || choices(equation).is_empty()) {
        Some(place) => refuse(format!(
            "equation {} cannot be solved for a leading derivative: it needs one that ranks above the others, and \
             occurs linearly with a single term as its factor",
            place + 1
        )),
        None => refuse(
            "the equations cannot be solved for leading derivatives of different unknowns, so they may have hidden \
             consequences that would make the results unsound; eliminate a constraint or bring in a potential",
        ),
    }
}
