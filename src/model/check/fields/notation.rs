//! A PDE's shorthands, written out before its names are surveyed: derivatives and values of named expressions, one line
//! for all sides, and the time that a steady problem lacks.

use super::{BOUNDARY, DIVERGENCE, INSULATED, INTEGRAL, LAPLACIAN, PARTIAL, VALUE};
use crate::inside::model::read::builtin::Builtin;
use crate::inside::model::read::lexer::GUESS_SIGNS;
use crate::inside::model::read::syntax::{Expr, Form, Shape, Statement, Symbol};
use crate::inside::model::remark::{Finding, NOWHERE, Span};
use crate::inside::sorting::SharedSort;
use std::collections::{BTreeMap, BTreeSet};

const TIME: &str = "t";

/// What the statements no longer tell.
#[derive(Default)]
pub struct Marks {
    /// Whether the text has no time. It is then given the span `t = 0..1`.
    pub is_steady: bool,
    /// Directions in space, and where they are said to be.
    pub insulated: Vec<(String, Span)>,
}

struct Axis {
    name: String,
    ends: [Expr; 2],
    periodic: bool,
}

struct Names {
    /// In the order of their names.
    axes: Vec<Axis>,
    /// Each with its arguments.
    defined: BTreeMap<String, Vec<Expr>>,
    /// Those with a start, such as `u(0, x)` or `s(0)`.
    started: BTreeSet<String>,
}

pub fn prepare(text: &str, statements: &mut Vec<Statement>, mistakes: &mut Vec<Finding>) -> Marks {
    let axes = axes(statements);
    if axes.is_empty() {
        return Marks::default();
    }
    let mut used = BTreeSet::new();
    for_each_side(statements, &mut |side| used.extend(side.symbols().into_iter().flat_map(names_in)));
    let has_span = statements.iter().any(|s| matches!(&s.form, Form::Extent { name, .. } if name == TIME));
    let has_operator = [PARTIAL, LAPLACIAN, DIVERGENCE, BOUNDARY].iter().any(|name| used.contains(*name));
    let is_steady = !has_span && !used.contains(TIME) && (axes.len() > 1 || has_operator);
    if !has_span && !is_steady && axes.len() == 1 && !has_operator {
        return Marks::default();
    }
    let mut names = Names::new(text, statements, axes, is_steady);
    let mut marks = Marks { is_steady, insulated: Vec::new() };
    if is_steady {
        names.add_time(text, statements);
        names = Names::new(text, statements, names.axes, false);
    }
    for_each_side(statements, &mut |side| names.write_out(side));
    for statement in std::mem::take(statements) {
        let Form::Equality { left: Expr { shape: Shape::Apply(head, arguments), .. }, right, .. } = &statement.form
        else {
            statements.push(statement);
            continue;
        };
        match (head.name.as_str(), &arguments[..]) {
            (INSULATED, [axis]) => marks.insulated.push((axis.to_string(), statement.span.clone())),
            (BOUNDARY, [left, place @ ..]) => {
                let conditions = names.on_sides([left, right], place);
                if conditions.is_empty() {
                    let message = "Every direction is periodic, so there is no boundary. Remove this condition.";
                    mistakes.push(Finding::new(&statement.span, message));
                }
                statements.extend(conditions.into_iter().map(|form| Statement { form, span: statement.span.clone() }));
            }
            (PARTIAL | LAPLACIAN | DIVERGENCE | INTEGRAL, _) if !names.defined.contains_key(&head.name) => {
                let left = call(&head.name, arguments[0].clone(), arguments[1..].iter().cloned());
                let form = Form::Equality { left, right: right.clone(), slider: None };
                statements.push(Statement { form, span: statement.span });
            }
            _ => statements.push(statement),
        }
    }
    marks
}

fn axes(statements: &[Statement]) -> Vec<Axis> {
    let axis = |statement: &Statement| match &statement.form {
        Form::Extent { name, ends, periodic } if name != TIME => {
            Some(Axis { name: name.clone(), ends: ends.clone(), periodic: *periodic })
        }
        _ => None,
    };
    // A third is refused later.
    let mut axes: Vec<Axis> = statements.iter().filter_map(axis).take(2).collect();
    axes.order_by(|a, b| a.name.cmp(&b.name));
    axes
}

/// A symbol's name, and time if it may be a derivative in time.
fn names_in(symbol: &Symbol) -> Vec<String> {
    let is_short = |letters: &str| letters.chars().all(|letter| "txyzr".contains(letter));
    let has_suffix =
        symbol.name.rsplit_once('_').is_some_and(|(_, letters)| letters.contains(TIME) && is_short(letters));
    let is_timed = has_suffix || symbol.primes > 0 || symbol.by.iter().any(|by| by == TIME);
    [symbol.name.clone()].into_iter().chain(is_timed.then(|| TIME.into())).collect()
}

