//! PDEs against closed forms, beyond those in `tests/cases`.

use crate::{assert_near, field, solve, solve_ok};
use gwrm::chebyshev::{self, Transform};
use gwrm::study::{self, Options, Status};
use std::f64::consts::PI;

const HELD: &str = "x = 0..1; u(t, 0) = 0; u(t, 1) = 0";
const HELD_SQUARE: &str = "x = 0..1; y = 0..1; u(t, 0, y) = 0; u(t, 1, y) = 0; u(t, x, 0) = 0; u(t, x, 1) = 0";
const TORUS: &str = "x = 0..2pi periodic; y = 0..2pi periodic";

/// For a solution of size about 1.
#[track_caller]
fn assert_solves(text: &str, times: &[f64], exact: impl Fn(f64, f64, f64) -> f64) {
    let outcome = solve_ok(text, 1e-6);
    for (&t, (x, y)) in
        times.iter().flat_map(|t| [(0.05, 0.3), (0.31, 0.9), (0.52, 0.5), (0.97, 0.1)].map(|place| (t, place)))
    {
        assert_near(field(&outcome, t, x, y), exact(t, x, y), 2e-6, &format!("{text} at {t}, {x}"));
    }
}

/// `Σ term(nπ) exp(-n²π²t)`.
fn modes(t: f64, term: impl Fn(f64) -> f64) -> f64 {
    (1..400).map(|n| f64::from(n) * PI).map(|k| term(k) * (-k * k * t).exp()).sum()
}

fn quenched(t: f64, x: f64) -> f64 {
    modes(t, |k| 2.0 * (1.0 - k.cos()) / k * (k * x).sin())
}

#[test]
fn a_rough_start_is_right_after_its_layer() {
    let jump = "u_t = u_xx; x = 0..1; u(0, x) = step(x - 0.3); u_x(t, 0) = 0; u_x(t, 1) = 0; t = 0..0.5";
    assert_solves(jump, &[1e-4, 0.5], |t, x, _| 0.7 - modes(t, |k| 2.0 * (0.3 * k).sin() / k * (k * x).cos()));
    assert_eq!(solve(jump, 1e-6).initial_layer, Some(5e-5));
    let saw = "u_t = u_xx; x = 0..1 periodic; u(0, x) = x; t = 0..0.1";
    assert_solves(saw, &[1e-3, 0.1], |t, x, _| 0.5 - modes(4.0 * t, |k| (2.0 * k * x).sin() / k));
    let switched = "u_t = u_xx; x = 0..1; u(0, x) = 0; u(t, 0) = 0; u(t, 1) = step(t - 0.2); t = 0..1";
    assert_solves(switched, &[0.21, 1.0], |t, x, _| x + modes(t - 0.2, |k| 2.0 * k.cos() / k * (k * x).sin()));
    let plate = format!("u_t = u_xx + u_yy; {HELD_SQUARE}; u(0, x, y) = 1; t = 0..0.2");
    assert_solves(&plate, &[0.01, 0.2], |t, x, y| quenched(t, x) * quenched(t, y));
}

#[test]
fn a_narrow_profile_is_found() {
    let text = format!("u_t = 0.001u_xx; {HELD}; u(0, x) = exp(-((x - 0.52)/0.001)^2); t = 0..1");
    assert_solves(&text, &[0.01, 1.0], |t, x, _| {
        (-(x - 0.52).powi(2) / (1e-6 + 0.004 * t)).exp() / (1.0 + 4000.0 * t).sqrt()
    });
}

