//! Boundary conditions: where each one stands, and whether there are as many as the equations need.

use super::conditions::{as_initial, coincide};
use super::draft::Draft;
use super::fields::Marks;
use super::scope::Scope;
use super::survey::{Relation, Survey};
use crate::inside::model::remark::{Checked, Span, readable, refuse};
use crate::inside::model::{Boundary, Model};
use crate::inside::program::{Id, Var};

/// More than any model within the limits can need.
const MOST_CONDITIONS: usize = 8 * crate::inside::model::MOST_FIELDS + 1;

pub(crate) fn read(scope: &mut Scope, draft: &Draft) -> Vec<(Boundary, Span)> {
    let survey = scope.survey;
    let conditions = survey.conditions.iter().filter(|condition| as_initial(survey, condition).is_none());
    let read_one = |condition: &Relation| {
        let boundary = boundary(scope, draft, condition);
        scope.places = None;
        Some((scope.report(boundary)?, condition.span.clone()))
    };
    conditions.take(MOST_CONDITIONS).filter_map(read_one).collect()
}

fn boundary(scope: &mut Scope, draft: &Draft, Relation { left, right, span, .. }: &Relation) -> Checked<Boundary> {
    scope.places = Some(Vec::new());
    let (left, right) = (scope.lower(left)?, scope.lower(right)?);
    let (residual, constants) = (scope.graph.sub(left, right), draft.constants(scope));
    let places = scope.places.take().unwrap_or_default();
    let Some(&(coordinate @ 1.., position)) = places.first() else {
        return refuse(span, "An initial condition has the unknown alone on its left, at the start of the span.");
    };
    let Some((_, ends)) = draft.spans[coordinate] else { return refuse(span, "") };
    let (axis, position) = (&scope.survey.coordinates[coordinate], constants[position.index()]);
    let (name, [low, high]) = (axis.name, ends.map(readable));
    if places.iter().any(|place| place.0 != coordinate || !coincide(constants[place.1.index()], position, ends)) {
        let mend = format!("To join the two ends, write `{name} = {low}..{high} periodic` and no conditions");
        return refuse(span, format!("A boundary condition stands at one place. {mend}."));
    } else if axis.periodic {
        return refuse(
            span,
            format!("`{name}` is periodic, so it takes no boundary condition. Remove one or the other."),
        );
    } else if scope.graph.vars(&[residual]).iter().any(|var| matches!(var, Var::Placeholder(_))) {
        return refuse(span, "A boundary condition cannot hold the equation's highest derivative in time.");
    }
    match ends.iter().position(|&end| coincide(position, end, ends)) {
        Some(side) => Ok(Boundary { axis: coordinate - 1, side, residual }),
        None => refuse(
            span,
            format!("This is at {name} = {}, but the boundary is at {low} and {high}.", readable(position)),
        ),
    }
}

/// The highest derivative of each unknown along `axis` in an expression, where the unknown occurs.
fn orders_in(model: &Model, id: Id, axis: usize) -> Vec<Option<u8>> {
    let mut orders = vec![None; model.unknowns.len()];
    for var in model.graph.vars(&[id]) {
        if let Var::State(i, counts) = var {
            orders[i as usize] = orders[i as usize].max(Some(counts[axis]));
        }
    }
    orders
}

/// An unknown takes as many conditions as its highest derivative anywhere. One whose own equation has no derivative
/// in space takes none, where each equation that differentiates it is of at least that order in its own unknown.
fn count_conditions(model: &mut Model, axis: usize) {
    let table: Vec<Vec<Option<u8>>> = model.rates().iter().map(|&rate| orders_in(model, rate, axis)).collect();
    let is_periodic = model.space[axis].periodic;
    for (i, unknown) in model.unknowns.iter_mut().enumerate() {
        let is_local = table[i].iter().all(|order| order.unwrap_or(0) == 0);
        let is_dominated =
            table.iter().enumerate().all(|(row, orders)| orders[i].unwrap_or(0) <= orders[row].unwrap_or(0));
        let highest = table.iter().filter_map(|orders| orders[i]).max().unwrap_or(0);
        let order = if is_local && is_dominated { 0 } else { highest };
        // Round a ring of subdomains, joining the values alone is singular where the flow turns or stands.
        unknown.orders[axis] = if is_periodic && order == 1 { 2 } else { order };
    }
}

