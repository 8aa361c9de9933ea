//! The diagram as it grows.

use super::field::Field;
use super::locate::Mark;
use crate::inside::model::Model;
use crate::inside::result::{Bifurcation, Branch, Diagram, End, Sample, Special};
use crate::inside::sorting::SharedSort;

const MOST_BRANCHES: usize = 60;
/// Points that differ by less than this, in the measure of `tol`, are one that was met twice.
const SAME_POINT: f64 = 1e-6;
/// The values at a branch point are less sharp than its place.
const SAME_VALUES: f64 = 1e-3;

pub struct Ledger<'a> {
    pub diagram: Diagram,
    listener: &'a mut dyn FnMut(&Diagram),
}

impl<'a> Ledger<'a> {
    pub fn new(model: &Model, field: &Field, listener: &'a mut dyn FnMut(&Diagram)) -> Self {
        let unknowns = model.unknowns.iter().map(|unknown| &unknown.name);
        let names: Vec<String> = unknowns.chain(model.expressions.iter().map(|named| &named.name)).cloned().collect();
        let is_bound = |k: &usize| !field.free.contains(k) && !field.unread.contains(k);
        let bound: Vec<usize> = (0..model.unknowns.len()).filter(is_bound).collect();
        let listed =
            |places: &[usize]| places.iter().map(|&k| format!("`{}`", names[k])).collect::<Vec<_>>().join(", ");
        let bound = listed(&bound);
        let unread = listed(&field.unread);
        let parameter = model.parameters[field.request.parameter].name.clone();
        let diagram = Diagram { parameter, range: field.request.range, names, ..Diagram::default() };
        let mut ledger = Self { diagram, listener };
        if !bound.is_empty() {
            ledger.note(&format!("Conserved sums keep their values from the start, and so determine {bound}."));
        }
        if !unread.is_empty() {
            ledger.note(&format!("The diagram leaves out {unread}, on which no rate depends."));
        }
        ledger
    }

    pub fn note(&mut self, sentence: &str) {
        if !self.diagram.notes.iter().any(|known| known == sentence) {
            self.diagram.notes.push(sentence.into());
        }
    }

    /// Starts a branch, unless there are too many.
    pub fn begin(&mut self, first: Sample) -> bool {
        let is_alike = |branch: &&Branch| branch.is_of_cycles() == first.cycle.is_some();
        if self.diagram.branches.iter().filter(is_alike).count() == MOST_BRANCHES {
            self.note(&format!("There are more branches than the {MOST_BRANCHES} of a kind that are followed."));
            return false;
        }
        self.diagram.branches.push(Branch { samples: vec![first], ends: [End::Open; 2] });
        true
    }

    /// The one that is being followed.
    pub fn branch(&mut self) -> &mut Branch {
        self.diagram.branches.last_mut().expect("a branch has begun")
    }

    /// Ends the branch, and turns it round, so that it can go on from its first sample.
    pub fn turn(&mut self, end: End) {
        let branch = self.branch();
        branch.samples.reverse();
        branch.ends = [end, branch.ends[0]];
    }

    pub fn add(&mut self, sample: Sample) {
        self.branch().samples.push(sample);
        (self.listener)(&self.diagram);
    }

    /// Adds a point of the present branch, and gives its place in the list if it is new.
    pub fn mark(&mut self, field: &Field, Mark { point, .. }: &Mark) -> Option<usize> {
        self.add(point.sample.clone());
        let is_same = |known: &Special| {
            let apart = |k: usize| {
                let [old, new] = [known, point].map(|point| point.sample.extent(field.free[k]));
                let size = field.sizes[k].max(new[1].abs());
                (old[0] - new[0]).abs().max((old[1] - new[1]).abs()) / size
            };
            let within = SAME_POINT + known.error + point.error;
            (known.sample.at - point.sample.at).abs() <= within * field.parameter_unit(point.sample.at)
                && known.period.zip(point.period).is_none_or(|(old, new)| (old / new - 1.0).abs() <= SAME_VALUES)
                && (0..field.size()).all(|k| apart(k) <= SAME_VALUES)
        };
        // A branch that turns where it crosses several others shows no sign of them.
        let covers = |known: &Special| {
            known.kind == point.kind || (known.kind, point.kind) == (Bifurcation::Branch, Bifurcation::Fold)
        };
        let points = &mut self.diagram.points;
        if points.iter().any(|known| covers(known) && is_same(known)) {
            return None;
        }
        let is_replaced = |known: &Special| (known.kind, point.kind) == (Bifurcation::Fold, Bifurcation::Branch);
        let place = points.iter().position(|known| is_replaced(known) && is_same(known)).unwrap_or(points.len());
        points.splice(place..points.len().min(place + 1), [point.clone()]);
        Some(place)
    }

    pub fn finish(mut self) -> Diagram {
        self.diagram.points.order_by(|a, b| a.sample.at.total_cmp(&b.sample.at));
        self.diagram
    }
}
