//! A model's switches, with the modes at which they are held.

use super::events::Events;
use super::guard::{Expansion, Limit, ROUNDING};
use super::regime::{Held, Regime};
use super::rhythm::Rhythm;
use crate::inside::model::{Model, Supplement};
use crate::inside::program::{Graph, Id, Node, Unary, Var};
use rustc_hash::FxHashMap;

/// A guard is expanded to the pass's tolerance, within these bounds.
const TOLERANCES: [f64; 2] = [1e-13, 1e-5];
/// Multiplications, roughly, for each switch and for each instruction on one interval.
const WORK_PER_SWITCH: u64 = 400;
const WORK_PER_INSTRUCTION: u64 = 40;

pub struct Switch {
    pub is_floor: bool,
    pub reads_state: bool,
    pub spelling: String,
    pub past: Past,
}

/// What a switch has done in the present pass.
#[derive(Default)]
pub struct Past {
    /// Whether it has just changed, so that its guard may start a rounding error on the wrong side.
    pub is_on_surface: bool,
    pub bounce: Option<Bounce>,
    pub previous_mode: Option<f64>,
    /// How often in a row it has turned back with no time passing.
    pub reversals: usize,
    /// Of its falls, and of its rises.
    pub rhythms: [Rhythm; 2],
}

/// An event that left its guard as it was, but turned it round. A series cannot show a hop that is lower than
/// rounding, but this tells that there is one.
pub struct Bounce {
    pub event: usize,
    pub guard: f64,
    /// 1 if the guard rose to fire it, else -1.
    pub inwards: f64,
}

pub struct Switches {
    /// The model's, extended by the held expressions.
    pub graph: Graph,
    pub held: Held,
    pub modes: Vec<f64>,
    pub events: Events,
    /// The held rates and guards before their radicals were clamped, and those radicals.
    pub strict_roots: Vec<Id>,
    pub radicals: Vec<(Id, Id)>,
    /// Which of the regimes holds at present. In the first, nothing slides.
    pub present: usize,
    pub regimes: Vec<Regime>,
    pub(super) switches: Vec<Switch>,
    /// The present regime's guards on the last interval.
    pub(super) expansions: Vec<Expansion>,
    pub(super) tolerance: f64,
    pub(super) scratch: [Vec<f64>; 2],
    is_ode: bool,
    /// Each switch's node, and the mode that stands for it.
    stand_ins: FxHashMap<Id, Id>,
}

impl Switches {
    /// In a PDE, only the switches in time and in the numbers beside its fields are held.
    pub fn new(model: &Model, supplement: Option<&Supplement>) -> Self {
        let others = supplement.map_or(Vec::new(), Supplement::roots);
        let couplings = supplement.and_then(Supplement::couplings).filter(|couplings| !couplings.is_steady);
        let first_number = couplings.map_or(model.unknowns.len(), |couplings| couplings.fields());
        let mut graph = model.graph.clone();
        let is_ode = model.space.is_empty();
        let conditions: Vec<Id> = model.events.iter().map(|event| event.condition).collect();
        let residuals = model.boundaries.iter().map(|side| side.residual);
        let roots: Vec<Id> =
            model.rates().into_iter().chain(residuals).chain(conditions.clone()).chain(others).collect();
        let (switches, guards, stand_ins) = find(model, &mut graph, &roots, first_number);

        let parameters = model.parameter_values();
        let rates = if is_ode { model.rates() } else { Vec::new() };
        let read = if is_ode || first_number < model.unknowns.len() { model.unknowns.len() } else { 0 };
        let inputs: Vec<Id> = (0..read).map(Var::state).chain([Var::Time]).map(|var| graph.var(var)).collect();
        let [rates, guards, conditions] = [rates, guards, conditions].map(|ids| hold(&mut graph, &stand_ins, ids));
        let strict_roots = [&rates[..], &guards].concat();
        let radicals = if is_ode { graph.radicals(&strict_roots, &parameters) } else { Vec::new() };
        let rates = graph.clamp_radicals(&rates, &radicals);
        let guards = graph.clamp_radicals(&guards, &radicals);
        let [start, end] = model.span();
        let held = Held { inputs, parameters, rates, guards, conditions, direction: (end - start).signum() };
        Self {
            modes: vec![0.0; switches.len()],
            events: Events::new(model, &graph, &held.inputs, &held.parameters),
            regimes: Regime::new(&mut graph, &held, Vec::new()).into_iter().collect(),
            present: 0,
            is_ode,
            expansions: Vec::new(),
            tolerance: 0.0,
            scratch: Default::default(),
            strict_roots,
            radicals,
            switches,
            stand_ins,
            held,
            graph,
        }
    }

