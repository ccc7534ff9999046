//! Lattices: the known hierarchies, other forms of equation, the notations, and what is refused.

use serde_json::json;

use crate::support::{Sandbox, json, laws, notes, strings};

fn densities(statements: &str) -> Vec<String> {
    laws(statements).into_iter().map(|law| law.density).collect()
}

#[test]
fn the_default_window_holds_the_known_hierarchies() {
    let hierarchies = [
        ("volterra", 7, 1),
        ("modified-volterra", 4, 1),
        ("bogoyavlensky", 4, 1),
        ("toda", 6, 1),
        ("toda2", 4, 1),
        ("relativistic-toda", 4, 1),
        ("ablowitz-ladik", 3, 2),
    ];
    for (name, top, each) in hierarchies {
        let reply = json(&format!("example {name}; findlaws rank 1..{top}"));
        let ranks: Vec<_> = reply["laws"].as_array().unwrap().iter().map(|law| law["rank"].clone()).collect();
        let wanted: Vec<_> = (1..=top).flat_map(|rank: usize| vec![json!(rank.to_string()); each]).collect();
        assert_eq!(ranks, wanted, "{name}");
    }
}

#[test]
fn the_window_is_stated_and_can_be_narrowed() {
    let reply = json("example volterra; findlaws rank 1..4 shifts 1");
    assert_eq!([&reply["shifts"], &reply["space"]], [&json!(1), &json!(["n"])]);
    assert!(reply["searched"].as_str().unwrap().contains("shifts up to 1"));
    assert_eq!(densities("example volterra; findlaws rank 1..4 shifts 1"), ["u", "u^2 + 2*u*u[n+1]"]);
    assert_eq!(densities("example ablowitz-ladik; findlaws degree 2 shifts 1"), ["u[n+1]*v", "u*v[n+1]"]);
}

#[test]
fn the_toda_family_has_its_published_conditions() {
    let found = laws("lattice u_t = a*v[n-1] - v, v_t = v*(b*u - u[n+1]); findlaws rank 1..3");
    let conditions: Vec<_> = found.iter().map(|law| law.conditions.join(", ")).collect();
    assert_eq!(conditions, ["a - 1", "a*b - 1", "a - 1, b - 1"]);
}

#[test]
fn a_bare_search_finds_logarithms_inverses_and_energies() {
    let cases = [
        ("example volterra", "log(u)"),
        ("example volterra", "(-1)^n*log(u)"),
        ("example modified-volterra", "u^(-1)"),
        ("example ablowitz-ladik", "log(1 + u*v)"),
        ("lattice u_t = (1 + u^2)*(u[n+1] - u[n-1])", "atan(u)"),
        ("lattice u_t = u^p*(u[n+1] - u[n-1])", "u^(1 - p)"),
        ("lattice m_n*u_tt = (u[n-1] - u)^(3/2) - (u - u[n+1])^(3/2)", "4*(u - u[n+1])^(5/2) + 5*u_t^2*m(n)"),
        ("example fpu", "2*V(u[n+1] - u) + u_t^2"),
        ("example toda2", "2*exp(u - u[n+1]) + u_t^2"),
        ("lattice u_t = 1/(u[n+1] - u[n-1])", "log(u - u[n+2])"),
        ("lattice u_tt = (u[n-1] - u)^(3/2) - (u - u[n+1])^(3/2)", "4*(u - u[n+1])^(5/2) + 5*u_t^2"),
        ("lattice u_tt = (u[n+1] - u)^(-13) - (u - u[n-1])^(-13)", "-6*u_t^2 + 1/(u - u[n+1])^12"),
        ("lattice u_tt = sin(u[n+1] - u) - sin(u - u[n-1])", "2*cos(u - u[n+1]) - u_t^2"),
        ("lattice m_n*u_tt = u[n+1] - 2*u + u[n-1]", "u_t*m(n)"),
        ("lattice (3 + (-1)^n)*u_tt = u[n+1] - 2*u + u[n-1]", "3*u_t + (-1)^n*u_t"),
        (
            r"lattice u_tt = k_{n+1} (u_{n+1} - u_n) - k_n (u_n - u_{n-1})",
            "u^2*k(1 + n) + u^2*k(n) - 2*u*u[n+1]*k(1 + n) + u_t^2",
        ),
        ("lattice I*q_t + q[n+1] + q[n-1] + q/(1 + abs(q)^2)", "log(1 + q*qbar) + q[n+1]*qbar + q*qbar[n+1]"),
    ];
    for (system, density) in cases {
        let found = densities(&format!("{system}; findlaws"));
        assert!(found.iter().any(|own| own == density), "{system}: {found:?}");
    }
}

