//! What a view draws, in CSS pixels and free of any backend.

use super::axis::Axis;
use super::geometry::{Point, Rect, envelope, length, thin_columns};
use super::image::Image;
use super::theme::Ink;

/// The height of a line of text, and about twice the width of a digit.
pub const LINE: f64 = 14.0;

/// A finished picture.
#[derive(Default)]
pub struct Figure {
    pub size: Point,
    pub frames: Vec<Frame>,
    pub marks: Vec<Mark>,
    /// The quantities shown. The read-out lists their values, and exports their names.
    pub legend: Vec<Entry>,
    /// The time at points of the picture, for hovering where no axis is time.
    pub track: Vec<(f64, Point)>,
    /// Rows of text, the heading first, shown in place of a picture.
    pub table: Vec<Vec<String>>,
    /// What stands under the table or the picture: one finding a line.
    pub caption: String,
    /// The picture in words, for those who cannot see it.
    pub summary: String,
}

/// One quantity in a figure.
pub struct Entry {
    /// Its place in [`Solved::names`](crate::inside::study::Solved::names).
    pub column: usize,
    pub label: String,
    pub ink: Ink,
    /// The frame it is drawn in.
    pub frame: usize,
    /// What it is multiplied by there.
    pub factor: f64,
}

pub enum Mark {
    /// Separate polylines in one style.
    Lines(Vec<Vec<Point>>, Pen),
    /// Filled polygons.
    Shapes {
        outlines: Vec<Vec<Point>>,
        ink: Ink,
        opacity: f64,
    },
    Image(Image),
    Dot {
        at: Point,
        radius: f64,
        fill: Ink,
        edge: Ink,
    },
    Area {
        rect: Rect,
        ink: Ink,
        opacity: f64,
    },
    Text {
        at: Point,
        text: String,
        ink: Ink,
        align: Align,
    },
}

#[derive(Clone, Copy)]
pub enum Align {
    Start,
    Middle,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pen {
    pub ink: Ink,
    pub width: f64,
    pub opacity: f64,
    pub dashed: bool,
}

impl Pen {
    pub fn curve(ink: Ink) -> Self {
        Self { ink, width: 2.0, opacity: 1.0, dashed: ink.repeats() }
    }

    /// For a pinned solution.
    pub fn ghost(ink: Ink) -> Self {
        Self { ink, width: 1.5, opacity: 0.5, dashed: true }
    }

    /// For lines that are not data.
    pub fn guide(ink: Ink) -> Self {
        Self { ink, width: 1.0, opacity: 0.5, dashed: false }
    }
}

impl Mark {
    pub fn text(at: Point, text: impl Into<String>, ink: Ink, align: Align) -> Self {
        Self::Text { at, text: text.into(), ink, align }
    }

    /// Where the time cursor is on a curve.
    pub fn bead(at: Point, ink: Ink) -> Self {
        Self::Dot { at, radius: 5.0, fill: ink, edge: Ink::Paper }
    }
}

impl Figure {
    pub fn new(size: Point) -> Self {
        Self { size, ..Self::default() }
    }

    /// A figure that only says why there is nothing to see.
    pub fn notice(size: Point, text: &str) -> Self {
        let marks = vec![Mark::text([size[0] / 2.0, size[1] / 2.0], text, Ink::Muted, Align::Middle)];
        Self { marks, summary: text.into(), ..Self::new(size) }
    }

    /// Adds a line under the picture.
    pub(crate) fn add_finding(&mut self, finding: &str) {
        let separator = if self.caption.is_empty() { "" } else { "\n" };
        self.caption.extend([separator, finding]);
        self.summary.extend([" ", finding]);
    }

    /// A strip with the title and legend, to stand above an exported figure. The page shows them as text.
    pub fn captions(&self, title: &str) -> Figure {
        let mut strip = Figure::new([self.size[0], 2.0 * LINE + 4.0]);
        let mut right = self.size[0] - 18.0;
        for entry in self.legend.iter().rev().filter(|entry| entry.frame == 0 && self.track.is_empty()) {
            right -= entry.label.chars().count() as f64 * LINE / 2.0;
            strip.marks.push(Mark::text([right, LINE + 4.0], &entry.label, Ink::Text, Align::Start));
            strip.marks.push(Mark::bead([right - 10.0, LINE + 4.0], entry.ink));
            right -= 30.0;
        }
        strip.marks.push(Mark::text([LINE, LINE + 4.0], title, Ink::Text, Align::Start));
        strip
    }

    /// The lines of the caption, placed below the figure, and the height that they add to an exported one.
    pub(crate) fn findings(&self) -> Figure {
        const LETTER: f64 = 6.4;
        let longest = ((self.size[0] - 2.0 * LINE) / LETTER) as usize;
        let mut lines: Vec<String> = Vec::new();
        for finding in self.caption.lines() {
            lines.push(String::new());
            for word in finding.split_inclusive(' ') {
                match lines.last_mut() {
                    Some(line) if line.chars().count() + word.chars().count() <= longest => *line += word,
                    _ => lines.push(word.into()),
                }
            }
        }
        let pitch = LINE + 3.0;
        let mark =
            |(row, line)| Mark::text([LINE, self.size[1] + (row as f64 + 0.5) * pitch], line, Ink::Text, Align::Start);
        let height = if lines.is_empty() { 0.0 } else { (lines.len() as f64 + 0.5) * pitch };
        Figure { marks: lines.into_iter().enumerate().map(mark).collect(), ..Figure::new([self.size[0], height]) }
    }

