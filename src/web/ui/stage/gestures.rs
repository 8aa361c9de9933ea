//! Mouse, touch and keys on a plot, turned into the gestures that views understand.

use web_sys::{KeyboardEvent, MouseEvent, PointerEvent, WheelEvent};

use super::cursor::Cursor;
use super::panel::index_of;
use super::panels::Panels;
use crate::inside::plot::{Gesture, Point, Scene, distance};
use crate::inside::web::browser::dom::{self, El};
use crate::inside::web::state::views::Views;
use crate::inside::web::workers::Solves;

/// A press that moves fewer pixels than this is a tap.
const TAP_REACH: f64 = 5.0;
const KEY_PIXELS: f64 = 30.0;
const KEY_FACTOR: f64 = 1.4;
/// For a wheel that counts lines.
const LINE_PIXELS: f64 = 30.0;
/// The logarithm of the zoom for each pixel of a wheel, and of a touchpad's pinch.
const WHEEL_RATE: f64 = 0.003;
const PINCH_RATE: f64 = 0.01;
/// The logarithm of the largest zoom in one event.
const LARGEST_TURN: f64 = 0.7;

/// The pointers that are down on a plot.
#[derive(Default)]
pub struct Pointers {
    down: Vec<(i32, Point)>,
    start: Point,
    has_moved: bool,
}

/// All that a gesture acts on.
pub struct Plots<'a> {
    pub pointers: &'a mut Pointers,
    pub cursor: &'a mut Cursor,
    pub panels: &'a Panels,
    pub solves: &'a Solves,
    pub views: Views<'a>,
}

