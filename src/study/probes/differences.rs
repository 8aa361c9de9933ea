//! GWRM beside finite differences on a 1D PDE, each tuned until its true error is the same.

use super::reference::time;
use super::{Chart, Scale, Style, Subject};
use crate::inside::classic::Scheme;
use crate::inside::classic::line::{self, Calibration, distance};
use crate::inside::gwrm::{self, Settings};
use crate::inside::model::Model;
use crate::inside::result::Pass;
use crate::inside::result::Solution;
use crate::inside::study::number::typeset;
use crate::inside::study::{Options, View, run_model};
use std::cell::RefCell;
use std::rc::Rc;

const RIVALS: [(&str, Option<Scheme>); 3] =
    [("GWRM", None), ("Crank-Nicolson", Some(Scheme::Trapezoid)), ("Explicit RK4", Some(Scheme::Rk4))];
/// The errors that the diagram aims at.
const ERRORS: [f64; 5] = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6];
/// Each pass gets this share of the budget, so that one that crawls does not hold up the rest.
const BUDGET: f64 = 0.25;
const MOST_ATTEMPTS: usize = 5;

/// Every method at the largest error, then every one at the next. A table has the study's tolerance alone.
pub fn parts(view: &View) -> usize {
    RIVALS.len() * if view.is_on("table") { 1 } else { ERRORS.len() }
}

/// A method with its setting.
#[derive(Clone, Copy)]
pub enum Setting {
    Gwrm(Settings),
    Differences(line::Plan),
}

impl Setting {
    /// One pass. Finite differences keep their solution only if a `detail` is asked for.
    pub fn pass(self, model: &Model, detail: Option<f64>, budget: f64) -> Pass {
        match (self, detail) {
            (Self::Gwrm(settings), _) => gwrm::solve(model, Settings { budget, ..settings }, &mut |_, _| {}),
            (Self::Differences(plan), Some(detail)) => line::solve(model, plan, detail, budget, &mut |_, _| {}),
            (Self::Differences(plan), None) => line::run_through(model, plan, budget),
        }
    }

    /// GWRM with no promise but `tol`, since the others make none either.
    pub fn gwrm(tol: f64) -> Self {
        Self::Gwrm(Settings { own_tolerance: f64::INFINITY, ..Settings::new(tol) })
    }
}

/// A setting with its pass and that pass's true error.
pub type Tuned = (Setting, Pass, f64);

/// The loosest setting that is found to be within `wanted` of `truth`, or else the last one tried. `setting` gives
/// the one that aims at an error.
pub fn tune(model: &Model, truth: &Solution, wanted: f64, budget: f64, setting: &dyn Fn(f64) -> Setting) -> Tuned {
    let attempt = |aim: f64| {
        let pass = setting(aim).pass(model, Some(0.02 * wanted), budget);
        let error = if pass.halt.is_none() { distance(model, &pass.solution, truth) } else { f64::INFINITY };
        (setting(aim), pass, error)
    };
    let (mut aim, mut best) = (wanted, attempt(wanted));
    let mut error = best.2;
    for _ in 1..MOST_ATTEMPTS {
        if error.is_infinite() || (0.85 * wanted..=wanted).contains(&error) {
            break;
        }
        aim = (aim * (0.95 * wanted / error).clamp(0.1, 10.0)).min(0.3);
        let tried = attempt(aim);
        error = tried.2;
        if best.2 > wanted || (best.2..=wanted).contains(&error) {
            best = tried;
        }
    }
    best
}

/// A far finer solve. The last one is kept, since every part asks for the same.
fn truth(subject: &Subject, tol: f64) -> Rc<Solution> {
    type Kept = ((String, Options), Rc<Solution>);
    thread_local!(static LAST: RefCell<Option<Kept>> = const { RefCell::new(None) });
    let Options { set, budget, .. } = subject.options.clone();
    let problem = (subject.text.to_owned(), Options { tol, set, budget, ..Options::default() });
    let kept = LAST.take().filter(|last| last.0 == problem);
    let kept =
        kept.unwrap_or_else(|| (problem.clone(), run_model(&subject.model, &problem.1, &mut ()).solution.into()));
    LAST.set(Some(kept.clone()));
    kept.1
}

pub fn at_equal_error(subject: &Subject) -> Option<Chart> {
    let (model, index, is_table) = (&subject.model, subject.part % RIVALS.len(), subject.view.is_on("table"));
    let wanted = if is_table { subject.options.tol } else { *ERRORS.get(subject.part / RIVALS.len())? };
    let ((label, scheme), budget) = (RIVALS[index], BUDGET * subject.options.budget);
    let truth = truth(subject, (0.03 * wanted.min(ERRORS[ERRORS.len() - 1])).max(1e-13));
    if truth.span() != Some(model.span()) {
        return Some(Chart::notice("The methods can be compared only where GWRM reaches the end."));
    }
    let (setting, pass, error) = match scheme.map(|scheme| Calibration::new(model, scheme, budget)) {
        Some(found) => tune(model, &truth, wanted, budget, &|aim| Setting::Differences(found.plan(aim))),
        None => tune(model, &truth, wanted, budget, &Setting::gwrm),
    };

    let mut chart = Chart::new(vec![Scale::new("true error", true), Scale::new("time, ms", true)]);
    if let Some(halt) = &pass.halt {
        let cause = if halt.out_of_budget { "runs out of budget" } else { "fails" };
        chart.notes.push(format!("{label} {cause}{}.", if is_table { "" } else { " at smaller errors" }));
        return Some(chart);
    }
    // One interruption would distort a short timing, so that is the best of three.
    let timing = || 1e3 * time(&mut || _ = setting.pass(model, None, budget));
    let first = timing();
    let milliseconds = if first < 50.0 { first.min(timing()).min(timing()) } else { first };
    chart.add(label, index, 0, Style::Beads, vec![[error, milliseconds]]);
    let entries = pass.solution.pieces.iter().filter_map(|piece| Some(piece.grid.as_ref()?.entries())).max();
    let [size, steps] = [pass.cells.or(entries)?, pass.counts.intervals].map(|count| count.to_string());
    chart.row(&["Method", "Size", "Steps", "ms", "Error"]);
    chart.row(&[label, &size, &steps, &typeset(milliseconds, 2), &typeset(error, 2)]);
    Some(chart)
}
