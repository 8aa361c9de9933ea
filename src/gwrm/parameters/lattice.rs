//! The solutions at all nodes of the parameters, and the series in the parameters that they give at one time.

use crate::inside::chebyshev;
use crate::inside::gwrm::systems::Resampler;
use crate::inside::linalg::largest;
use crate::inside::model::Model;
use crate::inside::result::Pass;
use crate::inside::result::{Grid, Piece, Solution};

/// Where each interval is looked at.
const PLACES: [f64; 3] = [-0.4, 0.3, 0.97];
/// One that begins at a switch is looked at here too, where other members may not have switched yet.
const AFTER_SWITCH: f64 = -0.97;

pub struct Lattice<'a> {
    /// Along each parameter.
    shape: Vec<usize>,
    /// For each parameter and node, the series that is 1 there and 0 at the other nodes.
    cardinals: Vec<Vec<Vec<f64>>>,
    pub members: Vec<&'a Pass>,
    /// The member with the most intervals, which the others are fitted to.
    pub base: &'a Pass,
    start: f64,
    /// As far as all members reach.
    pub end: f64,
    pub layer: f64,
    /// Each unknown's largest size in any member.
    scales: Vec<f64>,
}

impl<'a> Lattice<'a> {
    pub fn new(model: &Model, shape: Vec<usize>, members: Vec<&'a Pass>) -> Self {
        let (start, mut scales) = (model.span()[0], vec![f64::MIN_POSITIVE; model.unknowns.len()]);
        let reached = members.iter().map(|pass| pass.solution.span().map_or(start, |span| span[1]));
        let end = reached.min_by(|a, b| (a - start).abs().total_cmp(&(b - start).abs())).unwrap_or(start);
        // Beside a member that blows up, any error would look small.
        let counted = (end - start).abs() * if end == model.span()[1] { 1.0 } else { 0.5 };
        for piece in
            members.iter().flat_map(|pass| &pass.solution.pieces).filter(|piece| (piece.start - start).abs() < counted)
        {
            let unknowns = piece.coefficients.chunks_exact(piece.coefficients.len() / scales.len());
            scales.iter_mut().zip(unknowns).for_each(|(scale, own)| *scale = scale.max(largest(own)));
        }
        let cardinals = |&count: &usize| {
            let unit = |j: usize| (0..count).map(|i| f64::from(i == j)).collect::<Vec<f64>>();
            (0..count).map(|j| chebyshev::lobatto_coefficients(&unit(j))).collect()
        };
        Self {
            base: members.iter().copied().max_by_key(|pass| pass.solution.pieces.len()).expect("a lattice has nodes"),
            end,
            cardinals: shape.iter().map(cardinals).collect(),
            layer: members.iter().map(|pass| pass.layer).find(|&layer| layer != 0.0).unwrap_or(0.0),
            shape,
            members,
            start,
            scales,
        }
    }

    pub fn is_before(&self, a: f64, b: f64) -> bool {
        (a - self.start).abs() < (b - self.start).abs()
    }

    pub fn is_in_layer(&self, t: f64) -> bool {
        self.base.is_in_layer(self.layer, self.start, t)
    }

    /// The base's intervals, with their ends cut to what all members reach.
    pub fn intervals(&self) -> impl Iterator<Item = (&'a Piece, f64)> {
        let pieces = self.base.solution.pieces.iter().take_while(|piece| self.is_before(piece.start, self.end));
        pieces.map(|piece| (piece, if self.is_before(piece.end, self.end) { piece.end } else { self.end }))
    }

    /// Each member's state at time `t`, one after another. A PDE's are moved to the resampler's grid.
    pub fn states(&self, t: f64, resampler: Option<&Resampler>) -> Vec<f64> {
        let state = |piece: &Piece| match resampler.zip(piece.grid.as_deref()) {
            Some((resampler, grid)) => resampler.resample(grid, &piece.values(t).collect::<Vec<f64>>()),
            None => piece.values(t).collect::<Vec<f64>>(),
        };
        self.members.iter().filter_map(|pass| pass.solution.piece_at(t)).flat_map(state).collect()
    }

