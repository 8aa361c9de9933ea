//! A PDE as a system: Chebyshev modes in space, on subdomains of a line or on a rectangle, are its unknowns.
//!
//! ```text
//! basis ─> space ─> site ─> operator ─ rates and Jacobian ─> line, plane ─ Newton systems ─> fields
//! functional ─> numbers; interface ─> operator ─> coupled, krylov, allowance, settling, premises ─ for couplings
//! fields, profile, mesh, sizes, character, sources, reactions, seeds ─> adaptation ─ the grid ─> system
//! compatibility, character ─> roughness, tracking ─ where the fields are not smooth ─> adaptation
//! ```

mod adaptation;
mod allowance;
mod basis;
mod centre;
mod character;
mod compatibility;
mod coupled;
mod edges;
mod fields;
mod functional;
mod interface;
mod krylov;
mod layers;
mod line;
mod mesh;
mod numbers;
mod operator;
mod plane;
mod premises;
mod profile;
mod reactions;
mod resampler;
mod roughness;
mod seeds;
mod settling;
mod shelf;
mod site;
mod sizes;
mod sources;
mod space;
mod system;
mod tracking;

pub use fields::Fields;
pub use resampler::Resampler;
pub use roughness::{Roughness, Stance, rate_of};
