//! The figures of PDEs against closed forms.

use crate::{ROD, rod, solve};
use gwrm::plot::views::{kind_of, kinds};
use gwrm::plot::{Figure, Image, Mark, Point, Scene};
use gwrm::study::report;
use gwrm::study::{Fingerprint, Options, Solved, View};
use serde_json::{Value, json};

/// Unlike in x and y, so that a swap or a flip shows.
const PLATE: &str = "u_t = u_xx + u_yy; u(0, x, y) = sin(x) cos(y/2); x = 0..pi; y = 0..pi; t = 0..1; slope = u_xy
    u(t, 0, y) = 0; u(t, pi, y) = 0; u_y(t, x, 0) = 0; u(t, x, pi) = 0";

fn plate(t: f64, x: f64, y: f64) -> f64 {
    (-1.25 * t).exp() * x.sin() * (y / 2.0).cos()
}

fn draw(solved: &Solved, ghosts: &[&Solved], view: Value) -> Figure {
    let view: View = serde_json::from_value(view).unwrap();
    let scene = Scene { solved, ghosts: ghosts.to_vec(), results: Vec::new(), size: [600.0, 400.0] };
    kind_of(&view, solved).figure(&view, &scene)
}

/// The points of each group of lines, as values.
fn curves(figure: &Figure) -> Vec<Vec<Point>> {
    let lines =
        figure.marks.iter().filter_map(|mark| if let Mark::Lines(lines, _) = mark { Some(lines) } else { None });
    lines.map(|lines| lines.iter().flatten().map(|&pixel| figure.frames[0].values(pixel)).collect()).collect()
}

fn assert_follows(curve: &[Point], exact: impl Fn(f64) -> f64) {
    assert!(curve.len() > 100);
    curve.iter().for_each(|&[x, y]| assert!((y - exact(x)).abs() < 1e-6, "{y} at {x}"));
}

/// For a field that ranges from 0 to 1.
fn assert_shades(figure: &Figure, exact: impl Fn(Point) -> f64) {
    let image = figure.marks.iter().find_map(|mark| if let Mark::Image(image) = mark { Some(image) } else { None });
    let (Image { rect, columns, shades, .. }, rows) = (image.unwrap(), image.unwrap().rows());
    for (index, &shade) in shades.iter().enumerate() {
        let x = rect.left + rect.width() * ((index % columns) as f64 + 0.5) / *columns as f64;
        let y = rect.top + rect.height() * ((index / columns) as f64 + 0.5) / rows as f64;
        assert!((f64::from(shade - 1) / 254.0 - exact(figure.frames[0].values([x, y]))).abs() < 0.003);
    }
}

#[test]
fn a_line_is_drawn_at_the_time_and_place_asked_for() {
    let (solved, ghost) = (solve(ROD, Options::default()), solve(&ROD.replace("0.1", "0.2"), Options::default()));
    let profile = curves(&draw(&solved, &[&ghost], json!({"kind": "profile", "t": 0.4, "snapshots": false})));
    assert_follows(&profile[0], |x| rod(0.8, x));
    assert_follows(&profile[1], |x| rod(0.4, x));
    let probe = curves(&draw(&solved, &[], json!({"kind": "probe", "probe": [0.2, 0], "show": ["flux"]})));
    assert_follows(&probe[0], |t| -0.1 * std::f64::consts::PI * rod(t, 0.7) + 0.2 * t);
    assert_shades(&draw(&solved, &[], json!({"kind": "space-time"})), |[x, t]| rod(t, x));
    let table = draw(&solved, &[], json!({"kind": "table", "rows": "10", "steps": "4", "digits": "4"})).table;
    assert_eq!(table[0][3], "x = 0.5");
    assert_eq!(table[11], ["1", "0", "0.2635", "0.3727", "0.2635", "0"]);
}

#[test]
fn a_plane_is_drawn_the_right_way_round() {
    let solved = solve(PLATE, Options { tol: 1e-8, ..Options::default() });
    let map = draw(&solved, &[], json!({"kind": "map", "t": 0.2}));
    assert_shades(&map, |[x, y]| plate(0.2, x, y));
    let levels: Vec<f64> = curves(&map)[0].iter().map(|&[x, y]| 10.0 * plate(0.2, x, y)).collect();
    assert!(levels.len() > 1000 && levels.iter().all(|level| (level - level.round()).abs() < 0.01));
    let cut = |along| curves(&draw(&solved, &[], json!({"kind": "cut", "t": 0.2, "probe": [1, 2], "along": along})));
    assert_follows(&cut("x")[0], |x| plate(0.2, x, 2.0));
    assert_follows(&cut("y")[0], |y| plate(0.2, 1.0, y));
    let probe = curves(&draw(&solved, &[], json!({"kind": "probe", "probe": [1, 2], "show": ["slope"]})));
    assert_follows(&probe[0], |t| -0.5 * (-1.25 * t).exp() * 1.0_f64.cos() * 1.0_f64.sin());
}

