//! What the series in the spectral parameters shows: the band over their ranges, the sensitivity to one of them, and a
//! value against one of them. None of these solves anything.

use super::describe;
use super::time::{TimeSeries, doubt};
use crate::inside::chebyshev::from_unit;
use crate::inside::plot::axis::Axis;
use crate::inside::plot::trace::time_axis;
use crate::inside::plot::{Control, Entry, Figure, Frame, Gesture, Ink, Kind, Mark, Pen, Point, Scene};
use crate::inside::result::Family;
use crate::inside::study::number::typeset;
use crate::inside::study::{Solved, View};

/// Bounds the multiplications for one picture, so that the page stays quick.
const MOST_WORK: usize = 5_000_000;
const MOST_SHOWN: usize = 6;
/// A menu offers this many even steps along a coordinate.
const STEPS: usize = 10;
/// The settings that hold the time and the place that are looked at.
const COORDINATES: [(&str, &str); 3] = [("at_t", "At time"), ("at_x", "At x"), ("at_y", "At y")];

#[derive(Clone, Copy, PartialEq)]
pub enum Spectral {
    Band,
    Sensitivity,
    Response,
}

/// What a view's settings pick out of a family.
struct Selection<'a> {
    family: &'a Family,
    /// The model's parameters.
    values: Vec<f64>,
    range: usize,
    parameter: &'a str,
    /// The time, x and y.
    at: [f64; 3],
}

fn parameters<'a>(solved: &'a Solved, family: &Family) -> Vec<&'a str> {
    family.ranges.iter().map(|range| solved.model().parameters[range.parameter].name.as_str()).collect()
}

/// The steps along time, x or y, with their labels.
fn steps(solved: &Solved, coordinate: usize) -> Vec<(f64, String)> {
    let model = solved.model();
    let ends = if coordinate == 0 {
        solved.reached()
    } else {
        (coordinate <= model.space.len()).then(|| model.extent(coordinate - 1))
    };
    let step = |[start, end]: [f64; 2], k: usize| from_unit(2.0 * k as f64 / STEPS as f64 - 1.0, start, end);
    ends.into_iter()
        .flat_map(|ends| (0..=STEPS).map(move |k| step(ends, k)))
        .map(|value| (value, typeset(value, 4)))
        .collect()
}

fn chosen_step(view: &View, solved: &Solved, coordinate: usize) -> (f64, String) {
    let steps = steps(solved, coordinate);
    let named = steps.iter().find(|step| Some(step.1.as_str()) == view.text(COORDINATES[coordinate].0));
    named.or(steps.get(if coordinate == 0 { STEPS } else { STEPS / 2 })).cloned().unwrap_or_default()
}

impl<'a> Selection<'a> {
    fn new(view: &View, solved: &'a Solved) -> Option<Self> {
        let family = solved.outcome()?.family.as_deref()?;
        let names = parameters(solved, family);
        let range = names.iter().position(|&name| Some(name) == view.text("by")).unwrap_or(0);
        let at = [0, 1, 2].map(|coordinate| chosen_step(view, solved, coordinate).0);
        Some(Self { family, values: solved.model().parameter_values(), range, parameter: names[range], at })
    }

    fn series(&self, unknown: usize, t: f64) -> Vec<f64> {
        self.family.series(unknown, t, [self.at[1], self.at[2]]).unwrap_or_else(|| vec![f64::NAN; self.family.modes()])
    }

    /// Times that are even within each interval, as many as the work allows.
    fn times(&self, x: &Axis, unknowns: usize, shown: usize) -> Vec<f64> {
        let (pieces, [low, high]) = (&self.family.pieces, x.range());
        let spans =
            pieces.iter().map(|piece| [piece.start.min(piece.end).max(low), piece.start.max(piece.end).min(high)]);
        let spans: Vec<[f64; 2]> = spans.filter(|[start, end]| start < end).collect();
        let cost = pieces.iter().map(|piece| piece.coefficients.len() / unknowns).max().unwrap_or(0)
            + 65 * self.family.modes();
        let count = (MOST_WORK / (shown * cost).max(1)).clamp(40, 900);
        let place = |k: usize| {
            let position = k as f64 / count as f64 * spans.len() as f64;
            let index = (position as usize).min(spans.len().saturating_sub(1));
            spans.get(index).map(|&[start, end]| from_unit(2.0 * (position - index as f64) - 1.0, start, end))
        };
        let mut times: Vec<f64> = (0..=count).filter_map(place).collect();
        times.sort_by(f64::total_cmp);
        times
    }
}

