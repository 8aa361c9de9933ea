//! The lessons: the Markdown files of `www/lessons`, gathered by `build.rs`. Each step of one is a study.
//!
//! ```text
//! # The lesson's title
//! One line for the list of lessons.
//!
//! ## A step's title
//! Its text.
//!
//!     x' = -x; x(0) = 1; t = 0..5
//!     #: {"views": [{"kind": "time"}]}
//! ```
//!
//! A step's indented lines are a saved study. Where they hold no model, the step keeps that of the one before.

use super::{Study, file};

/// Each lesson's name and file, in the order of the list.
pub const LESSONS: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/lessons.rs"));

pub struct Lesson {
    pub title: &'static str,
    pub summary: &'static str,
    pub steps: Vec<Study>,
}

pub fn lesson(name: &str) -> Option<Lesson> {
    let mut sections = LESSONS.iter().find(|(known, _)| *known == name)?.1.split("\n## ");
    let (title, summary) = sections.next()?.trim_start_matches("# ").split_once('\n')?;
    let mut steps: Vec<Study> = Vec::new();
    for section in sections {
        let (mut lines, mut note, mut saved) = (section.lines(), String::new(), String::new());
        let title = lines.next()?.into();
        for line in lines.filter(|line| !line.is_empty()) {
            match line.strip_prefix("    ") {
                Some(code) => saved.extend([code, "\n"]),
                None => note.extend([line, " "]),
            }
        }
        let mut study = file::read(&saved).ok()?;
        if study.model.is_empty() {
            study.model.clone_from(&steps.last()?.model);
        }
        steps.push(Study {
            title,
            note: note.trim_end().into(),
            lesson: format!("{name}.{}", steps.len() + 1),
            ..study
        });
    }
    Some(Lesson { title: title.trim(), summary: summary.trim(), steps })
}

/// The lesson and the index of the step that `NAME` or `NAME.STEP` stands for. Steps count from 1.
pub fn locate(place: &str) -> Option<(Lesson, usize)> {
    let (name, step) = place.split_once('.').unwrap_or((place, "1"));
    let (lesson, index) = (lesson(name)?, step.parse::<usize>().ok()?.checked_sub(1)?);
    (index < lesson.steps.len()).then_some((lesson, index))
}

pub fn step(place: &str) -> Option<Study> {
    locate(place).map(|(mut lesson, index)| lesson.steps.swap_remove(index))
}
