//! Sums of multiples of the equations, which vanish on solutions, and the division that finds them.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::algebra::{Coefficient, Symbol};
use crate::ansatz::equivalence::general_sum;
use crate::jet::power::quotient;
use crate::jet::quotient::{grouped, lowest_terms};
use crate::jet::substitute::compose;
use crate::jet::{Exponent, Expr, Kind, Monomial, Orders, Term, Var, euler, simplified};
use crate::runtime::{Context, Outcome};
use crate::system::{System, earliest_level};

/// The given equation at this place, shifted or differentiated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct MovedEquation {
    pub place: usize,
    pub by: Orders,
}

impl MovedEquation {
    pub fn value(self, given: &[Expr], context: &Context) -> Outcome<Expr> {
        given[self.place].total_by(self.by, context)
    }
}

/// The sum of some moved equations, each times its factor.
#[derive(Clone, Debug, Default)]
pub struct Combination(pub BTreeMap<MovedEquation, Expr>);

/// The `g` with `f(var) - f(value) = g*(var - value)`, and `f(value)`.
fn divided_difference(f: &Expr, var: Var, value: &Expr, context: &Context) -> Outcome<[Expr; 2]> {
    let is_polynomial =
        |term: &Term| term.monomial.factors().iter().all(|it| !it.holds(var) || it.whole_power().is_some());
    let (mut powers, others) = (BTreeMap::new(), f.filtered(|term| !is_polynomial(term)));
    for (exponent, terms) in grouped(&f.filtered(is_polynomial), |monomial| monomial.exponent(var, Kind::Power)) {
        powers.insert(exponent.floor(), terms.over_monomial(&Monomial::of(var, Kind::Power, exponent))?);
    }
    // Horner's rule gives the quotient on the way to the value.
    let (mut slope, mut rest) = (Expr::zero(), Expr::zero());
    for power in (0..=powers.keys().last().copied().unwrap_or(0)).rev() {
        slope = slope + rest.times_term(&Monomial::of(var, Kind::Power, Exponent::whole(power)), &Coefficient::ONE);
        rest = rest.times(value, context)? + powers.remove(&power).unwrap_or_default();
    }
    if !others.is_zero() {
        let there = simplified(&compose(&others, &[(var, value.clone())].into(), context)?, context)?;
        slope = slope + lowest_terms(&quotient(&(&others - &there), &(Expr::from(var) - value), context)?, context)?;
        rest = rest + there;
    }
    Ok([slope, simplified(&rest, context)?])
}

impl Combination {
    /// Each equation as it was typed, times its multiplier.
    pub fn of_multipliers(multipliers: Vec<Expr>) -> Combination {
        Combination((0..).map(|place| MovedEquation { place, by: Orders::ZERO }).zip(multipliers).collect())
    }

    pub fn add(&mut self, equation: MovedEquation, factor: &Expr) {
        let sum = self.0.entry(equation).or_default();
        *sum = &*sum + factor;
    }

    pub fn scaled(&self, by: &Coefficient) -> Combination {
        Combination(self.0.iter().map(|(equation, factor)| (*equation, factor.scaled(by))).collect())
    }

    /// Its value for these equations.
    pub fn value(&self, given: &[Expr], context: &Context) -> Outcome<Expr> {
        let product =
            |(equation, factor): (&MovedEquation, &Expr)| factor.times(&equation.value(given, context)?, context);
        simplified(&self.0.iter().map(product).sum::<Outcome<_>>()?, context)
    }

    /// Whether it holds an equation anywhere but where that was typed.
    pub fn is_moved(&self) -> bool {
        self.0.keys().any(|equation| equation.by != Orders::ZERO)
    }

    /// The multipliers whose product with the equations differs from it by a divergence.
    pub fn multipliers(&self, system: &System, context: &Context) -> Outcome<Vec<Expr>> {
        let name = |place: usize| Symbol::new(&format!("#{place}"));
        let factors = self.0.iter().map(|(it, factor)| (Var { name: name(it.place), orders: it.by }, factor.clone()));
        let mut sums = euler::adjoint_sum(factors.collect(), &system.axes(), context)?;
        Ok((0..system.given.len()).map(|place| sums.remove(&Var::field(name(place))).unwrap_or_default()).collect())
    }

