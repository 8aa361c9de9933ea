//! Quantities against time.

use super::describe;
use crate::inside::plot::axis::{Axis, extent};
use crate::inside::plot::trace::{Trace, time_axis};
use crate::inside::plot::{Align, Control, Entry, Figure, Frame, Gesture, Ink, Kind, Mark, Pen, Point, Rect, Scene};
use crate::inside::study::number::{power_of_ten, typeset};
use crate::inside::study::{Solved, View};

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
        Some(view.columns(solved, 0..solved.unknown_count()))
    }

    fn controls(&self, view: &View, _: &Solved) -> Vec<Control> {
        let toggle = |key, label| Control::toggle(key, label, view.flag(key) == Some(true));
        vec![
            toggle("log_x", "Logarithmic time").refitting(),
            toggle("log_y", "Logarithmic values").refitting(),
            toggle("intervals", "Interval boundaries"),
            Control::choice("scale", "Scales", &SCALES, view.text("scale").unwrap_or(SCALES[0])).refitting(),
        ]
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure {
        let solved = scene.solved;
        let [log_x, log_y, intervals] = ["log_x", "log_y", "intervals"].map(|key| view.flag(key) == Some(true));
        let x =
            view.zoomed_axis("x_range", log_x).unwrap_or_else(|| time_axis(solved, log_x)).titled(solved.variable());
        let sample = |solved| Trace::along(solved, &x, scene.size[0] as usize, SAMPLES_PER_INTERVAL);
        let trace = sample(solved);
        let legend = legend(view, solved, &self.shown(view, solved).unwrap_or_default(), &trace);
        if legend.is_empty() {
            return Figure::notice(scene.size, "Pick a quantity above.");
        }

        let ghosts: Vec<(&Solved, Trace)> = scene.ghosts.iter().map(|&ghost| (ghost, sample(ghost))).collect();
        let mut curves: Vec<(&Entry, &Trace, usize, Pen)> = Vec::new();
        for entry in &legend {
            for (ghost, trace) in &ghosts {
                let column = ghost.column(&solved.names()[entry.column]);
                curves.extend(column.map(|column| (entry, trace, column, Pen::ghost(entry.ink))));
            }
        }
        curves.extend(legend.iter().map(|entry| (entry, &trace, entry.column, Pen::curve(entry.ink))));

        let frame_count = legend.last().map_or(1, |entry| entry.frame + 1);
        let y_axis = |frame: usize| {
            let here = curves.iter().filter(|(entry, ..)| entry.frame == frame);
            let values =
                here.flat_map(|(entry, trace, column, _)| trace.columns[*column].iter().map(|y| y * entry.factor));
            match frame_count {
                1 => view.zoomed_axis("y_range", log_y).unwrap_or_else(|| Axis::fit(values, log_y)),
                _ => Axis::fit(values, log_y).titled(&legend[frame].label),
            }
        };
        let frames = Frame::stack(scene.size, &x, (0..frame_count).map(y_axis).collect());

        let mut marks = Vec::new();
        for frame in &frames {
            if intervals {
                let ends = solved.solution().pieces.iter().map(|piece| piece.end);
                marks.push(frame.rules(ends, Pen { opacity: 0.35, ..Pen::guide(Ink::Muted) }));
            }
            marks.extend(doubt(frame, solved));
        }
        for &(entry, trace, column, pen) in &curves {
            let points = trace.times.iter().zip(&trace.columns[column]).map(|(&t, &y)| [t, y * entry.factor]);
            marks.push(frames[entry.frame].graph(points, pen));
        }

        let [from, to] = x.range().map(|t| typeset(t, 4));
        let mut summary = format!("Time series for {} from {from} to {to}.", solved.variable());
        summary
            .extend(legend.iter().map(|entry| describe(&solved.names()[entry.column], &trace.columns[entry.column])));
        Figure { frames, marks, legend, summary, ..Figure::new(scene.size) }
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

fn legend(view: &View, solved: &Solved, columns: &[usize], trace: &Trace) -> Vec<Entry> {
    let size =
        |column: usize| extent(trace.columns[column].iter().map(|value| value.abs())).map_or(0.0, |[_, size]| size);
    let largest = columns.iter().map(|&column| size(column)).fold(0.0, f64::max);
    let scale = view.text("scale").unwrap_or(SCALES[0]);
    let magnifies = scale == SCALES[0] && view.flag("log_y") != Some(true);
    let stacks = scale == SCALES[2];
    let entry = |(index, &column): (usize, &usize)| {
        let (name, ratio) = (&solved.names()[column], largest / size(column));
        let power = if magnifies && ratio.is_finite() && ratio > TOO_SMALL { libm::log10(ratio) as i32 } else { 0 };
        let label = if power == 0 { name.clone() } else { format!("{name} × {}", power_of_ten(power)) };
        Entry {
            column,
            label,
            ink: Ink::Series(column),
            frame: if stacks { index } else { 0 },
            factor: libm::exp10(power.into()),
        }
    };
    columns.iter().take(if stacks { MOST_STACKED } else { columns.len() }).enumerate().map(entry).collect()
}

/// Shades the times that are past the end of trust, or that the solver did not reach.
pub(super) fn doubt(frame: &Frame, solved: &Solved) -> Vec<Mark> {
    let Some((from, reason)) = solved.doubt() else { return Vec::new() };
    let Rect { left, right, top, .. } = frame.area;
    // A time with no place on a log axis is to its left.
    let [from, to] = [from, solved.span()[1]].map(|t| frame.pixel([t, 1.0])[0].max(left).min(right));
    let rect = Rect { left: from.min(to), right: from.max(to), ..frame.area };
    if rect.width() == 0.0 {
        return Vec::new();
    }
    let edge = Mark::Lines(vec![vec![[from, top], [from, rect.bottom]]], Pen::ghost(Ink::Warning));
    let label = Mark::text([rect.right.max(left + 150.0), top - 10.0], reason, Ink::Warning, Align::End);
    vec![Mark::Area { rect, ink: Ink::Warning, opacity: 0.12 }, edge, label]
}
