//! GMRES (Saad and Schultz), without restarts, for an operator that a preconditioner has brought near the identity.

use crate::inside::linalg::{dot, largest};

#[derive(Clone, Copy)]
pub struct Effort {
    /// Of the residual, at which it stops.
    pub reduction: f64,
    pub most_steps: usize,
}

/// Solves in place, as far as the effort goes. Gives the steps that it took.
pub fn gmres(right: &mut [f64], effort: Effort, mut apply: impl FnMut(&[f64]) -> Vec<f64>) -> usize {
    // Squares of the numbers themselves may underflow.
    let unit = largest(right);
    if !unit.is_normal() {
        return 0;
    }
    let mut next: Vec<f64> = right.iter().map(|value| value / unit).collect();
    let mut length = dot(&next, &next).sqrt();
    let goal = effort.reduction * length;
    let mut basis: Vec<Vec<f64>> = Vec::new();
    // The Hessenberg matrix's columns and its right side, after the rotations that make it triangular.
    let mut columns: Vec<Vec<f64>> = Vec::new();
    let mut residuals = vec![length];
    let mut rotations: Vec<[f64; 2]> = Vec::new();
    while basis.len() < effort.most_steps && residuals[basis.len()].abs() > goal {
        let k = basis.len();
        basis.push(next.iter().map(|value| value / length).collect());
        next = apply(&basis[k]);
        let mut column = Vec::new();
        for vector in &basis {
            let along = dot(vector, &next);
            next.iter_mut().zip(vector).for_each(|(value, other)| *value -= along * other);
            column.push(along);
        }
        length = dot(&next, &next).sqrt();
        for (i, [cos, sin]) in rotations.iter().enumerate() {
            [column[i], column[i + 1]] = [cos * column[i] + sin * column[i + 1], cos * column[i + 1] - sin * column[i]];
        }
        let pivot = libm::hypot(column[k], length);
        let [cos, sin] = [column[k] / pivot, length / pivot];
        column[k] = pivot;
        residuals.push(-sin * residuals[k]);
        residuals[k] *= cos;
        rotations.push([cos, sin]);
        columns.push(column);
    }
    right.fill(0.0);
    for (k, (column, vector)) in columns.iter().zip(&basis).enumerate().rev() {
        let amount = residuals[k] / column[k];
        residuals.iter_mut().zip(&column[..k]).for_each(|(residual, entry)| *residual -= amount * entry);
        right.iter_mut().zip(vector).for_each(|(value, other)| *value += unit * amount * other);
    }
    basis.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_system_of_three_takes_three_steps() {
        let matrix = [[2.0, 1.0, 0.0], [-1.0, 3.0, 1.0], [4.0, 0.0, -1.0]];
        let mut right = [4.0, 8.0, 1.0];
        let effort = Effort { reduction: 1e-12, most_steps: 10 };
        assert_eq!(gmres(&mut right, effort, |x| matrix.iter().map(|row| dot(row, x)).collect()), 3);
        assert!(right.iter().zip([1.0, 2.0, 3.0]).all(|(got, wanted)| (got - wanted).abs() < 1e-13));
    }
}
