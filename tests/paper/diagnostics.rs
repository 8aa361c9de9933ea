use crate::{LORENZ_84, ROBERTSON, assert_figure, assert_near, read, solve, tol};
use gwrm::analysis::exponents::{Exponents, Regime};
use gwrm::analysis::shape::{self, Shape};
use std::f64::consts::PI;

fn local(text: &str, state: &[f64]) -> Vec<[f64; 2]> {
    Exponents::new(&read(text)).unwrap().local(0.0, state).unwrap()
}

#[test]
fn local_exponents_of_lorenz_84() {
    let start = [0.96, -1.1, 0.5];
    let wanted = [1.8795, 0.0, -1.1047, 4.5409, -1.1047, -4.5409];
    local(LORENZ_84, &start)
        .as_flattened()
        .iter()
        .zip(wanted)
        .for_each(|(&got, wanted)| assert_near(got, wanted, 5e-5));
    for (a, largest, regime) in [("3.0", 0.027, Regime::Chaotic), ("3.1", -0.055, Regime::Stable)] {
        let exponents = local(&LORENZ_84.replace("0.25", a), &start);
        assert_near(exponents[0][0], largest, 5e-4);
        assert_eq!(Regime::of(&exponents, 0.5), regime);
    }
}

/// The ends of the stretches in which no local exponent is positive, by the test of Routh and Hurwitz.
#[test]
fn lorenz_84_is_not_chaotic_for_a_while_near_13() {
    let solution = solve(LORENZ_84, tol(1e-9)).solution;
    let mut exponents = Exponents::new(&read(LORENZ_84)).unwrap();
    let mut changes = Vec::new();
    for hundredths in 0..=3000 {
        let t = f64::from(hundredths) / 100.0;
        let state = solution.at(t).unwrap();
        let [x, y, z] = state[..] else { unreachable!() };
        // The characteristic polynomial of the paper's J is γ³ + p γ² + q γ + r.
        let (a, d, u, v) = (0.25, x - 1.0, y - 4.0 * z, 4.0 * y + z);
        let minor = d * d + 16.0 * x * x;
        let p = a - 2.0 * d;
        let q = minor - 2.0 * a * d + 2.0 * (y * u + z * v);
        let r = a * minor - 2.0 * y * (u * d + 4.0 * x * v) + 2.0 * z * (4.0 * x * u - d * v);
        let is_calm = p > 0.0 && r > 0.0 && p * q > r;
        assert_eq!(exponents.local(t, &state).unwrap()[0][0] < 0.0, is_calm, "at {t}");
        if is_calm == changes.len().is_multiple_of(2) {
            changes.push(hundredths);
        }
    }
    assert_eq!(changes, [1324, 1336, 1388, 1432, 2804, 2805]);
}

#[test]
fn local_exponents_of_robertson() {
    let real = |y: f64| local(ROBERTSON, &[1.0, y, 0.0]).iter().map(|z| z[0]).collect::<Vec<f64>>();
    real(0.0).into_iter().zip([0.0, 0.0, -0.04]).for_each(|(got, wanted)| assert_near(got, wanted, 1e-12));
    for (got, (wanted, within)) in real(1e-6).into_iter().zip([(0.0, 1e-12), (-0.05001, 5e-6), (-59.99, 5e-3)]) {
        assert_near(got, wanted, within);
    }
    assert_near(real(4e-5)[2], -2399.6, 0.05);
    let solution = solve(ROBERTSON, tol(1e-6)).solution;
    let peak = (0..1000).map(|step| solution.at(1e-5 * f64::from(step)).unwrap()[1]).fold(0.0, f64::max);
    assert_figure(peak, "3.65e-5");
    for (t, regime) in [(1e-5, Regime::Stable), (1.0, Regime::Stiff), (1e5, Regime::Stiff)] {
        let piece = solution.piece_at(t).unwrap();
        assert_eq!(Regime::of(&local(ROBERTSON, &solution.at(t).unwrap()), piece.end - piece.start), regime);
    }
}

