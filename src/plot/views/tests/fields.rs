//! Waterfalls, surfaces, flows and complex fields.

use std::f64::consts::{FRAC_PI_2, PI};

use serde_json::json;

use super::{SIZE, draw_beside, view};
use crate::inside::plot::views::camera::{Camera, Stance};
use crate::inside::plot::views::{defaults, kind_of, kinds};
use crate::inside::plot::{Axis, Colours, Figure, Gesture, Image, Ink, Mark, Point, Theme, distance};
use crate::inside::study::{Options, Solved};

/// u = exp(-t) sin(x).
const ROD: &str = "u_t = u_xx; u(0, x) = sin(x); u(t, 0) = 0; u(t, pi) = 0; x = 0..pi; t = 0..1";
/// Unlike in x and y, so that a swap or a flip shows.
const CELL: &str = "psi_t = -psi; psi(0, x, y) = sin(x) sin(y/2); x = 0..pi; y = 0..2pi; t = 0..1";

fn solve(text: &str) -> Solved {
    let options = Options { budget: 0.05, ..Options::default() };
    Solved::run(text, &options).unwrap_or_else(|refusal| panic!("{}", refusal.message))
}

fn draw(solved: &Solved, settings: serde_json::Value) -> Figure {
    draw_beside(solved, &[], &view(settings))
}

fn images(figure: &Figure) -> Vec<&Image> {
    figure.marks.iter().filter_map(|mark| if let Mark::Image(image) = mark { Some(image) } else { None }).collect()
}

/// From 0 to 1, if the cell has a colour.
fn shade_at(image: &Image, [x, y]: Point) -> Option<f64> {
    let column = ((x - image.rect.left) / image.rect.width() * image.columns as f64) as usize;
    let row = ((y - image.rect.top) / image.rect.height() * image.rows() as f64) as usize;
    image.shades[row * image.columns + column].checked_sub(1).map(|shade| f64::from(shade) / 254.0)
}

/// The lines and the heads of a flow, as values.
fn flow(figure: &Figure) -> [Vec<Vec<Point>>; 2] {
    let [.., Mark::Lines(lines, _), Mark::Shapes { outlines, .. }] = &figure.marks[..] else { panic!("no flow") };
    let values = |line: &Vec<Point>| line.iter().map(|&pixel| figure.frames[0].values(pixel)).collect();
    [lines, outlines].map(|lines| lines.iter().map(values).collect())
}

#[test]
fn a_waterfall_has_each_profile_and_draws_the_nearest_last() {
    let solved = solve(ROD);
    for (yaw, times) in [(0.3, [1.0, 0.5, 0.0]), (3.0, [0.0, 0.5, 1.0])] {
        let settings = json!({"kind": "waterfall", "steps": 2, "yaw": yaw, "pitch": 0.5});
        let camera = Camera::new(&view(settings.clone()), SIZE, Stance { yaw, pitch: 0.5, tallness: 0.55 });
        let figure = draw(&solved, settings);
        let curves: Vec<&Vec<Point>> = (figure.marks.iter())
            .filter_map(|mark| match mark {
                Mark::Lines(lines, pen) if matches!(pen.ink, Ink::Shade(_)) => lines.first(),
                _ => None,
            })
            .collect();
        assert_eq!(curves.len(), times.len());
        for (curve, t) in curves.into_iter().zip(times) {
            for (index, &pixel) in curve.iter().enumerate() {
                let share = index as f64 / (curve.len() - 1) as f64;
                let height = Axis::fit([0.0, 1.0], false).fraction(f64::exp(-t) * (PI * share).sin());
                assert!(distance(pixel, camera.pixel([share, t, height])) < 0.01);
            }
        }
    }
}

