//! A small system's whole step of Picard's iteration as one generated function, for each number of nodes.
//!
//! It takes the steps of `Stage::run` in the same order, and so gives the same bits. But nothing is looked up or
//! called between them, and the rates of a short program stay in registers.

use super::stage::{Stage, tells_step};
use crate::inside::gwrm::interval::rows::Interval;
use crate::inside::program::generator::{Generator, Place};
use crate::inside::program::kernel::{Kernel, Key};
use crate::inside::program::{Arithmetic, Binary, Instruction, Program, Unary};
use wasm_encoder::BlockType;

/// With more unknowns the code outgrows the processor's cache, and takes long to compile.
const MOST_UNKNOWNS: usize = 32;
/// Programs up to this length are written out for every pair of nodes. An elementary function counts as `CALL`.
const LONGEST_UNROLLED: usize = 80;
const CALL: usize = 25;

// The function's parameters, and the local that a loop moves along the values.
const VALUES: u32 = 0;
const INCREMENTS: u32 = 1;
const WEIGHTS: u32 = 2;
const UNIFORMS: u32 = 3;
const STARTS: u32 = 4;
const STEP_SIZES: u32 = 5;
const CURSOR: u32 = 6;

type Entry = unsafe extern "C" fn(*mut f64, *mut f64, *const f64, *const f64, *const f64, *mut f64);

pub struct Generated {
    /// For 8, 12, 16 and 20 nodes.
    kernels: [Kernel; 4],
    /// The interval's length, and then each stage's.
    uniforms: Vec<f64>,
    unknowns: usize,
    rows: usize,
}

fn programs(stages: &[Stage]) -> impl Iterator<Item = &Program> {
    stages.iter().flat_map(|stage| &stage.program)
}

impl Generated {
    /// `rows` counts all rows of values, the spare ones too.
    pub fn new(stages: &[Stage], unknowns: usize, rows: usize) -> Self {
        let mut generated = Self { kernels: Default::default(), uniforms: vec![0.0], unknowns, rows };
        generated.bind(stages);
        generated
    }

    pub fn bind(&mut self, stages: &[Stage]) {
        self.uniforms.truncate(1);
        self.uniforms.extend(programs(stages).flat_map(Program::uniforms));
    }

    #[inline]
    fn kernel(&mut self, nodes: usize) -> Option<&mut Kernel> {
        self.kernels.get_mut((nodes / 4).wrapping_sub(2)).filter(|_| nodes.is_multiple_of(4))
    }

    /// False if there is no code for this rule yet.
    #[inline]
    pub fn run(&mut self, interval: &mut Interval) -> bool {
        let Interval { rule, values, increments, start, step_sizes, .. } = interval;
        let Some(slot) = self.kernel(rule.count).and_then(|kernel| kernel.slot()) else { return false };
        assert!(values.len() >= self.rows * rule.count && increments.len() >= self.unknowns * rule.count);
        assert!(start.len().min(step_sizes.len()) >= self.unknowns);
        self.uniforms[0] = interval.h;
        let (weights, uniforms) = (rule.folded_integrate.as_ptr(), self.uniforms.as_ptr());
        // SAFETY: Rust cannot check a call to code made at run time. The slot holds a function of this type for as long
        // as the kernel lives. It was made for these stages and this rule, and the slices hold all the rows it uses.
        unsafe {
            let entry = std::mem::transmute::<usize, Entry>(slot);
            entry(
                values.as_mut_ptr(),
                increments.as_mut_ptr(),
                weights,
                uniforms,
                start.as_ptr(),
                step_sizes.as_mut_ptr(),
            );
        }
        true
    }

    #[inline]
    pub fn warm(&mut self, stages: &[Stage], nodes: usize) -> bool {
        self.unknowns <= MOST_UNKNOWNS && self.kernel(nodes).is_some_and(|kernel| warm(kernel, stages, nodes))
    }
}

#[cold]
fn warm(kernel: &mut Kernel, stages: &[Stage], nodes: usize) -> bool {
    let key = || {
        let mut shape = vec![nodes];
        for stage in stages {
            let uniforms = stage.program.as_ref().map_or(0, |program| program.uniforms().len());
            shape.extend([stage.first_output, uniforms, stage.rows.len()].iter().chain(stage.rows.as_flattened()));
        }
        Key::new(programs(stages).map(Program::tape), shape)
    };
    let work = stages.iter().map(|stage| stage.program.as_ref().map_or(0, Program::cost) + 2 * stage.rows.len());
    kernel.warm(work.sum(), &key, &|| module(stages, nodes as u32 / 2));
    !kernel.is_refused
}

fn length(instruction: &Instruction) -> usize {
    match instruction {
        Instruction::Unary(_, Unary::Neg | Unary::Sqrt | Unary::Abs, _) => 1,
        Instruction::Unary(..) | Instruction::Binary(_, Binary::Pow | Binary::Atan2, ..) => CALL,
        _ => 1,
    }
}

