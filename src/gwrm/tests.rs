//! The stability function, and bounds on the work that the tuning saves.

use super::interval::{Guess, Interval, Iteration, Rule};
use super::systems::{Ode, System};
use super::watch::Watch;
use super::{Comparison, Settings, Solver, verify};
use crate::inside::model::{Model, parse};
use crate::inside::result::Pass;
use crate::inside::sir::Patience;

const KEPLER: &str =
    "r = (x^2 + y^2)^1.5\nx'' = -x/r\ny'' = -y/r\nx(0) = 0.4; y(0) = 0; x'(0) = 0; y'(0) = 2\nt = 0..60";
const ROBERTSON: &str = "x' = -0.04 x + 1e4 y z\ny' = 0.04 x - 1e4 y z - 3e7 y^2\nz' = 3e7 y^2\n\
                         x(0) = 1; y(0) = 0; z(0) = 0\nt = 0..1e6";
const BALL: &str = "y'' = -9.81\ny(0) = 1; y'(0) = 0\nwhen y < 0: y' = -0.9 y'\nt = 0..3";

fn model(text: &str) -> Model {
    parse(text).unwrap()
}

fn pass(solver: &mut Solver, tol: f64, guide: Option<&Pass>) -> Pass {
    solver.solve(Settings::new(tol), guide, &mut |_, _| ())
}

/// `R(z)`: what one interval of length 1 hands over for `u' = z u` and `u(0) = 1`.
fn handed_over(nodes: usize, iteration: Iteration, [re, im]: [f64; 2]) -> [f64; 2] {
    let model = model(&format!("a = {re:e}\nb = {im:e}\nx' = a x - b y\ny' = b x + a y\nx(0) = 1; y(0) = 0\nt = 0..1"));
    let mut ode = Ode::new(&model, None, &Watch::new(&model, None).switches);
    let mut interval = Interval::default();
    interval.iteration_share = 0.01;
    ode.reset(Settings::new(1e-11), false);
    let mut state = ode.initial_state().unwrap();
    interval.begin(&mut ode, Rule::with_nodes(nodes), [0.0, 1.0], &state, Guess::Levelled);
    let patience = Patience { grace: 10, most: 40, noise: 1e5 };
    assert!(interval.solve(&mut ode, iteration, patience).converged, "{nodes} nodes at {re} + {im}i");
    if iteration == Iteration::Newton {
        interval.filter_dropped(&mut ode);
    }
    interval.hand_over(&mut state, &mut [0.0; 2]);
    [state[0], state[1]]
}

#[test]
fn the_hand_over_is_a_stable_and_l_stable() {
    for nodes in [7, 8, 10, 11, 12, 14, 15, 16, 18, 19] {
        let gain = |z| handed_over(nodes, Iteration::Newton, z).iter().map(|part| part * part).sum::<f64>().sqrt();
        for size in (-10..120).map(|k| 1.1_f64.powi(k)) {
            for [re, im] in [[0.0, 1.0], [-0.1, 1.0], [-1.0, 0.0]] {
                let gain = gain([re * size, im * size]);
                assert!(gain <= 1.0 + 1e-7, "{nodes} nodes gain {gain} at {size} ({re} + {im}i)");
            }
        }
        assert!(gain([-1e9, 0.0]) < 1e-5, "{nodes} nodes");
    }
}

#[test]
fn every_kernel_solves_the_same_equations() {
    let wanted = [(-0.2_f64).exp() * 0.5_f64.cos(), (-0.2_f64).exp() * 0.5_f64.sin()];
    for nodes in 7..=21 {
        for iteration in [Iteration::Picard, Iteration::Newton] {
            let got = handed_over(nodes, iteration, [-0.2, 0.5]);
            assert!((got[0] - wanted[0]).hypot(got[1] - wanted[1]) < 1e-9, "{nodes} nodes, {iteration:?}: {got:?}");
        }
    }
}

