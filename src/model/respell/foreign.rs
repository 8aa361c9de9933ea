//! The spellings of Mathematica, Maple, MATLAB and NumPy, and functions by other names.

use super::line::{Line, Text};
use super::rewrite::Change;
use crate::inside::model::read::lexer::Kind;

const LIBRARIES: [&str; 4] = ["np", "numpy", "math", "Math"];
const SOLVERS: [&str; 6] = ["NDSolve", "DSolve", "NDSolveValue", "DSolveValue", "dsolve", "desolve"];
/// Each with its number of arguments, and what it is in the core language. Each `@` of one argument is that one.
#[rustfmt::skip]
const FUNCTIONS: [(&str, usize, &str); 13] = [
    ("pow", 2, "((@)^(@))"), ("power", 2, "((@)^(@))"), ("fabs", 1, "abs(@)"), ("ceil", 1, "(-floor(-(@)))"),
    ("log2", 1, "(ln(@)/ln(2))"), ("cbrt", 1, "(sign(@)*abs(@)^(1/3))"), ("coth", 1, "(1/tanh(@))"),
    ("csch", 1, "(1/sinh(@))"), ("unitstep", 1, "step(@)"), ("heavisidetheta", 1, "step(@)"),
    ("maximum", 2, "max(@, @)"), ("minimum", 2, "min(@, @)"), ("diracdelta", 1, "delta(@)"),
];
/// What textbooks call the unit step.
const STEPS: [&str; 4] = ["u", "U", "H", "𝒰"];
/// A higher order than any that is meant.
const HIGHEST_ORDER: usize = 64;

/// Signs that the core language lacks.
pub fn symbols(text: &Text) -> Vec<Change> {
    let line = &text.whole;
    let has_double_equals = text.source.contains("==");
    let ends_statement = |k: usize| matches!(line.kind(k), None | Some(Kind::Newline));
    let change = |k: usize| {
        Some(match line.word(k) {
            "°" => Change::write(line.at(k), "*pi/180"),
            "∈" => Change::write(line.at(k), " in "),
            "&" if line.word(k + 1) == "&" => Change::write(line.span(k..k + 2), " and "),
            "." if matches!(line.word(k + 1), "*" | "^" | "/") || ends_statement(k + 1) => {
                Change::write(line.at(k), "")
            }
            "." if LIBRARIES.contains(&line.word(k.wrapping_sub(1))) => Change::write(line.span(k - 1..k + 1), ""),
            "E" if has_double_equals && text.is_free("E") && line.is(k + 1, Kind::Caret) => {
                Change::write(line.at(k), "e")
            }
            // `[A]0`, in a model whose concentrations stand in brackets.
            word if word.starts_with('[') && line.is(k, Kind::Name) && line.touches(k + 1) => {
                matches!(line.word(k + 1), "0" | "₀" | "_0")
                    .then(|| Change::write(line.span(k..k + 2), line.name(k).unwrap_or_default() + "0"))?
            }
            _ => return None,
        })
    };
    (0..line.len()).filter_map(change).collect()
}

/// `NDSolve[{…}, y, {t, 0, 2}]` and `dsolve({…}, y(t))`: the equations, and a span if there is one.
pub fn solver_calls(text: &Text) -> Vec<Change> {
    let call = |line: &Line| {
        let name = (0..line.len()).find(|&k| SOLVERS.contains(&line.word(k)) && text.is_free(line.word(k)))?;
        let mut kept = Vec::new();
        for argument in line.arguments(name + 1) {
            let items = line.arguments(argument.start);
            if !argument.clone().any(|k| line.is(k, Kind::Equals)) {
                kept.extend((items.len() == 3 && line.lone_name(items[1].clone()).is_none()).then_some(argument));
            } else if line.partner(argument.start) == Some(argument.end - 1) {
                kept.extend(items);
            } else {
                kept.push(argument);
            }
        }
        let pattern = vec!["@"; kept.len()].join("; ");
        (!kept.is_empty())
            .then(|| Change::fill(line.span(0..line.len()), &pattern, kept.into_iter().map(|item| line.span(item))))
    };
    text.statements.iter().filter_map(call).collect()
}

