//! Grids, axes and their labels, drawn by plotters on any backend.
//!
//! Plotters rounds to whole pixels, which suits these but makes curves jagged. So each backend
//! draws a figure's marks itself: see [`super::svg`] and the page's canvas.

use plotters::coord::Shift;
use plotters::prelude::{DrawingArea, DrawingBackend, IntoFont, PathElement, RGBColor};
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::figure::{Figure, Frame, LINE, y_tick_count};
use super::geometry::{Point, Rect};
use super::theme::{Ink, Theme};

pub const FONT: &str = "system-ui, sans-serif";
pub const FONT_SIZE: f64 = 12.0;

/// Draws the frames of `figure`. Its marks go on top.
pub fn paint_frames<B: DrawingBackend>(area: &DrawingArea<B, Shift>, figure: &Figure, theme: Theme, font_size: f64) {
    let painter = Painter { area, theme, font_size };
    figure.frames.iter().for_each(|frame| painter.frame(frame));
}

struct Painter<'a, B: DrawingBackend> {
    area: &'a DrawingArea<B, Shift>,
    theme: Theme,
    font_size: f64,
}

// Neither a canvas nor a string can fail to be drawn on, so the results are dropped.
impl<B: DrawingBackend> Painter<'_, B> {
    fn frame(&self, frame: &Frame) {
        let Rect { left, top, right, bottom } = frame.area;
        let title = |title: &str, offset: Option<String>| match offset {
            Some(offset) => format!("{title} − {offset}").replace("− −", "+ "),
            None => title.into(),
        };

        let ticks = frame.x.ticks(frame.area.width() / 70.0 + 2.0);
        for (value, label) in &ticks.marks {
            let x = frame.pixel([*value, 1.0])[0];
            self.line([x, top], [x, bottom], Ink::Grid);
            if frame.labels_x {
                self.text([x, bottom + LINE - 1.0], label, Ink::Muted, HPos::Center);
            }
        }
        if frame.labels_x {
            let at = [(left + right) / 2.0, bottom + 2.0 * LINE + 1.0];
            self.text(at, &title(&frame.x.title, ticks.offset), Ink::Text, HPos::Center);
        }

        let ticks = frame.y.ticks(y_tick_count(frame.area.height()));
        for (value, label) in &ticks.marks {
            let y = frame.pixel([1.0, *value])[1];
            self.line([left, y], [right, y], Ink::Grid);
            self.text([left - 7.0, y], label, Ink::Muted, HPos::Right);
        }
        self.text([left, top - 10.0], &title(&frame.y.title, ticks.offset), Ink::Text, HPos::Left);

        self.line([left, top], [left, bottom], Ink::Muted);
        self.line([left, bottom], [right, bottom], Ink::Muted);
    }

    fn line(&self, from: Point, to: Point, ink: Ink) {
        let _ = self.area.draw(&PathElement::new([whole(from), whole(to)], self.colour(ink)));
    }

    fn text(&self, at: Point, text: &str, ink: Ink, align: HPos) {
        let style = (FONT, self.font_size).into_font().color(&self.colour(ink)).pos(Pos::new(align, VPos::Center));
        let _ = self.area.draw_text(text, &style, whole(at));
    }

    fn colour(&self, ink: Ink) -> RGBColor {
        let [red, green, blue] = self.theme.rgb(ink);
        RGBColor(red, green, blue)
    }
}

fn whole([x, y]: Point) -> (i32, i32) {
    (x.round() as i32, y.round() as i32)
}
