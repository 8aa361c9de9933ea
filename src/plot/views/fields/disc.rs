//! One quantity over a disc, a ring or a sector, for a model in polar coordinates.

use super::colouring::{Colouring, cells, covered, ring};
use super::map::{Map, to_scale};
use super::{stamp, time_in_words};
use crate::inside::model::turned;
use crate::inside::plot::axis::extent;
use crate::inside::plot::geometry::zero_contour;
use crate::inside::plot::views::{coordinates, describe};
use crate::inside::plot::{Axis, Control, Figure, Frame, Gesture, Ink, Kind, Mark, Pen, Point, Scene};
use crate::inside::study::number::even_steps;
use crate::inside::study::{Solved, View};
use std::f64::consts::TAU;

/// Steps along the radius and the angle at which the quantity is sampled, and cells along each side of the picture.
const STEPS: usize = 144;
const CELLS: usize = 401;
const CONTOURS: f64 = 14.0;
/// Two angles are the same within this.
const SAME: f64 = 1e-6;
/// The frame is this much wider than the domain.
const MARGIN: f64 = 1.03;
/// Contours move off a level by this share of the range at most, where the error would draw a maze.
const MOST_NOISE: f64 = 2e-3;

pub struct Disc;

impl Kind for Disc {
    fn name(&self) -> &'static str {
        "disc"
    }

    fn title(&self) -> &'static str {
        "Disc"
    }

    fn suits(&self, solved: &Solved) -> bool {
        solved.model().radial_axis().is_some()
    }

    fn shown(&self, view: &View, solved: &Solved) -> Option<Vec<usize>> {
        Map.shown(view, solved)
    }

    fn shows_one(&self) -> bool {
        true
    }

    fn follows_cursor(&self) -> bool {
        true
    }

    fn controls(&self, view: &View, solved: &Solved) -> Vec<Control> {
        Map.controls(view, solved)
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure {
        let solved = scene.solved;
        let t = view.time_shown(solved);
        let column = view.quantity(solved);
        let (radial, domain) = polar_domain(solved);
        let [radii, angles] = domain.map(|ends| even_steps(ends, STEPS));
        let [xs, ys] = turned(radial, [&radii, &angles]);
        let mut values = solved.field(column, t, xs, ys);
        if radial == 1 {
            values = (0..=STEPS).flat_map(|radius| values[radius..].iter().step_by(STEPS + 1).copied()).collect();
        }
        let own = extent(values.iter().copied()).filter(|_| view.flag("rescale") == Some(true));
        let colouring = Colouring::new(view, own.unwrap_or(solved.overview().ranges[column]));

        let reach = MARGIN * domain[0][1];
        let axis = |key| view.zoomed_axis(key, false).unwrap_or_else(|| Axis::new([-reach, reach], false));
        let frame = to_scale(Colouring::frame(scene.size, axis("x_range"), axis("y_range")));
        let name = &solved.names()[column];
        let time = time_in_words(solved, t);
        let mut marks = vec![stamp(&frame, &time, solved, t)];
        let [across, up] = [&frame.x, &frame.y].map(|axis| cells(axis, [-reach, reach], CELLS));
        if let Some(((xs, across), (ys, up))) = across.zip(up) {
            let places = ys.iter().rev().flat_map(|&y| xs.iter().map(move |&x| polar([x, y], domain)));
            let blended = places.map(|place| place.map_or(f64::NAN, |place| blend(&values, domain, place)));
            marks.push(colouring.image(covered(&frame, across, up), CELLS, blended));
        }
        if view.flag("contours") != Some(false) {
            marks.push(contours(&frame, solved, &values, &colouring.scale));
        }
        marks.extend(
            outline(domain, &angles).map(|line| frame.curve(line, Pen { opacity: 1.0, ..Pen::guide(Ink::Muted) })),
        );
        marks.extend(view.pair("probe").and_then(|probe| ring(&frame, cartesian(turned(radial, probe)))));
        marks.extend(colouring.bar(frame.area, name));
        Figure {
            frames: vec![frame],
            marks,
            legend: coordinates(solved, &[column]),
            summary: format!("Heat map of {name} in polar coordinates at {time}.{}", describe(name, &values)),
            ..Figure::new(scene.size)
        }
    }

    fn place_at(&self, _: &View, figure: &Figure, solved: &Solved, at: Point) -> Option<Point> {
        /// Of each axis: about a pixel.
        const ROUNDED: f64 = 0.005;
        let frame = figure.frames.first().filter(|frame| frame.area.contains(at))?;
        let [x, y] = frame.fractions(at);
        let (radial, domain) = polar_domain(solved);
        let place = turned(radial, polar([frame.x.value(x), frame.y.value(y)], domain)?);
        Some([0, 1].map(|axis| solved.snapped(axis, place[axis], ROUNDED)))
    }

    fn gesture(&self, view: &mut View, figure: &Figure, gesture: Gesture) {
        Map.gesture(view, figure, gesture);
    }
}

