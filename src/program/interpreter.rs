//! Runs a tape at many points, a block of them for each instruction.

use super::operation::select;
use super::{Binary, Graph, Id, Instruction, Tape, Unary, Var};
use std::array::from_fn;

/// Points that one instruction handles: enough to hide its dispatch, few enough to waste little on one point.
const BLOCK: usize = 16;

/// Compiled expressions, ready to run.
#[derive(Clone, Debug)]
pub struct Program {
    tape: Tape,
    uniforms: Vec<f64>,
    registers: Vec<[f64; BLOCK]>,
    /// Whether the first registers hold the uniforms. Generated code needs no registers.
    is_preloaded: bool,
    /// Whether an output that is not finite is computed anew, with wide exponents.
    is_wide: bool,
    #[cfg(target_arch = "wasm32")]
    kernels: super::pointwise::Kernels,
}

impl Program {
    pub fn new(graph: &Graph, inputs: &[Id], outputs: &[Id], parameters: &[f64]) -> Self {
        let tape = Tape::new(graph, inputs, outputs);
        let mut program = Self {
            tape,
            uniforms: Vec::new(),
            registers: Vec::new(),
            is_preloaded: false,
            is_wide: false,
            #[cfg(target_arch = "wasm32")]
            kernels: Default::default(),
        };
        program.bind(parameters, &[]);
        program
    }

    /// With `is_wide`, a finite output stays so although a part of it overflows. Such a program generates no code.
    pub(crate) fn widened(self, is_wide: bool) -> Self {
        Self { is_wide, ..self }
    }

    /// Sets the values of the parameters and of the held switches.
    pub fn bind(&mut self, parameters: &[f64], modes: &[f64]) {
        let value = |var| match var {
            Var::Parameter(i) => parameters[i as usize],
            Var::Mode(i) => modes.get(i as usize).copied().unwrap_or(0.0),
            _ => f64::NAN,
        };
        self.tape.uniforms(value, &mut self.uniforms);
        self.is_preloaded = false;
    }

    pub fn tape(&self) -> &Tape {
        &self.tape
    }

    /// The values of the tape's first registers, as last bound.
    pub fn uniforms(&self) -> &[f64] {
        &self.uniforms
    }

    pub fn outputs(&self) -> usize {
        self.tape.outputs
    }

    /// Instructions for each point: the measure of work that budgets count.
    pub fn cost(&self) -> usize {
        self.tape.instructions.len()
    }

    /// Evaluates at `points` points. Both slices hold one row of `points` values for each input or output.
    #[inline]
    pub fn run(&mut self, inputs: &[f64], outputs: &mut [f64], points: usize) {
        #[cfg(target_arch = "wasm32")]
        if !self.is_wide && self.kernels.run(&self.tape, &self.uniforms, inputs, outputs, points) {
            return;
        }
        self.interpret(inputs, outputs, points);
    }

    /// As [`Self::run`], without ever generating code.
    #[inline(never)]
    pub fn interpret(&mut self, inputs: &[f64], outputs: &mut [f64], points: usize) {
        assert!(self.tape.fits(inputs, outputs, points));
        if !std::mem::replace(&mut self.is_preloaded, true) {
            self.registers.resize(self.tape.registers, [0.0; BLOCK]);
            self.registers.iter_mut().zip(&self.uniforms).for_each(|(register, &value)| *register = [value; BLOCK]);
        }
        for first in (0..points).step_by(BLOCK) {
            let count = BLOCK.min(points - first);
            let row = |row: u32| row as usize * points + first..row as usize * points + first + count;
            for &instruction in &self.tape.instructions {
                let registers = &mut self.registers;
                let (to, value) = match instruction {
                    Instruction::Load(to, from) => {
                        registers[to as usize][..count].copy_from_slice(&inputs[row(from)]);
                        continue;
                    }
                    Instruction::Store(to, from) => {
                        outputs[row(to)].copy_from_slice(&registers[from as usize][..count]);
                        continue;
                    }
                    Instruction::Unary(to, op, a) => (to, unary(op, &registers[a as usize], count)),
                    Instruction::Binary(to, op, a, b) => {
                        (to, binary(op, &registers[a as usize], &registers[b as usize], count))
                    }
                    Instruction::Select(to, c, a, b) => {
                        let [c, a, b] = [c, a, b].map(|r| &registers[r as usize]);
                        (to, from_fn(|k| select(c[k], a[k], b[k])))
                    }
                };
                registers[to as usize] = value;
            }
        }
        if self.is_wide {
            self.mend(inputs, outputs, points);
        }
    }

    /// After a run, computes anew with wide exponents each point at which an output is not finite.
    pub(crate) fn mend(&self, inputs: &[f64], outputs: &mut [f64], points: usize) {
        super::wide::mend(&self.tape, &self.uniforms, inputs, outputs, points);
    }
}

/// Cheap operations fill the block, so that they vectorize; costly ones stop at `count`.
#[inline(always)]
fn unary(op: Unary, a: &[f64; BLOCK], count: usize) -> [f64; BLOCK] {
    match op {
        Unary::Neg => from_fn(|k| -a[k]),
        Unary::Sqrt => from_fn(|k| a[k].sqrt()),
        _ => {
            let mut values = [1.0; BLOCK];
            values.iter_mut().zip(&a[..count]).for_each(|(value, &a)| *value = op.apply(a));
            values
        }
    }
}

#[inline(always)]
fn binary(op: Binary, a: &[f64; BLOCK], b: &[f64; BLOCK], count: usize) -> [f64; BLOCK] {
    match op {
        Binary::Add => from_fn(|k| a[k] + b[k]),
        Binary::Sub => from_fn(|k| a[k] - b[k]),
        Binary::Mul => from_fn(|k| a[k] * b[k]),
        Binary::Div => from_fn(|k| a[k] / b[k]),
        Binary::Pow | Binary::Atan2 => {
            let mut values = [1.0; BLOCK];
            (0..count).for_each(|k| values[k] = op.apply(a[k], b[k]));
            values
        }
    }
}
