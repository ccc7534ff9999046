//! A set of parameter values, given by equations and inequations. Every parameter is nonzero in it.
//!
//! A case may also constrain undetermined symbols, such as an eigenvalue. Those can be 0, and are solved for first.

use std::borrow::Cow;

use itertools::Itertools;

use crate::algebra::backend::{Ideal, factor, radical};
use crate::algebra::{Arranged, Coefficient, Poly, Rational, Symbol};
use crate::runtime::{Context, Outcome};

/// A set of values of the parameters. The default case holds all nonzero values.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Case {
    /// Parameters in terms of the others. No value holds a solved parameter.
    pub(super) solved: Vec<(Symbol, Coefficient)>,
    /// The equations that are linear in no parameter.
    pub(super) relations: Ideal,
    /// Factors that vanish nowhere in the case.
    pub(super) nonzero: Vec<Poly>,
}

impl Case {
    /// The parameters that the case fixes, each with its value in the free ones.
    pub fn solved(&self) -> &[(Symbol, Coefficient)] {
        &self.solved
    }

    /// The equations that are solved for no parameter, as a Gröbner basis.
    pub fn relations(&self) -> Vec<Poly> {
        self.relations.generators()
    }

    /// Relations with the same zeros and no repeated factor or tangency, or `None` if these have none.
    pub fn simple_relations(&self, context: &Context) -> Outcome<Option<Vec<Poly>>> {
        let simple = radical(&self.relations, context)?.generators();
        Ok(simple.iter().any(|poly| !self.relations.reduce(poly).is_zero()).then_some(simple))
    }

    /// The factors that vanish nowhere in the case.
    pub fn nonzero(&self) -> &[Poly] {
        &self.nonzero
    }

    /// Whether the case has no equations. It may still exclude values.
    pub fn is_generic(&self) -> bool {
        self.solved.is_empty() && self.relations.is_zero()
    }

    /// The number of independent equations.
    pub fn codimension(&self) -> usize {
        self.solved.len() + self.relations.codimension()
    }

    /// Polynomials that vanish on the case.
    pub fn conditions(&self) -> Vec<Poly> {
        let condition = |(symbol, value): &(Symbol, Coefficient)| {
            let poly = Poly::from(*symbol) * &*value.denominator() - &*value.numerator();
            poly.scaled(&(Rational::ONE / poly.content().abs()))
        };
        self.solved.iter().map(condition).chain(self.relations()).collect()
    }

    /// The value in simplest form on the case, or `None` if its denominator vanishes there.
    pub fn try_reduce(&self, value: &Coefficient) -> Option<Coefficient> {
        if value.as_number().is_some() {
            return Some(value.clone());
        }
        let value = self.solved.iter().try_fold(value.clone(), |value, (symbol, by)| value.substitute(*symbol, by))?;
        if self.relations.is_zero() {
            return Some(value);
        }
        let denominator = value.denominator().into_owned();
        (!self.relations.reduce(&denominator).is_zero())
            .then(|| Coefficient::new(self.relations.reduce(&value.numerator()), denominator))
    }

    /// The value in simplest form on the case. Its denominator must be known not to vanish there.
    pub fn reduce(&self, value: &Coefficient) -> Coefficient {
        self.try_reduce(value).unwrap_or_else(|| value.clone())
    }

    /// A polynomial in the free parameters with the same zeros on the case, without the factors known to be nonzero.
    pub(super) fn doubtful_part(&self, poly: &Poly) -> Poly {
        let mut rest = Cow::Borrowed(poly);
        for (symbol, by) in &self.solved {
            if rest.degree_in(*symbol) > 0 {
                // Whole numbers spare a gcd in each product.
                let scale = Rational::ONE / by.numerator().content().gcd(&by.denominator().content());
                let (above, below) = (by.numerator().scaled(&scale), by.denominator().scaled(&scale));
                rest = Cow::Owned(rest.substitute(*symbol, &above, &below));
            }
        }
        let stripped = self.strip(&rest);
        if self.relations.is_zero() { stripped } else { self.strip(&self.relations.reduce(&stripped)) }
    }

    /// The polynomial without the factors that are known to be nonzero.
    fn strip(&self, poly: &Poly) -> Poly {
        let mut rest = poly.undetermined_divisors().fold(poly.core(), |rest, divisor| rest * divisor);
        for known in &self.nonzero {
            while let Some(quotient) = rest.divided(known).filter(|_| !rest.is_constant()) {
                rest = quotient;
            }
        }
        rest
    }

