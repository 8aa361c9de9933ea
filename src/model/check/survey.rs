//! What each name and statement is: coordinate, unknown, definition, equation or condition.

use super::fields::VALUE;
use super::history::HISTORY;
use crate::inside::model::Span;

use crate::inside::model::read::lexer::GUESS_SIGNS;
use crate::inside::model::read::syntax::{Expr, Form, Shape, Slider, Statement, Symbol};
use crate::inside::model::remark::{Checked, Finding, line_and_column, refuse};
use crate::inside::sorting::SharedSort;
use std::collections::{HashMap, HashSet};

pub(crate) struct Coordinate<'a> {
    pub name: &'a str,
    /// `None` where the model lacks the span.
    pub ends: Option<&'a [Expr; 2]>,
    pub periodic: bool,
}

pub(crate) struct Definition<'a> {
    pub name: &'a str,
    /// A function's arguments.
    pub arguments: Vec<&'a str>,
    pub body: &'a Expr,
    pub slider: Option<&'a Slider>,
    pub span: Span,
}

#[derive(Clone)]
pub(crate) struct Relation<'a> {
    pub left: &'a Expr,
    pub right: &'a Expr,
    pub span: Span,
    /// Whether it is written with `~`.
    pub is_guess: bool,
}

pub(crate) struct Dependent {
    pub name: String,
    /// Its highest derivative in time. An algebraic one counts as of the first order.
    pub order: usize,
    /// Whether it has a start, and no derivative. In a PDE, whether its last unknown has no rate.
    pub is_algebraic: bool,
    /// In a PDE, whether it depends on time alone.
    pub is_number: bool,
    /// Its place in the first-order system.
    pub first_state: usize,
    pub span: Span,
}

/// An unknown with its numbers of derivatives along each coordinate, time first.
#[derive(Clone, Copy)]
pub(crate) struct Derivative {
    pub of: usize,
    pub counts: [usize; 3],
}

/// When `u_t` is taken for a derivative of `u`, and not for a name.
#[derive(Clone, Copy, PartialEq)]
pub enum Suffixes {
    /// Wherever `u` is met in some other form too.
    Liberal,
    /// Not where that is only as a function, or as the argument of one, nor in an ODE that writes `u'` too.
    Careful,
}

#[derive(Default)]
pub(crate) struct Survey<'a> {
    /// Time, then space.
    pub coordinates: Vec<Coordinate<'a>>,
    pub dependents: Vec<Dependent>,
    pub definitions: Vec<Definition<'a>>,
    pub equations: Vec<Relation<'a>>,
    pub conditions: Vec<Relation<'a>>,
    pub histories: Vec<Relation<'a>>,
    pub dependent_named: HashMap<String, usize>,
    pub definition_named: HashMap<&'a str, usize>,
    /// Unknowns whose names take no suffix, so that `E_t` beside `E'` is a name of its own.
    unsuffixed: HashSet<&'a str>,
    /// Whether the text has a function of its own by the name that marks a history.
    defines_history: bool,
    /// Whether it is a PDE that the core language has refused, and so may have other unknowns than evolving fields.
    is_coupled: bool,
    pub has_algebraic: bool,
    pub has_guess: bool,
}

impl<'a> Survey<'a> {
    pub fn new(
        text: &str,
        statements: &'a [Statement],
        damaged: &[String],
        suffixes: Suffixes,
        mistakes: &mut Vec<Finding>,
    ) -> Self {
        let mut survey = Self::default();
        let equalities = statements.iter().filter_map(|statement| match &statement.form {
            Form::Equality { left, right, slider } => {
                let is_guess = text[left.span.end..].trim_start().starts_with(GUESS_SIGNS);
                Some((Relation { left, right, span: statement.span.clone(), is_guess }, slider))
            }
            _ => None,
        });
        let relations: Vec<Relation> = equalities.clone().map(|equality| equality.0).collect();
        survey.defines_history =
            relations.iter().any(|r| matches!(&r.left.shape, Shape::Apply(f, _) if f.name == HISTORY));
        survey.find_coordinates(statements, &relations, mistakes);
        if suffixes == Suffixes::Careful && !survey.is_pde() {
            let symbols = relations.iter().flat_map(|relation| relation.left.symbols());
            survey.unsuffixed =
                symbols.filter(|symbol| !symbol.is_plain()).map(|symbol| symbol.name.as_str()).collect();
        }
        survey.find_dependents(&relations, suffixes);
        survey.is_coupled = suffixes == Suffixes::Careful && survey.is_pde();
        if survey.is_coupled {
            survey.find_fields(&relations);
        }
        survey.find_algebraic(&relations, damaged);
        survey.has_guess = relations.iter().any(|relation| relation.is_guess);
        for (relation, slider) in equalities {
            // A condition whose equation could not be read would only seem to lack one.
            let is_orphan = matches!(&relation.left.shape, Shape::Apply(symbol, _) if survey.derivative(symbol).is_none() && damaged.contains(&symbol.name));
            if !is_orphan && mistakes.len() < crate::inside::model::remark::MOST_REMARKS {
                mistakes.extend(survey.classify(text, relation, slider.as_ref()).err());
            }
        }
        survey.find_orders();
        survey
    }

