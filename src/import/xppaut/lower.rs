//! What the names and calls in an expression mean. Sums and shifts are written out.

use super::super::algebra;
use super::super::expr::{DELAY, Expr, MOST_NODES, Op, Relation, Shape, TIME};
use super::super::system::wish;
use super::super::{Checked, quote, refuse};
use super::Reader;
use super::parse::{self, INDEX};
use super::statements::Role;

/// XPPAUT's name, ours, and the number of arguments.
const BUILTINS: [(&str, &str, usize); 23] = [
    ("sin", "sin", 1),
    ("cos", "cos", 1),
    ("tan", "tan", 1),
    ("asin", "asin", 1),
    ("acos", "acos", 1),
    ("atan", "atan", 1),
    ("atan2", "atan2", 2),
    ("sinh", "sinh", 1),
    ("cosh", "cosh", 1),
    ("tanh", "tanh", 1),
    ("exp", "exp", 1),
    ("ln", "ln", 1),
    ("log", "ln", 1),
    ("log10", "log10", 1),
    ("sqrt", "sqrt", 1),
    ("abs", "abs", 1),
    ("heav", "step", 1),
    ("sign", "sign", 1),
    ("flr", "floor", 1),
    ("erf", "erf", 1),
    ("besselj", "besselj", 2),
    ("max", "max", 2),
    ("min", "min", 2),
];
/// What XPPAUT divides by in place of zero.
const LEAST_DIVISOR: f64 = 2.23e-15;
/// Of derived parameters that use each other, in an index.
const LONGEST_CHAIN: usize = 8;

