//! Other programs' files, turned into our language: text in, text out.
//!
//! ```text
//! xppaut, sbml ─> System ─ constraints, history, events, starts ─> System ─ writer ─> Converted
//! ```
//!
//! A reader only says what its format means. All that our language wants said in another way is done once, for both.
//! `src/bin/importer` is built from this folder alone, so nothing here may use the rest of the crate.

mod algebra;
mod constraints;
mod events;
mod expr;
mod history;
mod names;
mod print;
mod sbml;
mod starts;
mod system;
mod writer;
mod xppaut;

use serde::{Deserialize, Serialize};

pub use writer::Converted;

/// In bytes.
pub const LARGEST_FILE: usize = 32_000_000;
/// Of a piece of the file that a message repeats, in characters.
const LONGEST_QUOTE: usize = 48;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Format {
    Xppaut,
    Sbml,
}

/// Why a file is refused, or a note on it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Remark {
    /// In the file, from 1.
    pub line: usize,
    pub message: String,
}

/// A first view of the model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Plot {
    /// Quantities against time.
    Series(Vec<String>),
    /// Two or three quantities against each other.
    Curve(Vec<String>),
}

type Checked<T> = Result<T, Remark>;

fn refuse<T>(line: usize, message: impl Into<String>) -> Checked<T> {
    Err(Remark { line, message: message.into() })
}

impl std::fmt::Display for Remark {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "line {}: {}", self.line, self.message)
    }
}

impl Format {
    /// The content decides. The file's name only speaks where the content could be either.
    pub fn of(name: &str, text: &str) -> Option<Self> {
        let name = name.to_lowercase();
        let text = text.trim_start_matches('\u{feff}').trim_start();
        if text.starts_with('<') {
            return sbml::is_meant(&name, text).then_some(Self::Sbml);
        }
        xppaut::is_meant(&name, text).then_some(Self::Xppaut)
    }

    pub fn convert(self, text: &str) -> Checked<Converted> {
        if text.len() > LARGEST_FILE {
            return refuse(1, format!("The file is too large; the limit is {} MB.", LARGEST_FILE / 1_000_000));
        }
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let mut system = match self {
            Self::Xppaut => xppaut::read(&text)?,
            Self::Sbml => sbml::read(&text)?,
        };
        system.check_names()?;
        if self == Self::Sbml {
            history::from_starts(&mut system)?;
        }
        events::settle(&mut system)?;
        starts::settle(&mut system)?;
        system.sort_remarks();
        writer::write(&system)
    }
}

/// Words from a file on one line, without the characters that steer a terminal or turn text round.
fn one_line(text: &str) -> String {
    let is_gap =
        |c: char| c.is_whitespace() || c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.split(is_gap).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

fn shortened(text: &str, longest: usize) -> String {
    let text = one_line(text);
    match text.char_indices().nth(longest) {
        Some((end, _)) => format!("{}…", text[..end].trim_end()),
        None => text,
    }
}

/// A piece of the file, for a message.
fn quote(text: &str) -> String {
    format!("`{}`", shortened(text, LONGEST_QUOTE))
}
