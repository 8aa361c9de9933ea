//! A real matrix as `Q G T Gᴴ Qᵀ`, with `T` upper triangular: the real Schur form, whose 2 by 2 blocks are then split
//! by the complex rotations `G`. Unlike eigenvectors, these factors are unitary, whatever the matrix.

use nalgebra::{Complex, ComplexField, DMatrix, Schur};

#[derive(Clone, Debug)]
pub struct Triangular {
    pub size: usize,
    /// `Q` and `Qᵀ`, by rows.
    pub basis: Vec<f64>,
    pub transposed: Vec<f64>,
    /// The first row of each block, and the 2 by 2 part of `G` there.
    pub rotations: Vec<(usize, [[Complex<f64>; 2]; 2])>,
    /// `T`, by rows.
    pub upper: Vec<Complex<f64>>,
}

impl Triangular {
    /// `None` if the QR iteration does not converge.
    pub fn new(matrix: DMatrix<f64>) -> Option<Self> {
        let size = matrix.nrows();
        let (q, t) = real_schur(matrix)?;
        let mut upper: Vec<Complex<f64>> = t.transpose().iter().map(|&entry| entry.into()).collect();
        let (mut rotations, mut k) = (Vec::new(), 0);
        while k + 1 < size {
            if t[(k + 1, k)] != 0.0 {
                // The rotation's first column is an eigenvector of the block.
                let (first, second) = (block_eigenvalues(&t, k)[0] - t[(k + 1, k + 1)], Complex::from(t[(k + 1, k)]));
                let length = (first.norm_sqr() + second.norm_sqr()).sqrt();
                let g = [[first / length, -second.conj() / length], [second / length, first.conj() / length]];
                for row in upper.chunks_exact_mut(size) {
                    [row[k], row[k + 1]] = [0, 1].map(|j| row[k] * g[0][j] + row[k + 1] * g[1][j]);
                }
                for (a, b) in (k * size..(k + 1) * size).map(|a| (a, a + size)) {
                    [upper[a], upper[b]] = [0, 1].map(|i| g[0][i].conj() * upper[a] + g[1][i].conj() * upper[b]);
                }
                rotations.push((k, g));
                k += 1;
            }
            k += 1;
        }
        Some(Self {
            size,
            basis: q.transpose().as_slice().to_vec(),
            transposed: q.as_slice().to_vec(),
            rotations,
            upper,
        })
    }
}

fn real_schur(matrix: DMatrix<f64>) -> Option<(DMatrix<f64>, DMatrix<f64>)> {
    let (size, is_finite) = (matrix.nrows(), matrix.iter().all(|entry| entry.is_finite()));
    if matrix.iter().all(|&entry| entry == 0.0) {
        return Some((DMatrix::identity(size, size), matrix));
    }
    // The iteration can stall on a spectrum as symmetric as a wave's; a shift breaks the symmetry.
    [0.0, 0.37 * matrix.amax()].into_iter().filter(|_| is_finite).find_map(|shift| {
        let shift = DMatrix::identity(size, size) * shift;
        let (q, t) = Schur::try_new(&matrix + &shift, 4.0 * f64::EPSILON, 100 * size)?.unpack();
        Some((q, t - shift))
    })
}

fn block_eigenvalues(t: &DMatrix<f64>, k: usize) -> [Complex<f64>; 2] {
    let (mean, half_gap) = (0.5 * (t[(k, k)] + t[(k + 1, k + 1)]), 0.5 * (t[(k, k)] - t[(k + 1, k + 1)]));
    let root = ComplexField::sqrt(Complex::from(half_gap * half_gap + t[(k, k + 1)] * t[(k + 1, k)]));
    [mean + root, mean - root]
}

/// The eigenvalues of a square matrix; none if it is not finite or the QR iteration does not converge.
pub fn eigenvalues(matrix: DMatrix<f64>) -> Vec<Complex<f64>> {
    Triangular::new(matrix).map_or(Vec::new(), |form| form.upper.into_iter().step_by(form.size + 1).collect())
}
