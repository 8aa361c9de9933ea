//! A figure as an SVG file.

use base64::prelude::{BASE64_STANDARD, Engine};
use plotters::prelude::{IntoDrawingArea, SVGBackend};

use super::figure::{Align, Figure, Mark};
use super::geometry::Point;
use super::paint::{FONT, FONT_SIZE, paint_frames};
use super::theme::{Ink, Theme};
use crate::inside::model::mathml::escape;

/// Plotters divides font sizes by this in SVG.
const SVG_FONT_RATIO: f64 = 1.24;

pub fn svg(figure: &Figure, title: &str, theme: Theme) -> String {
    let mut frames = String::new();
    let [width, height] = figure.size.map(|side| side as u32);
    let area = SVGBackend::with_string(&mut frames, (width, height)).into_drawing_area();
    paint_frames(&area, figure, theme, FONT_SIZE * SVG_FONT_RATIO);
    // The backend closes its element when dropped.
    drop(area);

    let elements = |marks: &[Mark]| marks.iter().map(|mark| element(mark, theme)).collect::<String>();
    let captions = figure.captions(title);
    let findings = figure.findings();
    let strip = captions.size[1];
    let total = strip + f64::from(height) + findings.size[1];
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{total}' viewBox='0 0 {width} {total}' \
         role='img'>\n<title>{}</title>\n<desc>{}</desc>\n<rect width='100%' height='100%' fill='{}'/>\n\
         {}<g transform='translate(0 {strip})'>\n{frames}{}{}</g>\n</svg>\n",
        escape(title),
        escape(&figure.summary),
        theme.css(Ink::Paper),
        elements(&captions.marks),
        elements(&figure.marks),
        elements(&findings.marks),
    )
}

fn path(lines: &[Vec<Point>]) -> String {
    let points = lines.iter().flat_map(|line| line.iter().enumerate());
    points.map(|(index, [x, y])| format!("{}{x:.2},{y:.2}", if index == 0 { 'M' } else { 'L' })).collect()
}

fn element(mark: &Mark, theme: Theme) -> String {
    match mark {
        Mark::Lines(lines, pen) => {
            let path = path(lines);
            format!(
                "<path d='{path}' fill='none' stroke='{}' stroke-width='{}' opacity='{}' stroke-dasharray='{}' \
                 stroke-linejoin='round' stroke-linecap='round'/>\n",
                theme.css(pen.ink),
                pen.width,
                pen.opacity,
                if pen.dashed { "5 5" } else { "none" },
            )
        }
        Mark::Shapes { outlines, ink, opacity } => {
            format!("<path d='{}' fill='{}' opacity='{opacity}'/>\n", path(outlines), theme.css(*ink))
        }
        Mark::Image(image) => format!(
            "<image x='{:.2}' y='{:.2}' width='{:.2}' height='{:.2}' preserveAspectRatio='none' \
             href='data:image/png;base64,{}'/>\n",
            image.rect.left,
            image.rect.top,
            image.rect.width(),
            image.rect.height(),
            BASE64_STANDARD.encode(image.png(theme)),
        ),
        Mark::Dot { at: [x, y], radius, fill, edge } => {
            let (fill, edge) = (theme.css(*fill), theme.css(*edge));
            format!("<circle cx='{x:.2}' cy='{y:.2}' r='{radius}' fill='{fill}' stroke='{edge}' stroke-width='1.5'/>\n")
        }
        Mark::Area { rect, ink, opacity } => format!(
            "<rect x='{:.2}' y='{:.2}' width='{:.2}' height='{:.2}' fill='{}' opacity='{opacity}'/>\n",
            rect.left,
            rect.top,
            rect.width(),
            rect.height(),
            theme.css(*ink),
        ),
        Mark::Text { at: [x, y], text, ink, align } => format!(
            "<text x='{x:.2}' y='{y:.2}' dy='0.35em' font-family='{FONT}' font-size='{FONT_SIZE}' fill='{}' \
             text-anchor='{}'>{}</text>\n",
            theme.css(*ink),
            match align {
                Align::Start => "start",
                Align::Middle => "middle",
                Align::End => "end",
            },
            escape(text),
        ),
    }
}
