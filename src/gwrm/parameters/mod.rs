//! Spectral parameters. The weighted residual in a parameter decouples at its nodes, so the model is solved at each
//! Chebyshev-Lobatto node, and the nodes are doubled until the series' tail is within the tolerance.
//! No node's solve knows of another, so they can be made anywhere and in any order.

mod hidden;
mod lattice;
mod refit;

use super::settings::Settings;
use super::solver::Solver;
use super::verify::{Verified, verify};
use crate::inside::chebyshev;
use crate::inside::model::{Model, Supplement, readable};
use crate::inside::result::Solution;
use crate::inside::result::{DEFAULT_CAVEAT, Doubt, Halt, MEMORY_BUDGET, Pass};
use crate::inside::result::{Family, Range};
use lattice::Lattice;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

const FEWEST_MODES: usize = 5;
const MOST_MODES: usize = 65;
/// In all parameters together.
const MOST_SOLVES: usize = 2200;
/// The shares of the tolerance for each solve, whose errors interpolation magnifies, and for each kind of tail.
const SOLVE_SHARE: f64 = 0.1;
const TAIL_SHARE: f64 = 0.3;
/// The series is checked by a solve at this many values between the nodes, and may miss it by this many times `tol`.
const MOST_SUSPECTS: usize = 6;
const SUSPECT_MISS: f64 = 3.0;

/// Hears the number of a solve from 1, the share of the present nodes that is done, and the first solve so far.
pub type SweepListener<'a> = dyn FnMut(usize, f64, &Solution) + 'a;

/// A node, by its place among the most nodes along each range.
pub type Node = Vec<usize>;

pub struct ParameterSweep<'a> {
    model: &'a Model,
    supplement: Option<&'a Supplement>,
    first: Settings,
    tol: f64,
    ranges: Vec<Range>,
    members: BTreeMap<Node, Verified>,
}

/// What one [`ParameterSweep`] has found, for another of the same model and settings.
#[derive(Serialize, Deserialize)]
pub struct Part {
    /// How far each range has been doubled.
    modes: Vec<usize>,
    /// Each node with the fields of its [`Verified`].
    members: Vec<(Node, Pass, f64, Option<f64>)>,
}

impl<'a> ParameterSweep<'a> {
    /// `None` if the model has no spectral parameter.
    pub fn new(model: &'a Model, first: Settings, tol: f64) -> Option<Self> {
        let spectral = model.parameters.iter().enumerate().filter(|entry| entry.1.spectral);
        let ranges: Vec<Range> = spectral
            .filter_map(|(parameter, p)| Some(Range { parameter, ends: p.range?, log: p.log, modes: FEWEST_MODES }))
            .collect();
        let first = Settings { tolerance: SOLVE_SHARE * first.tolerance, ..first };
        (!ranges.is_empty()).then(|| Self { model, supplement: None, first, tol, ranges, members: BTreeMap::new() })
    }

    /// For a model that may have constraints or delays.
    pub(crate) fn supplemented(self, supplement: Option<&'a Supplement>) -> Self {
        Self { supplement, ..self }
    }

    /// The series over all spectral parameters, and from it the solution at their present values. The series does not
    /// depend on those values. `None` if `pauses`, which is asked before each solve, says so.
    pub fn run(&mut self, listener: &mut SweepListener, pauses: &dyn Fn(&Self) -> bool) -> Option<(Verified, Family)> {
        loop {
            for node in self.missing() {
                if pauses(self) {
                    return None;
                }
                self.solve(&node, listener);
            }
            let lattice = self.lattice();
            let tails = lattice.tails();
            let worst = |axis: usize| tails.iter().map(|entry| entry.1[axis]).fold(0.0, f64::max);
            let candidates =
                (0..self.ranges.len()).filter(|&axis| worst(axis) > TAIL_SHARE * self.tol && self.may_double(axis));
            // The range with the fewest modes goes first, so that one that cannot be resolved starves no other.
            match candidates.min_by_key(|&axis| self.ranges[axis].modes) {
                Some(axis) => self.ranges[axis].modes = 2 * self.ranges[axis].modes - 1,
                None => {
                    let (mut verified, family) = self.finish(&lattice, &tails);
                    let doubt = self.hidden_feature(&verified, &family);
                    let coarsest = (0..self.ranges.len()).filter(|&axis| self.may_double(axis));
                    match coarsest.min_by_key(|&axis| self.ranges[axis].modes).filter(|_| doubt.is_some()) {
                        Some(axis) => self.ranges[axis].modes = 2 * self.ranges[axis].modes - 1,
                        None => {
                            doubt.iter().for_each(|doubt| verified.doubt(doubt, self.model.span()[0]));
                            return Some((verified, family));
                        }
                    }
                }
            }
        }
    }

