//! Published results, and the promises of the searches.

use serde_json::json;

use crate::support::{Sandbox, ask, json, laws, project_files, strings};

fn densities(text: &str) -> Vec<String> {
    laws(text).into_iter().map(|law| law.density).collect()
}

#[test]
fn every_session_file_replays() {
    for path in project_files("sessions", "law") {
        let run = Sandbox::new().run(&[path.to_str().unwrap()]);
        assert_eq!(run.status, 0, "{}", run.err);
        assert!(run.out.contains("The two sides are equal."), "{path:?} asserts nothing");
    }
}

#[test]
fn every_example_finds_laws_with_the_search_it_suggests() {
    let names = strings(&json("example")["examples"]);
    assert!(names.len() >= 25);
    for name in names {
        let shown = conslaw::Session::new().run(&format!("example {name}")).unwrap()[0].text();
        let search = shown.lines().last().unwrap().strip_prefix("Try ").unwrap();
        assert!(!laws(&format!("example {name}; {search}")).is_empty(), "{name}");
        assert!(json(&format!("example {name}; findlaws"))["laws"].is_array(), "{name}");
    }
}

#[test]
fn published_densities() {
    assert_eq!(densities("example mkdv; findlaws rank 1..4"), ["u", "u^2", "u^4 - u_x^2"]);
    assert_eq!(densities("example nls; findlaws rank 1..4"), ["q*qbar", "q_x*qbar", "q^2*qbar^2 - q_x*qbar_x"]);
    assert_eq!(densities("example burgers; findlaws rank 1..8"), ["u"]);
    assert_eq!(densities("example kaup-broer; findlaws rank 1..4"), ["u", "h", "u*h", "u^2*h + h^2 - u_x^2"]);
    assert_eq!(
        densities("example harry-dym; findlaws from u, 1/u, 1/u^2, u_x^2/u, u_x^2"),
        ["u^(-1)", "u^(-2)", "u^(-1)*u_x^2"]
    );
    assert_eq!(densities("example cylindrical-kdv; findlaws from u, u^2, t^(1/2)*u, t*u^2"), ["t^(1/2)*u", "t*u^2"]);
}

#[test]
fn published_numbers_of_laws() {
    let counts = [
        ("example kdv; findlaws rank 1..20", 10),
        ("example kdv; findlaws rank 11", 0),
        ("example sawada-kotera; findlaws rank 1..20", 7),
        ("example kdv; findlaws order 2 degree 2 explicit 1", 4),
        ("example bbm; findlaws order 2 degree 2", 3),
        ("example kp; findlaws order 0 degree 1 explicit 3", 12),
        ("example wave3; findlaws order 1 degree 1 explicit 1", 11),
        ("example sine-gordon-system; findlaws rank 1..4", 4),
        ("example zk; findlaws rank 1..10", 3),
    ];
    for (text, count) in counts {
        assert_eq!(laws(text).len(), count, "{text}");
    }
}

#[test]
fn a_large_law_has_the_known_size() {
    let law = laws("example kdv; findlaws rank 40").remove(0);
    let terms = |text: &str| text.matches(" + ").count() + text.matches(" - ").count() + 1;
    assert_eq!((terms(&law.density), terms(&law.flux[0])), (983, 3877));
    assert_eq!(json(&format!("example kdv; Dt({}) + Dx({})", law.density, law.flux[0]))["result"], "0");
}

#[test]
fn weights_are_found_pinned_and_mended() {
    let family = "pde u_t + a*u*u_x + u_3x";
    assert_eq!(json(&format!("weighted a; {family}; weights"))["weights"]["a"], "1");
    assert_eq!(json(&format!("{family}; weighted a; {family}; weights"))["weights"]["a"], "0");
    assert_eq!(json("example kdv; weights")["weights"], json!({"u": "2", "Dx": "1", "Dt": "3"}));
    let pinned = json("example ll; weights u = 1/4");
    assert_eq!(
        (&pinned["weights"]["Dt"], &pinned["weights"]["beta"], &pinned["free"]),
        (&json!("9/4"), &json!("2"), &json!(1))
    );
    assert_eq!(json("example ll; weights u = 1/4; weights auto")["weights"]["u"], "1");
    assert_eq!(json("pde u_t = -v_x, v_t = -u_x + 3*u*u_x + u_3x; weights")["auxiliary"], json!(["aux1"]));
}

