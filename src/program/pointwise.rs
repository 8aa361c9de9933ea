//! A tape as generated code: `run(inputs, outputs, uniforms, row_bytes)`, which loops over the points two at a time.

use super::Tape;
use super::generator::{Generator, Place};
use super::kernel::{Kernel, Key};
use wasm_encoder::BlockType;

const INPUTS: u32 = 0;
const OUTPUTS: u32 = 1;
const UNIFORMS: u32 = 2;
const ROW_BYTES: u32 = 3;
/// Bytes from the present pair of points to the last pair.
const REMAINING: u32 = 4;
const STEP: u32 = 5;

type Entry = unsafe extern "C" fn(inputs: *const f64, outputs: *mut f64, uniforms: *const f64, row_bytes: usize);

/// One tape's code for several points, and for one.
#[derive(Clone, Debug, Default)]
pub struct Kernels([Kernel; 2]);

impl Kernels {
    /// False if this run is left to the interpreter. `uniforms` are those of `tape`, which is the same in every call.
    #[inline]
    pub fn run(&mut self, tape: &Tape, uniforms: &[f64], inputs: &[f64], outputs: &mut [f64], points: usize) -> bool {
        let Some(slot) = self.0[usize::from(points == 1)].slot() else {
            self.warm(tape, points);
            return false;
        };
        assert!(tape.fits(inputs, outputs, points));
        if points > 0 {
            // SAFETY: Rust cannot check a call to code made at run time. The slot holds a function of this type for as
            // long as the kernel lives. It reads the tape's uniforms and input rows and writes its output rows, and
            // the slices hold all of those.
            unsafe {
                let entry = std::mem::transmute::<usize, Entry>(slot);
                entry(inputs.as_ptr(), outputs.as_mut_ptr(), uniforms.as_ptr(), points * size_of::<f64>());
            }
        }
        true
    }

    #[cold]
    fn warm(&mut self, tape: &Tape, points: usize) {
        let (is_single, work) = (points == 1, (tape.instructions.len() + 4).saturating_mul(points.div_ceil(16)));
        let key = || Key::new([tape], vec![usize::from(is_single)]);
        self.0[usize::from(is_single)].warm(work, &key, &|| module(tape, is_single));
    }
}

fn module(tape: &Tape, is_single: bool) -> Vec<u8> {
    let mut generator = Generator::new(is_single);
    let rows =
        |base| move |row| if is_single { Place::Number(base, 8 * row) } else { Place::Row(base, row, ROW_BYTES) };
    generator.sink().local_get(ROW_BYTES).i32_const(16).i32_sub().local_set(REMAINING).loop_(BlockType::Empty);
    generator.tape(tape, [&|k| Place::Number(UNIFORMS, 8 * k), &rows(INPUTS), &rows(OUTPUTS)]);
    let mut sink = generator.sink();
    if !is_single {
        // On by two points, or by one if only one is left: the last pair then overlaps the one before.
        sink.i32_const(8).i32_const(16).local_get(REMAINING).i32_const(8).i32_eq().select().local_set(STEP);
        for pointer in [INPUTS, OUTPUTS] {
            sink.local_get(pointer).local_get(STEP).i32_add().local_set(pointer);
        }
        sink.local_get(REMAINING).local_get(STEP).i32_sub().local_tee(REMAINING).i32_const(0).i32_ge_s().br_if(0);
    }

    sink.end();
    generator.finish(4)
}
