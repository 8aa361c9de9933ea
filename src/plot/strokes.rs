//! Lines that tell curves apart and give them a direction, and the key that names them.

use super::axis::Axis;
use super::figure::{Align, Figure, Frame, LINE, Mark, Pen};
use super::geometry::{Point, distance, length};
use super::kind::Scene;
use super::theme::Ink;
use crate::inside::study::pins;

/// Pixels of line and of gap in turn, for the second pin and the third. The first has the backend's own dashes.
const PATTERNS: [&[f64]; 2] = [&[0.5, 4.5], &[11.0, 4.0, 0.5, 4.0]];
/// A longer curve is dashed by the backend, since each dash of a pattern is a line of its own.
const LONGEST_PATTERNED: f64 = 20_000.0;
/// The colours before this one belong to nullclines and added trajectories.
const FIRST_PIN_COLOUR: usize = 3;

pub fn text_width(text: &str) -> f64 {
    const LETTER: f64 = 6.6;
    LETTER * text.chars().count() as f64
}

/// How one of the pins is drawn.
#[derive(Clone, Copy)]
pub struct PinStyle(pub usize);

impl PinStyle {
    /// For a picture in which colour does not stand for the quantity.
    pub fn ink(self) -> Ink {
        Ink::Series(FIRST_PIN_COLOUR + self.0)
    }

    pub fn pen(ink: Ink) -> Pen {
        Pen { width: 1.75, opacity: 0.85, ..Pen::ghost(ink) }
    }

    /// `mark` in this pin's pattern.
    pub fn applied(self, mark: Mark) -> Mark {
        let is_short = |lines: &[Vec<Point>]| lines.iter().map(|line| length(line)).sum::<f64>() < LONGEST_PATTERNED;
        match mark {
            Mark::Lines(lines, pen) if self.0 > 0 && is_short(&lines) => {
                let pattern = PATTERNS[(self.0 - 1) % PATTERNS.len()];
                Mark::Lines(lines.iter().flat_map(|line| dashes(line, pattern)).collect(), Pen { dashed: false, ..pen })
            }
            Mark::Shapes { outlines, ink, .. } => Mark::Shapes { outlines, ink, opacity: 0.3 },
            other => other,
        }
    }
}

fn dashes(line: &[Point], pattern: &[f64]) -> Vec<Vec<Point>> {
    let mut stretches = vec![line[..1].to_vec()];
    let mut left = pattern[0];
    for step in line.windows(2) {
        let mut from = step[0];
        while distance(from, step[1]) > left {
            from = towards(from, step[1], left);
            let count = stretches.len();
            stretches[count - 1].push(from);
            stretches.push(vec![from]);
            left = pattern[count % pattern.len()];
        }
        left -= distance(from, step[1]);
        stretches.last_mut().into_iter().for_each(|stretch| stretch.push(step[1]));
    }
    stretches.into_iter().step_by(2).collect()
}

fn towards(from: Point, to: Point, pixels: f64) -> Point {
    let share = pixels / distance(from, to);
    [0, 1].map(|k| from[k] + share * (to[k] - from[k]))
}

/// A triangle about `at` that points along `direction`.
pub fn arrowhead([x, y]: Point, direction: Point) -> Vec<Point> {
    const HALF_LENGTH: f64 = 5.0;
    const HALF_WIDTH: f64 = 3.8;
    let [u, v] = direction.map(|part| part / distance(direction, [0.0; 2]));
    let corner = |along: f64, across: f64| [x + along * u - across * v, y + along * v + across * u];
    vec![corner(HALF_LENGTH, 0.0), corner(-HALF_LENGTH, HALF_WIDTH), corner(-HALF_LENGTH, -HALF_WIDTH)]
}

/// A few arrowheads along `lines`, which run in the order of time.
pub fn arrowheads(lines: &[Vec<Point>], ink: Ink) -> Mark {
    const SPACING: f64 = 190.0;
    const SHORTEST: f64 = 30.0;
    /// A curve that winds on itself gets no second head this near to one.
    const CLOSEST: f64 = 60.0;
    const MOST: usize = 5;
    let mut outlines: Vec<Vec<Point>> = Vec::new();
    for line in lines.iter().filter(|line| length(line) > SHORTEST) {
        let mut left = length(line).min(SPACING) / 2.0;
        for step in line.windows(2) {
            let stride = distance(step[0], step[1]);
            if stride > left {
                let at = towards(step[0], step[1], left);
                if outlines.len() < MOST && outlines.iter().all(|head| distance(head[0], at) > CLOSEST) {
                    outlines.push(arrowhead(at, [0, 1].map(|k| step[1][k] - step[0][k])));
                }
                left = stride + SPACING;
            }
            left -= stride;
        }
    }
    Mark::Shapes { outlines, ink, opacity: 1.0 }
}

/// The pins' labels in rows above the frames, so that an exported picture has them too.
#[derive(Default)]
pub struct Key {
    pub marks: Vec<Mark>,
    height: f64,
    words: String,
}

impl Key {
    /// `present` is the ink of the present solution. Without it, colour stands for the quantities, and the key shows
    /// the patterns alone.
    pub fn of_pins(scene: &Scene, present: Option<Ink>) -> Self {
        const MARGIN: f64 = 14.0;
        const SAMPLE: f64 = 28.0;
        const ROW: f64 = LINE + 2.0;
        if scene.ghosts.is_empty() {
            return Self::default();
        }
        let labels = pins::labels(scene.solved, &scene.ghosts);
        let mut marks = Vec::new();
        let [mut x, mut y] = [MARGIN, ROW / 2.0 + 2.0];
        for (place, label) in [&labels.present].into_iter().chain(&labels.pins).enumerate() {
            let width = SAMPLE + 6.0 + text_width(label);
            if x > MARGIN && x + width > scene.size[0] {
                [x, y] = [MARGIN, y + ROW];
            }
            let sample = |pen| Mark::Lines(vec![vec![[x, y], [x + SAMPLE, y]]], pen);
            marks.push(match place.checked_sub(1).map(PinStyle) {
                None => sample(Pen::curve(present.unwrap_or(Ink::Text))),
                Some(style) => style.applied(sample(PinStyle::pen(present.map_or(Ink::Text, |_| style.ink())))),
            });
            marks.push(Mark::text([x + SAMPLE + 6.0, y], label, Ink::Text, Align::Start));
            x += width + MARGIN;
        }
        Self { marks, height: (y + ROW / 2.0 - 2.0).round(), words: format!(" Pinned: {}.", labels.pins.join("; ")) }
    }

    /// As [`Frame::stack`], below the key.
    pub fn frames(&self, [width, height]: Point, x: &Axis, ys: Vec<Axis>) -> Vec<Frame> {
        let mut frames = Frame::stack([width, height - self.height], x, ys);
        for frame in &mut frames {
            frame.area.top += self.height;
            frame.area.bottom += self.height;
        }
        frames
    }

    pub fn frame(&self, size: Point, x: &Axis, y: Axis) -> Frame {
        self.frames(size, x, vec![y]).remove(0)
    }

    pub fn added_to(self, mut figure: Figure) -> Figure {
        figure.marks.extend(self.marks);
        figure.summary += &self.words;
        figure
    }
}
