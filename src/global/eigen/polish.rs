//! Brings the eigenvalues of a survey to the tolerance, each group on a mesh of its own, and checks them on a finer one.

use nalgebra::Complex;

use super::pencil::{Pencil, modulus, scrambled};
use super::subspace::{Metric, Pairs, iterate};
use super::survey::Survey;
use crate::inside::global::check::{MARGIN, Thresholds};
use crate::inside::global::curve::{Curve, halved, worse};
use crate::inside::global::refine::Tails;
use crate::inside::global::rule::Rule;
use crate::inside::result::Halt;
use crate::inside::sorting::SharedSort;

/// The shift stays off a group by its radius and this share of the spectrum's scale.
const ASIDE: f64 = 1e-6;
/// A group grows until the next eigenvalue is this many times as far from it as the shift is.
const ISOLATION: f64 = 20.0;
const LARGEST_GROUP: usize = 32;
/// The spectrum's scale is the distance from the first eigenvalue to one this many past the wanted ones.
const BEYOND: usize = 4;
/// Of the spectrum's scale.
const ROUNDING: f64 = 1e-13;
/// Of the square of the threshold: an interval that leaves even the slope of x^1.5 exact enough. A function with an
/// unbounded slope would otherwise be refined until its eigenvalue drowns in rounding.
const NARROW: f64 = 1e-2;
/// The error of a function whose slope has no bound.
const UNBOUNDED: f64 = 0.1;
/// Of the tolerance.
const UNSEEN: f64 = 0.01;
/// The iteration goes on to this share of the bound on the tails.
const GOAL: f64 = 0.1;
const MOST_REFINEMENTS: usize = 200;
/// An eigenvalue that moves by this share of the way to its neighbour is not the one that the survey saw.
const STRAYED: f64 = 0.3;

pub struct Mode {
    /// The eigenvalue itself, and not its power.
    pub value: Complex<f64>,
    pub function: Curve,
    /// The value's error, relative to its size or to 1, and the function's.
    pub value_error: f64,
    pub function_error: f64,
    /// Whether another eigenvalue is too close for their functions to be told apart.
    pub has_twin: bool,
}

pub struct Polisher<'a, 'b> {
    pub pencil: &'a mut Pencil<'b>,
    pub survey: &'a Survey,
    pub rules: [&'a Rule; 2],
    pub tol: f64,
    pub power: u32,
}

/// Eigenvalues that are near each other and far from the rest.
struct Group {
    members: Vec<usize>,
    shift: Complex<f64>,
    /// From the shift to the nearest other eigenvalue.
    clearance: f64,
}

impl Polisher<'_, '_> {
    /// In the survey's order.
    pub fn modes(&mut self) -> Result<Vec<Mode>, Halt> {
        let values = &self.survey.values;
        let mut modes: Vec<Option<Mode>> = values.iter().map(|_| None).collect();
        for index in 0..self.survey.wanted {
            if modes[index].is_none() {
                let group = self.group_around(index);
                for (member, mode) in group.members.iter().zip(self.polish(&group)?) {
                    modes[*member] = Some(mode);
                }
            }
        }
        Ok(modes.into_iter().take(self.survey.wanted).flatten().collect())
    }

    fn scale(&self) -> f64 {
        let values = &self.survey.values;
        let far = values[(self.survey.wanted + BEYOND).min(values.len() - 1)];
        Some(modulus(far - values[0])).filter(|&spread| spread > 0.0).unwrap_or(modulus(far).max(1.0))
    }

    fn group_around(&self, index: usize) -> Group {
        let values = &self.survey.values;
        let centre = values[index];
        let distance = |k: usize| modulus(values[k] - centre);
        // A deep level must not make all the others look close.
        let nearby = &values[index..values.len().min(index + self.survey.wanted + BEYOND)];
        let aside = ASIDE * modulus(nearby[nearby.len() - 1] - centre).max(ROUNDING / ASIDE * self.scale());
        let mut members = vec![index];
        let mut offset = aside;
        loop {
            let others = (0..values.len()).filter(|k| !members.contains(k));
            let next = others.min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
            let clearance = next.map_or(f64::INFINITY, distance);
            match next.filter(|_| clearance < ISOLATION * offset && members.len() < LARGEST_GROUP) {
                Some(next) => members.push(next),
                None => {
                    members.order_by(|&a, &b| values[a].re.total_cmp(&values[b].re));
                    let lowest = values[members[0]].re;
                    return Group { members, shift: Complex::new(lowest - aside, centre.im), clearance };
                }
            }
            offset = aside + clearance;
        }
    }

