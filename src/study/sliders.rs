//! The numbers of a model that a slider can set, and how a slider's positions map to values.

use super::number::{round, round_up};
use crate::inside::model::{self, Model, Span, edit};
use crate::inside::sorting::SharedSort;

/// Positions on a slider, roughly.
const STEPS: f64 = 250.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Slider {
    /// `k`, `x(0)` or `t end`.
    pub label: String,
    pub value: f64,
    pub is_parameter: bool,
    span: Span,
    range: Option<[f64; 2]>,
    log: bool,
    /// Whether it counts something.
    is_whole: bool,
}

/// A model's text with its sliders: the parameters, then the initial values and the ends of the span.
#[derive(Clone, Debug, Default)]
pub struct Sliders {
    pub text: String,
    pub list: Vec<Slider>,
}

impl Sliders {
    pub fn of(text: &str, model: &Model) -> Self {
        let counts = model::counts(text);
        let parameters = model.parameters.iter().map(|parameter| Slider {
            label: parameter.name.clone(),
            value: parameter.value,
            is_parameter: true,
            span: parameter.span.clone(),
            range: parameter.range,
            log: parameter.log,
            is_whole: counts.contains(&parameter.name),
        });
        let (initial, ends): (Vec<_>, Vec<_>) = model.literals.iter().partition(|literal| literal.unknown.is_some());
        let literals = initial.into_iter().chain(ends).map(|literal| Slider {
            label: literal.label.clone(),
            value: literal.value,
            is_parameter: false,
            span: literal.span.clone(),
            range: None,
            log: false,
            is_whole: false,
        });
        Self { text: text.into(), list: parameters.chain(literals).collect() }
    }

    /// Rewrites the text, and says whether there is such a slider. It needs no new parse, so a slider can
    /// pass through a value that makes the model invalid.
    pub fn set(&mut self, label: &str, value: f64) -> bool {
        let Some(slider) = self.list.iter_mut().find(|slider| slider.label == label) else { return false };
        let old = slider.span.clone();
        let spelling = edit::spell(value);
        self.text.replace_range(old.clone(), &spelling);
        slider.value = value;
        slider.span.end = old.start + spelling.len();
        for Slider { span, .. } in self.list.iter_mut().filter(|later| later.span.start > old.start) {
            *span = span.start + spelling.len() - old.len()..span.end + spelling.len() - old.len();
        }
        true
    }

    /// The text with its sliders' numbers left out, which is the same wherever they stand.
    pub(crate) fn without_numbers(&self) -> String {
        let mut spans: Vec<&Span> = self.list.iter().map(|slider| &slider.span).collect();
        spans.order_by_key(|span| span.start);
        let mut rest = String::new();
        let mut from = 0;
        for span in spans {
            rest += &self.text[from..span.start.max(from)];
            from = from.max(span.end);
        }
        rest + &self.text[from..]
    }
}

impl Slider {
    /// Whether it is a parameter, a start or a condition, and no end of the span.
    pub(crate) fn is_of_the_equations(&self) -> bool {
        self.is_parameter || self.label.contains('(')
    }

    /// Its scale, with whole steps if it counts something.
    pub(crate) fn track(&self, log: Option<bool>) -> Track {
        Track { scale: self.scale(log), least_step: f64::from(self.is_whole) }
    }

    /// The range that the model gives, or else one about the value. `log` overrides the kind of scale.
    pub fn scale(&self, log: Option<bool>) -> Scale {
        if self.is_whole {
            let [low, high] = self.range.unwrap_or([self.value.min(1.0), round_up(2.0 * self.value.abs().max(1.0))]);
            return Scale { low: low.ceil(), high: high.floor().max(low.ceil() + 1.0), log: false };
        }
        let size = self.value.abs();
        let is_extreme = size != 0.0 && !(1e-2..1e3).contains(&size);
        let log = log.unwrap_or(if self.range.is_some() { self.log } else { is_extreme });
        let decade = if size == 0.0 { 1.0 } else { libm::exp10(libm::log10(size).round()).copysign(self.value) };
        let reach = if size == 0.0 { 1.0 } else { round_up(2.0 * size) };
        let [a, b] = match (self.range, log) {
            (Some([a, b]), true) if a * b <= 0.0 => [a.max(b).abs() / 1e3, a.max(b).abs()],
            (Some(range), _) => range,
            (None, true) => [decade / 100.0, decade * 100.0],
            (None, false) if self.value > 0.0 => [0.0, reach],
            (None, false) => [-reach, reach],
        };
        Scale { low: a.min(b), high: a.max(b), log: log && a * b > 0.0 }
    }
}

