//! A graph flattened to straight-line code over registers.

use super::{Binary, Graph, Id, Node, Unary, Var};
use rustc_hash::FxHashMap;

/// One step. Its first field is the register, or for `Store` the output row, that it writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Instruction {
    /// Reads an input row.
    Load(u32, u32),
    Store(u32, u32),
    Unary(u32, Unary, u32),
    Binary(u32, Binary, u32, u32),
    Select(u32, u32, u32, u32),
}

/// Code for some outputs in terms of some inputs. What depends on no input is computed once, by [`Tape::uniforms`],
/// and stands in the first registers; so the instructions are the same for all values of the parameters.
#[derive(Clone, Debug)]
pub struct Tape {
    pub instructions: Vec<Instruction>,
    pub inputs: usize,
    pub outputs: usize,
    pub registers: usize,
    /// The nodes that depend on no input, operands first.
    prelude: Vec<(Id, Node)>,
    /// For each of the first registers, its place in `prelude`.
    preloaded: Vec<usize>,
}

impl Tape {
    /// Any node can be an input. A variable that is not among them counts as uniform.
    pub fn new(graph: &Graph, inputs: &[Id], outputs: &[Id]) -> Self {
        let rows: FxHashMap<Id, u32> = inputs.iter().copied().zip(0..).collect();
        let operands = |id: Id| graph.node(id).operands().take(if rows.contains_key(&id) { 0 } else { 3 });
        let order = graph.reachable_until(outputs, |id| rows.contains_key(&id));
        let (mut varies, mut last_use) = (vec![false; graph.size()], vec![None; graph.size()]);
        for &id in &order {
            varies[id.index()] = rows.contains_key(&id) || operands(id).any(|a| varies[a.index()]);
            if varies[id.index()] {
                operands(id).for_each(|a| last_use[a.index()] = Some(id));
            }
        }
        let mut stores: FxHashMap<Id, Vec<u32>> = FxHashMap::default();
        outputs.iter().zip(0..).for_each(|(&id, row)| stores.entry(id).or_default().push(row));

        let prelude: Vec<_> = order.iter().filter(|id| !varies[id.index()]).map(|&id| (id, graph.node(id))).collect();
        let is_read = |id: Id| last_use[id.index()].is_some() || stores.contains_key(&id);
        let preloaded: Vec<usize> = (0..prelude.len()).filter(|&k| is_read(prelude[k].0)).collect();
        let mut register = vec![0; graph.size()];
        preloaded.iter().zip(0..).for_each(|(&k, r)| register[prelude[k].0.index()] = r);

        let (mut instructions, mut free, mut registers) = (Vec::new(), Vec::new(), preloaded.len());
        for &id in &order {
            if varies[id.index()] {
                let to = free.pop().unwrap_or_else(|| {
                    registers += 1;
                    registers as u32 - 1
                });
                register[id.index()] = to;
                let at = |a: Id| register[a.index()];
                instructions.push(match (rows.get(&id), graph.node(id)) {
                    (None, Node::Unary(op, a)) => Instruction::Unary(to, op, at(a)),
                    (None, Node::Binary(op, a, b)) => Instruction::Binary(to, op, at(a), at(b)),
                    (None, Node::Select(c, a, b)) => Instruction::Select(to, at(c), at(a), at(b)),
                    _ => Instruction::Load(to, rows[&id]),
                });
                for a in operands(id).filter(|a| varies[a.index()]) {
                    if last_use[a.index()].take_if(|user| *user == id).is_some() {
                        free.push(at(a));
                    }
                }
                free.extend(last_use[id.index()].is_none().then_some(to));
            }
            let rows = stores.get(&id).into_iter().flatten();
            instructions.extend(rows.map(|&row| Instruction::Store(row, register[id.index()])));
        }
        Self { instructions, inputs: inputs.len(), outputs: outputs.len(), registers, prelude, preloaded }
    }

    /// Whether the slices hold a row of `points` values for each input and each output.
    #[inline]
    pub fn fits(&self, inputs: &[f64], outputs: &[f64], points: usize) -> bool {
        let holds = |values: &[f64], rows: usize| values.len() as u64 >= rows as u64 * points as u64;
        holds(inputs, self.inputs) && holds(outputs, self.outputs)
    }

    /// Puts the values of the first registers at the start of `values`.
    pub fn uniforms(&self, var: impl Fn(Var) -> f64, values: &mut Vec<f64>) {
        values.resize(self.preloaded.len() + self.prelude.len(), 0.0);
        let (registers, all) = values.split_at_mut(self.preloaded.len());
        for (k, (_, node)) in self.prelude.iter().enumerate() {
            all[k] = node.value(|a| all[self.prelude.partition_point(|entry| entry.0 < a)], &var);
        }
        registers.iter_mut().zip(&self.preloaded).for_each(|(register, &k)| *register = all[k]);
    }
}
