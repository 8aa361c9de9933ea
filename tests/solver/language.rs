//! What the language accepts, and what it says when it refuses.

use crate::assert_near;
use gwrm::model::{self, Model};

fn read(text: &str) -> Model {
    model::parse(text).unwrap_or_else(|mistakes| panic!("{text}: {mistakes:?}"))
}

fn rates(model: &Model, t: f64, state: &[f64]) -> Vec<f64> {
    let values = model.values_at(t, state);
    model.rates().iter().map(|id| values[id.index()]).collect()
}

const REST: &str = "\na = 3; b = 5; x1 = 7; x(0) = 1; t = 0..1";

#[test]
fn expressions_mean_what_a_textbook_means() {
    let (x, t, a, b) = (0.3_f64, 0.7_f64, 3.0_f64, 5.0_f64);
    let pi = std::f64::consts::PI;
    let meanings = [
        ("2x", 2.0 * x),
        ("a b x", a * b * x),
        ("3(x + 1)", 3.0 * (x + 1.0)),
        ("a x(1 - x)", a * x * (1.0 - x)),
        ("x(1 - x)^2", x * (1.0 - x).powi(2)),
        ("(a + b)(a - b)", -16.0),
        ("2pi", 2.0 * pi),
        ("2πx", 2.0 * pi * x),
        ("2e3", 2000.0),
        ("2e-3", 0.002),
        ("2e", 2.0 * 1f64.exp()),
        ("3×10^7", 3e7),
        ("1.5×10⁻³", 0.0015),
        (".5 + 1.", 1.5),
        ("-x^2", -x * x),
        ("2^3^2", 512.0),
        ("x**2", x * x),
        ("x²a", x * x * a),
        ("x^2 a", x * x * a),
        ("√x", x.sqrt()),
        ("a·b − x₁", 8.0),
        ("Sin(x) + SIN(x)", 2.0 * x.sin()),
        ("sin^2(x)", x.sin().powi(2)),
        ("sin x cos t", x.sin() * t.cos()),
        ("arctan(x)", x.atan()),
        ("e^(-t)sin(t)", (-t).exp() * t.sin()),
        ("|x - 1| + |t|", 1.4),
        ("a[x + {b}]", a * (x + b)),
        ("x(t)", x),
        ("a(t - 1)", a * (t - 1.0)),
        ("heaviside(0) + sign(0)", 1.0),
        ("mod(-1, 3) + mod(1, -3)", 0.0),
        ("if(0 < x < 1 and t >= 0.7, a, b)", a),
        ("if(x > 1 or t < 0.7, a, b)", b),
        ("min(a, b, x) + max(a, b)", x + b),
        ("log10(1000) + ln(e)", 4.0),
        ("sech(x) + erf(0)", 1.0 / x.cosh()),
        ("a +\n b*(x +\n 1)", a + b * (x + 1.0)),
    ];
    for (text, wanted) in meanings {
        assert_near(
            rates(&read(&format!("x' = {text}{REST}")), t, &[x])[0],
            wanted,
            1e-14 * wanted.abs().max(1.0),
            text,
        );
    }
}

#[test]
fn concentrations_may_stand_in_brackets() {
    for first in ["d[A]/dt", "[A]'", "d[ A ]/dt", "d/dt[A]"] {
        let text = format!(
            "{first} = -2k[A]^2[B]\nd[B]/dt = k [A][B](1 - [B]) + [k + 1] + sin[t]/2\nk = 3; [A](0) = 1; B(0) = 0; t = 0..1"
        );
        assert_eq!(rates(&read(&text), 0.0, &[2.0, 5.0]), [-120.0, -116.0], "{first}");
    }
    let plain = read("y' = -d[y]/delta*f[y] y; f(s) = s + 1; d = 2; delta = 4; y(0) = 1; t = 0..1");
    assert_eq!(rates(&plain, 0.0, &[2.0]), [-6.0]);
}

#[test]
fn derivatives_have_many_spellings() {
    for first in ["x'", "x'(t)", "dx/dt", "d x/d t", "d/dt x", "d/dt(x)", "x′", "x’", "ẋ", "x\u{307}", "∂x/∂t", "x_t"]
    {
        assert_eq!(rates(&read(&format!("{first} = a x{REST}")), 0.0, &[2.0]), [6.0], "{first}");
    }
    for second in ["x''", "x″", "ẍ", "d2x/dt2", "d^2x/dt^2", "d²x/dt²", "x_tt"] {
        assert_eq!(
            rates(&read(&format!("b {second} + a x' = x; x'(0) = 0{REST}")), 0.0, &[13.0, 1.0]),
            [1.0, 2.0],
            "{second}"
        );
    }
}

