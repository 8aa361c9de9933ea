//! Poincaré sections and orbit diagrams, against closed forms.

use std::f64::consts::{PI, TAU};

use serde_json::Value;

use crate::assert_near;
use crate::command::gwrm;

const LORENZ: &str = "x' = 10 (y - x); y' = x (28 - z) - y; z' = x y - 8z/3; x(0) = -5; y(0) = -7; z(0) = 20; t = 0..5";

fn run(arguments: &[&str], model: &str) -> Value {
    let (_, output, errors) = gwrm(&[arguments, &["-", "--json"]].concat(), model.as_bytes());
    serde_json::from_str(&output).unwrap_or_else(|_| panic!("{errors}"))
}

/// The time of each point, and a quantity there.
fn points(orbit: &Value, name: &str) -> Vec<[f64; 2]> {
    let point = |point: &Value| [&point["t"], &point["values"][name]].map(|number| number.as_f64().unwrap());
    orbit["points"].as_array().unwrap().iter().map(point).collect()
}

#[test]
fn a_torus_crosses_a_plane_where_and_as_often_as_it_should() {
    let torus = "x'' = -x; y'' = -2y; x(0) = 1; x'(0) = 0; y(0) = 1; y'(0) = 0; t = 0..10";
    for (direction, first, gap, count) in [("rising", 5.0, TAU, 15), ("falling", 1.0, TAU, 16), ("both", 1.0, 0.0, 31)]
    {
        let result = run(&["section", "--plane", "x = 0.5", "--direction", direction, "--during", "0..97"], torus);
        let found = points(&result["orbits"][0], "y");
        assert_eq!((&result["status"], found.len()), (&"ok".into(), count), "{direction}");
        for (k, [t, y]) in found.into_iter().enumerate().filter(|_| gap > 0.0) {
            assert_near(t, first * PI / 3.0 + k as f64 * gap, 1e-6, direction);
            assert_near(y, (2_f64.sqrt() * t).cos(), 1e-6, direction);
        }
    }
}

#[test]
fn a_start_on_the_plane_is_no_crossing() {
    let torus = "x'' = -x; y'' = -2y; x(0) = 0; x'(0) = 1; y(0) = 1; y'(0) = 0; t = 0..10";
    let result = run(&["section", "--plane", "x = 0", "--vary", "x'(0)=0.3..2", "--during", "0..10"], torus);
    assert_eq!(result["status"], "ok");
    result["orbits"].as_array().unwrap().iter().for_each(|orbit| assert_near(points(orbit, "y")[0][0], TAU, 1e-6, "t"));
}

#[test]
fn a_forced_model_is_seen_once_in_the_common_period_of_its_forcing() {
    let result = run(&["section", "--during", "30..60"], "y' = -y + cos(2t) + cos(3t); y(0) = 0; t = 0..10");
    let found = points(&result["orbits"][0], "y");
    assert_eq!(found.len(), 5);
    for (k, [t, y]) in found.into_iter().enumerate() {
        assert_near(t, TAU * (5 + k) as f64, 1e-12, "the time");
        assert_near(y, 1.0 / 5.0 + 1.0 / 10.0, 1e-6, "the steady response");
    }
}

#[test]
fn a_diagram_shows_rest_and_then_the_radius_of_the_cycle() {
    let hopf = "x' = m x - y - x (x^2 + y^2); y' = x + m y - y (x^2 + y^2); m = 0; x(0) = 1; y(0) = 0; t = 0..40";
    let result = run(&["orbits", "--vary", "m=-1.5..2.5", "--count", "5"], hopf);
    assert_eq!(result["status"], "ok", "{}", result["message"]);
    for (orbit, m) in result["orbits"].as_array().unwrap().iter().zip([-1.5_f64, -0.5, 0.5, 1.5, 2.5]) {
        let found = points(orbit, "x");
        assert_eq!(orbit["at"].as_f64(), Some(m));
        // A dying spiral has maxima too, as long as they can be told from nothing.
        assert!(if m < 0.0 { !found.is_empty() } else { found.len() == 7 }, "{m}: {found:?}");
        found.iter().for_each(|[_, x]| assert_near(*x, m.max(0.0).sqrt(), 1e-6, "the maximum"));
    }
}

#[test]
fn chaos_is_trusted_as_far_as_another_method_agrees_and_no_further() {
    let result = run(&["section", "--plane", "z = 27", "--during", "0..60"], LORENZ);
    let found = points(&result["orbits"][0], "x");
    let trusted = result["orbits"][0]["trusted"].as_u64().unwrap() as usize;
    assert_eq!(result["status"], "inaccurate");
    // An error grows e-fold in 1.1 units of time, so even rounding is over the tolerance by t = 30.
    let [horizon, x] = found[trusted - 1];
    assert!((5.0..30.0).contains(&horizon), "{horizon}");
    let flags = [format!("--span=0..{horizon}"), format!("--at={horizon}")];
    let stepped = run(&["solve", "--method=rk4", "--steps=200000", &flags[0], &flags[1]], LORENZ);
    assert_near(stepped["samples"][0]["values"]["x"].as_f64().unwrap(), x, 1e-4, "the last trusted point");
}

#[test]
fn a_value_at_which_the_solution_ends_is_told_and_the_others_are_kept() {
    let result = run(&["orbits", "--vary", "a", "--count", "2"], "y' = a + y^2; a = 0 in -1..1; y(0) = 0; t = 0..10");
    assert_eq!(result["status"], "stopped");
    assert!(result["message"].as_str().unwrap().contains("1 of 2 orbits ended early, the first for a = 1"), "{result}");
    assert_near(points(&result["orbits"][0], "y")[0][1], -1.0, 1e-6, "the rest");
}

#[test]
fn a_request_that_makes_no_sense_is_refused_with_its_cause() {
    let refusals: [(&[&str], &str); 6] = [
        (&["section", "--plane", "z"], "as an equation"),
        (&["section", "--plane", "w = 1"], "`w`"),
        (&["section", "--period", "-1"], "above zero"),
        (&["section", "--during", "-5..1"], "must rise"),
        (&["orbits"], "a parameter to vary"),
        (&["orbits", "--vary", "r=0..1"], "`r` is no parameter"),
    ];
    for (arguments, words) in refusals {
        let result = run(arguments, LORENZ);
        assert!(result["status"] == "invalid" && result["message"].as_str().unwrap().contains(words), "{result}");
    }
}
