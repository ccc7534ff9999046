//! Choosing the derivative that each equation is solved for.
//!
//! The leads must belong to different unknowns, and some ranking must put each above all else in its equation. Then
//! substitution ends, and the equations have no hidden consequences.
//!
//! The rankings are those of Riquier, *Les systèmes d'équations aux dérivées partielles* (1910). The choice is a search
//! by branch and bound.

use itertools::Itertools;

use super::Equation;
use super::ranking::{Precedence, RankingSearch};
use crate::algebra::{Arrange, Arranged, Echelon, Entry, Poly, Symbol, Term, Vector};
use crate::jet::elimination::{Division, ExprRow, Pivot};
use crate::jet::power::quotient;
use crate::jet::substitute::compose;
use crate::jet::{Axis, Expr, Monomial, Orders, Var, decided};
use crate::runtime::{Context, Outcome, unable};

/// How many partial choices are tested, beyond one for each equation, before giving up.
const MOST_TRIES: usize = 3_000;

/// A derivative that an equation can be solved for.
struct LeadChoice {
    lead: Var,
    /// What multiplies the lead.
    slope: Expr,
    /// How far the lead is from giving Kovalevskaya form. Lower is better.
    penalty: u32,
}

/// What a lead may be multiplied by.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Slopes {
    SingleTerms,
    Sums,
}

fn choices(equation: &Expr, time: Axis, slopes: Slopes, context: &Context) -> Outcome<Vec<LeadChoice>> {
    let (vars, mut choices) = (equation.vars(), Vec::new());
    for (lead, slope) in equation.gradient() {
        let is_highest = !lead.is_shifted() && vars.iter().all(|other| *other == lead || other.beyond(lead).is_none());
        if !lead.is_field() || !is_highest || slope.len() > 1 && slopes == Slopes::SingleTerms {
            continue;
        }
        let slope = decided(&slope, context)?;
        if slope.is_zero() || slope.vars().contains(&lead) {
            continue;
        }
        // A pure derivative gives Kovalevskaya form, in which the search by multipliers misses no law.
        let shape = match lead.orders.axes().collect_vec()[..] {
            [axis] if axis == time => 0,
            [] => 2,
            [axis] if axis != Axis::X => 3,
            [_] => 4,
            _ if lead.orders.get(time) > 0 => 5,
            _ => 6,
        };
        let penalty = if slope.fields().is_empty() || shape == 0 { shape } else { shape + 10 };
        choices.push(LeadChoice { lead, slope, penalty });
    }
    choices.arrange_by_key(|choice| choice.penalty);
    Ok(choices)
}

struct LeadSearch<'a> {
    equations: &'a [Expr],
    choices: &'a [Vec<LeadChoice>],
    ranking: RankingSearch<'a>,
    /// What each of the leads that are chosen so far asks of the ranking.
    precedences: Vec<Vec<Precedence>>,
    best: Option<(u32, Vec<&'a LeadChoice>)>,
    tries: usize,
}

impl<'a> LeadSearch<'a> {
    fn extend(&mut self, chosen: &mut Vec<&'a LeadChoice>, context: &Context) -> Outcome<()> {
        context.check()?;
        let least = self.choices[chosen.len()..].iter().filter_map(|choices| choices.first());
        let penalty = chosen.iter().copied().chain(least).map(|choice| choice.penalty).sum();
        let is_exhausted = self.tries >= MOST_TRIES + self.equations.len();
        if self.best.as_ref().is_some_and(|best| best.0 <= penalty) || is_exhausted {
            return Ok(());
        }
        self.tries += 1;
        if self.ranking.ranking(&self.precedences.iter().flatten().collect_vec(), context)?.is_none() {
            return Ok(());
        }
        let Some(next) = self.choices.get(chosen.len()) else {
            self.best = Some((penalty, chosen.clone()));
            return Ok(());
        };
        for choice in next {
            if chosen.iter().all(|other| other.lead.name != choice.lead.name) {
                self.precedences.push(self.ranking.precedences(&self.equations[chosen.len()], choice.lead));
                chosen.push(choice);
                self.extend(chosen, context)?;
                chosen.pop();
                self.precedences.pop();
            }
        }
        Ok(())
    }
}

