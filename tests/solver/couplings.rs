//! PDEs as a textbook prints them, against closed forms: operators, jumps, constraints, numbers and free ends.

use crate::{assert_near, field, solve, solve_ok};
use gwrm::study::Status;
use std::f64::consts::PI;

const HELD: &str = "x = 0..1; u = 0 on the boundary";
const RING: &str = "x = 0..2pi periodic";

/// The first field, at a time and a place. It has a size of about 1.
#[track_caller]
fn assert_has(text: &str, [t, x, y]: [f64; 3], wanted: f64) {
    assert_near(field(&solve_ok(text, 1e-6), t, x, y), wanted, 2e-6, text);
}

#[track_caller]
fn assert_ends(text: &str, status: Status, words: &str) {
    let outcome = solve(text, 1e-3);
    assert!(outcome.status == status && outcome.message.contains(words), "{text}: {}", outcome.message);
}

fn decay(rate: f64, t: f64) -> f64 {
    (-rate * t).exp()
}

#[test]
fn every_spelling_of_diffusion_is_the_same_equation() {
    let sides = [
        "(u_x)_x",
        "∂/∂x(u_x)",
        "∂(u_x)/∂x",
        "∂_x^2 u",
        "∇²u",
        "Δu",
        "DΔu",
        "\\nabla^2 u",
        "∇·(D∇u)",
        "div(grad u)",
        "q_x",
        "Du_xx",
    ];
    for right in sides {
        let text = format!("u_t = {right}; q = D u_x; D = 1; {HELD}; u(0, x) = sin(pi x); t = 0..0.1");
        assert_has(&text, [0.1, 0.5, 0.0], decay(PI * PI, 0.1));
    }
    assert_has(&format!("u_t = -∇⁴u; {RING}; u(0, x) = cos(2x); t = 0..0.1"), [0.1, 0.0, 0.0], decay(16.0, 0.1));
}

#[test]
fn a_name_that_the_model_defines_is_no_operator() {
    let text =
        format!("u_t = Δu u_xx + lap + k_x; Δu = 2; lap = 0; k = 5x; k_x = 0; {HELD}; u(0, x) = sin(pi x); t = 0..0.1");
    assert_has(&text, [0.1, 0.5, 0.0], decay(2.0 * PI * PI, 0.1));
}

#[test]
fn sides_are_given_in_words() {
    for sides in ["x = 0..1 insulated", "x = 0..1; ∂u/∂n = 0 on the boundary", "x = 0..1 insulated; u_x = 0 at x = 1"]
    {
        assert_has(
            &format!("u_t = u_xx; {sides}; u(0, x) = cos(pi x); t = 0..0.1"),
            [0.1, 0.0, 0.0],
            decay(PI * PI, 0.1),
        );
    }
    // The outward derivative is -2 at both ends.
    assert_has("∇²u = -2; x = -1..1; u_n = -u on the boundary", [0.0; 3], 3.0);
}

#[test]
fn a_flux_is_continuous_where_its_coefficient_jumps() {
    assert_has("(k u_x)_x = 0; k = if(x < 0.5, 1, 3); x = 0..1; u(0) = 0; u(1) = 1", [0.0, 0.5, 0.0], 0.75);
    let beam = "(EI u_xx)_xx = 96δ(x - 0.5); EI = if(x < 0.5, 1, 2); x = 0..1; u = u_xx = 0 on the boundary";
    assert_has(beam, [0.0, 0.5, 0.0], 1.5);
    let string = "u_tt = (T u_x)_x; T = if(x < 0, 1, 4); x = -10..10; u = 0 on the boundary; t = 0..6
                  u(0, x) = exp(-4(x + 4)^2); u_t(0, x) = 8(x + 4) exp(-4(x + 4)^2)";
    assert_has(string, [6.0, 4.0, 0.0], 2.0 / 3.0);
    let road =
        "u_t + (c u)_x = 0; c = if(x < 0, 1, 2); x = -5..5; u(t, -5) = 0; u(0, x) = exp(-8(x + 2.5)^2); t = 0..4";
    assert_has(road, [4.0, 3.0, 0.0], 0.5);
}

#[test]
fn a_point_source_bends_the_field() {
    assert_has(&format!("u_t = u_xx + 10δ(2x - 0.6); {HELD}; u(0, x) = 0; t = 0..3"), [3.0, 0.3, 0.0], 1.05);
    let bound = "i u_t = -u_xx/2 - δ(x) u; x = -20..20; u = 0 on the boundary; u(0, x) = exp(-|x|); t = 0..1";
    assert_has(bound, [1.0, 0.0, 0.0], 0.5f64.cos());
}

