//! Bifurcation diagrams, against normal forms and published figures.

use std::f64::consts::{PI, TAU};

use crate::assert_near;
use crate::command::gwrm;
use serde_json::Value;

const TOL: f64 = 1e-8;
const FITZHUGH_NAGUMO: &str = include_str!("../../www/examples/396-firing-threshold.gwrm");
const HODGKIN_HUXLEY: &str = include_str!("../../www/examples/397-rest-or-fire.gwrm");

fn run(model: &str, flags: &[&str]) -> Value {
    let (_, output, errors) = gwrm(&[&["branches", "-", "--json"], flags].concat(), model.as_bytes());
    serde_json::from_str(&output).unwrap_or_else(|_| panic!("{model}: {errors}"))
}

#[track_caller]
fn diagram(model: &str, vary: &str) -> Value {
    let result = run(model, &["--vary", vary, "--tol", &TOL.to_string()]);
    assert_eq!(result["status"], "ok", "{model}: {}", result["message"]);
    assert!(number(&result["error_estimate"]) <= TOL);
    result
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or(f64::NAN)
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn branches<'a>(result: &'a Value, kind: &str) -> Vec<&'a Value> {
    list(&result["branches"]).iter().filter(|branch| branch["kind"] == kind).collect()
}

fn samples<'a>(result: &'a Value, kind: &str) -> Vec<&'a Value> {
    let samples: Vec<&Value> = branches(result, kind).iter().flat_map(|branch| list(&branch["samples"])).collect();
    assert!(samples.len() > 10);
    samples
}

fn ends_by(result: &Value, reason: &str) -> bool {
    list(&result["branches"]).iter().any(|branch| list(&branch["ends"]).iter().any(|end| end == reason))
}

/// These points and no others, in this order.
#[track_caller]
fn assert_points(result: &Value, wanted: &[(&str, f64)], within: f64) {
    let points = list(&result["points"]);
    let kinds: Vec<&str> = points.iter().map(|point| point["kind"].as_str().unwrap()).collect();
    assert_eq!(kinds, wanted.iter().map(|point| point.0).collect::<Vec<_>>(), "{points:?}");
    for (point, (kind, at)) in points.iter().zip(wanted) {
        assert_near(number(&point["at"]), *at, within * at.abs().max(1.0), kind);
    }
}

/// Away from the bifurcations, each sample is stable where `growth` is negative.
#[track_caller]
fn assert_stability(samples: &[&Value], growth: impl Fn(&Value) -> f64) {
    for sample in samples.iter().filter(|sample| growth(sample).abs() > 1e-5) {
        assert_eq!(sample["stability"], if growth(sample) < 0.0 { "stable" } else { "unstable" }, "{sample}");
    }
}

#[test]
fn a_pitchfork_is_one_branch_point_and_its_side_branch_has_its_folds() {
    let result = diagram("x' = r x + x^3 - x^5; r = 0; x(0) = 0.1; t = 0..10", "r=-1..1");
    assert_points(&result, &[("fold", -0.25), ("fold", -0.25), ("branch", 0.0)], TOL);
    assert_near(number(&result["points"][0]["values"]["x"]).abs(), 0.5_f64.sqrt(), TOL, "the fold's value");
    assert_eq!(branches(&result, "equilibria").len(), 2);
    assert_stability(&samples(&result, "equilibria"), |sample| {
        let x = number(&sample["values"]["x"]);
        number(&sample["at"]) + 3.0 * x.powi(2) - 5.0 * x.powi(4)
    });
}

#[test]
fn curved_branches_cross_and_a_slight_flaw_parts_them() {
    let crossing = diagram("x' = (x - r^2)(1 - r - x); r = 0; x(0) = 0.1; t = 0..10", "r=-1..1");
    assert_points(&crossing, &[("branch", (5.0_f64.sqrt() - 1.0) / 2.0)], TOL);
    let flawed = diagram("x' = 2e-6 + r x - x^3; r = 0; x(0) = 0.1; t = 0..10", "r=-1..1");
    assert_points(&flawed, &[("fold", 3e-4)], TOL);
}

#[test]
fn symmetry_sends_several_branches_through_one_point() {
    let result =
        diagram("x' = x(r - x^2 - 2y^2); y' = y(r - y^2 - 2x^2); r = 1; x(0) = 1; y(0) = 2; t = 0..9", "r=-1..1");
    assert_points(&result, &[("branch", 0.0)], TOL);
    // The origin, the two axes and the two diagonals.
    assert_eq!(branches(&result, "equilibria").len(), 5);
}