    /// Splits `f` into a combination and a rest in the free values of an explicit scheme.
    ///
    /// The scheme is taken to start at the latest step from which it determines all of `f`. So the rest is 0 exactly
    /// when `f` vanishes on all solutions.
    pub fn dividing(system: &System, f: &Expr, context: &Context) -> Outcome<(Combination, Expr)> {
        let (time, mut rest, mut combination) = (system.time, f.clone(), Combination::default());
        let position = |var: &Var| var.orders.position(time) as i32;
        // Each lead as the equation was typed, and how far before the solved form `f` reaches back.
        let (mut anchors, mut lags) = (Vec::new(), Vec::new());
        for (given, equation) in system.given.iter().zip(&system.equations) {
            let (lead, own) = (equation.lead, given.vars().into_iter().filter(|var| var.name == equation.lead.name));
            let anchor = own.max_by_key(position).unwrap_or(lead);
            let own = earliest_level(given, lead.name, time).map(|own| own + position(&lead) - position(&anchor));
            let used = system.equations.iter().filter_map(|other| earliest_level(&other.solved, lead.name, time));
            lags.extend(used.chain(own).min().zip(earliest_level(f, lead.name, time)).map(|(start, own)| own - start));
            anchors.push(anchor);
        }
        let lag = if time.is_shift() { Orders::shift(time, lags.into_iter().min().unwrap_or(0)) } else { Orders::ZERO };
        let determined = |var: Var| {
            let place = system.equations.iter().position(|equation| var.beyond(equation.lead.moved(lag)).is_some())?;
            Some((var, MovedEquation { place, by: var.orders.minus(anchors[place].orders)? }))
        };
        while let Some((var, moved)) = rest.vars().into_iter().filter_map(determined).max_by_key(|it| position(&it.0)) {
            let equation = moved.value(&system.given, context)?;
            let slope = simplified(&equation.partial(var), context)?;
            let value = quotient(&-compose(&equation, &[(var, Expr::zero())].into(), context)?, &slope, context)?;
            let [factor, lower] = divided_difference(&rest, var, &value, context)?;
            combination.add(moved, &quotient(&factor, &slope, context)?);
            rest = lower;
        }
        Ok((combination, rest))
    }

    /// The rests of several expressions, all from the same start.
    pub fn rests(system: &System, exprs: &[Expr], context: &Context) -> Outcome<Vec<Expr>> {
        // With a constant for each, they cannot cancel.
        let names = (0..exprs.len()).map(|place| Symbol::new(&format!("#c{place}"))).collect_vec();
        let (_, rest) = Combination::dividing(system, &general_sum(exprs, &names), context)?;
        names.iter().map(|name| simplified(&rest.map_coefficients(|value| value.derivative(*name)), context)).collect()
    }

    /// The moved equations, and their factors.
    pub fn spelt_out(&self, given: &[Expr], context: &Context) -> Outcome<[Vec<Expr>; 2]> {
        let equations = self.0.keys().map(|equation| equation.value(given, context)).try_collect()?;
        Ok([equations, self.0.values().cloned().collect_vec()])
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{are_equal, expr, seeded, system};

    const SCHEME: &str = "scheme u[n+1,j] - u[n-1,j] = a*u*v[n,j+1], (1 + u^2)*v[n+1,j] = v[n,j-1] + u[n+1,j]";

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn division_leaves_the_same_function_in_free_values(
            factors in prop::collection::vec(prop::sample::select(
                &["u", "v", "u[n+1,j]", "v[n+1,j-1]", "u[n-1,j+1]", "1/u[n+1,j]", "(1 + v[n+1,j])", "n"][..]), 1..4),
        ) {
            let (scheme, context) = (system(SCHEME), &Context::default());
            let f = expr(&format!("{SCHEME}; u[n-1,j] + {}", factors.join("*")));
            let (combination, rest) = Combination::dividing(&scheme, &f, context).unwrap();
            prop_assert!(rest.vars().iter().all(|var| scheme.is_free(*var)));
            prop_assert!(are_equal(&(combination.value(&scheme.given, context).unwrap() + &rest), &f));
            prop_assert!(are_equal(&rest, &scheme.on_solutions(context).reduce(&f).unwrap()));
        }
    }
}
