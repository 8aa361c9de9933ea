//! The slope field of a first-order equation, with its solutions and equilibria.

use super::time::TimeSeries;
use super::{coordinates, describe, trajectories};
use crate::inside::analysis::slopes::{Rest, Slopes};
use crate::inside::plot::strokes::{Key, PinStyle};
use crate::inside::plot::trace::Trace;
use crate::inside::plot::{Align, Axis, Control, Figure, Frame, Gesture, Ink, Kind, Mark, Pen, Point, Scene, window};
use crate::inside::study::number::{ascending, typeset};
use crate::inside::study::readings::query::few;
use crate::inside::study::{Job, Solved, Start, View};

/// In pixels.
const SPACING: f64 = 24.0;
const SEGMENT_LENGTH: f64 = 15.0;
/// More equilibria than this are drawn without labels.
const MOST_LABELLED: usize = 8;

pub struct SlopeField;

impl Kind for SlopeField {
    fn name(&self) -> &'static str {
        "slope"
    }

    fn title(&self) -> &'static str {
        "Slope field"
    }

    fn suits(&self, solved: &Solved) -> bool {
        solved.unknown_count() == 1 && solved.has_direction_field()
    }

    fn controls(&self, view: &View, solved: &Solved) -> Vec<Control> {
        let mut controls = trajectories::controls(view, format!("{}, {}", solved.variable(), solved.names()[0]));
        if solved.is_autonomous() {
            controls.push(Control::toggle("equilibria", "Equilibria", view.flag("equilibria") != Some(false)));
        }
        controls
    }

    fn jobs(&self, view: &View, figure: &Figure, solved: &Solved) -> Vec<Job> {
        let Some(frame) = figure.frames.first() else { return Vec::new() };
        let span = trajectories::span_over(solved, &frame.x);
        starts(view, solved).into_iter().map(|start| trajectories::job(solved, start, span)).collect()
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure {
        let solved = scene.solved;
        let Some(mut slopes) = Slopes::new(solved.model()) else { return Figure::notice(scene.size, "No field.") };
        let name = &solved.names()[0];
        let ink = Ink::Series(0);
        let key = Key::of_pins(scene, Some(ink));
        let frame = frame(view, scene, &key);
        let mut marks = vec![segments(&mut slopes, &frame)];

        let shows_equilibria = solved.is_autonomous() && view.flag("equilibria") != Some(false);
        let equilibria = if shows_equilibria { slopes.equilibria(frame.y.range()) } else { Vec::new() };
        for rest in &equilibria {
            let pen = Pen { width: 1.25, opacity: 0.8, dashed: !rest.is_stable(), ink: Ink::Text };
            marks.push(frame.curve(frame.x.range().map(|t| [t, rest.value]), pen));
        }
        for added in trajectories::solved(scene).filter(|added| added.names() == solved.names()) {
            marks.push(trajectories::graph(added, 0, 1.0, &frame, trajectories::pen()));
        }
        let dot = |point| trajectories::dot(&frame, point, trajectories::INK);
        marks.extend(trajectories::points(view).into_iter().filter_map(dot));
        for (index, pin) in scene.ghosts.iter().enumerate().filter(|(_, pin)| pin.dimensions() == 0) {
            let style = PinStyle(index);
            let graph = |column| trajectories::graph(pin, column, 1.0, &frame, PinStyle::pen(style.ink()));
            marks.extend(pin.column(name).map(|column| style.applied(graph(column))));
        }
        marks.push(trajectories::graph(solved, 0, 1.0, &frame, Pen { width: 2.5, ..Pen::curve(ink) }));
        marks.extend(trajectories::dot(&frame, [solved.start(), solved.model().initial_state()[0]], ink));
        for rest in equilibria.iter().filter(|_| equilibria.len() <= MOST_LABELLED) {
            let at = [frame.area.right - 4.0, frame.pixel([0.0, rest.value])[1] - 9.0];
            marks.push(Mark::text(at, rest.label(), Ink::Text, Align::End));
        }

        let caption = equilibria_in_words(name, &equilibria);
        let values = Trace::along(solved, &frame.x, 100, 4).trusted(solved).columns.swap_remove(0);
        let summary =
            format!("Slope field of {name} against {}.{} {caption}", solved.variable(), describe(name, &values));
        let legend = coordinates(solved, &[0]);
        key.added_to(Figure { frames: vec![frame], marks, legend, caption, summary, ..Figure::new(scene.size) })
    }

    fn cursor(&self, view: &View, figure: &Figure, t: f64, values: &[f64]) -> Vec<Mark> {
        TimeSeries.cursor(view, figure, t, values)
    }

    fn time_at(&self, figure: &Figure, at: Point) -> Option<f64> {
        TimeSeries.time_at(figure, at)
    }

    fn gesture(&self, view: &mut View, figure: &Figure, gesture: Gesture) {
        let Some(frame) = figure.frames.first() else { return };
        match gesture {
            Gesture::Tap { at } if frame.area.contains(at) => trajectories::tap(view, frame, at),
            _ => (0..2).for_each(|direction| view.move_axis(frame, direction, gesture)),
        }
    }
}

