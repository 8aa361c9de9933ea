//! What the study's text means, read once for all the parts of the page.

use crate::inside::model::{self, Diagnostic, Model};
use crate::inside::study::Study;

#[derive(Default)]
pub struct Reading {
    /// What is solved.
    pub text: String,
    pub model: Option<Model>,
    pub mistakes: Vec<Diagnostic>,
    /// From the last model without mistakes, so that colours hold while typing.
    pub unknowns: Vec<String>,
}

impl Reading {
    pub fn follow(&mut self, study: &Study) {
        if self.text == study.model {
            return;
        }
        self.text.clone_from(&study.model);
        self.model = None;
        self.mistakes.clear();
        if self.is_blank() {
            return;
        }
        match model::parse(&self.text) {
            Ok(model) => {
                self.unknowns = model.unknowns.iter().map(|unknown| unknown.name.clone()).collect();
                self.model = Some(model);
            }
            Err(mistakes) => self.mistakes = mistakes,
        }
    }

    /// An empty editor is not yet a mistake.
    pub fn is_blank(&self) -> bool {
        self.text.trim().is_empty()
    }
}