impl Reader<'_> {
    pub fn expression(&mut self, text: &str, arguments: &[String], line: usize) -> Checked<Expr> {
        self.line = line;
        self.lower(&parse::expression(text, arguments, line)?, None)
    }

    /// `index` is the value of `i'` inside a sum.
    fn lower(&mut self, expr: &Expr, index: Option<i64>) -> Checked<Expr> {
        self.system.spend(1, self.line)?;
        match expr.shape() {
            Shape::Name(name) if self.declared.contains_key(name.as_str()) => Ok(Expr::name(&self.id(name))),
            Shape::Name(name) if name == "t" => Ok(Expr::name(TIME)),
            Shape::Name(name) if name == "pi" => Ok(Expr::leaf(Shape::Pi)),
            Shape::Argument(name) if name == INDEX => match index {
                Some(index) => Ok(Expr::number(index as f64)),
                None => refuse(self.line, "`i'` has a value only inside a `sum`."),
            },
            Shape::Apply(Op::Call(name), operands) if name == "sum" && operands.len() == 3 => self.sum(operands, index),
            Shape::Apply(op, operands) => {
                let operands: Vec<Expr> =
                    operands.iter().map(|part| self.lower(part, index)).collect::<Checked<_>>()?;
                match op {
                    Op::Call(name) => self.call(name, operands),
                    Op::Divide => Ok(self.quotient(&operands[0], &operands[1])),
                    _ => Ok(folded(Expr::apply(op.clone(), operands))),
                }
            }
            _ => Ok(expr.clone()),
        }
    }

    fn sum(&mut self, operands: &[Expr], outer: Option<i64>) -> Checked<Expr> {
        let [from, to] = [0, 1].map(|k| self.lower(&operands[k], outer).and_then(|end| self.whole(&end)));
        let mut terms = Vec::new();
        for index in from?..=to? {
            terms.push(self.lower(&operands[2], Some(index))?);
            if terms.len() > MOST_NODES {
                break;
            }
        }
        Ok(Expr::apply(Op::Sum, terms))
    }

    pub fn call(&mut self, name: &str, values: Vec<Expr>) -> Checked<Expr> {
        let line = self.line;
        match (self.declared.get(name).map(|declaration| &declaration.role), values.as_slice()) {
            (Some(Role::Network), [index]) => return self.network_value(name, index),
            (Some(Role::Function(_) | Role::Table), _) => return Ok(Expr::apply(Op::Call(self.id(name)), values)),
            _ => {}
        }
        if let Some(&(_, ours, count)) = BUILTINS.iter().find(|builtin| builtin.0 == name) {
            if values.len() != count {
                return refuse(line, format!("The number of arguments of `{name}` is {count}, not {}.", values.len()));
            }
            return Ok(Expr::apply(Op::Builtin(ours), values));
        }
        match (name, values.as_slice()) {
            ("erfc", [a]) => Ok(Expr::number(1.0).minus(&a.inside("erf"))),
            ("ceil", [a]) => Ok(a.ceiling()),
            ("mod", [a, b]) => Ok(self.modulo(a, b)),
            ("shift", [first, offset]) => {
                let Some(id) = first.as_name() else { return refuse(line, "`shift` starts from a name.") };
                let offset = self.whole(offset)?;
                self.shifted(id, offset)
            }
            ("delay", [variable, lag]) => self.delayed(variable, lag),
            ("del_shft", [first, offset, lag]) => {
                let variable = self.call("shift", vec![first.clone(), offset.clone()])?;
                self.delayed(&variable, lag)
            }
            ("ran" | "normal" | "poisson", _) => {
                refuse(line, format!("`{name}` is random noise, which cannot be solved here."))
            }
            ("bessely" | "besseli" | "lgamma" | "ishift" | "hom_bcs", _) => {
                refuse(line, format!("The function `{name}` is not available here."))
            }
            _ => Ok(Expr::apply(Op::Call(self.id(name)), values)),
        }
    }

    fn delayed(&mut self, variable: &Expr, lag: &Expr) -> Checked<Expr> {
        let is_variable = |name: &&str| self.declared.get(name).is_some_and(|known| known.role == Role::Variable);
        let Some(name) = variable.as_name().filter(is_variable) else {
            return refuse(self.line, "A `delay` takes the name of a variable that has a differential equation.");
        };
        self.delayed.insert(name.into());
        Ok(variable.with(Op::Builtin(DELAY), lag))
    }

    /// XPPAUT never divides by zero, so that `0/0` is 0. Only a divisor that is known to be zero is worth the guard.
    fn quotient(&self, a: &Expr, b: &Expr) -> Expr {
        let is_zero = self.constant(b, 0, &mut Vec::new()) == Some(0.0);
        if is_zero { a.over(&b.choose(b, &Expr::number(LEAST_DIVISOR))) } else { a.over(b) }
    }

    /// XPPAUT adds the divisor to a negative remainder. That is our `mod` only where the divisor is positive.
    fn modulo(&self, a: &Expr, b: &Expr) -> Expr {
        if self.constant(b, 0, &mut Vec::new()).is_some_and(|divisor| divisor > 0.0) {
            return a.with(Op::Builtin("mod"), b);
        }
        let remainder = a.remainder(b);
        remainder.plus(&remainder.compared(Relation::Less, &Expr::number(0.0)).choose(b, &Expr::number(0.0)))
    }

    /// The quantity that is declared `offset` places after `id`.
    pub fn shifted(&self, id: &str, offset: i64) -> Checked<Expr> {
        let name = wish(id);
        let neighbour = self
            .places
            .get(name)
            .and_then(|&(row, place)| self.rows[row].get(usize::try_from(offset.checked_add(place as i64)?).ok()?));
        match neighbour {
            Some(neighbour) => Ok(Expr::name(&self.id(neighbour))),
            None => refuse(self.line, format!("Nothing is declared {offset} places from {}.", quote(name))),
        }
    }

    /// An index or the end of a sum. The text is written out for its value, so its parameters are fixed from here on.
    pub fn whole(&mut self, expr: &Expr) -> Checked<i64> {
        let mut used = Vec::new();
        let Some(value) = self.constant(expr, 0, &mut used).filter(|value| value.is_finite()) else {
            return refuse(
                self.line,
                "An index, or the end of a `sum`, must be plain arithmetic on numbers and parameters.",
            );
        };
        self.frozen.extend(used.into_iter().map(|name| (name, self.line)));
        Ok(value as i64)
    }

    /// The value at the file's own parameters, which are added to `used`.
    fn constant(&self, expr: &Expr, depth: usize, used: &mut Vec<String>) -> Option<f64> {
        self.system.spend(expr.size(), self.line).ok()?;
        algebra::value(expr, &mut |id| {
            let declaration = self.declared.get(wish(id))?;
            match declaration.role {
                Role::Parameter(value) => {
                    used.push(declaration.name.clone());
                    Some(value)
                }
                Role::Derived | Role::Fixed if depth < LONGEST_CHAIN => {
                    self.constant(&parse::expression(&declaration.body, &[], self.line).ok()?, depth + 1, used)
                }
                _ => None,
            }
        })
    }
}

/// Arrays and sums leave arithmetic such as `3 - 0` behind, which is exact and reads better done.
fn folded(expr: Expr) -> Expr {
    let Shape::Apply(Op::Sum, terms) = expr.shape() else { return expr };
    let whole = |term: &Expr| term.as_number().filter(|value| value.fract() == 0.0);
    terms.iter().map(whole).sum::<Option<f64>>().map_or(expr.clone(), Expr::number)
}
