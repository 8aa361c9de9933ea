//! Draws what a probe found. Its legend and notes stand above the panes, so that an exported picture has them too.

use super::figure::LINE;
use super::{Align, Axis, Figure, Frame, Ink, Mark, Pen, Point, Rect};
use crate::inside::study::View;
use crate::inside::study::probes::{Chart, FIRST_SHADE, Scale, Series, Style};

/// The width of an average letter.
const LETTER: f64 = 6.2;
const MARGIN: f64 = 14.0;
const ROW: f64 = LINE + 3.0;
/// Beads have the larger radius where there is room between them.
const FEW_BEADS: usize = 30;
const LARGE_BEAD: f64 = 3.2;
const SMALL_BEAD: f64 = 2.2;

pub fn draw(chart: &Chart, view: &View, size: Point) -> Figure {
    let mut figure = Figure { summary: chart.notes.join(" "), ..Figure::new(size) };
    if !chart.table.is_empty() && (chart.scales.is_empty() || view.is_on("table")) {
        return Figure { table: chart.table.clone(), caption: figure.summary.clone(), ..figure };
    }
    let top = head(chart, &mut figure);
    let Some((x, panes)) = chart.scales.split_first() else { return figure };
    let fit = |scale: &Scale, direction: usize, pane: Option<usize>| {
        let series = chart.series.iter().filter(|s| s.style != Style::Bands && pane.is_none_or(|pane| s.pane == pane));
        let values: Vec<f64> = series.flat_map(|series| series.points.iter().map(|point| point[direction])).collect();
        let zoomed = view.zoomed_axis(["x_range", "y_range"][direction], scale.log);
        let given = zoomed.or(scale.range.map(|range| Axis::new(range, scale.log)));
        given.unwrap_or_else(|| Axis::fit(values, scale.log)).titled(&scale.title)
    };
    let ys = panes.iter().enumerate().map(|(pane, scale)| fit(scale, 1, Some(pane))).collect();
    figure.frames = Frame::stack([size[0], size[1] - top], &fit(x, 0, None), ys);
    for frame in &mut figure.frames {
        (frame.area.top, frame.area.bottom) = (frame.area.top + top, frame.area.bottom + top);
    }
    // The first series is the one that matters most, so it is drawn last, but over any bands.
    let (bands, curves): (Vec<&Series>, Vec<&Series>) = chart.series.iter().partition(|s| s.style == Style::Bands);
    for series in bands.into_iter().chain(curves.into_iter().rev()) {
        if let Some(frame) = figure.frames.get(series.pane) {
            plot(series, frame, &mut figure.marks);
        }
    }
    let titles: Vec<&str> = panes.iter().map(|scale| scale.title.as_str()).collect();
    figure.summary = format!("{} against {}. {}", titles.join("; "), x.title, figure.summary);
    figure
}

fn ink(series: &Series) -> Ink {
    let shade =
        if let Style::Cells(_) = series.style { Some(series.colour) } else { series.colour.checked_sub(FIRST_SHADE) };
    shade.map_or(Ink::Series(series.colour), |shade| Ink::Shade(shade as f64 / 100.0))
}

/// Lays out the legend and the notes, and gives the height that they take.
fn head(chart: &Chart, figure: &mut Figure) -> f64 {
    let (right, mut at, mut listed) = (figure.size[0] - MARGIN, [MARGIN, 0.6 * ROW], Vec::new());
    let width = |text: &str| text.chars().map(|c| if c.is_uppercase() { 1.5 * LETTER } else { LETTER }).sum::<f64>();
    for series in chart.series.iter().filter(|series| !series.label.is_empty() && !series.points.is_empty()) {
        if listed.contains(&&series.label) {
            continue;
        }
        listed.push(&series.label);
        let room = width(&series.label) + 16.0;
        if at[0] + room > right && at[0] > MARGIN {
            at = [MARGIN, at[1] + ROW];
        }
        let (is_area, [x, y]) = (matches!(series.style, Style::Bands | Style::Cells(_)), at);
        let half = if is_area { 5.0 } else { 1.5 };
        let rect = Rect { left: x, top: y - half, right: x + 11.0, bottom: y + half };
        figure.marks.push(Mark::Area {
            rect,
            ink: ink(series),
            opacity: if series.style == Style::Bands { 0.4 } else { 1.0 },
        });
        figure.marks.push(Mark::text([x + 15.0, y], &series.label, Ink::Text, Align::Start));
        at[0] += room + 12.0;
    }
    let mut y = at[1] + if listed.is_empty() { 0.0 } else { ROW };
    let mut lines = vec![String::new()];
    for word in chart.notes.iter().flat_map(|note| note.split(' ')) {
        match lines.last_mut() {
            Some(line) if MARGIN + width(line) + width(word) < right => *line += word,
            _ => lines.push(word.into()),
        }
        lines.last_mut().into_iter().for_each(|line| line.push(' '));
    }
    for line in lines.into_iter().filter(|line| !line.is_empty()) {
        figure.marks.push(Mark::text([MARGIN, y], line, Ink::Muted, Align::Start));
        y += ROW - 2.0;
    }
    (y - 0.4 * ROW).round()
}

fn plot(series: &Series, frame: &Frame, marks: &mut Vec<Mark>) {
    let (ink, area) = (ink(series), frame.area);
    let inside = |[x, y]: Point| [x.max(area.left).min(area.right), y.max(area.top).min(area.bottom)];
    let rectangle = |from: Point, to: Point| {
        let ([left, top], [right, bottom]) = (inside(from), inside(to));
        vec![[left, top], [right, top], [right, bottom], [left, bottom]]
    };
    let pen = Pen { width: 1.6, dashed: series.style == Style::Dashed, ..Pen::curve(ink) };
    let radius = if series.points.len() <= FEW_BEADS { LARGE_BEAD } else { SMALL_BEAD };
    let mut outlines = Vec::new();
    let mut opacity = 1.0;
    for &point in &series.points {
        let [x, y] = frame.pixel(point);
        match series.style {
            Style::Bands => {
                outlines.push(rectangle([x, area.top], [frame.pixel([point[1], 1.0])[0], area.bottom]));
                opacity = 0.16;
            }
            Style::Cells(count) => {
                let [across, up] = [area.width(), area.height()].map(|length| 0.5 * length / (count - 1) as f64 + 0.3);
                outlines.push(rectangle([x - across, y - up], [x + across, y + up]));
            }
            Style::Beads if area.contains([x, y]) => marks.push(Mark::Dot { at: [x, y], radius, fill: ink, edge: ink }),
            _ => {}
        }
    }
    marks.push(match series.style {
        Style::Bands | Style::Cells(_) => Mark::Shapes { outlines, ink, opacity },
        Style::Rules => frame.rules(series.points.iter().map(|point| point[0]), Pen::guide(Ink::Text)),
        _ => frame.curve(series.points.iter().copied(), pen),
    });
}
