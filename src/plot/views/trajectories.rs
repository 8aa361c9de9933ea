//! The solutions through points that the user clicked or typed. Each is solved both ways in time.

use crate::inside::plot::control::MOST_POINTS;
use crate::inside::plot::trace::Trace;
use crate::inside::plot::{Axis, Control, Form, Frame, Ink, Input, Mark, Pen, Point, Scene};
use crate::inside::study::number::{ascending, round};
use crate::inside::study::{Job, Solved, Start, View};

pub const INK: Ink = Ink::Series(2);
/// The setting that holds the points of a phase plane or a slope field.
const POINTS: &str = "starts";
/// The setting through which a time series learns of the other views' starts. It is never stored.
const SHARED: &str = "through";

pub fn pen() -> Pen {
    Pen { width: 1.5, ..Pen::curve(INK) }
}

/// `hint` names the two coordinates.
pub fn controls(view: &View, hint: String) -> Vec<Control> {
    let add = Control::typed(POINTS, "Add a curve through", Form::Point, view, hint).prominent();
    let clear = Control::new(POINTS, "Clear added trajectories", Input::Clear);
    [add].into_iter().chain(view.has(POINTS).then_some(clear)).collect()
}

pub fn points(view: &View) -> Vec<Point> {
    view.pairs(POINTS).into_iter().take(MOST_POINTS).collect()
}

/// Adds the point under a pixel.
pub fn tap(view: &mut View, frame: &Frame, at: Point) {
    view.add_point(POINTS, frame.values(at).map(|value| round(value, 6)));
}

/// `range`, widened where it does not hold one of `values`.
pub fn holding([low, high]: [f64; 2], values: impl Iterator<Item = f64>) -> [f64; 2] {
    const MARGIN: f64 = 0.1;
    values.fold([low, high], |[low, high], value| match value {
        _ if value < low => [value - MARGIN * (high - value), high],
        _ if value > high => [low, value + MARGIN * (value - low)],
        _ => [low, high],
    })
}

pub fn job(solved: &Solved, start: Start, span: [f64; 2]) -> Job {
    let span = [span[0].min(start.t), span[1].max(start.t)];
    Job::Through { text: solved.text().into(), options: solved.options().clone(), start, span }
}

/// A span that holds the model's and `axis`. It grows by whole lengths, so that panning seldom needs a new solve.
pub fn span_over(solved: &Solved, axis: &Axis) -> [f64; 2] {
    let [first, last] = ascending(solved.span());
    let [low, high] = axis.range();
    let lengths = |beyond: f64| (beyond / (last - first) - 1e-9).ceil().max(0.0) * (last - first);
    [first - lengths(first - low), last + lengths(high - last)]
}

pub fn share(view: &mut View, starts: &[Start]) {
    if !starts.is_empty() {
        view.set(SHARED, serde_json::to_value(starts).unwrap_or_default());
    }
}

pub fn shared(view: &View) -> Vec<Start> {
    let mut starts: Vec<Start> = view.read(SHARED).unwrap_or_default();
    starts.truncate(MOST_POINTS);
    starts
}

/// Those that have been solved.
pub fn solved<'a>(scene: &Scene<'a>) -> impl Iterator<Item = &'a Solved> {
    scene.results.iter().flatten().filter_map(|done| done.solved())
}

/// The trusted part of a quantity against time.
pub fn graph(solved: &Solved, column: usize, factor: f64, frame: &Frame, pen: Pen) -> Mark {
    /// Pixels between even samples, and samples in an interval that those would not resolve.
    const SPACING: f64 = 3.0;
    const PER_INTERVAL: usize = 12;
    let trace = Trace::along(solved, &frame.x, (frame.area.width() / SPACING) as usize, PER_INTERVAL).trusted(solved);
    frame.graph(trace.times.iter().zip(&trace.columns[column]).map(|(&t, &value)| [t, value * factor]), pen)
}

pub fn dot(frame: &Frame, point: Point, ink: Ink) -> Option<Mark> {
    let at = frame.pixel(point);
    frame.area.contains(at).then_some(Mark::Dot { at, radius: 2.5, fill: ink, edge: ink })
}
