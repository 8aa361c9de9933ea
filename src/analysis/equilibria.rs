//! The equilibria of a phase plane, and what their linearization says and does not say.

use serde::{Deserialize, Serialize};

use super::phase::{self, Plane, Window};
use crate::inside::sorting::SharedSort;

/// Newton's method starts from this many points along each side of the window.
const STARTS: usize = 9;
/// It also starts in each cell of a grid of this many points a side that both nullclines cross.
const GRID: usize = 48;
const MOST_CELL_STARTS: usize = 200;
/// At a triple root each step gains only a third.
const MOST_STEPS: usize = 90;
/// As shares of the window: the longest step, the step that ends the search, and one that is only rounding.
const LONGEST_STEP: f64 = 0.25;
const SETTLED_STEP: f64 = 1e-13;
const NOISY_STEP: f64 = 1e-5;
/// Roots closer than this share of the window are one. A multiple root is found with fewer digits.
const SAME_ROOT: f64 = 1e-7;
const SAME_MULTIPLE_ROOT: f64 = 1e-4;
/// More singular equilibria than this are taken to be points of a curve of them.
const MOST_SINGULAR: usize = 8;
/// Two quantities that differ by less than this share are equal but for rounding.
const ROUNDING: f64 = 1e-9;
/// A place in the window that is unlikely to be special.
const OFF_CENTRE: [f64; 2] = [0.61, 0.73];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Shape {
    Node,
    /// A double eigenvalue with two eigenvectors.
    Star,
    /// A double eigenvalue with one.
    ImproperNode,
    Saddle,
    Spiral,
    /// The eigenvalues are imaginary, and the orbits were seen not to close.
    WeakSpiral,
    /// The model is linear, or the orbits were seen to close.
    Centre,
    /// The eigenvalues are imaginary, and the orbits have not been followed.
    CentreOrSpiral,
    /// An eigenvalue is zero, or the rates are not smooth here.
    Undecided,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Equilibrium {
    pub state: [f64; 2],
    /// By rows.
    pub jacobian: [f64; 4],
    /// Real and imaginary parts, the lesser first.
    pub eigenvalues: [[f64; 2]; 2],
    pub shape: Shape,
    /// Whether it draws in all that is near. `None` for a centre, and where that is not known.
    pub attracts: Option<bool>,
    /// Whether the rates have a Jacobian here.
    pub is_smooth: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Equilibria {
    /// From left to right.
    pub isolated: Vec<Equilibrium>,
    /// Whether there is also a curve of them.
    pub has_curve: bool,
}

impl Equilibria {
    /// Those in `window` at time `t`.
    pub fn find(plane: &mut Plane, t: f64, window: Window) -> Self {
        let mut found: Vec<Equilibrium> = Vec::new();
        for start in starts(plane, t, window) {
            let Some(root) = newton(plane, t, window, start) else { continue };
            let is_same = |known: &Equilibrium| {
                let same = if known.shape == Shape::Undecided { SAME_MULTIPLE_ROOT } else { SAME_ROOT };
                phase::apart(window, known.state, root) < same
            };
            if phase::holds(phase::enlarged(window, 1.0 + ROUNDING), root) && !found.iter().any(is_same) {
                found.push(Equilibrium::at(plane, t, window, root));
            }
        }
        let has_curve = found.iter().filter(|known| known.shape == Shape::Undecided).count() > MOST_SINGULAR;
        found.retain(|known| !has_curve || known.shape != Shape::Undecided);
        found.order_by(|a, b| a.state.partial_cmp(&b.state).unwrap_or(std::cmp::Ordering::Equal));
        Self { isolated: found, has_curve }
    }
}

fn starts(plane: &mut Plane, t: f64, window: Window) -> Vec<[f64; 2]> {
    // Off the window's lines of symmetry, on which the Jacobian is often singular.
    let skewed = [0, 1].map(|axis| [[0.013, 0.017], [0.983, 0.991]].map(|shares| phase::place(window, shares)[axis]));
    let mut starts = phase::grid(skewed, STARTS);
    let points = phase::grid(window, GRID);
    let rates = plane.rates(t, &points);
    let is_crossed = |&corner: &usize| {
        let cell = [corner, corner + 1, corner + GRID, corner + GRID + 1].map(|index| rates[index]);
        (0..2).all(|k| cell.iter().any(|rates| rates[k] >= 0.0) && cell.iter().any(|rates| rates[k] <= 0.0))
    };
    let centre = |corner: usize| [0, 1].map(|k| (points[corner][k] + points[corner + GRID + 1][k]) / 2.0);
    let corners = (0..GRID * (GRID - 1)).filter(|corner| corner % GRID != GRID - 1);
    starts.extend(corners.filter(is_crossed).take(MOST_CELL_STARTS).map(centre));
    starts
}

fn newton(plane: &mut Plane, t: f64, window: Window, mut state: [f64; 2]) -> Option<[f64; 2]> {
    let widths = phase::widths(window);
    let mut length = f64::INFINITY;
    for _ in 0..MOST_STEPS {
        let (rates, jacobian) = plane.at(t, state);
        if rates == [0.0; 2] {
            length = 0.0;
            break;
        }
        let step = newton_step(rates, jacobian, widths)?;
        length = step[0].abs().max(step[1].abs());
        let shortening = (LONGEST_STEP / length).min(1.0);
        state = [0, 1].map(|k| state[k] + shortening * step[k] * widths[k]);
        if length < SETTLED_STEP || !phase::holds(phase::enlarged(window, 2.0), state) {
            break;
        }
    }
    let state = [0, 1].map(|k| if state[k].abs() < 100.0 * SETTLED_STEP * widths[k] { 0.0 } else { state[k] });
    (length < NOISY_STEP && is_root(plane, t, window, state)).then_some(state)
}

/// In shares of the window. Where the Jacobian has rank one, it is the shortest step that does what can be done.
fn newton_step([f, g]: [f64; 2], [a, b, c, d]: [f64; 4], [across, up]: [f64; 2]) -> Option<[f64; 2]> {
    let [a, b, c, d] = [a * across, b * up, c * across, d * up];
    let determinant = a * d - b * c;
    let step = if determinant.abs() > 8.0 * f64::EPSILON * ((a * d).abs() + (b * c).abs()) {
        [(b * g - d * f) / determinant, (c * f - a * g) / determinant]
    } else {
        let size = a * a + b * b + c * c + d * d;
        [-(a * f + c * g) / size, -(b * f + d * g) / size]
    };
    step.iter().all(|part| part.is_finite()).then_some(step)
}

/// Whether each rate is far smaller at `state` than a little way off. Steps also shrink at a pole or a least residual.
fn is_root(plane: &mut Plane, t: f64, window: Window, state: [f64; 2]) -> bool {
    const OFFSET: f64 = 0.01;
    const SMALLER: f64 = 1e-7;
    let around = [0, 1].map(|k| [-OFFSET, OFFSET].map(|share| state[k] + share * phase::widths(window)[k]));
    let nearby = plane.rates(t, &phase::grid(around, 2));
    let (rates, _) = plane.at(t, state);
    (0..2).all(|k| rates[k].abs() <= SMALLER * nearby.iter().map(|rates| rates[k].abs()).fold(0.0, f64::max))
}

impl Equilibrium {
    fn at(plane: &mut Plane, t: f64, window: Window, state: [f64; 2]) -> Self {
        let (_, jacobian) = plane.at(t, state);
        let [a, b, c, d] = jacobian;
        let size = a.abs() + d.abs() + (b * c).abs().sqrt();
        let without_rounding = |value: f64, size: f64| if value.abs() <= ROUNDING * size { 0.0 } else { value };
        let trace = without_rounding(a + d, size);
        let determinant = a * d - b * c;
        let discriminant = without_rounding((a - d) * (a - d) + 4.0 * b * c, (a - d) * (a - d) + (b * c).abs());
        let nearby = nearby_jacobians(plane, t, window, state);
        let is_smooth = is_smooth(jacobian, &nearby, plane.at(t, phase::place(window, OFF_CENTRE)).1);
        let (shape, eigenvalues) = if !is_smooth || is_singular(jacobian, &nearby) {
            (Shape::Undecided, [[trace.min(0.0), 0.0], [trace.max(0.0), 0.0]])
        } else if discriminant < 0.0 {
            let shape = match trace == 0.0 {
                true if plane.is_linear() => Shape::Centre,
                true => Shape::CentreOrSpiral,
                false => Shape::Spiral,
            };
            let frequency = (-discriminant).sqrt() / 2.0;
            (shape, [[trace / 2.0, -frequency], [trace / 2.0, frequency]])
        } else {
            let shape = match discriminant == 0.0 {
                _ if determinant < 0.0 => Shape::Saddle,
                true if without_rounding(b.abs() + c.abs(), size) == 0.0 => Shape::Star,
                true => Shape::ImproperNode,
                false => Shape::Node,
            };
            // The smaller root comes from the product, since the difference would cancel.
            let larger = (trace + discriminant.sqrt().copysign(trace)) / 2.0;
            let smaller = determinant / larger;
            (shape, [[larger.min(smaller), 0.0], [larger.max(smaller), 0.0]])
        };
        let attracts = match shape {
            Shape::Undecided | Shape::Centre | Shape::CentreOrSpiral => None,
            _ => Some(eigenvalues[1][0] < 0.0),
        };
        Self { state, jacobian, eigenvalues, shape, attracts, is_smooth }
    }

    pub fn label(&self) -> String {
        let noun = match self.shape {
            Shape::Saddle => return "saddle".into(),
            Shape::Centre => return "centre".into(),
            Shape::CentreOrSpiral => return "centre or spiral".into(),
            Shape::Undecided => return "not decided by linearizing".into(),
            Shape::Node => "node",
            Shape::Star => "star node",
            Shape::ImproperNode => "improper node",
            Shape::Spiral => "spiral",
            Shape::WeakSpiral => "weak spiral",
        };
        format!("{} {noun}", if self.attracts == Some(true) { "stable" } else { "unstable" })
    }

    /// Each real eigenvalue with its eigenvector, whose first part that is not zero is 1. A star has all directions,
    /// and so none here.
    pub fn eigenvectors(&self) -> Vec<(f64, [f64; 2])> {
        let count = match self.shape {
            Shape::Node | Shape::Saddle => 2,
            Shape::ImproperNode => 1,
            _ => 0,
        };
        let [a, b, c, d] = self.jacobian;
        let vector = |value: f64| {
            // Either row of `J - λ` gives it. The larger one has lost fewer digits.
            let [first, second] = [[b, value - a], [value - d, c]];
            let size = |[x, y]: [f64; 2]| x.abs() + y.abs();
            let [x, y] = if size(first) >= size(second) { first } else { second };
            match [x, y].map(|part| part.abs() <= 1e-3 * ROUNDING * size([x, y])) {
                [true, _] => [0.0, 1.0],
                [_, true] => [1.0, 0.0],
                _ => [1.0, y / x],
            }
        };
        self.eigenvalues[..count].iter().map(|&[value, _]| (value, vector(value))).collect()
    }
}

/// The Jacobians at the corners of the box within which a multiple root's place is uncertain.
fn nearby_jacobians(plane: &mut Plane, t: f64, window: Window, state: [f64; 2]) -> Vec<[f64; 4]> {
    /// Of a coordinate's own size, and of the window. A triple root keeps a third of the digits.
    const UNCERTAINTY: [f64; 2] = [2e-5, 1e-10];
    let reach = |k: usize| UNCERTAINTY[0] * state[k].abs() + UNCERTAINTY[1] * phase::widths(window)[k];
    let around = [0, 1].map(|k| [state[k] - reach(k), state[k] + reach(k)]);
    phase::grid(around, 2).into_iter().map(|corner| plane.at(t, corner).1).collect()
}

/// Whether no entry jumps beside the Jacobian's size, or, where that vanishes, beside its size `elsewhere`.
fn is_smooth(here: [f64; 4], nearby: &[[f64; 4]], elsewhere: [f64; 4]) -> bool {
    const JUMP: f64 = 0.05;
    const VANISHED: f64 = 1e-3;
    let size = |[a, b, c, d]: [f64; 4]| a.abs() + d.abs() + (b * c).abs().sqrt();
    let bound = (JUMP * size(here)).max(VANISHED * size(elsewhere));
    let jumps = |there: &[f64; 4]| size([0, 1, 2, 3].map(|k| there[k] - here[k])) > bound;
    here.iter().all(|entry| entry.is_finite()) && !nearby.iter().any(jumps)
}

/// Whether the determinant is zero but for rounding, or could be within the uncertainty of the place.
fn is_singular(here: [f64; 4], nearby: &[[f64; 4]]) -> bool {
    let determinant = |[a, b, c, d]: [f64; 4]| a * d - b * c;
    let [a, b, c, d] = here;
    let is_rounding = determinant(here).abs() <= 1e-3 * ROUNDING * ((a * d).abs() + (b * c).abs());
    let differs = |&there: &[f64; 4]| (determinant(there) - determinant(here)).abs() > 0.5 * determinant(here).abs();
    is_rounding || nearby.iter().any(differs)
}
