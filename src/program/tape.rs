//! A graph flattened to straight-line code over registers.

use super::{Binary, Graph, Id, Node, Unary, Var};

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
    /// The nodes that depend on no input, operands first, each with the places of its operands.
    prelude: Vec<(Node, [u32; 3])>,
    /// For each of the first registers, its place in `prelude`.
    preloaded: Vec<usize>,
}

/// What is known of a node while its tape is made.
#[derive(Clone, Default)]
struct Use {
    input: Option<u32>,
    varies: bool,
    /// The last node that varies and reads it.
    last_reader: Option<Id>,
    /// Its first output. Each output names the next one of the same node.
    output: Option<u32>,
    register: u32,
    /// Its place in the prelude, if it does not vary.
    place: u32,
}

impl Tape {
    /// Any node can be an input. A variable that is not among them counts as uniform.
    pub fn new(graph: &Graph, inputs: &[Id], outputs: &[Id]) -> Self {
        let mut uses = vec![Use::default(); outputs.iter().max().map_or(0, |last| last.index() + 1)];
        for (row, id) in inputs.iter().enumerate() {
            uses.get_mut(id.index()).into_iter().for_each(|own| own.input = Some(row as u32));
        }
        let mut next_outputs = vec![None; outputs.len()];
        for (row, id) in outputs.iter().enumerate().rev() {
            next_outputs[row] = uses[id.index()].output.replace(row as u32);
        }
        let order = graph.reachable_until(outputs, |id| uses[id.index()].input.is_some());
        let mut tape = Self {
            instructions: Vec::with_capacity(order.len() + outputs.len()),
            inputs: inputs.len(),
            outputs: outputs.len(),
            registers: 0,
            prelude: Vec::new(),
            preloaded: Vec::new(),
        };
        find_readers(graph, &order, &mut uses);
        tape.add_prelude(graph, &order, &mut uses);
        let mut free = Vec::new();
        for &id in &order {
            if uses[id.index()].varies {
                tape.add_instruction(id, graph.node(id), &mut uses, &mut free);
            }
            let Use { output, register, .. } = uses[id.index()];
            let rows = std::iter::successors(output, |&row| next_outputs[row as usize]);
            tape.instructions.extend(rows.map(|row| Instruction::Store(row, register)));
        }
        tape
    }

    fn add_prelude(&mut self, graph: &Graph, order: &[Id], uses: &mut [Use]) {
        for &id in order {
            if uses[id.index()].varies {
                continue;
            }
            let node = graph.node(id);
            let mut places = [0; 3];
            places.iter_mut().zip(node.operands()).for_each(|(place, a)| *place = uses[a.index()].place);
            let own = &mut uses[id.index()];
            own.place = self.prelude.len() as u32;
            if own.last_reader.is_some() || own.output.is_some() {
                own.register = self.preloaded.len() as u32;
                self.preloaded.push(self.prelude.len());
            }
            self.prelude.push((node, places));
        }
        self.registers = self.preloaded.len();
    }

    /// `free` holds the registers whose values are read no more.
    fn add_instruction(&mut self, id: Id, node: Node, uses: &mut [Use], free: &mut Vec<u32>) {
        let to = free.pop().unwrap_or(self.registers as u32);
        self.registers = self.registers.max(to as usize + 1);
        uses[id.index()].register = to;
        let Use { input, last_reader, .. } = uses[id.index()];
        let at = |a: Id| uses[a.index()].register;
        self.instructions.push(match (input, node) {
            (None, Node::Unary(op, a)) => Instruction::Unary(to, op, at(a)),
            (None, Node::Binary(op, a, b)) => Instruction::Binary(to, op, at(a), at(b)),
            (None, Node::Select(c, a, b)) => Instruction::Select(to, at(c), at(a), at(b)),
            _ => Instruction::Load(to, input.unwrap_or_default()),
        });
        for a in node.operands().filter(|_| input.is_none()) {
            let operand = &mut uses[a.index()];
            if operand.varies && operand.last_reader.take_if(|reader| *reader == id).is_some() {
                free.push(operand.register);
            }
        }
        free.extend(last_reader.is_none().then_some(to));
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
        for (k, (node, places)) in self.prelude.iter().enumerate() {
            let place = |a: Id| places[node.operands().position(|operand| operand == a).unwrap_or(0)] as usize;
            all[k] = node.value(|a| all[place(a)], &var);
        }
        registers.iter_mut().zip(&self.preloaded).for_each(|(register, &k)| *register = all[k]);
    }
}

fn find_readers(graph: &Graph, order: &[Id], uses: &mut [Use]) {
    for &id in order {
        if uses[id.index()].input.is_some() {
            uses[id.index()].varies = true;
        } else if graph.node(id).operands().any(|a| uses[a.index()].varies) {
            uses[id.index()].varies = true;
            graph.node(id).operands().for_each(|a| uses[a.index()].last_reader = Some(id));
        }
    }
}
