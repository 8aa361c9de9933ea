//! Many quantities that differ only in an index: all of them over time as colours, or at one time as a profile.

use super::describe;
use super::fields::colouring::{Colouring, covered};
use crate::inside::model::{Family, Member};
use crate::inside::plot::axis::extent;
use crate::inside::plot::strokes::{Key, PinStyle};
use crate::inside::plot::{Align, Axis, Control, Figure, Gesture, Ink, Kind, Mark, Pen, Point, Scene, time_axis};
use crate::inside::study::number::{even_steps, typeset};
use crate::inside::study::{Solved, View};

/// A time series could not tell more members apart.
const MOST_IN_A_LEGEND: usize = 12;
/// Bounds the values that are computed for a map, which are those of every quantity at each row's time.
const MOST_VALUES: usize = 2_000_000;
const ROWS: [usize; 2] = [40, 360];
/// Times at which a profile's range is looked at, so that its axis stands still while time runs.
const LOOKS: usize = 24;
/// Of those, every third is drawn faintly.
const SNAPSHOT_STRIDE: usize = 3;
/// A profile of no more members has a dot for each.
const MOST_DOTTED: usize = 60;

pub struct FamilyMap;
pub struct FamilyProfile;

/// Whether the model is better seen by families than by names.
pub fn is_crowded(solved: &Solved) -> bool {
    families(solved).any(|family| family.members.len() > MOST_IN_A_LEGEND)
}

fn families(solved: &Solved) -> impl Iterator<Item = &Family> {
    solved.problem().families.iter().filter(|family| solved.dimensions() == 0 && family.members.len() > 2)
}

/// The one that the view names, or else the first of the largest.
fn chosen<'a>(view: &View, solved: &'a Solved) -> Option<&'a Family> {
    let named = families(solved).find(|family| Some(family.name.as_str()) == view.text("family"));
    named.or_else(|| families(solved).min_by_key(|family| std::cmp::Reverse(family.members.len())))
}

fn control(view: &View, solved: &Solved) -> Control {
    let names: Vec<&str> = families(solved).map(|family| family.name.as_str()).collect();
    Control::choice("family", "Family", &names, chosen(view, solved).map_or("", |family| &family.name)).refitting()
}

/// For each time, the members' values. NaN for one that `solved` lacks.
fn rows(solved: &Solved, family: &Family, times: &[f64]) -> Vec<Vec<f64>> {
    let values = solved.columns_at(times);
    let columns: Vec<Option<usize>> = family.members.iter().map(|member| solved.column(&member.name)).collect();
    let row = |row: usize| columns.iter().map(|column| column.map_or(f64::NAN, |column| values[column][row])).collect();
    (0..times.len()).map(row).collect()
}

/// Each member's place along an axis, and that axis's title: its index, or its rank where those leave gaps or are pairs.
fn places(family: &Family) -> (Vec<f64>, &'static str) {
    let is_next = |pair: &[Member]| matches!((&pair[0].index[..], &pair[1].index[..]), ([a], [b]) if b - a == 1);
    match family.members.windows(2).all(is_next) {
        true => (family.members.iter().map(|member| member.index[0] as f64).collect(), "index"),
        false => ((1..=family.members.len()).map(|rank| rank as f64).collect(), "member"),
    }
}

/// The range that cells about the `places` cover.
fn edges(places: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let [low, high] = extent(places).unwrap_or_default();
    [low - 0.5, high + 0.5]
}

/// Each cell many times over, since a backend blends the colours of neighbours, and members are apart.
fn blocky(row: &[f64], repeats: usize) -> impl Iterator<Item = f64> {
    row.iter().flat_map(move |&value| std::iter::repeat_n(value, repeats))
}

impl Kind for FamilyMap {
    fn name(&self) -> &'static str {
        "family-map"
    }

    fn title(&self) -> &'static str {
        "Index and time"
    }

    fn suits(&self, solved: &Solved) -> bool {
        families(solved).next().is_some()
    }

    fn takes_limits(&self) -> [bool; 2] {
        [false, true]
    }

    fn controls(&self, view: &View, solved: &Solved) -> Vec<Control> {
        vec![control(view, solved), Colouring::control(view)]
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure {
        let solved = scene.solved;
        let Some(family) = chosen(view, solved) else { return Figure::notice(scene.size, "No family.") };
        let (places, title) = places(family);
        let across = edges(places.iter().copied());
        let time = view.zoomed_axis("y_range", false).unwrap_or_else(|| time_axis(solved, false));
        let frame =
            Colouring::frame(scene.size, Axis::new(across, false).titled(title), time.titled(solved.variable()));

        let count = (MOST_VALUES / solved.names().len()).clamp(ROWS[0], ROWS[1]);
        let times: Vec<f64> = (0..count).rev().map(|row| frame.y.value((row as f64 + 0.5) / count as f64)).collect();
        let values = rows(solved, family, &times).concat();
        let colouring = Colouring::new(view, extent(values.iter().copied()).unwrap_or_default());
        let repeats = (frame.area.width() as usize / places.len()).max(1);
        let mut marks = vec![colouring.image(frame.area, places.len() * repeats, blocky(&values, repeats))];
        marks.extend(colouring.bar(frame.area, &family.name));
        marks.extend(Colouring::veil(&frame, solved));
        let summary = format!("Heat map of {} over its {title} and {}.", family.name, solved.variable());
        let summary = summary + &describe(&family.name, &values);
        Figure { frames: vec![frame], marks, summary, ..Figure::new(scene.size) }
    }

    fn time_at(&self, figure: &Figure, at: Point) -> Option<f64> {
        figure.frames.first().filter(|frame| frame.area.contains(at)).map(|frame| frame.values(at)[1])
    }

    fn gesture(&self, view: &mut View, figure: &Figure, gesture: Gesture) {
        figure.frames.iter().for_each(|frame| view.move_axis(frame, 1, gesture));
    }
}

