//! A solution with its model, as released: the inside's, with copies of what it lends out.

use std::cell::OnceCell;
use std::ops::Range;

use serde_json::Value;

use super::outcome::{Outcome, without_notes};
use super::report::Point;
use super::space::Overview;
use super::{Options, run};
use crate::inside::study as inside;
use crate::released::model::Model;
use crate::{Piece, Solution};

pub struct Solved {
    pub(crate) inside: inside::Solved,
    options: Options,
    outcome: OnceCell<Option<Outcome>>,
}

/// Methods that the inside answers in the released types.
macro_rules! forward {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $answer:ty;)*) => {
        $(pub fn $name(&self, $($argument: $type),*) -> $answer {
            self.inside.$name($($argument),*)
        })*
    };
}

impl Solved {
    fn of(inside: inside::Solved, options: &Options) -> Self {
        Self { inside, options: options.clone(), outcome: OnceCell::new() }
    }

    #[allow(clippy::boxed_local, reason = "the signature is released")]
    pub fn new(
        text: &str,
        options: &Options,
        outcome: Box<Outcome>,
        earlier: Option<&Self>,
    ) -> Result<Self, Box<Outcome>> {
        let earlier = earlier.map(|earlier| &earlier.inside);
        match inside::Solved::new(text, &options.inside(), Box::new(outcome.inside()), earlier) {
            Ok(inside) => Ok(Self::of(inside, options)),
            Err(refusal) => Err(Box::new(Outcome::of(*refusal))),
        }
    }

    pub fn begun(text: &str, options: &Options, earlier: Option<&Self>) -> Option<Self> {
        let inside = inside::Solved::begun(text, &options.inside(), earlier.map(|earlier| &earlier.inside))?;
        Some(Self::of(inside, options))
    }

    pub fn run(text: &str, options: &Options) -> Result<Self, Box<Outcome>> {
        Self::new(text, options, Box::new(run(text, options, &mut ())), None)
    }

    pub fn extend(&mut self, count: usize, pieces: &[Piece]) {
        self.inside.extend(count, pieces);
    }

    pub fn evaluated_for(&self, text: &str, options: &Options) -> Option<Outcome> {
        self.inside.evaluated_for(text, &options.inside()).map(Outcome::of)
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    pub fn outcome(&self) -> Option<&Outcome> {
        self.outcome.get_or_init(|| self.inside.outcome().cloned().map(Outcome::of)).as_ref()
    }

    pub fn at_place(&self, place: [f64; 2]) -> Self {
        Self::of(self.inside.at_place(place), &self.options)
    }

    pub fn report(&self, points: &[Point]) -> Option<Value> {
        self.inside.report(points).map(without_notes)
    }

    forward! {
        fn text() -> &str;
        fn model() -> &Model;
        fn solution() -> &Solution;
        fn variable() -> &str;
        fn names() -> &[String];
        fn column(name: &str) -> Option<usize>;
        fn unknown_count() -> usize;
        fn is_autonomous() -> bool;
        fn span() -> [f64; 2];
        fn reached() -> Option<[f64; 2]>;
        fn covers(t: f64) -> bool;
        fn doubt() -> Option<(f64, &'static str)>;
        fn accuracy() -> f64;
        fn columns_at(times: &[f64]) -> Vec<Vec<f64>>;
        fn values_at(t: f64) -> Vec<f64>;
        fn fields(t: f64, xs: &[f64], ys: &[f64]) -> Vec<Vec<f64>>;
        fn field(column: usize, t: f64, xs: &[f64], ys: &[f64]) -> Vec<f64>;
        fn overview() -> &Overview;
        fn dimensions() -> usize;
        fn domain() -> [[f64; 2]; 2];
        fn default_probe() -> [f64; 2];
        fn snapped(axis: usize, value: f64, share: f64) -> f64;
        fn grid_in_words() -> Option<String>;
        fn place_in_words(place: [f64; 2], axes: Range<usize>) -> String;
    }
}

/// `View` itself is the inside's, which calls these `time_shown` and `probe_place`.
impl super::View {
    pub fn moment(&self, solved: &Solved) -> f64 {
        self.time_shown(&solved.inside)
    }

    pub fn probe(&self, solved: &Solved) -> [f64; 2] {
        self.probe_place(&solved.inside)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fingerprint(pub(super) inside::Fingerprint);

impl Fingerprint {
    pub fn of(solved: &Solved) -> Self {
        Self(inside::Fingerprint::of(&solved.inside))
    }

    pub fn difference(&self, solved: &Solved) -> Option<String> {
        self.0.difference(&solved.inside)
    }
}

pub mod export {
    use super::{Solved, inside};

    pub fn values(solved: &Solved) -> String {
        inside::export::values(&solved.inside, &[])
    }

    pub fn series(solved: &Solved) -> String {
        inside::export::series(&solved.inside)
    }
}
