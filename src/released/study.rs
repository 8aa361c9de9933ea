//! The names of `gwrm::study`.

pub use crate::inside::study::{
    Answer, Backlog, Done, Fingerprint, Job, MOST_GHOSTS, MOST_VIEWS, Method, Observer, Options, Outcome, Parcel,
    Progress, Sampler, Solved, Stats, Status, Study, View, run, run_model,
};

pub mod clock {
    pub use crate::inside::study::clock::now;
}

pub mod export {
    pub use crate::inside::study::export::{series, values};
}

pub mod file {
    pub use crate::inside::study::file::{FileError, read, write};
}

pub mod gallery {
    pub use crate::inside::study::gallery::{EXAMPLES, example};
}

pub mod lessons {
    pub use crate::inside::study::lessons::{LESSONS, Lesson, lesson, locate, step};
}

pub mod link {
    pub use crate::inside::study::link::{Link, LinkError, decode, encode, fragment, url};
}

pub mod method {
    pub use crate::inside::study::method::pass;
}

pub mod number {
    pub use crate::inside::study::number::{power_of_ten, readable, round, round_up};
}

pub mod probes {
    pub use crate::inside::study::probes::{Chart, Scale, Series, Style, Subject, run};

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
        pub use crate::inside::study::probes::smoothing::{
            DEFAULT_ORDER, FORMS, ORDERS, beside_standard, in_one_interval,
        };
    }
}

pub mod report {
    pub use crate::inside::study::report::{Point, Table, check_points, default_points, json, rows_at};
}

pub mod request {
    pub use crate::inside::study::request::{Request, absorb_set};
}

pub mod sliders {
    pub use crate::inside::study::sliders::{Scale, Slider, Sliders};
}

pub mod space {
    pub use crate::inside::study::space::{Overview, even_steps};
}
