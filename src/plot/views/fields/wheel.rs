//! Colours for an angle, which must meet again after a turn.
//!
//! The upper half of the circle runs up viridis, and the lower half up magma. They start from the same violet, and end
//! in two yellows at ±π, where the angle jumps.

use std::f64::consts::PI;

use super::colouring::bar_beside;
use crate::inside::plot::{Align, Axis, Colours, Image, Ink, Mark, Rect};

/// The places on viridis and on magma at an angle of 0, and at half a turn.
const UPPER: [f64; 2] = [0.05, 1.0];
const LOWER: [f64; 2] = [0.21, 0.92];

/// `angles` run row by row from the top, between −π and π. NaN is left clear.
pub fn images(rect: Rect, columns: usize, angles: &[f64]) -> [Mark; 2] {
    let image = |colours, [start, end]: [f64; 2], is_shown: fn(f64) -> bool| {
        let place = |&angle: &f64| if is_shown(angle) { start + (end - start) * angle.abs() / PI } else { f64::NAN };
        Mark::Image(Image::new(rect, columns, angles.iter().map(place), &Axis::new([0.0, 1.0], false), colours))
    };
    // The first lies under the second too, or paper would shine through where their edges are blended.
    [image(Colours::Viridis, UPPER, |_| true), image(Colours::Magma, LOWER, |angle| angle < 0.0)]
}

/// The bar beside `area`.
pub fn bar(area: Rect) -> Vec<Mark> {
    const STEPS: u8 = 128;
    const LABELS: [&str; 5] = ["π", "π/2", "0", "−π/2", "−π"];
    let rect = bar_beside(area);
    let angles: Vec<f64> =
        (0..STEPS).map(|step| PI * (1.0 - (2.0 * f64::from(step) + 1.0) / f64::from(STEPS))).collect();
    let label = |(rank, text): (usize, &str)| {
        let height = rect.top + rect.height() * rank as f64 / (LABELS.len() - 1) as f64;
        Mark::text([rect.right + 5.0, height], text, Ink::Muted, Align::Start)
    };
    let title = Mark::text([rect.left, rect.top - 10.0], "phase", Ink::Text, Align::Start);
    images(rect, 1, &angles).into_iter().chain([title]).chain(LABELS.into_iter().enumerate().map(label)).collect()
}
