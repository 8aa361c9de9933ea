//! A box in three dimensions, which turns by dragging.

use std::f64::consts::FRAC_PI_2;

use crate::inside::plot::{Align, Axis, Gesture, Ink, Mark, Pen, Point, Rect};
use crate::inside::study::View;
use crate::inside::study::number::{round, typeset};

const RADIANS_PER_PIXEL: f64 = 0.008;
const FLOOR_LINES: i32 = 6;
/// Pixels between ticks, and beside the box for their labels. A low box has closer ticks, and so longer labels.
const TICK_SPACING: f64 = 60.0;
const LABEL_ROOM: f64 = 50.0;

/// How a kind of view shows its box until it is turned.
#[derive(Clone, Copy)]
pub struct Stance {
    pub yaw: f64,
    pub pitch: f64,
    /// The height, for a floor with sides of 1.
    pub tallness: f64,
}

impl Stance {
    fn pose(self, view: &View) -> [f64; 3] {
        let setting = |key, default| view.number(key).unwrap_or(default);
        [setting("yaw", self.yaw), setting("pitch", self.pitch), setting("zoom", 1.0).clamp(0.3, 100.0)]
    }

    pub fn turn(self, view: &mut View, gesture: Gesture) {
        let [yaw, pitch, zoom] = self.pose(view);
        match gesture {
            Gesture::Drag { by, .. } => {
                view.set("yaw", round(yaw + by[0] * RADIANS_PER_PIXEL, 5));
                view.set("pitch", round((pitch + by[1] * RADIANS_PER_PIXEL).clamp(-FRAC_PI_2, FRAC_PI_2), 5));
            }
            Gesture::Zoom { factor, .. } => view.set("zoom", round(zoom * factor, 5)),
            Gesture::Tap { .. } => {}
        }
    }
}

/// A parallel projection of the unit cube.
pub struct Camera {
    right: [f64; 3],
    up: [f64; 3],
    towards_eye: [f64; 3],
    tallness: f64,
    centre: Point,
    /// Pixels for a side of the cube, across and up. The axes have no common unit, so a little stretching does no harm.
    scale: Point,
}

impl Camera {
    pub fn new(view: &View, [width, height]: Point, stance: Stance) -> Self {
        let [yaw, pitch, zoom] = stance.pose(view);
        let ((sin_yaw, cos_yaw), (sin_pitch, cos_pitch)) = (libm::sincos(yaw), libm::sincos(pitch));
        let (across, up) = ((width - LABEL_ROOM / stance.tallness) / 1.42, (height - 30.0) / 1.45);
        Self {
            right: [cos_yaw, -sin_yaw, 0.0],
            up: [sin_yaw * sin_pitch, cos_yaw * sin_pitch, cos_pitch * stance.tallness],
            towards_eye: [-sin_yaw * cos_pitch, -cos_yaw * cos_pitch, sin_pitch * stance.tallness],
            tallness: stance.tallness,
            centre: [width / 2.0, height / 2.0 - 6.0],
            scale: [across.min(1.6 * up), up.min(1.25 * across)].map(|scale| zoom * scale),
        }
    }

    /// Larger towards the eye.
    pub fn nearness(&self, place: [f64; 3]) -> f64 {
        (0..3).map(|k| self.towards_eye[k] * place[k]).sum()
    }

    pub fn pixel(&self, place: [f64; 3]) -> Point {
        let along = |direction: [f64; 3]| (0..3).map(|k| direction[k] * (place[k] - 0.5)).sum::<f64>();
        [self.centre[0] + along(self.right) * self.scale[0], self.centre[1] - along(self.up) * self.scale[1]]
    }

    /// A ruled floor, and each axis along an edge that the curve does not cover.
    pub fn scaffold(&self, axes: &[Axis; 3], area: Rect) -> Vec<Mark> {
        let line = |ends: [[f64; 3]; 2]| area.clip(ends.map(|end| self.pixel(end)));
        let floor = (0..=FLOOR_LINES).map(|index| f64::from(index) / f64::from(FLOOR_LINES));
        let floor = floor.flat_map(|at| [[[at, 0.0, 0.0], [at, 1.0, 0.0]], [[0.0, at, 0.0], [1.0, at, 0.0]]]);
        let mut marks =
            vec![Mark::Lines(floor.flat_map(line).collect(), Pen { opacity: 0.2, ..Pen::guide(Ink::Muted) })];

        let least = |component: f64| if component > 0.0 { 0.0 } else { 1.0 };
        let [near_x, near_y] = [-self.right[1], self.right[0]].map(least);
        let corners = [[0.0, near_y, 0.0], [near_x, 0.0, 0.0], [least(self.right[0]), least(self.right[1]), 0.0]];
        for (k, (axis, corner)) in axes.iter().zip(corners).enumerate() {
            let place = |along: f64, out: f64| {
                std::array::from_fn(|i| match i {
                    _ if i == k => along,
                    2 => -out / 2.0,
                    _ => corner[i] + (2.0 * corner[i] - 1.0) * out,
                })
            };
            let label = |along, pixels: f64, text: &str, ink| {
                Mark::text(
                    self.pixel(place(along, pixels / self.scale[0].min(self.scale[1]))),
                    text,
                    ink,
                    Align::Middle,
                )
            };
            marks.push(Mark::Lines(line([place(0.0, 0.0), place(1.0, 0.0)]), Pen::guide(Ink::Muted)));
            let seen_length = libm::hypot(self.right[k] * self.scale[0], self.up[k] * self.scale[1]);
            let spacing = TICK_SPACING * self.tallness * if k == 2 { self.tallness } else { 1.0 };
            let ticks = axis
                .ticks(seen_length / spacing + 1.0)
                .marks
                .into_iter()
                .map(|(value, _)| (axis.fraction(value), value));
            for (along, value) in ticks.filter(|(along, _)| seen_length > 70.0 && (0.06..0.94).contains(along)) {
                marks.push(label(along, if k == 2 { 11.0 } else { 15.0 }, &typeset(value, 6), Ink::Muted));
            }
            marks.push(if k == 2 {
                label(1.0 + 12.0 / self.scale[1], 0.0, &axis.title, Ink::Text)
            } else {
                label(0.5, 36.0, &axis.title, Ink::Text)
            });
        }
        marks
    }
}
