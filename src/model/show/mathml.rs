//! A model's equations typeset as MathML, from the tree that the parser made of them.

use crate::inside::model::arrays::outline::{FOR, MATRIX, ROW, SUM};
use crate::inside::model::check::{self, DERIVATIVE, EQUAL, HISTORY};
use crate::inside::model::element::{DOT, INDEX};
use crate::inside::model::read::builtin::Builtin;
use crate::inside::model::read::lexer::GUESS_SIGNS;
use crate::inside::model::read::syntax::{self, Expr, Form, Operator, Shape, Symbol};
use crate::inside::model::reader;
use crate::inside::model::seed::is_random;

#[rustfmt::skip]
const GREEK: [(&str, char); 31] = [
    ("alpha", 'α'), ("beta", 'β'), ("gamma", 'γ'), ("delta", 'δ'), ("epsilon", 'ε'), ("eps", 'ε'), ("zeta", 'ζ'),
    ("eta", 'η'), ("theta", 'θ'), ("kappa", 'κ'), ("lambda", 'λ'), ("mu", 'μ'), ("nu", 'ν'), ("xi", 'ξ'), ("pi", 'π'),
    ("rho", 'ρ'), ("sigma", 'σ'), ("tau", 'τ'), ("phi", 'φ'), ("chi", 'χ'), ("psi", 'ψ'), ("omega", 'ω'),
    ("Gamma", 'Γ'), ("Delta", 'Δ'), ("Theta", 'Θ'), ("Lambda", 'Λ'), ("Pi", 'Π'), ("Sigma", 'Σ'), ("Phi", 'Φ'),
    ("Psi", 'Ψ'), ("Omega", 'Ω'),
];

/// Browsers break no line inside a `<math>` element.
const BREAK: &str = "</math><wbr><math>";

/// The sign of a derivative, spelled so that no name is mistaken for it.
const ORDINARY: &str = "<mi mathvariant='italic'>d</mi>";
const NABLA: &str = "<mi mathvariant='normal'>∇</mi>";
const PARTIAL: &str = "<mi mathvariant='normal'>∂</mi>";

/// One `<div>` for each equation, definition and event, and for a PDE's conditions and domain. Plain numbers and an
/// ODE's span are left to the sliders.
pub fn equations(text: &str) -> Vec<String> {
    let text = reader::as_read(text);
    let statements = syntax::parse(&text).0;
    let is_pde = statements.iter().filter(|statement| matches!(statement.form, Form::Extent { .. })).count() > 1;
    let typeset = |form: &Form| match form {
        Form::Equality { left, right: Expr { shape: Shape::Apply(symbol, parts), .. }, .. }
            if symbol.name == HISTORY && parts.len() > 1 =>
        {
            let variable = if let Shape::Apply(_, at) = &left.shape { at.iter().map(row).collect() } else { name("t") };
            let times = format!("<mtext>\u{2002}for\u{a0}</mtext>{variable}<mo>&lt;</mo>{}", row(&parts[1]));
            Some(equality(left, &parts[0]) + &times)
        }
        Form::Equality { left: Expr { shape: Shape::Apply(head, at), .. }, .. } if head.name == check::INSULATED => {
            Some(format!("<mtext>insulated\u{a0}in\u{a0}</mtext>{}", row(&at[0])))
        }
        Form::Equality { left: Expr { shape: Shape::Apply(head, at), .. }, right, .. }
            if head.name == check::BOUNDARY =>
        {
            let place = match &at[1..] {
                [axis, value] => format!("<mtext>\u{2002}at\u{a0}</mtext>{}<mo>=</mo>{}", row(axis), row(value)),
                _ => "<mtext>\u{2002}on\u{a0}the\u{a0}boundary</mtext>".into(),
            };
            Some(equality(&at[0], right) + &place)
        }
        Form::Equality { left, right, .. } => {
            let names_a_value = left.as_name().is_some()
                || matches!(&left.shape, Shape::Apply(head, _) if !is_pde && !head.name.starts_with(INDEX));
            let is_value = names_a_value && right.symbols().iter().all(|symbol| symbol.name == "pi");
            let is_guess = text[left.span.end..].trim_start().starts_with(GUESS_SIGNS);
            (!is_value).then(|| equality(left, right).replacen(">=<", if is_guess { ">≈<" } else { ">=<" }, 1))
        }
        Form::Event { condition, assignments, stop } => {
            let effects = assignments.iter().map(|(target, value)| format!("{}<mo>←</mo>{}", row(target), row(value)));
            let effects: Vec<String> = effects.chain(stop.then(|| "<mtext>stop</mtext>".into())).collect();
            Some(format!(
                "<mtext>when\u{a0}</mtext>{}<mtext>:\u{2002}</mtext>{}",
                row(condition),
                effects.join("<mo>,</mo>")
            ))
        }
        Form::Extent { name: axis, ends: [low, high], periodic } => is_pde
            .then(|| {
                let note = if *periodic { "<mtext>,\u{a0}periodic</mtext>" } else { "" };
                format!("{}<mo>≤</mo>{}<mo>≤</mo>{}{note}", row(low), name(axis), row(high))
            })
            .filter(|_| axis != "t"),
    };
    statements
        .iter()
        .filter_map(|statement| typeset(&statement.form))
        .map(|body| body.replace(ORDINARY, if is_pde { PARTIAL } else { "<mi>d</mi>" }))
        .map(|body| format!("<div><math>{body}</math></div>"))
        .collect()
}

