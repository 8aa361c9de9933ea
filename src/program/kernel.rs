//! Generated code, compiled by the browser and entered in the function table, from where Rust calls it directly.
//!
//! Parameters reach it through memory, so it is kept by its instructions alone and a slider never compiles again.

use super::{Instruction, Tape, generator};
use js_sys::{Object, Reflect, Uint8Array, WebAssembly};
use std::{cell::RefCell, rc::Rc};
use wasm_bindgen::{JsCast, JsValue};

/// Instructions, times blocks of points, that are interpreted before compiling pays. Empirical.
const COMPILING_COST: usize = 20_000;
/// A long program is not compiled for fewer runs than this either.
const FEWEST_RUNS: usize = 8;
/// Engines refuse more than 50,000 locals, and take too long over a longer function.
const MOST_REGISTERS: usize = 20_000;
const MOST_INSTRUCTIONS: usize = 100_000;
/// Kernels that are kept although no program uses them.
const MOST_IDLE: usize = 64;

type Entry = unsafe extern "C" fn(inputs: *const f64, outputs: *mut f64, uniforms: *const f64, row_bytes: usize);

#[derive(Debug)]
struct Kernel {
    instructions: Vec<Instruction>,
    is_single: bool,
    slot: u32,
}

thread_local! {
    /// The last one asked for stands last.
    static CACHE: RefCell<Vec<Rc<Kernel>>> = const { RefCell::new(Vec::new()) };
    /// The page's own thread must never wait for a compiler.
    static IS_WORKER: bool = !Reflect::has(&js_sys::global(), &"document".into()).unwrap_or(true);
}

#[derive(Clone, Debug)]
enum State {
    /// With the runs and the work so far.
    Interpreted(usize, usize),
    Compiled(Rc<Kernel>),
    Refused,
}

/// One tape's code for several points, and for one.
#[derive(Clone, Debug)]
pub struct Kernels([State; 2]);

impl Default for Kernels {
    fn default() -> Self {
        Self([State::Interpreted(0, 0), State::Interpreted(0, 0)])
    }
}

impl Kernels {
    /// False if this run is left to the interpreter. `uniforms` are those of `tape`, which is the same in every call.
    #[inline]
    pub fn run(&mut self, tape: &Tape, uniforms: &[f64], inputs: &[f64], outputs: &mut [f64], points: usize) -> bool {
        let state = &mut self.0[usize::from(points == 1)];
        let State::Compiled(kernel) = state else {
            state.warm(tape, points);
            return false;
        };
        assert!(tape.fits(inputs, outputs, points));
        if points > 0 {
            // SAFETY: Rust cannot check a call to code made at run time. The slot holds a function of this type for as
            // long as the kernel lives. It reads the tape's uniforms and input rows and writes its output rows, and
            // the slices hold all of those.
            unsafe {
                let entry = std::mem::transmute::<usize, Entry>(kernel.slot as usize);
                entry(inputs.as_ptr(), outputs.as_mut_ptr(), uniforms.as_ptr(), points * size_of::<f64>());
            }
        }
        true
    }
}

impl State {
    #[cold]
    fn warm(&mut self, tape: &Tape, points: usize) {
        let Self::Interpreted(runs, work) = self else { return };
        *runs += 1;
        *work = work.saturating_add((tape.instructions.len() + 4).saturating_mul(points.div_ceil(16)));
        let is_hot = *runs >= FEWEST_RUNS && *work >= COMPILING_COST;
        if tape.registers > MOST_REGISTERS || tape.instructions.len() > MOST_INSTRUCTIONS || !IS_WORKER.with(|is| *is) {
            *self = Self::Refused;
        } else if *runs == 1 || is_hot {
            match recall(tape, points == 1) {
                Some(kernel) => *self = Self::Compiled(kernel),
                // A content security policy may forbid compiling.
                None if is_hot => *self = compile(tape, points == 1).map_or(Self::Refused, Self::Compiled),
                None => {}
            }
        }
    }
}

fn recall(tape: &Tape, is_single: bool) -> Option<Rc<Kernel>> {
    CACHE.with_borrow_mut(|cache| {
        let found = cache.iter().position(|old| old.is_single == is_single && old.instructions == tape.instructions)?;
        cache[found..].rotate_left(1);
        cache.last().cloned()
    })
}

fn compile(tape: &Tape, is_single: bool) -> Result<Rc<Kernel>, JsValue> {
    let table: WebAssembly::Table = wasm_bindgen::function_table().unchecked_into();
    let (imports, host) = (Object::new(), Object::new());
    Reflect::set(&host, &"memory".into(), &wasm_bindgen::memory())?;
    Reflect::set(&host, &"table".into(), &table)?;
    Reflect::set(&imports, &"host".into(), &host)?;
    let module = WebAssembly::Module::new(&Uint8Array::from(generator::module(tape, is_single).as_slice()))?;
    let run = Reflect::get(&WebAssembly::Instance::new(&module, &imports)?.exports(), &"run".into())?;
    CACHE.with_borrow_mut(|cache| {
        let idle: Vec<usize> = (0..cache.len()).filter(|&k| Rc::strong_count(&cache[k]) == 1).collect();
        let slot = if idle.len() >= MOST_IDLE { cache.remove(idle[0]).slot } else { table.grow(1)? };
        table.set(slot, run.unchecked_ref())?;
        let kernel = Rc::new(Kernel { instructions: tape.instructions.clone(), is_single, slot });
        cache.push(kernel.clone());
        Ok(kernel)
    })
}
