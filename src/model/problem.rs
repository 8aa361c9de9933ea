//! All that a text says: the first-order system, and what that cannot hold.

use super::remark::{Finding, NOWHERE, Remark, Span};
use super::system::Model;
use crate::inside::program::Id;
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Problem {
    /// It runs from the initial values to the end of the span.
    pub model: Model,
    /// What runs, but may not mean what was intended.
    pub notes: Vec<Remark>,
    pub tables: Vec<Table>,
    /// The vectors and indexed names among the unknowns and the named expressions.
    pub families: Vec<Family>,
    /// The parameters that count something, so that their sliders take whole steps.
    pub whole: Vec<String>,
    /// Where the span begins, if the initial values stand inside it.
    pub(super) behind: Option<Id>,
    pub(super) places: Places,
}

/// Data in the text. The first column is what the others depend on.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    pub name: String,
    pub columns: Vec<Column>,
    /// From `table` to `end`.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    pub name: String,
    /// One for each row, and NaN for a gap.
    pub values: Vec<f64>,
}

/// Quantities that differ only in their index, such as `x[1]` to `x[200]`. Their derivatives are a family `x'`.
#[derive(Clone, Debug, PartialEq)]
pub struct Family {
    pub name: String,
    /// By rising index.
    pub members: Vec<Member>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Member {
    /// That of an unknown or a named expression.
    pub name: String,
    pub index: Vec<i64>,
}

/// A part of a model that a solver can speak of without knowing the text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    /// A function, power, quotient or switch: a key of [`Model::spellings`].
    Operation(Id),
    /// An unknown's equation.
    Unknown(usize),
    Event(usize),
    Span,
}

/// Where the parts of a model stand in its text.
#[derive(Clone, Debug, Default)]
pub(super) struct Places {
    pub text: Arc<str>,
    pub operations: BTreeMap<Id, Span>,
    pub unknowns: Vec<Span>,
    pub events: Vec<Span>,
    pub span: Span,
}

impl Problem {
    /// Where the independent variable starts and ends, with both legs of a start inside the span.
    pub(crate) fn span(&self) -> [f64; 2] {
        let [start, end] = self.model.span();
        [self.backward().map_or(start, |leg| leg.span()[1]), end]
    }

    /// The leg from the initial values back to where the span begins, if they stand inside it.
    pub(crate) fn backward(&self) -> Option<Model> {
        let ends = [self.model.ends[0], self.behind?];
        Some(Model { ends, ..self.model.clone() })
    }

    /// A solver's own note, at the text that made `place`.
    pub(crate) fn note(&self, place: Place, message: impl Into<String>) -> Remark {
        let span = match place {
            Place::Operation(id) => self.places.operations.get(&id),
            Place::Unknown(index) => self.places.unknowns.get(index),
            Place::Event(index) => self.places.events.get(index),
            Place::Span => Some(&self.places.span),
        };
        Finding::new(span.unwrap_or(&NOWHERE), message).located(&self.places.text)
    }
}
