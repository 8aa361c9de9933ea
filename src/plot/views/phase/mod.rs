//! One quantity against another. For a model of two unknowns, with its whole portrait.

mod layers;

use super::{coordinates, describe, path, trajectories};
use crate::inside::plot::strokes::{Key, PinStyle, arrowheads};
use crate::inside::plot::trace::Trace;
use crate::inside::plot::{Axis, Control, Figure, Frame, Gesture, Ink, Kind, Mark, Pen, Point, Scene, window};
use crate::inside::study::{Done, Job, Solved, Start, View};
use layers::{Layers, in_model_order};

/// The settings that turn the parts of a portrait on and off.
const LAYERS: [(&str, &str); 5] = [
    ("field", "Direction field"),
    ("nullclines", "Nullclines"),
    ("equilibria", "Equilibria"),
    ("separatrices", "Separatrices"),
    ("cycles", "Limit cycles"),
];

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
        let names = solved.names();
        let [x, y] = axes(view, solved);
        let mut controls = vec![
            Control::choice("x", "Across", names, &names[x]).refitting(),
            Control::choice("y", "Up", names, &names[y]).refitting(),
            Control::toggle("equal", "Equal scales", view.is_on("equal")).refitting(),
        ];
        if is_whole_state(view, solved) {
            let layers = if has_skeleton(solved) { &LAYERS[..] } else { &LAYERS[..3] };
            controls.extend(layers.iter().map(|&(key, label)| Control::toggle(key, label, shows(view, key, solved))));
        }
        if are_unknowns(view, solved) {
            controls.extend(trajectories::controls(view, format!("{}, {}", names[x], names[y])));
            controls.iter_mut().for_each(|control| control.is_prominent &= is_whole_state(view, solved));
        }
        controls
    }

    /// The portrait first and its skeleton next, since a job keeps its last result only while it keeps its place.
    fn jobs(&self, view: &View, figure: &Figure, solved: &Solved) -> Vec<Job> {
        let [start, end] = solved.span();
        let both_ways = [-1.0, 1.0].map(|side| solved.start() + side * (end - start).abs());
        let mut jobs = Vec::new();
        if let Some(frame) = figure.frames.first().filter(|_| is_whole_state(view, solved)) {
            let window = in_model_order([frame.x.range(), frame.y.range()], axes(view, solved)[0]);
            let text = solved.text().to_owned();
            let options = solved.options().clone();
            jobs.push(Job::Portrait { text: text.clone(), options: options.clone(), window });
            if has_skeleton(solved) {
                jobs.push(Job::Skeleton { text, options, window });
                // Where the solution itself came from.
                let own = Start { t: solved.start(), values: Vec::new() };
                jobs.push(trajectories::job(solved, own, [both_ways[0], solved.start()]));
            }
        }
        jobs.extend(starts(view, solved).into_iter().map(|start| trajectories::job(solved, start, both_ways)));
        jobs
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure {
        let solved = scene.solved;
        let names = solved.names();
        let [x, y] = axes(view, solved);
        let traced = |other| Traced::of(other, [&names[x], &names[y]]);
        let own = Traced { solved, trace: Trace::whole(solved), columns: [x, y] };
        let pins: Vec<Option<Traced>> = scene.ghosts.iter().copied().map(traced).collect();
        let key = Key::of_pins(scene, Some(Ink::Shade(0.3)));
        let frame = frame(view, scene, &key, &own, &pins);

        let mut figure = Figure { legend: coordinates(solved, &[x, y]), ..Figure::new(scene.size) };
        figure.summary = format!("Phase plane of {} against {}.", names[y], names[x]);
        figure.summary.extend([x, y].map(|column| describe(&names[column], &own.trace.columns[column])));

        let layers = layers(view, scene, &frame);
        if let Some(layers) = &layers {
            layers.below(&mut figure, &|layer| shows(view, layer, solved));
        }
        for added in trajectories::solved(scene).filter_map(traced) {
            let is_own_past = added.solved.span()[1] == solved.start() && added.solved.start() == solved.start();
            let pen =
                if is_own_past { Pen { opacity: 0.5, ..Pen::guide(Ink::Shade(0.0)) } } else { trajectories::pen() };
            let lines = Traced { trace: added.trace.trusted(added.solved), ..added }.lines(&frame);
            figure.marks.extend((!is_own_past).then(|| arrowheads(&lines, pen.ink)));
            figure.marks.push(Mark::Lines(lines, pen));
        }
        let points = if are_unknowns(view, solved) { trajectories::points(view) } else { Vec::new() };
        figure.marks.extend(points.into_iter().filter_map(|point| trajectories::dot(&frame, point, trajectories::INK)));
        for (style, pin) in (0..).map(PinStyle).zip(pins).filter_map(|(style, pin)| Some((style, pin?))) {
            figure.marks.extend(pin.start_dot(&frame, style.ink()));
            figure.marks.push(style.applied(Mark::Lines(pin.lines(&frame), PinStyle::pen(style.ink()))));
        }

        let start_dot = own.start_dot(&frame, Ink::Shade(0.0));
        let trace = own.smoothed(&frame);
        figure.track = trace.times.iter().copied().zip(trace.pairs(x, y).map(|point| frame.pixel(point))).collect();
        figure.marks.extend(path(&figure.track, trace.has_gaps, solved, frame.area));
        figure.marks.push(arrowheads(&frame.area.clip(figure.track.iter().map(|&(_, pixel)| pixel)), Ink::Shade(0.0)));
        figure.marks.extend(start_dot);
        if let Some(layers) = &layers {
            layers.above(&mut figure, &|layer| shows(view, layer, solved));
        }
        figure.frames = vec![frame];
        key.added_to(figure)
    }

    fn cursor(&self, _: &View, figure: &Figure, _: f64, values: &[f64]) -> Vec<Mark> {
        let point = [0, 1].map(|index| values[figure.legend[index].column]);
        figure.frames[0].bead(point, Ink::Text).into_iter().collect()
    }

    fn gesture(&self, view: &mut View, figure: &Figure, gesture: Gesture) {
        let Some(frame) = figure.frames.first() else { return };
        match gesture {
            Gesture::Tap { at } if frame.area.contains(at) => trajectories::tap(view, frame, at),
            _ => (0..2).for_each(|direction| view.move_axis(frame, direction, gesture)),
        }
    }
}

