//! How many Chebyshev modes a given curve takes: the experiments behind the paper's rules of thumb.

use super::shape::turns;
use crate::inside::chebyshev::{self, Transform};
use crate::inside::linalg::{largest, scramble};
use crate::inside::result::Solution;
use std::f64::consts::{PI, TAU};

/// Points at which a curve is sampled. It may take up to half as many modes.
const NODES: usize = 256;
/// The paper's fits cover this many extrema.
pub const MOST_EXTREMA: usize = 6;

pub struct Gauge(Transform);

impl Default for Gauge {
    fn default() -> Self {
        Self(Transform::new(NODES))
    }
}

impl Gauge {
    fn sample(&self, curve: &dyn Fn(f64) -> f64) -> Vec<f64> {
        self.0.nodes.iter().map(|&x| curve(x)).collect()
    }

    /// The fewest terms of a curve's series on [-1, 1] whose largest error is within `epsilon` of its largest size.
    pub fn modes(&self, curve: &dyn Fn(f64) -> f64, epsilon: f64) -> Option<usize> {
        self.modes_of(self.sample(curve), epsilon)
    }

    fn modes_of(&self, mut rest: Vec<f64>, epsilon: f64) -> Option<usize> {
        let allowed = epsilon * largest(&rest);
        (1..=NODES / 2).find(|modes| {
            let term: f64 = rest.iter().enumerate().map(|(j, value)| self.0.weight(modes - 1, j) * value).sum();
            rest.iter_mut().enumerate().for_each(|(j, value)| *value -= term * self.0.polynomial(modes - 1, j));
            largest(&rest) <= allowed
        })
    }

    /// The modes for each extremum of a sine with that many, averaged over its phase.
    pub fn modes_per_extremum(&self, extrema: usize, epsilon: f64) -> f64 {
        const PHASES: usize = 8;
        let modes = |k: usize| {
            let phase = PI * (k as f64 + 0.5) / PHASES as f64;
            self.modes(&|x| libm::sin(0.5 * PI * extrema as f64 * x + phase), epsilon).map_or(f64::NAN, |m| m as f64)
        };
        (0..PHASES).map(modes).sum::<f64>() / (PHASES * extrema) as f64
    }

    /// `[extrema, modes]` for `count` random signals with 1 to [`MOST_EXTREMA`] extrema. Each is a sum of three sines
    /// whose amplitudes, phases and frequencies are uniform: the frequencies up to a limit that is uniform in 1..12.
    pub fn survey(&self, seed: u64, count: usize, epsilon: f64) -> Vec<[f64; 2]> {
        let mut state = seed;
        let mut uniform = || {
            state = scramble(state);
            (state >> 11) as f64 / (1u64 << 53) as f64
        };
        let signal = || {
            let limit = 1.0 + 11.0 * uniform();
            let waves = [(); 3].map(|()| [uniform(), limit * uniform(), TAU * uniform()]);
            let values = self.sample(&|x| waves.iter().map(|[a, w, phase]| a * libm::sin(w * x + phase)).sum());
            let extrema = Some(turns(&values, 0.0)).filter(|extrema| (1..=MOST_EXTREMA).contains(extrema))?;
            Some([extrema as f64, self.modes_of(values, epsilon)? as f64])
        };
        std::iter::repeat_with(signal).flatten().take(count).collect()
    }

    /// The modes that one series of `length` takes for an ODE's worst unknown, averaged over windows spread along the
    /// solution. `None` if some window takes too many.
    pub fn modes_for_length(&self, solution: &Solution, length: f64, epsilon: f64) -> Option<f64> {
        const WINDOWS: usize = 12;
        let ([start, end], mut total) = (solution.span()?, 0);
        let length = length.copysign(end - start);
        for window in 0..WINDOWS {
            let from = start + (end - start - length) * window as f64 / (WINDOWS - 1) as f64;
            let states = self.0.nodes.iter().map(|&x| solution.at(chebyshev::from_unit(x, from, from + length)));
            let states: Vec<Vec<f64>> = states.collect::<Option<_>>()?;
            let modes = |i: usize| self.modes_of(states.iter().map(|state| state[i]).collect(), epsilon);
            total += (0..states[0].len()).try_fold(0, |most, i| Some(modes(i)?.max(most)))?;
        }
        Some(total as f64 / WINDOWS as f64)
    }
}

/// The slope and the intercept of the least-squares line.
pub fn line_through(points: &[[f64; 2]]) -> [f64; 2] {
    let [x, y] = [0, 1].map(|axis| points.iter().map(|point| point[axis]).sum::<f64>() / points.len() as f64);
    let moment = |axis: usize| points.iter().map(|point| (point[0] - x) * (point[axis] - [x, y][axis])).sum::<f64>();
    let slope = moment(1) / moment(0);
    [slope, y - slope * x]
}
