//! Which rows share a stage: as few as repeat little work.

use crate::inside::program::{Graph, Id, Node, Var};

/// With more rows, a call for each costs more than it gains. Empirical, as is the share of repeated operations.
const MOST_SINGLE_ROWS: usize = 8;
const MOST_REPEATED: f64 = 1.3;

pub struct Planner<'a> {
    pub graph: &'a Graph,
    pub inputs: &'a [Id],
    pub rates: &'a [Id],
}

impl Planner<'_> {
    /// The rows of each stage, and the terms that the first stage computes for the later ones too.
    pub fn plan(&self, rows: Vec<usize>) -> (Vec<Vec<usize>>, Vec<Id>) {
        if rows.len() <= MOST_SINGLE_ROWS {
            let (groups, whole) = (self.groups(&rows), self.operations(&rows, &[]).len() as f64);
            let is_cheap = |shared: &[Id]| {
                let known = |stage: usize| if stage == 0 { &[] } else { shared };
                let each = groups.iter().enumerate().map(|(stage, group)| self.operations(group, known(stage)).len());
                each.sum::<usize>() as f64 <= MOST_REPEATED * whole
            };
            if let Some(shared) = [Vec::new(), self.shared(&groups, &rows)].into_iter().find(|terms| is_cheap(terms)) {
                return (groups, shared);
            }
        }
        (vec![rows], Vec::new())
    }

    /// A stage ends where the next rate reads one of its rows.
    fn groups(&self, rows: &[usize]) -> Vec<Vec<usize>> {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for &row in rows {
            match groups.last_mut() {
                Some(group) if !self.reads(self.rates[row], group) => group.push(row),
                _ => groups.push(vec![row]),
            }
        }
        groups
    }

    /// The largest terms that a later stage has in common with the first, and that read none of the `rows`. An
    /// orbit's distances are such terms, and need not be found again for the Coriolis force to read the newest speed.
    fn shared(&self, groups: &[Vec<usize>], rows: &[usize]) -> Vec<Id> {
        let Some((first, later)) = groups.split_first() else { return Vec::new() };
        let (own, is_live) = (self.operations(first, &[]), self.reading(rows));
        let is_shared = |id: Id| !is_live[id.index()] && own.binary_search(&id).is_ok();
        let roots: Vec<Id> = later.iter().flatten().map(|&row| self.rates[row]).collect();
        self.graph.reachable_until(&roots, is_shared).into_iter().filter(|&id| is_shared(id)).collect()
    }

    /// For every node, by index, whether it depends on one of the `rows`.
    fn reading(&self, rows: &[usize]) -> Vec<bool> {
        self.graph.dependence(|var| rows.iter().any(|&row| self.graph.node(self.inputs[row]) == Node::Var(var)))
    }

    fn reads(&self, rate: Id, rows: &[usize]) -> bool {
        self.reading(rows)[rate.index()]
    }

    /// What the rates of `rows` take at each node, in ascending order, if the `known` terms are given.
    fn operations(&self, rows: &[usize], known: &[Id]) -> Vec<Id> {
        let has_state = self.graph.dependence(Var::is_state);
        let is_leaf =
            |id: Id| !has_state[id.index()] || known.contains(&id) || self.graph.node(id).operands().count() == 0;
        let roots: Vec<Id> = rows.iter().map(|&row| self.rates[row]).collect();
        self.graph.reachable_until(&roots, is_leaf).into_iter().filter(|&id| !is_leaf(id)).collect()
    }
}
