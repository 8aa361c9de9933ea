//! The bifurcation diagram: one quantity's equilibria and cycles against a parameter.

mod drawing;
mod words;

use super::coordinates;
use crate::inside::plot::{Axis, Control, Figure, Frame, Gesture, Ink, Kind, Mark, Pen, Point, Scene};
use crate::inside::program::{Node, Var};
use crate::inside::result::Sample;
use crate::inside::study::bifurcations::{Bifurcations, Vary};
use crate::inside::study::number::round;
use crate::inside::study::sliders::{Scale, Sliders};
use crate::inside::study::{Done, Job, Solved, View};
use drawing::Height;

const PARAMETER: &str = "parameter";
const PERIOD: &str = "period";
/// Of the numbers that a tap writes into the text.
const PICKED_DIGITS: usize = 7;

pub struct Branches;

impl Kind for Branches {
    fn name(&self) -> &'static str {
        "branches"
    }

    fn title(&self) -> &'static str {
        "Bifurcations"
    }

    fn suits(&self, solved: &Solved) -> bool {
        solved.has_direction_field() && solved.is_autonomous() && !candidates(solved).is_empty()
    }

    fn shown(&self, view: &View, solved: &Solved) -> Option<Vec<usize>> {
        height(view, solved).column().map(|column| vec![column])
    }

    fn shows_one(&self) -> bool {
        true
    }

    fn controls(&self, view: &View, solved: &Solved) -> Vec<Control> {
        let name = |parameter: usize| solved.model().parameters[parameter].name.as_str();
        let names: Vec<&str> = candidates(solved).into_iter().map(name).collect();
        vec![
            Control::choice(PARAMETER, "Vary", &names, name(varied(view, solved))).refitting().prominent(),
            Control::toggle(PERIOD, "Show the cycles' period", height(view, solved) == Height::Period).refitting(),
        ]
    }

    /// Over the slider's range, and as far beyond it as the user has looked.
    fn jobs(&self, view: &View, _: &Figure, solved: &Solved) -> Vec<Job> {
        let Scale { low, high, .. } = scale(view, solved);
        let [left, right] = across(view, solved).range();
        let range = if view.has("x_range") { [low.min(left), high.max(right)] } else { [low, high] };
        let vary = Vary { name: solved.model().parameters[varied(view, solved)].name.clone(), range: Some(range) };
        vec![Job::Branches { text: solved.text().into(), options: solved.options().clone(), vary }]
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure {
        let solved = scene.solved;
        let parameter = &solved.model().parameters[varied(view, solved)];
        let height = height(view, solved);
        let result = result(view, solved, &scene.results);
        let name = height.column().map_or(PERIOD, |column| &solved.names()[column]);
        let x = across(view, solved).titled(&parameter.name);
        let heights = || result.map(|result| drawing::fitted(&result.diagram, height)).unwrap_or_default();
        let y = view.zoomed_axis("y_range", false).unwrap_or_else(|| Axis::fit(heights(), false));
        let frame = Frame::filling(scene.size, x, y.titled(name));

        let mut figure = Figure::new(scene.size);
        figure.summary = format!("Bifurcation diagram of {name} against {}.", parameter.name);
        figure.marks.push(frame.rules([parameter.value], Pen::guide(Ink::Muted)));
        if let Some(result) = result {
            figure.marks.extend(drawing::marks(&result.diagram, height, &frame));
            words::findings(result, solved.options().tol).iter().for_each(|finding| figure.add_finding(finding));
        }
        figure.legend = coordinates(solved, height.column().as_slice());
        // The cursor's bead needs the parameter's value, and this view has no times to track.
        figure.track.push((parameter.value, [f64::NAN; 2]));
        Figure { frames: vec![frame], ..figure }
    }

    fn cursor(&self, _: &View, figure: &Figure, _: f64, values: &[f64]) -> Vec<Mark> {
        let parts = figure.frames.iter().zip(&figure.legend).zip(&figure.track);
        parts.filter_map(|((frame, entry), (at, _))| frame.bead([*at, values[entry.column]], Ink::Text)).collect()
    }

    fn gesture(&self, view: &mut View, figure: &Figure, gesture: Gesture) {
        for frame in &figure.frames {
            view.move_axis(frame, 0, gesture);
            view.move_axis(frame, 1, gesture);
        }
    }

    fn pick(&self, view: &mut View, figure: &Figure, scene: &Scene, at: Point) -> Vec<(String, f64)> {
        let solved = scene.solved;
        let Some((result, frame)) = result(view, solved, &scene.results).zip(figure.frames.first()) else {
            return Vec::new();
        };
        let Some(sample) = drawing::nearest(&result.diagram, height(view, solved), frame, at) else {
            return Vec::new();
        };
        let parameter = varied(view, solved);
        // A range that is made from the value would move from under the pointer.
        if solved.model().parameters[parameter].range.is_none() {
            view.set("x_range", frame.x.range().to_vec());
        }
        settings(solved, parameter, sample)
    }
}

