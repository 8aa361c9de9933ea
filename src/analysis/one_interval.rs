//! The paper's Eq. (9) on one interval, however poorly its order resolves it. On the Gauss-Chebyshev nodes it reads
//! `U = u0 + h S f(U)`, where `S` integrates the series through the nodes.

use crate::inside::chebyshev::{self, Transform};
use crate::inside::classic::Jacobian;
use crate::inside::model::Model;
use crate::inside::program::Program;
use crate::inside::result::Piece;
use crate::inside::result::{Halt, Pass};
use crate::inside::sir::{self, Variant};

/// Most unknowns times nodes, since the matrix is dense and is factored at every iterate.
const MOST_EQUATIONS: usize = 320;

/// One series of that order from the model's start to `end`, from a constant first guess. Events are not looked for.
pub fn solve(model: &Model, order: usize, end: f64) -> Pass {
    let (count, start, state) = (order + 1, model.span()[0], model.initial_state());
    let failure = |cause: &str| Pass { halt: Some(Halt::because(cause)), ..Pass::default() };
    let size = count * state.len();
    let Some(mut slopes) = (size <= MOST_EQUATIONS).then(|| Jacobian::new(model)).flatten() else {
        return failure("too many equations");
    };
    let transform = Transform::new(count);
    // The weight of the rate at node j in the value at node i.
    let column = |j: usize| {
        let integral = chebyshev::integral(&(0..count).map(|k| transform.weight(k, j)).collect::<Vec<f64>>());
        transform.values(&integral).into_iter().map(|value| 0.5 * (end - start) * value).collect()
    };
    let weights: Vec<Vec<f64>> = (0..count).map(column).collect();
    let times: Vec<f64> = transform.nodes.iter().map(|&x| chebyshev::from_unit(x, start, end)).collect();
    let mut program = Program::new(&model.graph, &model.inputs(), &model.rates(), &model.parameter_values());
    let mut rates = vec![0.0; size];
    let mut equations = |values: &[f64], residual: &mut [f64], jacobian: Option<&mut [f64]>| {
        program.run(&[&times, values].concat(), &mut rates, count);
        for (k, residual) in residual.iter_mut().enumerate() {
            let integral: f64 = weights.iter().zip(&rates[k - k % count..]).map(|(w, f)| w[k % count] * f).sum();
            *residual = values[k] - state[k / count] - integral;
        }
        let Some(jacobian) = jacobian else { return };
        jacobian.iter_mut().enumerate().for_each(|(k, entry)| *entry = f64::from(k / size == k % size));
        for (j, weights) in weights.iter().enumerate() {
            slopes.evaluate(times[j], &values[j..].iter().step_by(count).copied().collect::<Vec<f64>>());
            for (&(row, column), slope) in slopes.pattern.iter().zip(&slopes.values) {
                for (i, weight) in weights.iter().enumerate() {
                    jacobian[(row * count + i) * size + column * count + j] -= weight * slope;
                }
            }
        }
    };
    let guess: Vec<f64> = (0..size).map(|k| state[k / count]).collect();
    let tolerance = 1e-8 * crate::inside::linalg::largest(&state).max(1.0);
    for (variant, most) in [(Variant::Plain, 30), (Variant::SubIterations, 70)] {
        let root = sir::solve(&mut equations, &guess, variant, tolerance, most);
        if root.converged {
            let coefficients = root.x.chunks(count).flat_map(|values| transform.coefficients(values)).collect();
            let (iterations, mut pass) = (root.iterations as u32, Pass::default());
            pass.solution.pieces.push(Piece { start, end, modes: count, coefficients, iterations, ..Piece::default() });
            return pass;
        }
    }
    failure("SIR does not converge")
}
