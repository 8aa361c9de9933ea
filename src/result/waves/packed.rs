//! One interval, with each coefficient rounded to a multiple of its field's quantum.
//!
//! The piece's numbers are each axis's shape, origin, length and modes, and then for each field its quantum, its count
//! of words, and those words. They hold its rows, by degree in time and by mode in x.

use super::basis::{Basis, Shape};
use super::bits::{self, BLOCK, LARGEST, PADDING};
use crate::inside::chebyshev;
use crate::inside::result::{Grid, Piece};
use std::sync::Arc;

/// Marks a piece as packed.
const NO_MODES: [usize; 2] = [0, 0];
const NUMBERS_PER_AXIS: usize = 4;
/// A word's highest byte stays zero, so that it is never NaN, whose bits a copy may change.
const BYTES_PER_WORD: usize = 7;
/// Adding and subtracting this rounds to a whole number, without the call that `round` is.
const ROUNDER: f64 = 6.0 * LARGEST;

/// Gathers the fields of one interval.
pub(crate) struct Packer {
    bases: [Basis; 2],
    numbers: Vec<f64>,
}

impl Packer {
    pub fn new(bases: [Basis; 2]) -> Self {
        let header =
            |basis: &Basis| [f64::from(basis.shape == Shape::Even), basis.origin, basis.length, basis.modes as f64];
        Self { bases, numbers: bases.iter().flat_map(header).collect() }
    }

    /// The least quantum for coefficients of this size.
    pub fn finest_quantum(size: f64) -> f64 {
        (size / LARGEST).max(f64::MIN_POSITIVE)
    }

    /// The multiple of `quantum` that is kept of a coefficient.
    #[inline]
    pub fn quanta(coefficient: f64, per_quantum: f64) -> f64 {
        (coefficient * per_quantum + ROUNDER) - ROUNDER
    }

    /// Adds a field, given by degree in time, mode in x and mode in y.
    pub fn push(&mut self, coefficients: &[f64], quantum: f64) {
        let up = self.bases[1].modes;
        let per_quantum = 1.0 / quantum;
        let mut bytes = Vec::new();
        let mut whole = vec![0; up.next_multiple_of(BLOCK)];
        for row in coefficients.chunks_exact(up) {
            // In the rounder's binade, consecutive whole numbers have consecutive bits.
            let quanta = |coefficient: f64| (coefficient * per_quantum + ROUNDER).to_bits() as i64;
            whole.iter_mut().zip(row).for_each(|(whole, &a)| *whole = quanta(a) - ROUNDER.to_bits() as i64);
            bits::write(&whole, &mut bytes);
        }
        bytes.resize(bytes.len().next_multiple_of(BYTES_PER_WORD), 0);
        let words = bytes.as_chunks::<BYTES_PER_WORD>().0;
        self.numbers.extend([quantum, words.len() as f64]);
        self.numbers.extend(words.iter().map(|word| {
            let mut padded = [0; size_of::<f64>()];
            padded[..BYTES_PER_WORD].copy_from_slice(word);
            f64::from_le_bytes(padded)
        }));
    }

    /// `modes` are those in time.
    pub fn finish(mut self, [start, end]: [f64; 2], modes: usize, domain: [[f64; 2]; 2], iterations: u32) -> Piece {
        self.numbers.shrink_to_fit();
        let grid = Grid { breaks: domain[0].to_vec(), height: domain[1], modes: NO_MODES };
        Piece { start, end, modes, coefficients: self.numbers, iterations, grid: Some(Arc::new(grid)) }
    }
}

/// Reads a packed piece.
pub(crate) struct Packed<'a> {
    piece: &'a Piece,
    /// With as many modes in y as make whole blocks.
    pub bases: [Basis; 2],
    /// As solved.
    pub modes: [usize; 2],
    /// Each one's quantum and words.
    fields: Vec<(f64, &'a [f64])>,
}

