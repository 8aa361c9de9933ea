//! What the study's text means, read once for all the parts of the page.

use std::collections::BTreeMap;

use crate::inside::model::{self, Problem, Remark};
use crate::inside::study::Study;

#[derive(Default)]
pub struct Reading {
    /// What is solved: the model, and then what is assumed.
    pub text: String,
    pub problem: Option<Problem>,
    pub mistakes: Vec<Remark>,
    pub notes: Vec<Remark>,
    /// From the last model without mistakes, so that colours hold while typing.
    pub unknowns: Vec<String>,
}

impl Reading {
    pub fn follow(&mut self, study: &Study) {
        let text = study.text();
        if self.text == text {
            return;
        }
        *self = Self { text, unknowns: std::mem::take(&mut self.unknowns), ..Self::default() };
        if self.is_blank() {
            return;
        }
        match model::read_problem(&self.text, &BTreeMap::new()) {
            Ok(problem) => {
                self.unknowns = problem.model.unknowns.iter().map(|unknown| as_typed(&unknown.name).into()).collect();
                self.unknowns.dedup();
                self.notes.clone_from(&problem.notes);
                self.problem = Some(problem);
            }
            Err(refusal) => {
                self.mistakes = refusal.mistakes;
                self.notes = refusal.notes;
            }
        }
    }

    /// An empty editor is not yet a mistake.
    pub fn is_blank(&self) -> bool {
        self.text.trim().is_empty()
    }
}

/// `z`, for `re(z[3]')`.
fn as_typed(name: &str) -> &str {
    let inner = name.split_once('(').map_or(name, |parts| parts.1);
    inner.split(['[', '\'', ')']).next().unwrap_or(inner)
}
