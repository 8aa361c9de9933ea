//! Questions to a solution, in a few words: `y(2)`, `max y`, `when y = 0.5`, `integral y from 0 to 1`.

use super::curve::Curve;
use crate::inside::sorting::SharedSort;
use crate::inside::study::Solved;
use crate::inside::study::formula::{self, Formula, outside_brackets};
use crate::inside::study::number::{ascending, even_steps, typeset, typeset_within};

/// Series that a query may take: a few tenths of a second.
pub const MOST_PARTS: usize = 20_000;

pub struct Query {
    formula: Formula,
    /// The formula as it was typed.
    subject: String,
    wanted: Wanted,
    /// Ascending. Without it, all that was solved.
    range: Option<[f64; 2]>,
}

enum Wanted {
    ValueAt(f64),
    Constant(f64),
    /// The greatest value of this sign times the formula, or its time.
    Extreme {
        sign: f64,
        asks_time: bool,
    },
    /// The first time after the start at which the formula equals this one.
    Crossing(Box<Formula>),
    Integral,
}

/// The answer to a query.
pub struct Reading {
    pub value: f64,
    /// The error that the solver's tolerance allows in it.
    pub margin: f64,
    /// The answer with what belongs to it, such as the time of a maximum.
    pub words: String,
    /// The quantity that was asked about, if it is one of the solution's names.
    pub column: Option<usize>,
    /// The times and values that it speaks of.
    pub points: Vec<[f64; 2]>,
    /// The range of an integral.
    pub area: Option<[f64; 2]>,
}

impl Query {
    pub fn read(solved: &Solved, text: &str) -> Result<Self, String> {
        if solved.dimensions() > 0 {
            return Err("Answers are read from ordinary differential equations only.".into());
        }
        let text = text.trim().trim_end_matches('?');
        let (text, range) = match outside_brackets(text, " from ") {
            Some([text, range]) => (text, Some(formula::range(solved, without_variable(solved, range))?)),
            None => (text, None),
        };
        let (subject, wanted) = Self::wanted(solved, text)?;
        Ok(Self { formula: Formula::read(solved, subject)?, subject: subject.trim().into(), wanted, range })
    }

