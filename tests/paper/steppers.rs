use crate::{ROBERTSON, assert_near, run, solve, tol};
use gwrm::steppers::BandedLu;
use gwrm::study::{Method, Options, Status};

const ORDERS: [(Method, f64); 5] = [
    (Method::BackwardEuler, 1.0),
    (Method::Trapezoid, 2.0),
    (Method::Rk4, 4.0),
    (Method::GaussLegendre, 4.0),
    (Method::Lobatto, 4.0),
];

fn fixed(method: Method, steps: usize) -> Options {
    Options { method, steps: Some(steps), ..Options::default() }
}

#[test]
fn each_converges_at_its_order_at_and_between_the_steps() {
    // Nonlinear, coupled and forced. x = 1/(1 + t²) and y = sin t.
    let text = "x' = -2 t x^2 + (y - sin(t)); y' = cos(t) + y (x (1 + t^2) - 1); x(0) = 1; y(0) = 0; t = 0..2";
    for (method, order) in ORDERS {
        let errors = [40, 80].map(|steps| {
            let solution = solve(text, fixed(method, steps)).solution;
            assert_eq!(solution.pieces.len(), steps);
            let miss = |t: f64| {
                let state = solution.at(t).unwrap();
                (state[0] - 1.0 / (1.0 + t * t)).hypot(state[1] - t.sin())
            };
            [miss(2.0), (0..997).map(|k| miss(f64::from(k) / 498.5)).fold(0.0, f64::max)]
        });
        (0..2).for_each(|k| assert_near((errors[0][k] / errors[1][k]).log2(), order, 0.2));
    }
}

#[test]
fn one_step_multiplies_by_the_stability_function() {
    for z in [-0.5_f64, -3.0, -1e4] {
        let factors = [
            1.0 / (1.0 - z),
            (2.0 + z) / (2.0 - z),
            1.0 + z + z * z / 2.0 + z.powi(3) / 6.0 + z.powi(4) / 24.0,
            (12.0 + 6.0 * z + z * z) / (12.0 - 6.0 * z + z * z),
            (24.0 + 6.0 * z) / (24.0 - 18.0 * z + 6.0 * z * z - z.powi(3)),
        ];
        for ((method, _), factor) in ORDERS.into_iter().zip(factors) {
            let outcome = solve(&format!("y' = {z} y; y(0) = 1; t = 0..1"), fixed(method, 1));
            assert_near(outcome.solution.at(1.0).unwrap()[0], factor, 1e-10 * factor.abs().max(1.0));
        }
    }
}

#[test]
fn on_a_stiff_problem_rk4_explodes_two_ring_and_two_damp() {
    // Starts 1 off the slow solution cos t.
    let text = "y' = -1e6 (y - cos(t)) - sin(t); y(0) = 2; t = 0..1";
    let miss = |method| (solve(text, fixed(method, 50)).solution.at(1.0).unwrap()[0] - 1.0_f64.cos()).abs();
    assert!(miss(Method::BackwardEuler) < 1e-6 && miss(Method::Lobatto) < 1e-6);
    assert!([Method::Trapezoid, Method::GaussLegendre].iter().all(|&method| (0.9..1.0).contains(&miss(method))));
    let exploded = run(text, fixed(Method::Rk4, 50));
    assert!(exploded.status == Status::Stopped && exploded.message.contains("stable"), "{}", exploded.message);
}

#[test]
fn the_implicit_ones_cross_robertson_and_know_their_error() {
    for (method, _) in ORDERS.into_iter().filter(|entry| entry.0 != Method::Rk4) {
        let outcome = solve(ROBERTSON, Options { method, ..tol(1e-6) });
        println!("{method:?}: {:?}, error {:.1e}", outcome.stats, outcome.error_estimate);
        // From the reference case.
        let miss = (outcome.solution.at(40.0).unwrap()[0] - 0.715_827_068_719_405).abs();
        assert!(miss <= outcome.error_estimate && outcome.error_estimate < 2e-3, "{method:?} {miss}");
        assert!(outcome.stats.intervals < 30_000);
    }
}

#[test]
fn rk4_stops_at_its_budget_on_robertson_and_says_where() {
    let outcome = run(ROBERTSON, Options { method: Method::Rk4, budget: 0.05, ..tol(1e-3) });
    assert!(outcome.status == Status::Stopped && outcome.out_of_budget);
    assert!((1.0..1e3).contains(&outcome.t_reached));
    assert!(outcome.message.starts_with("Stopped at t = ") && outcome.message.contains("steps"), "{}", outcome.message);
}

#[test]
fn jumps_events_rest_and_backward_spans() {
    let ball = "h'' = -2; h(0) = 1; h'(0) = 0; when h < 0: h' = -0.5 h'; t = 0..";
    for (method, order) in ORDERS {
        let (options, within) = (Options { method, ..tol(1e-8) }, if order == 1.0 { 2e-3 } else { 1e-4 });
        let end = |text: &str, t: f64| solve(text, options.clone()).solution.at(t).unwrap()[0];
        assert_near(end("y' = step(t - 0.3); y(0) = 1; t = 0..1", 1.0), 1.7, within);
        assert_near(end("y' = y; y(1) = 1; t = 1..0", 0.0), (-1.0_f64).exp(), within);
        assert_near(end("y' = 0; y(0) = 0; t = 0..1", 1.0), 0.0, 0.0);
        if order > 1.0 {
            assert_near(end("y' = 7 t^6; y(0) = 0; t = 0..1", 1.0), 1.0, within);
        }
        let bounces = solve(&format!("{ball}2.6"), options.clone()).events;
        assert_eq!(bounces.len(), 3);
        bounces.iter().zip([1.0, 2.0, 2.5]).for_each(|(bounce, t)| assert_near(bounce.t, t, within));
        let loose = Options { method, ..tol(1e-5) };
        let resting = run(&format!("{ball}4"), loose.clone());
        assert!(resting.message.contains("ever faster"), "{method:?}: {}", resting.message);
        let blown = run("y' = y^2; y(0) = 1; t = 0..2", loose);
        assert!(blown.status == Status::Stopped && (blown.t_reached - 1.0).abs() < 0.01, "{}", blown.message);
    }
}

#[test]
fn a_pde_and_wrong_options_are_refused() {
    let heat = "u_t = u_xx; x = 0..1; u(0, x) = sin(pi x); u(t, 0) = 0; u(t, 1) = 0; t = 0..1";
    assert!(run(heat, fixed(Method::Lobatto, 10)).message.contains("`trapezoid` (Crank-Nicolson)"));
    assert_eq!(run(ROBERTSON, fixed(Method::Rk4, 0)).status, Status::Invalid);
    for (method, name, _) in Method::ALL {
        assert_eq!(name.parse(), Ok(method));
    }
}

#[test]
fn the_banded_solver_pivots() {
    for (size, below, above) in [(1, 0, 0), (5, 0, 0), (7, 6, 6), (12, 2, 1), (12, 0, 3), (12, 3, 0)] {
        let (mut lu, mut x) = (BandedLu::new(size, below, above).unwrap(), vec![0.0; size]);
        for (i, sum) in x.iter_mut().enumerate() {
            for j in i.saturating_sub(below)..size.min(i + above + 1) {
                let entry =
                    if i == j && below * above > 0 { 0.0 } else { 2.0 + ((i * i + 3 * j * i + j) as f64).sin() };
                lu.add(i, j, entry);
                *sum += entry * j as f64;
            }
        }
        lu.factor();
        lu.solve(&mut x);
        x.iter().enumerate().for_each(|(j, &x)| assert_near(x, j as f64, 1e-9));
    }
}
