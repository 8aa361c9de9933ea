//! The held equations and their guards, for one set of switches that the solution slides along.

use crate::inside::program::{Graph, Id, Program, Surface};

/// A model's expressions with its switches held.
pub struct Held {
    /// The unknowns that the guards may read, and then time.
    pub inputs: Vec<Id>,
    pub parameters: Vec<f64>,
    /// An ODE's, with their radicals clamped at zero.
    pub rates: Vec<Id>,
    pub guards: Vec<Id>,
    pub conditions: Vec<Id>,
    /// Of time: 1 or -1.
    pub direction: f64,
}

pub struct Regime {
    /// Each switch that is slid along, with its surface.
    pub surfaces: Vec<(usize, Surface)>,
    pub rates: Vec<Id>,
    /// The switches' guards, then two for each surface. Those are positive while its lower and its upper side push
    /// the solution back.
    pub guards: Vec<Id>,
    /// To the guards, the sizes of their terms, and the events' conditions.
    pub program: Program,
    /// To the switches' guards' derivatives in time. Made when first needed.
    slopes: Option<Option<Program>>,
}

impl Regime {
    /// `None` if the derivatives that sliding takes are too many to hold.
    pub fn new(graph: &mut Graph, held: &Held, surfaces: Vec<(usize, Surface)>) -> Option<Self> {
        let plain: Vec<Surface> = surfaces.iter().map(|entry| entry.1).collect();
        let sliding = graph.slide(&plain, &held.rates, &held.guards)?;
        let mut guards = sliding.others;
        for (&slope, inwards) in sliding.slopes.iter().zip([1.0, -1.0].into_iter().cycle()) {
            guards.push(graph.scale(inwards * held.direction, slope));
        }
        let outputs = [&guards[..], &graph.magnitudes(&guards, None), &held.conditions].concat();
        let program = Program::new(graph, &held.inputs, &outputs, &held.parameters);
        Some(Self { surfaces, rates: sliding.rates, guards, program, slopes: None })
    }

    pub fn slides_along(&self, switch: usize) -> bool {
        self.surfaces.iter().any(|entry| entry.0 == switch)
    }

    /// How fast each switch's guard rises as the solve goes on, with these modes. Empty if that cannot be told.
    pub fn slopes(&mut self, graph: &mut Graph, held: &Held, modes: &[f64], point: &[f64]) -> Vec<f64> {
        let program = self.slopes.get_or_insert_with(|| {
            let slopes = graph.time_derivatives(&self.guards[..held.guards.len()], &self.rates)?;
            Some(Program::new(graph, &held.inputs, &slopes, &held.parameters))
        });
        let Some(program) = program else { return Vec::new() };
        let mut slopes = vec![0.0; program.outputs()];
        program.bind(&held.parameters, modes);
        program.run(point, &mut slopes, 1);
        slopes.iter_mut().for_each(|slope| *slope *= held.direction);
        slopes
    }
}
