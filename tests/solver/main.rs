//! The language and the solver, against closed forms and independently computed answers.

mod arrays;
mod branches;
mod cases;
mod chaos;
mod command;
mod complex;
mod constraints;
mod couplings;
mod delays;
mod fields;
mod fitting;
mod hazards;
mod hunt;
mod import;
mod language;
mod notation;
mod parameters;
mod properties;
mod rough;
mod series;
mod spanning;
mod special;
mod spectra;
mod switching;
mod waves;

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

/// At a loose and a tight tolerance the answer is `ok`, and one quantity has its value within ten times that.
#[track_caller]
fn assert_solves(text: &str, name: &str, t: f64, wanted: f64) {
    for tol in [1e-4, 1e-9] {
        let answer = gwrm::Study::new(text).tolerance(tol).solve().unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(answer.status(), Status::Ok, "{text} at {tol}: {}", answer.message());
        assert_near(answer.value(name, t).unwrap_or(f64::NAN), wanted, 10.0 * tol * wanted.abs().max(1.0), text);
    }
}

/// A PDE's first field.
fn field(outcome: &Outcome, t: f64, x: f64, y: f64) -> f64 {
    let piece = outcome.solution.piece_at(t).unwrap();
    piece.grid.as_ref().unwrap().sample(&piece.values(t).collect::<Vec<_>>(), [0, 0], &[x], &[y])[0]
}
