//! The cursor of a PDE: the time at which its fields are drawn, and the probe at which they are read.

use super::app::App;
use super::cursor::read_out;
use super::panels::Panel;
use super::solves::Slot;
use crate::inside::plot::{Point, Scene};
use crate::inside::study::View;

impl App {
    /// `view` at the cursor's time, once the cursor has been used.
    pub fn at_cursor(&self, view: &View) -> View {
        let mut view = view.clone();
        self.cursor.moment.into_iter().for_each(|t| view.set("t", t));
        view
    }

    /// Draws the views that follow the cursor again, if it has moved to `chosen`.
    pub fn follow_cursor(&mut self, chosen: Option<f64>) {
        if std::mem::replace(&mut self.cursor.moment, chosen) == chosen {
            return;
        }
        let Some(solved) = &self.solves.solved else { return };
        let ghost = |index| self.solves.result(Slot::Ghost(index))?.solved();
        let ghosts: Vec<_> = (0..self.study.ghosts.len()).filter_map(ghost).collect();
        for index in 0..self.panels.list.len() {
            let Panel { kind, view, figure, .. } = &self.panels.list[index];
            if kind.follows_cursor() && figure.size[0] > 0.0 {
                let results = self.solves.results_of_view(index);
                let scene = Scene { solved, ghosts: ghosts.clone(), results, size: figure.size };
                self.panels.list[index].figure = kind.figure(&self.at_cursor(view), &scene);
                self.panels.list[index].paint();
            }
        }
    }

    /// Marks the probe in every view, and reads out the values under the pointer, or else at the probe.
    pub fn show_probe(&self, t: f64, reads_out: bool) {
        let Some(solved) = &self.solves.solved else { return };
        let pointer = self.cursor.pointer;
        let pointed = pointer.and_then(|(index, at)| self.place_at(index, at));
        let first_visible = self.panels.list.iter().position(|panel| !panel.figure.frames.is_empty());
        let reader = match pointer {
            Some((index, _)) if pointed.is_some() || self.cursor.hover.is_some() => Some(index),
            _ => first_visible.filter(|_| reads_out),
        };
        for (index, panel) in self.panels.list.iter().enumerate() {
            let mut view = panel.view.clone();
            let place = pointed.filter(|_| reader == Some(index)).unwrap_or_else(|| panel.kind.probe(&view, solved));
            view.set("probe", place.to_vec());
            let values: Vec<f64> = solved.fields(t, &place[..1], &place[1..]).concat();
            // After a new solve, a figure can be a frame behind the values.
            let fits = panel.figure.legend.iter().all(|entry| entry.column < values.len());
            let marks = if fits { panel.kind.cursor(&view, &panel.figure, t, &values) } else { Vec::new() };
            panel.overlay(&marks);
            let axes = solved.model().space.iter().map(|axis| axis.name.as_str()).zip(place);
            let coordinates: Vec<_> = [(solved.variable(), t)].into_iter().chain(axes).collect();
            let reads = reader == Some(index) && !marks.is_empty();
            read_out(panel, solved, reads.then_some((&coordinates, &values)), &marks);
        }
    }

    fn place_at(&self, index: usize, at: Point) -> Option<Point> {
        let (panel, solved) = (self.panels.list.get(index)?, self.solves.solved.as_ref()?);
        panel.kind.place_at(&panel.view, &panel.figure, solved, at)
    }

    /// Moves the probe of every view to the place that was tapped, if it is one.
    pub fn move_probe(&mut self, index: usize, at: Point) {
        if let Some(place) = self.place_at(index, at) {
            self.edit_views("probe", &|views| views.iter_mut().for_each(|view| view.set("probe", place.to_vec())));
        }
    }
}
