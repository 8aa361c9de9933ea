//! Windows on what matters in a field of directions: the start, the equilibria, and the solution until it runs away.

use super::axis::extent;
use super::trace::Trace;
use crate::inside::analysis::equilibria::{Equilibria, Equilibrium};
use crate::inside::analysis::phase::{Plane, Window};
use crate::inside::analysis::slopes::Slopes;
use crate::inside::sorting::SharedSort;
use crate::inside::study::Solved;
use crate::inside::study::number::{ascending, even_steps};

/// Equilibria are sought this many times the solution's size away, nearest first.
const REACHES: [f64; 3] = [1.5, 5.0, 30.0];
/// The search goes no further once it finds more than this, as it would for ever with a pendulum.
const MOST_EQUILIBRIA: usize = 9;
/// The window is fitted on the page's thread, so a model with more instructions than this is not searched.
const COSTLIEST: usize = 1500;
/// In the plane there is no axis of time to show that a curve has been quiet, so less growth is too much.
const RUNAWAY: f64 = 100.0;
/// A linear system's solution is shown until it has grown by this factor.
const LINEAR_GROWTH: f64 = 3.0;
/// The share that is added on each side, so that the flow round an equilibrium at the edge is seen.
const MARGIN: f64 = 0.12;

/// The points of two quantities until they run away.
pub fn calm_points(solved: &Solved, trace: &Trace, [x, y]: [usize; 2]) -> Vec<[f64; 2]> {
    points_during(trace, [x, y], solved.span_of_growth(&[x, y], RUNAWAY).unwrap_or_default())
}

fn points_during(trace: &Trace, [x, y]: [usize; 2], span: [f64; 2]) -> Vec<[f64; 2]> {
    let [from, to] = ascending(span);
    trace.times.iter().zip(trace.pairs(x, y)).filter(|(t, _)| (from..=to).contains(t)).map(|(_, point)| point).collect()
}

/// For the two unknowns of a model that does not depend on time. It also holds the `others`.
pub fn of_plane(solved: &Solved, trace: &Trace, others: &[[f64; 2]]) -> Window {
    let mut points = calm_points(solved, trace, [0, 1]);
    let mut plane = Plane::new(solved.model()).filter(|plane| plane.cost() <= COSTLIEST);
    let near = bounds(&points);
    let equilibria = plane.as_mut().map(|plane| {
        nearest(|reach| {
            let around = [0, 1].map(|axis| reaching(near[axis], reach, size(near[1 - axis])));
            let found = Equilibria::find(plane, 0.0, around);
            (!found.has_curve).then_some(found.isolated)
        })
    });
    let equilibria: Vec<Equilibrium> = equilibria.unwrap_or_default();
    if let ([only], Some(true)) = (&equilibria[..], plane.map(|plane| plane.is_linear())) {
        // A linear system looks the same at every scale, and on both sides of its equilibrium.
        let [growth_rate, frequency] = only.eigenvalues[1];
        if growth_rate > 0.0 {
            let half_turn = if frequency > 0.0 { std::f64::consts::PI / frequency } else { 0.0 };
            let duration = (libm::log(LINEAR_GROWTH) / growth_rate).max(half_turn.min(3.0 / growth_rate));
            points = points_during(trace, [0, 1], [solved.start(), solved.start() + duration]);
            points.push([0, 1].map(|axis| solved.model().initial_state()[axis]));
        }
        let mirrored: Vec<[f64; 2]> =
            points.iter().map(|point| [0, 1].map(|k| 2.0 * only.state[k] - point[k])).collect();
        points.extend(mirrored);
    }
    points.extend(equilibria.iter().map(|equilibrium| equilibrium.state));
    points.extend(others);
    let ranges = bounds(&points);
    [0, 1].map(|axis| padded(ranges[axis], ranges[1 - axis][1] - ranges[1 - axis][0], MARGIN))
}

/// For the one unknown of a first-order equation, over the times in `span`. It holds the `solutions`, as far as
/// they stay near their starts for the greater part of the time.
pub fn of_line(solutions: &[&Solved], span: [f64; 2]) -> [f64; 2] {
    const STEPS: usize = 200;
    /// Of the median distance from the start.
    const KEPT: f64 = 2.2;
    /// For a solution that gets this many medians away, the median is far off too, so the lower quartile stands in.
    const ESCAPE: f64 = 50.0;
    let mut values = Vec::new();
    for solved in solutions {
        let start = solved.model().initial_state()[0];
        let mut all = solved.columns_at(&even_steps(span, STEPS)).swap_remove(0);
        all.retain(|value| value.is_finite());
        all.order_by(|a, b| (a - start).abs().total_cmp(&(b - start).abs()));
        let distance = |rank: usize| all.get(rank).map_or(0.0, |value| (value - start).abs());
        let median = distance(all.len() / 2);
        let escapes = distance(all.len().saturating_sub(1)) > ESCAPE * median;
        let usual = if escapes { distance(all.len() / 4) } else { median };
        let reach = KEPT * usual.max(start.abs());
        let reach = if reach > 0.0 { reach } else { f64::INFINITY };
        values.extend(all.into_iter().map(|value| value.clamp(start - reach, start + reach)).chain([start]));
    }
    let near = extent(values.iter().copied()).unwrap_or_default();
    if let Some(mut slopes) = Slopes::new(solutions[0].model()).filter(|_| solutions[0].is_autonomous()) {
        let equilibria = nearest(|reach| Some(slopes.equilibria(reaching(near, reach, 1.0))));
        values.extend(equilibria.iter().map(|rest| rest.value));
    }
    let [low, high] = extent(values).unwrap_or_default();
    let is_near_zero = low.max(-high) < high - low;
    padded(if is_near_zero { [low.min(0.0), high.max(0.0)] } else { [low, high] }, 0.0, 2.0 * MARGIN)
}

/// What `search` finds at the furthest reach that does not give too many.
fn nearest<T>(mut search: impl FnMut(f64) -> Option<Vec<T>>) -> Vec<T> {
    let mut kept = Vec::new();
    for reach in REACHES {
        match search(reach) {
            Some(found) if found.len() > MOST_EQUILIBRIA => break,
            Some(found) if found.len() >= kept.len() => kept = found,
            Some(_) => {}
            None => break,
        }
    }
    kept
}

fn bounds(points: &[[f64; 2]]) -> Window {
    [0, 1].map(|axis| extent(points.iter().map(|point| point[axis])).unwrap_or_default())
}

fn size([low, high]: [f64; 2]) -> f64 {
    high.max(-low)
}

/// `reach` times the size of `range` on each side of its middle. `fallback` stands in for a size of zero.
fn reaching(range: [f64; 2], reach: f64, fallback: f64) -> [f64; 2] {
    let size = [size(range), fallback].into_iter().find(|&size| size > 0.0).unwrap_or(1.0);
    let middle = (range[0] + range[1]) / 2.0;
    [middle - reach * size, middle + reach * size]
}

/// A range that is flat but for the solver's error takes its length from its own size, or else from `fallback`.
fn padded([low, high]: [f64; 2], fallback: f64, margin: f64) -> [f64; 2] {
    const FLAT: f64 = 1e-9;
    if high - low > FLAT * size([low, high]) {
        return [low - margin * (high - low), high + margin * (high - low)];
    }
    reaching([low, high], 1.0, fallback / 2.0)
}
