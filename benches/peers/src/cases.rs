//! The generated cases, and the functions that they call.

#![allow(unused_variables, dead_code, clippy::all, reason = "generated")]

use super::{Problem, Solver, solver};

macro_rules! from_methods {
    ($($name:ident)*) => {
        $(fn $name(x: f64) -> f64 { x.$name() })*
    };
}

from_methods!(sqrt exp ln sin cos tan tanh);

fn fabs(x: f64) -> f64 {
    x.abs()
}

fn pow(base: f64, exponent: f64) -> f64 {
    base.powf(exponent)
}

fn sign(x: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x.signum() }
}

fn step(x: f64) -> f64 {
    f64::from(x >= 0.0)
}

fn choose(condition: f64, a: f64, b: f64) -> f64 {
    if condition != 0.0 { a } else { b }
}

include!(concat!(env!("OUT_DIR"), "/cases.rs"));
