//! The reference cases in `tests/cases`, through the command line. `tests/cases/README.md` gives their format.

use crate::command::gwrm;
use serde_json::Value;

const SLACK: f64 = 10.0;
const ROUNDING: f64 = 1e-13;

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or(f64::NAN)
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn solve(case: &Value, tol: f64) -> Value {
    let at = |sample: &Value| {
        let coordinates = ["t", "x", "y"].iter().filter_map(|name| sample.get(name)).map(Value::to_string);
        format!("--at={}", coordinates.collect::<Vec<_>>().join(","))
    };
    let command = case["command"].as_str().unwrap_or("solve");
    let mut arguments = [command, "-", "--json", "--tol", &tol.to_string()].map(String::from).to_vec();
    arguments.extend(list(&case["options"]).iter().map(|flag| flag.as_str().unwrap().into()));
    arguments.extend(list(&case["samples"]).iter().map(at));
    let (code, output, _) = gwrm(&arguments, case["model"].as_str().unwrap().as_bytes());
    let result: Value = serde_json::from_str(&output).unwrap();
    let expected = match result["status"].as_str() {
        Some("stopped") => 1,
        Some("invalid") => 2,
        _ => 0,
    };
    assert_eq!(code, expected);
    result
}

fn true_error(case: &Value, result: &Value) -> f64 {
    assert_eq!(list(&case["samples"]).len(), list(&result["samples"]).len(), "{}", case["model"]);
    let mut worst: f64 = 0.0;
    for (wanted, got) in list(&case["samples"]).iter().zip(list(&result["samples"])) {
        if result["status"] == "inaccurate" && number(&wanted["t"]) > number(&result["trusted_until"]) {
            continue;
        }
        for (name, value) in wanted["values"].as_object().unwrap() {
            let scale = if case["relative"] == true { number(value).abs() } else { number(&case["scale"][name]) };
            let miss = (number(&got["values"][name]) - number(value)).abs() / if scale == 0.0 { 1.0 } else { scale };
            worst = worst.max(if miss.is_nan() { f64::INFINITY } else { miss });
        }
    }
    worst
}

fn check(case: &Value, tol: f64) -> Result<(), String> {
    let result = solve(case, tol);
    let (status, message) = (result["status"].as_str().unwrap(), result["message"].as_str().unwrap());
    let require = |holds: bool, what: &str| holds.then_some(()).ok_or(format!("{what} ({status}: {message})"));
    let close = |got: &Value, wanted: &Value, within: f64| {
        (number(got) - number(wanted)).abs() <= within * number(wanted).abs().max(1.0)
    };

    let is_listed = case.get("status").map_or(status == "ok", |allowed| list(allowed).iter().any(|s| s == status));
    require(is_listed || status == "inaccurate" && case["sensitive"] == true && tol < 1e-7, "the status")?;
    let pattern = regex_lite::Regex::new(&format!("(?i){}", case["message"].as_str().unwrap_or(""))).unwrap();
    require(status == "ok" || pattern.is_match(message), "the message")?;
    let estimate = number(&result["error_estimate"]);
    require(status != "ok" || (0.0..=tol).contains(&estimate), "the estimate")?;
    let trusted = number(&case["trusted"][0])..=number(&case["trusted"][1]);
    require(status != "inaccurate" || trusted.contains(&number(&result["trusted_until"])), "the end of trust")?;
    require(case.get("line").is_none_or(|line| *line == result["line"]), "the line")?;
    require(case.get("t_reached").is_none_or(|t| close(&result["t_reached"], t, 1e-3)), "the time reached")?;
    if let Some(note) = case["note"].as_str() {
        let pattern = regex_lite::Regex::new(&format!("(?i){note}")).unwrap();
        require(
            list(&result["notes"]).iter().any(|note| pattern.is_match(note["message"].as_str().unwrap())),
            "the note",
        )?;
    }
    if let Some(wanted) = case.get("events").map(list) {
        let got = list(&result["events"]);
        require(
            got.len() == wanted.len() && got.iter().zip(wanted).all(|(a, b)| close(&a["t"], b, 100.0 * tol)),
            "the events",
        )?;
    }
    let bound = SLACK * tol.max(case["accuracy"].as_f64().unwrap_or(0.0));
    for (name, wanted) in case["found"].as_object().into_iter().flatten() {
        require(close(&result["found"][name], wanted, bound), name)?;
    }
    for (name, wanted) in case["standard_errors"].as_object().into_iter().flatten() {
        let miss = |member: &str, wanted: &Value| (number(&result[member][name]) / number(wanted) - 1.0).abs();
        require(miss("standard_errors", wanted) <= 1e-3, &format!("the standard error of {name}"))?;
        require(miss("found", &case["found"][name]) <= SLACK * estimate.max(number(&case["accuracy"])), name)?;
    }
    require(case.get("slopes").is_none_or(|slopes| *slopes == result["stats"]["slopes"]), "the kind of slopes")?;
    for (index, wanted) in list(&case["eigenvalues"]).iter().enumerate() {
        require(close(&result["eigenvalues"][index]["re"], wanted, bound), "the eigenvalues")?;
    }
    let matches = |got: &Value, wanted: &Value| {
        let is_near = |key: &&str| wanted.get(key).is_none_or(|value| close(&got[key], value, bound));
        got["kind"] == wanted["kind"] && ["at", "period"].iter().all(is_near)
    };
    for wanted in list(&case["points"]) {
        require(list(&result["points"]).iter().any(|got| matches(got, wanted)), &format!("no point {wanted}"))?;
        for got in list(&result["points"]).iter().filter(|got| got["kind"] == wanted["kind"]) {
            require(list(&case["points"]).iter().any(|wanted| matches(got, wanted)), &format!("the point {got}"))?;
        }
    }
    let may_refuse = list(&case["status"]).iter().any(|allowed| allowed == "invalid");
    if list(&case["samples"]).is_empty() || may_refuse && status != "ok" {
        return Ok(());
    }
    let (error, floor) = (true_error(case, &result), SLACK * case["accuracy"].as_f64().unwrap_or(0.0).max(ROUNDING));
    if case["relative"] == true {
        return require(error <= 1e-3, &format!("a relative error of {error:e}"));
    }
    require(error <= (SLACK * tol).max(floor), &format!("an error of {error:e}"))?;
    require(
        status != "ok" || error <= (SLACK * estimate).max(floor),
        &format!("an error of {error:e}, estimated as {estimate:e}"),
    )
}

