//! What a bare search tries on a lattice beyond polynomials.
//!
//! Beside polynomials of low degree, it tries the integrals of the forces, such as `V(u[n+1] - u)`; quadratic terms
//! times each given function of the site; the logarithms and inverses of the factors of the right sides, of their
//! denominators and of what multiplies a neighbour; the integrals of `1/f(u)` and `u/f(u)`, where `f(u)` multiplies a
//! neighbour; and the unknowns, logarithms and inverses times `(-1)^n`.

use itertools::Itertools;

use super::atoms::free_variables;
use super::factors::of_factors;
use super::potentials::{of_couplings, potentials, profiles};
use super::window::{Window, farthest_coupling};
use crate::algebra::Coefficient;
use crate::jet::{Axis, Expr, Monomial};
use crate::runtime::{Context, MAX_ORDER, Outcome};
use crate::system::System;

/// The polynomials beside the guesses are of a degree that gives at most this many.
const FEW_POLYNOMIALS: f64 = 300.0;

/// Some terms, and the polynomials up to a degree within a window.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Guesses {
    pub terms: Vec<Expr>,
    pub degree: u32,
    pub shifts: u32,
}

impl Guesses {
    /// The polynomials, and then the guessed terms.
    pub fn all_terms(&self, system: &System, context: &Context) -> Outcome<Vec<Expr>> {
        let polynomials = Window::by_degree(system, self.degree, 0).within(Some(self.shifts)).polynomials(context)?;
        Ok([&polynomials[..], &self.terms].concat())
    }

    /// Whether the other space holds this one, given that their windows are the same.
    pub fn lies_in(&self, other: &Guesses) -> bool {
        self.degree <= other.degree && self.terms.iter().all(|term| other.terms.contains(term))
    }
}

fn times(terms: &[Expr], factor: &Monomial) -> Vec<Expr> {
    terms.iter().map(|term| term.times_term(factor, &Coefficient::ONE)).collect()
}

/// The spaces worth a search, the cheapest first: for the energy, for logarithms and inverses, for what alternates with
/// the site, and for the first two together with what needs special parameters.
pub fn guessed_spaces(system: &System, context: &Context) -> Outcome<Vec<Guesses>> {
    let shifts = farthest_coupling(system);
    let of_degree = |degree: u32| Window::by_degree(system, degree, 0).within(Some(shifts));
    let terms = system.equations.iter().flat_map(|equation| equation.solved.terms());
    let of_energy = terms.map(|term| term.monomial.degree().floor() + 1).fold(2, i64::max).min(MAX_ORDER.into());
    let window = Window::highest(of_energy as u32, FEW_POLYNOMIALS, of_degree, context)?;
    let (mut energies, (factors, special)) = (potentials(system, context)?, of_factors(system, context)?);
    energies.extend(of_couplings(system, context)?);
    for profile in profiles(system) {
        energies.extend(times(&of_degree(2).polynomials(context)?, &profile));
    }
    let energies = energies.into_iter().unique_by(Expr::to_string).collect_vec();
    let (sign, both) = (Monomial::alternating(Axis::SITES), [&energies[..], &factors].concat());
    let space = |terms: &[Expr], degree: u32| {
        let alternating = if window.alternates() { times(terms, &sign) } else { Vec::new() };
        Guesses { terms: [terms, &alternating].concat(), degree, shifts }
    };
    let mut spaces = vec![space(&energies, window.degree), space(&both, window.degree.min(2))];
    if !window.alternates() {
        let simple = free_variables(system).into_iter().map(Expr::from).chain(factors).collect_vec();
        spaces.push(space(&times(&simple, &sign), 0));
    }
    spaces.push(space(&[both, special].concat(), window.degree));
    let is_new = |place: &usize| !spaces[..*place].iter().any(|earlier| spaces[*place].lies_in(earlier));
    Ok((0..spaces.len()).filter(is_new).map(|place| spaces[place].clone()).collect())
}
