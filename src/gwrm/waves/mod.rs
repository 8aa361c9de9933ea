//! A PDE on a rectangle whose sides are periodic or insulated, in sines and cosines.
//!
//! ```text
//! rounds ─ marches at tighter settings, while the budget lasts ─> a solution with its global error
//!   march ─ interval after interval, with two tracks side by side
//!     start, growth, reactions, ledger, store ─ what a march begins with, watches and keeps
//!     track ─ one solution, by sweeps over the nodes of a rule
//!       rates ─ the equations on a grid ─> symbol, transform, fft
//! plan ─ whether a model suits, from its parity and its terms
//! ```
//!
//! Whatever does not suit, before or during the solve, is left to the Chebyshev modes of `systems/field`.

mod arrays;
mod fft;
mod grid;
mod growth;
mod ledger;
mod march;
mod parity;
mod plan;
mod rates;
mod reactions;
mod rounds;
mod rule;
mod start;
mod store;
mod symbol;
mod terms;
mod track;
mod transform;

pub(crate) use rounds::solve;
