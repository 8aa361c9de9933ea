//! Complex unknowns and constants, against closed forms.

use crate::assert_near;
use gwrm::Study;
use nalgebra::{Complex, ComplexField};
use std::f64::consts::PI;

type C = Complex<f64>;
const I: C = C::new(0.0, 1.0);

fn real(x: f64) -> C {
    C::new(x, 0.0)
}

/// Each with a complex name, and its value at t = 1.
fn models() -> Vec<(&'static str, &'static str, C)> {
    let w = C::new(0.3, 0.8);
    vec![
        ("z' = (-0.1 + 2i) z; z(0) = 1", "z", C::new(-0.1, 2.0).exp()),
        ("z' = -z; z(0) = 1 - 2i", "z", C::new(1.0, -2.0) * (-1_f64).exp()),
        ("dz/dt = (a + ib) z; a = -1; b = 3; z0 = i", "z", I * C::new(-1.0, 3.0).exp()),
        ("z' = c z; c = 0.3 + 0.8j; z(0) = 1", "z", w.exp()),
        ("z' = I z; I = sqrt(-1); z(0) = 1", "z", I.exp()),
        ("i z' = 2z; z(0) = 1", "z", (-2.0 * I).exp()),
        ("(1 + i t) z' = i z; z(0) = 2", "z", C::new(2.0, 2.0)),
        ("z'' = i z'; z(0) = 0; z'(0) = 1", "z'", I.exp()),
        ("z'' + z = e^(iωt); ω = 2; z(0) = -1/3; z'(0) = -2i/3", "z", -(2.0 * I).exp() / 3.0),
        ("z' = z^2; z(0) = i", "z", I / (1.0 - I)),
        ("z' = 1/z; z(0) = 1 + i", "z", C::new(2.0, 2.0).sqrt()),
        ("z' = sqrt(z); z(0) = 2i", "z", C::new(1.5, 1.0).powi(2)),
        ("z' = exp(-z); z(0) = i", "z", (I.exp() + 1.0).ln()),
        ("z' = i conj(z); z(0) = 1", "z", C::new(1_f64.cosh(), 1_f64.sinh())),
        ("z' = z(1 - |z|^2) + i z; z(0) = 0.5", "z", I.exp() / (1.0 + 3.0 * (-2_f64).exp()).sqrt()),
        ("z' = i |z|^2 z + i; z(0) = 0; w' = i abs(w)^2 w; w(0) = 2", "w", 2.0 * (4.0 * I).exp()),
        ("z' = i f(z, 2) z; f(s, k) = if(k > 1, |s|^k, 0); z(0) = 2i", "z", 2.0 * I * (4.0 * I).exp()),
        ("z' = g(z); g(s) = turn(re(s)) - im(s); turn(s) = i s; z(0) = 1", "z", I.exp()),
        ("(z^2)' = 2i z^2; z(0) = 1", "z", I.exp()),
        ("z' = i δ(t - 0.5); z(0) = 1", "z", 1.0 + I),
        ("z' = i z; z(0) = 1; when im(z) > sin(0.75): z = conj(z)", "z", (-0.5 * I).exp()),
        ("z' = 0; z(0) = 1; when t > 0.5: z = 2i z", "z", 2.0 * I),
        ("i x' = H x; H = [0 -i; i 0]; x(0) = [i, 0]", "x[2]", I * 1_f64.sin()),
        ("x' = conj(x); x(0) = [i, 1 + i]", "x[2]", C::new(1_f64.exp(), (-1_f64).exp())),
        ("z[k]' = i k z[k] for k = 1..3; z[k](0) = 1 for k = 1..3", "z[3]", (3.0 * I).exp()),
        ("z[i]' = 1j z[i] i for i = 1..3; z[i](0) = 1 for i = 1..3", "z[2]", (2.0 * I).exp()),
        ("z' = i z(t - 1); z(t) = 1 + i t for t < 0", "z", C::new(1.5, 1.0)),
        ("z'' = -delay(z, 2); z(t) = i t for t < 0", "z", I * (11.0 / 6.0)),
        ("z'' = -T z; |z|^2 = 1; z(0) = 1; z'(0) = 2i; T(0) ~ 1", "z", (2.0 * I).exp()),
        ("z' = w; w^3 = -i z^3; z(0) = 1; w(0) ~ 0.1 + i", "w", I * I.exp()),
        // The logarithm's imaginary part jumps as `z` passes -1.
        ("y' = log(z); z = exp(4i t); y(0) = 0", "y", I * (2.0 - 2.0 * PI * (1.0 - PI / 4.0))),
        ("y' = sqrt(-t + 0i); y(0) = 0", "y", I * real(2.0 / 3.0)),
    ]
}

fn assert_value(text: &str, name: &str, wanted: C) {
    let answer = Study::new(text).tolerance(1e-9).solve().unwrap_or_else(|error| panic!("{text}: {error}"));
    for (part, wanted) in [("re", wanted.re), ("im", wanted.im)] {
        assert_near(answer.value(&format!("{part}({name})"), 1.0).unwrap_or(f64::NAN), wanted, 1e-8, text);
    }
}

#[test]
fn complex_models_follow_their_closed_forms() {
    for (text, name, wanted) in models() {
        assert_value(&format!("{text}; t = 0..1"), name, wanted);
    }
}

