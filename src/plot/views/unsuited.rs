//! What stands for a view that a boundary-value problem cannot have.

use crate::inside::plot::{Control, Figure, Kind, Scene};
use crate::inside::study::{Solved, View};

pub struct Unsuited;

impl Kind for Unsuited {
    fn name(&self) -> &'static str {
        "unsuited"
    }

    fn title(&self) -> &'static str {
        "No view"
    }

    fn controls(&self, _: &View, _: &Solved) -> Vec<Control> {
        Vec::new()
    }

    fn figure(&self, _: &View, scene: &Scene) -> Figure {
        Figure::notice(scene.size, "This view is for another kind of problem.")
    }
}
