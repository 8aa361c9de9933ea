//! Differential-algebraic equations.

use crate::{assert_near, assert_solves, solve};
use gwrm::Study;
use gwrm::study::{self, Method, Options, Status};
use std::f64::consts::{LN_2, PI};

const PENDULUM: &str = "x'' = -T x; y'' = -T y - 9.81; x^2 + y^2 = 1; T(0) ~ 0; E = (x'^2 + y'^2)/2 + 9.81y";
const LEVEL: &str = "x(0) = 1; y(0) = 0; x'(0) = 0; y'(0) = 0";
/// Its `z` equals `x`.
const CUBIC: &str = "z + z^3 = x + x^3; z(0) ~ 0";

#[test]
fn constraints_of_each_index_are_solved_as_written() {
    assert_solves("E - 0.9 sin(E) = t - 0.9 sin(t); E(0) ~ 1; t = 0..20", "E", 20.0, 20.0);
    assert_solves("x' = -z; sin(z) = sin(x); x(0) = 0.5; z(0) ~ 0; r = z'; t = 0..2", "r", 2.0, -0.5 * (-2_f64).exp());
    assert_solves("i = 2v'; v = sin(t); v(0) = 0; i(0) ~ 0; t = 0..10", "i", 10.0, 2.0 * 10_f64.cos());
    assert_solves(&format!("{PENDULUM}; {LEVEL}; t = 0..20"), "E", 20.0, 0.0);
    assert_solves("x' = -y; eps y' = x - y; eps = 0; x(0) = 1; y(0) = 1; t = 0..3", "y", 3.0, (-3_f64).exp());
    assert_solves(&format!("x' = -z; {CUBIC}; x(1) = 1; t = 0..2").replace("z(0)", "z(1)"), "z", 0.0, 1_f64.exp());
}

/// Every entry of this linkage's matrix passes through zero, and so would any pivot.
#[test]
fn a_linkage_turns_all_the_way_round() {
    let loop_closes = "cos(a) + cos(b) = cos(t) + cos(t + 1); sin(a) + sin(b) = sin(t) + sin(t + 1)";
    assert_solves(&format!("{loop_closes}; a(0) ~ 0.1; b(0) ~ 0.9; t = 0..30"), "b", 30.0, 31.0);
}

#[test]
fn indexed_rods_keep_the_energy() {
    let pull = |x: &str| format!("{x}[i]'' = T[i+1]({x}[i+1] - {x}[i]) - T[i]({x}[i] - {x}[i-1])");
    let each = [&pull("x"), &(pull("y") + " - 1"), "(x[i] - x[i-1])^2 + (y[i] - y[i-1])^2 = 1", "T[i](0) ~ 0"];
    let starts = ["x[i](0) = 0.6i", "y[i](0) = -0.8i", "x[i]'(0) = 0", "y[i]'(0) = 0"];
    let looped: String = each.iter().chain(&starts).map(|statement| format!("{statement} for i = 1..4\n")).collect();
    let ends = "x[0] = 0; y[0] = 0; T[5] = 0; x[5] = 0; y[5] = 0";
    let energy = "E = sum((x[j]'^2 + y[j]'^2)/2 + y[j] for j = 1..4)";
    assert_solves(&format!("{looped}{ends}; {energy}; t = 0..10"), "E", 10.0, -8.0);
}

#[test]
fn the_rod_does_not_stretch_at_a_loose_tolerance() {
    let answer = Study::new(format!("{PENDULUM}; {LEVEL}; r = x^2 + y^2; t = 0..300")).tolerance(1e-2).solve().unwrap();
    assert_near(answer.value("r", 300.0).unwrap(), 1.0, 1e-6, "the rod");
}

#[test]
fn unknowns_jump_as_the_constraints_demand() {
    assert_solves("x' = z; z + z^3 = 2 sign(sin(t)); x(0) = 0; z(0) ~ 0; t = 0..20", "x", 20.0, 20.0 - 6.0 * PI);
    assert_solves(
        &format!("x' = -z; {CUBIC}; when z < 0.5: x = 1; x(0) = 1; t = 0..5"),
        "z",
        5.0,
        (7.0 * LN_2 - 5.0).exp(),
    );
    assert_solves(&format!("x' = δ(t - 1) - z; {CUBIC}; x(0) = 0; t = 0..2"), "z", 2.0, (-1_f64).exp());
    assert_solves(&format!("{PENDULUM}; {LEVEL}; when x < 0: x' = -x', y' = -y'; t = 0..10"), "E", 10.0, 0.0);
    // The capacitor's voltage `u - v` stays, while both of its ends jump.
    let filter = "u' - v' = 2(step(t - 1) - u); u' - v' = 2v; u(0) = 0; v(0) = 0; t = 0..3";
    assert_solves(filter, "v", 3.0, 0.5 * (-2_f64).exp());
}

