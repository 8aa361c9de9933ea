//! Completes a PDE's model: its measured numbers, its conditions, and each unknown's role.

use super::{jumps, singular, spikes};
use crate::inside::model::check::boundaries;
use crate::inside::model::check::conditions::{Starts, coincide};
use crate::inside::model::check::scope::{FIRST_RATE, Scope};
use crate::inside::model::check::sides::Sides;
use crate::inside::model::remark::{Checked, readable, refuse};
use crate::inside::model::{Couplings, Model, Role, TOP_DERIVATIVE, Unknown};
use crate::inside::program::{Id, Var};

/// `rates` are the highest derivatives. `None` if the model needs nothing beside itself.
pub fn couple(
    model: &mut Model,
    scope: &Scope,
    mut sides: Sides,
    starts: &Starts,
    rates: &[Id],
) -> Checked<Option<Couplings>> {
    let singular = &scope.fields.singular;
    let mut couplings =
        Couplings { roles: roles(scope, starts)?, is_steady: scope.fields.marks.is_steady, ..Couplings::default() };
    let fields = couplings.fields();
    let highest: Vec<(Var, Id)> = (FIRST_RATE..).map(Var::Placeholder).zip(rates.iter().copied()).collect();
    add_measures(model, scope, &highest, &mut couplings.roles)?;
    for term in singular {
        term.delta.map(|delta| spikes::place_of(model, delta, &term.span)).transpose()?;
    }
    let balances = jumps::balances(model, fields, singular)?;
    let regular_rates = model.rates();
    let regular_rates = singular::regular(&mut model.graph, singular, &regular_rates);
    couplings.spikes = spikes::take(model, &regular_rates, singular)?;
    if !singular.is_empty() {
        let terms = singular.iter().zip(0..).map(|(term, number)| (model.graph.var(Var::Mode(number)), term.regular));
        let replacements = terms.collect();
        model.substitute(&replacements);
    }
    for given in sides.given.iter_mut().filter(|given| given.has_rate || !singular.is_empty()) {
        let resolved = model.graph.assign(&[given.boundary.residual], &highest);
        given.boundary.residual = singular::regular(&mut model.graph, singular, &resolved)[0];
    }
    check_numbers(model, scope, fields)?;
    let has_rate_in_condition = sides.given.iter().any(|given| given.has_rate);
    boundaries::attach(model, sides, scope, &mut couplings)?;
    couplings.jumps = jumps::place(model, balances)?;
    check_jumps(model, scope, &couplings)?;
    find_floating(model, &mut couplings.roles);

    let residuals: Vec<Id> = model.boundaries.iter().map(|boundary| boundary.residual).collect();
    let has_free_end = model
        .graph
        .vars(&residuals)
        .iter()
        .any(|var| matches!(var, Var::State(_, orders) if orders.contains(&TOP_DERIVATIVE)));
    couplings.has_unusual_end = has_free_end || has_rate_in_condition;
    Ok((!couplings.is_plain() || couplings.spikes.is_some() || !model.events.is_empty()).then_some(couplings))
}

fn roles(scope: &Scope, starts: &Starts) -> Checked<Vec<Role>> {
    let mut roles = Vec::new();
    for (of, dependent) in scope.survey.dependents.iter().enumerate() {
        roles.resize(roles.len() + dependent.order, if dependent.is_number { Role::Number } else { Role::Evolving });
        if !dependent.is_algebraic {
            continue;
        }
        let last = roles.len() - 1;
        roles[last] = Role::Constrained { floats: false };
        if let Some(start) = starts.given.get(&last).filter(|start| !start.is_guess) {
            let name = scope.survey.state_name(of, dependent.order - 1);
            let mend = "Remove this, or write `~` for `=` to make it a guess";
            return refuse(
                &start.sides[0],
                format!("`{name}` takes no initial value: it follows from its equation. {mend}."),
            );
        }
    }
    Ok(roles)
}

