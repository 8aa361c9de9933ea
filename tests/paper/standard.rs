//! `sgwrm`, the paper's algorithm to the letter.

use crate::command::{error_on_case, gwrm, number, result, solved};
use crate::{BURGERS, LORENZ_84, ROBERTSON, assert_figure, assert_near};
use serde_json::Value;

/// From `2 T_m T_n = T_(m+n) + T_|m-n|`.
fn product(a: &[f64], b: &[f64]) -> Vec<f64> {
    let mut c = vec![0.0; a.len() + b.len() - 1];
    for (m, a) in a.iter().enumerate() {
        for (n, b) in b.iter().enumerate() {
            c[m + n] += 0.5 * a * b;
            c[m.abs_diff(n)] += 0.5 * a * b;
        }
    }
    c
}

/// From -1, term by term: `∫T_0 = T_1`, `∫T_1 = T_2/4`, and `∫T_n = T_(n+1)/(2n + 2) - T_(n-1)/(2n - 2)`.
fn integral(a: &[f64]) -> Vec<f64> {
    let mut c = vec![0.0; a.len() + 1];
    c[1] = a[0];
    for n in 1..a.len() {
        c[n + 1] += a[n] / (2 * n + 2) as f64;
        if n > 1 {
            c[n - 1] -= a[n] / (2 * n - 2) as f64;
        }
    }
    c[0] = -(1..c.len()).map(|n| if n % 2 == 0 { c[n] } else { -c[n] }).sum::<f64>();
    c
}

/// The end value of the root of (9) for `u' = u^power` from `u(0) = 1`, by fixed-point iteration on the coefficients.
fn by_products_of_series(power: usize, order: usize, end: f64) -> f64 {
    let mut a = vec![1.0];
    for _ in 0..200 {
        let rate = (1..power).fold(a.clone(), |rate, _| product(&rate, &a));
        a = integral(&rate).iter().take(order + 1).map(|c| 0.5 * end * c).collect();
        a[0] += 1.0;
    }
    a.iter().sum()
}

fn end_value(power: usize, order: usize, end: f64) -> f64 {
    let text = format!("u' = u^{power}; u(0) = 1; t = 0..{end}");
    let result = solved(&text, &format!("--method sgwrm --order {order} --steps 1 --at {end}"));
    number(&result["samples"][0]["values"]["u"])
}

#[test]
fn one_interval_gives_the_root_of_equation_9() {
    assert_near(by_products_of_series(2, 4, 0.5), 1.999_500_347_0, 5e-11);
    for (power, order, end) in [(2, 4, 0.5), (2, 7, 0.6), (3, 3, 0.25), (5, 6, 0.15)] {
        assert_near(end_value(power, order, end), by_products_of_series(power, order, end), 1e-11);
    }
}

/// Intervals, rejected ones, and SIR's iterations.
fn counts(result: &Value) -> [f64; 3] {
    ["intervals", "rejected", "iterations"].map(|name| number(&result["stats"][name]))
}

#[test]
fn the_papers_three_problems_run_from_links() {
    let problems = [
        (ROBERTSON, r#""order": 6"#, "stiffness.1", [33.0, 29.0, 702.0], "2.9e-5"),
        (LORENZ_84, r#""order": 8"#, "chaos.1", [48.0, 19.0, 594.0], "7.7e-3"),
        (BURGERS, r#""order": 6, "space_order": 12, "subdomains": 2"#, "as-published.4", [4.0, 0.0, 32.0], "8.2e-5"),
    ];
    for (text, orders, step, wanted, error) in problems {
        let study = format!("{text}\n#: {{\"options\": {{\"method\": \"sgwrm\", \"epsilon\": 0.001, {orders}}}}}");
        for link in [gwrm("link -", &study).trim(), &format!("http://127.0.0.1:8080/#lesson={step}")] {
            let result: Value = serde_json::from_str(&gwrm(&format!("solve {link} --json"), "")).unwrap();
            assert_eq!((result["status"].as_str(), counts(&result)), (Some("ok"), wanted), "{link}");
            assert_figure(number(&result["error_estimate"]), error);
        }
    }
}

#[test]
fn it_converges_to_the_reference_cases() {
    for name in ["lorenz84", "robertson", "pendulum", "hires", "forced-step"] {
        let error = error_on_case(&format!("ode/{name}"), "--method sgwrm --order 12 --epsilon 1e-9");
        assert!(error < 1e-7, "{name}: {error:e}");
    }
}

#[test]
fn an_event_cuts_an_interval() {
    let ball = "h'' = -2; h(0) = 1; h'(0) = 0; when h < 0: h' = -h'/2; t = 0..2.2";
    let result = solved(ball, "--method sgwrm --order 4");
    assert_near(number(&result["events"][0]["t"]), 1.0, 1e-12);
    assert_near(number(&result["events"][1]["t"]), 2.0, 1e-12);
}

#[test]
fn what_it_cannot_do_is_said() {
    let failures = [
        ("y' = y^2; y(0) = 1; t = 0..2", "", "stopped", "infinite"),
        (LORENZ_84, " --steps 2", "stopped", "Take more steps"),
        (BURGERS, " --subdomains 50", "invalid", "at most 1000 coefficients"),
    ];
    for (text, flags, status, words) in failures {
        let result = result(text, &format!("--method sgwrm{flags}"));
        assert!(result["status"] == status && result["message"].as_str().unwrap().contains(words), "{result}");
    }
}
