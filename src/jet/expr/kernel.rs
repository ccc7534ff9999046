//! Kernels: the parts that arithmetic treats as one more variable. They are sums under a root or a fraction bar,
//! functions of longer arguments, arbitrary functions and integrals. Each is interned, so a factor stays a few words
//! long.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;

use itertools::Itertools;

use super::{Axis, Exponent, Expr, Factor, Function, Kind, Monomial, Obeyed, Term, Var};
use crate::algebra::{Coefficient, Interner, Symbol};

static KERNELS: Interner<Core, Stored> = Interner::new();
/// No `LazyLock`, which would stay poisoned if the statement that fills it were stopped.
static ONE: OnceLock<Expr> = OnceLock::new();

/// A derivative of an arbitrary function, at its arguments.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Applied {
    pub name: Symbol,
    pub arguments: Vec<Expr>,
    /// The order of the derivative in each argument.
    pub orders: Vec<u32>,
    /// The differential equations that the function obeys, if any.
    pub obeys: Option<Obeyed>,
}

impl Applied {
    /// The function itself, as it is declared: `b(x, y)`.
    pub fn at_vars(name: Symbol, vars: &[Var]) -> Applied {
        let arguments = vars.iter().map(|var| (*var).into()).collect();
        Applied { name, arguments, orders: vec![0; vars.len()], obeys: None }
    }

    /// Whether it is `base`, or a derivative of that, at any arguments.
    pub fn is_derivative_of(&self, base: &Applied) -> bool {
        self.name == base.name && self.orders.iter().zip(&base.orders).all(|(order, least)| order >= least)
    }

    /// The next derivative in the argument at this place.
    pub fn raised(&self, place: usize) -> Applied {
        let mut higher = self.clone();
        higher.orders[place] += 1;
        higher
    }
}

impl From<Applied> for Expr {
    fn from(applied: Applied) -> Expr {
        Core::Applied(applied).into()
    }
}

/// The content of a kernel, which holds at least one variable. Each variant says what a factor with the exponent `n`
/// stands for.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Core {
    /// `int(integrand, var)^n`, for one real term, with its own constant of integration
    Integral(Expr, Var),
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
    /// The sign `(-1)^n` of a lattice, to the power `2*n`. As a square root of 1 it is reduced like any other root.
    Alternating(Axis),
}

impl Core {
    /// The expressions that it is made of.
    pub fn parts(&self) -> Vec<Expr> {
        match self {
            Core::Exp(monomial) | Core::Cis(monomial) => vec![monomial.clone().into()],
            Core::Call { argument, .. }
            | Core::Modulus { argument, .. }
            | Core::Sum(argument)
            | Core::Integral(argument, _) => {
                vec![argument.clone()]
            }
            Core::Applied(applied) => applied.arguments.clone(),
            Core::Alternating(index) => vec![Var::independent(*index).into()],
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
    /// The variables that it holds, rising.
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

/// The handle of an interned `Core`. Kernels are ordered by content, so that output never depends on the order of
/// input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kernel(u32);

impl Kernel {
    pub fn core(self) -> &'static Core {
        &KERNELS.get(self.0).core
    }

    /// The variables that it holds, rising.
    pub fn vars(self) -> &'static [Var] {
        &KERNELS.get(self.0).vars
    }

    /// How deeply kernels are nested in it. It is 1 if it holds no other.
    pub fn depth(self) -> usize {
        KERNELS.get(self.0).depth
    }

    /// The sum that its first power equals, if that can be multiplied out.
    pub fn base(self) -> Option<&'static Expr> {
        match self.core() {
            Core::Sum(base) | Core::Modulus { square: base, .. } => Some(base),
            Core::Alternating(_) => Some(ONE.get_or_init(Expr::one)),
            _ => None,
        }
    }

    /// Whether it is an integral whose derivatives in further variables are new integrals, which integration by parts
    /// may tie to it unseen. Those of an arbitrary function of the variables themselves are free.
    pub fn hides_identities(self) -> bool {
        let Core::Integral(integrand, var) = self.core() else { return false };
        let is_free = |function: &Applied| function.arguments.iter().all(|argument| argument.as_var().is_some());
        self.vars().len() > 1
            && !integrand.functions().iter().any(is_free)
            && through_argument(integrand, *var).is_none()
    }

