//! The study's questions, as their author writes them in the Share dialog.

use crate::inside::study::{MOST_QUESTIONS, Question, Solved, Study};
use crate::inside::web::browser::dom::{self, El};
use crate::inside::web::state::document::Document;

fn index_of(element: &El) -> Option<usize> {
    element.closest(".asking")?.get("data-index").parse().ok()
}

pub fn add(document: &mut Document) {
    document.edit("add question", |study| study.questions.push(Question::default()));
    let rows = dom::id("askings").repeat("asking", document.study().questions.len());
    if let Some(last) = rows.last() {
        let _ = last.find("input").focus();
    }
}

pub fn remove(document: &mut Document, button: &El) {
    if let Some(index) = index_of(button).filter(|&index| index < document.study().questions.len()) {
        document.edit("remove question", |study| _ = study.questions.remove(index));
        let _ = dom::id("add-question").flag("disabled", false).focus();
    }
}

pub fn edit(document: &mut Document, field: &El) {
    let Some(index) = index_of(field) else { return };
    document.edit("question", |study| match study.questions.get_mut(index) {
        Some(question) if field.get("name") == "prompt" => question.prompt = field.value(),
        Some(question) => question.answer = field.value(),
        None => {}
    });
}

/// Under each question stands the answer that it has now.
pub fn show(study: &Study, solved: Option<&Solved>) {
    if !dom::id("share").has_attribute("open") {
        return;
    }
    dom::id("add-question").flag("disabled", study.questions.len() >= MOST_QUESTIONS);
    let rows = dom::id("askings").repeat("asking", study.questions.len());
    for (index, (row, question)) in rows.iter().zip(&study.questions).enumerate() {
        row.set("data-index", &index.to_string());
        row.find("[name=prompt]").set_value(&question.prompt);
        let expected = solved.filter(|_| !question.answer.trim().is_empty()).map(|solved| question.expected(solved));
        row.find("[name=answer]").set_value(&question.answer).state("aria-invalid", matches!(expected, Some(Err(_))));
        let (Ok(words) | Err(words)) = expected.unwrap_or(Ok(String::new()));
        row.find("small").message(&words);
    }
}