#[test]
fn an_end_takes_what_the_equation_needs() {
    let sphere = "u_t = (r^2 u_r)_r/r^2; r = 0..1; u(t, 1) = 0; u(0, r) = sin(pi r)/(pi r); t = 0..0.1";
    assert_has(sphere, [0.1, 0.0, 0.0], decay(PI * PI, 0.1));
    let legendre = "u_t = ((1 - x^2) u_x)_x; x = -1..1; u(0, x) = x^2; t = 0..0.2";
    assert_has(legendre, [0.2, 1.0, 0.0], (1.0 + 2.0 * decay(6.0, 0.2)) / 3.0);
    let inward = "u_t = x u_x; x = -1..1; u = cos(exp(t)) on the boundary; u(0, x) = cos(x); t = 0..2";
    assert_has(inward, [2.0, 0.3, 0.0], (0.3 * 2f64.exp()).cos());
    // The Black-Scholes formula gives 10.450583572.
    let call = "V_t + 0.02S^2 V_SS + 0.05S V_S = 0.05V; S = 0..4; V(t, 4) = 4 - exp(0.05(t - 1)); V(1, S) = max(S - 1, 0); t = 0..1";
    assert_has(call, [0.0, 1.0, 0.0], 0.104_505_835_72);
}

#[test]
fn a_condition_may_hold_both_ends_or_a_rate() {
    let twisted = "u_t = u_xx; x = 0..1; u(t, 0) = -u(t, 1); u_x(t, 0) = -u_x(t, 1); u(0, x) = cos(pi x); t = 0..0.1";
    assert_has(twisted, [0.1, 0.0, 0.0], decay(PI * PI, 0.1));
    assert_has("u_t + u_x = 0; x = 0..1; u(t, 0) = u(t, 1)/2; u(0, x) = 2^x; t = 0..2", [2.0, 1.0, 0.0], 0.5);
    // A string with a mass at its end, where k tan k = 1.
    let k = 0.860_333_589_019_379_7_f64;
    let string = format!("u_tt = u_xx; u(t, 0) = 0; x = 0..1; u(0, x) = sin({k} x); u_t(0, x) = 0; t = 0..3");
    for mass in
        ["u_tt(t, 1) = -u_x(t, 1)".into(), format!("u(t, 1) = s; s'' + u_x(t, 1) = 0; s(0) = sin({k}); s'(0) = 0")]
    {
        assert_has(&format!("{string}; {mass}"), [3.0, 1.0, 0.0], k.sin() * (3.0 * k).cos());
    }
}

#[test]
fn a_highest_derivative_may_be_mixed() {
    let boussinesq =
        "u_tt - u_xxtt = u_xx; x = 0..pi; u = 0 on the boundary; u(0, x) = sin(x); u_t(0, x) = 0; t = 0..1";
    assert_has(boussinesq, [1.0, 1.0, 0.0], 0.5f64.sqrt().cos() * 1f64.sin());
    // Camassa and Holm's equation, once with a mixed derivative and once with a constraint.
    let equations = format!("m_t + u m_x + 2m u_x = 0; m = u - u_xx; {RING}; t = 0..1");
    let [mixed, constrained] = ["u(0, x) = 1 + 0.1sin(x)", "m(0, x) = 1 + 0.2sin(x)"].map(|start| {
        gwrm::Study::new(format!("{equations}; {start}")).solve().unwrap().field("u", 1.0, &[1.0]).unwrap()
    });
    assert_near(mixed, constrained, 2e-6, &equations);
}

#[test]
fn events_fire_on_numbers() {
    let text = format!("u_t = u_xx; {HELD}; u(0, x) = sin(pi x); t = 0..1; when ∫_0^1 u dx < 0.1: stop");
    assert_near(solve_ok(&text, 1e-6).t_reached, (20.0 / PI).ln() / (PI * PI), 1e-6, &text);
    let heater =
        "u_t = u_xx + q; q' = 0; q(0) = 2; x = 0..1 insulated; u(0, x) = 0; t = 0..1; when u(t, 0.3) > 1: q = -1";
    assert_has(heater, [1.0, 0.7, 0.0], 0.5);
}

#[test]
fn a_number_that_is_zero_by_symmetry_is_no_failure() {
    let text =
        format!("u_t = u_xx; {HELD}; u(0, x) = sin(2pi x); m = integral(u, x, 0, 1); s' = m; s(0) = 0; t = 0..0.01");
    assert_has(&text, [0.01, 0.25, 0.0], decay(4.0 * PI * PI, 0.01));
}

