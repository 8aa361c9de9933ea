//! How long an interval may be without damping an oscillation that a delay makes grow.
//!
//! Such a mode need not show in the Jacobian, and from a small seed it shows in no error. Intervals no longer than the
//! lag follow it. So do those with `h |λ|` small, and Gershgorin's argument bounds `|λ|`: a mode with `Re λ ≥ 0` has
//! `|λ - J_ii| |v_i| ≤ Σ |N_ij| |v_j|`, where `N` holds the other entries of the Jacobian and those of the lags.

/// An interval follows a mode up to this `h |λ|`.
const MOST_TURN: f64 = 3.0;
/// Up to this `τ |λ|` a lag acts as none, and the watcher of growth sees the mode.
const NEGLIGIBLE_TURN: f64 = 0.3;
const MOST_SWEEPS: usize = 40;
/// Where the bound fails even without the lags, it is heeded only as far as that costs this many intervals.
const MOST_INTERVALS_ON_SUSPICION: f64 = 2000.0;

/// As `(row, column, size)`.
type Coupling = (usize, usize, f64);

pub struct Feedback {
    diagonal: Vec<f64>,
    /// The other unknowns' entries, and then the lags' with their sources as columns.
    couplings: Vec<Coupling>,
    undelayed: usize,
    /// The lengths of the lags that act, longest first.
    lags: Vec<f64>,
}

impl Feedback {
    /// `lags` holds the source and the length of each. Their columns follow those of the `states`.
    pub fn new(jacobian: &[(usize, usize, f64)], states: usize, lags: &[(usize, f64)]) -> Self {
        let mut diagonal = vec![0.0; states];
        let mut couplings = Vec::new();
        let mut delayed = Vec::new();
        let mut lengths = Vec::new();
        for &(row, column, slope) in jacobian.iter().filter(|entry| entry.2 != 0.0) {
            match column.checked_sub(states).map(|lag| lags[lag]) {
                Some((source, length)) => {
                    delayed.push((row, source, slope.abs()));
                    lengths.push(length);
                }
                None if row == column => diagonal[row] = slope,
                None => couplings.push((row, column, slope.abs())),
            }
        }
        lengths.sort_by(f64::total_cmp);
        lengths.reverse();
        lengths.dedup();
        Self { diagonal, undelayed: couplings.len(), couplings: [couplings, delayed].concat(), lags: lengths }
    }

    /// `h`, or as much of it as is safe in a span of `length`.
    pub fn limit(&self, mut h: f64, length: f64) -> f64 {
        for &lag in self.lags.iter().filter(|&&lag| lag > 0.0) {
            let is_affordable = lag * MOST_INTERVALS_ON_SUSPICION >= length;
            let is_safe = |speed: f64| {
                let (undelayed, delayed) = self.couplings.split_at(self.undelayed);
                self.is_slower(&self.couplings, speed)
                    || !is_affordable && !self.is_slower(undelayed, speed) && self.is_slower(delayed, speed)
            };
            if h > lag && is_safe(NEGLIGIBLE_TURN / lag) {
                break;
            }
            while h > lag && !is_safe(MOST_TURN / h) {
                h = lag.max(0.5 * h);
            }
        }
        h
    }

    /// Whether every growing mode has `|λ| < speed`. So it is if some `v > 0` has `N v < D v`, where `D` holds the
    /// least `|λ - J_ii|` of a faster one. Jacobi's iteration for `(D - N) v = D 1` looks for such a `v`.
    fn is_slower(&self, couplings: &[Coupling], speed: f64) -> bool {
        let distance = |&entry: &f64| if entry > 0.0 { speed - entry } else { libm::hypot(speed, entry) };
        let distances: Vec<f64> = self.diagonal.iter().map(distance).collect();
        let mut vector = vec![1.0; distances.len()];
        distances.iter().all(|&distance| distance > 0.0)
            && (0..MOST_SWEEPS).any(|_| {
                let mut image = vec![0.0; vector.len()];
                couplings.iter().for_each(|&(row, column, size)| image[row] += size * vector[column] / distances[row]);
                let is_below = image.iter().zip(&vector).all(|(new, old)| new < old);
                vector = image.into_iter().map(|entry| 1.0 + entry).collect();
                is_below
            })
    }
}
