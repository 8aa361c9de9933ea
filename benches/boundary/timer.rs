//! Times checked solves for `race.py`. Each line of input is a request in JSON, and each line of output its answer.

use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};

use gwrm::study::{self, Options};
use serde::Deserialize;
use serde_json::{Value, json};

#[derive(Deserialize)]
struct Request {
    text: String,
    tol: f64,
    /// The quantities that are sampled, and where.
    names: Vec<String>,
    places: Vec<f64>,
    /// For how long the solve is repeated, in seconds.
    patience: f64,
}

/// From the text to the checked series, as the command and the page's workers do it.
fn best_seconds(request: &Request) -> f64 {
    let options = Options { tol: request.tol, ..Options::default() };
    let began = Instant::now();
    let mut best = Duration::MAX;
    while best == Duration::MAX || began.elapsed().as_secs_f64() < request.patience {
        let started = Instant::now();
        let outcome = study::run(black_box(&request.text), &options, &mut ());
        assert!(!outcome.solution.pieces.is_empty(), "{}", outcome.message);
        best = best.min(started.elapsed());
    }
    best.as_secs_f64()
}

fn answer(request: &Request) -> Result<Value, gwrm::Error> {
    let solved = gwrm::Study::new(&request.text).tolerance(request.tol).solve()?;
    let sample = |name: &String| request.places.iter().map(|&place| solved.value(name, place)).collect::<Vec<_>>();
    Ok(json!({
        "status": solved.status(),
        "intervals": solved.solution().pieces.len(),
        "values": request.names.iter().map(sample).collect::<Vec<_>>(),
        "seconds": best_seconds(request),
    }))
}

fn main() -> Result<(), Box<dyn Error>> {
    for line in std::io::stdin().lines() {
        println!("{}", answer(&serde_json::from_str(&line?)?)?);
    }
    Ok(())
}