impl Kind for FamilyProfile {
    fn name(&self) -> &'static str {
        "family-profile"
    }

    fn title(&self) -> &'static str {
        "Profile along the index"
    }

    fn suits(&self, solved: &Solved) -> bool {
        FamilyMap.suits(solved)
    }

    fn follows_cursor(&self) -> bool {
        true
    }

    fn controls(&self, view: &View, solved: &Solved) -> Vec<Control> {
        vec![control(view, solved), Control::toggle("snapshots", "Other times", view.is_on("snapshots"))]
    }

    fn figure(&self, view: &View, scene: &Scene) -> Figure {
        let solved = scene.solved;
        let Some((family, [first, last])) = chosen(view, solved).zip(solved.reached()) else {
            return Figure::notice(scene.size, "Nothing was solved.");
        };
        // The cursor rests at the start.
        let t = view.number("t").unwrap_or(first).clamp(first.min(last), first.max(last));
        let looks = rows(solved, family, &even_steps([first, last], LOOKS));
        let now = rows(solved, family, &[t]).swap_remove(0);
        let range = extent(looks.iter().flatten().chain(&now).copied()).unwrap_or_default();
        let mut figure = match family.members.iter().all(|member| member.index.len() == 2) {
            true => sheet(view, scene.size, family, &now, range),
            false => profile(view, scene, family, t, &looks, range),
        };
        let when = format!("{} = {}", solved.variable(), typeset(t, 4));
        let area = figure.frames[0].area;
        let ink = if solved.is_doubted(t) { Ink::Warning } else { Ink::Muted };
        figure.marks.push(Mark::text([area.right, area.top - 10.0], &when, ink, Align::End));
        figure.summary =
            format!("Profile of {} at {when}.{}{}", family.name, describe(&family.name, &now), figure.summary);
        figure
    }

    fn gesture(&self, view: &mut View, figure: &Figure, gesture: Gesture) {
        figure.frames.iter().for_each(|frame| view.move_axis(frame, 0, gesture));
    }
}

fn profile(view: &View, scene: &Scene, family: &Family, t: f64, looks: &[Vec<f64>], range: [f64; 2]) -> Figure {
    let (places, title) = places(family);
    let ink = Ink::Series(0);
    let x = view.zoomed_axis("x_range", false).unwrap_or_else(|| Axis::new(edges(places.iter().copied()), false));
    let y = view.zoomed_axis("y_range", false).unwrap_or_else(|| Axis::fit(range, false));
    let key = Key::of_pins(scene, Some(ink));
    let frame = key.frame(scene.size, &x.titled(title), y.titled(&family.name));
    let points = |values: &[f64]| -> Vec<Point> { places.iter().zip(values).map(|(&x, &y)| [x, y]).collect() };
    let at_cursor = |solved: &Solved| points(&rows(solved, family, &[t])[0]);

    let mut marks = Vec::new();
    for (look, values) in looks.iter().enumerate().step_by(SNAPSHOT_STRIDE).filter(|_| view.is_on("snapshots")) {
        let pen = Pen { opacity: 0.4, ..Pen::guide(Ink::Shade(look as f64 / LOOKS as f64)) };
        marks.push(frame.graph(points(values), pen));
    }
    for (style, pin) in (0..).map(PinStyle).zip(&scene.ghosts).filter(|(_, pin)| pin.dimensions() == 0) {
        marks.push(style.applied(frame.graph(at_cursor(pin), PinStyle::pen(style.ink()))));
    }
    let now = at_cursor(scene.solved);
    marks.push(frame.graph(now.iter().copied(), Pen::curve(ink)));
    if now.len() <= MOST_DOTTED {
        marks.extend(now.into_iter().filter_map(|point| super::trajectories::dot(&frame, point, ink)));
    }
    key.added_to(Figure { frames: vec![frame], marks, ..Figure::new(scene.size) })
}

/// A family with two indices, the first across and the second up.
fn sheet(view: &View, size: Point, family: &Family, values: &[f64], range: [f64; 2]) -> Figure {
    /// Indices that are far apart would make an image of mostly nothing.
    const MOST_CELLS: f64 = 1e6;
    let [across, up] = [0, 1].map(|k| edges(family.members.iter().map(|member| member.index[k] as f64)));
    let x = Axis::new(across, false).titled("first index");
    let frame = Colouring::frame(size, x, Axis::new(up, false).titled("second index"));
    let [columns, rows] = [across, up].map(|[low, high]| high - low);
    let colouring = Colouring::new(view, range);
    let mut marks = colouring.bar(frame.area, &family.name);
    if columns * rows <= MOST_CELLS {
        let mut cells = vec![vec![f64::NAN; columns as usize]; rows as usize];
        for (member, &value) in family.members.iter().zip(values) {
            cells[(up[1] - member.index[1] as f64) as usize][(member.index[0] as f64 - across[0]) as usize] = value;
        }
        let repeats = (frame.area.height() / columns.max(rows)).max(1.0) as usize;
        let pixels =
            cells.iter().flat_map(|row| std::iter::repeat_n(row, repeats)).flat_map(|row| blocky(row, repeats));
        marks.push(colouring.image(covered(&frame, across, up), columns as usize * repeats, pixels));
    }
    Figure { frames: vec![frame], marks, ..Figure::new(size) }
}
