//! A kind of view as released, for those who implement or call one.

use crate::inside::plot::{Figure, Gesture, Mark, Point};
use crate::released::study::{Done, Job, Solved, View};

pub struct Scene<'a> {
    pub solved: &'a Solved,
    pub ghosts: Vec<&'a Solved>,
    pub results: Vec<Option<&'a Done>>,
    pub size: Point,
}

#[derive(Clone, PartialEq)]
pub struct Control {
    pub key: &'static str,
    pub label: &'static str,
    pub input: Input,
    pub refits: bool,
}

#[derive(Clone, PartialEq)]
pub enum Input {
    Toggle(bool),
    Choice { choices: Vec<String>, chosen: String },
    Clear,
}

impl Control {
    pub fn toggle(key: &'static str, label: &'static str, on: bool) -> Self {
        Self { key, label, input: Input::Toggle(on), refits: false }
    }

    pub fn choice(key: &'static str, label: &'static str, choices: &[impl ToString], chosen: &str) -> Self {
        let choices = choices.iter().map(ToString::to_string).collect();
        Self { key, label, input: Input::Choice { choices, chosen: chosen.into() }, refits: false }
    }

    pub fn refitting(self) -> Self {
        Self { refits: true, ..self }
    }
}

pub trait Kind: Sync {
    fn name(&self) -> &'static str;

    fn title(&self) -> &'static str;

    fn label(&self, _view: &View) -> String {
        self.title().into()
    }

    fn suits(&self, _solved: &Solved) -> bool {
        true
    }

    fn shown(&self, _view: &View, _solved: &Solved) -> Option<Vec<usize>> {
        None
    }

    fn shows_one(&self) -> bool {
        false
    }

    fn follows_cursor(&self) -> bool {
        false
    }

    fn controls(&self, view: &View, solved: &Solved) -> Vec<Control>;

    fn jobs(&self, _view: &View, _figure: &Figure, _solved: &Solved) -> Vec<Job> {
        Vec::new()
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure;

    fn cursor(&self, _view: &View, _figure: &Figure, _t: f64, _values: &[f64]) -> Vec<Mark> {
        Vec::new()
    }

    fn time_at(&self, figure: &Figure, at: Point) -> Option<f64> {
        figure.time_near(at)
    }

    fn probe(&self, view: &View, solved: &Solved) -> Point {
        view.probe(solved)
    }

    fn place_at(&self, _view: &View, _figure: &Figure, _solved: &Solved, _at: Point) -> Option<Point> {
        None
    }

    fn gesture(&self, _view: &mut View, _figure: &Figure, _gesture: Gesture) {}
}
