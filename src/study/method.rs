//! From the options to one pass of the method that they name.

use super::{Method, Options};
use crate::inside::classic::line::{self, Calibration, Plan};
use crate::inside::classic::ode::{self, Formula};
use crate::inside::classic::{Scheme, Stepping};
use crate::inside::gwrm::{self, Paper};
use crate::inside::model::Model;
use crate::inside::result::{Listener, Pass, Solution};
use crate::inside::sgwrm::{self, Setup};
use crate::inside::smoothing::{self, Average, Shift, Smoothing};
use crate::inside::techniques::transform::{self, Transformed};

/// The share of `tol` that may be lost in keeping a solution of finite differences.
const DETAIL: f64 = 0.05;

impl Method {
    /// Each method with its name in options and in prose.
    pub const ALL: [(Self, &str, &str); 12] = [
        (Self::Gwrm, "gwrm", "GWRM"),
        (Self::Rk4, "rk4", "RK4"),
        (Self::Trapezoid, "trapezoid", "Trapezoid"),
        (Self::BackwardEuler, "backward-euler", "Backward Euler"),
        (Self::GaussLegendre, "gauss-legendre", "Gauss-Legendre"),
        (Self::Lobatto, "lobatto", "Lobatto IIIC"),
        (Self::GwrmTi, "gwrm-ti", "TI"),
        (Self::GwrmTa, "gwrm-ta", "TA"),
        (Self::GwrmTaTi, "gwrm-ta-ti", "TA with TI"),
        (Self::Sgwrm, "sgwrm", "SGWRM"),
        (Self::Euler, "euler", "Euler"),
        (Self::Heun, "heun", "Heun"),
    ];

    /// In options.
    pub fn name(self) -> &'static str {
        Self::ALL.iter().find(|entry| entry.0 == self).map_or("", |entry| entry.1)
    }

    /// In prose.
    pub fn label(self) -> &'static str {
        Self::ALL.iter().find(|entry| entry.0 == self).map_or("", |entry| entry.2)
    }

    /// The one-step formula of a stepper. `None` for the forms of GWRM.
    pub fn formula(self) -> Option<Formula> {
        match self {
            Self::Euler => Some(Formula::EULER),
            Self::Heun => Some(Formula::HEUN),
            _ => self.scheme().map(Formula::from),
        }
    }

    /// `None` unless it is one of the steppers that GWRM is compared with.
    pub fn scheme(self) -> Option<Scheme> {
        match self {
            Self::Gwrm | Self::GwrmTi | Self::GwrmTa | Self::GwrmTaTi | Self::Sgwrm | Self::Euler | Self::Heun => None,
            Self::Rk4 => Some(Scheme::Rk4),
            Self::Trapezoid => Some(Scheme::Trapezoid),
            Self::BackwardEuler => Some(Scheme::BackwardEuler),
            Self::GaussLegendre => Some(Scheme::GaussLegendre),
            Self::Lobatto => Some(Scheme::Lobatto),
        }
    }
}

impl Options {
    /// Whether the method is `sgwrm`, by name or because only that one overlaps.
    pub fn is_standard_form(&self) -> bool {
        self.method == Method::Sgwrm || self.method == Method::Gwrm && self.overlap.is_some()
    }

    /// What `sgwrm` is asked for. Where none of the paper's options is given, `tol` is the bound in criterion (28).
    pub fn setup(&self) -> Setup {
        let Paper { order, space_order, subdomains, .. } = self.orders();
        let epsilon = self.paper().map_or(self.tol, |paper| paper.epsilon);
        Setup { order, space_order, epsilon, judged: usize::MAX, subdomains, steps: self.steps, overlap: self.overlap }
    }

    /// `None` unless the method smooths.
    pub fn smoothing(&self, [start, end]: [f64; 2]) -> Option<Smoothing> {
        let integral = Some(self.shift.map_or(Shift::LeastSteep, Shift::Given));
        let half_width = self.half_width.unwrap_or((end - start).abs() / 40.0);
        let average = Some(Average { half_width, derivative: self.derivative.unwrap_or(0), shortcut: false });
        match self.method {
            Method::GwrmTi => Some(Smoothing { integral, average: None }),
            Method::GwrmTa => Some(Smoothing { integral: None, average }),
            Method::GwrmTaTi => Some(Smoothing { integral, average }),
            _ => None,
        }
    }
}

/// One pass, with no check of its global error. An error says why the method refuses the model.
pub fn pass(model: &Model, options: &Options, listener: &mut Listener) -> Result<Pass, String> {
    if options.overlap.is_some() && !(options.is_standard_form() && model.space.len() == 1) {
        return Err("`overlap` is for `sgwrm`, on a PDE in one space dimension.".into());
    }
    if options.transform {
        Ok(transformed(model, options, listener)?.pass)
    } else if options.is_standard_form() {
        sgwrm::solve(model, options.setup(), options.budget, listener)
    } else if let Some(scheme) = options.method.scheme().filter(|_| !model.space.is_empty()) {
        line::check(model, scheme)?;
        Ok(line::solve(model, plan(model, scheme, options), DETAIL * options.tol, options.budget, listener))
    } else if let Some(formula) = options.method.formula() {
        let adaptive = Stepping::Adaptive(options.epsilon.unwrap_or(options.tol));
        ode::solve(model, formula, options.steps.map_or(adaptive, Stepping::Fixed), options.budget, listener)
    } else if let Some(smoothing) = options.smoothing(model.span()) {
        // What the rewritten model has so far is no solution of the user's.
        let mut report = |fraction, _: &Solution| listener(fraction, &Solution::default());
        let mut solver = |model: &Model, settings| gwrm::solve(model, settings, &mut report);
        Ok(smoothing::solve(model, smoothing, options.settings(), &mut solver)?.pass)
    } else {
        Ok(gwrm::solve(model, options.settings(), listener))
    }
}

/// As [`pass`], with the chaos transformed.
pub fn transformed(model: &Model, options: &Options, listener: &mut Listener) -> Result<Transformed, String> {
    if options.smoothing(model.span()).is_some() {
        return Err("`transform` cannot be combined with smoothing.".into());
    }
    // Only a stepper and `sgwrm` take equal steps.
    let steps = options.steps.filter(|_| options.is_standard_form() || options.method.formula().is_some());
    let mut method =
        |model: &Model, steps| pass(model, &Options { steps, transform: false, ..options.clone() }, &mut |_, _| {});
    transform::solve(model, steps, options.budget, &mut method, listener)
}

/// What the options fix of the cells and the steps, and the rest as an error of `tol` calls for.
fn plan(model: &Model, scheme: Scheme, options: &Options) -> Plan {
    let fixed = options.steps.map(Stepping::Fixed).or(options.epsilon.map(Stepping::Adaptive));
    if let (Some(cells), Some(stepping)) = (options.cells, fixed) {
        return Plan { scheme, cells, stepping };
    }
    let plan = Calibration::new(model, scheme, options.budget).plan(options.tol);
    Plan { scheme, cells: options.cells.unwrap_or(plan.cells), stepping: fixed.unwrap_or(plan.stepping) }
}
