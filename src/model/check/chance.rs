//! `rand()` and `randn()`: smooth random fields, which the parameter `seed` fixes.
//!
//! `randn()` is a sum of waves with independent normal amplitudes, down to a shortest wavelength. Along a periodic
//! axis they are sines and cosines. Along another they are cosines, which suit insulated sides. With no axis, one
//! number is left. `rand()` is that through the normal distribution function, and so is uniform between 0 and 1.

use super::scope::Scope;
use super::survey::{Relation, Survey};
use crate::inside::model::read::syntax::Expr;
use crate::inside::model::readable;
use crate::inside::model::remark::{Checked, refuse};
use crate::inside::model::seed::{DEFAULT_SEED, SEED, UNIFORM, draws, is_random, scramble};
use crate::inside::program::{Graph, Id, Unary, Var};
use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

/// The shortest waves that fit along the longest axis, by default and at most: on a line, and in a plane.
const DEFAULT_WAVES: [f64; 2] = [16.0, 8.0];
const MOST_WAVES: [f64; 2] = [200.0, 32.0];
/// Keeps rounding from dropping the shortest wave.
const SLACK: f64 = 1.0 + 1e-9;

/// One function along an axis, with a mean square of 1.
#[derive(Clone, Copy)]
struct Wave {
    shape: Id,
    /// Its wavenumber over the highest.
    share: f64,
}

/// The names that a random field in `body` depends on, although they do not stand there.
pub(super) fn hidden_names<'a>(survey: &Survey<'a>, body: &Expr) -> Vec<&'a str> {
    let is_draw = |name: &str| is_random(name) && !survey.definition_named.contains_key(name);
    if !body.symbols().iter().any(|symbol| is_draw(&symbol.name)) {
        return Vec::new();
    }
    let ends = survey.coordinates[1..].iter().filter_map(|axis| axis.ends).flatten();
    ends.flat_map(Expr::symbols).map(|symbol| symbol.name.as_str()).chain([SEED]).collect()
}

impl Scope<'_> {
    pub(super) fn random(&mut self, whole: &Expr, name: &str, arguments: &[Expr]) -> Checked<Id> {
        self.check_is_fixed(whole, name)?;
        let [wavelength] = arguments else {
            return refuse(&whole.span, format!("`{name}` takes no argument, or the shortest wavelength."));
        };
        let axes = self.waves(name, wavelength)?;
        let seed = self.seed(whole)?;
        let places = self.draws.get_or_init(|| draws(self.text));
        let draw = places.partition_point(|&place| place < whole.span.start);
        let key = scramble(scramble(seed.to_bits()).wrapping_add(draw as u64));
        let normal = sum_of_waves(&mut self.graph, &axes, key);
        if name != UNIFORM {
            return Ok(normal);
        }
        let reduced = self.graph.scale(FRAC_1_SQRT_2, normal);
        let centred = self.graph.unary(Unary::Erf, reduced);
        let one = self.graph.constant(1.0);
        let raised = self.graph.add(one, centred);
        Ok(self.graph.scale(0.5, raised))
    }

    /// In an equation or an event it would be taken for noise.
    fn check_is_fixed(&self, whole: &Expr, name: &str) -> Checked<()> {
        let survey = self.survey;
        let starts = survey.conditions.iter().chain(&survey.histories).map(|relation: &Relation| &relation.span);
        let mut places = starts.chain(survey.definitions.iter().map(|definition| &definition.body.span));
        if places.any(|place| place.contains(&whole.span.start)) {
            return Ok(());
        }
        let mend = format!("Use it in a start, or name it, as in `w = {name}()`, for a value that stays as it is");
        refuse(
            &whole.span,
            format!("`{name}()` is drawn once, and noise that changes in time cannot be solved. {mend}."),
        )
    }

    fn seed(&self, whole: &Expr) -> Checked<f64> {
        let Some(&definition) = self.survey.definition_named.get(SEED) else { return Ok(DEFAULT_SEED) };
        let is_spectral = self.survey.definitions[definition].slider.is_some_and(|slider| slider.spectral);
        match self.values[definition].map(|(id, _)| self.present_value(id)) {
            Some(seed) if seed.is_finite() && !is_spectral => Ok(seed + 0.0),
            _ => refuse(&whole.span, format!("`{SEED}` must be one plain number, such as `{SEED} = 7`.")),
        }
    }

    /// Those along x and along y. An axis that the model lacks has a constant.
    fn waves(&mut self, name: &str, wavelength: &Expr) -> Checked<[Vec<Wave>; 2]> {
        let constant = Wave { shape: self.graph.constant(1.0), share: 0.0 };
        let mut axes = [vec![constant], vec![constant]];
        let spans = self.spans_in_space(wavelength)?;
        let is_given = !wavelength.span.is_empty();
        let Some(kind) = spans.len().checked_sub(1) else {
            let message = format!("With no space, `{name}()` is one number and takes no argument.");
            return if is_given { refuse(&wavelength.span, message) } else { Ok(axes) };
        };
        let lengths: Vec<f64> = spans.iter().map(|&[_, length]| self.present_value(length).abs()).collect();
        let longest = lengths.iter().copied().fold(0.0, f64::max);
        let mut shortest = longest / DEFAULT_WAVES[kind];
        if is_given {
            let id = self.constant(wavelength, "A wavelength")?;
            shortest = self.present_value(id);
            let least = longest / MOST_WAVES[kind];
            if !(least / SLACK..f64::INFINITY).contains(&shortest) {
                let limit = format!("at least {}, which fits {} times", readable(least), MOST_WAVES[kind]);
                return refuse(&wavelength.span, format!("The shortest wavelength of `{name}` must be {limit}."));
            }
        }
        for (axis, &[start, length]) in spans.iter().enumerate() {
            let x = self.graph.var(Var::Space(axis as u8));
            let offset = self.graph.sub(x, start);
            let position = self.graph.div(offset, length);
            let is_periodic = self.survey.coordinates[axis + 1].periodic;
            axes[axis].extend(waves_along(&mut self.graph, position, lengths[axis] / shortest, is_periodic));
        }
        Ok(axes)
    }

    /// The start and the length of each axis.
    fn spans_in_space(&mut self, at: &Expr) -> Checked<Vec<[Id; 2]>> {
        let mut spans = Vec::new();
        for ends in self.survey.coordinates[1..].iter().filter_map(|axis| axis.ends).take(DEFAULT_WAVES.len()) {
            if ends.iter().any(|end| end.span.contains(&at.span.start)) {
                return refuse(&at.span, "A span in space cannot be random.");
            }
            let start = self.constant(&ends[0], "A span")?;
            let end = self.constant(&ends[1], "A span")?;
            spans.push([start, self.graph.sub(end, start)]);
        }
        Ok(spans)
    }
}