/// The rate at which a condition's residual changes, where each unknown in it has the next one as its rate.
fn time_derivative(model: &mut Model, residual: Id) -> Option<Id> {
    let gradient = model.graph.gradients(&[residual], |var| var.is_state() || var == Var::Time)?.pop()?;
    gradient.into_iter().try_fold(model.graph.constant(0.0), |sum, (var, slope)| {
        let rate = match var {
            Var::State(i, counts) if model.unknowns.get(i as usize + 1)?.derivative > 0 => {
                model.graph.var(Var::State(i + 1, counts))
            }
            Var::Time => model.graph.constant(1.0),
            _ => return None,
        };
        let term = model.graph.mul(slope, rate);
        Some(model.graph.add(sum, term))
    })
}

/// Sets the odd derivatives to zero, for each field of even order and each end at which the text says nothing of it.
fn insulate(model: &mut Model, axis: usize, boundaries: &mut Vec<(Boundary, Span)>, span: &Span) {
    let written = boundaries.len();
    for (field, side) in (0..model.unknowns.len()).flat_map(|field| [(field, 0), (field, 1)]) {
        let order = model.unknowns[field].orders[axis];
        let mut others =
            boundaries[..written].iter().map(|entry| &entry.0).filter(|b| (b.axis, b.side) == (axis, side));
        if order % 2 == 1 || others.any(|other| orders_in(model, other.residual, axis)[field].is_some()) {
            continue;
        }
        for derivative in (1..order).step_by(2) {
            let counts = [0, 1].map(|along| if along == axis { derivative } else { 0 });
            let residual = model.graph.var(Var::State(field as u32, counts));
            boundaries.push((Boundary { axis, side, residual }, span.clone()));
        }
    }
}

pub(crate) fn attach(
    model: &mut Model,
    mut boundaries: Vec<(Boundary, Span)>,
    survey: &Survey,
    marks: &Marks,
) -> Checked<()> {
    for axis in 0..model.space.len() {
        count_conditions(model, axis);
        let name = model.space[axis].name.clone();
        if let Some((_, span)) = marks.insulated.iter().find(|entry| entry.0 == name) {
            insulate(model, axis, &mut boundaries, span);
        }
        let mut given: Vec<&mut (Boundary, Span)> =
            boundaries.iter_mut().filter(|entry| entry.0.axis == axis).collect();
        for (boundary, span) in given.iter_mut().map(|entry| &mut **entry) {
            let binds = |model: &Model, residual| {
                let orders = orders_in(model, residual, axis);
                orders.iter().zip(&model.unknowns).any(|(order, u)| order.is_some_and(|order| order < u.orders[axis]))
            };
            // In `u_tt = u_xx + u_txx` it is `u_t` that takes the conditions.
            if !binds(model, boundary.residual) {
                let Some(rate) = time_derivative(model, boundary.residual).filter(|&rate| binds(model, rate)) else {
                    let rule = "A boundary condition is on derivatives below the highest in the equations";
                    return refuse(span, format!("{rule}, and a field with no derivative in `{name}` takes none."));
                };
                boundary.residual = rate;
            }
        }
        let needed: usize = model.unknowns.iter().map(|unknown| usize::from(unknown.orders[axis])).sum();
        if !model.space[axis].periodic && given.len() != needed {
            let plural = if needed == 1 { "" } else { "s" };
            let count = format!(
                "The equations need {needed} boundary condition{plural} in `{name}`, and the model has {}.",
                given.len()
            );
            return match given.get(needed) {
                Some(extra) => refuse(&extra.1, format!("{count} Remove one.")),
                None => {
                    let side = usize::from(given.iter().filter(|entry| entry.0.side == 0).count() * 2 > given.len());
                    let is_bound = |i: usize| {
                        given.iter().any(|e| e.0.side == side && orders_in(model, e.0.residual, axis)[i].is_some())
                    };
                    let lacking =
                        (0..model.unknowns.len()).find(|&i| model.unknowns[i].orders[axis] > 0 && !is_bound(i));
                    let mut at: Vec<String> = survey.coordinates.iter().map(|c| c.name.to_string()).collect();
                    at[axis + 1] = readable(model.extent(axis)[side]);
                    let example = format!("{}({}) = 0", model.unknowns[lacking.unwrap_or(0)].name, at.join(", "));
                    refuse(
                        &survey.dependents[0].span,
                        format!("{count} Add one such as `{example}`, or make the span `periodic`."),
                    )
                }
            };
        }
    }
    model.boundaries = boundaries.into_iter().map(|entry| entry.0).collect();
    Ok(())
}
