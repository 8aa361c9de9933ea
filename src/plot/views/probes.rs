//! The views of the paper's experiments. Each is a probe of `study::probes`, and differs here only in its controls.

use crate::inside::analysis::exponents::MOST_UNKNOWNS;
use crate::inside::plot::{Control, Figure, Gesture, Input, Kind, Scene, ZOOM_KEYS, chart};
use crate::inside::study::probes::{
    Chart, comparison, diagnostics, differences, iteration, resolution, roots, smoothing, steps,
};
use crate::inside::study::{Done, Job, Method, Options, Solved, View};

pub struct Probe {
    name: &'static str,
    title: &'static str,
    suits: fn(&Solved) -> bool,
    /// The keys of its settings.
    keys: &'static [&'static str],
    parts: fn(&View) -> usize,
}

const fn probe(name: &'static str, title: &'static str, keys: &'static [&'static str]) -> Probe {
    Probe { name, title, keys, suits: |_| true, parts: |_| 1 }
}

pub static EXPONENTS: Probe = Probe {
    suits: |solved| solved.unknown_count() <= MOST_UNKNOWNS,
    ..probe("exponents", "Lyapunov exponents", &["log_x", "log_y", "window"])
};
pub static MODES: Probe = probe("modes", "Steepness and modes", &[]);
pub static INTERVALS: Probe = probe("intervals", "Intervals", &["log_x"]);
pub static COEFFICIENTS: Probe = probe("coefficients", "Inside an interval", &["interval"]);
pub static METHODS: Probe = Probe {
    parts: |view| comparison::chosen(view).len(),
    ..probe("methods", "Methods compared", &["table", "unknown", "log_x", "methods"])
};
pub static PRECISION: Probe =
    Probe { parts: comparison::precision_parts, ..probe("precision", "Work and precision", &["fixed", "methods"]) };
pub static DIFFERENCES: Probe = Probe {
    suits: |solved| solved.dimensions() == 1,
    parts: differences::parts,
    ..probe("differences", "Against finite differences", &["table"])
};
pub static SMOOTHING: Probe =
    Probe { parts: |_| smoothing::FORMS.len(), ..probe("smoothing", "Smoothing", &["table", "unknown", "log_x"]) };
pub static ONE_INTERVAL: Probe = Probe {
    suits: |solved| solved.model().events.is_empty(),
    parts: |view| 1 + usize::from(view.is_on("average")),
    ..probe("one-interval", "In one interval", &["order", "unknown", "average"])
};
pub static RESOLUTION: Probe = probe("resolution", "Modes needed", &["curve"]);
pub static BASINS: Probe =
    Probe { suits: |solved| solved.unknown_count() == 2, ..probe("basins", "Root solver's map", &["solver"]) };
pub static SIR: Probe = probe("sir", "SIR at work", &["iterates", "interval", "length", "unknown", "sub_iterations"]);
pub static STEPS: Probe = probe("steps", "Steps (Euler, Heun, RK4)", &["steps", "method", "unknown", "table"]);
pub static SLICES: Probe =
    Probe { suits: |solved| solved.model().events.is_empty(), ..probe("slices", "Parallel in time", &[]) };
pub static TRANSFORM: Probe = Probe {
    suits: |solved| solved.model().events.is_empty() && solved.unknown_count() <= MOST_UNKNOWNS,
    ..probe("transform", "Chaos transformed", &[])
};

const MOST_INTERVALS_LISTED: usize = 200;

/// Whether the study asks for a stepper with steps that can be told apart.
pub fn has_few_steps(options: &Options) -> bool {
    options.method.formula().is_some() && options.steps.is_some_and(|count| count <= steps::MOST_STEPS)
}

impl Probe {
    /// Whether it is drawn over the window that the user moves, and so computed anew for each.
    fn is_map(&self) -> bool {
        self.keys.contains(&"solver")
    }
}

