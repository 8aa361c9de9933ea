//! The paper's definitions and claims. `cargo test --test paper -- --nocapture` prints the figures of `docs/paper.md`.

mod claims;
mod diagnostics;
mod roots;
mod smoothing;
mod steppers;
mod views;

use gwrm::model::{self, Model};
use gwrm::study::{self, Options, Outcome, Status};

const ROBERTSON: &str = "a = 0.04; b = 1e4; c = 3e7; x' = -a x + b y z; y' = a x - b y z - c y^2; z' = c y^2
    x(0) = 1; y(0) = 0; z(0) = 0; t = 0..1e6";
const LORENZ_84: &str = "a = 0.25; b = 4; F = 8; G = 1
    X' = -Y^2 - Z^2 - a X + a F; Y' = X Y - b X Z - Y + G; Z' = b X Y + X Z - Z
    X(0) = 0.96; Y(0) = -1.1; Z(0) = 0.5; t = 0..30";

fn read(text: &str) -> Model {
    model::parse(text).expect("the model is right")
}

fn run(text: &str, options: Options) -> Outcome {
    study::run(text, &options, &mut ())
}

/// An outcome that reached the end.
fn solve(text: &str, options: Options) -> Outcome {
    let outcome = run(text, options.clone());
    assert_eq!(outcome.status, Status::Ok, "{options:?}: {}", outcome.message);
    outcome
}

fn tol(tol: f64) -> Options {
    Options { tol, ..Options::default() }
}

fn paper(order: usize, epsilon: f64) -> Options {
    Options { order: Some(order), epsilon: Some(epsilon), ..Options::default() }
}

#[track_caller]
fn assert_near(got: f64, wanted: f64, within: f64) {
    assert!((got - wanted).abs() <= within, "{got} is not within {within} of {wanted}");
}
