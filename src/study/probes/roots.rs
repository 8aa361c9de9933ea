//! A map of the starts from which a root solver converges.

use super::{Chart, Scale, Style, Subject};
use crate::inside::analysis::basins;
use crate::inside::sir::Variant;
use crate::inside::study::number::typeset;

pub const SOLVERS: [&str; 4] = ["SIR", "Newton", "Line search", "Plain SIR"];
const VARIANTS: [Variant; 4] = [Variant::SubIterations, Variant::Newton, Variant::LineSearch, Variant::Plain];
const GRID: usize = 64;
/// The most iterations that each colour stands for.
const CLASSES: [usize; 5] = [5, 10, 20, 40, basins::MOST_ITERATIONS];

pub fn basins(subject: &Subject) -> Option<Chart> {
    let Subject { model, view, .. } = subject;
    let ([x, y], solver) = (<[f64; 2]>::try_from(model.initial_state()).ok()?, view.choice("solver", &SOLVERS));
    let around = |value: f64| [-5.0, 5.0].map(|reach| value + reach * (value.abs() / 2.0).max(1.0));
    let window = [view.pair("x_range").unwrap_or(around(x)), view.pair("y_range").unwrap_or(around(y))];
    let map = basins::map(model, VARIANTS[solver], window, GRID);
    let scale =
        |i: usize| Scale { range: Some(window[i]), ..Scale::new(&format!("first {}", model.unknowns[i].name), false) };
    let mut chart = Chart::new(vec![scale(0), scale(1)]);
    for (class, most) in CLASSES.into_iter().enumerate() {
        let is_in = |k: &usize| map[*k].is_some_and(|count| CLASSES.partition_point(|&most| most < count) == class);
        let starts = (0..map.len()).filter(is_in).map(|k| basins::start(window, GRID, k));
        chart.add(&format!("≤ {most}"), 100 - 25 * class, 0, Style::Cells(GRID), starts.collect());
    }
    let (share, median) = basins::summary(&map);
    let speed = median.map_or(String::new(), |median| format!(", typically in {median} iterations"));
    chart.notes.push(format!(
        "{} zeroes both rates from {}% of starts{speed}.",
        SOLVERS[solver],
        typeset(100.0 * share, 3)
    ));
    Some(chart)
}
