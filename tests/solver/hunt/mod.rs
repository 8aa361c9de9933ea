//! A hunt for a wrong `ok`, among random models whose solutions are known in closed form. `make hunt` is the long one.

mod models;
pub mod random;
mod supplemented;

use crate::solve;
use gwrm::study::Status;
use models::{Case, KINDS};
use random::Random;

/// The true error may be this many times `tol`.
const SLACK: f64 = 10.0;
/// The closed forms are good to this, relative to the unknown's size.
const ACCURACY: f64 = 1e-12;
const MOST_FALSE_ALARMS: f64 = 0.01;

enum Verdict {
    Right,
    Wrong(String),
    FalseAlarm(String),
}

fn judge(case: &Case, tol: f64, random: &mut Random) -> Verdict {
    let outcome = solve(&case.text, tol);
    let reach = outcome.trusted_until.unwrap_or(outcome.t_reached);
    let times: Vec<f64> =
        (0..8).map(|_| case.end * random.unit()).chain([case.end]).filter(|&t| !(case.truth)(t).is_nan()).collect();
    let dense = (0..=400).map(|k| case.end * f64::from(k) / 400.0).chain(times.iter().copied());
    let scale = dense.map(|t| (case.truth)(t).abs()).fold(0.0, f64::max);
    for t in times.into_iter().filter(|&t| t < reach || outcome.status == Status::Ok) {
        let error = (outcome.solution.at(t).unwrap()[0] - (case.truth)(t)).abs() / scale;
        if error > SLACK * tol + ACCURACY * case.magnification || error.is_nan() {
            return Verdict::Wrong(format!("{:?}, but {error:e} off at t = {t}", outcome.status));
        }
    }
    // To doubt is right where the model magnifies rounding to near `tol`.
    let may_doubt = outcome.status == Status::Inaccurate && ACCURACY * case.magnification > tol;
    if outcome.status == Status::Ok || may_doubt { Verdict::Right } else { Verdict::FalseAlarm(outcome.message) }
}

fn hunt(seeds: std::ops::Range<u64>) {
    let count = seeds.clone().count();
    let mut wrong = 0;
    let mut false_alarms = 0;
    for seed in seeds {
        let mut random = Random::new(seed);
        let case = models::with_company(KINDS[seed as usize % KINDS.len()](&mut random), &mut random);
        let tol = random.size(1e-10, 1e-2);
        let (tally, what) = match judge(&case, tol, &mut random) {
            Verdict::Right => continue,
            Verdict::Wrong(what) => (&mut wrong, format!("WRONG: {what}")),
            Verdict::FalseAlarm(what) => (&mut false_alarms, format!("false alarm: {what}")),
        };
        *tally += 1;
        println!("seed {seed}, tol {tol:e}: {what}\n    {}", case.text);
    }
    println!("{count} models: {wrong} wrong, {false_alarms} false alarms");
    assert!(wrong == 0 && f64::from(false_alarms) < MOST_FALSE_ALARMS * count as f64);
}

#[test]
fn quick() {
    hunt(0..1000);
}

#[test]
#[ignore = "run by `make hunt`"]
fn long() {
    let number = |name: &str, default: u64| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let first = number("FIRST_SEED", 1000);
    hunt(first..first + number("MODELS", 20_000));
}