fn add_measures(model: &mut Model, scope: &Scope, highest: &[(Var, Id)], roles: &mut Vec<Role>) -> Checked<()> {
    let named: Vec<Id> = model.expressions.iter().map(|named| named.value).collect();
    let in_named = model.graph.vars(&named);
    for measure in &scope.fields.measures {
        let constants = model.values_at(f64::NAN, &[]);
        for (axis, reach) in measure.reaches.iter().enumerate() {
            let extent @ [low, high] = model.extent(axis);
            let is_inside =
                |place: &f64| (low..=high).contains(place) || extent.iter().any(|&end| coincide(*place, end, extent));
            if let Some(place) =
                reach.ends().map(|id| constants[id.index()]).into_iter().find(|place| !is_inside(place))
            {
                let [place, low, high] = [place, low, high].map(readable);
                let name = &model.space[axis].name;
                return refuse(&measure.span, format!("{name} = {place} is outside the domain, {low}..{high}."));
            }
        }
        let rate = model.graph.assign(&[measure.of], highest)[0];
        if singular::within(&model.graph, &scope.fields.singular, &[rate]).iter().any(|term| term.delta.is_some()) {
            return refuse(
                &measure.span,
                "This cannot hold a point source. For a field's value there, write `u(t, 1)`.",
            );
        }
        let is_named = in_named.contains(&Var::state(model.unknowns.len()));
        roles.push(Role::Measured { reaches: measure.reaches.clone(), is_named });
        let initial = model.graph.constant(0.0);
        model.unknowns.push(Unknown { name: measure.name.clone(), rate, initial, derivative: 0, orders: [0; 2] });
    }
    Ok(())
}

fn check_numbers(model: &Model, scope: &Scope, fields: usize) -> Checked<()> {
    let varies =
        |var: &Var| matches!(var, Var::Space(_)) || matches!(*var, Var::State(row, _) if (row as usize) < fields);
    for dependent in scope.survey.dependents.iter().filter(|dependent| dependent.is_number) {
        let states = &model.unknowns[dependent.first_state..][..dependent.order];
        if states.iter().any(|state| model.graph.vars(&[state.rate, state.initial]).iter().any(varies)) {
            let name = &dependent.name;
            let at: Vec<&str> = model.space.iter().map(|axis| axis.name.as_str()).collect();
            let mend =
                format!("Use a field's value or integral, or make it a field with `{name}(0, {}) = …`", at.join(", "));
            return refuse(
                &dependent.span,
                format!("`{name}` starts as a number, so it cannot vary in space. {mend}."),
            );
        }
    }
    Ok(())
}

/// A mixed derivative's field has the same joints as its rate, so neither may jump.
fn check_jumps(model: &Model, scope: &Scope, couplings: &Couplings) -> Checked<()> {
    let is_mixed = |(role, unknown): (&Role, &Unknown)| role.is_algebraic() && unknown.derivative > 0;
    match scope.fields.singular.first().filter(|_| !couplings.jumps.is_empty()) {
        Some(term) if couplings.roles.iter().zip(&model.unknowns).any(is_mixed) => {
            refuse(&term.span, "This is infinite at a point, and cannot stand beside a derivative such as `u_xxt`.")
        }
        _ => Ok(()),
    }
}

/// A field floats if only its derivatives stand in the algebraic equations and in the conditions.
fn find_floating(model: &Model, roles: &mut [Role]) {
    let algebraic = model.unknowns.iter().zip(&*roles).filter(|entry| entry.1.is_algebraic());
    let constraints = algebraic.filter(|entry| entry.1.is_field()).map(|entry| entry.0.rate);
    let mut roots: Vec<Id> = constraints.chain(model.boundaries.iter().map(|boundary| boundary.residual)).collect();
    // A measured number may read earlier ones.
    for row in (0..roles.len()).rev().filter(|&row| matches!(roles[row], Role::Measured { .. })) {
        roots.extend(model.graph.vars(&roots).contains(&Var::state(row)).then_some(model.unknowns[row].rate));
    }
    let held = model.graph.vars(&roots);
    for (field, role) in roles.iter_mut().enumerate() {
        if let Role::Constrained { floats } = role {
            *floats = !held.contains(&Var::state(field));
        }
    }
}
