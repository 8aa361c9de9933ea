//! What complex values add to the lowering of expressions.

use super::parts::{self, IMAGINARY_UNIT, IMAGINARY_ZERO, Parts};
use super::{PARTS, TWIN, UNIT, height};
use crate::inside::model::DEEPEST_NESTING;
use crate::inside::model::check::scope::Scope;
use crate::inside::model::read::builtin::Builtin;
use crate::inside::model::read::syntax::{Expr, Operator, Shape, Symbol};
use crate::inside::model::remark::{Checked, Finding, Span, refuse};
use crate::inside::program::{Binary, Id, Unary};
use rustc_hash::{FxHashMap, FxHashSet};

pub const NOT_REAL: &str =
    "This takes only real values, and has a complex one. Use a part of it, such as `re(z)`, `im(z)` or `|z|`.";

#[derive(Clone, Copy, PartialEq)]
enum Function {
    Real,
    Imaginary,
    Argument,
    Conjugate,
}

const FUNCTIONS: [(&str, Function); 10] = [
    (PARTS[0], Function::Real),
    (PARTS[1], Function::Imaginary),
    ("re", Function::Real),
    ("im", Function::Imaginary),
    ("arg", Function::Argument),
    ("conj", Function::Conjugate),
    ("real", Function::Real),
    ("imag", Function::Imaginary),
    ("angle", Function::Argument),
    ("conjugate", Function::Conjugate),
];

fn function(name: &str) -> Option<Function> {
    FUNCTIONS.iter().find(|entry| entry.0.eq_ignore_ascii_case(name)).map(|entry| entry.1)
}

/// Whether it is `re`, `conj` or the like.
pub fn is_complex_function(name: &str) -> bool {
    function(name).is_some()
}

/// Whether a built-in function has a real value, whatever its argument.
pub fn gives_real(name: &str) -> bool {
    function(name).is_some_and(|function| function != Function::Conjugate) || Builtin::named(name) == Some(Builtin::Abs)
}

#[derive(Default)]
pub struct Complex {
    /// Whether the model has an imaginary unit.
    pub is_on: bool,
    parts: Parts,
    /// The nodes before this one have been split.
    next: usize,
    /// Nodes that take only real values and have complex ones, and all that are made of them.
    refused: FxHashSet<Id>,
    /// For each `|z|`, its square.
    norms: FxHashMap<Id, Id>,
    /// The values of the arguments, while a function's body is lowered for one call.
    bound: Vec<Id>,
    /// The height of the bodies that are being lowered.
    depth: usize,
}

