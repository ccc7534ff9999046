//! The combinations of columns that vanish, for all values of the parameters, exponents included.

use std::collections::{BTreeSet, VecDeque};

use itertools::Itertools;

use super::classification::classifying_conditions;
use super::coincidences::relevant_coincidences;
use super::columns::{Column, cleared_columns, column_of, factors_of, images_of};
use super::{LinearSystem, Solutions};
use crate::algebra::Symbol;
use crate::algebra::parametric::{Branching, Case, Solution, rank_on};
use crate::jet::substitute::on_case;
use crate::jet::{Axis, Expr, Factor, Var, are_independent, possible};
use crate::runtime::{Context, Failure, Outcome};

/// A value of the exponents needs a whole elimination, so it counts as this many against the limit `cases`.
const CASES_PER_COINCIDENCE: u64 = 5;

/// How a linear condition is to be solved.
#[derive(Clone, Copy)]
pub struct Condition<'a> {
    /// Whether the constants are to be real.
    pub real: bool,
    pub base: &'a Case,
    pub branching: Branching,
    /// Whether to ask which choices of the arbitrary functions give more solutions.
    pub classifies: bool,
    pub context: &'a Context,
}

impl Condition<'_> {
    /// The equations for generic values, and the solutions that `known` does not span.
    pub fn solve(self, columns: Vec<Column>, known: &[Solution]) -> Outcome<(LinearSystem, Solutions)> {
        let Condition { real, base, branching, context, .. } = self;
        if factors_of(&columns).all(Factor::is_plain) {
            let linear = LinearSystem::new(columns, real);
            let solutions = linear.solve(known, base, branching, context)?;
            return Ok((linear, solutions));
        }
        let columns = cleared_columns(columns, context)?;
        let linear = LinearSystem::new(columns.clone(), real);
        let mut solutions = linear.solve(known, base, branching, context)?;
        let generic = known.iter().chain(&solutions.list).filter(|solution| base.lies_in(&solution.case, base));
        let rank = columns.len() - rank_on(base, &generic.map(|solution| solution.vector.clone()).collect_vec());
        let special =
            if self.classifies { classifying_conditions(&columns, rank, base, context)? } else { Some(Vec::new()) };
        match special {
            Some(special) => solutions.special = special,
            None => solutions.caveats.unclassified = true,
        }
        self.add_coincidences(&columns, &linear, known, &mut solutions)?;
        self.leave_rates_open(&columns, &mut solutions);
        solutions.open = possible(solutions.open, context)?;
        solutions.sort();
        Ok((linear, solutions))
    }

    /// The solutions for generic exponents and functions, without asking which others have more.
    pub fn solve_generically(self, columns: Vec<Column>) -> Outcome<Solutions> {
        let Condition { real, base, branching, context, .. } = self;
        LinearSystem::new(cleared_columns(columns, context)?, real).solve(&[], base, branching, context)
    }

    /// A shift turns `exp(k*n)` into a multiple of itself, and the analysis of cases does not know that this factor
    /// changes with `k`. So a case that fixes such a rate stays undecided, as do the zeros of `cos(k)` and `sin(k)`.
    fn leave_rates_open(self, columns: &[Column], solutions: &mut Solutions) {
        let is_index = |var: Var| var.as_axis().is_some_and(Axis::is_shift);
        let waves =
            factors_of(columns).filter(|factor| is_index(factor.var) && factor.is_exponential()).unique().collect_vec();
        let rates: BTreeSet<Symbol> = waves.iter().flat_map(|wave| wave.exponent.value().symbols()).collect();
        let known = self.base.conditions();
        let fixes_rate = |solution: &mut Solution| {
            let added = solution.case.conditions().into_iter().filter(|poly| !known.contains(poly));
            added.flat_map(|poly| poly.symbols()).any(|name| rates.contains(&name))
        };
        solutions.open.extend(solutions.list.extract_if(.., fixes_rate).map(|solution| solution.case));
        solutions.caveats.related |=
            waves.iter().any(|wave| wave.is_circular() && !Expr::from(wave.exponent.value()).parameters().is_empty());
    }

    /// Solves again wherever exponents coincide, from the largest cases down.
    fn add_coincidences(
        self,
        columns: &[Column],
        linear: &LinearSystem,
        known: &[Solution],
        solutions: &mut Solutions,
    ) -> Outcome<()> {
        let Condition { real, base, branching, context, .. } = self;
        let (mut pending, mut seen) = (VecDeque::new(), Vec::<Case>::new());
        pending.extend(self.smaller_cases(columns, linear, base, solutions)?);
        if branching == Branching::Generic {
            solutions.skipped |= !pending.is_empty();
            return Ok(());
        }
        while let Some(case) = pending.pop_front() {
            context.check()?;
            if seen.iter().any(|old| old.codimension() == case.codimension() && old.is_same(&case)) {
                continue;
            }
            seen.push(case.clone());
            let is_allowed = seen.len() as u64 * CASES_PER_COINCIDENCE <= context.limits.cases;
            let special = match is_allowed.then(|| on_case_columns(columns, &case, context)) {
                Some(Ok(special)) => special,
                None | Some(Err(Failure::Undefined(_) | Failure::Unable(_))) => {
                    solutions.open.push(case);
                    continue;
                }
                Some(Err(other)) => return Err(other),
            };
            let linear = LinearSystem::new(special.clone(), real);
            let applying = known.iter().chain(&solutions.list).cloned().collect_vec();
            let more = linear.solve(&applying, &case, branching, context)?;
            solutions.open.extend(more.open);
            for Solution { case, vector } in more.list {
                solutions.list.push(Solution { case: case.closure(base, context).unwrap_or(case), vector });
            }
            pending.extend(self.smaller_cases(&special, &linear, &case, solutions)?);
        }
        Ok(())
    }

    /// The parts of a case on which equations merge. Notes in `solutions` what may keep that list from being whole.
    fn smaller_cases(
        self,
        columns: &[Column],
        linear: &LinearSystem,
        case: &Case,
        solutions: &mut Solutions,
    ) -> Outcome<Vec<Case>> {
        let images = columns.iter().flat_map(|column| images_of(column).into_values()).collect_vec();
        let found = relevant_coincidences(linear, case, self.context)?;
        solutions.caveats.related |= !found.is_complete || !are_independent(&images, self.context)?;
        let mut cases = Vec::new();
        for coincidence in found.list {
            match coincidence.parts_of(case, self.context) {
                Ok(parts) => cases.extend(parts),
                Err(Failure::Limit(_)) => solutions.open.push(case.clone()),
                Err(other) => return Err(other),
            }
        }
        Ok(cases)
    }
}

