//! Where a mesh must be finer, by the tails of the series, and where it may be coarser.
//!
//! A layer that is too thin for its interval does not stay there. Collocation hands it on undamped, as a multiple of
//! the last polynomial, so that every interval has a large tail. Such polluted intervals are cut only where the
//! pollution can come from: at the edges of a run of them, and where it is strongest in the lower modes, which marks a
//! turning point.

use super::curve::Curve;
use super::rule::Rule;
use crate::inside::chebyshev::from_unit;

/// The last coefficient of a polluted interval exceeds the two before it by this factor.
const POLLUTED: f64 = 3.0;
/// Where an edge of pollution is cut, in [-1, 1]: an eighth from the end.
const NEAR_THE_END: f64 = 0.75;
/// No interval is cut that is narrower than these shares of its ends' magnitude, and of the span.
const NARROWEST: f64 = 1024.0 * f64::EPSILON;
const NARROWEST_AT_ZERO: f64 = 1e-40;
/// Two intervals are merged if that changes the curve by this share of the threshold.
const UNNOTICED: f64 = 0.01;
const MOST_MERGES: usize = 8;

/// The ends of an interval's series, relative to the unknowns' sizes.
#[derive(Clone, Copy, Default)]
struct Tail {
    last: f64,
    last_two: f64,
    before_last: f64,
}

/// The tails of some curves on one mesh.
pub struct Tails(Vec<Tail>);

impl Tails {
    pub fn new(mesh: &[f64]) -> Self {
        Self(vec![Tail::default(); mesh.len() - 1])
    }

    pub fn of(curve: &Curve, sizes: &[f64]) -> Self {
        let mut tails = Self::new(&curve.mesh);
        tails.add(curve, sizes);
        tails
    }

    pub fn add(&mut self, curve: &Curve, sizes: &[f64]) {
        for (interval, tail) in self.0.iter_mut().enumerate() {
            for (unknown, size) in sizes.iter().enumerate() {
                let [.., third, second, last] = *curve.series(interval, unknown) else { continue };
                tail.last = tail.last.max(last.abs() / size);
                tail.last_two = tail.last_two.max((last.abs() + second.abs()) / size);
                tail.before_last = tail.before_last.max((second.abs() + third.abs()) / size);
            }
        }
    }

    pub fn largest(&self) -> f64 {
        self.0.iter().map(|tail| tail.last_two).fold(0.0, f64::max)
    }

    /// Forgets those of the intervals that are narrower than a share of the span.
    pub fn excuse_narrower(&mut self, mesh: &[f64], share: f64) {
        let least = share * (mesh[mesh.len() - 1] - mesh[0]);
        for (tail, _) in self.0.iter_mut().zip(mesh.windows(2)).filter(|(_, ends)| ends[1] - ends[0] < least) {
            *tail = Tail::default();
        }
    }

    /// `None` if no tail above `threshold` can be cut. `round` counts the refinements so far.
    pub fn refined(&self, mesh: &[f64], threshold: f64, round: usize) -> Option<Vec<f64>> {
        let length = mesh[mesh.len() - 1] - mesh[0];
        // Waves that are too short look like pollution, so wide intervals are cut in any case, at half the pace.
        let wide = length * libm::exp2(-1.0 - 0.5 * round as f64);
        let polluted = |index: usize| {
            self.0.get(index).filter(|tail| tail.last_two > threshold && tail.last > POLLUTED * tail.before_last)
        };
        let mut finer = vec![mesh[0]];
        for (index, tail) in self.0.iter().enumerate() {
            let [start, end] = [mesh[index], mesh[index + 1]];
            let narrowest = (NARROWEST * start.abs().max(end.abs())).max(NARROWEST_AT_ZERO * length);
            if tail.last_two > threshold && end - start > narrowest {
                let is_edge = |side: Option<&Tail>| polluted(index).is_some() && side.is_none();
                let sides = [polluted(index.wrapping_sub(1)), polluted(index + 1)];
                let is_peak = sides.iter().all(|side| side.is_some_and(|side| side.before_last <= tail.before_last));
                let is_halved = polluted(index).is_none() || is_peak || end - start > wide;
                let cuts = [(is_edge(sides[0]), -NEAR_THE_END), (is_halved, 0.0), (is_edge(sides[1]), NEAR_THE_END)];
                finer.extend(cuts.into_iter().filter(|cut| cut.0).map(|cut| from_unit(cut.1, start, end)));
            }
            finer.push(end);
        }
        (finer.len() > mesh.len()).then_some(finer)
    }
}

/// Without the joints that the curve no longer needs. Those of `kept` stay.
pub fn coarsened(curve: &Curve, rule: &Rule, sizes: &[f64], threshold: f64, kept: &[f64]) -> Curve {
    let mut coarser = curve.clone();
    for _ in 0..MOST_MERGES {
        let Some(mesh) = merged_pairs(&coarser, rule, sizes, threshold, kept) else { break };
        coarser = curve.on(&mesh, rule);
    }
    coarser
}

fn merged_pairs(curve: &Curve, rule: &Rule, sizes: &[f64], threshold: f64, kept: &[f64]) -> Option<Vec<f64>> {
    let block = curve.unknowns * curve.modes;
    let mut mesh = vec![curve.mesh[0]];
    let mut index = 0;
    while index < curve.intervals() {
        let can_merge =
            curve.mesh.get(index..index + 3).filter(|three| !kept.contains(&three[1])).is_some_and(|three| {
                let coefficients = curve.coefficients[index * block..][..2 * block].to_vec();
                let pair = Curve { mesh: three.to_vec(), coefficients, ..*curve };
                let merged = pair.on(&[three[0], three[2]], rule);
                pair.gaps(&merged, sizes).iter().all(|gap| gap.size <= UNNOTICED * threshold)
            });
        index += 1 + usize::from(can_merge);
        mesh.push(curve.mesh[index]);
    }
    (mesh.len() < curve.mesh.len()).then_some(mesh)
}
