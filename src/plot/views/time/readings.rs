//! What is read off a time series: exact solutions, turning points and zeros, and the answers to typed queries.

use super::exact;
use crate::inside::plot::{Control, Entry, Figure, Form, Frame, Ink, Mark, Point};
use crate::inside::study::formula::Formula;
use crate::inside::study::number::{ascending, even_steps, typeset_within};
use crate::inside::study::readings::curve::Curve;
use crate::inside::study::readings::query::{Query, few, listed, time_in_words};
use crate::inside::study::{Solved, View};

/// Series that one finding may take, since they are made for every picture.
const MOST_PARTS: usize = 1500;
/// Quantities whose turning points are listed, and queries that are answered.
const MOST_FINDINGS: usize = 4;
const MOST_DOTS: usize = 200;

pub fn controls(view: &View, solved: &Solved) -> Vec<Control> {
    let name = &solved.names()[0];
    let hint = format!("max {name}; {name}(1); when {name} = 0; integral {name}");
    vec![
        Control::typed("ask", "Find", Form::Queries, view, hint).prominent(),
        Control::toggle("turns", "Maxima, minima and zeros", view.is_on("turns")),
        Control::typed("exact", "Exact solution", Form::Formula, view, format!("a formula in {}", solved.variable())),
    ]
}

/// Adds the marks and the findings to a time series. `exact` pairs columns with those of their unknowns.
pub fn add(figure: &mut Figure, view: &View, solved: &Solved, exact: &[(usize, usize)]) {
    if solved.dimensions() > 0 || solved.outcome().is_none() {
        return;
    }
    let mut reader = Reader { solved, frames: &figure.frames, legend: &figure.legend, marks: vec![], findings: vec![] };
    // First, so that it is in sight under the box that asked.
    let queries = view.text("ask").unwrap_or_default().split(';').filter(|text| !text.trim().is_empty());
    queries.take(MOST_FINDINGS).for_each(|text| reader.answer(text.trim()));
    for &(column, unknown) in exact.iter().filter(|(column, _)| figure.legend.iter().any(|e| e.column == *column)) {
        let formula = Formula::of_column(solved, column);
        reader.findings.push(exact::finding(solved, &solved.names()[column], &formula, unknown, MOST_PARTS));
    }
    if let Some(text) = view.text("exact") {
        reader.compare(text);
    }
    let is_solved_for = |entry: &&Entry| view.is_on("turns") && exact.iter().all(|&(column, _)| column != entry.column);
    figure.legend.iter().filter(is_solved_for).take(MOST_FINDINGS).for_each(|entry| reader.turns(entry));

    let Reader { marks, findings, .. } = reader;
    figure.marks.extend(marks);
    findings.iter().for_each(|finding| figure.add_finding(finding));
}

struct Reader<'a> {
    solved: &'a Solved,
    frames: &'a [Frame],
    legend: &'a [Entry],
    marks: Vec<Mark>,
    findings: Vec<String>,
}

