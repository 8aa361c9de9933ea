//! Equations that are linear in their highest derivatives, solved for those by symbolic elimination.

use super::draft::Draft;
use super::scope::{FIRST_RATE, PARAMETERS, Scope};
use super::survey::Relation;
use crate::inside::model::remark::{Checked, Finding, NOWHERE, refuse};
use crate::inside::model::{MOST_OPERATIONS, Span};
use crate::inside::program::{Id, Node, Var};
use std::collections::{BTreeMap, BTreeSet};

/// `Σ coefficient · highest derivative = right`.
#[derive(Clone)]
struct Row {
    /// By unknown: the coefficient, and its value at the start, which chooses the pivots.
    terms: BTreeMap<usize, (Id, f64)>,
    right: Id,
    span: Span,
}

/// Each unknown's highest derivative, in terms of the lower ones.
pub(crate) fn highest_derivatives(scope: &mut Scope, draft: &Draft, initial: &[Option<Id>]) -> Option<Vec<Id>> {
    let survey = scope.survey;
    let sides: Vec<_> =
        survey.equations.iter().map(|e| (e, scope.lower_or_report(e.left), scope.lower_or_report(e.right))).collect();
    let sides: Vec<_> =
        sides.into_iter().filter_map(|(equation, left, right)| Some((equation, left?, right?))).collect();
    for dependent in survey.dependents.iter().filter(|d| d.order == 0 && !scope.damaged.contains(&d.name)) {
        let (name, t) = (&dependent.name, survey.coordinates[0].name);
        let message = format!(
            "`{name}` has a derivative here, but no equation gives its derivative in `{t}`. A higher one takes primes, as in `{name}''''`, and no exponent."
        );
        scope.report::<()>(refuse(&dependent.span, message));
    }
    let rows = linear_rows(scope, &sides);
    let mut rows = scope.report(rows).filter(|_| scope.mistakes.is_empty())?;
    let (constants, start) = (draft.constants(scope), draft.spans[0]?.1[0]);
    let numbers = scope.graph.values(|var| match var {
        Var::Time => start,
        Var::Parameter(i) => draft.parameters[i as usize].value,
        Var::State(i, _) => initial[i as usize].map_or(f64::NAN, |id| constants[id.index()]),
        _ => f64::NAN,
    });
    rows.iter_mut().flat_map(|row| row.terms.values_mut()).for_each(|term| term.1 = numbers[term.0.index()]);
    let solved = eliminate(scope, rows);
    scope.report(solved)
}

fn linear_rows(scope: &mut Scope, sides: &[(&Relation, Id, Id)]) -> Checked<Vec<Row>> {
    let is_rate = |var| matches!(var, Var::Placeholder(_));
    let zero = scope.graph.constant(0.0);
    let residuals: Vec<Id> = sides.iter().map(|&(_, left, right)| scope.graph.sub(left, right)).collect();
    let gradients = scope.graph.gradients(&residuals, is_rate).ok_or_else(too_large)?;
    let at_rest: Vec<_> =
        (0..scope.survey.dependents.len() as u32).map(|k| (Var::Placeholder(FIRST_RATE + k), zero)).collect();
    let both_sides: Vec<Id> = sides.iter().flat_map(|&(_, left, right)| [left, right]).collect();
    let remainders = scope.graph.assign(&both_sides, &at_rest);
    // A switch has no derivative, so `abs(x')` would pass for linear if only the coefficients were looked at.
    let has_rate = scope.graph.dependence(is_rate);
    let mut is_switched: Vec<bool> = Vec::new();
    for (_, node) in scope.graph.nodes_from(0) {
        let is_own = matches!(node, Node::Unary(op, a) if op.is_switch() && has_rate[a.index()]);
        is_switched.push(is_own || node.operands().any(|a| is_switched[a.index()]));
    }
    let mut rows = Vec::new();
    for (k, (gradient, (equation, ..))) in gradients.iter().zip(sides).enumerate() {
        let span = equation.span.clone();
        let problem = if is_switched[residuals[k].index()] || gradient.iter().any(|entry| has_rate[entry.1.index()]) {
            "This equation is not linear in its highest derivatives. Solve it for them first.".into()
        } else if let (true, Some(name)) = (gradient.is_empty(), equation.left.as_name()) {
            format!(
                "`{name}` is an unknown, so it cannot be defined too. For its initial value, write `{name}(0) = …`."
            )
        } else if gradient.is_empty() {
            "This equation has no highest derivative in time. Solve it for one name, and write that as a definition."
                .into()
        } else {
            let unknown = |var| if let Var::Placeholder(k) = var { (k - FIRST_RATE) as usize } else { 0 };
            let terms = gradient.iter().map(|&(var, id)| (unknown(var), (id, 0.0))).collect();
            rows.push(Row { terms, right: scope.graph.sub(remainders[2 * k + 1], remainders[2 * k]), span });
            continue;
        };
        scope.report::<()>(refuse(&span, problem));
    }
    Ok(rows)
}

