//! One long solution, and how many of its points a finer one confirms.
//!
//! The points themselves are compared, and not the two solutions at equal times. So the error of a crossing includes
//! that of its place along the orbit, and a cycle whose phase drifts a little is still trusted.

use super::Task;
use super::cut::{Cut, Knife};
use super::returns::Orbit;
use crate::inside::gwrm::{self, Settings, Solver, Verified};
use crate::inside::linalg::largest;
use crate::inside::model::Model;
use crate::inside::result::Pass;
use crate::inside::study::number::even_steps;
use crate::inside::study::{Options, Outcome, Solved};

/// The first pass is this much tighter than `tol`, since errors add up over so long a time. It is not tightened
/// further, which in chaos would buy little for much.
const MARGIN: f64 = 1e-3;
const TIGHTEST: f64 = 1e-13;
/// All orbits together have the budget of this many solves, and one has at least the second share of one.
const SOLVES: f64 = 8.0;
const LEAST_BUDGET: f64 = 0.03;
/// Points of one orbit, and numbers of all together.
const MOST_POINTS: usize = 20_000;
const MOST_NUMBERS: usize = 2_000_000;
/// The steps at which the quantities' sizes are sampled.
const SIZE_STEPS: usize = 200;

/// The points of one pass.
struct Points {
    times: Vec<f64>,
    /// For each recorded quantity, its values.
    columns: Vec<Vec<f64>>,
    sizes: Vec<f64>,
    /// Why the pass ended early.
    message: String,
}

/// A model that has no solution for this value gives an orbit without points, and with the reason.
pub fn solve(task: &Task, cut: &Cut, text: &str, options: &Options) -> Orbit {
    try_solve(task, cut, text, options).unwrap_or_else(|cause| Orbit { stop: Some(cause), ..Orbit::default() })
}

fn try_solve(task: &Task, cut: &Cut, text: &str, options: &Options) -> Result<Orbit, String> {
    let posed = Solved::begun(text, options, None).ok_or("The model has a mistake at this value.")?;
    let knife = cut.knife(&posed)?;
    let mut model = posed.model().clone();
    model.ends[1] = model.graph.constant(task.during[1]);
    let mut solver = Solver::supplemented(&model, posed.problem().supplement.as_ref());
    let budget = options.budget * (SOLVES / task.count() as f64).clamp(LEAST_BUDGET, 1.0);
    let settings = Settings { budget, ..Settings::new((MARGIN * options.tol).max(TIGHTEST)) };
    let coarse = solver.solve(settings, None, &mut |_, _| {});
    let fine = solver.solve(gwrm::checking_once(settings, &coarse), Some(&coarse), &mut |_, _| {});

    let most = MOST_POINTS.min(MOST_NUMBERS / (task.count() * (1 + task.names.len()))).max(1);
    let points = |pass: Pass| Points::of(task, &knife, &posed, &model, pass, most);
    let coarse = points(coarse)?;
    let errors = points(fine).map_or(Vec::new(), |fine| coarse.errors(&fine, model.length()));
    let trusted = errors.iter().take_while(|&&error| error <= options.tol).count();
    let Points { times, columns, message, .. } = coarse;
    Ok(Orbit {
        at: None,
        trusted,
        error: errors.iter().copied().chain((errors.len() < times.len()).then_some(1.0)).fold(0.0, f64::max),
        stop: Some(message).filter(|message| !message.is_empty()),
        is_cut_short: times.len() == most,
        times,
        columns,
    })
}

impl Points {
    fn of(task: &Task, knife: &Knife, posed: &Solved, model: &Model, pass: Pass, most: usize) -> Result<Self, String> {
        let outcome = Outcome::new(model, Verified { pass, estimate: 0.0, trusted_until: None });
        let message = outcome.message.clone();
        let during = [task.during[0], task.during[1].min(outcome.t_reached)];
        if during[0] >= during[1] {
            return Err(if message.is_empty() { "An event stops the solution too early.".into() } else { message });
        }
        let solved = Solved::new(posed.text(), posed.options(), Box::new(outcome), Some(posed));
        let solved = solved.map_err(|refusal| refusal.message)?;
        let recorded = |times: &[f64]| {
            let all = solved.columns_at(times);
            task.names.iter().filter_map(|name| Some(all[solved.column(name)?].clone())).collect::<Vec<_>>()
        };
        let times = knife.times(&solved, during, most)?;
        let columns = recorded(&times);
        let sampled = recorded(&even_steps([solved.start(), during[1]], SIZE_STEPS));
        let sizes = sampled.iter().zip(&columns).map(|(along, own)| largest(along).max(largest(own))).collect();
        Ok(Self { times, columns, sizes, message })
    }

    /// For each point that the finer pass has too, the largest relative difference in a quantity or in the time.
    fn errors(&self, fine: &Self, length: f64) -> Vec<f64> {
        let error = |k: usize| {
            let share = |((own, other), size): ((&Vec<f64>, &Vec<f64>), &f64)| match (own[k] - other[k]).abs() {
                0.0 => 0.0,
                _ if own[k].is_nan() && other[k].is_nan() => 0.0,
                miss => (miss / size).min(1.0),
            };
            let shares = self.columns.iter().zip(&fine.columns).zip(&self.sizes).map(share);
            shares.fold((self.times[k] - fine.times[k]).abs() / length, f64::max)
        };
        (0..self.times.len().min(fine.times.len())).map(error).collect()
    }
}
