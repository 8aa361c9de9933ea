//! A formula along a solution, as Chebyshev series: its turning points, zeros and integral.
//!
//! Between the ends of the series and the roots of their derivatives, the knots, the curve is monotonic. So all
//! that is asked of it is a walk along the knots. A wiggle smaller than the tolerance is not the solution's, and counts
//! neither as a turn nor as a zero.

use crate::inside::chebyshev::{self, Transform};
use crate::inside::result::Piece;
use crate::inside::sorting::SharedSort;
use crate::inside::study::Solved;
use crate::inside::study::formula::Formula;
use crate::inside::study::number::typeset;

/// Nodes on which a formula is fitted. An interval on which they do not suffice is halved.
const NODES: usize = 32;
/// A fit is good once its last coefficients are below this share of the formula's size.
const TAIL: f64 = 1e-13;
/// Halving ends here, as it must at a jump.
const DEEPEST: usize = 44;
/// A formula that is this many times larger on such a sliver than on its interval has a pole.
const POLE: f64 = 1e3;

pub struct Curve {
    parts: Vec<Part>,
    knots: Vec<Knot>,
    /// The error that the solver's tolerance allows in a value.
    pub noise: f64,
    size: f64,
}

/// One series, with `from < to`.
struct Part {
    from: f64,
    to: f64,
    series: Vec<f64>,
}

#[derive(Clone, Copy)]
pub struct Knot {
    pub t: f64,
    pub value: f64,
    part: usize,
}

impl Curve {
    /// `formula`, less `minus`, over an ascending `range`. Refuses to take more than `most_parts` series.
    pub fn new(
        solved: &Solved,
        formula: &Formula,
        minus: Option<&Formula>,
        range: [f64; 2],
        most_parts: usize,
    ) -> Result<Self, String> {
        let mut fitter = Fitter {
            variable: solved.variable(),
            formula: formula.clone(),
            minus: minus.cloned(),
            transform: Transform::new(NODES),
            parts: Vec::new(),
            most_parts,
            size: 0.0,
        };
        for piece in &solved.solution().pieces {
            let from = piece.start.min(piece.end).max(range[0]);
            let to = piece.start.max(piece.end).min(range[1]);
            if from < to {
                fitter.fit(piece, [from, to], 0, None)?;
            }
        }
        let Fitter { mut parts, size, .. } = fitter;
        if parts.is_empty() {
            return Err("Nothing was solved there.".into());
        }
        parts.order_by(|a, b| a.from.total_cmp(&b.from));
        let knots = parts.iter().enumerate().flat_map(|(index, part)| part.knots(index)).collect();
        Ok(Self { parts, knots, noise: solved.options().tol * size, size })
    }

    pub fn integral(&self) -> f64 {
        self.parts.iter().map(|part| (part.to - part.from) * chebyshev::mean(&part.series)).sum()
    }

    /// The local maxima (true) and minima inside the range.
    pub fn turns(&self) -> Vec<(Knot, bool)> {
        let mut turns = Vec::new();
        let mut direction = 0.0;
        let mut furthest = self.knots[0];
        for &knot in &self.knots {
            let change = knot.value - furthest.value;
            if change * direction > 0.0 {
                furthest = knot;
            } else if change.abs() > self.noise {
                turns.extend((direction != 0.0).then_some((furthest, direction > 0.0)));
                direction = change.signum();
                furthest = knot;
            }
        }
        turns
    }

    /// Where `sign` times the curve is greatest. Of peaks that the tolerance cannot tell apart, it is the first.
    pub fn extreme(&self, sign: f64) -> Knot {
        let [first, last] = [self.knots[0], self.knots[self.knots.len() - 1]];
        let peaks = self.turns().into_iter().filter(|&(_, is_maximum)| is_maximum == (sign > 0.0));
        let greatest = self.knots.iter().copied().max_by(|a, b| (sign * a.value).total_cmp(&(sign * b.value)));
        let greatest = greatest.unwrap_or(first);
        let mut candidates = [first].into_iter().chain(peaks.map(|(knot, _)| knot)).chain([last]);
        candidates.find(|knot| sign * (greatest.value - knot.value) <= self.noise).unwrap_or(greatest)
    }

    /// Where it is furthest from zero.
    pub fn furthest(&self) -> Knot {
        self.knots.iter().copied().max_by(|a, b| a.value.abs().total_cmp(&b.value.abs())).unwrap_or(self.knots[0])
    }

    /// The times at which it crosses or touches zero, ascending. Dying away to zero is neither.
    pub fn zeros(&self) -> Vec<f64> {
        let is_clear = |knot: &Knot| knot.value.abs() > self.noise;
        let mut zeros = Vec::new();
        let mut last_clear: Option<usize> = None;
        for (index, knot) in self.knots.iter().enumerate().filter(|(_, knot)| is_clear(knot)) {
            match last_clear {
                Some(last) if self.knots[last].value * knot.value < 0.0 => {
                    zeros.extend(self.crossing(&self.knots[last..=index]));
                }
                _ => zeros.extend(self.touch(last_clear.map_or(0, |last| last + 1)..index)),
            }
            last_clear = Some(index);
        }
        zeros.extend(last_clear.and_then(|last| self.touch(last + 1..self.knots.len())));
        zeros
    }