fn module(stages: &[Stage], pairs: u32) -> Vec<u8> {
    let mut code = Generator::new(false);
    let instructions = programs(stages).flat_map(|program| &program.tape().instructions);
    let is_unrolled = instructions.map(length).sum::<usize>() <= LONGEST_UNROLLED;
    let ends = stages.iter().filter_map(|stage| Some(stage.first_output + stage.program.as_ref()?.outputs()));
    let (first_spare, end) = (stages[0].first_output as u32, ends.max().unwrap_or(0) as u32);
    let spare = if is_unrolled { first_spare..end } else { 0..0 };
    let first_local = code.reserve(spare.len() as u32 * pairs);
    let value = |base: u32, row: u32, k: u32| match spare.contains(&row) {
        true => Place::Local(first_local + (row - first_spare) * pairs + k),
        false => Place::Pair(base, 16 * (row * pairs + k)),
    };
    let mut first_uniform = 1;
    for stage in stages {
        if let Some(program) = &stage.program {
            let run = |code: &mut Generator, base: u32, k: u32| {
                let uniform = |register| Place::Number(UNIFORMS, 8 * (first_uniform + register));
                let output = |row| value(base, stage.first_output as u32 + row, k);
                code.tape(program.tape(), [&uniform, &|row| value(base, row, k), &output]);
            };
            if is_unrolled {
                // In the order in which the integral takes them.
                (0..pairs / 2).flat_map(|k| [k, pairs - 1 - k]).for_each(|k| run(&mut code, VALUES, k));
            } else {
                code.sink().local_get(VALUES).local_set(CURSOR).loop_(BlockType::Empty);
                run(&mut code, CURSOR, 0);
                let mut sink = code.sink();
                sink.local_get(CURSOR).i32_const(16).i32_add().local_tee(CURSOR);
                sink.local_get(VALUES).i32_const(16 * pairs as i32).i32_add().i32_ne().br_if(0).end();
            }
            first_uniform += program.uniforms().len() as u32;
        }
        for &[row, source] in &stage.rows {
            let rates: Vec<Place> = (0..pairs).map(|k| value(VALUES, source as u32, k)).collect();
            let (scratch, sums) = (code.reserve(0), weighted_sums(&mut code, &rates));
            renew(&mut code, row as u32, &sums);
            code.release(scratch);
        }
    }
    code.finish(STEP_SIZES + 1)
}

/// What the sums of mirror pairs add to the first half of the nodes, what their differences add, and the whole integral.
fn weighted_sums(code: &mut Generator, rates: &[Place]) -> Vec<Place> {
    let (quarter, mut sums, mut weights) = (rates.len() / 2, Vec::new(), 0..);
    for (&own, &mirror) in rates.iter().zip(rates.iter().rev()).take(quarter) {
        let (own, mirror) = (code.load(own), code.shuffle(mirror, [1, 0]));
        let folded = [Binary::Add, Binary::Sub].map(|op| code.binary(op, own, mirror));
        for lane in 0..2 {
            let [sum, difference] = folded.map(|both| code.shuffle(both, [lane; 2]));
            for (k, weight) in (0..=2 * quarter).zip(&mut weights) {
                let factor = if k / quarter == 1 { difference } else { sum };
                let term = code.binary(Binary::Mul, factor, Place::Pair(WEIGHTS, 16 * weight));
                match sums.get(k) {
                    Some(&so_far) => sums[k] = code.binary(Binary::Add, so_far, term),
                    None => sums.push(term),
                }
            }
        }
    }
    sums
}

/// Writes a row's new increments and values, and the size of its step.
fn renew(code: &mut Generator, row: u32, sums: &[Place]) {
    let (pairs, quarter, mut step) = (sums.len() - 1, sums.len() / 2, None);
    let [h, start] = [Place::Number(UNIFORMS, 0), Place::Number(STARTS, 8 * row)].map(|place| code.load(place));
    for k in 0..pairs {
        let integral = if k < quarter {
            code.binary(Binary::Add, sums[k], sums[quarter + k])
        } else {
            let rest = code.binary(Binary::Sub, sums[pairs - 1 - k], sums[quarter + pairs - 1 - k]);
            let mirrored = code.binary(Binary::Sub, sums[pairs], rest);
            code.shuffle(mirrored, [1, 0])
        };
        let [value, increment] =
            [VALUES, INCREMENTS].map(|base| Place::Pair(base, 16 * (row * pairs as u32 + k as u32)));
        let new = code.binary(Binary::Mul, h, integral);
        let sum = code.binary(Binary::Add, start, new);
        code.copy(sum, value);
        if tells_step(k, 2 * pairs) {
            let change = code.binary(Binary::Sub, new, increment);
            let size = code.abs(change);
            step = Some(step.map_or(size, |so_far| code.binary(Binary::Add, so_far, size)));
        }
        code.copy(new, increment);
    }
    let step = step.expect("the last pair counts");
    let other = code.shuffle(step, [1, 0]);
    let total = code.binary(Binary::Add, step, other);
    let size = code.binary(Binary::Mul, Place::Constant(0.5), total);
    code.copy(size, Place::Number(STEP_SIZES, 8 * row));
}