#[test]
fn explicit_variables_give_the_centre_of_mass() {
    assert_eq!(densities("example toda2; findlaws degree 1 explicit 1"), ["u_t", "u - t*u_t"]);
    let linear = densities("lattice u_tt = u[n+1] - 2*u + u[n-1]; findlaws degree 1 explicit 1");
    assert!(linear.contains(&"n*u_t".to_owned()), "{linear:?}");
}

#[test]
fn a_mass_that_can_vanish_at_every_other_site_is_an_open_case() {
    let reply = json("lattice (a + b*(-1)^n)*u_tt = u[n+1] - 2*u + u[n-1]; findlaws degree 1");
    let open: Vec<_> = reply["open"].as_array().unwrap().iter().flat_map(|case| strings(&case["conditions"])).collect();
    assert_eq!(open, ["a - b", "a + b"]);
}

#[test]
fn verify_gives_the_flux_or_the_obstruction() {
    assert_eq!(json("example volterra; verify u")["flux"], json!(["-u[n-1]*u"]));
    assert_eq!(json("example volterra; verify u flux -u*u[n+1]")["conserved"], false);
    assert_eq!(json("example volterra; verify n*u")["obstruction"], "u*u[n+1]");
    assert_eq!(json("example volterra; verify u[n+1]^2 - u^2")["trivial"], true);
}

#[test]
fn the_operators_work_on_shifts() {
    assert_eq!(json("euler u*u[n+1]^2")["result"]["u"], "2*u[n-1]*u + u[n+1]^2");
    assert_eq!(json("euler u[n+1] - 2*u + u[n-1]")["depth"], 2);
    assert_eq!(json("euler u*u[n+2] order 1")["result"]["u"], "2*u[n-2]");
    assert_eq!(json("homotopy u[n+1]*u[n+2] - u[n-1]*u")["result"], json!(["u[n-1]*u + u*u[n+1]"]));
    let energy = json("divinv u_t*(u_tt - u[n+1] + 2*u - u[n-1])");
    assert_eq!(strings(&energy["result"]), ["u[n-1]*u_t", "u^2 - u*u[n+1] + u_t^2/2"]);
    assert_eq!(json("reduce u*u[n+1], u[n-1]*u, u[n+1] - u")["terms"], json!(["u*u[n+1]"]));
    assert_eq!(json("subs(u*u[n+1]*u[n+2], u[n+1] = 2)")["result"], "2*u*u[n+2]");
    assert_eq!(json("subs(u*u[n+1], u = n*v)")["result"], "n*v*v[n+1] + n^2*v*v[n+1]");
}

#[test]
fn a_derivation_ends_in_the_law() {
    let last = json(&format!("example toda; derive rank 2{}", "; step".repeat(10)));
    assert_eq!([&last["laws"][0]["density"], &last["laws"][0]["flux"][0]], ["u^2 + 2*v", "2*u*v[n-1]"]);
}

