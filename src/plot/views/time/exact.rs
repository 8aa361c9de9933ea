//! Formulas that claim to be the solution, and how far they are from it.

use crate::inside::model::Named;
use crate::inside::plot::{Ink, Pen};
use crate::inside::study::Solved;
use crate::inside::study::formula::Formula;
use crate::inside::study::number::{ascending, even_steps, typeset};
use crate::inside::study::readings::curve::Curve;

/// A name that holds one of these claims to be the solution, however far off it is.
const WORDS: [&str; 5] = ["exact", "analytic", "true", "theory", "solution"];
/// Any other formula in time alone is taken for one if it stays this near an unknown, as a share of its size.
const NEAR: f64 = 0.25;
const SAMPLES: usize = 37;
/// A larger model is not searched.
const MOST_NAMES: usize = 60;

/// Dashed and dark, so that the solution shows between the dashes.
pub fn pen() -> Pen {
    Pen { width: 1.5, dashed: true, ..Pen::curve(Ink::Text) }
}

/// The columns of the model's exact solutions, each with that of its unknown.
pub fn pairs(solved: &Solved) -> Vec<(usize, usize)> {
    let model = solved.model();
    if solved.dimensions() > 0 || solved.names().len() > MOST_NAMES || model.expressions.is_empty() {
        return Vec::new();
    }
    let Some(span) = solved.trusted() else { return Vec::new() };
    let values = solved.columns_at(&even_steps(span, SAMPLES));
    let in_equations = model.graph.reachable(&model.rates());
    let pair = |(index, named): (usize, &Named)| {
        let column = solved.unknown_count() + index;
        let formula = Formula::of_column(solved, column);
        let word = WORDS.iter().find(|&word| named.name.to_lowercase().contains(word));
        if formula.reads_unknowns || formula.constant.is_some() {
            return None;
        }
        let (closest, gap) = closest(&values[column], &values, 0..solved.unknown_count())?;
        match word {
            Some(word) => {
                let rest = named.name.replace(word, "");
                let spelled = solved.column(rest.trim_matches('_')).filter(|&known| known < solved.unknown_count());
                Some((column, spelled.unwrap_or(closest)))
            }
            None => (gap <= NEAR && !in_equations.contains(&named.value)).then_some((column, closest)),
        }
    };
    model.expressions.iter().enumerate().filter_map(pair).collect()
}

/// The one of `columns` that a typed formula is nearest to.
pub fn nearest(solved: &Solved, formula: &mut Formula, columns: &[usize]) -> Option<usize> {
    let times = even_steps(solved.trusted()?, SAMPLES);
    let own: Vec<f64> = times.iter().map(|&t| formula.at(solved, t)).collect();
    closest(&own, &solved.columns_at(&times), columns.iter().copied()).map(|(column, _)| column)
}

/// The column with the least difference from `own`, and that as a share of the column's size.
fn closest(own: &[f64], values: &[Vec<f64>], columns: impl Iterator<Item = usize>) -> Option<(usize, f64)> {
    let gap = |column: usize| {
        let difference = own.iter().zip(&values[column]).map(|(a, b)| (a - b).abs()).fold(f64::NAN, f64::max);
        (column, (difference / values[column].iter().map(|value| value.abs()).fold(0.0, f64::max)).abs())
    };
    columns.map(gap).min_by(|a, b| a.1.total_cmp(&b.1))
}

/// The largest difference between `formula`, which is called `name`, and the quantity in `column`.
pub fn finding(solved: &Solved, name: &str, formula: &Formula, column: usize, most_parts: usize) -> String {
    let quantity = &solved.names()[column];
    let [first, last] = ascending(solved.trusted().unwrap_or_default());
    let [from, to] = ascending(solved.calm_span(&[column]).unwrap_or_default());
    let has_stopped = !solved.doubts().is_empty();
    // At a blow-up any two curves differ without bound.
    let range = if has_stopped { [first.max(from), last.min(to)] } else { [first, last] };
    let curve = match Curve::new(solved, &Formula::of_column(solved, column), Some(formula), range, most_parts) {
        Ok(curve) => curve,
        Err(reason) => return format!("{name} cannot be compared with {quantity}. {reason}"),
    };
    let furthest = curve.furthest();
    let variable = solved.variable();
    let [from, to] = range.map(|t| typeset(t, 3));
    let part = if has_stopped { format!(" from {variable} = {from} to {to}") } else { String::new() };
    let verdict = if furthest.value.abs() <= curve.noise { "within" } else { "more than" };
    format!(
        "The largest difference between {quantity} and {name}{part} is {}, at {variable} = {}: {verdict} the tolerance.",
        typeset(furthest.value.abs(), 2),
        typeset(furthest.t, 3),
    )
}
