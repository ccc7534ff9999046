//! The Taylor series of an expression on a grid, in the step sizes and about the middle of its sites.
//!
//! A shift by `s` steps of size `h` is `exp(s*h*D)`. So the coefficient of `h^m` is the `m`-th power of the derivation
//! that sends `u[j+s]` to `s*u_x[j+s]`, over `m!`, with all sites put together afterwards.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use crate::algebra::{Coefficient, Poly, Rational, Symbol};
use crate::jet::substitute::compose;
use crate::jet::{Applied, Axis, Expr, Factor, Kind, Monomial, Orders, Sum, Term, Var, simplified};
use crate::runtime::{Context, MAX_SHIFT, Outcome, unable};
use crate::system::{Stagger, StepSize};

/// The exponent of each distinct step size in a product of them.
pub type StepPowers = Vec<i64>;

pub struct Taylor<'a> {
    steps: &'a [StepSize],
    stagger: &'a Stagger,
    /// The distinct step sizes.
    pub sizes: Vec<Symbol>,
    /// The middle along each index, in half steps.
    middles: Vec<Rational>,
    /// The expression, split by the powers of the steps in its coefficients.
    groups: Vec<(StepPowers, Expr)>,
    /// The derivatives of each group that were needed so far.
    known: BTreeMap<(usize, Orders), Expr>,
    /// Each given function, with each index that it does not depend on.
    fixed: BTreeSet<(Symbol, Axis)>,
}

impl<'a> Taylor<'a> {
    /// It is unable if a step stands inside a function or in a sum below the line.
    pub fn new(f: &Expr, steps: &'a [StepSize], stagger: &'a Stagger, context: &Context) -> Outcome<Self> {
        let sizes = steps.iter().map(|step| step.size).unique().collect_vec();
        let mut taylor = Taylor {
            steps,
            stagger,
            sizes,
            middles: Vec::new(),
            groups: Vec::new(),
            known: BTreeMap::new(),
            fixed: BTreeSet::new(),
        };
        let f = &taylor.with_functions_as_fields(f);
        let (vars, mut coordinates) = (f.vars(), BTreeMap::new());
        for step in steps {
            let index = Var::independent(step.index);
            let ends = vars.iter().filter(|var| taylor.moves(**var, step)).map(|var| taylor.place(*var, step)).minmax();
            let (low, high) = ends.into_option().filter(|_| !vars.contains(&index)).unwrap_or_default();
            taylor.middles.push(Rational::new(low + high, 2));
            let scale = Coefficient::ONE / Coefficient::from(step.size);
            coordinates.insert(index, Expr::term(Var::independent(step.variable).into(), scale));
        }
        let f = simplified(&compose(f, &coordinates, context)?, context)?;
        let in_constants = f.symbols().into_iter().filter(|name| name.is_defined());
        let hidden = crate::jet::constant::with_inner(in_constants.chain(f.inner_symbols()));
        let mut groups = BTreeMap::<StepPowers, Vec<Term>>::new();
        for Term { monomial, coefficient } in f.terms() {
            let below = coefficient.denominator();
            if taylor.sizes.iter().any(|size| hidden.contains(size) || below.core().degree_in(*size) > 0) {
                return unable("a step stands inside a function or in a sum below the line");
            }
            for part in coefficient.numerator().terms() {
                let power =
                    |size: &Symbol| i64::from(part.monomial.exponent(*size)) - i64::from(below.degree_in(*size));
                let powers: StepPowers = taylor.sizes.iter().map(power).collect();
                let value = Coefficient::new(Poly::from_terms(vec![part.clone()]), below.clone().into_owned());
                let term = Term::new(monomial.clone(), value / taylor.product(&powers));
                groups.entry(powers).or_default().push(term);
            }
        }
        taylor.groups = groups.into_iter().map(|(powers, terms)| (powers, Expr::from_terms(terms))).collect();
        Ok(taylor)
    }

    /// A given function of the site, such as `c(j + 1)`, is expanded as an unknown is.
    fn with_functions_as_fields(&mut self, f: &Expr) -> Expr {
        let mut as_field = |factor: &Factor| {
            let Applied { name, arguments, orders, .. } = factor.kernel()?.applied()?;
            let shift = |argument: &Expr| {
                let index = argument.vars().into_iter().exactly_one().ok()?.as_axis().filter(|it| it.is_shift())?;
                let by = (argument - &Expr::from(Var::independent(index))).as_coefficient()?.to_integer()?;
                Some((index, i32::try_from(by).ok().filter(|by| by.unsigned_abs() <= MAX_SHIFT)?))
            };
            let shifts: BTreeMap<Axis, i32> = arguments.iter().map(shift).collect::<Option<_>>()?;
            let is_plain = shifts.len() == arguments.len() && orders.iter().all(|order| *order == 0);
            let var = shifts.iter().fold(Var::field(*name), |var, (index, by)| var.moved(Orders::shift(*index, *by)));
            self.fixed
                .extend(self.steps.iter().filter(|it| !shifts.contains_key(&it.index)).map(|it| (*name, it.index)));
            is_plain.then(|| Monomial::of(var, Kind::Power, factor.exponent))
        };
        let mut term = |Term { monomial, coefficient }: &Term| {
            let parts = monomial.factors().iter().map(|it| as_field(it).unwrap_or(Monomial::from_factors(vec![*it])));
            Term::new(parts.fold(Monomial::ONE, |product, part| product.times(&part)), coefficient.clone())
        };
        Expr::from_terms(f.terms().iter().map(&mut term).collect())
    }