    /// The time of the tracked point nearest to `at`, if one is within reach.
    pub fn time_near(&self, at: Point) -> Option<f64> {
        const REACH: f64 = 24.0;
        let distances = self.track.iter().map(|&(t, point)| (t, super::geometry::distance(point, at)));
        distances.filter(|&(_, distance)| distance < REACH).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(t, _)| t)
    }
}

/// A rectangle with two axes.
pub struct Frame {
    pub area: Rect,
    pub x: Axis,
    pub y: Axis,
    /// False where a frame below carries the labels.
    pub labels_x: bool,
}

impl Frame {
    /// One frame that fills a figure.
    pub fn filling(size: Point, x: Axis, y: Axis) -> Self {
        Self::stack(size, &x, vec![y]).remove(0)
    }

    /// Frames one above the other that share `x`.
    pub fn stack(size: Point, x: &Axis, ys: Vec<Axis>) -> Vec<Self> {
        let (top, bottom, right, gap) = (LINE + 8.0, 2.0 * LINE + 10.0, 18.0, LINE + 10.0);
        let count = ys.len();
        let height = ((size[1] - top - bottom + gap) / count as f64 - gap).max(8.0).floor();
        let labels = ys.iter().flat_map(|y| y.ticks(y_tick_count(height)).marks);
        let longest = labels.map(|(_, label)| label.chars().count()).max().unwrap_or(0);
        // A floor under the margin keeps the frame still while a slider changes the labels.
        let left = (longest.max(4) as f64 * LINE / 2.0 + 14.0).round();
        let frame = |(index, y)| {
            let top = top + index as f64 * (height + gap);
            let area = Rect { left, top, right: (size[0] - right).max(left + 8.0), bottom: top + height };
            Self { area, x: x.clone(), y, labels_x: index + 1 == count }
        };
        ys.into_iter().enumerate().map(frame).collect()
    }

    pub fn pixel(&self, [x, y]: Point) -> Point {
        let area = self.area;
        [area.left + self.x.fraction(x) * area.width(), area.bottom - self.y.fraction(y) * area.height()]
    }

    /// How far along each axis a pixel lies.
    pub fn fractions(&self, [x, y]: Point) -> Point {
        [(x - self.area.left) / self.area.width(), (self.area.bottom - y) / self.area.height()]
    }

    pub fn values(&self, pixel: Point) -> Point {
        let [x, y] = self.fractions(pixel);
        [self.x.value(x), self.y.value(y)]
    }

    /// On linear axes. Upwards is negative.
    pub(crate) fn pixels_per_unit(&self) -> Point {
        let length = |[low, high]: [f64; 2]| high - low;
        [self.area.width() / length(self.x.range()), -self.area.height() / length(self.y.range())]
    }

    /// The visible part of the curve through `points`, which are values.
    pub fn curve(&self, points: impl IntoIterator<Item = Point>, pen: Pen) -> Mark {
        Mark::Lines(self.area.clip(points.into_iter().map(|point| self.pixel(point))), pen)
    }

    /// As [`Frame::curve`], for points that run from left to right. Swings too close to tell apart become a solid band,
    /// which looks the same and is far quicker to paint.
    pub fn graph(&self, points: impl IntoIterator<Item = Point>, pen: Pen) -> Mark {
        /// Pixels of line for each pixel of width.
        const SOLID: f64 = 60.0;
        let pixels: Vec<Point> = points.into_iter().map(|point| self.pixel(point)).collect();
        let lines = self.area.clip(thin_columns(&pixels));
        if lines.iter().map(|line| length(line)).sum::<f64>() < SOLID * self.area.width() {
            return Mark::Lines(lines, pen);
        }
        Mark::Shapes {
            outlines: lines.iter().map(|line| envelope(line)).collect(),
            ink: pen.ink,
            opacity: 0.8 * pen.opacity,
        }
    }

    /// Lines from top to bottom at those `xs` that are in sight.
    pub fn rules(&self, xs: impl IntoIterator<Item = f64>, pen: Pen) -> Mark {
        let Rect { left, top, right, bottom } = self.area;
        let mut columns: Vec<f64> = xs.into_iter().map(|x| self.pixel([x, 1.0])[0]).collect();
        columns.retain(|x| (left - 0.5..=right + 0.5).contains(x));
        columns.dedup_by_key(|x| x.round());
        Mark::Lines(columns.into_iter().map(|x| vec![[x, top], [x, bottom]]).collect(), pen)
    }

    /// The time cursor's bead at `point`, if that is in sight.
    pub fn bead(&self, point: Point, ink: Ink) -> Option<Mark> {
        let at = self.pixel(point);
        self.area.contains(at).then(|| Mark::bead(at, ink))
    }
}

pub(super) fn y_tick_count(height: f64) -> f64 {
    height / 40.0 + 2.0
}
