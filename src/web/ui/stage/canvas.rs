//! A figure on a canvas, sharp at any pixel density.

use plotters::prelude::IntoDrawingArea;
use plotters_canvas::CanvasBackend;
use wasm_bindgen::{Clamped, JsCast};
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, ImageData};

use crate::inside::plot::{
    Align, FONT, FONT_SIZE, Figure, Image, Ink, Mark, Pen, Point, Rect, Theme, paint_frames, simplified,
};
use crate::inside::web::browser::dom::{self, El};

/// Points in one stroke. Without a GPU, the time to paint a stroke grows as the square of its crossings.
const LONGEST_STROKE: usize = 64;
/// In pixels.
const DASH: f64 = 5.0;
const DOT_EDGE: f64 = 1.5;
const TEXT_RIM: f64 = 3.0;

pub struct Canvas {
    element: HtmlCanvasElement,
    context: CanvasRenderingContext2d,
    theme: Theme,
}

impl Canvas {
    /// An empty canvas of `size` CSS pixels, each of `density` real ones.
    pub fn blank(element: &El, size: Point, density: f64, theme: Theme) -> Option<Self> {
        let element: HtmlCanvasElement = element.cast();
        let [width, height] = size.map(|side| (side * density).round() as u32);
        if [element.width(), element.height()] != [width, height] {
            element.set_width(width);
            element.set_height(height);
        }
        let context: CanvasRenderingContext2d = element.get_context("2d").ok()??.unchecked_into();
        context.set_transform(density, 0.0, 0.0, density, 0.0, 0.0).ok()?;
        context.clear_rect(0.0, 0.0, size[0] + 1.0, size[1] + 1.0);
        Some(Self { element, context, theme })
    }

    /// The figure on paper of this `size`, under its title and legend. Later marks have the figure's coordinates.
    pub fn titled_figure(&self, figure: &Figure, title: &str, size: Point) {
        let captions = figure.captions(title);
        self.marks(&[Mark::Area { rect: Rect::of_size(size), ink: Ink::Paper, opacity: 1.0 }]);
        self.marks(&captions.marks);
        let _ = self.context.translate(0.0, captions.size[1]);
        self.figure(figure);
    }

    /// Red, green, blue and opacity, row by row.
    pub fn pixels(&self) -> Option<Vec<u8>> {
        let [width, height] = [self.element.width(), self.element.height()].map(f64::from);
        Some(self.context.get_image_data(0.0, 0.0, width, height).ok()?.data().0)
    }

    pub fn figure(&self, figure: &Figure) {
        self.context.save();
        // A line one pixel wide is sharp only along the middle of a pixel.
        let _ = self.context.translate(0.5, 0.5);
        if let Some(backend) = CanvasBackend::with_canvas_object(self.element.clone()) {
            paint_frames(&backend.into_drawing_area(), figure, self.theme, FONT_SIZE);
        }
        self.context.restore();
        self.marks(&figure.marks);
    }

    pub fn marks(&self, marks: &[Mark]) {
        let context = &self.context;
        context.set_text_baseline("middle");
        context.set_font(&format!("{FONT_SIZE}px {FONT}"));
        for mark in marks {
            context.save();
            context.set_line_join("round");
            context.set_line_cap("round");
            context.begin_path();
            self.mark(mark);
            context.restore();
        }
    }

    fn mark(&self, mark: &Mark) {
        let context = &self.context;
        match mark {
            Mark::Lines(lines, pen) => self.lines(lines, pen),
            Mark::Shapes { outlines, ink, opacity } => {
                outlines.iter().for_each(|outline| _ = self.trace(outline));
                context.set_global_alpha(*opacity);
                self.brush(*ink).fill();
            }
            Mark::Image(image) => _ = self.image(image),
            Mark::Dot { at: [x, y], radius, fill, edge } => {
                let _ = context.arc(*x, *y, *radius, 0.0, std::f64::consts::TAU);
                self.brush(*fill).fill();
                self.pen(*edge, DOT_EDGE).stroke();
            }
            Mark::Area { rect, ink, opacity } => {
                context.set_global_alpha(*opacity);
                self.brush(*ink).fill_rect(rect.left, rect.top, rect.width(), rect.height());
            }
            Mark::Text { at: [x, y], text, ink, align } => {
                context.set_text_align(match align {
                    Align::Start => "start",
                    Align::Middle => "center",
                    Align::End => "end",
                });
                // A rim of paper keeps the text legible over curves.
                let _ = self.pen(Ink::Paper, TEXT_RIM).stroke_text(text, *x, *y);
                let _ = self.brush(*ink).fill_text(text, *x, *y);
            }
        }
    }

    fn lines(&self, lines: &[Vec<Point>], pen: &Pen) {
        let context = self.pen(pen.ink, pen.width);
        context.set_global_alpha(pen.opacity);
        if pen.dashed {
            let _ = context.set_line_dash(&js_sys::Array::of2(&DASH.into(), &DASH.into()));
        }
        let mut count = 0;
        for line in lines.iter().map(|line| simplified(line)) {
            for start in (1..line.len()).step_by(LONGEST_STROKE) {
                count += self.trace(&line[start - 1..line.len().min(start + LONGEST_STROKE)]);
                if count >= LONGEST_STROKE {
                    context.stroke();
                    context.begin_path();
                    count = 0;
                }
            }
        }
        context.stroke();
    }

    /// Adds a polyline to the path, and returns its number of points.
    fn trace(&self, line: &[Point]) -> usize {
        for (index, &[x, y]) in line.iter().enumerate() {
            if index == 0 { self.context.move_to(x, y) } else { self.context.line_to(x, y) }
        }
        line.len()
    }

    /// By way of a second canvas, because only a canvas can be drawn stretched and blended.
    fn image(&self, image: &Image) -> Option<()> {
        thread_local!(static CELLS: El = dom::create("canvas"));
        let size = [image.columns as f64, image.rows() as f64];
        let cells = CELLS.with(|element| Self::blank(element, size, 1.0, self.theme))?;
        // The data is a view of these bytes, so they must outlive it.
        let bytes = image.rgba(self.theme);
        let data = ImageData::new_with_u8_clamped_array(Clamped(&bytes), image.columns as u32).ok()?;
        cells.context.put_image_data(&data, 0.0, 0.0).ok()?;
        let rect = image.rect;
        self.context
            .draw_image_with_html_canvas_element_and_dw_and_dh(
                &cells.element,
                rect.left,
                rect.top,
                rect.width(),
                rect.height(),
            )
            .ok()
    }

    fn pen(&self, ink: Ink, width: f64) -> &CanvasRenderingContext2d {
        self.context.set_stroke_style_str(&self.theme.css(ink));
        self.context.set_line_width(width);
        &self.context
    }

    fn brush(&self, ink: Ink) -> &CanvasRenderingContext2d {
        self.context.set_fill_style_str(&self.theme.css(ink));
        &self.context
    }
}
