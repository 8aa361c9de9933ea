//! Other programs' files: one small file for each rule of the formats, against closed forms.

mod files;
mod fuzz;
mod sbml;
mod xppaut;

use serde_json::Value;

use crate::assert_near;
use crate::command::gwrm;

const TOLERANCE: &str = "--tol=1e-9";
const WITHIN: f64 = 1e-7;

fn result(file: &str, flags: &[&str]) -> Value {
    let (_, output, errors) = gwrm(&[&["solve", "-", "--json", TOLERANCE], flags].concat(), file.as_bytes());
    serde_json::from_str(&output).unwrap_or_else(|_| panic!("{file}\n{errors}"))
}

/// Solves up to `t`, compares the values there, and returns the result.
#[track_caller]
fn assert_values(file: &str, t: f64, wanted: &[(&str, f64)]) -> Value {
    let result = result(file, &[&format!("--span=0..{t}"), &format!("--at={t}")]);
    assert_eq!(result["status"], "ok", "{file}\n{result}");
    for &(name, value) in wanted {
        let got = result["samples"][0]["values"][name].as_f64().unwrap_or_else(|| panic!("no {name} in {result}"));
        assert_near(got, value, WITHIN * value.abs().max(1.0), &format!("{name} in {file}"));
    }
    result
}

#[track_caller]
fn assert_refused(file: &str, line: usize, named: &str) {
    let result = result(file, &[]);
    let is_named = result["message"].as_str().unwrap().contains(named);
    assert!(result["status"] == "invalid" && result["line"] == line && is_named, "{named}, line {line}: {result}");
}

#[track_caller]
fn assert_noted(result: &Value, line: usize, words: &str) {
    let is_it = |note: &Value| note["line"] == line && note["message"].as_str().unwrap().contains(words);
    assert!(result["notes"].as_array().unwrap().iter().any(is_it), "{words}, line {line}: {}", result["notes"]);
}

#[track_caller]
fn converted(file: &str) -> String {
    let (code, output, errors) = gwrm(&["convert", "-"], file.as_bytes());
    assert_eq!(code, 0, "{errors}");
    output
}