impl Plots<'_> {
    pub fn press(&mut self, event: &PointerEvent) {
        let Some((plot, index, at)) = locate(event).filter(|_| event.button() == 0) else { return };
        // Otherwise a drag that is released outside an iframe would stick.
        let _ = plot.set_pointer_capture(event.pointer_id());
        if event.is_primary() {
            *self.pointers = Pointers { start: at, ..Pointers::default() };
        }
        self.pointers.down.push((event.pointer_id(), at));
        self.pointers.has_moved = self.pointers.down.len() > 1;
        self.cursor.hover(self.panels, index, at);
    }

    pub fn drag(&mut self, event: &PointerEvent) {
        let Some((_, index, at)) = locate(event) else { return };
        let Pointers { down, start, has_moved } = self.pointers;
        let Some(moved) = down.iter().position(|&(id, _)| id == event.pointer_id()) else {
            return self.cursor.hover(self.panels, index, at);
        };
        let start = *start;
        *has_moved |= distance(start, at) > TAP_REACH;
        if !*has_moved {
            return;
        }
        let from = std::mem::replace(&mut down[moved].1, at);
        let by = [0, 1].map(|k| (at[k] - from[k]) / down.len() as f64);
        let other = (down.len() == 2).then(|| down[1 - moved].1);
        self.cursor.end_hover();
        self.apply(index, Gesture::Drag { start, by });
        if let Some(other) = other {
            let factor = distance(at, other).max(1.0) / distance(from, other).max(1.0);
            self.apply(index, Gesture::Zoom { at: [0, 1].map(|k| (at[k] + other[k]) / 2.0), factor });
        }
    }

    pub fn release(&mut self, event: &PointerEvent) {
        let was_tap = self.pointers.down.len() == 1 && !self.pointers.has_moved;
        self.pointers.down.retain(|&(id, _)| id != event.pointer_id());
        if let Some((_, index, at)) = locate(event).filter(|_| was_tap) {
            self.apply(index, Gesture::Tap { at });
        }
    }

    pub fn abandon(&mut self) {
        self.pointers.down.clear();
    }

    /// A finger leaves when it lifts, and its read-out should stay.
    pub fn leave(&mut self, event: &PointerEvent) {
        if event.pointer_type() != "touch" {
            self.cursor.end_hover();
        }
    }

    pub fn wheel(&mut self, event: &WheelEvent) {
        // Where the page scrolls, the wheel is the page's. A touchpad's pinch arrives with Ctrl.
        let root = dom::root();
        let scrolls = root.class_list().contains("embed") || root.scroll_height() > root.client_height();
        let zooms = !scrolls || event.ctrl_key() || event.meta_key();
        let Some((plot, index, at)) = locate(event).filter(|_| zooms) else { return };
        event.prevent_default();
        // The key that resets the zoom must not go to the editor.
        let _ = plot.focus();
        let unit = if event.delta_mode() == WheelEvent::DOM_DELTA_PIXEL { 1.0 } else { LINE_PIXELS };
        let rate = if event.ctrl_key() { PINCH_RATE } else { WHEEL_RATE };
        let turn = (-event.delta_y() * unit * rate).clamp(-LARGEST_TURN, LARGEST_TURN);
        self.apply(index, Gesture::Zoom { at, factor: libm::exp(turn) });
    }

    pub fn key(&mut self, event: &KeyboardEvent) {
        if event.ctrl_key() || event.meta_key() || event.alt_key() {
            return;
        }
        let Some(index) = dom::target(event, ".plot").and_then(|plot| index_of(&plot)) else { return };
        let Some(panel) = self.panels.list.get(index) else { return };
        let at = panel.figure.size.map(|side| side / 2.0);
        // Up and down act as a drag on the value axis, at the left edge.
        let pan =
            |x: f64, y: f64| Gesture::Drag { start: [at[0] * x.abs(), at[1]], by: [x * KEY_PIXELS, y * KEY_PIXELS] };
        match event.key().as_str() {
            "ArrowLeft" => self.apply(index, pan(1.0, 0.0)),
            "ArrowRight" => self.apply(index, pan(-1.0, 0.0)),
            "ArrowUp" => self.apply(index, pan(0.0, 1.0)),
            "ArrowDown" => self.apply(index, pan(0.0, -1.0)),
            "+" | "=" => self.apply(index, Gesture::Zoom { at, factor: KEY_FACTOR }),
            "-" => self.apply(index, Gesture::Zoom { at, factor: 1.0 / KEY_FACTOR }),
            "Enter" => self.apply(index, Gesture::Tap { at }),
            "0" | "Home" => self.views.reset_zoom(index),
            _ => return,
        }
        event.prevent_default();
    }

    fn apply(&mut self, index: usize, gesture: Gesture) {
        let Some(panel) = self.panels.list.get(index) else { return };
        let is_blank = panel.figure.legend.is_empty() && panel.figure.frames.is_empty();
        if !is_blank {
            self.views.edit(index, "gesture", |view| panel.kind.gesture(view, &panel.figure, gesture));
        }
        if let Gesture::Tap { at } = gesture {
            let results = self.solves.results_of_view(index);
            let scene = Scene { solved: self.views.solved, ghosts: Vec::new(), results, size: panel.figure.size };
            self.views.pick(index, |view| panel.kind.pick(view, &panel.figure, &scene, at));
        }
        // A tap on a place in a PDE's domain moves the probe of every view there.
        if let Gesture::Tap { at } = gesture
            && let Some(place) = self.panels.place_at(index, at, self.views.solved)
        {
            self.views.edit_all("probe", |views| views.iter_mut().for_each(|view| view.set("probe", place.to_vec())));
        }
    }
}

/// The plot under the pointer, its view's index, and where in it the pointer is.
fn locate(event: &MouseEvent) -> Option<(El, usize, Point)> {
    let plot = dom::target(event, ".plot")?;
    let corner = plot.get_bounding_client_rect();
    let [x, y] = ["clientX", "clientY"].map(|name| dom::property(event, name).as_f64().unwrap_or(0.0));
    index_of(&plot).map(|index| (plot, index, [x - corner.left(), y - corner.top()]))
}
