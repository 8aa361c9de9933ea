//! The views on the stage. Figures are composed as soon as there is something new, and painted on the next frame.

use web_sys::Event;

use super::actions::theme;
use super::app::App;
use super::canvas::Canvas;
use super::controls::{self, Menu};
use super::dom::{self, El};
use super::solves::Slot;
use crate::inside::plot::views::{self, kind_of, kinds};
use crate::inside::plot::{Figure, Kind, Mark, Point, Scene};
use crate::inside::study::{Job, MOST_GHOSTS, MOST_VIEWS, Study, View};

#[derive(Default)]
pub struct Panels {
    pub list: Vec<Panel>,
    /// The one that a narrow screen shows.
    pub current: usize,
    /// The study's views and ghosts when the figures were composed.
    composed: (Vec<View>, Vec<String>),
    is_outdated: bool,
    is_unpainted: bool,
    pub is_frame_due: bool,
}

impl Panels {
    pub fn is_behind(&self, study: &Study) -> bool {
        self.composed.0 != study.views || self.composed.1 != study.ghosts
    }
}

pub struct Panel {
    pub element: El,
    pub kind: &'static dyn Kind,
    pub view: View,
    pub figure: Figure,
    menu: Menu,
}

pub fn bind() {
    dom::on_resize(&dom::id("views"), App::redraw);
    // Moving to a screen of another density changes no size.
    dom::on(&dom::window(), "resize", |app, _: Event| app.redraw());
    dom::on(&dom::id("views"), "change", controls::changed);
}

/// The place in the study of the view that holds `element`.
pub fn index_of(element: &El) -> Option<usize> {
    element.closest(".view")?.get("data-index").parse().ok()
}

impl App {
    pub fn views(&self) -> Vec<View> {
        let is_named = |kind: &dyn Kind| self.study.views.iter().any(|view| view.kind() == kind.name());
        match &self.solves.solved {
            Some(solved) if !kinds(solved).any(is_named) => views::defaults(solved),
            _ => self.study.views.clone(),
        }
    }

    pub fn edit_views(&mut self, source: &str, change: &dyn Fn(&mut Vec<View>)) {
        let mut views = self.views();
        change(&mut views);
        if views != self.views() {
            self.edit(source, |study| study.views = views);
        }
    }

    pub fn edit_view(&mut self, index: usize, source: &str, change: &dyn Fn(&mut View)) {
        self.edit_views(&format!("{source} {index}"), &|views| views.get_mut(index).map_or((), change));
    }

    /// Adds a kind that is not on the stage yet, if there is one.
    pub fn add_view(&mut self) {
        let Some(solved) = &self.solves.solved else { return };
        let is_shown = |name| self.panels.list.iter().any(|panel| panel.kind.name() == name);
        let Some(kind) = kinds(solved).min_by_key(|kind| is_shown(kind.name())) else { return };
        self.panels.current = self.panels.list.len();
        self.edit_views("add", &|views| {
            views.push(views.first().cloned().unwrap_or_default().turned_into(kind.name()))
        });
    }

    pub fn pin(&mut self) {
        let Some(text) = self.solves.solved.as_ref().map(|solved| solved.text().to_owned()) else { return };
        self.edit("pin", |study| {
            study.ghosts.retain(|ghost| *ghost != text);
            study.ghosts.push(text);
            study.ghosts.drain(..study.ghosts.len().saturating_sub(MOST_GHOSTS));
        });
    }

    /// Has the figures composed again for the next frame.
    pub fn redraw(&mut self) {
        self.panels.is_outdated = true;
        self.request_frame();
    }

    pub fn request_frame(&mut self) {
        if !std::mem::replace(&mut self.panels.is_frame_due, true) {
            let _ = dom::window().request_animation_frame(&dom::once(|app, _| app.frame()));
            self.show_busy();
        }
    }

    fn frame(&mut self) {
        while self.panels.is_outdated {
            self.compose();
        }
        self.panels.is_frame_due = false;
        if std::mem::take(&mut self.panels.is_unpainted) {
            self.panels.list.iter().for_each(Panel::paint);
            dom::id("views").announce("painted");
        }
        self.show_cursor();
        self.show_busy();
    }

