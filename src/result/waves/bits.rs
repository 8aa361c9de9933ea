//! Rows of whole numbers, in as few bits as each block of them needs.
//!
//! A row is its count of blocks up to the last that is not zero. A block is its width in bits, and then its numbers.

pub(super) const BLOCK: usize = 8;
/// Bytes that may be read past the last block.
pub(super) const PADDING: usize = size_of::<u64>();
/// The largest size of a number. With its sign and any offset within a byte, it fits a `u64`.
pub(super) const LARGEST: f64 = (1_u64 << 50) as f64;

/// `row` is a whole number of blocks, at most 255.
pub(super) fn write(row: &[i64], bytes: &mut Vec<u8>) {
    let used = row.iter().rposition(|&number| number != 0).map_or(0, |last| last / BLOCK + 1);
    bytes.push(used as u8);
    for block in &row.as_chunks::<BLOCK>().0[..used] {
        // The sign becomes the lowest bit, so that small numbers of either sign are short.
        let codes = block.map(|number| ((number << 1) ^ (number >> 63)) as u64);
        let width = u64::BITS - codes.iter().fold(0, |all, code| all | code).leading_zeros();
        bytes.push(width as u8);
        let mut pending = 0_u64;
        let mut filled = 0;
        for code in codes {
            pending |= code << filled;
            filled += width;
            while filled >= u8::BITS {
                bytes.push(pending as u8);
                pending >>= u8::BITS;
                filled -= u8::BITS;
            }
        }
    }
}

/// Adds `factor` times the first row of `bytes` to `sums`, and gives the bytes after it.
pub(super) fn add<'a>(bytes: &'a [u8], factor: f64, sums: &mut [f64]) -> &'a [u8] {
    let mut rest = &bytes[1..];
    for block in &mut sums.as_chunks_mut::<BLOCK>().0[..usize::from(bytes[0])] {
        let width = usize::from(rest[0]);
        rest = &rest[1..];
        for (index, sum) in block.iter_mut().enumerate().filter(|_| width > 0) {
            let bit = index * width;
            let word = rest[bit / 8..].first_chunk().map_or(0, |word| u64::from_le_bytes(*word));
            let code = (word >> (bit % 8)) & ((1 << width) - 1);
            *sum += factor * ((code >> 1) as i64 ^ -((code & 1) as i64)) as f64;
        }
        rest = &rest[width..];
    }
    rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_every_width_come_back() {
        for bits in 0..=50 {
            let size = 1_i64 << bits;
            let mut row = [0; 4 * BLOCK];
            row[..5].copy_from_slice(&[size, -size, 1, -1, size - 1]);
            row[3 * BLOCK - 1] = -size;
            let mut bytes = Vec::new();
            write(&row, &mut bytes);
            bytes.extend([0; PADDING]);
            let mut sums = [0.0; 4 * BLOCK];
            assert_eq!(add(&bytes, 1.0, &mut sums).len(), PADDING);
            assert_eq!(sums, row.map(|number| number as f64));
        }
    }
}
