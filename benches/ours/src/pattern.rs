//! A pattern in the plane, solved and checked from its text.

use gwrm::study::{self, Options};
use gwrm::{Answer, Status, Study};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct Pattern(Answer);

#[wasm_bindgen]
impl Pattern {
    #[wasm_bindgen(constructor)]
    pub fn new(text: &str, tol: f64) -> Result<Self, String> {
        let answer = Study::new(text).tolerance(tol).solve().map_err(|error| error.to_string())?;
        if answer.status() == Status::Ok { Ok(Self(answer)) } else { Err(answer.message().into()) }
    }

    /// By time, field, x and y.
    pub fn sample(&self, times: &[f64], places: &[f64]) -> Vec<f64> {
        let mut values = Vec::new();
        for (&t, name) in times.iter().flat_map(|t| self.0.names().iter().map(move |name| (t, name))) {
            let points = places.iter().flat_map(|&x| places.iter().map(move |&y| [x, y]));
            values.extend(points.map(|point| self.0.field(name, t, &point).unwrap_or(f64::NAN)));
        }
        values
    }

    /// Those that such a solve takes.
    pub fn intervals(text: &str, tol: f64) -> usize {
        study::run(text, &Options { tol, ..Options::default() }, &mut ()).stats.intervals
    }
}