#[test]
fn awkward_jacobians() {
    let ring = "a' = b; b' = c; c' = d; d' = a; a(0) = 1; b(0) = 0; c(0) = 0; d(0) = 0; t = 0..1";
    let roots_of_one = [1.0, 0.0, 0.0, 1.0, 0.0, -1.0, -1.0, 0.0];
    local(ring, &[0.0; 4]).as_flattened().iter().zip(roots_of_one).for_each(|(&a, b)| assert_near(a, b, 1e-12));
    assert_eq!(local("y' = 1; y(0) = 0; t = 0..1", &[0.0]), [[0.0; 2]]);
    assert_eq!(local("y'' = 1; y(0) = 0; y'(0) = 0; t = 0..1", &[0.0; 2]), [[0.0; 2]; 2]);
    assert_eq!(Exponents::new(&read("y' = sqrt(y); y(0) = 0; t = 0..1")).unwrap().local(0.0, &[0.0]), None);
}

#[test]
fn finite_time_exponents() {
    let between = |text: &str, from: f64, to: f64| {
        let solution = gwrm::gwrm::solve(&read(text), tol(1e-6).settings(), &mut |_, _| {}).solution;
        Exponents::new(&read(text)).unwrap().growth(&solution).unwrap().exponents(from, to).unwrap()
    };
    // A deviation from the logistic curve is proportional to its slope.
    let slope = |t: f64| (-t).exp() / (1.0 + (-t).exp()).powi(2);
    assert_near(
        between("y' = y (1 - y); y(0) = 0.5; t = 0..4", 1.0, 3.0)[0],
        (slope(3.0) / slope(1.0)).ln() / 2.0,
        1e-3,
    );
    let stiff = between("x' = -x + y; y' = x - 1e6 y; x(0) = 1; y(0) = 0; t = 0..5", 1.0, 5.0);
    assert_near(stiff[0], -1.0, 1e-4);
    assert_near(stiff[1], -1e6, 1.0);
    // Markus and Yamabe's system: the local exponents are -1/4 ± 0.66i at all times, and yet it grows as exp(t/2).
    let text = "x' = (1.5 cos(t)^2 - 1) x + (1 - 1.5 sin(t) cos(t)) y
        y' = -(1 + 1.5 sin(t) cos(t)) x + (1.5 sin(t)^2 - 1) y; x(0) = 1; y(0) = 0; t = 0..20";
    assert_near(local(text, &[1.0, 0.0])[0][0], -0.25, 1e-12);
    between(text, 0.0, 20.0).into_iter().zip([0.5, -1.0]).for_each(|(got, wanted)| assert_near(got, wanted, 5e-3));
}

#[test]
fn extrema_of_lorenz_84() {
    let solution = solve(LORENZ_84, tol(1e-9)).solution;
    assert_eq!([0, 1, 2].map(|i| Shape::of(&solution, i, 1e-9).extrema), [19, 45, 41]);
    // The paper's own sum, from 44 extrema in 61 intervals of a third-order system.
    assert_near(shape::estimated_modes(44, 61, 3)[1] / 61.0, 8.6, 0.05);
}

#[test]
fn steepness_of_closed_forms() {
    let shape = |text: &str| Shape::of(&solve(text, tol(1e-10)).solution, 0, 1e-10);
    let sine = shape("y' = cos(t); y(0) = 0; t = 0..6 pi");
    assert_near(sine.steepness, 3.0 * PI, 1e-6);
    assert_eq!(sine.extrema, 6);
    assert_near(shape("y' = -2; y(0) = 0; t = 0..5").steepness, 1.0, 1e-9);
    assert_near(shape("y' = 50 (1 - y^2); y(0) = 0; t = 0..1").steepness, 50.0, 1e-4);
    assert_eq!(shape("y' = 0; y(0) = 3; t = 0..5"), Shape { steepness: 1.0, extrema: 0 });
}
