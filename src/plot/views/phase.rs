//! One quantity against another. For a model of two unknowns: with its direction field, nullclines and equilibria.

use super::{coordinates, describe, path};
use crate::inside::analysis::phase::{self, Portrait};
use crate::inside::model::edit;
use crate::inside::plot::geometry::zero_contour;
use crate::inside::plot::trace::Trace;
use crate::inside::plot::{Align, Axis, Control, Figure, Frame, Gesture, Ink, Input, Kind, Mark, Pen, Point, Scene};
use crate::inside::study::number::{round, typeset};
use crate::inside::study::{Done, Job, Solved, View};

const MOST_STARTS: usize = 16;
/// In pixels.
const ARROW_SPACING: f64 = 34.0;
const ARROW_LENGTH: f64 = 15.0;

pub struct PhasePlane;

impl Kind for PhasePlane {
    fn name(&self) -> &'static str {
        "phase"
    }

    fn title(&self) -> &'static str {
        "Phase plane"
    }

    fn suits(&self, solved: &Solved) -> bool {
        solved.names().len() >= 2
    }

    fn controls(&self, view: &View, solved: &Solved) -> Vec<Control> {
        let (names, [x, y]) = (solved.names(), axes(view, solved));
        let mut controls = vec![
            Control::choice("x", "Across", names, &names[x]).refitting(),
            Control::choice("y", "Up", names, &names[y]).refitting(),
            Control::toggle("equal", "Equal scales", view.flag("equal") == Some(true)).refitting(),
        ];
        if is_whole_state(view, solved) {
            let layers = [("field", "Direction field"), ("nullclines", "Nullclines"), ("equilibria", "Equilibria")];
            controls.extend(layers.map(|(key, label)| Control::toggle(key, label, shows(view, key, solved))));
        }
        if view.has("starts") {
            controls.push(Control::new("starts", "Clear added trajectories", Input::Clear));
        }
        controls
    }

    /// The portrait first, then a solve from each start that was clicked.
    fn jobs(&self, view: &View, figure: &Figure, solved: &Solved) -> Vec<Job> {
        let [x, y] = axes(view, solved);
        let solve_from = |start: &Point| {
            let place =
                |column: usize, value| Some((edit::initial_value(solved.text(), &solved.names()[column])?, value));
            let numbers = vec![place(x, start[0])?, place(y, start[1])?];
            Some(Job::Solve { text: edit::with_numbers(solved.text(), numbers), options: solved.options().clone() })
        };
        let portrait = figure.frames.first().filter(|_| is_whole_state(view, solved)).map(|frame| {
            let window = in_model_order([frame.x.range(), frame.y.range()], x);
            Job::Portrait { text: solved.text().into(), options: solved.options().clone(), window }
        });
        let starts = if are_unknowns(view, solved) { view.pairs("starts") } else { Vec::new() };
        portrait.into_iter().chain(starts.iter().take(MOST_STARTS).filter_map(solve_from)).collect()
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure {
        let (solved, [x, y]) = (scene.solved, axes(view, scene.solved));
        let names = solved.names();
        let columns_in = |other: &Solved| Some([other.column(&names[x])?, other.column(&names[y])?]);
        let traced = |other| Some((other, Trace::whole(other), columns_in(other)?));
        let ghosts: Vec<_> = scene.ghosts.iter().copied().filter_map(traced).collect();
        let trace = Trace::whole(solved);
        let ghost_points = ghosts.iter().flat_map(|(_, trace, [x, y])| trace.pairs(*x, *y));
        let frame = frame(view, scene, &trace.pairs(x, y).chain(ghost_points).collect::<Vec<_>>());

        let mut figure = Figure { legend: coordinates(solved, &[x, y]), ..Figure::new(scene.size) };
        figure.summary = format!("Phase plane of {} against {}.", names[y], names[x]);
        figure.summary.extend([x, y].map(|column| describe(&names[column], &trace.columns[column])));

        let portrait = scene.results.iter().flatten().find_map(|done| match done {
            Done::Portrait(window, portrait) if is_whole_state(view, solved) => {
                Some(Field { frame: &frame, window, portrait, x })
            }
            _ => None,
        });
        if let Some(field) = &portrait {
            figure.marks.extend(shows(view, "field", solved).then(|| field.arrows()));
            figure.marks.extend(shows(view, "nullclines", solved).then(|| field.nullclines()).into_iter().flatten());
        }
        let added = scene.results.iter().flatten().filter_map(|done| traced(done.solved()?));
        let others = added.map(|other| (other, Pen { width: 1.5, ..Pen::curve(Ink::Series(2)) }));
        for ((other, trace, [x, y]), pen) in
            others.chain(ghosts.into_iter().map(|ghost| (ghost, Pen::ghost(Ink::Muted))))
        {
            figure.marks.push(frame.curve(smooth(trace, other, &frame, [x, y]).pairs(x, y), pen));
            figure.marks.extend(start_dot(&frame, other, [x, y], pen.ink));
        }

        let trace = smooth(trace, solved, &frame, [x, y]);
        figure.track = trace.times.iter().copied().zip(trace.pairs(x, y).map(|point| frame.pixel(point))).collect();
        figure.marks.extend(path(&figure.track, trace.has_gaps, solved, frame.area));
        figure.marks.extend(start_dot(&frame, solved, [x, y], Ink::Shade(0.0)));
        if let Some(field) = portrait.filter(|_| shows(view, "equilibria", solved)) {
            field.equilibria(&mut figure);
        }
        figure.frames = vec![frame];
        figure
    }

    fn cursor(&self, _: &View, figure: &Figure, _: f64, values: &[f64]) -> Vec<Mark> {
        let point = [0, 1].map(|index| values[figure.legend[index].column]);
        figure.frames[0].bead(point, Ink::Text).into_iter().collect()
    }

    fn gesture(&self, view: &mut View, figure: &Figure, gesture: Gesture) {
        let frame = &figure.frames[0];
        match gesture {
            Gesture::Tap { at } if frame.area.contains(at) => {
                let starts = view.pairs("starts");
                let kept = starts.iter().skip((starts.len() + 1).saturating_sub(MOST_STARTS)).copied();
                let starts = kept.chain([frame.values(at).map(|value| round(value, 6))]);
                view.set("starts", starts.map(Vec::from).collect::<Vec<_>>());
            }
            _ => (0..2).for_each(|direction| view.move_axis(frame, direction, gesture)),
        }
    }
}

