//! The views on the stage. Figures are composed as soon as a solve ends, and painted on the next frame.

use super::controls::{self, Menu};
use super::panel::Panel;
use crate::inside::plot::views::{kind_of, linked, of_study};
use crate::inside::plot::{Figure, Point, Scene, Theme};
use crate::inside::study::{Job, MOST_VIEWS, Solved, Study, View};
use crate::inside::web::browser::dom::{self, El};
use crate::inside::web::browser::wake;
use crate::inside::web::ui::theme;
use crate::inside::web::workers::{Slot, Solves};

/// What the figures were composed from, apart from the solution.
struct Composed {
    views: Vec<View>,
    ghosts: Vec<String>,
    theme: Theme,
}

#[derive(Default)]
pub struct Panels {
    pub list: Vec<Panel>,
    pub menus: Vec<Menu>,
    /// The one that a narrow screen shows.
    current: usize,
    /// The time that the views of one moment are drawn for, once the cursor has been used.
    moment: Option<f64>,
    composed: Option<Composed>,
    is_outdated: bool,
    is_unpainted: bool,
}

impl Panels {
    /// For another study.
    pub fn reset(&mut self) {
        self.moment = None;
        self.turn_to(0);
    }

    pub fn turn_to(&mut self, index: usize) {
        self.current = index;
        self.redraw();
    }

    /// Has the figures composed again for the next frame.
    pub fn redraw(&mut self) {
        self.is_outdated = true;
        wake::at_next_frame();
    }

    /// A change to the model alone is drawn when its solution comes.
    pub fn follow(&mut self, study: &Study) {
        let is_current = |composed: &Composed| {
            composed.views == study.views && composed.ghosts == study.ghosts && composed.theme == theme::current()
        };
        if !self.composed.as_ref().is_some_and(is_current) {
            self.redraw();
        }
    }

    /// Runs on every frame that is drawn.
    pub fn paint(&mut self, study: &Study, solves: &mut Solves) {
        while self.is_outdated {
            self.compose(study, solves);
        }
        if std::mem::take(&mut self.is_unpainted) {
            self.list.iter().for_each(Panel::paint);
            dom::id("views").announce("painted");
        }
    }

    pub fn compose(&mut self, study: &Study, solves: &mut Solves) {
        self.compose_once(study, solves);
        // What stands under a plot is known only with its figure, and takes some of its room.
        if self.list.iter().any(|panel| panel.is_drawn() && panel.figure.size != size_of(&panel.element)) {
            self.compose_once(study, solves);
        }
        dom::id("views").announce("composed");
    }

    fn compose_once(&mut self, study: &Study, solves: &mut Solves) {
        // First, so that a figure that cannot be made is not tried again on every frame.
        self.is_outdated = false;
        self.is_unpainted = true;
        self.composed =
            Some(Composed { views: study.views.clone(), ghosts: study.ghosts.clone(), theme: theme::current() });
        self.list.clear();

        let views = solves.solved().map(|solved| linked(&of_study(study, solved), solved)).unwrap_or_default();
        let elements = dom::id("views").repeat("view", views.len());
        dom::id("tabs").repeat("tab", views.len());
        dom::id("add-view").flag("disabled", !(1..MOST_VIEWS).contains(&views.len()));
        dom::id("unpin").show(!study.ghosts.is_empty());
        self.menus.resize_with(views.len(), Menu::default);

        let ghost_job = |text: &String| Job::Solve { text: text.clone(), options: study.options.clone() };
        let mut jobs: Vec<_> = (0..).map(Slot::Ghost).zip(study.ghosts.iter().map(ghost_job)).collect();
        if let Some(solved) = solves.solved() {
            self.arrange(&elements, &views, solved);
            // Measured after all of those changes, so that the browser lays out once.
            let sizes: Vec<Point> = elements.iter().map(size_of).collect();
            for (index, (element, view)) in elements.into_iter().zip(views).enumerate() {
                let mut panel = Panel { element, kind: kind_of(&view, solved), view, figure: Figure::default() };
                if sizes[index].iter().all(|&side| side >= 1.0) {
                    panel.figure = self.figure(&panel, index, sizes[index], study, solves);
                    let slots = (0..).map(|place| Slot::View(index, place));
                    jobs.extend(slots.zip(panel.kind.jobs(&panel.view, &panel.figure, solved)));
                }
                controls::show(&panel, solved, &mut self.menus[index]);
                panel.show_findings();
                self.list.push(panel);
            }
        }
        // The figures may show results that they turned out not to want any more.
        self.is_outdated = solves.want(jobs);
    }

    fn arrange(&self, elements: &[El], views: &[View], solved: &Solved) {
        let current = self.current.min(views.len().saturating_sub(1));
        let tabs = dom::id("tabs").all("button");
        for (index, view) in views.iter().enumerate() {
            let kind = kind_of(view, solved);
            let element = &elements[index];
            element.set("data-index", &index.to_string()).set("data-kind", kind.name());
            element.class("current", index == current);
            element.find("[data-action=close-view]").show(views.len() > 1);
            tabs[index].set_value(&index.to_string()).state("aria-pressed", index == current).text(&kind.label(view));
        }
    }

    pub fn figure(&self, panel: &Panel, index: usize, size: Point, study: &Study, solves: &Solves) -> Figure {
        let Some(solved) = solves.solved() else { return Figure::default() };
        let mut view = panel.view.clone();
        if let Some(t) = self.moment {
            view.set("t", t);
        }
        let ghosts = solves.ghosts(study.ghosts.len());
        panel.kind.figure(&view, &Scene { solved, ghosts, results: solves.results_of_view(index), size })
    }

    /// Draws the views of one moment again, if the cursor has moved.
    pub fn move_to(&mut self, moment: Option<f64>, study: &Study, solves: &Solves) {
        if std::mem::replace(&mut self.moment, moment) == moment {
            return;
        }
        for index in 0..self.list.len() {
            let panel = &self.list[index];
            if panel.kind.follows_cursor() && panel.is_drawn() {
                self.list[index].figure = self.figure(panel, index, panel.figure.size, study, solves);
                self.list[index].paint();
            }
        }
    }

    /// The place in a PDE's domain that a pointer at `at` in the `index`-th view points to.
    pub fn place_at(&self, index: usize, at: Point, solved: &Solved) -> Option<Point> {
        let panel = self.list.get(index)?;
        panel.kind.place_at(&panel.view, &panel.figure, solved, at)
    }
}

/// The room that a view has for its figure.
fn size_of(view: &El) -> Point {
    let element = view.find(".surface");
    [element.client_width(), element.client_height()].map(f64::from)
}
