//! The modes of the start, and the grid that the known terms call for.

use super::grid::{self, COUNTS, edge};
use super::plan::Plan;
use super::transform::Transform;
use crate::inside::gwrm::limits::UNDERFLOW;
use crate::inside::gwrm::watch::{Axes, Lookout, Point};
use crate::inside::linalg::{largest, scatter};
use crate::inside::program::{Id, Var};
use crate::inside::result::waves::sample;

/// The counts of modes that are tried along an axis. Only the last two are the same.
const TRIED: [usize; 7] = [20, 48, 108, 240, 540, 1080, 1080];
/// Places along each axis at which a fit is compared with its formula, since a fine wave may look coarse on a grid.
const PROBES: usize = 6;
/// A fit may miss by this share of what the grid that is chosen from it may.
const FIT_SHARE: f64 = 0.3;
/// Rounding in a formula, relative to its size. The sum of all coefficients' sizes has this much for each.
const ROUNDING: f64 = 2e-14;
const ROUNDING_PER_MODE: f64 = 4.0 * f64::EPSILON;
/// The shares of the span at which terms that change are fitted.
const MOMENTS: [f64; 3] = [0.13, 0.52, 0.97];

/// Functions of the place, in more modes than they need.
pub struct Fit {
    pub modes: [usize; 2],
    pub coefficients: Vec<f64>,
    /// The least grid that holds them.
    pub needed: [usize; 2],
    /// For each, how far it is from its formula.
    pub misses: Vec<f64>,
}

impl Fit {
    /// `None` if the functions are not finite, or if no grid holds them to `tolerance`: where they have a kink, do
    /// not join up across a periodic side, or slope at an insulated one.
    pub fn new(plan: &Plan, roots: &[Id], t: f64, tolerance: f64) -> Option<Self> {
        let probes = probes(plan);
        let wanted = plan.sample(roots, t, &probes);
        let mut levels = [0; 2];
        loop {
            let modes = levels.map(|level| TRIED[level]);
            let mut transform = Transform::new(plan.bases_of(modes));
            let entries = transform.entries();
            let places = transform.places();
            let values = plan.sample(roots, t, &places);
            let mut fit = Self { modes, coefficients: values.clone(), needed: [COUNTS[0]; 2], misses: Vec::new() };
            let mut is_coarse = [false; 2];
            let mut is_missed = false;
            let fields = values.chunks_exact(entries).zip(fit.coefficients.chunks_exact_mut(entries));
            for ((values, coefficients), wanted) in fields.zip(wanted.chunks_exact(PROBES * PROBES)) {
                let size = Some(largest(values)).filter(|size| size.is_finite())?;
                let allowed = (tolerance.max(ROUNDING) * size).max(UNDERFLOW);
                transform.modes(values, coefficients);
                let tails = tails(coefficients, modes, ROUNDING_PER_MODE * size);
                for (axis, tails) in tails.iter().enumerate() {
                    is_coarse[axis] |= tails[modes[axis] * 3 / 4] > FIT_SHARE * allowed;
                    let is_enough = |&count: &usize| tails.get(edge(count)).is_none_or(|&tail| tail <= allowed);
                    fit.needed[axis] = fit.needed[axis].max(COUNTS.into_iter().find(is_enough)?);
                }
                let got = sample(transform.bases(), coefficients, [0, 0], &probes[0], &probes[1]);
                let miss = largest(&got.iter().zip(wanted).map(|(got, wanted)| got - wanted).collect::<Vec<f64>>());
                is_missed |= miss.is_nan() || miss > allowed;
                fit.misses.push(miss);
            }
            if is_coarse == [false; 2] {
                if !is_missed && !hides_a_spot(plan, roots, t, &places) {
                    return Some(fit);
                }
                is_coarse = [true; 2];
            }
            levels = [0, 1].map(|axis| levels[axis] + usize::from(is_coarse[axis]));
            if levels.contains(&(TRIED.len() - 1)) {
                return None;
            }
        }
    }

    pub fn on(&self, modes: [usize; 2]) -> Vec<f64> {
        grid::resized(&self.coefficients, self.modes, modes)
    }
}

/// The grid that holds the terms of the rates that depend on the place and on no field.
pub fn least_grid(plan: &Plan, tolerance: f64) -> Option<[usize; 2]> {
    let has_place = plan.graph.dependence(|var| matches!(var, Var::Space(_)));
    let mut known = plan.graph.known_terms(&plan.terms.products);
    known.retain(|id| has_place[id.index()]);
    let [start, end] = plan.model.span();
    let moments = if known.is_empty() {
        0
    } else if plan.inputs.contains(&Var::Time) {
        MOMENTS.len()
    } else {
        1
    };
    MOMENTS[..moments].iter().try_fold([COUNTS[0]; 2], |least, share| {
        let needed = Fit::new(plan, &known, start + share * (end - start), tolerance)?.needed;
        Some([0, 1].map(|axis| least[axis].max(needed[axis])))
    })
}

/// Anywhere in the domain, so that they also see whether a half is the image of the other.
fn probes(plan: &Plan) -> [Vec<f64>; 2] {
    let mut shares = scatter(0);
    [0, 1].map(|axis| {
        let [low, high] = plan.model.extent(axis);
        shares.by_ref().take(PROBES).map(|x| crate::inside::chebyshev::from_unit(x, low, high)).collect()
    })
}

/// For each axis and mode, the sum of the coefficients' sizes from that mode on, without those that are `noise`.
fn tails(coefficients: &[f64], [across, up]: [usize; 2], noise: f64) -> [Vec<f64>; 2] {
    let mut tails = [vec![0.0; across], vec![0.0; up]];
    for (i, row) in coefficients.chunks_exact(up).enumerate() {
        for (j, coefficient) in row.iter().enumerate().filter(|(_, coefficient)| coefficient.abs() > noise) {
            tails[0][i] += coefficient.abs();
            tails[1][j] += coefficient.abs();
        }
    }
    for tails in &mut tails {
        (1..tails.len()).rev().for_each(|mode| tails[mode - 1] += tails[mode]);
    }
    tails
}

/// Whether a term has a peak between the places.
fn hides_a_spot(plan: &Plan, roots: &[Id], t: f64, places: &[Vec<f64>; 2]) -> bool {
    let axes = |var| Some(if let Var::Space(axis) = var { Axes::only(axis.into()) } else { Axes::NONE });
    let scene = |var, point: &Point| match var {
        Var::Space(axis) => point[usize::from(axis)],
        Var::Parameter(i) => plan.parameters[i as usize],
        _ => t,
    };
    let [across, up] = plan.bases;
    let region = [0.0, 1.0].map(|far| [across.origin + far * across.length, up.origin + far * up.length, 0.0, 0.0]);
    let mut lookout = Lookout::new(&plan.graph, roots, axes, |_| true);
    lookout.sample(&scene, &[&places[0], &places[1]]);
    lookout.search(&scene, region).is_some()
}
