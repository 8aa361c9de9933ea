//! Headings and files' names, as names of the model language.

use crate::inside::model::{is_heading, is_name};

/// Those that are seen under a heading, bare or on either side of a `/`.
const UNITS: &str = "s ms µs μs us ns sec min h hr d day days week weeks yr year years m cm mm km µm μm nm g kg mg µg \
    L l mL ml mol mmol M mM µM nM V mV A mA K °C °F degC Pa kPa hPa bar N J W kW Hz rad deg % m2 m3 m² m³ s2 s² s^2";
const TIMES: [&str; 2] = ["time", "date"];
const DEFAULT_TABLE: &str = "data";
/// In characters.
const LONGEST_NAME: usize = 24;

pub fn is_unit(cell: &str) -> bool {
    cell.starts_with(['(', '[']) || cell.split('/').all(|part| UNITS.split(' ').any(|unit| unit == part))
}

pub fn is_time(heading: &str) -> bool {
    // `T` is more often a temperature.
    column_name(heading).is_some_and(|name| name == "t" || TIMES.contains(&name.to_lowercase().as_str()))
}

/// Without its unit. `None` if nothing of it makes a name.
pub fn column_name(heading: &str) -> Option<String> {
    let before_unit = [" (", " [", " / ", " in ", ", "].iter().fold(heading, |rest, mark| before(rest, mark));
    if is_heading(before_unit) {
        return Some(before_unit.into());
    }
    let bare = before(before(before_unit, "("), "[");
    name_from(bare.split_once('/').filter(|(_, unit)| is_unit(unit)).map_or(bare, |(quantity, _)| quantity))
}

pub fn table_name(file_name: &str) -> String {
    let file = file_name.rsplit(['/', '\\']).next().unwrap_or_default();
    name_from(before(file, ".")).unwrap_or_else(|| DEFAULT_TABLE.into())
}

/// The name itself, or else with the first number after it that makes it new.
pub fn unused(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let stem = name_from(name).unwrap_or_default();
    let mut candidates = [name.into()].into_iter().chain((2_usize..).map(|number| format!("{stem}{number}")));
    candidates.find(|candidate| !is_taken(candidate)).unwrap_or_default()
}

fn before<'a>(text: &'a str, mark: &str) -> &'a str {
    text.split_once(mark).map_or(text, |parts| parts.0)
}

/// Its words from the first letter on, joined by `_`.
fn name_from(text: &str) -> Option<String> {
    let from_letter = text.trim_start_matches(|c: char| !c.is_alphabetic());
    let words = from_letter.split(|c: char| !is_name(&format!("a{c}")) || c.is_whitespace());
    let joined = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_");
    Some(joined.chars().take(LONGEST_NAME).collect::<String>()).filter(|name| is_name(name))
}
