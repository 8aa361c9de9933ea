//! Features that are narrow in a parameter, so that no node's solve meets them and the series' tail shows nothing.

use crate::inside::chebyshev;
use crate::inside::gwrm::watch::{Axes, Lookout, MOST_AXES, Point};
use crate::inside::model::Model;
use crate::inside::program::{Id, Var};
use crate::inside::result::{Family, Piece};

/// Where each interval is sampled.
const PLACES: [f64; 5] = [-1.0, -0.6, 0.0, 0.6, 1.0];
/// The samples along each range, for one, two and three of them, are at most this many of its nodes.
const MOST_SAMPLES: [usize; 3] = [65, 9, 5];
/// The search ends once its work times the modes in the parameters passes this: a few hundredths of a second.
const MOST_WORK: u64 = 400_000_000;

/// Values of all parameters at which some term, computed from the series, does what it does at no node.
pub fn suspects(model: &Model, family: &Family, most: usize) -> Vec<Vec<f64>> {
    let mut lookout = lookout(model, family);
    if lookout.is_idle() {
        return Vec::new();
    }
    let nodes_of = |modes: usize| chebyshev::lobatto_nodes(modes.min(MOST_SAMPLES[family.ranges.len() - 1]));
    let nodes: Vec<Vec<f64>> = family.ranges.iter().map(|range| nodes_of(range.modes)).collect();
    let places: Vec<&[f64]> = [&PLACES[..]].into_iter().chain(nodes.iter().map(Vec::as_slice)).collect();
    let is_spent = |lookout: &Lookout| lookout.work * family.modes() as u64 > MOST_WORK;
    let mut found = Vec::new();
    for piece in &family.pieces {
        lookout.sample(&|var, point| value(model, family, piece, var, point), &places);
        if is_spent(&lookout) {
            return found;
        }
    }
    for piece in &family.pieces {
        let scene = |var, point: &Point| value(model, family, piece, var, point);
        if let Some(sighting) = lookout.search(&scene, [[-1.0; MOST_AXES], [1.0; MOST_AXES]]) {
            let values = parameters_at(model, family, &sighting.point);
            if !found.contains(&values) {
                found.push(values);
            }
        }
        if found.len() == most || is_spent(&lookout) {
            break;
        }
    }
    found
}

/// The first axis is an interval's own coordinate, and one follows for each range. A PDE's fields are not watched.
fn lookout(model: &Model, family: &Family) -> Lookout {
    let axes = |var| match var {
        Var::Time => Some(Axes::only(0)),
        Var::Parameter(i) => {
            let range = family.ranges.iter().position(|range| range.parameter == i as usize);
            Some(range.map_or(Axes::NONE, |range| Axes::only(1 + range)))
        }
        _ => model.space.is_empty().then(|| Axes((2 << family.ranges.len()) - 1)),
    };
    let events = model.events.iter().flat_map(|event| event.assignments.iter().map(|a| a.1).chain([event.condition]));
    let starts = model.unknowns.iter().map(|unknown| unknown.initial);
    let sides = model.boundaries.iter().map(|side| side.residual);
    let roots: Vec<Id> = model.rates().into_iter().chain(events).chain(starts).chain(sides).collect();
    Lookout::new(&model.graph, &roots, axes, |axes| axes != Axes::only(0))
}

fn parameters_at(model: &Model, family: &Family, point: &Point) -> Vec<f64> {
    let mut values = model.parameter_values();
    family.ranges.iter().zip(&point[1..]).for_each(|(range, &x)| values[range.parameter] = range.value(x));
    values
}

fn value(model: &Model, family: &Family, piece: &Piece, var: Var, point: &Point) -> f64 {
    match var {
        Var::Parameter(i) => parameters_at(model, family, point)[i as usize],
        Var::State(row, _) => {
            let weights = family.weights(&parameters_at(model, family, point), None);
            let modes = piece.series().skip(row as usize).step_by(model.unknowns.len());
            modes.zip(weights).map(|(series, weight)| weight * chebyshev::evaluate(series, point[0])).sum()
        }
        _ => chebyshev::from_unit(point[0], piece.start, piece.end),
    }
}
