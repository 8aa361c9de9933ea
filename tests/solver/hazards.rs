//! The kinds of model on which solvers give wrong answers silently, beyond those in `tests/cases/hard`.

use crate::{assert_near, field, solve, solve_ok};
use gwrm::study::{self, Options, Status};
use std::f64::consts::PI;

/// Many, since a fault often shows at some and not at others.
const TOLERANCES: [f64; 9] = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10];

/// Each model's first unknown at a time, and its largest size.
#[track_caller]
fn assert_values(models: &[(&str, f64, f64, f64)]) {
    for (&(text, t, wanted, scale), tol) in models.iter().flat_map(|model| TOLERANCES.map(|tol| (model, tol))) {
        let outcome = solve_ok(text, tol);
        let within = 10.0 * outcome.error_estimate.max(1e-13) * scale;
        assert_near(outcome.solution.at(t).unwrap()[0], wanted, within, &format!("{text} at {tol}"));
    }
}

#[test]
fn narrow_pulses_are_found() {
    assert_values(&[
        (
            "y' = 1/(1 + ((t - 40)/1e-4)^2); y(0) = 0; t = 0..100",
            100.0,
            1e-4 * (6e5_f64.atan() + 4e5_f64.atan()),
            3.2e-4,
        ),
        ("y' = 1 + sech((t - 40)/1e-3)^2; y(0) = 0; t = 0..100", 100.0, 100.002, 100.0),
        ("y' = 1 + tanh((t - 40)/1e-3) - tanh((t - 40.02)/1e-3); y(0) = 0; t = 0..100", 100.0, 100.04, 100.0),
        ("y' = 1 + exp(-((mod(t, 10) - 5)/0.01)^2); y(0) = 0; t = 0..100", 100.0, 100.0 + 0.1 * PI.sqrt(), 100.0),
        ("y' = y exp(-((t - 63)/0.01)^2); y(0) = 1; t = 0..100", 100.0, (0.01 * PI.sqrt()).exp(), 1.0),
        ("y' = if(sin(t) > 0.999999, 1, 0); y(0) = 0; t = 0..20", 20.0, 6.0 * 0.999999_f64.acos(), 0.01),
    ]);
}

#[test]
fn narrow_bumps_in_the_state_are_found() {
    assert_values(&[
        ("y' = exp(-((s - 63)/0.05)^2); s' = 1; s(0) = 0; y(0) = 1; t = 0..100", 100.0, 1.0 + 0.05 * PI.sqrt(), 1.1),
        ("y' = sech((s - 63)/0.01)^2; s' = 2; s(0) = 0; y(0) = 1; t = 0..100", 100.0, 1.01, 1.0),
        // The barrier is higher than the energy, so the particle comes back at the speed it had.
        ("v' = 1e4 (x - 37) exp(-((x - 37)/0.02)^2); x' = v; x(0) = 0; v(0) = 1; t = 0..100", 100.0, -1.0, 1.0),
    ]);
}

#[test]
fn switches_of_every_kind_end_intervals() {
    assert_values(&[
        ("y' = abs(sin(t)); y(0) = 0; t = 0..100pi", 100.0 * PI, 200.0, 200.0),
        ("y' = floor(t); y(10) = 45; t = 10..0", 2.0, 1.0, 45.0),
        ("y' = 1 + floor(y); y(0) = 0; t = 0..2", 1.5, 2.0, 4.0),
        ("y' = sqrt(abs(t - 1)); y(0) = 0; t = 0..2", 2.0, 4.0 / 3.0, 1.4),
        ("h' = -sqrt(max(h, 0)); h(0) = 1; t = 0..4", 3.0, 0.0, 1.0),
        ("x'' = -sign(x); x(0) = 1; x'(0) = 0; t = 0..40", 28.0 * 2_f64.sqrt(), 1.0, 1.0),
    ]);
    let ends: Vec<f64> =
        solve_ok("y' = step(t - 0.3); y(0) = 0; t = 0..1", 1e-6).solution.pieces.iter().map(|p| p.end).collect();
    assert!(ends.contains(&0.3), "{ends:?}");
}

#[test]
fn a_tank_stays_empty_from_every_level() {
    for level in [0.05, 0.31, 0.7, 0.9, 1.3, 1.7, 2.0, 2.9, 3.0] {
        assert_values(&[(&format!("h' = -sqrt(max(h, 0)); h(0) = {level}; t = 0..4"), 4.0, 0.0, level)]);
    }
}

