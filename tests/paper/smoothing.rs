use crate::{LORENZ_84, assert_near, read, run, solve, tol};
use gwrm::analysis::shape::Shape;
use gwrm::gwrm::Settings;
use gwrm::smoothing::{self, Average, Shift, Smoothed, Smoothing};
use gwrm::study::{Method, Options, Status};
use gwrm::{Solution, chebyshev};

const LINEAR: &str = "x'' = -9 x - 0.2 x' + 1; x(0) = 1; x'(0) = 0; t = 0..8";
const FORCED: &str = "x'' = -9 x - 0.2 x' + cos(5 t) + step(t - 3); x(1) = 1; x'(1) = 0; t = 1..8";
const BACKWARD: &str = "y' = -y^2 + cos(3 t); y(8) = -1; t = 8..0";

fn smoothed(text: &str, average: Option<Average>, integral: Option<Shift>) -> Smoothed {
    let mut solver = |model: &_, settings| gwrm::gwrm::solve(model, settings, &mut |_, _| {});
    let solved = smoothing::solve(&read(text), Smoothing { average, integral }, Settings::new(1e-11), &mut solver);
    solved.inspect(|solved| assert!(solved.pass.halt.is_none())).unwrap()
}

/// The exact average of each unknown's series between two times.
fn mean(solution: &Solution, from: f64, to: f64) -> Vec<f64> {
    let mut sums = vec![0.0; solution.at(from).unwrap().len()];
    for piece in &solution.pieces {
        let [a, b] = [from, to].map(|t| chebyshev::to_unit(t, piece.start, piece.end).clamp(-1.0, 1.0));
        for (sum, series) in sums.iter_mut().zip(piece.series()) {
            let integral = chebyshev::integral(series);
            let change = chebyshev::evaluate(&integral, b) - chebyshev::evaluate(&integral, a);
            *sum += change * 0.5 * (piece.end - piece.start) / (to - from);
        }
    }
    sums
}

#[track_caller]
fn assert_same(got: Option<Vec<f64>>, wanted: Vec<f64>) {
    let got = got.expect("that time is solved");
    assert_eq!(got.len(), wanted.len());
    got.into_iter().zip(wanted).for_each(|(got, wanted)| assert_near(got, wanted, 1e-7));
}

fn models() -> [String; 4] {
    [LINEAR, FORCED, &LORENZ_84.replace("0..30", "0..8"), BACKWARD].map(String::from)
}

const TIMES: [f64; 5] = [1.7, 2.9, 3.2, 5.5, 7.3];

#[test]
fn ti_gives_the_solution_and_lta_its_average_from_the_start() {
    for text in models() {
        let standard = solve(&text, tol(1e-10)).solution;
        let start = standard.span().unwrap()[0];
        for shift in [Shift::Given(0.0), Shift::Given(-2.5), Shift::LeastSteep] {
            let ti = smoothed(&text, None, Some(shift));
            for t in TIMES {
                assert_same(ti.pass.solution.at(t), standard.at(t).unwrap());
                assert_same(ti.long_time_average(t), mean(&standard, start, t));
            }
            assert_same(ti.long_time_average(start), standard.at(start).unwrap());
        }
    }
}

#[test]
fn ta_gives_the_running_average_in_every_form() {
    for (index, text) in models().iter().enumerate() {
        let (standard, is_linear) = (solve(text, tol(1e-10)).solution, index < 2);
        assert_eq!(smoothing::has_constant_coefficients(&read(text)), is_linear);
        for (derivative, shortcut) in [(0, false), (1, false), (2, false), (0, is_linear)] {
            for integral in [None, Some(Shift::LeastSteep)] {
                let ta = smoothed(text, Some(Average { half_width: 0.6, derivative, shortcut }), integral);
                for t in TIMES {
                    assert_same(ta.smooth.at(t), mean(&standard, t - 0.6, t + 0.6));
                }
                for t in TIMES.into_iter().chain(standard.span().unwrap()).filter(|_| !shortcut) {
                    assert_same(ta.pass.solution.at(t), standard.at(t).unwrap());
                }
            }
        }
    }
}

#[test]
fn the_average_of_a_cosine_is_its_closed_form() {
    let text = "x'' = -9 x; x(0) = 1; x'(0) = 0; t = 0..8";
    for (shortcut, functions) in [(false, 4), (true, 2)] {
        let ta = smoothed(text, Some(Average { half_width: 0.4, derivative: 0, shortcut }), None);
        assert_eq!(ta.functions, functions);
        assert_near(ta.smooth.at(5.0).unwrap()[0], 15.0_f64.cos() * 1.2_f64.sin() / 1.2, 1e-9);
    }
}

#[test]
fn the_chosen_constant_makes_the_integral_less_steep() {
    let steepness = |shift| Shape::of(&smoothed(LORENZ_84, None, Some(shift)).smooth, 1, 1e-9).steepness;
    let chosen = steepness(Shift::LeastSteep);
    assert!([-2.0, -1.0, 0.0, 1.0].iter().all(|&shift| chosen < steepness(Shift::Given(shift))));
}

#[test]
fn the_methods_run_as_options_and_refuse_what_they_cannot_do() {
    for method in [Method::GwrmTi, Method::GwrmTa, Method::GwrmTaTi] {
        assert!(solve(FORCED, Options { method, ..tol(1e-8) }).error_estimate < 1e-6);
        let blown = run("y' = y^2; y(0) = 1; t = 0..30", Options { method, ..tol(1e-6) });
        assert!(blown.status == Status::Stopped && (blown.t_reached - 1.0).abs() < 1e-3, "{}", blown.message);
    }
    let ball = "h'' = -2; h(0) = 1; h'(0) = 0; when h < 0: h' = -0.5 h'; t = 0..2.2";
    assert_near(solve(ball, Options { method: Method::GwrmTi, ..tol(1e-8) }).events[1].t, 2.0, 1e-7);
    let ta = |half_width| Options { method: Method::GwrmTa, half_width, ..Options::default() };
    assert!(run(ball, ta(None)).message.contains("events"));
    assert!(run(LINEAR, ta(Some(4.0))).message.contains("half of the span"));
    for text in ["y' = t y", "y' = sign(y)"] {
        assert!(!smoothing::has_constant_coefficients(&read(&format!("{text}; y(0) = 1; t = 0..1"))));
    }
}