impl Scope<'_> {
    /// Splits the nodes that `expr` has added to the graph, and gives its value.
    pub fn split_new(&mut self, expr: &Expr, mut id: Id) -> Checked<Id> {
        if !self.complex.is_on {
            return Ok(id);
        }
        if let Shape::Chain(first, rest) = &expr.shape
            && let (Shape::Number(0.0), [(Operator::Times | Operator::Beside, factor)]) = (&first.shape, &rest[..])
            && factor.as_name().is_some()
            && self.lower(factor).ok() == self.graph.find(IMAGINARY_UNIT)
        {
            id = self.graph.var(IMAGINARY_ZERO);
        }
        if !self.split_rest() {
            return refuse(&expr.span, NOT_REAL);
        }
        if self.complex.refused.contains(&id) { Err(Finding::silent()) } else { Ok(id) }
    }

    /// False if some operation takes only real values.
    fn split_rest(&mut self) -> bool {
        let Complex { parts, refused, next, .. } = &mut self.complex;
        let mut is_sound = true;
        for (id, node) in self.graph.nodes_from(*next).collect::<Vec<_>>() {
            if node.operands().any(|a| refused.contains(&a)) {
                refused.insert(id);
            } else if !parts.split(&mut self.graph, id) {
                refused.insert(id);
                is_sound = false;
            }
        }
        *next = self.graph.size();
        is_sound
    }

    pub fn is_complex(&mut self, id: Id) -> bool {
        if self.complex.is_on {
            self.split_rest();
        }
        self.complex.parts.is_complex(id)
    }

    /// What a linear `change` of real values makes of any value.
    pub fn by_parts(&mut self, value: Id, change: impl Fn(&mut Self, Id) -> Checked<Id>) -> Checked<Id> {
        if !self.is_complex(value) {
            return change(self, value);
        }
        let [x, y] = self.complex.parts.of(&mut self.graph, value);
        let changed = [change(self, x)?, change(self, y)?];
        Ok(parts::joined(&mut self.graph, changed))
    }

    /// `None` unless the symbol is the unit, a complex unknown, or an argument that has a value.
    pub fn complex_symbol(&mut self, symbol: &Symbol, span: &Span) -> Checked<Option<Id>> {
        if !self.complex.is_on {
            return Ok(None);
        } else if symbol.name == UNIT {
            return Ok(Some(self.graph.var(IMAGINARY_UNIT)));
        } else if let Some(k) = self.arguments.iter().position(|&name| name == symbol.name && symbol.is_plain()) {
            return Ok(self.complex.bound.get(k).copied());
        }
        let name = symbol.name.trim_start_matches(TWIN);
        let [real, twin] = [name.into(), format!("{TWIN}{name}")].map(|name| Symbol { name, ..symbol.clone() });
        let Some((real, twin)) = self.derivative(&real, span)?.zip(self.derivative(&twin, span)?) else {
            return Ok(None);
        };
        let pair = [self.state(real, span)?, self.state(twin, span)?];
        Ok(Some(parts::joined(&mut self.graph, pair)))
    }

    /// `None` unless it is `re`, `conj` or the like. In a real model, `Re(…)` is more likely a number that is missing.
    pub fn complex_function(&mut self, name: &str, argument: &Expr) -> Option<Checked<Id>> {
        let function = function(name).filter(|_| self.complex.is_on || name.starts_with(char::is_lowercase))?;
        Some(self.lower(argument).map(|id| {
            self.is_complex(id);
            let graph = &mut self.graph;
            let z = self.complex.parts.of(graph, id);
            match function {
                Function::Real => z[0],
                Function::Imaginary => z[1],
                Function::Argument => parts::argument(graph, z),
                Function::Conjugate => {
                    let mirrored = parts::conjugate(graph, z);
                    parts::joined(graph, mirrored)
                }
            }
        }))
    }

    /// As [`Builtin::build`], but the absolute value of a complex number is its modulus.
    pub fn build(&mut self, builtin: Builtin, arguments: &[Id]) -> Id {
        if builtin != Builtin::Abs || !self.is_complex(arguments[0]) {
            return builtin.build(&mut self.graph, arguments);
        }
        let z = self.complex.parts.of(&mut self.graph, arguments[0]);
        let norm = parts::norm(&mut self.graph, z);
        let modulus = self.graph.unary(Unary::Sqrt, norm);
        self.complex.norms.insert(modulus, norm);
        modulus
    }

    /// A power. That of `|z|` is taken from `|z|²`, which has no root and so is smooth at zero.
    pub fn raise(&mut self, base: Id, exponent: Id) -> Id {
        let Some(&norm) = self.complex.norms.get(&base) else { return self.graph.binary(Binary::Pow, base, exponent) };
        let half = self.graph.scale(0.5, exponent);
        self.graph.binary(Binary::Pow, norm, half)
    }

    /// A call of the model's `number`-th definition, if an argument is complex. The body was lowered for real ones, for
    /// which `re` and `abs` mean something else, so it is lowered again.
    pub fn complex_call(&mut self, whole: &Expr, number: usize, values: &[Id]) -> Option<Checked<Id>> {
        values.iter().find(|&&value| self.is_complex(value))?;
        let function = &self.survey.definitions[number];
        let depth = self.complex.depth + height(function.body);
        if depth > DEEPEST_NESTING {
            let message = format!("These functions are nested too deeply; the limit is {DEEPEST_NESTING} levels.");
            return Some(refuse(&whole.span, message));
        }
        // A body that folds to nothing for real arguments still takes time.
        function.body.walk(&mut |_| self.expanded += 1);
        let outer_names = std::mem::replace(&mut self.arguments, &function.arguments);
        let outer_values = std::mem::replace(&mut self.complex.bound, values.to_vec());
        let outer_depth = std::mem::replace(&mut self.complex.depth, depth);
        let value = self.lower(function.body);
        self.arguments = outer_names;
        self.complex.bound = outer_values;
        self.complex.depth = outer_depth;
        Some(value)
    }
}
