//! The lessons, and the figures that the newer views state in them and in `docs/paper.md`.

use super::{Chart, run};
use crate::inside::plot::Scene;
use crate::inside::plot::views::kind_of;
use crate::inside::study::lessons::{self, LESSONS};
use crate::inside::study::{Done, Solved, Status, Study, View};

fn step(place: &str) -> Study {
    lessons::step(place).expect("the lesson has that step")
}

fn chart(study: &Study, view: &View, part: usize) -> Chart {
    run(&study.model, &study.options, view, part).expect("the view is a probe")
}

/// The notes of a step's first view.
fn notes(study: &Study) -> String {
    chart(study, &study.views[0], 0).notes.join(" ")
}

#[track_caller]
fn assert_says(text: &str, words: &str) {
    assert!(text.contains(words), "`{words}` is not in: {text}");
}

#[test]
fn every_step_of_every_lesson_solves_and_draws() {
    for (name, _) in LESSONS {
        for step in lessons::lesson(name).unwrap_or_else(|| panic!("{name} cannot be read")).steps {
            let place = &step.lesson;
            assert!((100..=600).contains(&step.note.len()) && !step.views.is_empty(), "{place}");
            let solved = Solved::run(&step.model, &step.options).unwrap();
            // A step may set out to show where accuracy ends.
            assert!(matches!(solved.outcome().unwrap().status, Status::Ok | Status::Inaccurate), "{place}");
            for view in &step.views {
                let kind = kind_of(view, &solved);
                assert_eq!(kind.name(), view.kind(), "{place}");
                let mut scene =
                    Scene { solved: &solved, ghosts: Vec::new(), results: Vec::new(), size: [700.0, 500.0] };
                let jobs = kind.jobs(view, &kind.figure(view, &scene), &solved);
                let done: Vec<Option<Done>> = jobs.iter().map(|job| job.finish(job.run(None, &mut ()))).collect();
                scene.results = done.iter().map(Option::as_ref).collect();
                let figure = kind.figure(view, &scene);
                let is_empty = figure.table.len() < 2 && figure.frames.is_empty() && figure.track.is_empty();
                assert!(!is_empty, "{place}: {}", figure.summary);
            }
        }
    }
}

#[test]
fn sir_is_slower_than_newton_on_an_ordinary_interval() {
    let study = step("as-published.2");
    assert_says(&notes(&study), "SIR takes 8 iterations");
    assert_says(&notes(&study), "Newton takes 6 iterations");
    let chart = chart(&study, &study.views[0], 0);
    let damping = chart.series.iter().find(|series| series.label == "SIR" && series.pane == 1).unwrap();
    assert_eq!(damping.points[..3], [[0.0, 0.95], [1.0, 0.475], [2.0, 0.2375]]);
}

#[test]
fn on_a_long_interval_one_converges_and_the_other_does_not() {
    let cycle = step("as-published.3");
    assert_says(&notes(&cycle), "SIR takes 15 iterations, with an error of 2.6×10⁻⁵ in x. Newton does not converge.");
    let longer = Study { model: cycle.model.replace("0..5", "0..6"), ..cycle.clone() };
    assert_says(&notes(&longer), "SIR does not converge. Newton does not converge.");
    let pendulum = Study { model: "x'' = -sin(x); x(0) = 2.5; x'(0) = 0; t = 0..6".into(), ..cycle };
    assert_says(&notes(&pendulum), "SIR does not converge. Newton takes 6 iterations");
}

#[test]
fn the_standard_form_gives_the_counts_of_the_lessons() {
    let chaos = step("chaos.3");
    assert_eq!(chart(&chaos, &chaos.views[1], 0).table[2][2..], ["45", "380", "432", "432"]);

    let smoothing = step("smoothing.3");
    let [standard, integral] = [0, 1].map(|part| chart(&smoothing, &smoothing.views[0], part).table.remove(1));
    assert_eq!([&standard[2], &integral[2]], ["48", "30"]);
    assert!(integral[5].parse::<f64>().unwrap() > 1.0);

    let mut orbits = step("smoothing.4");
    assert_says(&notes(&orbits), "error 0.7.");
    assert_says(&chart(&orbits, &orbits.views[0], 1).notes[0], "error 0.0033.");
    orbits.views[0].set("order", 30);
    assert_says(&notes(&orbits), "error 5.5×10⁻⁵.");
}

#[test]
fn slices_lose_on_any_number_of_cores() {
    let mut study = step("techniques.2");
    for (slices, wanted) in [(8, 0.6), (64, 0.6)] {
        study.options.slices = Some(slices);
        let notes = notes(&study);
        let speed: f64 = notes.split("core, and ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
        assert!((speed - wanted).abs() < 0.1, "{notes}");
    }
}

#[test]
fn the_transformation_makes_the_exponents_negative_and_gains_nothing() {
    let study = step("techniques.3");
    let chart = chart(&study, &study.views[0], 0);
    let largest = |label: &str| {
        let exponents = chart.series.iter().find(|series| series.label == label && series.pane == 0).unwrap();
        exponents.points.iter().map(|point| point[1]).fold(f64::MIN, f64::max)
    };
    assert!(largest("as it is") > 3.0 && largest("transformed") < 0.0);
    assert_says(&chart.notes[0], "error 0.0011 in 3000 steps");
    assert_says(&chart.notes[1], "error 0.0018 in 3000 steps");
}

#[test]
fn eulers_and_heuns_points_are_those_of_a_hand_calculation() {
    let rate = |t: f64, y: f64| y - t * t + 1.0;
    for (place, is_heun) in [("euler.1", false), ("euler.3", true)] {
        let study = step(place);
        let points = chart(&study, &study.views[0], 0).series.remove(0).points;
        assert_eq!(points.len(), 5);
        let mut y = 0.5;
        for (n, point) in points.iter().enumerate() {
            let t = 0.5 * n as f64;
            assert!(point[0] == t && (point[1] - y).abs() < 1e-14, "{place}: {point:?} for {y}");
            let slope = rate(t, y);
            y += 0.5 * if is_heun { 0.5 * (slope + rate(t + 0.5, y + 0.5 * slope)) } else { slope };
        }
    }
    // The solution is (t + 1)² - exp(t)/2, and Euler's last point is 4.4375.
    assert_says(&notes(&step("euler.1")), "The error at t = 2 is 0.868");
}