/// Unknowns that are on neither axis start as the model says.
pub fn starts(view: &View, solved: &Solved) -> Vec<Start> {
    let start = |point: Point| {
        let names = axes(view, solved).map(|column| solved.names()[column].clone());
        Start { t: solved.start(), values: names.into_iter().zip(point).collect() }
    };
    trajectories::points(view).into_iter().filter(|_| are_unknowns(view, solved)).map(start).collect()
}

fn axes(view: &View, solved: &Solved) -> [usize; 2] {
    [view.column("x", solved, 0), view.column("y", solved, 1)]
}

fn are_unknowns(view: &View, solved: &Solved) -> bool {
    let [x, y] = axes(view, solved);
    x != y && x.max(y) < solved.unknown_count() && solved.has_direction_field()
}

fn is_whole_state(view: &View, solved: &Solved) -> bool {
    solved.unknown_count() == 2 && are_unknowns(view, solved)
}

/// Whether the model's orbits are those of one fixed field.
fn has_skeleton(solved: &Solved) -> bool {
    solved.is_autonomous() && solved.model().events.is_empty()
}

/// Where time drives the model, the field at its start would mislead, so it waits to be asked for.
fn shows(view: &View, layer: &str, solved: &Solved) -> bool {
    view.flag(layer).unwrap_or(solved.is_autonomous())
}

/// `None` until the portrait has come.
fn layers<'a>(view: &View, scene: &Scene<'a>, frame: &'a Frame) -> Option<Layers<'a>> {
    let results = || scene.results.iter().flatten().filter(|_| is_whole_state(view, scene.solved));
    let portrait =
        results().find_map(|done| if let Done::Portrait(portrait) = done { Some(portrait) } else { None })?;
    let skeleton = results().find_map(|done| if let Done::Skeleton(skeleton) = done { Some(skeleton) } else { None });
    Some(Layers { solved: scene.solved, frame, portrait, skeleton, x: axes(view, scene.solved)[0] })
}

fn frame(view: &View, scene: &Scene, key: &Key, own: &Traced, pins: &[Option<Traced>]) -> Frame {
    let solved = scene.solved;
    let zoomed = ["x_range", "y_range"].map(|key| view.zoomed_axis(key, false));
    let [x, y] = match zoomed {
        [Some(x), Some(y)] => [x, y],
        [x, y] => {
            let [across, up] = fitted(view, own, pins);
            [x.unwrap_or(across), y.unwrap_or(up)]
        }
    };
    let [across, up] = own.columns.map(|column| &solved.names()[column]);
    let mut frame = key.frame(scene.size, &x.titled(across), y.titled(up));
    if view.is_on("equal") {
        let [across, up] = frame.pixels_per_unit().map(f64::abs);
        if up < across {
            frame.x = frame.x.zoomed(0.5, up / across)
        } else {
            frame.y = frame.y.zoomed(0.5, across / up)
        }
    }
    frame
}

fn fitted(view: &View, own: &Traced, pins: &[Option<Traced>]) -> [Axis; 2] {
    let solved = own.solved;
    let calm_points = |traced: &Traced| window::calm_points(traced.solved, &traced.trace, traced.columns);
    let mut points: Vec<Point> = pins.iter().flatten().flat_map(calm_points).collect();
    let ranges = if is_whole_state(view, solved) && solved.is_autonomous() {
        let x = own.columns[0];
        let pinned: Vec<Point> = points.into_iter().map(|point| in_model_order(point, x)).collect();
        in_model_order(window::of_plane(solved, &own.trace, &pinned), x)
    } else {
        points.extend(calm_points(own));
        [0, 1].map(|k| Axis::fit(points.iter().map(|point| point[k]), false).zoomed(0.5, 0.92).range())
    };
    let added = if are_unknowns(view, solved) { trajectories::points(view) } else { Vec::new() };
    [0, 1].map(|k| Axis::new(trajectories::holding(ranges[k], added.iter().map(|point| point[k])), false))
}

/// A solution, sampled, with its columns for the two axes.
struct Traced<'a> {
    solved: &'a Solved,
    trace: Trace,
    columns: [usize; 2],
}

impl<'a> Traced<'a> {
    fn of(solved: &'a Solved, [x, y]: [&str; 2]) -> Option<Self> {
        let columns = [solved.column(x)?, solved.column(y)?];
        (solved.dimensions() == 0).then(|| Self { solved, trace: Trace::whole(solved), columns })
    }

    fn smoothed(self, frame: &Frame) -> Trace {
        let pixel = |trace: &Trace, index: usize| frame.pixel(self.columns.map(|column| trace.columns[column][index]));
        self.trace.refined(self.solved, frame.area, &pixel)
    }

    fn lines(self, frame: &Frame) -> Vec<Vec<Point>> {
        let [x, y] = self.columns;
        frame.area.clip(self.smoothed(frame).pairs(x, y).map(|point| frame.pixel(point)))
    }

    fn start_dot(&self, frame: &Frame, ink: Ink) -> Option<Mark> {
        let values = self.solved.values_at(self.solved.start());
        trajectories::dot(frame, self.columns.map(|column| values[column]), ink)
    }
}