fn for_each_side(statements: &mut [Statement], visit: &mut dyn FnMut(&mut Expr)) {
    for statement in statements {
        match &mut statement.form {
            Form::Equality { left, right, .. } => [left, right].into_iter().for_each(&mut *visit),
            Form::Event { condition, assignments, .. } => {
                assignments
                    .iter_mut()
                    .flat_map(|(target, value)| [target, value])
                    .chain([condition])
                    .for_each(&mut *visit);
            }
            Form::Extent { .. } => {}
        }
    }
}

fn at(span: &Span, shape: Shape) -> Expr {
    Expr { shape, span: span.clone() }
}

fn plain(name: &str) -> Symbol {
    Symbol { name: name.into(), ..Symbol::default() }
}

fn named(name: &str, span: &Span) -> Expr {
    at(span, Shape::Symbol(plain(name)))
}

/// In brackets, so that it is not taken for the head of a function's definition.
fn call(function: &str, first: Expr, rest: impl IntoIterator<Item = Expr>) -> Expr {
    let span = first.span.clone();
    let applied = Shape::Apply(plain(function), [first].into_iter().chain(rest).collect());
    at(&span, Shape::Brackets(Box::new(at(&span, applied))))
}

impl Names {
    /// In a steady text, `u(x, y) = …` defines a function, and nothing has a start.
    fn new(text: &str, statements: &[Statement], axes: Vec<Axis>, is_steady: bool) -> Self {
        let mut names = Self { axes, defined: BTreeMap::new(), started: BTreeSet::new() };
        let lefts = statements.iter().filter_map(|statement| match &statement.form {
            Form::Equality { left, .. } => Some(left),
            _ => None,
        });
        let constants: BTreeSet<&str> = lefts.clone().filter_map(Expr::as_name).chain(["pi", "π"]).collect();
        for left in lefts.filter(|left| !is_guess(text, left)) {
            match &left.shape {
                Shape::Symbol(head) if head.is_plain() => drop(names.defined.insert(head.name.clone(), Vec::new())),
                Shape::Apply(head, arguments) if !head.name.starts_with('_') => {
                    if arguments.iter().all(|a| a.as_name().is_some_and(|name| !constants.contains(name))) {
                        names.defined.extend(head.is_plain().then(|| (head.name.clone(), arguments.clone())));
                    } else if !is_steady && arguments.iter().all(|a| a.as_name() != Some(TIME)) {
                        names.started.insert(head.name.clone());
                    }
                }
                _ => {}
            }
        }
        // `w = -∇²psi` is an equation where `w` has a start.
        names.defined.retain(|name, _| !names.started.contains(name));
        names
    }

    fn is_coordinate(&self, name: &str) -> bool {
        name == TIME || self.axes.iter().any(|axis| axis.name == name)
    }

    /// Time and space, with one of them fixed.
    fn place(&self, fixed: &str, value: &Expr) -> Vec<Expr> {
        let names = [TIME].into_iter().chain(self.axes.iter().map(|axis| axis.name.as_str()));
        names.map(|name| if name == fixed { value.clone() } else { named(name, &value.span) }).collect()
    }

    /// Gives a steady text a span in time, and time as the first argument of each field. A guess becomes a start's.
    fn add_time(&self, text: &str, statements: &mut Vec<Statement>) {
        for_each_side(statements, &mut |side| self.add_time_within(side));
        for statement in statements.iter_mut() {
            if let Form::Equality { left, .. } = &mut statement.form
                && is_guess(text, left)
                && let Shape::Symbol(field) | Shape::Apply(field, _) = &left.shape
            {
                left.shape = Shape::Apply(field.clone(), self.place(TIME, &at(&left.span, Shape::Number(0.0))));
            }
        }
        let ends = [0.0, 1.0].map(|end| at(&NOWHERE, Shape::Number(end)));
        statements.push(Statement { form: Form::Extent { name: TIME.into(), ends, periodic: false }, span: NOWHERE });
    }

