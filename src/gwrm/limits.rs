//! The sizes and lengths at which floating point ends.

use crate::inside::linalg::{larger, smaller};

/// A value beyond this has blown up, and squaring the next one would overflow.
pub const LARGEST_VALUE: f64 = 1e290;
/// Sizes below this are lost to underflow.
pub const UNDERFLOW: f64 = 1e-280;
/// An unknown that starts at zero is followed from this share of the largest one. In a long chain, the far ones
/// start as such high powers of time that no series follows them from nothing.
pub const FOLLOWED_FROM: f64 = 1e-50;
/// A value has its own digits once it is this far above the floor on its error.
pub const CLEAR_OF_FLOOR: f64 = 1e10;
/// This many brief intervals in a row are a solution that hops to and fro across a singularity.
pub const LONGEST_BRIEF_RUN: usize = 1500;

/// An interval holds at least this many rounding units of its time.
const FEWEST_TICKS: f64 = 4.0;
const SHORTEST_SHARE_OF_SPAN: f64 = 1e-60;
const SHORTEST_LENGTH: f64 = 1e-300;
const SHORTEST_LENGTHS_PER_FAIR_ONE: f64 = 1e3;

/// An interval is brief if it is below both of these shares, of the time and of the span.
const BRIEF_SHARE_OF_TIME: f64 = 1e-9;
const BRIEF_SHARE_OF_SPAN: f64 = 1e-6;
/// It is also brief below either of these.
const BRIEF_TICKS: f64 = 1e3;
const ALWAYS_BRIEF_SHARE_OF_SPAN: f64 = 1e-24;

/// The shortest interval that is tried near `t`, in a span of `length`.
#[inline]
pub fn shortest_length(t: f64, length: f64) -> f64 {
    let by_clock = FEWEST_TICKS * f64::EPSILON * t.abs();
    let by_span = SHORTEST_SHARE_OF_SPAN * length.abs();
    larger(by_clock, larger(by_span, SHORTEST_LENGTH))
}

/// The length below which a small unknown no longer has to keep its own digits. One that starts from zero as `t^20`
/// or `√t` looks alike at every length.
#[inline]
pub fn brief_length(t: f64, length: f64) -> f64 {
    let by_shares = smaller(BRIEF_SHARE_OF_TIME * t.abs(), BRIEF_SHARE_OF_SPAN * length.abs());
    let by_clock = BRIEF_TICKS * f64::EPSILON * t.abs();
    larger(by_shares, larger(by_clock, ALWAYS_BRIEF_SHARE_OF_SPAN * length.abs()))
}

/// However hard the old equations were to follow, those after a switch are first tried on at least this length.
pub fn fair_length(t: f64, length: f64) -> f64 {
    SHORTEST_LENGTHS_PER_FAIR_ONE * shortest_length(t, length)
}
