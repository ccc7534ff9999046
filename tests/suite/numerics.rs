//! Schemes, lattices with several indices, balance laws and boundaries.

use conslaw::Session;
use itertools::Itertools;
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::{Value, json};

use crate::support::{Sandbox, ask, error, json, notes, seeded, strings};

const MEANS: &str = "let m = (u[n+1,j] + u[n,j])/2; let d = (u[n+1,j] - u[n,j])/k";
const HEAT: &str = "scheme u[n+1,j] = u + r*(u[n,j+1] - 2*u + u[n,j-1])";
const YEE: &str =
    "scheme E[n+1,j] - E = r*(H[n+1/2,j+1/2] - H[n+1/2,j-1/2]), H[n+1/2,j+1/2] - H[n-1/2,j+1/2] = r*(E[n,j+1] - E)";
const BACKWARD_HEAT: &str = "scheme u[n+1,j] = u + r*(u[n+1,j+1] - 2*u[n+1,j] + u[n+1,j-1])";

fn listed(reply: &Value, field: impl Fn(&Value) -> &Value) -> Value {
    reply["laws"].as_array().unwrap().iter().map(|law| field(law).clone()).collect()
}

fn limits(text: &str) -> Value {
    listed(&json(text), |law| &law["continuum"]["limit"])
}

#[test]
fn every_way_to_print_a_scheme_reads_alike() {
    let upwind = json("scheme u[n+1,j] = u[n,j] - c*(u[n,j]^2 - u[n,j-1]^2)")["equations"].clone();
    for text in [
        r"u_j^{n+1} = u_j^n - c ((u_j^n)^2 - (u_{j-1}^n)^2)",
        r"u^{n+1}_{j} = u^{n}_{j} - c \left[ (u^2)^n_j - (u^2)^n_{j-1} \right]",
        "u(n+1, j) = u(n, j) - c*(u(n, j)^2 - u(n, j-1)^2)",
    ] {
        assert_eq!(json(&format!("scheme {text}"))["equations"], upwind, "{text}");
    }
    assert_eq!(json("scheme u[s+1,p] = u[s,p-1]")["space"], json!(["p"]));
    assert_eq!(json("lattice u_t[n,m] = u[n+1,m]")["space"], json!(["n", "m"]));
    assert_eq!(json("let F = u[n,j-1]^2; scheme u[n+1,j] = u - c*(F[n,j+1] - F)")["equations"], upwind);
}

#[test]
fn steps_are_constants_and_a_given_function_has_a_limit() {
    for step in ["dt/dx", r"\frac{dt}{dx}", r"\frac{1}{\Delta x} \Delta t"] {
        let reply = json(&format!("scheme u_j^{{n+1}} = u_j^n - {step} (u_j^n - u_{{j-1}}^n)"));
        assert_eq!(reply["continuum"]["equations"][0]["limit"], "u_x + u_t", "{step}");
    }
    let flux = "c_{j+1/2} (u_{j+1}^n - u_j^n) - c_{j-1/2} (u_j^n - u_{j-1}^n)";
    let reply = json(&format!("scheme (u_j^{{n+1}} - u_j^{{n-1}})/(2 k) = ({flux})/h^2"));
    let limit = &reply["continuum"]["equations"][0];
    assert_eq!(limit["error"], json!(["k^2", "h^2"]));
    json(&format!("var u, c; assert {} = u_t - (c*u_x)_x", limit["limit"].as_str().unwrap()));
}

#[test]
fn the_classical_schemes_keep_their_mass_and_energy() {
    assert_eq!(limits("example zabusky-kruskal; findlaws"), json!(["2*u", "u^2"]));
    let schrodinger = limits("example crank-nicolson; findlaws");
    assert_eq!(strings(&schrodinger).iter().sorted().join("; "), "-h^2*q^2*qbar^2 + h^2*q_x*qbar_x; q*qbar");
    let wave = "(u[n+1,j] - 2*u + u[n-1,j])/k^2 - (u[n,j+1] - 2*u + u[n,j-1])/h^2";
    let force = "(cos(u[n+1,j]) - cos(u[n-1,j]))/(u[n+1,j] - u[n-1,j])";
    let energy = &strings(&limits(&format!("scheme {wave} = {force}; findlaws")))[0];
    json(&format!("pde u_tt - u_xx + sin(u); assert {energy} = h^2*k^2*(u_t^2 + u_x^2 - 2*cos(u))"));
}

