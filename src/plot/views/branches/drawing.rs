//! A diagram's lines, points and key. A cycle is drawn by its least and its greatest value.

use crate::inside::plot::strokes::text_width;
use crate::inside::plot::{Align, Frame, Ink, Mark, Pen, Point, distance};
use crate::inside::result::{Bifurcation, Branch, Diagram, End, Sample, Stability};

/// Of equilibria, and of cycles.
const INKS: [Ink; 2] = [Ink::Series(0), Ink::Series(1)];
/// The axis ignores what a branch does within this share of the range from where it grows without bound.
const BESIDE_A_POLE: f64 = 0.1;
/// In pixels.
const DOT_RADIUS: f64 = 4.0;
const LABEL_OFFSET: f64 = 11.0;
const LABEL_ROOM: f64 = 17.0;
const TAP_REACH: f64 = 32.0;
const KEY_LINE: f64 = 16.0;
const KEY_GAP: f64 = 5.0;

/// What is drawn upwards.
#[derive(Clone, Copy, PartialEq)]
pub enum Height {
    Column(usize),
    Period,
}

impl Height {
    pub fn column(self) -> Option<usize> {
        if let Self::Column(column) = self { Some(column) } else { None }
    }

    /// The lower and the upper point of a sample.
    fn points(self, sample: &Sample) -> [Point; 2] {
        let period = || [sample.cycle.as_ref().map_or(f64::NAN, |cycle| cycle.period); 2];
        self.column().map_or_else(period, |column| sample.extent(column)).map(|height| [sample.at, height])
    }
}

/// The heights that the axis should hold.
pub fn fitted(diagram: &Diagram, height: Height) -> Vec<f64> {
    let margin = BESIDE_A_POLE * (diagram.range[1] - diagram.range[0]);
    let mut samples: Vec<&Sample> = diagram.points.iter().map(|point| &point.sample).collect();
    for branch in &diagram.branches {
        let poles = || branch.endings().filter(|ending| ending.0 == End::Unbounded);
        samples
            .extend(branch.samples.iter().filter(|sample| poles().all(|pole| (pole.1.at - sample.at).abs() > margin)));
    }
    samples.into_iter().flat_map(|sample| height.points(sample)).map(|point| point[1]).collect()
}

pub fn marks(diagram: &Diagram, height: Height, frame: &Frame) -> Vec<Mark> {
    let mut marks: Vec<Mark> = diagram.branches.iter().flat_map(|branch| lines(branch, height, frame)).collect();
    let samples = diagram.branches.iter().flat_map(|branch| &branch.samples);
    let drawn: Vec<Point> = samples.flat_map(|sample| height.points(sample)).map(|point| frame.pixel(point)).collect();
    let mut labelled: Vec<Point> = Vec::new();
    for point in &diagram.points {
        let [lower, upper] = height.points(&point.sample).map(|point| frame.pixel(point));
        let dots = [lower, upper].into_iter().filter(|&at| frame.area.contains(at));
        marks.extend(dots.map(|at| Mark::Dot { at, radius: DOT_RADIUS, fill: Ink::Text, edge: Ink::Paper }));
        if let Some(at) = label_place(upper, frame, &drawn, &labelled) {
            marks.push(Mark::text(at, letters(point.kind), Ink::Text, Align::Middle));
            labelled.push(at);
        }
    }
    marks.extend(key(diagram, height, frame));
    marks
}

/// Beside a dot, where no other label is, and as clear of the curves as can be.
fn label_place(dot: Point, frame: &Frame, drawn: &[Point], labelled: &[Point]) -> Option<Point> {
    const SIDES: [Point; 6] = [[1.0, 1.0], [-1.0, 1.0], [1.0, -1.0], [-1.0, -1.0], [1.4, 0.0], [-1.4, 0.0]];
    let near: Vec<Point> = drawn.iter().copied().filter(|&point| (point[0] - dot[0]).abs() < TAP_REACH).collect();
    let room = |others: &[Point], at| others.iter().map(|&other| distance(other, at)).fold(f64::MAX, f64::min);
    let places = SIDES.into_iter().map(|sides| [0, 1].map(|k| dot[k] + sides[k] * LABEL_OFFSET));
    let free =
        places.filter(|&at| frame.area.contains(dot) && frame.area.contains(at) && room(labelled, at) > LABEL_ROOM);
    free.max_by(|&a, &b| room(&near, a).total_cmp(&room(&near, b)))
}

