//! What one pass is asked.

/// How one pass chooses its intervals.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// Each interval's error, relative to the unknown's largest size so far.
    pub tolerance: f64,
    /// Each interval's error, relative to the unknown's own size there.
    pub own_tolerance: f64,
    /// For a PDE, nodes and modes beyond those that the tolerance calls for. Two passes that check each other differ in this.
    pub extra_nodes: usize,
    pub paper: Option<Paper>,
    /// In units of the default budget.
    pub budget: f64,
    /// Where to stop, if short of the span's end.
    pub until: Option<f64>,
    /// Criterion (28) judges this many unknowns, from the first. Smoothing leaves out the derivatives that follow.
    pub judged: usize,
}

/// The paper's mode: fixed orders, and intervals by criterion (28).
#[derive(Clone, Copy, Debug)]
pub struct Paper {
    /// K.
    pub order: usize,
    pub epsilon: f64,
    /// L.
    pub space_order: usize,
    pub subdomains: usize,
}

/// Three digits of a small value survive thousands of intervals with this error each. Empirical. With a loose
/// `tol` there are fewer, and each may have up to the second.
const OWN_TOLERANCES: [f64; 2] = [2e-5, 1e-4];

impl Settings {
    /// The first pass towards a global error of `tol`.
    pub fn new(tol: f64) -> Self {
        Self {
            tolerance: 0.3 * tol,
            own_tolerance: (0.1 * tol).clamp(OWN_TOLERANCES[0], OWN_TOLERANCES[1]),
            extra_nodes: 0,
            paper: None,
            budget: 1.0,
            until: None,
            judged: usize::MAX,
        }
    }

    pub fn paper(paper: Paper) -> Self {
        // The tolerances only tell the iteration when to stop.
        let tolerance = (1e-3 * paper.epsilon).max(1e-15);
        Self { tolerance, own_tolerance: tolerance, paper: Some(paper), ..Self::new(0.0) }
    }
}
