//! The views against closed forms. With `GWRM_PICTURES` naming a folder, each figure is also written there as SVG.

mod fields;
mod gallery;
mod one_unknown;
mod plane;
mod series;

use serde_json::Value;

use crate::inside::plot::{Figure, Mark, Point, Theme, distance, svg, views};
use crate::inside::study::{Options, Solved, View};

const SIZE: Point = [620.0, 420.0];

fn solve(text: &str) -> Solved {
    Solved::run(text, &Options { tol: 1e-9, ..Options::default() })
        .unwrap_or_else(|refusal| panic!("{}", refusal.message))
}

fn view(settings: Value) -> View {
    serde_json::from_value(settings).unwrap()
}

fn draw(text: &str, settings: Value) -> Figure {
    draw_beside(&solve(text), &[], &view(settings))
}

fn draw_beside(solved: &Solved, pins: &[&Solved], view: &View) -> Figure {
    let figure = views::finished(view, solved, pins, SIZE);
    if let Some(folder) = std::env::var_os("GWRM_PICTURES").map(std::path::PathBuf::from) {
        let test = std::thread::current().name().unwrap_or_default().replace("::", "-");
        let free = (0..).map(|count| folder.join(format!("{test}-{count}.svg"))).find(|path| !path.exists());
        std::fs::write(free.unwrap(), svg(&figure, &solved.text().replace('\n', "; "), Theme::Light)).unwrap();
    }
    figure
}

/// Whether a line that is at least `width` wide passes within a pixel of a point in the first frame.
fn passes(figure: &Figure, point: Point, width: f64) -> bool {
    let at = figure.frames[0].pixel(point);
    let is_near = |step: &[Point]| {
        let [a, b] = [distance(step[0], at), distance(at, step[1])];
        let length = distance(step[0], step[1]);
        (a + b).powi(2) <= length.powi(2) + 4.0
    };
    figure.marks.iter().any(|mark| match mark {
        Mark::Lines(lines, pen) if pen.width >= width => lines.iter().any(|line| line.windows(2).any(is_near)),
        _ => false,
    })
}

#[track_caller]
fn assert_says(figure: &Figure, phrases: &[&str]) {
    for phrase in phrases {
        assert!(figure.caption.contains(phrase), "`{phrase}` is not in:\n{}", figure.caption);
    }
}