fn weighted(series: &[f64], weights: &[f64]) -> f64 {
    series.iter().zip(weights).map(|(a, weight)| a * weight).sum()
}

/// One unknown's curve, and for a band its outline.
struct Drawing {
    curve: Vec<Point>,
    outline: Vec<Point>,
}

impl Spectral {
    fn over_time(self, selection: &Selection, unknown: usize, times: &[f64]) -> Drawing {
        let weights =
            selection.family.weights(&selection.values, (self == Self::Sensitivity).then_some(selection.range));
        let (mut curve, mut lower, mut upper) = (Vec::new(), Vec::new(), Vec::new());
        for &t in times {
            let series = selection.series(unknown, t);
            curve.push([t, weighted(&series, &weights)]);
            if self == Self::Band {
                let [low, high] = selection.family.band(&series);
                lower.push([t, low]);
                upper.push([t, high]);
            }
        }
        Drawing { curve, outline: lower.into_iter().chain(upper.into_iter().rev()).collect() }
    }
}

fn over_parameter(selection: &Selection, unknown: usize) -> Drawing {
    let (series, range) = (selection.series(unknown, selection.at[0]), &selection.family.ranges[selection.range]);
    let mut values = selection.values.clone();
    let point = |k: i32| {
        values[range.parameter] = range.value(f64::from(k) / 120.0);
        [values[range.parameter], weighted(&series, &selection.family.weights(&values, None))]
    };
    Drawing { curve: (-120..=120).map(point).collect(), outline: Vec::new() }
}

