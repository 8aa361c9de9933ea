//! The phase portrait as released: a grid of rates, and equilibria named by their linearization alone.

use serde::{Deserialize, Serialize};

use super::model::Model;
use crate::inside::analysis::equilibria::Equilibria;
pub use crate::inside::analysis::phase::Plane;
use crate::inside::analysis::phase::{grid, widths};

/// More than this many are a curve of equilibria, which the nullclines show better.
const MOST_EQUILIBRIA: usize = 40;

/// By the linearization.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    StableNode,
    UnstableNode,
    StableSpiral,
    UnstableSpiral,
    Saddle,
    Centre,
    /// An eigenvalue is zero, so the linearization does not decide.
    Degenerate,
}

impl Kind {
    pub fn label(self) -> &'static str {
        match self {
            Self::StableNode => "stable node",
            Self::UnstableNode => "unstable node",
            Self::StableSpiral => "stable spiral",
            Self::UnstableSpiral => "unstable spiral",
            Self::Saddle => "saddle",
            Self::Centre => "centre",
            Self::Degenerate => "degenerate",
        }
    }

    /// `rate` is a typical rate of change in the window, beside which an eigenvalue may count as zero.
    fn of([a, b, c, d]: [f64; 4], rate: f64) -> Self {
        let (trace, determinant) = (a + d, a * d - b * c);
        let size = a.abs() + d.abs() + (b * c).abs().sqrt();
        match (trace < 0.0, trace * trace < 4.0 * determinant * (1.0 - 1e-9)) {
            _ if determinant.abs() <= 1e-9 * size * size || size <= 1e-5 * rate => Self::Degenerate,
            _ if determinant < 0.0 => Self::Saddle,
            _ if trace.abs() <= 1e-8 * size => Self::Centre,
            (true, true) => Self::StableSpiral,
            (true, false) => Self::StableNode,
            (false, true) => Self::UnstableSpiral,
            (false, false) => Self::UnstableNode,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Equilibrium {
    pub state: [f64; 2],
    pub kind: Kind,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Portrait {
    /// On an even grid that includes the window's edges, with the first unknown running fastest.
    pub rates: Vec<[f64; 2]>,
    pub equilibria: Vec<Equilibrium>,
}

pub fn portrait(model: &Model, t: f64, window: [[f64; 2]; 2], count: usize) -> Portrait {
    let Some(mut plane) = Plane::new(model) else { return Portrait::default() };
    let rates = plane.rates(t, &grid(window, count));
    let [across, up] = [0, 1].map(|k| {
        let speeds = rates.iter().map(|rates| rates[k].abs()).filter(|speed| speed.is_finite());
        speeds.fold(f64::MIN_POSITIVE, f64::max) / widths(window)[k].abs()
    });
    let ascending = window.map(|[a, b]| [a.min(b), a.max(b)]);
    let mut found = Equilibria::find(&mut plane, t, ascending).isolated;
    if found.len() > MOST_EQUILIBRIA {
        found.clear();
    }
    let equilibria =
        found.iter().map(|one| Equilibrium { state: one.state, kind: Kind::of(one.jacobian, across.min(up)) });
    Portrait { equilibria: equilibria.collect(), rates }
}
