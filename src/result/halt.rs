//! The reason for stopping short.

use serde::{Deserialize, Serialize};

/// Why a pass ended early.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Halt {
    /// In the model's terms, without the time.
    pub cause: String,
    pub out_of_budget: bool,
}

impl Halt {
    pub fn because(cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), out_of_budget: false }
    }

    pub fn budget(cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), out_of_budget: true }
    }
}

/// A time from which a pass knows that it may be wrong, whatever another pass says.
#[derive(Clone, Debug)]
pub(crate) struct Doubt {
    pub from: f64,
    pub cause: String,
}
