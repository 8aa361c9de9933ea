//! Poincaré sections and orbit diagrams: the points at which a long solution crosses a plane, completes a period of its
//! forcing, or has a maximum.
//!
//! ```text
//! Task ─ for each value of its sweep ─> orbit ─ two passes ─> cut ─ the points of each ─> Orbit ─> Returns
//! ```
//!
//! A chaotic solution soon leaves any tolerance, so each orbit says how many of its points a finer pass confirms. No
//! orbit depends on another, so the result is the same however they are shared out.

mod cut;
mod orbit;
mod request;
mod returns;

use serde::{Deserialize, Serialize};

use super::sliders::Sliders;
use super::{Options, Outcome};
use crate::inside::model::{self, Problem};
pub use cut::{Cut, Direction};
pub use request::Request;
pub use returns::{Orbit, Returns};

/// Orbits in a diagram, and in a section of several.
pub const DIAGRAM_COUNT: usize = 240;
pub const SECTION_COUNT: usize = 12;
const MOST_ORBITS: usize = 10_000;
/// In lengths of the model's span, from its start: the times that are kept. What comes before is the transient.
const DIAGRAM_TIMES: [f64; 2] = [2.0, 3.0];
const SECTION_TIMES: [f64; 2] = [1.0, 30.0];

/// What is asked.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Task {
    pub text: String,
    pub options: Options,
    pub cut: Cut,
    /// The times that are kept. The solve goes from the model's start to the later one.
    pub during: [f64; 2],
    /// The quantities that are recorded at each point.
    pub names: Vec<String>,
    pub sweep: Option<Sweep>,
}

/// One orbit for each of some evenly spaced values of a slider.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sweep {
    pub label: String,
    pub range: [f64; 2],
    pub is_log: bool,
    pub count: usize,
}

/// Every `of`-th orbit, from number `index` on. So each share covers the whole range.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Share {
    pub index: usize,
    pub of: usize,
}

impl Share {
    pub const WHOLE: Self = Self { index: 0, of: 1 };
}

/// The times that are kept unless others are asked for.
pub fn usual_times(problem: &Problem, is_diagram: bool) -> [f64; 2] {
    let [start, end] = problem.model.span();
    if is_diagram { DIAGRAM_TIMES } else { SECTION_TIMES }.map(|lengths| start + lengths * (end - start))
}

impl Sweep {
    fn value(&self, index: usize) -> f64 {
        let [low, high] = self.range;
        let place = index as f64 / (self.count - 1).max(1) as f64;
        let value = if self.is_log { low * libm::pow(high / low, place) } else { low + place * (high - low) };
        value.clamp(low.min(high), low.max(high))
    }
}

impl Task {
    pub fn count(&self) -> usize {
        self.sweep.as_ref().map_or(1, |sweep| sweep.count)
    }

    pub fn run(&self, share: Share) -> Returns {
        self.try_run(share).unwrap_or_else(|refusal| Returns::refused(*refusal))
    }

    fn try_run(&self, share: Share) -> Result<Returns, Box<Outcome>> {
        let problem = model::read_problem(&self.text, &self.options.set).map_err(Outcome::refused)?;
        let mut sliders = Sliders::of(&self.text, &problem.model);
        self.check(&problem, &sliders).map_err(Outcome::invalid)?;
        for (name, &value) in &self.options.set {
            sliders.set(name, value);
        }
        let options = Options { set: Default::default(), ..self.options.clone() };
        let cut = self.cut.settled(&sliders.text, &options, &self.names).map_err(Outcome::invalid)?;
        let orbit = |index: usize| {
            let at = self.sweep.as_ref().map(|sweep| {
                sliders.set(&sweep.label, sweep.value(index));
                sweep.value(index)
            });
            Orbit { at, ..orbit::solve(self, &cut, &sliders.text, &options) }
        };
        Ok(Returns {
            refusal: None,
            rule: cut.to_string(),
            variable: problem.model.variable.clone(),
            label: self.sweep.as_ref().map(|sweep| sweep.label.clone()),
            names: self.names.clone(),
            orbits: (share.index..self.count()).step_by(share.of.max(1)).map(orbit).collect(),
        })
    }

    fn check(&self, problem: &Problem, sliders: &Sliders) -> Result<(), String> {
        self.options.check()?;
        let [start, end] = problem.model.span();
        let [from, to] = self.during;
        if !problem.model.space.is_empty() || problem.conditions.is_some() || end < start {
            return Err("This needs an ODE that is solved forwards from a start.".into());
        } else if self.options.is_steered_locally() || self.options.slices.is_some() {
            return Err("This needs the default method, with `tol`. Reset the solver's options.".into());
        } else if !(start <= from && from < to && to.is_finite()) {
            return Err(format!("The times that are kept must rise, from {} or later.", model::readable(start)));
        }
        let Some(Sweep { label, count, .. }) = &self.sweep else { return Ok(()) };
        if !sliders.list.iter().any(|slider| slider.label == *label && slider.is_of_the_equations()) {
            Err(format!("`{label}` is no parameter, and no start that is a number."))
        } else if model::counts(&self.text).contains(label) {
            Err(format!("`{label}` counts something, so it cannot be varied smoothly."))
        } else if !(1..=MOST_ORBITS).contains(count) {
            Err(format!("The number of values must lie between 1 and {MOST_ORBITS}."))
        } else {
            Ok(())
        }
    }
}
