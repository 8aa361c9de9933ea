//! Mouse, touch and keys on a plot, turned into the gestures that views understand.

use web_sys::{Event, KeyboardEvent, MouseEvent, PointerEvent, WheelEvent};

use super::app::App;
use super::dom::{self, El};
use super::panels::index_of;
use crate::inside::plot::{Gesture, Point, ZOOM_KEYS, distance};

/// A press that moves fewer pixels than this is a tap.
const TAP_REACH: f64 = 5.0;
const KEY_PIXELS: f64 = 30.0;
const KEY_FACTOR: f64 = 1.4;

/// The pointers that are down on a plot.
#[derive(Default)]
pub struct Pointers {
    down: Vec<(i32, Point)>,
    start: Point,
    has_moved: bool,
}

pub fn bind() {
    let views = dom::id("views");
    dom::on(&views, "pointerdown", press);
    dom::on(&views, "pointermove", drag);
    dom::on(&views, "pointerup", release);
    dom::on(&views, "pointercancel", |app, _: Event| app.pointers.down.clear());
    dom::on(&views, "pointerout", |app, event: PointerEvent| {
        // A finger leaves when it lifts, and its read-out should stay.
        if event.pointer_type() != "touch" && app.cursor.pointer.is_some() {
            (app.cursor.hover, app.cursor.pointer) = (None, None);
            app.request_frame();
        }
    });
    dom::on(&views, "wheel", wheel);
    dom::on(&views, "keydown", key);
}

fn locate(event: &MouseEvent) -> Option<(El, usize, Point)> {
    let plot = dom::target(event, ".plot")?;
    let corner = plot.get_bounding_client_rect();
    let [x, y] = ["clientX", "clientY"].map(|name| dom::property(event, name).as_f64().unwrap_or(0.0));
    index_of(&plot).map(|index| (plot, index, [x - corner.left(), y - corner.top()]))
}

fn press(app: &mut App, event: PointerEvent) {
    let Some((plot, index, at)) = locate(&event).filter(|_| event.button() == 0) else { return };
    // Otherwise a drag that is released outside an iframe would stick.
    let _ = plot.set_pointer_capture(event.pointer_id());
    if event.is_primary() {
        app.pointers = Pointers { start: at, ..Pointers::default() };
    }
    app.pointers.down.push((event.pointer_id(), at));
    app.pointers.has_moved = app.pointers.down.len() > 1;
    app.hover(index, at);
}

fn drag(app: &mut App, event: PointerEvent) {
    let Some((_, index, at)) = locate(&event) else { return };
    let Pointers { down, start, has_moved } = &mut app.pointers;
    let Some(moved) = down.iter().position(|&(id, _)| id == event.pointer_id()) else { return app.hover(index, at) };
    *has_moved |= distance(*start, at) > TAP_REACH;
    if !*has_moved {
        return;
    }
    let (start, from) = (*start, std::mem::replace(&mut down[moved].1, at));
    let by = [0, 1].map(|k| (at[k] - from[k]) / down.len() as f64);
    let other = (down.len() == 2).then(|| down[1 - moved].1);
    (app.cursor.hover, app.cursor.pointer) = (None, None);
    app.gesture(index, Gesture::Drag { start, by });
    if let Some(other) = other {
        let factor = distance(at, other).max(1.0) / distance(from, other).max(1.0);
        app.gesture(index, Gesture::Zoom { at: [0, 1].map(|k| (at[k] + other[k]) / 2.0), factor });
    }
}

fn release(app: &mut App, event: PointerEvent) {
    let was_tap = app.pointers.down.len() == 1 && !app.pointers.has_moved;
    app.pointers.down.retain(|&(id, _)| id != event.pointer_id());
    if let Some((_, index, at)) = locate(&event).filter(|_| was_tap) {
        app.gesture(index, Gesture::Tap { at });
    }
}

fn wheel(app: &mut App, event: WheelEvent) {
    // Where the page scrolls, the wheel is the page's. A touchpad's pinch arrives with Ctrl.
    let scrolls = app.embed.is_some() || dom::root().scroll_height() > dom::root().client_height();
    let Some((_, index, at)) = locate(&event).filter(|_| !scrolls || event.ctrl_key() || event.meta_key()) else {
        return;
    };
    event.prevent_default();
    let pixels = event.delta_y() * if event.delta_mode() == WheelEvent::DOM_DELTA_PIXEL { 1.0 } else { 30.0 };
    let rate = if event.ctrl_key() { 0.01 } else { 0.003 };
    app.gesture(index, Gesture::Zoom { at, factor: libm::exp((-pixels * rate).clamp(-0.7, 0.7)) });
}

fn key(app: &mut App, event: KeyboardEvent) {
    let Some(index) = dom::target(&event, ".plot").and_then(|plot| index_of(&plot)) else { return };
    let Some(panel) = app.panels.list.get(index).filter(|_| !(event.ctrl_key() || event.meta_key() || event.alt_key()))
    else {
        return;
    };
    let at = panel.figure.size.map(|side| side / 2.0);
    // Up and down act as a drag on the value axis, at the left edge.
    let pan = |x: f64, y: f64| Gesture::Drag { start: [at[0] * x.abs(), at[1]], by: [x * KEY_PIXELS, y * KEY_PIXELS] };
    match event.key().as_str() {
        "ArrowLeft" => app.gesture(index, pan(1.0, 0.0)),
        "ArrowRight" => app.gesture(index, pan(-1.0, 0.0)),
        "ArrowUp" => app.gesture(index, pan(0.0, 1.0)),
        "ArrowDown" => app.gesture(index, pan(0.0, -1.0)),
        "+" | "=" => app.gesture(index, Gesture::Zoom { at, factor: KEY_FACTOR }),
        "-" => app.gesture(index, Gesture::Zoom { at, factor: 1.0 / KEY_FACTOR }),
        "Enter" => app.gesture(index, Gesture::Tap { at }),
        "0" | "Home" => app.fit(index),
        _ => return,
    }
    event.prevent_default();
}

impl App {
    fn hover(&mut self, index: usize, at: Point) {
        let t = self.panels.list.get(index).and_then(|panel| panel.kind.time_at(&panel.figure, at));
        (self.cursor.hover, self.cursor.pointer) = (t.map(|t| (index, t)), Some((index, at)));
        self.request_frame();
    }

    fn gesture(&mut self, index: usize, gesture: Gesture) {
        let (Some(panel), Some(mut moved)) = (self.panels.list.get(index), self.views().into_iter().nth(index)) else {
            return;
        };
        if !(panel.figure.legend.is_empty() && panel.figure.frames.is_empty()) {
            panel.kind.gesture(&mut moved, &panel.figure, gesture);
            self.edit_view(index, "gesture", &|view| *view = moved.clone());
        }
        if let Gesture::Tap { at } = gesture {
            self.move_probe(index, at);
        }
    }

    pub fn fit(&mut self, index: usize) {
        self.edit_view(index, "fit", &|view| view.clear(&ZOOM_KEYS));
    }
}
