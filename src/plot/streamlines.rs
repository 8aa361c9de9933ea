//! A flow on a grid, drawn as arrows or as evenly spaced streamlines.

use super::figure::{Mark, Pen};
use super::geometry::{Point, Rect, distance, length};
use super::strokes::arrowhead;
use super::theme::Ink;

/// Pixels of one step along a streamline.
const STEP: f64 = 2.5;
/// A streamline keeps out of the squares of this side, in pixels, that another has crossed.
const LINE_SPACING: f64 = 11.0;
const SHORTEST_LINE: f64 = 40.0;
const ARROW_SPACING: f64 = 24.0;
/// A head's size, as a share of those on curves.
const HEAD_SIZE: f64 = 0.7;

pub struct Velocities {
    /// What the cells fill.
    pub rect: Rect,
    /// Cells along each side.
    pub count: usize,
    /// In pixels for a unit of time at the cells' centres, column by column, each from the bottom.
    pub cells: Vec<Point>,
    /// A speed that cannot be told from rest.
    pub rest: f64,
}

impl Velocities {
    /// Blended from the four nearest centres.
    fn at(&self, [x, y]: Point) -> Point {
        let shares = [(x - self.rect.left) / self.rect.width(), (self.rect.bottom - y) / self.rect.height()];
        let places = shares.map(|share| share * self.count as f64 - 0.5);
        let [column, row] = places.map(|place| (place as usize).min(self.count - 2));
        let (across, up) = (places[0] - column as f64, places[1] - row as f64);
        let along_column = |column: usize, k: usize| {
            let cell = column * self.count + row;
            (1.0 - up) * self.cells[cell][k] + up * self.cells[cell + 1][k]
        };
        [0, 1].map(|k| (1.0 - across) * along_column(column, k) + across * along_column(column + 1, k))
    }

    /// `None` outside the grid, at rest, and where there is no value.
    fn direction(&self, at: Point) -> Option<Point> {
        let velocity = self.at(at);
        let speed = libm::hypot(velocity[0], velocity[1]);
        (self.rect.is_near(at, 0.0) && speed > self.rest && speed.is_finite())
            .then(|| velocity.map(|part| part / speed))
    }

    /// Arrows on a lattice, in proportion to the speed. One of speed `fastest` nearly reaches the next.
    pub fn arrows(&self, fastest: f64) -> [Mark; 2] {
        /// Pixels. A head shrinks with an arrow that is shorter than this.
        const FULL_HEAD: f64 = 12.0;
        let (mut shafts, mut heads) = (Vec::new(), Vec::new());
        for at in self.rect.lattice(ARROW_SPACING) {
            let Some(direction) = self.direction(at) else { continue };
            let velocity = self.at(at);
            let pixels = 0.8 * ARROW_SPACING * (libm::hypot(velocity[0], velocity[1]) / fastest).min(1.0);
            let [tail, tip] = [-0.5, 0.5].map(|share| moved(at, direction, share * pixels));
            shafts.push(vec![tail, tip]);
            heads.push(head(tip, direction, HEAD_SIZE * (pixels / FULL_HEAD).min(1.0)));
        }
        marks(shafts, heads)
    }

    /// Streamlines that keep apart, each with a head at its middle.
    pub fn streamlines(&self) -> [Mark; 2] {
        let mut squares = Squares::over(self.rect);
        let (mut lines, mut heads) = (Vec::new(), Vec::new());
        for seed in self.rect.lattice(LINE_SPACING) {
            if !squares.claim(seed) {
                continue;
            }
            let (mut line, is_closed) = self.follow(seed, -STEP, &mut squares);
            line.reverse();
            if !is_closed {
                line.extend(self.follow(seed, STEP, &mut squares).0.into_iter().skip(1));
            }
            let is_kept = length(&line) >= SHORTEST_LINE;
            squares.settle(is_kept);
            if is_kept {
                let middle = line[line.len() / 2];
                heads.extend(self.direction(middle).map(|direction| head(middle, direction, HEAD_SIZE)));
                lines.push(line);
            }
        }
        marks(lines, heads)
    }

    /// The streamline from `seed` by the midpoint rule, and whether it came back there.
    fn follow(&self, seed: Point, step: f64, squares: &mut Squares) -> (Vec<Point>, bool) {
        /// A line that has not left a square in this many steps circles a point in it.
        const MOST_IN_A_SQUARE: usize = 12;
        let mut line = vec![seed];
        let (mut at, mut lingered) = (seed, 0);
        while let Some(first) = self.direction(at)
            && let Some(second) = self.direction(moved(at, first, step / 2.0))
            // The direction turns about at a sink.
            && first[0] * second[0] + first[1] * second[1] > 0.0
        {
            let next = moved(at, second, step);
            if line.len() > MOST_IN_A_SQUARE && distance(next, seed) < 0.6 * STEP {
                line.push(seed);
                return (line, true);
            }
            let square = squares.index(next);
            lingered = if square == squares.index(at) { lingered + 1 } else { 0 };
            let is_free = lingered > 0 || squares.claim(next) || square == squares.index(seed);
            if !is_free || lingered > MOST_IN_A_SQUARE || !self.rect.is_near(next, 0.0) {
                break;
            }
            line.push(next);
            at = next;
        }
        (line, false)
    }
}

/// The squares that streamlines have crossed.
struct Squares {
    rect: Rect,
    counts: [usize; 2],
    is_taken: Vec<bool>,
    /// By the line that is being followed.
    claimed: Vec<usize>,
}

impl Squares {
    fn over(rect: Rect) -> Self {
        let counts = [rect.width(), rect.height()].map(|side| ((side / LINE_SPACING) as usize).max(1));
        Self { rect, counts, is_taken: vec![false; counts[0] * counts[1]], claimed: Vec::new() }
    }

    fn index(&self, [x, y]: Point) -> usize {
        let shares = [(x - self.rect.left) / self.rect.width(), (y - self.rect.top) / self.rect.height()];
        let [column, row] = [0, 1].map(|k| ((shares[k] * self.counts[k] as f64) as usize).min(self.counts[k] - 1));
        row * self.counts[0] + column
    }

    /// Says whether the square was free.
    fn claim(&mut self, at: Point) -> bool {
        let index = self.index(at);
        let was_free = !std::mem::replace(&mut self.is_taken[index], true);
        self.claimed.extend(was_free.then_some(index));
        was_free
    }

    /// Ends a line. One that is not kept gives its squares back.
    fn settle(&mut self, is_kept: bool) {
        for index in self.claimed.drain(..) {
            self.is_taken[index] = is_kept;
        }
    }
}

fn moved(at: Point, direction: Point, pixels: f64) -> Point {
    [0, 1].map(|k| at[k] + pixels * direction[k])
}

fn head(at: Point, direction: Point, size: f64) -> Vec<Point> {
    arrowhead([0.0; 2], direction).into_iter().map(|corner| moved(at, corner, size)).collect()
}

fn marks(lines: Vec<Vec<Point>>, outlines: Vec<Vec<Point>>) -> [Mark; 2] {
    const OPACITY: f64 = 0.85;
    let pen = Pen { width: 1.1, opacity: OPACITY, ..Pen::guide(Ink::Text) };
    [Mark::Lines(lines, pen), Mark::Shapes { outlines, ink: Ink::Text, opacity: OPACITY }]
}
