//! The solvers that GWRM is measured against, on right-hand sides and Jacobians compiled ahead of time.

use diffsol::{NalgebraLU, NalgebraMat, OdeBuilder, OdeEquations, OdeSolverMethod, Vector};
use ivp::methods::{DOP853, LSODA, RADAU};
use ivp::prelude::{
    ControlFlag, DenseSegment, FirstOrderSystem, JacobianSource, Matrix, MatrixStorage, StepInterpolant,
};
use std::marker::PhantomData;
use wasm_bindgen::prelude::*;

/// Steps after which a run is given up: it is far slower than the best by then.
const MOST_STEPS: usize = 20_000;

#[allow(unused_variables, clippy::all, reason = "generated")]
mod cases {
    use super::{Problem, Solver, solver};
    use std::ops::{Add, Div, Mul, Sub};
    include!(concat!(env!("OUT_DIR"), "/cases.rs"));
}

trait Problem {
    const START: &[f64];
    const SPAN: [f64; 2];
    fn rates(t: f64, y: &[f64], out: &mut [f64]);
    fn jacobian(t: f64, y: &[f64], out: &mut Matrix);
    fn jacobian_times(t: f64, y: &[f64], v: &[f64], out: &mut [f64]);
}

struct Run<'a> {
    method: &'a str,
    rtol: f64,
    atol: &'a [f64],
    times: &'a [f64],
}

/// The unknowns at each of the times, or `None` if the method fails.
type Solver = fn(&Run) -> Option<Vec<f64>>;

/// Solves a case `repeats` times, and gives the unknowns at `times`.
#[wasm_bindgen]
pub fn solve(case: &str, method: &str, rtol: f64, atol: &[f64], times: &[f64], repeats: u32) -> Option<Vec<f64>> {
    let (solver, run) = (cases::find(case)?, Run { method, rtol, atol, times });
    (0..repeats).map(|_| std::hint::black_box(solver(&run))).reduce(|_, last| last)?
}

fn solver<P: Problem>(run: &Run) -> Option<Vec<f64>> {
    match run.method {
        "DOP853" | "Radau5" | "LSODA" => with_ivp::<P>(run),
        _ => with_diffsol(run, P::START, P::SPAN, P::rates, P::jacobian_times),
    }
}

struct System<P>(PhantomData<P>);

impl<P: Problem> FirstOrderSystem for System<P> {
    #[inline]
    fn derivative(&self, t: f64, y: &[f64], out: &mut [f64]) {
        P::rates(t, y, out);
    }

    fn jac(&self, t: f64, y: &[f64], out: &mut Matrix) {
        P::jacobian(t, y, out);
    }
}

/// Keeps each step's interpolant and nothing else, which is cheaper than the crate's own output.
struct Continuous(Vec<DenseSegment>);

impl ivp::solout::SolOut for Continuous {
    fn solout(&mut self, _: f64, _: &mut f64, _: &mut [f64], step: Option<&StepInterpolant>) -> ControlFlag {
        self.0.extend(step.map(StepInterpolant::to_segment));
        ControlFlag::Continue
    }
}

fn with_ivp<P: Problem>(run: &Run) -> Option<Vec<f64>> {
    let (system, [start, end], mut steps) = (System::<P>(PhantomData), P::SPAN, Continuous(Vec::new()));
    let (rtol, atol, output) = (vec![run.rtol; P::START.len()].into(), run.atol.to_vec().into(), Some(&mut steps));
    let result = match run.method {
        "DOP853" => {
            DOP853::builder().max_steps(MOST_STEPS).build().solve(&system, start, P::START, end, rtol, atol, output)
        }
        "Radau5" => {
            let method = RADAU::builder().max_steps(MOST_STEPS).mass_storage(MatrixStorage::Identity).build();
            method.solve(&system, start, P::START, end, rtol, atol, output)
        }
        _ => {
            let method = LSODA::builder().max_steps(MOST_STEPS).jacobian_source(JacobianSource::UserProvided).build();
            method.solve(&system, start, P::START, end, rtol, atol, output)
        }
    };
    result.ok().filter(|result| result.status.is_success())?;
    let mut values = vec![0.0; run.times.len() * P::START.len()];
    for (&t, state) in run.times.iter().zip(values.chunks_mut(P::START.len())) {
        let after = steps.0.partition_point(|step| step.xold <= t);
        steps.0.get(after.saturating_sub(1))?.interpolate(t, state);
    }
    Some(values)
}

type Rates = fn(f64, &[f64], &mut [f64]);
type JacobianTimes = fn(f64, &[f64], &[f64], &mut [f64]);

fn with_diffsol(run: &Run, start: &[f64], span: [f64; 2], rates: Rates, times: JacobianTimes) -> Option<Vec<f64>> {
    let problem = OdeBuilder::<NalgebraMat<f64>>::new()
        .t0(span[0])
        .rtol(run.rtol)
        .atol(run.atol.iter().copied())
        .rhs_implicit(|y, _, t, out| rates(t, y, out), |y, _, t, v, out| times(t, y, v, out))
        .init(|_, _, y| y.copy_from_slice(start), start.len())
        .build()
        .ok()?;
    match run.method {
        "BDF" => sample(problem.bdf::<NalgebraLU<f64>>().ok()?, run.times),
        "ESDIRK34" => sample(problem.esdirk34::<NalgebraLU<f64>>().ok()?, run.times),
        "Tsit45" => sample(problem.tsit45().ok()?, run.times),
        _ => None,
    }
}

/// diffsol keeps no continuous output, so it only interpolates as it passes each time.
fn sample<'a, E: OdeEquations<T = f64> + 'a>(
    mut solver: impl OdeSolverMethod<'a, E>,
    times: &[f64],
) -> Option<Vec<f64>> {
    let (mut values, mut steps) = (Vec::new(), 0..MOST_STEPS);
    for &t in times {
        while solver.state().t < t {
            steps.next()?;
            solver.step().ok()?;
        }
        values.extend(solver.interpolate(t).ok()?.clone_as_vec());
    }
    Some(values)
}
