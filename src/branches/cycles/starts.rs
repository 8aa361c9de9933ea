//! First cycles: beside a Hopf point, beside a cycle that doubles or is crossed, and where a trial has settled.

use std::f64::consts::TAU;

use super::adapt::{DEGREE, LEAST_INTERVALS};
use super::equations::{CONSTANTS, Cycles};
use super::mesh::{Basis, Mesh};
use crate::inside::branches::curve::{self, Curve, Spot};
use crate::inside::branches::dense::{self, moved, scaled, scattered};
use crate::inside::branches::field::Field;
use crate::inside::branches::trials::Trial;
use crate::inside::chebyshev;
use crate::inside::linalg::dot;
use crate::inside::result::Stability;

/// The length at which Newton's steps end.
pub const SETTLED: f64 = 1e-8;
/// How far from the point where it is born a branch's first cycle is sought, in turn.
const OFFSETS: [f64; 3] = [0.02, 2e-3, 2e-4];
/// Newton's method may move by this many offsets.
const REACH: f64 = 3.0;
/// Inverse iteration misses the eigenvalue by this share.
const DETUNING: f64 = 1e-9;
/// A trial has come back if it is within this share of its swing. So many of its returns are tried.
const RETURNED: f64 = 0.05;
const MOST_RETURNS: usize = 8;
/// One that swings by less than this share of its unknowns' sizes has come to rest.
const AT_REST: f64 = 1e-3;
/// Newton's method may move a cycle that was read off a solution by this length.
const ROUGH_REACH: f64 = 0.5;
const MOST_MESHES: usize = 5;

/// A cycle with the curve that it is on.
#[derive(Clone)]
pub struct Start<'a> {
    pub cycles: Cycles<'a>,
    pub spot: Spot,
}

impl<'a> Start<'a> {
    /// `x` is the equilibrium. The cycles begin as `a cos ωt - b sin ωt`, where `a + ib` is the eigenvector.
    pub fn at_hopf(field: &'a Field, x: &[f64], period: f64) -> Option<Self> {
        let size = field.size();
        let jacobian = field.jacobians(&x[..size], x[size]);
        let frequency = (1.0 + DETUNING) * TAU / period;
        let entry = |row: usize, column: usize| match (row / size == column / size, row % size == column % size) {
            (true, _) => jacobian[row % size * (size + 1) + column % size],
            (false, true) if row < size => frequency,
            (false, true) => -frequency,
            (false, false) => 0.0,
        };
        let mut vector: Vec<f64> = (0..2 * size).map(|k| scattered(0, k) * field.sizes[k % size]).collect();
        dense::factored(2 * size, entry).solve(&mut vector);

        let cycles = Cycles { field, mesh: Mesh::even(Basis::new(DEGREE), LEAST_INTERVALS) };
        let mut direction = Vec::new();
        for (sine, cosine) in cycles.mesh.phases().iter().map(|phase| libm::sincos(TAU * phase)) {
            direction.extend(moved(&scaled(cosine, &vector[..size]), -sine, &vector[size..]));
        }
        direction.extend([0.0; CONSTANTS]);
        let mut resting = x[..size].repeat(cycles.mesh.nodes());
        resting.extend([libm::log(period), x[size]]);
        Self::beside(cycles, &resting, &direction)
    }

    /// On the branch that crosses this one here.
    pub fn crossing(&self, side: f64) -> Option<Self> {
        let direction = curve::crossing(&self.cycles, &self.spot.x, &self.spot.tangent, 0);
        Self::beside(self.cycles.clone(), &self.spot.x, &scaled(side, &direction))
    }

    /// On the branch of twice the period, which crosses this one taken twice.
    pub fn doubled(&self) -> Option<Self> {
        let Mesh { basis, breaks } = self.cycles.mesh.clone();
        let second = breaks[1..].iter().map(|phase| 1.0 + phase);
        let breaks = breaks.iter().copied().chain(second).map(|phase| phase / 2.0).collect();
        let cycles = Cycles { field: self.cycles.field, mesh: Mesh { basis, breaks } };
        let x = self.taken(&cycles.mesh, 2.0);
        let direction = curve::crossing(&cycles, &x, &self.cycles.rewritten(&self.spot.tangent, &cycles.mesh, 2.0), 0);
        Self::beside(cycles, &x, &direction)
    }

    /// The cycle that this one nearly goes round twice.
    pub fn halved(&self) -> Option<Self> {
        let Mesh { basis, breaks } = self.cycles.mesh.clone();
        let breaks = breaks.iter().map(|phase| 2.0 * phase).filter(|&phase| phase < 1.0).chain([1.0]).collect();
        let cycles = Cycles { field: self.cycles.field, mesh: Mesh { basis, breaks } };
        let x = self.taken(&cycles.mesh, 0.5);
        Self::polished(cycles, x)
    }

