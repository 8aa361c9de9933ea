//! Equations that are linear in their highest derivatives, solved for those by symbolic elimination. All others are
//! handed to `implicit`.

use super::draft::Draft;
use super::fields::pose_constraints;
use super::implicit::{self, Reduced, Samples};
use super::scope::{FIRST_RATE, PARAMETERS, Scope};
use super::suggest;
use super::survey::{Dependent, Relation, Survey};
use crate::inside::model::remark::{Checked, Finding, NOWHERE, refuse};
use crate::inside::model::{Constraints, MOST_OPERATIONS, Span};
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

/// A pivot below this share of its row, at the start, may be zero everywhere.
const DOUBTFUL_PIVOT: f64 = 1e-12;

/// Each unknown's highest derivative in terms of the lower ones, and the constraints, if there are any.
pub(crate) fn solve(scope: &mut Scope, draft: &Draft, initial: &[Option<Id>]) -> Option<Reduced> {
    let survey = scope.survey;
    let sides: Vec<_> =
        survey.equations.iter().map(|e| (e, scope.lower_or_report(e.left), scope.lower_or_report(e.right))).collect();
    let mut sides: Vec<_> =
        sides.into_iter().filter_map(|(equation, left, right)| Some((equation, left?, right?))).collect();
    report_unequal_counts(scope);
    if survey.is_pde() {
        pose_constraints(scope, &mut sides);
        if !scope.mistakes.is_empty() && survey.dependents.iter().any(|dependent| dependent.is_algebraic) {
            return None;
        }
    }
    let may_be_implicit = !survey.is_pde() && survey.equations.len() == survey.dependents.len();
    let has_algebraic = survey.has_algebraic;
    let earlier_mistakes = scope.mistakes.len();
    let rows = if has_algebraic { Ok(Vec::new()) } else { linear_rows(scope, &sides) };
    let rows = scope.report(rows)?;
    let is_linear = !has_algebraic && scope.mistakes.len() == earlier_mistakes;
    // A name that is not defined may be what a spare equation determines.
    let may_lack_guess = earlier_mistakes > 0
        && !survey.is_pde()
        && scope.mistakes[..earlier_mistakes].iter().any(suggest::offers_guess);
    if may_be_implicit || may_lack_guess {
        scope.mistakes.truncate(earlier_mistakes);
    }
    let (_, span) = draft.spans[0].filter(|_| scope.mistakes.is_empty())?;
    let constants = draft.constants(scope);
    let start: Vec<f64> = initial.iter().map(|id| id.map_or(f64::NAN, |id| constants[id.index()])).collect();

    let plain = is_linear.then(|| solve_linear(scope, draft, rows, span[0], &start));
    let explicit = |rates| Reduced { rates, promoted: Vec::new(), constraints: Constraints::default() };
    let doubtful = match plain {
        Some(Ok((rates, is_doubtful))) if !is_doubtful || !may_be_implicit => return Some(explicit(rates)),
        Some(Err(mistake)) if !may_be_implicit => return scope.report(Err(mistake)),
        plain => plain.and_then(Result::ok).map(|(rates, _)| (rates, scope.graph.clone())),
    };
    let reduced = reduce(scope, &sides, Samples::new(span, start, &draft.parameters));
    match doubtful {
        // A pivot that is zero at the start alone, as in `t y' = y`, makes no constraint.
        Some((rates, graph)) if reduced.as_ref().map_or(true, |reduced| reduced.constraints.invariants.is_empty()) => {
            scope.graph = graph;
            Some(explicit(rates))
        }
        _ => scope.report(reduced),
    }
}

fn reduce(scope: &mut Scope, sides: &[(&Relation, Id, Id)], samples: Samples) -> Checked<Reduced> {
    if let Some(span) = scope.lookups.spans().next() {
        let mend = "Solve each equation for its highest derivative";
        return refuse(span, format!("A model cannot have both delays and constraints. {mend}."));
    }
    let residuals: Vec<Id> = sides.iter().map(|&(_, left, right)| scope.graph.sub(left, right)).collect();
    implicit::reduce(scope, &residuals, samples)
}

