//! Solves the linear problem `v' - J v = load`, with its conditions, on a mesh.
//!
//! 1. In each interval the slopes at the nodes are eliminated. That leaves one relation between its two ends.
//! 2. Between two places of conditions, the joints are eliminated in turn. That leaves one relation between those.
//! 3. These relations and the conditions are a small dense system.
//!
//! No step prefers a direction, so modes that grow and modes that decay are equally harmless.

use super::budget::{Budget, Spent};
use super::curve::Curve;
use super::reduction::{Reduction, equilibrate};
use super::rule::Rule;
use super::system::{Linear, Load};
use crate::inside::linalg::dot;

/// Rows or columns that are this close to dependent are so.
const DEPENDENT: f64 = 1e-13;

pub struct Factors<'a> {
    rule: &'a Rule,
    mesh: Vec<f64>,
    /// The unit of each unknown.
    scales: Vec<f64>,
    /// Each with the factors of its rows.
    intervals: Vec<(Reduction, Vec<f64>)>,
    /// For each interval, the elimination of the joint at its left end. `None` at a place of conditions.
    joints: Vec<Option<Reduction>>,
    /// The joints at which conditions stand, with both ends of the span.
    anchors: Vec<usize>,
    whole: Reduction,
    condition_factors: Vec<f64>,
    pub is_singular: bool,
    /// Whether a pivot is no larger than the rounding of its column.
    pub has_cancelled: bool,
}

impl<'a> Factors<'a> {
    pub fn new(rule: &'a Rule, linear: &Linear, scales: &[f64], budget: &mut Budget) -> Result<Self, Spent> {
        let n = scales.len();
        let mesh = linear.mesh.clone();
        let anchors: Vec<usize> = linear.places.iter().map(|&place| mesh.partition_point(|&x| x < place)).collect();
        let columns = anchors.len() * n;
        budget.spend_on_blocks(mesh.len() - 1, rule.modes() * n)?;
        budget.spend(columns as f64 * columns as f64 * columns as f64)?;
        let intervals: Vec<_> = (0..mesh.len() - 1).map(|index| condense(rule, linear, scales, index)).collect();

        let mut joints = Vec::with_capacity(intervals.len());
        let mut whole = vec![0.0; (columns - n) * columns];
        for (stretch, ends) in anchors.windows(2).enumerate() {
            let mut relation = intervals[ends[0]].0.remainder();
            joints.push(None);
            for (next, _) in &intervals[ends[0] + 1..ends[1]] {
                let joint = join(&relation, &next.remainder(), n);
                relation = joint.remainder();
                joints.push(Some(joint));
            }
            for (row, entries) in relation.chunks_exact(2 * n).enumerate() {
                whole[(stretch * n + row) * columns + stretch * n..][..2 * n].copy_from_slice(entries);
            }
        }
        let mut conditions = linear.conditions.clone();
        conditions.iter_mut().zip(scales.iter().cycle()).for_each(|(entry, scale)| *entry *= scale);
        let condition_factors = equilibrate(&mut conditions, columns);
        let transposed = (0..conditions.len()).map(|k| conditions[k % n * columns + k / n]).collect();
        let are_dependent = Reduction::new(transposed, n, n).pivots().any(|pivot| pivot < DEPENDENT);
        whole.extend(conditions);
        let column_size = |k: usize| whole[k..].iter().step_by(columns).fold(0.0, |size, entry| entry.abs().max(size));
        let column_sizes: Vec<f64> = (0..columns).map(column_size).collect();
        let whole = Reduction::new(whole, columns, columns);
        let has_cancelled = whole.pivots().zip(column_sizes).any(|(pivot, size)| pivot < DEPENDENT * size);
        let is_singular = are_dependent || whole.is_singular;
        Ok(Self {
            rule,
            mesh,
            scales: scales.to_vec(),
            intervals,
            joints,
            anchors,
            whole,
            condition_factors,
            is_singular,
            has_cancelled,
        })
    }

    pub fn solve(&self, load: &Load) -> Curve {
        let n = self.scales.len();
        let inner = self.rule.count() * n;
        let mut interval_sides = self.interval_sides(load);
        let mut joint_sides = vec![0.0; 2 * n * self.intervals.len()];
        let mut whole_side = Vec::with_capacity(self.anchors.len() * n);
        for (index, side) in interval_sides.chunks_exact_mut(inner + n).enumerate() {
            self.intervals[index].0.reflect(side);
            let Some(joint) = &self.joints[index] else {
                whole_side.extend(&side[inner..]);
                continue;
            };
            let carried = whole_side.len() - n;
            let stacked = &mut joint_sides[2 * n * index..][..2 * n];
            stacked[..n].copy_from_slice(&whole_side[carried..]);
            stacked[n..].copy_from_slice(&side[inner..]);
            joint.reflect(stacked);
            whole_side[carried..].copy_from_slice(&stacked[n..]);
        }
        whole_side.extend(load.conditions.iter().zip(&self.condition_factors).map(|(value, factor)| value * factor));
        self.whole.reflect(&mut whole_side);
        let mut at_anchors = vec![0.0; whole_side.len()];
        self.whole.substitute(&whole_side, &mut at_anchors);
        self.expand(&interval_sides, &self.values_at_joints(&at_anchors, &joint_sides))
    }

