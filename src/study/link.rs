//! A study as a URL's fragment: `v1.`, then deflated JSON and its CRC-32, in URL-safe base64.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};
use serde_json::{Map, Value};

use super::{Fingerprint, Study, gallery, lessons};

pub(crate) const VERSION: u32 = 1;
/// The CRC-32 of zip and PNG.
static CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
/// Room for the longest model and its ghosts. A short link could otherwise inflate to gigabytes.
const MOST_BYTES: usize = 2 << 20;

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum LinkError {
    #[error("This link is cut short or damaged. Ask for it again, and copy all of it.")]
    Damaged,
    #[error("This link is in format {0}, from a newer version of GWRM Lab than this one.")]
    Newer(u32),
    #[error("This link holds more than 2 MiB, which is more than any study needs.")]
    TooLarge,
    #[error("This link names the example “{0}”, and there is none of that name.")]
    NoSuchExample(String),
    #[error("This link names the lesson “{0}”, and there is none of that name.")]
    NoSuchLesson(String),
}

/// What a link holds.
#[derive(Debug, PartialEq)]
pub struct Link {
    pub study: Study,
    /// The result when the link was made.
    pub fingerprint: Option<Fingerprint>,
}

/// The fragment, without its `#`.
pub fn encode(study: &Study, fingerprint: Option<&Fingerprint>) -> String {
    let mut fields = study.to_json();
    fields.extend(fingerprint.map(|fingerprint| ("fingerprint".into(), fingerprint.to_json())));
    let mut json = Value::Object(fields).to_string();
    loop {
        let fragment = pack(json.as_bytes());
        // Chat tools take a closing `-` or `_` for punctuation.
        if !fragment.ends_with(['-', '_']) {
            return fragment;
        }
        json.push(' ');
    }
}

/// The link to the lab at `base`. With the query, a `#` mangled into `%23` still reaches the page on any host.
pub fn url(base: &str, fragment: &str) -> String {
    format!("{}?study#{fragment}", base.split(['?', '#']).next().unwrap_or(base))
}

/// What follows the `#` of an address, or the `%23` that a mail filter made of it.
pub fn fragment(address: &str) -> Option<&str> {
    let after_query = || address.split_once('?')?.1.split_once("%23");
    address.split_once('#').or_else(after_query).map(|(_, fragment)| fragment).filter(|fragment| !fragment.is_empty())
}

/// Reads a whole link, or its fragment alone.
pub fn decode(link: &str) -> Result<Link, LinkError> {
    let fragment = fragment(link).or_else(|| Some(link.rsplit_once("%23")?.1)).unwrap_or(link).trim();
    let mended = mended(fragment);
    // Punctuation that followed the link in a sentence, as it stands or percent-encoded, and what a tracker appended.
    let fragment = mended.split(['%', '&', '?']).next().unwrap_or("");
    let fragment = fragment.trim_end_matches(|c: char| !c.is_ascii_alphanumeric());
    if let Some(name) = fragment.strip_prefix("example=") {
        let study = gallery::example(name).ok_or_else(|| LinkError::NoSuchExample(name.chars().take(60).collect()))?;
        return Ok(Link { study, fingerprint: None });
    }
    if let Some(place) = fragment.strip_prefix("lesson=") {
        let study = lessons::step(place).ok_or_else(|| LinkError::NoSuchLesson(place.chars().take(60).collect()))?;
        return Ok(Link { study, fingerprint: None });
    }
    let (version, payload) =
        fragment.strip_prefix('v').and_then(|rest| rest.split_once('.')).ok_or(LinkError::Damaged)?;
    match version.parse() {
        Ok(VERSION) => {}
        Ok(newer) if newer > VERSION => return Err(LinkError::Newer(newer)),
        _ => return Err(LinkError::Damaged),
    }
    let mut fields: Map<String, Value> = serde_json::from_slice(&unpack(payload)?).map_err(|_| LinkError::Damaged)?;
    let fingerprint = fields.remove("fingerprint").and_then(|json| Fingerprint::from_json(&json));
    Ok(Link { study: Study::from_json(fields.into()).map_err(|_| LinkError::Damaged)?, fingerprint })
}

