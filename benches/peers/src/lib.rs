//! The solvers that GWRM is measured against in the browser, on rates and Jacobians compiled ahead of time.

mod cases;
mod with_diffsol;
mod with_ivp;

use wasm_bindgen::prelude::*;

/// Steps after which a run is given up: it is far slower than the best by then.
const MOST_STEPS: usize = 20_000;

trait Problem: 'static {
    const START: &[f64];
    const SPAN: [f64; 2];
    fn rates(t: f64, y: &[f64], out: &mut [f64]);
    /// Gives each entry that can differ from zero, with its row and column.
    fn jacobian(t: f64, y: &[f64], store: impl FnMut((usize, usize), f64));
}

struct Run<'a> {
    method: &'a str,
    rtol: f64,
    atol: &'a [f64],
    times: &'a [f64],
}

/// The unknowns at each of the times, or `None` if the method fails.
type Solver = fn(&Run) -> Option<Vec<f64>>;

/// Whether a case is small enough for these solvers.
#[wasm_bindgen]
pub fn has(case: &str) -> bool {
    cases::find(case).is_some()
}

/// Solves a case `repeats` times, and gives the unknowns at `times`.
#[wasm_bindgen]
pub fn solve(case: &str, method: &str, rtol: f64, atol: &[f64], times: &[f64], repeats: u32) -> Option<Vec<f64>> {
    let solver = cases::find(case)?;
    let run = Run { method, rtol, atol, times };
    (0..repeats).map(|_| std::hint::black_box(solver(&run))).reduce(|_, last| last)?
}

fn solver<P: Problem>(run: &Run) -> Option<Vec<f64>> {
    match run.method {
        "BDF" | "ESDIRK34" | "Tsit45" => with_diffsol::solve::<P>(run),
        _ => with_ivp::solve::<P>(run),
    }
}