#[test]
fn curls_are_removed() {
    let count = |command: &str| {
        let flux = strings(&json(&format!("example sww; {command} -Dt((2*Omega - u_y + v_x)*theta)"))["result"]);
        flux.iter().map(|part| part.matches(" + ").count() + part.matches(" - ").count() + 1).sum::<usize>()
    };
    assert_eq!((count("homotopy"), count("divinv")), (16, 8));
}

#[test]
fn euler_gives_the_depth_of_a_derivative() {
    for depth in 0..4 {
        assert_eq!(json(&format!("euler Dx(u*v_x^2, {depth})"))["depth"], depth);
    }
}

#[test]
fn verify_gives_the_flux_or_the_obstruction() {
    assert_eq!(json("example kdv; verify u")["flux"], json!(["u^2/2 + u_2x"]));
    let wrong = json("example kdv; verify u^3/3 + u_x^2");
    assert_eq!((&wrong["conserved"], &wrong["obstruction"]), (&json!(false), &json!("2*u_x^3")));
    assert_eq!(json("example kdv; verify u flux u^2 + u_2x")["obstruction"], "u*u_x");
}

#[test]
fn a_derivation_binds_each_stage_and_goes_back() {
    let session = &mut conslaw::Session::new();
    assert_eq!(ask(session, "example kdv; derive rank 6; step; step; step; rho")["result"], "c1*u^3 + c2*u_x^2");
    assert_eq!(ask(session, "step; E + Dt(rho)")["result"], "0");
    assert_eq!(ask(session, "step; step; step; rho")["result"], "u^3 - 3*u_x^2");
    assert_eq!(ask(session, "back; rho")["result"], "c1*u^3 + c2*u_x^2");
    assert_eq!(ask(session, "step; step; step; Dx(J) - E")["result"], "0");
    assert_eq!(ask(session, "step")["laws"], json("example kdv; findlaws rank 6")["laws"]);
    assert!(session.run("step").unwrap_err().message.contains("finished"));
}

#[test]
fn a_derivation_finds_what_findlaws_finds() {
    for (name, rank) in
        [("boussinesq", 6), ("kdv5", 8), ("ll", 4), ("sww", 3), ("sine-gordon-system", 2), ("nls", 4), ("kdv", 7)]
    {
        let session = &mut conslaw::Session::new();
        let stages = ask(session, &format!("example {name}; derive rank {rank}"))["stages"].as_u64().unwrap();
        let derived = ask(session, &"step;".repeat(stages as usize - 1))["laws"].as_array().unwrap().len();
        assert_eq!(derived, laws(&format!("example {name}; findlaws rank {rank}")).len(), "{name}");
    }
}

#[test]
fn a_search_that_may_miss_laws_says_so() {
    assert_eq!(json("example kdv5; findlaws rank 4 generic")["complete"], false);
    assert_eq!(json("example kdv; findlaws rank 4 generic")["complete"], true);
    assert_eq!(json("example hunter-saxton; findlaws from u_x^2, u^2")["complete"], false);
    let limited = json("example kdv7; set cases 1; findlaws rank 12");
    assert_eq!(limited["complete"], false);
    assert_ne!(limited["open"], json!([]));
}

const EULER: &str = "pde u_t + u*u_x + v*u_y + p_x, v_t + u*v_x + v*v_y + p_y, u_x + v_y";
const CAMASSA_HOLM: &str = "pde m_t + u*m_x + 2*u_x*m, m = u - u_xx";

