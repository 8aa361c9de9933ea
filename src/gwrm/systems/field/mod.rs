//! A PDE as a system: Chebyshev modes in space, on subdomains of a line or on a rectangle, are its unknowns.
//!
//! ```text
//! basis ─> space ─> site ─> operator ─ rates and Jacobian ─> line, plane ─ Newton systems ─> fields
//! fields, profile, mesh, sizes, character, sources, reactions, seeds ─> adaptation ─ the grid ─> system
//! ```

mod adaptation;
mod basis;
mod character;
mod fields;
mod line;
mod mesh;
mod operator;
mod plane;
mod profile;
mod reactions;
mod resampler;
mod seeds;
mod site;
mod sizes;
mod sources;
mod space;
mod system;

pub use fields::Fields;
pub use resampler::Resampler;
