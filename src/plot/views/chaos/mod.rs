//! The Poincaré section and the orbit diagram. Workers find their points, share by share, and `cloud` draws them.

mod cloud;

use crate::inside::plot::{Axis, Control, Figure, Form, Frame, Gesture, Ink, Kind, Pen, Scene};
use crate::inside::study::chaos::{self, Cut, Direction, Returns, Share, Sweep, Task};
use crate::inside::study::formula::spell_range;
use crate::inside::study::sliders::{Slider, Sliders};
use crate::inside::study::{Done, Job, Solved, View};
use cloud::Cloud;

/// The jobs of one picture. Each covers the whole range, so the picture fills in evenly.
const MOST_SHARES: usize = 12;
const ONE_ORBIT: &str = "nothing";
/// Entries in a menu of names.
const MOST_CHOICES: usize = 200;

#[derive(Clone, Copy, PartialEq)]
pub enum Chaos {
    Section,
    Diagram,
}

impl Chaos {
    fn sliders(self, solved: &Solved) -> Sliders {
        Sliders::of(solved.text(), solved.model())
    }

    /// A diagram's is the first with a range of its own, unless one is chosen.
    fn swept<'a>(self, view: &View, solved: &Solved, sliders: &'a Sliders) -> Option<&'a Slider> {
        let mut all = sliders.list.iter().filter(|slider| slider.is_of_the_equations());
        let named = |label: &str| all.clone().find(|slider| slider.label == label);
        let chosen = view.text("vary").and_then(named);
        let ranged = solved.model().parameters.iter().find(|parameter| parameter.range.is_some());
        match self {
            Self::Section => chosen,
            Self::Diagram => chosen.or(ranged.and_then(|parameter| named(&parameter.name))).or(all.next()),
        }
    }

    fn sweep(self, view: &View, slider: &Slider) -> Sweep {
        let scale = slider.scale(None);
        let (key, count) = match self {
            Self::Section => ("range", chaos::SECTION_COUNT),
            Self::Diagram => ("x_range", chaos::DIAGRAM_COUNT),
        };
        let range = view.pair(key).unwrap_or([scale.low, scale.high]);
        Sweep { label: slider.label.clone(), range, is_log: scale.log && range[0] > 0.0 && range[1] > 0.0, count }
    }

    /// The quantities that are drawn. A section's are at first the two that its plane leaves free.
    fn names(self, view: &View, solved: &Solved) -> Vec<String> {
        let fixed = view.text("plane").and_then(|plane| solved.column(plane.split('=').next()?.trim()));
        let last = solved.names().len() - 1;
        let mut free = (0..).filter(|&column| Some(column) != fixed).map(|column| column.min(last));
        let keys: &[&str] = if self == Self::Section { &["x", "y"] } else { &["y"] };
        keys.iter().map(|key| solved.names()[view.column(key, solved, free.next().unwrap_or(0))].clone()).collect()
    }

    fn task(self, view: &View, solved: &Solved) -> Task {
        let names = self.names(view, solved);
        let direction = Direction::ALL[view.choice("direction", &Direction::NAMES)];
        let cut = match (view.text("plane"), view.text("period")) {
            (_, Some(period)) => Cut::Strobe(Some(period.into())),
            (Some(plane), None) => Cut::Plane(plane.into(), direction),
            (None, None) if self == Self::Diagram => Cut::Maxima(names[0].clone()),
            (None, None) => Cut::Usual(direction),
        };
        let mut sliders = self.sliders(solved);
        let sweep = self.swept(view, solved, &sliders).map(|slider| self.sweep(view, slider));
        // The swept slider's own value then changes no job, so dragging it costs nothing here.
        if let Some(sweep) = sweep.as_ref().filter(|_| !matches!(cut, Cut::Usual(_))) {
            let slider = solved.model().parameters.iter().find(|parameter| parameter.name == sweep.label);
            sliders.set(&sweep.label, slider.and_then(|parameter| parameter.range).unwrap_or(sweep.range)[1]);
        }
        let during = view.pair("during").unwrap_or_else(|| self.usual_times(solved));
        Task { text: sliders.text, options: solved.options().clone(), cut, during, names, sweep }
    }

    fn usual_times(self, solved: &Solved) -> [f64; 2] {
        chaos::usual_times(solved.problem(), self == Self::Diagram)
    }

    /// Older shares stay until the first new one comes, but the two are never mixed. Also says if it is all there.
    fn gather(task: &Task, results: &[Option<&Done>]) -> Option<(Returns, bool)> {
        let shares = results.iter().flatten().filter_map(|done| match done {
            Done::Returns(asked, returns) => Some((&**asked, &**returns)),
            _ => None,
        });
        let label = |task: &Task| task.sweep.as_ref().map(|sweep| sweep.label.clone());
        let mut comparable =
            shares.clone().filter(|share| share.0.names == task.names && label(share.0) == label(task));
        let (shown, _) = shares.clone().find(|share| share.0 == task).or(comparable.next())?;
        let returns = Returns::merged(shares.filter(|share| share.0 == shown).map(|share| share.1));
        let is_whole = shown == task && (returns.refusal.is_some() || returns.orbits.len() == task.count());
        Some((returns, is_whole))
    }

    /// The points of a view of either kind, once they are all there.
    pub fn csv(view: &View, solved: &Solved, results: &[Option<&Done>]) -> Option<String> {
        let kind = [Self::Section, Self::Diagram].into_iter().find(|kind| kind.name() == view.kind())?;
        let (returns, is_whole) = Self::gather(&kind.task(view, solved), results)?;
        (is_whole && returns.refusal.is_none()).then(|| returns.csv())
    }

    fn frame(self, view: &View, scene: &Scene, task: &Task, cloud: &Cloud) -> Frame {
        let fitted = |direction: usize, key: &str, title: &str| {
            view.zoomed_axis(key, false).unwrap_or_else(|| Axis::fit(cloud.along(direction), false)).titled(title)
        };
        let x = match task.sweep.as_ref().filter(|_| self == Self::Diagram) {
            Some(sweep) => Axis::new(sweep.range, sweep.is_log).titled(&sweep.label),
            None => fitted(0, "x_range", &task.names[0]),
        };
        let name = &task.names[task.names.len() - 1];
        let title = if matches!(task.cut, Cut::Maxima(_)) { format!("max {name}") } else { name.clone() };
        Frame::filling(scene.size, x, fitted(1, "y_range", &title))
    }
}