/// `diff(y(t), t, t)`, `D(y)(0)` and `dydt`.
pub fn derivatives(text: &Text) -> Vec<Change> {
    let line = &text.whole;
    let is_primed = |stem: &str| (0..line.len()).any(|k| line.word(k) == stem && line.is(k + 1, Kind::Prime));
    let as_rate = |name: &str| {
        let (stem, by) = name.strip_prefix('d')?.rsplit_once('d')?;
        let stem = stem.strip_suffix('_').unwrap_or(stem);
        let is_rate = text.is_variable(by) && !stem.is_empty() && !text.defined.contains(stem) && !is_primed(stem);
        is_rate.then(|| if by == "t" { format!("{stem}'") } else { format!("d{stem}/d{by}") })
    };
    let rates: Vec<(&String, String)> = text.defined.iter().filter_map(|name| Some((name, as_rate(name)?))).collect();
    let change = |k: usize| match line.word(k) {
        word @ ("diff" | "D") if !text.defined.contains(word) => applied_derivative(text, k),
        "(" if line.spells(k + 1, &["D", "@", "@"]) && line.is(k + 8, Kind::Close) => {
            let order = line.word(k + 4).parse().ok().filter(|&order| order <= HIGHEST_ORDER)?;
            Some(Change::write(line.span(k..k + 9), line.name(k + 7)? + &"'".repeat(order)))
        }
        word => rates.iter().find(|entry| entry.0 == word).map(|entry| Change::write(line.at(k), entry.1.clone())),
    };
    (0..line.len()).filter_map(change).collect()
}

fn applied_derivative(text: &Text, k: usize) -> Option<Change> {
    let line = &text.whole;
    let arguments = line.arguments(k + 1);
    let (of, rest) = arguments.split_first()?;
    let close = line.partner(k + 1)?;
    // `D(1 - x)` and `D(x)` may be products, with `D` still to be defined.
    if line.word(k) == "D" && rest.is_empty() && !line.is(close + 1, Kind::Open) {
        return None;
    }
    let name = line.name(of.start)?;
    let after_primes = (of.start + 1..of.end).find(|&j| !line.is(j, Kind::Prime)).unwrap_or(of.end);
    if after_primes != of.end && line.partner(after_primes) != Some(of.end - 1) {
        return None;
    }
    let mut by: Vec<String> = Vec::new();
    for token in rest.iter().flat_map(Clone::clone) {
        match line.word(token).parse::<usize>() {
            Ok(order @ 1..=HIGHEST_ORDER) => {
                let variable = by.pop().unwrap_or_else(|| "t".into());
                by.extend(std::iter::repeat_n(variable, order));
            }
            _ => by.extend(line.name(token)),
        }
    }
    let written = match line.arguments(after_primes).len() {
        2.. => format!("{name}_{}", by.concat()),
        _ => name + &"'".repeat(by.len().max(1) + after_primes - of.start - 1),
    };
    Some(Change::write(line.span(k..close + 1), written))
}

/// Functions that the core language has by another name, or can write out.
pub fn functions(text: &Text) -> Vec<Change> {
    let line = &text.whole;
    let change = |k: usize| {
        let name = line.name(k).unwrap_or_else(|| line.word(k).into());
        let close = line.partner(k + 1).filter(|_| text.is_free(&name))?;
        let whole = line.span(k..close + 1);
        let arguments = line.arguments(k + 1);
        let known = FUNCTIONS.iter().find(|entry| entry.0.eq_ignore_ascii_case(&name) && entry.1 == arguments.len());
        if let Some((.., pattern)) = known {
            let copies = arguments.iter().cycle().take(pattern.matches('@').count());
            let times = if line.ends_operand(k.wrapping_sub(1)) && pattern.starts_with('(') { "*" } else { "" };
            return Some(Change::fill(
                whole,
                &format!("{times}{pattern}"),
                copies.map(|argument| line.span(argument.clone())),
            ));
        }
        let [argument] = &arguments[..] else { return None };
        let is_in_time = [argument.start, argument.end - 1].iter().any(|&j| text.is_variable(line.word(j)));
        let is_unknown = || {
            (0..line.len()).any(|j| {
                line.name(j).as_ref() == Some(&name) && line.is(j + 1, Kind::Prime)
                    || line.word(j) == format!("d{name}")
            })
        };
        let (stem, subscript) = name.split_at(name.chars().next()?.len_utf8());
        let delay = subscript.strip_prefix('_').unwrap_or(subscript);
        let is_shifted = !delay.is_empty() && (subscript.starts_with('_') || delay.parse::<f64>().is_ok());
        if !STEPS.contains(&stem) || !is_in_time || !subscript.is_empty() && !is_shifted || is_unknown() {
            return None;
        }
        let pattern = if is_shifted { format!("step(@ - {delay})") } else { "step(@)".into() };
        let change = Change::fill(whole, &pattern, [line.span(argument.clone())]);
        Some(match subscript.is_empty() && argument.len() == 1 {
            true => change.noting(format!("`{name}` is not defined, and is read as the unit step.")),
            false => change,
        })
    };
    // `u_π(t)` has its subscript in a token of its own.
    let with_pi = |k: usize| {
        let is_step =
            line.word(k).strip_suffix('_').is_some_and(|stem| STEPS.contains(&stem)) && text.is_free(line.word(k));
        (is_step && line.word(k + 1) == "π" && line.touches(k + 1)).then(|| Change::write(line.at(k + 1), "pi"))
    };
    (0..line.len()).filter_map(|k| with_pi(k).or_else(|| change(k))).collect()
}