    pub fn compose(&mut self) {
        let views = if self.solves.solved.is_some() { self.views() } else { Vec::new() };
        let elements = dom::id("views").repeat("view", views.len());
        let tabs = dom::id("tabs").repeat("tab", views.len());
        let current = self.panels.current.min(views.len().saturating_sub(1));
        dom::id("add-view").flag("disabled", !(1..MOST_VIEWS).contains(&views.len()));
        dom::id("unpin").show(!self.study.ghosts.is_empty());
        let mut menus = std::mem::take(&mut self.panels.list).into_iter().map(|panel| panel.menu);

        let ghost_job = |text: &String| Job::Solve { text: text.clone(), options: self.study.options.clone() };
        let mut jobs: Vec<_> = (0..).map(Slot::Ghost).zip(self.study.ghosts.iter().map(ghost_job)).collect();
        let ghosts: Vec<_> = jobs.iter().filter_map(|(slot, _)| self.solves.result(*slot)?.solved()).collect();
        if let Some(solved) = &self.solves.solved {
            for (index, ((element, tab), view)) in elements.iter().zip(&tabs).zip(&views).enumerate() {
                element.set("data-index", &index.to_string()).class("current", index == current);
                element.set("data-kind", kind_of(view, solved).name());
                element.find("[data-action=close-view]").show(views.len() > 1);
                tab.set_value(&index.to_string())
                    .state("aria-pressed", index == current)
                    .text(&kind_of(view, solved).label(view));
            }
            // Measured after all of those changes, so that the browser lays out once.
            let sizes: Vec<Point> = elements.iter().map(|element| size_of(&element.find(".surface"))).collect();
            for (index, ((element, view), size)) in elements.into_iter().zip(views).zip(sizes).enumerate() {
                let kind = kind_of(&view, solved);
                let scene = Scene { solved, ghosts: ghosts.clone(), results: self.solves.results_of_view(index), size };
                let is_hidden = size[0] < 1.0 || size[1] < 1.0;
                let figure = if is_hidden { Figure::default() } else { kind.figure(&self.at_cursor(&view), &scene) };
                if !is_hidden {
                    jobs.extend((0..).map(|place| Slot::View(index, place)).zip(kind.jobs(&view, &figure, solved)));
                }
                let mut panel = Panel { element, kind, view, figure, menu: Menu::default() };
                panel.menu = controls::show(&panel, solved, menus.next());
                self.panels.list.push(panel);
            }
        }
        // The figures may show results that they turned out not to want any more.
        self.panels.is_outdated = self.solves.want(jobs);
        self.panels.is_unpainted = true;
        self.panels.composed = (self.study.views.clone(), self.study.ghosts.clone());
        self.request_frame();
        self.dispatch();
        dom::id("views").announce("composed");
    }
}

fn size_of(element: &El) -> Point {
    [element.client_width(), element.client_height()].map(f64::from)
}

impl Panel {
    pub fn canvas(&self, selector: &str) -> Option<Canvas> {
        Canvas::blank(&self.element.find(selector), self.figure.size, dom::window().device_pixel_ratio(), theme())
    }

    /// Shows the cursor's marks over the figure.
    pub fn overlay(&self, marks: &[Mark]) {
        self.element.find(".overlay").show(!marks.is_empty());
        if !marks.is_empty() {
            self.canvas(".overlay").inspect(|canvas| canvas.marks(marks));
        }
    }

    pub fn paint(&self) {
        let (plot, values, figure) = (self.element.find(".plot"), self.element.find(".values"), &self.figure);
        plot.show(figure.table.is_empty()).set("aria-label", &figure.summary);
        values.show(!figure.table.is_empty());
        if let Some(canvas) = self.canvas(".base") {
            canvas.figure(figure);
        }
        // For scripts that need to know where the data is, such as the one that crops the gallery's pictures.
        let frames = figure.frames.iter().map(|frame| {
            let ([left, right], [bottom, top], area) = (frame.x.range(), frame.y.range(), frame.area);
            [area.left, area.top, area.right, area.bottom, left, top, right, bottom]
        });
        plot.set("data-frames", &format!("{:?}", frames.collect::<Vec<_>>()));

        values.find("p").text(&figure.caption).show(!figure.caption.is_empty());
        let table = values.find("table");
        table.clear();
        for (index, cells) in figure.table.iter().enumerate() {
            let row = dom::create("tr");
            for cell in cells {
                row.add(dom::create(if index == 0 { "th" } else { "td" }).text(cell));
            }
            table.add(&row);
        }
    }
}