pub fn starts(view: &View, solved: &Solved) -> Vec<Start> {
    let start = |[t, value]: Point| Start { t, values: vec![(solved.names()[0].clone(), value)] };
    trajectories::points(view).into_iter().map(start).collect()
}

/// The values that a slope field or a phase line shows until it is zoomed.
pub fn fitted_values(scene: &Scene) -> [f64; 2] {
    let solved = scene.solved;
    let is_alike = |pin: &&Solved| pin.dimensions() == 0 && pin.names()[0] == solved.names()[0];
    let solutions: Vec<&Solved> = [solved].into_iter().chain(scene.ghosts.iter().copied().filter(is_alike)).collect();
    window::of_line(&solutions, solved.span())
}

pub fn equilibria_in_words(name: &str, equilibria: &[Rest]) -> String {
    let words = equilibria.iter().map(|rest| format!("{name} = {} ({})", typeset(rest.value, 6), rest.label()));
    match equilibria.len() {
        0 => String::new(),
        1 => format!("Equilibrium: {}.", few(words, "")),
        _ => format!("Equilibria: {}.", few(words, ", ")),
    }
}

fn frame(view: &View, scene: &Scene, key: &Key) -> Frame {
    let solved = scene.solved;
    let points = trajectories::points(view);
    let holding_points = |range, k: usize| Axis::new(trajectories::holding(range, points.iter().map(|p| p[k])), false);
    let x = view.zoomed_axis("x_range", false).unwrap_or_else(|| holding_points(ascending(solved.span()), 0));
    let y = view.zoomed_axis("y_range", false).unwrap_or_else(|| holding_points(fitted_values(scene), 1));
    key.frame(scene.size, &x.titled(solved.variable()), y.titled(&solved.names()[0]))
}

fn segments(slopes: &mut Slopes, frame: &Frame) -> Mark {
    let centres = frame.area.lattice(SPACING);
    let points: Vec<Point> = centres.iter().map(|&pixel| frame.values(pixel)).collect();
    let [across, up] = frame.pixels_per_unit();
    let segment = |(&[x, y], slope): (&Point, f64)| {
        let (sine, cosine) = libm::sincos(libm::atan(slope * up / across));
        let [dx, dy] = [cosine, sine].map(|part| part * SEGMENT_LENGTH / 2.0);
        (!slope.is_nan()).then(|| vec![[x - dx, y - dy], [x + dx, y + dy]])
    };
    let lines = centres.iter().zip(slopes.at(&points)).filter_map(segment).collect();
    Mark::Lines(lines, Pen { opacity: 0.65, ..Pen::guide(Ink::Muted) })
}
