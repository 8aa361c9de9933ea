//! Radicals whose argument turns negative.
//!
//! The held equations take them as zero there, since a level that has all but vanished misses by rounding, and a held
//! branch is followed a little past its switch. This tells those cases from an argument that is really negative.

use super::watcher::{Trial, Verdict, Watcher};
use crate::inside::gwrm::limits::{CLEAR_OF_FLOOR, UNDERFLOW};
use crate::inside::linalg::larger;
use crate::inside::program::{Enclosure, Graph, Id, Node, Program, Var};

/// An unknown may be off by its weight, or by this share of its largest size so far.
const SHARE_OF_PEAK: f64 = 1e-13;
/// Time may be off by this many rounding units.
const TICKS: f64 = 16.0;
/// An interval is shortened to no less than this share.
const LEAST_SHARE: f64 = 0.1;

pub struct Domains {
    /// The rates and guards, as they are written.
    roots: Vec<Id>,
    /// All that they are made of, and the radicals among that with their arguments.
    nodes: Vec<Id>,
    radicals: Vec<(Id, Id)>,
    /// From the unknowns and time to those arguments.
    arguments: Program,
    peaks: Vec<f64>,
    inputs: Vec<f64>,
    outputs: Vec<f64>,
}

impl Domains {
    /// `None` if there is no radical.
    pub fn new(
        graph: &mut Graph,
        inputs: &[Id],
        roots: &[Id],
        radicals: &[(Id, Id)],
        parameters: &[f64],
    ) -> Option<Self> {
        radicals.first()?;
        let arguments: Vec<Id> = radicals.iter().map(|entry| entry.1).collect();
        let arguments = graph.clamp_radicals(&arguments, radicals);
        Some(Self {
            roots: roots.to_vec(),
            nodes: graph.reachable(roots),
            radicals: radicals.to_vec(),
            arguments: Program::new(graph, inputs, &arguments, parameters),
            peaks: vec![0.0; inputs.len() - 1],
            inputs: Vec::new(),
            outputs: Vec::new(),
        })
    }

    pub fn reset(&mut self) {
        self.peaks.fill(0.0);
    }

    /// Whether a root is undefined at a node, wherever within its error the state may be.
    #[cold]
    fn is_outside(&self, trial: &Trial, node: usize) -> bool {
        let interval = trial.interval;
        let around = |value: f64, slack: f64| Enclosure::around(&[value - slack, value + slack]);
        let bounds = trial.graph.enclosures(&self.nodes, |var| match var {
            Var::State(row, _) => {
                let row = row as usize;
                let slack = larger(interval.weights[row], SHARE_OF_PEAK * self.peaks[row]);
                around(interval.values[row * interval.rule.lanes + node], slack + CLEAR_OF_FLOOR * UNDERFLOW)
            }
            Var::Parameter(i) => around(trial.parameters[i as usize], 0.0),
            Var::Mode(i) => around(trial.modes[i as usize], 0.0),
            _ => around(interval.times[node], TICKS * f64::EPSILON * interval.times[node].abs()),
        });
        let mut is_undefined = vec![false; bounds.len()];
        for &(radical, argument) in self.radicals.iter().filter(|entry| entry.0.index() < bounds.len()) {
            is_undefined[radical.index()] = bounds[argument.index()].high < 0.0;
        }
        for &id in &self.nodes {
            let is_inherited = match trial.graph.node(id) {
                Node::Select(c, a, b) => {
                    let taken = if bounds[c.index()] == Enclosure::around(&[0.0]) { b } else { a };
                    is_undefined[c.index()] || is_undefined[taken.index()]
                }
                node => node.operands().any(|a| is_undefined[a.index()]),
            };
            is_undefined[id.index()] |= is_inherited;
        }
        self.roots.iter().any(|root| is_undefined[root.index()])
    }
}

impl Watcher for Domains {
    fn bind(&mut self, parameters: &[f64], modes: &[f64]) {
        self.arguments.bind(parameters, modes);
    }

    fn inspect(&mut self, trial: &mut Trial) -> Verdict {
        let interval = trial.interval;
        let rule = interval.rule;
        self.peaks.iter_mut().zip(&interval.start).for_each(|(peak, value)| *peak = larger(*peak, value.abs()));
        self.inputs.clear();
        self.inputs.extend(&interval.values[..interval.start.len() * rule.lanes]);
        self.inputs.extend(&interval.times);
        self.outputs.resize(self.radicals.len() * rule.lanes, 0.0);
        self.arguments.run(&self.inputs, &mut self.outputs, rule.lanes);
        let is_kept = |&node: &usize| 2.0 * rule.fractions[node] - 1.0 < trial.until;
        let is_negative = |node: usize| self.outputs[node..].iter().step_by(rule.lanes).any(|&argument| argument < 0.0);
        match (0..rule.count).take_while(is_kept).find(|&node| is_negative(node) && self.is_outside(trial, node)) {
            Some(node) => Verdict::Shorten(larger(LEAST_SHARE, rule.fractions[node.saturating_sub(1)])),
            None => Verdict::Keep,
        }
    }
}
