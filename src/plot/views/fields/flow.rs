//! A flow in the plane at the cursor's time, from two quantities or from a stream function.

use super::colouring::{Colouring, bar_beside, cells, covered};
use super::map::{Map, to_scale};
use super::{stamp, time_in_words};
use crate::inside::plot::axis::extent;
use crate::inside::plot::streamlines::Velocities;
use crate::inside::plot::views::{coordinates, describe};
use crate::inside::plot::{Control, Figure, Gesture, Ink, Kind, Mark, Point, Rect, Scene};
use crate::inside::study::{Solved, View};

/// Along each side.
const CELLS: usize = 161;
const STYLES: [&str; 2] = ["streamlines", "arrows"];
const SOURCES: [&str; 2] = ["velocity", "stream function"];
/// Backgrounds that are no quantity. No name has brackets round it.
const SPEED: &str = "(speed)";
const NOTHING: &str = "(nothing)";
const VELOCITY_NAMES: [[&str; 2]; 3] = [["u", "v"], ["vx", "vy"], ["ux", "uy"]];
const STREAM_NAMES: [&str; 4] = ["psi", "ψ", "Psi", "Ψ"];
/// A share of the greatest speed, below which the direction is mostly the solver's error.
const REST: f64 = 2e-3;

pub struct Flow;

#[derive(Clone, Copy)]
enum Source {
    Velocity([usize; 2]),
    /// The velocity is `(ψ_y, −ψ_x)` times the sign.
    Stream {
        column: usize,
        sign: f64,
    },
}

impl Source {
    /// What the settings leave open goes by the usual names, and then by the order of the fields.
    fn of(view: &View, solved: &Solved) -> Self {
        let fields = View::default().quantities(solved);
        let named_stream = STREAM_NAMES.iter().find_map(|name| solved.column(name));
        let named_pair = VELOCITY_NAMES.iter().find_map(|[u, v]| Some([solved.column(u)?, solved.column(v)?]));
        let is_stream = match view.text("from") {
            Some(source) => source == SOURCES[1],
            None if view.has("stream") => true,
            None if view.has("x") || view.has("y") || named_pair.is_some() => false,
            None => named_stream.is_some() || fields.len() < 2,
        };
        let field = |rank: usize| fields.get(rank).copied().unwrap_or(0);
        if is_stream {
            let sign = if view.flag("reversed") == Some(true) { -1.0 } else { 1.0 };
            return Self::Stream { column: view.column("stream", solved, named_stream.unwrap_or(field(0))), sign };
        }
        let [u, v] = named_pair.unwrap_or([field(0), field(1)]);
        Self::Velocity([view.column("x", solved, u), view.column("y", solved, v)])
    }

    fn columns(self) -> Vec<usize> {
        match self {
            Self::Velocity(columns) => columns.to_vec(),
            Self::Stream { column, .. } => vec![column],
        }
    }

    fn in_words(self, solved: &Solved) -> String {
        let [x, y] = [0, 1].map(|axis| &solved.model().space[axis].name);
        match self {
            Self::Velocity([u, v]) => format!("({}, {})", solved.names()[u], solved.names()[v]),
            Self::Stream { column, sign } => {
                let (name, [first, second]) = (&solved.names()[column], if sign > 0.0 { ["", "−"] } else { ["−", ""] });
                format!("({first}{name}_{y}, {second}{name}_{x})")
            }
        }
    }

    /// At each of `ys` for each of `xs`, which are evenly spaced.
    fn velocities(self, solved: &Solved, t: f64, xs: &[f64], ys: &[f64]) -> Vec<Point> {
        let sample = |column| solved.field(column, t, xs, ys);
        match self {
            Self::Velocity([u, v]) => sample(u).into_iter().zip(sample(v)).map(Point::from).collect(),
            Self::Stream { column, sign } => {
                let stream = sample(column);
                let velocity = |cell: usize| {
                    let (column, row) = (cell / ys.len(), cell % ys.len());
                    let along_x = slope(xs, column, |column| stream[column * ys.len() + row]);
                    let along_y = slope(ys, row, |row| stream[column * ys.len() + row]);
                    [sign * along_y, -sign * along_x]
                };
                (0..stream.len()).map(velocity).collect()
            }
        }
    }
}

/// At `places[index]`, of the parabola through the three nearest values.
fn slope(places: &[f64], index: usize, value: impl Fn(usize) -> f64) -> f64 {
    let middle = index.clamp(1, places.len() - 2);
    let [before, here, after] = [middle - 1, middle, middle + 1].map(value);
    let offset = index as f64 - middle as f64;
    ((after - before) / 2.0 + offset * (after - 2.0 * here + before)) / (places[1] - places[0])
}

