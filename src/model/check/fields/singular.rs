//! Terms that are infinite at a point: `δ(x - a)`, and the derivative of an expression that jumps. Each stands in the
//! graph as `Var::Mode` of its number, until the rates are known.

use crate::inside::model::check::scope::Scope;
use crate::inside::model::read::syntax::Expr;
use crate::inside::model::remark::{Checked, Span, refuse};
use crate::inside::program::{Graph, Id, Var};

pub struct Singular {
    /// What it is the derivative of. That may hold earlier singular terms.
    pub of: Id,
    /// Its value everywhere else.
    pub regular: Id,
    pub delta: Option<Delta>,
    pub span: Span,
}

/// `δ(argument)`, where the argument is linear along one axis.
#[derive(Clone, Copy)]
pub struct Delta {
    pub axis: u8,
    pub argument: Id,
    pub slope: Id,
}

impl Scope<'_> {
    pub fn singular(&mut self, term: Singular) -> Id {
        let terms = &mut self.fields.singular;
        let known = terms.iter().position(|other| other.of == term.of);
        let number = known.unwrap_or(terms.len());
        terms.extend(known.is_none().then_some(term));
        self.graph.var(Var::Mode(number as u32))
    }

    pub fn point_source(&mut self, whole: &Expr, argument: &Expr) -> Checked<Id> {
        let argument = self.lower(argument)?;
        let graph = &mut self.graph;
        let is_free = |var| !matches!(var, Var::Parameter(_));
        let gradient = graph.gradients(&[argument], is_free).and_then(|mut all| all.pop()).unwrap_or_default();
        let (axis, slope) = match gradient[..] {
            [(Var::Space(axis), slope)] if !graph.vars(&[slope]).into_iter().any(is_free) => (axis, slope),
            _ => {
                let rule = "In a PDE, an impulse stands at a fixed place, as in `δ(x - 1)`, and outside any function";
                return refuse(&whole.span, format!("{rule}. For any other, use a narrow Gaussian."));
            }
        };
        let regular = graph.constant(0.0);
        let step = graph.at_least(argument, regular);
        let of = graph.div(step, slope);
        Ok(self.singular(Singular {
            of,
            regular,
            delta: Some(Delta { axis, argument, slope }),
            span: whole.span.clone(),
        }))
    }
}

/// The expressions away from those points.
pub fn regular(graph: &mut Graph, terms: &[Singular], roots: &[Id]) -> Vec<Id> {
    let values: Vec<(Var, Id)> = (0..).map(Var::Mode).zip(terms.iter().map(|term| term.regular)).collect();
    if values.is_empty() { roots.to_vec() } else { graph.assign(roots, &values) }
}

/// Those that stand in the expressions.
pub fn within<'a>(graph: &Graph, terms: &'a [Singular], roots: &[Id]) -> Vec<&'a Singular> {
    let term = |var| if let Var::Mode(number) = var { terms.get(number as usize) } else { None };
    graph.vars(roots).into_iter().filter_map(term).collect()
}