#[test]
fn the_laws_of_a_complex_scheme_are_real() {
    let reply = json("var ubar; scheme I*(u[n+1,j] - u[n-1,j]) + u[n,j+1] - 2*u + u[n,j-1]; findlaws degree 0");
    assert_eq!(reply["laws"].as_array().unwrap().len(), 2);
    for density in strings(&listed(&reply, |law| &law["density"])) {
        json(&format!("var u, ubar; assert conj({density}) = {density}"));
    }
}

#[test]
fn laws_with_one_limit_are_told_apart() {
    let reply = limits("scheme (u[n+1,j] - u[n-1,j])/k + (u[n,j+1] - u[n,j-1])/h; findlaws generic");
    assert_eq!(strings(&reply)[..3], ["2*u", "u^2", "h^2*u_x^2"]);
}

#[test]
fn free_coefficients_give_the_published_schemes() {
    let arakawa = include_str!("../../sessions/arakawa.law").replace("assert rho2 = w^2", "");
    assert_eq!(listed(&json(&arakawa), |law| &law["conditions"]), json!([[], ["2*a + b - 1"], ["a - b"]]));
    let cube = "a*m*(u[n+1,j]^2 + u^2)/2 + (1 - a)*m^3";
    let phi = format!("({cube})/3 + (m[n,j+1] - 2*m + m[n,j-1])/h^2 + lambda*h*(d[n,j+1] - d[n,j-1])/2");
    let reply = json(&format!("{MEANS}; let phi = {phi}; scheme d + (phi[n,j+1] - phi[n,j-1])/(2*h); findlaws"));
    assert_eq!(listed(&reply, |law| &law["conditions"]), json!([[], ["a - 1"]]));
    assert_eq!(reply["laws"][1]["continuum"]["limit"], "-h^2*u^4 + 6*h^2*u_x^2");
    assert_eq!((&reply["laws"][1]["continuum"]["error"], &reply["complete"]), (&json!(["h^2"]), &json!(true)));
}

#[test]
fn a_map_has_invariants_with_poles() {
    let invariant = "(x + 1)*(x[n-1] + 1)*(x + x[n-1] + a)/(x*x[n-1])";
    for map in ["x[n+1]*x[n-1] = x + a", "x[n+1] = (x + a)/x[n-1]"] {
        json(&format!("scheme {map}; findlaws; assert rho1 = {invariant} - a - 2"));
    }
    let pair = json("scheme x[n+1] = y, y[n+1] = (y + a)/x; findlaws");
    assert_eq!(pair["laws"].as_array().unwrap().len(), 1);
    json("scheme x[n+1] + x[n-1] = x/(1 + x^2); findlaws; assert rho1 = x^2 + x[n-1]^2 + (x*x[n-1])^2 - x*x[n-1]");
}

#[test]
fn verify_tells_no_from_undecided() {
    let verdict = |scheme: &str, rest: &str| json(&format!("{scheme}; verify {rest}"))["conserved"].clone();
    for scheme in [HEAT, BACKWARD_HEAT] {
        assert_eq!([verdict(scheme, "u"), verdict(scheme, "j*u"), verdict(scheme, "u^2")], [true, true, false]);
    }
    assert_eq!([verdict(HEAT, "u flux r*(u[n,j-1] - u)"), verdict(HEAT, "u flux r*(u - u[n,j-1])")], [true, false]);
    assert_eq!(json(&format!("{HEAT}; verify u[n,j+1]^2 - u^2"))["trivial"], true);
    assert!(error("example arakawa; verify w^3").message.contains("could not decide"));
    assert_eq!(json(&format!("{BACKWARD_HEAT}; findlaws from u, u^2"))["complete"], false);
    assert!(notes("example zabusky-kruskal; verify u").contains("several steps"));
}

#[test]
fn half_indices_give_the_order_of_a_staggered_scheme() {
    let reply = json(
        r"scheme (E_j^{n+1} - E_j^n)/k = (H_{j+1/2}^{n+1/2} - H_{j-1/2}^{n+1/2})/h,
          (H^{n+1/2} - H_{j+1/2}^{n-1/2})/k = (E_{j+1}^n - E_j^n)/h",
    );
    assert_eq!(reply["halves"], json!({"H": ["n", "j"]}));
    assert!(reply["continuum"]["equations"].as_array().unwrap().iter().all(|it| it["error"] == json!(["k^2", "h^2"])));
}