#[test]
fn a_surface_seen_from_above_has_the_colours_of_its_heights() {
    let above = Stance { yaw: 0.0, pitch: FRAC_PI_2, tallness: 0.6 };
    let settings = json!({"kind": "surface", "yaw": above.yaw, "pitch": above.pitch, "t": 0.5});
    let camera = Camera::new(&view(settings.clone()), SIZE, above);
    let slope = "u_t = -u; u(0, x, y) = (x + 3 y)/4; x = 0..1; y = 0..1; t = 0..1";
    let heights: [fn(Point) -> f64; 2] =
        [|[x, t]| (-t).exp() * (PI * x).sin(), |[x, y]| f64::exp(-0.5) * (x + 3.0 * y) / 4.0];
    for (text, height) in [ROD, slope].into_iter().zip(heights) {
        let figure = draw(&solve(text), settings.clone());
        for [x, deep] in [[0.2, 0.1], [0.5, 0.9], [0.9, 0.4]] {
            let shade = shade_at(images(&figure)[0], camera.pixel([x, deep, 0.0])).unwrap();
            assert!((shade - height([x, deep])).abs() < 0.01, "{text}: {shade} at {x}, {deep}");
        }
    }
}

#[test]
fn a_surface_turns_and_its_hill_hides_what_lies_behind() {
    let solved = solve(CELL);
    let mut turned = view(json!({"kind": "surface", "t": 0, "yaw": 0, "pitch": 0.8}));
    let from_high = draw_beside(&solved, &[], &turned);
    kind_of(&turned, &solved).gesture(&mut turned, &from_high, Gesture::Drag { start: [0.0; 2], by: [0.0, -75.0] });
    assert_eq!(turned.number("pitch"), Some(0.2));
    let camera = Camera::new(&turned, SIZE, Stance { yaw: 0.0, pitch: 0.0, tallness: 0.6 });
    let behind = camera.pixel([0.5, 1.0, Axis::fit([0.0, 1.0], false).fraction(0.0)]);
    let figure = draw_beside(&solved, &[], &turned);
    assert!(shade_at(images(&figure)[0], behind).unwrap() > 0.3, "the far edge has the height 0");
}

#[test]
fn streamlines_keep_the_stream_function_and_point_along_the_flow() {
    let stream = |[x, y]: Point| x.sin() * (y / 2.0).sin();
    let velocity = |[x, y]: Point| [x.sin() * (y / 2.0).cos() / 2.0, -x.cos() * (y / 2.0).sin()];
    let solved = solve(&format!("{CELL}; a = psi_y; b = -psi_x"));
    let views = [
        (json!({"kind": "flow"}), 1.0),
        (json!({"kind": "flow", "reversed": true}), -1.0),
        (json!({"kind": "flow", "x": "a", "y": "b"}), 1.0),
        (json!({"kind": "flow", "x_range": [0, 2], "y_range": [0.5, 1.5]}), 1.0),
    ];
    for (settings, sign) in views {
        let [lines, heads] = flow(&draw(&solved, settings.clone()));
        assert!(lines.len() >= 8 && heads.len() == lines.len(), "{settings}");
        for line in lines {
            assert!(line.iter().all(|&point| (stream(point) - stream(line[0])).abs() < 2e-3), "{settings}");
        }
        for head in heads {
            let [u, v] = velocity(head[0]);
            let [x, y] = [0, 1].map(|k| 2.0 * head[0][k] - head[1][k] - head[2][k]);
            assert!(sign * (u * x + v * y) > 0.9 * u.hypot(v) * x.hypot(y), "{settings}");
        }
    }
}

#[test]
fn arrows_are_in_proportion_to_the_velocity() {
    let solved = solve("v_t = 0; u_t = 0; u(0, x, y) = y; v(0, x, y) = -2x; x = 1..2; y = 1..3; t = 0..1");
    let [arrows, _] = flow(&draw(&solved, json!({"kind": "flow", "style": "arrows"})));
    let scales = |arrow: &Vec<Point>| {
        let [x, y] = [0, 1].map(|k| (arrow[0][k] + arrow[1][k]) / 2.0);
        [(arrow[1][0] - arrow[0][0]) / y, (arrow[1][1] - arrow[0][1]) / (-2.0 * x)]
    };
    let [scale, _] = scales(&arrows[0]);
    assert!(arrows.len() > 50 && scale > 0.0);
    assert!(arrows.iter().flat_map(scales).all(|other| (other / scale - 1.0).abs() < 1e-6));
}

/// The angle that the two images of the wheel show at a point.
fn phase_at(figure: &Figure, point: Point) -> Option<f64> {
    let at = figure.frames[0].pixel(point);
    let shade = |colours| {
        let image = images(figure).into_iter().find(|image| image.colours == colours && image.columns > 1);
        shade_at(image.unwrap(), at)
    };
    let size = PI * (shade(Colours::Viridis)? - 0.05) / 0.95;
    Some(if shade(Colours::Magma).is_some() { -size } else { size })
}

