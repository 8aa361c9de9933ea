//! All that a text says: the first-order system, and what that cannot hold.

use super::conditions::Conditions;
use super::couplings::Couplings;
use super::remark::{Finding, Remark, Span};
use super::supplement::Supplement;
use super::system::Model;
use crate::inside::program::Id;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Problem {
    /// It runs from the initial values to the end of the span.
    pub model: Model,
    /// Its constraints or its delays, without which the model alone must not be solved.
    pub supplement: Option<Supplement>,
    /// What runs, but may not mean what was intended.
    pub notes: Vec<Remark>,
    pub tables: Vec<Table>,
    /// What stands in the place of the initial values, in a boundary-value problem or an eigenproblem.
    pub conditions: Option<Conditions>,
    /// The vectors and indexed names among the unknowns and the named expressions.
    pub families: Vec<Family>,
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
    Span,
    /// Where a parameter's or a literal's own span begins.
    Byte(usize),
}

/// Where the parts of a model stand in its text.
#[derive(Clone, Debug, Default)]
pub(super) struct Places {
    pub text: Arc<str>,
    pub unknowns: Vec<Span>,
    pub events: Vec<Span>,
    pub span: Span,
}

impl Table {
    /// The rows that have a value in a column, each as the first column's value and that one.
    pub(super) fn rows(&self, column: usize) -> Vec<[f64; 2]> {
        let rows = self.columns[0].values.iter().zip(&self.columns[column].values);
        rows.filter(|row| !row.1.is_nan()).map(|(&at, &value)| [at, value]).collect()
    }
}

impl Problem {
    /// Whether it is an initial-value problem without space.
    pub(crate) fn is_ode_from_a_start(&self) -> bool {
        // Every field is named, so that a new kind of problem cannot be taken for this one unawares.
        let Self { model, conditions, supplement: _, notes: _, tables: _, families: _, behind: _, places: _ } = self;
        model.space.is_empty() && conditions.is_none()
    }

    /// Where the independent variable starts and ends, with both legs of a start inside the span.
    pub(crate) fn span(&self) -> [f64; 2] {
        let [start, end] = self.model.span();
        [self.backward().map_or(start, |leg| leg.span()[1]), end]
    }

    pub(crate) fn couplings(&self) -> Option<&Couplings> {
        self.supplement.as_ref()?.couplings()
    }

    /// Whether it is a PDE with no time. Its solution is then the same all through the model's span.
    pub(crate) fn is_steady(&self) -> bool {
        self.couplings().is_some_and(|couplings| couplings.is_steady)
    }

    /// The leg from the initial values back to where the span begins, if they stand inside it.
    pub(crate) fn backward(&self) -> Option<Model> {
        let ends = [self.model.ends[0], self.behind?];
        Some(Model { ends, ..self.model.clone() })
    }

    /// A solver's own note, at the text that made `place`.
    pub(crate) fn note(&self, place: Place, message: impl Into<String>) -> Remark {
        let span = match place {
            Place::Span => &self.places.span,
            Place::Byte(start) => &(start..start),
        };
        Finding::new(span, message).located(&self.places.text)
    }

    /// Every place in the text that it knows.
    pub(super) fn spans_mut(&mut self) -> impl Iterator<Item = &mut Span> {
        let parameters = self.model.parameters.iter_mut().map(|parameter| &mut parameter.span);
        let literals = self.model.literals.iter_mut().map(|literal| &mut literal.span);
        let Places { unknowns, events, span, .. } = &mut self.places;
        parameters.chain(literals).chain(unknowns).chain(events).chain([span])
    }
}
