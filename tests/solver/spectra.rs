//! Eigenproblems, against closed forms and published figures.

use crate::assert_near;
use crate::command::gwrm;
use crate::spanning::solved;
use gwrm::Study;
use std::f64::consts::PI;

/// The first six, counted from 1.
#[track_caller]
fn assert_levels(equations: &str, exact: impl Fn(f64) -> f64) {
    assert_first(equations, &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0].map(exact));
}

#[track_caller]
fn assert_first(equations: &str, exact: &[f64]) {
    for tol in [1e-6, 1e-9] {
        let values = solved(&format!("{equations}; E = eigenvalue"), tol).eigenvalues();
        for (index, wanted) in exact.iter().enumerate() {
            assert_near(values[index][0], *wanted, tol * wanted.abs().max(1.0), equations);
            assert_eq!(values[index][1], 0.0, "{equations}");
        }
    }
}

/// The root of a function that changes sign between two places.
fn root(function: impl Fn(f64) -> f64, mut low: f64, mut high: f64) -> f64 {
    for _ in 0..100 {
        let middle = 0.5 * (low + high);
        *(if function(middle) * function(low) > 0.0 { &mut low } else { &mut high }) = middle;
    }
    low
}

#[test]
fn strings_beams_and_drums() {
    assert_levels("y'' + E^2 y = 0; y'(0) = 0; y'(pi) = 0; x = 0..pi", |n| n - 1.0);
    assert_levels("y'' + 6y' + E y = 0; y(0) = 0; y(pi) = 0; x = 0..pi", |n| 9.0 + n * n);
    let cantilever = "y'''' = E^4 y; y(0) = 0; y'(0) = 0; y''(1) = 0; y'''(1) = 0; x = 0..1";
    assert_levels(cantilever, |n| root(|k| k.cos() * k.cosh() + 1.0, n * PI - 2.0, n * PI - 1.0));
    assert_levels("y'''' + E y'' = 0; y(0) = 0; y''(0) = 0; y(1) = 0; y''(1) = 0; x = 0..1", |n| (n * PI).powi(2));
    let drum = "y'' + y'/r + (E^2 - 1/r^2) y = 0; y(0) = 0; y(1) = 0; r = 0..1";
    assert_levels(drum, |n| root(libm::j1, n * PI, n * PI + 1.0));
    let legendre = "((1 - x^2) y')' + E y = 0; 2y'(1) = E y(1); 2y'(-1) = -E y(-1); x = -1..1";
    assert_levels(legendre, |n| n * (n - 1.0));
}

#[test]
fn quantum_wells() {
    assert_levels("-u'' - 2u/r = E u; u(0) = 0; u(400) = 0; r = 0..400", |n| -1.0 / (n * n));
    assert_levels("-u'' - 110 sech(x)^2 u = E u; u(-20) = 0; u(20) = 0; x = -20..20", |n| -(11.0 - n).powi(2));
    assert_levels("-u'' + x^2 u = E u; u(-100) = 0; u(130) = 0; x = -100..130", |n| 2.0 * n - 1.0);
    let square = root(|k| k * k.tan() - (100.0 - k * k).sqrt(), 1.0, 1.5);
    assert_first("-u'' + if(|x| < 1, 0, 100) u = E u; u(-5) = 0; u(5) = 0; x = -5..5", &[square * square]);
}

#[test]
fn a_deep_and_narrow_mode_is_not_missed() {
    for strength in [20.0_f64, 400.0] {
        let bound = -strength * strength;
        let impulse = format!("-u'' - 2*{strength} δ(x) u = E u; u(-5) = 0; u(5) = 0; x = -5..5");
        assert_first(&impulse, &[bound, (PI / 5.0).powi(2)]);
    }
    for far in ["u(1) = 0", "u'(1) = 0"] {
        assert_first(&format!("u'' + E u = 0; u'(0) = -1e4 u(0); {far}; x = 0..1"), &[-1e8]);
    }
    // Two parabolas, whose levels 1000 (2n - 1) alternate.
    let wells = "-u'' + min(1e6 (x + 1.13)^2 + 700, 1e6 (x - 0.77)^2) u = E u; u(-2) = 0; u(3) = 0; x = -2..3";
    assert_first(wells, &[1000.0, 1700.0, 3000.0, 3700.0, 5000.0, 5700.0]);
}

