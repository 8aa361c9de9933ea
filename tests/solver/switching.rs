//! Sliding, ties, and long lists of switches.

use crate::{assert_near, solve, solve_ok};
use gwrm::study::{Sampler, Status};
use std::f64::consts::PI;

#[test]
fn a_named_force_takes_the_value_that_holds_the_block() {
    let text = "x'' = t/4 - F; F = sign(x'); x(0) = 0; x'(0) = 0; t = 0..6";
    let solution = solve_ok(text, 1e-8).solution;
    let columns = Sampler::new(&gwrm::model::parse(text).unwrap()).columns(&solution, &[1.0, 3.0, 6.0]);
    for (got, wanted) in columns[2].iter().zip([0.25, 0.75, 1.0]) {
        assert_near(*got, wanted, 1e-8, "the friction");
    }
    assert_near(columns[0][2], 8.0 / 24.0, 1e-8, "the way after it has torn loose");
}

#[test]
fn sliding_follows_curves_levels_and_several_surfaces_at_once() {
    let models = [
        // Drawn onto the unit circle, which it then goes round.
        ("x' = -y - s x; y' = x - s y; s = sign(x^2 + y^2 - 1); x(0) = 2; y(0) = 0; t = 0..20", 20_f64.cos()),
        ("T' = if(T < 20, 5, 0) - 0.1(T - 10); T(0) = 12; t = 0..50", 20.0),
        ("y' = 2.5 - floor(y); y(0) = 0; t = 0..9", 3.0),
        ("a' = t/4 - sign(a) - 0.1 sign(b); b' = -sign(b); a(0) = 0; b(0) = 1; t = 0..6", 0.5),
        ("y' = sign(y); y(5) = 1; t = 5..0", 0.0),
        ("y' = -sign(y); y(0) = 1; when t > 2: y = y + 3; t = 0..4", 1.0),
        ("y' = 0.5 - sign(y)(1 + |y|); y(0) = 1; t = 0..9", 0.0),
    ];
    for ((text, wanted), tol) in models.into_iter().flat_map(|model| [1e-3, 1e-6, 1e-9].map(|tol| (model, tol))) {
        let outcome = solve_ok(text, tol);
        assert_near(outcome.solution.at(outcome.t_reached).unwrap()[0], wanted, 30.0 * tol, text);
    }
}

#[test]
fn two_switches_on_one_surface_are_not_taken_for_one() {
    // Together they hold until t = 8. One alone would let go earlier.
    let outcome = solve("y' = t/4 - sign(y) - sign(3y); y(0) = 1; t = 0..7", 1e-6);
    assert!(outcome.status == Status::Stopped || outcome.solution.at(7.0).unwrap()[0].abs() < 1e-5, "{outcome:?}");
}

#[test]
fn an_equality_fires_at_each_crossing_and_once_at_a_bounce() {
    let crossings = solve_ok("x'' = -x; n' = 0; x(0) = 0; x'(0) = 1; n(0) = 0; when x = 0: n = n + 1; t = 0..10", 1e-8);
    assert_eq!(crossings.events.len(), 3);
    assert_near(crossings.events[2].t, 3.0 * PI, 1e-7, "the third crossing");
    let ball = solve_ok("y'' = -2; y(0) = 1; y'(0) = 0; when y = 0: y' = -y'; t = 0..6", 1e-8);
    assert_eq!(ball.events.len(), 3);
    assert_near(ball.solution.at(6.0).unwrap()[0], 1.0, 1e-7, "the height");
}

#[test]
fn thousands_of_doses_and_steps_fit_the_budget() {
    const COUNT: i32 = 3000;
    let doses: String = (1..=COUNT).map(|k| format!("when t > {k}: y = y + {}\n", k % 3)).collect();
    let steps: String = (1..=COUNT).map(|k| format!(" + {} step(t - {k})", k % 3 - 1)).collect();
    let end = f64::from(COUNT) + 0.5;
    let decayed = |k: i32| (f64::from(k) - end).exp();
    let dosed = solve_ok(&format!("y' = -y; y(0) = 0; t = 0..{end}\n{doses}"), 1e-8);
    assert!(dosed.events.iter().enumerate().all(|(k, firing)| firing.event == k) && dosed.events.len() == 3000);
    let wanted = (1..=COUNT).map(|k| f64::from(k % 3) * decayed(k)).sum();
    assert_near(dosed.solution.at(end).unwrap()[0], wanted, 1e-7, "after the doses");
    let stepped = solve_ok(&format!("y' = -y{steps}; y(0) = 0; t = 0..{end}"), 1e-8);
    let wanted = (1..=COUNT).map(|k| f64::from(k % 3 - 1) * (1.0 - decayed(k))).sum();
    assert_near(stepped.solution.at(end).unwrap()[0], wanted, 1e-7, "after the steps");
}

#[test]
fn a_spike_shorter_than_the_clock_is_passed() {
    // A flame that smoulders for a time of 1e18, and then burns up within a time of 1.
    let outcome = solve("y' = y^2 (1 - y); y(0) = 1e-18; t = 0..2e18", 1e-6);
    assert_ne!(outcome.status, Status::Stopped, "{}", outcome.message);
    assert_near(outcome.solution.at(2e18).unwrap()[0], 1.0, 1e-6, "the end");
}

#[test]
fn an_event_that_rescales_its_guard_fires_once() {
    for share in (1..40).map(|k| f64::from(k) / 41.0) {
        let text =
            format!("m' = -m; V' = 0; m(0) = 3; V(0) = 1.7; when m/V < 1: m = m/V*{share}*V, V = {share} V; t = 0..2");
        assert_eq!(solve_ok(&text, 1e-6).events.len(), 1, "{text}");
    }
}
