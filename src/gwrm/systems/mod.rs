//! Each kind of problem, as the equations that a pass marches through.

mod delayed;
mod diagnosis;
mod field;
mod ode;
mod system;

pub use delayed::Delayed;
pub use field::{Fields, Resampler, Roughness, Stance, rate_of};
pub use ode::Ode;
pub use system::{Review, System};
