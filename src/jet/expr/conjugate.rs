//! Complex conjugation. Parameters, exponents and arbitrary functions are real.

use super::{Applied, Core, Expr, Factor, Kind, Monomial, Term, Var};
use crate::algebra::{Coefficient, Symbol, sparse};

/// A map from each unknown to its conjugate.
type Partner<'a> = &'a dyn Fn(Symbol) -> Symbol;

fn of_var(var: Var, partner: Partner) -> Var {
    if var.is_field() { Var { name: partner(var.name), ..var } } else { var }
}

fn of_core(core: &Core, partner: Partner) -> Core {
    let of = |part: &Expr| part.conjugate(partner);
    match core {
        Core::Integral(integrand, var) => Core::Integral(of(integrand), of_var(*var, partner)),
        Core::Call { function, argument, slope } => {
            Core::Call { function: *function, argument: of(argument), slope: of(slope) }
        }
        Core::Applied(applied) => {
            Core::Applied(Applied { arguments: applied.arguments.iter().map(of).collect(), ..applied.clone() })
        }
        // What is under it was taken to be real.
        Core::Modulus { .. } | Core::Alternating(_) => core.clone(),
        Core::Sum(sum) => Core::Sum(of(sum)),
        Core::Exp(argument) => Core::Exp(of_monomial(argument, partner)),
        Core::Cis(argument) => Core::Cis(of_monomial(argument, partner)),
    }
}

fn of_monomial(monomial: &Monomial, partner: Partner) -> Monomial {
    let exponent = |factor: &Factor| if factor.is_circular() { -factor.exponent } else { factor.exponent };
    let flip = |factor: &Factor| match factor.kind {
        Kind::Kernel(kernel) => of_core(kernel.core(), partner).raised(exponent(factor)),
        kind => Monomial::of(of_var(factor.var, partner), kind, exponent(factor)),
    };
    monomial.factors().iter().fold(Monomial::ONE, |product, factor| product.times(&flip(factor)))
}

impl Expr {
    /// The complex conjugate, where `partner` gives that of each unknown.
    pub fn conjugate(&self, partner: Partner) -> Expr {
        let term = |term: &Term| Term::new(of_monomial(&term.monomial, partner), term.coefficient.conjugate());
        Expr::from_terms(self.terms().iter().map(term).collect())
    }

    /// The real and the imaginary part, given the conjugate.
    pub fn parts_beside(&self, conjugate: &Expr) -> [Expr; 2] {
        let half = Coefficient::ONE / Coefficient::from(2);
        [(self + conjugate).scaled(&half), (conjugate - self).scaled(&(half * Coefficient::imaginary_unit()))]
    }

    /// The real and the imaginary part, for real unknowns.
    pub fn real_and_imaginary(&self) -> [Expr; 2] {
        self.parts_beside(&self.conjugate(&|name| name))
    }

    /// Whether the value is real for real unknowns.
    pub fn is_real(&self) -> bool {
        if self.factors().all(|factor| factor.kind != Kind::Cis && factor.kernel().is_none()) {
            return self.coefficients().all(Coefficient::is_real);
        }
        if self.factors().any(|factor| factor.kernel().is_some()) {
            return self.conjugate(&|name| name) == *self;
        }
        let mirrored = |factor: &Factor| {
            if factor.is_circular() { Factor { exponent: -factor.exponent, ..*factor } } else { *factor }
        };
        self.terms().iter().all(|Term { monomial, coefficient }| {
            let mirror = Monomial::from_sorted(monomial.factors().iter().map(mirrored).collect());
            sparse::get(self.terms(), &mirror) == Some(&coefficient.conjugate())
        })
    }
}
