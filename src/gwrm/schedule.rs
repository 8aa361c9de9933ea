//! An ODE with very many switches at fixed times, such as a long list of doses.
//!
//! Watching them all on every interval would cost the square of their number. So the span is halved again and again,
//! and each part gets the model as it is there: the switches outside it are constants, and are folded away.

use super::settings::Settings;
use crate::inside::model::{Event, Model, Unknown};
use crate::inside::program::{Enclosure, Graph, Id, Node, Var};
use crate::inside::result::{Counts, Firing, Halt, Listener, MEMORY_BUDGET, Pass};

/// A model is split if it has more switches in time than the first, into legs with no more than the second.
const MOST_UNSPLIT: usize = 100;
const MOST_PER_LEG: usize = 12;
const DEEPEST: usize = 48;
/// Where a span is split, in the order in which they are tried. People put no switch at such places.
const SHARES: [f64; 3] = [0.493_716_2, 0.527_183_9, 0.461_803_3];
/// No switch may change within this share of the span from there.
const CLEARANCE: f64 = 1e-7;
/// A leg's share of the work may be this many times its share of the legs.
const UNEVENNESS: f64 = 30.0;

/// The model over a part of its span.
pub struct Leg {
    model: Model,
    /// The place of each of its events among the whole model's.
    events: Vec<usize>,
}

/// Makes a pass over a leg, and gives the state at its end unless an event stopped it.
pub type SolveLeg<'a> = dyn FnMut(&Model, Settings) -> (Pass, Option<Vec<f64>>) + 'a;

/// `None` if the model is best solved whole.
pub fn legs(model: &Model) -> Option<Vec<Leg>> {
    if !model.space.is_empty() || model.graph.size() < MOST_UNSPLIT || switches_in_time(model).len() <= MOST_UNSPLIT {
        return None;
    }
    let mut legs = Vec::new();
    split(within(model, &Vec::from_iter(0..model.events.len()), model.span()), 0, &mut legs);
    (legs.len() > 1).then_some(legs)
}

/// One pass over all legs.
pub fn run(model: &Model, legs: &[Leg], settings: Settings, solve: &mut SolveLeg, listener: &mut Listener) -> Pass {
    let [start, end] = model.span();
    let progress = |t: f64| (t - start) / (end - start);
    let budget = settings.budget * (UNEVENNESS / legs.len() as f64).min(1.0);
    let mut state = model.initial_state();
    let mut whole = Pass { noise: vec![0.0; state.len()], ..Pass::default() };
    let mut kept = 0;
    for (number, leg) in legs.iter().enumerate() {
        let mut model = leg.model.clone();
        model
            .unknowns
            .iter_mut()
            .zip(&state)
            .for_each(|(unknown, &value)| unknown.initial = model.graph.constant(value));
        let [_, leg_end] = model.span();
        let until = settings.until.filter(|&until| progress(until) <= progress(leg_end));
        let (pass, last_state) = solve(&model, Settings { until, budget, ..settings });
        kept += pass.solution.pieces.iter().map(|piece| piece.coefficients.len()).sum::<usize>();
        append(&mut whole, pass, &leg.events);
        if kept as f64 > MEMORY_BUDGET * settings.budget && whole.halt.is_none() {
            whole.halt = Some(Halt::budget("the budget for memory is used up"));
        }
        match last_state.filter(|_| whole.halt.is_none() && until.is_none()) {
            Some(last_state) => state = last_state,
            None => break,
        }
        if (number + 1).is_power_of_two() {
            listener(progress(leg_end), &whole.solution);
        }
    }
    whole
}

fn append(whole: &mut Pass, pass: Pass, events: &[usize]) {
    whole.solution.pieces.extend(pass.solution.pieces);
    whole.events.extend(pass.events.iter().map(|firing| Firing { event: events[firing.event], ..*firing }));
    whole.switched.extend(pass.switched);
    whole.noise.iter_mut().zip(pass.noise).for_each(|(sum, noise)| *sum += noise);
    whole.counts = Counts {
        intervals: whole.solution.pieces.len(),
        rejected: whole.counts.rejected + pass.counts.rejected,
        iterations: whole.counts.iterations + pass.counts.iterations,
        evaluations: whole.counts.evaluations + pass.counts.evaluations,
    };
    whole.nodes = pass.nodes;
    whole.may_drift |= pass.may_drift;
    whole.halt = pass.halt;
}

