//! Narrow bumps in the state, such as a Gaussian barrier that a particle could cross between two nodes.
//!
//! The bump itself may vanish at every node, but its exponent is smooth. So the exponent's series shows where the
//! bump rises far above what the nodes see of it.

use crate::inside::chebyshev;
use crate::inside::gwrm::interval::Interval;
use crate::inside::linalg::multiply;
use crate::inside::program::{Binary, Graph, Id, Node, Program, Unary, Var};

/// A bump whose exponent is below this has not begun.
const NEGLIGIBLE_EXPONENT: f64 = -30.0;
/// The exponent may rise this far above its largest value at the nodes.
const UNSEEN_RISE: f64 = 0.5;

pub struct Bumps {
    /// From the unknowns and time to the argument of each `exp`, `sech` or `cosh`.
    program: Program,
    /// Whether the bump is where the argument is zero, and not where it is largest.
    is_even: Vec<bool>,
}

impl Bumps {
    /// `None` if `roots` have no bump.
    pub fn new(graph: &Graph, inputs: &[Id], roots: &[Id], parameters: &[f64]) -> Option<Self> {
        let (has_state, varies) = (graph.dependence(Var::is_state), graph.dependence(|var| !var.is_uniform()));
        // An exponent makes a bump only if something in it turns round.
        let mut turns: Vec<bool> = Vec::new();
        for (id, node) in graph.nodes_from(0) {
            let is_turn = match node {
                Node::Binary(Binary::Mul, a, b) => a == b,
                Node::Binary(Binary::Pow, ..) | Node::Unary(Unary::Sin | Unary::Cos, _) | Node::Select(..) => true,
                _ => false,
            };
            turns.push(is_turn && varies[id.index()] || node.operands().any(|a| turns[a.index()]));
        }
        let bump = |id: Id| match graph.node(id) {
            Node::Unary(Unary::Exp, a) if turns[a.index()] => Some((a, false)),
            Node::Unary(Unary::Sech | Unary::Cosh, a) => Some((a, true)),
            _ => None,
        };
        let (arguments, is_even): (Vec<Id>, Vec<bool>) =
            graph.reachable(roots).into_iter().filter(|id| has_state[id.index()]).filter_map(bump).unzip();
        (!arguments.is_empty()).then(|| Self { program: Program::new(graph, inputs, &arguments, parameters), is_even })
    }

    /// Whether a bump rises between the interval's nodes.
    pub fn is_missed(&mut self, interval: &Interval) -> bool {
        let (count, lanes) = (interval.rule.count, interval.rule.lanes);
        let [mut values, mut series] = [(); 2].map(|()| vec![0.0; self.is_even.len() * lanes]);
        self.program.run(
            &[&interval.values[..interval.start.len() * lanes], &interval.times].concat(),
            &mut values,
            lanes,
        );
        multiply(&values, lanes, &interval.rule.analyse, lanes, &mut series);
        values.chunks(lanes).zip(series.chunks(lanes)).zip(&self.is_even).any(|((values, series), &is_even)| {
            let highest = |[low, high]: [f64; 2]| if is_even { -low.max(-high).max(0.0) } else { high };
            let seen = values.iter().map(|&value| highest([value; 2])).fold(f64::NEG_INFINITY, f64::max);
            let swing: f64 = series[1..count].iter().map(|a| a.abs()).sum();
            let limit = NEGLIGIBLE_EXPONENT.max(seen + UNSEEN_RISE);
            swing.is_finite()
                && highest([series[0] - swing, series[0] + swing]) > limit
                && highest(chebyshev::range(&series[..count])) > limit
        })
    }
}