fn axes(view: &View, solved: &Solved) -> [usize; 2] {
    [view.column("x", solved, 0), view.column("y", solved, 1)]
}

fn are_unknowns(view: &View, solved: &Solved) -> bool {
    let [x, y] = axes(view, solved);
    x != y && x.max(y) < solved.unknown_count()
}

fn is_whole_state(view: &View, solved: &Solved) -> bool {
    solved.unknown_count() == 2 && are_unknowns(view, solved)
}

/// Where time drives the model, the field at its start would mislead, so it waits to be asked for.
fn shows(view: &View, layer: &str, solved: &Solved) -> bool {
    view.flag(layer).unwrap_or(solved.is_autonomous())
}

/// Swaps a pair between the order of the axes and that of the unknowns, given the unknown that runs across.
fn in_model_order<T>([a, b]: [T; 2], x: usize) -> [T; 2] {
    if x == 0 { [a, b] } else { [b, a] }
}

fn frame(view: &View, scene: &Scene, points: &[Point]) -> Frame {
    let columns = axes(view, scene.solved);
    let [x, y] = [(0, "x_range"), (1, "y_range")].map(|(direction, key)| {
        let fitted = || Axis::fit(points.iter().map(|point| point[direction]), false).zoomed(0.5, 0.92);
        view.zoomed_axis(key, false).unwrap_or_else(fitted).titled(&scene.solved.names()[columns[direction]])
    });
    let mut frame = Frame::filling(scene.size, x, y);
    if view.flag("equal") == Some(true) {
        let length = |axis: &Axis| axis.range()[1] - axis.range()[0];
        let ratio = (length(&frame.x) / frame.area.width()) / (length(&frame.y) / frame.area.height());
        if ratio < 1.0 { frame.x = frame.x.zoomed(0.5, ratio) } else { frame.y = frame.y.zoomed(0.5, 1.0 / ratio) }
    }
    frame
}

fn smooth(trace: Trace, solved: &Solved, frame: &Frame, [x, y]: [usize; 2]) -> Trace {
    trace.refined(solved, frame.area, &|trace, index| frame.pixel([trace.columns[x][index], trace.columns[y][index]]))
}

fn start_dot(frame: &Frame, solved: &Solved, [x, y]: [usize; 2], ink: Ink) -> Option<Mark> {
    let values = solved.values_at(solved.reached()?[0]);
    let at = frame.pixel([values[x], values[y]]);
    frame.area.contains(at).then_some(Mark::Dot { at, radius: 2.5, fill: ink, edge: ink })
}

