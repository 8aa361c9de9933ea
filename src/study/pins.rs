//! Pinned solutions beside the present one, each named by what differs.

use std::collections::BTreeMap;

use super::Solved;
use super::number::typeset;
use super::sliders::Sliders;

/// Differences that one label names.
const MOST_NAMED: usize = 3;
/// Characters of a statement that a label repeats.
const LONGEST_QUOTE: usize = 28;

pub struct Labels {
    pub present: String,
    /// All unlike each other.
    pub pins: Vec<String>,
}

/// A model's numbers, and its statements as typed and without those numbers.
struct Outline {
    numbers: BTreeMap<String, f64>,
    statements: Vec<(String, String)>,
}

impl Outline {
    fn of(solved: &Solved) -> Self {
        let sliders = Sliders::of(solved.text(), solved.model());
        let statements = |text: &str| -> Vec<String> {
            let lines = text.lines().map(|line| line.split('#').next().unwrap_or(line));
            lines.flat_map(|line| line.split(';')).map(|statement| statement.trim().into()).collect()
        };
        let shapes = statements(&sliders.without_numbers()).into_iter().map(|shape| shape.replace(' ', ""));
        Self {
            statements: statements(solved.text()).into_iter().zip(shapes).collect(),
            numbers: sliders.list.into_iter().map(|slider| (slider.label, slider.value)).collect(),
        }
    }

    fn number(&self, label: &str) -> Option<f64> {
        self.numbers.get(label).copied()
    }

    /// The first statement that one of `others` lacks.
    fn own_statement(&self, others: &[Self]) -> Option<String> {
        let lacks = |other: &Self, place: usize, shape: &String| {
            let mut from_there = other.statements.iter().cycle().skip(place).take(other.statements.len());
            !shape.is_empty() && !from_there.any(|(_, known)| known == shape)
        };
        let mut statements = self.statements.iter().enumerate();
        let (_, (typed, _)) =
            statements.find(|(place, (_, shape))| others.iter().any(|other| lacks(other, *place, shape)))?;
        let ellipsis = if typed.chars().count() > LONGEST_QUOTE { "…" } else { "" };
        Some(typed.chars().take(LONGEST_QUOTE).collect::<String>() + ellipsis)
    }
}

pub fn labels(present: &Solved, pins: &[&Solved]) -> Labels {
    if pins.is_empty() {
        return Labels { present: String::new(), pins: Vec::new() };
    }
    let outlines: Vec<Outline> = [present].iter().chain(pins).map(|solved| Outline::of(solved)).collect();
    let values = |label: &str| -> Vec<f64> { outlines.iter().filter_map(|outline| outline.number(label)).collect() };
    let varies = |&(label, value): &(&String, &f64)| values(label).iter().any(|other| other != value);
    let varying: Vec<&String> =
        outlines[0].numbers.iter().filter(varies).map(|(label, _)| label).take(MOST_NAMED).collect();
    let describe = |outline: &Outline| {
        let number = |label: &&String| Some(format!("{label} = {}", apart(outline.number(label)?, &values(label))));
        let parts = outline.own_statement(&outlines).into_iter().chain(varying.iter().filter_map(number));
        parts.take(MOST_NAMED).collect::<Vec<_>>().join(", ")
    };
    let described: Vec<String> = outlines.iter().map(describe).collect();
    let label = |(number, words): (usize, &String)| match described.iter().filter(|&other| other == words).count() {
        _ if words.is_empty() => format!("pin {number}"),
        1 => words.clone(),
        _ => format!("{words} (pin {number})"),
    };
    Labels {
        present: if described[0].is_empty() { "now".into() } else { format!("{} (now)", described[0]) },
        pins: described.iter().enumerate().skip(1).map(label).collect(),
    }
}

/// `value` with as many digits as tell it from the `others`.
fn apart(value: f64, others: &[f64]) -> String {
    let tells = |&digits: &usize| {
        others.iter().all(|&other| other == value || typeset(other, digits) != typeset(value, digits))
    };
    typeset(value, (4..17).find(tells).unwrap_or(17))
}

/// Each pin's label and its value at `t` of the quantity in `column`, for the pins that have one.
pub fn readings(present: &Solved, pins: &[&Solved], column: usize, t: f64) -> Vec<(String, f64)> {
    let reading = |(label, pin): (String, &&Solved)| {
        let column = pin.column(&present.names()[column])?;
        (pin.dimensions() == 0 && pin.covers(t)).then(|| (label, pin.values_at(t)[column]))
    };
    labels(present, pins).pins.into_iter().zip(pins).filter_map(reading).collect()
}

/// The heading of a pin's column in a table.
pub fn heading(name: &str, label: &str) -> String {
    format!("{name} ({label})")
}
