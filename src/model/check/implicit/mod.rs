//! Equations that cannot simply be solved for their highest derivatives: differential-algebraic ones.
//!
//! 1. A derivative in which an equation is not linear becomes an unknown, which makes that equation a constraint.
//! 2. The equations are eliminated one by one. One that is left with no derivative is a constraint, whether it was
//!    written so or is a combination of several. It is kept, and its derivative in time takes its place.
//! 3. That ends with a rate for every unknown. The solver follows those, and keeps to the constraints of step 2.

mod elimination;
mod samples;
mod start;

pub use start::settle_start;

use super::conditions::Starts;
use super::equations::too_large;
use super::scope::{FIRST_RATE, Scope};
use crate::inside::model::remark::{Checked, quote, refuse};
use crate::inside::model::{Constraints, Divisor, Invariant, Unknown};
use crate::inside::program::{Id, Node, Var};
use elimination::{Elimination, Row};
pub use samples::Samples;
use std::collections::{BTreeSet, VecDeque};

/// The highest index. Mechanics needs 3.
const MOST_DERIVATIVES: usize = 4;

pub struct Reduced {
    /// Each dependent's highest derivative.
    pub rates: Vec<Id>,
    /// The derivatives that have become unknowns, each with its dependent. They follow the others.
    pub promoted: Vec<(usize, Unknown)>,
    pub constraints: Constraints,
}

impl Reduced {
    /// Gives the new unknowns the starts that the text has for them, and tells which starts are guesses.
    pub fn take_starts(&mut self, starts: &mut Starts) {
        for (number, (of, unknown)) in self.promoted.iter_mut().enumerate() {
            if let Some(start) = starts.of_rates.remove(of) {
                unknown.initial = start.value;
                starts.given.insert(starts.values.len() + number, start);
            }
        }
        let is_guessed = |row: usize| starts.given.get(&row).map_or(row >= starts.values.len(), |start| start.is_guess);
        self.constraints.is_guessed = (0..self.constraints.is_algebraic.len()).map(is_guessed).collect();
    }
}

/// `residuals` are those of the survey's equations, which are as many as its dependents.
pub fn reduce(scope: &mut Scope, residuals: &[Id], samples: Samples) -> Checked<Reduced> {
    let survey = scope.survey;
    let nonlinear = nonlinear_rates(scope, residuals)?;
    // For each dependent, the unknown whose rate its placeholder stands for.
    let mut tops: Vec<usize> = survey.dependents.iter().map(|d| d.first_state + d.order - 1).collect();
    let mut slopes: Vec<Id> = (1..=survey.states()).map(|next| scope.graph.var(Var::state(next))).collect();
    let mut promotions = Vec::new();
    for &of in &nonlinear {
        let own = scope.graph.var(Var::state(slopes.len()));
        promotions.push((placeholder(of), own));
        slopes[std::mem::replace(&mut tops[of], survey.states() + promotions.len() - 1)] = own;
        slopes.push(own);
    }
    let mut highest: Vec<Id> = survey.dependents.iter().map(|d| slopes[d.first_state + d.order - 1]).collect();
    for (of, &top) in tops.iter().enumerate() {
        slopes[top] = scope.graph.var(placeholder(of));
    }
    let residuals = scope.graph.assign(residuals, &promotions);
    let rows = linear_rows(scope, residuals.into_iter().zip(0..).collect())?;

    let mut constraints = Constraints {
        is_algebraic: vec![false; slopes.len()],
        equations: survey.equations.iter().map(|equation| quote(scope.text, &equation.span)).collect(),
        ..Constraints::default()
    };
    find_continuous(scope, &rows, &tops, &mut constraints);
    let rates = eliminate(scope, rows, (&slopes, &tops), samples, &mut constraints)?;
    let mut promoted = Vec::new();
    for (of, rate) in rates.into_iter().enumerate() {
        if nonlinear.contains(&of) {
            let derivative = survey.dependents[of].order;
            let initial = scope.graph.constant(0.0);
            let name = survey.state_name(of, derivative);
            promoted.push((of, Unknown { name, rate, initial, derivative, orders: [0; 2] }));
        } else {
            highest[of] = rate;
        }
    }
    Ok(Reduced { rates: highest, promoted, constraints })
}

fn placeholder(of: usize) -> Var {
    Var::Placeholder(FIRST_RATE + of as u32)
}

fn dependent_of(var: Var) -> Option<usize> {
    if let Var::Placeholder(k) = var { Some((k - FIRST_RATE) as usize) } else { None }
}