/// Undoes what mail and Markdown do inside a link: line breaks, with quoting, backslashes, and percent-encoding.
/// A space with no line break ends the link, and a wrong guess is caught by the checksum.
fn mended(fragment: &str) -> String {
    const ESCAPES: [(&str, &str); 9] = [
        ("%5F", "_"),
        ("%2D", "-"),
        ("%2E", "."),
        ("%3D", "="),
        ("%0A", "\n"),
        ("%0D", "\r"),
        ("%20", " "),
        ("%5C", ""),
        ("\\", ""),
    ];
    let unescape = |text: String, (escape, plain): (&str, &str)| {
        text.replace(escape, plain).replace(&escape.to_lowercase(), plain)
    };
    let plain = ESCAPES.into_iter().fold(fragment.to_owned(), unescape);
    let lines = plain.split(['\n', '\r']).map(|line| line.trim_start_matches(['>', ' ', '\t']).trim_end());
    lines.collect::<String>().split(' ').next().unwrap_or("").into()
}

fn pack(json: &[u8]) -> String {
    let mut bytes = miniz_oxide::deflate::compress_to_vec(json, 9);
    bytes.extend(CRC.checksum(json).to_be_bytes());
    format!("v{VERSION}.{}", URL_SAFE_NO_PAD.encode(bytes))
}

fn unpack(payload: &str) -> Result<Vec<u8>, LinkError> {
    let bytes = URL_SAFE_NO_PAD.decode(payload).map_err(|_| LinkError::Damaged)?;
    let (deflated, checksum) = bytes.split_last_chunk().ok_or(LinkError::Damaged)?;
    let json = decompress_to_vec_with_limit(deflated, MOST_BYTES).map_err(|error| match error.status {
        TINFLStatus::HasMoreOutput => LinkError::TooLarge,
        _ => LinkError::Damaged,
    })?;
    if CRC.checksum(&json).to_be_bytes() == *checksum { Ok(json) } else { Err(LinkError::Damaged) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn study() -> Study {
        Study::of_model("θ'' = -sin(θ)\nθ(0) = 1; θ'(0) = 0\nt = 0..10")
    }

    #[test]
    fn mangled_links_are_mended() {
        let link = url("https://example.org/lab/?embed#old", &encode(&study(), None));
        let in_path = link.replace("?study#", "%23");
        for mangled in [link.clone(), link.replace('#', "%23"), in_path, format!("{link})."), format!("{link}%3E")] {
            assert_eq!(decode(&mangled).unwrap().study, study(), "{mangled}");
        }
    }

    #[test]
    fn links_survive_mail_and_markdown() {
        let studies = (0..).map(|number| Study { title: number.to_string(), ..study() });
        let mut links = studies.map(|study| (url("https://example.org/", &encode(&study, None)), study));
        let (link, study) = links.find(|(link, _)| link.contains('_') && link.contains('-')).unwrap();
        let (head, tail) = link.split_at(link.len() - 20);
        let broken = ["\r\n", "\n> ", "%0A", "%0D%0A%20"].map(|line_break| format!("{head}{line_break}{tail}"));
        let escaped = ["%5F", "%5f", "\\_", "%5C_"].map(|escape| link.replace('_', escape));
        let appended = ["&utm_source=x", "?utm_source=x", "%20and%20more"].map(|more| format!("{link}{more}"));
        for mangled in broken.iter().chain(&escaped).chain(&appended) {
            assert_eq!(decode(mangled).unwrap().study, study, "{mangled}");
        }
    }

    #[test]
    fn no_cut_or_changed_link_opens_another_study() {
        let fragment = encode(&study(), None);
        for index in 0..fragment.len() {
            assert_eq!(decode(&fragment[..index]), Err(LinkError::Damaged));
            let changed = format!("{}A{}", &fragment[..index], &fragment[index + 1..]);
            assert!(decode(&changed).ok().is_none_or(|link| link.study == study()), "{changed}");
        }
    }

    #[test]
    fn newer_formats_and_bombs_are_named() {
        assert_eq!(decode("#v2.abc"), Err(LinkError::Newer(2)));
        assert_eq!(decode(&pack(&vec![b' '; 8 << 20])), Err(LinkError::TooLarge));
        assert_eq!(decode("#example=none"), Err(LinkError::NoSuchExample("none".into())));
    }

    #[test]
    fn no_link_ends_in_punctuation() {
        for number in 0..300 {
            assert!(encode(&Study::of_model(format!("a = {number}")), None).ends_with(char::is_alphanumeric));
        }
    }
}