    /// Whether a reduced polynomial is known to vanish nowhere on the case.
    pub fn never_vanishes(&self, poly: &Poly) -> bool {
        if !poly.is_real() {
            return poly.real_and_imaginary().iter().any(|part| self.never_vanishes(part));
        }
        let is_product_of_parameters = poly.terms().len() == 1 && !poly.has_undetermined();
        !poly.is_zero() && (is_product_of_parameters || !self.nonzero.is_empty() && self.strip(poly).is_constant())
    }

    /// Removes the zeros of a polynomial in the free parameters.
    pub fn exclude(&mut self, poly: &Poly) {
        let real = if poly.is_real() { poly.clone() } else { poly * &poly.conjugate() };
        let factors = factor(&self.strip(&real));
        self.nonzero.extend(factors);
    }

    /// Whether each of the conditions of `other` holds on this case.
    pub fn implies(&self, other: &Case) -> bool {
        other.conditions().iter().all(|condition| self.doubtful_part(condition).is_zero())
    }

    /// Whether all its points lie in `other`, but for those of smaller cases.
    pub fn lies_generically_in(&self, other: &Case) -> bool {
        self.implies(other) && other.nonzero.iter().all(|poly| !self.reduce(&poly.clone().into()).is_zero())
    }

    /// Whether the two have the same conditions, whatever they exclude.
    pub fn is_same(&self, other: &Case) -> bool {
        self.implies(other) && other.implies(self)
    }

    /// Whether `other` also excludes nothing of this case. Both lie in `base`.
    pub fn lies_in(&self, other: &Case, base: &Case) -> bool {
        let is_avoided = |poly: &Poly| base.nonzero.contains(poly) || self.never_vanishes(&self.doubtful_part(poly));
        self.implies(other) && other.nonzero.iter().all(is_avoided)
    }

    /// The same case with the parts of its relations removed that lie outside it, or `None` if nothing is left.
    pub(super) fn tightened(mut self, context: &Context) -> Outcome<Option<Case>> {
        let generators = self.relations();
        let avoids =
            |poly: &Poly| self.nonzero.iter().all(|known| crate::algebra::backend::gcd(known, poly).is_constant());
        if generators.len() <= 1 && generators.iter().all(avoids) {
            return Ok(Some(self));
        }
        self.relations = saturated(self.relations, &self.nonzero, context)?;
        Ok((!self.relations.is_whole()).then_some(self))
    }

    /// What the case asks of the parameters alone, and then the relations of the undetermined symbols, in triangular
    /// form where that is cheap.
    pub fn of_parameters(&self, context: &Context) -> Outcome<(Case, Vec<Poly>)> {
        let all = [self.relations(), self.relations.triangular(context)?].concat();
        let (mixed, pure): (Vec<_>, Vec<_>) = all.into_iter().partition(Poly::has_undetermined);
        let solved = self.solved.iter().filter(|(symbol, _)| !symbol.is_undetermined()).cloned().collect();
        let nonzero = self.nonzero.iter().filter(|poly| !poly.has_undetermined()).cloned().collect();
        Ok((Case { solved, relations: Ideal::new(&pure, context)?, nonzero }, mixed))
    }

    /// The smallest set given by equations alone that holds this case. Only the denominators that are nonzero in
    /// `base` stay in solved parameters; the other equations become relations.
    pub fn closure(&self, base: &Case, context: &Context) -> Outcome<Case> {
        let (safe, risky): (Vec<_>, Vec<_>) =
            self.solved.iter().cloned().partition(|(_, value)| base.never_vanishes(&value.denominator()));
        let mut relations = self.relations.clone();
        if !risky.is_empty() {
            let poles = risky.iter().flat_map(|(_, value)| factor(&value.denominator())).sorted().dedup().collect_vec();
            let generators = Case { solved: risky, relations, nonzero: Vec::new() }.conditions();
            relations = Ideal::new(&generators, context)?;
            if generators.len() > 1 {
                relations = saturated(relations, &poles, context)?;
            }
        }
        let solved = safe.into_iter().arranged_by_key(|entry| entry.0).collect();
        Ok(Case { solved, relations, nonzero: base.nonzero.clone() })
    }
}

/// The ideal without the components on which a parameter or one of `factors` vanishes.
fn saturated(mut ideal: Ideal, factors: &[Poly], context: &Context) -> Outcome<Ideal> {
    let symbols = ideal.generators().iter().flat_map(Poly::symbols).sorted().dedup();
    let parameters = symbols.filter(|symbol| !symbol.is_undetermined()).map(Poly::from).collect_vec();
    for poly in parameters.iter().chain(factors) {
        if !ideal.is_whole() {
            ideal = ideal.saturate(&ideal.reduce(poly), context)?;
        }
    }
    Ok(ideal)
}
