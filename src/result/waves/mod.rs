//! Intervals of a solution that is made of sines and cosines in the plane.
//!
//! Such an interval travels as a [`Piece`](super::Piece) whose grid has no Chebyshev modes, and whose coefficients
//! are packed. It is sampled as it is, and is made a Chebyshev series wherever coefficients leave the product.

mod basis;
mod bits;
mod expansion;
mod packed;

pub(crate) use basis::{Basis, Shape, sample};
pub(crate) use expansion::{Expansion, MOST_EXPANDED};
pub(crate) use packed::{Packed, Packer};