fn run_folder(folder: &str, tolerances: &[f64]) {
    let files: Vec<_> =
        std::fs::read_dir(format!("tests/cases/{folder}")).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(!files.is_empty());
    let mut faults = Vec::new();
    for (file, &tol) in files.iter().flat_map(|file| tolerances.iter().map(move |tol| (file, tol))) {
        let case: Value = serde_json::from_str(&std::fs::read_to_string(file).unwrap()).unwrap();
        let tol = case["tol"].as_f64().unwrap_or(tol);
        faults.extend(check(&case, tol).err().map(|fault| format!("{} at {tol:e}: {fault}", file.display())));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn ode() {
    run_folder("ode", &[1e-4, 1e-6, 1e-8]);
}

#[test]
fn hard() {
    run_folder("hard", &[1e-4, 1e-6, 1e-8]);
}

#[test]
fn trust() {
    run_folder("trust", &[1e-4, 1e-6, 1e-8]);
}

#[test]
fn sliding() {
    run_folder("sliding", &[1e-4, 1e-6, 1e-8]);
}

#[test]
fn boundary() {
    run_folder("boundary", &[1e-3, 1e-6, 1e-9]);
}

#[test]
fn branches() {
    run_folder("branches", &[1e-3, 1e-6, 1e-9]);
}

#[test]
fn fits() {
    run_folder("fits", &[1e-3, 1e-6]);
}

#[test]
fn course() {
    run_folder("course", &[1e-8]);
}

#[test]
fn indexed() {
    run_folder("indexed", &[1e-4, 1e-8]);
}

#[test]
fn algebraic() {
    run_folder("algebraic", &[1e-4, 1e-8]);
}

#[test]
fn delay() {
    run_folder("delay", &[1e-4, 1e-8]);
}

#[test]
fn typed() {
    run_folder("typed", &[1e-4, 1e-8]);
}

#[test]
fn fields() {
    run_folder("fields", &[1e-3, 1e-6]);
}

#[test]
fn pde1d() {
    run_folder("pde1d", &[1e-3, 1e-6]);
}

#[test]
fn pde2d() {
    run_folder("pde2d", &[1e-3, 1e-6]);
}

#[test]
fn plane() {
    run_folder("plane", &[1e-6]);
}

#[test]
fn rough() {
    run_folder("rough", &[1e-6]);
}

/// Rounding alone leaves about 1e-8 here, so two passes that agree better than that do so by chance.
#[test]
fn chaos_at_the_limit_of_rounding_is_never_wrongly_ok() {
    let case: Value = serde_json::from_str(include_str!("../cases/ode/lorenz63.json")).unwrap();
    for tol in (0..100).map(|k| 1e-10 * 5_f64.powf(f64::from(k) / 100.0)) {
        assert_eq!(check(&case, tol), Ok(()), "at {tol:e}");
    }
}
