//! Indices, vectors, matrices and tables.

use crate::assert_near;
use gwrm::Study;

const TABLE: &str = "\ntable data\n s, q\n 0, 1\n 1, -\n 2, 3 # a remark\n 2, -1\nend\n";

/// Each with a name and its value at t = 1, from the closed form.
fn models() -> Vec<(String, &'static str, f64)> {
    let models = [
        ("x' = A x; A = [0 1; -4 0]; x(0) = [1 0]", "x[1]", 2_f64.cos()),
        ("dx/dt = -k A x/2; A = [[2, 0], [0, 4]]; k = 3; x(0) = [1, 2]", "x[2]", 2.0 * (-6_f64).exp()),
        (
            "M x'' + K x = 0; M = [2 0; 0 2]; K = [4 -2; -2 4]; x(0) = [1, -1]; x'(0) = [0, 0]",
            "x[2]",
            -3_f64.sqrt().cos(),
        ),
        ("v' = (A + A) b - tanh(0 v); A = [1 2; 3 4]; b = [1, t]; v(0) = 0", "v[2]", 10.0),
        ("x' = [x[2], -x[1]]; x(0) = [0, 1]; r = sum(x[j]^2 for j = 1..2)", "r", 1.0),
        (
            "u[i, j]' = i j - 2i for i = -1..1 for j = 1..N; u[i, j](0) = 0 for i = -1..1 for j = 1..N; N = 5",
            "u[-1, 5]",
            -3.0,
        ),
        (
            "dn[k]/dt = n[k-1] - n[k] for k = 1..9; n[0] = 0; n[k](0) = (k < 2) for k = 1..9",
            "n[4]",
            (-1_f64).exp() / 6.0,
        ),
        ("v[i]' = i for i = 1..3; v[i](0) = 0 for i = 1..3; when v[i] > 0.8: v[i] = 0 for i = 1..3", "v[3]", 0.6),
        ("y' = data.q(5t - 1); y(0) = 0", "y", (1.0 + 4.0 - 2.0) / 5.0),
    ];
    models.map(|(text, name, value)| (format!("{text}; t = 0..1{TABLE}"), name, value)).into()
}

#[test]
fn arrays_mean_what_they_would_written_out() {
    for (text, name, wanted) in models() {
        let answer = Study::new(&text).tolerance(1e-9).solve().unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_near(answer.value(name, 1.0).unwrap_or(f64::NAN), wanted, 1e-8, &text);
    }
}

#[test]
fn a_count_can_be_set() {
    let study = Study::new("y' = sum(j for j = 1..N); N = 3; y(0) = 0; t = 0..1").parameter("N", 100.0);
    assert_near(study.solve().unwrap().value("y", 1.0).unwrap(), 5050.0, 1e-9, "the sum");
}

#[test]
fn a_column_of_fifty_thousand_rows_drives_a_model() {
    const ROWS: u32 = 50_000;
    // A sawtooth between 0 and 1, whose mean is a half.
    let rows: String = (0..=ROWS).map(|row| format!("{row} {}\n", row % 2)).collect();
    let text =
        format!("y' = f(t); f(s) = d.q(s); q = k f(t) + y; k = 2; y(0) = 0; t = 0..{ROWS}\ntable d\nt q\n{rows}end");
    let end = f64::from(ROWS);
    let answer = Study::new(text).solve().unwrap();
    assert_near(answer.value("y", end).unwrap(), end / 2.0, 1e-6, "the area");
    assert_near(answer.value("q", 1000.5).unwrap(), 1.0 + 500.125, 1e-6, "a result that reads the table");
}

#[test]
fn mistakes_name_their_cause_and_line() {
    let mistakes = [
        ("x' = A x\nA = [1 2; 3 4]\nx(0) = [1, 2, 3]", 1, "2 by 2 matrix cannot multiply a vector of 3"),
        ("x(0) = [1, 2]\nx' = x + 1", 2, "cannot be added"),
        ("x(0) = [1, 2]\nx' = A x\nA = [1 2; 3]", 3, "differ in length"),
        ("N = 2.5\nx[i]' = 1 for i = 1..N", 2, "whole number"),
        ("y' = 1; y(0) = 0\ntable d\nt y\n0 1,5\nend", 4, "3 entries"),
        ("y' = 1; y(0) = 0\ntable d\nt y\n0 1", 2, "no `end`"),
        ("y' = d.q(t); y(0) = 0\ntable d\nt q\n1 1\n0 1\nend", 1, "rising"),
    ];
    for (text, line, words) in mistakes {
        let error = Study::new(format!("t = 0..1; {text}")).solve().unwrap_err();
        assert!(error.mistakes()[0].line == line && error.mistakes()[0].message.contains(words), "{text}: {error}");
    }
}

#[test]
fn a_model_with_any_token_left_out_is_read_without_a_panic() {
    for (text, ..) in models() {
        crate::notation::read_damaged(&text);
    }
}
