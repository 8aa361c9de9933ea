//! Finite differences against closed forms, and against the theory of their errors.

use crate::{ROD, rod, solve};
use gwrm::study::{Method, Options, Solved, Status, View, probes, run};
use std::f64::consts::PI;

type Exact = fn(f64, f64) -> f64;

/// Cole and Hopf's transform of `2 + exp(-nu pi² t) cos(pi x)`.
const BURGERS: &str = "u_t = 0.1 u_xx - u u_x; u(0, x) = 0.2 pi sin(pi x)/(2 + cos(pi x)); u(t, 0) = 0; u(t, 1) = 0
    x = 0..1; t = 0..1";

fn burgers(t: f64, x: f64) -> f64 {
    let decay = (-0.1 * PI * PI * t).exp();
    0.2 * PI * decay * (PI * x).sin() / (2.0 + decay * (PI * x).cos())
}

const MODELS: [(&str, Exact); 8] = [
    (BURGERS, burgers),
    (
        "u_t = u_xx; u(0, x) = cos(x); u_x(t, 0) = 0; u_x(t, 1) + u(t, 1) = exp(-t) (cos(1) - sin(1)); x = 0..1; t = 0..1",
        |t, x| (-t).exp() * x.cos(),
    ),
    ("u_t = -u_x; u(0, x) = sin(x); x = 0..2pi periodic; t = 0..3", |t, x| (x - t).sin()),
    ("u_t = -u_x; u(0, x) = sin(4x); u(t, 0) = -sin(4t); x = 0..1; t = 0..2", |t, x| (4.0 * (x - t)).sin()),
    ("u_tt = u_xx; u(0, x) = sin(pi x); u_t(0, x) = 0; u(t, 0) = 0; u(t, 1) = 0; x = 0..1; t = 0..3", |t, x| {
        (PI * x).sin() * (PI * t).cos()
    }),
    ("u_t = -u_xxx; u(0, x) = sin(x); x = 0..2pi periodic; t = 0..0.5", |t, x| (x + t).sin()),
    (
        "u_t = -u_xxxx; u(0, x) = sin(x); u(t, 0) = 0; u(t, pi) = 0; u_xx(t, 0) = 0; u_xx(t, pi) = 0; x = 0..pi; t = 0..0.1",
        |t, x| (-t).exp() * x.sin(),
    ),
    (
        "u_t = u_xx + v; v_t = v_xx - u; u(0, x) = 0; v(0, x) = sin(x); x = 0..pi; t = 0..2
         u(t, 0) + v(t, 0) = 0; v(t, 0) = 0; u(t, pi) = 0; v(t, pi) = 0",
        |t, x| (-t).exp() * t.sin() * x.sin(),
    ),
];

/// The first field's largest error, relative to its largest size.
fn error(solved: &Solved, exact: impl Fn(f64, f64) -> f64) -> f64 {
    let ([left, right], [_, end]) = (solved.domain()[0], solved.span());
    let xs: Vec<f64> = (0..=97).map(|k| left + (right - left) * f64::from(k) / 97.0).collect();
    let (mut miss, mut size) = (0.0_f64, 0.0_f64);
    for t in (0..=41).map(|k| end * (f64::from(k) / 41.0)) {
        for (&x, value) in xs.iter().zip(solved.field(0, t, &xs, &[0.0])) {
            assert!(value.is_finite(), "{}: {}", solved.text(), solved.outcome().unwrap().message);
            (miss, size) = (miss.max((value - exact(t, x)).abs()), size.max(exact(t, x).abs()));
        }
    }
    miss / size
}

fn fixed(method: Method, cells: usize, steps: usize) -> Options {
    Options { method, cells: Some(cells), steps: Some(steps), tol: 1e-9, ..Options::default() }
}

