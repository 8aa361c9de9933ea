//! Real LU factors with row pivoting, for a band matrix. A full matrix is the widest band.

#[derive(Clone, Debug)]
pub struct BandedLu {
    /// Diagonals below the main one, and above it once pivoting has filled in.
    below: usize,
    above: usize,
    /// Entry `(i, j)` is at `i * stride + j`, so that a row holds its part of the band only.
    stride: usize,
    entries: Vec<f64>,
    pivots: Vec<usize>,
}

impl BandedLu {
    /// The most entries that are held: 32 MB.
    const MOST_ENTRIES: usize = 4_000_000;

    /// A zero matrix with that many diagonals below and above the main one. `None` if it is too large.
    pub fn new(size: usize, below: usize, above: usize) -> Option<Self> {
        let stride = (2 * below + above).min(size);
        let count = size.checked_mul(stride + 1).filter(|&count| count <= Self::MOST_ENTRIES)?;
        Some(Self { below, above: below + above, stride, entries: vec![0.0; count], pivots: vec![0; size] })
    }

    /// Multiplications in a factorization and in a solve.
    pub fn work(&self) -> [u64; 2] {
        let solve = self.entries.len() as u64;
        [solve * (1 + self.below as u64 / 3), solve]
    }

    pub fn set_identity(&mut self) {
        self.entries.fill(0.0);
        self.entries.iter_mut().step_by(self.stride + 1).for_each(|entry| *entry = 1.0);
    }

    /// The entry must lie in the band.
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        self.entries[row * self.stride + column] += value;
    }

    /// In place. A singular matrix gives solutions that are not finite.
    pub fn factor(&mut self) {
        let (size, stride, a) = (self.pivots.len(), self.stride, &mut self.entries);
        for k in 0..size {
            let (rows, end) = (k + 1..size.min(k + self.below + 1), size.min(k + self.above + 1));
            let larger =
                |best: usize, i: usize| if a[i * stride + k].abs() > a[best * stride + k].abs() { i } else { best };
            let pivot = rows.clone().fold(k, larger);
            self.pivots[k] = pivot;
            if pivot != k {
                (k..end).for_each(|j| a.swap(k * stride + j, pivot * stride + j));
            }
            let inverse = 1.0 / a[k * stride + k];
            a[k * stride + k] = inverse;
            for i in rows {
                let (upper, row) = a.split_at_mut(i * stride + k);
                let factor = row[0] * inverse;
                row[0] = factor;
                if factor != 0.0 {
                    let upper = &upper[k * stride + k + 1..k * stride + end];
                    row[1..].iter_mut().zip(upper).for_each(|(entry, u)| *entry -= factor * u);
                }
            }
        }
    }

    /// In place, after [`Self::factor`].
    pub fn solve(&self, x: &mut [f64]) {
        let (size, stride, a) = (self.pivots.len(), self.stride, &self.entries);
        for k in 0..size {
            x.swap(k, self.pivots[k]);
            let value = x[k];
            (k + 1..size.min(k + self.below + 1)).for_each(|i| x[i] -= a[i * stride + k] * value);
        }
        for k in (0..size).rev() {
            let end = size.min(k + self.above + 1);
            let known: f64 = a[k * stride + k + 1..k * stride + end].iter().zip(&x[k + 1..]).map(|(u, x)| u * x).sum();
            x[k] = (x[k] - known) * a[k * stride + k];
        }
    }
}
