//! Which of a PDE's names are fields with no derivative in time, and which are numbers.

use super::{DIVERGENCE, GRADIENT, INTEGRAL, LAPLACIAN, PARTIAL, VALUE};
use crate::inside::model::check::survey::{Relation, Survey};
use crate::inside::model::read::builtin::Builtin;
use crate::inside::model::read::syntax::{Expr, Shape};
use crate::inside::sorting::SharedSort;
use std::collections::{BTreeMap, BTreeSet, HashSet};

impl<'a> Survey<'a> {
    fn stem<'n>(&self, name: &'n str) -> &'n str {
        name.rsplit_once('_').filter(|parts| self.spelled(parts.1).is_some()).map_or(name, |parts| parts.0)
    }

    /// A name is a field if it has a start or a condition, if an operator takes it, or if it has two derivatives or
    /// one beside itself. Any of these was a mistake while only a derivative in time made an unknown.
    pub fn find_fields(&mut self, relations: &[Relation<'a>]) {
        let heads: HashSet<&str> = relations.iter().filter_map(|relation| relation.left.as_name()).collect();
        let mut functions = HashSet::new();
        let mut forms: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
        let mut placed = HashSet::new();
        let mut operated = HashSet::new();
        let mut met = Vec::new();
        for relation in relations {
            let locals = self.function_and_arguments(relation, &heads).unwrap_or_default();
            functions.extend(locals.first().copied());
            if let Shape::Apply(symbol, at) = &relation.left.shape {
                let is_place = at.len() == self.coordinates.len() && self.missing_coordinates(at).len() == 1;
                functions.extend(self.are_coordinates(at).then_some(symbol.name.as_str()));
                placed.extend((is_place && locals.is_empty()).then(|| self.stem(&symbol.name)));
            }
            let mut visit = |expr: &'a Expr| match &expr.shape {
                Shape::Apply(f, of) if [LAPLACIAN, GRADIENT, PARTIAL].contains(&f.name.as_str()) => {
                    operated.extend(of[0].as_name().map(|name| self.stem(name)));
                }
                Shape::Symbol(symbol) if !locals.contains(&symbol.name.as_str()) => {
                    let stem = self.stem(&symbol.name);
                    met.extend((!forms.contains_key(stem)).then_some((stem, &relation.span)));
                    forms.entry(stem).or_default().insert(&symbol.name);
                }
                _ => {}
            };
            [relation.left, relation.right].into_iter().for_each(|side| side.walk(&mut visit));
        }
        for (name, span) in met {
            let is_taken =
                self.coordinate(name).is_some() || functions.contains(name) || Builtin::named(name).is_some();
            let has_forms = forms[name].len() > 1 && forms[name].iter().any(|form| !heads.contains(form));
            let is_field = placed.contains(name) || !heads.contains(name) && (operated.contains(name) || has_forms);
            if is_field && !is_taken && !self.dependent_named.contains_key(name) {
                self.add_dependent(name, false, span);
            }
        }
        self.find_numbers(relations);
    }

    /// A number has a start such as `s(0)`, or a prime beside a field's value, and no sign of space. Numbers go last.
    fn find_numbers(&mut self, relations: &[Relation<'a>]) {
        let mut is_number = vec![false; self.dependents.len()];
        let mut is_field = is_number.clone();
        for relation in relations {
            let mut primed = Vec::new();
            let mut has_value = false;
            let mut visit = |expr: &Expr| {
                let (symbol, arguments) = match &expr.shape {
                    Shape::Symbol(symbol) => (symbol, 0),
                    Shape::Apply(symbol, at) => (symbol, at.len()),
                    _ => return,
                };
                has_value |= matches!(symbol.name.as_str(), INTEGRAL | VALUE);
                let Some(Ok(derivative)) = self.derivative(symbol) else { return };
                has_value |= arguments > 1;
                is_field[derivative.of] |= arguments > 1 || derivative.counts[1..] != [0, 0];
                is_number[derivative.of] |= arguments == 1 && std::ptr::eq(expr, relation.left);
                primed.extend((symbol.primes > 0).then_some(derivative.of));
            };
            [relation.left, relation.right].into_iter().for_each(|side| side.walk(&mut visit));
            primed.into_iter().for_each(|of| is_number[of] |= has_value);
        }
        for (of, dependent) in self.dependents.iter_mut().enumerate() {
            dependent.is_number = is_number[of] && !is_field[of];
        }
        self.dependents.order_by_key(|dependent| dependent.is_number);
        self.dependent_named = self.dependents.iter().enumerate().map(|(of, d)| (d.name.clone(), of)).collect();
    }

    /// Counts the derivatives that operators add. A field with none in time is algebraic. So is the highest one in time
    /// where it carries one in space too, and it is then one more unknown.
    pub fn find_field_orders(&mut self) {
        /// Bounds the search through circular definitions.
        const HIGHEST_ORDER: usize = 8;
        // For each field, its highest order in time, and whether a derivative in space goes with that.
        let mut highest: Vec<(usize, bool)> = self.dependents.iter().map(|d| (d.order, false)).collect();
        let sides = self.equations.iter().flat_map(|equation| [equation.left, equation.right]);
        let mut pending: Vec<(&Expr, usize, bool)> = sides.map(|side| (side, 0, false)).collect();
        let mut visited = BTreeSet::new();
        while let Some((expr, mut time, mut is_spatial)) = pending.pop() {
            if let Shape::Symbol(symbol) | Shape::Apply(symbol, _) = &expr.shape {
                let operands = expr.operands();
                match (symbol.name.as_str(), self.derivative(symbol)) {
                    (PARTIAL, _) => {
                        let in_time = operands[1..].iter().filter(|by| by.as_name() == Some("t")).count();
                        time += in_time;
                        is_spatial |= in_time + 1 < operands.len();
                    }
                    (LAPLACIAN | DIVERGENCE | GRADIENT, _) => is_spatial = true,
                    (INTEGRAL | VALUE, _) => continue,
                    (_, Some(Ok(_)))
                        if operands.len() > 1 && expr.is_value_at_a_place(|a| self.coordinate(a).is_some()) => {}
                    (_, Some(Ok(d))) => {
                        let own = (time + d.counts[0], is_spatial || d.counts[1..] != [0, 0]);
                        highest[d.of] = highest[d.of].max(own);
                    }
                    (name, _) => {
                        let defined = self.definition_named.get(name).filter(|_| time < HIGHEST_ORDER);
                        let fresh = defined.filter(|&&k| visited.insert((k, time, is_spatial)));
                        pending.extend(fresh.map(|&k| (self.definitions[k].body, time, is_spatial)));
                    }
                }
            }
            pending.extend(expr.operands().into_iter().map(|operand| (operand, time, is_spatial)));
        }
        for (dependent, (order, is_spatial)) in self.dependents.iter_mut().zip(highest) {
            dependent.is_algebraic = !dependent.is_number && (order == 0 || is_spatial);
            dependent.order = order + usize::from(dependent.is_algebraic);
        }
    }

    /// Whether a relation with a field's value in it is an equation all the same, as `m s'' = u_x(t, 1)` is.
    pub fn is_driven_by_a_value(&self, relation: &Relation) -> bool {
        let is_value = |expr: &Expr| matches!(&expr.shape, Shape::Apply(f, at) if at.len() > 1 && (f.name == VALUE || self.derivative(f).is_some()));
        let mut is_value_first = false;
        relation.left.walk(&mut |expr| is_value_first |= is_value(expr));
        self.has_free_derivative(relation.left) || !is_value_first && self.has_free_derivative(relation.right)
    }

    fn has_free_derivative(&self, expr: &Expr) -> bool {
        let is_derivative = |symbol| matches!(self.derivative(symbol), Some(Ok(d)) if d.counts != [0; 3]);
        match &expr.shape {
            Shape::Symbol(symbol) => is_derivative(symbol),
            Shape::Apply(f, _) if matches!(f.name.as_str(), VALUE | INTEGRAL) => false,
            Shape::Apply(f, _) if matches!(f.name.as_str(), PARTIAL | LAPLACIAN | DIVERGENCE) => true,
            Shape::Apply(f, at) if self.are_coordinates(at) => is_derivative(f),
            _ => expr.operands().into_iter().any(|operand| self.has_free_derivative(operand)),
        }
    }
}
