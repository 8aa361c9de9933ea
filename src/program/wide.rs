//! Numbers with an exponent that cannot overflow, for a term that is finite although a part of it is not, such as
//! `exp(x)/(1 + exp(x))` at `x = 1000`.

use super::operation::{Binary, Unary};
use super::tape::{Instruction, Tape};
use std::f64::consts::{LN_2, LOG2_E};

/// Any shift beyond this many bits leaves nothing, or overflows.
const LONGEST_SHIFT: f64 = 4000.0;
/// The exponent of a quotient by zero. A ratio of two equal powers of it has their limit.
const UNBOUNDED: f64 = 1e9;
/// Beyond this, `sinh` and `cosh` are half of `exp`.
const ONE_SIDED: f64 = 700.0;

/// `fraction · 2^exponent`.
#[derive(Clone, Copy)]
struct Wide {
    fraction: f64,
    exponent: f64,
}

impl Wide {
    fn new(value: f64, exponent: f64) -> Self {
        let (fraction, more) = libm::frexp(value);
        Self { fraction, exponent: if value == 0.0 { 0.0 } else { exponent + f64::from(more) } }
    }

    fn from(value: f64) -> Self {
        Self::new(value, 0.0)
    }

    /// `2^power`.
    fn power_of_two(power: f64) -> Self {
        if !power.is_finite() {
            return if power > 0.0 { Self::new(1.0, UNBOUNDED) } else { Self::from(libm::exp2(power)) };
        }
        Self::new(libm::exp2(power - power.floor()), power.floor())
    }

    /// The value over `2^exponent`.
    fn over(self, exponent: f64) -> f64 {
        libm::ldexp(self.fraction, (self.exponent - exponent).clamp(-LONGEST_SHIFT, LONGEST_SHIFT) as i32)
    }

    fn value(self) -> f64 {
        self.over(0.0)
    }

    fn log2(self) -> f64 {
        libm::log2(self.fraction) + self.exponent
    }

    fn unary(self, op: Unary) -> Self {
        let value = self.value();
        match op {
            Unary::Neg | Unary::Abs => Self { fraction: op.apply(self.fraction), ..self },
            Unary::Sign | Unary::Step => Self::from(op.apply(self.fraction)),
            Unary::Sqrt => {
                let half = (0.5 * self.exponent).floor();
                Self::new(self.over(2.0 * half).sqrt(), half)
            }
            Unary::Ln if !value.is_normal() => Self::from(LN_2 * self.log2()),
            Unary::Exp if value.abs() > ONE_SIDED => Self::power_of_two(LOG2_E * value),
            Unary::Sinh | Unary::Cosh if value.abs() > ONE_SIDED => {
                let half = Self::power_of_two(LOG2_E * value.abs() - 1.0);
                if op == Unary::Sinh && value < 0.0 { half.unary(Unary::Neg) } else { half }
            }
            _ => Self::from(op.apply(value)),
        }
    }

    fn binary(self, op: Binary, other: Self) -> Self {
        let is_zero_times_unbounded = |a: Self, b: Self| a.fraction == 0.0 && b.exponent > 0.1 * UNBOUNDED;
        match op {
            Binary::Add | Binary::Sub | Binary::Atan2 => {
                let sizes = [self, other].map(|a| if a.fraction == 0.0 { f64::MIN } else { a.exponent });
                let common = sizes[0].max(sizes[1]);
                let result = op.apply(self.over(common), other.over(common));
                if op == Binary::Atan2 { Self::from(result) } else { Self::new(result, common) }
            }
            Binary::Mul if is_zero_times_unbounded(self, other) || is_zero_times_unbounded(other, self) => {
                Self::from(f64::NAN)
            }
            Binary::Mul => Self::new(self.fraction * other.fraction, self.exponent + other.exponent),
            Binary::Div if other.fraction == 0.0 && self.fraction != 0.0 => {
                Self::new(self.fraction, self.exponent + UNBOUNDED)
            }
            Binary::Div => Self::new(self.fraction / other.fraction, self.exponent - other.exponent),
            Binary::Pow => self.power(other.value()),
        }
    }

    fn power(self, power: f64) -> Self {
        let plain = Binary::Pow.apply(self.value(), power);
        if plain.is_normal() || plain.is_nan() || self.fraction == 0.0 {
            return Self::from(plain);
        }
        let size = Self::power_of_two(power * self.unary(Unary::Abs).log2());
        Self { fraction: size.fraction.copysign(plain), ..size }
    }
}

/// Computes anew each point at which an output is not finite. The slices are those of a run.
#[cold]
pub fn mend(tape: &Tape, uniforms: &[f64], inputs: &[f64], outputs: &mut [f64], points: usize) {
    for point in 0..points {
        let is_finite = |values: &[f64], rows: usize| (0..rows).all(|row| values[row * points + point].is_finite());
        if is_finite(outputs, tape.outputs) || !is_finite(inputs, tape.inputs) {
            continue;
        }
        let mut registers = vec![Wide::from(0.0); tape.registers];
        // A constant that has overflowed could be anything.
        let known = uniforms.iter().map(|&value| if value.is_finite() { value } else { f64::NAN });
        registers.iter_mut().zip(known).for_each(|(register, value)| *register = Wide::from(value));
        for &instruction in &tape.instructions {
            let at = |register: u32| registers[register as usize];
            let (to, value) = match instruction {
                Instruction::Load(to, row) => (to, Wide::from(inputs[row as usize * points + point])),
                Instruction::Unary(to, op, a) => (to, at(a).unary(op)),
                Instruction::Binary(to, op, a, b) => (to, at(a).binary(op, at(b))),
                Instruction::Select(to, c, ..) if at(c).fraction.is_nan() => (to, at(c)),
                Instruction::Select(to, c, a, b) => (to, if at(c).fraction == 0.0 { at(b) } else { at(a) }),
                Instruction::Store(row, from) => {
                    outputs[row as usize * points + point] = at(from).value();
                    continue;
                }
            };
            registers[to as usize] = value;
        }
    }
}
