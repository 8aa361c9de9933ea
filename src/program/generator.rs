//! A tape as a wasm module with one function, `run(inputs, outputs, uniforms, row_bytes)`, over this module's memory.
//!
//! It loops over the points two at a time. Every value is a new local, which the engine's compiler puts in registers.

use super::elementary::{self, Arithmetic, EXPONENT_BIAS};
use super::{Binary, Instruction, Tape, Unary};
use wasm_encoder::{
    BlockType, CodeSection, ConstExpr, EntityType, ExportKind, ExportSection, Function, FunctionSection, GlobalSection,
    GlobalType, ImportSection, InstructionSink, MemArg, MemoryType, Module, RefType, TableType, TypeSection, ValType,
};

const INPUTS: u32 = 0;
const OUTPUTS: u32 = 1;
const UNIFORMS: u32 = 2;
const ROW_BYTES: u32 = 3;
/// Bytes from the present pair of points to the last pair.
const REMAINING: u32 = 4;
const STEP: u32 = 5;
const FIRST_VECTOR: u32 = 6;
/// The type of a function in the table that is called for each point.
const SCALAR_TYPE: u32 = 1;

/// Where a register's value is. What is in memory already is read where it is used, which spares a spill.
#[derive(Clone, Copy)]
enum Place {
    Local(u32),
    Input(u32),
    Uniform(u32),
    Constant(f64),
}

struct Generator {
    code: Vec<u8>,
    /// Whether the rows hold one point, and not two or more.
    is_single: bool,
    next_local: u32,
    constants: Vec<f64>,
}

/// The module imports `host.memory` and `host.table`.
pub fn module(tape: &Tape, is_single: bool) -> Vec<u8> {
    let mut types = TypeSection::new();
    types.ty().function([ValType::I32; 4], []);
    types.ty().function([ValType::F64; 2], [ValType::F64]);
    let memory = MemoryType { minimum: 0, maximum: None, memory64: false, shared: false, page_size_log2: None };
    let table = TableType { element_type: RefType::FUNCREF, table64: false, minimum: 0, maximum: None, shared: false };
    let ((function, constants), mut globals) = (function(tape, is_single), GlobalSection::new());
    // An engine loads a mutable global in one instruction, and builds a vector constant in four.
    for bits in constants.iter().map(|value| u128::from(value.to_bits())) {
        let kind = GlobalType { val_type: ValType::V128, mutable: true, shared: false };
        globals.global(kind, &ConstExpr::v128_const((bits << 64 | bits) as i128));
    }
    let mut module = Module::new();
    module
        .section(&types)
        .section(ImportSection::new().import("host", "memory", memory).import(
            "host",
            "table",
            EntityType::Table(table),
        ))
        .section(FunctionSection::new().function(0))
        .section(&globals)
        .section(ExportSection::new().export("run", ExportKind::Func, 0))
        .section(CodeSection::new().function(&function));
    module.finish()
}

/// With the constants that it reads as globals.
fn function(tape: &Tape, is_single: bool) -> (Function, Vec<f64>) {
    let scratch = FIRST_VECTOR + tape.registers as u32;
    let (mut generator, mut locals) =
        (Generator { code: Vec::new(), is_single, next_local: scratch, constants: Vec::new() }, scratch);
    let mut places: Vec<Place> = (0..tape.registers as u32).map(Place::Uniform).collect();
    generator.sink().local_get(ROW_BYTES).i32_const(16).i32_sub().local_set(REMAINING).loop_(BlockType::Empty);
    for &instruction in &tape.instructions {
        generator.next_local = scratch;
        let at = |register: u32| places[register as usize];
        let to = match instruction {
            Instruction::Load(to, row) => {
                places[to as usize] = Place::Input(row);
                continue;
            }
            Instruction::Store(row, from) => {
                generator.store(row, at(from));
                continue;
            }
            Instruction::Unary(to, op, a) => {
                generator.push_unary(op, at(a));
                to
            }
            Instruction::Binary(to, op, a, b) => {
                generator.push_binary(op, at(a), at(b));
                to
            }
            Instruction::Select(to, c, a, b) => {
                generator.push_select(at(c), at(a), at(b));
                to
            }
        };
        generator.sink().local_set(FIRST_VECTOR + to);
        (places[to as usize], locals) = (Place::Local(FIRST_VECTOR + to), locals.max(generator.next_local));
    }
    if !is_single {
        generator.repeat();
    }
    generator.sink().end().end();
    let mut function = Function::new([(2, ValType::I32), (locals - FIRST_VECTOR, ValType::V128)]);
    function.raw(generator.code);
    (function, generator.constants)
}

fn offset(bytes: u32) -> MemArg {
    MemArg { offset: bytes.into(), align: 3, target: Default::default(), ordering: None }
}

