//! One quantity of a 1D PDE over space and time, as colours, and the subdomains and intervals that it was solved on.

use super::colouring::{Colouring, cells, covered, ring};
use super::pointed;
use crate::inside::plot::axis::extent;
use crate::inside::plot::views::{coordinates, describe};
use crate::inside::plot::{Control, Figure, Frame, Gesture, Ink, Kind, Mark, Pen, Point, Scene, time_axis};
use crate::inside::study::number::typeset;
use crate::inside::study::{Solved, View};

/// Cells across and up, at most. A running solve gets half as many each way, because it is drawn again and again.
const MOST_CELLS: [f64; 2] = [640.0, 400.0];
/// Closer than this many pixels, lines between intervals would hide the rest.
const CLOSEST_LINES: f64 = 3.0;
const MOST_LINES: usize = 20_000;

pub struct SpaceTime {
    pub shows_grid: bool,
}

impl Kind for SpaceTime {
    fn name(&self) -> &'static str {
        if self.shows_grid { "subdomains" } else { "space-time" }
    }

    fn title(&self) -> &'static str {
        if self.shows_grid { "Subdomains" } else { "Space and time" }
    }

    fn suits(&self, solved: &Solved) -> bool {
        solved.dimensions() == 1 && (!self.shows_grid || solved.options().method.scheme().is_none())
    }

    fn shown(&self, view: &View, solved: &Solved) -> Option<Vec<usize>> {
        Some(vec![view.quantity(solved)])
    }

    fn shows_one(&self) -> bool {
        true
    }

    fn controls(&self, view: &View, _: &Solved) -> Vec<Control> {
        vec![
            Control::toggle("log_y", "Logarithmic time", view.flag("log_y") == Some(true)).refitting(),
            Colouring::control(view),
        ]
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure {
        let (solved, log) = (scene.solved, view.flag("log_y") == Some(true));
        let time = view.zoomed_axis("y_range", log).unwrap_or_else(|| time_axis(solved, log)).titled(solved.variable());
        let frame = Colouring::frame(scene.size, view.space_axis("x_range", solved, 0), time);
        let (column, area) = (view.quantity(solved), frame.area);
        let (name, [from, to]) = (&solved.names()[column], frame.y.range().map(|t| typeset(t, 4)));
        let mut summary =
            format!("Heat map of {name} over {}, for {} from {from} to {to}.", frame.x.title, frame.y.title);

        let effort = if solved.outcome().is_some() { 1.0 } else { 0.5 };
        let [columns, rows] = [0, 1].map(|k| ([area.width(), area.height()][k].min(MOST_CELLS[k]) * effort) as usize);
        let mut marks = Vec::new();
        if let Some((xs, across)) = cells(&frame.x, solved.domain()[0], columns) {
            let row = |row: usize| solved.field(column, frame.y.value((row as f64 + 0.5) / rows as f64), &xs, &[0.0]);
            let values = (0..rows).rev().map(row).collect::<Vec<_>>().concat();
            // The cells' centres miss the start, where a decaying field is largest.
            let whole = Some(solved.overview().ranges[column]).filter(|_| !view.has("x_range") && !view.has("y_range"));
            let range = extent(values.iter().copied().chain(whole.into_iter().flatten()));
            let colouring = Colouring::new(view, range.unwrap_or_default());
            let rect = covered(&frame, across, frame.y.range());
            marks.push(colouring.image(rect, columns, values.iter().copied()));
            marks.extend(colouring.bar(area, name));
            summary += &describe(name, &values);
        }
        if self.shows_grid {
            marks.push(Mark::Area { rect: area, ink: Ink::Paper, opacity: 0.35 });
            marks.extend(grid_lines(&frame, solved));
            let (intervals, grid) = (solved.solution().pieces.len(), solved.grid_in_words().unwrap_or_default());
            summary += &format!(" Lines part {intervals} intervals in time, each with {grid}.");
        }
        marks.extend(Colouring::veil(&frame, solved));
        Figure {
            frames: vec![frame],
            marks,
            legend: coordinates(solved, &[column]),
            summary,
            ..Figure::new(scene.size)
        }
    }

    fn cursor(&self, view: &View, figure: &Figure, t: f64, _: &[f64]) -> Vec<Mark> {
        let (Some(frame), Some([x, _])) = (figure.frames.first(), view.pair("probe")) else { return Vec::new() };
        let line = frame.curve(frame.x.range().map(|x| [x, t]), Pen { opacity: 0.7, ..Pen::guide(Ink::Text) });
        [line].into_iter().chain(ring(frame, [x, t])).collect()
    }

    fn time_at(&self, figure: &Figure, at: Point) -> Option<f64> {
        figure.frames.first().filter(|frame| frame.area.contains(at)).map(|frame| frame.values(at)[1])
    }

    fn place_at(&self, _: &View, figure: &Figure, solved: &Solved, at: Point) -> Option<Point> {
        let frame = figure.frames.first().filter(|frame| frame.area.contains(at))?;
        Some([pointed(solved, 0, &frame.x, frame.fractions(at)[0])?, 0.0])
    }

    fn gesture(&self, view: &mut View, figure: &Figure, gesture: Gesture) {
        view.move_both_axes(&figure.frames, gesture);
    }
}

/// The boundaries of the intervals, faintly, and those of the subdomains.
fn grid_lines(frame: &Frame, solved: &Solved) -> [Mark; 2] {
    let (pieces, [left, right]) = (&solved.solution().pieces, solved.domain()[0]);
    // A time with no place on a log axis is below it.
    let pixel = |x: f64, t: f64| frame.pixel([x, t.max(frame.y.value(-0.1))]);
    let (mut across, mut last) = (Vec::new(), f64::INFINITY);
    for piece in pieces {
        let line = [left, right].map(|x| pixel(x, piece.end));
        if (line[0][1] - last).abs() >= CLOSEST_LINES {
            last = line[0][1];
            across.extend(frame.area.clip(line));
        }
    }
    let mut upright = Vec::new();
    for run in pieces.chunk_by(|a, b| a.grid == b.grid) {
        let breaks = run[0].grid.iter().flat_map(|grid| &grid.breaks[1..grid.subdomains()]);
        let line = |&x: &f64| frame.area.clip([pixel(x, run[0].start), pixel(x, run[run.len() - 1].end)]);
        upright.extend(breaks.flat_map(line).take(MOST_LINES - upright.len()));
    }
    let pen = |opacity| Pen { opacity, ..Pen::guide(Ink::Text) };
    [Mark::Lines(across, pen(0.25)), Mark::Lines(upright, pen(0.75))]
}
