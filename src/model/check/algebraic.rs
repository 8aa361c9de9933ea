//! Which names are algebraic unknowns, and which relations constraints on them.

use super::survey::{Relation, Survey};
use crate::inside::model::read::builtin::Builtin;
use crate::inside::model::read::syntax::{Expr, Shape, Symbol};
use std::collections::HashSet;

impl<'a> Survey<'a> {
    /// In an ODE, a name is one if it has a start and stands in some other relation. `f(s) = 1` is no start.
    pub fn find_algebraic(&mut self, relations: &[Relation<'a>], damaged: &[String]) {
        let start = |relation: &Relation<'a>| match &relation.left.shape {
            Shape::Apply(symbol, at) if at.len() == 1 && self.derivative(symbol).is_none() => {
                let is_place = at[0].symbols().is_empty() || relation.is_guess && !self.are_coordinates(at);
                (is_place && self.coordinate(&symbol.name).is_none()).then_some(symbol.name.as_str())
            }
            _ => None,
        };
        let started: Vec<_> = relations.iter().filter_map(|r| Some((start(r)?, r.left.span.clone()))).collect();
        if started.is_empty() || self.is_pde() {
            return;
        }
        let mut used = HashSet::new();
        let mut functions = HashSet::new();
        for relation in relations {
            if start(relation).is_some() {
                continue;
            }
            let left = relation.left.symbols();
            used.extend(left.into_iter().chain(relation.right.symbols()).map(|symbol| symbol.name.as_str()));
            functions.extend(self.function_and_arguments(relation, &HashSet::new()).map(|names| names[0]));
        }
        for (name, span) in started {
            let is_sound =
                used.contains(name) && !functions.contains(name) && damaged.iter().all(|other| other != name);
            if is_sound && !self.dependent_named.contains_key(name) {
                self.add_dependent(name, true, &span);
            }
        }
    }

    /// One with a guess is algebraic too, if only a named expression takes its derivative.
    pub fn find_guessed(&mut self) {
        for guess in self.conditions.iter().filter(|condition| condition.is_guess && self.coordinates.len() == 1) {
            let Shape::Apply(symbol, _) = &guess.left.shape else { continue };
            let dependent = self.dependent_named.get(&symbol.name).map(|&of| &mut self.dependents[of]);
            if let Some(dependent) = dependent.filter(|dependent| dependent.order == 0) {
                dependent.order = 1;
                dependent.is_algebraic = true;
                self.has_algebraic = true;
            }
        }
    }

    /// Whether `sin(z) = …` or `g(x - z) = …` is a constraint. Only a model with an algebraic unknown or a guess has any.
    pub fn is_constraint(&self, head: &Symbol, arguments: &[Expr]) -> bool {
        let is_unknown = |symbol: &Symbol| self.dependent_named.contains_key(&symbol.name);
        let may_define = arguments.iter().all(|a| a.as_name().is_some()) && Builtin::named(&head.name).is_none();
        (self.has_algebraic || self.has_guess && !self.is_pde())
            && !may_define
            && arguments.iter().flat_map(Expr::symbols).any(is_unknown)
    }
}