#[test]
fn isolated_branches_are_found_and_close() {
    let rests = diagram("x' = 1 - (x - 3)^2 - r^2; r = 2; x(0) = 0; t = 0..10", "r=-2..2");
    assert_points(&rests, &[("fold", -1.0), ("fold", 1.0)], TOL);
    let small = diagram("x' = 1e-3 - (x - 3)^2 - (r - 0.2)^2; r = 2; x(0) = 0; t = 0..10", "r=-1..1");
    assert_points(&small, &[("fold", 0.2 - 1e-3_f64.sqrt()), ("fold", 0.2 + 1e-3_f64.sqrt())], TOL);
    assert!(ends_by(&rests, "closed") && list(&rests["branches"]).len() == 1);

    let model =
        "g = 0.25 - (x^2 + y^2 - 2)^2 - m^2; x' = x g - y; y' = y g + x; m = 0; x(0) = 1.5; y(0) = 0; t = 0..20";
    let cycles = diagram(model, "m=-1..1");
    assert_points(&cycles, &[("cycle-fold", -0.5), ("cycle-fold", 0.5)], TOL);
    assert!(ends_by(&cycles, "closed") && branches(&cycles, "cycles").len() == 1);
    assert_stability(&samples(&cycles, "cycles"), |sample| 2.0 - number(&sample["max"]["x"]).powi(2));
}

#[test]
fn a_narrow_window_of_cycles_is_not_stepped_over() {
    let model = "g = 1e-4 - (m - 0.3)^2 - x^2 - y^2; x' = x g - y; y' = y g + x; m = 0; x(0) = 1; y(0) = 0; t = 0..10";
    let result = diagram(model, "m=-1..1");
    assert_points(&result, &[("hopf", 0.29), ("hopf", 0.31)], TOL);
    assert_eq!(branches(&result, "cycles").len(), 1);
    assert!(list(&result["points"]).iter().all(|point| point["subcritical"] == false));
}

/// The cycle `x² + y² = m`, of frequency `1 + m`, beside two more unknowns.
fn beside_a_cycle(more: &str) -> Value {
    let cycle = "s = x^2 + y^2; x' = x(m - s) - (1 + s)y; y' = y(m - s) + (1 + s)x; m = 0.2; t = 0..30";
    diagram(&format!("{cycle}; x(0) = 0.1; y(0) = 0; u(0) = 0.1; v(0) = 0; {more}"), "m=-1..1")
}

#[test]
fn a_cycle_loses_its_stability_to_a_torus() {
    let result = beside_a_cycle("g = s - 0.5 - u^2 - v^2; u' = u g - sqrt(2) v; v' = v g + sqrt(2) u");
    assert_points(&result, &[("hopf", 0.0), ("torus", 0.5)], TOL);
    assert_near(number(&result["points"][1]["period"]), TAU / 1.5, TOL, "the period");
    let cycles = samples(&result, "cycles");
    assert_stability(&cycles[1..], |sample| number(&sample["at"]) - 0.5);
    for sample in cycles {
        let m = number(&sample["at"]);
        assert_near(number(&sample["max"]["x"]).powi(2), m, 1e-6, "the radius");
        assert_near(number(&sample["period"]), TAU / (1.0 + m), 1e-6, "the period");
    }
}

/// In a frame that turns at half the cycle's rate, `u` and `v` grow at the rates `±√m - 0.6`.
#[test]
fn a_cycle_on_a_twisted_band_doubles() {
    let turning = "w = (1 + s)/2; g = 0.6 + u^2 + v^2";
    let result = beside_a_cycle(&format!("{turning}; u' = x u + y v - g u - w v; v' = y u - x v - g v + w u"));
    assert_points(&result, &[("hopf", 0.0), ("period-doubling", 0.36)], TOL);
    let doubled = list(&branches(&result, "cycles")[1]["samples"]);
    for sample in doubled {
        let m = number(&sample["at"]);
        assert_near(number(&sample["period"]), 2.0 * TAU / (1.0 + m), 1e-5, "the period");
        assert_near(number(&sample["max"]["g"]), m.sqrt(), 1e-6, "the band's width");
    }
    assert_eq!(doubled[doubled.len() - 1]["at"], 1.0);
}

