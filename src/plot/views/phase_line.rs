//! The phase line of a first-order equation that does not depend on time, under the graph of its rate.

use super::coordinates;
use super::slope::{SlopeField, equilibria_in_words, fitted_values};
use crate::inside::analysis::slopes::{Rest, Slopes};
use crate::inside::plot::strokes::{Key, PinStyle, arrowhead, text_width};
use crate::inside::plot::{Align, Axis, Control, Figure, Frame, Gesture, Ink, Kind, Mark, Pen, Point, Scene};
use crate::inside::study::{Solved, View};

/// In pixels.
const ARROW_SPACING: f64 = 55.0;
const DOT_RADIUS: f64 = 5.5;

pub struct PhaseLine;

impl Kind for PhaseLine {
    fn name(&self) -> &'static str {
        "phase-line"
    }

    fn title(&self) -> &'static str {
        "Phase line"
    }

    fn suits(&self, solved: &Solved) -> bool {
        SlopeField.suits(solved) && solved.is_autonomous()
    }

    fn controls(&self, _: &View, _: &Solved) -> Vec<Control> {
        Vec::new()
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure {
        let solved = scene.solved;
        let Some(mut slopes) = Slopes::new(solved.model()) else { return Figure::notice(scene.size, "No field.") };
        let name = &solved.names()[0];
        let ink = Ink::Series(0);
        let x = view.zoomed_axis("x_range", false).unwrap_or_else(|| Axis::new(fitted_values(scene), false));
        let graph = slopes.graph(x.range());
        let y = view.zoomed_axis("y_range", false).unwrap_or_else(|| rate_axis(&graph));
        let key = Key::of_pins(scene, Some(ink));
        let frame = key.frame(scene.size, &x.titled(name), y.titled(format!("{name}'")));
        let equilibria = slopes.equilibria(frame.x.range());

        let mut marks = Vec::new();
        for (index, pin) in scene.ghosts.iter().enumerate().filter(|(_, pin)| self.suits(pin)) {
            let style = PinStyle(index);
            let graph = Slopes::new(pin.model()).map(|mut slopes| slopes.graph(frame.x.range()));
            marks.extend(graph.map(|graph| style.applied(curve(&frame, &graph, PinStyle::pen(style.ink())))));
        }
        marks.push(curve(&frame, &graph, Pen::curve(ink)));
        marks.push(frame.curve(frame.x.range().map(|value| [value, 0.0]), Pen { width: 1.5, ..Pen::curve(Ink::Text) }));
        marks.push(arrows(&mut slopes, &frame, &equilibria));
        let mut labelled_until = f64::MIN;
        for rest in &equilibria {
            let at = frame.pixel([rest.value, 0.0]);
            let half_width = text_width(rest.label()) / 2.0;
            let middle = at[0].min(frame.area.right - half_width).max(frame.area.left + half_width);
            if frame.area.contains(at) {
                marks.extend(dot(at, rest));
            }
            if frame.area.contains(at) && middle - half_width > labelled_until {
                marks.push(Mark::text([middle, at[1] - 16.0], rest.label(), Ink::Text, Align::Middle));
                labelled_until = middle + half_width + 4.0;
            }
        }
        let caption = match equilibria_in_words(name, &equilibria) {
            none if none.is_empty() => "No isolated equilibrium in this window.".into(),
            words => words,
        };
        let summary = format!("Phase line of {name}, with its rate. {caption}");
        let legend = coordinates(solved, &[0]);
        key.added_to(Figure { frames: vec![frame], marks, legend, caption, summary, ..Figure::new(scene.size) })
    }

    fn cursor(&self, _: &View, figure: &Figure, _: f64, values: &[f64]) -> Vec<Mark> {
        figure.frames.iter().filter_map(|frame| frame.bead([values[0], 0.0], Ink::Series(0))).collect()
    }

    fn gesture(&self, view: &mut View, figure: &Figure, gesture: Gesture) {
        figure.frames.iter().for_each(|frame| view.move_axis(frame, 0, gesture));
    }
}

/// Even about zero. The rate's steep ends and poles are cut off, so that its humps between equilibria show.
fn rate_axis(graph: &[Point]) -> Axis {
    /// Of the size that three quarters of the rates stay below.
    const REACH: f64 = 1.8;
    let mut sizes: Vec<f64> = graph.iter().map(|point| point[1].abs()).filter(|size| size.is_finite()).collect();
    sizes.sort_by(f64::total_cmp);
    let reach = REACH * sizes.get(sizes.len() * 3 / 4).copied().unwrap_or(1.0);
    Axis::new([-reach, reach], false)
}

/// Broken where the rate goes through a pole.
fn curve(frame: &Frame, graph: &[Point], pen: Pen) -> Mark {
    let [low, high] = frame.y.range();
    let is_unbroken = |a: &Point, b: &Point| a[1].min(b[1]) > low || a[1].max(b[1]) < high;
    frame.curve(graph.chunk_by(is_unbroken).flat_map(|run| run.iter().copied().chain([[f64::NAN; 2]])), pen)
}

/// Evenly between each two equilibria.
fn arrows(slopes: &mut Slopes, frame: &Frame, equilibria: &[Rest]) -> Mark {
    let [low, high] = frame.x.range();
    let ends: Vec<f64> = [low].into_iter().chain(equilibria.iter().map(|rest| rest.value)).chain([high]).collect();
    let mut outlines = Vec::new();
    for pair in ends.windows(2) {
        let pixels = (pair[1] - pair[0]) * frame.pixels_per_unit()[0];
        let count = if pixels < 4.0 * DOT_RADIUS { 0 } else { (pixels / ARROW_SPACING).max(1.0) as usize };
        for index in 0..count {
            let value = pair[0] + (pair[1] - pair[0]) * (index as f64 + 0.5) / count as f64;
            let rate = slopes.at(&[[0.0, value]])[0];
            let at = frame.pixel([value, 0.0]);
            outlines.extend((rate.abs() > 0.0 && frame.area.contains(at)).then(|| arrowhead(at, [rate.signum(), 0.0])));
        }
    }
    Mark::Shapes { outlines, ink: Ink::Text, opacity: 1.0 }
}

/// Filled on each side from which it attracts, as textbooks draw it.
fn dot([x, y]: Point, rest: &Rest) -> Vec<Mark> {
    const CORNERS: usize = 12;
    let fill = if rest.is_stable() { Ink::Text } else { Ink::Paper };
    let mut marks = vec![Mark::Dot { at: [x, y], radius: DOT_RADIUS, fill, edge: Ink::Text }];
    if let Some(side) = rest.attracts.iter().position(|&attracts| attracts == Some(true) && !rest.is_stable()) {
        let corner = |index: usize| {
            let (sine, cosine) = libm::sincos(std::f64::consts::PI * index as f64 / CORNERS as f64);
            [x + [-1.0, 1.0][side] * DOT_RADIUS * sine, y + DOT_RADIUS * cosine]
        };
        marks.push(Mark::Shapes { outlines: vec![(0..=CORNERS).map(corner).collect()], ink: Ink::Text, opacity: 1.0 });
    }
    marks
}
