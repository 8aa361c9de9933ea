//! Quantities against time.

mod data;
mod exact;
mod readings;

use super::{describe, trajectories};
use crate::inside::plot::axis::{Axis, extent};
use crate::inside::plot::strokes::{Key, PinStyle};
use crate::inside::plot::trace::{Trace, time_axis};
use crate::inside::plot::{Align, Control, Entry, Figure, Frame, Gesture, Ink, Kind, Mark, Pen, Point, Rect, Scene};
use crate::inside::sorting::SharedSort;
use crate::inside::study::number::{ascending, power_of_ten, typeset};
use crate::inside::study::{Job, Solved, View};

/// One axis with small quantities magnified by powers of ten; one axis as it is; or a frame each.
const SCALES: [&str; 3] = ["magnified", "shared", "stacked"];
/// A quantity this many times smaller than the largest would lie on the axis.
const TOO_SMALL: f64 = 50.0;
const MOST_STACKED: usize = 8;
const SAMPLES_PER_INTERVAL: usize = 48;

pub struct TimeSeries;

impl Kind for TimeSeries {
    fn name(&self) -> &'static str {
        "time"
    }

    fn title(&self) -> &'static str {
        "Time series"
    }

    fn shown(&self, view: &View, solved: &Solved) -> Option<Vec<usize>> {
        let mut columns = view.columns(solved, 0..solved.present_count());
        if !view.has("show") {
            columns.extend(exact::pairs(solved).into_iter().map(|(column, _)| column));
            columns.extend(data::columns(solved).filter(|&column| column >= solved.unknown_count()));
            columns.order_by(Ord::cmp);
            columns.dedup();
        }
        Some(columns)
    }

    fn controls(&self, view: &View, solved: &Solved) -> Vec<Control> {
        let toggle = |key, label| Control::toggle(key, label, view.is_on(key));
        let mut controls = vec![
            toggle("log_x", "Logarithmic time").refitting(),
            toggle("log_y", "Logarithmic values").refitting(),
            toggle("intervals", "Interval boundaries"),
            Control::choice("scale", "Scales", &SCALES, view.text("scale").unwrap_or(SCALES[0])).refitting(),
        ];
        if solved.dimensions() == 0 {
            controls.push(toggle("all_values", "Fit runaway values too").refitting());
            controls.extend(readings::controls(view, solved));
        }
        controls
    }

    fn jobs(&self, view: &View, _: &Figure, solved: &Solved) -> Vec<Job> {
        let job = |start| trajectories::job(solved, start, ascending(solved.span()));
        trajectories::shared(view).into_iter().map(job).collect()
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure {
        let solved = scene.solved;
        let log_x = view.is_on("log_x");
        let x = view.zoomed_axis("x_range", log_x).unwrap_or_else(|| time_axis(solved, log_x));
        let x = x.titled(solved.variable());
        let shown = self.shown(view, solved).unwrap_or_default();
        let sample = |source| Sampled::of(source, view, &x, scene.size[0], &shown, solved);
        let own = sample(solved);
        let exact = exact::pairs(solved);
        let legend = legend(view, &own, &shown, &exact);
        if legend.is_empty() {
            return Figure::notice(scene.size, "Pick a quantity above.");
        }
        let pins: Vec<Sampled> = scene.ghosts.iter().map(|&pin| sample(pin)).collect();

        let key = Key::of_pins(scene, None);
        let frame_count = legend.iter().map(|entry| entry.frame + 1).max().unwrap_or(1);
        let y_axis = |frame| value_axis(view, &own, &pins, &legend, frame, frame_count);
        let frames = key.frames(scene.size, &x, (0..frame_count).map(y_axis).collect());

        let mut marks: Vec<Mark> = frames.iter().flat_map(|frame| background(view, frame, solved)).collect();
        for entry in &legend {
            let frame = &frames[entry.frame];
            let name = &solved.names()[entry.column];
            if exact.iter().any(|&(column, _)| column == entry.column) {
                marks.extend(own.graph(name, entry, frame, exact::pen()));
                continue;
            }
            for added in trajectories::solved(scene).filter(|added| added.names() == solved.names()) {
                let faint = Pen { width: 1.25, opacity: 0.55, ..Pen::curve(entry.ink) };
                let pen = if legend.len() == 1 { trajectories::pen() } else { faint };
                marks.push(trajectories::graph(added, entry.column, entry.factor, frame, pen));
            }
            for (style, pin) in (0..).map(PinStyle).zip(&pins) {
                marks.extend(pin.graph(name, entry, frame, PinStyle::pen(entry.ink)).map(|mark| style.applied(mark)));
            }
            marks.extend(own.graph(name, entry, frame, Pen::curve(entry.ink)));
            marks.extend(data::dots(solved, entry, frame));
        }

        let [from, to] = x.range().map(|t| typeset(t, 4));
        let mut summary = format!("Time series for {} from {from} to {to}.", solved.variable());
        let in_words = |entry: &Entry| describe(&solved.names()[entry.column], &own.trace.columns[entry.column]);
        summary.extend(legend.iter().map(in_words));
        let mut figure = Figure { frames, marks, legend, summary, ..Figure::new(scene.size) };
        if let Some(finding) = own.runaway(&figure).filter(|_| !view.has("y_range")) {
            figure.add_finding(&finding);
        }
        readings::add(&mut figure, view, solved, &exact);
        key.added_to(figure)
    }

    fn cursor(&self, _: &View, figure: &Figure, t: f64, values: &[f64]) -> Vec<Mark> {
        let rules = figure.frames.iter().map(|frame| frame.rules([t], Pen::guide(Ink::Text)));
        let bead = |entry: &Entry| figure.frames[entry.frame].bead([t, values[entry.column] * entry.factor], entry.ink);
        rules.chain(figure.legend.iter().filter_map(bead)).collect()
    }

    fn time_at(&self, figure: &Figure, at: Point) -> Option<f64> {
        let frame = figure.frames.first()?;
        (frame.area.left..=frame.area.right).contains(&at[0]).then(|| frame.values(at)[0])
    }

    /// Gestures move time and the values fit themselves, except over the value axis.
    fn gesture(&self, view: &mut View, figure: &Figure, gesture: Gesture) {
        let (Gesture::Drag { start: at, .. } | Gesture::Zoom { at, .. } | Gesture::Tap { at }) = gesture;
        let Some(frame) = figure.frames.first() else { return };
        let on_value_axis = at[0] < frame.area.left;
        let pans_values = view.has("y_range") && matches!(gesture, Gesture::Drag { .. });
        if figure.frames.len() == 1 && (on_value_axis || pans_values) {
            view.move_axis(frame, 1, gesture);
        }
        if !on_value_axis {
            view.move_axis(frame, 0, gesture);
        }
    }
}

