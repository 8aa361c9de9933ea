//! Rectangles with periodic or insulated sides, and polar coordinates, against closed forms.

use crate::{assert_near, field, solve, solve_ok};
use gwrm::{Answer, Status, Study};
use std::f64::consts::PI;

const TORUS: &str = "x = 0..2pi periodic; y = 0..2pi periodic";
const BOX: &str = "x = 0..pi insulated; y = 0..pi insulated";
const PLACES: [[f64; 2]; 4] = [[0.0, 0.3], [0.61, 2.9], [1.52, 1.6], [3.1, 0.9]];

fn answer(text: &str, tol: f64) -> Answer {
    Study::new(text).tolerance(tol).solve().unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn is_in_waves(answer: &Answer) -> bool {
    answer.svg("spectrum", [600, 400]).unwrap().contains("Fourier")
}

/// For `u` of size about 1, at a loose and a tight tolerance.
#[track_caller]
fn assert_solves(text: &str, end: f64, exact: impl Fn(f64, f64, f64) -> f64) {
    for tol in [1e-3, 1e-8] {
        let answer = answer(&format!("{text}; t = 0..{end}"), tol);
        assert_eq!(answer.status(), Status::Ok, "{text} at {tol}: {}", answer.message());
        assert!(is_in_waves(&answer), "{text} at {tol}");
        for (t, [x, y]) in
            [0.0, 0.013, 0.37, 1.0].into_iter().flat_map(|share| PLACES.map(|place| (share * end, place)))
        {
            let got = answer.field("u", t, &[x, y]).unwrap();
            assert_near(got, exact(t, x, y), tol, &format!("{text} at {t}, {x}, {y}"));
        }
    }
}

#[test]
fn linear_equations_of_each_kind() {
    let heat = format!("u_t = u_xx + 2u_yy; {BOX}; u(0, x, y) = cos(x) cos(2y)");
    assert_solves(&heat, 0.3, |t, x, y| x.cos() * (2.0 * y).cos() * (-9.0 * t).exp());
    let channel =
        "u_tt = ∇²u; x = 0..2pi periodic; y = 0..pi insulated; u(0, x, y) = sin(3x) cos(4y); u_t(0, x, y) = 0";
    assert_solves(channel, 5.0, |t, x, y| (3.0 * x).sin() * (4.0 * y).cos() * (5.0 * t).cos());
    let plate = format!("u_t = -∇⁴u + u_x; {TORUS}; u(0, x, y) = sin(x + y)");
    assert_solves(&plate, 0.5, |t, x, y| (x + y + t).sin() * (-4.0 * t).exp());
    let quantum = format!("u_t = -∇²v; v_t = ∇²u; {TORUS}; u(0, x, y) = cos(x + 2y); v(0, x, y) = sin(x + 2y)");
    assert_solves(&quantum, 2.0, |t, x, y| (x + 2.0 * y - 5.0 * t).cos());
    let chain =
        format!("u_t = ∇²u + v; v_t = ∇²v + w; w_t = ∇²w; {BOX}; u(0, x, y) = 0; v(0, x, y) = 0; w(0, x, y) = 4cos(x)");
    assert_solves(&chain, 3.0, |t, x, _| 2.0 * t * t * (-t).exp() * x.cos());
}

#[test]
fn nonlinear_equations_of_each_kind() {
    // By Cole and Hopf, `exp(u)` obeys the heat equation.
    let growth = format!("u_t = ∇²u + u_x^2 + u_y^2; {BOX}; u(0, x, y) = ln(1.4 + cos(x) cos(y))");
    assert_solves(&growth, 1.0, |t, x, y| (1.4 + (-2.0 * t).exp() * x.cos() * y.cos()).ln());
    let spiral = format!(
        "u_t = ∇²u + 3u - v - u (u^2 + v^2); v_t = ∇²v + 3v + u - v (u^2 + v^2); {TORUS}
        u(0, x, y) = 0.5cos(x); v(0, x, y) = 0.5sin(x)"
    );
    assert_solves(&spiral, 2.0, |t, x, _| (x + t).cos() / (0.5 + 3.5 * (-4.0 * t).exp()).sqrt());
    // The source makes `w` the solution.
    let porous = format!(
        "w = 0.7 + 0.3cos(t) cos(x); u_t = u ∇²u - 0.3sin(t) cos(x) + 0.3w cos(t) cos(x); {BOX}; u(0, x, y) = 0.7 + 0.3cos(x)"
    );
    assert_solves(&porous, 4.0, |t, x, _| 0.7 + 0.3 * t.cos() * x.cos());
}

#[test]
fn a_spot_needs_hundreds_of_modes_and_may_lie_anywhere() {
    for centre in [0.0, 1.0_f64] {
        let text = format!(
            "u_t = ∇²u; x = -150..150 periodic; y = -20..20 periodic; u(0, x, y) = exp(-(x - {centre})^2 - y^2); t = 0..1"
        );
        let answer = answer(&text, 1e-3);
        assert_eq!(answer.status(), Status::Ok, "{}", answer.message());
        let exact = (-(0.5 - centre).powi(2) / 3.0).exp() / 3.0;
        assert_near(answer.field("u", 0.5, &[0.5, 0.0]).unwrap(), exact, 1e-3, &text);
    }
}

#[test]
fn a_faint_seed_grows_and_one_below_rounding_is_doubted() {
    let text = |seed: f64| {
        format!("u_t = -0.5(u - 1) - 0.02u_xx - 0.0001u_xxxx; {TORUS}; u(0, x, y) = 1 + {seed:e} cos(10x); t = 0..36")
    };
    let faint = answer(&text(1e-8), 1e-3);
    assert_eq!(faint.status(), Status::Ok, "{}", faint.message());
    assert_near(faint.field("u", 36.0, &[0.0, 1.0]).unwrap(), 1.0 + 1e-8 * 18_f64.exp(), 2e-3, "the grown seed");
    let lost = answer(&text(1e-20).replace("0..36", "0..92"), 1e-3);
    assert_eq!(lost.status(), Status::Inaccurate);
}

#[test]
fn a_wave_that_looks_level_on_a_coarse_grid_is_seen() {
    assert_solves(&format!("u_t = 0.0001u_xx; {TORUS}; u(0, x, y) = cos(60x)"), 1.0, |t, x, _| {
        (60.0 * x).cos() * (-0.36 * t).exp()
    });
    let forced = format!("u_t = 0.001u_xx + cos(60x); {TORUS}; u(0, x, y) = 0");
    assert_solves(&forced, 1.0, |t, x, _| (60.0 * x).cos() * (1.0 - (-3.6 * t).exp()) / 3.6);
}

#[test]
fn what_does_not_suit_is_left_to_chebyshev_modes() {
    let pulsed = answer(&format!("u_t = ∇²u + 100exp(-(100(t - 0.4))^2); {BOX}; u(0, x, y) = 1; t = 0..1"), 1e-6);
    assert_near(pulsed.field("u", 1.0, &[1.0, 1.0]).unwrap(), 1.0 + PI.sqrt(), 3e-6, "a pulse");
    assert!(!is_in_waves(&pulsed));
    // Cosines meet these sides' conditions, but a flow through them does not look the same in a mirror.
    let start = "u(0, x, y) = exp(-x/2) (cos(x) + sin(x)/2)";
    let carried = answer(&format!("u_t = ∇²u + u_x; {BOX}; {start}; t = 0..1"), 1e-6);
    let exact = (-0.5 - 1.25_f64).exp() * (1_f64.cos() + 0.5 * 1_f64.sin());
    assert_near(carried.field("u", 1.0, &[1.0, 1.0]).unwrap(), exact, 1e-6, "a flow");
    let blowing = solve(&format!("u_t = ∇²u + u^2; {TORUS}; u(0, x, y) = 2; t = 0..1"), 1e-4);
    assert!(blowing.message.contains("`u` blows up"), "{}", blowing.message);
}

#[test]
fn programs_get_chebyshev_series() {
    let text = format!("u_t = ∇²u; {TORUS}; u(0, x, y) = sin(7x) + cos(y); t = 0..0.1");
    let exact = (7.0_f64 * 0.3).sin() * (-49.0_f64 * 0.02).exp() + 5_f64.cos() * (-0.02_f64).exp();
    let mut outcome = solve_ok(&text, 1e-9);
    assert_near(field(&outcome, 0.02, 0.3, 5.0), exact, 2e-9, "the released outcome");
    outcome.solution = answer(&text, 1e-9).solution().clone();
    assert_near(field(&outcome, 0.02, 0.3, 5.0), exact, 2e-9, "the answer's series");
}

#[test]
fn a_ring_vibrates_and_is_drawn_round() {
    // Bessel's function of order 1/2 is `sin(k r)/√r`.
    let text = "u_tt = u_rr + u_r/r + u_ss/r^2; r = 1..2; s = 0..2pi; t = 0..1
        u(0, r, s) = sin(pi r) sin(s/2)/sqrt(r); u_t(0, r, s) = 0; u = 0 on the boundary";
    let ring = answer(text, 1e-6);
    let exact = (1.5 * PI).sin() * 1_f64.sin() / 1.5_f64.sqrt() * (0.8 * PI).cos();
    assert_near(ring.field("u", 0.8, &[1.5, 2.0]).unwrap(), exact, 1e-6, "the ring");
    assert!(ring.svg("disc", [600, 400]).unwrap().contains("<image"));
    assert!(answer(&text.replace("u_ss/r^2", "u_ss"), 1e-2).svg("disc", [600, 400]).is_err());
}

#[test]
fn a_value_cannot_be_held_at_the_centre_of_a_disc() {
    let text = "u_t = u_rr + u_r/r + u_ss/r^2; r = 0..1; s = 0..2pi periodic; t = 0..0.1
        u(t, 0, s) = 0; u(t, 1, s) = 0; u(0, r, s) = r^2 (1 - r^2)^6";
    let outcome = solve(text, 1e-4);
    assert!(outcome.status == Status::Inaccurate && outcome.message.contains("centre"), "{}", outcome.message);
}

#[test]
fn the_angle_may_come_first() {
    let text = "u_t = u_rr + u_r/r + u_aa/r^2; r = 0..1; a = 0..2pi periodic; t = 0..1
        u(t, a, 0) = 0; u(t, a, 1) = (1 + 8t) sin(a); u(0, a, r) = r^3 sin(a)";
    let disc = answer(text, 1e-6);
    assert_eq!(disc.status(), Status::Ok, "{}", disc.message());
    assert_near(disc.field("u", 0.5, &[1.0, 0.3]).unwrap(), (0.027 + 4.0 * 0.3) * 1_f64.sin(), 1e-5, "the disc");
    assert!(disc.svg("disc", [600, 400]).is_ok());
}

/// The mean is zero, but its rounding grows as `exp(5t)` and overtakes the seed.
#[test]
fn rounding_in_the_longest_wave_is_not_taken_for_the_solution() {
    for (seed, end) in [(1e-12, 7.0), (1e-11, 6.5), (1e-9, 5.2)] {
        let text = format!("u_t = ∇²u + 5u; u(0, x, y) = {seed} cos(x) + cos(3y); {TORUS}; t = 0..{end}");
        let wanted = seed * f64::exp(4.0 * end);
        for tol in [3e-2, 1e-3, 1e-5] {
            let answer = answer(&text, tol);
            let error = (answer.field("u", end, &[0.0, 0.0]).unwrap() / wanted - 1.0).abs();
            assert!(answer.status() != Status::Ok || error < 2.0 * tol, "{seed} at {tol}: {error}");
        }
    }
}
