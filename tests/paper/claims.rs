use crate::{LORENZ_84, ROBERTSON, assert_figure, assert_near, paper, read, run, solve, tol};
use gwrm::analysis::resolution::{Gauge, line_through};
use gwrm::analysis::shape::{self, FITS};
use gwrm::study::{Method, Options};

#[test]
fn the_papers_mode_takes_fewer_intervals_than_the_paper() {
    for (text, order, counts, error) in [(ROBERTSON, 6, [29, 234], "1.4e-6"), (LORENZ_84, 8, [56, 767], "2.6e-3")] {
        let outcome = solve(text, paper(order, 1e-3));
        assert_eq!([outcome.stats.intervals, outcome.stats.iterations], counts);
        assert_figure(outcome.error_estimate, error);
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
    for (extrema, figures) in [(2, ["3.5", "4.3", "4.9"]), (10, ["2.2", "2.4", "2.6"]), (50, ["1.8", "1.8", "1.9"])] {
        for (epsilon, figure) in [1e-2, 1e-3, 1e-4].into_iter().zip(figures) {
            assert_figure(gauge.modes_per_extremum(extrema, epsilon), figure);
        }
    }
}

#[test]
fn the_fits_19_and_20_on_random_signals() {
    for ([epsilon, slope, base], ours) in FITS.into_iter().zip([["1.71", "3.58"], ["1.87", "4.83"]]) {
        let [our_slope, our_base] = line_through(&Gauge::default().survey(1, 2000, epsilon));
        assert_figure(our_slope, ours[0]);
        assert_figure(our_base, ours[1]);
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
    // The slope up to 30 modes, and beyond. The paper expects it to rise there.
    let ([slope, base], [later_slope, _]) = (line_through(&points[..8]), line_through(&points[7..]));
    assert_figure(slope, "6.9");
    assert_figure(later_slope, "9.6");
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
        modes as f64
    });
    assert_near(ti / standard, 1.0, 0.1);
    assert_near(ta / standard, 2.3, 0.2);
}

#[test]
fn the_steppers_on_the_papers_two_problems() {
    let stepped = |text, method, tolerance| run(text, Options { method, ..tol(tolerance) });
    // Stability holds RK4 to steps of about 2.79/|γ| whatever the tolerance, and γ stays between -2000 and -10000.
    let stalled = stepped(ROBERTSON, Method::Rk4, 1e-3);
    let steps = stalled.solution.pieces.partition_point(|piece| piece.end < 96.0);
    assert_figure(steps as f64, "117e3");
    assert_figure(stalled.t_reached, "192");
    assert!(stalled.out_of_budget && (96.0 * 2000.0 / 2.79..96.0 * 1e4 / 2.79).contains(&(steps as f64)));

    let (trapezoid, gwrm) = (stepped(ROBERTSON, Method::Trapezoid, 1e-3), solve(ROBERTSON, paper(6, 1e-3)));
    assert_eq!(trapezoid.stats.intervals, 162);
    assert_figure(trapezoid.error_estimate, "7e-4");
    assert!(trapezoid.error_estimate > gwrm.error_estimate);

    let (rk4, gwrm) = (stepped(LORENZ_84, Method::Rk4, 1e-12), stepped(LORENZ_84, Method::Gwrm, 1e-7));
    assert!(rk4.error_estimate > gwrm.error_estimate && rk4.stats.intervals > 100 * gwrm.stats.intervals);
}