/// All but the constant, on an axis along which `position` runs from 0 to 1 and the shortest wave fits `count` times.
fn waves_along(graph: &mut Graph, position: Id, count: f64, is_periodic: bool) -> Vec<Wave> {
    let (step, shapes) = if is_periodic { (TAU, &[Unary::Cos, Unary::Sin][..]) } else { (PI, &[Unary::Cos][..]) };
    let highest = TAU * count;
    let mut waves = Vec::new();
    for wavenumber in (1..=(SLACK * highest / step) as usize).map(|k| k as f64 * step) {
        let phase = graph.scale(wavenumber, position);
        for &shape in shapes {
            let wave = graph.unary(shape, phase);
            waves.push(Wave { shape: graph.scale(2_f64.sqrt(), wave), share: wavenumber / highest });
        }
    }
    waves
}

/// Of variance 1. Only products within a circle of wavenumbers count, so that no direction is preferred.
fn sum_of_waves(graph: &mut Graph, [across, up]: &[Vec<Wave>; 2], key: u64) -> Id {
    let mut sum = graph.constant(0.0);
    let mut terms = 0_u32;
    for (i, first) in across.iter().enumerate() {
        let mut row = graph.constant(0.0);
        let row_key = scramble(key.wrapping_add(i as u64));
        for (j, second) in up.iter().enumerate().filter(|(_, second)| libm::hypot(first.share, second.share) <= SLACK) {
            let term = graph.scale(normal(scramble(row_key.wrapping_add(j as u64))), second.shape);
            row = graph.add(row, term);
            terms += 1;
        }
        let term = graph.mul(first.shape, row);
        sum = graph.add(sum, term);
    }
    graph.scale(1.0 / f64::from(terms).sqrt(), sum)
}

/// A standard normal number from random bits, by the method of Box and Muller.
fn normal(bits: u64) -> f64 {
    let [radial, angular] = [bits >> u32::BITS, bits].map(|half| (f64::from(half as u32) + 0.5) / f64::from(u32::MAX));
    (-2.0 * libm::log(radial.min(1.0))).sqrt() * libm::cos(TAU * angular)
}
