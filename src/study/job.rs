//! Work that the page hands to a worker. To add a kind, extend the three enums together.

use serde::{Deserialize, Serialize};

use super::probes::{self, Chart};
use super::{Observer, Options, Outcome, Solved, View, run};
use crate::analysis::phase::{self, Portrait};
use crate::model;

/// Points along each side of a phase portrait's grid.
const PORTRAIT_GRID: usize = 96;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Job {
    Solve { text: String, options: Options },
    Portrait { text: String, options: Options, window: [[f64; 2]; 2] },
    Probe { text: String, options: Options, view: View, part: usize },
}

/// What a worker sends back.
#[derive(Serialize, Deserialize)]
pub enum Answer {
    Outcome(Box<Outcome>),
    Portrait(Option<Portrait>),
    Chart(Option<Chart>),
}

/// An answer joined with its question, ready to draw.
pub enum Done {
    Solved(Box<Solved>),
    Portrait([[f64; 2]; 2], Portrait),
    Chart(Box<Job>, Chart),
}

impl Job {
    pub fn run(&self, observer: &mut dyn Observer) -> Answer {
        match self {
            Self::Solve { text, options } => Answer::Outcome(Box::new(run(text, options, observer))),
            Self::Portrait { text, options, window } => Answer::Portrait(
                model::parse_with(text, &options.set)
                    .ok()
                    .map(|model| phase::portrait(&model, model.span()[0], *window, PORTRAIT_GRID)),
            ),
            Self::Probe { text, options, view, part } => Answer::Chart(probes::run(text, options, view, *part)),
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

impl Done {
    pub fn solved(&self) -> Option<&Solved> {
        if let Self::Solved(solved) = self { Some(solved) } else { None }
    }
}
