//! What the heat maps share: the scale of colours, its bar, and where to sample.

use crate::inside::plot::figure::y_tick_count;
use crate::inside::plot::{Align, Axis, Colours, Control, Frame, Image, Ink, Mark, Pen, Point, Rect};
use crate::inside::study::{Solved, View};

const NAMES: [&str; 4] = ["automatic", "viridis", "magma", "diverging"];
/// Pixels to the right of the frame, for the bar and its labels.
const BAR_ROOM: f64 = 56.0;

pub struct Colouring {
    pub scale: Axis,
    colours: Colours,
}

impl Colouring {
    /// Values of both signs diverge from zero, unless the view says otherwise.
    pub fn new(view: &View, [low, high]: [f64; 2]) -> Self {
        let reach = high.max(-low);
        let is_signed = high.min(-low) > 0.2 * reach;
        let colours = match view.text("colours") {
            Some("viridis") => Colours::Viridis,
            Some("magma") => Colours::Magma,
            Some("diverging") => Colours::Diverging,
            _ if is_signed => Colours::Diverging,
            _ => Colours::Viridis,
        };
        let range = if colours == Colours::Diverging && is_signed { [-reach, reach] } else { [low, high] };
        Self { scale: Axis::new(range, false), colours }
    }

    pub fn control(view: &View) -> Control {
        Control::choice("colours", "Colours", &NAMES, view.text("colours").unwrap_or(NAMES[0]))
    }

    /// A frame that leaves room for the bar.
    pub fn frame(size: Point, x: Axis, y: Axis) -> Frame {
        Frame::filling(Self::room(size), x, y)
    }

    /// What the bar leaves of a figure.
    pub fn room(size: Point) -> Point {
        [size[0] - BAR_ROOM, size[1]]
    }

    /// For a square grid of `values` with y running faster.
    pub fn grid_image(&self, rect: Rect, count: usize, values: &[f64]) -> Mark {
        self.image(rect, count, from_top(count, values))
    }

    pub fn image(&self, rect: Rect, columns: usize, values: impl Iterator<Item = f64>) -> Mark {
        Mark::Image(Image::new(rect, columns, values, &self.scale, self.colours))
    }

    /// The bar beside `area`, with its ticks and the quantity's name.
    pub fn bar(&self, area: Rect, name: &str) -> Vec<Mark> {
        const STEPS: u8 = 128;
        let rect = bar_beside(area);
        let values = (0..STEPS).rev().map(|step| self.scale.value((f64::from(step) + 0.5) / f64::from(STEPS)));
        let ticks = self.scale.ticks(y_tick_count(rect.height()));
        let label = |(value, label): (f64, String)| {
            let at = [rect.right + 5.0, rect.bottom - self.scale.fraction(value) * rect.height()];
            Mark::text(at, label, Ink::Muted, Align::Start)
        };
        let offset = ticks.offset.map(|offset| {
            let text = format!("add {offset}");
            Mark::text([rect.left + BAR_ROOM + 4.0, rect.bottom + 29.0], text, Ink::Muted, Align::End)
        });
        let title = Mark::text([rect.left, rect.top - 10.0], name, Ink::Text, Align::Start);
        [self.image(rect, 1, values), title]
            .into_iter()
            .chain(ticks.marks.into_iter().map(label))
            .chain(offset)
            .collect()
    }

    /// Veils the times, up the frame, that are in doubt. So is half of the bar, or all of it if nothing is trusted.
    pub fn veil(frame: &Frame, solved: &Solved) -> Vec<Mark> {
        let Rect { left, right, top, bottom } = frame.area;
        let veiled = |rect| Mark::Area { rect, ink: Ink::Paper, opacity: 0.45 };
        let mut marks = Vec::new();
        let mut height = 0.0;
        for doubt in solved.doubts() {
            let [from, to] = [doubt.from, doubt.to].map(|t| frame.pixel([1.0, t])[1].min(bottom).max(top));
            if from != to {
                let edge = Pen { opacity: 1.0, ..Pen::ghost(Ink::Warning) };
                marks.push(veiled(Rect { top: from.min(to), bottom: from.max(to), ..frame.area }));
                marks.push(Mark::Lines(vec![vec![[left, from], [right, from]]], edge));
                marks.push(Mark::text([right, top - 10.0], doubt.reason, Ink::Warning, Align::End));
                height += (from - to).abs();
            }
        }
        let bar = bar_beside(frame.area);
        let share = if height < frame.area.height() - 1.0 { 0.5 } else { 1.0 };
        let has_values_in_doubt = height > 0.0 && solved.trusted() != solved.reached();
        marks.extend(has_values_in_doubt.then(|| veiled(Rect { left: bar.right - share * bar.width(), ..bar })));
        marks
    }
}

pub fn bar_beside(area: Rect) -> Rect {
    Rect { left: area.right + 10.0, right: area.right + 20.0, ..area }
}

/// Row by row from the top, the values of a square grid in which y runs faster.
pub fn from_top(count: usize, values: &[f64]) -> impl Iterator<Item = f64> {
    (0..count).rev().flat_map(move |row| values[row..].iter().step_by(count).copied())
}

/// The centres of `count` equal cells over the part of `ends` that lies on `axis`, and that part.
pub fn cells(axis: &Axis, ends: [f64; 2], count: usize) -> Option<(Vec<f64>, [f64; 2])> {
    let [low, high] = axis.range();
    let (low, high) = (low.max(ends[0].min(ends[1])), high.min(ends[0].max(ends[1])));
    let centre = |index: usize| low + (high - low) * (index as f64 + 0.5) / count as f64;
    (low < high).then(|| ((0..count).map(centre).collect(), [low, high]))
}

/// The pixels that ranges along a frame's two axes cover.
pub fn covered(frame: &Frame, x: [f64; 2], y: [f64; 2]) -> Rect {
    let ([left, bottom], [right, top]) = (frame.pixel([x[0], y[0]]), frame.pixel([x[1], y[1]]));
    Rect { left, top, right, bottom }
}

/// The probe, on any colour.
pub fn ring(frame: &Frame, point: Point) -> Option<Mark> {
    let at = frame.pixel(point);
    frame.area.contains(at).then_some(Mark::Dot { at, radius: 4.5, fill: Ink::Paper, edge: Ink::Text })
}
