//! Every shipped example solves as it declares, and every kind of view can draw it.

use gwrm::plot::views::{kind_of, kinds};
use gwrm::plot::{Mark, Rect, Scene};
use gwrm::study::gallery::{EXAMPLES, example};
use gwrm::study::{Solved, View};

fn solve(name: &str) -> Solved {
    let study = example(name).unwrap_or_else(|| panic!("{name} cannot be read"));
    Solved::run(&study.model, &study.options).unwrap_or_else(|refusal| panic!("{name}: {}", refusal.message))
}

#[test]
fn examples_solve_with_the_status_that_they_declare() {
    assert!(EXAMPLES.len() >= 20);
    for (name, text) in EXAMPLES {
        let solved = solve(name);
        let outcome = solved.outcome().unwrap();
        let declaration = format!("\"status\": {}", serde_json::to_string(&outcome.status).unwrap());
        assert!(text.contains(&declaration), "{name} has {declaration}: {}", outcome.message);
    }
}

#[test]
fn examples_are_captioned_and_name_what_their_models_have() {
    for (name, _) in EXAMPLES {
        let (study, solved) = (example(name).unwrap(), solve(name));
        assert!([&study.title, &study.topic, &study.note].iter().all(|text| !text.is_empty()), "{name}");
        assert!(!study.views.is_empty(), "{name}");
        for view in &study.views {
            assert_eq!(kind_of(view, &solved).name(), view.kind(), "{name}");
            let named =
                ["x", "y", "z"].iter().filter_map(|key| view.text(key)).chain(view.names("show").unwrap_or_default());
            named.for_each(|quantity| assert!(solved.column(quantity).is_some(), "{name} has no {quantity}"));
        }
    }
}

#[test]
fn every_view_of_every_example_stays_inside_its_figure() {
    for (name, _) in EXAMPLES {
        let solved = solve(name);
        for (kind, size) in kinds(&solved).flat_map(|kind| [(kind, [340.0, 200.0]), (kind, [1500.0, 900.0])]) {
            let scene = Scene { solved: &solved, ghosts: vec![&solved], results: Vec::new(), size };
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
}
