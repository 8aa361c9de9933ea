//! Narrow features in the forcing, which an interval's nodes could all miss.
//!
//! Each nonlinear term that depends on time alone is bounded over the interval by interval arithmetic. Where the bound
//! leaves the range of the term's samples, bisection finds a time at which the term really does, or shows that there
//! is none. A step needs no search, since the samples see it, but two of them can cancel into a pulse; so each must
//! be resolved on its own.

use crate::inside::gwrm::interval::Rule;
use crate::inside::linalg::{largest, multiply};
use crate::inside::model::Model;
use crate::inside::program::{Binary, Enclosure, Id, Node, Unary, Var};

/// Boxes that one search looks at before it gives up.
const MOST_BOXES: usize = 200;
/// Below this share of its peak, a term has not begun.
const NEGLIGIBLE: f64 = 1e-13;
/// The narrowest feature, as a share of the span, that shortens an interval.
const NARROWEST: f64 = 1e-11;

struct Term {
    /// What it is made of, operands first.
    nodes: Vec<(Id, Node)>,
    is_step: bool,
    peak: f64,
}

pub struct Pulses {
    terms: Vec<Term>,
    /// By node: the values of constants, and scratch space for the rest.
    values: Vec<f64>,
    bounds: Vec<Enclosure>,
    length: f64,
    /// Multiplications, roughly, since it was last taken.
    pub work: u64,
}

impl Pulses {
    /// The terms of a model that depend on time and on no unknown.
    pub fn new(model: &Model) -> Self {
        let others =
            model.events.iter().map(|event| event.condition).chain(model.boundaries.iter().map(|side| side.residual));
        Self::along(model, Var::Time, &model.rates().into_iter().chain(others).collect::<Vec<Id>>(), model.span())
    }

    /// The terms of `roots` that vary along one coordinate, with time at its start and space at its middle otherwise.
    pub fn along(model: &Model, coordinate: Var, roots: &[Id], [start, end]: [f64; 2]) -> Self {
        let graph = &model.graph;
        let (varies, has_state) = (graph.dependence(|var| var == coordinate), graph.dependence(Var::is_state));
        let term = |id: Id| {
            let is_step = match graph.node(id) {
                _ if !varies[id.index()] || has_state[id.index()] => return None,
                Node::Unary(Unary::Tanh | Unary::Erf | Unary::Atan, _) => true,
                Node::Binary(Binary::Div, _, below) if varies[below.index()] => true,
                Node::Unary(Unary::Exp | Unary::Sech, _) | Node::Binary(Binary::Pow, ..) => false,
                _ => return None,
            };
            let nodes =
                graph.reachable(&[id]).into_iter().filter(|id| varies[id.index()]).map(|id| (id, graph.node(id)));
            let nodes: Vec<(Id, Node)> = nodes.collect();
            // The jump of a switch inside is found as a root, and can never be resolved.
            let is_smooth = !nodes.iter().any(|entry| matches!(entry.1, Node::Unary(op, _) if op.is_switch()));
            Some(Term { nodes, is_step: is_step && is_smooth, peak: 0.0 })
        };
        let terms: Vec<Term> = graph.reachable(roots).into_iter().filter_map(term).collect();
        let first_time = model.span()[0];
        let middles: Vec<f64> =
            (0..model.space.len()).map(|axis| model.extent(axis).iter().sum::<f64>() / 2.0).collect();
        let values = graph.values(|var| match var {
            Var::Parameter(i) => model.parameters[i as usize].value,
            Var::Space(axis) => middles[usize::from(axis)],
            Var::Time => first_time,
            _ => f64::NAN,
        });
        let bounds = values.iter().map(|&value| Enclosure::around(&[value])).collect();
        let mut pulses = Self { terms, values, bounds, length: (end - start).abs(), work: 0 };
        for k in 0..pulses.terms.len() {
            let bound = pulses.bound(k, start, end);
            pulses.terms[k].peak =
                Some(largest(&[bound.low, bound.high])).filter(|peak| peak.is_finite()).unwrap_or(0.0);
        }
        pulses
    }

    fn value(&mut self, term: usize, t: f64) -> f64 {
        self.work += 20 * self.terms[term].nodes.len() as u64;
        self.terms[term].nodes.iter().fold(f64::NAN, |_, &(id, node)| {
            self.values[id.index()] = node.value(|a| self.values[a.index()], |_| t);
            self.values[id.index()]
        })
    }

    fn bound(&mut self, term: usize, a: f64, b: f64) -> Enclosure {
        let times = Enclosure::around(&[a, b]);
        self.work += 60 * self.terms[term].nodes.len() as u64;
        self.terms[term].nodes.iter().fold(times, |_, &(id, node)| {
            self.bounds[id.index()] = Enclosure::of(node, |a| self.bounds[a.index()], |_| times);
            self.bounds[id.index()]
        })
    }

    /// `h`, shortened until the nodes of the interval from `t` miss nothing.
    #[inline]
    pub fn clear_length(&mut self, t: f64, mut h: f64, rule: &Rule) -> f64 {
        if self.terms.is_empty() {
            return h;
        }
        let narrowest = (NARROWEST * self.length).max(1e3 * f64::EPSILON * t.abs());
        while h.abs() > narrowest && self.hides_something(t, h, rule) {
            h *= 0.5;
        }
        h
    }

    pub fn hides_something(&mut self, t: f64, h: f64, rule: &Rule) -> bool {
        (0..self.terms.len()).any(|term| self.is_missed(term, t, h, rule))
    }

    fn is_missed(&mut self, term: usize, t: f64, h: f64, rule: &Rule) -> bool {
        let samples: Vec<f64> = rule.fractions.iter().map(|fraction| self.value(term, t + h * fraction)).collect();
        let (seen, size) = (Enclosure::around(&samples), largest(&samples));
        if !size.is_finite() {
            return false;
        }
        let noise = NEGLIGIBLE * self.terms[term].peak.max(100.0 * size) + 1e-280;
        let margin = 0.25 * (seen.high - seen.low) + noise;
        // A term that is infinite at the start, such as 1/t, looks alike however short the interval.
        if !self.value(term, t).is_finite() {
            return false;
        }
        if self.terms[term].is_step {
            let mut series = vec![0.0; rule.lanes];
            multiply(&samples, rule.lanes, &rule.analyse, rule.lanes, &mut series);
            if largest(&series[rule.count - 2..]) > 0.02 * margin + noise {
                return true;
            }
        }
        let excess = |bound: Enclosure| (seen.low - bound.low).max(bound.high - seen.high) - margin;
        let mut boxes = vec![(excess(self.bound(term, t, t + h)), t, t + h)];
        for _ in 0..MOST_BOXES {
            // The box that may hold the most goes first, and the widest among those that may hold anything.
            let rank = |&(excess, a, b): &(f64, f64, f64)| (excess, (b - a).abs());
            let best = (0..boxes.len())
                .filter(|&k| boxes[k].0 > 0.0)
                .reduce(|i, k| if rank(&boxes[k]) > rank(&boxes[i]) { k } else { i });
            let Some((_, a, b)) = best.map(|k| boxes.swap_remove(k)) else { break };
            let middle = 0.5 * (a + b);
            let value = self.value(term, middle);
            if value.is_finite() && excess(Enclosure::around(&[value])) > 0.0 {
                return true;
            }
            boxes.extend([(a, middle), (middle, b)].map(|(a, b)| (excess(self.bound(term, a, b)), a, b)));
        }
        false
    }
}