    fn interval_sides(&self, load: &Load) -> Vec<f64> {
        let n = self.scales.len();
        let count = self.rule.count();
        let points = count * self.intervals.len();
        let mut sides = Vec::with_capacity((count + 1) * n * self.intervals.len());
        for (index, (_, factors)) in self.intervals.iter().enumerate() {
            let first = sides.len();
            let half = 0.5 * (self.mesh[index + 1] - self.mesh[index]);
            for (unknown, scale) in self.scales.iter().enumerate() {
                sides.extend(load.rates[unknown * points + index * count..][..count].iter().map(|f| half * f / scale));
            }
            sides.extend(load.jumps[index * n..][..n].iter().zip(&self.scales).map(|(jump, scale)| jump / scale));
            sides[first..].iter_mut().zip(factors).for_each(|(side, factor)| *side *= factor);
        }
        sides
    }

    fn values_at_joints(&self, at_anchors: &[f64], joint_sides: &[f64]) -> Vec<f64> {
        let n = self.scales.len();
        let mut values = vec![0.0; self.mesh.len() * n];
        for (anchor, known) in self.anchors.iter().zip(at_anchors.chunks_exact(n)) {
            values[anchor * n..][..n].copy_from_slice(known);
        }
        let mut local = vec![0.0; 3 * n];
        for ends in self.anchors.windows(2) {
            local[n..2 * n].copy_from_slice(&values[ends[0] * n..][..n]);
            for index in (ends[0]..ends[1]).rev() {
                let Some(joint) = &self.joints[index] else { continue };
                local[2 * n..].copy_from_slice(&values[(index + 1) * n..][..n]);
                joint.substitute(&joint_sides[2 * n * index..], &mut local);
                values[index * n..][..n].copy_from_slice(&local[..n]);
            }
        }
        values
    }

    fn expand(&self, interval_sides: &[f64], at_joints: &[f64]) -> Curve {
        let n = self.scales.len();
        let count = self.rule.count();
        let inner = count * n;
        let mut curve = Curve::zero(&self.mesh, n, self.rule);
        let mut local = vec![0.0; inner + 2 * n];
        for (index, side) in interval_sides.chunks_exact(inner + n).enumerate() {
            local[inner..].copy_from_slice(&at_joints[index * n..][..2 * n]);
            self.intervals[index].0.substitute(side, &mut local);
            for (unknown, scale) in self.scales.iter().enumerate() {
                let slopes = &local[unknown * count..][..count];
                let series = curve.series_mut(index, unknown);
                for (coefficient, row) in series.iter_mut().zip(self.rule.integral.chunks_exact(count)) {
                    *coefficient = scale * dot(row, slopes);
                }
                series[0] += scale * local[inner + unknown];
            }
        }
        curve
    }
}

/// With the slopes W at the nodes, and the values L and R at the ends: `W - (h/2) J (L + S W)` and `R - L - s W`.
fn condense(rule: &Rule, linear: &Linear, scales: &[f64], index: usize) -> (Reduction, Vec<f64>) {
    let n = scales.len();
    let count = rule.count();
    let inner = count * n;
    let columns = inner + 2 * n;
    let half = 0.5 * (linear.mesh[index + 1] - linear.mesh[index]);
    let mut matrix = vec![0.0; (inner + n) * columns];
    let (at_nodes, at_end) = matrix.split_at_mut(inner * columns);
    for (number, row) in at_nodes.chunks_exact_mut(columns).enumerate() {
        let unknown = number / count;
        let node = number % count;
        for other in 0..n {
            let gain = -half * linear.entry(unknown, other)[index * count + node] * (scales[other] / scales[unknown]);
            let rises = &rule.rises[node * count..][..count];
            row[other * count..].iter_mut().zip(rises).for_each(|(entry, rise)| *entry = gain * rise);
            row[inner + other] = gain;
        }
        row[number] += 1.0;
    }
    for (unknown, row) in at_end.chunks_exact_mut(columns).enumerate() {
        row[unknown * count..].iter_mut().zip(&rule.rises[count * count..]).for_each(|(entry, rise)| *entry = -rise);
        row[inner + unknown] = -1.0;
        row[inner + n + unknown] = 1.0;
    }
    let factors = equilibrate(&mut matrix, columns);
    (Reduction::new(matrix, columns, inner), factors)
}

/// Eliminates the end that two relations share. The columns are that end, the first end and the last.
fn join(before: &[f64], after: &[f64], n: usize) -> Reduction {
    let mut matrix = vec![0.0; 6 * n * n];
    let (upper, lower) = matrix.split_at_mut(3 * n * n);
    for (row, relation) in upper.chunks_exact_mut(3 * n).zip(before.chunks_exact(2 * n)) {
        row[..n].copy_from_slice(&relation[n..]);
        row[n..2 * n].copy_from_slice(&relation[..n]);
    }
    for (row, relation) in lower.chunks_exact_mut(3 * n).zip(after.chunks_exact(2 * n)) {
        row[..n].copy_from_slice(&relation[..n]);
        row[2 * n..].copy_from_slice(&relation[n..]);
    }
    Reduction::new(matrix, 3 * n, n)
}
