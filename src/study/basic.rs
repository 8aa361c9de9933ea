//! The jobs that need no solver but the default method on an ODE, which is all that a first visit downloads.
//!
//! The linker keeps what can be reached from here in the page's module, so nothing here may call [`Job::run`] or
//! [`super::run`]. Whatever is declined goes to `src/bin/solvers`.

use super::job::run_through;
use super::legs::Course;
use super::run::{is_swept, run_legs, run_ode_leg};
use super::{Answer, Job, Observer, Options, Outcome, clock};
use crate::inside::analysis::portrait::{Portrait, Skeleton};
use crate::inside::model::{self, Problem};

/// What [`Job::run`] answers, to the last bit, or `None` if that needs another solver.
pub fn run(job: &Job, observer: &mut dyn Observer) -> Option<Answer> {
    let started = clock::now();
    let read = |text: &str, options: &Options| model::read_problem(text, &options.set);
    let mut outcome = match job {
        Job::Solve { text, options } => match read(text, options) {
            Ok(problem) => solve(&problem, options, observer)?,
            Err(refusal) => Outcome::refused(refusal),
        },
        Job::Through { text, options, start, span } => {
            let problem = read(text, options).ok().filter(Problem::is_ode_from_a_start)?;
            run_through(&problem, options, start, *span, &mut |problem, course, options| {
                run_legs(problem, course, options, observer, run_ode_leg)
            })
        }
        Job::Portrait { text, options, window } => {
            return Some(Answer::Portrait(Portrait::of(&read(text, options).ok()?.model, *window)));
        }
        Job::Skeleton { text, options, window } => {
            return Some(Answer::Skeleton(Skeleton::of(&read(text, options).ok()?.model, *window)));
        }
        _ => return None,
    };
    outcome.stats.seconds = clock::now() - started;
    Some(Answer::Outcome(Box::new(outcome)))
}

/// What [`super::run_problem`] gives, or `None` if that needs another solver.
pub fn solve(problem: &Problem, options: &Options, observer: &mut dyn Observer) -> Option<Outcome> {
    let is_basic = problem.is_ode_from_a_start() && is_default_method(problem, options);
    is_basic.then(|| run_legs(problem, &Course::of(problem), options, observer, run_ode_leg))
}

/// Any option that is not named here may call for another solver.
fn is_default_method(problem: &Problem, options: &Options) -> bool {
    let Options { tol, budget, set, .. } = options.clone();
    *options == Options { tol, budget, set, ..Options::default() } && !is_swept(&problem.model, options)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inside::study::{Method, Start, View};

    const SPRING: &str = "x' = y; y' = (1 - x^2) y - x; x(0) = 1; y(0) = 0; t = 0..5";

    fn solve(text: &str, options: Options) -> Job {
        Job::Solve { text: text.into(), options }
    }

    fn bytes(mut answer: Answer) -> Vec<u8> {
        if let Answer::Outcome(outcome) = &mut answer {
            outcome.stats.seconds = 0.0;
        }
        postcard::to_allocvec(&answer).unwrap()
    }

    #[test]
    fn what_is_answered_has_the_bits_of_the_whole_solver() {
        let (text, options) = (SPRING.to_owned(), Options::default());
        let window = [[-3.0, 3.0]; 2];
        let start = Start { t: 1.0, values: vec![("x".into(), 2.0)] };
        let jobs = [
            solve(SPRING, Options::default()),
            solve(SPRING, Options { tol: -1.0, ..Options::default() }),
            solve("y' = -k y", Options::default()),
            solve("y' = -y; y(1) = 1; t = 0..2", Options::default()),
            solve("y' = -y(t - 1); y(0) = 1; t = 0..4", Options::default()),
            solve("x' = -y; x + y^3 + y = 3; x(0) = 1; t = 0..1", Options::default()),
            Job::Through { text: text.clone(), options: options.clone(), start, span: [0.0, 5.0] },
            Job::Portrait { text: text.clone(), options: options.clone(), window },
            Job::Skeleton { text, options, window },
        ];
        for job in jobs {
            assert_eq!(run(&job, &mut ()).map(bytes), Some(bytes(job.run(None, &mut ()))), "{job:?}");
        }
    }

    #[test]
    fn all_else_is_declined() {
        let heat = "u_t = u_xx; u(0, x) = sin(x); u(t, 0) = 0; u(t, pi) = 0; x = 0..pi; t = 0..1";
        let jobs = [
            solve(heat, Options::default()),
            solve("y'' = y; y(0) = 0; y(1) = 1; t = 0..1", Options::default()),
            solve("y' = -k y; k = 1 in 0..2 spectral; y(0) = 1; t = 0..1", Options::default()),
            solve(SPRING, Options { method: Method::Rk4, ..Options::default() }),
            solve(SPRING, Options { order: Some(8), ..Options::default() }),
            solve(SPRING, Options { slices: Some(2), ..Options::default() }),
            Job::Probe { text: SPRING.into(), options: Options::default(), view: View::of_kind("steps"), part: 0 },
        ];
        for job in jobs {
            assert!(run(&job, &mut ()).is_none(), "{job:?}");
        }
    }
}
