//! All members fitted to the same intervals and grids, so that their coefficients can be expanded in the parameters.

use super::lattice::Lattice;
use crate::inside::chebyshev::{self, Transform};
use crate::inside::gwrm::systems::Resampler;
use crate::inside::result::Piece;

/// Beyond the base's, since another member may be a little rougher there.
const EXTRA_MODES: usize = 2;
/// How often an interval, or a subdomain, may be halved.
const DEEPEST: usize = 5;

/// The pieces of the family, and for each its start and its relative error. Past `unresolved` nothing is halved, since
/// the series in the parameters is wrong there anyway.
pub fn common_pieces(lattice: &Lattice, allowed: f64, unresolved: Option<f64>) -> (Vec<Piece>, Vec<(f64, f64)>) {
    let (mut pieces, mut errors) = (Vec::new(), Vec::new());
    for (base, end) in lattice.intervals() {
        let (transform, mut pending) = (Transform::new(base.modes + EXTRA_MODES), vec![(base.start, end, 0)]);
        while let Some((start, end, depth)) = pending.pop() {
            let middle = 0.5 * (start + end);
            let matters = !lattice.is_in_layer(middle) && unresolved.is_none_or(|t| lattice.is_before(start, t));
            let (piece, [in_time, in_space]) =
                fit(lattice, &transform, start, end, if matters { allowed } else { f64::INFINITY });
            if matters && in_time > allowed && depth < DEEPEST && middle != start && middle != end {
                pending.extend([(middle, end, depth + 1), (start, middle, depth + 1)]);
                continue;
            }
            // An interval that reaches past the end of trust tells nothing new.
            if matters && unresolved.is_none_or(|t| lattice.is_before(end, t)) {
                errors.push((start, in_time.max(in_space)));
            }
            pieces.push(Piece {
                coefficients: lattice.expand(piece.coefficients),
                iterations: base.iterations,
                ..piece
            });
        }
    }
    (pieces, errors)
}

/// Each member's coefficients on one interval, with the relative tails in time and in space.
fn fit(lattice: &Lattice, transform: &Transform, start: f64, end: f64, allowed: f64) -> (Piece, [f64; 2]) {
    let times: Vec<f64> = transform.nodes.iter().map(|&x| chebyshev::from_unit(x, start, end)).collect();
    let (modes, mut resampler) = (times.len(), lattice.grid(0.5 * (start + end)).map(Resampler::new));
    let mut depth = 0;
    loop {
        let states: Vec<Vec<f64>> = times.iter().map(|&t| lattice.states(t, resampler.as_ref())).collect();
        let series = |row: usize| transform.coefficients(&states.iter().map(|state| state[row]).collect::<Vec<f64>>());
        let coefficients: Vec<f64> = (0..states[0].len()).flat_map(series).collect();
        let members = || coefficients.chunks_exact(coefficients.len() / lattice.members.len());
        let judged = resampler.as_ref().map(|resampler| resampler.judge(members(), modes, lattice.scales(), allowed));
        let (in_space, finer) = judged.unwrap_or((0.0, None));
        if let Some(finer) = finer.filter(|_| depth < DEEPEST) {
            (resampler, depth) = (Some(finer), depth + 1);
            continue;
        }
        let tails = |member: &[f64]| {
            member
                .chunks_exact(modes)
                .map(|series| series[modes - 1].abs().max(0.3 * series[modes - 2].abs()))
                .collect::<Vec<f64>>()
        };
        let in_time = members().map(|member| lattice.relative(&tails(member))).fold(0.0, f64::max);
        let grid = resampler.map(|resampler| resampler.grid());
        return (Piece { start, end, modes, coefficients, iterations: 0, grid }, [in_time, in_space]);
    }
}
