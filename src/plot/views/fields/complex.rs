//! The size and the phase of a complex field at the cursor's time.

use super::colouring::{Colouring, cells, covered, from_top};
use super::map::{self, Map};
use super::profile::Profile;
use super::{stamp, time_in_words, wheel};
use crate::inside::plot::axis::extent;
use crate::inside::plot::strokes::{Key, PinStyle};
use crate::inside::plot::views::{coordinates, describe};
use crate::inside::plot::{Axis, Control, Figure, Frame, Gesture, Ink, Kind, Mark, Pen, Point, Scene};
use crate::inside::study::{Solved, View};

const LINE: Profile = Profile { is_cut: false };
const COLOURED: [&str; 2] = ["phase", "size"];
/// Cells across and up under the curve on a line, at most.
const MOST_CELLS: [f64; 2] = [900.0, 300.0];
/// A share of the greatest size. Below it the phase is left clear, since it means little there.
const FAINT: f64 = 0.02;
const CONTOURS: f64 = 7.0;

pub struct Complex;

/// A complex quantity, whose parts are two columns.
#[derive(Clone, Copy)]
struct Quantity<'a> {
    solved: &'a Solved,
    name: &'a str,
    parts: [usize; 2],
}

impl<'a> Quantity<'a> {
    fn all(solved: &'a Solved) -> impl Iterator<Item = Self> {
        solved.names().iter().enumerate().filter_map(move |(real, name)| {
            let name = name.strip_prefix("re(")?.strip_suffix(')')?;
            Some(Self { solved, name, parts: [real, solved.column(&format!("im({name})"))?] })
        })
    }

    fn chosen(view: &View, solved: &'a Solved) -> Option<Self> {
        Self::all(solved).find(|quantity| view.text("of") == Some(quantity.name)).or_else(|| Self::all(solved).next())
    }

    fn size_name(&self) -> String {
        format!("|{}|", self.name)
    }

    fn sample(&self, t: f64, xs: &[f64], ys: &[f64]) -> Vec<Point> {
        let [real, imaginary] = self.parts.map(|column| self.solved.field(column, t, xs, ys));
        real.into_iter().zip(imaginary).map(Point::from).collect()
    }

    /// The top of the scale for `sizes`. Unless the view rescales, it holds what the parts reach in the whole run.
    fn reach(&self, view: &View, sizes: &[f64]) -> f64 {
        let steady = self.parts.iter().flat_map(|&column| self.solved.overview().ranges[column].map(f64::abs));
        let steady = steady.filter(|_| view.flag("rescale") != Some(true));
        extent(sizes.iter().copied().chain(steady)).unwrap_or_default()[1]
    }
}

fn sizes(values: &[Point]) -> Vec<f64> {
    values.iter().map(|&[real, imaginary]| libm::hypot(real, imaginary)).collect()
}

fn phase(&[real, imaginary]: &Point) -> f64 {
    libm::atan2(imaginary, real)
}

impl Kind for Complex {
    fn name(&self) -> &'static str {
        "complex"
    }

    fn title(&self) -> &'static str {
        "Size and phase"
    }

    fn suits(&self, solved: &Solved) -> bool {
        Quantity::all(solved).next().is_some()
    }

    fn follows_cursor(&self) -> bool {
        true
    }

    fn controls(&self, view: &View, solved: &Solved) -> Vec<Control> {
        let names: Vec<&str> = Quantity::all(solved).map(|quantity| quantity.name).collect();
        let chosen = Quantity::chosen(view, solved).map_or("", |quantity| quantity.name);
        let toggle = |key, label| Control::toggle(key, label, view.flag(key) == Some(true));
        let own = match solved.dimensions() {
            1 => toggle("parts", "Real and imaginary parts").refitting(),
            _ => Control::choice("coloured", "Colours show", &COLOURED, coloured(view)),
        };
        vec![
            Control::choice("of", "Quantity", &names, chosen),
            own,
            toggle("rescale", "Rescale at each time").refitting(),
        ]
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure {
        let solved = scene.solved;
        let Some(quantity) = Quantity::chosen(view, solved) else {
            return Figure::notice(scene.size, "This model has no complex field.");
        };
        let t = view.time_shown(solved);
        let draw = if solved.dimensions() == 1 { on_line } else { in_plane };
        let (frame, mut marks, sizes) = draw(view, scene, quantity, t);
        let time = time_in_words(solved, t);
        marks.push(stamp(&frame, &time, solved, t));
        let summary =
            format!("Size and phase of {} at {time}.{}", quantity.name, describe(&quantity.size_name(), &sizes));
        let legend = coordinates(solved, &quantity.parts);
        let figure = Figure { frames: vec![frame], marks, legend, summary, ..Figure::new(scene.size) };
        if solved.dimensions() == 1 { Key::of_pins(scene, None).added_to(figure) } else { figure }
    }

    fn cursor(&self, view: &View, figure: &Figure, t: f64, values: &[f64]) -> Vec<Mark> {
        match (&figure.frames[..], &figure.legend[..], view.pair("probe")) {
            ([frame], [real, imaginary], Some([x, _])) if is_on_line(frame) => frame
                .bead([x, libm::hypot(values[real.column], values[imaginary.column])], Ink::Text)
                .into_iter()
                .collect(),
            _ => Map.cursor(view, figure, t, values),
        }
    }

    fn place_at(&self, view: &View, figure: &Figure, solved: &Solved, at: Point) -> Option<Point> {
        if solved.dimensions() == 1 {
            LINE.place_at(view, figure, solved, at)
        } else {
            Map.place_at(view, figure, solved, at)
        }
    }

    fn gesture(&self, view: &mut View, figure: &Figure, gesture: Gesture) {
        if figure.frames.iter().any(is_on_line) {
            LINE.gesture(view, figure, gesture)
        } else {
            Map.gesture(view, figure, gesture)
        }
    }
}

