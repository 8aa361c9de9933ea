//! Linear and logarithmic axes, and their ticks. Any pair of numbers gives a usable axis.

use crate::inside::study::number::{power_of_ten, round_up, typeset};

/// Beyond this, differences of two values could overflow.
const LARGEST: f64 = 1e300;
/// The narrowest range, relative to its ends, that still holds enough distinct numbers to draw.
const NARROWEST: f64 = 1e-13;
/// A fitted log axis ignores anything this far below its top.
const DEEPEST_LOG_FIT: f64 = 1e-40;

/// A range of values laid along a side of a plot.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    /// The ends, as logarithms on a log axis. Finite, and `low < high`.
    low: f64,
    high: f64,
    pub log: bool,
    pub title: String,
}

/// Labelled values along an axis.
pub struct Ticks {
    pub marks: Vec<(f64, String)>,
    /// What to add to every label, where the range is too narrow for short ones.
    pub offset: Option<String>,
}

impl Axis {
    /// The axis over `range`, mended if that is flat, reversed, not finite, or not positive on a log axis.
    pub fn new(range: [f64; 2], log: bool) -> Self {
        let [a, b] = range.map(|end| if end.is_nan() { 0.0 } else { end.clamp(-LARGEST, LARGEST) });
        let (mut low, mut high) = (a.min(b), a.max(b));
        if log {
            high = if high > 0.0 { libm::log10(high).max(-299.0) } else { 0.0 };
            low = if low > 0.0 { libm::log10(low).max(-300.0) } else { high - 6.0 };
        }
        let size = low.abs().max(high.abs()).max(if log { 1.0 } else { 0.0 });
        if high - low <= size * NARROWEST || high - low < 1.0 / LARGEST {
            let half = if log || size < 1.0 / LARGEST { 1.0 } else { size / 2.0 };
            (low, high) = (low - half, high + half);
        }
        Self { low, high, log, title: String::new() }
    }

    /// The axis that shows all of `values` that can be shown, with a margin.
    pub fn fit(values: impl IntoIterator<Item = f64>, log: bool) -> Self {
        let [low, high] = extent(values.into_iter().filter(|&value| !log || value > 0.0)).unwrap_or([0.0, 0.0]);
        let axis = Self::new([if log { low.max(high * DEEPEST_LOG_FIT) } else { low }, high], log);
        axis.zoomed(0.5, 1.0 / 1.1)
    }

