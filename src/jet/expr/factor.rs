//! The factors of a monomial: a power, logarithm or exponential of one jet variable, or a power of a kernel.

use itertools::Itertools;

use super::{Core, Exponent, Expr, Kernel, Monomial, Var};

/// What a factor with variable `v` and exponent `n` stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    /// `v^n`
    Power,
    /// `log(v)^n`
    Log,
    /// `exp(n*v)`
    Exp,
    /// `exp(I*n*v)`
    Cis,
    /// What the `Core` of the kernel says, where `v` is the highest variable in it
    Kernel(Kernel),
}

/// One factor of a monomial, such as `u_x^2`, `exp(3*u)` or `(1 + u^2)^(-1/2)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Factor {
    pub var: Var,
    pub kind: Kind,
    pub exponent: Exponent,
}

impl Factor {
    /// What factors must share for their exponents to add.
    pub(super) fn key(&self) -> (Var, Kind) {
        (self.var, self.kind)
    }

    pub fn kernel(&self) -> Option<Kernel> {
        if let Kind::Kernel(kernel) = self.kind { Some(kernel) } else { None }
    }

    /// The sum that it is a power of.
    pub fn base(&self) -> Option<&'static Expr> {
        self.kernel()?.base()
    }

    /// The same factor with the exponent 1.
    pub fn first_power(&self) -> Monomial {
        Monomial::of(self.var, self.kind, Exponent::ONE)
    }

    /// The lowest power of the factor in these monomials, unless their exponents differ by a parameter.
    pub fn lowest_in<'a>(&self, monomials: impl Iterator<Item = &'a Monomial> + Clone) -> Option<Factor> {
        let exponents = monomials.map(|monomial| monomial.exponent(self.var, self.kind));
        let exponent = exponents.clone().min()?;
        exponents.map(Exponent::symbolic).all_equal().then_some(Factor { exponent, ..*self })
    }

    /// Whether it is plain, as this folder's introduction defines it. Products of such factors are equal only if they
    /// look so, and are integrated by parts term by term.
    #[inline]
    pub fn is_plain(&self) -> bool {
        match self.kind {
            Kind::Kernel(_) => false,
            Kind::Log => self.exponent.to_integer().is_some_and(|n| n > 0),
            _ => self.exponent.is_fixed(),
        }
    }

    /// The variables that it holds, rising.
    pub fn vars(&self) -> &[Var] {
        self.kernel().map_or(std::slice::from_ref(&self.var), |kernel| kernel.vars())
    }

    /// Whether it depends on the variable.
    pub fn holds(&self, var: Var) -> bool {
        self.vars().contains(&var)
    }

    /// Whether it is the exponential of a real or an imaginary value.
    pub fn is_exponential(&self) -> bool {
        match self.kind {
            Kind::Kernel(kernel) => matches!(kernel.core(), Core::Exp(_) | Core::Cis(_)),
            kind => matches!(kind, Kind::Exp | Kind::Cis),
        }
    }

    /// Whether it is a logarithm, an inverse function, an arbitrary function or an integral.
    pub fn is_transcendental(&self) -> bool {
        self.kind != Kind::Power && !self.is_exponential() && self.base().is_none()
    }

    /// Whether it is the exponential of an imaginary value.
    pub fn is_circular(&self) -> bool {
        self.kernel().map_or(self.kind == Kind::Cis, |kernel| matches!(kernel.core(), Core::Cis(_)))
    }

    /// Whether it is the exponential of something with a sine or a cosine.
    pub(in crate::jet) fn has_periodic_argument(&self) -> bool {
        self.kernel().and(self.argument()).is_some_and(|inner| inner.factors().iter().any(Factor::is_circular))
    }

    /// The monomial that its exponent multiplies, if it is an exponential.
    pub fn argument(&self) -> Option<Monomial> {
        match self.kernel().map(Kernel::core) {
            Some(Core::Exp(argument) | Core::Cis(argument)) => Some(argument.clone()),
            _ => self.is_exponential().then(|| self.var.into()),
        }
    }

    /// Whether it is a logarithm, a kernel, or a negative or fractional power.
    pub fn is_singular_at_zero(&self) -> bool {
        !self.is_exponential() && self.whole_power().is_none()
    }

    /// The exponent, if this is a positive whole power.
    pub fn whole_power(&self) -> Option<u32> {
        u32::try_from(self.exponent.to_integer()?).ok().filter(|_| self.kind == Kind::Power)
    }
}
