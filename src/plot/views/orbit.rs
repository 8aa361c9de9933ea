//! A trajectory in three dimensions, which turns by dragging.

use super::camera::{Camera, Stance};
use super::{coordinates, describe, path};
use crate::inside::plot::strokes::{Key, PinStyle};
use crate::inside::plot::trace::Trace;
use crate::inside::plot::{Axis, Control, Figure, Gesture, Ink, Kind, Mark, Point, Rect, Scene};
use crate::inside::study::number::even_steps;
use crate::inside::study::{Solved, View};

const STANCE: Stance = Stance { yaw: 0.6, pitch: 0.4, tallness: 1.0 };

pub struct Orbit;

impl Kind for Orbit {
    fn name(&self) -> &'static str {
        "orbit"
    }

    fn title(&self) -> &'static str {
        "3D trajectory"
    }

    fn suits(&self, solved: &Solved) -> bool {
        solved.names().len() >= 3
    }

    fn controls(&self, view: &View, solved: &Solved) -> Vec<Control> {
        let (names, columns) = (solved.names(), columns(view, solved));
        let choices = [("x", "Across"), ("y", "Deep"), ("z", "Up")].into_iter().zip(columns);
        choices.map(|((key, label), column)| Control::choice(key, label, names, &names[column])).collect()
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure {
        let (solved, columns) = (scene.solved, columns(view, scene.solved));
        let (names, area) = (solved.names(), Rect::of_size(scene.size));
        let trace = Trace::whole(solved);
        let axes = columns.map(|column| Axis::fit(trace.columns[column].iter().copied(), false).titled(&names[column]));
        let camera = Camera::new(view, scene.size, STANCE);
        let track = |solved, trace: Trace, columns: [usize; 3]| -> (Vec<(f64, Point)>, bool) {
            let pixel = |trace: &Trace, index: usize| {
                camera.pixel([0, 1, 2].map(|k| axes[k].fraction(trace.columns[columns[k]][index])))
            };
            let trace = trace.refined(solved, area, &pixel);
            (trace.times.iter().enumerate().map(|(index, &t)| (t, pixel(&trace, index))).collect(), trace.has_gaps)
        };

        let mut summary = "Trajectory in three dimensions.".to_owned();
        summary.extend(columns.map(|column| describe(&names[column], &trace.columns[column])));
        let mut marks = camera.scaffold(&axes, area);
        for (style, &ghost) in (0..).map(PinStyle).zip(&scene.ghosts).filter(|(_, pin)| pin.dimensions() == 0) {
            if let [Some(x), Some(y), Some(z)] = columns.map(|column| ghost.column(&names[column])) {
                let points = track(ghost, Trace::whole(ghost), [x, y, z]).0.into_iter().map(|(_, point)| point);
                marks.push(style.applied(Mark::Lines(area.clip(points), PinStyle::pen(style.ink()))));
            }
        }
        let (track, has_gaps) = track(solved, trace, columns);
        marks.extend(path(&track, has_gaps, solved, area));
        let figure = Figure { marks, track, summary, legend: coordinates(solved, &columns), ..Figure::new(scene.size) };
        Key::of_pins(scene, Some(Ink::Shade(0.3))).added_to(figure)
    }

    /// The track's steps are a few pixels long, so a straight line between them is close enough.
    fn cursor(&self, _: &View, figure: &Figure, t: f64, _: &[f64]) -> Vec<Mark> {
        let after = figure.track.partition_point(|&(time, _)| time < t).max(1);
        let Some(&[(t0, from), (t1, to)]) = figure.track.get(after - 1..=after) else { return Vec::new() };
        let share = if t1 > t0 { (t - t0) / (t1 - t0) } else { 0.0 };
        vec![Mark::bead([0, 1].map(|k| from[k] + share * (to[k] - from[k])), Ink::Text)]
    }

    fn gesture(&self, view: &mut View, _: &Figure, gesture: Gesture) {
        STANCE.turn(view, gesture);
    }
}

/// The first three quantities at even times, each about its mean and in units of its spread.
fn cloud(solved: &Solved) -> Vec<Vec<f64>> {
    const STEPS: usize = 400;
    let mut columns = solved.columns_at(&even_steps(solved.reached().unwrap_or_default(), STEPS));
    columns.truncate(3);
    for column in &mut columns {
        let mean = column.iter().sum::<f64>() / column.len() as f64;
        let spread = column.iter().map(|value| (value - mean).powi(2)).sum::<f64>().sqrt();
        column.iter_mut().for_each(|value| *value = (*value - mean) / spread);
    }
    columns
}

fn correlation(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Whether three unknowns swing to and fro, and not in one plane as those do whose sum is kept.
pub fn winds_through_space(solved: &Solved) -> bool {
    /// Of the determinant of the correlations.
    const FLAT: f64 = 1e-4;
    const FEWEST_CROSSINGS: usize = 4;
    let [x, y, z] = &cloud(solved)[..] else { return false };
    let [a, b, c] = [correlation(x, y), correlation(y, z), correlation(z, x)];
    let crossings = |column: &&Vec<f64>| column.windows(2).filter(|pair| pair[0] * pair[1] < 0.0).count();
    let swings = [x, y, z].iter().any(|column| crossings(column) >= FEWEST_CROSSINGS);
    swings && 1.0 + 2.0 * a * b * c - a * a - b * b - c * c > FLAT
}

/// A view that faces the curve. The usual pose looks along the diagonal x = y, and so at the edge of a curve near it.
pub fn facing(solved: &Solved) -> View {
    const ALONG_THE_DIAGONAL: f64 = 0.5;
    const ACROSS_IT: f64 = -0.55;
    let mut view = View::of_kind(Orbit.name());
    if matches!(&cloud(solved)[..], [x, y, _] if correlation(x, y) > ALONG_THE_DIAGONAL) {
        view.set("yaw", ACROSS_IT);
    }
    view
}

fn columns(view: &View, solved: &Solved) -> [usize; 3] {
    [view.column("x", solved, 0), view.column("y", solved, 1), view.column("z", solved, 2)]
}