impl Kind for Chaos {
    fn name(&self) -> &'static str {
        match self {
            Self::Section => "section",
            Self::Diagram => "orbit-diagram",
        }
    }

    fn title(&self) -> &'static str {
        match self {
            Self::Section => "Poincaré section",
            Self::Diagram => "Orbit diagram",
        }
    }

    /// With fewer unknowns and no forcing, a solution can only settle or run away.
    fn suits(&self, solved: &Solved) -> bool {
        let [start, end] = solved.model().span();
        let dimensions = solved.unknown_count() + usize::from(!solved.is_autonomous());
        let is_lively = match self {
            Self::Section => dimensions >= 3 && solved.unknown_count() >= 2,
            Self::Diagram => dimensions >= 2 && !solved.model().parameters.is_empty(),
        };
        start < end && is_lively
    }

    fn controls(&self, view: &View, solved: &Solved) -> Vec<Control> {
        let sliders = self.sliders(solved);
        let swept = self.swept(view, solved, &sliders);
        let labels = sliders.list.iter().filter(|slider| slider.is_of_the_equations()).map(|slider| &*slider.label);
        let none = (*self == Self::Section).then_some(ONE_ORBIT);
        let labels: Vec<&str> = none.into_iter().chain(labels).take(MOST_CHOICES).collect();
        let vary =
            Control::choice("vary", "Vary", &labels, swept.map_or(ONE_ORBIT, |slider| &slider.label)).refitting();

        let names = self.names(view, solved);
        let quantities = &solved.names()[..solved.names().len().min(MOST_CHOICES)];
        let axis = |key, label, name: &str| Control::choice(key, label, quantities, name).refitting();
        let period = Control::typed("period", "Or each period of", Form::Formula, view, "2pi/ω").refitting();
        let during = Control::typed("during", "Times kept", Form::Range, view, spell_range(self.usual_times(solved)));
        if *self == Self::Diagram {
            return vec![vary.prominent(), axis("y", "Maxima of", &names[0]).prominent(), period, during];
        }
        let hint = format!("{} = 1", solved.names()[solved.present_count() - 1]);
        let direction = Direction::NAMES[view.choice("direction", &Direction::NAMES)];
        let mut controls = vec![
            axis("x", "Across", &names[0]),
            axis("y", "Up", &names[1]),
            Control::typed("plane", "Plane", Form::Queries, view, hint).refitting().prominent(),
            Control::choice("direction", "Crossing", &Direction::NAMES, direction).refitting(),
            period,
            during,
            vary,
        ];
        let range = |slider| spell_range(self.sweep(view, slider).range);
        controls.extend(swept.map(|slider| Control::typed("range", "Over", Form::Range, view, range(slider))));
        controls
    }

    fn jobs(&self, view: &View, _: &Figure, solved: &Solved) -> Vec<Job> {
        let task = self.task(view, solved);
        let of = task.count().min(MOST_SHARES);
        (0..of).map(|index| Job::Returns(Box::new(task.clone()), Share { index, of })).collect()
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure {
        let task = self.task(view, scene.solved);
        let Some((returns, is_whole)) = Self::gather(&task, &scene.results) else {
            return Figure::notice(scene.size, "Computing…");
        };
        if let Some(refusal) = &returns.refusal {
            let mut figure = Figure::notice(scene.size, "There is nothing to draw.");
            figure.add_finding(&refusal.message.replace('`', ""));
            return figure;
        }
        let cloud = Cloud::of(&returns);
        let frame = self.frame(view, scene, &task, &cloud);
        let mut figure = Figure::new(scene.size);
        figure.summary = format!("{} of {} against {}.", self.title(), frame.y.title, frame.x.title);
        figure.marks = cloud.marks(&frame, is_whole);
        if *self == Self::Diagram {
            let present = self.swept(view, scene.solved, &self.sliders(scene.solved)).map(|slider| slider.value);
            figure.marks.push(frame.rules(present, Pen::guide(Ink::Text)));
        }
        figure.add_finding(&returns.findings().join(" ").replace('`', ""));
        figure.frames.push(frame);
        figure
    }

    fn gesture(&self, view: &mut View, figure: &Figure, gesture: Gesture) {
        if let Some(frame) = figure.frames.first() {
            (0..2).for_each(|direction| view.move_axis(frame, direction, gesture));
        }
    }
}
