//! Looks for a solution of a boundary-value problem, in a fixed order of attempts, and says what came of it.

use super::Finished;
use super::budget::Budget;
use super::check::{Checked, check};
use super::curve::Curve;
use super::newton::{Failure, Newton, Plan, ROUGH};
use super::refine::coarsened;
use super::rule::Rule;
use super::seeds::first_mesh;
use super::start::Starts;
use crate::inside::model::{Conditions, Model, readable};
use crate::inside::result::Halt;

/// The tolerance of the search. The check does the rest.
const SEARCH_TOLERANCE: f64 = 1e-3;
const SEARCH_THRESHOLD: f64 = 0.01 * ROUGH;
const MOST_STEPS: usize = 80;
/// Of the work that is left.
const SHARE_OF_AN_ATTEMPT: f64 = 0.3;
const MOST_INTERVALS: usize = 1500;
/// A continuation starts at the first of these strengths that it can solve.
const FIRST_STRENGTHS: [f64; 4] = [1e-2, 1e-4, 1e-7, 1e-11];
/// Its factor on the strength: at first, at most, and where it gives up.
const FIRST_FACTOR: f64 = 4.0;
const LARGEST_FACTOR: f64 = 30.0;
const SMALLEST_FACTOR: f64 = 1.01;
const MOST_STAGES: usize = 200;
const STEPS_PER_STAGE: usize = 10;
/// A singular problem whose curve dwarfs its data by this much has no solution.
const DWARFED: f64 = 1e-7;
/// Passes that differ by more have found nothing.
const MEANINGLESS: f64 = 0.1;

#[derive(Clone, Copy)]
enum Way {
    Damped,
    /// From a weakened problem to the given one. That is continuation in a small factor on the highest derivative.
    Continued,
    /// Full steps can leap over what stops damped ones.
    Undamped,
}

#[derive(Clone, Copy, PartialEq)]
enum Start {
    /// The text's own.
    Guessed,
    /// For conditions whose polynomial lies far from every solution.
    Zero,
    Raised(f64),
}

const ATTEMPTS: [(Way, Start); 12] = [
    (Way::Damped, Start::Guessed),
    (Way::Continued, Start::Guessed),
    (Way::Undamped, Start::Guessed),
    (Way::Damped, Start::Zero),
    (Way::Damped, Start::Raised(1.0)),
    (Way::Damped, Start::Raised(-1.0)),
    (Way::Continued, Start::Raised(1.0)),
    (Way::Damped, Start::Raised(0.0)),
    (Way::Damped, Start::Raised(0.1)),
    (Way::Damped, Start::Raised(10.0)),
    (Way::Damped, Start::Raised(-10.0)),
    (Way::Damped, Start::Raised(1000.0)),
];

pub fn solve(model: &Model, conditions: &Conditions, tol: f64, budget: &mut Budget) -> Result<Finished, Halt> {
    let rule = Rule::for_tolerance(tol);
    let mesh = first_mesh(model, conditions, budget)?;
    if !budget.allows(1, rule.modes() * model.unknowns.len()) {
        return Err(Halt::budget("This problem has too many unknowns for the budget."));
    }
    let mut newton = Newton::new(model, conditions, budget)?;
    if newton.is_linear {
        return match check(&mut newton, Curve::zero(&mesh, model.unknowns.len(), &rule), &rule, tol) {
            Ok(checked) => judge(checked, &newton, (model, conditions), tol),
            Err(Failure::Undefined) => Err(undefined()),
            Err(Failure::Astray) => Err(Halt::because("No solution was found: the values leave the range of numbers.")),
            Err(Failure::Spent) => Err(super::budget::Spent.into()),
        };
    }
    attempt_all(&mut newton, (model, conditions), &mesh, &rule, tol)
}

fn attempt_all(
    newton: &mut Newton,
    posed: (&Model, &Conditions),
    mesh: &[f64],
    rule: &Rule,
    tol: f64,
) -> Result<Finished, Halt> {
    let (model, conditions) = posed;
    let mut starts = Starts::new(model, conditions)?;
    let mut is_ever_defined = false;
    let mut is_ever_spent = false;
    let mut first_refusal = None;
    for (way, start) in ATTEMPTS {
        let curve = match start {
            Start::Guessed => starts.guessed(mesh, rule),
            Start::Zero => Curve::zero(mesh, model.unknowns.len(), rule),
            Start::Raised(height) => starts.raised(height, mesh, rule),
        };
        let withheld = newton.budget.withhold(SHARE_OF_AN_ATTEMPT);
        let found = find(newton, curve, way, rule, mesh);
        newton.budget.release(withheld);
        newton.budget.has_limited = false;
        newton.system.strength = 1.0;
        match found.and_then(|curve| check(newton, curve, rule, tol)) {
            // An iteration can come to rest on a spike that is as narrow as the numbers allow.
            Ok(checked) if !checked.is_isolated && (checked.estimate() > MEANINGLESS || newton.budget.has_limited) => {
                is_ever_defined = true;
            }
            Ok(checked) => match judge(checked, newton, posed, tol) {
                Ok(mut finished) if start != Start::Guessed && conditions.has_guess() => {
                    finished.notes.push("The guess led to no solution. This one was found from another start.".into());
                    return Ok(finished);
                }
                Ok(finished) => return Ok(finished),
                Err(refusal) => _ = first_refusal.get_or_insert(refusal),
            },
            Err(Failure::Undefined) => {}
            Err(Failure::Astray) => is_ever_defined = true,
            Err(Failure::Spent) => is_ever_spent = true,
        }
    }
    Err(first_refusal.unwrap_or_else(|| match (is_ever_spent, is_ever_defined) {
        (true, _) => Halt::budget(not_found(model, " within the budget")),
        (false, true) => Halt::because(not_found(model, "")),
        (false, false) => undefined(),
    }))
}

