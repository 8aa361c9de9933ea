//! Problems as a first course prints them, and what is said about those that may be misread.

use gwrm::Study;
use std::f64::consts::{E, PI};

/// Each with its first unknown's value at a time, from the closed form.
#[rustfmt::skip]
fn problems() -> Vec<(&'static str, f64, f64)> {
    let (exp, sin, cos, ln, sqrt) = (f64::exp, f64::sin, f64::cos, f64::ln, f64::sqrt);
    vec![
        // Separable equations.
        ("dy/dx = 6xy, y(0) = 7, 0 ≤ x ≤ 1", 1.0, 7.0 * exp(3.0)),
        ("y' = xy^3, y(0) = 1, x ∈ [0, 0.5]", 0.5, 1.0 / sqrt(0.75)),
        ("x dx + y dy = 0, y(0) = 2, -1 < x < 1", -1.0, sqrt(3.0)),
        ("dy/y = dx/x, y(1) = 3, x from 1 to 2", 2.0, 6.0),
        ("yy' = e^x, y(0) = 2, 0 <= x <= 1", 1.0, sqrt(2.0 * E + 2.0)),
        ("(1 + x^2)y' = 2xy, y(0) = 1, x in [0, 2]", 2.0, 5.0),
        ("dP/dt = rP(1 - P/K), P(0) = 10, where r = 0.5 and K = 100, for 0 < t < 4", 4.0, 100.0 / (1.0 + 9.0 * exp(-2.0))),
        ("y′ = y² sin x, y(0) = 1/3, 0 ≤ x ≤ π.", PI, 1.0),
        // Linear equations.
        ("Solve the initial value problem y' + 2y = te^(-2t), y(1) = 0, t in [1, 3]", 3.0, 4.0 * exp(-6.0)),
        ("ty' + 2y = sin t, y(π/2) = 1, t > 0, t = π/2..π", PI, (PI * PI / 4.0 - 1.0 + PI) / (PI * PI)),
        ("xy' - y = x^2 cos x, y(π) = 0, π ≤ x ≤ 5", 5.0, 5.0 * sin(5.0)),
        ("y' + y tan x = sec x, y(0) = 1, 0 < x < 1", 1.0, sin(1.0) + cos(1.0)),
        ("d/dt(ty) = 2t, y(1) = 3, from t = 1 to t = 2", 2.0, 3.0),
        ("(e^x y)' = 1 with y(0) = 2 on 0 < x < 1", 1.0, 3.0 / E),
        (r"\frac{dy}{dt} + \frac{1}{2}y = \frac{1}{2}e^{t/3}, \quad y(0) = 1, \quad 0 \le t \le 3", 3.0, 0.6 * E + 0.4 * exp(-1.5)),
        ("dT/dt = -k(T - Ts), T0 = 90, Ts = 20, k = 0.1, t = 0..10", 10.0, 20.0 + 70.0 / E),
        // Second and higher order.
        ("y'' + 4y = 3 sin 2t, y(0) = 2, y'(0) = -1, 0 ≤ t ≤ 2", 2.0, 2.0 * cos(4.0) - sin(4.0) / 8.0 - 1.5 * cos(4.0)),
        ("mu'' + ku = F0 cos ωt; m = 1; k = 4; F0 = 3; ω = 1; u(0) = u'(0) = 0; t = 0..5", 5.0, cos(5.0) - cos(10.0)),
        ("x^2y'' - 2y = 0, y(1) = 1, y'(1) = 2, x = 1..3", 3.0, 9.0),
        ("t²y″ + ty′ - y = 0, y(1) = 2, y′(1) = 0, 1 ≤ t ≤ 2", 2.0, 2.5),
        ("y^(4) + 2y'' + y = 0, y(0) = 1, y'(0) = 0, y''(0) = -1, y^(3)(0) = 0, t = 0..3", 3.0, cos(3.0)),
        (r"$$\frac{d^2x}{dt^2} + 2\zeta\omega_0 \frac{dx}{dt} + \omega_0^2 x = 0$$; \zeta = 1; \omega_0 = 2; x(0) = 1; x'(0) = -2; t \in [0, 1]", 1.0, exp(-2.0)),
        ("y'' - y = 0 subject to y(0) = 1 and y'(0) = 1, t = -1..1", -1.0, 1.0 / E),
        ("θ̈ + (g/L)θ = 0, g = 9.8, L = 9.8, θ(0) = 10°, θ̇(0) = 0, t = 0..1", 1.0, PI / 18.0 * cos(1.0)),
        ("mx'' = -kx - F, F = 2x', m = 1, k = 1, x(0) = 1, x'(0) = -1, t in [0, 1]", 1.0, 1.0 / E),
        ("y'' + 9y = cos3t, y(0) = 0, y'(0) = 0, 0 ≤ t ≤ 3", 3.0, sin(9.0) / 2.0),
        // Laplace transforms.
        ("y'' + y = u_π(t), y(0) = 0, y'(0) = 0, 0 ≤ t ≤ 2π", 2.0 * PI, 2.0),
        ("y' + y = u_1(t) - u_2(t), y(0) = 0, t = 0..3", 3.0, exp(-1.0) - exp(-2.0)),
        ("y'' + 2y' + 2y = δ(t - π), y(0) = 1, y'(0) = -1, t = 0..5", 5.0, exp(-5.0) * cos(5.0) - exp(PI - 5.0) * sin(5.0)),
        ("x'' + 4x = 2δ(t) - δ(t - 1), x(0) = x'(0) = 0, t = 0..2", 2.0, sin(4.0) - 0.5 * sin(2.0)),
        ("y' = (t - 2)H(t - 2), y(0) = 1, t = 0..4", 4.0, 3.0),
        ("y' = g(t), g(t) = t if 0 ≤ t < 1 else 2 - t if t < 2 else 0, y(0) = 0, t = 0..3", 3.0, 1.0),
        ("y' = f(t)\nf(t) = \\begin{cases} 1, & 0 \\le t < 1 \\\\ -1, & t \\ge 1 \\end{cases}\ny(0) = 0; t = 0..3", 3.0, -1.0),
        ("y' = f(t), where f(t) = 2 for 0 <= t < 1, t for 1 <= t < 3 and -1 otherwise, y(0) = 0, t = 0..4", 4.0, 5.0),
        // Systems.
        ("x' = 2y, y' = -2x, (x(0), y(0)) = (0, 1), 0 ≤ t ≤ 1", 1.0, sin(2.0)),
        ("x₁′ = x₂, x₂′ = -x₁, x₁(0) = 1, x₂(0) = 0, t from 0 to 2", 2.0, cos(2.0)),
        ("dx/dt = ax - bxy; dy/dt = -cy + dxy; a = 1; b = 0; c = 1; d = 0; x0 = 2; y0 = 1; t = 0..1", 1.0, 2.0 * E),
        ("x' + y' = 2x and x' - y' = 0 with x(0) = 1, y(0) = 0, t = 0..1", 1.0, E),
        // Mixing and circuits.
        ("dQ/dt = r/4 - rQ/100, Q(0) = Q0, r = 3, Q0 = 50, 0 ≤ t ≤ 20", 20.0, 25.0 + 25.0 * exp(-0.6)),
        ("dA/dt = 6 - 2A/(100 + t), A(0) = 200, t in [0, 50]", 50.0, 300.0),
        ("L di/dt + Ri = E, L = 2, R = 4, E = 12, i(0) = 0, t = 0..1", 1.0, 3.0 - 3.0 * exp(-2.0)),
        ("LQ'' + RQ' + Q/C = 0; L = 1; R = 2; C = 1; Q(0) = 1; Q'(0) = -1; t = 0..2", 2.0, exp(-2.0)),
        ("dv/dt = -v/RC, R = 2, C = 0.5, v(0) = 5, t = 0..1", 1.0, 5.0 / E),
        ("E' = E_t - E; E_t = 2; E(0) = 0; t = 0..1", 1.0, 2.0 - 2.0 / E),
        // Pasted from other programs.
        ("NDSolve[{y'[x] == y[x] Cos[x], y[0] == 1}, y, {x, 0, 3}]", 3.0, exp(sin(3.0))),
        ("ode := diff(y(t), t, t) + y(t) = 0; y(0) = 0, D(y)(0) = 1; t = 0..1", 1.0, sin(1.0)),
        ("dsolve({diff(y(x), x$2) = -y(x), y(0) = 1, D(y)(0) = 0}, y(x)); x = 0..1", 1.0, cos(1.0)),
        ("tspan = [0 2];\ny0 = 1;\ndydt = -2*t.*y.^2;", 2.0, 0.2),
        ("_y' = math.exp(-_y); _y(0) = 0; t = 0..1", 1.0, ln(2.0)),
    ]
}

