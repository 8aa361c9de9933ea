//! TI: with `v' = u + A`, the model becomes `v'' = F(t, v' - A)`, `v(t0) = 0`.

use crate::inside::chebyshev::{self, from_unit};
use crate::inside::gwrm::{self, Settings};
use crate::inside::model::{Event, Model};
use crate::inside::program::{Id, Var};
use crate::inside::result::Solution;

/// The rough solve from which A is chosen.
const PILOT_TOLERANCE: f64 = 1e-3;
/// Values of A that are tried on either side of zero.
const CANDIDATES: i32 = 16;

/// Integrates as many unknowns as there are shifts. The new unknowns are each `v`, and then the old ones: the slope
/// is held as `v' - A`, which gives the same equations and keeps a small `u` from being lost beside A.
pub fn rewrite(model: &Model, shifts: &[f64]) -> Model {
    let (mut graph, count, start) = (model.graph.clone(), shifts.len(), model.initial_state());
    let moved: Vec<(Var, Id)> = (0..start.len()).map(|i| (Var::state(i), graph.var(Var::state(count + i)))).collect();
    let rates = graph.assign(&model.rates(), &moved);
    let event = |event: &Event| {
        let mut moved = |id: Id| graph.assign(&[id], &moved)[0];
        let assignments = event.assignments.iter().map(|&(i, value)| (count + i, moved(value))).collect();
        Event { assignments, condition: moved(event.condition), ..event.clone() }
    };
    let events = model.events.iter().map(event).collect();
    let name = |i: usize| model.unknowns[i].name.clone();
    let integral = |i: usize| {
        let shift = graph.constant(shifts[i]);
        (format!("∫{}", name(i)), graph.add(moved[i].1, shift), 0.0)
    };
    let unknowns = (0..count).map(integral).chain((0..start.len()).map(|i| (name(i), rates[i], start[i]))).collect();
    Model { events, ..super::with_unknowns(model, graph, unknowns) }
}

/// The steepness of `v` falls towards 1 as A grows and drowns `u`, so it has no minimum. A is therefore sought among
/// the values no larger than `u` itself.
pub fn least_steep_shifts(model: &Model, count: usize, budget: f64) -> Vec<f64> {
    let pilot = gwrm::solve(model, Settings { budget, ..Settings::new(PILOT_TOLERANCE) }, &mut |_, _| {}).solution;
    let least_steep = |unknown: usize| {
        let samples = samples(&pilot, unknown);
        let size = samples.iter().fold(0.0, |size: f64, [_, u, _]| size.max(u.abs()));
        let steepness = |shift: f64| {
            let widen = |[slope, low, high]: [f64; 3], &[t, u, integral]: &[f64; 3]| {
                [slope.max((u + shift).abs()), low.min(integral + shift * t), high.max(integral + shift * t)]
            };
            let [slope, low, high] = samples.iter().fold([0.0; 3], widen);
            if high > low { slope / (high - low) } else { f64::INFINITY }
        };
        let shifts = (-CANDIDATES..=CANDIDATES).map(|k| size * f64::from(k) / f64::from(CANDIDATES));
        shifts.map(|shift| (steepness(shift), shift)).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |best| best.1)
    };
    (0..count).map(least_steep).collect()
}

/// The time since the start, `u` and its integral, at a few places in each interval.
fn samples(solution: &Solution, unknown: usize) -> Vec<[f64; 3]> {
    let (mut samples, mut before) = (Vec::new(), 0.0);
    for piece in &solution.pieces {
        let series = &piece.coefficients[unknown * piece.modes..][..piece.modes];
        let (integral, half) = (chebyshev::integral(series), 0.5 * (piece.end - piece.start));
        for x in [-1.0, -0.6, -0.2, 0.2, 0.6, 1.0] {
            let elapsed = from_unit(x, piece.start, piece.end) - solution.pieces[0].start;
            samples.push([elapsed, chebyshev::evaluate(series, x), before + half * chebyshev::evaluate(&integral, x)]);
        }
        before += half * chebyshev::evaluate(&integral, 1.0);
    }
    samples
}