#[test]
fn the_spectrum_of_a_polynomial_is_its_coefficients() {
    // 4x³ is T_3 + 3 T_1.
    let solved = solve("u_t = 0; u(0, x) = 4 x^3; x = -1..1; t = 0..1", Options::default());
    let in_x = &curves(&draw(&solved, &[], json!({"kind": "spectrum"})))[2];
    for (degree, size) in [(1.0, 0.75), (3.0, 0.25)] {
        assert!(in_x.iter().any(|point| (point[0] - degree).abs() + (point[1] - size).abs() < 1e-9), "{in_x:?}");
    }
}

#[test]
fn a_fingerprint_tells_another_solution_from_a_finer_one() {
    for (model, changed) in [(ROD, ROD.replace("0.1", "0.101")), (PLATE, PLATE.replace("+ u_yy", "+ 1.01 u_yy"))] {
        let fingerprint = Fingerprint::of(&solve(model, Options::default()));
        assert_eq!(fingerprint.difference(&solve(model, Options { tol: 1e-9, ..Options::default() })), None);
        assert!(fingerprint.difference(&solve(&changed, Options::default())).is_some());
    }
}

#[test]
fn a_progress_report_is_smaller_and_looks_the_same() {
    let solved = solve(PLATE, Options::default());
    let piece = &solved.solution().pieces[0];
    let (small, t) = (piece.truncated(2e-4), 0.3 * piece.end);
    assert!(3 * small.coefficients.len() < 2 * piece.coefficients.len());
    assert!(small.values(t).zip(piece.values(t)).all(|(a, b)| (a - b).abs() < 4e-4));
}

#[test]
fn too_many_samples_are_refused() {
    let solved = solve(PLATE, Options::default());
    let frames = |count| solved.report(&vec![report::Point::default(); count]).unwrap();
    assert_eq!(frames(2)["samples"].as_array().unwrap().len(), 2 * 41 * 41);
    assert!(frames(1000)["message"].as_str().unwrap().contains("at most 59"));
}

#[test]
fn awkward_models_and_settings_are_drawn_safely() {
    let models = [
        "u_t = u_xx; u(0, x) = 0; hole = sqrt(x - 2); x = 0..1 periodic; t = 0..1",
        "u_t = u_xx + u^2; u(0, x) = 2; hole = 1/(x - 0.5); x = 0..1 periodic; t = 0..1",
        "u_t = u_xx; u(0, x) = log(-1); x = 0..1 periodic; t = 0..1",
        "u_t = u_x; u(1, x) = sin(x); x = 0..2pi periodic; t = 1..-1",
        "u_t = -u; u(0, x, y) = 1e200 x; hole = log(x - 0.5); x = 0..1; y = 0..1e-9; t = 0..1",
        "u_t = u_xx + u_yy; u(0, x, y) = log(-1); x = 0..1 periodic; y = 0..1 periodic; t = 0..1",
    ];
    let settings = [
        json!({}),
        json!({"t": 1e300, "probe": [-1e300, 7], "show": ["hole", "u"], "stacked": true, "log_y": true, "rescale": true}),
        json!({"x_range": [5, 6], "y_range": [1, 1], "show": [], "colours": 3, "along": "y", "subdomains": true}),
    ];
    let solutions = models.map(|model| solve(model, Options { budget: 0.02, ..Options::default() }));
    let running = Solved::begun(ROD, &Options::default(), None).unwrap();
    for solved in solutions.iter().chain([&running]) {
        for (kind, mut view) in kinds(solved).flat_map(|kind| settings.clone().map(|view| (kind, view))) {
            view["kind"] = kind.name().into();
            let figure = draw(solved, &solutions.each_ref(), view);
            let lines =
                figure.marks.iter().flat_map(|mark| if let Mark::Lines(lines, _) = mark { &lines[..] } else { &[] });
            assert!(lines.flatten().flatten().all(|pixel| pixel.is_finite()), "{}: {}", solved.text(), kind.name());
            assert!(!figure.summary.is_empty(), "{}: {}", solved.text(), kind.name());
        }
    }
}
