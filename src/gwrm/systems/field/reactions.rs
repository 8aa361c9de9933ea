//! Narrow features in terms of one field's own value, such as a reaction that runs only near one temperature.

use super::site::Site;
use super::sources::Need;
use crate::inside::gwrm::watch::{Axes, Lookout, MOST_AXES, Point};
use crate::inside::program::{Enclosure, Graph, Id, Var};

pub struct Reactions {
    /// For each field that has such terms.
    fields: Vec<Watched>,
    parameters: Vec<f64>,
    modes: Vec<f64>,
}

struct Watched {
    field: usize,
    lookout: Lookout,
    /// The field's range at the last node of the interval that was kept last, and of the one that was tried last.
    kept: Option<Enclosure>,
    tried: Option<Enclosure>,
}

impl Reactions {
    /// `roots` have their switches in time held.
    pub fn new(graph: &Graph, roots: &[Id], fields: usize, parameters: Vec<f64>) -> Self {
        let watched = |field: usize| {
            let axes = |var: Var| {
                if var == Var::state(field) { Some(Axes::only(0)) } else { var.is_uniform().then_some(Axes::NONE) }
            };
            Watched { field, lookout: Lookout::new(graph, roots, axes, |_| true), kept: None, tried: None }
        };
        let fields = (0..fields).map(watched).filter(|watched| !watched.lookout.is_idle());
        Self { fields: fields.collect(), parameters, modes: Vec::new() }
    }

    pub fn bind(&mut self, modes: &[f64]) {
        self.modes = modes.to_vec();
    }

    pub fn accept(&mut self) {
        self.fields.iter_mut().for_each(|watched| watched.kept = watched.tried);
    }

    /// Looks for a value that a field passes between the nodes, at which a term does what it does at none of them.
    /// `site` has just been evaluated.
    pub fn need(&mut self, site: &Site, lanes: usize) -> Need {
        let scene = |var, point: &Point| match var {
            Var::Parameter(i) => self.parameters[i as usize],
            Var::Mode(i) => self.modes[i as usize],
            _ => point[0],
        };
        for Watched { field, lookout, kept, tried } in &mut self.fields {
            let values = site.values_of(*field);
            let at_node =
                |node: usize| Enclosure::around(&Vec::from_iter(values.iter().copied().skip(node).step_by(lanes)));
            let first = kept.unwrap_or_else(|| at_node(0));
            *tried = Some(at_node(lanes - 1));
            let Enclosure { low, high } = Enclosure::around(values);
            let ends = [low.min(first.low), high.max(first.high)];
            let region = ends.map(|end| [end; MOST_AXES]);
            lookout.forget_samples();
            // Most terms are monotonic, and their values at the two ends settle it.
            let mut sighting = None;
            for samples in [&ends[..], values] {
                lookout.sample(&scene, &[samples]);
                sighting = lookout.search(&scene, region);
                if sighting.is_none() {
                    break;
                }
            }
            // A value that the field has somewhere already is missed in space, and no shorter interval would see it.
            match sighting.map(|sighting| sighting.point[0]) {
                Some(value) if first.low < value && value < first.high => return Need::TooMuch,
                Some(_) => return Need::ShorterInterval,
                None => {}
            }
        }
        Need::Nothing
    }
}
