//! A balance law `D_t density + Div flux = source`, and its exact check.
//!
//! The equations first turn the change of the density into a `Rate`. Where they can do so in several ways, each is
//! tried, and `sources` gives several forms of each. The best is of lowest order, and then a sum of squares.

use std::ops::Deref;

use itertools::Itertools;

use super::optional;
use super::sources::{Flow, forms};
use super::squares::SumOfSquares;
use crate::algebra::{Coefficient, Symbol};
use crate::ansatz::slots::{Bounds, Derivatives, bounded_slots};
use crate::jet::power::quotient;
use crate::jet::quotient::grouped;
use crate::jet::{Expr, Inverse, Monomial, Orders, Var, divergence, divinv, failed_check};
use crate::laws::scheme::{Combination, MovedEquation, Multiples, latest};
use crate::laws::verify::verify_density;
use crate::laws::{Exactness, defect, exactness};
use crate::runtime::{Context, Outcome};
use crate::search::Verdict;
use crate::system::{Equation, OnSolutions, System};

/// The most multiples of the equations with which a rate is reduced.
const MOST_MULTIPLES: usize = 600;

/// A balance law that passed the exact check. It can be read as its [`BalanceParts`].
#[derive(Clone, Debug)]
pub struct Balance(BalanceParts);

#[derive(Clone, Debug)]
pub struct BalanceParts {
    pub density: Expr,
    pub flux: Vec<Expr>,
    pub source: Expr,
    /// On a scheme, what the two sides differ by.
    pub combination: Option<Combination>,
    /// The source as a sum of squares, if those can all have one sign.
    pub squares: Option<SumOfSquares>,
    /// Whether the density is proved not to be conserved, or else the source is 0.
    pub is_decided: bool,
}

impl Deref for Balance {
    type Target = BalanceParts;

    fn deref(&self) -> &BalanceParts {
        &self.0
    }
}

/// A value that `D_t density + Div flux` has on solutions. On a scheme the two differ by the combination.
#[derive(Clone)]
struct Rate {
    value: Expr,
    flux: Vec<Expr>,
    combination: Combination,
}

struct Balancing<'a> {
    system: &'a System,
    density: &'a Expr,
    /// The time derivative of the density, without the use of the equations.
    change: Expr,
}

