//! Delay equations.

use crate::{assert_near, assert_solves, solve, solve_ok};
use gwrm::Study;
use gwrm::study::Status;
use std::f64::consts::{LN_2, PI};

/// The solution of `x' = -x(t - lag)` with the history 1, by the method of steps.
fn by_steps(t: f64, lag: f64) -> f64 {
    let term = |k: i32| (1..=k).map(|j| (f64::from(k - 1) * lag - t) / f64::from(j)).product::<f64>();
    (0..).take_while(|&k| f64::from(k - 1) * lag < t).map(term).sum()
}

#[test]
fn a_delay_and_its_history_have_many_spellings() {
    let spellings = [
        "x' = -x(t - 1); x(0) = 1",
        "x'(t) = -x(t - 1); x(t) = 1 for -1 <= t <= 0",
        "dx/dt = -ax(t - 1); a = 1; x(t) = 1, t < 0",
        "x' + delay(x, 1) = 0; x(t) = 1 for t in [-1, 0]",
        "x' = -delay(g, 1)/2; g = 2x; x = 1 for t < 0",
        r"\dot{x}(t) = -x(t - \tau); \tau = 1; x(t) = 1, \quad t \le 0",
        "x' = -x^3(t - 1)/x²(t - 1); x(t) = 1 for t < 0; when t > 1.9: stop",
        "x' = -x(t - 1)^3/x(t - 1)^2 - 0 x; x(0) = 1; when t > 1.9: stop",
    ];
    for text in spellings {
        assert_solves(&format!("{text}; t = 0..6"), "x", 1.8, by_steps(1.8, 1.0));
    }
    assert_solves("x' = -x(t - 0.1); x(0) = 1; t = 0..3", "x(t - 0.1)", 3.0, by_steps(2.9, 0.1));
    let ring = "x[i]' = -x[i](t - 1) for i = 1..20; x[i](t) = i/20 for t < 0 for i = 1..20; t = 0..6";
    assert_solves(ring, "x[10]", 6.0, 0.5 * by_steps(6.0, 1.0));
    assert_solves("x' = -k x(t - 1); k = 1 in 0.7..1.5 spectral; x(0) = 1; t = 0..6", "x", 6.0, by_steps(6.0, 1.0));
}

/// Each is made to have the solution `sin t`.
#[test]
fn lags_may_be_several_vary_and_read_each_other() {
    let equations = [
        "x' = cos(t) + sin(t - 1) + sin(t - 2) - x(t - 1) - x(t - 2)",
        "x'' = x(t - pi) + 0.1(x'(t - 2pi) - x')",
        "x' = cos(t) + sin(t - 1 - sin(t)) - x(t - 1 - sin(t))",
        "x' = cos(t) + 0.3(sin(t - 2 - 1.5 sin(3t)) - x(t - 2 - 1.5 sin(3t)))",
        "x' = cos(t) + sin(t - 1 - sin(t - 1)^2) - x(t - 1 - x(t - 1)^2)",
        "x' = cos(t) - 1e4 (x(t - 1e-6) - sin(t - 1e-6))",
        "x' = cos(t) + sin(t) - delay(x, 0)",
    ];
    for equation in equations {
        assert_solves(&format!("{equation}; x(t) = sin(t) for t < 0; t = 0..8"), "x", 8.0, 8_f64.sin());
    }
}

#[test]
fn jumps_and_events_come_round_again() {
    assert_solves("x' = -sign(x(t - 1)); x(0) = 1; t = 0..40", "x", 39.3, 0.3);
    assert_solves("x' = -0.5 delay(x, t - floor(t)); x(0) = 1; t = 0..6", "x", 4.5, 0.75 / 16.0);
    let echo = "x' = 0; y' = x(t - 1); when t > 0.5: x = 1; when x(t - 1) > 0.5: y = 10t; x(0) = y(0) = 0; t = 0..4";
    assert_solves(echo, "y", 4.0, 17.5);
    // The jump at the start is met where y = 2, and its kink where y = 4.
    let own_lag = "y' = delay(y, t - y); y(t) = 0.5 for t < 2; y(2) = 1; t = 2..5.5";
    assert_solves(own_lag, "y", 5.5, 4.0 - 2.0 * (2.0 * LN_2 - 0.5).ln());
}