    /// The derivative of an arbitrary function that it is, if it is one.
    pub fn applied(self) -> Option<&'static Applied> {
        if let Core::Applied(applied) = self.core() { Some(applied) } else { None }
    }

    /// The partial derivatives of its first power; for an exponential, those of its logarithm.
    pub fn slopes(self) -> &'static BTreeMap<Var, Expr> {
        KERNELS.get(self.0).slopes.get_or_init(|| match self.core() {
            Core::Sum(base) | Core::Modulus { square: base, .. } => base.gradient(),
            Core::Alternating(_) => BTreeMap::new(),
            Core::Exp(monomial) => Expr::from(monomial.clone()).gradient(),
            Core::Cis(monomial) => Expr::term(monomial.clone(), Coefficient::imaginary_unit()).gradient(),
            Core::Call { argument, slope, .. } => chain_rule([(slope.clone(), argument)]),
            Core::Applied(applied) => chain_rule(applied.arguments.iter().enumerate().map(|(place, argument)| {
                let higher = applied.raised(place);
                (
                    applied.obeys.map_or_else(|| higher.clone().into(), |obeyed| obeyed.rules().value_of(&higher)),
                    argument,
                )
            })),
            Core::Integral(integrand, variable) => {
                let slope = |(var, part): (Var, Expr)| {
                    (var, if var == *variable { integrand.clone() } else { unevaluated(&part, *variable) })
                };
                through_argument(integrand, *variable)
                    .unwrap_or_else(|| integrand.gradient().into_iter().map(slope).collect())
            }
        })
    }
}

/// `int(f(u*v), u)` is taken to be `F(u*v)/v`, so that its derivative in `v` needs no new integral. This gives the
/// gradient of any integral `r*G(A)`, where `A` is the argument of a function and `r` is free of `var`.
fn through_argument(integrand: &Expr, var: Var) -> Option<BTreeMap<Var, Expr>> {
    let [Term { monomial, .. }] = integrand.terms() else { return None };
    let (functions, powers) = monomial.split(|factor| factor.kernel().is_some());
    let mut arguments = functions.factors().iter().map(|factor| Some(&factor.kernel()?.applied()?.arguments[..]));
    let [argument] = arguments.all_equal_value().ok()?? else { return None };
    let inverse = |f: &Expr| match f.terms() {
        [term] => Some(Term::new(term.monomial.raised(&(-1).into()).ok()?, Coefficient::ONE / &term.coefficient)),
        _ => None,
    };
    let over_slope = inverse(&argument.partial(var))?;
    // `r` times a function of `A`.
    let rest = Expr::term(powers.times(&over_slope.monomial), over_slope.coefficient.clone());
    let over_rest = inverse(&rest)?;
    let mut gradient = BTreeMap::new();
    for (other, slope) in argument.gradient() {
        let ratio = slope.times_term(&over_slope.monomial, &over_slope.coefficient);
        let at_fixed_argument = rest.partial(other) - product(&ratio, &rest.partial(var));
        let growth = at_fixed_argument.times_term(&over_rest.monomial, &over_rest.coefficient);
        if growth.vars().contains(&var) {
            return None;
        }
        gradient.insert(
            other,
            product(&ratio, integrand) + product(&growth, &Core::Integral(integrand.clone(), var).into()),
        );
    }
    Some(gradient)
}

/// The product of two of the short expressions in a kernel, which needs no limit.
fn product(a: &Expr, b: &Expr) -> Expr {
    a.terms().iter().map(|term| b.times_term(&term.monomial, &term.coefficient)).sum()
}

/// The gradient of a function, from its derivative in each argument.
fn chain_rule<'a>(parts: impl IntoIterator<Item = (Expr, &'a Expr)>) -> BTreeMap<Var, Expr> {
    let mut gradient: BTreeMap<Var, Expr> = BTreeMap::new();
    for (outer, argument) in parts {
        for (var, inner) in argument.gradient() {
            let sum = gradient.entry(var).or_default();
            *sum = &*sum + &product(&outer, &inner);
        }
    }
    gradient
}

/// The integral `int(integrand, var)` term by term, with no search for a formula. `exp(I*u)` goes in as a cosine and a
/// sine.
pub fn unevaluated(integrand: &Expr, var: Var) -> Expr {
    let of_real = |part: Expr| match part.written_coefficients().first() {
        Some(scale) => Expr::from(Core::Integral(part.scaled(&(Coefficient::ONE / scale)), var)).scaled(scale),
        None => part,
    };
    let integral = |Term { monomial, coefficient }: &Term| {
        let (inside, outside) = monomial.split(|factor| factor.holds(var));
        let integral = match Expr::from(inside) {
            one if one == Expr::one() => var.into(),
            inside if inside.factors().any(|factor| factor.is_circular() || factor.has_periodic_argument()) => {
                let [real, imaginary] = inside.real_and_imaginary().map(of_real);
                real + imaginary.scaled(&Coefficient::imaginary_unit())
            }
            inside => Core::Integral(inside, var).into(),
        };
        integral.times_term(&outside, coefficient)
    };
    integrand.terms().iter().map(integral).sum()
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