impl Generator {
    fn sink(&mut self) -> InstructionSink<'_> {
        InstructionSink::new(&mut self.code)
    }

    /// Moves on by two points, or by one if only one is left: the last pair then overlaps the one before.
    fn repeat(&mut self) {
        let mut sink = self.sink();
        sink.i32_const(8).i32_const(16).local_get(REMAINING).i32_const(8).i32_eq().select().local_set(STEP);
        for pointer in [INPUTS, OUTPUTS] {
            sink.local_get(pointer).local_get(STEP).i32_add().local_set(pointer);
        }
        sink.local_get(REMAINING).local_get(STEP).i32_sub().local_tee(REMAINING).i32_const(0).i32_ge_s().br_if(0);
    }

    fn push_row(&mut self, base: u32, row: u32) -> InstructionSink<'_> {
        let mut sink = self.sink();
        sink.local_get(base).local_get(ROW_BYTES).i32_const(row as i32).i32_mul().i32_add();
        sink
    }

    fn push(&mut self, place: Place) -> InstructionSink<'_> {
        match place {
            Place::Local(local) => _ = self.sink().local_get(local),
            Place::Input(row) if self.is_single => _ = self.sink().local_get(INPUTS).v128_load64_splat(offset(8 * row)),
            Place::Input(row) => _ = self.push_row(INPUTS, row).v128_load(offset(0)),
            Place::Uniform(k) => _ = self.sink().local_get(UNIFORMS).v128_load64_splat(offset(8 * k)),
            Place::Constant(value) => {
                let known = self.constants.iter().position(|known| known.to_bits() == value.to_bits());
                let global = known.unwrap_or(self.constants.len());
                self.constants.extend(known.is_none().then_some(value));
                self.sink().global_get(global as u32);
            }
        }
        self.sink()
    }

    fn store(&mut self, row: u32, place: Place) {
        if self.is_single {
            self.sink().local_get(OUTPUTS);
            self.push(place).v128_store64_lane(offset(8 * row), 0);
        } else {
            self.push_row(OUTPUTS, row);
            self.push(place).v128_store(offset(0));
        }
    }

    /// Takes the top of the stack into a local that lasts until the instruction's end.
    fn keep(&mut self) -> Place {
        let local = self.next_local;
        self.next_local += 1;
        self.sink().local_set(local);
        Place::Local(local)
    }

    fn push_call(&mut self, function: ScalarFunction, a: Place, b: Place) {
        for lane in 0..if self.is_single { 1 } else { 2 } {
            self.push(a).f64x2_extract_lane(lane);
            // In wasm, a function's address is its place in the table.
            let mut sink = self.push(b);
            sink.f64x2_extract_lane(lane).i32_const(function as usize as i32).call_indirect(0, SCALAR_TYPE);
            _ = if lane == 0 { sink.f64x2_splat() } else { sink.f64x2_replace_lane(1) };
        }
    }

    fn push_unary(&mut self, op: Unary, a: Place) {
        match (op, elementary::limit(op)) {
            (Unary::Neg, _) => _ = self.push(a).f64x2_neg(),
            (Unary::Sqrt, _) => _ = self.push(a).f64x2_sqrt(),
            (Unary::Abs, _) => _ = self.push(a).f64x2_abs(),
            (_, Some(limit)) => {
                self.push(a).f64x2_abs();
                self.push(Place::Constant(limit)).f64x2_le().i64x2_all_true().if_(BlockType::Result(ValType::V128));
                let value = elementary::evaluate(self, op, a);
                self.push(value).else_();
                self.push_call(scalar_unary(op), a, a);
                self.sink().end();
            }
            _ => self.push_call(scalar_unary(op), a, a),
        }
    }

    fn push_binary(&mut self, op: Binary, a: Place, b: Place) {
        extern "C" fn pow(a: f64, b: f64) -> f64 {
            Binary::Pow.apply(a, b)
        }
        extern "C" fn atan2(a: f64, b: f64) -> f64 {
            Binary::Atan2.apply(a, b)
        }
        if let Binary::Pow | Binary::Atan2 = op {
            return self.push_call(if op == Binary::Pow { pow } else { atan2 }, a, b);
        }
        self.push(a);
        let mut sink = self.push(b);
        match op {
            Binary::Add => sink.f64x2_add(),
            Binary::Sub => sink.f64x2_sub(),
            Binary::Mul => sink.f64x2_mul(),
            _ => sink.f64x2_div(),
        };
    }

    /// `otherwise` where the condition is zero, `then` where it is another number, and NaN where it is NaN.
    fn push_select(&mut self, condition: Place, then: Place, otherwise: Place) {
        for place in [otherwise, then, condition, condition, condition] {
            self.push(place);
        }
        self.sink().f64x2_eq().v128_bitselect();
        self.push(condition);
        self.push(Place::Constant(0.0)).f64x2_eq().v128_bitselect();
    }
}

impl Arithmetic for Generator {
    type Value = Place;

    fn constant(&mut self, value: f64) -> Place {
        Place::Constant(value)
    }

    #[inline(never)]
    fn binary(&mut self, op: Binary, a: Place, b: Place) -> Place {
        self.push_binary(op, a, b);
        self.keep()
    }

    fn abs(&mut self, a: Place) -> Place {
        self.push(a).f64x2_abs();
        self.keep()
    }

    fn power_of_two(&mut self, k: Place) -> Place {
        self.push_binary(Binary::Add, k, Place::Constant(EXPONENT_BIAS));
        self.sink().i32_const(52).i64x2_shl();
        self.keep()
    }
}

type ScalarFunction = extern "C" fn(f64, f64) -> f64;

/// The interpreter's own function, which ignores its second argument.
fn scalar_unary(op: Unary) -> ScalarFunction {
    macro_rules! choose {
        ($($name:ident)*) => {
            match op {$(
                Unary::$name => {
                    extern "C" fn apply(x: f64, _: f64) -> f64 {
                        Unary::$name.apply(x)
                    }
                    apply
                }
            )*}
        };
    }
    choose!(Neg Sqrt Exp Ln Sin Cos Tan Asin Acos Atan Sinh Cosh Tanh Sech Erf Sign Floor Step Abs)
}
