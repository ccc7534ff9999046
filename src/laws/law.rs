//! A conservation law `D_t density + Div flux = 0`. The only ways to make one end in the exact check.

use super::{System, packed};
use crate::algebra::parametric::Case;
use crate::algebra::{Coefficient, Rational, primitive_scale};
use crate::context::{Context, Failure, Outcome};
use crate::jet::{Axis, Expr, Inverse, by_parts, divergence, divinv, euler, normal_form, remove_curls};

/// Densities with more terms go through packed arithmetic where they can.
const FEW_TERMS: usize = 12;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Law {
    pub rank: Option<Rational>,
    pub density: Expr,
    /// One component for each space variable.
    pub flux: Vec<Expr>,
    /// One for each equation, after a search for multipliers.
    pub multipliers: Option<Vec<Expr>>,
    /// The values of the parameters for which it holds.
    pub case: Case,
}

impl System {
    /// `D_t density + Div flux` on solutions.
    pub fn defect(&self, density: &Expr, flux: &[Expr], context: &Context) -> Outcome<Expr> {
        let mut reducer = self.on_solutions(context);
        Ok(self.simplify(&(reducer.rate(density)? + reducer.reduce(&divergence(flux, &self.space, context)?)?)))
    }

    /// `-D_t density` on solutions, as a divergence in space and a remainder.
    pub fn flux_of(&self, density: &Expr, context: &Context) -> Outcome<Inverse> {
        if density.len() > FEW_TERMS
            && let Some(flux) = packed::flux(self, density, context)?
        {
            return Ok(Inverse { flux: vec![self.simplify(&flux)], remainder: Expr::zero() });
        }
        let source = self.simplify(&-self.on_solutions(context).rate(density)?);
        let Inverse { flux, remainder } = divinv(&source, &self.space, context)?;
        Ok(Inverse {
            flux: flux.iter().map(|component| self.simplify(component)).collect(),
            remainder: self.simplify(&remainder),
        })
    }

    /// Whether the density is a divergence in space once the system is used.
    pub(super) fn is_divergence(&self, density: &Expr, context: &Context) -> Outcome<bool> {
        // Integration by parts is much cheaper than the Euler operator, and in one dimension it decides.
        let rest = by_parts(&self.on_solutions(context).reduce(density)?, &self.space, context)?.remainder;
        if self.space.len() == 1 && rest.is_polynomial() {
            return Ok(self.simplify(&rest).is_zero());
        }
        let images = euler::images(&rest, &self.space, context)?;
        Ok(images.values().all(|image| self.simplify(image).is_zero()))
    }

    /// The expression, or its value on solutions if that has fewer terms.
    pub(super) fn shorter_on_solutions(&self, expr: &Expr, context: &Context) -> Outcome<Expr> {
        let reduced = self.simplify(&self.on_solutions(context).reduce(expr)?);
        Ok(if reduced.written_len() < expr.written_len() { reduced } else { expr.clone() })
    }

    fn conserves(&self, density: &Expr, flux: &[Expr], context: &Context) -> Outcome<bool> {
        if density.len() > FEW_TERMS && packed::confirms(self, density, flux, context)? {
            return Ok(true);
        }
        Ok(self.defect(density, flux, context)?.is_zero())
    }
}

impl Law {
    /// `system` is restricted to the case of the law.
    pub fn checked(system: &System, density: Expr, flux: Vec<Expr>, context: &Context) -> Outcome<Law> {
        context.report("checking");
        if !system.conserves(&density, &flux, context)? {
            return Err(Failure::Internal(format!("the density {} failed the exact check", density.brief())));
        }
        Ok(Law { rank: None, density, flux, multipliers: None, case: system.base.clone() })
    }

    /// Coprime integer coefficients, the first positive.
    pub fn normalised(system: &System, density: &Expr) -> Expr {
        let mut density = system.simplify(density);
        let is_mixed = |first: &Coefficient| {
            first.real_and_imaginary().iter().all(|part| part.as_number().is_some_and(|n| !n.is_zero()))
        };
        if let Some(first) = density
            .terms()
            .first()
            .map(|term| term.coefficient.clone())
            .filter(|first| is_mixed(first) && !density.is_real())
        {
            density = density.scaled(&first.conjugate());
        }
        let coefficients = density.written_coefficients();
        // Modulo relations a common factor in the parameters might be a zero divisor, so only numbers are removed.
        let numbers = || coefficients.iter().map(|value| value.numerator().content().into()).collect();
        let values = if system.base.relations().is_empty() { coefficients.clone() } else { numbers() };
        density.scaled(&primitive_scale(values.iter()))
    }

    pub fn from_density(system: &System, density: &Expr, context: &Context) -> Outcome<Law> {
        let density = Law::normalised(system, density);
        context.report("integrating the flux");
        let flux = system.flux_of(&density, context)?.flux;
        Law::checked(system, density, flux, context)
    }

    /// Inverts the divergence of `sum of multiplier * equation` in all independent variables.
    pub fn from_multipliers(system: &System, multipliers: Vec<Expr>, context: &Context) -> Outcome<Law> {
        let axes: Vec<Axis> = [Axis::T].into_iter().chain(system.space.iter().copied()).collect();
        let mut flux = divinv(&system.combination(&multipliers, context)?, &axes, context)?.flux;
        let mut density = flux.remove(0);
        if system.is_solved_in_time() {
            density = system.simplify(&system.on_solutions(context).reduce(&density)?);
            density = normal_form(&density, &system.space, context)?.remainder;
            flux = system.flux_of(&density, context)?.flux;
        } else {
            // A divergence in the density moves into the flux, unless it is all there is.
            let Inverse { flux: potential, remainder } = normal_form(&density, &system.space, context)?;
            if !remainder.is_zero() {
                density = remainder;
                for (component, part) in flux.iter_mut().zip(potential) {
                    *component = &*component + &part.total(Axis::T, context)?;
                }
            }
            flux = remove_curls(flux, &system.space, context)?;
            for part in flux.iter_mut().chain([&mut density]) {
                *part = system.shorter_on_solutions(part, context)?;
            }
        }
        let unit = leading_unit(&density);
        let [flux, multipliers] = [flux, multipliers].map(|list| list.iter().map(|part| part.scaled(&unit)).collect());
        Ok(Law { multipliers: Some(multipliers), ..Law::checked(system, density.scaled(&unit), flux, context)? })
    }
}

/// The one of 1, -1, I and -I that makes the first coefficient lead with a positive real number.
pub(super) fn leading_unit(density: &Expr) -> Coefficient {
    let Some(first) = density.written_coefficients().into_iter().next() else { return Coefficient::ONE };
    let unit = if first.real_and_imaginary()[0].is_zero() { Coefficient::imaginary_unit() } else { Coefficient::ONE };
    if (first * &unit).numerator().content().is_negative() { -unit } else { unit }
}
