//! Narrow features in terms of one field's own value, which a field could pass between two nodes.

use super::plan::Plan;
use crate::inside::gwrm::watch::{Axes, Lookout, MOST_AXES, Point};
use crate::inside::program::Var;

/// The values that a field has at one time are taken to show a term at this many steps through their range.
const STEPS: usize = 32;
/// In between two times, only so many are sure to be seen.
const STEPS_IN_TIME: usize = 3;

pub struct Reactions(Vec<Lookout>);

impl Reactions {
    pub fn new(plan: &Plan) -> Self {
        let lookout = |field: usize| {
            let axes = |var: Var| match var == Var::state(field) {
                true => Some(Axes::only(0)),
                false => var.is_uniform().then_some(Axes::NONE),
            };
            Lookout::new(&plan.graph, &plan.terms.products, axes, |_| true)
        };
        Self((0..plan.fields()).map(lookout).collect())
    }

    /// Whether a term does something that the nodes may miss, as the fields go from one set of ranges to another.
    pub fn hide_something(&mut self, plan: &Plan, before: &[[f64; 2]], after: &[[f64; 2]]) -> bool {
        let scene =
            |var, point: &Point| if let Var::Parameter(i) = var { plan.parameters[i as usize] } else { point[0] };
        let steps = |[low, high]: [f64; 2], count: usize| {
            (0..=count).map(move |k| low + (high - low) * k as f64 / count as f64)
        };
        self.0.iter_mut().zip(before.iter().zip(after)).any(|(lookout, (&before, &after))| {
            let whole = [before[0].min(after[0]), before[1].max(after[1])];
            let samples = steps(before, STEPS).chain(steps(after, STEPS)).chain(steps(whole, STEPS_IN_TIME));
            lookout.forget_samples();
            lookout.sample(&scene, &[&samples.collect::<Vec<f64>>()]);
            lookout.search(&scene, whole.map(|end| [end; MOST_AXES])).is_some()
        })
    }
}
