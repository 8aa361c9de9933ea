use crate::{LORENZ_84, ROBERTSON, assert_near, paper, read, run, solve, tol};
use gwrm::analysis::resolution::{Gauge, line_through};
use gwrm::analysis::shape::{self, FITS};
use gwrm::study::{Method, Options};

#[test]
fn the_papers_mode_takes_no_more_intervals_than_the_paper() {
    for (text, order, most) in [(ROBERTSON, 6, 49), (LORENZ_84, 8, 61)] {
        let outcome = solve(text, paper(order, 1e-3));
        println!("K = {order}: {:?}, true error {:.1e}", outcome.stats, outcome.error_estimate);
        assert!(outcome.solution.pieces.len() <= most, "{} intervals", outcome.solution.pieces.len());
        assert_eq!(outcome.solution.span(), Some(read(text).span()));
        for piece in &outcome.solution.pieces {
            assert_eq!(piece.modes, order + 1);
            // Criterion (28). The paper halves a_0 in the sum, so its a_0 is twice the one stored.
            let left = |a: &[f64]| (a[order].abs() + a[order - 1].abs()) / (2.0 * a[0].abs() + a[1].abs());
            assert!(piece.series().all(|series| left(series) < 1e-3), "from {}", piece.start);
            assert_near(shape::criterion(piece), piece.series().map(left).fold(0.0, f64::max), 1e-15);
        }
    }
}

#[test]
fn the_gauge_counts_the_terms_of_a_known_series() {
    let gauge = Gauge::default();
    assert_eq!(gauge.modes(&|x| x.powi(5), 1e-9), Some(6));
    // exp x = I_0(1) + 2 Σ I_k(1) T_k, whose tails from k = 4 and 5 are 2.2e-3 and 2.2e-4 of e.
    assert_eq!(gauge.modes(&f64::exp, 1e-3), Some(5));
}

#[test]
fn modes_per_extremum_of_a_sine() {
    let gauge = Gauge::default();
    // The paper's 2, 2.5 and 3 hold to a sixth near ten extrema.
    for (epsilon, modes) in [(1e-2, 2.0), (1e-3, 2.5), (1e-4, 3.0)] {
        assert_near(gauge.modes_per_extremum(10, epsilon), modes, modes / 6.0);
    }
    for extrema in [2, 6, 10, 20, 50] {
        let found = [1e-2, 1e-3, 1e-4].map(|epsilon| gauge.modes_per_extremum(extrema, epsilon));
        println!("{extrema} extrema: {found:.2?} modes each");
        // No series does with fewer than π modes a wavelength.
        assert!(found.is_sorted() && found[0] > std::f64::consts::FRAC_PI_2);
    }
}

#[test]
fn the_fits_19_and_20_on_random_signals() {
    for [epsilon, slope, base] in FITS {
        let [our_slope, our_base] = line_through(&Gauge::default().survey(1, 2000, epsilon));
        println!("epsilon = {epsilon}: {our_slope:.2} N + {our_base:.2} modes; the paper has {slope} N + {base}");
        for extrema in [1.0, 6.0] {
            assert_near((our_slope * extrema + our_base) / (slope * extrema + base), 1.0, 0.15);
        }
    }
}

#[test]
fn modes_grow_linearly_with_the_length_of_an_interval() {
    let (gauge, solution) = (Gauge::default(), solve(LORENZ_84, tol(1e-9)).solution);
    let lengths = [0.25, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 6.0, 8.0, 10.0];
    let points = lengths.map(|length| [length, gauge.modes_for_length(&solution, length, 1e-3).unwrap()]);
    println!("length and modes: {points:.1?}");
    // The slope up to 30 modes, and beyond. The paper expects it to rise there.
    let ([slope, base], [later_slope, _]) = (line_through(&points[..8]), line_through(&points[7..]));
    println!("{slope:.1} modes for each unit of time up to 30 modes, {later_slope:.1} beyond");
    assert!(points[..8].iter().all(|[length, modes]| (slope * length + base - modes).abs() < 1.5));
    assert!((28.0..32.0).contains(&points[7][1]) && later_slope > 1.2 * slope);
}

#[test]
fn smoothing_saves_no_modes_at_the_same_accuracy() {
    let [standard, ti, ta] = [Method::Gwrm, Method::GwrmTi, Method::GwrmTa].map(|method| {
        let (model, options) = (read(LORENZ_84), Options { method, ..tol(1e-9) });
        let mut solver = |model: &_, settings| gwrm::gwrm::solve(model, settings, &mut |_, _| {});
        let form = options.smoothing(model.span()).unwrap_or_default();
        let modes = gwrm::smoothing::solve(&model, form, options.settings(), &mut solver).unwrap().modes;
        println!("{method:?}: {modes} modes");
        modes as f64
    });
    assert!(ti > 0.9 * standard && ta > 1.7 * standard);
}

#[test]
fn the_steppers_on_the_papers_two_problems() {
    let stepped = |text, method, tolerance| {
        let outcome = run(text, Options { method, ..tol(tolerance) });
        println!(
            "{method:?} at {tolerance:e}: {:?}, error {:.1e} {}",
            outcome.stats, outcome.error_estimate, outcome.message
        );
        outcome
    };
    // Stability holds RK4 to steps of about 2.79/|γ| whatever the tolerance, and γ stays between -2000 and -10000.
    let stalled = stepped(ROBERTSON, Method::Rk4, 1e-3);
    let steps = stalled.solution.pieces.partition_point(|piece| piece.end < 96.0);
    println!("RK4 passes t = 96 after {steps} steps");
    assert!(stalled.out_of_budget && (96.0 * 2000.0 / 2.79..96.0 * 1e4 / 2.79).contains(&(steps as f64)));

    let (trapezoid, gwrm) = (stepped(ROBERTSON, Method::Trapezoid, 1e-3), solve(ROBERTSON, paper(6, 1e-3)));
    assert!(trapezoid.stats.intervals > 3 * gwrm.stats.intervals && trapezoid.error_estimate > gwrm.error_estimate);

    let (rk4, gwrm) = (stepped(LORENZ_84, Method::Rk4, 1e-12), stepped(LORENZ_84, Method::Gwrm, 1e-7));
    assert!(rk4.error_estimate > gwrm.error_estimate && rk4.stats.intervals > 100 * gwrm.stats.intervals);
}
