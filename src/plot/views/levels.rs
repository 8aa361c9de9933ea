//! An eigenproblem's levels, each with its function drawn on it.

use crate::inside::chebyshev::from_unit;
use crate::inside::global::HIGHEST_MODE;
use crate::inside::plot::{Align, Axis, Control, Figure, Frame, Gesture, Ink, Input, Kind, Mark, Pen, Point, Scene};
use crate::inside::result::{Level, Spectrum};
use crate::inside::study::number::ascending;
use crate::inside::study::spanning::{digits, spell_level};
use crate::inside::study::{Solved, View};

/// The setting by which this view asks for another mode. The page moves it to the study's options.
pub const MODE: &str = "mode";
const HEIGHTS: [&str; 2] = ["by eigenvalue", "evenly"];
/// A function's height, as a share of the mean distance between levels.
const SWING: f64 = 0.42;
const USUAL_MODES: usize = 20;
const SAMPLES: usize = 400;
const LEAST_PER_PIECE: usize = 8;
/// Pixels that a label takes upwards, and that it keeps from its level and the frame.
const LABEL_HEIGHT: f64 = 13.0;
const LABEL_MARGIN: f64 = 8.0;
const MOST_DIGITS: usize = 6;

pub struct Levels;

impl Kind for Levels {
    fn name(&self) -> &'static str {
        "levels"
    }

    fn title(&self) -> &'static str {
        "Eigenvalues"
    }

    fn suits(&self, solved: &Solved) -> bool {
        solved.problem().conditions.as_ref().is_some_and(|conditions| conditions.eigenvalue_power.is_some())
    }

    fn takes_limits(&self) -> [bool; 2] {
        [true, false]
    }

    fn controls(&self, view: &View, solved: &Solved) -> Vec<Control> {
        // Without a spectrum the slider stays, since the mode may be what is wrong.
        let mode = solved.spectrum().map(|spectrum| spectrum.chosen + 1).or(solved.options().mode).unwrap_or(1);
        let is_even = solved.spectrum().is_some_and(|spectrum| is_even(view, spectrum));
        vec![
            Control::new(MODE, "Mode", Input::Slider { value: mode, range: [1, USUAL_MODES.max(mode)] }).prominent(),
            Control::choice("heights", "Levels", &HEIGHTS, HEIGHTS[usize::from(is_even)]),
        ]
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure {
        let solved = scene.solved;
        let Some(spectrum) = solved.spectrum() else { return Figure::notice(scene.size, "There are no eigenvalues.") };
        let name = &solved.names()[solved.present_count()];
        let is_even = is_even(view, spectrum);
        let height = |(index, level): (usize, &Level)| if is_even { (index + 1) as f64 } else { level.value[0] };
        let heights: Vec<f64> = spectrum.levels.iter().enumerate().map(height).collect();
        let [lowest, highest] = [heights[0], heights[heights.len() - 1]];
        let spacing = if highest > lowest { (highest - lowest) / (heights.len() - 1) as f64 } else { 1.0 };
        let x = view.zoomed_axis("x_range", false).unwrap_or_else(|| Axis::new(ascending(solved.span()), false));
        let y = Axis::new([lowest - 0.5 * spacing, highest + 0.5 * spacing], false).titled(if is_even {
            "mode"
        } else {
            name
        });
        let frame = Frame::filling(scene.size, x.titled(solved.variable()), y);

        let mut figure = Figure::new(scene.size);
        let digits = digits(solved.accuracy());
        let mut labelled: Vec<f64> = Vec::new();
        // The chosen one comes first, so that its label has room. Its curve then goes on top.
        let others = (0..heights.len()).filter(|&index| index != spectrum.chosen);
        for index in [spectrum.chosen].into_iter().chain(others) {
            let is_chosen = index == spectrum.chosen;
            let faint = Pen { width: 1.25, opacity: 0.7, ..Pen::curve(Ink::Muted) };
            let pen = if is_chosen { Pen { width: 2.5, ..Pen::curve(Ink::Series(0)) } } else { faint };
            let points =
                samples(&spectrum.levels[index]).map(|[x, value]| [x, heights[index] + SWING * spacing * value]);
            let rule = frame.curve(frame.x.range().map(|x| [x, heights[index]]), Pen::guide(Ink::Muted));
            figure.marks.splice(..0, [rule, frame.curve(points, pen)]);
            let row = frame.pixel([0.0, heights[index]])[1];
            if labelled.iter().all(|other| (other - row).abs() >= LABEL_HEIGHT) {
                labelled.push(row);
                let at = [frame.area.right - LABEL_MARGIN, row - LABEL_MARGIN];
                let label = spell_level(spectrum, index, digits.min(MOST_DIGITS));
                figure.marks.push(Mark::text(at, label, if is_chosen { Ink::Text } else { Ink::Muted }, Align::End));
            }
            figure.track.push(((index + 1) as f64, [frame.area.left, row]));
        }
        let all: Vec<String> = (0..heights.len()).map(|index| spell_level(spectrum, index, digits)).collect();
        figure.summary = format!("The eigenvalues of {name}, with their functions: {}.", all.join(", "));
        figure.add_finding(&format!("Mode {}: {name} = {}", spectrum.chosen + 1, all[spectrum.chosen]));
        Figure { frames: vec![frame], ..figure }
    }

    /// The figure's track holds no times here, but the number of each level.
    fn time_at(&self, _: &Figure, _: Point) -> Option<f64> {
        None
    }

    fn gesture(&self, view: &mut View, figure: &Figure, gesture: Gesture) {
        let Some(frame) = figure.frames.first() else { return };
        let Gesture::Tap { at } = gesture else { return view.move_axis(frame, 0, gesture) };
        let distance = |&&(_, [_, row]): &&(f64, Point)| (row - at[1]).abs();
        if let Some(&(mode, _)) = figure.track.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))) {
            view.set(MODE, (mode as usize).min(HIGHEST_MODE));
        }
    }
}

/// Complex eigenvalues have no height of their own.
fn is_even(view: &View, spectrum: &Spectrum) -> bool {
    let has_complex = spectrum.levels.iter().any(|level| level.value[1] != 0.0);
    view.text("heights").map_or(has_complex, |heights| heights == HEIGHTS[1])
}

/// The first unknown along the span.
fn samples(level: &Level) -> impl Iterator<Item = Point> {
    let pieces = &level.function.pieces;
    let count = (SAMPLES / pieces.len()).max(LEAST_PER_PIECE);
    pieces.iter().flat_map(move |piece| {
        let places = (0..=count).map(move |k| from_unit(2.0 * k as f64 / count as f64 - 1.0, piece.start, piece.end));
        places.map(|x| [x, piece.values(x).next().unwrap_or(f64::NAN)])
    })
}