    pub fn titled(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    pub fn range(&self) -> [f64; 2] {
        [self.value(0.0), self.value(1.0)]
    }

    /// How far along the axis `value` lies, from 0 to 1. NaN if it has no place on it.
    pub fn fraction(&self, value: f64) -> f64 {
        let position = match self.log {
            true if value > 0.0 => libm::log10(value),
            true => f64::NAN,
            false => value,
        };
        (position - self.low) / (self.high - self.low)
    }

    /// The inverse of [`Axis::fraction`].
    pub fn value(&self, fraction: f64) -> f64 {
        let position = self.low * (1.0 - fraction) + self.high * fraction;
        if self.log { libm::exp10(position) } else { position }
    }

    /// Magnified by `factor` about the point at `fraction`, as far as doubles allow.
    pub fn zoomed(&self, fraction: f64, factor: f64) -> Self {
        self.between(fraction - fraction / factor, fraction + (1.0 - fraction) / factor)
    }

    /// Moved by a `fraction` of its length.
    pub fn shifted(&self, fraction: f64) -> Self {
        self.between(fraction, 1.0 + fraction)
    }

    fn between(&self, from: f64, to: f64) -> Self {
        let [low, high] = [from, to].map(|fraction| self.low + (self.high - self.low) * fraction);
        let size = low.abs().max(high.abs()).max(if self.log { 1.0 } else { 1.0 / LARGEST });
        let usable = high - low > 2.0 * size * NARROWEST && size <= if self.log { 300.0 } else { LARGEST };
        if usable { Self { low, high, ..self.clone() } } else { self.clone() }
    }

    /// Up to about `count` ticks at round values.
    pub fn ticks(&self, count: f64) -> Ticks {
        let count = count.clamp(2.0, 12.0);
        let decades = self.high - self.low;
        if !self.log || decades < 0.8 {
            return linear_ticks(self.range(), count);
        }
        let stride = round_up(decades / count).max(1.0);
        let multiples: &[f64] = if decades * 3.0 <= count.max(6.0) { &[1.0, 2.0, 5.0] } else { &[1.0] };
        // Over many decades, `100` beside `10⁶` would hide the pattern.
        let label = |value: f64| match libm::log10(value).round() as i32 {
            exponent if exponent != 0 && decades > 4.0 => power_of_ten(exponent),
            _ => typeset(value, 1),
        };
        let marks = ((self.low / stride).floor() as i32..=(self.high / stride).floor() as i32)
            .flat_map(|index| multiples.iter().map(move |multiple| multiple * libm::exp10(f64::from(index) * stride)))
            .filter(|&value| (-1e-9..=1.0 + 1e-9).contains(&self.fraction(value)))
            .map(|value| (value, label(value)));
        Ticks { marks: marks.collect(), offset: None }
    }
}

/// The least and greatest of the finite `values`.
pub fn extent(values: impl IntoIterator<Item = f64>) -> Option<[f64; 2]> {
    let finite = values.into_iter().filter(|value| value.is_finite());
    finite.map(|value| [value; 2]).reduce(|[low, high], [value, _]| [low.min(value), high.max(value)])
}

fn linear_ticks([low, high]: [f64; 2], count: f64) -> Ticks {
    let step = round_up((high - low) / count);
    let (first, last) = ((low / step - 1e-9).ceil(), (high / step + 1e-9).floor());
    let origin = if first.abs().max(last.abs()) > 1e5 { first } else { 0.0 };
    let marks = (0..=(last - first).min(60.0) as i32)
        .map(|index| first + f64::from(index))
        .map(|index| (index * step, typeset((index - origin) * step, 6)));
    Ticks { marks: marks.collect(), offset: (origin != 0.0).then(|| typeset(origin * step, 15)) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: &Axis) -> Vec<String> {
        axis.ticks(5.0).marks.into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn any_range_gives_an_axis_with_ticks() {
        let ends = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 0.0, 1.0, -1.0, 1e308, -1e308, 5e-324, 1.0 + 1e-15];
        for (a, b, log) in ends.iter().flat_map(|&a| ends.iter().flat_map(move |&b| [(a, b, false), (a, b, true)])) {
            for axis in [Axis::new([a, b], log), Axis::fit([a, b], log)] {
                let [low, high] = axis.range();
                assert!(low.is_finite() && high.is_finite() && low < high, "{a} {b} {log}: {axis:?}");
                assert!((1..=12).contains(&labels(&axis).len()), "{a} {b} {log}: {:?}", labels(&axis));
            }
        }
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(labels(&Axis::new([0.0, 0.7], false)), ["0", "0.2", "0.4", "0.6"]);
        assert_eq!(labels(&Axis::new([1e-40, 1.0], true)), ["10⁻⁴⁰", "10⁻³⁰", "10⁻²⁰", "10⁻¹⁰", "1"]);
    }

    #[test]
    fn a_deep_zoom_keeps_labels_short_and_then_stops() {
        let mut axis = Axis::new([0.0, 10.0], false);
        for _ in 0..200 {
            axis = axis.zoomed(0.3, 2.0);
        }
        let [low, high] = axis.range();
        assert!(low < 3.0 && 3.0 < high && high - low < 1e-11);
        assert!(axis.ticks(5.0).offset.is_some());
        assert!(labels(&axis).iter().all(|label| label.chars().count() < 10));
    }
}
