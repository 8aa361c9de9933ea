//! One quantity as a height, over x and time or over the plane at the cursor's time. It turns by dragging.

use super::colouring::Colouring;
use super::solid::{Solid, is_trusted, solved_times};
use crate::inside::plot::axis::extent;
use crate::inside::plot::relief::{Relief, Vertex};
use crate::inside::plot::views::camera::Stance;
use crate::inside::plot::{Control, Figure, Gesture, Ink, Kind, Mark, Pen, Scene};
use crate::inside::study::number::even_steps;
use crate::inside::study::{Solved, View};

const STANCE: Stance = Stance { yaw: 0.6, pitch: 0.55, tallness: 0.6 };
/// Steps along each side.
const STEPS: usize = 144;
/// Steps between the lines of the mesh.
const MESH_STEPS: usize = 6;

pub struct Surface;

impl Kind for Surface {
    fn name(&self) -> &'static str {
        "surface"
    }

    fn title(&self) -> &'static str {
        "Surface"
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

    fn controls(&self, view: &View, solved: &Solved) -> Vec<Control> {
        let rescale = Control::toggle("rescale", "Rescale at each time", view.flag("rescale") == Some(true));
        let mut controls = vec![Control::toggle("mesh", "Mesh", view.flag("mesh") != Some(false))];
        controls.extend((solved.dimensions() == 2).then_some(rescale));
        controls.push(Colouring::control(view));
        controls
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure {
        let (solved, column) = (scene.solved, view.quantity(scene.solved));
        let is_plane = solved.dimensions() == 2;
        let xs = even_steps(solved.domain()[0], STEPS);
        let (depths, values) = sample(view, solved, &xs);
        let rescales = is_plane && view.flag("rescale") == Some(true);
        let whole = solved.overview().ranges[column].into_iter().filter(|_| !rescales);
        let own = extent(values.iter().copied().filter(|_| rescales || !is_plane));
        let heights = extent(whole.chain(own.into_iter().flatten())).unwrap_or_default();
        let (solid, colouring) = (Solid::new(view, scene, STANCE, heights), Colouring::new(view, heights));

        let strip = |(&deep, values): (&f64, &[f64])| {
            let is_coloured = is_plane || is_trusted(solved, deep);
            let vertex = |(&x, &value): (&f64, &f64)| {
                let place = solid.place([x, deep, value]);
                let value = if is_coloured { colouring.scale.fraction(value) } else { f64::NAN };
                Vertex { at: solid.camera.pixel(place), nearness: solid.camera.nearness(place), value }
            };
            xs.iter().zip(values).map(vertex).collect()
        };
        let strips: Vec<Vec<Vertex>> = depths.iter().zip(values.chunks(xs.len())).map(strip).collect();
        let relief = Relief::of(&strips, solid.area);
        let colours = relief.values().map(|share| colouring.scale.value(share));
        let mut body = vec![colouring.image(relief.rect, relief.columns, colours)];

        // What is in doubt has no colour, and only the mesh shows it.
        let has_mesh = view.flag("mesh") != Some(false) || !is_plane && solved.doubt().is_some();
        let gap = if has_mesh { MESH_STEPS } else { STEPS };
        let across = strips.iter().step_by(gap).cloned();
        let along = (0..=STEPS).step_by(gap).map(|index| strips.iter().map(|strip| strip[index]).collect());
        let lines = across.chain(along).flat_map(|line| relief.seen(&line, solid.area)).collect();
        body.push(Mark::Lines(lines, Pen { width: 0.75, opacity: 0.35, ..Pen::guide(Ink::Text) }));
        solid.figure(self.title(), body, &values)
    }

    fn gesture(&self, view: &mut View, _: &Figure, gesture: Gesture) {
        STANCE.turn(view, gesture);
    }
}

/// The ys or the times, and for each of them the values at `xs`.
fn sample(view: &View, solved: &Solved, xs: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let column = view.quantity(solved);
    if solved.dimensions() == 1 {
        let times = solved_times(solved, STEPS);
        let values = times.iter().flat_map(|&t| solved.field(column, t, xs, &[0.0])).collect();
        return (times, values);
    }
    let ys = even_steps(solved.domain()[1], STEPS);
    let by_x = solved.field(column, view.time_shown(solved), xs, &ys);
    let values = (0..ys.len()).flat_map(|row| by_x[row..].iter().step_by(ys.len()).copied()).collect();
    (ys, values)
}