#[test]
fn a_cycle_that_is_crossed_has_a_branch_point_and_no_fold() {
    let result = beside_a_cycle("u' = u(s - 0.4 - u^2); v' = -v");
    assert_points(&result, &[("hopf", 0.0), ("branch", 0.4)], TOL);
    let widest = samples(&result, "cycles").iter().map(|sample| number(&sample["max"]["u"]).abs()).fold(0.0, f64::max);
    assert_near(widest, 0.6_f64.sqrt(), 1e-6, "the crossing branch");
}

/// Lorenz's symmetric cycle is known to lose its stability near r = 313.
#[test]
fn the_tip_of_a_narrow_pitchfork_of_cycles_is_not_skipped() {
    let rates = "x' = 10(y - x); y' = x(r - z) - y; z' = x y - 8z/3";
    let result = run(&format!("{rates}; r = 300; x(0) = 1; y(0) = 1; z(0) = 1; t = 0..10"), &["--vary=r=250..330"]);
    assert_points(&result, &[("branch", 313.0)], 1e-3);
}

#[test]
fn cycles_end_with_their_reason() {
    // The level `H = 0` holds the saddle, and the cycles are the levels `H = m`.
    let looped =
        "H = y^2/2 - x^2/2 + x^3/3; x' = y; y' = x - x^2 - y(H - m); m = -0.1; x(0) = 1.2; y(0) = 0; t = 0..30";
    let result = diagram(looped, "m=-0.3..0.2");
    assert_points(&result, &[("hopf", -1.0 / 6.0)], TOL);
    assert!(ends_by(&result, "homoclinic"));
    assert_near(number(&samples(&result, "cycles").last().unwrap()["at"]), 0.0, 1e-4, "the loop");

    let circle = "g = 1 - x^2 - y^2; x' = x g - y(m - y); y' = y g + x(m - y); m = 2; x(0) = 1; y(0) = 0; t = 0..30";
    let result = diagram(circle, "m=0..3");
    assert_points(&result, &[("fold", 1.0)], TOL);
    assert!(ends_by(&result, "infinite-period"));
    for sample in samples(&result, "cycles") {
        assert_near(number(&sample["at"]), (TAU / number(&sample["period"])).hypot(1.0), 1e-6, "the period");
    }
}

#[test]
fn conserved_quantities_make_no_false_points() {
    let rates = "S' = R/10 - b S I; I' = b S I - I/2; R' = I/2 - R/10";
    let epidemic = diagram(&format!("{rates}; b = 1; S(0) = 1.9; I(0) = 0.1; R(0) = 0; t = 0..99"), "b=0.1..2");
    assert_points(&epidemic, &[("branch", 0.25)], TOL);
    assert!(epidemic["message"].as_str().unwrap().contains("Conserved sums"));

    let centres = diagram("x' = a x - x y; y' = x y - y; a = 1; x(0) = 1; y(0) = 2; t = 0..30", "a=0.5..2");
    assert_points(&centres, &[], TOL);
    assert!(samples(&centres, "equilibria").iter().all(|sample| sample["stability"] != "stable"));
    assert_points(
        &diagram("x'' = a x - x^3; a = 1; x(0) = 1; x'(0) = 1; t = 0..30", "a=-1..2"),
        &[("branch", 0.0)],
        TOL,
    );

    let line = run("S' = -b S I; I' = b S I - I; b = 2; S(0) = 1; I(0) = 0.1; t = 0..9", &["--vary=b=1..3"]);
    assert!(line["status"] == "stopped" && line["message"].as_str().unwrap().contains("not isolated"));
}

#[test]
fn an_angle_is_followed_through_one_turn() {
    let result = diagram("x' = a - sin(x); a = 0.5; x(0) = 40; t = 0..30", "a=-2..2");
    assert_points(&result, &[("fold", -1.0), ("fold", 1.0)], TOL);
    assert_near(number(&result["points"][1]["values"]["x"]), PI / 2.0, TOL, "the angle");
}

#[test]
fn an_unknown_that_no_rate_reads_is_left_out() {
    let result = diagram("r' = r(m + r^2 - r^4); a' = 1 + r^2; m = 0; r(0) = 1; a(0) = 0; t = 0..30", "m=-1..1");
    assert_points(&result, &[("fold", -0.25), ("fold", -0.25), ("branch", 0.0)], TOL);
    assert!(
        result["message"].as_str().unwrap().contains("leaves out `a`") && result["points"][0]["values"]["a"].is_null()
    );
}