#[test]
fn equations_of_each_order_on_a_line() {
    let at_rest = "u(0, x) = sin(pi x); u_t(0, x) = 0; t = 0..2";
    let beam = format!("u_tt = -u_xxxx; {HELD}; u_xx(t, 0) = 0; u_xx(t, 1) = 0; {at_rest}");
    assert_solves(&beam, &[2.0], |t, x, _| (PI * x).sin() * (PI * PI * t).cos());
    let (damping, speed) = (0.05 * PI * PI, PI * (1.0 - 0.0025 * PI * PI).sqrt());
    let viscous = |t: f64, x: f64, _| {
        (PI * x).sin() * (-damping * t).exp() * ((speed * t).cos() + damping / speed * (speed * t).sin())
    };
    assert_solves(&format!("u_tt = u_xx + 0.1u_txx; {HELD}; {at_rest}"), &[2.0], viscous);
    let sound = format!("u_t = v_x; v_t = u_x; {HELD}; u(0, x) = sin(pi x); v(0, x) = 0; t = 0..5");
    assert_solves(&sound, &[4.7], |t, x, _| (PI * x).sin() * (PI * t).cos());
    let turning = "u_t = -sin(x) u_x; x = 0..2pi periodic; u(0, x) = cos(x); t = 0..2";
    assert_solves(turning, &[2.0], |t, x, _| (2.0 * ((x / 2.0).tan() * (-t).exp()).atan()).cos());
    assert_solves("u_t = -x u; x = 0..1; u(0, x) = 1; t = 0..3", &[3.0], |t, x, _| (-x * t).exp());
    let ball = "u_t = u_rr + 2/r*u_r; r = 0..1; u_r(t, 0) = 0; u(t, 1) = 0; u(0, r) = sin(pi r)/(pi r); t = 0..0.3";
    assert_solves(ball, &[0.1], |t, r, _| (PI * r).sin() / (PI * r) * (-PI * PI * t).exp());
}

#[test]
fn equations_of_each_kind_in_a_plane() {
    let membrane =
        format!("u_tt = u_xx + u_yy; {HELD_SQUARE}; u(0, x, y) = sin(pi x) sin(2pi y); u_t(0, x, y) = 0; t = 0..3");
    assert_solves(&membrane, &[3.0], |t, x, y| (PI * x).sin() * (2.0 * PI * y).sin() * (5_f64.sqrt() * PI * t).cos());
    let mixed = format!("u_t = u_xx + u_xy + u_yy; {TORUS}; u(0, x, y) = sin(x + 2y); t = 0..0.5");
    assert_solves(&mixed, &[0.2], |t, x, y| (x + 2.0 * y).sin() * (-7.0 * t).exp());
    let carried = format!("u_t = -u_x - 0.5u_y; {TORUS}; u(0, x, y) = sin(x) cos(y); t = 0..3");
    assert_solves(&carried, &[3.0], |t, x, y| (x - t).sin() * (y - t / 2.0).cos());
    let pair = format!(
        "u_t = u_xx + u_yy + v; v_t = v_xx + v_yy - u; {TORUS}; u(0, x, y) = sin(x) sin(y); v(0, x, y) = 0; t = 0..1"
    );
    assert_solves(&pair, &[1.0], |t, x, y| x.sin() * y.sin() * (-2.0 * t).exp() * t.cos());
    let sides = "u_x(t, 0, y) = 0; u_x(t, 1, y) + tan(1) u(t, 1, y) = 0; u_y(t, x, 0) = 0; u(t, x, 1) = w";
    let robin =
        format!("u_t = u_xx + u_yy; x = 0..1; y = 0..1; w = exp(-2t) cos(x) cos(y); u(0, x, y) = w; {sides}; t = 0..1");
    assert_solves(&robin, &[0.4], |t, x, y| (-2.0 * t).exp() * x.cos() * y.cos());
}

#[test]
fn a_wave_keeps_its_energy_over_100_periods() {
    let outcome = solve_ok(
        &format!("u_tt = u_xx; {HELD}; u(0, x) = sin(pi x) + 0.2 sin(3pi x); u_t(0, x) = 0; t = 0..200"),
        1e-6,
    );
    let transform = Transform::new(80);
    let xs: Vec<f64> = transform.nodes.iter().map(|x| 0.5 * (x + 1.0)).collect();
    for t in [0.0, 77.3, 199.6, 200.0] {
        let piece = outcome.solution.piece_at(t).unwrap();
        let (grid, state) = (piece.grid.as_ref().unwrap(), piece.values(t).collect::<Vec<f64>>());
        let (slopes, speeds) =
            (grid.sample(&state, [1, 0], &xs, &[0.0]), grid.sample(&state[grid.entries()..], [0, 0], &xs, &[0.0]));
        let density: Vec<f64> =
            slopes.iter().zip(speeds).map(|(slope, speed)| 0.5 * (slope * slope + speed * speed)).collect();
        let wanted = PI * PI / 4.0 * 1.36;
        assert_near(chebyshev::mean(&transform.coefficients(&density)), wanted, 1e-6 * wanted, "the energy");
    }
}

