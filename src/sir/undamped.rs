//! The cheap end of the family, for a good first guess: `A = 0`, or `R = 0` with a frozen Jacobian. The caller takes
//! the steps, in whatever structure its equations have; this decides when they have converged, or never will.

/// How long to wait for convergence.
#[derive(Clone, Copy, Debug)]
pub struct Patience {
    /// Steps during which growth is no sign of failure.
    pub grace: usize,
    pub most: usize,
    /// Steps that have stopped shrinking below this size are rounding noise.
    pub noise: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Convergence {
    pub converged: bool,
    pub iterations: usize,
}

/// Calls `step`, which gives the step's length in units of the wanted accuracy, until the steps still to come sum to
/// less than one.
#[inline]
pub fn iterate(patience: Patience, mut step: impl FnMut(usize) -> f64) -> Convergence {
    // The last two lengths. Comparing with them needs no division, which the next step would have to wait for.
    let (mut last, mut earlier) = (f64::NAN, f64::NAN);
    for iterations in 1..=patience.most {
        let length = step(iterations);
        // At a rate r, the steps to come sum to length r / (1 - r). One sudden drop, as when the linear part is solved
        // at once, says little about them, so the mean rate of the last two steps must be low enough too.
        let bound = length * (1.0 + length);
        let is_near = bound <= last && bound * (1.0 + length) <= earlier;
        let converged = length <= 0.25 || is_near || length <= patience.noise && length >= 0.9 * last;
        let diverges = iterations > patience.grace && length >= last && last >= earlier;
        if converged || diverges || !length.is_finite() {
            return Convergence { converged, iterations };
        }
        (last, earlier) = (length, if iterations == 1 { 2.0 * length } else { last });
    }
    Convergence { converged: false, iterations: patience.most }
}