fn too_large() -> Finding {
    Finding::new(
        &NOWHERE,
        format!(
            "The equations are too large to solve for their derivatives; the limit is {MOST_OPERATIONS} operations."
        ),
    )
}

/// Gauss-Jordan elimination. A constant pivot is preferred, since one that varies may pass through zero.
fn eliminate(scope: &mut Scope, mut rows: Vec<Row>) -> Checked<Vec<Id>> {
    let (zero, mut work) = (scope.graph.constant(0.0), 0);
    let mut solved_by = vec![None; scope.survey.dependents.len()];
    // The rows that may hold each unknown, so that sparse equations take linear time.
    let mut holders: Vec<BTreeSet<usize>> = vec![BTreeSet::new(); solved_by.len()];
    for (k, row) in rows.iter().enumerate() {
        for &unknown in row.terms.keys() {
            holders[unknown].insert(k);
        }
    }
    for k in 0..rows.len() {
        let mut rank =
            |&(id, value): &(Id, f64)| (value != 0.0, scope.dependence(id) & !PARAMETERS == 0, value.abs().to_bits());
        let Some((&unknown, &pivot)) = rows[k].terms.iter().max_by_key(|term| rank(term.1)) else {
            return refuse(&rows[k].span, "This derivative is given twice: each unknown has one equation.");
        };
        solved_by[unknown] = Some(k);
        let source = rows[k].clone();
        for other in std::mem::take(&mut holders[unknown]).into_iter().filter(|&other| other != k) {
            let row = &mut rows[other];
            let Some(entry) = row.terms.remove(&unknown) else { continue };
            let factor = (scope.graph.div(entry.0, pivot.0), entry.1 / pivot.1);
            let mut reduced = |from: Id, by: Id| {
                let product = scope.graph.mul(factor.0, by);
                if product == from { zero } else { scope.graph.sub(from, product) }
            };
            row.right = reduced(row.right, source.right);
            for (&column, term) in source.terms.iter().filter(|term| *term.0 != unknown) {
                holders[column].insert(other);
                let entry = row.terms.entry(column).or_insert((zero, 0.0));
                *entry = (reduced(entry.0, term.0), entry.1 - factor.1 * term.1);
            }
            row.terms.retain(|_, term| term.0 != zero);
            work += source.terms.len();
            if scope.graph.size().max(work) > MOST_OPERATIONS {
                return Err(too_large());
            }
        }
    }
    let rate = |(of, row): (usize, Option<usize>)| {
        let dependent = &scope.survey.dependents[of];
        let name = scope.survey.state_name(of, dependent.order);
        let Some(row) = row.map(|k| &rows[k]) else {
            return refuse(
                &dependent.span,
                format!("No equation is left to give `{name}`: each unknown needs its own."),
            );
        };
        let rate = scope.graph.div(row.right, row.terms[&of].0);
        if matches!(scope.graph.node(rate), Node::Binary(crate::inside::program::Binary::Div, ..)) {
            scope.spellings.entry(rate).or_insert(name);
        }
        Ok(rate)
    };
    solved_by.into_iter().enumerate().map(rate).collect()
}
