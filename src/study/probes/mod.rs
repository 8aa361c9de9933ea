//! The paper's experiments, on any model. A probe runs in a worker and answers with a [`Chart`], in parts where it is
//! slow, so that its view fills in as it runs.

mod chart;
pub mod comparison;
pub mod diagnostics;
pub mod differences;
pub mod iteration;
mod reference;
pub mod resolution;
pub mod roots;
pub mod smoothing;
pub mod steps;
mod techniques;
#[cfg(test)]
mod tests;

pub(crate) use chart::FIRST_SHADE;
pub use chart::{Chart, Scale, Series, Style};

use super::number::typeset;
use super::{Options, View};
use crate::inside::chebyshev::from_unit;
use crate::inside::model::{self, Model};
use crate::inside::result::Solution;

/// About how many times a curve is sampled at.
const SAMPLES: usize = 1500;
/// Points of a curve of errors.
const CRESTS: usize = 120;
/// The colour of what is no result: a bound, or the true curve.
const GREY: usize = 6;

/// What a probe is asked about.
pub struct Subject<'a> {
    text: &'a str,
    model: Model,
    options: &'a Options,
    view: &'a View,
    part: usize,
}

/// One part of what `view` shows. `None` if the model is wrong, or the view is no probe.
pub fn run(text: &str, options: &Options, view: &View, part: usize) -> Option<Chart> {
    let model = model::read_problem(text, &options.set)
        .ok()
        .filter(|problem| problem.supplement.is_none() && problem.conditions.is_none());
    let model = model.map(|problem| problem.model);
    let model = model.filter(|model| model.space.len() == usize::from(view.kind() == "differences"))?;
    let subject = Subject { text, model, options, view, part };
    options.check().ok()?;
    match view.kind() {
        "exponents" => diagnostics::exponents(&subject),
        "modes" => diagnostics::modes(&subject),
        "intervals" => diagnostics::intervals(&subject),
        "coefficients" => diagnostics::coefficients(&subject),
        "methods" => comparison::methods(&subject),
        "precision" => comparison::precision(&subject),
        "differences" => differences::at_equal_error(&subject),
        "smoothing" => smoothing::beside_standard(&subject),
        "one-interval" => smoothing::in_one_interval(&subject),
        "resolution" => resolution::chart(&subject),
        "basins" => roots::basins(&subject),
        "sir" => iteration::on_one_interval(&subject),
        "steps" => steps::beside_truth(&subject),
        "slices" => techniques::slices(&subject),
        "transform" => techniques::transform(&subject),
        _ => None,
    }
    .or_else(|| Some(Chart::notice("Nothing was solved.")))
}

impl View {
    /// Which of `choices` the setting names. The first if none.
    pub fn choice(&self, key: &str, choices: &[&str]) -> usize {
        choices.iter().position(|&choice| Some(choice) == self.text(key)).unwrap_or(0)
    }

    /// A setting that a menu stores as text, and a file may hold as a number.
    pub fn amount(&self, key: &str) -> Option<f64> {
        self.number(key).or_else(|| self.text(key)?.parse().ok()).filter(|amount| amount.is_finite())
    }

    pub fn is_on(&self, key: &str) -> bool {
        self.flag(key) == Some(true)
    }
}

impl Subject<'_> {
    /// The unknown that the view is about, and its name.
    fn unknown(&self) -> (usize, &str) {
        let unknowns = &self.model.unknowns;
        let index = unknowns.iter().position(|unknown| Some(&*unknown.name) == self.view.text("unknown")).unwrap_or(0);
        (index, &unknowns[index].name)
    }

    fn time_scale(&self) -> Scale {
        let log = self.view.is_on("log_x");
        Scale { range: (!log).then(|| self.model.span()), ..Scale::new(&self.model.variable, log) }
    }

    fn at(&self, t: f64) -> String {
        format!("{} = {}", self.model.variable, typeset(t, 3))
    }
}

/// Times that are dense where a solution's intervals are short. None is a joint, where it may jump.
fn sample_times(solution: &Solution) -> Vec<f64> {
    let count = solution.pieces.len().max(1);
    let each = (SAMPLES / count).clamp(1, 200);
    let mut times = Vec::new();
    for piece in solution.pieces.iter().step_by(count.div_ceil(SAMPLES)) {
        times.extend((0..each).map(|k| from_unit((2 * k + 1) as f64 / each as f64 - 1.0, piece.start, piece.end)));
    }
    times
}

/// A function at those of `times` where it has a value.
fn curve(times: &[f64], function: &dyn Fn(f64) -> Option<f64>) -> Vec<[f64; 2]> {
    times.iter().filter_map(|&t| Some([t, function(t)?])).collect()
}

/// The crests of a curve of errors, which dips to nothing wherever the error changes sign.
fn crests(errors: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let crest = |near: &[[f64; 2]]| [near[near.len() / 2][0], near.iter().fold(0.0, |top, point| point[1].max(top))];
    errors.chunks(errors.len() / CRESTS + 1).map(crest).collect()
}

fn value(solution: &Solution, unknown: usize, t: f64) -> Option<f64> {
    solution.piece_at(t)?.values(t).nth(unknown)
}