#[test]
fn every_notation_gives_the_same_lattice() {
    let notations = [
        r"\dot{u}_n = u_n (u_{n+1} - u_{n-1})",
        r"\frac{du_n}{dt} = u_nu_{n+1} - u_nu_{n-1}, \quad n \in \mathbb{Z}",
        r"\frac{d}{dt} u_j(t) = u_j(t) (u_{j+1}(t) - u_{j-1}(t)), \quad j = 1, \dots, N",
        r"\begin{equation} u_{n,t} = \frac{u^2_n}{u_n} \left(u_{n+1} - u_{n-1}\right) \end{equation}",
        r"du_k/dt = u_k (u_{k+1} - u_{k-1})",
        "u_n' = u_n*(u_{n+1} - u_{n-1})",
        "u̇ₙ = uₙ(uₙ₊₁ − uₙ₋₁)",
        "diff(u(n, t), t) = u(n, t)*(u(n + 1, t) - u(n - 1, t))",
        "u[n]'[t] == u[n][t] (u[1 + n][t] - u[-1 + n][t])",
        "u_t = u*(u[n+1] - u_{n-1})",
        "u_t[n+1] = u[n+1]*(shift(u, 2) - u)",
    ];
    for notation in notations {
        assert_eq!(
            json(&format!("lattice {notation}"))["solved"],
            json!({"u_t": "-u[n-1]*u + u*u[n+1]"}),
            "{notation}"
        );
    }
    assert_eq!(json(r"lattice \dot u_{1,n} = u_{2,n+1}, \dot u_{2,n} = u_{1,n}")["solved"]["u1_t"], "u2[n+1]");
    assert_eq!(json(r"lattice i\frac{dE_n}{dz} + E_{n+1} + |E_n|^2 E_n = 0")["time"], "z");
    assert!(notes(r"lattice \dot u_n = a_n u_{n+1}").contains("given function a(n)"));
}

#[test]
fn a_site_after_a_call_shifts_its_value() {
    let cases = [
        ("f(u)[n+1]", "f(u[n+1])"),
        ("f(u_n)_{n-1}", "f(u[n-1])"),
        ("V'(u)[n+1]^2", "V'(u[n+1])^2"),
        ("F(u, t)[n+1]", "F(u[n+1], t)"),
        ("shift(u, 1)[n+1]", "u[n+2]"),
        ("int(u, u)[n+1]", "u[n+1]^2/2"),
        ("[u^2 + u][n+1]", "u[n+1] + u[n+1]^2"),
        ("u_(n+1)", "u[n+1]"),
    ];
    for (typed, value) in cases {
        assert_eq!(json(&format!("example volterra; {typed}"))["result"], value, "{typed}");
    }
}

#[test]
fn a_prime_before_an_unknown_marks_a_function() {
    assert_eq!(json("euler V'(u)*u[n+1]")["result"]["u"], "V'(u[n-1]) + u[n+1]*V''(u)");
    assert_eq!(json("ode u_t = u; V'(u)")["result"], "V'(u)");
}

#[test]
fn the_constants_that_a_shift_brings_are_no_free_parameters() {
    let chain = "lattice u_t = u[n+1] + u[n-1] - u";
    assert!(laws(&format!("{chain}; findlaws from cos(n)*u")).is_empty());
    assert!(laws("pde u_t = u_x + (cos(1) - 1/2)*u; findlaws from u").is_empty());
    let wave = json(&format!("{chain}; findlaws from cos(k*n)*u"));
    assert_eq!([&wave["laws"][0]["conditions"][0], &wave["complete"]], [&json!("2*cos(k) - 1"), &json!(false)]);
    let rates = json("lattice u_t = a^n*u[n+1] - 2^n*u; findlaws degree 1");
    assert_eq!([&rates["laws"], &rates["complete"]], [&json!([]), &json!(false)]);
}

#[test]
fn results_can_be_read_back() {
    for system in ["example fpu", "example volterra", "lattice m_n*u_tt = u[n+1] - 2*u + u[n-1]"] {
        for law in laws(&format!("{system}; findlaws")) {
            let reply = json(&format!("{system}; verify {} flux {}", law.density, law.flux[0]));
            assert_eq!(reply["conserved"], true, "{}", law.density);
        }
    }
}

