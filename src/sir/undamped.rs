//! The cheap end of the family, for a good first guess: `A = 0`, or `R = 0` with a frozen Jacobian. The caller takes
//! the steps, in whatever structure its equations have; this decides when they have converged, or never will.

/// How long to wait for convergence.
#[derive(Clone, Copy, Debug)]
pub struct Patience {
    /// Steps during which growth is no sign of failure.
    pub grace: usize,
    pub most: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Convergence {
    pub converged: bool,
    pub iterations: usize,
}

/// Steps that have stopped shrinking below this size are rounding noise.
const NOISE: f64 = 50.0;

/// Calls `step`, which gives the step's length in units of the wanted accuracy, until the steps still to come sum to
/// less than one.
#[inline]
pub fn iterate(patience: Patience, mut step: impl FnMut(usize) -> f64) -> Convergence {
    let (mut last, mut last_rate) = (f64::NAN, 1.0);
    for iterations in 1..=patience.most {
        let length = step(iterations);
        let rate = length / last;
        // One sudden drop, as when the linear part is solved at once, says little about the steps to come.
        let expected = if iterations == 1 { 1.0 } else { rate.max((rate * last_rate).sqrt()).min(1.0) };
        let converged = length <= 0.25 || length * expected <= 1.0 - expected || length <= NOISE && rate >= 0.9;
        let diverges = iterations > patience.grace && rate >= 1.0 && last_rate >= 1.0;
        if converged || diverges || !length.is_finite() {
            return Convergence { converged, iterations };
        }
        (last, last_rate) = (length, if iterations == 1 { 0.5 } else { rate });
    }
    Convergence { converged: false, iterations: patience.most }
}
