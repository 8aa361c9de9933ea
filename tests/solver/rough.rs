//! PDEs whose solutions are not smooth, against closed forms. The errors are sampled on the kinks, where they peak.

use crate::{field, solve};
use gwrm::study::{self, Options, Outcome, Status};
use std::f64::consts::PI;

const HELD: &str = "x = 0..1; u(t, 0) = 0; u(t, 1) = 0";
const HELD_SQUARE: &str = "x = 0..1; y = 0..1; u(t, 0, y) = 0; u(t, 1, y) = 0; u(t, x, 0) = 0; u(t, x, 1) = 0";

/// Where a point that has run to `x` is, after its reflections at 0 and 1.
fn folded(x: f64) -> f64 {
    1.0 - (x.rem_euclid(2.0) - 1.0).abs()
}

/// D'Alembert's solution for a string that is held at 0 and 1, and let go from `shape`.
fn string(shape: impl Fn(f64) -> f64) -> impl Fn(f64, f64) -> f64 {
    let odd = move |x: f64| shape(folded(x)) * (1.0 - x.rem_euclid(2.0)).signum();
    move |t, x| 0.5 * (odd(x - t) + odd(x + t))
}

/// Over the span and 0..1, and along the characteristics from `kink`.
fn true_error(outcome: &Outcome, kink: f64, exact: &impl Fn(f64, f64) -> f64) -> f64 {
    let times = (0..=100).map(|k| outcome.t_reached * f64::from(k) / 100.0);
    let places = |t: f64| (0..=10).map(|k| 0.1 * f64::from(k)).chain([folded(kink + t), folded(kink - t)]);
    let misses = times.flat_map(|t| places(t).map(move |x| (field(outcome, t, x, 0.0) - exact(t, x)).abs()));
    misses.fold(0.0, f64::max)
}

#[track_caller]
fn assert_honest(outcome: &Outcome, error: f64) {
    let estimate = outcome.error_estimate;
    assert!(error <= 2.0 * estimate && estimate <= 10.0 * error, "an error of {error:e}, estimated as {estimate:e}");
}

/// For a solution of size 1.
#[track_caller]
fn assert_reaches(text: &str, tol: f64, kink: f64, exact: impl Fn(f64, f64) -> f64) {
    let outcome = solve(text, tol);
    assert_eq!(outcome.status, Status::Ok, "{text}: {}", outcome.message);
    let error = true_error(&outcome, kink, &exact);
    assert!(error <= tol, "{text} is off by {error:e}");
    assert_honest(&outcome, error);
}

#[test]
fn kinks_travel_within_the_tolerance() {
    let plucked = format!("u_tt = u_xx; {HELD}; u(0, x) = 2min(x, 1 - x); u_t(0, x) = 0; t = 0..1");
    assert_reaches(&plucked, 1e-2, 0.5, string(|x| 2.0 * x.min(1.0 - x)));
    let entering = "u_t = -u_x; x = 0..1; u(t, 0) = sin(3t); u(0, x) = 0; t = 0..1";
    assert_reaches(entering, 3e-3, 0.0, |t, x| (3.0 * (t - x).max(0.0)).sin());
    let bowed = format!("u_tt = u_xx; {HELD}; u(0, x) = 4x(1 - x); u_t(0, x) = 0; t = 0..2");
    assert_reaches(&bowed, 1e-4, 0.0, string(|x| 4.0 * x * (1.0 - x)));
}

#[test]
fn the_tolerance_that_is_named_can_be_had() {
    let text = format!("u_tt = u_xx; {HELD}; u(0, x) = 2min(x, 1 - x); u_t(0, x) = 0; t = 0..0.7");
    let solve = |tol| study::run(&text, &Options { tol, budget: 0.1, ..Options::default() }, &mut ());
    let tight = solve(1e-8);
    assert_eq!(tight.status, Status::Inaccurate);
    assert_honest(&tight, true_error(&tight, 0.5, &string(|x| 2.0 * x.min(1.0 - x))));
    let named = tight.message.split("A tolerance of ").nth(1).and_then(|rest| rest.split(' ').next()?.parse().ok());
    let modest = solve(named.expect(&tight.message));
    assert!(modest.status == Status::Ok && modest.message.contains("`u_t`"), "{}", modest.message);
}

