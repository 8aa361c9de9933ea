//! What the waterfall and the surface share: a box whose height is one quantity, over x and either y or time.

use super::{caveat, time_in_words};
use crate::inside::plot::strokes::{Key, PinStyle};
use crate::inside::plot::views::camera::{Camera, Stance};
use crate::inside::plot::views::{coordinates, describe};
use crate::inside::plot::{Align, Axis, Figure, Ink, Mark, Pen, Point, Rect, Scene};
use crate::inside::study::number::{ascending, even_steps, typeset};
use crate::inside::study::{Solved, View};

/// Steps along a profile.
pub const PROFILE_STEPS: usize = 300;

pub struct Solid<'a> {
    scene: &'a Scene<'a>,
    pub camera: Camera,
    pub axes: [Axis; 3],
    pub area: Rect,
    pub column: usize,
    /// The cursor's.
    pub t: f64,
}

impl<'a> Solid<'a> {
    /// `heights` is the range of the quantity.
    pub fn new(view: &View, scene: &'a Scene, stance: Stance, heights: [f64; 2]) -> Self {
        let (solved, column) = (scene.solved, view.quantity(scene.solved));
        let space = |axis: usize| Axis::new(solved.domain()[axis], false).titled(&solved.model().space[axis].name);
        let time = || Axis::new(solved.span(), false).titled(solved.variable());
        let deep = if solved.dimensions() == 2 { space(1) } else { time() };
        Self {
            scene,
            camera: Camera::new(view, scene.size, stance),
            axes: [space(0), deep, Axis::fit(heights, false).titled(&solved.names()[column])],
            area: Rect::of_size(scene.size),
            column,
            t: view.time_shown(solved),
        }
    }

    /// Where a point lies in the unit cube.
    pub fn place(&self, point: [f64; 3]) -> [f64; 3] {
        [0, 1, 2].map(|k| self.axes[k].fraction(point[k]))
    }

    /// The pixels of the profile at time `t` that has these `values` at even steps.
    pub fn profile(&self, t: f64, values: &[f64]) -> Vec<Point> {
        let xs = even_steps(self.axes[0].range(), values.len() - 1);
        xs.iter().zip(values).map(|(&x, &value)| self.camera.pixel(self.place([x, t, value]))).collect()
    }

    /// On a line: the profile at the cursor's time, and those of the pins.
    fn cursor_marks(&self) -> Vec<Mark> {
        let line = |solved: &Solved, column: usize, pen| {
            let values = solved.field(column, self.t, &even_steps(self.axes[0].range(), PROFILE_STEPS), &[0.0]);
            Mark::Lines(self.area.clip(self.profile(self.t, &values)), pen)
        };
        let solved = self.scene.solved;
        let pins = (0..).map(PinStyle).zip(&self.scene.ghosts).filter(|(_, pin)| pin.domain() == solved.domain());
        let pin_line = |(style, pin): (PinStyle, &&Solved)| {
            Some(style.applied(line(pin, pin.column(&self.axes[2].title)?, PinStyle::pen(Ink::Text))))
        };
        let rim = Pen { width: 4.0, opacity: 0.7, ..Pen::curve(Ink::Paper) };
        let own = [rim, Pen::curve(Ink::Text)].map(|pen| line(solved, self.column, pen));
        pins.filter_map(pin_line).chain(own).collect()
    }

    /// The figure of `body`, which shows `values`.
    pub fn figure(&self, title: &str, body: Vec<Mark>, values: &[f64]) -> Figure {
        let solved = self.scene.solved;
        let [x, deep, name] = self.axes.each_ref().map(|axis| &axis.title);
        let time = time_in_words(solved, self.t);
        let mut marks = self.camera.scaffold(&self.axes, self.area);
        marks.extend(body);
        let corner = |bottom: f64| [self.area.right - 12.0, self.area.bottom - bottom];
        let ink = if caveat(solved, self.t).is_some() { Ink::Warning } else { Ink::Muted };
        marks.push(Mark::text(corner(12.0), &time, ink, Align::End));

        let (mut key, mut summary) = (Key::default(), format!("{title} of {name} over {x} and {deep}"));
        if solved.dimensions() == 1 {
            marks.extend(self.cursor_marks());
            key = Key::of_pins(self.scene, None);
            if let Some((from, reason)) = solved.doubt() {
                let warning = format!("{reason} from {deep} = {}", typeset(from, 4));
                summary += &format!(", {warning}");
                marks.push(Mark::text(corner(28.0), warning, Ink::Warning, Align::End));
            }
        } else {
            summary += &format!(" at {time}");
        }
        summary += &format!(".{}", describe(name, values));
        key.added_to(Figure {
            marks,
            summary,
            legend: coordinates(solved, &[self.column]),
            ..Figure::new(self.scene.size)
        })
    }
}

/// Of `steps` even steps through the span, the times that have been solved, ascending.
pub fn solved_times(solved: &Solved, steps: usize) -> Vec<f64> {
    even_steps(ascending(solved.span()), steps).into_iter().filter(|&t| solved.covers(t)).collect()
}

pub fn is_trusted(solved: &Solved, t: f64) -> bool {
    let [start, end] = solved.span();
    solved.doubt().is_none_or(|(from, _)| (t - from) / (end - start) <= 0.0)
}