#[test]
fn guesses_pick_the_start() {
    let swung = format!("{PENDULUM}; x(0) = 0.6; y(0) ~ -1; x'(0) = 4; y'(0) ~ 0; t = 0..1");
    assert_solves(&swung, "y'", 0.0, 3.0);
    assert_solves(&swung, "T", 0.0, 25.0 + 0.8 * 9.81);
    assert_solves("y'^2 = y; y(0) = 1; y'(0) ~ -2; t = 0..1", "y", 1.0, 0.25);
    let sweep = "x' = -z; z + z^3 = k x + (k x)^3; k = 1.3 in 1..2 spectral; x(0) = 1; z(0) ~ 0; t = 0..2";
    assert_solves(sweep, "z", 2.0, 1.3 * (-2.6_f64).exp());
}

#[test]
fn another_branch_gets_a_note() {
    let answer = Study::new("y'^2 = y; y(0) = 1; t = 0..1").solve().unwrap();
    assert!(answer.notes().iter().any(|note| note.to_string().contains("y'(0) ~ -1")));
}

#[test]
fn each_fault_has_its_own_message() {
    let faults = [
        (format!("{PENDULUM}; {}", LEVEL.replace("y(0) = 0", "y(0) = 0.1")), "The start breaks the constraint"),
        (format!("{PENDULUM}; {}", LEVEL.replace("x'(0) = 0", "x'(0) = 1")), "follows from the derivative"),
        (format!("{}; {LEVEL}", PENDULUM.replace("T(0) ~ 0;", "")), "`T(0) ~ 0`"),
        (format!("{PENDULUM}; {LEVEL}; when x < 0.5: x' = -x'"), "an event here breaks"),
        (format!("{PENDULUM}; {LEVEL}; x + T = 1"), "4 equations for 3 unknowns"),
        ("x' = -z x; x(0) = 1; z(0) = 1".into(), "1 equation for 2 unknowns"),
        ("x' = z; z + w = 1; 2z + 2w = 2; x(0) = 0; z(0) ~ 0; w(0) ~ 0".into(), "repeats or contradicts"),
        ("x' = z; z^2 + x^2 = -1; x(0) = 1; z(0) ~ 1".into(), "No start was found"),
        ("x' = 1; z^2 + x = 1; x(0) = 0; z(0) ~ 1".into(), "runs out of solutions"),
        ("x' = -z; z + z^3 = x(t - 1); x(0) = 1; z(0) ~ 0".into(), "both delays and constraints"),
        ("x' = if(x ~= 1, 1, 0); x(0) = 1".into(), "cannot stand here"),
    ];
    for (text, wanted) in faults {
        let outcome = solve(&format!("{text}; t = 0..5"), 1e-6);
        assert!(outcome.status != Status::Ok && outcome.message.contains(wanted), "{text}: {}", outcome.message);
    }
}

#[test]
fn what_knows_of_no_constraint_refuses() {
    let text = format!("{PENDULUM}; {LEVEL}; t = 0..1");
    let outcome = study::run(&text, &Options { method: Method::Rk4, ..Options::default() }, &mut ());
    assert!(outcome.status == Status::Invalid && outcome.message.contains("constraints"));
    assert!(gwrm::model::parse(&text).unwrap_err()[0].message.contains("gwrm::Study"));
}

/// From the Test Set for IVP Solvers of the University of Bari, with its reference solution at t = 0.2.
#[test]
fn the_transistor_amplifier_has_its_published_values() {
    let text = "
        C1 (y2' - y1') = (y1 - Ue)/R0
        C1 (y1' - y2') = (2y2 - Ub)/R + (1 - alpha) g(y2 - y3)
        C2 y3' = g(y2 - y3) - y3/R
        C3 (y5' - y4') = (y4 - Ub)/R + alpha g(y2 - y3)
        C3 (y4' - y5') = (2y5 - Ub)/R + (1 - alpha) g(y5 - y6)
        C4 y6' = g(y5 - y6) - y6/R
        C5 (y8' - y7') = (y7 - Ub)/R + alpha g(y5 - y6)
        C5 (y7' - y8') = y8/R
        g(u) = 1e-6 (exp(u/0.026) - 1); Ue = 0.1 sin(200 pi t)
        Ub = 6; alpha = 0.99; R0 = 1000; R = 9000; C1 = 1e-6; C2 = 2e-6; C3 = 3e-6; C4 = 4e-6; C5 = 5e-6
        y1(0) = y8(0) = 0; y2(0) = y3(0) = y5(0) = y6(0) = 3; y4(0) = y7(0) = 6
        t = 0..0.2";
    let published = [
        -0.005562145012262709,
        3.006522471903042,
        2.849958788608128,
        2.926422536206241,
        2.704617865010554,
        2.761837778393145,
        4.770927631616772,
        1.236995868091548,
    ];
    for (number, value) in (1..).zip(published) {
        assert_solves(text, &format!("y{number}"), 0.2, value);
    }
}
