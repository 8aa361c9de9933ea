//! Work that the page hands to a worker. To add a kind, extend the three enums together.

use serde::{Deserialize, Serialize};

use super::probes::{self, Chart};
use super::run::{is_swept, run_parsed};
use super::sweep::Resumed;
use super::{Backlog, Observer, Options, Outcome, Parcel, Solved, View, clock, slices, sweep};
use crate::inside::analysis::phase::{self, Portrait};
use crate::inside::gwrm::Node;
use crate::inside::model::{self, Model};

/// Points along each side of a phase portrait's grid.
const PORTRAIT_GRID: usize = 96;

/// `Nodes` is a batch of a paused solve: nodes of a sweep, or slices.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Job {
    Solve { text: String, options: Options },
    Portrait { text: String, options: Options, window: [[f64; 2]; 2] },
    Probe { text: String, options: Options, view: View, part: usize },
    Nodes(String, Options, Vec<Node>),
}

/// What a worker sends back.
#[derive(Serialize, Deserialize)]
pub enum Answer {
    Outcome(Box<Outcome>),
    Portrait(Option<Portrait>),
    Chart(Option<Chart>),
    Nodes(Parcel),
    /// A sweep that is worth sharing: what it has solved, and what it leaves to [`Job::Nodes`].
    Paused(Parcel, Backlog),
}

/// An answer joined with its question, ready to draw.
pub enum Done {
    Solved(Box<Solved>),
    Portrait([[f64; 2]; 2], Portrait),
    Chart(Box<Job>, Chart),
}

impl Job {
    /// With `parcels`, a solve may answer [`Answer::Paused`]. They are all that its earlier runs and their nodes gave.
    pub fn run(&self, parcels: Option<Vec<Parcel>>, observer: &mut dyn Observer) -> Answer {
        match self {
            Self::Solve { text, options } => {
                let (started, parsed) = (clock::now(), model::parse_with(text, &options.set));
                if let (Ok(model), Some(parcels)) = (&parsed, parcels)
                    && let Some(resumed) = resume(model, options, parcels, observer)
                {
                    return match resumed {
                        Resumed::Finished(outcome) => Answer::Outcome(outcome),
                        Resumed::Paused(parcel, backlog) => Answer::Paused(parcel, backlog),
                    };
                }
                Answer::Outcome(Box::new(run_parsed(started, parsed, options, observer)))
            }
            Self::Portrait { text, options, window } => Answer::Portrait(
                model::parse_with(text, &options.set)
                    .ok()
                    .map(|model| phase::portrait(&model, model.span()[0], *window, PORTRAIT_GRID)),
            ),
            Self::Probe { text, options, view, part } => Answer::Chart(probes::run(text, options, view, *part)),
            Self::Nodes(text, options, batch) if options.slices.is_some() => {
                Answer::Nodes(slices::solve_batch(text, options, batch))
            }
            Self::Nodes(text, options, nodes) => Answer::Nodes(sweep::solve_nodes(text, options, nodes)),
        }
    }

    /// `None` if there is nothing to draw.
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
}

/// `None` for a solve that is never shared.
fn resume(model: &Model, options: &Options, parcels: Vec<Parcel>, observer: &mut dyn Observer) -> Option<Resumed> {
    if options.slices.is_some() {
        Some(slices::resume(model, options, &parcels, observer))
    } else if is_swept(model, options) {
        sweep::resume(model, options, parcels, observer)
    } else {
        None
    }
}

impl Done {
    pub fn solved(&self) -> Option<&Solved> {
        if let Self::Solved(solved) = self { Some(solved) } else { None }
    }
}
