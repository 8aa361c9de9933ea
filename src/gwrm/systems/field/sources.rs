//! Narrow features in a PDE's known terms: pulses in time, and spots that come and go or move.

use super::mesh;
use super::space::Space;
use crate::inside::gwrm::interval::{Interval, Rule};
use crate::inside::gwrm::watch::{Axes, Lookout, Point, Region};
use crate::inside::model::Model;
use crate::inside::program::{Graph, Id, Var};
use crate::inside::result::Grid;

/// The narrowest pulse that shortens an interval, as a share of the span and in rounding units of time.
const NARROWEST: f64 = 1e-11;
const FEWEST_TICKS: f64 = 1e3;
/// The narrowest spot that a grid is refined for, as a share of the domain.
const NARROWEST_SPOT: f64 = 1e-6;
/// These find when a spot appears, within an interval.
const BISECTIONS: usize = 6;

/// What it takes for the nodes to see a spot.
pub enum Need {
    Nothing,
    ShorterInterval,
    Grid(Grid),
    /// More than any grid can give.
    TooMuch,
}

pub struct Sources {
    in_time: Lookout,
    /// Terms that vary along two or three of time, x and y.
    mixed: Lookout,
    parameters: Vec<f64>,
    modes: Vec<f64>,
    whole: Region,
}

fn scene<'a>(parameters: &'a [f64], modes: &'a [f64]) -> impl Fn(Var, &Point) -> f64 + 'a {
    |var, point| match var {
        Var::Space(axis) => point[1 + usize::from(axis)],
        Var::Parameter(i) => parameters[i as usize],
        Var::Mode(i) => modes[i as usize],
        _ => point[0],
    }
}

fn during(mut region: Region, times: [f64; 2]) -> Region {
    region.iter_mut().zip(times).for_each(|(corner, t)| corner[0] = t);
    region
}

impl Sources {
    /// `roots` are the rates and conditions, with their switches in time held.
    pub fn new(model: &Model, graph: &Graph, roots: &[Id]) -> Self {
        let axes = |var| match var {
            Var::Time => Some(Axes::only(0)),
            Var::Space(axis) => Some(Axes::only(1 + usize::from(axis))),
            _ => var.is_uniform().then_some(Axes::NONE),
        };
        let ranges = [model.span(), model.extent(0), model.extent(model.space.len() - 1), [0.0; 2]];
        Self {
            in_time: Lookout::new(graph, roots, axes, |axes| axes == Axes::only(0)),
            mixed: Lookout::new(graph, roots, axes, |axes| axes.count() > 1 && axes.has(0)),
            parameters: model.parameter_values(),
            modes: Vec::new(),
            whole: [0, 1].map(|corner| ranges.map(|range| range[corner])),
        }
    }

    pub fn bind(&mut self, modes: &[f64]) {
        self.modes = modes.to_vec();
        for lookout in [&mut self.in_time, &mut self.mixed] {
            lookout.find_peaks(&scene(&self.parameters, modes), self.whole);
        }
    }

    pub fn work(&self) -> u64 {
        self.in_time.work + self.mixed.work
    }

    /// `h`, shortened until the nodes of the interval from `t` miss no pulse.
    pub fn clear_length(&mut self, t: f64, mut h: f64, rule: &Rule) -> f64 {
        let scene = scene(&self.parameters, &self.modes);
        let narrowest =
            (NARROWEST * (self.whole[1][0] - self.whole[0][0]).abs()).max(FEWEST_TICKS * f64::EPSILON * t.abs());
        while h.abs() > narrowest && self.in_time.is_missed_by(rule, &scene, [t, t + h]) {
            h *= 0.5;
        }
        h
    }

    /// A time shortly before the first spot that the last search of this interval could find.
    pub fn first_seen(&mut self, interval: &Interval) -> f64 {
        let scene = scene(&self.parameters, &self.modes);
        let [mut clear, mut seen] = [interval.t, interval.t + interval.h];
        for _ in 0..BISECTIONS {
            let middle = 0.5 * (clear + seen);
            let is_seen = self.mixed.search(&scene, during(self.whole, [clear, middle])).is_some();
            *(if is_seen { &mut seen } else { &mut clear }) = middle;
        }
        clear
    }

    /// Looks for a spot between the nodes of a solved interval.
    pub fn need(&mut self, interval: &Interval, space: &Space) -> Need {
        if self.mixed.is_idle() {
            return Need::Nothing;
        }
        let scene = scene(&self.parameters, &self.modes);
        let [xs, ys] = space.axes([None; 2]);
        let region = during(self.whole, [interval.t, interval.t + interval.h]);
        self.mixed.forget_samples();
        self.mixed.sample(&scene, &[&interval.times[..interval.rule.count], &xs, &ys]);
        let Some(sighting) = self.mixed.search(&scene, region) else { return Need::Nothing };
        let [t, x, ..] = sighting.point;
        let subdomain = space.grid.subdomain_at(x);
        if sighting.has_moving_switch || interval.is_brief || space.width(subdomain) < NARROWEST_SPOT * space.length(0)
        {
            return Need::TooMuch;
        }
        // If the grid would see it at the right time, time is what lacks nodes.
        self.mixed.sample(&scene, &[&[t], &xs, &ys]);
        if self.mixed.search(&scene, [sighting.point; 2]).is_none() {
            return Need::ShorterInterval;
        }
        let mut excesses = vec![[0.0; 2]; space.grid.subdomains()];
        excesses[subdomain] = [f64::INFINITY; 2];
        Need::Grid(mesh::refined(&space.grid, &excesses, 1.0))
    }
}
