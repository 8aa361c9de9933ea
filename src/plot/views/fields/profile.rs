//! Quantities along a line at the cursor's time: all of a 1D domain, or a cut through the probe in 2D.

use super::{pointed, stamp, time_in_words};
use crate::inside::plot::strokes::{Key, PinStyle};
use crate::inside::plot::views::time::TimeSeries;
use crate::inside::plot::views::{coordinates, describe};
use crate::inside::plot::{Axis, Control, Figure, Gesture, Ink, Kind, Mark, Pen, Point, Scene};
use crate::inside::study::number::even_steps;
use crate::inside::study::{Solved, View};

/// Steps between the faint curves that show where a profile has been and will be.
const SNAPSHOTS: usize = 8;
/// Samples in a subdomain, however narrow, so that a front keeps its shape.
const PER_SUBDOMAIN: usize = 12;
const MOST_SAMPLES: usize = 4000;
const MOST_STACKED: usize = 8;

pub struct Profile {
    pub is_cut: bool,
}

impl Profile {
    /// The axis that the line follows.
    fn axis(&self, view: &View) -> usize {
        usize::from(self.is_cut && view.text("along") == Some("y"))
    }

    fn has_snapshots(&self, view: &View, solved: &Solved) -> bool {
        view.flag("snapshots").unwrap_or(!self.is_cut && view.quantities(solved).len() == 1)
    }
}

impl Kind for Profile {
    fn name(&self) -> &'static str {
        if self.is_cut { "cut" } else { "profile" }
    }

    fn title(&self) -> &'static str {
        if self.is_cut { "Line cut" } else { "Profile" }
    }

    fn suits(&self, solved: &Solved) -> bool {
        self.is_cut == (solved.dimensions() == 2)
    }

    fn shown(&self, view: &View, solved: &Solved) -> Option<Vec<usize>> {
        Some(view.quantities(solved))
    }

    fn follows_cursor(&self) -> bool {
        true
    }

    fn controls(&self, view: &View, solved: &Solved) -> Vec<Control> {
        let toggle = |key, label| Control::toggle(key, label, view.flag(key) == Some(true));
        vec![
            Control::toggle("snapshots", "Other times", self.has_snapshots(view, solved)),
            toggle("rescale", "Rescale at each time").refitting(),
            toggle("stacked", "A frame each").refitting(),
            match self.is_cut {
                true => Control::choice("along", "Along", &["x", "y"], ["x", "y"][self.axis(view)]).refitting(),
                false => toggle("subdomains", "Subdomain boundaries"),
            },
        ]
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure {
        let (solved, axis) = (scene.solved, self.axis(view));
        let (t, x) = (view.time_shown(solved), view.space_axis("x_range", solved, axis));
        let line = Line { axis, drawn: &x, through: view.probe_place(solved), pixels: scene.size[0] as usize };
        let mut legend = coordinates(solved, &view.quantities(solved));
        let is_stacked = view.flag("stacked") == Some(true) && legend.len() > 1;
        if is_stacked {
            legend.truncate(MOST_STACKED);
            legend.iter_mut().enumerate().for_each(|(index, entry)| entry.frame = index);
        }
        let Some(frame_count) = legend.last().map(|entry| entry.frame + 1) else {
            return Figure::notice(scene.size, "Pick a quantity above.");
        };

        let mut snapshots = Vec::new();
        let mut curves = Vec::new();
        let mut summary = String::new();
        let span = solved.reached().filter(|_| self.has_snapshots(view, solved));
        let times = span.map(|span| even_steps(span, SNAPSHOTS)).unwrap_or_default();
        for entry in &legend {
            let curve = |points, pen, pin| Curve { frame: entry.frame, points, pen, pin };
            for (index, &t) in times.iter().enumerate() {
                let ink = if legend.len() == 1 { Ink::Shade(index as f64 / SNAPSHOTS as f64) } else { entry.ink };
                let pen = Pen { opacity: 0.4, ..Pen::guide(ink) };
                snapshots.push(curve(line.sample(solved, entry.column, t), pen, None));
            }
            let pins = (0..).map(PinStyle).zip(&scene.ghosts);
            for (style, pin) in pins.filter(|(_, pin)| pin.dimensions() == solved.dimensions()) {
                let points = pin.column(&entry.label).map(|column| line.sample(pin, column, t));
                curves.extend(points.map(|points| curve(points, PinStyle::pen(entry.ink), Some(style))));
            }
            let points = line.sample(solved, entry.column, t);
            summary += &describe(&entry.label, &points.iter().map(|point| point[1]).collect::<Vec<_>>());
            curves.push(curve(points, Pen { width: 2.5, ..Pen::curve(entry.ink) }, None));
        }

        let rescales = view.flag("rescale") == Some(true);
        let y_axis = |frame: usize| {
            let drawn =
                curves.iter().chain(snapshots.iter().filter(|_| !rescales)).filter(|curve| curve.frame == frame);
            let steady = legend.iter().filter(|entry| entry.frame == frame && !rescales && !view.has("x_range"));
            let values = drawn.flat_map(|curve| curve.points.iter().map(|point| point[1]));
            let fitted =
                Axis::fit(values.chain(steady.flat_map(|entry| solved.overview().ranges[entry.column])), false);
            match is_stacked {
                true => fitted.titled(&legend[frame].label),
                false => view.zoomed_axis("y_range", false).unwrap_or(fitted),
            }
        };
        let key = Key::of_pins(scene, None);
        let frames = key.frames(scene.size, &x, (0..frame_count).map(y_axis).collect());

        let place =
            if self.is_cut { solved.place_in_words(line.through, 1 - axis..2 - axis) + ", " } else { String::new() };
        let when = place + &time_in_words(solved, t);
        let mut marks = vec![stamp(&frames[0], &when, solved, t)];
        if view.flag("subdomains") == Some(true) && !self.is_cut {
            let pen = Pen { opacity: 0.35, ..Pen::guide(Ink::Muted) };
            marks.extend(frames.iter().map(|frame| frame.rules(breaks(solved, t).iter().copied(), pen)));
        }
        for Curve { frame, points, pen, pin } in snapshots.into_iter().chain(curves) {
            let mark = frames[frame].graph(points, pen);
            marks.push(if let Some(style) = pin { style.applied(mark) } else { mark });
        }
        let summary = format!("{} along {} at {when}.{summary}", self.title(), x.title);
        key.added_to(Figure { frames, marks, legend, summary, ..Figure::new(scene.size) })
    }

    fn cursor(&self, view: &View, figure: &Figure, _: f64, values: &[f64]) -> Vec<Mark> {
        let along = view.pair("probe").unwrap_or_default()[self.axis(view)];
        let mut marks = TimeSeries.cursor(view, figure, along, values);
        marks.retain(|mark| matches!(mark, Mark::Dot { .. }));
        marks
    }

    fn place_at(&self, view: &View, figure: &Figure, solved: &Solved, at: Point) -> Option<Point> {
        let (frame, axis, mut place) = (figure.frames.first()?, self.axis(view), view.probe_place(solved));
        place[axis] = pointed(solved, axis, &frame.x, frame.fractions(at)[0])?;
        Some(place)
    }

    fn gesture(&self, view: &mut View, figure: &Figure, gesture: Gesture) {
        TimeSeries.gesture(view, figure, gesture);
    }
}