    pub fn is_pde(&self) -> bool {
        self.coordinates.len() > 1
    }

    /// The unknowns of the first-order system.
    pub fn states(&self) -> usize {
        self.dependents.last().map_or(0, |last| last.first_state + last.order)
    }

    pub fn coordinate(&self, name: &str) -> Option<usize> {
        self.coordinates.iter().position(|coordinate| coordinate.name == name)
    }

    /// Whether the arguments are the coordinates themselves, as in `x(t)` and `u(x, t)`.
    pub fn are_coordinates(&self, arguments: &[Expr]) -> bool {
        arguments.len() == self.coordinates.len() && self.missing_coordinates(arguments).is_empty()
    }

    pub fn missing_coordinates(&self, arguments: &[Expr]) -> Vec<usize> {
        let is_missing = |&k: &usize| !arguments.iter().any(|a| a.as_name() == Some(self.coordinates[k].name));
        (0..self.coordinates.len()).filter(is_missing).collect()
    }

    /// The coordinates that a suffix spells, one letter each.
    pub fn spelled(&self, suffix: &str) -> Option<Vec<usize>> {
        let coordinates: Option<Vec<usize>> =
            suffix.chars().map(|c| self.coordinate(c.encode_utf8(&mut [0; 4]))).collect();
        coordinates.filter(|coordinates| !coordinates.is_empty())
    }

    /// The unknown and derivatives that a symbol stands for. `Err` holds what it is derived by that is no coordinate.
    pub fn derivative(&self, symbol: &Symbol) -> Option<Result<Derivative, String>> {
        let (of, suffix) = match self.dependent_named.get(&symbol.name) {
            Some(&of) => (of, Vec::new()),
            None => {
                let (stem, suffix) = symbol.name.rsplit_once('_').filter(|parts| !self.unsuffixed.contains(parts.0))?;
                (*self.dependent_named.get(stem)?, self.spelled(suffix)?)
            }
        };
        let mut counts = [symbol.primes, 0, 0];
        suffix.iter().for_each(|&k| counts[k] += 1);
        for name in &symbol.by {
            let Some(k) = self.coordinate(name) else { return Some(Err(name.clone())) };
            counts[k] += 1;
        }
        Some(Ok(Derivative { of, counts }))
    }

    /// `q'` in an ODE, and `u_t` in a PDE.
    pub fn state_name(&self, of: usize, order: usize) -> String {
        let name = &self.dependents[of].name;
        if self.is_pde() && order > 0 {
            format!("{name}_{}", self.coordinates[0].name.repeat(order))
        } else {
            format!("{name}{}", "'".repeat(order))
        }
    }

