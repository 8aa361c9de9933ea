//! A view's bar: its kind, the quantities that it shows, and the settings that the kind declares.

use super::field;
use super::panel::{Panel, index_of};
use crate::inside::plot::views::{controls, kind_of, kinds};
use crate::inside::plot::{Control, Ink, ZOOM_KEYS};
use crate::inside::study::Solved;
use crate::inside::study::labels::Labels;
use crate::inside::web::browser::dom::{self, El};
use crate::inside::web::state::search::Search;
use crate::inside::web::state::views::Views;
use crate::inside::web::ui::theme;

/// With more quantities than this, the chips are those that are drawn and those that a search box finds.
const MOST_UNSEARCHED: usize = 14;
const MOST_CHIPS: usize = 40;

/// What a bar's lists were built from. They are rebuilt only when that changes, so an open one stays open.
#[derive(Default)]
pub struct Menu {
    kinds: Vec<&'static str>,
    controls: Vec<Control>,
}

pub fn show(panel: &Panel, solved: &Solved, menu: &mut Menu) {
    show_kinds(panel, solved, menu);
    show_controls(panel, solved, menu);
    show_chips(panel, solved);
    panel.element.find(".fit").show(ZOOM_KEYS.iter().any(|key| panel.view.has(key)));
    panel.element.find("[data-action=export-branches]").show(panel.kind.name() == "branches");
    for button in panel.element.all(".picture") {
        button.show(panel.figure.table.is_empty());
    }
    let may_move = panel.kind.follows_cursor() || !panel.figure.legend.is_empty();
    for button in panel.element.all(".animation") {
        button.show(may_move && panel.figure.table.is_empty());
    }
}

fn show_kinds(panel: &Panel, solved: &Solved, menu: &mut Menu) {
    let select = panel.element.find(".kind");
    let names: Vec<_> = kinds(solved).map(|kind| kind.name()).collect();
    if names != menu.kinds {
        menu.kinds = names;
        select.clear();
        for kind in kinds(solved) {
            select.add(dom::create("option").set("value", kind.name()).text(kind.title()));
        }
    }
    select.set_value(panel.kind.name());
}

fn show_controls(panel: &Panel, solved: &Solved, menu: &mut Menu) {
    let controls = controls(panel.kind, &panel.view, solved, &panel.figure);
    let is_same_list = controls.len() == menu.controls.len()
        && controls.iter().zip(&menu.controls).all(|(new, old)| field::is_alike(new, old));
    if !is_same_list {
        build_controls(&panel.element, &controls);
    }
    for (index, control) in controls.iter().enumerate() {
        // A box that holds a refused text keeps it, until its setting changes.
        if !is_same_list || *control != menu.controls[index] {
            field::fill(&panel.element.find(&format!("[data-control='{index}']")), control);
        }
    }
    menu.controls = controls;
}

fn build_controls(view: &El, controls: &[Control]) {
    let focused = view.all("[name]").into_iter().find(El::has_focus).map(|field| field.get("name"));
    let menu = view.find(".controls");
    let tools = view.find(".tools");
    menu.clear();
    tools.clear();
    for (index, control) in controls.iter().enumerate() {
        let list = if control.is_prominent { &tools } else { &menu };
        list.add(field::build(control).set("data-control", &index.to_string()));
    }
    if let Some(field) = view.all("[name]").iter().find(|field| Some(field.get("name")) == focused) {
        let _ = field.focus();
    }
}

fn show_chips(panel: &Panel, solved: &Solved) {
    let shown = panel.kind.shown(&panel.view, solved);
    let count = if shown.is_some() { solved.names().len() } else { 0 };
    let search = Search::new(&panel.element.find(".finder").show(count > MOST_UNSEARCHED).value());
    let labels = Labels::of(solved.text());
    let has_chip = |column: &usize| match &shown {
        _ if count <= MOST_UNSEARCHED => true,
        Some(shown) if search.is_empty() => shown.contains(column),
        _ => search.finds(&[&labels.beside(&solved.names()[*column])]),
    };
    let columns: Vec<usize> = (0..count).filter(has_chip).take(MOST_CHIPS).collect();
    for (chip, column) in panel.element.find(".chips").repeat("chip", columns.len()).iter().zip(columns) {
        let name = &solved.names()[column];
        let entry = panel.figure.legend.iter().find(|entry| entry.column == column);
        let ink = entry.map_or(Ink::Series(column), |entry| entry.ink);
        chip.set_value(name).css("--ink", &theme::current().css(ink));
        chip.state("aria-pressed", shown.as_ref().is_some_and(|shown| shown.contains(&column)));
        chip.find("span").text(&labels.beside(entry.map_or(name, |entry| &entry.label)));
    }
    reveal_drawn_chip(&panel.element.find(".chips"));
}

/// A row that is too narrow starts at the first quantity that is drawn, until the user scrolls it.
fn reveal_drawn_chip(row: &El) {
    let Some(chip) = row.all("[aria-pressed=true]").into_iter().next() else { return };
    let [chip, room] = [&chip, row].map(|element| element.get_bounding_client_rect());
    if row.scroll_left() == 0 && chip.right() > room.right() {
        row.set_scroll_left((chip.left() - room.left()) as i32);
    }
}

/// Takes the value of a field or button of a view.
pub fn read(views: &mut Views, menus: &[Menu], element: &El) {
    let Some(index) = index_of(element) else { return };
    if element.class_list().contains("kind") {
        return views.edit(index, "kind", |view| *view = view.turned_into(&element.value()));
    }
    // By its place, since two controls may share a setting, as those that add and clear points do.
    let place = element.closest("[data-control]").and_then(|field| field.get("data-control").parse::<usize>().ok());
    let Some(control) = place.and_then(|place| menus.get(index)?.controls.get(place)) else { return };
    let solved = views.solved;
    views.edit(index, control.key, |view| {
        if field::read(element, control, view, solved) && control.refits {
            view.clear(&ZOOM_KEYS);
        }
    });
}

/// Shows or hides the quantity of a chip.
pub fn toggle_name(views: &mut Views, chip: &El) {
    let Some(index) = index_of(chip) else { return };
    let Some(view) = views.list().into_iter().nth(index) else { return };
    let solved = views.solved;
    let kind = kind_of(&view, solved);
    let shown = kind.shown(&view, solved).filter(|_| !kind.shows_one()).unwrap_or_default();
    let stays = |(column, name): &(usize, &String)| shown.contains(column) != (**name == chip.value());
    let names: Vec<String> = solved.names().iter().enumerate().filter(stays).map(|(_, name)| name.clone()).collect();
    views.edit(index, "show", |view| view.set("show", names));
}
