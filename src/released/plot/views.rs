//! The kinds of view that were released, each drawn by the inside's of its name.

use super::kind::{Control, Input, Kind, Scene};
use crate::inside::plot::{self as inside, Figure, Gesture, Mark, Point};
use crate::released::study::{Job, Solved, View};

pub static KINDS: &[&dyn Kind] = &[
    &Shipped::Ode("time"),
    &Shipped::Ode("phase"),
    &Shipped::Ode("orbit"),
    &Shipped::Ode("table"),
    &Shipped::Ode("exponents"),
    &Shipped::Ode("modes"),
    &Shipped::Ode("intervals"),
    &Shipped::Ode("coefficients"),
    &Shipped::Ode("methods"),
    &Shipped::Ode("precision"),
    &Shipped::Ode("smoothing"),
    &Shipped::Ode("one-interval"),
    &Shipped::Ode("resolution"),
    &Shipped::Ode("basins"),
    &Shipped::Ode("band"),
    &Shipped::Ode("sensitivity"),
    &Shipped::Ode("response"),
];

static FIELD_KINDS: &[&dyn Kind] = &[
    &Shipped::Pde("map"),
    &Shipped::Pde("profile"),
    &Shipped::Pde("space-time"),
    &Shipped::Pde("probe"),
    &Shipped::Pde("cut"),
    &Shipped::Pde("subdomains"),
    &Shipped::Pde("spectrum"),
    &Shipped::Pde("table"),
    &Shipped::Pde("differences"),
    &Shipped::Pde("band"),
    &Shipped::Pde("sensitivity"),
    &Shipped::Pde("response"),
];

pub fn kinds(solved: &Solved) -> impl Iterator<Item = &'static dyn Kind> {
    let all = if solved.dimensions() == 0 { KINDS } else { FIELD_KINDS };
    all.iter().copied().filter(|kind| kind.suits(solved))
}

pub fn kind_of(view: &View, solved: &Solved) -> &'static dyn Kind {
    kinds(solved).find(|kind| kind.name() == view.kind()).or_else(|| kinds(solved).next()).unwrap_or(KINDS[0])
}

pub fn defaults(solved: &Solved) -> Vec<View> {
    let kinds: &[&str] = match solved.unknown_count() {
        _ if solved.dimensions() == 1 => &["profile", "space-time"],
        _ if solved.dimensions() == 2 => &["map", "probe", "cut"],
        _ if Shipped::Ode("band").suits(solved) => &["band", "response"],
        2 => &["time", "phase"],
        3 => &["time", "orbit"],
        _ => &["time"],
    };
    kinds.iter().map(|kind| View::of_kind(kind)).collect()
}

enum Shipped {
    Ode(&'static str),
    Pde(&'static str),
}

impl Shipped {
    fn inside(&self) -> &'static dyn inside::Kind {
        let (all, name) = match *self {
            Self::Ode(name) => (inside::views::KINDS, name),
            Self::Pde(name) => (inside::views::FIELD_KINDS, name),
        };
        *all.iter().find(|kind| kind.name() == name).expect("a kind keeps its name for good")
    }
}

/// `None` for a control of a sort that came later.
fn released(control: inside::Control) -> Option<Control> {
    let input = match control.input {
        inside::Input::Toggle(on) => Input::Toggle(on),
        inside::Input::Choice { choices, chosen } => Input::Choice { choices, chosen },
        inside::Input::Clear => Input::Clear,
        _ => return None,
    };
    Some(Control { key: control.key, label: control.label, input, refits: control.refits })
}

impl Kind for Shipped {
    fn name(&self) -> &'static str {
        self.inside().name()
    }

    fn title(&self) -> &'static str {
        self.inside().title()
    }

    fn label(&self, view: &View) -> String {
        self.inside().label(view)
    }

    fn suits(&self, solved: &Solved) -> bool {
        self.inside().suits(&solved.inside)
    }

    fn shown(&self, view: &View, solved: &Solved) -> Option<Vec<usize>> {
        self.inside().shown(view, &solved.inside)
    }

    fn shows_one(&self) -> bool {
        self.inside().shows_one()
    }

    fn follows_cursor(&self) -> bool {
        self.inside().follows_cursor()
    }

    fn controls(&self, view: &View, solved: &Solved) -> Vec<Control> {
        self.inside().controls(view, &solved.inside).into_iter().filter_map(released).collect()
    }

    fn jobs(&self, view: &View, figure: &Figure, solved: &Solved) -> Vec<Job> {
        let jobs = self.inside().jobs(view, figure, &solved.inside);
        jobs.into_iter().filter_map(|job| Job::of(job, solved)).collect()
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure {
        let results: Vec<_> = scene.results.iter().map(|&done| done?.inside(scene.solved)).collect();
        let scene = inside::Scene {
            solved: &scene.solved.inside,
            ghosts: scene.ghosts.iter().map(|ghost| &ghost.inside).collect(),
            results: results.iter().map(Option::as_ref).collect(),
            size: scene.size,
        };
        self.inside().figure(view, &scene)
    }

    fn cursor(&self, view: &View, figure: &Figure, t: f64, values: &[f64]) -> Vec<Mark> {
        self.inside().cursor(view, figure, t, values)
    }

    fn time_at(&self, figure: &Figure, at: Point) -> Option<f64> {
        self.inside().time_at(figure, at)
    }

    fn probe(&self, view: &View, solved: &Solved) -> Point {
        self.inside().probe(view, &solved.inside)
    }

    fn place_at(&self, view: &View, figure: &Figure, solved: &Solved, at: Point) -> Option<Point> {
        self.inside().place_at(view, figure, &solved.inside, at)
    }

    fn gesture(&self, view: &mut View, figure: &Figure, gesture: Gesture) {
        self.inside().gesture(view, figure, gesture);
    }
}