#[test]
fn problems_run_as_they_are_printed() {
    let fault = |(text, t, wanted): (&str, f64, f64)| match Study::new(text).tolerance(1e-9).solve() {
        Err(error) => Some(format!("{text}: {error}")),
        Ok(answer) => {
            let got = answer.value(&answer.names()[0], t).unwrap_or(f64::NAN);
            ((got - wanted).abs() > 1e-7 * wanted.abs().max(1.0) || got.is_nan())
                .then(|| format!("{text}: {got}, not {wanted}"))
        }
    };
    let faults: Vec<String> = problems().into_iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_note_stands_at_its_place_and_its_fix_mends_the_text() {
    let notes = [
        ("y' = y^1/2", 6, "fractional power", Some("y' = y^(1/2)")),
        ("y' = -ky; k = 2", 7, "`k*y`", None),
        ("y' = 1; when y > 0: stop", 14, "true at the start", None),
        ("y' = 1; when t > 5: stop", 14, "never fire", None),
        ("y' = 3(y - 1)^(2/3)", 1, "not unique", None),
        ("y^(3) + y' = 0", 1, "read as a power", Some("y''' + y' = 0")),
    ];
    for (start, column, words, mended) in notes {
        let text = format!("{start}\ny(0) = 1; t = 0..1");
        let answer = Study::new(&text).solve().unwrap();
        let [note] = &answer.notes()[..] else { panic!("{text}: {:?}", answer.notes()) };
        assert!((note.line, note.column) == (1, column) && note.message.contains(words), "{text}: {note:?}");
        assert_eq!(note.fixes.first().map(|fix| fix.apply(&text)), mended.map(|mended| text.replace(start, mended)));
    }
    assert!(Study::new("h' = -sqrt(h) + t^2/2; h(0) = 0; t = 0..1").solve().unwrap().notes().is_empty());
}

#[test]
fn no_fix_makes_a_different_problem() {
    let refusals: [(&str, &[&str]); 9] = [
        ("dr/dθ = r^2/θ, r(1) = 2", &["Add `θ = 1..11`"]),
        ("y'' + y = 0, y(0) = 0, y(2) = 1, x = 0..1", &[]),
        ("y' = x + y, y(0) = 1", &["Add `x = 0..10`"]),
        ("ty' + y = 0, t = 1..2", &["Add `y(1) = 1`"]),
        ("y' = 1/2y, y(0) = 1, t = 0..1", &["Write `1/(2*y)`", "Write `(1/2)*y`"]),
        ("y' = i y, y(0) = 1, t = 0..1; z' = j", &["Add `j = 1`", "Add `z(0) = 1`"]),
        ("u' = u_xx, u(0) = 1, t = 0..1", &[]),
        ("y' = x + y, y(0) = 1, t = 0..1", &[]),
        ("u_t = u''; u(0, x) = 0; u(t, 0) = u(t, 1) = 0; x = 0..1; t = 0..1", &["Write `u_xx`"]),
    ];
    for (text, wanted) in refusals {
        let error = Study::new(text).solve().unwrap_err();
        let mut labels: Vec<&str> =
            error.mistakes().iter().flat_map(|mistake| &mistake.fixes).map(|fix| fix.label()).collect();
        labels.sort_by_key(|label| wanted.iter().position(|wanted| wanted == label));
        assert_eq!(labels, wanted, "{text}");
    }
}

/// The tokens of those problems.
pub fn words() -> Vec<&'static str> {
    let tokens =
        |text: &'static str| gwrm::model::lexer::tokenize(text).into_iter().map(move |token| &text[token.span]);
    let words: std::collections::BTreeSet<&str> =
        problems().into_iter().flat_map(|problem| tokens(problem.0)).collect();
    words.into_iter().chain(["sum", "table", "end", "x[i]", "for i = 1..3", "[1, 2]", "x(0) = [1 2];"]).collect()
}

/// Reads a text without each of its tokens, and up to each.
pub fn read_damaged(text: &str) {
    for token in gwrm::model::lexer::tokenize(text) {
        for damaged in [[&text[..token.span.start], &text[token.span.end..]].concat(), text[..token.span.end].into()] {
            let mistakes = gwrm::model::parse(&damaged).err().unwrap_or_default();
            assert!(mistakes.iter().all(|mistake| damaged.get(mistake.span.clone()).is_some()), "{damaged}");
        }
    }
}

#[test]
fn a_problem_with_any_token_left_out_is_read_without_a_panic() {
    problems().into_iter().for_each(|(text, ..)| read_damaged(text));
}
