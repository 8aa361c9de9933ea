//! A 1D PDE by GWRM and by finite differences, each at its best setting for one true error.

use gwrm::differences::{Calibration, distance};
use gwrm::model::{self, Model};
use gwrm::steppers::Scheme;
use gwrm::study::probes::differences::{Setting, tune};
use gwrm::study::{self, Options};
use serde_json::json;
use std::hint::black_box;
use wasm_bindgen::prelude::*;

/// Enough for Crank-Nicolson to finish.
const BUDGET: f64 = 100.0;
/// The shares of the error in space that Crank-Nicolson may choose from.
const SHARES: [f64; 4] = [0.35, 0.5, 0.65, 0.8];

fn read(text: &str) -> Result<Model, String> {
    model::parse(text).map_err(|mistakes| mistakes[0].message.clone())
}

#[wasm_bindgen]
pub struct Race {
    model: Model,
    /// GWRM's, then Crank-Nicolson's.
    settings: [Setting; 2],
    findings: String,
}

#[wasm_bindgen]
impl Race {
    #[wasm_bindgen(constructor)]
    pub fn new(text: &str, tol: f64) -> Result<Self, String> {
        let model = read(text)?;
        let solve = |tol| study::run_model(&model, &Options { tol, ..Options::default() }, &mut ()).solution;
        let (truth, calibration) = (solve(1e-3 * tol), Calibration::new(&model, Scheme::Trapezoid, BUDGET));
        let tuned = |share: f64, wanted: f64| {
            tune(&model, &truth, wanted, BUDGET, &|aim| Setting::Differences(calibration.split(aim, share)))
        };
        // Both errors are of second order, so the best share is the same at a larger error, where trying is cheap.
        let costs = SHARES.map(|share| {
            let (_, pass, error) = tuned(share, 30.0 * tol);
            (share, error * (pass.cells.unwrap_or(0) * pass.counts.iterations) as f64)
        });
        let (share, _) = costs.into_iter().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        let rivals = [tune(&model, &truth, tol, BUDGET, &Setting::gwrm), tuned(share, tol)];
        if rivals.iter().any(|(.., error)| *error > tol) {
            return Err("a method misses the error".into());
        }
        let [gwrm, theirs] = rivals.each_ref().map(|(_, pass, error)| {
            json!({"error": error, "steps": pass.counts.intervals, "iterations": pass.counts.iterations, "cells": pass.cells})
        });
        let findings =
            json!({"pass": gwrm, "crankNicolson": theirs, "text": {"error": distance(&model, &solve(tol), &truth)}});
        Ok(Self { settings: rivals.map(|(setting, ..)| setting), findings: findings.to_string(), model })
    }

    /// The true errors and the work, as JSON.
    pub fn findings(&self) -> String {
        self.findings.clone()
    }

    /// One pass by GWRM (0) or Crank-Nicolson (1), `repeats` times. Crank-Nicolson need not keep its solution.
    pub fn pass(&self, rival: usize, repeats: u32) -> bool {
        (0..repeats).all(|_| black_box(self.settings[rival].pass(&self.model, None, BUDGET)).halt.is_none())
    }
}

/// One pass in the paper's mode on that many subdomains and at that order, `repeats` times. True if it reaches the end.
#[wasm_bindgen]
pub fn on_subdomains(text: &str, subdomains: usize, order: usize, epsilon: f64, repeats: u32) -> Result<bool, String> {
    let model = read(text)?;
    let options =
        Options { subdomains: Some(subdomains), order: Some(order), epsilon: Some(epsilon), ..Options::default() };
    Ok((0..repeats).all(|_| black_box(Setting::Gwrm(options.settings()).pass(&model, None, BUDGET)).halt.is_none()))
}