/// The cases in which one column vanishes; `None` if some were left open.
pub fn vanishing_cases(column: Column, base: &Case, context: &Context) -> Outcome<Option<Vec<Case>>> {
    let condition = Condition { real: false, base, branching: Branching::Complete, classifies: true, context };
    let (_, solutions) = condition.solve(vec![column], &[])?;
    Ok(solutions.open.is_empty().then(|| solutions.list.into_iter().map(|solution| solution.case).collect()))
}

fn on_case_columns(columns: &[Column], case: &Case, context: &Context) -> Outcome<Vec<Column>> {
    let special = |column: &Column| {
        let images = images_of(column).into_iter().map(|(var, image)| Ok((var, on_case(&image, case, context)?)));
        Ok(column_of(images.collect::<Outcome<Vec<_>>>()?))
    };
    cleared_columns(columns.iter().map(special).collect::<Outcome<_>>()?, context)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::algebra::Symbol;
    use crate::jet::constant::stated_conditions;
    use crate::jet::{Expr, Var};
    use crate::testing::{expr, seeded};

    fn solutions(terms: &[&str]) -> Solutions {
        let columns = terms.iter().map(|term| column_of([(Var::field(Symbol::new("u")), expr(term))])).collect();
        let (base, context) = (&Case::default(), &Context::default());
        Condition { real: true, base, branching: Branching::Complete, classifies: true, context }
            .solve(columns, &[])
            .unwrap()
            .1
    }

    fn conditions(terms: &[&str]) -> Vec<String> {
        let written = |solution: &Solution| stated_conditions(&solution.case).into_iter().map(Expr::from).join(", ");
        solutions(terms).list.iter().map(written).sorted().collect()
    }

    #[test]
    fn exponents_coincide_alone_and_together() {
        assert_eq!(conditions(&["u^p", "u^2", "u^3"]), ["p - 2", "p - 3"]);
        assert_eq!(conditions(&["u^p + v^q", "u^2 + v^3"]), ["p - 2, q - 3"]);
        assert_eq!(conditions(&["exp(a*u)", "exp(2*b*u)"]), ["a - 2*b"]);
        assert_eq!(conditions(&["(1 + u)^p", "1 + 3*u + 3*u^2 + u^3"]), ["p - 3"]);
    }

    #[test]
    fn special_functions_make_a_pivot_vanish() {
        let special = |terms: &[&str]| solutions(terms).special.iter().join(", ");
        assert_eq!(special(&["f(u)", "1", "u"]), "f''(u)");
        assert_eq!(special(&["f(u)*u_x + u_2x", "u_3x"]), "");
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_planted_exponent_is_found(slope in 1..4_i32, shift in -3..4_i32, value in 1..5_i32) {
            let planted = format!("u^({})*(u_x + 2*u)", slope * value + shift);
            let found = conditions(&[&format!("u^({slope}*p + {shift})*(u_x + 2*u)"), &planted]);
            prop_assert_eq!(found, [format!("p - {value}")]);
        }

        #[test]
        fn a_planted_function_is_special(a in 1..4_i32, b in -3..4_i32, n in 1..4_i32) {
            let special = solutions(&["f(u)", &format!("u^{n}"), "exp(u)"]).special;
            let is_zero = |value: &Expr| expr(&format!("assume f(u) = {a}*u^{n} + {b}*exp(u); ({value})")).is_zero();
            prop_assert!(special.iter().any(is_zero));
        }
    }
}