/// The parameters that the rates depend on.
fn candidates(solved: &Solved) -> Vec<usize> {
    let model = solved.model();
    let index = |var| if let Var::Parameter(index) = var { Some(index as usize) } else { None };
    model.graph.vars(&model.rates()).into_iter().filter_map(index).collect()
}

/// The one that the view names, or else the first with a range of its own.
fn varied(view: &View, solved: &Solved) -> usize {
    let parameters = &solved.model().parameters;
    let rank =
        |&index: &usize| (view.text(PARAMETER) != Some(&parameters[index].name), parameters[index].range.is_none());
    candidates(solved).into_iter().min_by_key(rank).unwrap_or(0)
}

fn scale(view: &View, solved: &Solved) -> Scale {
    Sliders::of(solved.text(), solved.model()).list[varied(view, solved)].scale(None)
}

fn across(view: &View, solved: &Solved) -> Axis {
    let Scale { low, high, log } = scale(view, solved);
    view.zoomed_axis("x_range", log).unwrap_or_else(|| Axis::new([low, high], log))
}

fn height(view: &View, solved: &Solved) -> Height {
    match view.flag(PERIOD) {
        Some(true) => Height::Period,
        _ => Height::Column(view.columns(solved, 0..1).first().copied().unwrap_or(0)),
    }
}

/// The latest diagram, unless it is of another parameter or of other quantities.
fn result<'a>(view: &View, solved: &Solved, results: &[Option<&'a Done>]) -> Option<&'a Bifurcations> {
    let Done::Branches(result) = (*results.first()?)? else { return None };
    let diagram = &result.diagram;
    let name = &solved.model().parameters[varied(view, solved)].name;
    (diagram.names.is_empty() || (diagram.parameter == *name && diagram.names == solved.names())).then_some(result)
}

/// The sliders that put the solution on a sample: the parameter's, and those of the initial values.
fn settings(solved: &Solved, parameter: usize, sample: &Sample) -> Vec<(String, f64)> {
    let model = solved.model();
    let in_rates = candidates(solved);
    let label = |unknown: usize| match model.graph.node(model.unknowns[unknown].initial) {
        Node::Var(Var::Parameter(index)) if !in_rates.contains(&(index as usize)) => {
            Some(&model.parameters[index as usize].name)
        }
        _ => model.literals.iter().find(|literal| literal.unknown == Some(unknown)).map(|literal| &literal.label),
    };
    let starts = (0..model.unknowns.len()).filter_map(|unknown| Some((label(unknown)?, sample.values[unknown])));
    let all = starts.chain([(&model.parameters[parameter].name, sample.at)]);
    all.filter(|setting| setting.1.is_finite())
        .map(|(label, value)| (label.clone(), round(value, PICKED_DIGITS)))
        .collect()
}
