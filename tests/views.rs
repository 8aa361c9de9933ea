//! Figures against closed forms.

use gwrm::plot::views::kind_of;
use gwrm::plot::{Figure, Mark, Point, Scene, distance};
use gwrm::study::{Options, Solved, View};
use serde_json::{Value, json};

const SPRING: &str = "x'' = -x\nx(0) = 1; x'(0) = 0\nt = 0..6";

fn draw(model: &str, view: Value) -> Figure {
    let solved = Solved::run(model, &Options { tol: 1e-10, ..Options::default() }).unwrap();
    let view: View = serde_json::from_value(view).unwrap();
    let scene = Scene { solved: &solved, ghosts: Vec::new(), results: Vec::new(), size: [600.0, 400.0] };
    kind_of(&view, &solved).figure(&view, &scene)
}

fn curves(figure: &Figure) -> Vec<&Vec<Point>> {
    figure.marks.iter().flat_map(|mark| if let Mark::Lines(lines, _) = mark { lines.as_slice() } else { &[] }).collect()
}

#[test]
fn a_spike_far_narrower_than_a_pixel_is_drawn_to_its_height() {
    let model = "s = (t - 371.3)/1e-3\nx' = -2000 s exp(-s^2)\nx(0) = 0\nt = 0..1000";
    let figure = draw(model, json!({"kind": "time"}));
    let top = curves(&figure).into_iter().flatten().map(|&point| figure.frames[0].values(point)[1]).fold(0.0, f64::max);
    assert!((top - 1.0).abs() < 0.005, "{top}");
}

#[test]
fn a_deep_zoom_evaluates_the_series_again() {
    let figure = draw(SPRING, json!({"kind": "time", "show": ["x"], "x_range": [2.0, 2.000001]}));
    let points = curves(&figure)[0];
    assert!(points.len() > 400);
    for &point in points {
        let t = figure.frames[0].values(point)[0];
        assert!(distance(figure.frames[0].pixel([t, t.cos()]), point) < 0.5);
    }
}

#[test]
fn a_zoomed_phase_curve_stays_smooth_and_on_its_circle() {
    let figure = draw(SPRING, json!({"kind": "phase", "x_range": [0.59999, 0.60001], "y_range": [-0.80001, -0.79999]}));
    let steps: Vec<_> = curves(&figure).into_iter().flat_map(|curve| curve.windows(2)).collect();
    assert!(steps.len() > 30);
    for step in steps {
        assert!(distance(step[0], step[1]) <= 12.0);
        assert!((distance(figure.frames[0].values(step[0]), [0.0, 0.0]) - 1.0).abs() < 2e-8);
    }
}

#[test]
fn flat_undefined_and_huge_quantities_are_drawn_safely() {
    let model = "x' = 0\nx(2) = 0\nhole = sqrt(t - 1)\nhuge = exp(800 t)\npole = 1/(t - 1)\nt = 2..0";
    for (name, log) in ["x", "hole", "huge", "pole"].into_iter().flat_map(|name| [(name, false), (name, true)]) {
        let figure = draw(model, json!({"kind": "time", "show": [name], "log_x": log, "log_y": log}));
        assert!(curves(&figure).into_iter().flatten().all(|&point| figure.frames[0].area.contains(point)), "{name}");
        assert_eq!(curves(&figure).is_empty(), name == "x" && log, "{name}");
    }
}

#[test]
fn settings_that_make_no_sense_fall_back() {
    let figure = draw(SPRING, json!({"kind": "hologram", "show": ["gone"], "x_range": [1], "scale": 7}));
    assert_eq!(figure.frames[0].x.range(), [0.0, 6.0]);
    assert_eq!(figure.legend.len(), 2);
}

#[test]
fn a_backward_table_runs_from_start_to_end_in_round_steps() {
    let figure = draw("x' = 1\nx(2.5) = 2.5\nt = 2.5..-1.2", json!({"kind": "table", "rows": "10"}));
    let times: Vec<&str> = figure.table.iter().map(|row| row[0].as_str()).collect();
    assert_eq!(times, ["t", "2.5", "2", "1.5", "1", "0.5", "0", "−0.5", "−1", "−1.2"]);
    assert_eq!(figure.table[3][1], "1.5");
}

#[test]
fn a_very_long_solution_is_a_band_in_time_and_has_no_false_chords_in_the_plane() {
    let model = SPRING.replace("0..6", "0..4e4");
    let figure = draw(&model, json!({"kind": "time", "show": ["x"]}));
    let [Mark::Shapes { outlines, .. }] = figure.marks.as_slice() else { panic!("no band") };
    assert!(outlines[0].iter().all(|&point| (figure.frames[0].values(point)[1].abs() - 1.0).abs() < 0.05));

    let figure = draw(&model, json!({"kind": "phase"}));
    let middles = curves(&figure).into_iter().flat_map(|curve| curve.windows(2));
    let middles: Vec<Point> = middles.map(|step| [0, 1].map(|k| (step[0][k] + step[1][k]) / 2.0)).collect();
    assert!(middles.len() > 1000);
    assert!(middles.iter().all(|&point| distance(figure.frames[0].values(point), [0.0, 0.0]) > 0.98));
}
