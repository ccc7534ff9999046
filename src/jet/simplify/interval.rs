//! The value of an expression at a point, in floating point with a bound on the error. It can show that an expression
//! is not 0, and is used for nothing else.
//!
//! This is interval arithmetic (Moore, *Interval Analysis*, 1966) in its midpoint and radius form, on complex discs. It
//! is not rigorous: a wide margin takes the place of directed rounding and of errors of second order.

use std::hash::{Hash, Hasher};

use num_complex::Complex64;
use rustc_hash::{FxHashMap, FxHasher};

use crate::algebra::{Coefficient, Poly, Rational, Symbol};
use crate::jet::expr::constant::Constant;
use crate::jet::expr::{Axis, Core, Expr, Factor, Function, Kernel, Kind, Var};

/// The relative error that each operation is charged, far above what it makes.
const ROUNDING: f64 = 1e-14;
/// Errors are carried to first order, so a value counts as known only if it is this many times its error.
const MARGIN: f64 = 1e4;

/// A disc in the complex plane that holds a value.
#[derive(Clone, Copy, Debug)]
pub struct Interval {
    centre: Complex64,
    radius: f64,
}

impl Interval {
    fn new(centre: Complex64, error: f64) -> Interval {
        Interval { centre, radius: error + centre.norm() * ROUNDING + f64::MIN_POSITIVE }
    }

    fn real(value: f64) -> Interval {
        Interval::new(value.into(), 0.0)
    }

    /// Whether the value is far enough from 0 to count as nonzero.
    pub fn excludes_zero(self) -> bool {
        self.centre.is_finite() && self.centre.norm() > MARGIN * self.radius
    }

    fn plus(self, other: Interval) -> Interval {
        Interval::new(self.centre + other.centre, self.radius + other.radius)
    }

    fn times(self, other: Interval) -> Interval {
        let error = self.radius * (other.centre.norm() + other.radius) + other.radius * self.centre.norm();
        Interval::new(self.centre * other.centre, error)
    }

    fn exp(self) -> Option<Interval> {
        (self.radius * MARGIN < 1.0).then(|| Interval::new(self.centre.exp(), self.centre.exp().norm() * self.radius))
    }

    /// The logarithm, but only in the right half plane, where roots and logarithms obey the rules that the algebra
    /// uses.
    fn log(self) -> Option<Interval> {
        (self.centre.re > MARGIN * self.radius)
            .then(|| Interval::new(self.centre.ln(), self.radius / self.centre.norm()))
    }

    fn whole_power(self, n: i64) -> Option<Interval> {
        let size = n.unsigned_abs() as f64;
        if n >= 0 && !self.excludes_zero() {
            return Some(Interval::new(0.0.into(), (self.centre.norm() + self.radius).powf(size)));
        }
        let centre = self.centre.powi(i32::try_from(n).ok()?);
        let error = size * (self.radius / self.centre.norm() + ROUNDING);
        (error * MARGIN < 1.0).then(|| Interval::new(centre, centre.norm() * error))
    }

    fn power(self, exponent: Interval) -> Option<Interval> {
        self.log()?.times(exponent).exp()
    }

    fn call(self, function: Function) -> Option<Interval> {
        let (one, half, unit) = (Interval::real(1.0), Interval::real(0.5), Interval::new(Complex64::I, 0.0));
        let negated = |interval: Interval| Interval { centre: -interval.centre, ..interval };
        match function {
            Function::Log => self.log(),
            Function::Exp => self.exp(),
            Function::Cos => Some(self.times(unit).exp()?.plus(negated(self.times(unit)).exp()?).times(half)),
            Function::Sin => {
                Some(negated(self.times(unit)).exp()?.plus(negated(self.times(unit).exp()?)).times(half).times(unit))
            }
            Function::Atanh => Some(one.plus(self).log()?.plus(negated(one.plus(negated(self)).log()?)).times(half)),
            Function::Asinh => self.plus(one.plus(self.times(self)).power(half)?).log(),
            Function::Atan => Some(negated(self.times(unit).call(Function::Atanh)?.times(unit))),
            Function::Asin => Some(negated(self.times(unit).call(Function::Asinh)?.times(unit))),
            // The others are stored as quotients of these.
            _ => None,
        }
    }
}

