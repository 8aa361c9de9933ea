//! BDF, ESDIRK34 and Tsit45, from the crate `diffsol`. Its closures would build the Jacobian one column at a time, so
//! the equations implement its traits.

use super::{MOST_STEPS, Problem, Run};
use diffsol::{
    ConstantOp, Matrix, NalgebraContext, NalgebraLU, NalgebraMat, NalgebraVec, NonLinearOp, NonLinearOpJacobian,
    OdeBuilder, OdeEquations, OdeEquationsRef, OdeSolverMethod, Op, ParameterisedOp, UnitCallable, Vector,
    VectorCommon,
};
use std::marker::PhantomData;

type Dense = NalgebraMat<f64>;
type State = NalgebraVec<f64>;
type Unused<'a> = ParameterisedOp<'a, UnitCallable<Dense>>;

/// The equations, their rates and their start, all in one.
struct Equations<P>(NalgebraContext, PhantomData<P>);

impl<P: Problem> Equations<P> {
    fn new() -> Self {
        Self(NalgebraContext::default(), PhantomData)
    }
}

impl<P: Problem> Op for Equations<P> {
    type T = f64;
    type V = State;
    type M = Dense;
    type C = NalgebraContext;

    fn context(&self) -> &NalgebraContext {
        &self.0
    }

    fn nstates(&self) -> usize {
        P::START.len()
    }

    fn nout(&self) -> usize {
        P::START.len()
    }

    fn nparams(&self) -> usize {
        0
    }
}

impl<P: Problem> NonLinearOp for Equations<P> {
    fn call_inplace(&self, y: &State, t: f64, out: &mut State) {
        P::rates(t, y.inner().as_slice(), out.inner_mut().as_mut_slice());
    }
}

impl<P: Problem> NonLinearOpJacobian for Equations<P> {
    fn jac_mul_inplace(&self, y: &State, t: f64, v: &State, out: &mut State) {
        let out = out.inner_mut();
        out.fill(0.0);
        P::jacobian(t, y.inner().as_slice(), |(row, column), value| out[row] += value * v.inner()[column]);
    }

    fn jacobian_inplace(&self, y: &State, t: f64, out: &mut Dense) {
        let out = out.inner_mut();
        out.fill(0.0);
        P::jacobian(t, y.inner().as_slice(), |place, value| out[place] = value);
    }
}

impl<P: Problem> ConstantOp for Equations<P> {
    fn call_inplace(&self, _: f64, out: &mut State) {
        out.inner_mut().copy_from_slice(P::START);
    }
}

impl<'a, P: Problem> OdeEquationsRef<'a> for Equations<P> {
    type Rhs = Self;
    type Init = Self;
    type Mass = Unused<'a>;
    type Root = Unused<'a>;
    type Out = Unused<'a>;
    type Reset = Unused<'a>;
}

impl<P: Problem> OdeEquations for Equations<P> {
    fn rhs(&self) -> Self {
        Self::new()
    }

    fn init(&self) -> Self {
        Self::new()
    }

    fn mass(&self) -> Option<Unused<'_>> {
        None
    }

    fn set_params(&mut self, _: &State) {}

    fn get_params(&self, _: &mut State) {}
}

pub fn solve<P: Problem>(run: &Run) -> Option<Vec<f64>> {
    let builder = OdeBuilder::<Dense>::new().t0(P::SPAN[0]).rtol(run.rtol).atol(run.atol.iter().copied());
    let problem = builder.build_from_eqn(Equations::<P>::new()).ok()?;
    match run.method {
        "BDF" => sample(problem.bdf::<NalgebraLU<f64>>().ok()?, run.times),
        "ESDIRK34" => sample(problem.esdirk34::<NalgebraLU<f64>>().ok()?, run.times),
        _ => sample(problem.tsit45().ok()?, run.times),
    }
}

/// diffsol keeps no continuous output, so it only interpolates as it passes each time.
fn sample<'a, E: OdeEquations<T = f64> + 'a>(
    mut solver: impl OdeSolverMethod<'a, E>,
    times: &[f64],
) -> Option<Vec<f64>> {
    let mut values = Vec::new();
    let mut steps = 0..MOST_STEPS;
    for &t in times {
        while solver.state().t < t {
            steps.next()?;
            solver.step().ok()?;
        }
        values.extend(solver.interpolate(t).ok()?.clone_as_vec());
    }
    Some(values)
}