#[test]
fn sources_have_their_signs() {
    for (text, source, conditions) in [
        ("pde u_tt + a*u_t = u_xx; balance (u_t^2 + u_x^2)/2", "-a*u_t^2", &["a"][..]),
        ("example navier-stokes; balance (u^2 + v^2)/2", "-nu*(u_x^2 + u_y^2 + v_x^2 + v_y^2)", &["nu"]),
        ("pde u_t = M*m_xx, m = u^3 - u_xx; balance u^4/4 + u_x^2/2", "-M*Dx(u^3 - u_xx)^2", &["M"]),
        ("pde I*q_t + q_xx + abs(q)^2*q + I*g*q; balance abs(q)^2", "-2*g*abs(q)^2", &["g"]),
        ("pde u_t - u_xxt + u*u_x = nu*u_xx; balance u^2 + u_x^2", "-2*nu*u_x^2", &["nu"]),
        ("scheme (u[n+1] - u)/h = -u[n+1]^3; balance u^2", "-2*h*u[n+1]^4 - h^2*u[n+1]^6", &[]),
        ("lattice u_t = a*(u[n+1] - 2*u + u[n-1]); balance u^2/2", "-a*(u[n+1] - u)^2", &["a"]),
        ("scheme u[n+1,j] = u - c*(u - u[n,j-1]); balance u^2", "-c*(1 - c)*(u[n,j+1] - u)^2", &["-c^2 + c"]),
    ] {
        let mut session = Session::new();
        let sign = &ask(&mut session, text)["sign"];
        assert_eq!((&sign["decreases"], &sign["nonnegative"]), (&json!(true), &json!(conditions)), "{text}");
        ask(&mut session, &format!("assert ans = {source}"));
    }
    assert_eq!(json("pde u_xx, v_t = u + u_x - v_x; set work 5; balance u_t")["source"], "0");
    assert_eq!(json("pde u_t = k*u_xx; balance -u*log(u)")["sign"]["decreases"], false);
    assert!(notes("pde u_t = u_xx; balance abs(u)").contains("changes sign"));
    assert_eq!(json("pde u_t = -u_xx - u_4x; balance u^2")["sign"], Value::Null);
}

#[test]
fn a_boundary_decides_whether_the_integral_is_conserved() {
    for (text, flux, is_conserved) in [
        ("example kdv; balance u^2 boundary u = 0", "-u_x^2", false),
        ("example kdv; balance u^2 boundary u = 0, u_x = 0", "0", true),
        ("pde u_t = u_xx; balance u boundary u = 0", "-u_x", false),
        ("pde u_t = u_xx; balance u boundary u_x = 0", "0", true),
        ("pde u_t = u_xx; balance u boundary u_x + a*u = 0", "a*u", false),
        ("pde u_t = u_xx; balance u boundary u_x = -a*u^4", "a*u^4", false),
        ("pde u_t = u_xx; balance u_x^2 boundary u = t", "-2*u_x", false),
        (&format!("{YEE}; balance E^2 + H[n-1/2,j+1/2]*H[n+1/2,j+1/2] boundary E = 0"), "0", true),
        ("pde u_tt = u_xx; balance u_t^2 + u_x^2 boundary u = 1", "0", true),
        ("example nls; balance abs(q)^2 boundary q = 0", "0", true),
        ("scheme u[n+1,j] = u - c*(u - u[n,j-1]); balance u boundary u = 0", "c*u[n,j-1]", false),
        (&format!("{HEAT}; balance u boundary u[n,j-1] = u"), "0", true),
    ] {
        let reply = json(text);
        assert_eq!((&reply["boundary"], &reply["conserved"]), (&json!([flux]), &json!(is_conserved)), "{text}");
    }
}

#[test]
fn earlier_work_does_not_change_a_balance() {
    let balance = format!("{YEE}; set work 5; balance E^2 + H[n-1/2,j+1/2]*H[n+1/2,j+1/2]");
    assert_eq!(json(&format!("example crank-nicolson; findlaws; reset; {balance}")), json(&balance));
}

