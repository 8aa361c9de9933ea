//! Many points as specks, in one colour where they are within the tolerance and in another past the horizon.

use rustc_hash::FxHashSet;

use crate::inside::plot::{Align, Frame, Ink, Mark, Point};
use crate::inside::study::chaos::Returns;

/// For the trusted points and for the others.
const INKS: [Ink; 2] = [Ink::Series(0), Ink::Series(1)];
const LABELS: [&str; 2] = ["within tolerance", "past the horizon"];
const OPACITIES: [f64; 2] = [1.0, 0.8];
/// Up to each number of specks in sight, half the side of one in pixels. More have the last.
const HALF_SIDES: [(usize, f64); 3] = [(30, 3.0), (600, 1.4), (6000, 0.9)];
const LEAST_HALF_SIDE: f64 = 0.65;
/// Points in one such part of a pixel are drawn once.
const GRAIN: f64 = 0.75;
/// Pixels: the room for one entry of the legend, and its height above the frame.
const ENTRY_WIDTH: f64 = 120.0;
const LEGEND_RISE: f64 = 10.0;
const KEY_RADIUS: f64 = 2.5;

/// The trusted points, and the others.
pub struct Cloud([Vec<Point>; 2]);

impl Cloud {
    /// Two recorded quantities stand against each other, and one against the slider.
    pub fn of(returns: &Returns) -> Self {
        let mut points = [Vec::new(), Vec::new()];
        for orbit in &returns.orbits {
            for k in 0..orbit.times.len() {
                let point = match &orbit.columns[..] {
                    [x, y] => [x[k], y[k]],
                    others => [orbit.at.unwrap_or(f64::NAN), others.first().map_or(f64::NAN, |y| y[k])],
                };
                points[usize::from(k >= orbit.trusted)].push(point);
            }
        }
        Self(points)
    }

    pub fn along(&self, direction: usize) -> impl Iterator<Item = f64> {
        self.0.iter().flatten().map(move |point| point[direction])
    }

    pub fn marks(&self, frame: &Frame, is_whole: bool) -> Vec<Mark> {
        let specks = self.0.each_ref().map(|points| in_sight(points, frame));
        let count = specks[0].len() + specks[1].len();
        let half = HALF_SIDES.iter().find(|entry| count <= entry.0).map_or(LEAST_HALF_SIDE, |entry| entry.1);
        let square = |&[x, y]: &Point| {
            vec![[x - half, y - half], [x + half, y - half], [x + half, y + half], [x - half, y + half]]
        };
        let mut marks = Vec::new();
        let [mut right, top] = [frame.area.right, frame.area.top - LEGEND_RISE];
        for kind in [1, 0].into_iter().filter(|&kind| !self.0[kind].is_empty()) {
            let ink = INKS[kind];
            marks.push(Mark::Shapes {
                outlines: specks[kind].iter().map(square).collect(),
                ink,
                opacity: OPACITIES[kind],
            });
            right -= ENTRY_WIDTH;
            marks.push(Mark::Dot { at: [right + KEY_RADIUS, top], radius: KEY_RADIUS, fill: ink, edge: ink });
            marks.push(Mark::text([right + 4.0 * KEY_RADIUS, top], LABELS[kind], Ink::Muted, Align::Start));
        }
        if !is_whole {
            let corner = [frame.area.right - LEGEND_RISE, frame.area.bottom - LEGEND_RISE];
            marks.push(Mark::text(corner, "Computing…", Ink::Muted, Align::End));
        }
        marks
    }
}

fn in_sight(points: &[Point], frame: &Frame) -> Vec<Point> {
    let mut taken = FxHashSet::default();
    let pixels = points.iter().map(|&point| frame.pixel(point)).filter(|&at| frame.area.contains(at));
    pixels.filter(|at| taken.insert(at.map(|coordinate| (coordinate / GRAIN) as i32))).collect()
}