/// The signs that a point allows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Signs {
    /// All variables and parameters are positive.
    Positive,
    /// They may be negative.
    Free,
    /// So may the radicand of a constant, and the argument of a logarithm, as it may in an antiderivative.
    FreeUnderFunctions,
}

/// Values for all names, which depend only on their spelling and on the number of the point.
pub struct Point {
    number: u32,
    signs: Signs,
    kernels: FxHashMap<Kernel, Option<Interval>>,
}

impl Point {
    /// The point with this number in a fixed pseudorandom sequence.
    pub fn new(number: u32, signs: Signs) -> Point {
        Point { number, signs, kernels: FxHashMap::default() }
    }

    /// A number between 0 and 1.
    fn random(&self, label: impl Hash) -> f64 {
        let mut hasher = FxHasher::default();
        (self.number, label).hash(&mut hasher);
        let mixed = (hasher.finish() ^ hasher.finish() >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (mixed >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// The value of a name. It is near 1 at the first points. Later ones spread out, to reach the domain of
    /// `sqrt(u - 100)`.
    fn coordinate(&self, name: &str) -> Interval {
        let size = (f64::from(2 + self.number / 4) * (self.random(name) - 0.6)).exp();
        Interval::real(if self.signs != Signs::Positive && self.random((name, "sign")) < 0.5 { -size } else { size })
    }

    /// At most points an unknown rises or falls along a lattice, to reach the domain of `sqrt(u[n+1] - u)`.
    fn var(&self, var: Var) -> Interval {
        if !var.is_shifted() || self.number.is_multiple_of(3) {
            return self.coordinate(&format!("{var} varies"));
        }
        let offset: i32 = var.orders.shifts().map(|(_, by)| by).sum();
        let (unshifted, place) = (var.unshifted(), f64::from(offset) + self.random(var.to_string()) / 2.0);
        let trend = if self.random((unshifted.to_string(), "trend")) < 0.5 { -0.1 } else { 0.1 };
        self.var(unshifted).times(Interval::real(f64::exp(trend * place)))
    }

    fn symbol(&self, symbol: Symbol) -> Option<Interval> {
        match Constant::of(symbol) {
            None if symbol.is_imaginary() => Some(Interval::new(Complex64::I, 0.0)),
            None => Some(self.coordinate(symbol.name())),
            Some(Constant::Root { radicand, index }) => {
                let (radicand, exponent) = (self.poly(radicand)?, 1.0 / f64::from(*index));
                let phase = Interval::new(Complex64::cis(std::f64::consts::PI * exponent), 0.0);
                match self.turned(radicand) {
                    Some(size) => Some(size.power(Interval::real(exponent))?.times(phase)),
                    None => radicand.power(Interval::real(exponent)),
                }
            }
            Some(Constant::Pi) => Some(Interval::real(std::f64::consts::PI)),
            Some(Constant::Modulus(argument)) => self.poly(argument)?.whole_power(2)?.power(Interval::real(0.5)),
            Some(Constant::Power { base, exponent }) => self.poly(base)?.power(self.coefficient(exponent)?),
            Some(Constant::Call(function, argument)) => self.coefficient(argument)?.call(*function),
        }
    }

    fn poly(&self, poly: &Poly) -> Option<Interval> {
        let mut sum = Interval::real(0.0);
        for term in poly.terms() {
            let mut product = approximately(&term.coefficient);
            for (symbol, n) in term.monomial.iter() {
                product = product.times(self.symbol(symbol)?.whole_power(n.into())?);
            }
            sum = sum.plus(product);
        }
        Some(sum)
    }

    fn coefficient(&self, value: &Coefficient) -> Option<Interval> {
        match value.as_number() {
            Some(number) => Some(approximately(number)),
            None => Some(self.poly(&value.numerator())?.times(self.poly(&value.denominator())?.whole_power(-1)?)),
        }
    }

    /// The modulus of a negative value, if this point allows one under a function.
    fn turned(&self, value: Interval) -> Option<Interval> {
        (self.signs == Signs::FreeUnderFunctions && value.centre.re < 0.0)
            .then_some(Interval { centre: -value.centre, ..value })
    }

    fn call(&self, function: Function, argument: Interval) -> Option<Interval> {
        self.turned(argument).filter(|_| function == Function::Log).unwrap_or(argument).call(function)
    }

    /// What the exponent of a factor raises, or multiplies in an exponential.
    fn kernel(&mut self, kernel: Kernel) -> Option<Interval> {
        if let Some(known) = self.kernels.get(&kernel) {
            return *known;
        }
        let value = match kernel.core() {
            Core::Sum(base) | Core::Modulus { square: base, .. } => self.value(base),
            Core::Exp(monomial) | Core::Cis(monomial) => self.value(&monomial.clone().into()),
            Core::Call { function, argument, .. } => self.value(argument).and_then(|value| self.call(*function, value)),
            Core::Alternating(index) => {
                let parity = if *index == Axis::SITES { "parity" } else { index.name() };
                Some(Interval::real(if self.random(parity) < 0.5 { -1.0 } else { 1.0 }))
            }
            // Its constant of integration is free, so any value will do.
            Core::Integral(integrand, var) => Some(self.coordinate(&format!("{}, {var}", integrand))),
            // At one point the derivatives of a function are independent, so each may be a function of its own.
            Core::Applied(applied) => {
                let label = format!("{}{:?}", applied.name, applied.orders);
                let wave =
                    applied.arguments.iter().enumerate().try_fold(self.coordinate(&label), |sum, (place, argument)| {
                        Some(sum.plus(self.value(argument)?.times(Interval::real(self.random((&label, place))))))
                    });
                let middle = Interval::real(if self.signs == Signs::Positive { 1.5 } else { 0.0 });
                wave.and_then(|wave| Some(wave.call(Function::Sin)?.plus(middle)))
            }
        };
        self.kernels.insert(kernel, value);
        value
    }

    fn factor(&mut self, factor: &Factor) -> Option<Interval> {
        let inner = match factor.kind {
            Kind::Kernel(kernel) => self.kernel(kernel)?,
            Kind::Log => self.call(Function::Log, self.var(factor.var))?,
            _ => self.var(factor.var),
        };
        let exponent = self.coefficient(&factor.exponent.value())?;
        match factor.exponent.to_integer() {
            _ if factor.is_alternating() => inner.whole_power((factor.exponent + factor.exponent).to_integer()?),
            _ if factor.is_circular() => inner.times(exponent).times(Interval::new(Complex64::I, 0.0)).exp(),
            _ if factor.is_exponential() => inner.times(exponent).exp(),
            Some(n) => inner.whole_power(n),
            None => inner.power(exponent),
        }
    }

    /// The value of `f`. `None` if the point is outside its domain, or too near the edge.
    pub fn value(&mut self, f: &Expr) -> Option<Interval> {
        let mut sum = Interval::real(0.0);
        for term in f.terms() {
            let mut product = self.coefficient(&term.coefficient)?;
            for factor in term.monomial.factors() {
                product = product.times(self.factor(factor)?);
            }
            sum = sum.plus(product);
        }
        Some(sum)
    }
}

fn approximately(number: &Rational) -> Interval {
    let [above, below] = [number.numerator(), number.denominator()].map(|whole| whole.to_f64().value());
    // A number beyond floating point must spoil the value, not vanish from it.
    Interval::real(if below.is_finite() { above / below } else { f64::NAN })
}