    fn find_coordinates(
        &mut self,
        statements: &'a [Statement],
        relations: &[Relation<'a>],
        mistakes: &mut Vec<Finding>,
    ) {
        for Statement { form, span } in statements {
            let Form::Extent { name, ends, periodic } = form else { continue };
            if self.coordinate(name).is_some() {
                mistakes.push(Finding::new(span, format!("`{name}` has a span twice. Remove one of them.")));
            } else if self.coordinates.iter().filter(|c| c.name != "t").count() == 2 && name != "t" {
                let mend = format!("For a parameter, give its value too: `{name} = 1 in 0..10`");
                mistakes.push(Finding::new(span, format!("The limit is time and two directions in space. {mend}.")));
            } else {
                self.coordinates.push(Coordinate { name, ends: Some(ends), periodic: *periodic });
            }
        }
        let symbols: Vec<&Symbol> = relations.iter().flat_map(|relation| relation.left.symbols()).collect();
        let by: Vec<&'a String> = symbols.iter().flat_map(|symbol| &symbol.by).collect();
        let is_field = |name: &str| symbols.iter().any(|symbol| symbol.name == name);
        let has_time_suffix =
            |s: &&Symbol| s.name.strip_suffix("_t").or(s.name.strip_suffix("_tt")).is_some_and(is_field);
        let uses_time = by.iter().any(|name| *name == "t") || symbols.iter().take(200).any(has_time_suffix);
        if self.coordinate("t").is_none() && (self.coordinates.len() != 1 || uses_time) {
            let named = by.first().map(|name| name.as_str()).or_else(|| is_x_the_variable(relations).then_some("x"));
            let name = named.filter(|_| self.coordinates.is_empty() && !uses_time).unwrap_or("t");
            self.coordinates.push(Coordinate { name, ends: None, periodic: false });
        }
        self.coordinates.order_by_key(|coordinate| (coordinate.name != "t", coordinate.name));
    }

    /// An unknown is a name with a derivative. `u_t` is one only if `u` is met in some other form too.
    fn find_dependents(&mut self, relations: &[Relation<'a>], suffixes: Suffixes) {
        let heads: HashSet<&str> = relations.iter().filter_map(|relation| relation.left.as_name()).collect();
        let sides = || relations.iter().map(|r| (r.left, &r.span)).chain(relations.iter().map(|r| (r.right, &r.span)));
        let mut stems: HashMap<&str, HashSet<&str>> = HashMap::new();
        let locals = |relation: &Relation<'a>| {
            self.function_and_arguments(relation, &heads).filter(|_| suffixes == Suffixes::Careful)
        };
        let functions: HashSet<&str> = relations.iter().filter_map(|relation| Some(locals(relation)?[0])).collect();
        let free = relations.iter().flat_map(|relation| {
            let locals = locals(relation).unwrap_or_default();
            let symbols = relation.left.symbols().into_iter().chain(relation.right.symbols());
            symbols.filter(move |symbol| !locals.contains(&symbol.name.as_str()))
        });
        for symbol in
            free.filter(|symbol| [&heads, &functions].iter().all(|names| !names.contains(symbol.name.as_str())))
        {
            let stem = symbol.name.rsplit_once('_').filter(|parts| self.spelled(parts.1).is_some());
            stems.entry(stem.map_or(&symbol.name, |parts| parts.0)).or_default().insert(&symbol.name);
        }
        for (side, span) in sides() {
            for symbol in side.symbols() {
                let timed = symbol.name.rsplit_once('_').filter(|(stem, suffix)| {
                    let has_other_form = stems.get(stem).is_some_and(|forms| forms.iter().any(|&f| f != symbol.name));
                    self.spelled(suffix).is_some_and(|by| by.contains(&0))
                        && has_other_form
                        && !heads.contains(stem)
                        && !self.unsuffixed.contains(stem)
                });
                let name = timed.map(|parts| parts.0).or((!symbol.is_plain()).then_some(symbol.name.as_str()));
                if let Some(name) = name.filter(|&name| !self.dependent_named.contains_key(name)) {
                    self.add_dependent(name, false, span);
                }
            }
        }
    }

    pub fn add_dependent(&mut self, name: &str, is_algebraic: bool, span: &Span) {
        self.dependent_named.insert(name.into(), self.dependents.len());
        self.has_algebraic |= is_algebraic;
        let order = usize::from(is_algebraic);
        self.dependents.push(Dependent {
            name: name.into(),
            order,
            is_algebraic,
            is_number: false,
            first_state: 0,
            span: span.clone(),
        });
    }

    /// The name of the function that a relation defines, and then those of its arguments. With a constant for its one
    /// argument, or the coordinates, it may be a condition or an equation instead.
    pub fn function_and_arguments(&self, relation: &Relation<'a>, constants: &HashSet<&str>) -> Option<Vec<&'a str>> {
        let Shape::Apply(symbol, arguments) = &relation.left.shape else { return None };
        let names: Vec<&str> = arguments.iter().map(Expr::as_name).collect::<Option<_>>()?;
        let is_constant = |name: &str| constants.contains(name) || self.is_pde() && matches!(name, "pi" | "π");
        let is_place = |name: &&str| is_constant(name) || self.coordinate(name).is_some();
        let may_be_value = names.len() == self.coordinates.len() && names.iter().all(is_place);
        (symbol.is_plain() && !may_be_value).then(|| [vec![symbol.name.as_str()], names].concat())
    }

    fn is_condition(&self, relation: &Relation) -> bool {
        let is_value = |expr: &Expr| matches!(&expr.shape, Shape::Apply(symbol, at) if self.derivative(symbol).is_some() && !self.are_coordinates(at));
        let mut has_field_value = false;
        for side in [relation.left, relation.right].into_iter().filter(|_| self.is_pde()) {
            side.walk(&mut |e| {
                has_field_value |=
                    matches!(&e.shape, Shape::Apply(f, at) if at.len() > 1 && (is_value(e) || f.name == VALUE))
            });
        }
        let has_rate = |side: &Expr| {
            let is_rate = |symbol| matches!(self.derivative(symbol), Some(Ok(d)) if d.counts[0] > 0);
            matches!(&side.shape, Shape::Symbol(symbol) if is_rate(symbol))
        };
        is_value(relation.left)
            || has_field_value && !has_rate(relation.left) && !(self.is_coupled && self.is_driven_by_a_value(relation))
    }

    fn classify(&mut self, text: &str, relation: Relation<'a>, slider: Option<&'a Slider>) -> Checked<()> {
        let (symbol, arguments) = match &relation.left.shape {
            Shape::Symbol(symbol) => (Some(symbol), &[][..]),
            Shape::Apply(symbol, arguments) => (Some(symbol), &arguments[..]),
            _ => (None, &[][..]),
        };
        let span = relation.left.span.clone();
        if relation.is_guess && !self.is_condition(&relation) {
            return refuse(
                &relation.span,
                "`~` gives a guess for an unknown's start, as in `z(0) ~ 1`. Else write `=`.",
            );
        }
        // `exp(x') = 1` is an equation, where `f(s) = s` is a definition.
        let has_unknown = arguments.iter().flat_map(Expr::symbols).any(|symbol| !symbol.is_plain())
            || symbol.is_some_and(|symbol| self.is_constraint(symbol, arguments));
        let Some(Symbol { name, .. }) = symbol.filter(|symbol| self.derivative(symbol).is_none() && !has_unknown)
        else {
            if slider.is_some() {
                return refuse(
                    &relation.span,
                    "Only a parameter has a range. Give the value a name, as in `a = 1 in 0..10`.",
                );
            }
            let is_history =
                matches!(&relation.right.shape, Shape::Apply(f, parts) if f.name == HISTORY && parts.len() > 1);
            match self.is_condition(&relation) {
                true => self.conditions.push(relation),
                false if is_history && !self.defines_history => self.histories.push(relation),
                false => self.equations.push(relation),
            }
            return Ok(());
        };
        let Some(arguments) = arguments.iter().map(Expr::as_name).collect::<Option<Vec<&str>>>() else {
            let example = if self.is_pde() { format!("{name}_t = …") } else { format!("{name}' = …") };
            return refuse(&span, format!("`{name}` has a condition but no equation. Add one, such as `{example}`."));
        };
        if self.coordinate(name).is_some() {
            return refuse(
                &span,
                format!("`{name}` is the independent variable: give it a span, such as `{name} = 0..10`."),
            );
        }
        if let Some(&earlier) = self.definition_named.get(name.as_str()) {
            let line = line_and_column(text, self.definitions[earlier].span.start).0;
            return refuse(&span, format!("`{name}` is defined twice, here and on line {line}. Rename or remove one."));
        }
        if arguments.iter().collect::<HashSet<_>>().len() < arguments.len() {
            return refuse(&span, format!("The arguments of `{name}` need different names."));
        }
        self.definition_named.insert(name, self.definitions.len());
        self.definitions.push(Definition { name, arguments, body: relation.right, slider, span });
        Ok(())
    }

    /// Each unknown's order is its highest derivative in the equations, and in the definitions that they use.
    fn find_orders(&mut self) {
        let mut pending: Vec<&Expr> =
            self.equations.iter().flat_map(|equation| [equation.left, equation.right]).collect();
        let mut is_visited = vec![false; self.definitions.len()];
        while let Some(expr) = pending.pop() {
            for symbol in expr.symbols() {
                if let Some(derivative) = self.derivative(symbol) {
                    // A derivative by something else is reported where it stands.
                    let of = self.dependent_named.get(&symbol.name).copied().unwrap_or(0);
                    let (of, order) = derivative.map_or((of, symbol.by.len()), |d| (d.of, d.counts[0]));
                    self.dependents[of].order = self.dependents[of].order.max(order);
                } else if let Some(&k) = self.definition_named.get(symbol.name.as_str()) {
                    pending.extend((!std::mem::replace(&mut is_visited[k], true)).then_some(self.definitions[k].body));
                }
            }
        }
        self.find_guessed();
        if self.is_coupled {
            self.find_field_orders();
        }
        let mut states = 0;
        for dependent in &mut self.dependents {
            dependent.first_state = states;
            states += dependent.order;
        }
    }
}

/// Whether `x` stands in the relations and is nothing else, while `t` does not.
fn is_x_the_variable(relations: &[Relation]) -> bool {
    let symbols =
        || relations.iter().flat_map(|relation| relation.left.symbols().into_iter().chain(relation.right.symbols()));
    let is_head = |relation: &Relation| matches!(&relation.left.shape, Shape::Symbol(head) | Shape::Apply(head, _) if head.name == "x");
    let mut uses = symbols().filter(|symbol| symbol.name == "x").peekable();
    uses.peek().is_some()
        && uses.all(Symbol::is_plain)
        && !relations.iter().any(is_head)
        && symbols().all(|symbol| symbol.name != "t")
}
