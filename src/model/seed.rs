//! Where a text draws random values, and the seed that fixes them.

use super::read::lexer::{Kind, tokenize};

pub(crate) const SEED: &str = "seed";
pub(crate) const DEFAULT_SEED: f64 = 1.0;
pub(crate) const UNIFORM: &str = "rand";
pub(crate) const NORMAL: &str = "randn";

pub(crate) fn is_random(name: &str) -> bool {
    name == UNIFORM || name == NORMAL
}

/// Where each `rand(` and `randn(` starts. Its place in this list tells it from the others.
pub(crate) fn draws(text: &str) -> Vec<usize> {
    let tokens = tokenize(text);
    let calls = tokens.windows(2).filter(|pair| pair[0].kind == Kind::Name && pair[1].kind == Kind::Open);
    calls
        .map(|pair| pair[0].span.clone())
        .filter(|name| is_random(&text[name.clone()]))
        .map(|name| name.start)
        .collect()
}

/// Bits that look random: one step of SplitMix64.
pub(crate) fn scramble(bits: u64) -> u64 {
    const INCREMENT: u64 = 0x9E37_79B9_7F4A_7C15;
    const ROUNDS: [(u32, u64); 3] = [(30, 0xBF58_476D_1CE4_E5B9), (27, 0x94D0_49BB_1331_11EB), (31, 1)];
    ROUNDS
        .iter()
        .fold(bits.wrapping_add(INCREMENT), |bits, &(shift, factor)| (bits ^ (bits >> shift)).wrapping_mul(factor))
}
