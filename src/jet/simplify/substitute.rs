//! Replacing variables, parameters and arbitrary functions, all at once. Each factor that holds one is made anew.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::antiderivative::integral;
use super::elementary::{applied, raised};
use super::power::{inverse, modulus, power};
use super::quotient::simplified;
use crate::algebra::parametric::Case;
use crate::algebra::{Coefficient, Poly, Rational, Symbol};
use crate::jet::expr::constant::{self, Constant};
use crate::jet::expr::{Applied, Core, Expr, Factor, Function, Kind, Monomial, Obeyed, Sum, Term, Var};
use crate::runtime::{Context, Outcome, unable, undefined};

/// The definition that an arbitrary function is given, as in `f(u) = u^2`.
#[derive(Clone, Debug)]
pub struct Formula {
    pub arguments: Vec<Var>,
    pub value: Expr,
}

impl Formula {
    /// The derivative of these orders, at these arguments.
    fn at(&self, orders: &[u32], arguments: Vec<Expr>, context: &Context) -> Outcome<Expr> {
        let mut value = self.value.clone();
        for (var, order) in self.arguments.iter().zip(orders) {
            for _ in 0..*order {
                value = simplified(&value.partial(*var), context)?;
            }
        }
        compose(&value, &self.arguments.iter().copied().zip(arguments).collect(), context)
    }
}

/// A choice of what `rewritten` replaces. Each method gives `None` for what stays.
pub trait Replacements {
    fn variable(&self, _: Var) -> Option<&Expr> {
        None
    }
    fn coefficient(&self, _: &Coefficient, _: &Context) -> Outcome<Option<Expr>> {
        Ok(None)
    }
    /// The value of a derivative of an arbitrary function, whose arguments are replaced already.
    fn applied(&self, _: &Applied, _: &Context) -> Outcome<Option<Expr>> {
        Ok(None)
    }
    /// The value of a whole factor that is not plain, in place of all other replacements in it.
    fn factor(&self, _: &Factor, _: &Context) -> Outcome<Option<Expr>> {
        Ok(None)
    }
    /// Whether the sums under roots and logarithms are split into their factors.
    fn splits(&self) -> bool {
        false
    }
}

impl Replacements for BTreeMap<Var, Expr> {
    fn variable(&self, var: Var) -> Option<&Expr> {
        self.get(&var)
    }
}

/// The values of the parameters in a case. A constant such as `2^p` stays, as a case counts it as a parameter.
impl Replacements for Case {
    fn coefficient(&self, value: &Coefficient, _: &Context) -> Outcome<Option<Expr>> {
        match self.try_reduce(value).as_ref().and_then(constant::reduced) {
            Some(new) => Ok((new != *value).then(|| new.into())),
            None => undefined("division by zero: a denominator vanishes for these values of the parameters"),
        }
    }
}

/// New names for arbitrary functions.
pub struct Renaming(pub BTreeMap<Symbol, Symbol>);

impl Replacements for Renaming {
    fn applied(&self, applied: &Applied, _: &Context) -> Outcome<Option<Expr>> {
        Ok(self.0.get(&applied.name).map(|name| Applied { name: *name, ..applied.clone() }.into()))
    }
}

/// Values for variables, for parameters and for arbitrary functions.
#[derive(Clone, Debug, Default)]
pub struct Substitution {
    pub variables: BTreeMap<Var, Expr>,
    pub constants: BTreeMap<Symbol, Expr>,
    pub formulas: BTreeMap<Symbol, Formula>,
}

impl Substitution {
    /// The substitution that gives each function, at its variables, a formula.
    pub fn of_formulas(formulas: &[(Applied, Expr)]) -> Substitution {
        let formula = |(function, value): &(Applied, Expr)| {
            let arguments = function.arguments.iter().filter_map(Expr::as_var).collect();
            (function.name, Formula { arguments, value: value.clone() })
        };
        Substitution { formulas: formulas.iter().map(formula).collect(), ..Substitution::default() }
    }

    fn is_touched(&self, symbol: Symbol) -> bool {
        constant::with_inner([symbol]).iter().any(|inner| self.constants.contains_key(inner))
    }

