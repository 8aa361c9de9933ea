//! DOP853, Radau5 and LSODA, from the crate `ivp`.

use super::{MOST_STEPS, Problem, Run};
use ivp::methods::{DOP853, LSODA, RADAU};
use ivp::prelude::{
    ControlFlag, DenseSegment, FirstOrderSystem, JacobianSource, Matrix, MatrixStorage, StepInterpolant,
};
use std::marker::PhantomData;

/// Where this Radau5 foresees that Newton's method will run out of iterations, it shortens the step but keeps the
/// stages of the long one. With this many it hardly ever does. The usual 7 can be faster, so both are raced.
const PATIENT_ITERATIONS: usize = 100;
const USUAL_ITERATIONS: usize = 7;

struct System<P>(PhantomData<P>);

impl<P: Problem> FirstOrderSystem for System<P> {
    #[inline]
    fn derivative(&self, t: f64, y: &[f64], out: &mut [f64]) {
        P::rates(t, y, out);
    }

    fn jac(&self, t: f64, y: &[f64], out: &mut Matrix) {
        P::jacobian(t, y, |place, value| out[place] = value);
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

pub fn solve<P: Problem>(run: &Run) -> Option<Vec<f64>> {
    let system = System::<P>(PhantomData);
    let [start, end] = P::SPAN;
    let rtol = vec![run.rtol; P::START.len()].into();
    let atol = run.atol.to_vec().into();
    let mut steps = Continuous(Vec::new());
    let output = Some(&mut steps);
    let result = match run.method {
        "DOP853" => {
            DOP853::builder().max_steps(MOST_STEPS).build().solve(&system, start, P::START, end, rtol, atol, output)
        }
        "LSODA" => {
            let method = LSODA::builder().max_steps(MOST_STEPS).jacobian_source(JacobianSource::UserProvided).build();
            method.solve(&system, start, P::START, end, rtol, atol, output)
        }
        radau => {
            let iterations = if radau == "Radau5" { USUAL_ITERATIONS } else { PATIENT_ITERATIONS };
            let builder = RADAU::builder().max_steps(MOST_STEPS).mass_storage(MatrixStorage::Identity);
            builder.newton_maxiter(iterations).build().solve(&system, start, P::START, end, rtol, atol, output)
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
