//! Which names are complex: all that the imaginary unit reaches through definitions, equations, conditions and events.

use super::values::gives_real;
use super::{UNIT, height};
use crate::inside::model::DEEPEST_NESTING;
use crate::inside::model::check::survey::Survey;
use crate::inside::model::element::parts;
use crate::inside::model::read::syntax::{Expr, Form, Operator, Shape, Statement, Symbol};
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

pub struct Spread<'a> {
    pub survey: &'a Survey<'a>,
    /// Definitions and unknowns. A family of unknowns is complex as a whole, and goes by its own name.
    complex: BTreeSet<String>,
    /// By function: whether each argument makes its value complex.
    passed: RefCell<BTreeMap<usize, Vec<bool>>>,
}

impl<'a> Spread<'a> {
    pub fn new(survey: &'a Survey<'a>, statements: &[Statement]) -> Self {
        let mut spread = Self { survey, complex: BTreeSet::new(), passed: RefCell::default() };
        let mut reaches: BTreeMap<String, Vec<String>> = BTreeMap::new();
        let mut link = |sources: &[String], target: &str| {
            sources.iter().for_each(|source| reaches.entry(source.clone()).or_default().push(target.into()));
        };
        for definition in &survey.definitions {
            link(&spread.sources(&[definition.body], &definition.arguments), definition.name);
        }
        let relations = survey.equations.iter().chain(&survey.conditions).chain(&survey.histories);
        let mut pairs: Vec<[&Expr; 2]> = relations.map(|relation| [relation.left, relation.right]).collect();
        for statement in statements {
            if let Form::Event { assignments, .. } = &statement.form {
                pairs.extend(assignments.iter().map(|(target, value)| [target, value]));
            }
        }
        for (number, sides) in pairs.into_iter().enumerate() {
            // By way of a name for the statement itself, the links are no more than its symbols.
            let statement = [number.to_string()];
            link(&spread.sources(&sides, &[]), &statement[0]);
            let is_equation = number < survey.equations.len();
            spread.targets(sides, is_equation).iter().for_each(|target| link(&statement, target));
        }
        let mut pending = vec![UNIT.to_owned()];
        while let Some(name) = pending.pop() {
            pending.extend(reaches.remove(&name).unwrap_or_default());
            spread.complex.insert(name);
        }
        spread
    }

    pub fn is_complex(&self, exprs: &[&Expr]) -> bool {
        self.sources(exprs, &[]).iter().any(|name| self.complex.contains(name))
    }

    pub fn is_complex_unknown(&self, symbol: &Symbol) -> bool {
        self.unknown(symbol).is_some_and(|(name, _)| self.complex.contains(&name))
    }

    /// The unknown or the family that a symbol is of, and whether an equation is to give it.
    fn unknown(&self, symbol: &Symbol) -> Option<(String, bool)> {
        let derivative = self.survey.derivative(symbol)?.ok()?;
        let dependent = &self.survey.dependents[derivative.of];
        Some((parts(&dependent.name).0, dependent.is_algebraic || derivative.counts[0] == dependent.order))
    }

    /// The unknowns that a statement gives: those on its left, or else on its right.
    fn targets(&self, sides: [&Expr; 2], is_equation: bool) -> Vec<String> {
        let given = |side: &Expr| -> Vec<String> {
            let unknowns = side.symbols().into_iter().filter_map(|symbol| self.unknown(symbol));
            unknowns.filter(|&(_, is_sought)| is_sought || !is_equation).map(|(name, _)| name).collect()
        };
        sides.into_iter().map(given).find(|names| !names.is_empty()).unwrap_or_default()
    }

    /// The names that would make one of the expressions complex, other than a function's own `arguments`.
    fn sources(&self, exprs: &[&Expr], arguments: &[&str]) -> Vec<String> {
        let mut symbols = Vec::new();
        exprs.iter().for_each(|expr| self.gather(expr, 0, &mut symbols));
        let outer = symbols.into_iter().filter(|symbol| !arguments.contains(&symbol.name.as_str()));
        outer.map(|symbol| self.unknown(symbol).map_or_else(|| symbol.name.clone(), |unknown| unknown.0)).collect()
    }

    /// `depth` is the height of the functions' bodies that are open.
    fn gather<'e>(&self, expr: &'e Expr, depth: usize, found: &mut Vec<&'e Symbol>) {
        let mut passed = Vec::new();
        match &expr.shape {
            Shape::Bars(_) => return,
            Shape::Chain(_, rest) if is_condition(rest[0].0) => return,
            Shape::Apply(symbol, _) if gives_real(&symbol.name) && !self.is_own(&symbol.name) => return,
            Shape::Apply(symbol, _) => {
                found.push(symbol);
                passed = self.passed(&symbol.name, depth);
            }
            Shape::Symbol(symbol) => found.push(symbol),
            _ => {}
        }
        for (k, operand) in expr.operands().into_iter().enumerate() {
            if passed.get(k) != Some(&false) {
                self.gather(operand, depth, found);
            }
        }
    }

    fn is_own(&self, name: &str) -> bool {
        self.survey.definition_named.contains_key(name) || self.survey.dependent_named.contains_key(name)
    }

    /// For each argument of one of the model's functions, whether it reaches the value. Empty where that is not known.
    fn passed(&self, name: &str, depth: usize) -> Vec<bool> {
        let Some(&number) = self.survey.definition_named.get(name) else { return Vec::new() };
        if let Some(known) = self.passed.borrow().get(&number) {
            return known.clone();
        }
        // This also ends a circle of definitions.
        self.passed.borrow_mut().insert(number, Vec::new());
        let function = &self.survey.definitions[number];
        let depth = depth + height(function.body);
        if depth > DEEPEST_NESTING {
            return Vec::new();
        }
        let mut symbols = Vec::new();
        self.gather(function.body, depth, &mut symbols);
        let is_passed = |argument: &&str| symbols.iter().any(|symbol| symbol.name == *argument);
        let passed: Vec<bool> = function.arguments.iter().map(is_passed).collect();
        self.passed.borrow_mut().insert(number, passed.clone());
        passed
    }
}

fn is_condition(operator: Operator) -> bool {
    operator.is_comparison() || matches!(operator, Operator::And | Operator::Or)
}
