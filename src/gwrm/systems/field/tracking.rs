//! A pass over a solution that is not smooth: a line's subdomains follow its kinks, and a plane's grid is fixed.
//!
//! Where a field has a kink, its rate has a jump, which no grid resolves. So a rate is held only to what it does to
//! its field: a ripple of frequency `ω` and size `a` in the rate moves the field by `a / ω`.

use super::adaptation::is_too_fine;
use super::basis::{spread, stretch};
use super::fields::Fields;
use super::roughness::{Roughness, Stance};
use super::{mesh, sizes};
use crate::inside::gwrm::interval::Interval;
use crate::inside::gwrm::systems::system::Review;
use crate::inside::linalg::largest;
use crate::inside::result::{Grid, Halt};

/// No subdomain is halved to less than this many times the tolerance, as a share of the domain. A kink of an ordinary
/// size is resolved just before. Empirical, as are the others.
const FINEST: f64 = 20.0;
/// A subdomain whose tail is over this share of what it may have holds a feature, which may move to a neighbour.
const BUSY: f64 = 0.3;
/// Two subdomains become one if its tail is below this share.
const CALM: f64 = 0.3;
/// Where waves can break, a tail of this share of a field's size in the finest subdomain is a shock.
const SHOCK: f64 = 0.01;
/// Lengths that differ by less than this share are equal.
const ALIKE: f64 = 1e-6;
/// Bounds on the ratio of two widths, clear of rounding.
const AS_WIDE: f64 = 1.5;
const TWICE_AS_WIDE: f64 = 3.0;
/// Beside a kink that is about to leave a break, subdomains start at up to this many times the finest width.
const AT_FIRST: f64 = 12.0;
/// A line's modes. Few are the cheapest, where more gain only in proportion. But with so few, a derivative of odd
/// order amplifies the ripples that it cannot resolve, unless intervals too long to follow them damp them.
const MODES: usize = 12;
const MODES_IF_ODD: usize = 16;
/// Time's share of the tolerance for waves of even order, so that it resolves a kink as well as space does.
const TIME_FOR_WAVES: f64 = 0.3;
/// A moving switch errs by the spacing of the nodes. So space gets this share of the tolerance.
const SPACE_FOR_SWITCH: f64 = 1.0 / 64.0;
/// Time may miss by this share of the tails that stay unresolved.
const SHARE_OF_TAILS: f64 = 0.5;
const LENGTHS_PER_OCTAVE: f64 = 5.0;

