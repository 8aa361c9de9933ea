//! Fitting parameters and starts to a model's tables, by least squares.
//!
//! ```text
//! subject ─ the data, and what is varied ─> trial ─ one solve ─> slopes ─ sensitivity, or differences
//! search ─ steps within a trusted region ─> polish ─ Newton's method, and the check ─> verdict ─> Fitted
//! ```
//!
//! A fit can be taken one step at a time, so that the page can show it. It gives the same bits either way.

pub mod data;
mod directions;
mod fitted;
mod polish;
mod search;
mod sensitivity;
mod slopes;
mod subject;
mod trial;
mod verdict;

use serde::{Deserialize, Serialize};

use super::sheet::{self, Sheet};
use super::{Options, Outcome, Study};
pub use fitted::{Estimate, Fitted};
use polish::Polished;
pub use search::Stage;
use subject::Subject;
use trial::Trial;

/// Of the values in the text while the fit runs.
const PASSING_DIGITS: usize = 4;
/// A second search must lower the sum of squares to this share to be preferred.
const CLEARLY_LOWER: f64 = 0.999;
/// The share of its size by which a number is moved for a second search.
const NUDGE: f64 = 0.2;
/// Either way from its value, for a number that has no effect.
const DECADES_TRIED: i32 = 9;

/// What is asked.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Task {
    pub text: String,
    pub options: Options,
    /// The labels of sliders: `k`, or `x(0)`.
    pub vary: Vec<String>,
    /// The data are the tables from this one on.
    pub first_table: usize,
    /// What reading the data had to say.
    pub notes: Vec<String>,
}

/// How far a fit has come.
#[derive(Serialize, Deserialize)]
pub enum Advance {
    /// With the model's text at the values so far.
    Step(Stage, String),
    Ended(Box<Fitted>),
}

impl Task {
    pub fn of(study: &Study) -> Self {
        let Study { options, vary, .. } = study.clone();
        Self { text: study.text(), options, vary, first_table: 0, notes: Vec::new() }
    }

    /// Adds a CSV file to the study as a table, which is then the only data.
    pub fn with_data(study: &mut Study, csv: &str) -> Result<Self, String> {
        let sheet = Sheet::read(csv)?;
        let first_table = sheet::count_tables(&study.model);
        (study.model, _) = sheet.added_to(&study.model, "")?;
        Ok(Self { first_table, notes: sheet.notes, ..Self::of(study) })
    }

    /// The whole fit. `listener` hears of each step.
    pub fn run(&self, listener: &mut dyn FnMut(&Stage)) -> Fitted {
        let mut stage = None;
        loop {
            match self.advance(stage.take()) {
                Advance::Step(next, _) => listener(stage.insert(next)),
                Advance::Ended(fitted) => return *fitted,
            }
        }
    }

    /// One step from `stage`, or from the values in the text.
    pub fn advance(&self, stage: Option<Stage>) -> Advance {
        let subject = match Subject::new(self) {
            Ok(subject) => subject,
            Err(refusal) => return Advance::Ended(Box::new(Fitted::failed(*refusal))),
        };
        let mut stage = stage.unwrap_or_else(|| Stage::first(&subject));
        let ended = match search::step(&subject, &mut stage) {
            Ok(true) => {
                let text = subject.rounded_text(&stage.values, PASSING_DIGITS);
                return Advance::Step(stage, text);
            }
            Ok(false) => finish(&subject, stage),
            Err(cause) => Err(cause),
        };
        let stopped = |cause| Fitted::failed(Outcome::stopped(format!("The fit cannot go on from here. {cause}")));
        Advance::Ended(Box::new(ended.unwrap_or_else(stopped)))
    }
}

fn finish(subject: &Subject, mut stage: Stage) -> Result<Fitted, String> {
    let mut best = polish::polish(subject, &stage)?;
    // The exact slopes know nothing of two switches that coincide, and an observation may sit on a jump.
    if best.slopes.is_exact && !best.is_smooth {
        stage.may_be_exact = false;
        best = search_again(subject, stage.restarted(&best.trial.values))?;
    }
    if !best.is_sound(subject.options.tol) && !stage.is_spent(subject) {
        let other = search_again(subject, stage.restarted(&second_start(subject, &best))).ok();
        best = other.filter(|other| other.trial.cost() < CLEARLY_LOWER * best.trial.cost()).unwrap_or(best);
    }
    Ok(verdict::of(subject, &best))
}

/// A search may end on a saddle, if two like terms began equal, or on a plateau, if a rate began far too large.
/// So every number is nudged, and one that has no effect takes the best of other orders of magnitude.
fn second_start(subject: &Subject, first: &Polished) -> Vec<f64> {
    let mut values = first.stage.scattered(subject, &first.trial.values, NUDGE);
    for idle in (0..values.len()).filter(|j| !first.effective.contains(j)) {
        let trials = (-DECADES_TRIED..=DECADES_TRIED).filter_map(|decades| {
            let mut scaled = values.clone();
            scaled[idle] *= libm::exp10(decades.into());
            Trial::rough(subject, subject.within_bounds(scaled.into_iter())).ok()
        });
        values = trials.min_by(|a, b| a.cost().total_cmp(&b.cost())).map_or(values.clone(), |trial| trial.values);
    }
    values
}

fn search_again(subject: &Subject, mut stage: Stage) -> Result<Polished, String> {
    while search::step(subject, &mut stage)? {}
    polish::polish(subject, &stage)
}
