//! What a stepper is asked for.

/// The steppers that GWRM is compared with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    /// The classical Runge-Kutta method.
    Rk4,
    /// For a PDE this is Crank-Nicolson.
    Trapezoid,
    /// The implicit Euler method.
    BackwardEuler,
    /// With two stages.
    GaussLegendre,
    /// Lobatto IIIC with three stages.
    Lobatto,
}

impl Scheme {
    /// The global error falls as this power of the step.
    pub fn order(self) -> i32 {
        match self {
            Self::BackwardEuler => 1,
            Self::Trapezoid => 2,
            Self::Rk4 | Self::GaussLegendre | Self::Lobatto => 4,
        }
    }
}

/// How the steps are chosen.
#[derive(Clone, Copy, Debug)]
pub enum Stepping {
    /// This many equal steps.
    Fixed(usize),
    /// Each step's error is kept under this share of the unknown's size.
    Adaptive(f64),
}

impl Stepping {
    /// The number of steps, if they are equal.
    pub(crate) fn count(self) -> Option<usize> {
        match self {
            Self::Fixed(count) => Some(count),
            Self::Adaptive(_) => None,
        }
    }
}