/// Positions from 0 to [`Scale::steps`], each with a short decimal value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    pub low: f64,
    pub high: f64,
    pub log: bool,
}

impl Scale {
    fn track(&self) -> Track {
        Track { scale: *self, least_step: 0.0 }
    }

    pub fn steps(&self) -> f64 {
        self.track().steps()
    }

    pub fn value(&self, position: f64) -> f64 {
        self.track().value(position)
    }

    pub fn position(&self, value: f64) -> f64 {
        self.track().position(value)
    }
}

/// A scale whose steps have a lower bound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Track {
    pub scale: Scale,
    least_step: f64,
}

impl Track {
    fn step(&self) -> f64 {
        let step = round_up((self.scale.high - self.scale.low) / STEPS);
        if self.least_step > 0.0 { (step / self.least_step).ceil() * self.least_step } else { step }
    }

    pub fn steps(&self) -> f64 {
        let Scale { low, high, log } = self.scale;
        if log { 240.0 } else { ((high - low) / self.step() - 1e-6).ceil().max(1.0) }
    }

    pub fn value(&self, position: f64) -> f64 {
        let Scale { low, high, log } = self.scale;
        let value = match log {
            true => round(low * libm::pow(high / low, position / self.steps()), 3),
            false => round(((low / self.step() + 1e-6).floor() + position) * self.step(), 14),
        };
        if position >= self.steps() { high } else { value.max(low).min(high) }
    }

    pub fn position(&self, value: f64) -> f64 {
        let Scale { low, high, log } = self.scale;
        let position = match log {
            true => libm::log(value / low) / libm::log(high / low) * self.steps(),
            false => value / self.step() - (low / self.step() + 1e-6).floor(),
        };
        position.round().max(0.0).min(self.steps())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sliders() -> Sliders {
        let text = "a = 8/3; b = 8 in 0..12 # keep\nc = 3e7\nx' = -a b c x\nx(0) = -1\nt = 0..30";
        Sliders::of(text, &crate::inside::model::parse(text).unwrap())
    }

    #[test]
    fn settings_rewrite_their_own_numbers() {
        let mut sliders = sliders();
        for (label, value) in [("a", 1.0), ("x(0)", 0.125), ("b", 10.25), ("a", -2.5), ("t end", 4.0)] {
            assert!(sliders.set(label, value));
        }
        assert!(!sliders.set("z", 1.0));
        assert_eq!(sliders.text, "a = -2.5; b = 10.25 in 0..12 # keep\nc = 3e7\nx' = -a b c x\nx(0) = 0.125\nt = 0..4");
    }

    #[test]
    fn a_count_takes_whole_steps_within_its_range() {
        for (count, ends, steps) in
            [("5 in 2..8", [2.0, 8.0], 6.0), ("3", [1.0, 10.0], 9.0), ("9 in 0..1000", [0.0, 1e3], 200.0)]
        {
            let text = format!("y' = sum(j for j = 1..N); N = {count}; y(0) = 0; t = 0..1");
            let track = Sliders::of(&text, &crate::inside::model::parse(&text).unwrap()).list[0].track(None);
            assert_eq!(([0.0, steps].map(|position| track.value(position)), track.steps()), (ends, steps), "{count}");
            assert!((0..=steps as u32).all(|position| track.value(position.into()).fract() == 0.0), "{count}");
        }
    }

    #[test]
    fn every_scale_holds_its_value_and_maps_both_ways() {
        for (slider, log) in
            sliders().list.iter().flat_map(|slider| [None, Some(true), Some(false)].map(|log| (slider, log)))
        {
            let scale = slider.scale(log);
            assert!(slider.value == 0.0 || (scale.low..=scale.high).contains(&slider.value), "{slider:?} {scale:?}");
            for position in (0..=scale.steps() as u32).map(f64::from) {
                assert_eq!(scale.position(scale.value(position)), position, "{scale:?}");
                assert!(edit::spell(scale.value(position)).len() <= 8);
            }
        }
        assert!(sliders().list[2].scale(None).log);
    }
}