/// The model's radial axis, and the ends of the radius and of the angle.
fn polar_domain(solved: &Solved) -> (usize, [[f64; 2]; 2]) {
    let radial = solved.model().radial_axis().unwrap_or(0);
    (radial, turned(radial, solved.domain()))
}

fn cartesian([radius, angle]: Point) -> Point {
    [radius * libm::cos(angle), radius * libm::sin(angle)]
}

/// `None` outside the domain.
fn polar([x, y]: Point, [radii, angles]: [[f64; 2]; 2]) -> Option<Point> {
    let radius = Some((x * x + y * y).sqrt()).filter(|radius| (radii[0]..=radii[1]).contains(radius))?;
    let turned = libm::atan2(y, x) - angles[0];
    let angle = angles[0] + turned - TAU * (turned / TAU).floor();
    (angle <= angles[1] + SAME).then_some([radius, angle])
}

/// Between the four nearest samples, which run by radius and angle.
fn blend(values: &[f64], domain: [[f64; 2]; 2], place: Point) -> f64 {
    let [(i, outwards), (j, around)] = [0, 1].map(|axis| {
        let [low, high] = domain[axis];
        let steps = (place[axis] - low) / (high - low) * STEPS as f64;
        let before = (steps as usize).min(STEPS - 1);
        (before, steps - before as f64)
    });
    let [inner, outer] = [i, i + 1].map(|i| {
        let circle = &values[i * (STEPS + 1)..];
        circle[j] + around * (circle[j + 1] - circle[j])
    });
    inner + outwards * (outer - inner)
}

fn contours(frame: &Frame, solved: &Solved, values: &[f64], scale: &Axis) -> Mark {
    let (_, [radii, angles]) = polar_domain(solved);
    let [low, high] = scale.range();
    let noise = (high - low) * (3.0 * solved.accuracy()).min(MOST_NOISE);
    let pixel = |[around, outwards]: Point| {
        frame.pixel(cartesian(
            [(radii, outwards), (angles, around)].map(|([low, high], share)| low + share * (high - low)),
        ))
    };
    let level =
        |(level, _): (f64, String)| zero_contour(&values.iter().map(|value| value - level - noise).collect::<Vec<_>>());
    let segments = scale.ticks(CONTOURS).marks.into_iter().flat_map(level).map(|segment| segment.map(pixel).to_vec());
    let visible = segments.filter(|segment| segment.iter().all(|&end| frame.area.contains(end)));
    Mark::Lines(visible.collect(), Pen { opacity: 0.3, ..Pen::guide(Ink::Text) })
}

/// The domain's edges, which hide the steps of the cells.
fn outline([radii, [first, last]]: [[f64; 2]; 2], angles: &[f64]) -> impl Iterator<Item = Vec<Point>> {
    let arcs = radii.into_iter().filter(|&radius| radius > 0.0);
    let arcs = arcs.map(|radius| angles.iter().map(|&angle| cartesian([radius, angle])).collect());
    let sides = [first, last].into_iter().filter(move |_| last - first < TAU - SAME);
    arcs.chain(sides.map(move |angle| radii.map(|radius| cartesian([radius, angle])).to_vec()))
}