pub fn letters(kind: Bifurcation) -> &'static str {
    match kind {
        Bifurcation::Fold => "F",
        Bifurcation::Branch => "B",
        Bifurcation::Hopf => "H",
        Bifurcation::CycleFold => "FC",
        Bifurcation::PeriodDoubling => "PD",
        Bifurcation::Torus => "T",
    }
}

fn pen(ink: Ink, stability: Stability) -> Pen {
    match stability {
        Stability::Stable => Pen { width: 2.5, ..Pen::curve(ink) },
        Stability::Unstable => Pen { width: 1.5, dashed: true, ..Pen::curve(ink) },
        Stability::Neutral => Pen { width: 1.0, ..Pen::curve(ink) },
    }
}

/// That of the line between two samples. A bifurcation at one end is neutral, and leaves it to the other.
fn stability(step: &[Sample]) -> Stability {
    let has = |wanted: &Stability| step.iter().any(|sample| sample.stability == *wanted);
    [Stability::Unstable, Stability::Stable].into_iter().find(has).unwrap_or(Stability::Neutral)
}

fn lines(branch: &Branch, height: Height, frame: &Frame) -> Vec<Mark> {
    let is_of_cycles = branch.is_of_cycles();
    let sides = if is_of_cycles && height != Height::Period { 0..2 } else { 0..1 };
    let stabilities: Vec<Stability> = branch.samples.windows(2).map(stability).collect();
    let mut marks = Vec::new();
    let mut first = 0;
    for run in stabilities.chunk_by(|a, b| a == b) {
        let samples = &branch.samples[first..=first + run.len()];
        let points = |side: usize| samples.iter().map(move |sample| height.points(sample)[side]);
        marks.extend(sides.clone().map(|side| frame.curve(points(side), pen(INKS[usize::from(is_of_cycles)], run[0]))));
        first += run.len();
    }
    marks
}

/// Above the frame, from its right end.
fn key(diagram: &Diagram, height: Height, frame: &Frame) -> Vec<Mark> {
    let has = |is_of_cycles: bool| diagram.branches.iter().any(|branch| branch.is_of_cycles() == is_of_cycles);
    let entries = [
        (has(false) || has(true), "unstable", pen(Ink::Muted, Stability::Unstable)),
        (has(true), "cycles", pen(INKS[1], Stability::Stable)),
        (has(false) && height != Height::Period, "equilibria", pen(INKS[0], Stability::Stable)),
    ];
    let y = frame.area.top / 2.0;
    let mut right = frame.area.right;
    let mut marks = Vec::new();
    for (_, label, pen) in entries.into_iter().filter(|entry| entry.0) {
        let left = right - text_width(label);
        marks.push(Mark::text([left, y], label, Ink::Muted, Align::Start));
        marks.push(Mark::Lines(vec![vec![[left - KEY_GAP - KEY_LINE, y], [left - KEY_GAP, y]]], pen));
        right = left - KEY_LINE - 3.0 * KEY_GAP;
    }
    marks
}

/// The sample that is drawn nearest to a pixel, if one is within reach.
pub fn nearest<'a>(diagram: &'a Diagram, height: Height, frame: &Frame, at: Point) -> Option<&'a Sample> {
    let samples = diagram.branches.iter().flat_map(|branch| &branch.samples);
    let drawn =
        samples.flat_map(|sample| height.points(sample).map(|point| (sample, distance(frame.pixel(point), at))));
    drawn.filter(|drawn| drawn.1 < TAP_REACH).min_by(|a, b| a.1.total_cmp(&b.1)).map(|drawn| drawn.0)
}
