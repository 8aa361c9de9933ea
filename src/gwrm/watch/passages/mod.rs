//! Narrow features along an ODE's solution: pulses, windows, barriers and poles that fall between an interval's nodes.
//!
//! Each comes of a smooth argument that passes quickly through the range in which some operation bends, such as the
//! zero of a denominator or the middle of a `tanh`. The nodes may miss the term, but they see its argument. So:
//!
//! 1. All such arguments are computed at the nodes. On most intervals none is in haste, and that is all.
//! 2. Otherwise the gaps in which one is are halved again and again, along the interval's series.
//! 3. At each new point the rates are compared with the series' slope. If they differ by enough to matter, the
//!    interval is shortened to end before that point.

mod arguments;
mod defect;
mod path;

use super::watcher::{Trial, Verdict, Watcher};
use crate::inside::program::{Graph, Id, Program, Var};
use arguments::Bend;
use defect::Judge;
use path::Path;

/// Points that are looked at in one interval.
const MOST_POINTS: usize = 600;
/// An instruction at one of them costs about this many multiplications.
const WORK_PER_INSTRUCTION: usize = 4;

pub struct Passages {
    bends: Vec<Bend>,
    arguments: Vec<Id>,
    /// The unknowns and time.
    inputs: Vec<Id>,
    rates: Vec<Id>,
    guards: Vec<Id>,
    /// From the unknowns that they read, and time, to the arguments.
    at_nodes: Program,
    rows_read: Vec<usize>,
    /// From all inputs to the arguments, the sizes of their terms, the rates and the guards. Made when first needed.
    probe: Option<Program>,
    scratch: [Vec<f64>; 2],
}

impl Passages {
    /// `None` if nothing in the rates or the guards bends sharply.
    pub fn new(graph: &mut Graph, inputs: &[Id], rates: &[Id], guards: &[Id], parameters: &[f64]) -> Option<Self> {
        let (bends, arguments): (Vec<Bend>, Vec<Id>) =
            arguments::find(graph, &[rates, guards].concat(), parameters).into_iter().unzip();
        bends.first()?;
        let as_row = |var| if let Var::State(row, _) = var { Some(row as usize) } else { None };
        let rows_read: Vec<usize> = graph.vars(&arguments).into_iter().filter_map(as_row).collect();
        let read: Vec<Id> = rows_read.iter().chain([&rates.len()]).map(|&row| inputs[row]).collect();
        Some(Self {
            at_nodes: Program::new(graph, &read, &arguments, parameters),
            inputs: inputs.to_vec(),
            rates: rates.to_vec(),
            guards: guards.to_vec(),
            probe: None,
            scratch: Default::default(),
            rows_read,
            bends,
            arguments,
        })
    }

    #[inline]
    fn is_any_in_haste(&mut self, trial: &Trial) -> bool {
        let interval = trial.interval;
        let lanes = interval.rule.lanes;
        let [inputs, outputs] = &mut self.scratch;
        inputs.clear();
        self.rows_read.iter().for_each(|row| inputs.extend(&interval.values[row * lanes..][..lanes]));
        inputs.extend(&interval.times);
        outputs.resize(self.bends.len() * lanes, 0.0);
        self.at_nodes.run(inputs, outputs, lanes);
        self.bends.iter().zip(outputs.chunks_exact(lanes)).any(|(bend, values)| bend.may_be_in_haste(values))
    }

    #[cold]
    fn follow(&mut self, trial: &mut Trial) -> Verdict {
        let probe = self.probe.get_or_insert_with(|| {
            let sizes = trial.graph.magnitudes(&self.arguments, None);
            let outputs = [&self.arguments[..], &sizes, &self.rates, &self.guards].concat();
            let mut program = Program::new(trial.graph, &self.inputs, &outputs, trial.parameters);
            program.bind(trial.parameters, trial.modes);
            program
        });
        let mut path = Path::new(trial.interval, trial.piece, trial.until, probe);
        let judge = Judge::new(trial, path.points(), 2 * self.bends.len());
        let mut verdict = Verdict::Keep;
        while verdict == Verdict::Keep && path.points().len() < MOST_POINTS {
            let new = path.refine(&self.bends, probe);
            if new.is_empty() {
                break;
            }
            if trial.is_delicate {
                // An error that the tolerance allows may be wider than the barrier, so the argument itself is resolved.
                return Verdict::Approach(defect::share_before(&path.points()[new[0] - 1]));
            }
            verdict = new.into_iter().find_map(|k| judge.fault(path.points(), k)).unwrap_or(Verdict::Keep);
        }
        trial.work += (WORK_PER_INSTRUCTION * probe.cost() * path.points().len()) as u64;
        verdict
    }
}

impl Watcher for Passages {
    fn bind(&mut self, parameters: &[f64], modes: &[f64]) {
        self.probe.iter_mut().chain([&mut self.at_nodes]).for_each(|program| program.bind(parameters, modes));
    }

    fn inspect(&mut self, trial: &mut Trial) -> Verdict {
        if trial.until > -1.0 && self.is_any_in_haste(trial) { self.follow(trial) } else { Verdict::Keep }
    }
}
