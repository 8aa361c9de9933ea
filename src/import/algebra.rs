//! Looking through definitions, and solving for a name.

use std::collections::HashSet;

use super::expr::{DEEPEST, Expr, Op, Shape};
use super::system::{Kind, System};
use super::{Checked, refuse};

pub fn mentions_any(expr: &Expr, ids: &HashSet<String>) -> bool {
    expr.mentions().into_iter().any(|id| ids.contains(id))
}

/// `expr` with the formulas and functions among `ids` written out, and the calls whose arguments mention any.
pub fn written_out(system: &System, expr: &Expr, ids: &HashSet<String>, line: usize) -> Checked<Expr> {
    Opening { system, ids, line }.open(expr, 0)
}

struct Opening<'a> {
    system: &'a System,
    ids: &'a HashSet<String>,
    line: usize,
}

impl Opening<'_> {
    fn open(&self, expr: &Expr, depth: usize) -> Checked<Expr> {
        if depth > DEEPEST {
            return refuse(self.line, "The definitions used here are circular, or nested too deeply.");
        }
        self.system.admit(expr, self.line)?;
        if !mentions_any(expr, self.ids) {
            return Ok(expr.clone());
        }
        match expr.shape() {
            Shape::Name(id) => match self.system.kind(id) {
                Some(Kind::Formula(body)) => self.open(body, depth + 1),
                _ => Ok(expr.clone()),
            },
            Shape::Apply(op, operands) => {
                if let Op::Call(id) = op
                    && let Some(Kind::Function(arguments, body)) = self.system.kind(id)
                {
                    self.system.spend(body.size(), self.line)?;
                    return self.open(&body.called(arguments, operands), depth + 1);
                }
                let operands = operands.iter().map(|operand| self.open(operand, depth + 1));
                Ok(Expr::apply(op.clone(), operands.collect::<Checked<_>>()?))
            }
            _ => Ok(expr.clone()),
        }
    }
}

/// `slope*x + rest`, where neither part mentions `x`.
pub struct Linear {
    pub slope: Expr,
    pub rest: Expr,
}

impl Linear {
    /// `None` if `expr` has no such form.
    pub fn of(expr: &Expr, x: &str) -> Option<Self> {
        let is_free = |expr: &Expr| !expr.mentions().contains(&x);
        if is_free(expr) {
            return Some(Self { slope: Expr::number(0.0), rest: expr.clone() });
        }
        let Shape::Apply(op, operands) = expr.shape() else {
            return Some(Self { slope: Expr::number(1.0), rest: Expr::number(0.0) });
        };
        let bound: Vec<usize> = (0..operands.len()).filter(|&k| !is_free(&operands[k])).collect();
        let split = match (op, bound.as_slice()) {
            (Op::Sum, _) => (0..operands.len()).collect(),
            (Op::Negate | Op::Product, [_]) | (Op::Divide, [0]) => bound,
            (Op::If, [1 | 2, ..]) => vec![1, 2],
            _ => return None,
        };
        let mut slopes = operands.clone();
        let mut rests = operands.clone();
        for k in split {
            let part = Self::of(&operands[k], x)?;
            slopes[k] = part.slope;
            rests[k] = part.rest;
        }
        Some(Self { slope: Expr::apply(op.clone(), slopes), rest: Expr::apply(op.clone(), rests) })
    }

    /// The `x` that makes it zero.
    pub fn root(&self) -> Expr {
        let terms = self.rest.parts(&Op::Sum).iter().map(Expr::negated);
        match self.slope.as_negative() {
            Some(slope) => self.rest.over(&slope),
            None => Expr::apply(Op::Sum, terms.collect()).over(&self.slope),
        }
    }
}

/// The value of plain arithmetic, with those of names from `lookup`. `None` for anything else.
pub fn value(expr: &Expr, lookup: &mut dyn FnMut(&str) -> Option<f64>) -> Option<f64> {
    let (op, operands) = match expr.shape() {
        Shape::Number(value) => return Some(*value),
        Shape::Pi => return Some(std::f64::consts::PI),
        Shape::Name(id) => return lookup(id),
        Shape::Apply(op, operands) => (op, operands),
        Shape::Argument(_) | Shape::TooLarge => return None,
    };
    let values: Vec<f64> = operands.iter().map(|operand| value(operand, lookup)).collect::<Option<_>>()?;
    let truth = |holds: bool| f64::from(u8::from(holds));
    Some(match (op, values.as_slice()) {
        (Op::Sum, _) => values.iter().sum(),
        (Op::Product, _) => values.iter().product(),
        (Op::And, _) => truth(!values.contains(&0.0)),
        (Op::Or, _) => truth(values.iter().any(|&value| value != 0.0)),
        (Op::Negate, &[a]) => -a,
        (Op::Divide, &[a, b]) => a / b,
        (Op::Power, &[a, b]) => libm::pow(a, b),
        (Op::Compare(relation), &[a, b]) => truth(relation.holds(a, b)),
        (Op::If, &[condition, a, b]) => {
            if condition == 0.0 {
                b
            } else {
                a
            }
        }
        (Op::Builtin("abs"), &[a]) => a.abs(),
        (Op::Builtin("sqrt"), &[a]) => a.sqrt(),
        (Op::Builtin("floor"), &[a]) => a.floor(),
        (Op::Builtin("step"), &[a]) => truth(a >= 0.0),
        (Op::Builtin("min"), &[a, b]) => a.min(b),
        (Op::Builtin("max"), &[a, b]) => a.max(b),
        (Op::Builtin("mod"), &[a, b]) => a - b * (a / b).floor(),
        _ => return None,
    })
}
