//! Named expressions while the solution slides along a switch that they hold. They then take the blend of their two
//! sides' values that keeps it there, as a friction force takes the value that holds a block at rest.

use crate::inside::model::Model;
use crate::inside::program::{Id, Node, Surface, Unary, Var};
use crate::inside::result::{Piece, Solution};

/// A guard is at rest on its level if it is nearer than this share of what either side would move it in an interval,
/// or than the second share of its terms' size.
const SHARE_OF_MOTION: f64 = 1e-3;
const SHARE_OF_SIZE: f64 = 1e-9;

#[derive(Clone, Debug)]
pub struct Sliding {
    model: Model,
    /// The switches that both the rates and the named expressions hold, with their guards.
    switches: Vec<(Id, Unary, Id)>,
}

/// What is built for one set of surfaces.
struct Blend {
    surfaces: Vec<Surface>,
    named: Vec<Id>,
    slopes: Vec<Id>,
}

impl Sliding {
    /// `None` if no named expression can have such a value.
    pub fn new(model: &Model) -> Option<Self> {
        let graph = &model.graph;
        let as_switch = |id: Id| match graph.node(id) {
            Node::Unary(op, guard) if op.is_switch() && model.space.is_empty() => Some((id, op, guard)),
            _ => None,
        };
        let named: Vec<Id> = model.expressions.iter().map(|named| named.value).collect();
        let mut switches: Vec<_> = graph.reachable(&named).into_iter().filter_map(as_switch).collect();
        switches.first()?;
        let has_state = graph.dependence(Var::is_state);
        let in_rates = graph.reachable(&model.rates());
        switches.retain(|(id, ..)| has_state[id.index()] && in_rates.binary_search(id).is_ok());
        (!switches.is_empty()).then(|| Self { model: model.clone(), switches })
    }

    /// Puts the sliding values into the named expressions' columns.
    pub fn mend(&self, solution: &Solution, times: &[f64], columns: &mut [Vec<f64>]) {
        let mut model = self.model.clone();
        let guards: Vec<Id> = self.switches.iter().map(|switch| switch.2).collect();
        let sizes = model.graph.magnitudes(&guards, None);
        let mut blends = Vec::new();
        let mut last: Option<(f64, Vec<Id>)> = None;
        for (k, &t) in times.iter().enumerate() {
            let Some(piece) = solution.piece_at(t) else { continue };
            if last.as_ref().is_none_or(|last| last.0 != piece.start) {
                last = Some((piece.start, self.named_on(piece, &mut model, &sizes, &mut blends)));
            }
            if let Some((_, named)) = last.as_ref().filter(|last| !last.1.is_empty()) {
                let values = model.values_at(t, &piece.values(t).collect::<Vec<f64>>());
                columns.iter_mut().zip(named).for_each(|(column, id)| column[k] = values[id.index()]);
            }
        }
    }

    /// The named expressions as they are on an interval. Empty if nothing slides there.
    fn named_on(&self, piece: &Piece, model: &mut Model, sizes: &[Id], blends: &mut Vec<Blend>) -> Vec<Id> {
        let length = piece.end - piece.start;
        let middle = piece.start + 0.5 * length;
        let state: Vec<f64> = piece.values(middle).collect();
        let mut values = model.values_at(middle, &state);
        let mut resting = Vec::new();
        for (&(switch, op, guard), size) in self.switches.iter().zip(sizes) {
            let value = values[guard.index()];
            let level = if op == Unary::Floor { value.round() } else { 0.0 };
            let sides = if op == Unary::Floor { [level - 1.0, level] } else { [-1.0, 1.0] };
            let distance = (value - level).abs() - SHARE_OF_SIZE * values[size.index()];
            // Either side's push is at most the jump between them, which the switch shows when it is taken alone.
            let surface = Surface { switch, guard, sides };
            let Some(alone) = blend(model, vec![surface], blends) else { continue };
            if values.len() < model.graph.size() {
                values = model.values_at(middle, &state);
            }
            let jump = (values[alone.slopes[0].index()] - values[alone.slopes[1].index()]) * length;
            resting.extend((jump > 0.0 && distance <= SHARE_OF_MOTION * jump).then_some((surface, distance)));
        }
        while !resting.is_empty() {
            let surfaces: Vec<Surface> = resting.iter().map(|entry| entry.0).collect();
            let Some(blend) = blend(model, surfaces, blends) else { break };
            let values = model.values_at(middle, &state);
            let mut pushes = blend.slopes.chunks(2).map(|sides| {
                let [below, above] = [sides[0], sides[1]].map(|slope| values[slope.index()] * length);
                below.min(-above)
            });
            let count = resting.len();
            resting.retain(|&(_, distance)| {
                pushes.next().is_some_and(|push| push > 0.0 && distance <= SHARE_OF_MOTION * push)
            });
            if resting.len() == count {
                return blend.named.clone();
            }
        }
        Vec::new()
    }
}

fn blend<'a>(model: &mut Model, surfaces: Vec<Surface>, blends: &'a mut Vec<Blend>) -> Option<&'a Blend> {
    if blends.iter().all(|blend| blend.surfaces != surfaces) {
        let named: Vec<Id> = model.expressions.iter().map(|named| named.value).collect();
        let rates = model.rates();
        let sliding = model.graph.slide(&surfaces, &rates, &named)?;
        blends.push(Blend { surfaces: surfaces.clone(), named: sliding.others, slopes: sliding.slopes });
    }
    blends.iter().find(|blend| blend.surfaces == surfaces)
}