#[test]
fn events_fire_as_their_conditions_turn_true() {
    let doses: f64 = (1..7).map(|k| (-0.1 * (50.0 - 8.0 * f64::from(k))).exp()).sum();
    assert_values(&[
        ("c' = -0.1c; c(0) = 0; when mod(t, 8) < 1: c = c + 1; t = 0..50", 50.0, doses, 1.8),
        ("x'' = 0; x(0) = 0; x'(0) = 1; when x > 1 or x < -1: x' = -x'; t = 0..100.5", 100.5, 0.5, 1.0),
        ("a' = 0; b' = 0; a(0) = 1; b(0) = 2; when t > 1: b = a, a = b; t = 0..2", 2.0, 2.0, 2.0),
        ("n' = 0; n(0) = 0; when cos(t) > 0: n = n + 1; t = 0..10", 10.0, 1.0, 1.0),
    ]);
    let spikes = solve_ok("v' = 2 - v; v(0) = 0; when v >= 1: v = 0; t = 0..100", 1e-8).events;
    assert_eq!(spikes.len(), 144);
    assert_near(spikes[143].t, 144.0 * 2_f64.ln(), 1e-6, "the last spike");
    assert_near(
        solve_ok("y'' = -2; y(0) = 0; y'(0) = 3; when y <= 0: stop; t = 0..7", 1e-8).t_reached,
        3.0,
        1e-9,
        "the landing",
    );
}

#[test]
fn awkward_starts_and_spans_are_solved() {
    assert_values(&[
        ("y' = cos(t - 1e9); y(1e9) = 0; t = 1e9..1e9 + 10", 1e9 + 10.0, 10_f64.sin(), 1.0),
        ("y' = sqrt(t); y(0) = 0; t = 0..1", 1.0, 2.0 / 3.0, 0.7),
        ("y' = 1/sqrt(t); y(0) = 0; t = 0..1", 1.0, 2.0, 2.0),
        ("y'' + 2/t*y' + y^5 = 0; y(0) = 1; y'(0) = 0; t = 0..9", 9.0, 28_f64.powf(-0.5), 1.0),
        ("a' = -a; b' = 1e40 a - 2b; a(0) = 1e-20; b(0) = 1e20; t = 0..5", 5.0, 1e-20 * (-5_f64).exp(), 1e-20),
    ]);
}

#[test]
fn small_values_keep_three_digits() {
    let models = [
        ("y' = -y; y(0) = 1; t = 0..2000", 500.0, (-500_f64).exp()),
        ("y' = -1e6 y; y(0) = 1; t = 0..10", 1e-4, (-100_f64).exp()),
        ("z' = (y - 1) - z; y' = 1 - y; y(0) = 2; z(0) = 0; t = 0..200", 20.0, 20.0 * (-20_f64).exp()),
        ("x' = -0.1 x - y; y' = x - 0.1 y; x(0) = 1; y(0) = 0; t = 0..2000", 600.0 * PI, (-60.0 * PI).exp()),
    ];
    for tol in [1e-1, 1e-3] {
        for (text, t, wanted) in models {
            assert_near(solve_ok(text, tol).solution.at(t).unwrap()[0], wanted, 1e-3 * wanted, text);
        }
    }
    let heat = solve_ok("u_t = u_xx; u(x, 0) = sin(x); u(0, t) = 0; u(pi, t) = 0; x = 0..pi; t = 0..100", 1e-3);
    assert_near(field(&heat, 20.0, 0.5 * PI, 0.0), (-20_f64).exp(), 1e-3 * (-20_f64).exp(), "heat");
}

/// From zero, the unknown is at first nothing but the pulse's far tail, which the rounding of time shakes.
#[test]
fn a_narrow_pulse_from_rest_takes_few_intervals_at_every_tolerance() {
    for rate in ["exp(-((t - 371.3)/1e-3)^2)", "exp(-(1000 t - 371300)^2)"] {
        for tol in (2..=10).map(|digits| 10_f64.powi(-digits)) {
            let outcome = solve_ok(&format!("x' = {rate}; x(0) = 0; t = 0..1000"), tol);
            assert_near(outcome.solution.at(371.3).unwrap()[0], 5e-4 * PI.sqrt(), 2e-2 * tol, rate);
            assert!(outcome.stats.intervals < 1500, "{rate} at {tol}: {:?}", outcome.stats);
        }
    }
}

#[test]
fn no_ball_goes_through_a_floor_at_any_height() {
    for (floor, drop) in [(0.0, 1.0), (1.0, 0.01), (1e3, 1.0), (1e3, 0.01), (-1e6, 1.0)] {
        for (restitution, tol) in [1e-6, 0.05, 0.3, 0.7, 0.9].into_iter().flat_map(|e| TOLERANCES.map(|tol| (e, tol))) {
            let text = format!(
                "y'' = -2; y(0) = {floor} + {drop}; y'(0) = 0; when y < {floor}: y' = -{restitution} y'; t = 0..30"
            );
            let outcome = solve(&text, tol);
            assert!(outcome.status == Status::Stopped && outcome.message.contains("pile up"), "{text} at {tol}");
            let rest = f64::sqrt(drop) * (1.0 + restitution) / (1.0 - restitution);
            assert_near(outcome.t_reached, rest, 1e-3 * rest, &text);
        }
    }
    let once = "y'' = -2; y(0) = 1; y'(0) = 0; n' = 0; n(0) = 0; when y < 0 and n < 1: y' = 1e-9, n = 1; t = 0..3";
    assert_values(&[(once, 3.0, -4.0 + 2e-9, 4.0)]);
}