    /// How many nodes are solved, and how many there are at present.
    pub fn tally(&self) -> (usize, usize) {
        (self.members.len(), self.ranges.iter().map(|range| range.modes).product())
    }

    /// The nodes that must be solved before the tails can be judged.
    pub fn missing(&self) -> Vec<Node> {
        self.nodes().into_iter().filter(|node| !self.members.contains_key(node)).collect()
    }

    pub fn solve(&mut self, node: &Node, listener: &mut SweepListener) {
        let (model, (solved, count), mut passes) = (self.model_at(node), self.tally(), 0);
        let done = |fraction: f64| (solved as f64 + fraction) / count as f64;
        let mut solver = Solver::supplemented(&model, self.supplement);
        let mut solve = |settings: Settings, guide: Option<&Pass>| {
            passes += 1;
            solver.solve(settings, guide, &mut |fraction, so_far| {
                listener(solved + passes, done(if passes == 1 { fraction } else { 1.0 }), so_far)
            })
        };
        let mut member = verify(&mut solve, self.first, SOLVE_SHARE * self.tol, model.unknowns.len());
        solver.add_doubt(&mut member);
        listener(solved + 2, done(1.0), &Solution::default());
        self.members.insert(node.clone(), member);
    }

    /// Moves out the solves that it holds.
    #[inline]
    pub fn take(&mut self) -> Part {
        let members = std::mem::take(&mut self.members).into_iter();
        Part {
            modes: self.ranges.iter().map(|range| range.modes).collect(),
            members: members.map(|(node, member)| (node, member.pass, member.estimate, member.trusted_until)).collect(),
        }
    }

    pub fn absorb(&mut self, part: Part) {
        self.ranges.iter_mut().zip(part.modes).for_each(|(range, modes)| range.modes = range.modes.max(modes));
        for (node, pass, estimate, trusted_until) in part.members {
            self.members.insert(node, Verified { pass, estimate, trusted_until });
        }
    }

    /// Solves where the series makes some term do what it does at no node, and tells if the series is wrong there.
    fn hidden_feature(&self, verified: &Verified, family: &Family) -> Option<Doubt> {
        if verified.trusted_until.is_some() || verified.pass.halt.is_some() {
            return None;
        }
        hidden::suspects(self.model, family, MOST_SUSPECTS).into_iter().find_map(|values| {
            let mut model = self.model.clone();
            model.parameters.iter_mut().zip(&values).for_each(|(parameter, &value)| parameter.value = value);
            let solved = Solver::supplemented(&model, self.supplement).solve(self.first, None, &mut |_, _| {});
            let from = self.lattice().first_miss(&family.at(&values), &solved.solution, SUSPECT_MISS * self.tol)?;
            let cause = "the dependence on the parameters has a feature too narrow for the series. Narrow their ranges, \
                         or remove `spectral`";
            Some(Doubt { from, cause: cause.into() })
        })
    }

    /// With the last range running fastest.
    fn nodes(&self) -> Vec<Node> {
        self.ranges.iter().fold(vec![Vec::new()], |outer: Vec<Node>, range| {
            let places = (0..MOST_MODES).step_by((MOST_MODES - 1) / (range.modes - 1));
            outer.iter().flat_map(|node| places.clone().map(move |place| [&node[..], &[place]].concat())).collect()
        })
    }

    fn model_at(&self, node: &Node) -> Model {
        let (mut model, places) = (self.model.clone(), chebyshev::lobatto_nodes(MOST_MODES));
        self.ranges
            .iter()
            .zip(node)
            .for_each(|(range, &k)| model.parameters[range.parameter].value = range.value(places[k]));
        model
    }

    fn may_double(&self, axis: usize) -> bool {
        let pieces = self.members.values().flat_map(|member| &member.pass.solution.pieces);
        let (kept, modes) =
            (pieces.map(|piece| piece.coefficients.len()).sum::<usize>() as f64, self.ranges[axis].modes);
        modes < MOST_MODES
            && self.members.len() / modes * (2 * modes - 1) <= MOST_SOLVES
            && 3.0 * kept <= MEMORY_BUDGET * self.first.budget.min(4.0)
    }