/// A sum vanishes only where all its coefficients do, so its simplest one stands for it.
pub fn simplest_coefficient(divisor: &Expr) -> Option<Poly> {
    let numerators = divisor.coefficients().map(|value| value.numerator().into_owned());
    numerators.min_by_key(|poly| (poly.terms().len(), poly.degree()))
}

/// The best solved form and its penalty. The polynomials that were divided by are added to `divisors`.
fn solve(
    equations: &[Expr],
    unknowns: &[Symbol],
    choices: &[Vec<LeadChoice>],
    mut divisors: Vec<Poly>,
    context: &Context,
) -> Outcome<Option<(u32, Solved)>> {
    let ranking = RankingSearch::new(equations, unknowns);
    let mut search = LeadSearch { equations, choices, ranking, precedences: Vec::new(), best: None, tries: 0 };
    search.extend(&mut Vec::new(), context)?;
    let Some((penalty, chosen)) = search.best else { return Ok(None) };
    let (mut solved, mut slopes) = (Vec::new(), Vec::new());
    for (equation, LeadChoice { lead, slope, .. }) in equations.iter().zip(chosen) {
        let rest = compose(equation, &[(*lead, Expr::zero())].into(), context)?;
        divisors.extend(simplest_coefficient(slope));
        solved.push(Equation { lead: *lead, solved: quotient(&-rest, slope, context)? });
        slopes.push(slope.clone());
    }
    Ok(Some((penalty, Solved { equations: solved, divisors, slopes })))
}

/// The equations of a system, each solved for its leading derivative.
#[derive(Default)]
pub struct Solved {
    pub equations: Vec<Equation>,
    /// The polynomials in the parameters that solving divided by.
    pub divisors: Vec<Poly>,
    /// The factor of each lead.
    pub slopes: Vec<Expr>,
}

impl Solved {
    /// Whether each of these derivatives leads an equation.
    pub fn has_leads(&self, leads: &[Var]) -> bool {
        leads.iter().all(|lead| self.equations.iter().any(|equation| equation.lead == *lead))
    }
}

/// Combines the equations so that they lead with different time derivatives, as `u_t + v_t` and `u_t - v_t` need.
fn echelon_in_time(equations: &[Expr], time: Axis) -> (Vec<Expr>, Vec<Poly>) {
    let in_time = |monomial: &Monomial| monomial.factors().iter().map(|f| f.var.orders.get(time)).max();
    let (mut echelon, mut divisors) = (Echelon::default(), Vec::new());
    for equation in equations {
        let terms = equation.terms().iter().map(|Term { monomial, coefficient: value }| {
            Entry::new((in_time(monomial), monomial.clone()), value.clone())
        });
        let (rest, _) = echelon.reduce(terms.arranged_by(|a, b| a.index.cmp(&b.index)).collect());
        divisors.extend(rest.last().map(|term| term.value.numerator().into_owned()));
        echelon.insert(rest);
    }
    let expr = |entries: Vector<(_, Monomial), _>| {
        Expr::from_terms(entries.into_iter().map(|entry| Term::new(entry.index.1, entry.value)).collect())
    };
    (echelon.reduced_basis().into_iter().map(expr).collect(), divisors)
}

/// The equations of a lattice, each shifted so that its highest time derivative is at the site `n`. `None` if one of
/// them holds that at several sites.
pub fn centred(equations: &[Expr], time: Axis, context: &Context) -> Outcome<Option<Vec<Expr>>> {
    let centred = |equation: &Expr| {
        let highest =
            equation.vars().into_iter().filter(|var| var.is_field()).max_set_by_key(|var| var.orders.get(time));
        let is_alone = |var: &&Var| highest.iter().all(|other| other.name != var.name || other == *var);
        let lead = highest.iter().filter(is_alone).min_by_key(|var| Expr::from(**var).reach());
        lead.map(|lead| equation.total_by(lead.orders.underived().mirrored(), context)).transpose()
    };
    equations.iter().map(centred).collect()
}

/// Solves each equation by itself, so that the solved form comes in the order of the equations.
pub fn choose_directly(
    equations: &[Expr],
    unknowns: &[Symbol],
    time: Axis,
    context: &Context,
) -> Outcome<Option<Solved>> {
    let choices: Vec<_> = equations.iter().map(|f| choices(f, time, Slopes::Sums, context)).try_collect()?;
    Ok(solve(equations, unknowns, &choices, Vec::new(), context)?.map(|(_, solved)| solved))
}

