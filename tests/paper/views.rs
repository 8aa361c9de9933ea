//! The probes' views and the lessons, computed as the page computes them.

use crate::{LORENZ_84, ROBERTSON, assert_near, paper, tol};
use gwrm::plot::views::{kind_of, kinds};
use gwrm::plot::{Figure, Mark, Scene};
use gwrm::study::lessons::{self, LESSONS};
use gwrm::study::{Done, Options, Solved, View, link, probes};
use serde_json::{Value, json};

fn draw(solved: &Solved, view: &View, size: [f64; 2]) -> Figure {
    let (kind, mut scene) = (kind_of(view, solved), Scene { solved, ghosts: Vec::new(), results: Vec::new(), size });
    let jobs = kind.jobs(view, &kind.figure(view, &scene), solved);
    let done: Vec<Option<Done>> = jobs.iter().map(|job| job.finish(job.run(None, &mut ()))).collect();
    scene.results = done.iter().map(Option::as_ref).collect();
    kind.figure(view, &scene)
}

fn view(json: Value) -> View {
    serde_json::from_value(json).unwrap()
}

fn figure(text: &str, options: Options, json: Value) -> Figure {
    draw(&Solved::run(text, &options).unwrap(), &view(json), [700.0, 500.0])
}

#[test]
fn the_released_lessons_are_read_and_linked() {
    for (name, _) in LESSONS {
        for step in lessons::lesson(name).unwrap_or_else(|| panic!("{name} cannot be read")).steps {
            assert_eq!(link::decode(&format!("#lesson={}", step.lesson)).unwrap().study, step);
        }
    }
    assert!(["chaos.0", "chaos.99", "chaos.x", "nothing"].iter().all(|place| lessons::step(place).is_none()));
}

#[test]
fn the_views_state_the_papers_figures() {
    assert!(figure(LORENZ_84, tol(1e-6), json!({"kind": "exponents"})).summary.contains("1.8795, −1.1047 ± 4.5409i"));
    let modes = figure(LORENZ_84, tol(1e-8), json!({"kind": "modes"})).table;
    assert_eq!([1, 2, 3].map(|row| modes[row][2].as_str()), ["19", "45", "41"]);
    let compared =
        figure(ROBERTSON, Options { budget: 0.1, ..paper(6, 1e-3) }, json!({"kind": "methods", "table": true}));
    assert!(compared.table.len() == 7 && compared.caption.starts_with("RK4 stops at t = "), "{}", compared.caption);
}

#[test]
fn the_work_precision_diagram_shows_the_true_error() {
    // With N equal steps, backward Euler takes y' = -y to (1 + 1/N)^-N, and its error is largest at the end.
    let view = view(json!({"kind": "precision", "fixed": true}));
    let chart = probes::run("y' = -y; y(0) = 1; t = 0..1", &Options::default(), &view, 3).unwrap();
    assert_eq!(chart.series[1].label, "Backward Euler");
    assert_near(chart.series[1].points[0][0], 1.01_f64.powi(-100) - (-1.0_f64).exp(), 1e-5);
}

#[test]
fn only_ta_follows_three_larmor_orbits_in_one_interval() {
    let step = lessons::step("smoothing.4").unwrap();
    let errors = |order: usize| {
        [0, 1].map(|part| {
            let view = view(json!({"kind": "one-interval", "unknown": "y", "average": true, "order": order}));
            let chart = probes::run(&step.model, &step.options, &view, part).unwrap();
            let pairs = chart.series[0].points.iter().zip(&chart.series[1].points);
            pairs.map(|(single, exact)| (single[1] - exact[1]).abs()).reduce(f64::max).unwrap_or(f64::INFINITY)
        })
    };
    let [[standard, ta], [resolved, _]] = [8, 30].map(errors);
    // The orbit's radius is 1.
    assert!(standard > 0.5 && ta < 0.1 && resolved < 1e-3, "{standard} {ta} {resolved}");
}

#[test]
fn awkward_models_and_settings_are_drawn_safely() {
    let models = [
        "y' = 0; y(0) = 0; t = 0..1",
        "y' = y^2; y(0) = 1; t = 0..2",
        "y' = log(y); y(0) = -1; t = 0..1",
        "h'' = -2; h(0) = 1; h'(0) = 0; when h < 0: h' = -0.5 h'; t = 0..4",
        "x' = y; y' = -x; x(3) = 1; y(3) = 0; t = 3..-1",
    ];
    let odd = json!({"at": 1e300, "window": -1, "interval": -4, "order": 1e9, "unknown": "gone", "average": true,
        "log_x": true, "log_y": true, "x_range": [1, 1]});
    for text in models {
        let solved = Solved::run(text, &Options { budget: 0.002, ..Options::default() }).unwrap();
        for (kind, mut view) in kinds(&solved).flat_map(|kind| [(kind, View::default()), (kind, view(odd.clone()))]) {
            view.set("kind", kind.name());
            let figure = draw(&solved, &view, [340.0, 260.0]);
            let lines = figure.marks.iter().flat_map(|mark| match mark {
                Mark::Lines(lines, _) | Mark::Shapes { outlines: lines, .. } => lines.as_slice(),
                _ => &[],
            });
            assert!(lines.flatten().flatten().all(|pixel| pixel.is_finite()), "{text}: {}", kind.name());
            assert!(!figure.summary.is_empty() && figure.summary != "Computing…", "{text}: {}", kind.name());
        }
    }
}
