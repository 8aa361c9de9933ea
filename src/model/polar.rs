//! Whether a PDE in the plane is written in polar coordinates, which its equations tell and its names do not.

use super::system::Model;
use crate::inside::program::Var;
use std::f64::consts::TAU;

/// Where the equations are probed, as shares of each axis.
const PROBES: [f64; 2] = [0.37, 0.81];
/// Two coefficients are the same within this share. So is an angle's span and a full turn.
const SAME: f64 = 1e-6;

/// Swaps a pair unless `axis` is the first. That leads from the order of the model's axes to the one in which `axis`
/// comes first, and back.
pub fn turned<T>(axis: usize, [a, b]: [T; 2]) -> [T; 2] {
    if axis == 0 { [a, b] } else { [b, a] }
}

impl Model {
    pub(crate) fn radial_axis(&self) -> Option<usize> {
        (0..2).filter(|_| self.space.len() == 2).find(|&axis| {
            let domain = [self.extent(0), self.extent(1)];
            let [radii, angles] = turned(axis, domain);
            let holds =
                |share: f64| self.has_polar_laplacian(axis, domain.map(|[low, high]| low + share * (high - low)));
            radii[0] >= 0.0 && angles[1] - angles[0] <= TAU * (1.0 + SAME) && PROBES.into_iter().all(holds)
        })
    }

    /// Whether some equation weighs a field's second derivatives along `axis` and the other as 1 to 1/r² at a place.
    fn has_polar_laplacian(&self, axis: usize, place: [f64; 2]) -> bool {
        let rates = |raised: Option<Var>| {
            let values = self.graph.values(|var| match var {
                Var::Space(axis) => place[usize::from(axis)],
                Var::Parameter(i) => self.parameters.get(i as usize).map_or(f64::NAN, |parameter| parameter.value),
                _ => PROBES[0] + f64::from(Some(var) == raised),
            });
            self.unknowns.iter().map(move |unknown| values[unknown.rate.index()])
        };
        (0..self.unknowns.len() as u32).any(|field| {
            let [radial, angular] = turned(axis, [[2, 0], [0, 2]]).map(|orders| rates(Some(Var::State(field, orders))));
            radial.zip(angular).zip(rates(None)).any(|((radial, angular), rate)| {
                ((angular - rate) * place[axis] * place[axis] - (radial - rate)).abs() < SAME * (radial - rate).abs()
            })
        })
    }
}