/// No coordinate's name has bars round it.
fn is_on_line(frame: &Frame) -> bool {
    frame.y.title.starts_with('|')
}

fn coloured(view: &View) -> &'static str {
    COLOURED[usize::from(view.text("coloured") == Some(COLOURED[1]))]
}

/// The size as a curve, over the colours of the phase. Gives the sizes too.
fn on_line(view: &View, scene: &Scene, quantity: Quantity, t: f64) -> (Frame, Vec<Mark>, Vec<f64>) {
    let solved = scene.solved;
    let x = view.space_axis("x_range", solved, 0);
    let columns = scene.size[0].min(MOST_CELLS[0]) as usize;
    let (xs, across) = cells(&x, solved.domain()[0], columns).unwrap_or_default();
    let values = quantity.sample(t, &xs, &[0.0]);
    let own_sizes = sizes(&values);
    let pin_sizes = |pin: &Solved| {
        let same = Quantity::all(pin).find(|other| other.name == quantity.name && pin.domain() == solved.domain())?;
        Some(sizes(&same.sample(t, &xs, &[0.0])))
    };
    let pins: Vec<_> =
        (0..).map(PinStyle).zip(&scene.ghosts).filter_map(|(style, pin)| Some((style, pin_sizes(pin)?))).collect();

    let has_parts = view.flag("parts") == Some(true);
    let reach = pins
        .iter()
        .map(|(_, sizes)| sizes)
        .chain([&own_sizes])
        .map(|sizes| quantity.reach(view, sizes))
        .fold(0.0, f64::max);
    let fitted = || Axis::fit([if has_parts { -reach } else { 0.0 }, reach], false);
    let y = view.zoomed_axis("y_range", false).unwrap_or_else(fitted).titled(quantity.size_name());
    let frame = Key::of_pins(scene, None).frame(Colouring::room(scene.size), &x, y);

    let mut marks = wheel::bar(frame.area);
    let rows = frame.area.height().min(MOST_CELLS[1]) as usize;
    if let Some((heights, up)) = cells(&frame.y, [0.0, reach], rows).filter(|_| !xs.is_empty()) {
        let phases: Vec<f64> = values.iter().map(phase).collect();
        let row = |&height: &f64| {
            phases.iter().zip(&own_sizes).map(move |(&phase, &size)| if height < size { phase } else { f64::NAN })
        };
        let angles: Vec<f64> = heights.iter().rev().flat_map(row).collect();
        marks.extend(wheel::images(covered(&frame, across, up), columns, &angles));
    }
    let graph = |heights: &[f64], pen| frame.graph(xs.iter().zip(heights).map(|(&x, &height)| [x, height]), pen);
    for (part, &column) in quantity.parts.iter().enumerate().filter(|_| has_parts) {
        let heights: Vec<f64> = values.iter().map(|value| value[part]).collect();
        marks.push(graph(&heights, Pen { width: 3.5, opacity: 0.8, ..Pen::curve(Ink::Paper) }));
        marks.push(graph(&heights, Pen { width: 1.5, ..Pen::curve(Ink::Series(column)) }));
    }
    marks.extend(pins.iter().map(|(style, sizes)| style.applied(graph(sizes, PinStyle::pen(Ink::Text)))));
    marks.push(graph(&own_sizes, Pen::curve(Ink::Text)));
    (frame, marks, own_sizes)
}

/// The phase or the size as colours, under the contours of the size. Gives the sizes too.
fn in_plane(view: &View, scene: &Scene, quantity: Quantity, t: f64) -> (Frame, Vec<Mark>, Vec<f64>) {
    let (solved, domain) = (scene.solved, scene.solved.domain());
    let (x, y) = (view.space_axis("x_range", solved, 0), view.space_axis("y_range", solved, 1));
    let frame = map::to_scale(Colouring::frame(scene.size, x, y));
    let grid = cells(&frame.x, domain[0], map::CELLS).zip(cells(&frame.y, domain[1], map::CELLS));
    let Some(((xs, across), (ys, up))) = grid else { return (frame, Vec::new(), Vec::new()) };
    let (values, rect) = (quantity.sample(t, &xs, &ys), covered(&frame, across, up));
    let sizes = sizes(&values);
    let reach = quantity.reach(view, &sizes);
    let colouring = Colouring::new(view, [0.0, reach]);

    let mut marks = Vec::new();
    if coloured(view) == COLOURED[0] {
        let faint = FAINT * extent(sizes.iter().copied()).unwrap_or_default()[1];
        let angle = |(value, &size): (&Point, &f64)| if size > faint { phase(value) } else { f64::NAN };
        let angles: Vec<f64> = values.iter().zip(&sizes).map(angle).collect();
        marks.extend(wheel::images(rect, map::CELLS, &from_top(map::CELLS, &angles).collect::<Vec<_>>()));
        marks.extend(wheel::bar(frame.area));
    } else {
        marks.push(colouring.grid_image(rect, map::CELLS, &sizes));
        marks.extend(colouring.bar(frame.area, &quantity.size_name()));
    }
    let levels: Vec<f64> = colouring.scale.ticks(CONTOURS).marks.into_iter().map(|(level, _)| level).collect();
    let noise = reach * map::noise_share(solved);
    marks.push(map::contours(&sizes, &levels, noise, rect, Pen { opacity: 0.6, ..Pen::guide(Ink::Text) }));
    (frame, marks, sizes)
}