impl Kind for Probe {
    fn name(&self) -> &'static str {
        self.name
    }

    fn title(&self) -> &'static str {
        self.title
    }

    fn label(&self, view: &View) -> String {
        match view.amount("order") {
            _ if self.is_map() => roots::SOLVERS[view.choice("solver", &roots::SOLVERS)].into(),
            _ if view.is_on("iterates") => "Iterates".into(),
            _ if view.is_on("table") => "Table".into(),
            Some(order) => format!("K = {order}"),
            None => self.title.into(),
        }
    }

    fn suits(&self, solved: &Solved) -> bool {
        solved.problem().supplement.is_none() && (self.suits)(solved)
    }

    fn controls(&self, view: &View, solved: &Solved) -> Vec<Control> {
        let mut controls = Vec::new();
        for &key in self.keys {
            let toggle = |label| Control::toggle(key, label, view.is_on(key)).refitting();
            let one_of =
                |label, choices: &[&str]| Control::choice(key, label, choices, choices[view.choice(key, choices)]);
            let amount = |label, choices: &[&str], default: f64| {
                Control::choice(key, label, choices, &view.amount(key).unwrap_or(default).to_string())
            };
            controls.push(match key {
                "average" => toggle("Running average (TA) too"),
                "curve" => one_of("Curve", &resolution::CURVES).refitting(),
                "fixed" => toggle("Equal steps"),
                "interval" => {
                    let count = solved.solution().pieces.len();
                    let numbers = (1..=count).step_by(count / MOST_INTERVALS_LISTED + 1);
                    let numbers: Vec<String> = numbers.map(|number| number.to_string()).collect();
                    amount("Interval", &numbers.iter().map(String::as_str).collect::<Vec<_>>(), 1.0)
                }
                "iterates" => toggle("Show the iterates"),
                "length" => one_of("Its length", &iteration::LENGTHS).refitting(),
                "method" => {
                    let chosen = steps::method(view, solved.options()).label();
                    Control::choice(key, "Method", &steps::labels(), chosen).prominent()
                }
                "steps" => {
                    let value = steps::count(view, solved.options());
                    Control::new(key, "Steps", Input::Slider { value, range: [1, steps::MOST_STEPS] }).prominent()
                }
                "log_x" => toggle("Logarithmic time"),
                "log_y" => toggle("Logarithmic sizes"),
                "order" => amount("Order K", &smoothing::ORDERS, smoothing::DEFAULT_ORDER),
                "solver" => one_of("Solver", &roots::SOLVERS),
                "sub_iterations" => toggle("SIR with sub-iterations"),
                "table" => toggle("As a table"),
                "unknown" => {
                    let names = solved.names()[..solved.unknown_count()].iter().map(String::as_str);
                    one_of("Unknown", &names.collect::<Vec<_>>())
                }
                "window" => amount("τ, as a share", &["0.01", "0.03", "0.1", "0.3"], diagnostics::WINDOW),
                _ => {
                    let toggle = |&(_, key, label)| Control::toggle(key, label, view.flag(key) != Some(false));
                    controls.extend(Method::ALL[..comparison::METHODS].iter().map(toggle));
                    continue;
                }
            });
        }
        controls
    }

    fn jobs(&self, view: &View, _: &Figure, solved: &Solved) -> Vec<Job> {
        let mut view = view.clone();
        view.clear(if self.is_map() { &[] } else { &ZOOM_KEYS });
        let job = |part| Job::Probe {
            text: solved.text().into(),
            options: solved.options().clone(),
            view: view.clone(),
            part,
        };
        (0..(self.parts)(&view)).map(job).collect()
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure {
        let (jobs, mut chart) = (self.jobs(view, &Figure::default(), scene.solved), Chart::default());
        let parts = scene.results.iter().zip(&jobs).filter_map(|(done, wanted)| match done {
            Some(Done::Chart(job, chart)) if matches!(&**job, Job::Probe { view, .. } if view.kind() == self.name) => {
                Some((**job == *wanted, chart))
            }
            _ => None,
        });
        // Older parts stay until the first new one comes, but the two are never mixed.
        let fresh = parts.clone().filter(|part| part.0).count();
        parts.filter(|part| part.0 || fresh == 0).for_each(|part| chart.merge(part.1));
        if chart.scales.is_empty() && chart.notes.is_empty() {
            return Figure::notice(
                scene.size,
                if jobs.is_empty() { "Pick a method in the settings." } else { "Computing…" },
            );
        }
        chart::draw(&chart, view, scene.size)
    }

    fn gesture(&self, view: &mut View, figure: &Figure, gesture: Gesture) {
        let Some(frame) = figure.frames.first() else { return };
        match gesture {
            Gesture::Tap { at } if self.name == EXPONENTS.name => view.set("at", frame.values(at)[0]),
            _ => (0..=usize::from(self.is_map())).for_each(|direction| view.move_axis(frame, direction, gesture)),
        }
    }
}