    /// A grid like the base's at time `t`, with the most modes that any member has there.
    pub fn grid(&self, t: f64) -> Option<Grid> {
        let grids = || self.members.iter().filter_map(|pass| pass.solution.piece_at(t)?.grid.as_deref());
        let modes = [0, 1].map(|axis| grids().map(|grid| grid.modes[axis]).max().unwrap_or(1));
        Some(Grid { modes, ..grids().max_by_key(|grid| grid.subdomains())?.clone() })
    }

    /// From a block of numbers for each member to a block for each mode in the parameters.
    pub fn expand(&self, mut blocks: Vec<f64>) -> Vec<f64> {
        let mut stride = blocks.len();
        for (&count, cardinals) in self.shape.iter().zip(&self.cardinals) {
            stride /= count;
            let mut modes = vec![0.0; blocks.len()];
            for (values, modes) in blocks.chunks_exact(count * stride).zip(modes.chunks_exact_mut(count * stride)) {
                for (values, cardinal) in values.chunks_exact(stride).zip(cardinals) {
                    for (sums, weight) in modes.chunks_exact_mut(stride).zip(cardinal) {
                        sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
                    }
                }
            }
            blocks = modes;
        }
        blocks
    }

    /// The largest of the numbers in one member's block, each relative to its unknown's size.
    pub fn relative(&self, block: &[f64]) -> f64 {
        block
            .chunks_exact(block.len() / self.scales.len())
            .zip(&self.scales)
            .map(|(own, scale)| largest(own) / scale)
            .fold(0.0, f64::max)
    }

    /// The start of the first interval of `solved` at whose end `series` misses it by more than `allowed`.
    pub fn first_miss(&self, series: &Solution, solved: &Solution, allowed: f64) -> Option<f64> {
        let misses = |piece: &&Piece| {
            let t = chebyshev::from_unit(PLACES[PLACES.len() - 1], piece.start, piece.end);
            let Some(other) = series.piece_at(t).filter(|_| !self.is_in_layer(t)) else { return false };
            let mut wanted: Vec<f64> = piece.values(t).collect();
            if let (Some(from), Some(to)) = (&piece.grid, &other.grid) {
                wanted = Resampler::new((**to).clone()).resample(from, &wanted);
            }
            self.relative(&other.values(t).zip(wanted).map(|(a, b)| a - b).collect::<Vec<f64>>()) > allowed
        };
        solved.pieces.iter().find(misses).map(|piece| piece.start)
    }

    pub fn scales(&self) -> &[f64] {
        &self.scales
    }

    /// For places all through the span: the time of the place before, and the last two modes along each parameter.
    pub fn tails(&self) -> Vec<(f64, Vec<f64>)> {
        let times = self.intervals().flat_map(|(piece, end)| {
            let earlier = self.base.switched.partition_point(|&t| self.is_before(t, piece.start));
            let early = (self.base.switched.get(earlier) == Some(&piece.start)).then_some(AFTER_SWITCH);
            early.into_iter().chain(PLACES).map(move |x| chebyshev::from_unit(x, piece.start, end))
        });
        let mut before = self.start;
        let tails = |t: f64| {
            let modes = self.expand(self.states(t, self.grid(t).map(Resampler::new).as_ref()));
            let sizes: Vec<f64> =
                modes.chunks_exact(modes.len() / self.members.len()).map(|block| self.relative(block)).collect();
            let tail = |axis: usize| {
                let (count, stride) = (self.shape[axis], self.shape[axis + 1..].iter().product::<usize>());
                sizes
                    .iter()
                    .enumerate()
                    .filter(|(k, _)| k / stride % count + 2 >= count)
                    .fold(0.0, |tail, (_, &size)| size.max(tail))
            };
            (std::mem::replace(&mut before, t), (0..self.shape.len()).map(tail).collect())
        };
        times.filter(|&t| !self.is_in_layer(t)).map(tails).collect()
    }
}
