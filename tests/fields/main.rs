//! What stands around the PDE solver: its views and exports, and the finite differences that it is compared with.

mod differences;
mod views;

use gwrm::study::{Options, Solved};
use std::f64::consts::PI;

const ROD: &str = "u_t = k u_xx; k = 0.1; flux = -k u_x + t x; x = 0..1; t = 0..1
    u(0, x) = sin(pi x); u(t, 0) = 0; u(t, 1) = 0";

fn rod(t: f64, x: f64) -> f64 {
    (-0.1 * PI * PI * t).exp() * (PI * x).sin()
}

fn solve(model: &str, options: Options) -> Solved {
    Solved::run(model, &options).unwrap_or_else(|refusal| panic!("{}", refusal.message))
}