    fn add_time_within(&self, expr: &mut Expr) {
        expr.operands_mut().into_iter().for_each(|operand| self.add_time_within(operand));
        let Shape::Apply(symbol, arguments) = &mut expr.shape else { return };
        let name = symbol.name.as_str();
        let is_function = match self.defined.get(name) {
            Some(own) => !own.is_empty() || arguments.len() == 1,
            None => name.starts_with('_') || Builtin::named(name).is_some(),
        };
        // On a line, `u(1 - u)` is a product.
        let is_product = matches!(&arguments[..], [only] if only.symbols().iter().any(|s| !self.defined.contains_key(&s.name) && s.name != "pi"));
        if !is_function && !is_product && arguments.len() == self.axes.len() {
            arguments.insert(0, named(TIME, &expr.span));
        }
    }

    /// The named expression that a symbol is of, and the coordinates by which that is derived.
    fn derived<'a>(&self, symbol: &'a Symbol) -> Option<(&'a str, Vec<String>)> {
        let (stem, letters) = match self.defined.contains_key(&symbol.name) {
            true => (symbol.name.as_str(), ""),
            false => symbol.name.rsplit_once('_').filter(|parts| self.defined.contains_key(parts.0))?,
        };
        let by: Vec<String> = letters.chars().map(String::from).chain(symbol.by.clone()).collect();
        (symbol.primes == 0 && by.iter().all(|name| self.is_coordinate(name))).then_some((stem, by))
    }

    /// `mu_xx` and `mu(t, 0)` for a named expression, and `s(t)` for a number.
    fn write_out(&self, expr: &mut Expr) {
        expr.operands_mut().into_iter().for_each(|operand| self.write_out(operand));
        let span = expr.span.clone();
        let (symbol, arguments) = match &expr.shape {
            Shape::Symbol(symbol) => (symbol, &[][..]),
            Shape::Apply(symbol, arguments) => (symbol, &arguments[..]),
            _ => return,
        };
        if self.started.contains(&symbol.name) && matches!(arguments, [only] if only.as_name() == Some(TIME)) {
            expr.shape = Shape::Symbol(symbol.clone());
            return;
        }
        let Some((stem, by)) = self.derived(symbol) else { return };
        let own = &self.defined[stem];
        let is_function_of_place = own.iter().all(|a| a.as_name().is_some_and(|name| self.is_coordinate(name)));
        let is_placed = arguments.len() == self.axes.len() + 1 && (own.is_empty() || !by.is_empty());
        let is_whole =
            arguments.len() == own.len() && arguments.iter().zip(own).all(|(a, b)| a.as_name() == b.as_name());
        if !is_function_of_place || !is_placed && (by.is_empty() || !arguments.is_empty() && !is_whole) {
            return;
        }
        let mut value =
            if own.is_empty() { named(stem, &span) } else { at(&span, Shape::Apply(plain(stem), own.clone())) };
        if !by.is_empty() {
            value = call(PARTIAL, value, by.iter().map(|name| named(name, &span)));
        }
        *expr = if is_placed { call(VALUE, value, arguments.to_vec()) } else { value };
    }

    /// One condition for each side, or for the one `place` that is given by a coordinate and its value.
    fn on_sides(&self, sides: [&Expr; 2], place: &[Expr]) -> Vec<Form> {
        let condition = |name: &str, value: &Expr, side: Option<usize>| {
            let [mut left, mut right] = sides.map(Expr::clone);
            for (expr, side) in [&mut left, &mut right].into_iter().filter_map(|expr| Some((expr, side?))) {
                self.turn_outward(expr, name, side);
            }
            let left = match &left.shape {
                Shape::Symbol(field) if !self.defined.contains_key(&field.name) => {
                    at(&left.span, Shape::Apply(field.clone(), self.place(name, value)))
                }
                _ => call(VALUE, left, self.place(name, value)),
            };
            Form::Equality { left, right, slider: None }
        };
        if let [name, value] = place {
            return vec![condition(&name.to_string(), value, None)];
        }
        let bounded = self.axes.iter().filter(|axis| !axis.periodic);
        bounded.flat_map(|axis| [0, 1].map(|side| condition(&axis.name, &axis.ends[side], Some(side)))).collect()
    }

    /// `u_n` is the derivative along the outward normal.
    fn turn_outward(&self, expr: &mut Expr, axis: &str, side: usize) {
        expr.operands_mut().into_iter().for_each(|operand| self.turn_outward(operand, axis, side));
        let name = expr.as_name().filter(|name| !self.defined.contains_key(*name));
        let Some(field) = name.and_then(|name| name.strip_suffix("_n")) else { return };
        let along = call(PARTIAL, named(field, &expr.span), [named(axis, &expr.span)]);
        *expr = if side == 0 { at(&expr.span, Shape::Negative(Box::new(along))) } else { along };
    }
}

fn is_guess(text: &str, left: &Expr) -> bool {
    text[left.span.end..].trim_start().starts_with(GUESS_SIGNS)
}
