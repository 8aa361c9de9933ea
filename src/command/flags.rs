//! The options, as flags.

use clap::Args;

use crate::inside::study::{Method, Options};

#[derive(Args, Default)]
pub struct Flags {
    /// Global error, relative to each unknown's largest size [default: 1e-6]
    #[arg(long, allow_hyphen_values = true)]
    tol: Option<f64>,
    /// gwrm, sgwrm, gwrm-ti, gwrm-ta, gwrm-ta-ti, euler, heun, rk4, trapezoid, backward-euler, gauss-legendre or
    /// lobatto [default: gwrm]
    #[arg(long)]
    method: Option<String>,
    /// The paper's mode: the order K in time [default: 8]
    #[arg(long, value_name = "K")]
    order: Option<usize>,
    /// The paper's mode: the bound on the last coefficients [default: 1e-3]
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    epsilon: Option<f64>,
    /// The paper's mode: the order L in space [default: 16]
    #[arg(long, value_name = "L")]
    space_order: Option<usize>,
    /// The paper's mode: equal subdomains in space [default: 1]
    #[arg(long, value_name = "N")]
    subdomains: Option<usize>,
    /// Solve by sgwrm, on subdomains that overlap by this share of their width [default: 0.1]
    #[arg(long, value_name = "SHARE", num_args = 0..=1, default_missing_value = "0.1")]
    overlap: Option<f64>,
    /// Cut an ODE's span into slices, and solve them side by side [default: 8]
    #[arg(long, value_name = "N", num_args = 0..=1, default_missing_value = "8")]
    slices: Option<usize>,
    /// Transform an ODE so that its local exponents are negative
    #[arg(long)]
    transform: bool,
    /// For a stepper or sgwrm: equal steps in place of adaptive ones
    #[arg(long, value_name = "N")]
    steps: Option<usize>,
    /// For a stepper on a PDE: the cells of its grid [default: as the tolerance calls for]
    #[arg(long)]
    cells: Option<usize>,
    /// For gwrm-ti: the constant A [default: the least steep]
    #[arg(long, value_name = "A", allow_hyphen_values = true)]
    shift: Option<f64>,
    /// For gwrm-ta: half of the average's width [default: a fortieth of the span]
    #[arg(long, value_name = "DELTA")]
    half_width: Option<f64>,
    /// For gwrm-ta: the derivative order n [default: 0]
    #[arg(long, value_name = "N")]
    derivative: Option<usize>,
    /// For an eigenproblem: the mode that is sampled [default: 1]
    #[arg(long, value_name = "N")]
    mode: Option<usize>,
    /// Work and memory allowed, in units of the default
    #[arg(long, value_name = "FACTOR")]
    budget: Option<f64>,
    /// Give a parameter another value
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
}

impl Flags {
    /// For a command that has no choice of method.
    pub fn basic(tol: Option<f64>, budget: Option<f64>, set: &[String]) -> Self {
        Self { tol, budget, set: set.to_vec(), ..Self::default() }
    }

    /// `base`, with the flags that were given in place of its own.
    pub fn over(&self, base: Options) -> Result<Options, String> {
        let mut options = Options {
            tol: self.tol.unwrap_or(base.tol),
            method: self.method.as_deref().map(str::parse::<Method>).transpose()?.unwrap_or(base.method),
            order: self.order.or(base.order),
            epsilon: self.epsilon.or(base.epsilon),
            space_order: self.space_order.or(base.space_order),
            subdomains: self.subdomains.or(base.subdomains),
            overlap: self.overlap.or(base.overlap),
            slices: self.slices.or(base.slices),
            transform: self.transform || base.transform,
            steps: self.steps.or(base.steps),
            cells: self.cells.or(base.cells),
            shift: self.shift.or(base.shift),
            half_width: self.half_width.or(base.half_width),
            derivative: self.derivative.or(base.derivative),
            mode: self.mode.or(base.mode),
            budget: self.budget.unwrap_or(base.budget),
            ..base
        };
        for pair in &self.set {
            let parsed =
                pair.split_once('=').and_then(|(name, value)| Some((name.trim().into(), value.trim().parse().ok()?)));
            options.set.extend([parsed.ok_or(format!("`--set {pair}` needs the form NAME=NUMBER."))?]);
        }
        Ok(options)
    }
}
