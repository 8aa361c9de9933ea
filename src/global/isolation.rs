//! Whether a solution is isolated, by two passes' echoes: their linearized problems' answers to the same load.
//!
//! If the linearized problem is regular, the echo converges like any solution. If it is singular, the echo is a null
//! function divided by the pass's own error, which differs from pass to pass.

use super::curve::{Curve, worse};
use super::newton::Converged;
use super::rule::Rule;
use super::system::System;

/// By how much two passes' echoes may differ: before the mesh has resolved them, and after.
const UNRESOLVED_ECHOES: f64 = 1e-3;
const RESOLVED_ECHOES: f64 = 0.3;
/// An echo this loud may be all rounding, and two of those could be near each other by chance.
const LOUD: f64 = 1e6;
const LOUD_ECHOES: f64 = 1e-4;
/// One this loud, after a pivot has cancelled, is rounding. That comes in whole units, so two are often equal.
const DEAFENING: f64 = 1e11;

#[derive(PartialEq)]
pub enum Isolation {
    Isolated,
    /// A finer mesh may tell.
    Doubtful,
    Singular,
}

/// `rule` is the finer pass's.
pub fn of([pass, finer]: [&Converged; 2], rule: &Rule, system: &System, is_resolved: bool) -> Isolation {
    let changes = means(&pass.echo.on(&finer.echo.mesh, rule).plus(-1.0, &finer.echo));
    let echoed = means(&finer.echo);
    let largest = finer.echo.largest(rule);
    let mut difference = 0.0;
    let mut loudness = 0.0;
    let mut unit = 1.0;
    let functions = system.is_driven.iter().rposition(|&is_driven| is_driven).map_or(0, |last| last + 1);
    for k in (0..echoed.len()).rev() {
        // The load makes a highest derivative about 1, and each lower one a length of the span more.
        unit = if system.is_driven[k] || k >= functions { 1.0 } else { unit * finer.echo.length() };
        loudness = worse(loudness, echoed[k] / unit);
        let is_noise = largest[k] < finer.echo_sizes[k];
        difference = worse(difference, changes[k] / if is_noise { finer.echo_sizes[k] } else { echoed[k] });
    }
    let allowed = match is_resolved {
        _ if loudness > LOUD => LOUD_ECHOES,
        true => RESOLVED_ECHOES,
        false => UNRESOLVED_ECHOES,
    };
    if [pass, finer].iter().any(|pass| pass.is_singular || pass.has_cancelled && loudness > DEAFENING) {
        Isolation::Singular
    } else if difference <= allowed {
        Isolation::Isolated
    } else {
        Isolation::Doubtful
    }
}

/// A bound on each unknown's mean magnitude, in which neither a layer nor a singular end counts for much.
fn means(curve: &Curve) -> Vec<f64> {
    let bound = |interval, unknown| curve.series(interval, unknown).iter().map(|a| a.abs()).sum::<f64>();
    let sum = |unknown| (0..curve.intervals()).map(|k| curve.width(k) * bound(k, unknown)).sum::<f64>();
    (0..curve.unknowns).map(|unknown| sum(unknown) / curve.length()).collect()
}