fn find(newton: &mut Newton, start: Curve, way: Way, rule: &Rule, seeds: &[f64]) -> Result<Curve, Failure> {
    let plan = Plan {
        tol: SEARCH_TOLERANCE,
        threshold: Some(SEARCH_THRESHOLD),
        follows_echo: false,
        is_damped: !matches!(way, Way::Undamped),
        most_steps: MOST_STEPS,
        most_intervals: MOST_INTERVALS + 2 * seeds.len(),
    };
    let mut solve = |start: Curve, strength: f64, most_steps: usize| {
        newton.system.strength = strength;
        let found = newton.converge(start, rule, Plan { most_steps, ..plan })?;
        Ok(coarsened(&found.curve, rule, &found.sizes, SEARCH_THRESHOLD, seeds))
    };
    match way {
        Way::Continued => strengthen(start, &mut solve),
        Way::Damped | Way::Undamped => solve(start, 1.0, MOST_STEPS),
    }
}

/// Solves from a start, at a strength, in so many steps at most.
type Stage<'a> = dyn FnMut(Curve, f64, usize) -> Result<Curve, Failure> + 'a;

fn strengthen(start: Curve, solve: &mut Stage) -> Result<Curve, Failure> {
    let mut first = Err(Failure::Astray);
    for strength in FIRST_STRENGTHS {
        if matches!(first, Err(Failure::Astray)) {
            first = solve(start.clone(), strength, STEPS_PER_STAGE).map(|curve| (curve, strength));
        }
    }
    let (mut curve, mut strength) = first?;
    let mut factor = FIRST_FACTOR;
    for _ in 0..MOST_STAGES {
        let next = (strength * factor).min(1.0);
        match solve(curve.clone(), next, STEPS_PER_STAGE) {
            Ok(found) if next == 1.0 => return Ok(found),
            Ok(found) => {
                curve = found;
                strength = next;
                factor = (factor * factor.sqrt()).min(LARGEST_FACTOR);
            }
            Err(Failure::Spent) => return Err(Failure::Spent),
            Err(_) if factor < SMALLEST_FACTOR => break,
            Err(_) => factor = (next / strength).sqrt().sqrt(),
        }
    }
    Err(Failure::Astray)
}

fn judge(checked: Checked, newton: &Newton, posed: (&Model, &Conditions), tol: f64) -> Result<Finished, Halt> {
    let (model, conditions) = posed;
    let out_of_budget = newton.budget.has_limited;
    let estimate = checked.estimate().max(conditions.least_error(&checked.pass.curve.mesh));
    let worst = checked.gaps.iter().position(|gap| gap.size == checked.estimate()).unwrap_or(0);
    let name = &model.unknowns[worst].name;
    let place = rounded_place(model, checked.gaps[worst].at);
    let mut of_functions = checked.gaps.iter().zip(&model.unknowns).filter(|(_, unknown)| unknown.derivative == 0);
    let is_meaningless = of_functions.any(|(gap, _)| gap.size > MEANINGLESS);
    if out_of_budget && (is_meaningless || !checked.is_isolated) {
        return Err(super::budget::Spent.into());
    } else if !checked.is_isolated {
        return Err(Halt::because(singular(newton.is_linear, checked.pass.load)));
    } else if is_meaningless {
        let cause = format!("`{name}` does not settle near {place}, however fine the intervals are");
        return Err(Halt::because(format!("No solution was found: {cause}. The equation may be singular there.")));
    }
    let cause = if out_of_budget { "the budget ran out" } else { "finer intervals do not help" };
    let cause = format!("The error of `{name}` may exceed the tolerance near {place}, and {cause}.");
    let [start, end] = model.span();
    let mut notes = Vec::new();
    if !newton.is_linear && checked.pass.curve.coefficients.iter().all(|&coefficient| coefficient == 0.0) {
        notes.push(format!("This solution is zero. To look for another, give a guess, such as `{}`.", example(model)));
    }
    Ok(Finished {
        solution: checked.pass.curve.to_solution(&[], end < start),
        estimate,
        doubt: (estimate > tol).then_some(Halt { cause, out_of_budget }),
        notes,
        spectrum: None,
    })
}

/// By Fredholm's alternative, for a linear problem.
fn singular(is_linear: bool, load: f64) -> &'static str {
    match is_linear {
        true if load > 0.0 && load < DWARFED => {
            "There is no solution: the problem is singular, to within rounding, and its conditions cannot all be met."
        }
        true => {
            "The solution is not unique: the problem is singular, to within rounding, and has a continuum of solutions."
        }
        false => {
            "The solution may not be unique: the problem is singular there, to within rounding. It lies in a continuum \
             of solutions, or where two of them meet."
        }
    }
}

pub fn rounded_place(model: &Model, x: f64) -> String {
    const STEPS: f64 = 1e6;
    let unit = libm::exp10(libm::log10(model.length() / STEPS).floor());
    format!("{} = {}", model.variable, readable((x / unit).round() * unit + 0.0))
}

pub fn undefined() -> Halt {
    Halt::because("No solution was found: the equations or the conditions have no finite value in part of the span.")
}

fn not_found(model: &Model, limit: &str) -> String {
    format!(
        "No solution was found{limit}. There may be none, or it needs a closer guess, such as `{}`.",
        example(model)
    )
}

/// A guess with one arch over the span.
fn example(model: &Model) -> String {
    let [start, end] = model.span();
    let x = &model.variable;
    let from_start = match start {
        0.0 => x.clone(),
        _ => format!("({x} {} {})", if start < 0.0 { '+' } else { '-' }, readable(start.abs())),
    };
    format!("{} ~ {from_start}*({} - {x})", model.unknowns[0].name, readable(end))
}