#[test]
fn a_narrow_pulse_in_the_past_is_not_stepped_over() {
    let sum = "y' = 1000 x(t - 5); y(0) = 0; t = 0..100";
    assert_solves(&format!("{sum}; x' = 0; x(t) = exp(-1e6 (t + 1)^2) for t < 0"), "y", 100.0, PI.sqrt());
    assert_solves(&format!("{sum}; x' = 0; x(t) = (-2 < t < -1.999) for t < 0"), "y", 100.0, 1.0);
    let solved = "x' = -2e6 (t - 1) exp(-1e6 (t - 1)^2); x(0) = 0";
    assert_solves(&format!("{}; {solved}", sum.replace("..100", "..8")), "y", 8.0, PI.sqrt());
}

/// `0.1 ± 2i` solve the characteristic equation, and the Jacobian of the undelayed terms shows no growth.
#[test]
fn an_oscillation_grows_from_a_seed_below_the_tolerance() {
    let gain = 2.0 * 0.1_f64.exp() / 2_f64.sin();
    let loss = -0.1 - gain * (-0.1_f64).exp() * 2_f64.cos();
    let equation = format!("x' = -{loss} (x - 1) - {gain} (x(t - 1) - 1)");
    let text = format!("{equation}; x(t) = 1 + 1e-9 exp(0.1t) cos(2t) for t < 0; t = 0..200");
    let end = solve_ok(&text, 1e-3).solution.at(200.0).unwrap()[0];
    assert_near(end, 1.0 + 1e-9 * 20_f64.exp() * 400_f64.cos(), 1e-3, "x");
}

/// Far from zero, `t - lag` is rounded alike in every pass.
#[test]
fn a_lag_keeps_its_digits_on_a_long_run() {
    let outcome = solve_ok("x' = -x(t - pi/2); x(t) = sin(t) for t < 0; t = 0..3000", 1e-11);
    assert_near(outcome.solution.at(3000.0).unwrap()[0], 3000_f64.sin(), 1e-11, "x");
}

#[test]
fn only_a_text_with_no_history_gets_a_note() {
    let notes = |start: &str| Study::new(format!("x' = -x(t - 1); {start}; t = 0..2")).solve().unwrap().notes().len();
    assert_eq!([notes("x(0) = 1"), notes("x(t) = 1 for t < 0")], [1, 0]);
}

#[test]
fn each_fault_has_its_own_message() {
    let faults = [
        ("x' = -x(2t); x(0) = 1; t = 0..4", "Stopped at t = 0: `x(2*t)` looks ahead"),
        ("x' = -x(t - 1 + t^2/4); x(0) = 1; t = 0..4", "Stopped at t = 2:"),
        ("x' = x'(t - 1)/2 - x; x(0) = 1; t = 0..4", "neutral"),
        ("x' = -x(t - 1); x(t) = 1 for t < 0; t = 1..4", "must meet"),
        ("x' = -x(t - 1); x(t) = sin(t); x(0) = 0; t = 0..4", "`for t < 0`"),
        ("x' = -x(t - 1); x(t) = log(t) for t < 0; x(0) = 1; t = 0..4", "Check the history"),
        ("x' = x(t - 2); x(t) = t for -1 <= t <= 0; t = 0..1", "how far back"),
        ("x' = x(t^2 - 1) - x(t - 1); x(0) = 1; t = 0..1", "`delay(x, t - (t^2 - 1))`"),
        ("x' = -f(t - 1); f = x^2; x(t) = 2 for t < 0; t = 0..1", "`f*(t - 1)`"),
        ("x' = -x; x(t) = 2 for t < 0; t = 0..1", "no delay"),
        ("x' = -x(t - 1); x(4) = 1; t = 4..0", "only forwards"),
        ("x' = -x(t - 1); x(0) = 1; when x < 0: x(t - 1) = 0; t = 0..4", "cannot change the past"),
        ("x' = x^2 + x(t - 1); x(0) = 1; t = 0..4", "`x` blows up"),
    ];
    for (text, wanted) in faults {
        let outcome = solve(text, 1e-6);
        assert!(outcome.status != Status::Ok && outcome.message.contains(wanted), "{text}: {}", outcome.message);
    }
}
