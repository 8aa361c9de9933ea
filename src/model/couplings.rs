//! What a PDE's first-order system needs beside itself, where it is more than `u_t = f(u, u_x, …)` with a condition for
//! each derivative.
//!
//! All expressions are in the model's graph.

use super::system::Model;
use crate::inside::program::{Id, Var};
use std::borrow::Cow;

/// As the order of a derivative, it stands for the highest one that a subdomain's series has. An end that takes no
/// condition sets that to zero, which only lowers the series' degree.
pub const TOP_DERIVATIVE: u8 = 5;
/// In a start with point sources, their width as a share of the distance that they spread over in the initial layer.
pub(super) const SPIKE_WIDTH: Var = Var::Placeholder(0);

#[derive(Clone, Debug, Default)]
pub struct Couplings {
    /// For each unknown. The fields come first, and the measured numbers last.
    pub roles: Vec<Role>,
    pub jumps: Vec<Jump>,
    pub outlets: Vec<Outlet>,
    pub spikes: Option<Spikes>,
    /// Whether an end takes no condition, or one that holds the equation itself.
    pub has_unusual_end: bool,
    /// Whether the text has no time.
    pub is_steady: bool,
}

/// What an unknown's `rate` means. A number is held as a field that is the same everywhere.
#[derive(Clone, Debug, PartialEq)]
pub enum Role {
    Evolving,
    /// A field whose `rate` is zero at all times. If it floats, that and its conditions fix it only up to a constant.
    Constrained {
        floats: bool,
    },
    Number,
    /// A number that equals its `rate`, taken at a point or integrated along each axis.
    Measured {
        reaches: Vec<Reach>,
        is_named: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reach {
    At(Id),
    Between([Id; 2]),
}

/// What holds between the subdomains of a line in place of one derivative's continuity: `Σ coefficient · [quantity] = 0`,
/// where the brackets are the jump and the coefficient is the mean of both sides.
#[derive(Clone, Debug)]
pub struct Jump {
    pub field: usize,
    pub derivative: u8,
    /// Each coefficient with its quantity.
    pub terms: Vec<[Id; 2]>,
}

/// An end that has no condition because the flow does not enter there.
#[derive(Clone, Debug)]
pub struct Outlet {
    pub axis: usize,
    pub side: usize,
    /// The speed into the domain.
    pub inflow: Id,
}

/// Point sources in the start, as narrow kernels.
#[derive(Clone, Debug)]
pub struct Spikes {
    /// For each unknown, in terms of [`SPIKE_WIDTH`].
    pub(super) starts: Vec<Id>,
    /// The time after which a kernel cannot be told from a point.
    pub layer: f64,
}

impl Role {
    pub fn is_field(&self) -> bool {
        matches!(self, Self::Evolving | Self::Constrained { .. })
    }

    /// Whether it follows from the other unknowns at the same time.
    pub fn is_algebraic(&self) -> bool {
        matches!(self, Self::Constrained { .. } | Self::Measured { .. })
    }
}

impl Reach {
    pub fn ends(self) -> [Id; 2] {
        match self {
            Self::At(place) => [place; 2],
            Self::Between(ends) => ends,
        }
    }
}

impl Couplings {
    /// Those of a model that needs none.
    pub fn plain(model: &Model) -> Self {
        Self { roles: vec![Role::Evolving; model.unknowns.len()], ..Self::default() }
    }

    /// Whether the equations and their conditions are no more than the model says.
    pub fn is_plain(&self) -> bool {
        self.roles.iter().all(|role| *role == Role::Evolving) && self.jumps.is_empty() && !self.has_unusual_end
    }

    /// The model that a pass solves. Only point sources in its start depend on the tolerance.
    pub fn for_tolerance<'a>(&self, model: &'a Model, tolerance: f64) -> Cow<'a, Model> {
        let mut model = Cow::Borrowed(model);
        self.spikes.iter().for_each(|spikes| spikes.narrow(model.to_mut(), tolerance));
        model
    }

    pub fn fields(&self) -> usize {
        self.roles.iter().filter(|role| role.is_field()).count()
    }

    pub fn measured(&self) -> usize {
        self.roles.iter().filter(|role| matches!(role, Role::Measured { .. })).count()
    }

    pub fn jump_terms(&self) -> Vec<Id> {
        self.jumps.iter().flat_map(|jump| jump.terms.as_flattened()).copied().collect()
    }

    pub(super) fn ids_mut(&mut self) -> Vec<&mut Id> {
        let terms = self.jumps.iter_mut().flat_map(|jump| jump.terms.as_flattened_mut());
        let starts = self.spikes.iter_mut().flat_map(|spikes| &mut spikes.starts);
        terms.chain(starts).chain(self.outlets.iter_mut().map(|outlet| &mut outlet.inflow)).collect()
    }
}

impl Spikes {
    /// Gives the model kernels that are narrow enough for a tolerance. Their error is about the eighth power of their
    /// width, and passes at two tolerances differ by it.
    pub(super) fn narrow(&self, model: &mut Model, tolerance: f64) {
        let width = model.graph.constant(tolerance.sqrt().sqrt().sqrt());
        let starts = model.graph.assign(&self.starts, &[(SPIKE_WIDTH, width)]);
        model.unknowns.iter_mut().zip(starts).for_each(|(unknown, start)| unknown.initial = start);
    }
}
