//! A study from another program's file: the converted model, with a span, a title and first views.

use super::horizon::{self, Horizon};
use super::{Study, View, converter};
use crate::inside::import::{Converted, Format, Plot, Remark};
use crate::inside::model::{self, Problem, readable};

/// Where the trial finds nothing to go by.
const USUAL_LENGTH: f64 = 100.0;
const MOST_SHOWN: usize = 6;
/// Of the file's description in the note, in characters. All of it is in the text.
const LONGEST_ABOUT: usize = 240;

pub struct Imported {
    pub study: Study,
    pub converted: Converted,
}

impl Imported {
    /// `None` if the text is in no other program's format. With `span`, none has to be chosen.
    pub fn read(name: &str, text: &str, span: Option<[f64; 2]>) -> Option<Result<Self, Remark>> {
        Self::format(name, text).map(|format| Self::convert(format, text, span))
    }

    /// The other program's format that the text is in, if any.
    pub fn format(name: &str, text: &str) -> Option<Format> {
        let format = Format::of(name, text)?;
        // Whatever it looks like, a text that is a model in our language keeps that meaning.
        let is_ours = format == Format::Xppaut && model::read_problem(text, &Default::default()).is_ok();
        (!is_ours).then_some(format)
    }

    fn convert(format: Format, text: &str, span: Option<[f64; 2]>) -> Result<Self, Remark> {
        let mut converted = converter::convert(format, text)?;
        let given = span.map(|[from, to]| if to == converted.start { from } else { to }).or(converted.end);
        let problem = checked(&converted, given.unwrap_or(horizon::FARTHEST))?;
        let mut remarks = vec![origin(format, converted.notes.len())];
        let mut lively = Vec::new();
        let end = given.unwrap_or_else(|| {
            let horizon = Horizon::of(&problem);
            let message = chosen_span(horizon.length);
            converted.notes.push(Remark { line: 1, message: message.clone() });
            remarks.push(message);
            lively = horizon.lively;
            horizon.length.unwrap_or(USUAL_LENGTH)
        });
        let paragraphs = [as_plain_text(&converted.about), remarks.join(" ")];
        let study = Study {
            title: converted.title.clone(),
            note: paragraphs.join("\n\n").trim_start().into(),
            views: views(&converted, &problem, &lively),
            ..Study::of_model(converted.text(end))
        };
        Ok(Self { study, converted })
    }
}

/// What only our own parser finds, such as a circular definition, is still told by the file's line.
fn checked(converted: &Converted, end: f64) -> Result<Problem, Remark> {
    model::read_problem(&converted.text(end), &Default::default()).map_err(|refusal| {
        let first = refusal.mistakes.into_iter().next();
        let (line, message) = first.map_or((1, String::new()), |mistake| (mistake.line, mistake.message));
        Remark { line: converted.origin(line), message }
    })
}

fn origin(format: Format, notes: usize) -> String {
    let program = match format {
        Format::Xppaut => "XPPAUT",
        Format::Sbml => "SBML",
    };
    match notes {
        0 => format!("Converted from {program}."),
        1 => format!("Converted from {program}, with a note at the end of the text."),
        _ => format!("Converted from {program}, with {notes} notes at the end of the text."),
    }
}

fn chosen_span(length: Option<f64>) -> String {
    match length.map(readable) {
        Some(end) => format!("SBML has no span. 0..{end} was chosen, in which most of the model settles or repeats."),
        None => format!("SBML has no span, and a trial saw little settle or repeat, so 0..{USUAL_LENGTH} is a guess."),
    }
}

/// A note is Markdown, and a file's words must not become links or formulas.
fn as_plain_text(about: &str) -> String {
    let mut text = String::new();
    for letter in about.chars().take(LONGEST_ABOUT) {
        text.extend("\\`*_[]<>$#|&~".contains(letter).then_some('\\'));
        text.push(letter);
    }
    text.extend(about.chars().nth(LONGEST_ABOUT).map(|_| '…'));
    text
}

/// The file's own plots; or else the page's usual ones, unless those would show too much or the wrong things.
fn views(converted: &Converted, problem: &Problem, lively: &[String]) -> Vec<View> {
    if !converted.plots.is_empty() {
        return converted.plots.iter().map(view).collect();
    }
    let subjects = &converted.subjects;
    let unknowns = problem.model.unknowns.iter().map(|unknown| &unknown.name);
    if subjects.is_empty() || subjects.len() <= MOST_SHOWN && unknowns.eq(subjects) {
        return Vec::new();
    }
    let mut best: Vec<&String> = subjects.iter().filter(|name| lively.contains(name)).collect();
    if best.is_empty() || subjects.len() <= MOST_SHOWN {
        best = subjects.iter().collect();
    }
    let spread = best.iter().step_by(best.len().div_ceil(MOST_SHOWN));
    vec![view(&Plot::Series(spread.map(|&name| name.clone()).collect()))]
}

fn view(plot: &Plot) -> View {
    match plot {
        Plot::Series(names) => {
            let mut view = View::of_kind("time");
            view.set("show", names.clone());
            view
        }
        Plot::Curve(names) => {
            let mut view = View::of_kind(if names.len() == 2 { "phase" } else { "orbit" });
            ["x", "y", "z"].into_iter().zip(names).for_each(|(axis, name)| view.set(axis, name.as_str()));
            view
        }
    }
}