struct Curve {
    frame: usize,
    points: Vec<Point>,
    pen: Pen,
    pin: Option<PinStyle>,
}

fn breaks(solved: &Solved, t: f64) -> &[f64] {
    solved.solution().piece_at(t).and_then(|piece| piece.grid.as_ref()).map_or(&[], |grid| &grid.breaks)
}

/// The part of a line through the domain that is in sight.
struct Line<'a> {
    axis: usize,
    drawn: &'a Axis,
    through: Point,
    pixels: usize,
}

impl Line<'_> {
    fn sample(&self, solved: &Solved, column: usize, t: f64) -> Vec<Point> {
        let (domain, [from, to]) = (solved.domain(), self.drawn.range());
        let [from, to] = [from.max(domain[self.axis][0]), to.min(domain[self.axis][1])];
        let ([low, high], across) = (domain[1 - self.axis], [self.through[1 - self.axis]]);
        if from >= to || !(low..=high).contains(&across[0]) {
            return Vec::new();
        }
        let mut places = even_steps([from, to], self.pixels.clamp(2, MOST_SAMPLES));
        let is_narrow = |ends: &&[f64]| (ends[1] - ends[0]) * (self.pixels as f64) < (to - from) * PER_SUBDOMAIN as f64;
        let narrow = breaks(solved, t)
            .windows(2)
            .filter(|ends| self.axis == 0 && ends[1] > from && ends[0] < to)
            .filter(is_narrow);
        places.extend(narrow.flat_map(|ends| even_steps([ends[0], ends[1]], PER_SUBDOMAIN)).take(MOST_SAMPLES));
        places.sort_by(f64::total_cmp);
        let (xs, ys) = if self.axis == 0 { (&places[..], &across[..]) } else { (&across[..], &places[..]) };
        places.iter().zip(solved.field(column, t, xs, ys)).map(|(&place, value)| [place, value]).collect()
    }
}
