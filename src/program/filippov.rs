//! Filippov's rule, for a solution that is pushed onto a switch from both sides.
//!
//! Let `f₋` and `f₊` be the rates below and above the switch, and `σ₋` and `σ₊` the slopes that they give its guard.
//! While `σ₋ > 0 > σ₊`, the solution follows `f₋ + α (f₊ - f₋)` with `α = σ₋ / (σ₋ - σ₊)`, which leaves the guard level.

use super::{Graph, Id, Var};

/// A switch at one of its levels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Surface {
    /// The node that holds the switch's value.
    pub switch: Id,
    pub guard: Id,
    /// That value below the level, and above it.
    pub sides: [f64; 2],
}

/// Expressions as they are while sliding.
pub struct Sliding {
    pub rates: Vec<Id>,
    pub others: Vec<Id>,
    /// `σ₋` and `σ₊` for each surface, with the solution sliding along the others.
    pub slopes: Vec<Id>,
}

impl Graph {
    /// The guards' derivatives in time, by the chain rule. `None` if the derivatives are too many to hold.
    pub(crate) fn time_derivatives(&mut self, guards: &[Id], rates: &[Id]) -> Option<Vec<Id>> {
        let gradients = self.gradients(guards, |var| !var.is_uniform())?;
        Some(gradients.iter().map(|gradient| self.along(gradient, rates)).collect())
    }

    fn along(&mut self, gradient: &[(Var, Id)], rates: &[Id]) -> Id {
        let zero = self.constant(0.0);
        gradient.iter().fold(zero, |sum, &(var, part)| {
            let term = if let Var::State(row, _) = var { self.mul(part, rates[row as usize]) } else { part };
            self.add(sum, term)
        })
    }

    /// The rule is applied for one surface after another. `None` if the derivatives are too many to hold.
    pub(crate) fn slide(&mut self, surfaces: &[Surface], rates: &[Id], others: &[Id]) -> Option<Sliding> {
        let mut all = [rates, others].concat();
        for surface in surfaces {
            let [below, above] = surface.sides.map(|side| {
                let value = self.constant(side);
                self.substitute(&all, |id| (id == surface.switch).then_some(value))
            });
            let gradient = self.gradients(&[surface.guard], |var| !var.is_uniform())?.pop()?;
            let slopes = [&below, &above].map(|rates| self.along(&gradient, rates));
            let share = self.share_above(slopes);
            all = below.iter().zip(&above).map(|(&below, &above)| self.blend(below, above, share)).collect();
            self.pin(&gradient, &mut all);
            all.extend(slopes);
        }
        let slopes = all.split_off(rates.len() + others.len());
        let others = all.split_off(rates.len());
        Some(Sliding { rates: all, others, slopes })
    }

    /// `α`. Where the two sides agree, any will do.
    fn share_above(&mut self, [below, above]: [Id; 2]) -> Id {
        let gap = self.sub(below, above);
        let share = self.div(below, gap);
        let zero = self.constant(0.0);
        self.select(gap, share, zero)
    }

    fn blend(&mut self, below: Id, above: Id, share: Id) -> Id {
        if below == above {
            return below;
        }
        let jump = self.sub(above, below);
        let part = self.mul(share, jump);
        self.add(below, part)
    }

    /// A guard that reads a single unknown fixes its rate, free of the blend's rounding: what sticks is at rest.
    fn pin(&mut self, gradient: &[(Var, Id)], rates: &mut [Id]) {
        match *gradient {
            [(Var::State(row, _), _)] => rates[row as usize] = self.constant(0.0),
            [(Var::Time, by_time), (Var::State(row, _), by_state)] => {
                let quotient = self.div(by_time, by_state);
                rates[row as usize] = self.neg(quotient);
            }
            _ => {}
        }
    }
}
