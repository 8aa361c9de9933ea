//! Bessel functions and random starts.

use crate::{assert_near, assert_solves, field, solve, solve_ok};
use gwrm::study::Status;

#[track_caller]
fn assert_refused(text: &str, cause: &str) {
    let outcome = solve(text, 1e-3);
    assert!(outcome.status == Status::Invalid && outcome.message.contains(cause), "{text}: {}", outcome.message);
}

#[test]
fn bessel_functions_obey_their_recurrences() {
    assert_solves("y' = -J1(t); y(0) = 1; t = 0..60", "y", 60.0, libm::j0(60.0));
    let third = "n = 3; y' = (besselj(n - 1, t) - besselj(n + 1, t))/2; y(0) = 0; t = 0..40";
    assert_solves(third, "y", 40.0, libm::jn(3, 40.0));
    assert_solves("f(n, x) = besselj(n, x); y' = f(-1, t); y(0) = J0(0); t = 0..9", "y", 9.0, libm::j0(9.0));
}

#[test]
fn a_models_own_names_keep_their_meaning() {
    assert_solves("J0 = 2; y' = J0(1 - y); y(0) = 0; t = 0..1", "y", 1.0, 1.0 - (-2_f64).exp());
    assert_solves("rand(x) = 2x; y' = rand(t); y(0) = 0; t = 0..3", "y", 3.0, 9.0);
}

#[test]
fn what_they_cannot_take_is_named() {
    assert_refused("y' = besselj(0.5, t); y(0) = 0; t = 0..1", "whole number");
    assert_refused("y' = besselj(y, t); y(0) = 0; t = 0..1", "varies");
    assert_refused("y' = -y + randn(); y(0) = 0; t = 0..1", "noise");
    assert_refused("u_t = u_xx; u(0, x) = rand(1e-5); x = 0..1 periodic; t = 0..1", "at least 0.005");
    assert_refused("y' = -y; y(0) = rand(); seed = t; t = 0..1", "plain number");
}

/// The start at even steps from 0 to 1.
fn start_on_line(start: &str) -> Vec<f64> {
    let outcome = solve_ok(&format!("u_t = 1e-9u_xx; x = 0..1 periodic; t = 0..1; u(0, x) = {start}"), 1e-5);
    (0..=1000).map(|k| field(&outcome, 0.0, f64::from(k) / 1000.0, 0.0)).collect()
}

fn mean(values: &[f64], of: impl Fn(f64) -> f64) -> f64 {
    values.iter().map(|&value| of(value)).sum::<f64>() / values.len() as f64
}

/// With 201 independent amplitudes, each bound is three standard errors or more.
#[test]
fn random_fields_have_their_distributions() {
    let normal = start_on_line("randn(0.01)");
    assert_near(mean(&normal, |u| u), 0.0, 0.22, "the mean");
    assert_near(mean(&normal, |u| u * u), 1.0, 0.3, "the variance");
    assert_near(normal[0], normal[1000], 1e-4, "the periodic ends");
    let uniform = start_on_line("rand(0.01)");
    assert!(uniform.iter().all(|u| (-1e-4..1.0001).contains(u)));
    assert_near(mean(&uniform, |u| f64::from(u < 0.25)), 0.25, 0.1, "the lowest quarter");
}

#[test]
fn the_seed_and_the_place_in_the_text_fix_a_field() {
    let first = start_on_line("randn()");
    assert_eq!(first, start_on_line("randn(); seed = 1"));
    assert_near(first[370], start_on_line("w; w = randn(); seed = s - 1; s = 2")[370], 1e-12, "a named field");
    let apart: Vec<f64> = first.iter().zip(start_on_line("randn(); seed = 2")).map(|(a, b)| a - b).collect();
    assert!(mean(&apart, |u| u * u) > 0.5);
    assert!(mean(&start_on_line("randn() - randn()"), |u| u * u) > 0.5);
}

#[test]
fn a_random_plane_suits_its_sides() {
    let sides = "x = 0..3 periodic; y = 0..2; u_y(t, x, 0) = 0; u_y(t, x, 2) = 0";
    let outcome = solve_ok(&format!("u_t = u_xx + u_yy; {sides}; u(0, x, y) = randn(1); t = 0..0.01"), 1e-5);
    assert_eq!(outcome.initial_layer, None);
    let at = |x, y| field(&outcome, 0.0, x, y);
    assert_near(at(0.0, 0.7), at(3.0, 0.7), 1e-4, "the periodic sides");
    assert!((at(1.0, 0.7) - at(1.0, 1.4)).abs() > 0.01 && (at(1.0, 0.7) - at(2.0, 0.7)).abs() > 0.01);
}