/// A solution along the axis of time.
struct Sampled<'a> {
    solved: &'a Solved,
    trace: Trace,
    /// The times whose values the other axis is fitted to. It leaves out those at which they have run away.
    fitted: [f64; 2],
}

impl<'a> Sampled<'a> {
    /// `shown` are columns of `present`.
    fn of(solved: &'a Solved, view: &View, x: &Axis, pixels: f64, shown: &[usize], present: &Solved) -> Self {
        let fits_all =
            view.is_on("all_values") || view.is_on("log_y") || view.has("x_range") || solved.dimensions() > 0;
        let columns: Vec<usize> = shown.iter().filter_map(|&column| solved.column(&present.names()[column])).collect();
        let calm = if fits_all { None } else { solved.calm_span(&columns) };
        let trace = Trace::along(solved, x, pixels as usize, SAMPLES_PER_INTERVAL);
        Self { solved, trace, fitted: calm.map_or([f64::MIN, f64::MAX], ascending) }
    }

    fn fitted_values(&self, name: &str) -> impl Iterator<Item = f64> {
        let values = self.solved.column(name).into_iter().flat_map(|column| &self.trace.columns[column]);
        let is_fitted = |(_, t): &(&f64, &f64)| (self.fitted[0]..=self.fitted[1]).contains(t);
        values.zip(&self.trace.times).filter(is_fitted).map(|(&value, _)| value)
    }

    fn graph(&self, name: &str, entry: &Entry, frame: &Frame, pen: Pen) -> Option<Mark> {
        let values = &self.trace.columns[self.solved.column(name)?];
        Some(frame.graph(self.trace.times.iter().zip(values).map(|(&t, &value)| [t, value * entry.factor]), pen))
    }

    /// Says that the window leaves out a solution's growth, where no stop says so.
    fn runaway(&self, figure: &Figure) -> Option<String> {
        let [first, last] = ascending(self.solved.reached()?);
        let is_cut = self.fitted[0] > first || self.fitted[1] < last;
        let largest = |entry: &Entry| {
            let values = self.trace.columns[entry.column].iter().copied().filter(|value| value.is_finite());
            Some((entry.column, values.max_by(|a, b| a.abs().total_cmp(&b.abs()))?))
        };
        let (column, value) =
            figure.legend.iter().filter_map(largest).max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
        let words = format!("{} runs out of the window, to {}.", self.solved.names()[column], typeset(value, 3));
        (is_cut && self.solved.doubts().is_empty()).then_some(words)
    }
}

