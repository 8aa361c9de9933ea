//! Keeps each interval in as few bits as the tolerance allows, and measures what that loses.

use super::track::Track;
use crate::inside::linalg::largest;
use crate::inside::result::Solution;
use crate::inside::result::waves::Packer;

/// A quantum aims at this share of the loss that is allowed, and grows by at most the second from one interval on.
const AIM: f64 = 0.7;
const MOST_GROWTH: f64 = 2.0;
/// The room that a piece takes besides its coefficients, in numbers.
const NUMBERS_PER_PIECE: usize = 20;

pub struct Store {
    pub solution: Solution,
    /// Numbers in the solution.
    pub size: usize,
    domain: [[f64; 2]; 2],
    /// Each field's quantum over the loss that it is allowed.
    shares: Vec<f64>,
}

impl Store {
    pub fn new(domain: [[f64; 2]; 2], fields: usize, entries: usize) -> Self {
        // The roundings of the coefficients add up like a random walk.
        let shares = vec![0.5 / (entries as f64).sqrt(); fields];
        Self { solution: Solution::default(), size: 0, domain, shares }
    }

    /// Gives what each field has lost, which is about what it is `allowed`.
    pub fn keep(&mut self, track: &mut Track, span: [f64; 2], sweeps: usize, allowed: &[f64]) -> Vec<f64> {
        let entries = track.entries();
        let degrees = track.rule.series.len();
        let mut packer = Packer::new(track.rates.transform.bases());
        let mut series = vec![0.0; degrees * entries];
        let mut losses = Vec::new();
        for (field, (share, allowed)) in self.shares.iter_mut().zip(allowed).enumerate() {
            for (weights, plane) in track.rule.series.iter().zip(series.chunks_exact_mut(entries)) {
                track.mix(weights, field, plane);
            }
            let finest = Packer::finest_quantum(largest(&series));
            loop {
                let quantum = (*share * allowed).max(finest);
                let loss = loss(track, &series, quantum);
                *share = (*share * (AIM * allowed / loss).min(MOST_GROWTH)).min(1.0);
                if loss <= *allowed || quantum == finest {
                    packer.push(&series, quantum);
                    losses.push(loss);
                    break;
                }
            }
        }
        let piece = packer.finish(span, degrees, self.domain, sweeps as u32);
        self.size += piece.coefficients.len() + NUMBERS_PER_PIECE;
        self.solution.pieces.push(piece);
        losses
    }
}

/// The largest at the interval's two ends, where every degree in time has its full size.
fn loss(track: &mut Track, series: &[f64], quantum: f64) -> f64 {
    let entries = track.entries();
    let per_quantum = 1.0 / quantum;
    let mut ends = [vec![0.0; entries], vec![0.0; entries]];
    let [start, end] = &mut ends;
    for (plane, sign) in series.chunks_exact(entries).zip([1.0, -1.0].into_iter().cycle()) {
        for (&coefficient, (start, end)) in plane.iter().zip(start.iter_mut().zip(end.iter_mut())) {
            let lost = coefficient - quantum * Packer::quanta(coefficient, per_quantum);
            *start += sign * lost;
            *end += lost;
        }
    }
    ends.iter().map(|modes| track.rates.height(modes)).fold(0.0, f64::max)
}