#[test]
fn names_that_look_like_derivatives_or_built_ins_stay_names() {
    let model = read(
        "x' = dx/dt + d1/d2 + k_t + sin + e; dx = 6; dt = 2; d1 = 8; d2 = 4; k_t = 1; sin = 10; e = 100; x(0) = 0; t = 0..1",
    );
    assert_eq!(rates(&model, 0.0, &[0.0]), [116.0]);
}

#[test]
fn coupled_highest_derivatives_are_solved_for() {
    let model = read("2p' + q' cos(q) = 1; p' cos(q) + q' = p; p(0) = q(0) = 0, t = 0..1");
    let (got, c) = (rates(&model, 0.0, &[3.0, 0.5]), 0.5_f64.cos());
    assert_near(got[0], (1.0 - 3.0 * c) / (2.0 - c * c), 1e-14, "p'");
    assert_near(got[1], (6.0 - c) / (2.0 - c * c), 1e-14, "q'");
}

#[test]
fn a_span_may_be_an_inequality() {
    let model = read("dy/ds = y, y(1) = 1, 1 ≤ s ≤ 2pi");
    assert_eq!((model.variable.as_str(), model.span()), ("s", [1.0, std::f64::consts::TAU]));
}

#[test]
fn only_constants_made_of_numbers_are_parameters() {
    let model = read("mu = 1/4 in 0.1..1 log; nu = 1 - mu; x' = nu; x(0) = 0; t = 0..1");
    let [mu] = model.parameters.as_slice() else { panic!() };
    assert_eq!((mu.value, mu.range, mu.log), (0.25, Some([0.1, 1.0]), true));
    assert_eq!(model.expressions[0].name, "nu");
}

#[track_caller]
fn assert_refused(text: &str, place: Option<(usize, usize)>, parts: &[&str]) {
    let shown: String = text.chars().take(80).collect();
    let Err(mistakes) = model::parse(text) else { panic!("{shown} is accepted") };
    assert!(parts.iter().all(|part| mistakes[0].message.contains(part)), "{shown}: {mistakes:?}");
    assert!(
        place.is_none_or(|place| place == (mistakes[0].line, mistakes[0].column) && mistakes.len() == 1),
        "{shown}: {mistakes:?}"
    );
}

#[test]
fn two_readings_are_both_shown() {
    let readings = [
        ("1/2x", ["1/(2*x)", "(1/2)*x"]),
        ("a/b x", ["a/(b*x)", "(a/b)*x"]),
        ("a/x(1 - x)", ["a/(x*(1 - x))", "(a/x)*(1 - x)"]),
        ("e^-2t", ["e^(-2*t)", "e^(-2)*t"]),
        ("x^2a", ["x^(2*a)", "x^(2)*a"]),
        ("√2x", ["sqrt(2*x)", "sqrt(2)*x"]),
        ("sin x/2", ["sin(x/2)", "sin(x)/2"]),
        ("sin^-1(x)", ["asin", "^(-1)"]),
        ("x(t + 1)", ["ahead", "x*(t + 1)"]),
        ("x(0)", ["value", "x*(0)"]),
        ("a(t)", ["a*t", "a(t) = "]),
    ];
    for (text, both) in readings {
        assert_refused(&format!("x' = {text}{REST}"), Some((1, 6)), &both);
    }
}

#[test]
fn mistakes_come_with_their_place_and_mend() {
    let mistakes = [
        ("x' = 0,5 x", 6, "`0.5`"),
        ("x' = exp(-0,5)", 6, "decimal point"),
        ("x' = lambda; λ = 1", 6, "`λ`"),
        ("x' = cso(x)", 6, "`cos`"),
        ("x' = x % 2", 8, "mod("),
        ("x' = x // 2", 8, "floor("),
        ("x' = (x + 1", 6, "never closed"),
        ("x' = x)", 7, "closes nothing"),
        ("x' = x +", 8, "missing"),
        ("x' = x 2", 8, "operator"),
        ("x' = x $ 2", 8, "`$`"),
        ("x' = 1; x' = 2", 9, "twice"),
        ("x' = 1; x = 2", 9, "x(0)"),
        ("x' = 1; z(0) = 2", 9, "no equation"),
        ("x' = atan2(x)", 6, "2 arguments"),
        ("x' = 1; when x > 1: a = 2", 21, "a' = 0"),
        ("x' = 1; c = 1 in 0..5 log", 18, "above zero"),
    ];
    for (text, column, mend) in mistakes {
        assert_refused(&format!("{text}{REST}"), Some((1, column)), &[mend]);
    }
    assert_refused("a = 1\r\nx' = a\r\na = 2\r\nx(0) = 0; t = 0..1", Some((3, 1)), &["twice", "line 1"]);
    assert_refused("x' = 1; x(2) = 0; t = 0..1", Some((1, 9)), &["t = 2", "t = 0"]);
    assert_refused("x' = 1; x(0) = 0", None, &["t = 0..10"]);
    assert_refused("", None, &["no differential equation"]);
}

