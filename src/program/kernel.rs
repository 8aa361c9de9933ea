//! Generated code, compiled by the browser and entered in the function table, from where Rust calls it directly.
//!
//! Parameters reach it through memory, so it is kept by its instructions alone and a slider never compiles again.

use super::{Instruction, Tape};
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

/// All that a function's code depends on.
#[derive(Debug, PartialEq)]
pub struct Key {
    instructions: Vec<Vec<Instruction>>,
    registers: usize,
    shape: Vec<usize>,
}

impl Key {
    /// `shape` tells apart the functions that are made of the same tapes.
    pub fn new<'a>(tapes: impl IntoIterator<Item = &'a Tape>, shape: Vec<usize>) -> Self {
        let mut key = Self { instructions: Vec::new(), registers: 0, shape };
        for tape in tapes {
            key.instructions.push(tape.instructions.clone());
            key.registers = key.registers.max(tape.registers);
        }
        key
    }

    fn is_too_long(&self) -> bool {
        self.registers > MOST_REGISTERS || self.instructions.iter().map(Vec::len).sum::<usize>() > MOST_INSTRUCTIONS
    }
}

#[derive(Debug)]
struct Compiled {
    key: Key,
    slot: u32,
}

thread_local! {
    /// The last one asked for stands last.
    static CACHE: RefCell<Vec<Rc<Compiled>>> = const { RefCell::new(Vec::new()) };
    /// The page's own thread must never wait for a compiler.
    static IS_WORKER: bool = !Reflect::has(&js_sys::global(), &"document".into()).unwrap_or(true);
}

/// A function that is compiled once it has been interpreted for a while.
#[derive(Clone, Debug, Default)]
pub struct Kernel {
    /// With its slot, which every call needs.
    compiled: Option<(usize, Rc<Compiled>)>,
    /// The runs and the work so far.
    interpreted: (usize, usize),
    pub is_refused: bool,
}

impl Kernel {
    /// Its place in the function table, which is a function's address in wasm.
    #[inline]
    pub fn slot(&self) -> Option<usize> {
        self.compiled.as_ref().map(|compiled| compiled.0)
    }

    /// Takes note of a run in the interpreter.
    pub fn warm(&mut self, work: usize, key: &dyn Fn() -> Key, module: &dyn Fn() -> Vec<u8>) {
        let (runs, work) = (self.interpreted.0.saturating_add(1), self.interpreted.1.saturating_add(work));
        self.interpreted = (runs, work);
        let is_hot = runs >= FEWEST_RUNS && work >= COMPILING_COST;
        if self.is_refused || runs > 1 && !is_hot {
            return;
        }
        let key = IS_WORKER.with(|is| *is).then(key).filter(|key| !key.is_too_long());
        let Some(key) = key else { return self.is_refused = true };
        // A content security policy may forbid compiling.
        let compiled = recall(&key).or_else(|| is_hot.then(|| compile(key, &module()).ok())?);
        self.is_refused = is_hot && compiled.is_none();
        self.compiled = compiled.map(|compiled| (compiled.slot as usize, compiled));
    }
}

fn recall(key: &Key) -> Option<Rc<Compiled>> {
    CACHE.with_borrow_mut(|cache| {
        let found = cache.iter().position(|old| old.key == *key)?;
        cache[found..].rotate_left(1);
        cache.last().cloned()
    })
}

fn compile(key: Key, module: &[u8]) -> Result<Rc<Compiled>, JsValue> {
    let table: WebAssembly::Table = wasm_bindgen::function_table().unchecked_into();
    let (imports, host) = (Object::new(), Object::new());
    Reflect::set(&host, &"memory".into(), &wasm_bindgen::memory())?;
    Reflect::set(&host, &"table".into(), &table)?;
    Reflect::set(&imports, &"host".into(), &host)?;
    let module = WebAssembly::Module::new(&Uint8Array::from(module))?;
    let run = Reflect::get(&WebAssembly::Instance::new(&module, &imports)?.exports(), &"run".into())?;
    CACHE.with_borrow_mut(|cache| {
        let idle: Vec<usize> = (0..cache.len()).filter(|&k| Rc::strong_count(&cache[k]) == 1).collect();
        let slot = if idle.len() >= MOST_IDLE { cache.remove(idle[0]).slot } else { table.grow(1)? };
        table.set(slot, run.unchecked_ref())?;
        let kernel = Rc::new(Compiled { key, slot });
        cache.push(kernel.clone());
        Ok(kernel)
    })
}