impl Kind for Spectral {
    fn name(&self) -> &'static str {
        ["band", "sensitivity", "response"][*self as usize]
    }

    fn title(&self) -> &'static str {
        ["Band over the range", "Sensitivity", "Against the parameter"][*self as usize]
    }

    fn suits(&self, solved: &Solved) -> bool {
        solved.model().parameters.iter().any(|parameter| parameter.spectral)
    }

    fn takes_limits(&self) -> [bool; 2] {
        [*self != Self::Response, false]
    }

    fn shown(&self, view: &View, solved: &Solved) -> Option<Vec<usize>> {
        let columns = view.columns(solved, 0..solved.present_count()).into_iter();
        Some(columns.filter(|&column| column < solved.unknown_count()).take(MOST_SHOWN).collect())
    }

    fn controls(&self, view: &View, solved: &Solved) -> Vec<Control> {
        let Some(selection) = Selection::new(view, solved) else { return Vec::new() };
        let by =
            Control::choice("by", "Parameter", &parameters(solved, selection.family), selection.parameter).refitting();
        let menu = |coordinate: usize| {
            let (labels, (key, label)): (Vec<String>, _) =
                (steps(solved, coordinate).into_iter().map(|step| step.1).collect(), COORDINATES[coordinate]);
            Control::choice(key, label, &labels, &chosen_step(view, solved, coordinate).1)
        };
        let coordinates = usize::from(*self != Self::Response)..=solved.model().space.len();
        (*self != Self::Band).then_some(by).into_iter().chain(coordinates.map(menu)).collect()
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure {
        let (solved, columns) = (scene.solved, self.shown(view, scene.solved).unwrap_or_default());
        let Some(selection) = Selection::new(view, solved) else {
            let is_running = solved.outcome().is_none();
            return Figure::notice(
                scene.size,
                if is_running { "Solving over the range…" } else { "This needs GWRM with a tolerance." },
            );
        };
        if columns.is_empty() {
            return Figure::notice(scene.size, "Pick an unknown above.");
        }
        let range = &selection.family.ranges[selection.range];
        let x = match self {
            Self::Response => Axis::new(range.ends, range.log).titled(selection.parameter),
            _ => {
                view.zoomed_axis("x_range", false).unwrap_or_else(|| time_axis(solved, false)).titled(solved.variable())
            }
        };
        let times = selection.times(&x, solved.unknown_count(), columns.len());
        let draw = |&unknown: &usize| {
            if *self == Self::Response {
                over_parameter(&selection, unknown)
            } else {
                self.over_time(&selection, unknown, &times)
            }
        };
        let drawings: Vec<Drawing> = columns.iter().map(draw).collect();

        let coordinates =
            [solved.variable()].into_iter().chain(solved.model().space.iter().map(|axis| axis.name.as_str()));
        let fixed = coordinates.zip(selection.at).skip(usize::from(*self != Self::Response));
        let place: String = fixed.map(|(name, value)| format!(", {name} = {}", typeset(value, 4))).collect();
        let label = |column: usize| match (self, &solved.names()[column]) {
            (Self::Sensitivity, name) => format!("∂{name}/∂{}{place}", selection.parameter),
            (_, name) => format!("{name}{place}"),
        };
        let heights = |drawing: &Drawing| {
            drawing.curve.iter().chain(&drawing.outline).map(|point| point[1]).collect::<Vec<f64>>()
        };
        let ys = columns
            .iter()
            .zip(&drawings)
            .map(|(&column, drawing)| Axis::fit(heights(drawing), false).titled(label(column)));
        let mut figure = Figure { frames: Frame::stack(scene.size, &x, ys.collect()), ..Figure::new(scene.size) };
        figure.summary = format!(
            "{}, for {} from {} to {}.",
            self.title(),
            selection.parameter,
            typeset(range.ends[0], 4),
            typeset(range.ends[1], 4)
        );
        for (index, ((&column, drawing), frame)) in columns.iter().zip(&drawings).zip(&figure.frames).enumerate() {
            let (ink, area) = (Ink::Series(column), frame.area);
            let inside = |&point: &Point| {
                let [x, y] = frame.pixel(point);
                [x, y.clamp(area.top, area.bottom)]
            };
            if *self == Self::Band {
                figure.marks.push(Mark::Shapes {
                    outlines: vec![drawing.outline.iter().map(inside).collect()],
                    ink,
                    opacity: 0.25,
                });
            }
            let is_doubtful = solved
                .doubt()
                .is_some_and(|(t, _)| (t - solved.span()[0]).abs() < (selection.at[0] - solved.span()[0]).abs());
            let pen = if *self == Self::Response && is_doubtful { Pen::ghost(Ink::Warning) } else { Pen::curve(ink) };
            figure.marks.push(frame.curve(drawing.curve.iter().copied(), pen));
            if *self == Self::Response {
                let now = weighted(
                    &selection.series(column, selection.at[0]),
                    &selection.family.weights(&selection.values, None),
                );
                figure.marks.extend(frame.bead([selection.values[range.parameter], now], ink));
            } else {
                figure.marks.extend(
                    doubt(frame, solved).into_iter().filter(|mark| index == 0 || !matches!(mark, Mark::Text { .. })),
                );
            }
            figure.summary += &describe(&label(column), &heights(drawing));
            // The read-out holds an ODE's own values, which only the band's curve is.
            if *self == Self::Band && solved.model().space.is_empty() {
                figure.legend.push(Entry { column, label: label(column), ink, frame: index, factor: 1.0 });
            }
        }
        figure
    }

    fn cursor(&self, view: &View, figure: &Figure, t: f64, values: &[f64]) -> Vec<Mark> {
        if *self == Self::Response { Vec::new() } else { TimeSeries.cursor(view, figure, t, values) }
    }

    fn probe(&self, view: &View, solved: &Solved) -> Point {
        [1, 2].map(|coordinate| chosen_step(view, solved, coordinate).0)
    }

    fn time_at(&self, figure: &Figure, at: Point) -> Option<f64> {
        TimeSeries.time_at(figure, at).filter(|_| *self != Self::Response)
    }

    fn gesture(&self, view: &mut View, figure: &Figure, gesture: Gesture) {
        if let Some(frame) = figure.frames.first().filter(|_| *self != Self::Response) {
            view.move_axis(frame, 0, gesture);
        }
    }
}
