//! A bifurcation diagram: equilibria and cycles against one parameter.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Diagram {
    pub parameter: String,
    /// Ascending.
    pub range: [f64; 2],
    /// The unknowns, then the named expressions.
    pub names: Vec<String>,
    pub branches: Vec<Branch>,
    pub points: Vec<Special>,
    /// Sentences on what was left out, or held fixed.
    pub notes: Vec<String>,
}

/// A curve of equilibria, or of cycles.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Branch {
    pub samples: Vec<Sample>,
    /// Why it goes no further than its first sample, and than its last.
    pub ends: [End; 2],
}

/// One equilibrium or cycle. Each list has a value for each of the diagram's names.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sample {
    /// The parameter's value.
    pub at: f64,
    pub stability: Stability,
    /// The equilibrium, or one point of the cycle.
    pub values: Vec<f64>,
    pub cycle: Option<Swing>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Swing {
    pub period: f64,
    pub least: Vec<f64>,
    pub greatest: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Stability {
    Stable,
    Unstable,
    /// Linearizing does not decide, as at a centre or a bifurcation.
    Neutral,
}

/// A point at which the equilibria or cycles change in number or in stability.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Special {
    pub kind: Bifurcation,
    pub sample: Sample,
    /// Of the cycle, or of those that are born at a Hopf point.
    pub period: Option<f64>,
    /// For a Hopf point whose cycles were followed: whether they repel where the equilibrium attracts.
    pub is_subcritical: Option<bool>,
    /// By how much it moved when it was located again, in the measure of `tol`.
    pub error: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Bifurcation {
    Fold,
    Branch,
    Hopf,
    CycleFold,
    PeriodDoubling,
    Torus,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum End {
    /// It is still being followed.
    #[default]
    Open,
    Range,
    Closed,
    Unbounded,
    /// An angle has gone once round.
    Repeats,
    Hopf,
    PeriodDoubling,
    Branch,
    Homoclinic,
    InfinitePeriod,
    NotIsolated,
    Stalled,
    Budget,
}

impl Diagram {
    /// The largest error of any point.
    pub fn estimate(&self) -> f64 {
        self.points.iter().map(|point| point.error).fold(0.0, f64::max)
    }
}

impl Branch {
    pub fn is_of_cycles(&self) -> bool {
        self.samples.iter().any(|sample| sample.cycle.is_some())
    }

    /// Each end's reason, with its sample.
    pub fn endings(&self) -> impl Iterator<Item = (End, &Sample)> {
        self.ends.into_iter().zip(self.samples.first().into_iter().chain(self.samples.last()))
    }
}

impl Sample {
    /// The least and the greatest value of one name.
    pub fn extent(&self, column: usize) -> [f64; 2] {
        self.cycle.as_ref().map_or([self.values[column]; 2], |cycle| [cycle.least[column], cycle.greatest[column]])
    }
}

impl Stability {
    pub fn name(self) -> &'static str {
        match self {
            Self::Stable => "stable",
            Self::Unstable => "unstable",
            Self::Neutral => "neutral",
        }
    }
}

impl Bifurcation {
    /// In results. It never changes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fold => "fold",
            Self::Branch => "branch",
            Self::Hopf => "hopf",
            Self::CycleFold => "cycle-fold",
            Self::PeriodDoubling => "period-doubling",
            Self::Torus => "torus",
        }
    }
}

impl Special {
    pub fn title(&self) -> &'static str {
        match (self.kind, self.is_subcritical) {
            (Bifurcation::Fold, _) => "fold",
            (Bifurcation::Branch, _) if self.period.is_some() => "branch point of cycles",
            (Bifurcation::Branch, _) => "branch point",
            (Bifurcation::Hopf, Some(true)) => "subcritical Hopf point",
            (Bifurcation::Hopf, Some(false)) => "supercritical Hopf point",
            (Bifurcation::Hopf, None) => "Hopf point",
            (Bifurcation::CycleFold, _) => "fold of cycles",
            (Bifurcation::PeriodDoubling, _) => "period doubling",
            (Bifurcation::Torus, _) => "torus point",
        }
    }
}

impl End {
    /// Its name in results, which never changes, and what is said of the branch.
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Open => ("open", "is still being followed"),
            Self::Range => ("range", "leaves the range"),
            Self::Closed => ("closed", "closes on itself"),
            Self::Unbounded => ("unbounded", "grows without bound"),
            Self::Repeats => ("repeats", "repeats with a turn of an angle"),
            Self::Hopf => ("hopf", "shrinks to a Hopf point"),
            Self::PeriodDoubling => ("period-doubling", "joins the cycles of half its period"),
            Self::Branch => ("branch", "joins another branch"),
            Self::Homoclinic => ("homoclinic", "ends in a homoclinic or heteroclinic orbit"),
            Self::InfinitePeriod => ("infinite-period", "ends as its period grows without bound"),
            Self::NotIsolated => ("not-isolated", "goes on as a continuum at one value"),
            Self::Stalled => ("stalled", "could not be followed further"),
            Self::Budget => ("budget", "was left when its share of the work ran out"),
        }
    }
}
