//! Generated code, compiled by the browser and entered in the function table, from where Rust calls it directly.
//!
//! Parameters reach it through memory, so it is known by its instructions alone. All solves that differ only in
//! their parameters, as under a slider, warm and then share one function.

use super::{Instruction, Tape};
use js_sys::{Object, Reflect, Uint8Array, WebAssembly};
use std::cell::{Cell, RefCell};
use std::rc::Rc;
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
struct Entry {
    key: Key,
    /// The runs and the work so far, in all solves.
    interpreted: Cell<(usize, usize)>,
    slot: Cell<Option<u32>>,
}

thread_local! {
    /// The last one asked for stands last.
    static CACHE: RefCell<Vec<Rc<Entry>>> = const { RefCell::new(Vec::new()) };
    /// The table cannot shrink.
    static FREE_SLOTS: RefCell<Vec<u32>> = const { RefCell::new(Vec::new()) };
    /// The page's own thread must never wait for a compiler.
    static IS_WORKER: bool = !Reflect::has(&js_sys::global(), &"document".into()).unwrap_or(true);
}

/// A function that is compiled once it has been interpreted for a while.
#[derive(Clone, Debug, Default)]
pub struct Kernel {
    /// Keeps the slot from being reused.
    entry: Option<Rc<Entry>>,
    slot: Option<u32>,
    pub is_refused: bool,
}

impl Kernel {
    /// Its place in the function table, which is a function's address in wasm.
    #[inline]
    pub fn slot(&self) -> Option<usize> {
        self.slot.map(|slot| slot as usize)
    }

    /// Takes note of a run in the interpreter.
    pub fn warm(&mut self, work: usize, key: &dyn Fn() -> Key, module: &dyn Fn() -> Vec<u8>) {
        if self.entry.is_none() && !self.is_refused {
            self.entry = IS_WORKER.with(|is| *is).then(key).filter(|key| !key.is_too_long()).map(recall);
            self.is_refused = self.entry.is_none();
        }
        let Some(entry) = self.entry.as_ref().filter(|_| !self.is_refused) else { return };
        let (runs, so_far) = entry.interpreted.get();
        entry.interpreted.set((runs.saturating_add(1), so_far.saturating_add(work)));
        if entry.slot.get().is_none() && runs >= FEWEST_RUNS && so_far >= COMPILING_COST {
            // A content security policy may forbid compiling.
            entry.slot.set(compile(&module()).ok());
            self.is_refused = entry.slot.get().is_none();
        }
        self.slot = entry.slot.get();
    }
}

fn recall(key: Key) -> Rc<Entry> {
    CACHE.with_borrow_mut(|cache| {
        let entry = match cache.iter().rposition(|old| old.key == key) {
            Some(found) => cache.remove(found),
            None => Rc::new(Entry { key, interpreted: Cell::default(), slot: Cell::default() }),
        };
        let mut idle = (0..cache.len()).rev().filter(|&k| Rc::strong_count(&cache[k]) == 1);
        if let Some(oldest) = idle.nth(MOST_IDLE) {
            FREE_SLOTS.with_borrow_mut(|free| free.extend(cache.remove(oldest).slot.get()));
        }
        cache.push(entry.clone());
        entry
    })
}

fn compile(module: &[u8]) -> Result<u32, JsValue> {
    let table: WebAssembly::Table = wasm_bindgen::function_table().unchecked_into();
    let (imports, host) = (Object::new(), Object::new());
    Reflect::set(&host, &"memory".into(), &wasm_bindgen::memory())?;
    Reflect::set(&host, &"table".into(), &table)?;
    Reflect::set(&imports, &"host".into(), &host)?;
    let module = WebAssembly::Module::new(&Uint8Array::from(module))?;
    let run = Reflect::get(&WebAssembly::Instance::new(&module, &imports)?.exports(), &"run".into())?;
    let slot = FREE_SLOTS.with_borrow_mut(Vec::pop).map_or_else(|| table.grow(1), Ok)?;
    table.set(slot, run.unchecked_ref())?;
    Ok(slot)
}