    /// The cycle over a number of `turns`.
    fn taken(&self, mesh: &Mesh, turns: f64) -> Vec<f64> {
        let mut x = self.cycles.rewritten(&self.spot.x, mesh, turns);
        let place = x.len() - CONSTANTS;
        x[place] += libm::log(turns);
        x
    }

    fn beside(cycles: Cycles<'a>, x: &[f64], direction: &[f64]) -> Option<Self> {
        let [low, high] = cycles.field.request.range;
        let direction = curve::unit(&cycles.metric(x), direction);
        let spot = OFFSETS.iter().find_map(|offset| {
            Spot::near(&cycles, &moved(x, *offset, &direction), &direction, SETTLED, REACH * offset)
                .filter(|spot| (low..=high).contains(&spot.at()))
        })?;
        Some(Self { cycles, spot })
    }

    /// The cycle near `x` at the same value of the parameter, on a mesh that suits it.
    fn polished(mut cycles: Cycles<'a>, mut x: Vec<f64>) -> Option<Self> {
        for meshes in 1.. {
            let spot = Spot::near(&cycles, &x, &curve::along_parameter(x.len()), SETTLED, ROUGH_REACH)?;
            let Some(better) = cycles.adapted(&spot.x, 1.0).filter(|_| meshes < MOST_MESHES) else {
                return cycles.resolves(&spot).then_some(Self { cycles, spot });
            };
            x = cycles.rewritten(&spot.x, &better.mesh, 1.0);
            cycles = better;
        }
        None
    }

    /// The stable cycle that a trial has come near, if there is one.
    pub fn of_trial(field: &'a Field, trial: &Trial) -> Option<Self> {
        let [_, end] = trial.solution.span()?;
        returns(field, trial).into_iter().find_map(|start| {
            let joints = trial.solution.pieces.iter().map(|piece| (piece.end - start) / (end - start));
            let breaks: Vec<f64> = [0.0].into_iter().chain(joints.filter(|&phase| phase > 0.0)).collect();
            let mesh = Mesh { basis: Basis::new(DEGREE), breaks };
            let share = (LEAST_INTERVALS as f64 / mesh.intervals() as f64).max(1.0);
            let mut cycles = Cycles { field, mesh: mesh.spread(&vec![share; mesh.intervals()]) };
            let read = |mesh: &Mesh| {
                let state = |phase: &f64| trial.solution.at((start + phase * (end - start)).min(end));
                let states = mesh.phases().iter().map(state).collect::<Option<Vec<_>>>()?;
                Some([states.concat(), vec![libm::log(end - start), trial.at]].concat())
            };
            cycles = cycles.adapted(&read(&cycles.mesh)?, 1.0).unwrap_or(cycles);
            let x = read(&cycles.mesh)?;
            Self::polished(cycles, x).filter(|found| found.spot.spectrum.stability() == Stability::Stable)
        })
    }
}

/// The times, latest first, at which a trial passed close to its last state, through the plane across its flow there.
fn returns(field: &Field, trial: &Trial) -> Vec<f64> {
    let Some(last) = trial.states().last() else { return Vec::new() };
    let metric: Vec<f64> = field.sizes.iter().map(|size| 1.0 / (size * size)).collect();
    let normal = curve::weighted(&metric, &field.rates(&last, trial.at));
    let distance = |state: Vec<f64>| curve::length(&metric, &moved(&state, -1.0, &last));
    let mut farthest: f64 = 0.0;
    let mut times = Vec::new();
    let mut passes = 0;
    for piece in trial.solution.pieces.iter().rev() {
        let mut height = vec![0.0; piece.modes];
        piece.series().zip(&normal).for_each(|(series, &weight)| height = moved(&height, weight, series));
        height[0] -= dot(&normal, &last);
        let slope = chebyshev::derivative(&height);
        farthest = farthest.max(distance(piece.values(0.5 * (piece.start + piece.end)).collect()));
        for x in chebyshev::roots(&height).into_iter().rev().filter(|&x| chebyshev::evaluate(&slope, x) > 0.0) {
            let t = chebyshev::from_unit(x, piece.start, piece.end);
            // The last state itself lies in the plane.
            let is_earlier =
                trial.solution.span().is_some_and(|[_, end]| end - t > AT_REST * (piece.end - piece.start));
            passes += usize::from(is_earlier);
            if is_earlier && farthest > AT_REST && distance(piece.values(t).collect()) < RETURNED * farthest {
                times.push(t);
            }
        }
        if passes >= MOST_RETURNS {
            break;
        }
    }
    times
}
