//! Whether there are as many boundary conditions as the equations need, and those that go without saying.

use super::fields::{End, Ends};
use super::scope::Scope;
use super::sides::{Given, Sides};
use crate::inside::model::remark::{Checked, Span, readable, refuse};
use crate::inside::model::{Boundary, Couplings, Model, Outlet, Role, TOP_DERIVATIVE};
use crate::inside::program::{Id, Var};
use std::ops::Range;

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
fn count_conditions(model: &mut Model, axis: usize, roles: &[Role], joins_values_alone: bool) {
    let fields = roles.iter().filter(|role| role.is_field()).count();
    let table: Vec<Vec<Option<u8>>> =
        model.rates()[..fields].iter().map(|&rate| orders_in(model, rate, axis)).collect();
    let is_periodic = model.space[axis].periodic;
    for (i, unknown) in model.unknowns.iter_mut().enumerate().take(fields) {
        let is_local = table[i].iter().all(|order| order.unwrap_or(0) == 0);
        let is_dominated =
            table.iter().enumerate().all(|(row, orders)| orders[i].unwrap_or(0) <= orders[row].unwrap_or(0));
        let highest = table.iter().filter_map(|orders| orders[i]).max().unwrap_or(0);
        let order = if is_local && is_dominated { 0 } else { highest };
        // Round a ring of subdomains, joining the values alone is singular where the flow turns or stands.
        unknown.orders[axis] = if is_periodic && order == 1 && !joins_values_alone { 2 } else { order };
    }
    // With `u_xxt`, the field and its rates are joined alike, and so stay each other's derivatives.
    for chain in mixed_chains(model, roles) {
        let highest = table.iter().flat_map(|orders| &orders[chain.clone()]).flatten().max().copied().unwrap_or(0);
        let order = model.unknowns[chain.clone()].iter().map(|unknown| unknown.orders[axis]).fold(highest, u8::max);
        // Round a ring, an even operator is not solved reliably with an odd number of joints.
        let order = if is_periodic && !joins_values_alone { order.next_multiple_of(2) } else { order };
        model.unknowns[chain].iter_mut().for_each(|unknown| unknown.orders[axis] = order);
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

/// For each field whose highest derivative in time carries one in space: the unknowns from the field to that.
fn mixed_chains(model: &Model, roles: &[Role]) -> Vec<Range<usize>> {
    let tops = (0..roles.len()).filter(|&row| roles[row].is_algebraic() && model.unknowns[row].derivative > 0);
    tops.map(|top| top - model.unknowns[top].derivative..top + 1).collect()
}

pub(crate) fn attach(model: &mut Model, mut sides: Sides, scope: &Scope, couplings: &mut Couplings) -> Checked<()> {
    for axis in 0..model.space.len() {
        // Where values may jump, so may their slopes.
        let joins_values_alone = !scope.fields.singular.is_empty() && couplings.spikes.is_none();
        count_conditions(model, axis, &couplings.roles, joins_values_alone);
        let chains = mixed_chains(model, &couplings.roles);
        let is_implied = |row: &usize| chains.iter().any(|chain| chain.contains(row) && chain.start != *row);
        let takers = (0..couplings.fields()).filter(|row| !is_implied(row)).collect();
        let given = sides.given.extract_if(.., |given| given.boundary.axis == axis).collect();
        let mut along = Along { model, scope, axis, takers, given };
        if !sides.joined[axis].is_empty() {
            along.check_joined(&sides.joined[axis])?;
            model.space[axis].periodic = true;
            count_conditions(model, axis, &couplings.roles, joins_values_alone);
            continue;
        }
        along.insulate();
        along.bind()?;
        if !along.model.space[axis].periodic {
            along.complete(couplings)?;
        }
        along.differentiate(&chains)?;
        let given = along.given;
        model.boundaries.extend(given.into_iter().map(|given| given.boundary));
    }
    Ok(())
}

/// The conditions along one axis.
struct Along<'a> {
    model: &'a mut Model,
    scope: &'a Scope<'a>,
    axis: usize,
    /// The unknowns whose conditions the text gives.
    takers: Vec<usize>,
    given: Vec<Given>,
}

impl Along<'_> {
    fn name(&self) -> &str {
        &self.model.space[self.axis].name
    }

    fn ends(&mut self) -> Ends<'_> {
        Ends { model: self.model, axis: self.axis }
    }

    fn order(&self, field: usize) -> u8 {
        self.model.unknowns[field].orders[self.axis]
    }

    fn needed(&self) -> usize {
        self.takers.iter().map(|&field| usize::from(self.order(field))).sum()
    }

    /// The first condition on a field at an end.
    fn on(&self, field: usize, side: usize) -> Option<&Given> {
        let holds = |given: &&Given| orders_in(self.model, given.boundary.residual, self.axis)[field].is_some();
        self.given.iter().filter(|given| given.boundary.side == side).find(holds)
    }

    /// Sets one derivative to zero at an end.
    fn add(&mut self, field: usize, order: u8, side: usize, span: &Span) {
        let jet = self.ends().jet(field, order);
        let boundary = Boundary { axis: self.axis, side, residual: self.model.graph.var(jet) };
        self.given.push(Given { boundary, span: span.clone(), has_rate: false });
    }

    /// Ends are joined by equating every derivative below the highest.
    fn check_joined(&mut self, joined: &[(Var, Span)]) -> Checked<()> {
        for field in self.takers.clone() {
            for order in 0..self.order(field) {
                let jet = self.ends().jet(field, order);
                if joined.iter().all(|entry| entry.0 != jet) {
                    let suffix =
                        if order > 0 { format!("_{}", self.name().repeat(order.into())) } else { String::new() };
                    let name = &self.model.unknowns[field].name;
                    let mend = "Add that, or make the span `periodic` in place of these conditions";
                    return refuse(
                        &joined[0].1,
                        format!("To join the ends, `{name}{suffix}` must be the same at both too. {mend}."),
                    );
                }
            }
        }
        Ok(())
    }

    /// Sets the odd derivatives to zero, for each field of even order and each end at which the text says nothing of it.
    fn insulate(&mut self) {
        let Some((_, span)) = self.scope.fields.marks.insulated.iter().find(|entry| entry.0 == self.name()) else {
            return;
        };
        let ends = self.takers.iter().flat_map(|&field| [(field, 0), (field, 1)]);
        let bare: Vec<_> = ends
            .filter(|&(field, side)| self.order(field).is_multiple_of(2) && self.on(field, side).is_none())
            .collect();
        for (field, side) in bare {
            (1..self.order(field)).step_by(2).for_each(|order| self.add(field, order, side, span));
        }
    }

    /// Checks that each condition holds something that takes one.
    fn bind(&mut self) -> Checked<()> {
        let axis = self.axis;
        let binds = |model: &Model, residual| {
            let orders = orders_in(model, residual, axis);
            orders.iter().zip(&model.unknowns).any(|(order, u)| order.is_some_and(|order| order < u.orders[axis]))
        };
        for Given { boundary, span, has_rate } in &mut self.given {
            // A rate has been replaced by the equation's right side.
            let holds_equation =
                *has_rate && orders_in(self.model, boundary.residual, axis).iter().any(|order| *order > Some(0));
            if holds_equation || binds(self.model, boundary.residual) {
                continue;
            }
            // In `u_tt = u_xx + u_txx` it is `u_t` that takes the conditions.
            let Some(rate) = time_derivative(self.model, boundary.residual).filter(|&rate| binds(self.model, rate))
            else {
                let rule = "A boundary condition is on derivatives below the highest in the equations";
                let name = &self.model.space[axis].name;
                return refuse(span, format!("{rule}, and a field with no derivative in `{name}` takes none."));
            };
            boundary.residual = rate;
        }
        Ok(())
    }

    /// Supplies the ends that take no condition, and refuses any other count than the equations need.
    fn complete(&mut self, couplings: &mut Couplings) -> Checked<()> {
        let rates = self.model.rates()[..couplings.fields()].to_vec();
        let is_complete = self.given.len() == self.needed();
        let written = self.given.len();
        // An end that lacks a condition, and one that is too many.
        let mut lacking = None;
        let mut spare = None;
        for field in self.takers.clone() {
            let ends = [0, 1].map(|side| self.ends().of(&rates, field, side));
            let spans = [0, 1].map(|side| self.on(field, side).map(|given| given.span.clone()));
            let mut outlets = Vec::new();
            let mut suits_flow = couplings.roles[field] == Role::Evolving && !is_complete;
            for side in [0, 1] {
                match (ends[side], &spans[side]) {
                    (End::Centre(1), Some(_)) => self.check_centre(field, side)?,
                    (End::Centre(order), None) if !is_complete => self.add(field, order, side, &Span::default()),
                    (End::Degenerate, None) if !is_complete => self.add(field, TOP_DERIVATIVE, side, &Span::default()),
                    (End::Flow { enters: true, .. }, None) => lacking = lacking.or(Some((field, side))),
                    (End::Flow { leaves: true, .. }, Some(span)) => spare = spare.or(Some(span.clone())),
                    (End::Flow { inflow, .. }, None) => outlets.push(Outlet { axis: self.axis, side, inflow }),
                    _ => {}
                }
                suits_flow &= matches!(ends[side], End::Flow { enters, leaves, .. } if !if spans[side].is_some() { leaves } else { enters });
            }
            // The flow turns, so slopes are joined too, and each end has a condition or a series of lower degree.
            if suits_flow && outlets.len() != 1 {
                self.model.unknowns[field].orders[self.axis] = 2;
                outlets.iter().for_each(|outlet| self.add(field, TOP_DERIVATIVE, outlet.side, &Span::default()));
                couplings.outlets.extend(outlets);
            }
        }
        self.check_count(written, lacking, spare)
    }

    fn check_centre(&mut self, field: usize, side: usize) -> Checked<()> {
        let Some((residual, span)) = self.on(field, side).map(|given| (given.boundary.residual, given.span.clone()))
        else {
            return Ok(());
        };
        if self.ends().holds_when_level(residual, side) {
            return Ok(());
        }
        let place = format!("{} = {}", self.name(), readable(self.model.extent(self.axis)[side]));
        let mend = format!("Remove the condition, or leave a hole by ending the span short of {place}");
        refuse(
            &span,
            format!(
                "This cannot hold: {place} is a centre, where a bounded field is level and takes no flux or value. {mend}."
            ),
        )
    }

    /// `written` of the conditions are the text's.
    fn check_count(&self, written: usize, lacking: Option<(usize, usize)>, spare: Option<Span>) -> Checked<()> {
        if self.given.len() == self.needed() {
            return Ok(());
        }
        let needed = self.needed().saturating_sub(self.given.len() - written);
        let plural = if needed == 1 { "" } else { "s" };
        let count = format!(
            "The equations need {needed} boundary condition{plural} in `{}`, and the model has {written}.",
            self.name()
        );
        if written > needed {
            return refuse(&spare.unwrap_or(self.given[needed].span.clone()), format!("{count} Remove one."));
        }
        let (field, side) = lacking.unwrap_or_else(|| {
            let side =
                usize::from(self.given.iter().filter(|given| given.boundary.side == 0).count() * 2 > self.given.len());
            let bare = self.takers.iter().find(|&&field| self.order(field) > 0 && self.on(field, side).is_none());
            (bare.copied().unwrap_or(0), side)
        });
        let survey = self.scope.survey;
        let mut at: Vec<String> = survey.coordinates.iter().map(|c| c.name.to_string()).collect();
        at[self.axis + 1] = readable(self.model.extent(self.axis)[side]);
        let at = at[usize::from(self.scope.fields.marks.is_steady)..].join(", ");
        let example = format!("{}({at}) = 0", self.model.unknowns[field].name);
        refuse(&survey.dependents[0].span, format!("{count} Add one such as `{example}`, or make the span `periodic`."))
    }

    /// The rates of a field with a mixed derivative take the rates of its conditions.
    fn differentiate(&mut self, chains: &[Range<usize>]) -> Checked<()> {
        for k in 0..self.given.len() {
            let Boundary { axis, side, mut residual } = self.given[k].boundary;
            let orders = orders_in(self.model, residual, axis);
            let chain = chains.iter().find(|&chain| orders[chain.clone()].iter().any(Option::is_some));
            for _ in 1..chain.map_or(0, Range::len) {
                let span = self.given[k].span.clone();
                let Some(rate) = time_derivative(self.model, residual) else {
                    return refuse(
                        &span,
                        "Beside a derivative such as `u_xxt`, a condition holds only that field, with no rate.",
                    );
                };
                residual = rate;
                self.given.push(Given { boundary: Boundary { axis, side, residual }, span, has_rate: false });
            }
        }
        Ok(())
    }
}
