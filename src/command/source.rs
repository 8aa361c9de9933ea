//! Where a study comes from: a file, standard input or a link.

use std::io::Read;

use crate::inside::import::{self, Converted, LARGEST_FILE};
use crate::inside::model::{Refusal, Remark};
use crate::inside::study::imported::Imported;
use crate::inside::study::link::{self, Link};
use crate::inside::study::{Outcome, file};

/// How ZIP and gzip files start. A COMBINE archive is a ZIP file.
const ARCHIVES: [&[u8]; 2] = [b"PK\x03\x04", b"\x1f\x8b"];

pub struct Loaded {
    pub link: Link,
    /// For another program's file.
    pub converted: Option<Converted>,
}

impl Loaded {
    /// Adds the conversion's notes. The user has the file and not the converted text, so all lines are the file's.
    pub fn place_notes(&self, outcome: &mut Outcome) {
        let Some(converted) = &self.converted else { return };
        for remark in outcome.notes.iter_mut().chain(&mut outcome.mistakes) {
            *remark = at_line(&import::Remark { line: converted.origin(remark.line), message: remark.message.clone() });
        }
        outcome.notes.splice(..0, converted.notes.iter().map(at_line));
    }
}

fn at_line(remark: &import::Remark) -> Remark {
    Remark { line: remark.line, column: 1, message: remark.message.clone(), fixes: Vec::new(), span: 0..0 }
}

pub fn is_link(source: &str) -> bool {
    let looks_like_link = source.contains("://") || source.contains('#') || source.contains("%23");
    looks_like_link && !std::path::Path::new(source).exists()
}

/// `span` is for a file that has none of its own.
pub fn load(source: &str, span: Option<[f64; 2]>) -> Result<Loaded, Box<Outcome>> {
    if is_link(source) {
        let link = link::decode(source).map_err(|error| Outcome::invalid(error.to_string()))?;
        return Ok(Loaded { link, converted: None });
    }
    from_text(source, &text_of(source).map_err(Outcome::invalid)?, span)
}

pub fn from_text(source: &str, text: &str, span: Option<[f64; 2]>) -> Result<Loaded, Box<Outcome>> {
    let (study, converted) = match Imported::read(source, text, span) {
        Some(Ok(Imported { study, converted })) => (study, Some(converted)),
        Some(Err(fault)) => Err(Outcome::refused(Refusal { mistakes: vec![at_line(&fault)], notes: Vec::new() }))?,
        None if text.trim_start().starts_with('<') => {
            Err(Outcome::invalid(format!("`{source}` is a page, a picture or other XML, and no SBML.")))?
        }
        None => (file::read(text).map_err(|error| Outcome::invalid(error.to_string()))?, None),
    };
    Ok(Loaded { link: Link { study, fingerprint: None }, converted })
}

pub fn text_of(source: &str) -> Result<String, String> {
    let bytes = read(source).map_err(|error| format!("Cannot read `{source}`: {error}."))?;
    if bytes.len() > LARGEST_FILE {
        return Err(format!("`{source}` is too large to be a model; the limit is {} MB.", LARGEST_FILE / 1_000_000));
    } else if ARCHIVES.iter().any(|start| bytes.starts_with(start)) {
        return Err(format!("`{source}` is an archive. Unpack it, and open the model in it."));
    }
    Ok(decode(&bytes))
}

/// The value of `--span`.
pub fn span(text: &str) -> Result<[f64; 2], String> {
    let end = |end: &str| end.trim().parse().ok().filter(|end: &f64| end.is_finite());
    let ends = text.split_once("..").and_then(|(from, to)| Some([end(from)?, end(to)?]));
    ends.filter(|[from, to]| from != to)
        .ok_or_else(|| format!("`--span {text}` needs two different numbers, as in 0..10."))
}

fn read(source: &str) -> std::io::Result<Vec<u8>> {
    let reader: Box<dyn Read> = match source {
        "-" => Box::new(std::io::stdin()),
        path => Box::new(std::fs::File::open(path)?),
    };
    let mut bytes = Vec::new();
    reader.take(LARGEST_FILE as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Text in UTF-8, UTF-16 or Windows-1252. In UTF-16, every second byte of a model is mostly zero.
fn decode(bytes: &[u8]) -> String {
    let zeros = |offset: usize| bytes.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let encoding = match [0, 1].map(zeros) {
        [even, odd] if odd > even && 4 * odd > bytes.len() => encoding_rs::UTF_16LE,
        [even, _] if 4 * even > bytes.len() => encoding_rs::UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        _ => encoding_rs::WINDOWS_1252,
    };
    // A byte order mark overrules the guess.
    encoding.decode(bytes).0.into_owned()
}