#[test]
fn units_do_not_matter() {
    let model = "u' = 1e4 (1.5e-6 - (b/1e5 + 1)u + 1e3 u^2 v); v' = 1e13 (b u/1e5 - 1e3 u^2 v)";
    let result = diagram(&format!("{model}; b = 1e5; u(0) = 1e-6; v(0) = 1e3; t = 0..5e-3"), "b=1e5..5e5");
    assert_points(&result, &[("hopf", 3.25e5)], TOL);
    assert_near(1e4 * number(&result["points"][0]["period"]), TAU / 1.5, 10.0 * TOL, "the period");
    assert_eq!(samples(&result, "cycles").last().unwrap()["at"], 5e5);
    let far = diagram("x' = 1e9 r - x; r = 1; x(0) = 0; t = 0..10", "r=1..2");
    assert_eq!(far["branches"][0]["ends"], serde_json::json!(["range", "range"]));
}

#[test]
fn fitzhugh_nagumo_goes_through_both_canard_explosions() {
    let result = diagram(FITZHUGH_NAGUMO, "I");
    // The trace is zero where `v² = 1 - εb`, and the model is symmetric about `I = a/b`.
    let v = (1.0_f64 - 0.08 * 0.8).sqrt();
    let hopf = v / 0.8 - v + v.powi(3) / 3.0;
    let fold = 0.875 - number(&result["points"][0]["at"]);
    let wanted = [("cycle-fold", -fold), ("hopf", -hopf), ("hopf", hopf), ("cycle-fold", fold)];
    assert_points(&result, &wanted.map(|(kind, offset)| (kind, 0.875 + offset)), TOL);
    assert_eq!(branches(&result, "cycles").len(), 1);
    assert!(samples(&result, "cycles").len() < 300);
}

/// The figures are those that are commonly quoted for the squid's axon at 6.3 °C.
#[test]
fn hodgkin_huxley_has_a_subcritical_hopf_point_and_a_fold_of_cycles() {
    let result = run(HODGKIN_HUXLEY, &["--vary=I"]);
    assert_eq!(result["status"], "ok");
    let knot = [("cycle-fold", 7.846), ("period-doubling", 7.849), ("period-doubling", 7.922), ("cycle-fold", 7.922)];
    assert_points(&result, &[&[("cycle-fold", 6.264)], &knot[..], &[("hopf", 9.78), ("hopf", 154.52)]].concat(), 2e-4);
    assert!(result["points"][5]["subcritical"] == true && result["points"][6]["subcritical"] == false);
}

#[test]
fn what_has_no_diagram_is_refused_with_the_cause() {
    let refusals = [
        ("x' = r - x + sin(t)", "r=0..1", "do not depend on `t`"),
        ("x' = r - abs(x)", "r=0..1", "`x'` has a switch"),
        ("x' = r - x; when x > 1: x = 0", "r=0..1", "without events"),
        ("x' = r - x(t - 1)", "r=0..1", "has delays"),
        ("x' = -x; y = r x", "r=0..1", "do not depend on `r`"),
        ("x' = r - x", "q=0..1", "no parameter `q` to vary. It has `r`"),
        ("x' = r - x", "r=1..1", "two finite ends"),
        ("x' = r - x", "r=0..inf", "two finite ends"),
        ("x' = r - x", "r=nan..1", "two finite ends"),
        ("x' = r - x", "r=3", "NAME=A..B"),
    ];
    for (equation, vary, cause) in refusals {
        let result = run(&format!("{equation}\nr = 0.5; x(0) = 0; t = 0..1"), &["--vary", vary]);
        let message = result["message"].as_str().unwrap();
        assert!(result["status"] == "invalid" && message.contains(cause), "{equation}: {message}");
    }
}

#[test]
fn a_small_budget_stops_and_keeps_what_was_found() {
    let result = run(HODGKIN_HUXLEY, &["--vary=I", "--budget=0.01"]);
    assert!(result["status"] == "stopped" && result["message"].as_str().unwrap().contains("`budget`"));
    assert_eq!(branches(&result, "equilibria").len(), 1);
}

#[test]
fn csv_has_a_row_for_each_sample_and_names_the_points() {
    let (code, output, _) = gwrm(&["branches", "-", "--vary=r=-1..1"], b"x' = r - x^2; r = 1; x(0) = 0; t = 0..1");
    let rows: Vec<Vec<&str>> = output.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!((code, rows[0].join(",")), (0, "branch,r,stability,point,period,min x,max x".into()));
    assert_eq!(rows.iter().filter(|row| row[3] == "fold").count(), 1);
    for row in &rows[1..] {
        assert_near(row[5].parse::<f64>().unwrap().powi(2), row[1].parse().unwrap(), 1e-8, "a row");
    }
}
