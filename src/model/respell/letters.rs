//! Letters that run together, as in `2xy`, `ty'` and `cos ωt`.

use super::line::{Line, Text};
use super::rewrite::Change;
use crate::inside::model::check::{EIGENVALUE, INTEGRAL, is_unreserved_function, suggest};
use crate::inside::model::element::is_element;
use crate::inside::model::read::lexer::{Kind, plain_name};
use crate::inside::model::read::statements;
use crate::inside::model::read::syntax::{Form, Statement};
use std::collections::{BTreeMap, BTreeSet};

/// Words of the language, which are never products.
const WORDS: [&str; 18] = [
    "when",
    "stop",
    "in",
    "and",
    "or",
    "if",
    "else",
    "periodic",
    "spectral",
    "pi",
    "equal",
    "delta",
    "dirac",
    "derivative",
    "delay",
    "history",
    EIGENVALUE,
    INTEGRAL,
];
/// The most names that are tried in one text. More than these are not a textbook's way of writing.
const MOST_TRIED: usize = 200;

/// A name that is not defined, and splits into defined ones in exactly one way.
pub fn products(text: &Text) -> Vec<Change> {
    let statements = statements::read(text.source).statements;
    let names = Names::new(text, &statements);
    let mut splits: BTreeMap<(String, Vec<String>), Option<Vec<String>>> = BTreeMap::new();
    let mut changes = Vec::new();
    for line in &text.statements {
        let bound = bound_names(text, line);
        for k in (0..line.len()).filter(|&k| line.is(k, Kind::Name)) {
            let (name, dots) = plain_name(line.word(k));
            let is_known =
                names.is_known(&name) || is_element(&name) || bound.contains(&name) || WORDS.contains(&name.as_str());
            let is_function = text.is_builtin(&name) || is_unreserved_function(&name) && line.is(k + 1, Kind::Open);
            if is_known || is_function || names.is_differential(line, k) || splits.len() > MOST_TRIED {
                continue;
            }
            let parts = splits.entry((name.clone(), bound.clone())).or_insert_with(|| names.split(&name, &bound));
            changes.extend(
                parts.as_deref().filter(|parts| parts.len() > 1).map(|parts| written_apart(text, line, k, parts, dots)),
            );
        }
    }
    changes
}

/// The arguments of the function that a line defines.
fn bound_names(text: &Text, line: &Line) -> Vec<String> {
    let is_function = line.name(0).is_some_and(|name| text.defined.contains(&name));
    line.arguments(1).into_iter().filter(|_| is_function).filter_map(|argument| line.lone_name(argument)).collect()
}

fn written_apart(text: &Text, line: &Line, k: usize, parts: &[String], dots: usize) -> Change {
    let apart = parts.join(" ") + &"'".repeat(dots);
    // In `e^kt` and `t/RC` the letters belong together.
    let before = k.wrapping_sub(1 + usize::from(line.is(k.wrapping_sub(1), Kind::Minus)));
    let is_held =
        line.is(before, Kind::Caret) || matches!(line.kind(k.wrapping_sub(1)), Some(Kind::Slash | Kind::Root));
    let is_followed = matches!(line.kind(k + 1), Some(Kind::Caret | Kind::Superscript | Kind::Prime))
        || line.is(k + 1, Kind::Open) && line.touches(k + 1);
    let written = if is_held && !is_followed { format!("({apart})") } else { apart };
    let change = Change::write(line.at(k), written);
    match parts.iter().any(|part| text.is_builtin(part)) {
        true => change.noting(format!("`{}` is read as `{}`.", line.word(k), parts.join(" "))),
        false => change.noting(format!("`{}` is read as the product `{}`.", line.word(k), parts.join("*"))),
    }
}

struct Names<'a> {
    text: &'a Text<'a>,
    /// Names with a derivative, each with its highest order in each statement, by that statement's place.
    derived: BTreeMap<String, BTreeMap<usize, usize>>,
    /// Names that stand somewhere with no derivative.
    plain: BTreeSet<String>,
    unknowns: BTreeSet<String>,
}