#[test]
fn the_grid_and_steps_meet_the_wanted_error_without_waste() {
    for (model, exact) in MODELS {
        for (method, tol) in [(Method::Trapezoid, 1e-4), (Method::Rk4, 1e-3), (Method::BackwardEuler, 1e-2)] {
            let solved = solve(model, Options { method, tol, ..Options::default() });
            let (error, outcome) = (error(&solved, exact), solved.outcome().unwrap());
            println!(
                "{method:?} {error:e} {:e} {:?} {}",
                outcome.error_estimate, outcome.cells, outcome.stats.intervals
            );
            assert!(error < 2.0 * tol && outcome.status == Status::Ok, "{method:?}, {model}: {error}");
            // The worst field may be another one than the first.
            assert!((0.1 * tol..3.0 * tol).contains(&outcome.error_estimate), "{method:?}, {model}: {outcome:?}");
        }
    }
}

#[test]
fn crank_nicolson_damps_a_mode_by_its_amplification_factor() {
    let (cells, steps) = (10, 5);
    let half = 0.5 * 0.1 / steps as f64 * (2.0 * cells as f64 * (PI / 2.0 / cells as f64).sin()).powi(2);
    let got = solve(ROD, fixed(Method::Trapezoid, cells, steps)).field(0, 1.0, &[0.5], &[0.0])[0];
    assert!((got - ((1.0 - half) / (1.0 + half)).powi(steps as i32)).abs() < 1e-12, "{got}");
}

#[test]
fn halving_cells_and_steps_quarters_the_error() {
    let [coarse, fine] = [40, 80].map(|count| error(&solve(BURGERS, fixed(Method::Trapezoid, count, count)), burgers));
    assert!((coarse / fine - 4.0).abs() < 0.2, "{coarse} {fine}");
}

#[test]
fn the_explicit_scheme_is_stable_up_to_its_limit_only() {
    // 4 k / (2.785 Δx²) is 1436 steps.
    assert!(error(&solve(ROD, fixed(Method::Rk4, 100, 1450)), rod) < 1e-4);
    assert_eq!(run(ROD, &fixed(Method::Rk4, 100, 1300), &mut ()).status, Status::Stopped);
    let chosen = run(ROD, &Options { steps: None, ..fixed(Method::Rk4, 100, 1) }, &mut ());
    assert!((1436..1600).contains(&chosen.stats.intervals), "{:?}", chosen.stats);
}

#[test]
fn a_rough_start_does_not_ring() {
    let plunged = ROD.replace("sin(pi x)", "1");
    let solved = solve(&plunged, Options { method: Method::Trapezoid, tol: 1e-3, ..Options::default() });
    let series = |x: f64| (0..9).map(|k| f64::from(2 * k + 1)).map(|n| 4.0 / (n * PI) * rod(n * n, n * x)).sum::<f64>();
    let xs = [0.01, 0.02, 0.1, 0.5];
    assert!(xs.iter().zip(solved.field(0, 1.0, &xs, &[0.0])).all(|(&x, value)| (value - series(x)).abs() < 1e-3));
}

#[test]
fn awkward_models_end_with_a_message() {
    let models = [
        ("u_t = u_xx + u^2; u(0, x) = 2; x = 0..1 periodic; t = 0..1", Status::Stopped),
        ("u_t = u_xx; u(0, x) = 1/x; x = 0..1 periodic; t = 0..1", Status::Stopped),
        ("u_t = u_xx + sqrt(0.5 - t); u(0, x) = 0; x = 0..1 periodic; t = 0..1", Status::Stopped),
        ("u_t = u_xx + u_yy; u(0, x, y) = 1; x = 0..1 periodic; y = 0..1 periodic; t = 0..1", Status::Invalid),
    ];
    for ((model, status), method) in models.iter().flat_map(|model| [(model, Method::Trapezoid), (model, Method::Rk4)])
    {
        let outcome = run(model, &Options { method, tol: 1e-2, budget: 0.02, ..Options::default() }, &mut ());
        assert!(outcome.status == *status && !outcome.message.is_empty(), "{method:?}, {model}: {}", outcome.message);
    }
}

#[test]
fn the_comparison_is_at_equal_error() {
    let view: View = serde_json::from_str(r#"{"kind": "differences", "table": true}"#).unwrap();
    for (part, least) in [1e-6, 8e-5, 8e-5].into_iter().enumerate() {
        let chart = probes::run(BURGERS, &Options { tol: 1e-4, ..Options::default() }, &view, part).unwrap();
        assert!((least..=1e-4).contains(&chart.series[0].points[0][0]), "{:?}", chart.table);
    }
}
