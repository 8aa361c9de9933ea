//! The constants of a march.

/// The shares of the tolerance that go to the lead's last coefficient in time, to the edge of its grid, to its sweeps,
/// to those of the finer track, and to packing. Empirical.
pub const TIME_SHARE: f64 = 0.8;
pub const SPACE_SHARE: f64 = 0.3;
pub const SWEEP_SHARES: [f64; 2] = [0.05, 0.008];
pub const PACKING_SHARE: f64 = 0.25;
/// What the start loses to the lead's grid stays lost, so it gets this share of what space does.
pub const START_SHARE: f64 = 0.3;
/// The tracks may part by this share of the tolerance in one interval, besides the second times their last distance.
/// An interval is solved again for that at most the third number of times.
pub const PARTING_SHARE: f64 = 0.35;
pub const DRIFT: f64 = 1.5;
pub const MOST_RETRIES: usize = 3;
/// No error is asked to be smaller than this share of a field's peak, and no sweep's than the second.
pub const ROUNDING: f64 = 2e-14;
pub const SWEEP_ROUNDING: f64 = 1e-15;
/// The lead starts off by about this share of a field's size. The rounding of a formula gathers in its longest waves,
/// so each wave must get as much as those do.
pub const NUDGE: f64 = 32.0 * f64::EPSILON;
/// A picture needs this tolerance.
pub const PICTURE: f64 = 1e-2;
/// Nodes, and the sweeps that an interval should take: a least number, and more for each digit. Empirical.
pub const NODES: [f64; 2] = [1.7, 0.7];
pub const SWEEPS: [f64; 2] = [4.0, 0.7];
pub const FEWEST_NODES: usize = 3;
/// An interval is solved again if it misses a bound by this factor.
pub const REJECTED: f64 = 2.0;
/// Factors on an interval's length: the margin, the most, for each sweep that was spared, and after a failure.
pub const SAFETY: f64 = 0.9;
pub const MOST_GROWTH: f64 = 2.0;
pub const GROWTH_PER_SPARE_SWEEP: f64 = 0.12;
pub const AFTER_FAILURE: f64 = 0.5;
/// An interval that is not accurate enough is shortened by a factor between these.
pub const LEAST_FACTOR: f64 = 0.1;
pub const MOST_FACTOR: f64 = 0.75;
/// The first is this share of the time in which a field would change by its own size.
pub const FIRST_SHARE: f64 = 0.5;
/// The last intervals may be stretched by this share of one.
pub const STRETCH: f64 = 0.1;
/// Shares of the span: the longest interval, one in which a field may rise from zero as it likes, and the shortest.
pub const LONGEST: f64 = 0.125;
pub const BRIEF: f64 = 1e-7;
pub const SHORTEST: f64 = 1e-10;
/// A grid shrinks if the edge of a smaller one is below this share of what it may be.
pub const SHRINK_BELOW: f64 = 0.1;
/// The check ends once the tracks are this far apart, but not within the second share of the span.
pub const SATURATED: f64 = 0.1;
pub const SETTLING: f64 = 1e-3;
/// Numbers that the tracks may hold: 200 MB. Each entry takes the second for each node, and the third besides.
pub const WORKING_MEMORY: usize = 25_000_000;
pub const ARRAYS_PER_NODE: usize = 5;
pub const OTHER_ARRAYS: usize = 10;
/// A larger budget raises the memory for the solution up to this many times.
pub const MOST_MEMORY_BUDGETS: f64 = 4.0;
/// From this share of that memory on, a solution that would not fit is kept only as a picture.
pub const CROWDED: f64 = 0.6;
/// An interval is stiff if its last coefficient is below this share of what it may be. Newton's iteration is
/// better after the second number of them, if the grid has at most the third number of modes along an axis.
pub const STIFF: f64 = 1e-3;
pub const MOST_STIFF_INTERVALS: usize = 500;
pub const SMALL_GRID: usize = 64;
/// That is only if the rest would take more than this share of the budget.
pub const STIFF_BUDGET: f64 = 0.1;
/// A singularity is near if a grid of this many modes has doubled within the second share of the time so far.
pub const LARGE_GRID: usize = 200;
pub const SUDDEN: f64 = 0.1;

pub fn digits(tolerance: f64) -> f64 {
    -libm::log10(tolerance)
}

pub fn nodes(tolerance: f64) -> usize {
    FEWEST_NODES.max((NODES[0] + NODES[1] * digits(tolerance)) as usize)
}