/// Solves each equation for a leading derivative, after combining the equations if that helps.
pub fn choose(equations: &[Expr], unknowns: &[Symbol], time: Axis, context: &Context) -> Outcome<Solved> {
    let (combined, divisors) = echelon_in_time(equations, time);
    if combined.len() < equations.len() {
        return unable("the equations are not independent: one is a combination of the others");
    }
    let all_choices = |equations: &[Expr], slopes| -> Outcome<Vec<Vec<LeadChoice>>> {
        equations.iter().map(|equation| choices(equation, time, slopes, context)).collect()
    };
    // A plain system stays plain if it can, as only then do all the searches have their fast and complete forms.
    let is_plain = equations.iter().all(Expr::is_plain);
    for slopes in is_plain.then_some(Slopes::SingleTerms).into_iter().chain([Slopes::Sums]) {
        let direct = solve(equations, unknowns, &all_choices(equations, slopes)?, Vec::new(), context)?;
        let other = match direct {
            Some((0, _)) => None,
            _ => solve(&combined, unknowns, &all_choices(&combined, slopes)?, divisors.clone(), context)?,
        };
        if let Some((_, solved)) = direct.into_iter().chain(other).min_by_key(|option| option.0) {
            return Ok(solved);
        }
    }
    if let Some(solved) = in_time_together(equations, unknowns, time, context)? {
        return Ok(solved);
    }
    match all_choices(equations, Slopes::Sums)?.iter().position(|choices| equations.len() == 1 || choices.is_empty()) {
        Some(place) => unable(format!(
            "equation {} cannot be solved for a leading derivative: it needs one that ranks above the others, and \
             occurs linearly",
            place + 1
        )),
        None => unable(
            "the equations cannot be solved for leading derivatives of different unknowns, so they may have hidden \
             consequences that would make the results unsound; eliminate a constraint or bring in a potential",
        ),
    }
}

/// Solves for the highest time derivatives of all unknowns at once, as a mass matrix such as that of the double
/// pendulum needs. `None` unless the equations are linear in them, with a matrix that can be inverted.
fn in_time_together(equations: &[Expr], unknowns: &[Symbol], time: Axis, context: &Context) -> Outcome<Option<Solved>> {
    let (mut combined, vars) = (equations.to_vec(), equations.iter().flat_map(Expr::vars).collect_vec());
    let mut divisors = Vec::new();
    for (place, name) in unknowns.iter().enumerate() {
        let order = vars.iter().filter(|var| var.name == *name).map(|var| var.orders.get(time)).max().unwrap_or(0);
        let lead = Var { name: *name, orders: Orders::along(time, order) };
        // A slope may hold the later leads, so each column is made anew. The whole equation rides on the right side.
        let row = |equation: Expr| {
            let entries = [(lead, decided(&equation.partial(lead), context)?)].into();
            Outcome::Ok(ExprRow { entries, right_side: equation })
        };
        let mut rows: Vec<ExprRow<Var>> = combined.into_iter().map(row).try_collect()?;
        let slope = |i: &usize| &rows[*i].entries[&lead];
        let usable = (place..rows.len()).filter(|i| !slope(i).is_zero() && !slope(i).vars().contains(&lead));
        let Some(best) = usable.min_by_key(|i| slope(i).len()) else { return Ok(None) };
        let numerators = slope(&best).coefficients().map(|value| value.numerator().into_owned());
        divisors.extend(numerators.min_by_key(|poly| poly.terms().len()));
        rows.swap(best, place);
        let pivot = Pivot::new(rows.remove(place), lead, Division::Always, context)?;
        rows.iter_mut().try_for_each(|row| pivot.clear(row, context))?;
        rows.insert(place, pivot.row);
        combined = rows.into_iter().map(|row| row.right_side).collect();
    }
    let choices: Vec<Vec<LeadChoice>> =
        combined.iter().map(|f| choices(f, time, Slopes::Sums, context)).try_collect()?;
    Ok(solve(&combined, unknowns, &choices, divisors, context)?.map(|(_, solved)| solved))
}
