//! What a PDE may have beyond `u_t = f(u, u_x, …)` with a condition for each derivative.
//!
//! ```text
//! notation ─ plain statements ─> roles ─ what each name is ─> derivatives, measures, singular ─ expressions
//!   ─> constraints ─ rates ─> jumps, spikes, ends ─> couple ─> Couplings
//! ```

mod constraints;
mod couple;
mod derivatives;
mod ends;
mod jumps;
mod measures;
mod notation;
mod roles;
mod singular;
mod spikes;

pub use constraints::pose_constraints;
pub use couple::couple;
pub use ends::{End, Ends};
pub use notation::{Marks, prepare};

use crate::inside::program::Id;

/// The functions that operators are respelled to. `_partial(k u_x, x)` is `(k u_x)_x`.
pub const PARTIAL: &str = "_partial";
pub const LAPLACIAN: &str = "_laplacian";
pub const DIVERGENCE: &str = "_divergence";
pub const GRADIENT: &str = "_gradient";
/// `integral(u, x, 0, 1)`.
pub const INTEGRAL: &str = "integral";
/// `_boundary(u) = 0` holds on every side, and `_boundary(u, x, 1) = 0` on one.
pub const BOUNDARY: &str = "_boundary";
/// `_insulated(x) = 0` stands for the word after a span.
pub const INSULATED: &str = "_insulated";
/// `_value(k u_x, t, 1)` is an expression at a place.
pub const VALUE: &str = "_value";

/// What is gathered while a PDE's expressions are lowered.
#[derive(Default)]
pub struct Gathered {
    pub marks: Marks,
    /// Inside a divergence, the coordinate along which gradients are taken.
    direction: Option<usize>,
    measures: Vec<measures::Measure>,
    pub singular: Vec<singular::Singular>,
    /// In a condition that joins two places, those of its own side. Values elsewhere are measured.
    pub own_places: Option<Vec<(usize, Id)>>,
    /// In a condition, the first field value met.
    pub first_value: Option<Id>,
}