    fn moves(&self, var: Var, step: &StepSize) -> bool {
        var.is_field() && !self.fixed.contains(&(var.name, step.index))
    }

    /// Where a variable lies along an index, in half steps.
    fn place(&self, var: Var, step: &StepSize) -> i64 {
        let is_half = self.stagger.get(&var.name).is_some_and(|halves| halves.contains(&step.index));
        2 * i64::from(var.orders.offset(step.index)) + i64::from(is_half)
    }

    pub fn product(&self, powers: &[i64]) -> Coefficient {
        let factors = self.sizes.iter().zip(powers).map(|(size, n)| Coefficient::from(*size).pow(*n as i32));
        factors.fold(Coefficient::ONE, |product, factor| product * factor)
    }

    /// The least total degree in the steps that a term of the series can have.
    pub fn lowest_degree(&self) -> i64 {
        self.groups.iter().map(|(powers, _)| powers.iter().sum()).min().unwrap_or(0)
    }

    /// Whether the series can have terms with different powers of the step size at this place.
    pub fn varies_with(&self, place: usize) -> bool {
        let is_spread = |(step, middle): (&StepSize, &Rational)| {
            let mut vars = self.groups.iter().flat_map(|(_, f)| f.vars());
            step.size == self.sizes[place]
                && vars.any(|var| self.moves(var, step) && Rational::from(self.place(var, step)) != *middle)
        };
        !self.groups.iter().map(|(powers, _)| powers[place]).all_equal()
            || self.steps.iter().zip(&self.middles).any(is_spread)
    }

    /// The coefficient of a group for these derivatives, with its sites still apart.
    fn derivative(&mut self, group: usize, orders: Orders, context: &Context) -> Outcome<Expr> {
        let Some((place, lower)) =
            self.steps.iter().enumerate().find_map(|(place, step)| Some((place, orders.lowered(step.variable)?)))
        else {
            return Ok(self.groups[group].1.clone());
        };
        if !self.known.contains_key(&(group, orders)) {
            let (step, mut sum) = (self.steps[place], Sum::default());
            for (var, slope) in self.derivative(group, lower, context)?.partials(&|var| self.moves(var, &step)) {
                let distance = Rational::from(self.place(var, &step)) - &self.middles[place];
                let share = distance / Rational::from(2 * i64::from(orders.get(step.variable)));
                sum.add_product(&[Term::new(var.raised(step.variable).into(), share.into())], slope.terms(), context)?;
            }
            self.known.insert((group, orders), sum.finish());
        }
        Ok(self.known[&(group, orders)].clone())
    }

    /// The terms of one total degree in the steps that are wanted and do not cancel, by their powers.
    pub fn terms(
        &mut self,
        degree: i64,
        is_wanted: impl Fn(&[i64]) -> bool,
        context: &Context,
    ) -> Outcome<BTreeMap<StepPowers, Expr>> {
        let (variables, mut terms) = (self.steps.iter().map(|step| step.variable).collect_vec(), BTreeMap::new());
        for (group, (own, _)) in self.groups.clone().into_iter().enumerate() {
            let Ok(order) = u32::try_from(degree - own.iter().sum::<i64>()) else { continue };
            for orders in Orders::up_to(&variables, order).into_iter().filter(|orders| orders.total() == order) {
                let added = |size: &Symbol| {
                    self.steps
                        .iter()
                        .filter(|step| step.size == *size)
                        .map(|step| i64::from(orders.get(step.variable)))
                        .sum::<i64>()
                };
                let powers: StepPowers = self.sizes.iter().zip(&own).map(|(size, own)| own + added(size)).collect();
                if is_wanted(&powers) {
                    let apart = self.derivative(group, orders, context)?;
                    let together = apart.vars().into_iter().map(|var| (var, var.unshifted().into())).collect();
                    let sum: &mut Expr = terms.entry(powers).or_default();
                    *sum = simplified(&(&*sum + &compose(&apart, &together, context)?), context)?;
                }
            }
        }
        terms.retain(|_, term| !term.is_zero());
        Ok(terms)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{are_equal, expr, seeded, system};

    const SCHEME: &str = "scheme u[n+1,j] - u = k*(u[n,j+1] - u)/h";

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_central_difference_is_the_derivative_and_a_sixth_of_the_third(
            f in prop::sample::select(&["U^2", "U^3 + a*U", "sin(U)", "f(U)", "1/(1 + U^2)", "U*exp(U)"][..]),
            reach in 1..4_i64,
        ) {
            let (scheme, context) = (system(SCHEME), &Context::default());
            let at = |sign: char| f.replace('U', &format!("u[n,j{sign}{reach}]"));
            let difference = expr(&format!("function f(u); {SCHEME}; (({}) - ({}))/(2*{reach}*h)", at('+'), at('-')));
            let steps = scheme.step_sizes().unwrap();
            let mut taylor = Taylor::new(&difference, &steps, &scheme.stagger, context).unwrap();
            let mut term = |degree: i64| taylor.terms(degree, |_| true, context).unwrap().into_values().sum::<Expr>();
            let plain = expr(&f.replace('U', "u"));
            let derivative = |order| plain.total_by(Orders::along(Axis::X, order), context).unwrap();
            prop_assert!(term(-1).is_zero() && term(1).is_zero());
            prop_assert!(are_equal(&term(0), &derivative(1)));
            prop_assert!(are_equal(&term(2), &derivative(3).scaled(&Rational::new(reach * reach, 6).into())));
        }
    }
}