    fn wanted<'a>(solved: &Solved, text: &'a str) -> Result<(&'a str, Wanted), String> {
        let timed = after(text, &["when", "time of"]);
        for (words, sign) in [(["maximum", "max"], 1.0), (["minimum", "min"], -1.0)] {
            // With two arguments, it is the language's function.
            let is_one = |subject: &&str| formula::halves(subject, &[","]).is_none() && !subject.contains('=');
            if let Some(subject) = after(timed.unwrap_or(text), &words).filter(is_one) {
                return Ok((subject, Wanted::Extreme { sign, asks_time: timed.is_some() }));
            }
        }
        if let Some([subject, time]) = outside_brackets(text, " at ") {
            return Ok((subject, Wanted::ValueAt(formula::number(solved, without_variable(solved, time))?)));
        }
        if let Some([left, right]) = outside_brackets(timed.unwrap_or(text), "=") {
            let right = Formula::read(solved, right.trim_start_matches('='))?;
            return Ok((left, Wanted::Crossing(Box::new(right))));
        }
        if let Some(subject) = after(text, &["integral"]) {
            return Ok((subject, Wanted::Integral));
        }
        // A name may have brackets of its own, as `re(z)` has.
        let mut applied =
            text.match_indices('(').filter_map(|(at, _)| Some((&text[..at], text[at + 1..].strip_suffix(')')?)));
        if let Some((name, time)) = applied.find(|(name, _)| solved.column(name.trim()).is_some()) {
            return Ok((name, Wanted::ValueAt(formula::number(solved, time)?)));
        }
        let name = &solved.names()[0];
        let help = format!("Ask for `{name}(1)`, `max {name}`, `min {name}`, `when {name} = 0` or `integral {name}`.");
        let constant = Formula::read(solved, text).ok().and_then(|formula| formula.constant);
        Ok((text, Wanted::Constant(constant.filter(|value| value.is_finite()).ok_or(help)?)))
    }

    /// Only where the solution is trusted. `most_parts` bounds the work.
    pub fn answer(&self, solved: &Solved, most_parts: usize) -> Result<Reading, String> {
        let tol = solved.options().tol;
        let curve = |minus, range| Curve::new(solved, &self.formula, minus, range, most_parts);
        let subject = &self.subject;
        let reading = |value, margin, words, points| Reading {
            value,
            margin,
            words,
            column: solved.column(subject),
            points,
            area: None,
        };
        let when = |t: f64| format!("{} = {}", solved.variable(), time_in_words(solved, t));
        let time_margin = tol * (solved.span()[1] - solved.span()[0]).abs();
        match &self.wanted {
            &Wanted::Constant(value) => Ok(reading(value, 0.0, format!("{subject} = {}", typeset(value, 10)), vec![])),
            &Wanted::ValueAt(t) => {
                let [t, _] = trusted_part(solved, [t, t])?;
                let value = self.formula.clone().at(solved, t);
                if !value.is_finite() {
                    return Err(format!("It has no value at {}.", when(t)));
                }
                let margin = tol * self.size_until(solved, t).max(value.abs());
                let words = format!("{subject} = {} at {}", typeset_within(value, margin), when(t));
                Ok(reading(value, margin, words, vec![[t, value]]))
            }
            &Wanted::Extreme { sign, asks_time } => {
                let curve = curve(None, self.whole_range(solved)?)?;
                let knot = curve.extreme(sign);
                let kind = if sign > 0.0 { "greatest" } else { "least" };
                let height = typeset_within(knot.value, curve.noise);
                let words = format!("The {kind} value of {subject} is {height}, at {}", when(knot.t));
                let (value, margin) = if asks_time { (knot.t, time_margin) } else { (knot.value, curve.noise) };
                Ok(reading(value, margin, words, vec![[knot.t, knot.value]]))
            }
            Wanted::Crossing(other) => {
                let times = self.crossings(solved, other, most_parts)?;
                let mut formula = self.formula.clone();
                let points: Vec<[f64; 2]> = times.iter().map(|&t| [t, formula.at(solved, t)]).collect();
                let level = other.constant.map_or("the same value".into(), |level| typeset(level, 6));
                let words = format!("{subject} reaches {level} at {} = {}", solved.variable(), listed(solved, &times));
                Ok(reading(times[0], time_margin, words, points))
            }
            Wanted::Integral => {
                let range = self.whole_range(solved)?;
                let curve = curve(None, range)?;
                let margin = curve.noise * (range[1] - range[0]);
                let [from, to] = range.map(|t| time_in_words(solved, t));
                let value = typeset_within(curve.integral(), margin);
                let words = format!("The integral of {subject} from {from} to {to} is {value}");
                Ok(Reading { area: Some(range), ..reading(curve.integral(), margin, words, vec![]) })
            }
        }
    }

    /// At least one. Those after the start come first, in the order of solving.
    fn crossings(&self, solved: &Solved, other: &Formula, most_parts: usize) -> Result<Vec<f64>, String> {
        let [first, last] = ascending(solved.trusted().ok_or("Nothing was solved.")?);
        let [from, to] = self.range.unwrap_or([first, last]);
        let range = [from.max(first), to.min(last)];
        // Near a blow-up the values would dwarf every crossing before it, so the range is first cut short of that.
        let ends = solved.calm_span(&(0..solved.unknown_count()).collect::<Vec<_>>()).map(ascending);
        let calm = ends.map(|[low, high]| [range[0].max(low), range[1].min(high)]).filter(|[low, high]| low < high);
        let zeros = |range| Ok::<_, String>(Curve::new(solved, &self.formula, Some(other), range, most_parts)?.zeros());
        let mut times = calm.map(zeros).transpose()?.unwrap_or_default();
        if calm != Some(range) {
            let is_new = |t: &f64| calm.is_none_or(|[low, high]| !(low..=high).contains(t));
            times.extend(zeros(range)?.into_iter().filter(is_new));
        }
        let [start, end] = [solved.start(), solved.span()[1]];
        let instant = solved.options().tol * (end - start).abs();
        let order = |&t: &f64| ((t - start) * (end - start).signum() <= instant, (t - start).abs());
        times.order_by(|a, b| order(a).partial_cmp(&order(b)).unwrap_or(std::cmp::Ordering::Equal));
        let [from, to] = range.map(|t| typeset(t, 4));
        if times.is_empty() { Err(format!("That does not happen from {from} to {to}.")) } else { Ok(times) }
    }

    /// A maximum or an integral needs all of its range.
    fn whole_range(&self, solved: &Solved) -> Result<[f64; 2], String> {
        let unasked = if solved.doubts().is_empty() { solved.reached() } else { None };
        trusted_part(solved, self.range.unwrap_or(ascending(unasked.unwrap_or(solved.span()))))
    }

    /// About the formula's largest size from the start until `t`.
    fn size_until(&self, solved: &Solved, t: f64) -> f64 {
        const STEPS: usize = 64;
        let mut formula = self.formula.clone();
        let sizes = even_steps([solved.start(), t], STEPS).into_iter().map(|t| formula.at(solved, t).abs());
        sizes.filter(|size| size.is_finite()).fold(0.0, f64::max)
    }
}

