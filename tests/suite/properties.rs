//! Identities of the calculus, on random expressions in one, two and three dimensions.

use conslaw::Session;
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::{ask, laws, seeded, strings};

const AXES: [&str; 3] = ["x", "y", "z"];

fn expression(dimensions: usize, extras: &'static [&'static str]) -> impl Strategy<Value = String> {
    let derivative = prop::collection::vec(select(&AXES[..dimensions]), 0..3).prop_map(|axes| axes.concat());
    let jet = (select(&["u", "v"][..]), derivative)
        .prop_map(|(name, axes)| format!("{name}_{axes}").trim_end_matches('_').to_owned());
    let coefficient = select(&["1", "-2", "3/5", "a", "(a - b)", "1/(a + 1)", "I"][..]);
    let term = (coefficient, prop::collection::vec(jet, 0..4), select(extras));
    let term =
        term.prop_map(|(coefficient, jets, extra)| [vec![format!("({coefficient})*{extra}")], jets].concat().join("*"));
    prop::collection::vec(term, 1..4).prop_map(|terms| terms.join(" + "))
}

const POLYNOMIAL: &[&str] = &["1"];
const GENERAL: &[&str] = &[
    "1",
    "1",
    "1",
    "x",
    "t*x^2",
    "sin(u)",
    "cos(2*u - v)",
    "exp(v)",
    "sinh(u)",
    "exp(x)",
    "u^(-2)",
    "v^(1/2)",
    "log(u)",
    "x*cos(u)",
    "exp(x + v)",
];

/// Statements that bind `f`, `g`, a vector `P` and its divergence `F`.
fn setting(extras: &'static [&'static str]) -> impl Strategy<Value = String> {
    (1..=3_usize).prop_flat_map(move |n| {
        prop::collection::vec(expression(n, extras), n + 2).prop_map(move |all| {
            let (space, vector) = (AXES[..n].join(", "), all[2..].join(", "));
            format!("space {space}; let f = {}; let g = {}; let P = ({vector}); let F = div(P)", all[0], all[1])
        })
    })
}

fn started(setup: &str) -> Session {
    let mut session = Session::new();
    session.run(setup).unwrap();
    session
}

fn holds(session: &mut Session, claim: &str) -> Result<(), TestCaseError> {
    session.run(claim).map(drop).map_err(|error| TestCaseError::fail(format!("{claim}: {error}")))
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn total_derivatives_commute_and_obey_the_product_rule(setup in setting(GENERAL)) {
        let session = &mut started(&setup);
        holds(session, "assert Dx(Dy(f)) = Dy(Dx(f)); assert Dz(Dt(f)) = Dt(Dz(f))")?;
        holds(session, "assert Dx(f*g) = Dx(f)*g + f*Dx(g)")?;
    }

    #[test]
    fn euler_kills_every_divergence(setup in setting(GENERAL)) {
        let session = &mut started(&setup);
        prop_assert_eq!(&ask(session, "euler F")["exact"], true);
        holds(session, "assert euler(f + F, u) = euler(f, u)")?;
    }

    #[test]
    fn homotopy_inverts_the_divergence(setup in setting(GENERAL)) {
        holds(&mut started(&setup), "homotopy F; assert div(ans) = F")?;
    }

    #[test]
    fn divinv_splits_off_a_remainder_that_ignores_divergences(setup in setting(GENERAL)) {
        let session = &mut started(&setup);
        let remainder = ask(session, "divinv f")["remainder"].clone();
        holds(session, &format!("assert f = div(ans) + {}", remainder.as_str().unwrap()))?;
        prop_assert_eq!(&ask(session, "divinv f + F")["remainder"], &remainder);
        prop_assert_eq!(&ask(session, "divinv F")["remainder"], "0");
    }

    #[test]
    fn divinv_is_no_longer_than_homotopy(setup in setting(POLYNOMIAL)) {
        let session = &mut started(&format!("{setup}; assume a = 2, b = 5"));
        let mut size = |command| strings(&ask(session, command)["result"]).concat().matches(['u', 'v']).count();
        prop_assert!(size("divinv F") <= size("homotopy F"));
    }

    #[test]
    fn what_is_printed_reads_back(setup in setting(GENERAL)) {
        let session = &mut started(&format!("{setup}; set detail full; set width 40"));
        let written = ask(session, "f*g")["result"].as_str().unwrap().to_owned();
        let wrapped = session.run("f*g").unwrap()[0].text();
        holds(session, &format!("assert f*g = {written}\nassert f*g = {wrapped}"))?;
    }
}

const WIDE: &[&str] = &[
    "1",
    "1/(1 + u^2)",
    "1/(u - v)",
    "sqrt(1 + u_x^2)",
    "u^p",
    "k(u)",
    "K(u, x)",
    "tan(v)",
    "log(1 + u^2)",
    "exp(a*u)",
    "sqrt(2*b)",
];

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_calculus_holds_with_quotients_roots_and_functions(setup in setting(WIDE)) {
        let session = &mut started(&setup);
        holds(session, "assert Dx(Dy(f)) = Dy(Dx(f)); assert Dx(f*g) = Dx(f)*g + f*Dx(g)")?;
        prop_assert_eq!(&ask(session, "euler F")["exact"], true);
        prop_assert_eq!(&ask(session, "divinv F")["remainder"], "0");
        holds(session, "assert div(ans) = F")?;
        let written = ask(session, "f*g")["result"].as_str().unwrap().to_owned();
        holds(session, &format!("assert f*g = {written}"))?;
    }
}

const SYSTEMS: [(&[&str], u32); 5] = [
    (&["U_t + U*U_x + V_x", "V_t + (U*V)_x + U_3x"], 6),
    (&["U_t - 3*U*U_x + 6*V*V_x - U_3x/2", "V_t + 3*U*V_x + V_3x"], 10),
    (&["U_t + V_x", "V_t + U_x - 3*U*U_x - U_3x"], 9),
    (&["U_t - V", "V_t - U_2x - U^3"], 6),
    (&["U_t + U*U_x + U_3x + U_x2y + V*V_x", "V_t + (U*V)_x + V_3x + V_x2y"], 7),
];

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_number_of_laws_ignores_names_scales_and_order(
        (equations, top) in select(&SYSTEMS[..]),
        names in Just(vec!["u", "v", "h", "theta", "q2"]).prop_shuffle(),
        scales in prop::array::uniform3(select(&["2", "-3", "1/7", "-1"][..])),
    ) {
        let count = |equations: Vec<String>, names: &[&str]| {
            laws(&format!("var {}, {}; pde {}; findlaws rank 1..{top}", names[0], names[1], equations.join(", "))).len()
        };
        let renamed = |names: &[&str], [p, q, r]: [&str; 3]| -> Vec<String> {
            let (u, v) = (format!("({p}*{})", names[0]), format!("({q}*{})", names[1]));
            let scaled = |e: &&str| e.replace('U', &u).replace('V', &v);
            equations.iter().map(|equation| format!("{r}*({})", scaled(equation))).collect()
        };
        let expected = count(renamed(&["u", "v"], ["1"; 3]), &["u", "v"]);
        prop_assert!(expected > 1);
        prop_assert_eq!(count(renamed(&names, scales).into_iter().rev().collect(), &names), expected);
    }
}
