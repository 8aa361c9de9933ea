//! Runs a tape at many points, a block of them for each instruction.

use super::operation::select;
use super::{Binary, Graph, Id, Instruction, Tape, Unary, Var};
use std::array::from_fn;

/// Points that one instruction handles at most: enough to hide its dispatch, and few enough to stay in the cache.
const BLOCK: usize = 16;

/// Compiled expressions, ready to run.
#[derive(Clone, Debug)]
pub struct Program {
    tape: Tape,
    uniforms: Vec<f64>,
    registers: Vec<f64>,
    /// The width of a register, if the first ones hold the uniforms, and else 0. Generated code needs no registers.
    preloaded_width: usize,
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
            preloaded_width: 0,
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
        self.preloaded_width = 0;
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
        // In a browser, what runs often at many points soon has generated code.
        match points {
            1 => self.run_blocks::<1, true>(inputs, outputs, points),
            #[cfg(not(target_arch = "wasm32"))]
            8 => self.run_blocks::<8, true>(inputs, outputs, points),
            #[cfg(not(target_arch = "wasm32"))]
            12 => self.run_blocks::<12, true>(inputs, outputs, points),
            #[cfg(not(target_arch = "wasm32"))]
            BLOCK => self.run_blocks::<BLOCK, true>(inputs, outputs, points),
            _ => self.run_blocks::<BLOCK, false>(inputs, outputs, points),
        }
        if self.is_wide {
            self.mend(inputs, outputs, points);
        }
    }

    /// With `IS_EXACT`, there are `WIDTH` points, and every row is copied without a call.
    #[inline(never)]
    fn run_blocks<const WIDTH: usize, const IS_EXACT: bool>(
        &mut self,
        inputs: &[f64],
        outputs: &mut [f64],
        points: usize,
    ) {
        let points = if IS_EXACT { WIDTH } else { points };
        if std::mem::replace(&mut self.preloaded_width, WIDTH) != WIDTH {
            self.registers.resize(self.tape.registers * WIDTH, 0.0);
            self.registers
                .chunks_exact_mut(WIDTH)
                .zip(&self.uniforms)
                .for_each(|(register, &value)| register.fill(value));
        }
        let registers = self.registers.as_chunks_mut::<WIDTH>().0;
        for first in (0..points).step_by(WIDTH) {
            let count = if IS_EXACT { WIDTH } else { WIDTH.min(points - first) };
            let start = |row: u32| row as usize * points + first;
            for &instruction in &self.tape.instructions {
                match instruction {
                    Instruction::Load(to, row) => {
                        registers[to as usize][..count].copy_from_slice(&inputs[start(row)..][..count])
                    }
                    Instruction::Store(row, from) => {
                        outputs[start(row)..][..count].copy_from_slice(&registers[from as usize][..count])
                    }
                    Instruction::Unary(to, op, a) => unary(registers, op, [to, a], count),
                    Instruction::Binary(to, op, a, b) => binary(registers, op, [to, a, b], count),
                    Instruction::Select(to, c, a, b) => {
                        let [c, a, b] = [c, a, b].map(|r| &registers[r as usize]);
                        registers[to as usize] = from_fn(|k| select(c[k], a[k], b[k]));
                    }
                }
            }
        }
    }

    /// After a run, computes anew with wide exponents each point at which an output is not finite.
    pub(crate) fn mend(&self, inputs: &[f64], outputs: &mut [f64], points: usize) {
        super::wide::mend(&self.tape, &self.uniforms, inputs, outputs, points);
    }
}

/// Cheap operations fill the block, so that they vectorize; costly ones stop at `count`.
#[inline(always)]
fn unary<const WIDTH: usize>(registers: &mut [[f64; WIDTH]], op: Unary, [to, a]: [u32; 2], count: usize) {
    match op {
        Unary::Neg => combine(registers, [to, a, a], WIDTH, |a, _| -a),
        Unary::Sqrt => combine(registers, [to, a, a], WIDTH, |a, _| a.sqrt()),
        Unary::Abs => combine(registers, [to, a, a], WIDTH, |a, _| a.abs()),
        _ => combine(registers, [to, a, a], count, |a, _| costly_unary(op, a)),
    }
}

#[inline(always)]
fn binary<const WIDTH: usize>(registers: &mut [[f64; WIDTH]], op: Binary, places: [u32; 3], count: usize) {
    match op {
        Binary::Add => combine(registers, places, WIDTH, |a, b| a + b),
        Binary::Sub => combine(registers, places, WIDTH, |a, b| a - b),
        Binary::Mul => combine(registers, places, WIDTH, |a, b| a * b),
        Binary::Div => combine(registers, places, WIDTH, |a, b| a / b),
        Binary::Pow | Binary::Atan2 => combine(registers, places, count, |a, b| costly_binary(op, a, b)),
    }
}

/// The lanes past `count` get 1, which is in every function's domain.
#[inline(always)]
fn combine<const WIDTH: usize>(
    registers: &mut [[f64; WIDTH]],
    [to, a, b]: [u32; 3],
    count: usize,
    operation: impl Fn(f64, f64) -> f64,
) {
    let mut values = [1.0; WIDTH];
    let operands = registers[a as usize].iter().zip(&registers[b as usize]);
    for (value, (&a, &b)) in values[..count].iter_mut().zip(operands) {
        *value = operation(a, b);
    }
    registers[to as usize] = values;
}

#[inline(never)]
fn costly_unary(op: Unary, a: f64) -> f64 {
    op.apply(a)
}

#[inline(never)]
fn costly_binary(op: Binary, a: f64, b: f64) -> f64 {
    op.apply(a, b)
}