#[test]
fn equal_and_close_eigenvalues_are_all_listed() {
    assert_levels("y'' + E y = 0; y(0) = y(2pi); y'(0) = y'(2pi); x = 0..2pi", |n| (n / 2.0).floor().powi(2));
    let pair = "-u'' + 1e-5 v = E u; -v'' + 1e-5 u = E v; u(0) = 0; v(0) = 0; u(pi) = 0; v(pi) = 0; x = 0..pi";
    assert_levels(pair, |n| (n / 2.0).ceil().powi(2) + 1e-5 * (n * PI).cos());
}

#[test]
fn complex_and_falling_spectra_are_ordered_by_their_real_parts() {
    let ends = "u(0) = 0; u(pi) = 0; E = eigenvalue; x = 0..pi";
    let turning = solved(&format!("-u'' + 3v = E u; -v'' - 3u = E v; v(0) = 0; v(pi) = 0; {ends}"), 1e-9);
    for (got, wanted) in turning.eigenvalues().into_iter().zip([[1.0, -3.0], [1.0, 3.0], [4.0, -3.0], [4.0, 3.0]]) {
        (0..2).for_each(|part| assert_near(got[part], wanted[part], 5e-9, "a complex pair"));
    }
    let falling = solved(&format!("u'' = E u; {ends}"), 1e-9);
    assert!(falling.eigenvalues().is_sorted_by(|a, b| a[0] < b[0]));
    assert_near(falling.value("E", 0.0).unwrap(), -1.0, 1e-9, "the highest");
}

#[test]
fn the_mode_is_sampled_with_height_one() {
    let text = "y'' + k y = 0; y(0) = 0; y(pi) = 0; k = eigenvalue; x = 0..pi";
    for mode in [1, 2, 20] {
        let arguments = ["solve", "-", "--json", "--tol=1e-9", "--at=0.3", &format!("--mode={mode}")].map(String::from);
        let result: serde_json::Value = serde_json::from_str(&gwrm(&arguments, text.as_bytes()).1).unwrap();
        let values = &result["samples"][0]["values"];
        let wavenumber = f64::from(mode);
        assert_near(values["y"].as_f64().unwrap(), (0.3 * wavenumber).sin(), 1e-9, "the function");
        assert_near(values["k"].as_f64().unwrap() / (wavenumber * wavenumber), 1.0, 1e-9, "the eigenvalue");
    }
    assert!(solved(text, 1e-6).svg("levels", [600, 400]).unwrap().contains("Mode 1: k = 1"));
}

#[test]
fn what_is_no_eigenproblem_is_refused() {
    let mistakes = [
        ("y'' + E sin(y) = 0; y(0) = 0; y(1) = 0", "equations that are linear"),
        ("y'' + E y = 1; y(0) = 0; y(1) = 0", "an unknown in every term"),
        ("y'' + E y = 0; y(0) = 0; y(1) = 1", "conditions that are linear"),
        ("y'' + (E^2 + E x) y = 0; y(0) = 0; y(1) = 0", "one power only"),
        ("y'' + E y = 0; y(0) = 0; y(1) = 0; y ~ x", "no guess"),
        ("y'' + E y = 0; y(1) = 0", "needs 2 conditions"),
    ];
    for (text, words) in mistakes {
        let refusal = Study::new(format!("{text}; E = eigenvalue; x = 0..1")).solve().unwrap_err().to_string();
        assert!(refusal.contains(words), "{text}: {refusal}");
    }
    // The word is not reserved.
    let own = solved("y' = -E y; E = eigenvalue; eigenvalue = 2; y(0) = 1; t = 0..1", 1e-9);
    assert_near(own.value("y", 1.0).unwrap(), (-2_f64).exp(), 1e-9, "a parameter of that name");
}
