//! The first mesh. It must show every feature of the coefficients, since two passes that both miss one would agree.

use super::budget::{Budget, Spent};
use super::curve::halved;
use super::rule::spread;
use super::system::{are_finite, run};
use crate::inside::chebyshev::{lobatto_coefficients, lobatto_nodes};
use crate::inside::linalg::largest;
use crate::inside::model::{Conditions, Model};
use crate::inside::program::{Binary, Enclosure, Id, Node, Program, Unary, Var};

/// Joints nearer than this share of their magnitude or of the span are one.
const SAME_PLACE: f64 = 16.0 * f64::EPSILON;
const SAMPLES: usize = 17;
/// A term is seen if its last coefficients are this share of its range.
const SEEN: f64 = 1e-2;
/// Bounds that exceed the samples by this share of them may hide something.
const OVERESTIMATE: f64 = 0.5;
/// Of a term's largest value. Anything smaller changes no result.
const NEGLIGIBLE: f64 = 1e-13;
const MOST_HALVINGS: usize = 40;
/// The work of bounding one operation, or of sampling it.
const COST_OF_A_LOOK: f64 = 2000.0;
/// Stretches in which a switch may change, at one time. More come only of a guard that stays on its level.
const MOST_SUSPECTS: usize = 4000;

/// The places of the conditions, the jumps of the coefficients, and what their narrow features need.
pub fn first_mesh(model: &Model, conditions: &Conditions, budget: &mut Budget) -> Result<Vec<f64>, Spent> {
    let graph = &model.graph;
    let has_state = graph.dependence(Var::is_state);
    let has_place = graph.dependence(|var| var == Var::Time);
    let is_known = |id: &Id| has_place[id.index()] && !has_state[id.index()];
    let known: Vec<Id> = graph.reachable(&model.rates()).into_iter().filter(is_known).collect();
    let of_kind =
        |test: fn(Node) -> bool| Terms::new(model, known.iter().copied().filter(|&id| test(graph.node(id))).collect());

    let mut mesh = conditions.places.clone();
    let span = [mesh[0], mesh[mesh.len() - 1]];
    insert(&mut mesh, &conditions.impulse_edges);
    let jumps = of_kind(|node| matches!(node, Node::Unary(op, _) if op.is_switch())).jumps(span, budget)?;
    insert(&mut mesh, &jumps);
    if mesh.len() == 2 {
        mesh = halved(&mesh);
    }
    of_kind(can_be_narrow).resolve(mesh, &jumps, budget)
}

/// Adds those of the points that are not joints yet.
pub fn insert(mesh: &mut Vec<f64>, points: &[f64]) {
    let length = mesh[mesh.len() - 1] - mesh[0];
    for &point in points {
        let next = mesh.partition_point(|&joint| joint < point);
        let least = SAME_PLACE * point.abs().max(length);
        if (1..mesh.len()).contains(&next) && point - mesh[next - 1] > least && mesh[next] - point > least {
            mesh.insert(next, point);
        }
    }
}

fn can_be_narrow(node: Node) -> bool {
    use Unary::{Atan, Cos, Erf, Exp, Sech, Sin, Tanh};
    matches!(
        node,
        Node::Unary(Exp | Sech | Tanh | Erf | Atan | Sin | Cos, _) | Node::Binary(Binary::Div | Binary::Pow, ..)
    )
}

/// Expressions of the independent variable alone.
struct Terms<'a> {
    model: &'a Model,
    roots: Vec<Id>,
    parts: Vec<Id>,
}

impl<'a> Terms<'a> {
    fn new(model: &'a Model, roots: Vec<Id>) -> Self {
        Self { model, parts: model.graph.reachable(&roots), roots }
    }

    fn bounds(&self, ends: &[f64], budget: &mut Budget) -> Result<Vec<Enclosure>, Spent> {
        budget.spend(COST_OF_A_LOOK * self.parts.len() as f64)?;
        let all = self.model.graph.enclosures(&self.parts, |var| match var {
            Var::Parameter(k) => Enclosure::around(&[self.model.parameters[k as usize].value]),
            _ => Enclosure::around(ends),
        });
        Ok(self.roots.iter().map(|root| all[root.index()]).collect())
    }

    /// Where a term changes its value, by bisection of each stretch in which its bounds allow that.
    fn jumps(&self, span: [f64; 2], budget: &mut Budget) -> Result<Vec<f64>, Spent> {
        let mut jumps = Vec::new();
        let mut suspects = vec![span];
        while !suspects.is_empty() && suspects.len() <= MOST_SUSPECTS {
            for [start, end] in std::mem::take(&mut suspects) {
                if self.bounds(&[start, end], budget)?.iter().all(|bound| bound.low == bound.high) {
                    continue;
                }
                let middle = start + 0.5 * (end - start);
                if start < middle && middle < end && end - start > f64::EPSILON * f64::EPSILON * (span[1] - span[0]) {
                    suspects.extend([[start, middle], [middle, end]]);
                } else {
                    jumps.push(end);
                }
            }
        }
        jumps.extend(suspects.into_iter().map(|[_, end]| end));
        Ok(jumps)
    }

    /// Halves each interval in which a bounded term does more than its samples show.
    fn resolve(&self, mut mesh: Vec<f64>, jumps: &[f64], budget: &mut Budget) -> Result<Vec<f64>, Spent> {
        let model = self.model;
        let mut program = Program::new(&model.graph, &model.inputs()[..1], &self.roots, &model.parameter_values());
        let nodes = lobatto_nodes(SAMPLES);
        let length = mesh[mesh.len() - 1] - mesh[0];
        let mut sizes = vec![0.0_f64; self.roots.len()];
        let mut open: Vec<[f64; 2]> = mesh.windows(2).map(|ends| [ends[0], ends[1]]).collect();
        for _ in 0..MOST_HALVINGS {
            for [start, end] in std::mem::take(&mut open) {
                // At a jump, a term may have the other side's value.
                let margin = if jumps.is_empty() { 0.0 } else { 2.0 * SAME_PLACE * start.abs().max(length) };
                let inside = [start + margin, (end - margin).max(start + margin)];
                let samples = run(&mut program, &spread(&nodes, &inside), SAMPLES);
                let mut is_hidden = false;
                for (k, (bound, with_ends)) in
                    self.bounds(&inside, budget)?.into_iter().zip(self.bounds(&[start, end], budget)?).enumerate()
                {
                    let values = &samples[k * SAMPLES..][..SAMPLES];
                    // A pole is for the solution to deal with.
                    if are_finite(values) && are_finite(&[with_ends.low, with_ends.high]) {
                        sizes[k] = sizes[k].max(largest(values));
                        is_hidden |= hides_something(values, bound, NEGLIGIBLE * sizes[k]);
                    }
                }
                if is_hidden {
                    let middle = start + 0.5 * (end - start);
                    insert(&mut mesh, &[middle]);
                    open.extend([[start, middle], [middle, end]]);
                }
            }
        }
        Ok(mesh)
    }
}

fn hides_something(values: &[f64], bound: Enclosure, negligible: f64) -> bool {
    let seen = Enclosure::around(values);
    let excess = (bound.high - seen.high).max(seen.low - bound.low);
    let tail = largest(&lobatto_coefficients(values)[SAMPLES - 2..]);
    excess > OVERESTIMATE * largest(values) + negligible || tail > SEEN * (seen.high - seen.low) + negligible
}
