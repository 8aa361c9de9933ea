//! Which views a study shows, and what they learn of each other.

use super::{family, kind_of, kinds, orbit, phase, probes, slope, trajectories};
use crate::inside::plot::{Control, Figure, Form, Kind, Point, Scene};
use crate::inside::study::formula::spell_range;
use crate::inside::study::{Done, Solved, Start, Study, View};

/// The study's own views, unless they were meant for another model.
pub fn of_study(study: &Study, solved: &Solved) -> Vec<View> {
    let fits = |view: &View| {
        let axes = ["x", "y", "z"].into_iter().filter_map(|key| view.text(key));
        let names: Vec<&str> = axes.chain(view.names("show").unwrap_or_default()).collect();
        let knows_a_name = names.is_empty() || names.iter().any(|name| solved.column(name).is_some());
        knows_a_name && kind_of(view, solved).name() == view.kind()
    };
    if study.views.iter().any(fits) {
        study.views.clone()
    } else if !study.assumed.is_empty() && suits("slope", solved) {
        // A solution from an assumed start is of less interest than all of them.
        ["slope", "phase-line"].into_iter().filter(|name| suits(name, solved)).map(View::of_kind).collect()
    } else {
        defaults(solved)
    }
}

/// The views of a model for which none were chosen.
pub fn defaults(solved: &Solved) -> Vec<View> {
    let names: &[&str] = match solved.unknown_count() {
        _ if solved.problem().is_steady() => [&["profile"][..], &["map", "cut"]][solved.dimensions() - 1],
        _ if solved.dimensions() == 1 && suits("complex", solved) => &["complex", "space-time"],
        _ if suits("complex", solved) => &["complex", "probe", "cut"],
        _ if solved.dimensions() == 1 => &["profile", "space-time"],
        _ if suits("disc", solved) => &["disc", "probe", "cut"],
        _ if solved.dimensions() == 2 => &["map", "probe", "cut"],
        _ if suits("levels", solved) => &["levels", "time"],
        _ if solved.is_spanning() => &["time"],
        _ if suits("band", solved) => &["band", "response"],
        _ if probes::has_few_steps(solved.options()) => &["steps", "time"],
        _ if family::is_crowded(solved) => &["family-map", "family-profile"],
        1 if suits("slope", solved) => &["time", "slope"],
        2 => &["time", "phase"],
        3 if orbit::winds_through_space(solved) => return vec![View::of_kind("time"), orbit::facing(solved)],
        3 => &["time", "phase"],
        _ => &["time"],
    };
    names.iter().map(|name| View::of_kind(name)).collect()
}

fn suits(name: &str, solved: &Solved) -> bool {
    kinds(solved).any(|kind| kind.name() == name)
}

/// The views as they are drawn: each time series with the starts that were added in the others.
pub fn linked(views: &[View], solved: &Solved) -> Vec<View> {
    let starts_of = |view: &View| match kind_of(view, solved).name() {
        "phase" => phase::starts(view, solved),
        "slope" => slope::starts(view, solved),
        _ => Vec::new(),
    };
    let starts: Vec<Start> = views.iter().flat_map(starts_of).collect();
    let mut views = views.to_vec();
    for view in views.iter_mut().filter(|view| kind_of(view, solved).name() == "time") {
        trajectories::share(view, &starts);
    }
    views
}

/// A kind's own controls, and boxes for the limits of its axes. An empty box shows the fitted ones.
pub fn controls(kind: &dyn Kind, view: &View, solved: &Solved, figure: &Figure) -> Vec<Control> {
    let mut controls = kind.controls(view, solved);
    if let Some(frame) = figure.frames.first() {
        let limits = |key, label, range| Control::typed(key, label, Form::Range, view, spell_range(range));
        let [across, up] = kind.takes_limits();
        if across {
            controls.push(limits("x_range", "Limits across", frame.x.range()));
        }
        if up && figure.frames.len() == 1 {
            controls.push(limits("y_range", "Limits up", frame.y.range()));
        }
    }
    controls
}

/// A view's figure with all of its jobs done, here and now.
pub fn finished(view: &View, solved: &Solved, pins: &[&Solved], size: Point) -> Figure {
    let kind = kind_of(view, solved);
    let draw = |results| kind.figure(view, &Scene { solved, ghosts: pins.to_vec(), results, size });
    let jobs = kind.jobs(view, &draw(Vec::new()), solved);
    let done: Vec<Option<Done>> = jobs.iter().map(|job| job.finish(job.run(None, &mut ()))).collect();
    draw(done.iter().map(Option::as_ref).collect())
}
