//! One quantity over the plane at the cursor's time, as colours with contours.

use super::colouring::{Colouring, cells, covered, ring};
use super::{pointed, stamp, time_in_words};
use crate::inside::plot::axis::extent;
use crate::inside::plot::geometry::zero_contour;
use crate::inside::plot::views::{coordinates, describe};
use crate::inside::plot::{Control, Figure, Frame, Gesture, Ink, Kind, Mark, Pen, Point, Rect, Scene};
use crate::inside::study::{Solved, View};

/// Cells along each side. A frame must be ready in a few milliseconds, and the colours between them are blended.
pub const CELLS: usize = 241;
/// Contours pass between every second cell.
const COARSE: usize = CELLS / 2 + 1;
const CONTOURS: f64 = 14.0;
/// A domain that is longer than this for its width is stretched to fill the figure.
const MOST_OBLONG: f64 = 5.0;

pub struct Map;

impl Kind for Map {
    fn name(&self) -> &'static str {
        "map"
    }

    fn title(&self) -> &'static str {
        "Heat map"
    }

    fn suits(&self, solved: &Solved) -> bool {
        solved.dimensions() == 2
    }

    fn shown(&self, view: &View, solved: &Solved) -> Option<Vec<usize>> {
        Some(vec![view.quantity(solved)])
    }

    fn shows_one(&self) -> bool {
        true
    }

    fn follows_cursor(&self) -> bool {
        true
    }

    fn controls(&self, view: &View, _: &Solved) -> Vec<Control> {
        vec![
            Control::toggle("contours", "Contours", view.flag("contours") != Some(false)),
            Control::toggle("rescale", "Rescale at each time", view.flag("rescale") == Some(true)),
            Colouring::control(view),
        ]
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure {
        let solved = scene.solved;
        let (t, column, domain) = (view.time_shown(solved), view.quantity(solved), solved.domain());
        let (x, y) = (view.space_axis("x_range", solved, 0), view.space_axis("y_range", solved, 1));
        let frame = to_scale(Colouring::frame(scene.size, x, y));
        let (name, time) = (&solved.names()[column], time_in_words(solved, t));
        let mut summary = format!("Heat map of {name} at {time}.");
        let mut marks = vec![stamp(&frame, &time, solved, t)];

        if let Some(((xs, across), (ys, up))) = cells(&frame.x, domain[0], CELLS).zip(cells(&frame.y, domain[1], CELLS))
        {
            let (values, rect) = (solved.field(column, t, &xs, &ys), covered(&frame, across, up));
            let own = extent(values.iter().copied()).filter(|_| view.flag("rescale") == Some(true));
            let colouring = Colouring::new(view, own.unwrap_or(solved.overview().ranges[column]));
            marks.push(colouring.grid_image(rect, CELLS, &values));
            marks.extend(colouring.bar(frame.area, name));

            let levels: Vec<f64> = colouring.scale.ticks(CONTOURS).marks.into_iter().map(|(level, _)| level).collect();
            // Where a field is flat at a level, its error would draw a maze.
            let [low, high] = colouring.scale.range();
            let noise = if own.is_some() { 0.0 } else { (high - low) * noise_share(solved) };
            let trace = |values: &[f64], pen| contours(values, &levels, noise, rect, pen);
            if view.flag("contours") != Some(false) {
                marks.push(trace(&values, Pen { opacity: 0.3, ..Pen::guide(Ink::Text) }));
            }
            for ghost in scene.ghosts.iter().filter(|ghost| ghost.domain() == domain) {
                let values = ghost.column(name).map(|column| ghost.field(column, t, &xs, &ys));
                marks.extend(values.map(|values| trace(&values, Pen { opacity: 0.8, ..Pen::guide(Ink::Paper) })));
            }
            summary += &describe(name, &values);
        }
        Figure {
            frames: vec![frame],
            marks,
            legend: coordinates(solved, &[column]),
            summary,
            ..Figure::new(scene.size)
        }
    }

    fn cursor(&self, view: &View, figure: &Figure, _: f64, _: &[f64]) -> Vec<Mark> {
        figure.frames.iter().zip(view.pair("probe")).filter_map(|(frame, probe)| ring(frame, probe)).collect()
    }

    fn place_at(&self, _: &View, figure: &Figure, solved: &Solved, at: Point) -> Option<Point> {
        let frame = figure.frames.first()?;
        let [x, y] = frame.fractions(at);
        Some([pointed(solved, 0, &frame.x, x)?, pointed(solved, 1, &frame.y, y)?])
    }

    fn gesture(&self, view: &mut View, figure: &Figure, gesture: Gesture) {
        view.move_both_axes(&figure.frames, gesture);
    }
}

/// Shrinks a frame about its centre until a unit is as long in x as in y.
pub fn to_scale(frame: Frame) -> Frame {
    let ([left, right], [bottom, top], area) = (frame.x.range(), frame.y.range(), frame.area);
    let shape = (right - left) / (top - bottom);
    if !(1.0 / MOST_OBLONG..=MOST_OBLONG).contains(&shape) {
        return frame;
    }
    let width = area.width().min(area.height() * shape);
    let [x, y] = [area.width() - width, area.height() - width / shape].map(|spare| (spare / 2.0).round());
    let area = Rect { left: area.left + x, top: area.top + y, right: area.right - x, bottom: area.bottom - y };
    Frame { area, ..frame }
}

/// The share of a scale by which contours keep clear of the solver's error.
pub fn noise_share(solved: &Solved) -> f64 {
    (3.0 * solved.accuracy()).min(2e-3)
}

/// `values` are at the centres of the cells that fill `rect`, with y running faster. Levels move outwards by `noise`.
pub fn contours(values: &[f64], levels: &[f64], noise: f64, rect: Rect, pen: Pen) -> Mark {
    let coarse: Vec<f64> = (0..COARSE * COARSE).map(|k| values[2 * (k % COARSE * CELLS + k / COARSE)]).collect();
    let [low, high] = extent(coarse.iter().copied()).unwrap_or_default();
    let inset = |share: f64| (0.5 + share * (CELLS - 1) as f64) / CELLS as f64;
    let pixel = |[x, y]: Point| [rect.left + inset(x) * rect.width(), rect.bottom - inset(y) * rect.height()];
    let mut lines = Vec::new();
    for level in levels.iter().map(|level| level + noise).filter(|&level| low + 2.0 * noise < level && level < high) {
        let shifted: Vec<f64> = coarse.iter().map(|value| value - level).collect();
        lines.extend(zero_contour(&shifted).into_iter().map(|segment| segment.map(pixel).to_vec()));
    }
    Mark::Lines(lines, pen)
}