fn roots(model: &Model) -> Vec<Id> {
    model.rates().into_iter().chain(model.events.iter().map(|event| event.condition)).collect()
}

fn switches_in_time(model: &Model) -> Vec<Id> {
    let has_time = model.graph.dependence(|var| var == Var::Time);
    let has_state = model.graph.dependence(Var::is_state);
    let is_switch = |id: &Id| matches!(model.graph.node(*id), Node::Unary(op, _) if op.is_switch());
    let nodes = model.graph.reachable(&roots(model)).into_iter().filter(is_switch);
    nodes.filter(|id| has_time[id.index()] && !has_state[id.index()]).collect()
}

/// For each node, its value if that is the same all through `span`.
fn constants(model: &Model, span: [f64; 2]) -> Vec<Option<f64>> {
    let nodes: Vec<Id> = model.graph.nodes_from(0).map(|(id, _)| id).collect();
    let bounds = model.graph.enclosures(&nodes, |var| match var {
        Var::Time => Enclosure::around(&span),
        Var::Parameter(i) => Enclosure::around(&[model.parameters[i as usize].value]),
        _ => Enclosure::around(&[f64::NAN]),
    });
    // A smooth term that is level only by rounding stays as it is.
    let is_exact = |node: Node| matches!(node, Node::Var(_)) || matches!(node, Node::Unary(op, _) if op.is_switch());
    let constant = |(id, node): (Id, Node)| {
        let Enclosure { low, high } = bounds[id.index()];
        (low == high && is_exact(node)).then_some(low)
    };
    model.graph.nodes_from(0).map(constant).collect()
}

fn split(leg: Leg, depth: usize, legs: &mut Vec<Leg>) {
    let switches = switches_in_time(&leg.model);
    let [start, end] = leg.model.span();
    let is_clear = |&t: &f64| {
        let constants = constants(&leg.model, [-CLEARANCE, CLEARANCE].map(|share| t + share * (end - start)));
        t != start && t != end && switches.iter().all(|switch| constants[switch.index()].is_some())
    };
    let mut places = SHARES.into_iter().map(|share| start + share * (end - start));
    let middle = (switches.len() > MOST_PER_LEG && depth < DEEPEST).then(|| places.find(is_clear)).flatten();
    let halves =
        middle.map(|middle| [[start, middle], [middle, end]].map(|span| within(&leg.model, &leg.events, span)));
    // Switches that come again and again are in every part.
    match halves.filter(|halves| halves.iter().any(|half| 4 * switches_in_time(&half.model).len() < 3 * switches.len()))
    {
        Some(halves) => halves.into_iter().for_each(|half| split(half, depth + 1, legs)),
        None => legs.push(leg),
    }
}

/// `places` are those of the model's events in the whole one.
fn within(model: &Model, places: &[usize], span: [f64; 2]) -> Leg {
    let constants = constants(model, span);
    let assigned = model.events.iter().flat_map(|event| event.assignments.iter().map(|entry| entry.1));
    let mut graph = Graph::default();
    let all: Vec<Id> = model.inputs().into_iter().chain(roots(model)).chain(assigned).collect();
    let copies = model.graph.fold_into(&mut graph, &all, |id| constants[id.index()]);
    let event = |(event, &place): (&Event, &usize)| {
        let condition = copies[&event.condition];
        let assignments = || event.assignments.iter().map(|&(row, value)| (row, copies[&value])).collect();
        let can_fire = graph.as_constant(condition).is_none();
        can_fire.then(|| (Event { condition, assignments: assignments(), ..event.clone() }, place))
    };
    let (events, places) = model.events.iter().zip(places).filter_map(event).unzip();
    let ends = span.map(|t| graph.constant(t));
    let unknown = |unknown: &Unknown| Unknown { rate: copies[&unknown.rate], initial: ends[0], ..unknown.clone() };
    let spellings = model.spellings.iter().filter_map(|(id, text)| Some((*copies.get(id)?, text)));
    let spellings = spellings.filter(|(id, _)| graph.as_constant(*id).is_none()).map(|(id, text)| (id, text.clone()));
    let model = Model {
        variable: model.variable.clone(),
        unknowns: model.unknowns.iter().map(unknown).collect(),
        spellings: spellings.collect(),
        space: Vec::new(),
        expressions: Vec::new(),
        parameters: Vec::new(),
        literals: Vec::new(),
        boundaries: Vec::new(),
        graph,
        ends,
        events,
    };
    Leg { model, events: places }
}