#[test]
fn what_is_no_lattice_is_refused_with_its_cause() {
    let cases = [
        ("pde u_t = u[n+1] - u_x", "`lattice` takes"),
        ("pde u_t = u_{n+1}", "`lattice` takes"),
        ("pde u_t = shift(u, 1)", "needs a lattice"),
        ("example kdv; verify u[n+1]", "no `lattice`"),
        ("example kdv; findlaws rank 2 shifts 1", "this system is none"),
        ("lattice u_t = u_x + u[n+1]", "derivatives only in t"),
        ("example volterra; verify u_x", "derivatives only in t"),
        ("lattice u_t = diff(u, n)", "has no derivative"),
        ("example volterra; verify u[n+1,m]", "second index"),
        ("lattice u_t = u[n+1][m]", "second index"),
        ("lattice u_t = u[n+1] + u[m+1]", "second index"),
        ("lattice u_t = u[n+1/2] - u[n]", "write out a mean"),
        ("lattice u_t = u[n+1/3]", "whole number"),
        ("lattice u_t = u[2*n]", "whole number"),
        ("lattice u_t = u[n+a]", "whole number"),
        ("lattice u_t = u[1]", "whole number"),
        ("lattice u_t = shift(u, 1/2)", "whole number"),
        ("lattice u_t = (u + 1)^2[n+1]", "unclear what this site"),
        ("lattice u_t = f(u)[n+1] - u_{n-1}", "unclear what this site"),
        ("lattice u_t = u[n+1001]", "limit is 1000"),
        ("lattice u_t = exp(1001*a)*u[n+1]", "constant is too large: the limit is 1000"),
        ("lattice u_t = u[n+1]/(1 + (-1)^n)", "division by zero"),
        ("lattice u_t = sqrt((-1)^n*u)", "changes its sign"),
        ("param a; lattice u_t = a[n+1]*u", "has no site"),
        ("param n; lattice u_t = u[n+1]", "`n` is the index"),
        ("example volterra; findlaws general", "searched by its densities"),
        ("example volterra; findlaws rank 30", "`shifts S` narrows"),
    ];
    for (statements, cause) in cases {
        let error = conslaw::Session::new().run(statements).unwrap_err();
        assert!(error.message.contains(cause), "{statements}: {error}");
    }
}

#[test]
fn the_new_words_stay_names_for_whoever_has_them() {
    assert_eq!(json("let lattice = u^2; let shift = 3; lattice*shift")["result"], "3*u^2");
    assert_eq!(json("example volterra; pde u_t + u^n*u_x = 0")["parameters"], json!(["n"]));
    assert_eq!(json("space n; divinv u*u_n")["result"], json!(["u^2/2"]));
}

#[test]
fn a_data_file_sets_a_lattice_and_every_export_has_its_sites() {
    let sandbox = Sandbox::new();
    let file = "u[1][n_]'[t] := (k + u[1][n][t]^2)(u[1][n+1][t] - u[1][n-1][t]);\nnoeqs = 1; weightpars = {k};\n\
                formrho = 0; rhorank = 1;";
    sandbox.write("d_chain.m", file);
    let exports = ["tex", "py", "wl", "mpl", "json"].map(|extension| format!("export a.{extension}")).join("; ");
    let run = sandbox.run(&["d_chain.m", "-e", &format!("findlaws rank 1; save a.law; {exports}")]);
    assert!(run.out.contains("Try findlaws rank 1"), "{}{}", run.out, run.err);
    let written = [
        ("law", "lattice u1_t = (k + u1^2)*(u1[n+1] - u1[n-1])"),
        ("tex", "\\dot{u}_{1,n} = "),
        ("tex", "\\rho_{1} = u_{1,n} u_{1,n+1}"),
        ("py", "\"density\": u1*u1.func(n + 1, t)"),
        ("wl", "\"density\" -> u1[n, t]*u1[n + 1, t]"),
        ("mpl", "\"density\" = u1(n, t)*u1(n + 1, t)"),
        ("json", "u1*u1[n+1]"),
    ];
    for (extension, text) in written {
        assert!(sandbox.read(&format!("a.{extension}")).contains(text), "{text}");
    }
    sandbox.run(&["-e", "lattice u_z = u[n+1]; export z.wl"]);
    assert!(sandbox.read("z.wl").contains("u[n + 1, z]"));
    assert!(sandbox.run(&["a.law"]).out.contains("rho1 = u1*u1[n+1]"));
}