#[test]
fn a_complex_field_on_a_line_shows_its_size_over_its_phase() {
    let solved = solve("i z_t = z; z(0, x) = (1 + x) exp(i x); x = 0..3; t = 0..1");
    assert_eq!(defaults(&solved)[0].kind(), "complex");
    assert!(kinds(&solve(ROD)).all(|kind| kind.name() != "complex"));
    let figure = draw(&solved, json!({"kind": "complex", "t": 1}));
    for x in [0.2, 1.5, 2.8] {
        assert!(super::passes(&figure, [x, 1.0 + x], 2.0));
        assert!((phase_at(&figure, [x, 0.5]).unwrap() - (x - 1.0)).abs() < 0.02);
        assert_eq!(phase_at(&figure, [x, 1.1 + x]), None);
    }
}

#[test]
fn a_vortex_in_the_plane_has_every_phase_round_a_clear_core() {
    let solved = solve("z_t = 0; z(0, x, y) = x + i y; x = -1..1; y = -1..1; t = 0..1");
    let figure = draw(&solved, json!({"kind": "complex"}));
    for angle in [-2.5, -1.0, 0.5, 2.0_f64] {
        assert!((phase_at(&figure, [0.8 * angle.cos(), 0.8 * angle.sin()]).unwrap() - angle).abs() < 0.03);
    }
    assert_eq!(phase_at(&figure, [0.0; 2]), None);
    let sizes = draw(&solved, json!({"kind": "complex", "coloured": "size"}));
    let shade = shade_at(images(&sizes)[0], sizes.frames[0].pixel([0.6, -0.8])).unwrap();
    assert!((shade - 0.5_f64.sqrt()).abs() < 0.01);
}

#[test]
fn times_in_doubt_are_named_and_lose_their_colour() {
    let solved = solve("u_t = u_xx + u^2; u(0, x) = 2; x = 0..1 periodic; t = 0..1");
    let (_, reason) = solved.doubt().unwrap();
    for kind in ["waterfall", "surface"] {
        assert!(draw(&solved, json!({"kind": kind})).summary.contains(reason));
    }
}

#[test]
fn awkward_models_and_settings_are_drawn_safely() {
    let models = [
        "z_t = i z_xx; z(0, x) = 0; hole = sqrt(x - 0.5); x = 0..1 periodic; t = 0..1",
        "u_t = u_xx; u(0, x) = log(-1); x = 0..1 periodic; t = 0..1",
        "u_t = u_x; u(1, x) = sin(x); x = 0..2pi periodic; t = 1..-1",
        "u_t = -u; u(0, x, y) = 1e200 x; hole = log(x - 0.5); x = 0..1; y = 0..1e-9; t = 0..1",
        "z_t = i z; z(0, x, y) = 0; hole = 1/(x - 0.5); x = 0..1; y = 0..1; t = 0..1",
    ];
    let settings = [
        json!({"show": ["hole"], "stream": "hole", "over": "hole", "parts": true, "rescale": true, "t": 1e300}),
        json!({"x_range": [5, 6], "y_range": [1, 1], "zoom": 1e9, "pitch": -1e300, "steps": -1, "style": "arrows", "of": 3}),
    ];
    let solutions = models.map(solve);
    let running = Solved::begun(ROD, &Options::default(), None).unwrap();
    for solved in solutions.iter().chain([&running]) {
        for kind in kinds(solved).filter(|kind| ["waterfall", "surface", "flow", "complex"].contains(&kind.name())) {
            for (mut settings, size) in
                settings.clone().into_iter().zip([[1.0, 1.0], SIZE]).chain([(settings[0].clone(), SIZE)])
            {
                settings["kind"] = kind.name().into();
                let figure = super::views::finished(&view(settings), solved, &solutions.each_ref(), size);
                let drawing = super::svg(&figure, "", Theme::Dark);
                let has_odd_number = ["NaN,", ",NaN", "inf,", ",inf", "'NaN"].iter().any(|odd| drawing.contains(odd));
                assert!(!has_odd_number && !figure.summary.is_empty(), "{}: {}", solved.text(), kind.name());
            }
        }
    }
}