/// The dependents whose highest derivatives stand in a coefficient of one, or under a switch.
fn nonlinear_rates(scope: &mut Scope, residuals: &[Id]) -> Checked<BTreeSet<usize>> {
    let graph = &mut scope.graph;
    let gradients = graph.gradients(residuals, |var| dependent_of(var).is_some()).ok_or_else(too_large)?;
    let is_switch = |id: &Id| matches!(graph.node(*id), Node::Unary(op, _) if op.is_switch());
    let mut places: Vec<Id> = graph.reachable(residuals).into_iter().filter(is_switch).collect();
    places.extend(gradients.iter().flatten().map(|entry| entry.1));
    Ok(graph.vars(&places).into_iter().filter_map(dependent_of).collect())
}

/// From residuals that are linear in the rates, each with its equation.
fn linear_rows(scope: &mut Scope, residuals: Vec<(Id, usize)>) -> Checked<Vec<Row>> {
    let graph = &mut scope.graph;
    let (residuals, equations): (Vec<Id>, Vec<usize>) = residuals.into_iter().unzip();
    let gradients = graph.gradients(&residuals, |var| dependent_of(var).is_some()).ok_or_else(too_large)?;
    let zero = graph.constant(0.0);
    let rates = graph.vars(&residuals).into_iter().filter(|&var| dependent_of(var).is_some());
    let at_rest: Vec<(Var, Id)> = rates.map(|var| (var, zero)).collect();
    let rests = graph.assign(&residuals, &at_rest);
    let rows = gradients.into_iter().zip(rests).zip(equations).map(|((gradient, rest), equation)| {
        let terms = gradient.into_iter().filter_map(|(var, id)| Some((dependent_of(var)?, id))).collect();
        Row { terms, rest, equation }
    });
    Ok(rows.collect())
}

fn find_continuous(scope: &mut Scope, rows: &[Row], tops: &[usize], constraints: &mut Constraints) {
    let one = scope.graph.constant(1.0);
    tops.iter().for_each(|&top| constraints.is_algebraic[top] = true);
    let lower = constraints.is_algebraic.iter().enumerate().filter(|entry| !entry.1);
    constraints.continuous = lower.map(|(unknown, _)| vec![(unknown, one)]).collect();
    for row in rows.iter().filter(|row| !row.terms.is_empty()) {
        constraints.continuous.push(row.terms.iter().map(|(&of, &coefficient)| (tops[of], coefficient)).collect());
        row.terms.keys().for_each(|&of| constraints.is_algebraic[tops[of]] = false);
    }
}

/// Step 2. `slopes` are the unknowns' derivatives, and `tops` the unknowns whose rates are solved for.
fn eliminate(
    scope: &mut Scope,
    rows: Vec<Row>,
    (slopes, tops): (&[Id], &[usize]),
    samples: Samples,
    constraints: &mut Constraints,
) -> Checked<Vec<Id>> {
    let mut elimination = Elimination::new(rows.len(), samples);
    let mut pending = VecDeque::from(rows);
    for derivatives in 0..=MOST_DERIVATIVES {
        let mut found = Vec::new();
        while let Some(row) = pending.pop_front() {
            let equation = row.equation;
            match elimination.add(&mut scope.graph, row)? {
                Ok((of, value)) if derivatives > 0 => {
                    constraints.divisors.push(Divisor { value, equation, unknown: tops[of] })
                }
                Ok(_) => {}
                Err(residual) => found.push(Invariant { residual, equation, derivatives }),
            }
        }
        for invariant in &found {
            check_constraint(scope, invariant, elimination.vanishes(&scope.graph, invariant.residual))?;
        }
        let residuals: Vec<Id> = found.iter().map(|invariant| invariant.residual).collect();
        let changes = scope.graph.time_derivatives(&residuals, slopes).ok_or_else(too_large)?;
        pending
            .extend(linear_rows(scope, changes.into_iter().zip(found.iter().map(|entry| entry.equation)).collect())?);
        constraints.invariants.extend(found);
    }
    elimination.solve(&mut scope.graph)
}

fn check_constraint(scope: &Scope, invariant: &Invariant, vanishes: bool) -> Checked<()> {
    let span = &scope.survey.equations[invariant.equation].span;
    let vars = scope.graph.vars(&[invariant.residual]);
    if vars.iter().any(|var| matches!(var, Var::Mode(_))) {
        refuse(span, "An impulse would act on this constraint. Use `when`, and assign the values after it.")
    } else if vanishes || !vars.into_iter().any(Var::is_state) {
        refuse(span, "This equation repeats or contradicts the others, so the equations do not determine all unknowns.")
    } else if invariant.derivatives == MOST_DERIVATIVES {
        let cause = format!("this one repeats the others, or its index is over the limit of {MOST_DERIVATIVES}");
        refuse(span, format!("The equations do not determine all unknowns: {cause}."))
    } else {
        Ok(())
    }
}
