//! The result of a fit, and the JSON and CSV that scripts read.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::inside::study::Outcome;
use crate::inside::study::report::{self, cell};

#[derive(Default, Serialize, Deserialize)]
pub struct Fitted {
    /// The status, the message, the notes, and the largest relative error of a value. It holds no solution.
    pub outcome: Outcome,
    /// Empty if the fit could not be made.
    pub estimates: Vec<Estimate>,
    /// Those of the notes that are about the fit, and not in the message.
    pub cautions: Vec<String>,
    pub sum_of_squares: f64,
    pub residuals: Vec<Residual>,
    pub steps: usize,
    /// Whether the slopes came of the sensitivity equations, and not of differences.
    pub is_exact: bool,
    /// The model, with the values written in.
    pub text: String,
}

#[derive(Serialize, Deserialize)]
pub struct Estimate {
    pub label: String,
    pub value: f64,
    /// NaN where the data give none.
    pub standard_error: f64,
}

#[derive(Serialize, Deserialize)]
pub struct Residual {
    pub t: f64,
    pub name: String,
    pub measured: f64,
    pub fitted: f64,
}

impl Fitted {
    pub fn failed(outcome: Outcome) -> Self {
        Self { outcome, ..Self::default() }
    }

    pub fn json(&self) -> Value {
        let mut result = report::verdict(&self.outcome);
        if self.estimates.is_empty() {
            return result;
        }
        let by_label = |number: fn(&Estimate) -> f64| -> Map<String, Value> {
            self.estimates.iter().map(|estimate| (estimate.label.clone(), number(estimate).into())).collect()
        };
        result["found"] = by_label(|estimate| estimate.value).into();
        result["standard_errors"] = by_label(|estimate| estimate.standard_error).into();
        result["residual"] = self.sum_of_squares.into();
        result["residuals"] = json!(self.residuals);
        result["stats"] = json!({"steps": self.steps, "slopes": if self.is_exact { "exact" } else { "differences" }});
        result["model"] = self.text.clone().into();
        result
    }

    pub fn csv(&self) -> String {
        let line = |found: &Estimate| format!("{},{:?},{:?}\n", cell(&found.label), found.value, found.standard_error);
        ["name,value,standard_error\n".into()].into_iter().chain(self.estimates.iter().map(line)).collect()
    }

    pub fn residuals_csv(&self) -> String {
        let line = |Residual { t, name, measured, fitted }: &Residual| {
            format!("{t:?},{},{measured:?},{fitted:?},{:?}\n", cell(name), measured - fitted)
        };
        ["t,name,measured,fitted,residual\n".into()].into_iter().chain(self.residuals.iter().map(line)).collect()
    }
}
