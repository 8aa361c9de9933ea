//! Slope fields and phase lines.

use serde_json::json;

use super::{assert_says, draw, draw_beside, passes, solve, view};
use crate::inside::plot::{Mark, views};
use crate::inside::study::Study;

/// Its solutions are t² + 2t + 2 + c eᵗ.
const PARABOLA: &str = "y' = y - t^2; y(0) = 1; t = 0..3";

#[test]
fn each_dash_has_the_slope_of_the_equation() {
    let figure = draw(PARABOLA, json!({"kind": "slope"}));
    let Mark::Lines(dashes, _) = &figure.marks[0] else { panic!("no field") };
    assert!(dashes.len() > 200);
    for dash in dashes {
        let [[t0, y0], [t1, y1]] = [0, 1].map(|end| figure.frames[0].values(dash[end]));
        let wanted = (y0 + y1) / 2.0 - ((t0 + t1) / 2.0).powi(2);
        assert!(((y1 - y0) / (t1 - t0) - wanted).abs() < 1e-9);
    }
}

#[test]
fn an_added_curve_runs_both_ways_and_shows_in_the_time_series() {
    let solved = solve(PARABOLA);
    let slope = view(json!({"kind": "slope", "x_range": [-3, 3], "y_range": [-2, 12], "starts": [[1, 5]]}));
    let field = draw_beside(&solved, &[], &slope);
    assert!([-2.5, 0.0, 2.0].iter().all(|&t| passes(&field, [t, t * t + 2.0 * t + 2.0], 1.5)));

    let linked = views::linked(&[slope, view(json!({"kind": "time"}))], &solved);
    assert!(passes(&draw_beside(&solved, &[], &linked[1]), [0.2, 2.44], 1.5));
}

#[test]
fn equilibria_are_told_apart_by_the_flow_beside_them() {
    let text = "y' = y (1 - y) (y - 2)^2; y(0) = 0.5; t = 0..6";
    for kind in ["slope", "phase-line"] {
        let figure = draw(text, json!({"kind": kind}));
        assert_says(&figure, &["y = 0 (unstable), y = 1 (stable), y = 2 (semistable)"]);
    }
    assert_says(&draw("y' = 1/y; y(0) = 1; t = 0..1", json!({"kind": "phase-line"})), &["No isolated equilibrium"]);
}

#[test]
fn a_blow_up_leaves_the_window_on_its_start() {
    for kind in ["slope", "time"] {
        let [low, high] = draw("y' = y^2; y(0) = 1; t = 0..2", json!({"kind": kind})).frames[0].y.range();
        assert!(low < 1.0 && (2.0..40.0).contains(&high), "{kind}: {low} {high}");
    }
}

#[test]
fn a_bare_equation_opens_on_its_field_and_keeps_what_a_slider_sets() {
    let assumed = ["t = 0..5", "y(0) = 1", "k = 1"].map(String::from).to_vec();
    let mut study = Study { assumed, ..Study::of_model("y' = -k y") };
    let shown = views::of_study(&study, &solve(&study.text()));
    assert_eq!(shown.iter().map(|view| view.kind()).collect::<Vec<_>>(), ["slope", "phase-line"]);

    study.set_text(study.text().replace("k = 1", "k = 2.5"));
    study.write_in(Some(2));
    assert_eq!((study.model.as_str(), study.assumed.len()), ("y' = -k y\nk = 2.5", 2));
}
