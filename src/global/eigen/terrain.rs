//! What an eigenproblem's coefficients say before it is solved: which way its spectrum runs, and where a low mode could
//! hide from a coarse mesh.

use nalgebra::Complex;

use super::pencil::{Pencil, Sampled, eigenvalues, modulus};
use crate::inside::global::curve::halved;
use crate::inside::global::rule::Rule;
use crate::inside::global::system::Linear;
use crate::inside::linalg::largest;
use crate::inside::result::Halt;
use crate::inside::sorting::SharedSort;

/// A μ at which the eigenvalue's terms outweigh all others, in natural units.
const OVERWHELMING: f64 = 1e8;
/// A local exponent is a wave's if its real part is this share of it.
const WAVE: f64 = 0.1;
const MOST_SAMPLES_OF_WAVES: usize = 100;
const HALVINGS_FOR_WELLS: usize = 4;
const MOST_WELLS: usize = 24;
/// Of the samples' spacing.
const AT_A_JOINT: f64 = 1e-2;
/// Of a potential's value. A shallower dip is rounding.
const SHALLOW: f64 = 1e-9;
/// The lengths of decay that an interval can hold.
const DECAYS: f64 = 8.0;

/// Which eigenvalues come first.
#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    Rising,
    /// The spectrum runs to minus infinity.
    Falling,
    /// It has no end, so those nearest to zero.
    Outward,
}

impl Order {
    pub fn key(self, value: Complex<f64>) -> f64 {
        match self {
            Self::Rising => value.re,
            Self::Falling => -value.re,
            Self::Outward => modulus(value),
        }
    }
}

/// The largest entry of a Jacobian by some measure, with the unknowns in their `units`.
fn strength(part: &Linear, units: &[f64], measure: &dyn Fn(&[f64]) -> f64) -> f64 {
    let n = units.len();
    (0..n * n).map(|k| measure(part.entry(k / n, k % n)) * units[k % n] / units[k / n]).fold(0.0, f64::max)
}

/// The μ that changes a function by about its own size over the span.
pub fn unit(Sampled { weight, .. }: &Sampled, units: &[f64]) -> f64 {
    Some(1.0 / strength(weight, units, &|entry| weight.integral(entry))).filter(|unit| unit.is_finite()).unwrap_or(1.0)
}

/// The spectrum runs to the side on which a huge μ makes waves.
pub fn order(Sampled { fixed, weight }: &Sampled, units: &[f64]) -> Order {
    let n = units.len();
    let nodes = fixed.nodes();
    let length = fixed.mesh[fixed.mesh.len() - 1] - fixed.mesh[0];
    let has_waves = |sign: f64, node: usize| {
        let [own, weighted] = [fixed, weight].map(|part| strength(part, units, &|entry| length * entry[node].abs()));
        let mu = sign * OVERWHELMING * (1.0 + own) * (1.0 + own) / weighted;
        let entry = |k: usize| fixed.jacobian[k * nodes + node] + mu * weight.jacobian[k * nodes + node];
        let exponents = eigenvalues((0..n * n).map(entry).collect(), n);
        let fastest = exponents.iter().map(|&exponent| modulus(exponent)).fold(0.0, f64::max);
        exponents.iter().any(|k: &Complex<f64>| k.re.abs() < WAVE * k.im.abs() && modulus(*k) > WAVE * fastest)
    };
    let stride = nodes.div_ceil(MOST_SAMPLES_OF_WAVES);
    match [-1.0, 1.0].map(|sign| (0..nodes).step_by(stride).any(|node| has_waves(sign, node))) {
        [false, true] => Order::Rising,
        [true, false] => Order::Falling,
        _ => Order::Outward,
    }
}

/// The lowest minima of the potential `-J₀/J₁`. Without nodes there, their eigenvalues would seem too high to look at.
pub fn wells(pencil: &mut Pencil, mesh: &[f64], rule: &Rule, order: Order) -> Result<Vec<f64>, Halt> {
    let fine = (0..HALVINGS_FOR_WELLS).fold(mesh.to_vec(), |mesh, _| halved(&mesh));
    let Sampled { fixed, weight } = pencil.on(&fine, rule)?;
    let points = rule.points(&fine);
    let mut wells: Vec<[f64; 2]> = Vec::new();
    for (fixed, weight) in fixed.jacobian.chunks_exact(points.len()).zip(weight.jacobian.chunks_exact(points.len())) {
        let potential: Vec<f64> = fixed.iter().zip(weight).map(|(a, b)| order.key((-a / b).into())).collect();
        for (x, v) in points.windows(3).zip(potential.windows(3)) {
            let slopes = [0, 1].map(|k| (v[k + 1] - v[k]) / (x[k + 1] - x[k]));
            let is_deep = v[0].max(v[2]) - v[1] > SHALLOW * largest(v);
            if slopes[0] < 0.0 && slopes[1] > 0.0 && is_deep {
                // The vertex of the parabola through the three.
                let vertex = 0.5 * (x[0] + x[1] + (x[2] - x[0]) * slopes[0] / (slopes[0] - slopes[1]));
                let is_at_a_joint = mesh.iter().any(|joint| (joint - vertex).abs() < AT_A_JOINT * (x[2] - x[0]));
                wells.extend((!is_at_a_joint).then_some([v[1], vertex]));
            }
        }
    }
    wells.order_by(|a, b| a[0].total_cmp(&b[0]));
    Ok(wells.into_iter().take(MOST_WELLS).map(|[_, place]| place).collect())
}

/// Joints beside each narrow well and each condition such as `y' = -1000 y`. Those can bind a mode that decays too
/// fast for a wide neighbour to show it at all.
pub fn beside_traps(Sampled { fixed, .. }: &Sampled, units: &[f64]) -> Vec<f64> {
    let mesh = &fixed.mesh;
    let length = mesh[mesh.len() - 1] - mesh[0];
    let count = fixed.nodes() / (mesh.len() - 1);
    let mut joints = Vec::new();
    let mut flank = |[start, end]: [f64; 2], strength: f64| {
        let reach = DECAYS * (length / strength).max(end - start);
        for joint in [start - reach, end + reach] {
            // Only an interval that is wider than the reach needs it.
            let next = mesh.partition_point(|&other| other < joint);
            let is_wide = (1..mesh.len()).contains(&next) && mesh[next] - mesh[next - 1] > 2.0 * reach;
            joints.extend(is_wide.then_some(joint));
        }
    };
    for (index, ends) in mesh.windows(2).enumerate() {
        let area = |entry: &[f64]| (ends[1] - ends[0]) * largest(&entry[index * count..][..count]);
        flank([ends[0], ends[1]], strength(fixed, units, &area));
    }
    for (entries, &place) in fixed.conditions.chunks_exact(units.len()).zip(fixed.places.iter().cycle()) {
        let terms = || entries.iter().zip(units).map(|(entry, unit)| entry.abs() * unit).filter(|&term| term > 0.0);
        flank([place, place], terms().fold(0.0, f64::max) / terms().fold(f64::INFINITY, f64::min));
    }
    joints
}
