//! A coarser pass that a checking pass follows. With four more nodes the same intervals are far more accurate, and
//! the coarser series is a guess that takes few iterations. Each interval must still meet the tighter tolerance.

use crate::inside::linalg::{larger, largest};
use crate::inside::result::Pass;
use crate::inside::result::Piece;

/// A pass that is this far from the state, relative to its size, has gone another way, as in chaos.
const ASTRAY: f64 = 1e-2;
const INTERVALS_PER_CHECK: usize = 8;

#[derive(Default)]
pub struct Coarser<'a> {
    /// From the one that holds the present time.
    pieces: &'a [Piece],
    nodes: usize,
}

impl<'a> Coarser<'a> {
    /// A pass with switches is not followed, since a finer one finds each of them at a slightly different time.
    pub fn new(pass: Option<&'a Pass>) -> Self {
        let followed = pass.filter(|pass| pass.switched.is_empty());
        followed.map_or_else(Self::default, |pass| Self { pieces: &pass.solution.pieces, nodes: pass.nodes })
    }

    /// Whether it turned to Newton's method there. That takes one node fewer, and a series has one mode more.
    #[inline]
    pub fn was_stiff(&self, piece: &Piece) -> bool {
        piece.modes == self.nodes
    }

    #[inline]
    pub fn piece(&self) -> Option<&'a Piece> {
        self.pieces.first()
    }

    /// Moves on to `t`, which is not past the present piece.
    #[inline]
    pub fn advance(&mut self, t: f64, state: &[f64]) -> Option<&'a Piece> {
        let piece = self.piece()?;
        if piece.end == t {
            self.pieces = &self.pieces[1..];
            let distance = || piece.values(t).zip(state).map(|(a, b)| (a - b).abs()).fold(0.0, larger);
            if self.pieces.len().is_multiple_of(INTERVALS_PER_CHECK) && distance() > ASTRAY * largest(state) {
                self.pieces = &[];
            }
        }
        self.piece()
    }
}