    fn of_symbol(&self, symbol: Symbol, context: &Context) -> Outcome<Expr> {
        let of = |value: &Coefficient| rewritten(&value.clone().into(), self, context);
        match Constant::of(symbol).filter(|_| !self.constants.contains_key(&symbol)) {
            None => Ok(self.constants[&symbol].clone()),
            Some(Constant::Root { radicand, index }) => {
                let exponent = Rational::new(1, i64::from(*index)).into();
                power(&of(&radicand.clone().into())?, &exponent, context)
            }
            Some(Constant::Pi) => Ok(Coefficient::from(symbol).into()),
            Some(Constant::Modulus(argument)) => modulus(&of(&argument.clone().into())?, &Coefficient::ONE, context),
            Some(Constant::Power { base, exponent }) => raised(&of(&base.clone().into())?, &of(exponent)?, context),
            Some(Constant::Call(function, argument)) => function.of(&of(argument)?, context),
        }
    }

    fn of_poly(&self, poly: &Poly, context: &Context) -> Outcome<Expr> {
        let mut sum = Sum::default();
        for term in poly.terms() {
            let (changed, kept): (Vec<_>, Vec<_>) =
                term.monomial.iter().partition(|(symbol, _)| self.is_touched(*symbol));
            let mut product = Expr::one();
            for (symbol, n) in changed {
                product = product
                    .times(&power(&self.of_symbol(symbol, context)?, &i64::from(n).into(), context)?, context)?;
            }
            let kept = Expr::from(Poly::term(kept.into_iter().collect(), term.coefficient.clone()));
            sum.add_product(kept.terms(), product.terms(), context)?;
        }
        Ok(sum.finish())
    }
}

impl Replacements for Substitution {
    fn variable(&self, var: Var) -> Option<&Expr> {
        self.variables.get(&var)
    }

    fn coefficient(&self, value: &Coefficient, context: &Context) -> Outcome<Option<Expr>> {
        if !value.symbols().into_iter().any(|symbol| self.is_touched(symbol)) {
            return Ok(None);
        }
        let divisor = inverse(&simplified(&self.of_poly(&value.denominator(), context)?, context)?, context)?;
        self.of_poly(&value.numerator(), context)?.times(&divisor, context).map(Some)
    }

    fn applied(&self, applied: &Applied, context: &Context) -> Outcome<Option<Expr>> {
        let value = |formula: &Formula| formula.at(&applied.orders, applied.arguments.clone(), context);
        self.formulas.get(&applied.name).map(value).transpose()
    }
}

/// The part of some replacements that concerns the parameters.
struct OnlyConstants<'a>(&'a dyn Replacements);

impl Replacements for OnlyConstants<'_> {
    fn coefficient(&self, value: &Coefficient, context: &Context) -> Outcome<Option<Expr>> {
        self.0.coefficient(value, context)
    }
}

struct Rewriter<'a, R> {
    replacements: &'a R,
    context: &'a Context,
    /// The image of each factor that was met, which is `None` if it stays.
    images: FxHashMap<Factor, Option<Expr>>,
}