/// An unknown with no equation, and, where some are algebraic, an equation too many.
fn report_unequal_counts(scope: &mut Scope) {
    let survey = scope.survey;
    for dependent in survey.dependents.iter().filter(|d| d.order == 0 && !scope.damaged.contains(&d.name)) {
        let (name, t) = (&dependent.name, survey.coordinates[0].name);
        let message = format!(
            "`{name}` has a derivative here, but no equation gives its derivative in `{t}`. A higher one takes primes, as in `{name}''''`, and no exponent."
        );
        scope.report::<()>(refuse(&dependent.span, message));
    }
    let Some(Dependent { name, span, .. }) = survey.dependents.iter().rfind(|d| d.is_algebraic) else { return };
    let counts = counts(survey);
    let mistake = match survey.equations.get(survey.dependents.len()) {
        _ if !scope.damaged.is_empty() || survey.equations.len() == survey.dependents.len() => return,
        Some(spare) => Finding::new(&spare.span, format!("The model has {counts}. Remove an equation.")),
        None if survey.is_pde() => {
            let mend = "Give it one, or a value";
            Finding::new(
                span,
                format!("`{name}` is read as a field, and has no equation: the model has {counts}. {mend}."),
            )
        }
        None => Finding::new(
            span,
            format!(
                "`{name}` has a condition but no equation: the model has {counts}. Add one, such as `{name}' = …`."
            ),
        ),
    };
    scope.report::<()>(Err(mistake));
}

/// "3 equations for 2 unknowns".
fn counts(survey: &Survey) -> String {
    let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    format!("{} for {}", counted(survey.equations.len(), "equation"), counted(survey.dependents.len(), "unknown"))
}

/// Also tells whether a pivot is doubtful.
fn solve_linear(
    scope: &mut Scope,
    draft: &Draft,
    mut rows: Vec<Row>,
    t: f64,
    start: &[f64],
) -> Checked<(Vec<Id>, bool)> {
    let numbers = scope.graph.values(|var| match var {
        Var::Time => t,
        Var::Parameter(i) => draft.parameters[i as usize].value,
        Var::State(i, _) => start.get(i as usize).copied().unwrap_or(f64::NAN),
        _ => f64::NAN,
    });
    rows.iter_mut().flat_map(|row| row.terms.values_mut()).for_each(|term| term.1 = numbers[term.0.index()]);
    eliminate(scope, rows)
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
        } else if gradient.is_empty() && scope.lookups.spans().next().is_some() {
            "This equation has no derivative. If it is a history, end it with `for t < 0`.".into()
        } else if gradient.is_empty() {
            let mend = "Solve it for one name, and write that as a definition";
            format!(
                "This equation has no highest derivative in time, and the model has {}. {mend}.",
                counts(scope.survey)
            )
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

pub(super) fn too_large() -> Finding {
    Finding::new(
        &NOWHERE,
        format!(
            "The equations are too large to solve for their derivatives; the limit is {MOST_OPERATIONS} operations."
        ),
    )
}

/// Gauss-Jordan elimination. A constant pivot is preferred, since one that varies may pass through zero.
fn eliminate(scope: &mut Scope, mut rows: Vec<Row>) -> Checked<(Vec<Id>, bool)> {
    let size = |row: &Row| row.terms.values().map(|term| term.1.abs()).fold(0.0, f64::max);
    let sizes: Vec<f64> = rows.iter().map(size).collect();
    let mut is_doubtful = false;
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
        is_doubtful |= pivot.1.abs() <= DOUBTFUL_PIVOT * sizes[k];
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
            if scope.is_too_large() || work > MOST_OPERATIONS {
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
    Ok((solved_by.into_iter().enumerate().map(rate).collect::<Checked<_>>()?, is_doubtful))
}