impl<'a> Names<'a> {
    fn new(text: &'a Text<'a>, statements: &[Statement]) -> Self {
        let mut names = Self { text, derived: BTreeMap::new(), plain: BTreeSet::new(), unknowns: BTreeSet::new() };
        let mut quotients = BTreeSet::new();
        for (place, statement) in statements.iter().enumerate() {
            let Form::Equality { left, right, .. } = &statement.form else { continue };
            let is_condition = left.is_value_at_a_place(|name| text.is_variable(name));
            for symbol in left.symbols().into_iter().chain(right.symbols()) {
                if symbol.is_plain() {
                    names.plain.insert(symbol.name.clone());
                } else if !is_condition {
                    let order = names.derived.entry(symbol.name.clone()).or_default().entry(place).or_default();
                    *order = (symbol.primes + symbol.by.len()).max(*order);
                }
                // In `d/dt(ty)` the bracket may hold a product. In `dty/dt` the name is whole.
                let is_glued = !symbol.by.is_empty() && !text.source.contains(&format!("({})", symbol.name));
                quotients.extend(is_glued.then(|| symbol.name.clone()));
            }
        }
        let stand_alone =
            names.derived.keys().filter(|name| quotients.contains(*name) || names.split_derived(name).is_none());
        names.unknowns = stand_alone.chain(&text.conditioned).cloned().collect();
        let stems = names
            .derived
            .keys()
            .filter(|name| !names.unknowns.contains(*name))
            .filter_map(|name| names.split_derived(name)?.pop());
        names.unknowns.extend(stems.collect::<Vec<String>>());
        names
    }

    fn is_known(&self, name: &str) -> bool {
        let stem = name.rsplit_once('_').map_or(name, |parts| parts.0);
        !self.text.is_free(name)
            || self.unknowns.contains(stem)
            || self.text.is_variable(name)
            || matches!(name, "e" | "π")
    }

    /// A part of `dy/dt`.
    fn is_differential(&self, line: &Line, k: usize) -> bool {
        let is_beside_slash = |j: usize| line.is(j, Kind::Slash);
        line.word(k).starts_with('d')
            && (is_beside_slash(k.wrapping_sub(1)) || is_beside_slash(k + 1) && line.word(k + 2).starts_with('d'))
    }

    fn split(&self, name: &str, bound: &[String]) -> Option<Vec<String>> {
        if self.derived.contains_key(name) {
            return self.split_derived(name);
        }
        let is_part = |part: &str| {
            self.is_known(part) && !part.contains('_')
                || !self.text.is_free(part)
                || part == "pi"
                || bound.iter().any(|b| b == part)
        };
        if let Some(parts) = self.split_before_suffix(name, &is_part) {
            return Some(parts);
        }
        match &suggest::splits(name, &is_part, &|word| self.text.is_builtin(word))[..] {
            [only] => Some(only.clone()),
            [] => self.split_off_function(name, &is_part).or_else(|| self.split_off_coefficient(name, &is_part)),
            _ => None,
        }
    }

    /// `ku_xx` and `uu_x`, in a PDE.
    fn split_before_suffix(&self, name: &str, is_part: &dyn Fn(&str) -> bool) -> Option<Vec<String>> {
        let text = self.text;
        let (stem, suffix) = name.rsplit_once('_').filter(|parts| text.spanned.len() > 1 && text.is_free(parts.0))?;
        let is_derivative = suffix.chars().all(|letter| text.is_variable(&letter.to_string()));
        let [mut parts] = <[_; 1]>::try_from(suggest::splits(stem, is_part, &|_| false)).ok()?;
        let field = parts.pop().filter(|field| is_derivative && text.conditioned.contains(field))?;
        parts.push(format!("{field}_{suffix}"));
        Some(parts)
    }

    /// `cos3t`.
    fn split_off_function(&self, name: &str, is_part: &dyn Fn(&str) -> bool) -> Option<Vec<String>> {
        let (function, argument) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
        let (number, rest) = argument.split_at(argument.find(|c: char| !c.is_ascii_digit())?);
        let [parts] = &suggest::splits(rest, is_part, &|_| false)[..] else { return None };
        self.text.is_builtin(function).then(|| [&[function.into(), number.into()], &parts[..]].concat())
    }

