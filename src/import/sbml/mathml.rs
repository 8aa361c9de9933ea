//! Content MathML to expressions.

use roxmltree::Node;

use super::super::expr::{DELAY, Expr, Op, Shape, TIME};
use super::super::system::MOST_ARGUMENTS;
use super::super::{Checked, quote, refuse};
use super::xml::{attribute, child, elements, tag, text};
use super::{Reader, operators};

/// As the specification of Level 3 fixes it.
const AVOGADRO: f64 = 6.022_141_79e23;
/// Stands for infinity, which no parameter of ours may be. It leaves room for arithmetic.
const HUGE: f64 = 1e300;

impl Reader<'_> {
    /// The formula of an element. Level 3 Version 2 lets it be missing, and the element then does nothing.
    pub fn math(&mut self, owner: Node) -> Checked<Option<Expr>> {
        let Some(formula) = child(owner, "math").and_then(|math| elements(math).next()) else { return Ok(None) };
        let expr = self.expression(formula)?;
        self.system.admit(&expr, self.line(owner))?;
        Ok(Some(expr))
    }

    /// The arguments and the body of a function's definition.
    pub fn lambda(&mut self, definition: Node) -> Checked<Option<(Vec<String>, Expr)>> {
        let lambda = child(definition, "math").and_then(|math| math.descendants().find(|&node| tag(node) == "lambda"));
        let (bound, body): (Vec<Node>, Vec<Node>) =
            lambda.into_iter().flat_map(elements).partition(|&n| tag(n) == "bvar");
        let Some(&body) = body.first() else { return Ok(None) };
        if bound.len() > MOST_ARGUMENTS {
            return refuse(self.line(definition), format!("A function may have {MOST_ARGUMENTS} arguments at most."));
        }
        let arguments: Vec<String> = bound.into_iter().map(text).collect();
        self.locals = arguments.iter().map(|name| (name.clone(), Expr::leaf(Shape::Argument(name.clone())))).collect();
        let body = self.expression(body)?;
        self.locals.clear();
        Ok(Some((arguments, body)))
    }

    fn expression(&mut self, node: Node) -> Checked<Expr> {
        let line = self.line(node);
        Ok(match tag(node) {
            "apply" => self.application(node)?,
            "piecewise" => self.piecewise(node)?,
            "semantics" => self.only_child(node)?,
            "cn" => Expr::number(self.literal(node)?),
            "ci" => {
                let id = self.identifier(node)?;
                self.locals.get(&id).cloned().unwrap_or_else(|| Expr::name(&id))
            }
            "csymbol" if symbol(node) == "time" => Expr::name(TIME),
            "csymbol" if symbol(node) == "avogadro" => Expr::number(AVOGADRO),
            "true" => Expr::boolean(true),
            "false" => Expr::boolean(false),
            "pi" => Expr::leaf(Shape::Pi),
            "exponentiale" => Expr::number(1.0).inside("exp"),
            "infinity" => Expr::number(self.finite(f64::INFINITY, line)),
            "notanumber" => Expr::number(f64::NAN),
            "csymbol" => return refuse(line, format!("The symbol {} cannot stand here.", quote(symbol(node)))),
            other => return refuse(line, format!("{} is no value in SBML's mathematics.", quote(other))),
        })
    }

    fn identifier(&self, node: Node) -> Checked<String> {
        let id = text(node);
        if id.is_empty() || id.contains('#') {
            return refuse(self.line(node), format!("{} is no id.", quote(&id)));
        }
        Ok(id)
    }

    fn only_child(&mut self, node: Node) -> Checked<Expr> {
        match elements(node).next() {
            Some(inner) => self.expression(inner),
            None => refuse(self.line(node), format!("This {} is empty.", quote(tag(node)))),
        }
    }

    fn application(&mut self, node: Node) -> Checked<Expr> {
        let line = self.line(node);
        let mut parts = elements(node);
        let Some(head) = parts.next() else { return refuse(line, "This `apply` is empty.") };
        let mut qualifier = None;
        let mut operands = Vec::new();
        for part in parts {
            match tag(part) {
                "degree" | "logbase" => qualifier = Some(self.only_child(part)?),
                _ => operands.push(self.expression(part)?),
            }
        }
        self.system.spend(operands.len(), line)?;
        match tag(head) {
            "ci" if operands.is_empty() => Ok(Expr::name(&self.identifier(head)?)),
            "ci" => Ok(Expr::apply(Op::Call(self.identifier(head)?), operands)),
            "csymbol" => self.symbol_applied(symbol(head), &operands, line),
            name => {
                let count = operands.len();
                operators::apply(name, operands, qualifier).map_or_else(
                    || refuse(line, format!("SBML has no operator {} with {count} operands.", quote(name))),
                    Ok,
                )
            }
        }
    }

    fn symbol_applied(&mut self, symbol: &str, operands: &[Expr], line: usize) -> Checked<Expr> {
        match (symbol, operands) {
            ("delay", [value, lag]) if lag.is(0.0) => Ok(value.clone()),
            ("delay", [value, lag]) => Ok(value.with(Op::Builtin(DELAY), lag)),
            ("delay", _) => refuse(line, "A `delay` takes a value and a lag."),
            ("rateOf", [target]) => match target.as_name() {
                Some(id) => Ok(self.rate_of(id, line)),
                None => refuse(line, "`rateOf` takes the id of a quantity, and cannot stand in a function."),
            },
            _ => {
                refuse(line, format!("The function {} belongs to a package, and cannot be solved here.", quote(symbol)))
            }
        }
    }

    /// With no `otherwise` it has no value, and a solve that comes there stops.
    fn piecewise(&mut self, node: Node) -> Checked<Expr> {
        let mut value = match child(node, "otherwise") {
            Some(otherwise) => self.only_child(otherwise)?,
            None => Expr::number(f64::NAN),
        };
        for piece in node.children().rev().filter(|&piece| tag(piece) == "piece") {
            let [result, condition] = elements(piece).collect::<Vec<_>>()[..] else {
                return refuse(self.line(piece), "A `piece` holds a value and a condition.");
            };
            value = self.expression(condition)?.choose(&self.expression(result)?, &value);
        }
        Ok(value)
    }

    fn literal(&mut self, node: Node) -> Checked<f64> {
        let texts = node.children().filter(Node::is_text).filter_map(|part| part.text());
        let parts: Vec<&str> = texts.map(str::trim).filter(|part| !part.is_empty()).collect();
        let is_decimal = attribute(node, "base").is_none_or(|base| base == "10");
        let value = match (attribute(node, "type"), parts.as_slice()) {
            (Some("e-notation"), [mantissa, exponent]) => mantissa.parse::<f64>().ok().and_then(|mantissa| {
                // The mantissa may have an exponent of its own, which printing it removes.
                format!("{mantissa}e{exponent}").parse().ok()
            }),
            (Some("rational"), [a, b]) => a.parse::<f64>().ok().zip(b.parse::<f64>().ok()).map(|(a, b)| a / b),
            (_, [whole]) => whole.parse().ok(),
            _ => None,
        };
        match value.filter(|_| is_decimal) {
            Some(value) => Ok(self.finite(value, self.line(node))),
            None => refuse(self.line(node), format!("{} is no decimal number.", quote(&parts.join(" ")))),
        }
    }

    /// An attribute's number. `NaN` is how some programs say that there is none.
    pub fn number(&mut self, node: Node, name: &str) -> Checked<Option<Expr>> {
        let Some(written) = attribute(node, name) else { return Ok(None) };
        let line = self.line(node);
        match written.parse::<f64>() {
            Ok(value) if value.is_nan() => Ok(None),
            Ok(value) => Ok(Some(Expr::number(self.finite(value, line)))),
            Err(_) => refuse(line, format!("The `{name}` {} is no number.", quote(written))),
        }
    }

    fn finite(&mut self, value: f64, line: usize) -> f64 {
        if value.is_infinite() {
            self.system.note(line, format!("Infinity is written as {HUGE:e}."));
            return HUGE.copysign(value);
        }
        value
    }
}

/// The last word of a `csymbol`'s address.
fn symbol<'a>(node: Node<'a, '_>) -> &'a str {
    attribute(node, "definitionURL").and_then(|address| address.rsplit('/').next()).unwrap_or("")
}
