//! The sites that the multipliers of a scheme may use, and the terms on them.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::lattice::real_terms;
use super::products::{count_products, explicit_products, products};
use super::slots::Slot;
use crate::algebra::{Arranged, Coefficient};
use crate::jet::{Axis, Exponent, Expr, Factor, Monomial, Orders, Var};
use crate::runtime::{Context, Outcome};
use crate::system::System;

/// The lowest and the highest position along an axis. In a continuous time those are orders of derivatives.
pub type Span = (i32, i32);

/// A set of sites. Each has one position for each axis, with that in time first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stencil {
    pub axes: Vec<Axis>,
    pub sites: BTreeSet<Vec<i32>>,
}

/// The positions that the unknowns of some expressions span. Those of derivatives start at 0.
pub fn span_of<'e>(exprs: impl IntoIterator<Item = &'e Expr>, axis: Axis) -> Span {
    let ends = exprs.into_iter().filter_map(|f| f.positions(axis)).flat_map(<[i32; 2]>::from);
    ends.chain(axis.is_continuous().then_some(0)).minmax().into_option().unwrap_or_default()
}

impl Stencil {
    /// The sites that the equations hold, and those between two of them along an axis.
    pub fn of(system: &System) -> Stencil {
        let axes = system.axes_time_first();
        let fields = system.given.iter().flat_map(Expr::vars).filter(|var| var.is_field());
        let site = |var: Var| axes.iter().map(|axis| var.orders.position(*axis) as i32).collect_vec();
        let mut sites: BTreeSet<Vec<i32>> = fields.map(site).collect();
        for (place, axis) in axes.iter().enumerate() {
            let at = |site: &[i32], position: i32| [&site[..place], &[position], &site[place + 1..]].concat();
            for (line, positions) in sites.iter().map(|site| (at(site, 0), site[place])).into_group_map() {
                let ends = positions.into_iter().chain(axis.is_continuous().then_some(0)).minmax();
                let (low, high) = ends.into_option().unwrap_or_default();
                sites.extend((low..=high).map(|position| at(&line, position)));
            }
        }
        Stencil { axes, sites }
    }

    /// All sites within one span along each axis.
    pub fn block(system: &System, spans: &[Span], context: &Context) -> Outcome<Stencil> {
        context.check_search(spans.iter().map(|(low, high)| f64::from(high - low + 1)).product())?;
        let sites = spans.iter().map(|(low, high)| *low..=*high).multi_cartesian_product().collect();
        Ok(Stencil { axes: system.axes_time_first(), sites })
    }

    /// The sites up to so many shifts from the middle of the equations. If that lies between two sites, both count.
    pub fn around(system: &System, shifts: u32, context: &Context) -> Outcome<Stencil> {
        let reach = shifts.min(crate::runtime::MAX_SHIFT) as i32;
        let span = |axis: Axis| match span_of(&system.given, axis) {
            own if axis.is_continuous() => own,
            (low, high) => ((low + high).div_euclid(2) - reach, (low + high + 1).div_euclid(2) + reach),
        };
        Stencil::block(system, &system.axes_time_first().into_iter().map(span).collect_vec(), context)
    }

    /// The same sites in space, at each of these times.
    pub fn during(&self, (first, last): Span) -> Stencil {
        let at = |(site, time): (&Vec<i32>, i32)| [&[time], &site[1..]].concat();
        Stencil { sites: self.sites.iter().cartesian_product(first..=last).map(at).collect(), ..self.clone() }
    }

    /// The positions that it spans along each axis.
    pub fn spans(&self) -> Vec<Span> {
        let span = |place: usize| self.sites.iter().map(|site| site[place]).minmax().into_option().unwrap_or_default();
        (0..self.axes.len()).map(span).collect()
    }

    /// The multi-index of each site.
    pub fn orders(&self) -> impl Iterator<Item = Orders> {
        let step = |sum: Orders, (axis, position): (&Axis, &i32)| sum.plus(Orders::at_position(*axis, *position));
        self.sites.iter().map(move |site| self.axes.iter().zip(site).fold(Orders::ZERO, step))
    }

    /// Each unknown at each site.
    pub fn vars(&self, system: &System) -> Vec<Var> {
        let var = |(orders, name): (Orders, _)| Var { orders, name };
        self.orders().cartesian_product(system.unknowns.iter().copied()).map(var).sorted().collect()
    }

    /// How many polynomial terms of at most this degree it has.
    pub fn count(&self, system: &System, degree: u32) -> f64 {
        count_products((self.sites.len() * system.unknowns.len()) as f64, degree)
    }