#[test]
fn faults_are_refused_with_their_cause() {
    for (text, cause) in [
        ("scheme u[n+1,j] = u[j,n]", "mixed up"),
        ("scheme u[n+1,j] = u[n,2*j]", "no constant shift"),
        ("scheme u[n+1,j] = u[n,j+a]", "no constant shift"),
        ("scheme u[n,j+1] = u[n,j]", "two steps"),
        (r"scheme u_j^{n+1} = u_j^n + r \delta_x^2 u_j^n", "difference operator"),
        ("scheme u_j^{n+1} = u_j^n + k D_0 u_j^n", "difference operator"),
        ("scheme u[n+1,i,j,k,l] = u", "limit is 3"),
        ("scheme u[n+1,j] = u[n,j+1001]", "limit is 1000"),
        ("example zabusky-kruskal; findlaws degree 6 shifts 4", "limit `search`"),
        ("example zabusky-kruskal; findlaws general", "on a stencil"),
        ("example zabusky-kruskal; symmetries", "scheme"),
        ("example kdv; balance u boundary u(0, t) = 0", "names no place"),
        ("example kdv; balance u boundary u = 0, u = 1", "holds no unknown"),
        ("example kdv; balance u boundary u_x^2 = 1", "must be linear"),
        ("example kepler; balance x boundary x = 0", "no boundary"),
    ] {
        assert!(error(text).message.contains(cause), "{text}: {}", error(text));
    }
}

#[test]
fn a_saved_scheme_replays_and_a_family_is_left_out_of_monitors() {
    let sandbox = Sandbox::new();
    let first = format!("{HEAT}; balance u^2; save \"heat.law\"; export \"first.c\"");
    assert_eq!(sandbox.run(&["-e", &first]).status, 0);
    assert_eq!(sandbox.run(&["heat.law", "-e", "export \"second.c\""]).status, 0);
    assert_eq!(sandbox.read("first.c"), sandbox.read("second.c"));
    let run = sandbox.run(&["-e", "pde u_t + u*u_x; findlaws general order 0; verify u; export \"family.jl\""]);
    assert!(format!("{}{}", run.out, run.err).contains("Law 1 is left out"));
    assert!(sandbox.read("family.jl").contains("function rho2(u)"));
}

proptest! {
    #![proptest_config(seeded(30))]

    /// A skew difference of a discrete gradient conserves the energy of that gradient. A further term spoils it, except
    /// at one value of its coefficient.
    #[test]
    fn a_planted_law_is_found_at_its_coefficient(
        (energy, gradient) in select(&[
            ("u^2", "u[n+1,j] + u"),
            ("u^3", "u[n+1,j]^2 + u[n+1,j]*u + u^2"),
            ("u*u[n,j+1]", "m[n,j+1] + m[n,j-1]"),
        ][..]),
        weight in select(&["1", "u", "u[n+1,j+1]", "2*u - u[n,j+1]", "3 + u[n+1,j]"][..]),
        spoiler in select(&["u^2", "u[n,j+1]*u[n+1,j]", "u[n+1,j-1]"][..]),
        value in 1..5,
    ) {
        let mut session = Session::new();
        let skew = "w*Q[n,j+1] - (w*Q)[n,j-1]";
        let names = format!("{MEANS}; let Q = {gradient}; let w = {weight}");
        ask(&mut session, &format!("{names}; scheme d + {skew} + (a - {value})*{spoiler}"));
        let verdict = session.run(&format!("verify {energy}"));
        prop_assert!(!verdict.is_ok_and(|outputs| outputs[0].json().contains("\"conserved\":true")));
        let reply = ask(&mut session, "findlaws degree 2");
        prop_assert_eq!(&reply["complete"], true);
        let holds = |law: &&Value| strings(&law["conditions"]).iter().all(|it| *it == format!("a - {value}"));
        let multipliers = reply["laws"].as_array().unwrap().iter().filter(holds).map(|law| &law["multipliers"][0]);
        let terms = multipliers.zip(1..).map(|(it, n)| format!("c{n}*({})", it.as_str().unwrap())).collect_vec();
        let constants = (0..=terms.len()).map(|n| format!("c{n}")).join(", ");
        ask(&mut session, &format!("assume a = {value}"));
        let sum = ["c0*Q".into()].into_iter().chain(terms).join(" + ");
        let solved = ask(&mut session, &format!("solve {sum} for {constants}"));
        prop_assert!(!solved["solutions"].as_array().unwrap().is_empty(), "{reply}");
        prop_assert_eq!(&ask(&mut session, &format!("verify {energy}"))["conserved"], true);
    }
}
