//! What a user types beside the model, in its language and with its names: a formula, a number, a range or a point.

use super::Solved;
use super::number::round;
use crate::inside::model::{self, edit};
use crate::inside::program::{Evaluator, Var};
use crate::inside::result::Piece;

/// In bytes. A view reads its formulas again for every picture.
const LONGEST: usize = 500;

/// An expression in the time, the unknowns and the names of an ODE.
#[derive(Clone)]
pub struct Formula {
    /// Its inputs are the time and the unknowns.
    program: Evaluator,
    /// The unknown that it is, if it is no more than that.
    pub unknown: Option<usize>,
    /// Its value, if that is the same at all times.
    pub constant: Option<f64>,
    pub reads_unknowns: bool,
}

impl Formula {
    pub fn read(solved: &Solved, text: &str) -> Result<Self, String> {
        let text = text.trim();
        if let Some(column) = solved.column(text) {
            return Ok(Self::of_column(solved, column));
        }
        let ends_statement = |c: char| c.is_control() || ";#\u{2028}\u{2029}".contains(c);
        if text.is_empty() || text.len() > LONGEST || text.contains(ends_statement) {
            return Err(format!("Write one formula, of at most {LONGEST} characters."));
        }
        // The model is read again with the formula as one more definition, so that both speak the same language.
        let mut name = String::from("formula");
        while solved.text().contains(&name) || text.contains(&name) {
            name.push('x');
        }
        let extended = format!("{}\n{name} = {text}", solved.text());
        let unreadable = || format!("`{text}` is no formula in the model's names.");
        let mut model =
            model::read_problem(&extended, &solved.options().set).map(|problem| problem.model).map_err(|refusal| {
                let own = refusal.mistakes.into_iter().find(|mistake| mistake.span.start > solved.text().len());
                own.map(|mistake| mistake.message).filter(|message| !message.contains(&name)).unwrap_or_else(unreadable)
            })?;
        let unknowns = model.unknowns.iter().map(|unknown| &unknown.name);
        if !unknowns.eq(&solved.names()[..solved.unknown_count()]) {
            return Err(unreadable());
        }
        let named = model.expressions.iter().find(|named| named.name == name).map(|named| named.value);
        let parameter = model.parameters.iter().find(|parameter| parameter.name == name).map(|known| known.value);
        let value = named.or(parameter.map(|value| model.graph.constant(value))).ok_or_else(unreadable)?;
        Ok(Self::of_node(&model, value))
    }

    /// One of [`Solved::names`].
    pub fn of_column(solved: &Solved, column: usize) -> Self {
        let model = solved.model();
        let node = match column.checked_sub(model.unknowns.len()) {
            Some(index) => model.expressions[index].value,
            None => model.inputs()[1 + column],
        };
        Self::of_node(model, node)
    }

    fn of_node(model: &model::Model, node: crate::inside::program::Id) -> Self {
        let inputs = model.inputs();
        let vars = model.graph.vars(&[node]);
        let is_constant = vars.iter().all(|var| matches!(var, Var::Parameter(_)));
        // A field's formula can only be used as a constant, and has inputs that a program in time lacks.
        let output = if model.space.is_empty() { node } else { inputs[0] };
        Self {
            program: Evaluator::new(&model.graph, &inputs, &[output], &model.parameter_values()),
            unknown: inputs[1..].iter().position(|&input| input == node),
            constant: is_constant.then(|| model.values_at(f64::NAN, &[])[node.index()]),
            reads_unknowns: vars.into_iter().any(Var::is_state),
        }
    }

    /// Its values at `times` on one interval of an ODE's solution.
    pub fn on_piece(&mut self, piece: &Piece, times: &[f64]) -> Vec<f64> {
        let mut inputs = times.repeat(1 + piece.series().len());
        for (k, &t) in times.iter().enumerate().filter(|_| self.reads_unknowns) {
            for (unknown, value) in piece.values(t).enumerate() {
                inputs[(1 + unknown) * times.len() + k] = value;
            }
        }
        let mut values = vec![0.0; times.len()];
        self.program.interpret(&inputs, &mut values, times.len());
        values
    }

