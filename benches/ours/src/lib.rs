//! The library's solver as the page's workers run it, with one entry for each thing that is timed.

mod pattern;
mod pde;

use gwrm::gwrm::{Pass, Solve, Solver, verify};
use gwrm::model::{self, Model};
use gwrm::study::{self, Options, Status};
use std::hint::black_box;
use wasm_bindgen::prelude::*;

/// A model that is read and compiled.
#[wasm_bindgen]
pub struct Compiled {
    model: &'static Model,
    solver: Solver<'static>,
}

fn options(tol: f64) -> Options {
    Options { tol, ..Options::default() }
}

#[wasm_bindgen]
impl Compiled {
    #[wasm_bindgen(constructor)]
    pub fn new(text: &str) -> Result<Self, String> {
        let model = Box::leak(Box::new(model::parse(text).map_err(|mistakes| mistakes[0].message.clone())?));
        Ok(Self { model, solver: Solver::new(model) })
    }

    pub fn unknowns(&self) -> Vec<String> {
        self.model.unknowns.iter().map(|unknown| unknown.name.clone()).collect()
    }

    pub fn span(&self) -> Vec<f64> {
        self.model.span().into()
    }

    /// The product's first pass at `tol`, `repeats` times. Gives the unknowns at `times`.
    pub fn pass(&mut self, tol: f64, times: &[f64], repeats: u32) -> Option<Vec<f64>> {
        self.repeat(times, repeats, |solve| solve(options(tol).settings(), None))
    }

    /// As [`Self::pass`], with all the passes that bring the global error within `tol` and show that it is.
    pub fn checked(&mut self, tol: f64, times: &[f64], repeats: u32) -> Option<Vec<f64>> {
        let unknowns = self.model.unknowns.len();
        self.repeat(times, repeats, |solve| verify(solve, options(tol).settings(), tol, unknowns).pass)
    }
}

impl Compiled {
    fn repeat(&mut self, times: &[f64], repeats: u32, run: impl Fn(&mut Solve) -> Pass) -> Option<Vec<f64>> {
        let mut states = None;
        for _ in 0..repeats {
            let pass = run(&mut |settings, guide| self.solver.solve(settings, guide, &mut |_, _| ()));
            states = black_box(times.iter().map(|&t| pass.solution.at(t)).collect::<Option<Vec<_>>>());
        }
        Some(states?.concat())
    }
}

/// All that a worker does with a model's text, `repeats` times. True if the status is `ok`.
#[wasm_bindgen]
pub fn run(text: &str, tol: f64, repeats: u32) -> bool {
    (0..repeats).fold(true, |all, _| all & (study::run(text, &options(tol), &mut ()).status == Status::Ok))
}
