//! The study's questions, as a student answers them.

use serde_json::{Value, json};

use super::markup;
use crate::inside::study::{Question, Solved, Study};
use crate::inside::web::browser::dom::{self, El};

#[derive(Default)]
pub struct Questions {
    shown: Vec<Question>,
    /// For each, whether the answer in its box was found right.
    correct: Vec<bool>,
}

impl Questions {
    /// For another study.
    pub fn reset(&mut self) {
        *self = Self::default();
        dom::id("question-list").clear();
    }

    pub fn show(&mut self, study: &Study) {
        let asked = || study.questions.iter().filter(|question| !question.prompt.trim().is_empty());
        dom::id("questions").show(asked().next().is_some());
        if asked().eq(&self.shown) {
            return;
        }
        self.reset();
        self.shown = asked().cloned().collect();
        self.correct = vec![false; self.shown.len()];
        let rows = dom::id("question-list").repeat("question", self.shown.len());
        for (index, (row, question)) in rows.iter().zip(&self.shown).enumerate() {
            let prompt = format!("prompt-{index}");
            row.set("data-index", &index.to_string());
            markup::show(row.find(".prompt").set("id", &prompt), &question.prompt);
            row.find("input").set("aria-label", &format!("Answer {}", index + 1)).set("aria-describedby", &prompt);
        }
    }

    /// A verdict is of the answer that was checked, and goes when that is changed.
    pub fn retract(&mut self, input: &El) {
        if let Some((index, row)) = self.row_of(input) {
            self.correct[index] = false;
            say(&row, "", "");
        }
    }

    /// Checks the answer beside `element`, and returns the message for the course page.
    pub fn check(&mut self, element: &El, solved: Option<&Solved>) -> Option<Value> {
        let (index, row) = self.row_of(element)?;
        let question = &self.shown[index];
        let Some(solved) = solved else {
            say(&row, "unchecked", "The answer can be checked once the model is solved.");
            return None;
        };
        let checked = question.check(solved, &row.find("input").value());
        let verdict = checked.inspect_err(|reason| say(&row, "unchecked", reason)).ok()?;
        if verdict.correct {
            say(&row, "correct", "Correct.");
        } else {
            say(&row, "wrong", "Not yet. Try again.");
        }
        self.correct[index] = verdict.correct;
        Some(json!({
            "type": "answer",
            "question": index + 1,
            "prompt": question.prompt,
            "given": verdict.given,
            "correct": verdict.correct,
            "score": self.correct.iter().filter(|&&is_correct| is_correct).count(),
            "questions": self.shown.len(),
            "model": solved.text(),
        }))
    }

    fn row_of(&self, element: &El) -> Option<(usize, El)> {
        let row = element.closest(".question")?;
        let index = row.get("data-index").parse().ok().filter(|&index| index < self.shown.len())?;
        Some((index, row))
    }
}

fn say(row: &El, verdict: &str, words: &str) {
    row.set("data-verdict", verdict).find("[role=status]").message(words);
}