impl Fields<'_> {
    /// While climbing, intervals take few lengths, so that one can use the factors of the last.
    /// An odd order needs them as long as they can be.
    pub(super) fn rounded_length(&self, t: f64, h: f64) -> f64 {
        let [start, end] = self.model.span();
        let is_shared = self.line.shelf.is_open && !self.operator.space.is_plane() && !self.has_odd_order();
        if !is_shared || 2.0 * h.abs() >= (end - t).abs() {
            return h;
        }
        let steps = (LENGTHS_PER_OCTAVE * libm::log2(h / (end - start)) + ALIKE).floor();
        (end - start) * libm::exp2(steps / LENGTHS_PER_OCTAVE)
    }

    fn has_odd_order(&self) -> bool {
        self.operator.orders.iter().any(|orders| orders[0] % 2 == 1)
    }

    pub(super) fn modes_on_line(&self) -> usize {
        if self.has_odd_order() { MODES_IF_ODD } else { MODES }
    }

    pub(super) fn follows_switch(&self) -> bool {
        matches!(self.rough.stance, Stance::Climb { roughness: Roughness::MovingSwitch, .. })
    }

    fn share_for_space(&self) -> f64 {
        if self.follows_switch() && self.rough.is_diffusive { SPACE_FOR_SWITCH } else { 1.0 }
    }

    /// Turns the weights of an ordinary pass into those of a rung.
    pub(super) fn weigh_rung(&self, interval: &Interval, weights: &mut [f64]) {
        let grid = &self.operator.space.grid;
        let entries = grid.entries();
        if !self.operator.space.is_plane() {
            let is_odd = self.has_odd_order();
            let share = if is_odd || self.rough.is_diffusive { 1.0 } else { TIME_FOR_WAVES };
            let tails = mesh::tails(grid, &interval.values, interval.rule.lanes, 0);
            for (field, tails) in tails.chunks(grid.subdomains()).enumerate() {
                let staying = tails.iter().enumerate().filter(|(j, _)| is_odd || !self.can_halve(*j));
                let tail = staying.map(|(_, tail)| tail[0]).fold(0.0, f64::max);
                weights[field * entries..][..entries].fill((SHARE_OF_TAILS * tail).max(share * self.allowed[field]));
            }
        }
        let frequency = interval.rule.count as f64 / interval.h.abs();
        for (field, parent) in self.rough.rate_of.iter().enumerate() {
            if let Some(parent) = parent {
                let weight = weights[field * entries].max(frequency * weights[parent * entries]);
                weights[field * entries..][..entries].fill(weight);
            }
        }
    }

    /// What each field's tail may be in a subdomain of this width.
    fn allowed_within(&self, width: f64, allowed: &[f64]) -> Vec<f64> {
        let ripple = width / self.operator.space.grid.modes[0] as f64;
        let of_field = |(field, parent): (usize, &Option<usize>)| {
            let Some(parent) = *parent else { return self.share_for_space() * allowed[field] };
            let restoring = self.rough.stiffnesses[field].iter().zip(0..).map(|(size, d)| size * stretch(ripple, d));
            allowed[field].max(restoring.sum::<f64>().sqrt() * allowed[parent])
        };
        self.rough.rate_of.iter().enumerate().map(of_field).collect()
    }

    /// For each subdomain, the worst field's tail over what it may have.
    fn loads(&mut self, rows: &[f64], lanes: usize, allowed: &[f64]) -> Vec<f64> {
        self.measure_stiffnesses();
        let space = &self.operator.space;
        let (count, tails) = (space.grid.subdomains(), mesh::tails(&space.grid, rows, lanes, 0));
        let load = |j: usize| {
            let allowed = self.allowed_within(space.width(j), allowed);
            allowed.iter().enumerate().map(|(field, allowed)| tails[field * count + j][0] / allowed).fold(0.0, f64::max)
        };
        (0..count).map(load).collect()
    }

    fn measure_stiffnesses(&mut self) {
        self.rough.stiffnesses = vec![Default::default(); self.rough.rate_of.len()];
        for (root, (field, [order, _]), slopes) in self.operator.interior.slopes() {
            if self.rough.rate_of[root] == Some(field) {
                self.rough.stiffnesses[root][usize::from(order)] = largest(slopes);
            }
        }
    }

    fn can_halve(&self, subdomain: usize) -> bool {
        let space = &self.operator.space;
        space.width(subdomain) >= 2.0 * FINEST * self.share_for_space() * self.settings.tolerance * space.length(0)
    }

    /// Grades the grid towards the breaks at which a kink may start. A tail hardly shows one that is near an end.
    /// An odd order goes without, since the short intervals on such a grid would not damp its ripples.
    pub(super) fn expect_kinks(&mut self, places: &[f64], state: &mut Vec<f64>) {
        let space = &self.operator.space;
        let widest = AT_FIRST * FINEST * self.settings.tolerance * space.length(0);
        let inner = &self.rough.roots[1..self.rough.roots.len() - 1];
        let is_place = |x: &f64| places.contains(x) || inner.contains(x);
        let mut grid = (*space.grid).clone();
        loop {
            let wide = grid.breaks.windows(2).filter(|ends| ends[1] - ends[0] > widest && ends.iter().any(is_place));
            let finer = mesh::with_breaks(&grid, wide.map(|ends| 0.5 * (ends[0] + ends[1])));
            if finer == grid || is_too_fine(&finer) || self.has_odd_order() {
                break;
            }
            grid = finer;
        }
        self.regrid(grid, state);
    }

    /// Halves what an interval has overloaded.
    pub(super) fn review_tracks(&mut self, interval: &Interval, state: &mut Vec<f64>) -> Result<Review, Halt> {
        let (grid, lanes) = (self.operator.space.grid.clone(), interval.rule.lanes);
        let loads = self.loads(&interval.values, lanes, &self.allowed.clone());
        let halved = (0..loads.len()).filter(|&j| loads[j] > 1.0 && self.can_halve(j));
        let finer = mesh::with_breaks(&grid, halved.map(|j| middle(&grid, j)));
        if finer != *grid {
            self.sizes.note_trial(&sizes::measure(&grid, &interval.values, lanes));
            self.check_limit(&finer)?;
            self.regrid(finer, state);
            return Ok(Review::Regridded);
        }
        let is_shock = |j: &usize| loads[*j] * self.settings.tolerance > SHOCK;
        let can_break = self.can_steepen && !self.rough.is_diffusive;
        match (0..loads.len()).find(is_shock).filter(|_| can_break) {
            Some(subdomain) => Err(self.shock(subdomain)),
            None => Ok(Review::Unchanged),
        }
    }

    /// Makes room ahead of each feature, and merges behind it. True if the grid changed.
    pub(super) fn follow_tracks(&mut self, state: &mut Vec<f64>) -> bool {
        let grid = self.operator.space.grid.clone();
        let allowed = self.sizes.allowed_at(&sizes::measure(&grid, state, 1));
        let loads = self.loads(state, 1, &allowed);
        let (space, count) = (&self.operator.space, grid.subdomains());
        let is_periodic = self.model.space[0].periodic;
        let neighbours = |j: usize| {
            let sides = [(j > 0).then(|| j - 1), (j + 1 < count).then_some(j + 1)];
            sides
                .into_iter()
                .zip([count - 1, 0])
                .filter_map(move |(side, wrapped)| side.or(is_periodic.then_some(wrapped)))
        };
        // A subdomain may be as wide as a busy neighbour, and twice as wide as another.
        let widest = |j: usize, beside: usize| {
            let others = neighbours(j).filter(|&k| k != beside);
            others
                .map(|k| space.width(k) * if loads[k] > BUSY { AS_WIDE } else { TWICE_AS_WIDE })
                .fold(f64::INFINITY, f64::min)
        };
        let mut breaks = vec![grid.breaks[0]];
        let mut j = 0;
        while j < count {
            let is_merged = j + 1 < count
                && loads[j].max(loads[j + 1]) < CALM
                && space.width(j) + space.width(j + 1) <= widest(j, j + 1).min(widest(j + 1, j))
                && self.are_halves(j)
                && self.fits_as_one(j, state, &allowed);
            if !is_merged && space.width(j) > widest(j, j) && self.can_halve(j) {
                breaks.push(middle(&grid, j));
            }
            j += 1 + usize::from(is_merged);
            breaks.push(grid.breaks[j]);
        }
        self.regrid(Grid { breaks, ..*grid }, state)
    }

    /// Whether a subdomain and the next came of halving one. Few widths then occur, which can share their factors.
    fn are_halves(&self, first: usize) -> bool {
        let (space, roots) = (&self.operator.space, &self.rough.roots);
        let [left, joint] = [first, first + 1].map(|k| space.grid.breaks[k]);
        if self.layer.is_some() {
            // A layer's graded subdomains are no halves.
            return !self.pinned.contains(&joint);
        }
        let root = roots[roots.partition_point(|&root| root <= left) - 1];
        let pairs = (left - root) / (2.0 * space.width(first));
        let is_alike = (space.width(first + 1) / space.width(first) - 1.0).abs() < ALIKE;
        is_alike && (pairs - pairs.round()).abs() < 0.25 && !roots.contains(&joint)
    }

    fn fits_as_one(&self, first: usize, state: &[f64], allowed: &[f64]) -> bool {
        let space = &self.operator.space;
        let ends = [space.grid.breaks[first], space.grid.breaks[first + 2]];
        let xs: Vec<f64> = spread(&space.bases[0], None, &ends).collect();
        let allowed = self.allowed_within(ends[1] - ends[0], allowed);
        state.chunks(space.grid.entries()).zip(allowed).all(|(field, allowed)| {
            let series = space.fit(&space.grid.sample(field, [0, 0], &xs, &[0.0]));
            mesh::tails(&space.grid, &series, 1, 0)[0][0] < CALM * allowed
        })
    }
}

fn middle(grid: &Grid, subdomain: usize) -> f64 {
    0.5 * (grid.breaks[subdomain] + grid.breaks[subdomain + 1])
}