    fn lattice(&self) -> Lattice<'_> {
        let passes = self.nodes().iter().map(|node| &self.members[node].pass).collect();
        Lattice::new(self.model, self.ranges.iter().map(|range| range.modes).collect(), passes)
    }

    /// "with a = 1 and b = 2".
    fn describe(&self, node: &Node) -> String {
        let model = self.model_at(node);
        let parameters = self.ranges.iter().map(|range| &model.parameters[range.parameter]);
        format!(
            "with {}",
            parameters.map(|p| format!("{} = {}", p.name, readable(p.value))).collect::<Vec<_>>().join(" and ")
        )
    }

    fn finish(&self, lattice: &Lattice, tails: &[(f64, Vec<f64>)]) -> (Verified, Family) {
        let ([start, end], tol) = (self.model.span(), self.tol);
        let earlier = |a: &f64, b: &f64| (a - start).abs().total_cmp(&(b - start).abs());
        let sum = |entry: &(f64, Vec<f64>)| entry.1.iter().sum::<f64>();
        let unresolved = tails.iter().find(|entry| sum(entry) > tol);
        let (pieces, refit_errors) = refit::common_pieces(lattice, TAIL_SHARE * tol, unresolved.map(|entry| entry.0));
        let family = Family { ranges: self.ranges.clone(), pieces };

        let mut doubts: Vec<(f64, String)> = Vec::new();
        if let Some((t, tails)) = unresolved {
            let axis = (0..tails.len()).max_by(|&a, &b| tails[a].total_cmp(&tails[b])).unwrap_or(0);
            let (name, modes) = (&self.model.parameters[self.ranges[axis].parameter].name, self.ranges[axis].modes);
            let cause = "as chaos, a bifurcation or an event makes it. Narrow its range, or remove `spectral`";
            doubts.push((*t, format!("the dependence on `{name}` is too sharp for {modes} modes, {cause}")));
        }
        let too_coarse = refit_errors.iter().find(|entry| entry.1 > tol);
        doubts.extend(too_coarse.map(|entry| {
            (entry.0, "the solutions over the range have sharp features at different times or places".into())
        }));
        for (node, member) in self.members.iter().filter(|entry| entry.1.estimate > tol) {
            let cause = member.pass.caveat.as_deref().unwrap_or(DEFAULT_CAVEAT);
            doubts.extend(member.trusted_until.map(|t| (t, format!("{}, {cause}", self.describe(node)))));
        }
        let (trusted_until, caveat) = doubts.into_iter().min_by(|a, b| earlier(&a.0, &b.0)).unzip();

        let reached = |pass: &Pass| pass.solution.span().map_or(start, |span| span[1]);
        let shortest = self.members.iter().min_by(|a, b| earlier(&reached(&a.1.pass), &reached(&b.1.pass)));
        let halt = shortest.filter(|entry| reached(&entry.1.pass) != end).map(|(node, member)| {
            let halt = member
                .pass
                .halt
                .clone()
                .unwrap_or(Halt::because("a `stop` event ends the solution, and with it the series"));
            Halt { cause: format!("{}, {}", self.describe(node), halt.cause), ..halt }
        });
        let mut pass = Pass {
            solution: family.at(&self.model.parameter_values()),
            halt,
            caveat,
            layer: lattice.layer,
            ..Pass::default()
        };
        let is_trusted = |t: f64| earlier(&t, &trusted_until.unwrap_or(lattice.end)).is_le();
        pass.events = lattice.base.events.iter().copied().filter(|event| is_trusted(event.t)).collect();
        for counts in self.members.values().map(|member| member.pass.counts) {
            pass.counts.rejected += counts.rejected;
            pass.counts.iterations += counts.iterations;
            pass.counts.evaluations += counts.evaluations;
        }
        pass.counts.intervals = family.pieces.len();
        let errors = tails.iter().map(sum).chain(refit_errors.iter().map(|entry| entry.1));
        let estimate = errors.chain(self.members.values().map(|member| member.estimate)).fold(0.0, f64::max);
        (Verified { pass, estimate, trusted_until }, family)
    }
}