    /// The first change of sign among `knots`, by bisection.
    fn crossing(&self, knots: &[Knot]) -> Option<f64> {
        let sign = knots[0].value.signum();
        let pair = knots.windows(2).find(|pair| sign * pair[1].value <= 0.0)?;
        let part = &self.parts[pair[1].part];
        let [mut from, mut to] = [pair[0].t, pair[1].t];
        for _ in 0..f64::MANTISSA_DIGITS + 8 {
            let middle = (from + to) / 2.0;
            if sign * part.at(middle) > 0.0 { from = middle } else { to = middle }
        }
        Some(to)
    }

    /// The time of a zero among a `run` of knots that are all within the noise of it: if the curve meets it at an
    /// angle, as at a bounce or an end, or only grazes it at one turning point.
    fn touch(&self, run: std::ops::Range<usize>) -> Option<f64> {
        /// Of the slope of a line that covers the curve's size over its range.
        const AT_AN_ANGLE: f64 = 0.01;
        /// One turning point, and a joint that may lie on it.
        const GRAZING_KNOTS: usize = 3;
        let is_inside = run.start > 0 && run.end < self.knots.len();
        let run = &self.knots[run];
        let nearest = run.iter().min_by(|a, b| a.value.abs().total_cmp(&b.value.abs()))?;
        let length = self.knots[self.knots.len() - 1].t - self.knots[0].t;
        let is_at_angle = self.parts[nearest.part].slope(nearest.t).abs() * length > AT_AN_ANGLE * self.size;
        let is_brief = run[run.len() - 1].t - run[0].t <= AT_AN_ANGLE * length;
        (is_brief && (is_at_angle || is_inside && run.len() <= GRAZING_KNOTS)).then_some(nearest.t)
    }
}

impl Part {
    fn at(&self, t: f64) -> f64 {
        chebyshev::evaluate(&self.series, chebyshev::to_unit(t, self.from, self.to))
    }

    fn slope(&self, t: f64) -> f64 {
        let slopes = chebyshev::derivative(&self.series);
        2.0 * chebyshev::evaluate(&slopes, chebyshev::to_unit(t, self.from, self.to)) / (self.to - self.from)
    }

    fn knots(&self, part: usize) -> impl Iterator<Item = Knot> {
        let places = [-1.0].into_iter().chain(chebyshev::roots(&chebyshev::derivative(&self.series))).chain([1.0]);
        places.map(move |x| Knot {
            t: chebyshev::from_unit(x, self.from, self.to),
            value: chebyshev::evaluate(&self.series, x),
            part,
        })
    }
}

struct Fitter<'a> {
    variable: &'a str,
    formula: Formula,
    minus: Option<Formula>,
    transform: Transform,
    parts: Vec<Part>,
    most_parts: usize,
    /// The largest value so far of either formula.
    size: f64,
}

impl Fitter<'_> {
    /// `first_size` is the size of the values on the whole interval, where this is a part of it.
    fn fit(
        &mut self,
        piece: &Piece,
        [from, to]: [f64; 2],
        depth: usize,
        first_size: Option<f64>,
    ) -> Result<(), String> {
        if self.parts.len() >= self.most_parts {
            return Err("The solution is too long to read whole. Ask about a shorter part of it.".into());
        }
        let times: Vec<f64> = self.transform.nodes.iter().map(|&x| chebyshev::from_unit(x, from, to)).collect();
        let mut values = self.formula.on_piece(piece, &times);
        let mut size = largest(&values);
        if let Some(minus) = &mut self.minus {
            let others = minus.on_piece(piece, &times);
            size = size.max(largest(&others));
            values.iter_mut().zip(others).for_each(|(value, other)| *value -= other);
        }
        let at = |t: f64| format!("{} = {}", self.variable, typeset(t, 4));
        if let Some(place) = values.iter().position(|value| !value.is_finite()) {
            return Err(format!("It has no value at {}.", at(times[place])));
        }
        let first_size = first_size.unwrap_or(size);
        let mut series = self.transform.coefficients(&values);
        // A formula such as `y - exp(-t)` has the rounding of its terms, and times have theirs.
        let terms = if self.formula.reads_unknowns { f64::EPSILON * largest(&piece.coefficients) } else { 0.0 };
        let clock = f64::EPSILON * from.abs().max(to.abs()) / (piece.end - piece.start).abs() * first_size;
        let negligible = (TAIL * first_size).max(terms).max(NODES as f64 * clock);
        let middle = (from + to) / 2.0;
        if largest(&series[NODES - 4..]) > negligible {
            if depth < DEEPEST && from < middle && middle < to {
                self.fit(piece, [from, middle], depth + 1, Some(first_size))?;
                return self.fit(piece, [middle, to], depth + 1, Some(first_size));
            }
            series.truncate(1);
        }
        if size > POLE * first_size {
            return Err(format!("It is not bounded near {}.", at(middle)));
        }
        let needed = series.iter().rposition(|coefficient| coefficient.abs() > 0.01 * negligible);
        series.truncate(needed.map_or(1, |last| last + 1));
        self.size = self.size.max(size);
        self.parts.push(Part { from, to, series });
        Ok(())
    }
}

fn largest(values: &[f64]) -> f64 {
    values.iter().map(|value| value.abs()).fold(0.0, f64::max)
}
