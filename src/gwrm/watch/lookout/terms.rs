//! The terms that are worth a search.

use crate::inside::program::{Binary, Enclosure, Graph, Id, Node, Unary, Var};

/// A set of axes, as bits.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Axes(pub u8);

impl Axes {
    pub const NONE: Self = Self(0);

    pub fn only(axis: usize) -> Self {
        Self(1 << axis)
    }

    pub fn has(self, axis: usize) -> bool {
        self.0 >> axis & 1 == 1
    }

    pub fn count(self) -> u32 {
        self.0.count_ones()
    }

    pub(super) fn each(self) -> impl Iterator<Item = usize> {
        (0..u8::BITS as usize).filter(move |&axis| self.has(axis))
    }

    pub(super) fn subsets(self) -> impl Iterator<Item = Self> {
        (0..=self.0).filter(move |bits| bits & !self.0 == 0).map(Self)
    }
}

pub struct Term {
    /// What it is made of, operands first, each with the axes along which it varies.
    pub nodes: Vec<(Id, Node, Axes)>,
    pub axes: Axes,
    /// Whether it is smooth, and may level off on both sides.
    pub is_step: bool,
    pub has_moving_switch: bool,
    pub peak: f64,
    /// The range of its samples.
    pub seen: Enclosure,
}

impl Term {
    pub fn root(&self) -> Id {
        self.nodes[self.nodes.len() - 1].0
    }
}

pub fn find(graph: &Graph, roots: &[Id], of: impl Fn(Var) -> Option<Axes>, wanted: impl Fn(Axes) -> bool) -> Vec<Term> {
    let mut graph = graph.clone();
    let mut axes: Vec<Option<Axes>> = Vec::new();
    let extend = |graph: &Graph, axes: &mut Vec<Option<Axes>>| {
        for (_, node) in graph.nodes_from(axes.len()) {
            let joined = node.operands().try_fold(Axes::NONE, |all, a| Some(Axes(all.0 | axes[a.index()]?.0)));
            axes.push(if let Node::Var(var) = node { of(var) } else { joined });
        }
    };
    extend(&graph, &mut axes);
    let varies = |id: Id| axes[id.index()].is_some_and(|axes| axes != Axes::NONE);
    let is_mixed = |id: Id| axes[id.index()].is_some_and(|axes| axes.count() > 1);
    // Each with whether it may be a step.
    let mut found: Vec<(Id, bool)> = Vec::new();
    for id in graph.reachable(roots) {
        match graph.node(id) {
            // A pulse may divide what is not watched, as in `u/cosh(t)`.
            Node::Binary(Binary::Div, _, below) if varies(below) && !varies(id) => {
                let one = graph.constant(1.0);
                found.push((graph.div(one, below), true));
            }
            _ if !varies(id) => {}
            Node::Binary(Binary::Div, _, below) if varies(below) => found.push((id, true)),
            Node::Unary(Unary::Tanh | Unary::Erf | Unary::Atan, _) => found.push((id, true)),
            Node::Unary(Unary::Exp | Unary::Sech, _) | Node::Binary(Binary::Pow, ..) => found.push((id, false)),
            Node::Unary(op, _) if op.is_switch() && is_mixed(id) => found.push((id, false)),
            _ => {}
        }
    }
    // Along several axes no step is resolved alone, so the windows that they make are searched as wholes.
    for whole in graph.reachable_until(roots, |id| axes[id.index()].is_some()).into_iter().filter(|&id| is_mixed(id)) {
        let parts = graph.reachable(&[whole]);
        if found.iter().any(|&(id, _)| id != whole && parts.contains(&id) && is_mixed(id)) {
            found.push((whole, false));
        }
    }
    extend(&graph, &mut axes);
    let term = |(root, may_be_step): (Id, bool)| {
        let axes_of = |id: Id| axes[id.index()].unwrap_or_default();
        let nodes: Vec<_> = graph.reachable(&[root]).into_iter().map(|id| (id, graph.node(id), axes_of(id))).collect();
        let switches = nodes.iter().filter(|entry| matches!(entry.1, Node::Unary(op, _) if op.is_switch()));
        let most_axes = switches.map(|entry| entry.2.count()).max().unwrap_or(0);
        wanted(axes_of(root)).then(|| Term {
            axes: axes_of(root),
            // The jump of a switch inside is found as a root, and can never be resolved.
            is_step: may_be_step && most_axes == 0,
            has_moving_switch: most_axes > 1,
            peak: 0.0,
            seen: Enclosure::around(&[]),
            nodes,
        })
    };
    found.into_iter().filter_map(term).collect()
}