#[test]
fn subdomains_follow_a_front_and_merge_behind_it() {
    let front = "w = 1/(1 + exp((x - 0.1 - t/2)/0.002)); u_t = 0.001u_xx - u u_x; x = 0..1; u(0, x) = w; u(t, 0) = w; u(t, 1) = w; t = 0..1.6";
    let outcome = solve_ok(front, 1e-5);
    assert_near(field(&outcome, 1.6, 0.901, 0.0), 1.0 / (1.0 + 0.5_f64.exp()), 1e-4, "the front");
    let breaks = &outcome.solution.pieces.last().unwrap().grid.as_ref().unwrap().breaks;
    assert!(breaks.len() < 25 && breaks.iter().filter(|&&x| x < 0.7).count() <= 4, "{breaks:?}");
}

#[test]
fn the_papers_mode_keeps_the_grid_that_it_is_given() {
    let options = Options { order: Some(6), space_order: Some(9), subdomains: Some(3), ..Options::default() };
    let outcome = study::run(&format!("u_t = u_xx; {HELD}; u(0, x) = sin(pi x); t = 0..0.5"), &options, &mut ());
    assert!(
        outcome
            .solution
            .pieces
            .iter()
            .all(|p| p.modes == 7 && p.grid.as_ref().is_some_and(|g| g.subdomains() == 3 && g.modes[0] == 10))
    );
    assert_near(field(&outcome, 0.5, 0.5, 0.0), (-PI * PI / 2.0).exp(), 2.0 * outcome.error_estimate, "the middle");
    assert!(outcome.error_estimate < 1e-3);
}

#[test]
fn what_cannot_be_solved_is_named() {
    let hump = "u(0, x) = sin(pi x); t = 0..1";
    let troubles = [
        (format!("u_t = -u_xx; {HELD}; {hump}"), 0.0, "backward heat"),
        (format!("u_tt = -u_xx; {HELD}; u_t(0, x) = 0; {hump}"), 0.0, "ill-posed"),
        (format!("u_t = u_xx - u_yy; {TORUS}; u(0, x, y) = sin(x); t = 0..1"), 0.0, "ill-posed"),
        (format!("u_t = -u_x; x = 0..1; u(t, 1) = 0; {hump}"), 0.0, "where the flow enters"),
        (format!("u_t = u_xx; x = 0..1; u(t, 0) = 0; u_x(t, 0) = 0; {hump}"), 0.0, "on each side"),
        (format!("u_t = -u u_x; x = -1..1 periodic; {hump}"), 1.0 / PI, "shock"),
        ("u_t = u_xx + u^2; x = 0..1 periodic; u(0, x) = 2; t = 0..1".into(), 0.5, "`u` blows up"),
        (format!("u_t = u_xx + log(u - 2); {HELD}; {hump}"), 0.0, "`log(u - 2)` leaves its domain"),
    ];
    for (text, t, cause) in troubles {
        let outcome = solve(&text, 1e-5);
        assert!(outcome.status == Status::Stopped && outcome.message.contains(cause), "{text}: {}", outcome.message);
        assert_near(outcome.t_reached, t, 2e-3, &text);
    }
}

#[test]
fn a_lasting_jump_is_inaccurate_but_still_a_fair_picture() {
    let plucked = solve(&format!("u_tt = u_xx; {HELD}; u(0, x) = min(x, 1 - x); u_t(0, x) = 0; t = 0..1.3"), 1e-6);
    assert!(plucked.status == Status::Inaccurate && plucked.message.contains("kink"));
    assert_near(field(&plucked, 1.3, 0.5, 0.0), -0.2, 5e-3, "the string's middle");
    let plate = solve(
        &format!("u_t = u_xx + u_yy; {}; u(0, x, y) = 0; t = 0..1", HELD_SQUARE.replacen("y) = 0", "y) = 1", 1)),
        1e-6,
    );
    assert!(plate.status == Status::Inaccurate && plate.message.contains("corner"));
    assert_near(field(&plate, 1.0, 0.5, 0.5), 0.25, 1e-3, "the plate's middle");
}

#[test]
fn a_plane_that_outgrows_its_budget_keeps_what_it_has() {
    let text = format!("u_t = -sin(y) u_x; {TORUS}; u(0, x, y) = sin(x); t = 0..1000");
    let outcome = study::run(&text, &Options { budget: 0.02, ..Options::default() }, &mut ());
    assert!(outcome.status == Status::Stopped && outcome.message.contains("budget"), "{}", outcome.message);
    let t = outcome.t_reached;
    assert!(t > 0.1);
    assert_near(field(&outcome, t, 1.0, 2.0), (1.0 - t * 2_f64.sin()).sin(), 1e-5, "the last frame");
}