#[test]
fn functions_take_their_principal_values() {
    for z in [C::new(0.3, 0.8), C::new(-1.2, -0.4)] {
        let functions = [
            ("sin(z) + 2cos(z) + 3tan(z)", z.sin() + 2.0 * z.cos() + 3.0 * z.tan()),
            ("sinh(z) + 2cosh(z) + 3tanh(z) + sech(z)", z.sinh() + 2.0 * z.cosh() + 3.0 * z.tanh() + 1.0 / z.cosh()),
            ("ln(z) + √z + log10(z)", z.ln() + z.sqrt() + z.ln() / 10_f64.ln()),
            ("z^-3 + z^1.5 + z^0.3", z.powi(-3) + z.powf(1.5) + z.powf(0.3)),
            ("z^z + 2^z", z.powc(z) + real(2.0).powc(z)),
            ("|z|^3 + i arg(z) + Re(z) Im(z)", z.modulus().powi(3) + I * z.argument() + z.re * z.im),
        ];
        for (formula, wanted) in functions {
            assert_value(&format!("z' = 0; z(0) = {} + {}i; w = {formula}; t = 0..1", z.re, z.im), "w", wanted);
        }
    }
}

#[test]
fn what_the_unit_does_not_reach_stays_real() {
    let text = "z' = i k z; z(0) = 1; k = 2; x' = re(z) + p(z); p(s) = |s|^2; x(0) = 0; n = z conj(z); t = 0..1";
    let answer = Study::new(text).parameter("k", 3.0).tolerance(1e-9).solve().unwrap();
    assert_near(answer.value("x", 1.0).unwrap(), 3_f64.sin() / 3.0 + 1.0, 1e-8, "x");
    assert_near(answer.value("n", 1.0).unwrap(), 1.0, 1e-8, "n");
    let model = gwrm::model::parse(text).unwrap();
    assert_eq!(Vec::from_iter(model.unknowns.iter().map(|unknown| &unknown.name)), ["re(z)", "im(z)", "x"]);
    assert_eq!(Vec::from_iter(model.expressions.iter().map(|named| &named.name)), ["n"]);
}

#[test]
fn only_a_real_number_gets_a_slider() {
    let model = gwrm::model::parse("z' = c w; w' = k z; c = 1 + 2i; k = 3; z(0) = 1; w(0) = 2 + i; t = 0..1").unwrap();
    assert_eq!(Vec::from_iter(model.parameters.iter().map(|parameter| &parameter.name)), ["k"]);
    assert_eq!(Vec::from_iter(model.literals.iter().map(|literal| &literal.label)), ["t start", "t end", "z(0)"]);
}

#[test]
fn a_model_keeps_its_own_i() {
    let models = [
        ("y' = i y; i = 2; y(0) = 1", 2_f64.exp()),
        ("dy/dt = 2i; i' = 1; i(0) = 0; y0 = 1", 2.0),
        ("y' = f(3); f(i) = 2i; y0 = 1", 7.0),
        ("y' = re(2); re = 3; y0 = 0", 6.0),
    ];
    for (text, wanted) in models {
        let answer = Study::new(format!("{text}; t = 0..1")).tolerance(1e-9).solve().unwrap();
        assert_near(answer.value("y", 1.0).unwrap_or(f64::NAN), wanted, 1e-7, text);
    }
}

#[test]
fn a_unit_that_may_not_be_meant_is_pointed_out() {
    let solve = |text: &str| Study::new(format!("{text}; v(0) = 0; t = 0..1")).solve();
    assert!(solve("v' = i - v").unwrap().notes().is_empty());
    assert!(solve("v' = j - v").unwrap().notes()[0].message.contains("read as the imaginary unit"));
    assert!(solve("v' = i; 2i + v = 1").unwrap_err().mistakes()[0].message.contains("`i(0) ~ 0`"));
}

#[test]
fn a_part_can_be_asked_for_by_its_name() {
    let answer = Study::new("z' = i z; z(0) = 1; t = 0..2").tolerance(1e-9).solve().unwrap();
    assert_near(answer.find("re(z)(pi/3)").unwrap(), 0.5, 1e-8, "a value");
    assert_near(answer.find("max im(z)").unwrap(), 1.0, 1e-8, "a peak");
}

#[test]
fn a_complex_field_with_boundary_conditions_turns_in_place() {
    let text = "i u_t = -u_xx; u(0, x) = sin(x); u(t, 0) = 0; u(t, pi) = 0; x = 0..pi; t = 0..1";
    assert_near(crate::field(&crate::solve_ok(text, 1e-8), 1.0, 1.0, 0.0), 1_f64.sin() * 1_f64.cos(), 1e-7, text);
}

#[test]
fn each_mistake_is_told_once_at_its_place() {
    let mistakes = [
        ("z' = i z; z(0) = 1\nwhen z < 0: stop", "z < 0", "only real values"),
        ("z' = i z; z(0) = 1\nwhen z = 0: stop", "z = 0", "only real values"),
        ("z' = i + max(z, 1); z(0) = 1", "max(z, 1)", "only real values"),
        ("z' = i f(z); f(s) = 1 + floor(s); z(0) = 1", "floor(s)", "only real values"),
        ("z' = c z; c = i in 0..1; z(0) = 1", "c = i in 0..1", "Name its parts"),
        ("z' = i z", "z' = i z", "`z(0) = 1`"),
        ("z' = i k z; z(0) = 1", "k", "`k` is not defined"),
        ("z' = i(t) z; z(0) = 1", "i(t)", "reads as a function"),
        ("z' = z; z(2i) = 1", "2i", "must be real"),
    ];
    for (text, place, words) in mistakes {
        let text = format!("{text}\nt = 0..1");
        let mistakes = gwrm::model::parse(&text).unwrap_err();
        assert!(mistakes.len() == 1 && mistakes[0].message.contains(words), "{text}: {mistakes:?}");
        assert_eq!(&text[mistakes[0].span.clone()], place);
    }
}

#[test]
fn a_model_with_any_token_left_out_is_read_without_a_panic() {
    for (text, ..) in models() {
        crate::notation::read_damaged(&format!("{text}; t = 0..1"));
    }
}
