//! A portrait placed in a frame. While the user pans or slides, it is that of a slightly different window or model.

use crate::inside::analysis::equilibria::{Equilibrium, Shape};
use crate::inside::analysis::phase::{self, Plane};
use crate::inside::analysis::portrait::{Portrait, Skeleton};
use crate::inside::plot::strokes::{arrowheads, text_width};
use crate::inside::plot::{Align, Figure, Frame, Ink, Mark, Pen, Point, Rect, distance};
use crate::inside::study::Solved;
use crate::inside::study::number::typeset;

/// In pixels.
const ARROW_SPACING: f64 = 34.0;
const ARROW_LENGTH: f64 = 15.0;
/// Equilibria that the findings list.
const MOST_LISTED: usize = 12;

pub struct Layers<'a> {
    pub solved: &'a Solved,
    pub frame: &'a Frame,
    pub portrait: &'a Portrait,
    pub skeleton: Option<&'a Skeleton>,
    /// The unknown that runs across.
    pub x: usize,
}

/// Swaps a pair between the order of the axes and that of the unknowns, given the unknown that runs across.
pub fn in_model_order<T>([a, b]: [T; 2], x: usize) -> [T; 2] {
    if x == 0 { [a, b] } else { [b, a] }
}

impl Layers<'_> {
    /// What lies under the trajectories.
    pub fn below(&self, figure: &mut Figure, shows: &dyn Fn(&str) -> bool) {
        let Some(mut plane) = Plane::new(self.solved.model()) else { return };
        if shows("field") {
            figure.marks.push(self.arrows(&mut plane));
        }
        if shows("nullclines") {
            figure.marks.extend(self.nullclines());
        }
        let pen = Pen { width: 1.25, opacity: 0.8, ..Pen::curve(Ink::Text) };
        if shows("separatrices") {
            for points in self.skeleton.iter().flat_map(|skeleton| &skeleton.separatrices) {
                let lines = self.lines(points);
                figure.marks.extend([arrowheads(&lines, Ink::Text), Mark::Lines(lines, pen)]);
            }
            // A linear node has straight orbits too, along its eigenvectors.
            let nodes = self.equilibria().into_iter().filter(|one| plane.is_linear() && one.shape != Shape::Saddle);
            figure.marks.extend(nodes.map(|node| Mark::Lines(self.eigenlines(&node), pen)));
        }
    }

    /// What lies over them, and the findings.
    pub fn above(&self, figure: &mut Figure, shows: &dyn Fn(&str) -> bool) {
        let mut findings = Vec::new();
        for cycle in self.skeleton.iter().flat_map(|skeleton| &skeleton.cycles).filter(|_| shows("cycles")) {
            let lines = self.lines(&cycle.points);
            if !lines.is_empty() {
                let stability = if cycle.attracts { "Stable" } else { "Unstable" };
                findings.push(format!("{stability} limit cycle, of period {}.", typeset(cycle.period, 6)));
                let pen = Pen { width: 2.25, dashed: !cycle.attracts, ..Pen::curve(Ink::Text) };
                figure.marks.extend([arrowheads(&lines, Ink::Text), Mark::Lines(lines, pen)]);
            }
        }
        if shows("equilibria") {
            let equilibria = self.equilibria();
            figure.marks.extend(self.dots_and_labels(&equilibria));
            findings.extend(equilibria.iter().take(MOST_LISTED).map(|equilibrium| self.finding(equilibrium)));
            let more = equilibria.len().saturating_sub(MOST_LISTED);
            findings.extend((more > 0).then(|| format!("There are {more} more equilibria in this window.")));
            if self.portrait.equilibria.has_curve {
                findings.push("There is a whole curve of equilibria, where the nullclines coincide.".into());
            }
        }
        figure.caption = findings.join("\n");
        figure.summary.extend(findings.iter().map(|finding| format!(" {finding}")));
    }

    fn pixel(&self, state: Point) -> Point {
        self.frame.pixel(in_model_order(state, self.x))
    }

    fn lines(&self, states: &[Point]) -> Vec<Vec<Point>> {
        self.frame.area.clip(states.iter().map(|&state| self.pixel(state)))
    }

    /// Those in sight. The skeleton comes later, and decides between centre and spiral.
    fn equilibria(&self) -> Vec<Equilibrium> {
        let decided = |equilibrium: &Equilibrium| {
            let is_same = |other: &&Equilibrium| {
                matches!(other.shape, Shape::Centre | Shape::WeakSpiral)
                    && equilibrium.shape == Shape::CentreOrSpiral
                    && distance(self.pixel(other.state), self.pixel(equilibrium.state)) < 1.0
            };
            let same = self.skeleton.and_then(|skeleton| skeleton.equilibria.iter().find(is_same));
            same.map_or(*equilibrium, |same| Equilibrium { shape: same.shape, attracts: same.attracts, ..*equilibrium })
        };
        let all = self.portrait.equilibria.isolated.iter();
        all.filter(|equilibrium| self.frame.area.contains(self.pixel(equilibrium.state))).map(decided).collect()
    }

    fn arrows(&self, plane: &mut Plane) -> Mark {
        /// The barbs' length along the shaft and across it, as shares of half the arrow.
        const BARB: [f64; 2] = [0.55, 0.35];
        let centres = self.frame.area.lattice(ARROW_SPACING);
        let states: Vec<Point> =
            centres.iter().map(|&pixel| in_model_order(self.frame.values(pixel), self.x)).collect();
        let scales = self.frame.pixels_per_unit();
        let mut lines = Vec::new();
        for (&[x, y], rates) in centres.iter().zip(plane.rates(self.solved.start(), &states)) {
            let [u, v] = [0, 1].map(|k| in_model_order(rates, self.x)[k] * scales[k]);
            let [u, v] = [u, v].map(|part| part / libm::hypot(u, v) * ARROW_LENGTH / 2.0);
            let tip = [x + u, y + v];
            let barb = |side: f64| [tip[0] - BARB[0] * u + side * v, tip[1] - BARB[0] * v - side * u];
            if (u + v).is_finite() {
                lines.extend([vec![[x - u, y - v], tip], vec![barb(BARB[1]), tip, barb(-BARB[1])]]);
            }
        }
        Mark::Lines(lines, Pen::guide(Ink::Muted))
    }

    /// Each in its unknown's colour, with a key above the frame.
    fn nullclines(&self) -> Vec<Mark> {
        let area = self.frame.area;
        let mut right = area.right;
        let mut marks = Vec::new();
        for unknown in [1, 0] {
            let ink = Ink::Series(unknown);
            let lines = self.portrait.nullclines[unknown].iter().flat_map(|segment| self.lines(segment));
            marks.push(Mark::Lines(lines.collect(), Pen { width: 1.25, opacity: 0.7, ..Pen::curve(ink) }));
            let key = format!("— {}' = 0", self.solved.names()[unknown]);
            marks.push(Mark::text([right, area.top - 10.0], &key, ink, Align::End));
            right -= text_width(&key) + 14.0;
        }
        marks
    }

    fn eigenlines(&self, node: &Equilibrium) -> Vec<Vec<Point>> {
        let window = in_model_order([self.frame.x.range(), self.frame.y.range()], self.x);
        let line = |(_, vector): (f64, Point)| {
            let reach = 1.0 / phase::apart(window, vector, [0.0; 2]);
            self.lines(&[-reach, reach].map(|along| [0, 1].map(|k| node.state[k] + along * vector[k])))
        };
        node.eigenvectors().into_iter().flat_map(line).collect()
    }

    /// Filled where stable, as textbooks draw them. A label that finds no free place is left out.
    fn dots_and_labels(&self, equilibria: &[Equilibrium]) -> Vec<Mark> {
        const RADIUS: f64 = 4.5;
        const HALF_HEIGHT: f64 = 7.0;
        let area = self.frame.area;
        let about = |[x, y]: Point, half_width: f64| Rect {
            left: x - half_width,
            top: y - HALF_HEIGHT,
            right: x + half_width,
            bottom: y + HALF_HEIGHT,
        };
        let mut taken: Vec<Rect> = equilibria.iter().map(|one| about(self.pixel(one.state), RADIUS)).collect();
        let mut marks = Vec::new();
        for equilibrium in equilibria {
            let at = self.pixel(equilibrium.state);
            let fill = if equilibrium.attracts == Some(true) { Ink::Text } else { Ink::Paper };
            marks.push(Mark::Dot { at, radius: RADIUS, fill, edge: Ink::Text });
            let label = equilibrium.label();
            let half_width = text_width(&label) / 2.0;
            let x = at[0].min(area.right - half_width).max(area.left + half_width + 2.0);
            let is_free = |&place: &Point| {
                area.contains(place) && !taken.iter().any(|other| other.overlaps(&about(place, half_width)))
            };
            if let Some(place) = [[x, at[1] - 15.0], [x, at[1] + 16.0]].into_iter().find(is_free) {
                marks.push(Mark::text(place, label, Ink::Text, Align::Middle));
                taken.push(about(place, half_width));
            }
        }
        marks
    }

    fn finding(&self, equilibrium: &Equilibrium) -> String {
        let pair = |pair: Point, digits: usize| {
            let [x, y] = in_model_order(pair, self.x).map(|part| typeset(part, digits));
            format!("({x}, {y})")
        };
        let [[first, _], [second, frequency]] = equilibrium.eigenvalues;
        let imaginary = match typeset(frequency, 4).as_str() {
            "1" => "i".to_owned(),
            digits => format!("{digits}i"),
        };
        let eigenvalues = match equilibrium.shape {
            _ if !equilibrium.is_smooth => "The rates are not smooth here".into(),
            _ if frequency != 0.0 && first == 0.0 => format!("λ = ±{imaginary}"),
            _ if frequency != 0.0 => format!("λ = {} ± {imaginary}", typeset(first, 4)),
            Shape::Node | Shape::Saddle | Shape::ImproperNode => {
                let along = |(value, vector)| format!("{} along {}", typeset(value, 4), pair(vector, 3));
                format!("λ = {}", equilibrium.eigenvectors().into_iter().map(along).collect::<Vec<_>>().join(", "))
            }
            _ => format!("λ = {}, {}", typeset(first, 4), typeset(second, 4)),
        };
        format!("Equilibrium at {}: {}. {eigenvalues}.", pair(equilibrium.state, 5), equilibrium.label())
    }
}
