//! Cells to numbers, with a decimal point or a decimal comma, and dates to days.

use super::about;
use super::cells::Row;

const GAPS: [&str; 14] = ["", "-", "--", "–", "—", ".", "?", "na", "n/a", "#n/a", "nan", "null", "none", "missing"];
const MINUS_SIGNS: [char; 2] = ['−', '–'];
/// These part thousands, whatever the decimal mark is.
const GROUPERS: [char; 3] = [' ', '\'', '’'];
const GROUP: usize = 3;
const SECONDS_PER_DAY: f64 = 86_400.0;

pub fn is_gap(cell: &str) -> bool {
    GAPS.iter().any(|gap| gap.eq_ignore_ascii_case(cell))
}

/// A number in either notation, or something like a date or a time of day.
pub fn is_value(cell: &str) -> bool {
    let is_date_sign = |c: char| c.is_ascii_digit() || "-/.: TZ+".contains(c);
    let has_three_parts = || cell.split(['-', '/', '.']).filter(|part| part.parse::<u32>().is_ok()).count() > 2;
    let is_like_date =
        || cell.chars().all(is_date_sign) && (cell.contains(':') || !cell.contains(' ') && has_three_parts());
    starts_as_number(cell) && (readings(cell) != [None; 2] || is_like_date())
}

/// Also a number with a unit or a currency, which is no word to be left out.
pub fn starts_as_number(cell: &str) -> bool {
    cell.trim_start_matches(|c: char| "+-−–.,<>~($€£ ".contains(c)).starts_with(|c: char| c.is_ascii_digit())
}

/// With a decimal point, and with a decimal comma.
fn readings(cell: &str) -> [Option<f64>; 2] {
    [['.', ','], [',', '.']].map(|[mark, grouper]| number(cell, mark, grouper))
}

fn number(cell: &str, mark: char, grouper: char) -> Option<f64> {
    let cell = cell.replace(MINUS_SIGNS, "-");
    let (whole, rest) = cell.split_at(cell.find([mark, 'e', 'E']).unwrap_or(cell.len()));
    let is_grouper = |c: char| c == grouper || GROUPERS.contains(&c);
    let mut groups = whole.trim_start_matches(['+', '-']).split(is_grouper);
    let first = groups.next()?;
    let may_lead = (1..=GROUP).contains(&first.len()) && !first.starts_with('0') && !rest.starts_with(['e', 'E']);
    if rest.contains(grouper) || !groups.all(|group| may_lead && group.len() == GROUP) {
        return None;
    }
    let plain = whole.replace(is_grouper, "") + &rest.replace(mark, ".");
    plain.parse().ok().filter(|value: &f64| value.is_finite())
}

/// Which of a cell's two [`readings`] holds in a file.
pub struct Notation(usize);

impl Notation {
    pub fn find(rows: &[&Row], places: &[usize], separator: u8) -> Result<Self, String> {
        let mut sure = None;
        let mut unsure = None;
        for (row, place) in rows.iter().flat_map(|row| places.iter().map(move |&place| (row, place))) {
            match readings(row.cell(place)) {
                [Some(a), Some(b)] if a != b => {
                    // `1.234` is taken for a decimal, except where semicolons speak of decimal commas.
                    let is_doubt = row.cell(place).contains(',') || separator == b';';
                    unsure = unsure.or(is_doubt.then_some((row, place)));
                }
                [Some(_), Some(_)] | [None, None] => {}
                [point, _] => {
                    let reading = usize::from(point.is_none());
                    let (first, line) = *sure.get_or_insert((reading, row.line));
                    if first != reading {
                        return Err(about(
                            row,
                            place,
                            &format!("has another decimal mark than line {line}. Use one in all"),
                        ));
                    }
                }
            }
        }
        match (sure, unsure) {
            (None, Some((row, place))) => {
                let mend = "Write one of the numbers with more or fewer than three decimals, or no marks for thousands";
                Err(about(row, place, &format!("may be a decimal or have thousands. {mend}")))
            }
            _ => Ok(Self(sure.map_or(0, |(reading, _)| reading))),
        }
    }

    /// NaN for a gap.
    pub fn column(&self, rows: &[&Row], place: usize, notes: &mut Vec<String>) -> Result<Vec<f64>, String> {
        let origin = seconds(rows[0].cell(place));
        if origin.is_some() {
            notes.push(format!("Dates are counted in days from {}.", rows[0].cell(place)));
        }
        let value = |row: &&Row| {
            let cell = row.cell(place);
            let value = match origin {
                _ if is_gap(cell) => Some(f64::NAN),
                Some(origin) => seconds(cell).map(|seconds| (seconds - origin) / SECONDS_PER_DAY),
                None => readings(cell)[self.0],
            };
            let doubt = match is_value(cell) {
                true => "may be a date or a time. Write dates as 2024-01-31 or 2024-01-31 18:30, and times as numbers",
                false => "is no number. Write one with no unit, or leave the cell empty",
            };
            value.ok_or_else(|| about(row, place, doubt))
        };
        rows.iter().map(value).collect()
    }
}

/// Of `2024-01-31` or `2024-01-31 18:30:05`, since a fixed day. Other orders of day and month cannot be told apart.
fn seconds(cell: &str) -> Option<f64> {
    const DAYS_IN_MONTH: [u32; 12] = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    const YEARS: std::ops::Range<u32> = 1000..10_000;
    let (date, time) = cell.trim_end_matches('Z').split_once([' ', 'T']).unwrap_or((cell, "0"));
    let parts: Vec<u32> = date.split(['-', '/']).map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let [year, month @ 1..=12, day] = parts[..] else { return None };
    let leap_days = |year: u32| year / 4 - year / 100 + year / 400;
    let years_before = YEARS.contains(&year).then(|| year - 1)?;
    let length = |month: u32| {
        DAYS_IN_MONTH[month as usize - 1] + if month == 2 { leap_days(year) - leap_days(years_before) } else { 0 }
    };
    (1..=length(month)).contains(&day).then_some(())?;
    let days = 365 * years_before + leap_days(years_before) + (1..month).map(length).sum::<u32>() + day;
    let clock = time.split(':').zip([3600.0, 60.0, 1.0]).map(|(part, unit)| Some(part.parse::<f64>().ok()? * unit));
    Some(f64::from(days) * SECONDS_PER_DAY + clock.sum::<Option<f64>>()?).filter(|seconds| seconds.is_finite())
}
