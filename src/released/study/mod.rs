//! The names of `gwrm::study`.

mod document;
mod job;
mod options;
mod outcome;
mod solved;

pub use crate::inside::study::{
    Backlog, MOST_GHOSTS, MOST_VIEWS, Observer, Parcel, Progress, Sampler, Stats, Status, View,
};
pub use document::{Study, file, gallery, lessons, link, request};
pub use job::{Answer, Done, Job};
pub use options::{Method, Options};
pub use outcome::{Outcome, report, run, run_model};
pub use solved::{Fingerprint, Solved, export};

use super::outgrown;

pub mod clock {
    pub use crate::inside::study::clock::now;
}

pub mod method {
    use super::Options;
    use crate::released::gwrm::{Listener, Pass};
    use crate::released::model::Model;

    pub fn pass(model: &Model, options: &Options, listener: &mut Listener) -> Result<Pass, String> {
        crate::inside::study::method::pass(model, &options.inside(), listener)
    }
}

pub mod number {
    pub use crate::inside::study::number::{power_of_ten, round, round_up, typeset as readable};
}

pub mod probes {
    use super::{Options, View};
    pub use crate::inside::study::probes::{Chart, Scale, Series, Style, Subject};

    pub fn run(text: &str, options: &Options, view: &View, part: usize) -> Option<Chart> {
        crate::inside::study::probes::run(text, &options.inside(), view, part)
    }

    pub mod comparison {
        pub use crate::inside::study::probes::comparison::{METHODS, chosen, methods, precision, precision_parts};
    }

    pub mod diagnostics {
        pub use crate::inside::study::probes::diagnostics::{WINDOW, coefficients, exponents, intervals, modes};
    }

    pub mod differences {
        pub use crate::inside::study::probes::differences::{Setting, Tuned, at_equal_error, parts, tune};
    }

    pub mod resolution {
        pub use crate::inside::study::probes::resolution::{CURVES, chart};
    }

    pub mod roots {
        pub use crate::inside::study::probes::roots::{SOLVERS, basins};
    }

    pub mod smoothing {
        pub use crate::inside::study::probes::smoothing::{DEFAULT_ORDER, ORDERS, beside_standard, in_one_interval};
        use crate::released::study::Method;

        pub const FORMS: [(Method, &str); 5] = [
            (Method::Gwrm, "Standard"),
            (Method::GwrmTi, "TI"),
            (Method::GwrmTa, "TA"),
            (Method::GwrmTaTi, "TA with TI"),
            (Method::GwrmTa, "TA, short"),
        ];
    }
}

pub mod sliders {
    pub use crate::inside::study::sliders::{Scale, Slider, Sliders};
}

pub mod space {
    pub use crate::inside::study::Overview;
    pub use crate::inside::study::number::even_steps;
}
