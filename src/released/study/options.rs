//! The options as released, without the methods and choices that came later.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::inside::study as inside;
use crate::released::gwrm::{Paper, Settings};
use crate::released::smoothing::Smoothing;
use crate::released::steppers::Scheme;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    #[default]
    Gwrm,
    GwrmTi,
    GwrmTa,
    GwrmTaTi,
    Rk4,
    Trapezoid,
    BackwardEuler,
    GaussLegendre,
    Lobatto,
}

impl Method {
    pub const ALL: [(Self, &str, &str); 9] = [
        (Self::Gwrm, "gwrm", "GWRM"),
        (Self::Rk4, "rk4", "RK4"),
        (Self::Trapezoid, "trapezoid", "Trapezoid"),
        (Self::BackwardEuler, "backward-euler", "Backward Euler"),
        (Self::GaussLegendre, "gauss-legendre", "Gauss-Legendre"),
        (Self::Lobatto, "lobatto", "Lobatto IIIC"),
        (Self::GwrmTi, "gwrm-ti", "TI"),
        (Self::GwrmTa, "gwrm-ta", "TA"),
        (Self::GwrmTaTi, "gwrm-ta-ti", "TA with TI"),
    ];

    pub fn scheme(self) -> Option<Scheme> {
        match self {
            Self::Gwrm | Self::GwrmTi | Self::GwrmTa | Self::GwrmTaTi => None,
            Self::Rk4 => Some(Scheme::Rk4),
            Self::Trapezoid => Some(Scheme::Trapezoid),
            Self::BackwardEuler => Some(Scheme::BackwardEuler),
            Self::GaussLegendre => Some(Scheme::GaussLegendre),
            Self::Lobatto => Some(Scheme::Lobatto),
        }
    }

    fn inside(self) -> inside::Method {
        match self {
            Self::Gwrm => inside::Method::Gwrm,
            Self::GwrmTi => inside::Method::GwrmTi,
            Self::GwrmTa => inside::Method::GwrmTa,
            Self::GwrmTaTi => inside::Method::GwrmTaTi,
            Self::Rk4 => inside::Method::Rk4,
            Self::Trapezoid => inside::Method::Trapezoid,
            Self::BackwardEuler => inside::Method::BackwardEuler,
            Self::GaussLegendre => inside::Method::GaussLegendre,
            Self::Lobatto => inside::Method::Lobatto,
        }
    }
}

impl std::str::FromStr for Method {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        serde_json::from_value(name.into()).map_err(|error| match name.parse::<inside::Method>() {
            Ok(_) => super::outgrown(&format!("The method `{name}`")),
            Err(_) => error.to_string().replace("variant", "method"),
        })
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Options {
    pub tol: f64,
    pub method: Method,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub order: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub epsilon: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub space_order: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub subdomains: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steps: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cells: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shift: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub half_width: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub derivative: Option<usize>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub set: BTreeMap<String, f64>,
    pub budget: f64,
}

impl Default for Options {
    fn default() -> Self {
        Self::with_method(&inside::Options::default(), Method::Gwrm)
    }
}

impl Options {
    pub fn check(&self) -> Result<(), String> {
        self.inside().check()
    }

    pub fn paper(&self) -> Option<Paper> {
        self.inside().paper()
    }

    pub fn settings(&self) -> Settings {
        self.inside().settings()
    }

    pub fn is_steered_locally(&self) -> bool {
        self.inside().is_steered_locally()
    }

    pub fn smoothing(&self, span: [f64; 2]) -> Option<Smoothing> {
        self.inside().smoothing(span)
    }

    #[allow(clippy::needless_update, reason = "options that came later take their defaults")]
    pub(crate) fn inside(&self) -> inside::Options {
        inside::Options {
            tol: self.tol,
            method: self.method.inside(),
            order: self.order,
            epsilon: self.epsilon,
            space_order: self.space_order,
            subdomains: self.subdomains,
            steps: self.steps,
            cells: self.cells,
            shift: self.shift,
            half_width: self.half_width,
            derivative: self.derivative,
            set: self.set.clone(),
            budget: self.budget,
            ..inside::Options::default()
        }
    }

    /// `None` if `options` choose something that came later.
    pub(crate) fn of(options: &inside::Options) -> Option<Self> {
        let (method, ..) = Method::ALL.into_iter().find(|(method, ..)| method.inside() == options.method)?;
        Some(Self::with_method(options, method)).filter(|copy| copy.inside() == *options)
    }

    fn with_method(options: &inside::Options, method: Method) -> Self {
        Self {
            tol: options.tol,
            method,
            order: options.order,
            epsilon: options.epsilon,
            space_order: options.space_order,
            subdomains: options.subdomains,
            steps: options.steps,
            cells: options.cells,
            shift: options.shift,
            half_width: options.half_width,
            derivative: options.derivative,
            set: options.set.clone(),
            budget: options.budget,
        }
    }
}
