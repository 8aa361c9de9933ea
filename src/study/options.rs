//! The choices, beside the model's text, that affect the numbers.

use crate::inside::classic::line::{FEWEST_CELLS, MOST_CELLS};
use crate::inside::global::HIGHEST_MODE;
use crate::inside::gwrm::{HIGHEST_ORDER, Paper, Settings};
use crate::inside::techniques::slices::MOST_SLICES;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    #[default]
    Gwrm,
    /// GWRM on the solution's time integral.
    GwrmTi,
    /// GWRM on the solution's running average.
    GwrmTa,
    /// TI applied to the equations of TA.
    GwrmTaTi,
    Rk4,
    Trapezoid,
    BackwardEuler,
    GaussLegendre,
    Lobatto,
    /// The paper's standard GWRM, to the letter.
    Sgwrm,
    Euler,
    Heun,
}

impl std::str::FromStr for Method {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        serde_json::from_value(name.into()).map_err(|error| error.to_string().replace("variant", "method"))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Options {
    /// The wanted global error of each unknown, relative to its largest size over the span.
    pub tol: f64,
    pub method: Method,
    /// The paper's mode: the order K in time. Any of these four options turns that mode on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub order: Option<usize>,
    /// The paper's mode: the bound in criterion (28).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub epsilon: Option<f64>,
    /// The paper's mode: the order L in space.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub space_order: Option<usize>,
    /// The paper's mode: the number of equal subdomains in one space dimension.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub subdomains: Option<usize>,
    /// The share of a subdomain's width by which neighbours overlap. It makes `gwrm` stand for `sgwrm`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub overlap: Option<f64>,
    /// Cuts an ODE's span into this many slices, which are solved side by side.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slices: Option<usize>,
    /// Whether an ODE is transformed so that its local exponents are negative.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub transform: bool,
    /// For a stepper or `sgwrm`: this many equal steps, in place of adaptive ones.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steps: Option<usize>,
    /// For a stepper on a PDE: this many cells, in place of as many as `tol` calls for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cells: Option<usize>,
    /// For TI: the constant A. Without it, each unknown gets the one that makes its integral least steep.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shift: Option<f64>,
    /// For TA: Δ, half of the average's width. A fortieth of the span by default.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub half_width: Option<f64>,
    /// For TA: the derivative order n.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub derivative: Option<usize>,
    /// For an eigenproblem: the mode that is the solution, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mode: Option<usize>,
    /// Parameter values by name.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub set: BTreeMap<String, f64>,
    /// The work and memory that a pass may take, in units of the default.
    pub budget: f64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            tol: 1e-6,
            method: Method::Gwrm,
            order: None,
            epsilon: None,
            space_order: None,
            subdomains: None,
            overlap: None,
            slices: None,
            transform: false,
            steps: None,
            cells: None,
            shift: None,
            half_width: None,
            derivative: None,
            mode: None,
            set: BTreeMap::new(),
            budget: 1.0,
        }
    }
}

impl Options {
    /// What is wrong with the options, if anything.
    pub fn check(&self) -> Result<(), String> {
        let number = |name, value: Option<f64>, low: f64, high: f64| match value {
            Some(value) if !(low..=high).contains(&value) => {
                let [low, high, value] = [low, high, value].map(crate::inside::model::readable);
                Err(format!("`{name}` must lie between {low} and {high}, and is {value}."))
            }
            _ => Ok(()),
        };
        let count = |value: Option<usize>| value.map(|value| value as f64);
        number("tol", Some(self.tol), 1e-14, 0.5)?;
        number("epsilon", self.epsilon, 1e-15, 0.5)?;
        number("order", count(self.order), 3.0, HIGHEST_ORDER as f64)?;
        number("space_order", count(self.space_order), 6.0, 64.0)?;
        number("subdomains", count(self.subdomains), 1.0, 1000.0)?;
        number("overlap", self.overlap, 1e-4, 1.0)?;
        number("slices", count(self.slices), 1.0, MOST_SLICES as f64)?;
        if self.slices.is_some() && self.is_steered_locally() {
            let others = "another method, the paper's orders, `epsilon`, `overlap` or `transform`";
            return Err(format!("`slices` holds the default method to `tol`, and cannot be combined with {others}."));
        }
        number("steps", count(self.steps), 1.0, 1e7)?;
        number("cells", count(self.cells), FEWEST_CELLS as f64, MOST_CELLS as f64)?;
        number("shift", self.shift, -1e100, 1e100)?;
        number("half_width", self.half_width, 1e-300, 1e300)?;
        number("derivative", count(self.derivative), 0.0, crate::inside::smoothing::HIGHEST_DERIVATIVE as f64)?;
        number("mode", count(self.mode), 1.0, HIGHEST_MODE as f64)?;
        number("budget", Some(self.budget), 1e-6, 1e6)
    }

    /// Whether the result is one pass, whose error is measured and not held to `tol`.
    pub fn is_steered_locally(&self) -> bool {
        self.method != Method::Gwrm || self.paper().is_some() || self.overlap.is_some() || self.transform
    }

    /// The paper's mode, if it is asked for.
    pub fn paper(&self) -> Option<Paper> {
        let is_asked = self.order.or(self.space_order).or(self.subdomains).is_some() || self.epsilon.is_some();
        is_asked.then(|| self.orders())
    }

    /// The orders of the paper's mode and of `sgwrm`, with their defaults.
    pub(super) fn orders(&self) -> Paper {
        Paper {
            order: self.order.unwrap_or(8),
            epsilon: self.epsilon.unwrap_or(1e-3),
            space_order: self.space_order.unwrap_or(16),
            subdomains: self.subdomains.unwrap_or(if self.overlap.is_some() { 2 } else { 1 }),
        }
    }

    /// The settings of the first pass.
    pub fn settings(&self) -> Settings {
        Settings { budget: self.budget, ..self.paper().map_or(Settings::new(self.tol), Settings::paper) }
    }
}