impl<R: Replacements> Rewriter<'_, R> {
    fn expr(&mut self, f: &Expr) -> Outcome<Expr> {
        let mut sum = Sum::default();
        for Term { monomial, coefficient } in f.terms() {
            let new = self.replacements.coefficient(coefficient, self.context)?;
            let coefficient = if new.is_some() { Coefficient::ONE } else { coefficient.clone() };
            let (mut product, mut kept) = (new.unwrap_or_else(Expr::one), Vec::new());
            for factor in monomial.factors() {
                let context = self.context;
                match self.image(factor)? {
                    Some(image) => product = product.times(image, context)?,
                    None => kept.push(*factor),
                }
            }
            sum.add_product(&[Term::new(Monomial::from_factors(kept), coefficient)], product.terms(), self.context)?;
        }
        Ok(sum.finish())
    }

    fn image(&mut self, factor: &Factor) -> Outcome<Option<&Expr>> {
        if factor.is_plain() && self.replacements.variable(factor.var).is_none() {
            return Ok(None);
        }
        if !self.images.contains_key(factor) {
            let image = match self.replacements.factor(factor, self.context)? {
                None => self.made_anew(factor)?,
                image => image,
            };
            self.images.insert(*factor, image);
        }
        Ok(self.images[factor].as_ref())
    }

    fn made_anew(&mut self, factor: &Factor) -> Outcome<Option<Expr>> {
        let (context, core) = (self.context, factor.kernel().map(|kernel| kernel.core()));
        let mut old = core.map_or_else(|| vec![factor.var.into()], Core::parts);
        old.push(factor.exponent.value().into());
        let mut new: Vec<Expr> = Vec::new();
        for part in &old {
            let image = part.as_var().map(|var| self.replacements.variable(var).unwrap_or(part).clone());
            let image = image.map_or_else(|| self.expr(part), Ok)?;
            new.push(if image == *part { image } else { simplified(&image, context)? });
        }
        let is_same = new == old && !self.replacements.splits();
        let (exponent, first) = (new.pop().unwrap_or_default(), new[0].clone());
        if let Some(Core::Applied(old)) = core {
            let obeys = old.obeys.map(|obeyed| self.obeyed(obeyed)).transpose()?;
            let moved = Applied { arguments: new, obeys, ..old.clone() };
            let base = match self.replacements.applied(&moved, context)? {
                Some(value) => value,
                None if is_same && obeys == old.obeys => return Ok(None),
                None => applied(moved)?,
            };
            return raised(&base, &exponent, context).map(Some);
        }
        if is_same {
            return Ok(None);
        }
        let base = match core {
            _ if factor.is_exponential() => {
                let unit = if factor.is_circular() { Coefficient::imaginary_unit() } else { Coefficient::ONE };
                return Function::Exp.of(&first.times(&exponent, context)?.scaled(&unit), context).map(Some);
            }
            Some(Core::Alternating(_)) => {
                let exponent = first.times(&exponent, context)?.scaled(&2.into());
                return raised(&-Expr::one(), &exponent, context).map(Some);
            }
            None if factor.kind == Kind::Log => Function::Log.of(&first, context)?,
            Some(Core::Sum(_)) if self.replacements.splits() => {
                return raised(&inverse(&first, context)?, &-exponent, context).map(Some);
            }
            Some(Core::Call { function: Function::Log, .. }) if self.replacements.splits() => {
                -Function::Log.of(&inverse(&first, context)?, context)?
            }
            Some(Core::Call { function, .. }) => function.of(&first, context)?,
            Some(Core::Modulus { .. }) => match exponent.as_coefficient() {
                Some(half) if first.is_real() && half.is_real() => {
                    return modulus(&first, &(&half + &half), context).map(Some);
                }
                _ => return unable("this would put a complex value or a varying power into `abs` of a real quantity"),
            },
            Some(Core::Integral(integrand, var)) => self.integral(integrand, *var, &first)?,
            _ => first,
        };
        raised(&base, &exponent, context).map(Some)
    }

    /// The equations of a function, with the new values of their parameters. Their variables are their own.
    fn obeyed(&self, old: Obeyed) -> Outcome<Obeyed> {
        let (parts, constants) = (old.rules().parts(), &OnlyConstants(self.replacements));
        if parts.iter().all(|part| part.symbols().is_empty()) {
            return Ok(old);
        }
        let image = |part: &Expr| {
            let new = rewritten(part, constants, self.context)?;
            if new == *part { Ok(new) } else { simplified(&new, self.context) }
        };
        Ok(old.rules().with_parts(parts.iter().map(image).try_collect()?))
    }

    /// The image of `int(old, var)`, where `new` is that of the integrand. The variable can only become another one
    /// that the integrand does not hold.
    fn integral(&mut self, old: &Expr, var: Var, new: &Expr) -> Outcome<Expr> {
        let image = |var: Var| self.replacements.variable(var).cloned().unwrap_or(var.into());
        let others =
            old.vars().into_iter().filter(|other| *other != var).flat_map(|other| image(other).vars()).collect_vec();
        match image(var).as_var().filter(|target| !others.contains(target)) {
            Some(target) => integral(new, target, self.context),
            None => unable(format!("int({}, {var}) cannot be written at {var} = {}", old.brief(), image(var).brief())),
        }
    }
}

/// `f` with all the replacements made at once. The result is not simplified.
pub fn rewritten(f: &Expr, replacements: &impl Replacements, context: &Context) -> Outcome<Expr> {
    Rewriter { replacements, context, images: FxHashMap::default() }.expr(f)
}

/// `f` with variables replaced by expressions. Their derivatives stay, and the result is not simplified.
pub fn compose(f: &Expr, values: &BTreeMap<Var, Expr>, context: &Context) -> Outcome<Expr> {
    rewritten(f, values, context)
}

/// `f` in short form, for the values of the parameters in a case.
pub fn on_case(f: &Expr, case: &Case, context: &Context) -> Outcome<Expr> {
    match (case.is_generic(), f.is_plain()) {
        (true, _) => simplified(f, context),
        (false, true) => simplified(&f.map_coefficients(|value| case.reduce(value)), context),
        (false, false) => simplified(&rewritten(f, case, context)?, context),
    }
}
