//! The language and the solver, against closed forms and independently computed answers.

mod arrays;
mod cases;
mod command;
mod fields;
mod hazards;
mod hunt;
mod import;
mod language;
mod notation;
mod parameters;
mod properties;
mod series;
mod switching;

use gwrm::study::{self, Options, Outcome, Status};

fn solve(text: &str, tol: f64) -> Outcome {
    study::run(text, &Options { tol, ..Options::default() }, &mut ())
}

#[track_caller]
fn solve_ok(text: &str, tol: f64) -> Outcome {
    let outcome = solve(text, tol);
    assert_eq!(outcome.status, Status::Ok, "{text} at {tol}: {}", outcome.message);
    outcome
}

#[track_caller]
fn assert_near(got: f64, wanted: f64, within: f64, what: &str) {
    assert!((got - wanted).abs() <= within, "{what}: {got} is {:e} from {wanted}", (got - wanted).abs());
}

/// A PDE's first field.
fn field(outcome: &Outcome, t: f64, x: f64, y: f64) -> f64 {
    let piece = outcome.solution.piece_at(t).unwrap();
    piece.grid.as_ref().unwrap().sample(&piece.values(t).collect::<Vec<_>>(), [0, 0], &[x], &[y])[0]
}