/// `text` made safe to stand in an XML or HTML element.
pub fn escape(text: &str) -> String {
    let text: String = text.chars().filter(|&c| !c.is_control() || c == '\n').collect();
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn equality(left: &Expr, right: &Expr) -> String {
    format!("{}{BREAK}<mo form='infix'>=</mo>{}", terms(left), terms(right))
}

/// A sum, with room for a line break before each sign.
fn terms(expr: &Expr) -> String {
    if let Some((repeated, ranges)) = as_loop(expr) {
        return terms(repeated) + &loop_ranges(ranges, BREAK);
    }
    let Shape::Chain(first, rest) = &expr.shape else { return row(expr) };
    let term = |(operator, term): &(Operator, Expr)| match operator {
        Operator::Plus => Some(format!("{BREAK}<mo form='infix'>+</mo>{}", row(term))),
        Operator::Minus => Some(format!("{BREAK}<mo form='infix'>−</mo>{}", row(term))),
        _ => None,
    };
    rest.iter().map(term).collect::<Option<String>>().map_or_else(|| row(expr), |rest| row(first) + &rest)
}

fn row(expr: &Expr) -> String {
    let body = match &expr.shape {
        Shape::Number(_) => match expr.to_string().replace('-', "−").split_once('e') {
            Some((mantissa, exponent)) => {
                format!("<mn>{mantissa}</mn><mo>×</mo><msup><mn>10</mn><mn>{exponent}</mn></msup>")
            }
            None => format!("<mn>{expr}</mn>"),
        },
        Shape::Symbol(symbol) => derivative(symbol),
        Shape::Apply(symbol, arguments) => match (symbol.name.as_str(), arguments.as_slice()) {
            ("sqrt", [argument]) => format!("<msqrt>{}</msqrt>", row(argument)),
            (DERIVATIVE, [of, _, ..]) => format!("<msup><mrow>{}</mrow><mo>′</mo></msup>", fenced('(', &row(of), ')')),
            (check::PARTIAL, [of, by @ ..]) => {
                format!("<msub>{}<mrow>{}</mrow></msub>", operand(of), by.iter().map(row).collect::<String>())
            }
            (check::LAPLACIAN, [of]) => match &of.shape {
                Shape::Apply(inner, of) if inner.name == check::LAPLACIAN => nabla_to(4) + &operand(&of[0]),
                _ => nabla_to(2) + &operand(of),
            },
            (check::DIVERGENCE, [of]) => format!("{NABLA}<mo>·</mo>{}", operand(of)),
            (check::GRADIENT, [of]) => format!("{NABLA}{}", operand(of)),
            (check::INTEGRAL, [of, by, from, to]) => {
                let sign = format!("<msubsup><mo>∫</mo>{}{}</msubsup>", bare(from), bare(to));
                format!("{sign}{}<mspace width='0.17em'></mspace><mi>d</mi>{}", factor(of), row(by))
            }
            (EQUAL, [left, right]) => format!("{}<mo>=</mo>{}", row(left), row(right)),
            (name, [none]) if is_random(name) && none.span.is_empty() => {
                format!("<mi>{name}</mi>{}", fenced('(', "", ')'))
            }
            ("abs", [argument]) => fenced('|', &row(argument), '|'),
            (FOR, [repeated, ranges @ ..]) => row(repeated) + &loop_ranges(ranges, ""),
            (SUM, [looped]) => sum(looped),
            (MATRIX, _) => {
                format!("<mo>[</mo><mtable>{}</mtable><mo>]</mo>", arguments.iter().map(matrix_row).collect::<String>())
            }
            (name, indices) if name.starts_with(INDEX) => element(symbol, indices),
            (name, _) => {
                let head = if Builtin::named(name).is_some() {
                    format!("<mi>{}</mi>", escape(name))
                } else {
                    derivative(symbol)
                };
                head + &fenced('(', &arguments.iter().map(row).collect::<Vec<_>>().join("<mo>,</mo>"), ')')
            }
        },
        Shape::Brackets(inner) => fenced('(', &row(inner), ')'),
        Shape::Bars(inner) => fenced('|', &row(inner), '|'),
        Shape::Root(inner) => format!("<msqrt>{}</msqrt>", bare(inner)),
        Shape::Negative(inner) => format!("<mo>−</mo>{}", row(inner)),
        Shape::Power(base, exponent) => format!("<msup>{}{}</msup>", row(base), bare(exponent)),
        Shape::Chain(first, rest) => chain(first, rest),
    };
    format!("<mrow>{body}</mrow>")
}

/// What a loop repeats, and for each of its ranges the variable and the two ends.
fn as_loop(expr: &Expr) -> Option<(&Expr, &[Expr])> {
    let Shape::Apply(symbol, arguments) = &expr.shape else { return None };
    arguments.split_first().filter(|_| symbol.name == FOR)
}

fn loop_ranges(ranges: &[Expr], line_break: &str) -> String {
    let range = |[index, from, to]: &[Expr; 3]| {
        format!("<mtext>,\u{2003}</mtext>{line_break}{}<mo>=</mo>{}<mtext>…</mtext>{}", row(index), row(from), row(to))
    };
    ranges.as_chunks().0.iter().map(range).collect()
}

fn sum(looped: &Expr) -> String {
    let Some((term, ranges)) = as_loop(looped) else { return row(looped) };
    let sign = |[index, from, to]: &[Expr; 3]| {
        format!("<msubsup><mo>∑</mo><mrow>{}<mo>=</mo>{}</mrow>{}</msubsup>", row(index), row(from), row(to))
    };
    let signs: String = ranges.as_chunks().0.iter().map(sign).collect();
    signs + &factor(term)
}

/// In brackets, if it is a sum.
fn factor(expr: &Expr) -> String {
    let is_sum = matches!(&expr.shape, Shape::Chain(_, rest) if matches!(rest[0].0, Operator::Plus | Operator::Minus));
    if is_sum { fenced('(', &row(expr), ')') } else { row(expr) }
}

/// In brackets, unless it is a name.
fn operand(expr: &Expr) -> String {
    if expr.as_name().is_some() { row(expr) } else { fenced('(', &row(expr), ')') }
}

fn nabla_to(power: usize) -> String {
    format!("<msup>{NABLA}<mn>{power}</mn></msup>")
}

fn matrix_row(entries: &Expr) -> String {
    let entries = match &entries.shape {
        Shape::Apply(symbol, entries) if symbol.name == ROW => entries,
        _ => std::slice::from_ref(entries),
    };
    format!("<mtr>{}</mtr>", entries.iter().map(|entry| format!("<mtd>{}</mtd>", row(entry))).collect::<String>())
}

fn element(symbol: &Symbol, indices: &[Expr]) -> String {
    let indices = indices.iter().map(row).collect::<Vec<_>>().join("<mo>,</mo>");
    let family = name(symbol.name.trim_start_matches(INDEX));
    derived(format!("<msub>{family}<mrow>{indices}</mrow></msub>"), symbol)
}

/// Without the brackets that a fraction's bar or a raised position makes needless.
fn bare(expr: &Expr) -> String {
    if let Shape::Brackets(inner) = &expr.shape { row(inner) } else { row(expr) }
}

fn chain(first: &Expr, rest: &[(Operator, Expr)]) -> String {
    let mut text =
        if rest.first().is_some_and(|(operator, _)| *operator == Operator::Over) { bare(first) } else { row(first) };
    for (operator, operand) in rest {
        let sign = match operator {
            Operator::Over => {
                text = format!("<mfrac><mrow>{text}</mrow>{}</mfrac>", bare(operand));
                continue;
            }
            // Side by side, `2*3` would read as 23 and `a*-b` as a difference.
            Operator::Times | Operator::Beside if !starts_with_name(operand) => "<mo>·</mo>",
            Operator::Times | Operator::Beside => "<mspace width='0.17em'></mspace>",
            Operator::Or => "<mo>or</mo>",
            Operator::And => "<mo>and</mo>",
            Operator::Less => "<mo>&lt;</mo>",
            Operator::AtMost => "<mo>≤</mo>",
            Operator::Greater => "<mo>&gt;</mo>",
            Operator::AtLeast => "<mo>≥</mo>",
            Operator::Plus => "<mo>+</mo>",
            Operator::Minus => "<mo>−</mo>",
        };
        text += sign;
        text += &row(operand);
    }
    text
}

fn starts_with_name(expr: &Expr) -> bool {
    match &expr.shape {
        Shape::Number(_) | Shape::Negative(_) => false,
        Shape::Power(first, _) | Shape::Chain(first, _) => starts_with_name(first),
        _ => true,
    }
}

fn fenced(open: char, inner: &str, close: char) -> String {
    format!("<mrow><mo stretchy='false'>{open}</mo>{inner}<mo stretchy='false'>{close}</mo></mrow>")
}

fn derivative(symbol: &Symbol) -> String {
    derived(name(&symbol.name.replace(DOT, ".")), symbol)
}

/// `text` with the derivatives of `symbol`.
fn derived(mut text: String, symbol: &Symbol) -> String {
    if symbol.primes > 0 {
        text = format!("<mrow>{text}<mtext>{}</mtext></mrow>", "′".repeat(symbol.primes));
    }
    if symbol.by.is_empty() {
        return text;
    }
    let raised =
        |base: String, order: usize| if order == 1 { base } else { format!("<msup>{base}<mn>{order}</mn></msup>") };
    let below =
        symbol.by.chunk_by(|a, b| a == b).map(|same| format!("{ORDINARY}{}", raised(name(&same[0]), same.len())));
    let above = raised(ORDINARY.into(), symbol.by.len());
    format!("<mfrac><mrow>{above}{text}</mrow><mrow>{}</mrow></mfrac>", below.collect::<String>())
}

/// Greek letters for their names, with trailing digits or what follows `_` lowered.
fn name(name: &str) -> String {
    let letters = name.trim_end_matches(|c: char| c.is_ascii_digit()).len();
    let (base, index) = name.split_once('_').unwrap_or(name.split_at(letters));
    let base =
        GREEK.iter().find(|(word, _)| *word == base).map_or_else(|| escape(base), |(_, letter)| letter.to_string());
    if index.is_empty() {
        format!("<mi>{base}</mi>")
    } else if index.chars().all(|letter| "txy".contains(letter)) {
        let letters: String = index.chars().map(|letter| format!("<mi>{letter}</mi>")).collect();
        format!("<msub><mi>{base}</mi><mrow>{letters}</mrow></msub>")
    } else {
        format!("<msub><mi>{base}</mi><mn>{}</mn></msub>", escape(index))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equations_are_typeset_and_values_are_not() {
        let typeset = equations("a = 2\nx' = (1 + omega_0)/x^2\nx(0) = 1\nt = 0..1\nwhen x < 0: stop");
        let plain = typeset[0].replace("<mrow>", "").replace("</mrow>", "");
        assert_eq!(typeset.len(), 2);
        assert!(
            plain.contains("<mfrac><mn>1</mn><mo>+</mo><msub><mi>ω</mi><mn>0</mn></msub><msup><mi>x</mi><mn>2</mn>")
        );
        assert!(typeset[1].contains("<mo>&lt;</mo>"));
    }

    #[test]
    fn a_pde_has_partial_derivatives_and_shows_its_conditions() {
        let typeset = equations("du/dt = d u_xx\nd = 2\nx = 0..1 periodic\nu(0, x) = 1\nt = 0..1");
        assert_eq!(typeset.len(), 3);
        assert_eq!(
            [PARTIAL, "<mi>d</mi>", "<mi>x</mi><mi>x</mi>"].map(|part| typeset[0].matches(part).count()),
            [2, 1, 1]
        );
        assert!(typeset[1].contains("periodic"));
    }

    #[test]
    fn indices_sums_and_matrices_are_typeset_as_written() {
        let plain = |text: &str| equations(text).concat().replace("<mrow>", "").replace("</mrow>", "");
        let models = [
            ("x[i]'' = x[i-1] for i = 1..N", "<msub><mi>x</mi><mi>i</mi></msub><mtext>′′</mtext>"),
            ("x[i]'' = 2x[i-1] for i = 1..N", "<msub><mi>x</mi><mi>i</mi><mo>−</mo><mn>1</mn></msub>"),
            ("dx[i]/dt = 1 for i in 1..N", "<mi>i</mi><mo>=</mo><mn>1</mn><mtext>…</mtext><mi>N</mi>"),
            ("dtheta[i]/dt = 1 for i = 1..N", "<mfrac><mi>d</mi><msub><mi>θ</mi><mi>i</mi></msub>"),
            ("y' = sum(j^2 for j = 1..N)", "<msubsup><mo>∑</mo><mi>j</mi><mo>=</mo><mn>1</mn><mi>N</mi></msubsup>"),
            ("x' = A x; A = [0 1; k 3]", "<mtr><mtd><mi>k</mi></mtd><mtd><mn>3</mn></mtd></mtr></mtable>"),
            ("y' = rain.q(t)\ntable rain\nt q\n0 1\nend", "<mi>rain.q</mi>"),
        ];
        for (text, wanted) in models {
            assert!(plain(text).contains(wanted), "{text}: {}", plain(text));
        }
    }

    #[test]
    fn a_product_of_numbers_keeps_its_sign() {
        assert!(equations("x' = 2*3")[0].contains('·'));
    }
}
