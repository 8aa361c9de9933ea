//! Boundary conditions as they are written: the side on which each one stands.

use super::conditions::{as_initial, coincide};
use super::draft::Draft;
use super::scope::Scope;
use super::survey::Relation;
use crate::inside::model::Boundary;
use crate::inside::model::remark::{Checked, Span, readable, refuse};
use crate::inside::program::{Id, Node, Var};
use crate::inside::sorting::SharedSort;

/// More than any model within the limits can need.
const MOST_CONDITIONS: usize = 8 * crate::inside::model::MOST_FIELDS + 1;

#[derive(Default)]
pub(crate) struct Sides {
    pub given: Vec<Given>,
    /// Along each axis whose conditions only equate the two ends: what each equates.
    pub joined: [Vec<(Var, Span)>; 2],
}

pub(crate) struct Given {
    pub boundary: Boundary,
    pub span: Span,
    /// Whether it holds an equation's highest derivative in time.
    pub has_rate: bool,
}

/// A condition, with all of its field values taken as if they stood at one place.
struct Written<'a> {
    relation: &'a Relation<'a>,
    axis: usize,
    sides: [Id; 2],
    /// Each place, with the end that it is at.
    places: Vec<((usize, Id), Option<usize>)>,
    /// The end that it stands at.
    side: usize,
    /// The first field in it.
    field: Option<Var>,
}

impl Written<'_> {
    fn is_at(&self, side: usize) -> bool {
        self.places.iter().any(|place| place.1 == Some(side))
    }

    fn is_local(&self) -> bool {
        self.places.iter().all(|place| place.1 == Some(self.side))
    }

    /// The derivative, if the condition says only that it is the same at both ends.
    fn equated(&self, scope: &Scope) -> Option<Var> {
        let is_pair = self.places.len() == 2 && self.is_at(0) && self.is_at(1) && self.sides[0] == self.sides[1];
        if let Node::Var(var) = scope.graph.node(self.sides[0]) { is_pair.then_some(var) } else { None }
    }
}

pub(crate) fn read(scope: &mut Scope, draft: &Draft) -> Sides {
    let survey = scope.survey;
    let conditions = survey.conditions.iter().filter(|condition| as_initial(survey, condition).is_none());
    let read_one = |condition| {
        let written = written(scope, draft, condition);
        scope.places = None;
        scope.report(written)
    };
    let mut written: Vec<Written> = conditions.take(MOST_CONDITIONS).filter_map(read_one).collect();
    let mut sides = Sides::default();
    for (axis, joined) in sides.joined.iter_mut().enumerate() {
        let along = written.iter().filter(|condition| condition.axis == axis);
        let equated = along.map(|condition| Some((condition.equated(scope)?, condition.relation.span.clone())));
        *joined = equated.collect::<Option<_>>().unwrap_or_default();
        written.retain(|condition| condition.axis != axis || joined.is_empty());
    }
    written.order_by_key(|condition| !condition.is_local());
    for k in 0..written.len() {
        written[k].side = roomier_side(&written[k], &written[..k]);
        let given = given(scope, &written[k]);
        sides.given.extend(scope.report(given));
    }
    sides
}

/// A condition that holds both ends goes to the one at which its field has fewer so far.
fn roomier_side(condition: &Written, earlier: &[Written]) -> usize {
    let is_rival = |other: &&Written| other.field == condition.field && other.relation.span != condition.relation.span;
    let count = |side: usize| earlier.iter().filter(is_rival).filter(|other| other.side == side).count();
    let other = 1 - condition.side;
    if condition.is_at(other) && count(other) < count(condition.side) { other } else { condition.side }
}

fn written<'a>(scope: &mut Scope, draft: &Draft, relation: &'a Relation<'a>) -> Checked<Written<'a>> {
    let span = &relation.span;
    scope.places = Some(Vec::new());
    scope.fields.first_value = None;
    let sides = [scope.lower(relation.left)?, scope.lower(relation.right)?];
    let constants = draft.constants(scope);
    let places = scope.places.take().unwrap_or_default();
    let Some(&(coordinate @ 1.., position)) = places.first() else {
        return refuse(span, "An initial condition has the unknown alone on its left, at the start of the span.");
    };
    let Some((_, ends)) = draft.spans[coordinate] else { return refuse(span, "") };
    let axis = &scope.survey.coordinates[coordinate];
    let name = axis.name;
    if axis.periodic {
        return refuse(
            span,
            format!("`{name}` is periodic, so it takes no boundary condition. Remove one or the other."),
        );
    }
    let end_of = |&(along, position): &(usize, Id)| {
        ends.iter().position(|&end| along == coordinate && coincide(constants[position.index()], end, ends))
    };
    let Some(side) = places.iter().find_map(end_of) else {
        let [position, low, high] = [constants[position.index()], ends[0], ends[1]].map(readable);
        return refuse(span, format!("This is at {name} = {position}, but the boundary is at {low} and {high}."));
    };
    let field = scope.graph.vars(scope.fields.first_value.as_slice()).into_iter().find_map(|var| match var {
        Var::State(row, _) => Some(Var::state(row as usize)),
        _ => None,
    });
    let places = places.iter().map(|place| (*place, end_of(place))).collect();
    Ok(Written { relation, axis: coordinate - 1, sides, places, side, field })
}

fn given(scope: &mut Scope, condition: &Written) -> Checked<Given> {
    let Written { relation, axis, side, mut sides, .. } = *condition;
    if !condition.is_local() && scope.survey.coordinates.len() > 2 {
        let mend = "To join two sides, make that span `periodic`";
        return refuse(&relation.span, format!("In a plane, a boundary condition stands on one side. {mend}."));
    } else if !condition.is_local() {
        let own = condition.places.iter().filter(|place| place.1 == Some(side));
        scope.fields.own_places = Some(own.map(|place| place.0).collect());
        scope.places = Some(Vec::new());
        let [left, right] = [relation.left, relation.right].map(|side| scope.lower(side));
        scope.fields.own_places = None;
        scope.places = None;
        sides = [left?, right?];
    }
    let residual = scope.graph.sub(sides[0], sides[1]);
    let has_rate = scope.graph.vars(&[residual]).iter().any(|var| matches!(var, Var::Placeholder(_)));
    Ok(Given { boundary: Boundary { axis, side, residual }, span: relation.span.clone(), has_rate })
}
