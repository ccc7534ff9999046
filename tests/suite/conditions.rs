//! Conditions on the parameters.

use std::collections::BTreeSet;

use conslaw::{Law, Session};
use proptest::prelude::*;
use serde_json::json;

use crate::support::{ask, json, laws, seeded, strings};

fn conditions(text: &str) -> Vec<String> {
    laws(text).into_iter().map(|law| law.conditions.join(", ")).collect()
}

#[test]
fn published_conditions() {
    assert_eq!(conditions("example kdv5; findlaws rank 4"), ["b - 2*c"]);
    assert_eq!(conditions("example kdv5; findlaws rank 6"), ["10*a + 2*b^2 - 7*b*c + 3*c^2"]);
    assert_eq!(conditions("example kdv5; findlaws rank 8"), ["b - 2*c", "45*a + 2*b^2 - 7*b*c - 4*c^2"]);
    assert_eq!(conditions("example kdv5; findlaws rank 12").len(), 3);
    assert_eq!(conditions("example hirota-satsuma; findlaws rank 8"), ["2*a - 1"]);
    assert_eq!(conditions("example ll; findlaws rank 1"), ["beta - gamma", "alpha - gamma", "alpha - beta"]);
}

#[test]
fn a_condition_is_shown_solved_and_factored() {
    let shown = Session::new().run("example kdv5; findlaws rank 6").unwrap()[1].text();
    assert!(shown.contains("Law 1, rank 6, if a = -(b - 3*c)*(2*b - c)/10"), "{shown}");
}

#[test]
fn irrational_roots_are_conditions_too() {
    let family = "pde u_t + a^2*u_x*u_2x + 11/2*u*u_3x + u_5x";
    assert_eq!(conditions(&format!("{family}; findlaws rank 4")), ["a^2 - 11"]);
    assert_eq!(laws(&format!("{family}; assume a^2 = 11; findlaws rank 4"))[0].density, "u^2");
}

#[test]
fn solve_reports_special_values() {
    let solutions = &json("solve (a - 1)*c1*u for c1")["solutions"];
    assert_eq!((&solutions[0]["values"], &solutions[0]["conditions"]), (&json!({"c1": "0"}), &json!([])));
    assert_eq!((&solutions[1]["values"], &solutions[1]["conditions"]), (&json!({"c1": "c1"}), &json!(["a - 1"])));
    assert_eq!(json("solve c1*u + u_x for c1")["solutions"], json!([]));
}

/// Every unknown has weight 2 in each, whatever nonzero values the parameters take.
const FAMILIES: [(&str, u32); 6] = [
    ("example kdv5", 12),
    ("example kdv7", 8),
    ("example hirota-satsuma", 8),
    ("example drinfeld-sokolov", 8),
    ("pde u_t = u_3x + a*u*u_x + b*v*v_x, v_t = c*v_3x + d*u*v_x + e*u_x*v", 6),
    ("pde u_t = u_3x + a*u*u_x + b*u*u_y + c*u_x2y + v*v_x, v_t = v_3x + d*u*v_x + u_x*v", 6),
];

/// Values that satisfy the conditions, if fixing the free parameters one by one leaves nonzero numbers.
fn point_on(family: &str, conditions: &[String], numbers: &[i32]) -> Option<String> {
    let session = &mut Session::new();
    let names = strings(&ask(session, family)["parameters"]);
    for condition in conditions {
        session.run(&format!("assume {condition} = 0")).ok()?;
    }
    let value = |session: &mut Session, name: &str| ask(session, name)["result"].as_str().unwrap().to_owned();
    for (name, number) in names.iter().rev().zip(numbers) {
        if value(session, name) == *name {
            session.run(&format!("assume {name} = {number}")).ok()?;
        }
    }
    let values: Vec<String> = names.iter().map(|name| value(session, name)).collect();
    let is_usable = values.iter().all(|value| value != "0" && !value.contains(char::is_alphabetic));
    is_usable.then(|| {
        names.iter().zip(values).map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
    })
}

