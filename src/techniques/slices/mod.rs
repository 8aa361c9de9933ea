//! Parallelism in time, by Parareal. A loose solve G predicts the state U at the joints of equal slices. In each round
//! the slices are solved finely (F) and side by side, and then the joints are corrected one after another:
//!
//! ```text
//! new U[n+1] = F(U[n]) + G(new U[n]) - G(U[n])
//! ```
//!
//! Round k makes joint k exact, so there are no more rounds than slices. Each solve follows from its order alone, so
//! the bits do not depend on who makes it.
//!
//! ```text
//! parareal ─ orders ─> a workshop: threads, or a ledger of what the page's workers have sent
//! ```

mod ledger;
mod order;
mod parareal;
mod threads;

pub(crate) use ledger::{Ledger, fill};
pub(crate) use order::Workshop;
pub(crate) use parareal::{MOST_SLICES, solve};
pub(crate) use threads::Threads;
