//! The time series at the probe.

use crate::inside::plot::views::time::TimeSeries;
use crate::inside::plot::{Align, Control, Figure, Gesture, Ink, Kind, Mark, Point, Scene};
use crate::inside::study::{Solved, View};

pub struct Probe;

impl Kind for Probe {
    fn name(&self) -> &'static str {
        "probe"
    }

    fn title(&self) -> &'static str {
        "Probe"
    }

    fn shown(&self, view: &View, solved: &Solved) -> Option<Vec<usize>> {
        Some(view.quantities(solved))
    }

    fn controls(&self, view: &View, solved: &Solved) -> Vec<Control> {
        TimeSeries.controls(view, solved)
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure {
        let (solved, place) = (scene.solved, view.probe_place(scene.solved));
        let holds_probe =
            |ghost: &&&Solved| ghost.dimensions() == solved.dimensions() && view.probe_place(ghost) == place;
        let mut view = view.clone();
        let names = view.quantities(solved).into_iter().map(|column| solved.names()[column].as_str());
        view.set("show", names.collect::<Vec<_>>());
        let ghosts: Vec<Solved> = scene.ghosts.iter().filter(holds_probe).map(|ghost| ghost.at_place(place)).collect();
        let (here, results) = (solved.at_place(place), Vec::new());
        let mut figure =
            TimeSeries.figure(&view, &Scene { solved: &here, ghosts: ghosts.iter().collect(), results, ..*scene });

        let place = solved.place_in_words(place, 0..2);
        figure.summary = format!("At {place}. {}", figure.summary);
        if let Some(frame) = figure.frames.last() {
            figure.marks.push(Mark::text([frame.area.right, frame.area.bottom + 29.0], place, Ink::Muted, Align::End));
        }
        figure
    }

    fn cursor(&self, view: &View, figure: &Figure, t: f64, values: &[f64]) -> Vec<Mark> {
        TimeSeries.cursor(view, figure, t, values)
    }

    fn time_at(&self, figure: &Figure, at: Point) -> Option<f64> {
        TimeSeries.time_at(figure, at)
    }

    fn gesture(&self, view: &mut View, figure: &Figure, gesture: Gesture) {
        TimeSeries.gesture(view, figure, gesture);
    }
}
