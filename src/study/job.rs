//! Work that the page hands to a worker. To add a kind, extend the three enums together.

use serde::{Deserialize, Serialize};

use super::{Observer, Options, Outcome, Solved, run};
use crate::analysis::phase::{self, Portrait};
use crate::model;

/// Points along each side of a phase portrait's grid.
const PORTRAIT_GRID: usize = 96;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Job {
    Solve { text: String, options: Options },
    Portrait { text: String, options: Options, window: [[f64; 2]; 2] },
}

/// What a worker sends back.
#[derive(Serialize, Deserialize)]
pub enum Answer {
    Outcome(Box<Outcome>),
    Portrait(Option<Portrait>),
}

/// An answer joined with its question, ready to draw.
pub enum Done {
    Solved(Box<Solved>),
    Portrait([[f64; 2]; 2], Portrait),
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
        }
    }

    /// `None` if there is nothing to draw.
    pub fn finish(&self, answer: Answer) -> Option<Done> {
        match (self, answer) {
            (Self::Solve { text, options }, Answer::Outcome(outcome)) => {
                Some(Done::Solved(Box::new(Solved::new(text, options, outcome, None).ok()?)))
            }
            (Self::Portrait { window, .. }, Answer::Portrait(portrait)) => Some(Done::Portrait(*window, portrait?)),
            _ => None,
        }
    }
}

impl Done {
    pub fn solved(&self) -> Option<&Solved> {
        if let Self::Solved(solved) = self { Some(solved) } else { None }
    }
}