#[test]
fn an_exact_equilibrium_is_kept() {
    let outcome = solve_ok("I' = 2I(1 - I/N) + (1 - S/N); N = S + I; S' = 0; S(0) = 49; I(0) = 0; t = 0..30", 1e-6);
    assert_eq!(outcome.solution.at(30.0).unwrap()[0], 0.0);
}

#[test]
fn what_a_coarse_clock_does_cost_is_told() {
    let wave = |omega: f64| {
        (format!("y' = cos({omega}(t - 2^31)); y(2^31) = 0; t = 2^31..2^31 + 1"), omega.sin() / omega, 1.0 / omega)
    };
    let since_reset = 200.0 - 288.0 * 2_f64.ln();
    let resets =
        ("y' = 2 - y; y(1e9) = 0; when y > 1: y = 0; t = 1e9..1e9 + 200".into(), 2.0 - 2.0 * (-since_reset).exp(), 1.0);
    for ((text, wanted, scale), tol) in
        [wave(314.0), wave(3000.0), resets].iter().flat_map(|case| [1e-4, 1e-10].map(|tol| (case, tol)))
    {
        let outcome = solve(text, tol);
        let got = outcome.solution.at(outcome.t_reached).unwrap()[0];
        assert_near(got, *wanted, 10.0 * outcome.error_estimate * scale, &format!("{text} at {tol}"));
    }
}

#[test]
fn a_clock_far_from_zero_costs_no_digits() {
    let outcome = solve_ok("y' = cos(t - 1e9); y(1e9) = 0; t = 1e9..1e9 + 10", 1e-11);
    assert_near(outcome.solution.at(1e9 + 10.0).unwrap()[0], 10_f64.sin(), 1e-10, "y");
}

#[test]
fn an_unknown_that_is_only_rounding_does_not_stall_the_solve() {
    for text in [
        "d' = sin(t)^2 + cos(t)^2 - 1; d(0) = 0; t = 0..20",
        "d' = x^2 + v^2 - 1; x' = v; v' = -x; d(0) = v(0) = 0; x(0) = 1; t = 0..20",
    ] {
        let outcome = solve(text, 1e-6);
        assert!(outcome.stats.intervals < 200 && outcome.solution.at(20.0).unwrap()[0].abs() < 1e-10, "{text}");
    }
}

#[test]
fn singularities_stop_the_solve_with_their_cause() {
    let singularities = [
        ("y' = 1 + y^2; y(0) = 0", PI / 2.0, "`y` blows up"),
        ("y' = exp(y); y(0) = 0", 1.0, "`y` blows up"),
        ("y' = 1/(t - 1); y(0) = 0", 1.0, "`1/(t - 1)` divides by zero"),
        ("y' = 1/(t - 1)^2; y(0) = 0", 1.0, "divides by zero"),
        ("y' = tan(t); y(0) = 0", PI / 2.0, "`tan(t)` becomes infinite"),
        ("y' = -1/y; y(0) = 1", 0.5, "`-1/y` divides by zero"),
        ("y' = 1/t; y(0) = 0", 0.0, "`1/t` divides by zero"),
        ("r'' = -1/r^2; r(0) = 1; r'(0) = 0", PI / 8_f64.sqrt(), "divides by zero"),
        ("y' = asin(t); y(0) = 0", 1.0, "`asin(t)` leaves its domain"),
        ("y' = sqrt(1 - t); y(0) = 0", 1.0, "`sqrt(1 - t)` leaves its domain"),
        ("y' = step(t - 1) sqrt(2 - t); y(0) = 0", 2.0, "`sqrt(2 - t)` leaves its domain"),
        ("y' = -1; z' = y^1.5; y(0) = 1; z(0) = 0", 1.0, "leaves its domain"),
        ("y'' = -2; y(0) = 2; y'(0) = 0; when y < 1: y' = -0.01y'", 1.0 + 0.02 / 0.99, "pile up"),
        ("y'' = -2; y(0) = 2; y'(0) = 0; when y < 1: y' = -1e-4 y'", 1.0002, "pile up"),
        ("y'' = -2; y(0) = 2; y'(0) = 0; when y < 1: y' = -1e-9 y'", 1.0, "pile up"),
        ("y'' = 2; y(0) = -1; y'(0) = 0; when y > 0: y' = -1e-9 y'", 1.0, "pile up"),
    ];
    for ((text, t, cause), tol) in singularities.into_iter().flat_map(|model| TOLERANCES.map(|tol| (model, tol))) {
        let outcome = solve(&format!("{text}; t = 0..3"), tol);
        assert!(
            outcome.status == Status::Stopped && outcome.message.contains(cause),
            "{text} at {tol}: {}",
            outcome.message
        );
        assert_near(outcome.t_reached, t, 1e-3, text);
        assert!(outcome.stats.intervals < 3000, "{text}");
    }
}

