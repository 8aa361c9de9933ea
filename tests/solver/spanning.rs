//! Boundary-value problems, against closed forms and published figures.

use crate::assert_near;
use gwrm::{Answer, Status, Study};
use std::f64::consts::{PI, SQRT_2};

const TOLERANCES: [f64; 2] = [1e-6, 1e-9];
/// Shares of the span, some of them inside the layers.
const PLACES: [f64; 13] = [0.0, 1e-9, 1e-7, 1e-4, 0.1, 0.2999, 0.30001, 0.36, 0.5, 0.77, 0.9999, 1.0 - 1e-8, 1.0];

#[track_caller]
pub fn answer(text: &str, tol: f64) -> Answer {
    Study::new(text).tolerance(tol).solve().unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[track_caller]
pub fn solved(text: &str, tol: f64) -> Answer {
    let answer = answer(text, tol);
    assert_eq!(answer.status(), Status::Ok, "{text} at {tol}: {}", answer.message());
    answer
}

#[track_caller]
fn assert_y(text: &str, exact: impl Fn(f64) -> f64) {
    for tol in TOLERANCES {
        let answer = solved(text, tol);
        let [start, end] = answer.trusted().unwrap();
        let places = PLACES.map(|share| start + share * (end - start));
        let size = places.iter().map(|&x| exact(x).abs()).fold(0.0, f64::max);
        for x in places {
            assert_near(answer.value("y", x).unwrap(), exact(x), tol * size, &format!("{text} at {x}"));
        }
    }
}

#[track_caller]
fn assert_found(text: &str, name: &str, wanted: f64, within: f64) {
    let answer = solved(text, 1e-9);
    assert_near(answer.value(name, answer.trusted().unwrap()[0]).unwrap(), wanted, within, text);
}

#[test]
fn layers_are_found_wherever_they_are() {
    for epsilon in [1e-2_f64, 1e-8] {
        let posed = |equation: &str| format!("ε = {epsilon}; {equation}; y(0) = 0; y(1) = 1; x = 0..1");
        let from_wall = |x: f64| (-x / epsilon).exp_m1() / (-1.0 / epsilon).exp_m1();
        assert_y(&posed("ε y'' + y' = 0"), from_wall);
        assert_y(&posed("ε y'' = y'"), |x| 1.0 - from_wall(1.0 - x));
        let front = |x: f64| libm::erf((x - 0.3) / (2.0 * epsilon).sqrt());
        assert_y(&posed("ε y'' + (x - 0.3) y' = 0"), |x| (front(x) - front(0.0)) / (front(1.0) - front(0.0)));
    }
    assert_y("0.001 y'' = y y'; y(0) = 0; y(1) = -1; x = 0..1", |x| -(500.0 * x).tanh());
    assert_y("y'' + 1e6 y = 0; y(0) = 0; y(1) = 1; x = 0..1", |x| (1e3 * x).sin() / 1e3_f64.sin());
}

#[test]
fn conditions_may_be_mixed_joined_nonlinear_or_inside() {
    assert_y("y'' = y; y(0) - y'(0) = 0; y(L) + y'(L) = 2e; L = 1; x = 0..L", f64::exp);
    assert_y("y'' = y; ln(y(0)) = 0; y(1)^2 = e^2; y ~ 1; x = 0..1", f64::exp);
    assert_y("y'' - y = -2 cos(x); y(0) = y(2pi); y'(0) = y'(2pi); x = 0..2pi", f64::cos);
    assert_y("y''' = 0; y(0) = 0; y(0.4) = 0.16; y(1) = 1; x = 0..1", |x| x * x);
    assert_y("y'' + y = 0; y(0) = 0; y(1) = sin(1); x = 5..-2", f64::sin);
    let cantilever = "M = 2 y''; y'''' = 1; y(0) = 0; y'(0) = 0; M(1) = 0; y'''(1) = 0; x = 0..1";
    assert_y(cantilever, |x| x * x * (x * x - 4.0 * x + 6.0) / 24.0);
    assert_y("xy'' + 2y' = 0, y(1) = 1, y(2) = 1/2, 1 < x < 2", |x| 1.0 / x);
    assert_y("y_xx = 1e18 y; y(0) = 1e-20; y(1e-9) = 1e-20 e; x = 0..1e-9", |x| 1e-20 * (1e9 * x).exp());
    assert_y("y' = 25y; z' = y; y(0) = 1; z(1) = 0; x = 0..1", |x| (25.0 * x).exp());
}

#[test]
fn an_end_may_be_singular() {
    assert_y("x^2 y'' + x y' + (x^2 - 1) y = 0; y(0) = 0; y(1) = 1; x = 0..1", |x| libm::j1(x) / libm::j1(1.0));
    assert_y("(x y')' + x y = 0; y'(0) = 0; y(1) = 1; x = 0..1", |x| libm::j0(x) / libm::j0(1.0));
    assert_y("y'' = 0.75/sqrt(x); y(0) = 0; y(1) = 1; x = 0..1", |x| x * x.sqrt());
    // The slope of √x has no bound.
    assert_eq!(answer("4x^2 y'' + y = 0; y(0) = 0; y(1) = 1; x = 0..1", 1e-6).status(), Status::Inaccurate);
}

#[test]
fn nothing_between_the_nodes_is_missed() {
    let green = |x: f64| (-0.63 * x).max(0.37 * (x - 1.0));
    for load in ["δ(x - 0.37)", "exp(-((x - 0.37)/1e-5)^2)/(1e-5 sqrt(pi))", "if(|x - 0.37| < 1e-4, 5000, 0)"] {
        assert_y(&format!("y'' = {load}; y(0) = 0; y(1) = 0; x = 0..1"), green);
    }
    let table = "table load\nx q\n0 0\n0.5 3\n1 3\nend\ny'' = load.q(x); y(0) = 0; y(1) = 0.875; x = 0..1";
    assert_y(table, |x| x.powi(3) - (x - 0.5).max(0.0).powi(3));
    let arch = |x: f64| 2.0 / (4.0 - PI).sinh() * if x < PI { x.sin() } else { (PI - x).sinh() };
    assert_y("y'' + |y| = 0; y(0) = 0; y(4) = -2; y ~ 1; x = 0..4", arch);
}

#[test]
fn an_unknown_that_is_zero_is_no_obstacle() {
    assert_y("y'' = 1e4 (y - 1); y(0) = 1; y(1) = 1; x = 0..1", |_| 1.0);
    assert_y("y'' = v; v'' = v; v(0) = 0; v(1) = 0; y(0) = 0; y(1) = 1; x = 0..1", |x| x);
    assert_y("y'' = y^3 - 8; y'(0) = 0; y'(1) = 0; x = 0..1", |_| 2.0);
    let at_rest = "y'' + sin(y) = 0; y(0) = 0; y(1) = 0; y ~ sin(pi x); x = 0..1";
    assert_y(at_rest, |_| 0.0);
    assert!(solved(at_rest, 1e-6).notes()[0].message.contains("zero"));
}

#[test]
fn constants_are_found_to_their_published_digits() {
    // Blasius's shear, the radius of the polytrope of index 3, and the period of van der Pol's cycle.
    assert_found(
        "2f''' + f f'' = 0; f(0) = 0; f'(0) = 0; f'(30) = 1; s = f''(0); x = 0..30",
        "s",
        0.332_057_336_215,
        1e-9,
    );
    assert_found("y'' + 2y'/x + R^2 y^3 = 0; y(0) = 1; y'(0) = 0; y(1) = 0; R ~ 5; x = 0..1", "R", 6.896_848_619, 1e-8);
    let cycle = "y'' = T*(1 - y^2) y' - T^2 y; y(0) = y(1); y'(0) = 0; y'(1) = 0; T ~ 6; y ~ 2 cos(2pi t); t = 0..1";
    assert_found(cycle, "T", 6.663_286_859_3, 1e-8);
    // The second solution of Stoer and Bulirsch's example. The first is 4/(1 + x)².
    let two = "y'' = 1.5 y^2; y(0) = 4; y(1) = 1; s = y'(0); x = 0..1";
    assert_found(two, "s", -8.0, 1e-8);
    assert_found(&format!("{two}; y'(0) ~ -40"), "s", -35.858_548_727_8, 1e-6);
}

#[test]
fn a_steep_problem_is_reached_without_a_guess() {
    // y'² - 2 cosh(μy) is constant along Troesch's problem, and y'(0) is below 1e-7.
    let troesch = solved("y'' = 20 sinh(20 y); y(0) = 0; y(1) = 1; x = 0..1", 1e-9);
    assert_near(troesch.value("y'", 1.0).unwrap() / (2.0 * 10_f64.sinh()), 1.0, 1e-9, "Troesch");
    // An iterate with a large y has terms of 1e100, beside which any curve would pass for a solution.
    let reactor = "y''/5 - y' + 0.1 (1 - y) exp(10y) = 0; y'(0) = 5y(0); y'(1) = 0; x = 0..1";
    for tol in TOLERANCES {
        // The reaction is so fast that nothing is left at the outlet.
        assert_near(solved(reactor, tol).value("y", 1.0).unwrap(), 1.0, tol, "the reactor");
    }
    // Newton's first step would cross the pole. The true concentration is positive, and rises outwards.
    let pellet = solved("c'' + 2c'/r = 20c/(c + 0.01); c'(0) = 0; c(1) = 1; r = 0..1", 1e-9);
    assert!([0.0, 0.5, 0.8, 1.0].map(|r| pellet.value("c", r).unwrap()).is_sorted_by(|a, b| 0.0 < *a && a < b));
    let corner = "ε = 0.002; c(s) = ε ln(cosh((s - 0.745)/ε)); ε y'' + y'^2 = 1; y(0) = c(0); y(1) = c(1); x = 0..1";
    assert_y(corner, |x| 0.002 * ((x - 0.745) / 0.002).cosh().ln());
}

#[test]
fn no_solution_and_many_are_told_apart() {
    let problems = [
        ("y'' + y = sin(x); y(0) = 0; y(pi) = 0; x = 0..pi", "There is no solution"),
        ("y'' = 1; y'(0) = 0; y'(1) = 0; x = 0..1", "There is no solution"),
        ("y'' + y = sin(2x); y(0) = 0; y(pi) = 0; x = 0..pi", "continuum"),
        ("y'' + (50pi)^2 y = 0; y(0) = 0; y(1) = 0; x = 0..1", "continuum"),
        ("y'' = y; y(0) + 0.1y(1) = 0; 3y(0) + 0.3y(1) = 0; x = 0..1", "continuum"),
        ("y'' + y'^2 = 0; y'(0) = 0; y'(1) = 0; x = 0..1", "continuum"),
        ("y'' + 0.3y' = cos(x) + 0.3 sin(x); y'(0) = 0; y'(1) = sin(1); x = 0..1", "continuum"),
        ("y'' + 3.5139 exp(y) = 0; y(0) = 0; y(1) = 0; x = 0..1", "No solution was found"),
        ("y'' + 100 exp(y) = 0; y(0) = 0; y(1) = 0; x = 0..1", "No solution was found"),
        ("y'' = 1/(x - 0.3)^2; y(0) = 0; y(1) = 0; x = 0..1", "near x = 0.3"),
        ("y'' = ln(x); y(-1) = 0; y(1) = 0; x = -1..1", "no finite value"),
    ];
    for ((text, words), tol) in problems.into_iter().flat_map(|problem| TOLERANCES.map(|tol| (problem, tol))) {
        let answer = answer(text, tol);
        assert!(answer.status() == Status::Stopped && answer.message().contains(words), "{text}: {answer:?}");
    }
    assert_y("y'' + y = 0; y(0) = 0; y(3.1415) = sin(3.1415); x = 0..3.1415", f64::sin);
}

/// Rounding alone moves this front by about 1e-7, and a finer pass that starts from it need not move it back.
#[test]
fn an_ill_conditioned_front_is_never_wrongly_ok() {
    for (epsilon, tol) in [0.05_f64, 0.02, 0.01, 0.008].into_iter().flat_map(|e| TOLERANCES.map(|tol| (e, tol))) {
        let front = format!("k = 1/sqrt(2ε); ε = {epsilon}; ε y'' + y - y^3 = 0; y(-1) = -tanh(k); y(1) = tanh(k)");
        let answer = answer(&format!("{front}; y ~ tanh(0.9k x); x = -1..1"), tol);
        assert!(answer.status() == Status::Ok || epsilon < 0.05, "{answer:?}");
        if answer.status() == Status::Ok && answer.notes().is_empty() {
            let exact = (0.05 / (SQRT_2 * epsilon.sqrt())).tanh();
            assert_near(answer.value("y", 0.05).unwrap(), exact, tol, &front);
        }
    }
}

#[test]
fn mistakes_are_named() {
    let mistakes = [
        ("y'' = y; y(0) = 0; y(1) = 1; y'(1) = 2; x = 0..1", "needs 2 conditions"),
        ("y''' = y; y(0) = 0; y(1) = 1; x = 0..1", "needs 3 conditions"),
        ("y'' = a y; a ~ 1; y(0) = 0; y(1) = 1; x = 0..1", "each unknown constant"),
        ("y'' = y; y(0) = 0; y(2) = 1; x = 0..1", "x = 2, outside the span"),
        ("y'' = x y; y(0) = 0; y(pi/2) = 1", "`x = 0..pi/2`"),
        ("y'' = y; y(0) = 0; y(1) = x; x = 0..1", "cannot depend on `x`"),
        ("y'' = y; y(0) = 0; y(1) = 1; when y > 2: stop; x = 0..1", "no event"),
        ("y'' = y(x - 1); y(0) = 0; y(1) = 1; x = 0..1", "no delay"),
        ("y'' = i y; y(0) = 0; y(1) = 1; x = 0..1", "must be real"),
        ("y''^3 = y; y(0) = 0; y(1) = 1; x = 0..1", "linear in the highest"),
        ("y'' = 1; L ~ 1; y(0) = 0; y(L) = 1; y'(L) = 0; x = 0..L", "no place can depend on it"),
        ("y'' = y; b ~ 1; y(0) = 0; y(1) = 1; y'(1) = 2; x = 0..1", "stands in no equation"),
        ("y'' = y^2; y(0) = 0; y(1) = 1; y ~ y'; x = 0..1", "cannot depend on the unknowns"),
    ];
    for (text, words) in mistakes {
        let refusal = Study::new(text).solve().unwrap_err().to_string();
        assert!(refusal.contains(words), "{text}: {refusal}");
    }
}

#[test]
fn what_marches_from_a_start_says_that_it_cannot() {
    let text = "y'' = y; y(0) = 0; y(1) = 1; x = 0..1";
    let refusal = Study::new(text).option("method", "rk4").unwrap().solve().unwrap_err();
    assert!(refusal.to_string().contains("needs the default method"));
    assert!(solved(text, 1e-6).svg("exponents", [400, 300]).unwrap_err().to_string().contains("no view"));
    assert!(gwrm::model::parse(text).unwrap_err()[0].message.contains("gwrm::Study"));
    let starved = Study::new(text).option("budget", 1e-6).unwrap().solve().unwrap();
    assert!(starved.status() == Status::Stopped && starved.message().contains("budget"));
}
