//! A view's bar: its kind, the quantities that it shows, and the settings that the kind declares.

use web_sys::Event;

use super::actions::theme;
use super::app::App;
use super::dom::{self, El};
use super::panels::{Panel, index_of};
use crate::inside::plot::views::kinds;
use crate::inside::plot::{Control, Ink, Input, ZOOM_KEYS};
use crate::inside::study::Solved;

const MOST_CHIPS: usize = 40;
const MOST_CHOICES: usize = 200;

/// What a bar's lists were built from. They are rebuilt only when that changes, so an open one stays open.
#[derive(Default)]
pub struct Menu {
    kinds: Vec<&'static str>,
    controls: Vec<Control>,
}

pub fn show(panel: &Panel, solved: &Solved, old: Option<Menu>) -> Menu {
    let (element, old) = (&panel.element, old.unwrap_or_default());
    let kinds: Vec<_> = kinds(solved).collect();
    let menu = Menu {
        kinds: kinds.iter().map(|kind| kind.name()).collect(),
        controls: panel.kind.controls(&panel.view, solved),
    };

    let select = element.find(".kind");
    if menu.kinds != old.kinds {
        select.clear();
        for kind in kinds {
            select.add(dom::create("option").set("value", kind.name()).text(kind.title()));
        }
    }
    select.set_value(panel.kind.name());

    if menu.controls != old.controls {
        let list = element.find(".controls");
        let focused = list.all("[name]").into_iter().find(El::has_focus).map(|field| field.get("name"));
        list.clear();
        for control in &menu.controls {
            list.add(&build(control));
        }
        let _ = list.all("[name]").iter().find(|field| Some(field.get("name")) == focused).map(|field| field.focus());
    }
    element.find(".fit").show(ZOOM_KEYS.iter().any(|key| panel.view.has(key)));
    for button in element.all(".picture") {
        button.show(panel.figure.table.is_empty());
    }
    show_chips(panel, solved);
    menu
}

fn build(control: &Control) -> El {
    let element = match &control.input {
        Input::Toggle(on) => {
            let element = dom::instance("toggle");
            element.find("input").set("name", control.key).set_checked(*on);
            element
        }
        Input::Choice { choices, chosen } => {
            let element = dom::instance("choice");
            let select = element.find("select");
            for choice in choices.iter().take(MOST_CHOICES) {
                select.add(dom::create("option").text(choice));
            }
            select.set("name", control.key).set_value(chosen);
            element
        }
        Input::Clear => dom::instance("clear").set("name", control.key).clone(),
    };
    element.find("span").text(control.label);
    element
}

fn show_chips(panel: &Panel, solved: &Solved) {
    let shown = panel.kind.shown(&panel.view, solved);
    let count = if shown.is_some() { solved.names().len().min(MOST_CHIPS) } else { 0 };
    for (column, chip) in panel.element.find(".chips").repeat("chip", count).iter().enumerate() {
        let name = &solved.names()[column];
        let entry = panel.figure.legend.iter().find(|entry| entry.column == column);
        chip.set_value(name).css("--ink", &theme().css(Ink::Series(column)));
        chip.state("aria-pressed", shown.as_ref().is_some_and(|shown| shown.contains(&column)));
        chip.find("span").text(entry.map_or(name, |entry| &entry.label));
    }
}

pub fn changed(app: &mut App, event: Event) {
    let Some(field) = dom::target(&event, "select, input") else { return };
    if let Some(index) = index_of(&field).filter(|_| field.class_list().contains("kind")) {
        return app.edit_view(index, "kind", &|view| *view = view.turned_into(&field.value()));
    }
    app.use_control(&field);
}

impl App {
    pub fn use_control(&mut self, field: &El) {
        let (Some(index), Some(solved)) = (index_of(field), &self.solves.solved) else { return };
        let Some(panel) = self.panels.list.get(index) else { return };
        let controls = panel.kind.controls(&panel.view, solved);
        let Some(control) = controls.iter().find(|control| control.key == field.get("name")) else { return };
        self.edit_view(index, control.key, &|view| {
            match control.input {
                Input::Toggle(_) => view.set(control.key, field.is_checked()),
                Input::Choice { .. } => view.set(control.key, field.value()),
                Input::Clear => view.clear(&[control.key]),
            }
            view.clear(if control.refits { &ZOOM_KEYS } else { &[] });
        });
    }

    /// Shows or hides the quantity of a chip.
    pub fn toggle_name(&mut self, chip: &El) {
        let (Some(index), Some(solved)) = (index_of(chip), &self.solves.solved) else { return };
        let (Some(panel), Some(view)) = (self.panels.list.get(index), self.views().into_iter().nth(index)) else {
            return;
        };
        let shown = panel.kind.shown(&view, solved).filter(|_| !panel.kind.shows_one()).unwrap_or_default();
        let stays = |(column, name): &(usize, &String)| shown.contains(column) != (**name == chip.value());
        let names: Vec<String> =
            solved.names().iter().enumerate().filter(stays).map(|(_, name)| name.clone()).collect();
        self.edit_view(index, "show", &|view| view.set("show", names.clone()));
    }
}