    /// Begins a pass.
    pub fn start(&mut self, t: f64, state: &[f64], tolerance: f64) {
        self.tolerance = tolerance.clamp(TOLERANCES[0], TOLERANCES[1]);
        self.present = 0;
        self.modes.fill(0.0);
        self.switches.iter_mut().for_each(|switch| switch.past = Past::default());
        let outputs = self.settle(t, state, &[]);
        self.events.start(t, &outputs[outputs.len() - self.held.conditions.len()..]);
    }

    pub fn regime(&self) -> &Regime {
        &self.regimes[self.present]
    }

    /// Whether some guard reads an unknown, so that one switch's time depends on those before it.
    pub fn reads_state(&self) -> bool {
        self.switches.iter().any(|switch| switch.reads_state)
    }

    /// Multiplications, roughly, that watching one interval takes.
    #[inline]
    pub fn cost(&self) -> u64 {
        WORK_PER_SWITCH * self.switches.len() as u64 + WORK_PER_INSTRUCTION * self.regime().program.cost() as u64
    }

    /// Copies of `roots` that read the held modes, in a copy of this graph.
    pub fn hold(&self, graph: &mut Graph, roots: &[Id]) -> Vec<Id> {
        hold(graph, &self.stand_ins, roots.to_vec())
    }

    /// Tells that an interval was kept whole.
    #[inline]
    pub fn leave_surfaces(&mut self) {
        for switch in &mut self.switches {
            switch.past.is_on_surface = false;
            switch.past.reversals = 0;
        }
    }

    /// The inputs of the programs at one point.
    pub(super) fn point(&self, t: f64, state: &[f64]) -> Vec<f64> {
        self.read(state.iter().copied()).chain([t]).collect()
    }

    /// The rows that the programs read. In a PDE that is the first of each unknown, which holds a number's value.
    pub(super) fn read<T, I: ExactSizeIterator<Item = T>>(&self, rows: I) -> impl Iterator<Item = T> + use<T, I> {
        let unknowns = self.held.inputs.len() - 1;
        let stride = if self.is_ode || unknowns == 0 { 1 } else { rows.len() / unknowns };
        rows.step_by(stride).take(unknowns)
    }

    /// The present regime's guards, the sizes of their terms, and the conditions.
    pub(super) fn outputs_at(&mut self, t: f64, state: &[f64]) -> Vec<f64> {
        let point = self.point(t, state);
        let program = &mut self.regimes[self.present].program;
        let mut outputs = vec![0.0; program.outputs()];
        program.run(&point, &mut outputs, 1);
        outputs
    }

    pub(super) fn bind(&mut self) {
        self.regimes[self.present].program.bind(&self.held.parameters, &self.modes);
    }

    /// How fast guard `k` rises as the solve goes on, with the present modes.
    pub(super) fn slope(&mut self, k: usize, t: f64, state: &[f64]) -> f64 {
        let point = self.point(t, state);
        let slopes = self.regimes[self.present].slopes(&mut self.graph, &self.held, &self.modes, &point);
        slopes.get(k).copied().unwrap_or(0.0)
    }

