//! How fast a field's Chebyshev coefficients fall, in space and in time, on the interval that holds the cursor.

use super::{stamp, time_in_words};
use crate::inside::plot::views::coordinates;
use crate::inside::plot::{Align, Axis, Control, Figure, Frame, Gesture, Ink, Kind, Mark, Pen, Scene};
use crate::inside::result::waves::Packed;
use crate::inside::study::number::typeset;
use crate::inside::study::{Solved, View};

/// Rounding, relative to the field's largest size.
const FLOOR: f64 = 1e-17;
const MOST_SUBDOMAINS: usize = 64;

pub struct Spectrum;

impl Kind for Spectrum {
    fn name(&self) -> &'static str {
        "spectrum"
    }

    fn title(&self) -> &'static str {
        "Spectrum"
    }

    fn suits(&self, solved: &Solved) -> bool {
        solved.options().method.scheme().is_none()
    }

    fn shown(&self, view: &View, solved: &Solved) -> Option<Vec<usize>> {
        Some(vec![field(view, solved)])
    }

    fn shows_one(&self) -> bool {
        true
    }

    fn follows_cursor(&self) -> bool {
        true
    }

    fn controls(&self, _: &View, _: &Solved) -> Vec<Control> {
        Vec::new()
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure {
        let solved = scene.solved;
        let (t, column, pieces) = (view.time_shown(solved), field(view, solved), &solved.solution().pieces);
        let Some((piece, grid)) = solved.solution().piece_at(t).and_then(|piece| Some((piece, piece.grid.as_ref()?)))
        else {
            return Figure::notice(scene.size, "Nothing was solved.");
        };
        let packed = Packed::of(piece);
        let [across, up] = packed.as_ref().map_or(grid.modes, |packed| packed.bases.map(|basis| basis.modes));
        let [low, high] = solved.overview().ranges[column];
        let size = high.max(-low).max(f64::MIN_POSITIVE);

        // The largest coefficient of each degree: in x, in y, in time, and in x on each subdomain.
        let mut spectra = [across, up, piece.modes, across * grid.subdomains()].map(|count| vec![FLOOR; count]);
        let mut note = |entry: usize, degree: usize, coefficient: f64| {
            for (spectrum, index) in spectra.iter_mut().zip([entry / up % across, entry % up, degree, entry / up]) {
                spectrum[index] = spectrum[index].max(coefficient.abs() / size);
            }
        };
        if let Some(packed) = &packed {
            packed.for_each_degree(column, |degree, entries| {
                entries.iter().enumerate().for_each(|(entry, &coefficient)| note(entry, degree, coefficient));
            });
        } else {
            for (entry, series) in piece.series().skip(column * grid.entries()).take(grid.entries()).enumerate() {
                series.iter().enumerate().for_each(|(degree, &coefficient)| note(entry, degree, coefficient));
            }
        }
        let [in_x, in_y, in_time, by_subdomain] = &spectra;

        let modes = pieces.iter().flat_map(|piece| piece.grid.iter().flat_map(|grid| grid.modes).chain([piece.modes]));
        let modes = modes.chain(pieces.iter().filter_map(Packed::of).flat_map(|packed| packed.modes));
        let degrees = Axis::new([0.0, modes.max().unwrap_or(0) as f64], false);
        let (name, tol) = (&solved.names()[column], solved.options().tol);
        let sizes = Axis::new([(tol * 1e-6).max(FLOOR), 3.0], true);
        let frame = Frame::filling(
            scene.size,
            view.zoomed_axis("x_range", false).unwrap_or(degrees).titled("degree"),
            view.zoomed_axis("y_range", true).unwrap_or(sizes).titled("relative size"),
        );
        let points =
            |spectrum: &[f64]| spectrum.iter().enumerate().map(|(k, &size)| [k as f64, size]).collect::<Vec<_>>();
        let time = time_in_words(solved, t);
        let mut marks = vec![stamp(&frame, &time, solved, t)];
        let faint = Pen { opacity: 0.3, ..Pen::guide(Ink::Series(0)) };
        let subdomains = by_subdomain.chunks(across).step_by(grid.subdomains().div_ceil(MOST_SUBDOMAINS));
        marks.extend(subdomains.map(|spectrum| frame.curve(points(spectrum), faint)));
        marks.push(frame.curve(frame.x.range().map(|degree| [degree, tol]), Pen::ghost(Ink::Muted)));
        let [_, height] = frame.pixel([0.0, tol]);
        if frame.area.contains([frame.area.right, height]) {
            marks.push(Mark::text([frame.area.right - 4.0, height - 9.0], "tolerance", Ink::Muted, Align::End));
        }

        let basis = if packed.is_some() { "Fourier" } else { "Chebyshev" };
        let mut summary = format!("{basis} coefficients of {name} at {time}, relative to its largest size.");
        let space = solved.model().space.iter().map(|axis| axis.name.as_str()).zip([in_x, in_y]);
        for (index, (axis, spectrum)) in space.chain([(solved.variable(), in_time)]).enumerate() {
            let (ink, corner) =
                (Ink::Series(index), [frame.area.right - 36.0, frame.area.top + 14.0 + 18.0 * index as f64]);
            marks.push(frame.curve(points(spectrum), Pen::curve(ink)));
            let dots =
                points(spectrum).into_iter().map(|point| frame.pixel(point)).filter(|&at| frame.area.contains(at));
            marks.extend(dots.map(|at| Mark::Dot { at, radius: 2.0, fill: ink, edge: ink }));
            marks.push(Mark::bead([corner[0] - 10.0, corner[1]], ink));
            marks.push(Mark::text(corner, format!("in {axis}"), Ink::Text, Align::Start));
            let degree = spectrum.len() - 1;
            summary += &format!(" In {axis} they fall to {} at degree {degree}.", typeset(spectrum[degree], 1));
        }
        Figure {
            frames: vec![frame],
            marks,
            legend: coordinates(solved, &[column]),
            summary,
            ..Figure::new(scene.size)
        }
    }

    fn gesture(&self, view: &mut View, figure: &Figure, gesture: Gesture) {
        view.move_both_axes(&figure.frames, gesture);
    }
}

/// A named expression has no coefficients of its own.
fn field(view: &View, solved: &Solved) -> usize {
    Some(view.quantity(solved)).filter(|&column| column < solved.unknown_count()).unwrap_or(0)
}
