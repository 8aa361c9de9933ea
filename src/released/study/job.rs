//! The workers' jobs as released.

use serde::{Deserialize, Serialize};

use super::probes::Chart;
use super::{Backlog, Observer, Options, Outcome, Parcel, Solved, View};
use crate::inside::study as inside;
use crate::released::analysis::phase::{self, Portrait};
use crate::released::gwrm::Node;
use crate::released::model;

/// Points along each side of a phase portrait's grid.
const PORTRAIT_GRID: usize = 96;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Job {
    Solve { text: String, options: Options },
    Portrait { text: String, options: Options, window: [[f64; 2]; 2] },
    Probe { text: String, options: Options, view: View, part: usize },
    Nodes(String, Options, Vec<Node>),
}

#[derive(Serialize, Deserialize)]
pub enum Answer {
    Outcome(Box<Outcome>),
    Portrait(Option<Portrait>),
    Chart(Option<Chart>),
    Nodes(Parcel),
    Paused(Parcel, Backlog),
}

pub enum Done {
    Solved(Box<Solved>),
    Portrait([[f64; 2]; 2], Portrait),
    Chart(Box<Job>, Chart),
}

impl Job {
    pub fn run(&self, parcels: Option<Vec<Parcel>>, observer: &mut dyn Observer) -> Answer {
        if let Self::Portrait { text, options, window } = self {
            let model = model::parse_with(text, &options.set).ok();
            return Answer::Portrait(
                model.map(|model| phase::portrait(&model, model.span()[0], *window, PORTRAIT_GRID)),
            );
        }
        match self.inside().run(parcels, &mut inside::expanded::Expanding::new(observer)) {
            inside::Answer::Outcome(outcome) => Answer::Outcome(Box::new(Outcome::of(*outcome))),
            inside::Answer::Chart(chart) => Answer::Chart(chart),
            inside::Answer::Nodes(parcel) => Answer::Nodes(parcel),
            inside::Answer::Paused(parcel, backlog) => Answer::Paused(parcel, backlog),
            _ => Answer::Portrait(None),
        }
    }

    pub fn finish(&self, answer: Answer) -> Option<Done> {
        match (self, answer) {
            (Self::Solve { text, options }, Answer::Outcome(outcome)) => {
                Some(Done::Solved(Box::new(Solved::new(text, options, outcome, None).ok()?)))
            }
            (Self::Portrait { window, .. }, Answer::Portrait(portrait)) => Some(Done::Portrait(*window, portrait?)),
            (_, Answer::Chart(chart)) => Some(Done::Chart(Box::new(self.clone()), chart?)),
            _ => None,
        }
    }

    fn inside(&self) -> inside::Job {
        match self.clone() {
            Self::Solve { text, options } => inside::Job::Solve { text, options: options.inside() },
            Self::Portrait { text, options, window } => {
                inside::Job::Portrait { text, options: options.inside(), window }
            }
            Self::Probe { text, options, view, part } => {
                inside::Job::Probe { text, options: options.inside(), view, part }
            }
            Self::Nodes(text, options, nodes) => inside::Job::Nodes(text, options.inside(), nodes),
        }
    }

    /// `None` for work that the release did not do. A view draws what it can without it.
    pub(crate) fn of(job: inside::Job, solved: &Solved) -> Option<Self> {
        let options = solved.options().clone();
        match job {
            inside::Job::Solve { text, .. } => Some(Self::Solve { text, options }),
            inside::Job::Through { text, start, .. } if !start.values.is_empty() => {
                let place = |(name, value): &(String, f64)| Some((model::edit::initial_value(&text, name)?, *value));
                let numbers = start.values.iter().map(place).collect::<Option<_>>()?;
                Some(Self::Solve { text: model::edit::with_numbers(&text, numbers), options })
            }
            inside::Job::Portrait { text, window, .. } => Some(Self::Portrait { text, options, window }),
            inside::Job::Probe { text, view, part, .. } => Some(Self::Probe { text, options, view, part }),
            _ => None,
        }
    }
}

impl Done {
    pub fn solved(&self) -> Option<&Solved> {
        if let Self::Solved(solved) = self { Some(solved) } else { None }
    }

    pub(crate) fn inside(&self, solved: &Solved) -> Option<inside::Done> {
        match self {
            Self::Solved(other) => Some(inside::Done::Solved(Box::new(other.inside.clone()))),
            Self::Chart(job, chart) => Some(inside::Done::Chart(Box::new(job.inside()), chart.clone())),
            // The released portrait lacks the curves that are drawn now, so it is made again for its window.
            &Self::Portrait(window, _) => {
                let job = Job::Portrait { text: solved.text().into(), options: solved.options().clone(), window };
                job.inside().finish(job.inside().run(None, &mut ()))
            }
        }
    }
}
