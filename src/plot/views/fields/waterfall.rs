//! The profiles of one quantity on a line at even times, one behind another. It turns by dragging.

use super::solid::{PROFILE_STEPS, Solid, is_trusted, solved_times};
use crate::inside::plot::axis::extent;
use crate::inside::plot::views::camera::Stance;
use crate::inside::plot::{Control, Figure, Gesture, Ink, Input, Kind, Mark, Pen, Scene};
use crate::inside::study::number::even_steps;
use crate::inside::study::{Solved, View};

const STANCE: Stance = Stance { yaw: 0.3, pitch: 0.65, tallness: 0.55 };
const USUAL_STEPS: usize = 30;
const STEPS: [usize; 2] = [2, 100];

pub struct Waterfall;

fn steps(view: &View) -> usize {
    view.number("steps").map_or(USUAL_STEPS, |steps| (steps as usize).clamp(STEPS[0], STEPS[1]))
}

impl Kind for Waterfall {
    fn name(&self) -> &'static str {
        "waterfall"
    }

    fn title(&self) -> &'static str {
        "Waterfall"
    }

    fn suits(&self, solved: &Solved) -> bool {
        solved.dimensions() == 1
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
        vec![Control::new("steps", "Steps in time", Input::Slider { value: steps(view), range: STEPS })]
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure {
        let (solved, column) = (scene.solved, view.quantity(scene.solved));
        let xs = even_steps(solved.domain()[0], PROFILE_STEPS);
        let sample = |t: f64| (t, solved.field(column, t, &xs, &[0.0]));
        let mut profiles: Vec<_> = solved_times(solved, steps(view)).into_iter().map(sample).collect();
        let values: Vec<f64> = profiles.iter().flat_map(|(_, values)| values).copied().collect();
        let heights = extent(values.iter().copied().chain(solved.overview().ranges[column])).unwrap_or_default();
        let solid = Solid::new(view, scene, STANCE, heights);

        if solid.camera.nearness([0.0; 3]) > solid.camera.nearness([0.0, 1.0, 0.0]) {
            profiles.reverse();
        }
        let [start, end] = solved.span();
        let mut body = Vec::new();
        for (t, values) in profiles {
            let curve = solid.profile(t, &values);
            // A curtain of paper down to the floor hides the curves behind.
            let floor = solid.profile(t, &[solid.axes[2].value(0.0); 2]);
            let outline = curve.iter().chain(floor.iter().rev()).filter(|[x, y]| (x + y).is_finite());
            let outlines = vec![outline.map(|&point| solid.area.nearest(point)).collect()];
            body.push(Mark::Shapes { outlines, ink: Ink::Paper, opacity: 0.9 });
            let pen = match is_trusted(solved, t) {
                true => Pen { width: 1.4, ..Pen::curve(Ink::Shade((t - start) / (end - start))) },
                false => Pen::guide(Ink::Muted),
            };
            body.push(Mark::Lines(solid.area.clip(curve), pen));
        }
        solid.figure(self.title(), body, &values)
    }

    fn gesture(&self, view: &mut View, _: &Figure, gesture: Gesture) {
        STANCE.turn(view, gesture);
    }
}