    /// `ky` and `ωt`, where the first letter is still to be given a value, and `iω`, where it is the imaginary unit.
    fn split_off_coefficient(&self, name: &str, is_part: &dyn Fn(&str) -> bool) -> Option<Vec<String>> {
        let (letter, rest) = name.split_at(name.chars().next()?.len_utf8());
        let is_changing = |part: &str| self.unknowns.contains(part) || self.text.is_variable(part);
        let [parts] = &suggest::splits(rest, is_part, &|_| false)[..] else { return None };
        let is_coefficient = matches!(letter, "i" | "j") || parts.iter().all(|part| is_changing(part));
        let is_plain = !matches!(letter, "d" | "_") && !is_part(letter) && !parts.is_empty() && is_coefficient;
        is_plain.then(|| [letter.into()].into_iter().chain(parts.iter().cloned()).collect())
    }

    /// `mx''` is `m` times `x''` if `mx` has no condition, and `x` is an unknown that has no other equation.
    fn split_derived(&self, name: &str) -> Option<Vec<String>> {
        let text = self.text;
        let places = self.derived.get(name).filter(|_| text.is_free(name) && !is_element(name))?;
        let mut found = name.char_indices().skip(1).filter_map(|(at, _)| {
            let (factor, stem) = name.split_at(at);
            // A lower derivative elsewhere, as in a force that depends on `x'`, is no equation for it.
            let has_own_equation = self.derived.get(stem).is_some_and(|own| {
                own.keys().all(|place| !places.contains_key(place)) && own.values().max() >= places.values().max()
            });
            let is_shared =
                self.plain.iter().chain(self.derived.keys()).any(|other| other != name && other.ends_with(stem));
            let is_unknown =
                text.conditioned.contains(stem) || is_shared && text.is_free(stem) && !self.plain.contains(name);
            let is_factor = |part: &str| !text.is_free(part) || text.is_variable(part) && part != stem;
            let factors = match &suggest::splits(factor, &is_factor, &|_| false)[..] {
                [only] => only.clone(),
                [] if factor.chars().count() == 1 && stem.starts_with(char::is_alphabetic) => vec![factor.into()],
                _ => return None,
            };
            (is_unknown && !has_own_equation).then(|| [factors, vec![stem.into()]].concat())
        });
        found.next().filter(|_| found.next().is_none())
    }
}

/// `x^2y''`. An unknown is no part of the exponent, unless the base is a number or `e`.
pub fn powers_before_unknowns(text: &Text) -> Vec<Change> {
    let line = &text.whole;
    let is_power = |k: usize| {
        line.name(k).is_some_and(|base| text.is_variable(&base))
            && line.is(k + 1, Kind::Caret)
            && line.is(k + 2, Kind::Number)
    };
    let is_unknown =
        |k: usize| line.name(k).is_some_and(|name| text.conditioned.contains(&name) || line.is(k + 1, Kind::Prime));
    let found = (0..line.len()).filter(|&k| is_power(k) && line.touches(k + 3) && is_unknown(k + 3));
    found.map(|k| Change::insert(line.at(k + 3).start, " ")).collect()
}

/// `sin 2t` and `cos ω t`: constants and then one thing that varies, with nothing after them that might belong to them.
pub fn bare_arguments(text: &Text) -> Vec<Change> {
    let line = &text.whole;
    let is_constant = |k: usize| {
        let is_parameter = |name: String| {
            !text.is_variable(&name) && !text.conditioned.contains(&name) && !text.is_builtin(&name) && name != "y"
        };
        line.is(k, Kind::Number) || line.name(k).is_some_and(is_parameter) && !WORDS[..7].contains(&line.word(k))
    };
    let change = |k: usize| {
        let first = k + if line.is(k + 1, Kind::Superscript) {
            2
        } else if line.is(k + 1, Kind::Caret) {
            3
        } else {
            1
        };
        let last = (first..line.len()).find(|&j| !is_constant(j)).filter(|&last| last > first)?;
        let is_varying =
            line.is(last, Kind::Name) && !text.is_builtin(line.word(last)) && !WORDS.contains(&line.word(last));
        let is_open_ended = match line.kind(last + 1) {
            Some(Kind::Name) => !text.is_builtin(line.word(last + 1)) && !WORDS.contains(&line.word(last + 1)),
            kind => matches!(kind, Some(Kind::Slash | Kind::Caret | Kind::Superscript | Kind::Open | Kind::Prime)),
        };
        (is_varying && !is_open_ended)
            .then(|| Change::fill(line.span(first..last + 1), "(@)", [line.span(first..last + 1)]))
    };
    (0..line.len()).filter(|&k| text.is_builtin(line.word(k)) && line.word(k) != "if").filter_map(change).collect()
}