#[test]
fn a_spent_budget_keeps_what_was_solved_and_a_larger_one_gets_further() {
    let run = |budget| {
        study::run("y'' = -y; y(0) = 1; y'(0) = 0; t = 0..1e9", &Options { budget, ..Options::default() }, &mut ())
    };
    let (short, long) = (run(1e-3), run(4e-3));
    assert!(short.status == Status::Stopped && short.out_of_budget && short.message.contains("budget"));
    assert!(long.t_reached > 3.0 * short.t_reached);
    assert_near(short.solution.at(short.t_reached).unwrap()[0], short.t_reached.cos(), 1e-5, "the last value");
}

#[test]
fn a_peak_in_a_parameter_or_in_a_field_is_right_or_doubted() {
    let in_parameter = solve("y' = exp(-((a - 3.3)/0.02)^2); y(0) = 1; a = 3.3 in 0..10 spectral; t = 0..1", 1e-6);
    assert_eq!(in_parameter.status, Status::Inaccurate);
    // The peak saves the time ∫ w / (1 + w) du, whose series in the height 1/2 is √π width Σ -(-1/2)^k / √k.
    let saved: f64 = (1..60).map(|k| -(-0.5_f64).powi(k) / f64::from(k).sqrt()).sum::<f64>() * PI.sqrt() * 1e-3;
    let in_field =
        solve_ok("u_t = u_xx + 1 + exp(-((u - 2)/1e-3)^2)/2; u(0, x) = 0; x = 0..1 periodic; t = 0..9", 1e-7);
    assert_near(field(&in_field, 9.0, 0.5, 0.0), 9.0 + saved, 1e-5, "past the peak");
}

#[test]
fn a_constant_that_overflows_is_not_taken_for_a_number() {
    assert_eq!(solve("y' = t^300/(50^300 + t^300); y(0) = 1; t = 0..200", 1e-6).status, Status::Stopped);
}

/// The solution is `exp(-t)`, and rounding grows as `exp(rate t)`. Both passes must not grow the same seed.
#[test]
fn a_seed_of_rounding_is_never_confirmed_by_the_check() {
    for (rate, step) in [3, 5, 8].into_iter().flat_map(|rate| (0..30).map(move |step| (rate, step))) {
        let tol = 1e-3 * 0.6_f64.powi(step);
        let outcome = solve(&format!("y' = {rate}y - {}exp(-t); y(0) = 1; t = 0..20", rate + 1), tol);
        assert_eq!(outcome.status, Status::Inaccurate, "rate {rate} at {tol:e}");
    }
}

/// A fast exchange with a slow leak. The rounding of the fast terms gathers in the total, where nothing damps it.
#[test]
fn rounding_in_a_conserved_total_is_neither_chased_nor_hidden() {
    const LEAK: f64 = 1.0 / 64.0;
    for (k, tol) in [1e4, 1e5, 1e6, 1e7].into_iter().flat_map(|k| [1e-6, 1e-8, 1e-9, 1e-11].map(|tol| (k, tol))) {
        let text = format!("a' = -({k} + 1/64) a + 3*{k} b; b' = {k} a - 3*{k} b; a(0) = 3; b(0) = 1; t = 0..100");
        let outcome = study::run(&text, &Options { tol, budget: 0.05, ..Options::default() }, &mut ());
        // The eigenvalues have the sum -(4k + LEAK) and the product 3k LEAK, and b'(0) = 0.
        let sum = 4.0 * k + LEAK;
        let fast = -0.5 * (sum + (sum * sum - 12.0 * k * LEAK).sqrt());
        let slow = 3.0 * k * LEAK / fast;
        let miss = |t: f64| (outcome.solution.at(t).unwrap()[1] - fast / (fast - slow) * (slow * t).exp()).abs();
        let error = (1..=100).map(|t| miss(f64::from(t))).fold(0.0, f64::max);
        assert!(error <= 10.0 * outcome.error_estimate.max(1e-13), "{k} at {tol}: {error:e}, {}", outcome.message);
        assert!(outcome.error_estimate < tol.max(1e-14 * k), "{k} at {tol}: {:e}", outcome.error_estimate);
    }
}
