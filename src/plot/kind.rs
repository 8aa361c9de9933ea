//! What a kind of view must say about itself. The page builds its controls and gestures from this.

use super::axis::Axis;
use super::control::{Control, ZOOM_KEYS};
use super::figure::{Figure, Frame, Mark};
use super::geometry::Point;
use crate::inside::study::{Done, Job, Solved, View};

/// What there is to draw.
pub struct Scene<'a> {
    pub solved: &'a Solved,
    pub ghosts: Vec<&'a Solved>,
    /// The latest result for each of the view's [`Kind::jobs`]. It may be that of a slightly older job.
    pub results: Vec<Option<&'a Done>>,
    pub size: Point,
}

/// What the mouse, a finger or the keyboard did, in pixels.
#[derive(Clone, Copy)]
pub enum Gesture {
    Drag { start: Point, by: Point },
    Zoom { at: Point, factor: f64 },
    Tap { at: Point },
}

pub trait Kind: Sync {
    /// The name in links and files. It never changes.
    fn name(&self) -> &'static str;

    fn title(&self) -> &'static str;

    /// What tells a view from others of its kind, on a tab.
    fn label(&self, _view: &View) -> String {
        self.title().into()
    }

    /// Whether the view makes sense for this model.
    fn suits(&self, _solved: &Solved) -> bool {
        true
    }

    /// The columns shown, for a view in which the user picks them through the setting `show`.
    fn shown(&self, _view: &View, _solved: &Solved) -> Option<Vec<usize>> {
        None
    }

    /// Whether picking a quantity replaces the one shown.
    fn shows_one(&self) -> bool {
        false
    }

    /// Whether the figure is of one time, the setting `t`, and so is made again when the cursor moves.
    fn follows_cursor(&self) -> bool {
        false
    }

    /// Whether the settings `x_range` and `y_range` hold the limits of its first frame's axes.
    fn takes_limits(&self) -> [bool; 2] {
        [true, true]
    }

    fn controls(&self, view: &View, solved: &Solved) -> Vec<Control>;

    /// Work beyond the main solve, for the workers. The results come back in [`Scene::results`].
    fn jobs(&self, _view: &View, _figure: &Figure, _solved: &Solved) -> Vec<Job> {
        Vec::new()
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure;

    /// The marks of the shared cursor at time `t`, where the quantities have `values`.
    fn cursor(&self, _view: &View, _figure: &Figure, _t: f64, _values: &[f64]) -> Vec<Mark> {
        Vec::new()
    }

    /// The time that a pointer at `at` points to.
    fn time_at(&self, figure: &Figure, at: Point) -> Option<f64> {
        figure.time_near(at)
    }

    /// The place in a PDE's domain at which the cursor reads values.
    fn probe(&self, view: &View, solved: &Solved) -> Point {
        view.probe_place(solved)
    }

    /// The place in a PDE's domain that a pointer at `at` points to.
    fn place_at(&self, _view: &View, _figure: &Figure, _solved: &Solved, _at: Point) -> Option<Point> {
        None
    }

    fn gesture(&self, _view: &mut View, _figure: &Figure, _gesture: Gesture) {}

    /// The sliders that a tap at `at` sets, by their labels.
    fn pick(&self, _view: &mut View, _figure: &Figure, _scene: &Scene, _at: Point) -> Vec<(String, f64)> {
        Vec::new()
    }
}

impl View {
    /// The axis as the user zoomed it, if they did.
    pub(super) fn zoomed_axis(&self, key: &str, log: bool) -> Option<Axis> {
        self.pair(key).map(|range| Axis::new(range, log))
    }

    /// Pans or zooms `frame` along x (0) or y (1).
    pub(super) fn move_axis(&mut self, frame: &Frame, direction: usize, gesture: Gesture) {
        let (drawn, length) = [(&frame.x, frame.area.width()), (&frame.y, -frame.area.height())][direction];
        // Several gestures can come between two pictures, so the stored range is the newer one.
        let axis = self.zoomed_axis(ZOOM_KEYS[direction], drawn.log).unwrap_or_else(|| drawn.clone());
        let moved = match gesture {
            Gesture::Drag { by, .. } => axis.shifted(-by[direction] / length),
            Gesture::Zoom { at, factor } => axis.zoomed(frame.fractions(at)[direction].clamp(0.0, 1.0), factor),
            Gesture::Tap { .. } => return,
        };
        self.set(ZOOM_KEYS[direction], moved.range().to_vec());
    }

    /// The column that `key` names, or else the `fallback`-th.
    pub(super) fn column(&self, key: &str, solved: &Solved, fallback: usize) -> usize {
        self.text(key).and_then(|name| solved.column(name)).unwrap_or(fallback)
    }

    /// The columns that `show` names, or else the first few of `fallback`.
    pub(super) fn columns(&self, solved: &Solved, fallback: std::ops::Range<usize>) -> Vec<usize> {
        const MOST_NAMED: usize = 40;
        const MOST_UNASKED: usize = 14;
        let names = self.names("show");
        let known: Vec<usize> =
            names.iter().flatten().take(MOST_NAMED).filter_map(|name| solved.column(name)).collect();
        // An empty list was the user's choice; names that have all gone were meant for another model.
        if known.is_empty() && names.is_none_or(|names| !names.is_empty()) {
            fallback.take(MOST_UNASKED).collect()
        } else {
            known
        }
    }
}
