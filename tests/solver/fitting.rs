//! What a fit says beside its values: bounds, what the data cannot tell, and refusals. The values are in `cases/fits`.

use serde_json::Value;

use crate::assert_near;
use crate::command::gwrm;

/// By the normal equations, the best line is y = 1.1 + 1.1 t, and its sum of squares is 2.7.
const POINTS: &str = "table points\nt y\n0 1\n1 3\n2 2\n3 5\nend";

fn fit(model: &str, flags: &[&str]) -> Value {
    let (_, output, errors) = gwrm(&[&["fit", "-", "--json"], flags].concat(), format!("{model}\n{POINTS}").as_bytes());
    serde_json::from_str(&output).unwrap_or_else(|_| panic!("{errors}"))
}

#[track_caller]
fn assert_member(result: &Value, pointer: &str, wanted: f64) {
    assert_near(result.pointer(pointer).and_then(Value::as_f64).unwrap_or(f64::NAN), wanted, 1e-7, &result.to_string());
}

#[track_caller]
fn assert_says(result: &Value, status: &str, words: &str) {
    assert_eq!(result["status"], status, "{result}");
    assert!(format!("{} {}", result["message"], result["notes"]).contains(words), "{result}");
}

#[test]
fn a_line_has_the_values_and_errors_of_the_normal_equations() {
    let result = fit("y' = a; a = -4; y(0) = 0; t = 0..3", &["--vary=a", "--vary=y(0)", "--at=2"]);
    assert_member(&result, "/found/a", 1.1);
    assert_member(&result, "/found/y(0)", 1.1);
    assert_member(&result, "/residual", 2.7);
    assert_member(&result, "/standard_errors/a", (1.35_f64 / 5.0).sqrt());
    assert_member(&result, "/residuals/1/fitted", 2.2);
    assert_member(&result, "/samples/0/values/y", 3.3);
    assert!(result["model"].as_str().unwrap().starts_with("y' = a; a = 1.1; y(0) = 1.1;"), "{result}");
}

#[test]
fn a_range_is_a_bound_even_for_a_value_that_begins_outside_it() {
    for first in ["0.1", "0.5", "7"] {
        let result = fit(&format!("y' = a; a = {first} in 0..0.5; y(0) = 0; t = 0..3"), &["--vary=a", "--vary=y(0)"]);
        assert_says(&result, "ok", "`a` rests on its bound, 0.5");
        assert_member(&result, "/found/y(0)", 2.75 - 0.5 * 1.5);
    }
}

#[test]
fn numbers_that_the_data_cannot_determine_are_named_and_the_rest_are_kept() {
    let all = ["--vary=a", "--vary=b", "--vary=y(0)"];
    let product = fit("y' = a b; a = 2; b = 3; y(0) = 0; t = 0..3", &all);
    assert_says(&product, "inaccurate", "cannot tell `a` and `b` apart");
    assert_member(&product, "/standard_errors/y(0)", (1.35_f64 * 0.7).sqrt());
    assert!(product["standard_errors"]["a"].is_null());

    let unseen = fit("y' = a; z' = b; a = 2; b = 3; y(0) = 0; z(0) = 0; t = 0..3", &all);
    assert_says(&unseen, "inaccurate", "cannot determine `b`");
    assert_member(&unseen, "/found/b", 3.0);

    let close = fit("y' = a + b (1 + t/1000); a = 2; b = 3; y(0) = 0; t = 0..3", &all);
    assert_says(&close, "ok", "can hardly tell `a` and `b` apart");
}

#[test]
fn a_minimum_on_a_kink_is_not_called_accurate() {
    let result = fit("y' = 5 + abs(a - 0.3); a = 1; y(0) = 0; t = 0..3", &["--vary=a"]);
    assert_says(&result, "inaccurate", "no smooth minimum");
}

#[test]
fn a_value_that_runs_away_is_not_called_accurate() {
    let all = ["--vary=a", "--vary=b", "--vary=y(0)", "--tol=1e-3"];
    let result = fit("y' = a y (1 - y/b); a = 1; b = 10; y(0) = 1; t = 0..3", &all);
    assert_eq!(result["status"], "inaccurate", "{result}");
}

#[test]
fn a_file_replaces_the_tables_and_rows_outside_the_span_are_told() {
    let file = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("fitting.csv");
    std::fs::write(&file, "time (s),y\n1,2\n2,4\n9,0\n").unwrap();
    let result = fit("y' = a; a = 1; y(0) = 0; t = 0..3", &["--vary=a", "--data", file.to_str().unwrap()]);
    assert_says(&result, "ok", "1 of 3 observations");
    assert_member(&result, "/found/a", 2.0);
}

#[test]
fn what_cannot_be_fitted_is_refused_with_its_cause() {
    let line = "y' = a; a = 1; y(0) = 0; t = 0..3";
    let refusals: [(&str, &[&str], &str, &str); 6] = [
        (line, &[], "invalid", "This model has a, y(0)"),
        (line, &["--vary=t end"], "invalid", "`t end` is no parameter"),
        (line, &["--vary=a", "--method=euler"], "invalid", "default method"),
        ("x' = a; a = 1; x(0) = 0; t = 0..3", &["--vary=a"], "invalid", "There is no data"),
        ("y' = sum(j for j = 1..N); N = 2; y(0) = 0; t = 0..3", &["--vary=N"], "invalid", "counts something"),
        ("y' = a y^2; a = 1; y(0) = 2; t = 0..3", &["--vary=a"], "stopped", "blows up"),
    ];
    for (model, flags, status, words) in refusals {
        assert_says(&fit(model, flags), status, words);
    }
}