    /// NaN where the time was not solved.
    pub fn at(&mut self, solved: &Solved, t: f64) -> f64 {
        solved.solution().piece_at(t).map_or(f64::NAN, |piece| self.on_piece(piece, &[t])[0])
    }
}

/// A finite number, which may be written as `2pi` or `ln(2)/k`.
pub fn number(solved: &Solved, text: &str) -> Result<f64, String> {
    let text = text.trim();
    let value = match text.replace('−', "-").parse() {
        Ok(value) => Some(value),
        Err(_) => Formula::read(solved, text)?.constant,
    };
    value.filter(|value| value.is_finite()).ok_or_else(|| format!("`{text}` is no number."))
}

/// Two numbers apart by a comma, with or without brackets.
pub fn point(solved: &Solved, text: &str) -> Result<[f64; 2], String> {
    let parts = halves(text, &[",", ";"]).ok_or("Write two numbers with a comma between them, such as `0, 1`.")?;
    Ok([number(solved, parts[0])?, number(solved, parts[1])?])
}

/// `a..b`, `a to b` or `[a, b]`, with the lesser end first.
pub fn range(solved: &Solved, text: &str) -> Result<[f64; 2], String> {
    let parts = halves(text, &["..", " to ", ",", ";"]).ok_or("Write the two ends, such as `-1..5`.")?;
    let [a, b] = [number(solved, parts[0])?, number(solved, parts[1])?];
    if a == b { Err("The two ends must differ.".into()) } else { Ok([a.min(b), a.max(b)]) }
}

/// A range as [`range`] reads it, with just enough digits to place its ends within a thousandth of its length.
pub fn spell_range([low, high]: [f64; 2]) -> String {
    const PRECISION: f64 = 1e-3;
    let shortest = |end: f64| {
        let is_close = |rounded: &f64| (rounded - end).abs() <= PRECISION * (high - low).abs();
        let candidates = [0.0].into_iter().chain((1..=17).map(|digits| round(end, digits)));
        edit::spell(candidates.into_iter().find(is_close).unwrap_or(end))
    };
    format!("{}..{}", shortest(low), shortest(high))
}

/// The text on both sides of the first separator that stands outside brackets, or inside one pair around it all.
pub(super) fn halves<'a>(text: &'a str, separators: &[&str]) -> Option<[&'a str; 2]> {
    let split = |text: &'a str| separators.iter().find_map(|separator| outside_brackets(text, separator));
    let text = text.trim();
    split(text).or_else(|| split(text.strip_prefix(['(', '['])?.strip_suffix([')', ']'])?))
}

pub(super) fn outside_brackets<'a>(text: &'a str, separator: &str) -> Option<[&'a str; 2]> {
    let mut depth = 0;
    for (place, c) in text.char_indices() {
        if depth == 0 && text[place..].starts_with(separator) {
            return Some([&text[..place], &text[place + separator.len()..]]);
        }
        depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inside::study::Options;

    fn decay() -> Solved {
        Solved::run("y' = -k y; k = 2; y(0) = 1; t = 0..1", &Options::default()).unwrap()
    }

    #[test]
    fn ranges_and_points_are_read_in_the_model_s_language() {
        let solved = decay();
        for text in ["-1..4", "4 to −1", "[-1, 2k]", "min(-1, 0), k^2"] {
            assert_eq!(range(&solved, text), Ok([-1.0, 4.0]), "{text}");
        }
        assert_eq!(point(&solved, "(pi, 1/k)"), Ok([std::f64::consts::PI, 0.5]));
        assert_eq!(spell_range([-1e-9, 1.23456]), "0..1.235");
    }

    #[test]
    fn what_is_no_number_is_refused() {
        for text in ["", "1", "1..1", "y..2", "1/0..2", "nan..1", "q..2", "0..1\nk = 3", "0..(1"] {
            assert!(range(&decay(), text).is_err(), "{text}");
        }
    }
}