    /// The functions in the equations, such as `sin(u)` or `f(u)`, at each site where they fit.
    pub fn functions(&self, system: &System, context: &Context) -> Outcome<Vec<Expr>> {
        let is_function =
            |factor: &Factor| factor.whole_power().is_none() && (factor.var.is_field() || factor.is_alternating());
        let divides = |factor: &Factor| !factor.is_exponential() && factor.exponent < Exponent::ZERO;
        let parts = system.given.iter().flat_map(Expr::terms).map(|term| term.monomial.filtered(is_function));
        let (vars, mut functions) = (BTreeSet::from_iter(self.vars(system)), BTreeSet::new());
        for part in parts.filter(|part| !part.is_one() && !part.factors().iter().any(divides)).unique() {
            let back = part.highest_var().map_or(Orders::ZERO, |var| var.orders.underived().mirrored());
            for site in self.orders().map(Orders::underived).unique() {
                let moved = Expr::from(part.clone()).total_by(site.plus(back), context)?;
                if moved.vars().iter().all(|var| !var.is_field() || vars.contains(var)) {
                    functions.extend(moved.terms().iter().map(|term| term.monomial.clone()));
                }
            }
        }
        Ok(real_terms(functions))
    }

    /// The products of at most this degree, with the lowest degree first, and then those nearest to the middle.
    pub fn monomials(&self, system: &System, degree: u32, context: &Context) -> Outcome<Vec<Monomial>> {
        context.check_search(self.count(system, degree))?;
        let middles = self.axes.iter().zip(self.spans()).map(|(axis, (low, high))| (*axis, low + high)).collect_vec();
        let distance = |monomial: &Monomial| {
            let along = |(axis, twice): &(Axis, i32)| match axis.is_shift() {
                true => monomial.positions(*axis).map(|position| (2 * position - twice).pow(2)).sum::<i32>(),
                false => monomial.positions(*axis).sum(),
            };
            middles.iter().map(along).sum::<i32>()
        };
        let all = products(&self.vars(system), degree, context)?.into_iter();
        Ok(all
            .map(|monomial| ((monomial.degree(), distance(&monomial)), monomial))
            .arranged_by_key(|it| it.0)
            .map(|it| it.1)
            .collect())
    }
}

/// The terms of the multipliers in one search of a scheme.
#[derive(Clone, Debug)]
pub struct StencilTerms {
    pub stencil: Stencil,
    pub degree: u32,
    /// The degree in the indices and the time.
    pub explicit: u32,
    /// The functions of the equations, which count as terms too.
    pub functions: Vec<Expr>,
    /// What the polynomials are also divided by, in a map whose solved form has poles.
    pub divisor: Option<Expr>,
}

impl StencilTerms {
    pub fn new(system: &System, stencil: Stencil, degree: u32, explicit: u32, context: &Context) -> Outcome<Self> {
        context.check_search(stencil.count(system, degree) * system.given.len() as f64)?;
        let sides = system.given.iter().chain(system.equations.iter().map(|equation| &equation.solved));
        let has_poles = sides.flat_map(Expr::factors).any(|factor| factor.is_plain() && factor.is_singular_at_zero());
        let divisor = (system.space.is_empty() && has_poles)
            .then(|| stencil.vars(system).into_iter().fold(Monomial::ONE, Monomial::times_var).into());
        Ok(StencilTerms { functions: stencil.functions(system, context)?, stencil, degree, explicit, divisor })
    }

    /// The terms for each equation, simplest first.
    pub fn slots(&self, system: &System, context: &Context) -> Outcome<Vec<Slot>> {
        let monomials = self.stencil.monomials(system, self.degree, context)?;
        let mut terms = monomials.iter().cloned().map(Expr::from).chain(self.functions.clone()).collect_vec();
        for divisor in self.divisor.iter().flat_map(Expr::terms) {
            let quotients = monomials.iter().filter(|monomial| monomial.over(&divisor.monomial).is_none());
            terms.extend(
                quotients
                    .map(|it| Expr::from(it.clone()).over_monomial(&divisor.monomial))
                    .collect::<Outcome<Vec<_>>>()?,
            );
        }
        let explicit = explicit_products(system, self.explicit, context)?;
        context.check_search(terms.len() as f64 * explicit.len() as f64 * system.given.len() as f64)?;
        let terms = explicit.iter().cartesian_product(&terms).map(|(by, term)| term.times_term(by, &Coefficient::ONE));
        Ok(terms.cartesian_product(0..system.given.len()).map(|(term, component)| Slot { component, term }).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::system;

    #[test]
    fn the_middle_of_a_leapfrog_belongs_to_its_stencil() {
        let leapfrog = system("scheme u[n+1,j] - u[n-1,j] = u[n,j+1] - u[n,j-1]");
        let vars = Stencil::of(&leapfrog).vars(&leapfrog).iter().join(" ");
        assert_eq!(vars, "u[n-1,j] u[n,j-1] u u[n,j+1] u[n+1,j]");
        assert_eq!(Stencil::around(&leapfrog, 1, &Context::default()).unwrap().sites.len(), 9);
    }

    #[test]
    fn a_middle_between_two_levels_takes_both() {
        let midpoint = system("scheme u[n+1,j] - u = u[n+1,j+1] + u[n,j-1]");
        assert_eq!(Stencil::around(&midpoint, 0, &Context::default()).unwrap().spans(), [(0, 1), (0, 0)]);
    }
}
