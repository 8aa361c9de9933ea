//! Every shipped example solves as it declares, and every kind of view can draw it.

use crate::inside::plot::views::{kind_of, kinds};
use crate::inside::plot::{Mark, Rect, Scene};
use crate::inside::study::gallery::{EXAMPLES, example};
use crate::inside::study::{Solved, View};

/// The topic of the examples that take many seconds, and the budget for their beginning.
const PATTERNS: &str = "Patterns in the plane";
const BEGINNING: f64 = 0.001;

fn solve(name: &str, budget: Option<f64>) -> Solved {
    let mut study = example(name).unwrap_or_else(|| panic!("{name} cannot be read"));
    study.options.budget = budget.unwrap_or(study.options.budget);
    Solved::run(&study.text(), &study.options).unwrap_or_else(|refusal| panic!("{name}: {}", refusal.message))
}

/// One test, so that each example is solved once.
#[test]
fn every_example_is_sound() {
    assert!(EXAMPLES.len() >= 20);
    for (name, text) in EXAMPLES {
        let is_long = text.contains(PATTERNS);
        let solved = solve(name, is_long.then_some(BEGINNING));
        if !is_long {
            has_the_status_that_it_declares(name, text, &solved);
        }
        is_captioned_and_names_what_its_model_has(name, &solved);
        stays_inside_the_figure_of_every_view(name, &solved);
    }
}

#[test]
#[ignore = "takes a minute, and `make bench-patterns` runs it"]
fn every_pattern_ends_as_it_declares() {
    for (name, text) in EXAMPLES.iter().filter(|(_, text)| text.contains(PATTERNS)) {
        has_the_status_that_it_declares(name, text, &solve(name, None));
    }
}

fn has_the_status_that_it_declares(name: &str, text: &str, solved: &Solved) {
    let outcome = solved.outcome().unwrap();
    let declaration = format!("\"status\": {}", serde_json::to_string(&outcome.status).unwrap());
    assert!(text.contains(&declaration), "{name} has {declaration}: {}", outcome.message);
}

fn is_captioned_and_names_what_its_model_has(name: &str, solved: &Solved) {
    let study = example(name).unwrap();
    assert!([&study.title, &study.topic, &study.note].iter().all(|text| !text.is_empty()), "{name}");
    assert!(!study.views.is_empty(), "{name}");
    for question in &study.questions {
        assert!(question.expected(solved).is_ok(), "{name}: {}", question.answer);
    }
    for view in &study.views {
        assert_eq!(kind_of(view, solved).name(), view.kind(), "{name}");
        let named =
            ["x", "y", "z"].iter().filter_map(|key| view.text(key)).chain(view.names("show").unwrap_or_default());
        named.for_each(|quantity| assert!(solved.column(quantity).is_some(), "{name} has no {quantity}"));
    }
}

fn stays_inside_the_figure_of_every_view(name: &str, solved: &Solved) {
    for (kind, size) in kinds(solved).flat_map(|kind| [(kind, [340.0, 200.0]), (kind, [1500.0, 900.0])]) {
        let scene = Scene { solved, ghosts: vec![solved], results: Vec::new(), size };
        let figure = kind.figure(&View::of_kind(kind.name()), &scene);
        assert!(!figure.summary.is_empty(), "{name}");
        for mark in &figure.marks {
            let Mark::Lines(lines, _) = mark else { continue };
            assert!(
                lines.iter().flatten().all(|&point| Rect::of_size(size).contains(point)),
                "{name}, {}",
                kind.name()
            );
        }
    }
}