#[test]
fn a_search_by_rank_finds_laws_whose_multipliers_are_not_free() {
    let enstrophy = laws(&format!("{EULER}; findlaws rank 4"));
    assert!(enstrophy.iter().any(|law| law.density.contains("v_x^2")), "{enstrophy:?}");
    assert_eq!(laws(&format!("{CAMASSA_HOLM}; findlaws rank 0..7")).len(), 3);
    assert_eq!(densities("example bbm; findlaws rank 2"), ["u"]);
}

#[test]
fn verify_finds_the_flux_without_a_solved_form_in_time() {
    for (system, density) in
        [(EULER, "u^2 + v^2"), (CAMASSA_HOLM, "u*m"), (CAMASSA_HOLM, "u"), ("example short-pulse", "u^2")]
    {
        assert_eq!(json(&format!("{system}; verify {density}"))["conserved"], true, "{density}");
    }
    assert_eq!(json(&format!("{CAMASSA_HOLM}; findlaws from m^2, sqrt(m)"))["laws"][0]["density"], "m^(1/2)");
}

#[test]
fn the_default_degree_reaches_the_energy() {
    for force in ["sin(u) + sin(u/4)", "sin(u) + sin(5*u)", "sin(u) + u^3"] {
        let found = densities(&format!("pde u_t = v, v_t = u_2x - ({force}); findlaws rank 2"));
        assert!(found.iter().any(|density| density.contains("v^2")), "{force}");
    }
}

#[test]
fn a_flux_with_no_formula_is_an_integral() {
    let found = json("pde u_t = sin(u)/u*u_x + u_3x; findlaws from u, u^2");
    assert_eq!((&found["complete"], &found["laws"][0]["flux"][0]), (&json!(true), &json!("-int(sin(u)/u, u) - u_2x")));
}

#[test]
fn a_law_from_multipliers_is_listed_under_the_rank_that_finds_it() {
    let ranks =
        |text: &str| json(text)["laws"].as_array().unwrap().iter().map(|law| law["rank"].clone()).collect::<Vec<_>>();
    assert_eq!(ranks("pde u_xt = a*exp(u) + b*exp(-2*u); findlaws rank 2"), ["2", "2"]);
    assert_eq!(ranks("example bbm; findlaws rank 2..10")[0], "2");
    let all = ranks("example degasperis-procesi; findlaws rank 1..6");
    assert_eq!(
        (1..=6)
            .flat_map(|rank| ranks(&format!("example degasperis-procesi; findlaws rank {rank}")))
            .max_by_key(|r| r.to_string()),
        all.last().cloned()
    );
}

#[test]
fn a_search_from_terms_lists_no_law_twice_and_none_that_is_trivial() {
    assert_eq!(densities("example kdv; findlaws from u^3 + a*u_x^2, u^3 + b*u_x^2"), ["u^3 - 3*u_x^2"]);
    assert_eq!(densities("example kdv; findlaws from u^2, (a - 1)*u^3 + u^2"), ["u^2"]);
    assert_eq!(densities("example kdv; findlaws from u^3 + I*u_x^2, u_x^2"), ["u^3 - 3*u_x^2"]);
    assert_eq!(json("example camassa-holm; findlaws from u_t - u_2xt")["laws"], json!([]));
}

#[test]
fn verify_says_when_a_law_is_trivial() {
    let says = |text: &str| conslaw::Session::new().run(text).unwrap()[1].text().contains("trivial");
    assert!(says("example kdv; verify u*u_x") && says("example zk; verify u_x*u_2y + u_xy*u_y"));
    assert!(!says("example kdv; verify u^2 + u_x"));
    // For KP the density u_x has a trivial flux, and also one that is not.
    assert!(says("example kp; verify u_x flux -u_t, 0") && !says("example kp; verify u_x flux u*u_x + u_3x, u_y"));
}
