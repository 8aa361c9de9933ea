//! Switches and events.
//!
//! Every jump and kink in a model is the `sign` or the `floor` of some guard. During an interval each is held at its
//! mode, so that the equations are smooth and the series converges. The guards are expanded on the same nodes, and
//! the interval is cut at the first root. An event's condition is a function of the modes.
//!
//! ```text
//! guard, regime, events, rhythm ─> state ─> search ─ where modes change ─> change ─ what follows
//! ```

mod change;
mod events;
mod guard;
mod regime;
mod rhythm;
mod search;
mod state;

pub use search::Crossing;
pub use state::Switches;
