//! What is read from a time series, and pins beside it.

use std::f64::consts::{LN_2, PI};

use serde_json::json;

use super::{assert_says, draw, draw_beside, solve, view};
use crate::inside::plot::{Mark, views};
use crate::inside::study::readings::query::{MOST_PARTS, Query};
use crate::inside::study::{Question, export};

const DECAY: &str = "y' = -k y; k = 0.5; y(0) = 8; t = 0..10";
/// x = e⁻ᵗ sin t.
const DAMPED: &str = "x'' + 2x' + 2x = 0; x(0) = 0; x'(0) = 1; t = 0..7";

#[test]
fn queries_are_answered_to_the_tolerance() {
    let solved = solve(DAMPED);
    let peak = (-PI / 4.0).exp() * (PI / 4.0).sin();
    let cases = [
        ("x(2)", (-2_f64).exp() * 2_f64.sin()),
        ("max x", peak),
        ("time of max x", PI / 4.0),
        ("min of x", -peak * (-PI).exp()),
        ("when x = 0", PI),
        ("when x' = x", 0.5_f64.atan()),
        ("integral x from 0 to pi", (1.0 + (-PI).exp()) / 2.0),
        ("x exp(t) at t = pi/6", 0.5),
    ];
    for (query, wanted) in cases {
        let reading = Query::read(&solved, query).and_then(|query| query.answer(&solved, MOST_PARTS));
        let value = reading.unwrap_or_else(|reason| panic!("{query}: {reason}")).value;
        assert!((value - wanted).abs() < 1e-8, "{query}: {value}, not {wanted}");
    }
    for query in ["x(8)", "when x = 1", "max z", "", "integral 1/(t - 1)", "x("] {
        assert!(Query::read(&solved, query).and_then(|query| query.answer(&solved, MOST_PARTS)).is_err(), "{query}");
    }
}

#[test]
fn turning_points_and_zeros_are_listed() {
    let figure = draw(DAMPED, json!({"kind": "time", "show": ["x"], "turns": true, "ask": "integral x from 0 to pi"}));
    assert_says(&figure, &["Maxima of x: 0.3223969", "at t = 0.785398", "Zeros of x: t = 0, 3.141592", "is 0.521606"]);
}

#[test]
fn an_exact_solution_is_dashed_and_measured() {
    let figure = draw(&format!("{DECAY}; exact = 8 exp(-k t)"), json!({"kind": "time"}));
    assert!(figure.marks.iter().any(|mark| matches!(mark, Mark::Lines(_, pen) if pen.dashed)));
    assert_says(&figure, &["between y and exact", "within the tolerance"]);

    // 8 (e^(-t/2) - e^(-t)) is greatest, at 2, where t = ln 4.
    let wrong = draw(DECAY, json!({"kind": "time", "exact": "8 exp(-t)"}));
    assert_says(&wrong, &["is 2, at t = 1.39: more than the tolerance"]);
}

#[test]
fn an_answer_is_checked_against_the_model_as_it_is() {
    let question = Question { answer: "when y = 4".into(), ..Question::default() };
    let is_correct = |text: &str, typed: &str| question.check(&solve(text), typed).map(|verdict| verdict.correct);
    for typed in ["1.39", "1,386", "2 ln(2)", "ln(2)/k", "1.4", "", "y"] {
        let wanted = match typed {
            "1.4" => Some(false),
            "1,386" | "" | "y" => None,
            _ => Some(true),
        };
        assert_eq!(is_correct(DECAY, typed).ok(), wanted, "{typed}");
    }
    assert_eq!(is_correct(&DECAY.replace("0.5", "1"), &LN_2.to_string()), Ok(true));
    assert!(is_correct(&DECAY.replace("0.5", "0"), "1").unwrap_err().contains("does not happen"));
}

#[test]
fn pins_are_named_by_what_differs_in_pictures_tables_and_files() {
    let now = solve(DECAY);
    let pins = [DECAY.replace("0.5", "1"), DECAY.replace("-k y", "-k y^2")].map(|text| solve(&text));
    let pins = [&pins[0], &pins[1]];
    let figure = draw_beside(&now, &pins, &view(json!({"kind": "time"})));
    assert!(figure.summary.contains("Pinned: y' = -k y, k = 1; y' = -k y^2, k = 0.5."), "{}", figure.summary);

    let table = draw_beside(&now, &pins[..1], &view(json!({"kind": "table", "rows": "10"}))).table;
    assert_eq!(table[0], ["t", "y", "y (k = 1)"]);
    assert_eq!(table[2], ["1", "4.85225", "2.94304"]);
    let csv = export::values(&now, &pins);
    assert!(csv.starts_with("t,y,\"y (y' = -k y, k = 1)\",\"y (y' = -k y^2, k = 0.5)\"\n"), "{csv}");
}

#[test]
fn limits_can_be_typed() {
    let solved = solve(DECAY);
    let mut settings = view(json!({"kind": "time"}));
    let figure = draw_beside(&solved, &[], &settings);
    let controls = views::controls(views::kind_of(&settings, &solved), &settings, &solved, &figure);
    let limits = controls.iter().find(|control| control.key == "x_range").unwrap();
    assert!(limits.enter(&mut settings, "1..", &solved).is_err());
    limits.enter(&mut settings, "1 to pi", &solved).unwrap();
    assert_eq!(draw_beside(&solved, &[], &settings).frames[0].x.range(), [1.0, PI]);
}
