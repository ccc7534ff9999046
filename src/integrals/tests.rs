//! The search on systems that were built around an integral, which it must then recover.

use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::select;

use super::{Integrals, dependencies, find_integrals};
use crate::algebra::parametric::Case;
use crate::algebra::{Poly, Rational, Symbol};
use crate::jet::substitute::on_case;
use crate::jet::{Expr, Var, decided};
use crate::laws::Law;
use crate::runtime::Context;
use crate::search::request::{Options, Request};
use crate::search::{CheckedResult, FunctionNames, Proved, Search};
use crate::system::{Pins, System};
use crate::testing::{expr, seeded, system};

fn search(system: &System, degree: Option<u32>) -> Integrals {
    let (context, pins, options) = (&Context::default(), &Pins::default(), Options { degree, ..Options::default() });
    let function_names = FunctionNames { unknown: "Q", involutive: "A", free: "F" };
    let request = Request { search: Search::new(system, options.branching(), context), options, pins, function_names };
    let found = find_integrals(&request, &|_| {}).unwrap();
    assert_eq!(found.faults, []);
    found
}

fn minor(rows: &[Expr], vars: &[Var], context: &Context) -> Expr {
    let Some((first, others)) = rows.split_first() else { return Expr::one() };
    let term = |(place, var): (usize, &Var)| {
        let rest = minor(others, &[&vars[..place], &vars[place + 1..]].concat(), context);
        first.partial(*var).times(&rest, context).unwrap().scaled(&(-1_i64).pow(place as u32).into())
    };
    vars.iter().enumerate().map(term).sum()
}

/// Whether some minor of the Jacobian is not 0. This shares no code with the elimination that the search uses.
fn are_independent(functions: &[Expr], found: &Integrals) -> bool {
    let context = &Context::default();
    let mut choices = found.flow.variables().combinations(functions.len());
    choices.any(|vars| !decided(&minor(functions, &vars, context), context).unwrap().is_zero())
}

/// Whether a function depends on the integrals that hold in a case.
fn is_recovered(planted: &Expr, case: &Case, found: &Integrals) -> bool {
    let mut basis = Vec::new();
    for law in found.laws.iter().filter(|law| law.holds_generically(case)) {
        basis.push(on_case(&law.density, case, &Context::default()).unwrap());
        basis.truncate(basis.len() - usize::from(!are_independent(&basis, found)));
    }
    !are_independent(&[basis, vec![planted.clone()]].concat(), found)
}

fn sum_of(terms: &'static [&'static str], count: std::ops::Range<usize>) -> impl Strategy<Value = String> {
    let term =
        (select(&["1", "-1", "2", "-3"][..]), select(terms)).prop_map(|(number, term)| format!("({number})*{term}"));
    prop::collection::vec(term, count).prop_map(|terms| format!("({})", terms.join(" + ")))
}

const LINEAR: &[&str] = &["u", "v", "w", "1"];
const CUBIC: &[&str] = &["u", "v", "w", "u^2", "u*v", "w^2", "v*w", "u*v*w", "v^3", "u^2*w"];

/// The flow `field x grad(f)`, along which `f` is constant, with `extra` added to the rate of `u`.
fn along_level_sets(f: &str, field: &[String], extra: &str) -> String {
    let component =
        |[a, b]: [usize; 2]| format!("{}*diff({f}, {}) - {}*diff({f}, {})", field[a], LINEAR[b], field[b], LINEAR[a]);
    format!("ode u_t = {} + {extra}, v_t = {}, w_t = {}", component([1, 2]), component([2, 0]), component([0, 1]))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 20, ..seeded() })]

    #[test]
    fn a_polynomial_integral_is_recovered(f in sum_of(CUBIC, 2..5), field in prop::collection::vec(sum_of(LINEAR, 1..3), 3)) {
        let system = system(&along_level_sets(&f, &field, "0"));
        let found = search(&system, Some(3));
        prop_assert!(is_recovered(&expr(&f), &system.base, &found));
        prop_assert!(are_independent(&found.laws.iter().map(|law| law.density.clone()).collect_vec(), &found));
    }

    #[test]
    fn an_integral_with_an_exponential_is_recovered_at_its_special_value(
        rest in sum_of(&["v", "w^2", "v*w", "v^2"], 1..3),
        field in prop::collection::vec(sum_of(LINEAR, 1..3), 3),
        rate in 1..4,
    ) {
        let f = format!("(u + {rest})");
        let system = system(&along_level_sets(&f, &field, &format!("{rate}*{f} + (a - 2)*w^3")));
        let condition = Poly::from(Symbol::new("a")) - Poly::from(Rational::from(2));
        let case = system.base.impose(&[condition], &Context::default()).unwrap().remove(0);
        let found = search(&system, Some(2));
        let planted = expr(&format!("{f}*exp(-{rate}*t)"));
        prop_assert!(is_recovered(&planted, &case, &found));
    }

    #[test]
    fn a_product_of_powers_is_recovered(
        first in sum_of(&["u", "v", "1", "u*v", "u^2"], 2..4),
        second in sum_of(&["u", "v", "1"], 2..4),
        weight in select(&["1/2", "-2/3", "-7", "a"][..]),
    ) {
        prop_assume!([&first, &second].iter().all(|text| !expr(text).fields().is_empty()));
        let slope = |var: &str| format!("({second}*diff({first}, {var}) + ({weight})*{first}*diff({second}, {var}))");
        let system = system(&format!("ode u_t = {}, v_t = -{}", slope("v"), slope("u")));
        prop_assert!(search(&system, None).fixes_orbits(&system));
    }

    #[test]
    fn a_network_that_keeps_its_mass_has_a_basis_of_moieties(
        reactions in prop::collection::vec((0..6_usize, 0..6_usize, any::<bool>()), 1..7),
    ) {
        let reaction = |(a, b, is_reversible): &(usize, usize, bool)| format!("X{a} + X{b} {}-> C{a}{b}", if *is_reversible { "<" } else { "" });
        let system = system(&format!("reactions {}", reactions.iter().map(reaction).join(", ")));
        let found = search(&system, Some(1));
        let monomers = reactions.iter().flat_map(|(a, b, _)| [a, b]).unique().count();
        prop_assert_eq!(found.origins.iter().filter(|origin| matches!(origin, super::Origin::Moiety)).count(), monomers);
    }
}

#[test]
fn no_claim_is_made_where_an_eigenvalue_has_no_formula() {
    let cubic = system("ode u_t = v, v_t = w, w_t = u + v");
    assert_eq!(search(&cubic, None).proved(&cubic), Proved::Nothing);
    let limit_cycle = system("ode u_tt + (u^2 - 1)*u_t + u = 0");
    let found = search(&limit_cycle, None);
    assert_eq!((found.proved(&limit_cycle), found.laws.len()), (Proved::InAllCases, 0));
}

#[test]
fn a_law_follows_from_just_those_that_it_needs() {
    let (system, context) = (system("ode u_t = v, v_t = -u, w_t = 0, p_t = 0"), &Context::default());
    let texts = ["w*(u^2 + v^2)^2", "w", "p", "u^2 + v^2", "exp(p)"];
    let law = |text: &str| Law::checked(&system, expr(&format!("var p; {text}")), Vec::new(), context).unwrap();
    assert_eq!(dependencies(&texts.map(law), &system, context).unwrap(), [vec![1, 3], vec![], vec![], vec![], vec![2]]);
}