impl Reader<'_> {
    fn compare(&mut self, text: &str) {
        let mut formula = match Formula::read(self.solved, text) {
            Ok(formula) => formula,
            Err(reason) => return self.findings.push(format!("{text}: {reason}")),
        };
        let columns: Vec<usize> = self.legend.iter().map(|entry| entry.column).collect();
        let column = exact::nearest(self.solved, &mut formula, &columns);
        let Some(entry) = self.legend.iter().find(|entry| Some(entry.column) == column) else { return };
        let frame = &self.frames[entry.frame];
        let points = self.sampled(&mut formula, entry, frame.x.range());
        self.marks.push(frame.graph(points, exact::pen()));
        self.findings.push(exact::finding(self.solved, text, &formula, entry.column, MOST_PARTS));
    }

    /// Those in the window.
    fn turns(&mut self, entry: &Entry) {
        let solved = self.solved;
        let name = &solved.names()[entry.column];
        let variable = solved.variable();
        let [low, high] = self.frames[entry.frame].x.range();
        let [first, last] = ascending(solved.trusted().unwrap_or_default());
        let [from, to] = ascending(solved.calm_span(&[entry.column]).unwrap_or_default());
        let is_calm_in_sight = from < high && to > low;
        let [from, to] = if is_calm_in_sight { [from.max(first), to.min(last)] } else { [first, last] };
        let formula = Formula::of_column(solved, entry.column);
        let curve = match Curve::new(solved, &formula, None, [low.max(from), high.min(to)], MOST_PARTS) {
            Ok(curve) => curve,
            Err(reason) => return self.findings.push(format!("{name}: {reason}")),
        };
        let count = self.findings.len();
        let turns = curve.turns();
        for (heading, is_wanted) in [("Maxima", true), ("Minima", false)] {
            let knots = turns.iter().filter(|&&(_, is_maximum)| is_maximum == is_wanted);
            let points: Vec<Point> = knots.map(|(knot, _)| [knot.t, knot.value]).collect();
            let words = |&[t, value]: &Point| {
                format!("{} at {variable} = {}", typeset_within(value, curve.noise), time_in_words(solved, t))
            };
            if !points.is_empty() {
                self.findings.push(format!("{heading} of {name}: {}.", few(points.iter().map(words), "; ")));
            }
            self.dots(entry, &points, entry.ink);
        }
        let zeros = curve.zeros();
        if !zeros.is_empty() {
            self.findings.push(format!("Zeros of {name}: {variable} = {}.", listed(solved, &zeros)));
        }
        self.dots(entry, &zeros.iter().map(|&t| [t, 0.0]).collect::<Vec<_>>(), Ink::Paper);
        if self.findings.len() == count {
            let [from, to] = [low.max(from), high.min(to)].map(|t| time_in_words(solved, t));
            self.findings.push(format!("{name} has no turning point and no zero from {variable} = {from} to {to}."));
        }
    }

    fn answer(&mut self, text: &str) {
        let reading = match Query::read(self.solved, text).and_then(|query| query.answer(self.solved, MOST_PARTS)) {
            Ok(reading) => reading,
            Err(reason) => return self.findings.push(format!("{text}: {reason}")),
        };
        self.findings.push(reading.words + ".");
        let Some(entry) = self.legend.iter().find(|entry| Some(entry.column) == reading.column) else { return };
        self.dots(entry, &reading.points, entry.ink);
        if let Some([from, to]) = reading.area {
            let frame = &self.frames[entry.frame];
            let [low, high] = frame.x.range();
            let range = [from.clamp(low, high), to.clamp(low, high)];
            let graph = self.sampled(&mut Formula::of_column(self.solved, entry.column), entry, range);
            let corners = [[range[0], 0.0]].into_iter().chain(graph).chain([[range[1], 0.0]]);
            let outline = corners.map(|point| frame.area.nearest(frame.pixel(point))).collect();
            self.marks.push(Mark::Shapes { outlines: vec![outline], ink: entry.ink, opacity: 0.15 });
        }
    }

    /// About once a pixel.
    fn sampled(&self, formula: &mut Formula, entry: &Entry, range: [f64; 2]) -> Vec<Point> {
        let frame = &self.frames[entry.frame];
        let fractions = even_steps(range.map(|t| frame.x.fraction(t).max(0.0)), frame.area.width().max(2.0) as usize);
        let times = fractions.into_iter().map(|fraction| frame.x.value(fraction).max(range[0]).min(range[1]));
        times.map(|t| [t, formula.at(self.solved, t) * entry.factor]).collect()
    }

    fn dots(&mut self, entry: &Entry, points: &[Point], fill: Ink) {
        let frame = &self.frames[entry.frame];
        let pixels = points.iter().map(|&[t, value]| frame.pixel([t, value * entry.factor]));
        let in_sight = pixels.filter(|&at| frame.area.contains(at)).take(MOST_DOTS);
        self.marks.extend(in_sight.map(|at| Mark::Dot { at, radius: 3.5, fill, edge: entry.ink }));
    }
}