#[test]
fn a_jump_that_travels_is_never_ok_but_stays_a_fair_picture() {
    let pulse = "u_t = -u_x; u(0, x) = if(0.2 < x < 0.5, 1, 0); t = 0..0.4";
    // Round a ring no finer grid is stable, so the picture is not fair there.
    let in_ring = solve(&format!("{pulse}; x = 0..1 periodic"), 0.05);
    assert!(in_ring.status == Status::Inaccurate && in_ring.error_estimate > 0.5, "{}", in_ring.message);
    let outcome = solve(&format!("{pulse}; x = 0..1.5; u(t, 0) = 0"), 0.05);
    assert!(outcome.status == Status::Inaccurate && outcome.message.contains("jump"), "{}", outcome.message);
    assert!(!outcome.message.contains("can be had"));
    assert!((field(&outcome, 0.4, 0.75, 0.0) - 1.0).abs() < 0.05 && field(&outcome, 0.4, 0.3, 0.0).abs() < 0.05);
}

#[test]
fn a_round_edge_in_a_plane_keeps_its_place() {
    let start = "u(0, x, y) = if((x - 0.5)^2 + (y - 0.5)^2 < 0.04, 1, 0)";
    let outcome = solve(&format!("u_t = u_xx + u_yy; {HELD_SQUARE}; {start}; t = 0..0.3"), 1e-2);
    assert_eq!(outcome.status, Status::Ok, "{}", outcome.message);
    // Until the sides are felt, the centre has `1 - exp(-r² / 4t)`.
    assert!((field(&outcome, 0.01, 0.5, 0.5) - (1.0 - (-1_f64).exp())).abs() < 1e-3);
}

#[test]
fn each_trouble_gets_its_own_name() {
    let porous = "u_t = 2u u_xx + 2u_x^2; x = -6..6; u(t, -6) = 0; u(t, 6) = 0; u(1, x) = max(0, 1 - x^2/12); t = 1..2";
    let beam = format!("u_tt = -u_xxxx; {HELD}; u_xx(t, 0) = 0; u_xx(t, 1) = 0; u_t(0, x) = 0; t = 0..0.1");
    let troubles = [
        (
            "u_t = -u u_x; x = -1..3; u(t, -1) = 0.5; u(0, x) = 0.5 + step(x); t = 0..1".into(),
            "0, which opens into a rare",
        ),
        ("u_t = -u u_x; x = -1..3; u(t, -1) = 2; u(0, x) = 2 - step(x); t = 0..1".into(), "0, which is a shock"),
        (porous.into(), "diffusion vanishes at a front"),
        (format!("u_t = u u_xx; {HELD}; u(0, x) = sin(2pi x); t = 0..1"), "ill-posed"),
        (format!("{beam}; u(0, x) = x - 2x^3 + x^4"), "in a higher derivative"),
        (
            format!(
                "u_t = u_xx + u_yy; {HELD_SQUARE}; u(0, x, y) = exp(-3000((x - 0.5)^2 + (y - 0.5)^2)); t = 0..0.001"
            ),
            "too narrow",
        ),
    ];
    for (text, cause) in troubles {
        let outcome = study::run(&text, &Options { tol: 1e-8, budget: 0.2, ..Options::default() }, &mut ());
        assert!(outcome.message.contains(cause), "{text}: {}", outcome.message);
    }
}

#[test]
fn a_smooth_wave_is_not_called_rough_when_its_budget_ends() {
    let text = format!("u_tt = u_xx; {HELD}; u(0, x) = sin(pi x); u_t(0, x) = 0; t = 0..1e5");
    let outcome = study::run(&text, &Options { budget: 0.01, ..Options::default() }, &mut ());
    assert!(outcome.status == Status::Stopped && outcome.out_of_budget, "{}", outcome.message);
    let t = outcome.t_reached;
    assert!((field(&outcome, t, 0.5, 0.0) - (PI * t).cos()).abs() < 1e-5);
}

/// Four such plates, each with another hot side, add up to one that is hot all over.
#[test]
fn a_plate_with_one_hot_side_settles_to_a_quarter_at_its_centre() {
    for side in ["u(t, x, 1) = ", "u(t, 0, y) = "] {
        let sides = HELD_SQUARE.replace(&format!("{side}0"), &format!("{side}1"));
        let outcome = solve(&format!("u_t = ∇²u; {sides}; u(0, x, y) = 0; t = 0..2"), 1e-3);
        assert!((field(&outcome, 2.0, 0.5, 0.5) - 0.25).abs() < 1e-3, "{side}1");
    }
}