/// `range`, if all of it is trusted. An end that misses by rounding alone is moved in.
fn trusted_part(solved: &Solved, range: [f64; 2]) -> Result<[f64; 2], String> {
    let [first, last] = ascending(solved.trusted().ok_or("Nothing was solved.")?);
    let inside = range.map(|t| t.clamp(first, last));
    if (0..2).all(|end| (inside[end] - range[end]).abs() <= 4.0 * f64::EPSILON * inside[end].abs()) {
        return Ok(inside);
    }
    let [first, last] = [first, last].map(|t| typeset(t, 4));
    Err(format!("The solution is known only from {} = {first} to {last}.", solved.variable()))
}

/// A time, with as many digits as the tolerance has.
pub fn time_in_words(solved: &Solved, t: f64) -> String {
    let [start, end] = solved.span();
    let is_zero = t.abs() < 1e-13 * (end - start).abs();
    typeset_within(if is_zero { 0.0 } else { t }, solved.options().tol * t.abs())
}

/// The first few of some times.
pub fn listed(solved: &Solved, times: &[f64]) -> String {
    few(times.iter().map(|&t| time_in_words(solved, t)), ", ")
}

pub fn few(items: impl ExactSizeIterator<Item = String>, separator: &str) -> String {
    const MOST_LISTED: usize = 6;
    let more = items.len().saturating_sub(MOST_LISTED);
    let list = items.take(MOST_LISTED).collect::<Vec<_>>().join(separator);
    if more == 0 { list } else { format!("{list} and {more} more") }
}

/// What follows one of `words` at the start of `text`, without an `of`.
fn after<'a>(text: &'a str, words: &[&str]) -> Option<&'a str> {
    let rest =
        words.iter().find_map(|word| text.trim().strip_prefix(word).filter(|rest| rest.starts_with([' ', '('])))?;
    let rest = rest.trim().trim_start_matches("of ");
    let bracketed = rest.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    Some(bracketed.filter(|inner| !inner.contains(['(', ')'])).unwrap_or(rest))
}

/// `2` for `t = 2`.
fn without_variable<'a>(solved: &Solved, text: &'a str) -> &'a str {
    text.split_once('=').filter(|(name, _)| name.trim() == solved.variable()).map_or(text, |(_, value)| value)
}