    /// Sets the modes from the guards at a point, and gives the outputs there. A switch whose guard still has its
    /// value in `kept` stays as it is. A guard may read earlier modes, so this repeats until nothing changes.
    pub(super) fn settle(&mut self, t: f64, state: &[f64], kept: &[f64]) -> Vec<f64> {
        let given = self.modes.clone();
        for _ in 0..=self.switches.len() {
            self.bind();
            let outputs = self.outputs_at(t, state);
            let mode = |(k, switch): (usize, &Switch)| match outputs[k] {
                guard if guard.is_nan() || self.is_kept(k, kept, &outputs) => given[k],
                guard => (if switch.is_floor { Unary::Floor } else { Unary::Sign }).apply(guard),
            };
            let modes: Vec<f64> = self.switches.iter().enumerate().map(mode).collect();
            if std::mem::replace(&mut self.modes, modes) == self.modes {
                return outputs;
            }
        }
        self.outputs_at(t, state)
    }

    /// Whether guard `k` among `outputs` has its value in `kept`, up to rounding. An event may rescale all that a guard
    /// reads, and must not fire again because the last bit differs.
    pub(super) fn is_kept(&self, k: usize, kept: &[f64], outputs: &[f64]) -> bool {
        let rounding = Some(ROUNDING * outputs[self.regime().guards.len() + k]).filter(|rounding| rounding.is_finite());
        kept.get(k).is_some_and(|old| (old - outputs[k]).abs() <= rounding.unwrap_or(0.0))
    }

    /// The levels that the present regime's guard `k` must not pass.
    pub(super) fn limits(&self, k: usize) -> impl Iterator<Item = Limit> + use<> {
        let above = |level, mode| Some(Limit { level, side: 1.0, mode });
        let below = |level, mode| Some(Limit { level, side: -1.0, mode });
        let limits = match self.modes.get(k) {
            None => [above(0.0, f64::NAN), None],
            Some(_) if self.regime().slides_along(k) => [None, None],
            Some(&mode) if self.switches[k].is_floor => [above(mode, mode - 1.0), below(mode + 1.0, mode + 1.0)],
            Some(&mode) => [above(0.0, -1.0).filter(|_| mode >= 0.0), below(0.0, 1.0).filter(|_| mode <= 0.0)],
        };
        limits.into_iter().flatten()
    }
}

fn hold(graph: &mut Graph, stand_ins: &FxHashMap<Id, Id>, roots: Vec<Id>) -> Vec<Id> {
    if stand_ins.is_empty() { roots } else { graph.substitute(&roots, |id| stand_ins.get(&id).copied()) }
}

/// The switches in `roots`, their guards, and the mode that stands for each. One whose guard changes only as other
/// switches do, as in `mod(floor(t), 2)`, follows from their modes and needs none of its own.
fn find(
    model: &Model,
    graph: &mut Graph,
    roots: &[Id],
    first_number: usize,
) -> (Vec<Switch>, Vec<Id>, FxHashMap<Id, Id>) {
    // A PDE's number switches as time does: nothing slides along it.
    let is_number = |var| matches!(var, Var::State(row, _) if row as usize >= first_number && !model.space.is_empty());
    let reads_more = graph.dependence(|var| !var.is_uniform() && var != Var::Time && !is_number(var));
    let mut flows = vec![false; graph.size()];
    let mut switches = Vec::new();
    let mut guards = Vec::new();
    let mut stand_ins = FxHashMap::default();
    for id in graph.reachable(roots) {
        let node = graph.node(id);
        let is_coordinate = matches!(node, Node::Var(var) if !var.is_uniform());
        flows[id.index()] = is_coordinate || node.operands().any(|a| flows[a.index()]);
        let Node::Unary(op, guard) = node else { continue };
        let reads_state = reads_more[id.index()];
        if op.is_switch() && flows[id.index()] && (model.space.is_empty() || !reads_state) {
            flows[id.index()] = false;
            stand_ins.insert(id, graph.var(Var::Mode(guards.len() as u32)));
            guards.push(guard);
            let spelling = model.spellings.get(&id).map_or("a switch".into(), |text| format!("the switch `{text}`"));
            switches.push(Switch { is_floor: op == Unary::Floor, reads_state, spelling, past: Past::default() });
        }
    }
    (switches, guards, stand_ins)
}