fn background<'a>(view: &'a View, solved: &Solved) -> &'a str {
    view.text("over").filter(|&name| name == NOTHING || solved.column(name).is_some()).unwrap_or(SPEED)
}

fn style(view: &View) -> &'static str {
    STYLES[usize::from(view.text("style") == Some(STYLES[1]))]
}

impl Kind for Flow {
    fn name(&self) -> &'static str {
        "flow"
    }

    fn title(&self) -> &'static str {
        "Flow"
    }

    fn suits(&self, solved: &Solved) -> bool {
        solved.dimensions() == 2
    }

    fn follows_cursor(&self) -> bool {
        true
    }

    fn controls(&self, view: &View, solved: &Solved) -> Vec<Control> {
        let names = solved.names();
        let quantity = |key, label, column: usize| Control::choice(key, label, names, &names[column]);
        let (source, [first, second]) = match Source::of(view, solved) {
            Source::Velocity([u, v]) => (SOURCES[0], [quantity("x", "Across", u), quantity("y", "Up", v)]),
            Source::Stream { column, sign } => {
                let reversed = Control::toggle("reversed", "Opposite sign", sign < 0.0);
                (SOURCES[1], [quantity("stream", "Stream function", column), reversed])
            }
        };
        let backgrounds: Vec<&str> = [SPEED, NOTHING].into_iter().chain(names.iter().map(String::as_str)).collect();
        vec![
            Control::choice("style", "Draw", &STYLES, style(view)),
            Control::choice("from", "From", &SOURCES, source),
            first,
            second,
            Control::choice("over", "Background", &backgrounds, background(view, solved)),
            Colouring::control(view),
        ]
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure {
        let solved = scene.solved;
        let (t, source, domain) = (view.time_shown(solved), Source::of(view, solved), solved.domain());
        let (x, y) = (view.space_axis("x_range", solved, 0), view.space_axis("y_range", solved, 1));
        let frame = to_scale(Colouring::frame(scene.size, x, y));
        let (flow, time) = (source.in_words(solved), time_in_words(solved, t));
        let mut summary = format!("The flow {flow} at {time}, as {}.", style(view));
        let mut marks = vec![stamp(&frame, &format!("{flow}, {time}"), solved, t)];

        if let Some(((xs, across), (ys, up))) = cells(&frame.x, domain[0], CELLS).zip(cells(&frame.y, domain[1], CELLS))
        {
            let (velocities, rect) = (source.velocities(solved, t, &xs, &ys), covered(&frame, across, up));
            let speeds: Vec<f64> = velocities.iter().map(|&[u, v]| libm::hypot(u, v)).collect();
            summary += &describe("The speed", &speeds);
            let over = background(view, solved);
            if over != NOTHING {
                let (name, range, values) = match solved.column(over) {
                    Some(column) => (over, solved.overview().ranges[column], solved.field(column, t, &xs, &ys)),
                    None => ("speed", [0.0, greatest(speeds.iter().copied())], speeds),
                };
                let colouring = Colouring::new(view, range);
                marks.push(colouring.grid_image(rect, CELLS, &values));
                marks.extend(colouring.bar(frame.area, name));
                // Paler colours let the lines be seen on all of them.
                let veil = |rect: Rect| Mark::Area { rect, ink: Ink::Paper, opacity: 0.4 };
                marks.extend([rect, bar_beside(frame.area)].map(veil));
            }
            let scale = frame.pixels_per_unit();
            let cells: Vec<Point> = velocities.iter().map(|[u, v]| [u * scale[0], v * scale[1]]).collect();
            let fastest = greatest(cells.iter().map(|&[u, v]| libm::hypot(u, v)));
            let grid = Velocities { rect, count: CELLS, cells, rest: REST * fastest };
            marks.extend(if style(view) == STYLES[0] { grid.streamlines() } else { grid.arrows(fastest) });
        }
        let legend = coordinates(solved, &source.columns());
        Figure { frames: vec![frame], marks, legend, summary, ..Figure::new(scene.size) }
    }

    fn cursor(&self, view: &View, figure: &Figure, t: f64, values: &[f64]) -> Vec<Mark> {
        Map.cursor(view, figure, t, values)
    }

    fn place_at(&self, view: &View, figure: &Figure, solved: &Solved, at: Point) -> Option<Point> {
        Map.place_at(view, figure, solved, at)
    }

    fn gesture(&self, view: &mut View, figure: &Figure, gesture: Gesture) {
        Map.gesture(view, figure, gesture);
    }
}

fn greatest(values: impl Iterator<Item = f64>) -> f64 {
    extent(values).unwrap_or_default()[1]
}
