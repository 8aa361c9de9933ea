//! The command line, through which the methods and options that came after the released library are reached.

use serde_json::Value;
use std::io::Write;
use std::process::{Command, Stdio};

/// What the command prints. `arguments` are apart by spaces.
pub fn gwrm(arguments: &str, input: &str) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_gwrm"));
    let mut child = command.args(arguments.split(' ')).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    // A refusal may come before all of the input is read.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap()
}

/// The JSON result, whatever its status.
pub fn result(text: &str, flags: &str) -> Value {
    serde_json::from_str(&gwrm(format!("solve - --json {flags}").trim_end(), text)).unwrap()
}

#[track_caller]
pub fn solved(text: &str, flags: &str) -> Value {
    let result = result(text, flags);
    assert_eq!(result["status"], "ok", "{text} {flags}: {}", result["message"]);
    result
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or(f64::NAN)
}

/// The largest miss at the samples of a reference case, such as `ode/kepler`, over each unknown's size.
#[track_caller]
pub fn error_on_case(name: &str, flags: &str) -> f64 {
    let case: Value = serde_json::from_slice(&std::fs::read(format!("tests/cases/{name}.json")).unwrap()).unwrap();
    let samples = case["samples"].as_array().unwrap();
    let at = |sample: &Value| match sample.get("x") {
        Some(x) => format!(" --at={},{x}", sample["t"]),
        None => format!(" --at={}", sample["t"]),
    };
    let flags = flags.to_owned() + &samples.iter().map(at).collect::<String>();
    let result = solved(case["model"].as_str().unwrap(), &flags);
    let mut worst: f64 = 0.0;
    for (index, sample) in samples.iter().enumerate() {
        for (name, wanted) in sample["values"].as_object().unwrap() {
            let got = result["samples"][index]["values"][name].as_f64().unwrap();
            worst = worst.max((got - number(wanted)).abs() / number(&case["scale"][name]));
        }
    }
    worst
}