impl Balancing<'_> {
    fn rate(&self, value: &Expr, combination: Combination, context: &Context) -> Outcome<Rate> {
        let flux = vec![Expr::zero(); self.system.space.len()];
        Ok(Rate { value: self.system.simplify(value, context)?, flux, combination })
    }

    /// The change less a combination of the equations.
    fn less(&self, combination: Combination, context: &Context) -> Outcome<Rate> {
        self.rate(&(&self.change - &combination.value(&self.system.given, context)?), combination, context)
    }

    fn on_solutions(&self, f: &Expr, context: &Context) -> Outcome<Rate> {
        self.rate(&self.system.on_solutions(context).reduce(f)?, Combination::default(), context)
    }

    /// The rates of a scheme without its newest level, and without its oldest. A further one has the multipliers that
    /// conserve the density once the terms with some parameter are dropped, so that just those terms make the source.
    fn of_scheme(&self, context: &Context) -> Outcome<Vec<Rate>> {
        let Balancing { system, change, .. } = self;
        let sets = Multiples::rising(system, change, context)?;
        let set = sets.into_iter().rfind(|set| set.0.len() <= MOST_MULTIPLES).unwrap_or_default();
        let near = |given: &[Expr], direction: i64| {
            let level = |vars: &[Var]| vars.iter().map(|var| direction * var.orders.position(system.time)).max();
            let precedence = |vars: &[Var]| level(vars).unwrap_or(i64::MIN);
            Outcome::Ok(
                set.nearest(std::slice::from_ref(change), given, &system.space, &precedence, context)?.remove(0),
            )
        };
        let mut combinations = vec![near(&system.given, 1)?];
        if system.time.is_shift() {
            combinations.push(near(&system.given, -1)?);
        }
        for name in &system.parameters {
            let given = system.given.iter().map(|equation| without_terms_in(equation, *name)).collect_vec();
            if given != system.given {
                combinations.push(near(&given, 1)?);
            }
        }
        combinations.into_iter().map(|combination| self.less(combination, context)).collect()
    }

    /// The rate by those equations of a PDE that give one time derivative, with no use of its constraints.
    fn by_evolution(&self, context: &Context) -> Outcome<Rate> {
        let equations = evolving(self.system, context)?;
        self.rate(&reduced(self.system, &equations, &self.change, context)?, Combination::default(), context)
    }

    /// The rate of a PDE without the highest time derivatives, as far as polynomial multipliers remove those.
    fn by_multipliers(&self, context: &Context) -> Outcome<Rate> {
        let Balancing { system, change, density } = self;
        let in_time = |f: &Expr| f.positions(system.time).map_or(0, |(_, order)| order as u32);
        let top = system.given.iter().map(in_time).max().unwrap_or(0);
        let degree = density.terms().iter().map(|term| term.monomial.degree().floor() - 1).fold(1, i64::max) as u32;
        let mut best = Combination::default();
        for order in 0..=2 * density.order() {
            let bounds = Bounds { order, degree, explicit: 0, derivatives: Derivatives::All };
            let slots = bounded_slots(system, system.given.len(), bounds, context)?.into_iter();
            let moved = |place: usize| MovedEquation {
                place,
                by: Orders::along(system.time, u32::from(in_time(&system.given[place]) == 0)),
            };
            let slots = slots.filter(|slot| in_time(&slot.term) < top);
            let set = Multiples(slots.map(|slot| (moved(slot.component), slot.term)).collect());
            if order > 0 && set.0.len() > MOST_MULTIPLES {
                break;
            }
            let precedence = |vars: &[Var]| latest(vars, system.time);
            best = set
                .nearest(std::slice::from_ref(change), &system.given, &system.space, &precedence, context)?
                .remove(0);
        }
        self.less(best, context)
    }

    /// Moves into the flux each class of like terms that the constraints make a divergence, as they do `u . grad(p)`.
    fn without_exact_classes(&self, mut rate: Rate, context: &Context) -> Outcome<Rate> {
        let system = self.system;
        let all = system.given.iter().chain([&rate.value]);
        let time_order = all.filter_map(|f| Some(f.positions(system.time)?.1 as u32)).max();
        let class = |monomial: &Monomial| {
            (monomial.degree(), system.space.iter().map(|axis| monomial.derivatives_along(*axis)).sum::<u32>())
        };
        for terms in grouped(&rate.value, class).into_values() {
            let decide = |context: &Context| exactness(system, &terms, time_order.unwrap_or(0), context);
            if let Some(Exactness::Divergence(flux)) = optional(context, decide)? {
                rate.flux = rate.flux.iter().zip(&flux).map(|(old, more)| old - more).collect();
                rate.value = &rate.value - &terms;
            }
        }
        Ok(rate)
    }

    fn rates(&self, context: &Context) -> Outcome<Vec<Rate>> {
        let (system, mut rates) = (self.system, Vec::new());
        if system.is_scheme() {
            let divided = (!system.is_implicit()).then(|| Combination::dividing(system, &self.change, context));
            let (combination, rest) = divided.transpose()?.unwrap_or((Combination::default(), self.change.clone()));
            rates.extend(optional(context, |context| self.of_scheme(context))?.into_iter().flatten());
            if !system.is_implicit() || rates.is_empty() {
                rates.insert(0, self.rate(&rest, combination, context)?);
            }
            return Ok(rates);
        }
        if !system.is_solved_in_time() {
            for way in [Balancing::by_evolution, Balancing::by_multipliers] {
                let Some(rate) = optional(context, |context| way(self, context))? else { continue };
                rates.push(self.on_solutions(&rate.value, context)?);
                let defined = reduced(system, &definition(system, context)?, &rate.value, context)?;
                let spelt_out = (defined != rate.value).then(|| Rate { value: defined, ..rate.clone() });
                rates.push(if system.given.len() > 1 { self.without_exact_classes(rate, context)? } else { rate });
                rates.extend(spelt_out);
            }
        }
        rates.push(self.on_solutions(&self.change, context)?);
        Ok(rates)
    }

    /// The balance with this source, which must differ from the rate by a divergence.
    fn checked(&self, rate: &Rate, source: Expr, context: &Context) -> Outcome<BalanceParts> {
        let Balancing { system, density, change } = self;
        let Inverse { flux, .. } =
            divinv(&system.simplify(&(&source - &rate.value), context)?, &system.space, context)?;
        let flux: Vec<Expr> =
            flux.iter().zip(&rate.flux).map(|(a, b)| system.simplify(&(a + b), context)).try_collect()?;
        let gap = match system.is_scheme() {
            true => {
                change + &divergence(&flux, &system.space, context)?
                    - rate.combination.value(&system.given, context)?
                    - &source
            }
            false => defect(system, density, &flux, context)? - system.on_solutions(context).reduce(&source)?,
        };
        if !system.decide(&gap, context)?.is_zero() {
            return Err(failed_check(&format!("the balance of {}", density.brief()), flux.iter().chain([&source])));
        }
        let combination = system.is_scheme().then(|| rate.combination.clone());
        Ok(BalanceParts { density: Expr::clone(density), flux, source, combination, squares: None, is_decided: true })
    }
}

/// The given equations that are linear in the variable that `lead_of` picks, each solved for that.
fn solved_for(system: &System, lead_of: impl Fn(&Expr) -> Option<Var>, context: &Context) -> Outcome<Vec<Equation>> {
    let mut equations = Vec::<Equation>::new();
    for (given, lead) in system.given.iter().filter_map(|given| Some((given, lead_of(given)?))) {
        let slope = given.partial(lead);
        if !slope.vars().contains(&lead) && equations.iter().all(|it| it.lead != lead) {
            equations.push(Equation { lead, solved: Expr::from(lead) - quotient(given, &slope, context)? });
        }
    }
    Ok(equations)
}