/// A portrait placed in a frame. While the user pans, it is that of a slightly different window.
struct Field<'a> {
    frame: &'a Frame,
    window: &'a [[f64; 2]; 2],
    portrait: &'a Portrait,
    /// The unknown that runs across.
    x: usize,
}

impl Field<'_> {
    /// The values on the axes at a place from 0 to 1 along each side of the window.
    fn point(&self, place: Point) -> Point {
        in_model_order([0, 1].map(|k| self.window[k][0] + place[k] * (self.window[k][1] - self.window[k][0])), self.x)
    }

    fn arrows(&self) -> Mark {
        let (area, n) = (self.frame.area, self.portrait.rates.len().isqrt());
        let strides = in_model_order([area.width(), area.height()], self.x)
            .map(|side| (n as f64 * ARROW_SPACING / side).ceil() as usize);
        let along = |k: usize| (strides[k] / 2..n).step_by(strides[k].max(1));
        let mut lines = Vec::new();
        for (i, j) in along(1).flat_map(|j| along(0).map(move |i| (i, j))) {
            let [cx, cy] = self.frame.pixel(self.point([i, j].map(|index| index as f64 / (n - 1) as f64)));
            let rates = self.portrait.rates[j * n + i];
            let [u, v] = in_model_order([0, 1].map(|k| rates[k] / (self.window[k][1] - self.window[k][0])), self.x);
            let (u, v) = (u * area.width(), -v * area.height());
            let [u, v] = [u, v].map(|part| part / libm::hypot(u, v) * ARROW_LENGTH / 2.0);
            let tip = [cx + u, cy + v];
            let barb = |side: f64| [tip[0] - 0.55 * u + side * v, tip[1] - 0.55 * v - side * u];
            if area.contains(tip) && area.contains([cx - u, cy - v]) {
                lines.extend([vec![[cx - u, cy - v], tip], vec![barb(0.35), tip, barb(-0.35)]]);
            }
        }
        Mark::Lines(lines, Pen::guide(Ink::Muted))
    }

    /// Each in its unknown's colour, with a key above the frame.
    fn nullclines(&self) -> Vec<Mark> {
        let area = self.frame.area;
        let names = in_model_order([&self.frame.x.title, &self.frame.y.title], self.x);
        let mut right = area.right;
        let mut marks = Vec::new();
        for k in [1, 0] {
            let segments = zero_contour(&self.portrait.rates.iter().map(|rates| rates[k]).collect::<Vec<_>>());
            let lines =
                segments.into_iter().flat_map(|ends| area.clip(ends.map(|end| self.frame.pixel(self.point(end)))));
            marks.push(Mark::Lines(lines.collect(), Pen { width: 1.25, opacity: 0.6, ..Pen::curve(Ink::Series(k)) }));
            let key = format!("— {}' = 0", names[k]);
            marks.push(Mark::text([right, area.top - 10.0], &key, Ink::Series(k), Align::End));
            right -= 7.0 * key.chars().count() as f64 + 8.0;
        }
        marks
    }

    /// Filled where stable, as textbooks draw them.
    fn equilibria(&self, figure: &mut Figure) {
        let area = self.frame.area;
        let mut labelled: Vec<Point> = Vec::new();
        for equilibrium in &self.portrait.equilibria {
            let point = in_model_order(equilibrium.state, self.x);
            let (at, name) = (self.frame.pixel(point), equilibrium.kind.label());
            if !area.contains(at) {
                continue;
            }
            let fill = if matches!(equilibrium.kind, phase::Kind::StableNode | phase::Kind::StableSpiral) {
                Ink::Text
            } else {
                Ink::Paper
            };
            figure.marks.push(Mark::Dot { at, radius: 4.5, fill, edge: Ink::Text });
            figure.summary += &format!(" Equilibrium at ({}, {}): {name}.", typeset(point[0], 3), typeset(point[1], 3));
            // Above the dot or else below it, and left out where both would cover another label.
            let x = at[0].min(area.right - 40.0).max(area.left + 44.0);
            let is_free = |place: &Point| {
                labelled.iter().all(|other| (other[0] - x).abs() > 90.0 || (other[1] - place[1]).abs() > 14.0)
            };
            if let Some(place) = [[x, at[1] - 14.0], [x, at[1] + 15.0]].into_iter().find(is_free) {
                figure.marks.push(Mark::text(place, name, Ink::Text, Align::Middle));
                labelled.push(place);
            }
        }
    }
}
