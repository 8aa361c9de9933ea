//! The first eigenvalues of a linear, homogeneous problem, and their functions.

mod pencil;
mod polish;
mod subspace;
mod survey;
mod terrain;

use nalgebra::Complex;

use super::budget::Budget;
use super::curve::Curve;
use super::rule::Rule;
use super::seeds::first_mesh;
use super::{Finished, Request};
use crate::inside::chebyshev;
use crate::inside::linalg::add_multiple;
use crate::inside::model::{Conditions, Model};
use crate::inside::result::{Halt, Level, Solution, Spectrum};
use crate::inside::sorting::SharedSort;
use pencil::{Pencil, modulus};
use polish::{Mode, Polisher};
use survey::survey;
use terrain::Order;

/// So many eigenvalues are promised, and this many more are given if they pass the check.
const PROMISED: usize = 6;
const SPARE: usize = 2;
/// An eigenvalue with a larger error is not listed at all.
const MEANINGLESS: f64 = 1e-2;
/// A function's sign is that of its first value above this share of its largest.
const FIRST_LOBE: f64 = 0.05;

pub fn solve(
    model: &Model,
    conditions: &Conditions,
    power: u32,
    request: Request,
    budget: &mut Budget,
) -> Result<Finished, Halt> {
    let promised = PROMISED.max(request.mode.unwrap_or(0));
    // The usual list is the same whichever of its modes is picked.
    let wanted = SPARE + if promised <= PROMISED + SPARE { PROMISED } else { promised };
    let mesh = first_mesh(model, conditions, budget)?;
    let mut pencil = Pencil::new(model, conditions, power, budget)?;
    let survey = survey(&mut pencil, mesh, wanted)?;
    let rule = Rule::for_tolerance(request.tol);
    let rules = [&rule, &rule.finer()];
    let modes = Polisher { pencil: &mut pencil, survey: &survey, rules, tol: request.tol, power }.modes()?;

    // Each with whether it is the conjugate of its mode.
    let mut listed: Vec<(&Mode, bool)> = Vec::new();
    let mut is_cut_short = false;
    for mode in &modes {
        if mode.value_error > if listed.len() < promised { MEANINGLESS.max(request.tol) } else { request.tol } {
            is_cut_short = listed.len() < promised;
            break;
        }
        listed.extend((mode.function.unknowns > pencil.unknowns).then_some((mode, true)));
        listed.push((mode, false));
    }
    let Some(&(ground, _)) = listed.first() else {
        return Err(Halt::because(
            "No eigenvalues were found: none stays where it is when the intervals are made finer.",
        ));
    };
    // With a power, the order is that of the power, in which the imaginary ones come first.
    if power == 1 {
        // Real parts that differ only by their errors count as equal.
        let is_equal = |a: &Mode, b: &Mode| {
            (a.value.re - b.value.re).abs() <= request.tol * a.value.im.abs().max(b.value.im.abs())
        };
        listed.order_by(|a, b| {
            let [a, b] = [a.0, b.0].map(|mode| modes.iter().find(|first| is_equal(first, mode)).unwrap_or(mode));
            a.value.re.total_cmp(&b.value.re)
        });
    } else if survey.order == Order::Falling {
        listed.reverse();
    }
    let usual = listed.iter().position(|(mode, _)| std::ptr::eq(*mode, ground)).unwrap_or(0);
    let chosen = request.mode.map_or(usual, |mode| mode - 1);
    let Some(&(shown, _)) = listed.get(chosen) else {
        return Err(Halt::because(format!(
            "There is no mode {}: only {} eigenvalues were found.",
            chosen + 1,
            listed.len()
        )));
    };

    let error_of = |(mode, _): &(&Mode, bool)| mode.value_error.max(conditions.least_error(&mode.function.mesh));
    let of_values = listed.iter().map(error_of).fold(0.0, f64::max);
    let estimate = if is_cut_short { 1.0 } else { of_values.max(shown.function_error) };
    let cause = match () {
        () if is_cut_short => format!("Only the first {} of the eigenvalues passed the check.", listed.len()),
        () if of_values > request.tol => "The error of the eigenvalues may exceed the tolerance.".into(),
        () => "The eigenvalues hold to the tolerance, but the function or its derivatives may not.".into(),
    };
    let level = |&(mode, is_conjugate): &(&Mode, bool)| Level {
        value: [mode.value.re, if is_conjugate { -mode.value.im } else { mode.value.im }],
        function: normalized(mode, model, &rule),
    };
    let levels: Vec<Level> = listed.iter().map(level).collect();
    Ok(Finished {
        solution: levels[chosen].function.clone(),
        estimate,
        doubt: (estimate > request.tol).then_some(Halt { cause, out_of_budget: pencil.budget.has_limited }),
        notes: notes(shown, survey.order, pencil.unknowns),
        spectrum: Some(Spectrum { levels, chosen }),
    })
}

fn notes(shown: &Mode, order: Order, unknowns: usize) -> Vec<String> {
    let notes = [
        (order == Order::Falling, "The eigenvalues run to minus infinity, so these are the highest."),
        (order == Order::Outward, "These are the eigenvalues nearest to zero, since the spectrum may have no lowest."),
        (shown.function.unknowns > unknowns, "This mode is complex, and its real part is shown."),
        (
            shown.has_twin,
            "Another mode has the same eigenvalue, or nearly, so this function may be a mixture of the two.",
        ),
    ];
    notes.into_iter().filter(|note| note.0).map(|note| note.1.into()).collect()
}

/// The real part, scaled so that the largest of the model's functions reaches 1, and first leaves zero upwards.
fn normalized(mode: &Mode, model: &Model, rule: &Rule) -> Solution {
    let n = model.unknowns.len() - 1;
    let whole = &mode.function;
    let values = whole.at_nodes(&rule.values);
    let nodes = whole.intervals() * rule.count();
    let at = |k: usize| Complex::new(values[k], values.get(n * nodes + k).copied().unwrap_or(0.0));
    let of_functions = (0..n * nodes).filter(|k| model.unknowns[k / nodes].derivative == 0);
    let peak = of_functions.max_by(|&a, &b| modulus(at(a)).total_cmp(&modulus(at(b)))).unwrap_or(0);
    let lead = peak / nodes;
    let turn = at(peak).inv();

    let mut real = Curve::zero(&whole.mesh, n, rule);
    let block = n * rule.modes();
    for (target, parts) in
        real.coefficients.chunks_exact_mut(block).zip(whole.coefficients.chunks_exact(whole.unknowns * rule.modes()))
    {
        add_multiple(target, turn.re, parts);
        add_multiple(target, -turn.im, &parts[block..]);
    }
    let extremes = (0..real.intervals()).flat_map(|interval| chebyshev::range(real.series(interval, lead)));
    let height = extremes.fold(0.0, |height, extreme| extreme.abs().max(height));
    let first = (0..nodes).map(|node| (at(lead * nodes + node) * turn).re).find(|value| value.abs() > FIRST_LOBE);
    let factor = first.map_or(1.0, f64::signum) / height;
    real.coefficients.iter_mut().for_each(|coefficient| *coefficient *= factor);
    let [start, end] = model.span();
    real.to_solution(&[mode.value.re], end < start)
}