/// An exact solution shares the frame and the factor of its unknown.
fn legend(view: &View, own: &Sampled, columns: &[usize], exact: &[(usize, usize)]) -> Vec<Entry> {
    let names = own.solved.names();
    let leader = |column: usize| {
        let pair = exact.iter().find(|(formula, unknown)| *formula == column && columns.contains(unknown));
        pair.map_or(column, |&(_, unknown)| unknown)
    };
    let size = |column: usize| extent(own.fitted_values(&names[column]).map(f64::abs)).map_or(0.0, |[_, size]| size);
    let leaders: Vec<usize> = columns.iter().copied().filter(|&column| leader(column) == column).collect();
    let largest = leaders.iter().map(|&column| size(column)).fold(0.0, f64::max);
    let scale = view.text("scale").unwrap_or(SCALES[0]);
    let magnifies = scale == SCALES[0] && !view.is_on("log_y");
    let stacks = scale == SCALES[2];
    let entry = |&column: &usize| {
        let frame = if stacks { leaders.iter().position(|&known| known == leader(column))? } else { 0 };
        let ratio = largest / size(leader(column));
        let power = if magnifies && ratio.is_finite() && ratio > TOO_SMALL { libm::log10(ratio) as i32 } else { 0 };
        let name = &names[column];
        let label = if power == 0 { name.clone() } else { format!("{name} × {}", power_of_ten(power)) };
        let ink =
            if exact.iter().any(|&(formula, _)| formula == column) { exact::pen().ink } else { Ink::Series(column) };
        (frame < MOST_STACKED).then(|| Entry { column, label, ink, frame, factor: libm::exp10(power.into()) })
    };
    columns.iter().filter_map(entry).collect()
}

fn value_axis(view: &View, own: &Sampled, pins: &[Sampled], legend: &[Entry], frame: usize, frames: usize) -> Axis {
    let log = view.is_on("log_y");
    let here = || legend.iter().filter(|entry| entry.frame == frame);
    let times = [own.trace.times.first(), own.trace.times.last()].map(|t| t.copied().unwrap_or(f64::NAN));
    let mut values = Vec::new();
    for entry in here() {
        let name = &own.solved.names()[entry.column];
        let solved = [own].into_iter().chain(pins).flat_map(|source| source.fitted_values(name));
        let measured = data::points(own.solved, name).filter(|[t, _]| (times[0]..=times[1]).contains(t));
        values.extend(solved.chain(measured.map(|[_, value]| value)).map(|value| value * entry.factor));
    }
    let fitted = Axis::fit(values, log);
    match here().next() {
        Some(first) if frames > 1 => fitted.titled(&first.label),
        _ => view.zoomed_axis("y_range", log).unwrap_or(fitted),
    }
}

fn background(view: &View, frame: &Frame, solved: &Solved) -> Vec<Mark> {
    let ends = solved.solution().pieces.iter().map(|piece| piece.end);
    let rules = view.is_on("intervals").then(|| frame.rules(ends, Pen { opacity: 0.35, ..Pen::guide(Ink::Muted) }));
    rules.into_iter().chain(doubt(frame, solved)).collect()
}

/// Shades the times that are past the end of trust, or that the solver did not reach.
pub(super) fn doubt(frame: &Frame, solved: &Solved) -> Vec<Mark> {
    /// Pixels that the longest reason takes.
    const LABEL_WIDTH: f64 = 150.0;
    let Rect { left, right, top, bottom } = frame.area;
    let mut marks = Vec::new();
    for doubt in solved.doubts() {
        // A time with no place on a log axis is to its left.
        let [from, to] = [doubt.from, doubt.to].map(|t| frame.pixel([t, 1.0])[0].max(left).min(right));
        let rect = Rect { left: from.min(to), right: from.max(to), ..frame.area };
        if rect.width() > 0.0 {
            let label_end = rect.right.max(left + LABEL_WIDTH);
            marks.push(Mark::Area { rect, ink: Ink::Warning, opacity: 0.12 });
            marks.push(Mark::Lines(vec![vec![[from, top], [from, bottom]]], Pen::ghost(Ink::Warning)));
            marks.push(Mark::text([label_end, top - 10.0], doubt.reason, Ink::Warning, Align::End));
        }
    }
    marks
}