#[test]
fn a_plane_has_constraints_integrals_and_complex_fields() {
    let vortex = format!(
        "w_t + psi_y w_x - psi_x w_y = 0.1∇²w; w = -∇²psi; {RING}; y = 0..2pi periodic; w(0, x, y) = sin(x) sin(y); t = 0..1"
    );
    assert_has(&vortex, [1.0, 1.0, 1.0], decay(0.2, 1.0) * 1f64.sin().powi(2));
    let square = "x = 0..1 insulated; y = 0..1 insulated";
    let nonlocal =
        format!("u_t = ∇²u - integral(u, x, 0, 1, y, 0, 1); {square}; u(0, x, y) = 1 + cos(pi x); t = 0..0.1");
    assert_has(&nonlocal, [0.1, 0.0, 0.0], decay(1.0, 0.1) + decay(PI * PI, 0.1));
    let well =
        "i psi_t = -∇²psi; x = 0..pi; y = 0..pi; psi = 0 on the boundary; psi(0, x, y) = sin(x) sin(y); t = 0..1";
    assert_has(well, [1.0, 1.0, 1.0], 2f64.cos() * 1f64.sin().powi(2));
}

#[test]
fn steady_planes() {
    assert_has("∇²u = pi^2 cos(pi x); x = 0..1 insulated; y = 0..1 insulated", [0.0, 0.0, 0.3], -1.0);
    let graded = "∇·((1 + 5x)∇u) = -5; x = 0..1; y = 0..1 insulated; u(0, y) = 0; u(1, y) = 0";
    assert_has(graded, [0.0, 0.5, 0.5], 3.5f64.ln() / 6f64.ln() - 0.5);
    // Four such plates add up to 1. No series follows the jumps at the corners.
    let plate = solve("∇²u = 0; x = 0..1; y = 0..1; u(0, y) = u(1, y) = u(x, 0) = 0; u(x, 1) = 1", 1e-3);
    assert_eq!(plate.status, Status::Inaccurate);
    assert_near(field(&plate, 0.0, 0.5, 0.5), 0.25, 2e-3, "a plate with one hot side");
}

#[test]
fn what_cannot_hold_is_refused() {
    let sphere = "u_t = u_rr + 2u_r/r; r = 0..1; u(0, r) = 1 - r^2; t = 0..1";
    let rod = "x = 0..1; u(0, x) = x; t = 0..1";
    let held = format!("{HELD}; u(0, x) = 0; t = 0..1");
    let refusals = [
        (format!("{sphere}; u(t, 1) = 0; u_r(t, 0) = 1"), "is a centre"),
        (format!("{sphere}; u(t, 1) = 0; u(t, 0) = 0"), "is a centre"),
        (sphere.into(), "`u(t, 1) = 0`"),
        (format!("u_t = u_x; {rod}"), "`u(t, 1) = 0`"),
        (format!("u_t = u_xx; {rod}; u(t, 0) = u(t, 1)"), "`u_x` must be the same"),
        (format!("u_t = (if(u < 1, 1, 2) u_x)_x; {held}"), "derivative of a jump"),
        (format!("u_t = u_xx + δ(x - t); {held}"), "fixed place"),
        (format!("u_t = u_xx + δ(x - 2); {held}"), "not inside"),
        (format!("u_t = u_xx + δ(x - 0.5)^2; {held}"), "linear"),
        (format!("u_t = u_xx + u(t, 2); {held}"), "outside the domain"),
        (format!("u_t = u_xx; s' = u; s(0) = 0; {held}"), "cannot vary in space"),
        (format!("u_t = u_xx; when u > 1: stop; {held}"), "only numbers"),
        (format!("u_t = v; v_xx = u; v = 0 on the boundary; v(0, x) = 1; {rod}"), "takes no initial value"),
        (format!("u_t = -u_x; {RING}; u(0, x) = δ(x - 1); t = 0..1"), "diffusion"),
    ];
    refusals.iter().for_each(|(text, words)| assert_ends(text, Status::Invalid, words));
}

#[test]
fn nested_operators_are_refused_before_their_work_doubles_too_often() {
    let nested = format!("{}x{}", "∇·(∇(".repeat(25), "))".repeat(25));
    let text = format!("u_t = {nested}; {RING}; y = 0..1 periodic; u(0, x, y) = 0; t = 0..1");
    assert_ends(&text, Status::Invalid, "too large");
}

#[test]
fn what_has_no_solution_stops() {
    assert_ends("∇²u = 1; x = 0..1 insulated; y = 0..1 insulated", Status::Stopped, "do not cancel");
    assert_ends(&format!("∇²u + 4exp(u) = 0; {HELD}"), Status::Stopped, "no solution");
    let turning = "u_t + cos(t) x u_x = 0; x = -1..1; u(0, x) = x; t = 0..3";
    assert_ends(turning, Status::Stopped, "no boundary condition");
    assert_near(solve(turning, 1e-6).t_reached, PI / 2.0, 1e-3, turning);
}
