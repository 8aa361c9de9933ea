//! What a solve by the standard form is asked for.

/// The choices of one solve.
#[derive(Clone, Copy)]
pub(crate) struct Setup {
    /// K.
    pub order: usize,
    /// L.
    pub space_order: usize,
    /// The bound in criterion (28).
    pub epsilon: f64,
    /// It judges this many fields, from the first. Smoothing leaves out the derivatives that follow.
    pub judged: usize,
    /// This many equal intervals, in place of those that the criterion chooses.
    pub steps: Option<usize>,
    pub subdomains: usize,
    /// The strip that neighbours share, over the distance between their centres. Without it they are matched.
    pub overlap: Option<f64>,
}
