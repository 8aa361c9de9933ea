//! Where a study comes from: a file, standard input or a link.

use std::io::Read;

use crate::inside::model::LONGEST_TEXT;
use crate::inside::study::file;
use crate::inside::study::link::{self, Link};

/// More than the longest text takes in any encoding, so that the model's own limit speaks.
const MOST_BYTES: u64 = 4 * LONGEST_TEXT as u64;

pub fn load(source: &str) -> Result<Link, String> {
    let looks_like_link = source.contains("://") || source.contains('#') || source.contains("%23");
    if looks_like_link && !std::path::Path::new(source).exists() {
        return link::decode(source).map_err(|error| error.to_string());
    }
    let bytes = read(source).map_err(|error| format!("Cannot read `{source}`: {error}."))?;
    let study = file::read(&decode(&bytes)).map_err(|error| error.to_string())?;
    Ok(Link { study, fingerprint: None })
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
    reader.take(MOST_BYTES).read_to_end(&mut bytes)?;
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