/// The equations that hold just one time derivative, of first order.
fn evolving(system: &System, context: &Context) -> Outcome<Vec<Equation>> {
    let rate = |given: &Expr| given.vars().into_iter().filter(|var| var.orders.get(system.time) > 0).exactly_one().ok();
    solved_for(system, |given| rate(given).filter(|lead| lead.orders.total() == 1), context)
}

/// The first equation that defines an unknown by the others, as that of a chemical potential or a vorticity does.
fn definition(system: &System, context: &Context) -> Outcome<Vec<Equation>> {
    let defined = |given: &Expr| {
        let vars = Some(given.vars()).filter(|_| !given.derivative_axes().contains(&system.time))?;
        let is_alone = |var: &Var| var.is_field() && vars.iter().filter(|other| other.name == var.name).count() == 1;
        let is_plain = |var: &Var| var.orders == Orders::ZERO && given.partial(*var).as_coefficient().is_some();
        vars.iter().copied().find(|var| is_alone(var) && is_plain(var))
    };
    Ok(solved_for(system, defined, context)?.into_iter().take(1).collect())
}

fn reduced(system: &System, equations: &[Equation], f: &Expr, context: &Context) -> Outcome<Expr> {
    OnSolutions::new(equations, system.time, context).reduce(f)
}

/// The equation without the terms that a parameter multiplies, or else divides, as a step in space does.
fn without_terms_in(equation: &Expr, name: Symbol) -> Expr {
    let at_zero = equation.try_map_coefficients(|value| value.substitute(name, &Coefficient::ZERO));
    at_zero.unwrap_or_else(|| {
        let inverse = Coefficient::ONE / Coefficient::from(name);
        let at_infinity = |value: &Coefficient| value.substitute(name, &inverse)?.substitute(name, &Coefficient::ZERO);
        equation.try_map_coefficients(at_infinity).unwrap_or_else(|| equation.clone())
    })
}

impl Balance {
    /// The balance law of a density, with the source at its lowest order.
    pub fn of(system: &System, density: &Expr, context: &Context) -> Outcome<Balance> {
        let system = &system.with_constants_of(std::slice::from_ref(density), context)?;
        let mut is_decided = system.is_solved_in_time() || system.is_scheme() && !system.is_implicit();
        if !is_decided
            && let Some(verdict) = optional(context, |context| verify_density(system, density, None, context))?
        {
            is_decided = true;
            let flows = |part: &Expr| part.terms().iter().all(|term| term.monomial.has_field());
            if let Verdict::Holds { result, .. } = verdict
                && result.law.flux.iter().all(flows)
            {
                let (flux, combination) = (result.law.flux.clone(), result.law.combination.clone());
                let (density, source) = (density.clone(), Expr::zero());
                return Ok(Balance(BalanceParts { density, flux, source, combination, squares: None, is_decided }));
            }
        }
        let balancing = Balancing { system, density, change: density.total(system.time, context)? };
        let (rates, mut options) = (balancing.rates(context)?, Vec::new());
        let mut equations = if system.time.is_shift() { Vec::new() } else { evolving(system, context)? };
        if !system.is_lattice() {
            let definition = definition(system, context)?;
            for Equation { solved, .. } in &mut equations {
                *solved = reduced(system, &definition, solved, context)?;
            }
        }
        for rate in &rates {
            for source in forms(Flow { system, equations: &equations, density }, &rate.value, context)? {
                let squares = optional(context, |context| SumOfSquares::of(system, &source, context))?.flatten();
                let squares = squares.filter(|_| !source.fields().is_empty());
                options.push((rate, source, squares));
            }
        }
        let cost = |(rate, source, squares): &(&Rate, Expr, Option<SumOfSquares>)| {
            let in_time = source.vars().iter().map(|var| var.orders.get(system.time)).max();
            let doubt = squares.as_ref().map_or(usize::MAX, SumOfSquares::doubt);
            let is_tautology = rate.value == balancing.change;
            (!source.is_zero(), in_time, squares.is_none(), is_tautology, source.order(), doubt, source.len())
        };
        let checked = |(rate, source, squares): (&Rate, Expr, _)| {
            let is_decided = is_decided || source.is_zero();
            Ok(BalanceParts { squares, is_decided, ..balancing.checked(rate, source, context)? })
        };
        let best: Outcome<Vec<_>> = options.into_iter().min_set_by_key(cost).into_iter().map(checked).collect();
        let shortest = best?.into_iter().min_by_key(|parts| parts.flux.iter().map(Expr::len).sum::<usize>());
        Ok(Balance(shortest.expect("every rate has a form")))
    }
}
