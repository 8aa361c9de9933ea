//! Point sources in a start. Each becomes a narrow kernel, which diffusion soon makes the same as a point.

use super::singular::{self, Delta, Singular};
use crate::inside::model::couplings::SPIKE_WIDTH;
use crate::inside::model::remark::{Checked, Span, readable, refuse};
use crate::inside::model::{Model, Spikes};
use crate::inside::program::{Graph, Id, Unary, Var};

/// The initial layer's share of the span, on a line and in a plane.
const LAYER: [f64; 2] = [1e-4, 1e-2];
/// In `z²`, highest first. Times the normal density, it has no moment from the first to the seventh.
const KERNEL: [f64; 4] = [-1.0 / 48.0, 21.0 / 48.0, -105.0 / 48.0, 105.0 / 48.0];
/// The model's own start has kernels for this tolerance.
const USUAL_TOLERANCE: f64 = 1e-6;
/// A kernel is at most this share of the way to the nearer end, before the tolerance narrows it.
const CLEARANCE: f64 = 0.5;

/// Where a point source stands, which must be inside the domain.
pub fn place_of(model: &Model, delta: Delta, span: &Span) -> Checked<f64> {
    let values =
        model.graph.values(|var| if let Var::Parameter(i) = var { model.parameters[i as usize].value } else { 0.0 });
    let place = -values[delta.argument.index()] / values[delta.slope.index()];
    let [low, high] = model.extent(delta.axis.into());
    if low < place && place < high {
        return Ok(place);
    }
    let name = &model.space[usize::from(delta.axis)].name;
    refuse(span, format!("This source is at {name} = {}, which is not inside the domain.", readable(place)))
}

/// `rates` are the model's, without their singular terms.
pub fn take(model: &mut Model, rates: &[Id], singular: &[Singular]) -> Checked<Option<Spikes>> {
    let [start, end] = model.span();
    let layer = LAYER[model.space.len() - 1] * (end - start);
    let written: Vec<Id> = model.unknowns.iter().map(|unknown| unknown.initial).collect();
    let mut starts = written.clone();
    for (field, initial) in starts.iter_mut().enumerate() {
        for (number, term) in singular.iter().enumerate() {
            let own = Var::Mode(number as u32);
            let Some(delta) = term.delta.filter(|_| model.graph.vars(&[*initial]).contains(&own)) else { continue };
            let strength = model.graph.gradients(&[*initial], |var| var == own).and_then(|mut all| all.pop()?.pop());
            if strength.is_none_or(|(_, strength)| model.graph.vars(&[strength]).contains(&own)) {
                return refuse(
                    &term.span,
                    "A point source may be multiplied, but not stand inside a function or a power.",
                );
            }
            let place = place_of(model, delta, &term.span)?;
            let spread = (2.0 * diffusivity(model, rates[field], field, delta.axis, place) * layer).sqrt();
            if !spread.is_normal() {
                let mend = "Use a narrow Gaussian";
                return refuse(&term.span, format!("A start can be a point only where diffusion spreads it. {mend}."));
            }
            let [low, high] = model.extent(delta.axis.into());
            let kernel = kernel(&mut model.graph, delta, spread.min(CLEARANCE * (place - low).min(high - place)));
            *initial = model.graph.assign(&[*initial], &[(own, kernel)])[0];
        }
    }
    if let Some(term) = singular::within(&model.graph, singular, &starts).first() {
        return refuse(&term.span, "A start cannot hold the derivative of a jump.");
    }
    let spikes = (starts != written).then_some(Spikes { starts, layer });
    spikes.iter().for_each(|spikes| spikes.narrow(model, USUAL_TOLERANCE));
    Ok(spikes)
}

/// The coefficient of a field's own second derivative, where all fields are zero.
fn diffusivity(model: &mut Model, rate: Id, field: usize, axis: u8, place: f64) -> f64 {
    let second = Var::State(field as u32, [0, 1].map(|along| if along == axis { 2 } else { 0 }));
    let gradient = model.graph.gradients(&[rate], |var| var == second).and_then(|mut all| all.pop()?.pop());
    let values = model.graph.values(|var| match var {
        Var::Time => model.span()[0],
        Var::Space(along) if along == axis => place,
        Var::Space(along) if model.space.len() > 1 => 0.5 * model.extent(along.into()).iter().sum::<f64>(),
        Var::Parameter(i) => model.parameters[i as usize].value,
        _ => 0.0,
    });
    gradient.map_or(0.0, |(_, coefficient)| values[coefficient.index()])
}

fn kernel(graph: &mut Graph, delta: Delta, spread: f64) -> Id {
    let share = graph.var(SPIKE_WIDTH);
    let squared_slope = graph.mul(delta.slope, delta.slope);
    let steepness = graph.unary(Unary::Sqrt, squared_slope);
    let width = graph.scale(spread, share);
    let width = graph.mul(width, steepness);
    let z = graph.div(delta.argument, width);
    let square = graph.mul(z, z);
    let zero = graph.constant(0.0);
    let polynomial = KERNEL.iter().fold(zero, |sum, &coefficient| {
        let [raised, term] = [graph.mul(sum, square), graph.constant(coefficient / std::f64::consts::TAU.sqrt())];
        graph.add(raised, term)
    });
    let exponent = graph.scale(-0.5, square);
    let bell = graph.unary(Unary::Exp, exponent);
    let shape = graph.mul(polynomial, bell);
    graph.div(shape, width)
}
