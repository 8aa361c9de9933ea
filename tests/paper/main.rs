//! The paper's definitions and claims, with the figures of `docs/paper.md`.

mod claims;
mod command;
mod diagnostics;
mod roots;
mod smoothing;
mod standard;
mod steppers;
mod techniques;
mod views;

use gwrm::model::{self, Model};
use gwrm::study::{self, Options, Outcome, Status};

const ROBERTSON: &str = "a = 0.04; b = 1e4; c = 3e7; x' = -a x + b y z; y' = a x - b y z - c y^2; z' = c y^2
    x(0) = 1; y(0) = 0; z(0) = 0; t = 0..1e6";
const LORENZ_84: &str = "a = 0.25; b = 4; F = 8; G = 1
    X' = -Y^2 - Z^2 - a X + a F; Y' = X Y - b X Z - Y + G; Z' = b X Y + X Z - Z
    X(0) = 0.96; Y(0) = -1.1; Z(0) = 0.5; t = 0..30";
const BURGERS: &str = "u_t = 0.01 u_xx - u u_x; u(0, x) = x (1 - x); u(t, 0) = 0; u(t, 1) = 0; x = 0..1; t = 0..5";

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

/// `printed` is a figure as the docs give it, which `got` must round to.
#[track_caller]
fn assert_figure(got: f64, printed: &str) {
    let (digits, exponent) = printed.split_once('e').unwrap_or((printed, "0"));
    let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len() as i32);
    let last_place = 10_f64.powi(exponent.parse::<i32>().unwrap() - decimals);
    assert_near(got, printed.parse().unwrap(), 0.500_001 * last_place);
}