#[test]
fn a_pass_does_not_depend_on_those_before_it() {
    for model in [KEPLER, ROBERTSON, BALL].map(model) {
        let mut solver = Solver::new(&model);
        let first = pass(&mut solver, 1e-8, None);
        pass(&mut solver, 1e-13, Some(&first));
        let again = pass(&mut solver, 1e-8, None);
        assert_eq!((first.solution, first.counts, first.events), (again.solution, again.counts, again.events));
    }
}

#[test]
fn passes_take_little_work_and_checking_takes_less() {
    for (text, most_intervals, most_iterations) in [(KEPLER, 170, 1000), (ROBERTSON, 45, 370)] {
        let model = model(text);
        let mut solver = Solver::new(&model);
        let first = pass(&mut solver, 4e-8, None);
        assert!(first.counts.intervals <= most_intervals && first.counts.iterations <= most_iterations);
        let check = pass(&mut solver, 8e-10, Some(&first));
        assert!(check.counts.iterations * 10 <= first.counts.iterations * 8, "{:?}", check.counts);
        // A check that starts from the first pass must still see the error that an independent one sees.
        let independent = pass(&mut solver, 1e-13, None);
        let [seen, real] =
            [&check, &independent].map(|fine| Comparison::new(&first, fine, model.unknowns.len()).estimate());
        assert!((0.7..1.4).contains(&(seen / real)), "{seen:e} for {real:e}");
        assert!(real <= 2e-8, "that work leaves an error of {real:e}");
    }
}

#[test]
fn rows_that_share_costly_terms_still_read_each_other() {
    let gyration = "B = exp(-(x^2 + y^2)/50)/sqrt(1 + x^2)\nx'' = B y'\ny'' = -B x'\n\
                    x(0) = 0; y(0) = 0; x'(0) = 0; y'(0) = 1\nt = 0..100";
    let counts = pass(&mut Solver::new(&model(gyration)), 1e-8, None).counts;
    assert!(counts.iterations <= 8 * (counts.intervals + counts.rejected), "{counts:?}");
}

/// Each finer pass starts from the one before, and must not keep its error.
#[test]
fn the_estimate_holds_in_chaos_at_every_tolerance() {
    let duffing = model("x'' + 0.3 x' - x + x^3 = 0.5 cos(1.2 t)\nx(0) = 1; x'(0) = 0\nt = 0..70");
    let mut solver = Solver::new(&duffing);
    let independent = pass(&mut solver, 1e-15, None);
    for tol in (40..130).map(|k| 10_f64.powf(-f64::from(k) / 20.0)) {
        let mut solve = |settings, guide: Option<&Pass>| solver.solve(settings, guide, &mut |_, _| ());
        let verified = verify(&mut solve, Settings::new(tol), tol, 2);
        let error = Comparison::new(&verified.pass, &independent, 2).estimate();
        // The independent pass is itself good to about 1e-8.
        assert!(error <= 3.0 * verified.estimate + 1e-8, "{error:e} at {tol:e}, estimated as {:e}", verified.estimate);
    }
}

#[test]
fn tails_at_rounding_level_neither_fail_nor_shorten_intervals() {
    let model = model(KEPLER);
    let counts = pass(&mut Solver::new(&model), 1e-16, None).counts;
    assert!(counts.intervals <= 300 && counts.rejected * 4 <= counts.intervals, "{counts:?}");
}

#[test]
fn ending_at_a_zero_crossing_takes_no_extra_pass() {
    let (model, mut passes) = (model("x'' = -x\nx(0) = 0; x'(0) = 1\nt = 0..2 pi"), 0);
    let mut solver = Solver::new(&model);
    let mut solve = |settings, guide: Option<&Pass>| {
        passes += 1;
        solver.solve(settings, guide, &mut |_, _| ())
    };
    assert!(verify(&mut solve, Settings::new(1e-6), 1e-6, 2).estimate <= 1e-6);
    assert_eq!(passes, 2);
}
