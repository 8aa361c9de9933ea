//! The names of `gwrm::model`.

pub use crate::inside::model::{
    Axis, Boundary, DEEPEST_NESTING, Diagnostic, Event, LONGEST_TEXT, Literal, MOST_FIELDS, MOST_OPERATIONS,
    MOST_SPECTRAL_PARAMETERS, MOST_UNKNOWNS, Model, Named, Parameter, Span, Unknown, parse, parse_with, readable,
};

pub mod builtin {
    pub use crate::inside::model::builtin::{BUILTINS, Builtin};
}

pub mod edit {
    pub use crate::inside::model::edit::{initial_value, spell, with_numbers};
}

pub mod highlight {
    pub use crate::inside::model::highlight::{Run, highlight};
}

pub mod lexer {
    pub use crate::inside::model::lexer::{Kind, Token, plain_name, tokenize};
}

pub mod mathml {
    pub use crate::inside::model::mathml::{equations, escape};
}

pub mod syntax {
    pub use crate::inside::model::syntax::{Expr, Form, Operator, Shape, Slider, Statement, Symbol, parse};
}