impl<'a> Packed<'a> {
    pub fn of(piece: &'a Piece) -> Option<Self> {
        piece.grid.as_ref().filter(|grid| grid.modes == NO_MODES)?;
        let (header, mut rest) = piece.coefficients.split_at_checked(2 * NUMBERS_PER_AXIS)?;
        let [across, up] = [0, 1].map(|axis| {
            let [shape, origin, length, modes] = header.as_chunks::<NUMBERS_PER_AXIS>().0[axis];
            Basis {
                shape: if shape == 0.0 { Shape::Periodic } else { Shape::Even },
                origin,
                length,
                modes: modes as usize,
            }
        });
        let mut fields = Vec::new();
        while let [quantum, count, after @ ..] = rest {
            let words;
            (words, rest) = after.split_at_checked(*count as usize)?;
            fields.push((*quantum, words));
        }
        let bases = [across, up.with_modes(up.modes.next_multiple_of(BLOCK))];
        Some(Self { piece, bases, modes: [across.modes, up.modes], fields })
    }

    pub fn fields(&self) -> usize {
        self.fields.len()
    }

    pub fn quantum(&self, field: usize) -> f64 {
        self.fields[field].0
    }

    /// The coefficients of one field at one degree in time.
    pub fn entries(&self) -> usize {
        self.bases[0].modes * self.bases[1].modes
    }

    /// The coefficients that it stands for.
    pub fn numbers(&self) -> usize {
        self.fields() * self.piece.modes * self.entries()
    }

    /// A field's coefficients at time `t`, by mode in x and mode in y.
    pub fn at(&self, field: usize, t: f64) -> Vec<f64> {
        let mut weights = vec![0.0; self.piece.modes];
        chebyshev::basis(chebyshev::to_unit(t, self.piece.start, self.piece.end), &mut weights);
        let bytes = self.bytes(field);
        let mut entries = vec![0.0; self.entries()];
        weights.iter().fold(&bytes[..], |rest, weight| self.add(rest, weight * self.quantum(field), &mut entries));
        entries
    }

    /// Shows a field's coefficients at each degree in time, from the lowest.
    pub fn for_each_degree(&self, field: usize, mut visit: impl FnMut(usize, &[f64])) {
        let bytes = self.bytes(field);
        let mut rest = &bytes[..];
        let mut entries = vec![0.0; self.entries()];
        for degree in 0..self.piece.modes {
            entries.fill(0.0);
            rest = self.add(rest, self.quantum(field), &mut entries);
            visit(degree, &entries);
        }
    }

    /// The series in time of a derivative of a field at one place.
    pub fn at_place(&self, field: usize, orders: [u8; 2], place: [f64; 2]) -> Vec<f64> {
        let [across, up] = [0, 1].map(|axis| self.bases[axis].table(orders[axis], &[place[axis]]));
        let bytes = self.bytes(field);
        let mut rest = &bytes[..];
        let degree = |_| {
            let mut line = vec![0.0; up.len()];
            rest = across.iter().fold(rest, |rest, wave| bits::add(rest, wave * self.quantum(field), &mut line));
            line.iter().zip(&up).map(|(a, wave)| a * wave).sum()
        };
        (0..self.piece.modes).map(degree).collect()
    }

    fn bytes(&self, field: usize) -> Vec<u8> {
        let words = self.fields[field].1;
        let mut bytes = Vec::with_capacity(words.len() * BYTES_PER_WORD + PADDING);
        words.iter().for_each(|word| bytes.extend_from_slice(&word.to_le_bytes()[..BYTES_PER_WORD]));
        bytes.extend([0; PADDING]);
        bytes
    }

    fn add<'b>(&self, bytes: &'b [u8], factor: f64, entries: &mut [f64]) -> &'b [u8] {
        entries.chunks_exact_mut(self.bases[1].modes).fold(bytes, |rest, row| bits::add(rest, factor, row))
    }
}
