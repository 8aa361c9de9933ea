//! The modes that a curve takes, beside the paper's rules of thumb.

use super::reference::Reference;
use super::{Chart, Scale, Style, Subject};
use crate::inside::analysis::resolution::{Gauge, MOST_EXTREMA, line_through};
use crate::inside::analysis::shape::FITS;
use crate::inside::study::number::typeset;

pub const CURVES: [&str; 3] = ["this solution", "a sine", "random signals"];
/// Accuracies, with the modes that the paper gives each extremum of a periodic curve.
const ACCURACIES: [(f64, f64); 3] = [(1e-2, 2.0), (1e-3, 2.5), (1e-4, 3.0)];
const SIGNALS: usize = 2000;
const LENGTHS: usize = 24;

pub fn chart(subject: &Subject) -> Option<Chart> {
    let (gauge, curve) = (Gauge::default(), subject.view.choice("curve", &CURVES));
    let [x, y] =
        [["length of the interval", "modes"], ["extrema", "modes for each extremum"], ["extrema", "modes"]][curve];
    let mut chart = Chart::new(vec![Scale::new(x, false), Scale::new(y, false)]);
    for (colour, (epsilon, paper)) in ACCURACIES.into_iter().enumerate() {
        let label = format!("ε = {epsilon}");
        let points = match curve {
            0 => along_solution(subject, &gauge, epsilon)?,
            1 => {
                chart.add("", colour, 0, Style::Dashed, vec![[2.0, paper], [40.0, paper]]);
                [2, 3, 4, 6, 8, 10, 14, 20, 30, 40].map(|n| [n as f64, gauge.modes_per_extremum(n, epsilon)]).into()
            }
            _ => {
                let Some(&[_, slope, base]) = FITS.get(colour) else { break };
                let survey = gauge.survey(1, SIGNALS, epsilon);
                let [ours, our_base] = line_through(&survey).map(|number| typeset(number, 3));
                chart.notes.push(format!("{label}: {ours} N + {our_base}. The paper has {slope} N + {base}."));
                chart.add(
                    "",
                    colour,
                    0,
                    Style::Dashed,
                    [1.0, MOST_EXTREMA as f64].map(|n| [n, slope * n + base]).into(),
                );
                (1..=MOST_EXTREMA).map(|n| mean_at(&survey, n as f64)).collect()
            }
        };
        chart.add(&label, colour, 0, Style::Beads, points);
    }
    chart.notes.push(
        if curve == 0 { "The mean over windows along the solution." } else { "Dashed: the paper's rule." }.into(),
    );
    Some(chart)
}

fn mean_at(points: &[[f64; 2]], x: f64) -> [f64; 2] {
    let (sum, count) =
        points.iter().filter(|point| point[0] == x).fold((0.0, 0.0), |(s, n), point| (s + point[1], n + 1.0));
    [x, sum / count]
}

/// Up to a third of the span, or fifty of the reference's intervals.
fn along_solution(subject: &Subject, gauge: &Gauge, epsilon: f64) -> Option<Vec<[f64; 2]>> {
    let solution = &Reference::of(subject).outcome.solution;
    let [start, end] = solution.span()?;
    let longest = (end - start).abs() / 3.0_f64.max(solution.pieces.len() as f64 / 50.0);
    let lengths = (1..=LENGTHS).map(|k| longest * k as f64 / LENGTHS as f64);
    Some(lengths.map_while(|length| Some([length, gauge.modes_for_length(solution, length, epsilon)?])).collect())
}