#[test]
fn all_mistakes_are_reported_at_once_and_none_that_follows_from_another() {
    let mistakes =
        model::parse("k = 0,5\nx' = -k x + u\ny' = 1/2x\nz' = w + y\nx(0) = 1; y(0) = 1\nt = 0..1").unwrap_err();
    assert_eq!(mistakes.iter().map(|mistake| mistake.line).collect::<Vec<_>>(), [1, 2, 3, 4, 4], "{mistakes:?}");
}

#[test]
fn boundary_conditions_are_counted_and_placed() {
    let heat = |conditions: &str| format!("u_t = u_xx; x = 0..1; u(0, x) = 0; t = 0..1; {conditions}");
    assert_eq!(read("∂u/∂t = ∂²u/∂x²; u(x, 0) = x; u(0, t) = u(1, t) = 0; x = 0..1; t = 0..1").boundaries.len(), 2);
    assert_refused(&heat("u(t, 1) = 0"), None, &["need 2", "u(t, 0) = 0"]);
    assert_refused(&heat("u(t, 0) = 0; u(t, 1) = 0; u_x(t, 1) = 0"), None, &["need 2", "has 3"]);
    assert_refused(&heat("u(t, 0) = 0; u(t, 0.5) = 0"), None, &["x = 0.5", "0 and 1"]);
    assert_refused(&heat("u(t, 0) = u(t, 1)"), None, &["periodic"]);
    assert_refused(&heat("u(t, 0) = 0; u_xx(t, 1) = 0"), None, &["below the highest"]);
    assert_refused("u_t = u_xx; u(0, x) = 0; t = 0..1", None, &["x = 0..1"]);
    assert_refused("u_t = u_xxxxx; x = 0..1 periodic; u(0, x) = 0; t = 0..1", None, &["four"]);
}

#[test]
fn each_limit_is_named() {
    let lines = |count: usize, line: &dyn Fn(usize) -> String| (1..=count).map(line).collect::<String>();
    assert_refused(&"# padding\n".repeat(420_000), None, &["4096 KiB"]);
    for opening in ["(", "-", "2^", "sin(", "√", "|"] {
        assert_refused(&format!("x' = {}x{REST}", opening.repeat(5000)), None, &["200"]);
    }
    assert_refused(&(lines(10_001, &|k| format!("y{k}' = 1; y{k}(0) = 0\n")) + "t = 0..1"), None, &["10000"]);
    assert_refused(&format!("x{} = 1{REST}", "'".repeat(100_000)), None, &["10000"]);
    for body in ["f@(f@(s))", "f@(s + 1) + f@(2s)"] {
        let functions = lines(60, &|k| format!("f{k}(s) = {}\n", body.replace('@', &(k - 1).to_string())));
        assert_refused(&format!("f0(s) = sin(s)\n{functions}x' = f60(x){REST}"), None, &["200000 operations"]);
    }
}

#[test]
fn input_just_within_the_limits_is_read() {
    let sum = format!("x' = x{}{REST}", " + x".repeat(50_000));
    assert_eq!(rates(&read(&sum), 0.0, &[1.0]), [50_001.0]);
    let chain: String = (0..10_000).map(|k| format!("r{k} = r{} + 1\n", k + 1)).collect();
    assert_eq!(rates(&read(&format!("{chain}r10000 = x\nx' = r0{REST}")), 0.0, &[1.0]), [10_001.0]);
    assert_eq!(rates(&read(&format!("x' = {}x{}{REST}", "(".repeat(200), ")".repeat(200))), 0.0, &[2.0]), [2.0]);
}