fn compare(family: &str, search: &str, general: &[Law], point: &str) {
    let session = &mut Session::new();
    let fixed = session.run(&format!("{family}; assume {point}; {search}")).unwrap().pop().unwrap().laws();
    let mut vanishes = |poly: &String| ask(session, poly)["result"] == "0";
    let applying =
        general.iter().filter(|law| law.conditions.iter().all(&mut vanishes) && !law.nonzero.iter().any(&mut vanishes));
    let applying: Vec<&Law> = applying.collect();
    let mut dimension = |laws: Vec<&Law>| {
        let list: String = laws.iter().map(|law| format!(", {}", law.density)).collect();
        strings(&ask(session, &format!("reduce 0{list}"))["terms"]).len()
    };
    assert_eq!(dimension(applying.clone()), fixed.len(), "{family} at {point}");
    assert_eq!(dimension(applying.into_iter().chain(&fixed).collect()), fixed.len(), "{family} at {point}");
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn fixing_and_searching_commute(numbers in prop::collection::vec(prop_oneof![-4..=-1, 1..=6], 8)) {
        for (family, top) in FAMILIES {
            let search = format!("findlaws rank 1..{top}");
            let general = laws(&format!("{family}; {search}"));
            let branches = general.iter().map(|law| law.conditions.clone()).chain([Vec::new()]);
            let points: BTreeSet<_> = branches.filter_map(|branch| point_on(family, &branch, &numbers)).collect();
            prop_assert!(points.len() > 1, "{family}");
            points.iter().for_each(|point| compare(family, &search, &general, point));
        }
    }
}

#[test]
fn families_with_nonlinear_conditions_are_finished() {
    let families = [
        "u_t = u_3x + c*u*u_x + a*v*u_x + h*u*v_x + b*v*v_x, v_t = v_3x + d*u*u_x + g*v*u_x + e*u*v_x + f*v*v_x",
        "u_t = 2*u_3x + c*u_x*v - 3*u*v_x + b*v*v_x, v_t = 2*v_3x + a*u*u_x + b*u*v_x + u_x*v + 2*v*v_x",
        "u_t = 2*u_3x + d*u*u_x + e*v_3x + e*u*v_x + u_x*v, v_t = v_3x + c*u_x*v + u*u_x",
        "u_t = u_3x + c*u*v_x + d*u_x*v + c*u*u_x + b*v_3x, v_t = -v_3x + d*u_3x + u*u_x + c*u_x*v + c*v*v_x",
        // Only the minors finish this one.
        "u_t = -u_3x + 2*v*v_x + d*u*u_x + b*u*v_x + e*u_x*v + d*v_3x, v_t = 2*v_3x + b*v*v_x + 2*u*v_x + d*u_3x",
    ];
    for family in families {
        assert_eq!(json(&format!("pde {family}; findlaws rank 6"))["complete"], true);
    }
}

#[test]
fn every_command_works_modulo_a_nonlinear_assumption() {
    let session = &mut Session::new();
    session.run("pde u_t + a*u*u_x + u_3x; assume a^2 = 2; let f = u_x^3/a + a*u*u_x*u_2x").unwrap();
    assert_eq!(ask(session, "verify u^3/a - 3*u_x^2/2")["conserved"], true);
    assert_eq!(ask(session, "divinv f")["remainder"], "0");
    assert_eq!(ask(session, "euler f")["depth"], 1);
    session.run("homotopy f; assert Dx(ans) = f").unwrap();
    assert_eq!(ask(session, "reduce f, a*u + u^2, 2*u + a*u^2")["terms"], json!(["a*u + u^2"]));
    assert_eq!(ask(session, "findlaws from f")["laws"], json!([]));
    assert_eq!(ask(session, "findlaws from a*u + 2*u^2, u + a*u^2")["laws"].as_array().unwrap().len(), 1);
    assert!(session.run("solve a*u - u for a").unwrap_err().message.contains("assume none"));
}
