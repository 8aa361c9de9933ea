//! What the model leaves of the data: each measured value less the solution's, against time.

use crate::inside::plot::{Align, Axis, Control, Figure, Frame, Gesture, Ink, Kind, Mark, Pen, Point, Scene};
use crate::inside::study::fit::data::{self, Datum};
use crate::inside::study::number::typeset;
use crate::inside::study::{Solved, View};

/// Of more observations in sight, every second or third is drawn.
const MOST_DOTS: usize = 1500;
/// As long as there are no more than this, each has a stem.
const FEW_DOTS: usize = 150;
const RADII: [f64; 2] = [2.6, 0.8];
const DIGITS: usize = 4;
/// The names above the frame: how many, and in pixels how high, and how wide a letter is.
const MOST_NAMED: usize = 7;
const LEGEND_RISE: f64 = 10.0;
const LETTER: f64 = 7.0;

pub struct Residuals;

/// For each measured quantity, its column and the residuals at the times that were solved.
fn residuals(solved: &Solved) -> Vec<(usize, Vec<Point>)> {
    let mut data = data::of(solved.problem(), &solved.problem().tables);
    data.retain(|datum| solved.covers(datum.t));
    let mut all: Vec<(usize, Vec<Point>)> = Vec::new();
    for run in data.chunk_by(|a, b| a.column == b.column) {
        let column = run[0].column;
        let times: Vec<f64> = run.iter().map(|datum| datum.t).collect();
        let values = solved.columns_at(&times).swap_remove(column);
        let points = run.iter().zip(values).map(|(&Datum { t, value, .. }, solved)| [t, value - solved]);
        match all.iter_mut().find(|known| known.0 == column) {
            Some(known) => known.1.extend(points),
            None => all.push((column, points.collect())),
        }
    }
    all
}

impl Kind for Residuals {
    fn name(&self) -> &'static str {
        "residuals"
    }

    fn title(&self) -> &'static str {
        "Residuals"
    }

    fn suits(&self, solved: &Solved) -> bool {
        data::exist(solved.problem())
    }

    fn controls(&self, _: &View, _: &Solved) -> Vec<Control> {
        Vec::new()
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure {
        let solved = scene.solved;
        let all = residuals(solved);
        let misses = || all.iter().flat_map(|entry| &entry.1).map(|point| point[1]);
        let count = misses().count();
        let x = view.zoomed_axis("x_range", false).unwrap_or_else(|| Axis::fit(solved.span(), false));
        let y = view.zoomed_axis("y_range", false);
        let y = y.unwrap_or_else(|| Axis::fit(misses().flat_map(|miss| [miss, -miss]), false));
        let frame = Frame::filling(scene.size, x.titled(solved.variable()), y.titled("measured − model"));

        let mut figure = Figure::new(scene.size);
        figure.marks.push(frame.curve(frame.x.range().map(|t| [t, 0.0]), Pen::guide(Ink::Text)));
        for (column, points) in &all {
            figure.marks.extend(dots(points, &frame, Ink::Series(*column), count));
        }
        let names: Vec<&str> = all.iter().map(|entry| &*solved.names()[entry.0]).collect();
        let mut right = frame.area.right;
        for ((column, _), name) in all.iter().zip(&names).rev().take(MOST_NAMED) {
            let at = [right, frame.area.top - LEGEND_RISE];
            figure.marks.push(Mark::text(at, *name, Ink::Series(*column), Align::End));
            right -= LETTER * (name.chars().count() + 2) as f64;
        }
        figure.summary = format!("Residuals of {} against {}.", names.join(", "), solved.variable());
        let squares: f64 = misses().map(|miss| miss * miss).sum();
        figure.add_finding(&format!("The sum of squares is {}, from {count} observations.", typeset(squares, DIGITS)));
        figure.frames.push(frame);
        figure
    }

    fn gesture(&self, view: &mut View, figure: &Figure, gesture: Gesture) {
        if let Some(frame) = figure.frames.first() {
            view.move_axis(frame, 0, gesture);
        }
    }
}

/// `count` is that of all quantities' observations.
fn dots(points: &[Point], frame: &Frame, ink: Ink, count: usize) -> Vec<Mark> {
    let is_few = count <= FEW_DOTS;
    let stem = |&[t, miss]: &Point| frame.curve([[t, 0.0], [t, miss]], Pen::guide(ink));
    let pixels = points.iter().step_by(count.div_ceil(MOST_DOTS).max(1)).map(|&point| frame.pixel(point));
    let dot = |at| Mark::Dot { at, radius: RADII[usize::from(!is_few)], fill: ink, edge: ink };
    let stems = points.iter().filter(|_| is_few).map(stem);
    stems.chain(pixels.filter(|&at| frame.area.contains(at)).map(dot)).collect()
}
