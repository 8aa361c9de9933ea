//! One view on the stage.

use super::canvas::Canvas;
use crate::inside::plot::{Figure, Kind, Mark};
use crate::inside::study::View;
use crate::inside::web::browser::dom::{self, El};
use crate::inside::web::ui::theme;

pub struct Panel {
    pub element: El,
    pub kind: &'static dyn Kind,
    pub view: View,
    pub figure: Figure,
}

/// The place in the study of the view that holds `element`.
pub fn index_of(element: &El) -> Option<usize> {
    element.closest(".view")?.get("data-index").parse().ok()
}

impl Panel {
    fn canvas(&self, selector: &str) -> Option<Canvas> {
        let density = dom::window().device_pixel_ratio();
        Canvas::blank(&self.element.find(selector), self.figure.size, density, theme::current())
    }

    /// A view that a narrow screen hides has no figure.
    pub fn is_drawn(&self) -> bool {
        self.figure.size[0] > 0.0
    }

    /// What the figure found, in words under its plot. A table has its caption inside.
    pub fn show_findings(&self) {
        let text = if self.figure.table.is_empty() { self.figure.caption.as_str() } else { "" };
        self.element.find(".findings").text(text).show(!text.is_empty());
    }

    /// Whether the figure is of these values' model. After a new solve, it can be a frame behind.
    pub fn fits(&self, values: &[f64]) -> bool {
        self.figure.legend.iter().all(|entry| entry.column < values.len())
    }

    /// Shows the cursor's marks over the figure.
    pub fn overlay(&self, marks: &[Mark]) {
        self.element.find(".overlay").show(!marks.is_empty());
        if !marks.is_empty() {
            self.canvas(".overlay").inspect(|canvas| canvas.marks(marks));
        }
    }

    pub fn paint(&self) {
        self.paint_plot();
        self.fill_table();
    }

    fn paint_plot(&self) {
        let figure = &self.figure;
        let plot = self.element.find(".plot");
        plot.show(figure.table.is_empty()).set("aria-label", &figure.summary);
        if let Some(canvas) = self.canvas(".base") {
            canvas.figure(figure);
        }
        // For scripts that need to know where the data is, such as the one that crops the gallery's pictures.
        let frames = figure.frames.iter().map(|frame| {
            let [left, right] = frame.x.range();
            let [bottom, top] = frame.y.range();
            let area = frame.area;
            [area.left, area.top, area.right, area.bottom, left, top, right, bottom]
        });
        plot.set("data-frames", &format!("{:?}", frames.collect::<Vec<_>>()));
    }

    fn fill_table(&self) {
        let figure = &self.figure;
        let values = self.element.find(".values");
        values.show(!figure.table.is_empty());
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
