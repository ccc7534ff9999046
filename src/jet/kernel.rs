//! The factors that are no function of a single variable: sums under a root or a fraction bar, functions of longer
//! arguments, arbitrary functions and integrals. Each is interned, so a factor stays a few words long.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;

use super::{Exponent, Expr, Factor, Function, Kind, Monomial, Term, Var};
use crate::algebra::{Coefficient, Symbol, Table};

static KERNELS: Table<Core, Stored> = Table::new();

/// A derivative of an arbitrary function, at its arguments.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Applied {
    pub name: Symbol,
    pub arguments: Vec<Expr>,
    /// One for each argument.
    pub orders: Vec<u32>,
}

/// What a factor with the exponent `n` stands for. It holds at least one variable.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Core {
    /// `int(monomial, var)^n`, with its own constant of integration
    Integral(Monomial, Var),
    /// `function(argument)^n`, for a logarithm or an inverse function, whose derivative there is `slope`
    Call { function: Function, argument: Expr, slope: Expr },
    /// `f(u)^n`
    Applied(Applied),
    /// `abs(argument)^(2*n)`, which is `square^n`
    Modulus { argument: Expr, square: Expr },
    /// `sum^n`
    Sum(Expr),
    /// `exp(n*monomial)`
    Exp(Monomial),
    /// `exp(I*n*monomial)`
    Cis(Monomial),
}

impl Core {
    /// The expressions that it is made of.
    pub fn parts(&self) -> Vec<Expr> {
        match self {
            Core::Integral(monomial, _) | Core::Exp(monomial) | Core::Cis(monomial) => vec![monomial.clone().into()],
            Core::Call { argument, .. } | Core::Modulus { argument, .. } | Core::Sum(argument) => {
                vec![argument.clone()]
            }
            Core::Applied(applied) => applied.arguments.clone(),
        }
    }

    /// The factor with this core, which must be in normal form already.
    pub fn raised(self, exponent: Exponent) -> Monomial {
        let kernel = Kernel(KERNELS.place(self, Stored::new));
        kernel.vars().last().map_or(Monomial::ONE, |top| Monomial::of(*top, Kind::Kernel(kernel), exponent))
    }
}

impl From<Core> for Expr {
    fn from(core: Core) -> Expr {
        core.raised(Exponent::ONE).into()
    }
}

struct Stored {
    core: Core,
    /// Rising.
    vars: Vec<Var>,
    depth: usize,
    slopes: OnceLock<BTreeMap<Var, Expr>>,
}

impl Stored {
    fn new(core: &Core) -> Stored {
        let parts = core.parts();
        let vars: BTreeSet<Var> = parts.iter().flat_map(Expr::vars).collect();
        let inner = parts.iter().flat_map(Expr::factors).filter_map(Factor::kernel).map(Kernel::depth).max();
        Stored {
            core: core.clone(),
            vars: Vec::from_iter(vars),
            depth: 1 + inner.unwrap_or(0),
            slopes: OnceLock::new(),
        }
    }
}

/// Ordered by content, so that output never depends on the order of input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kernel(u32);

impl Kernel {
    pub fn core(self) -> &'static Core {
        &KERNELS.get(self.0).core
    }

    pub fn vars(self) -> &'static [Var] {
        &KERNELS.get(self.0).vars
    }

    /// 1, and one more for each level of kernels inside it.
    pub fn depth(self) -> usize {
        KERNELS.get(self.0).depth
    }

    /// What its first power equals, if that can be multiplied out.
    pub fn base(self) -> Option<&'static Expr> {
        match self.core() {
            Core::Sum(base) | Core::Modulus { square: base, .. } => Some(base),
            _ => None,
        }
    }

    pub fn applied(self) -> Option<&'static Applied> {
        if let Core::Applied(applied) = self.core() { Some(applied) } else { None }
    }

    /// The partial derivatives of its first power; for an exponential, those of its logarithm.
    pub fn slopes(self) -> &'static BTreeMap<Var, Expr> {
        KERNELS.get(self.0).slopes.get_or_init(|| match self.core() {
            Core::Sum(base) | Core::Modulus { square: base, .. } => base.gradient(),
            Core::Exp(monomial) => Expr::from(monomial.clone()).gradient(),
            Core::Cis(monomial) => Expr::term(monomial.clone(), Coefficient::imaginary_unit()).gradient(),
            Core::Call { argument, slope, .. } => chain_rule([(slope.clone(), argument)]),
            Core::Applied(applied) => chain_rule(applied.arguments.iter().enumerate().map(|(place, argument)| {
                let mut higher = applied.clone();
                higher.orders[place] += 1;
                (Core::Applied(higher).into(), argument)
            })),
            Core::Integral(monomial, own) => {
                let integrand = Expr::from(monomial.clone());
                let slope = |(var, part): (Var, Expr)| {
                    (var, if var == *own { integrand.clone() } else { unevaluated(&part, *own) })
                };
                integrand.gradient().into_iter().map(slope).collect()
            }
        })
    }
}

/// The gradient of a function, from its derivative in each argument.
fn chain_rule<'a>(parts: impl IntoIterator<Item = (Expr, &'a Expr)>) -> BTreeMap<Var, Expr> {
    let mut gradient: BTreeMap<Var, Expr> = BTreeMap::new();
    for (outer, argument) in parts {
        for (var, inner) in argument.gradient() {
            let sum = gradient.entry(var).or_default();
            *sum = &*sum + &outer.terms().iter().map(|term| inner.times_term(&term.monomial, &term.coefficient)).sum();
        }
    }
    gradient
}

/// `int(integrand, var)` term by term, with no search for a formula.
pub fn unevaluated(integrand: &Expr, var: Var) -> Expr {
    let integral = |Term { monomial, coefficient }: &Term| {
        let (inside, outside) = monomial.split(|factor| factor.holds(var));
        let inside = if inside.is_one() { var.into() } else { Core::Integral(inside, var).raised(Exponent::ONE) };
        Term::new(outside.times(&inside), coefficient.clone())
    };
    Expr::from_terms(integrand.terms().iter().map(integral).collect())
}

impl Ord for Kernel {
    fn cmp(&self, other: &Self) -> Ordering {
        if self == other { Ordering::Equal } else { self.core().cmp(other.core()) }
    }
}

impl PartialOrd for Kernel {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
