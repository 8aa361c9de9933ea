//! Writes a wasm module with one function, `run`, over this module's memory.
//!
//! Every value is a pair of numbers in a local, which the engine's compiler puts in a register.

use super::elementary::{self, Arithmetic, EXPONENT_BIAS};
use super::{Binary, Instruction, Tape, Unary};
use wasm_encoder::{
    BlockType, CodeSection, ConstExpr, EntityType, ExportKind, ExportSection, Function, FunctionSection, GlobalSection,
    GlobalType, ImportSection, InstructionSink, MemArg, MemoryType, Module, RefType, TableType, TypeSection, ValType,
};

/// The locals that hold addresses and counts, the function's parameters first.
const INTEGERS: u32 = 8;
/// The type of a function in the table that is called for each point.
const SCALAR_TYPE: u32 = 1;

/// Where a value is. What is in memory already is read where it is used, which spares a spill.
#[derive(Clone, Copy)]
pub enum Place {
    Local(u32),
    /// So many bytes after the address in a local.
    Pair(u32, u32),
    /// As a pair, but one number for both points.
    Number(u32, u32),
    /// From the address in a local, so many times the bytes in another.
    Row(u32, u32, u32),
    Constant(f64),
}

pub struct Generator {
    code: Vec<u8>,
    /// Whether there is one point, and not two or more.
    is_single: bool,
    next_local: u32,
    locals: u32,
    constants: Vec<f64>,
}

fn offset(bytes: u32) -> MemArg {
    MemArg { offset: bytes.into(), align: 3, target: Default::default(), ordering: None }
}

impl Generator {
    pub fn new(is_single: bool) -> Self {
        Self { code: Vec::new(), is_single, next_local: INTEGERS, locals: INTEGERS, constants: Vec::new() }
    }

    /// The module, whose function takes so many addresses or counts. It imports `host.memory` and `host.table`.
    pub fn finish(mut self, parameters: u32) -> Vec<u8> {
        let (mut types, mut globals) = (TypeSection::new(), GlobalSection::new());
        types.ty().function((0..parameters).map(|_| ValType::I32), []);
        types.ty().function([ValType::F64; 2], [ValType::F64]);
        let memory = MemoryType { minimum: 0, maximum: None, memory64: false, shared: false, page_size_log2: None };
        let table =
            TableType { element_type: RefType::FUNCREF, table64: false, minimum: 0, maximum: None, shared: false };

        self.sink().end();
        let mut function =
            Function::new([(INTEGERS - parameters, ValType::I32), (self.locals - INTEGERS, ValType::V128)]);
        function.raw(self.code);
        // An engine loads a mutable global in one instruction, and builds a vector constant in four.
        for bits in self.constants.iter().map(|value| u128::from(value.to_bits())) {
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

    pub fn sink(&mut self) -> InstructionSink<'_> {
        InstructionSink::new(&mut self.code)
    }

    /// The first of `count` locals that nothing else uses.
    pub fn reserve(&mut self, count: u32) -> u32 {
        self.next_local += count;
        self.locals = self.locals.max(self.next_local);
        self.next_local - count
    }

    /// Frees the locals from `first` on.
    pub fn release(&mut self, first: u32) {
        self.next_local = first;
    }

    /// One run of a tape, between the places of its uniforms, its input rows and its output rows.
    pub fn tape(&mut self, tape: &Tape, [uniform, input, output]: [&dyn Fn(u32) -> Place; 3]) {
        let first = self.reserve(tape.registers as u32);
        let (scratch, mut places) = (self.next_local, (0..tape.registers as u32).map(uniform).collect::<Vec<_>>());
        for &instruction in &tape.instructions {
            self.release(scratch);
            let at = |register: u32| places[register as usize];
            let to = match instruction {
                Instruction::Load(to, row) => {
                    places[to as usize] = input(row);
                    continue;
                }
                Instruction::Store(row, from) => {
                    self.copy(at(from), output(row));
                    continue;
                }
                Instruction::Unary(to, op, a) => {
                    self.push_unary(op, at(a));
                    to
                }
                Instruction::Binary(to, op, a, b) => {
                    self.push_binary(op, at(a), at(b));
                    to
                }
                Instruction::Select(to, c, a, b) => {
                    self.push_select(at(c), at(a), at(b));
                    to
                }
            };
            self.sink().local_set(first + to);
            places[to as usize] = Place::Local(first + to);
        }
        self.release(first);
    }

    fn push_row(&mut self, base: u32, row: u32, bytes: u32) -> InstructionSink<'_> {
        let mut sink = self.sink();
        sink.local_get(base).local_get(bytes).i32_const(row as i32).i32_mul().i32_add();
        sink
    }

    pub fn push(&mut self, place: Place) -> InstructionSink<'_> {
        match place {
            Place::Local(local) => _ = self.sink().local_get(local),
            Place::Pair(base, bytes) => _ = self.sink().local_get(base).v128_load(offset(bytes)),
            Place::Number(base, bytes) => _ = self.sink().local_get(base).v128_load64_splat(offset(bytes)),
            Place::Row(base, row, bytes) => _ = self.push_row(base, row, bytes).v128_load(offset(0)),
            Place::Constant(value) => {
                let known = self.constants.iter().position(|known| known.to_bits() == value.to_bits());
                let global = known.unwrap_or(self.constants.len());
                self.constants.extend(known.is_none().then_some(value));
                self.sink().global_get(global as u32);
            }
        }
        self.sink()
    }

    pub fn copy(&mut self, from: Place, to: Place) {
        match to {
            Place::Local(local) => _ = self.push(from).local_set(local),
            Place::Pair(base, bytes) => {
                self.sink().local_get(base);
                self.push(from).v128_store(offset(bytes));
            }
            Place::Number(base, bytes) => {
                self.sink().local_get(base);
                self.push(from).v128_store64_lane(offset(bytes), 0);
            }
            Place::Row(base, row, bytes) => {
                self.push_row(base, row, bytes);
                self.push(from).v128_store(offset(0));
            }
            Place::Constant(_) => unreachable!("a constant cannot be written"),
        }
    }

    /// Takes the top of the stack into a new local.
    fn keep(&mut self) -> Place {
        let local = self.reserve(1);
        self.sink().local_set(local);
        Place::Local(local)
    }

    /// A local with the value, so that it is read from memory once.
    pub fn load(&mut self, a: Place) -> Place {
        self.push(a);
        self.keep()
    }

    /// The pair of these two numbers of `a`.
    pub fn shuffle(&mut self, a: Place, lanes: [u8; 2]) -> Place {
        let a = self.load(a);
        self.push(a);
        self.push(a).i8x16_shuffle(std::array::from_fn(|byte| 8 * lanes[byte / 8] + byte as u8 % 8));
        self.keep()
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