    fn polish(&mut self, group: &Group) -> Result<Vec<Mode>, Halt> {
        let [rule, finer_rule] = self.rules;
        let scales = self.pencil.units().repeat(if group.shift.im == 0.0 { 1 } else { 2 });
        let mut starts: Vec<Curve> =
            (0..group.members.len()).map(|seed| scrambled(&self.survey.mesh, &scales, rule, seed)).collect();
        let mut thresholds = Thresholds::new(self.tol);
        let mut best: Option<(f64, Vec<Mode>)> = None;
        loop {
            let coarse = self.resolve(starts, group.shift, thresholds.present)?;
            let mesh = &coarse.list[0].function.mesh;
            let finer_starts = moved(&coarse, &halved(mesh), finer_rule);
            let fine = iterate(self.pencil, finer_starts, group.shift, finer_rule, GOAL * thresholds.present)?;
            self.pencil.budget.passes += 2;
            starts = moved(&coarse, mesh, rule);
            let modes = self.compare(&coarse, &fine, group);
            let error = modes.iter().map(|mode| mode.value_error.max(mode.function_error)).fold(0.0, f64::max);
            let (least, modes) = best.filter(|best| best.0 < error).unwrap_or((error, modes));
            // Tightening does nothing for a slope that has no bound.
            let is_singular =
                modes.iter().all(|mode| mode.value_error <= MARGIN * self.tol && mode.function_error > UNBOUNDED);
            if least <= MARGIN * self.tol || is_singular || !thresholds.tighten(error) || self.pencil.budget.has_limited
            {
                return Ok(modes);
            }
            best = Some((least, modes));
        }
    }

    /// Iterates and refines until the tails are below `threshold`.
    fn resolve(&mut self, starts: Vec<Curve>, shift: Complex<f64>, threshold: f64) -> Result<Pairs, Halt> {
        let rule = self.rules[0];
        let mut pairs = iterate(self.pencil, starts, shift, rule, GOAL * threshold)?;
        for round in 0..MOST_REFINEMENTS {
            let first = &pairs.list[0].function;
            let mut tails = Tails::new(&first.mesh);
            pairs.list.iter().for_each(|pair| tails.add(&pair.function, &pairs.metric.sizes));
            tails.excuse_narrower(&first.mesh, threshold * threshold * NARROW);
            let finer = tails.refined(&first.mesh, threshold, round);
            let rows = first.unknowns * first.modes;
            let Some(mesh) = finer.filter(|mesh| self.pencil.budget.allows(mesh.len(), rows)) else { break };
            pairs = iterate(self.pencil, moved(&pairs, &mesh, rule), shift, rule, GOAL * threshold)?;
        }
        Ok(pairs)
    }

    fn compare(&self, coarse: &Pairs, fine: &Pairs, group: &Group) -> Vec<Mode> {
        let [rule, finer_rule] = self.rules;
        // Rounding mixes two functions by its share of the distance between their eigenvalues.
        let indistinct = ROUNDING * self.scale() / self.tol;
        let metric: &Metric = &fine.metric;
        let mode = |k: usize| {
            let own = &coarse.list[k];
            let better = fine.list[k].value;
            let twins = fine.list.iter().filter(|other| modulus(other.value - better) <= indistinct);
            let twins: Vec<Curve> = twins.map(|twin| twin.function.clone()).collect();
            let on_finer = own.function.on(&fine.list[k].function.mesh, finer_rule);
            let nearest = metric.projection(&on_finer, &metric.orthonormal(&twins));
            let sizes = self.pencil.sizes(std::slice::from_ref(&own.function), rule);
            let gaps = own.function.gaps(&nearest, &sizes);

            let value = self.root(self.cleaned(better));
            let apart = [own.value, better + fine.doubt].map(|other| modulus(self.root(other) - value));
            let has_strayed = modulus(better - self.survey.values[group.members[k]]) > STRAYED * group.clearance;
            let value_error = if has_strayed { f64::MAX } else { worse(apart[0], apart[1]) / modulus(value).max(1.0) };
            Mode {
                value,
                function: own.function.clone(),
                value_error: value_error.min(f64::MAX),
                function_error: gaps.iter().map(|gap| gap.size).fold(fine.miss, worse).min(f64::MAX),
                has_twin: twins.len() > 1,
            }
        };
        (0..coarse.list.len()).map(mode).collect()
    }

    /// Without a real part that is only error, which would shuffle the order of imaginary eigenvalues.
    fn cleaned(&self, mu: Complex<f64>) -> Complex<f64> {
        let noise = (ROUNDING * self.scale()).max(UNSEEN * self.tol * mu.im.abs());
        if mu.re.abs() <= noise.min(UNSEEN * self.tol * mu.im.abs().max(1.0)) { Complex::new(0.0, mu.im) } else { mu }
    }

    /// The eigenvalue whose power is μ: a real one if there is any, and else the principal one.
    fn root(&self, mu: Complex<f64>) -> Complex<f64> {
        if self.power == 1 {
            return mu;
        } else if modulus(mu) <= ROUNDING * self.scale() {
            // A root would magnify the rounding.
            return Complex::default();
        }
        let exponent = 1.0 / f64::from(self.power);
        let size = libm::pow(modulus(mu), exponent);
        let angle = exponent * libm::atan2(mu.im + 0.0, mu.re);
        match mu.im == 0.0 && mu.re < 0.0 {
            true if self.power % 2 == 1 => Complex::new(-size, 0.0),
            true if self.power == 2 => Complex::new(0.0, size),
            _ => Complex::new(size * libm::cos(angle), size * libm::sin(angle)),
        }
    }
}

fn moved(pairs: &Pairs, mesh: &[f64], rule: &Rule) -> Vec<Curve> {
    pairs.list.iter().map(|pair| pair.function.on(mesh, rule)).collect()
}
