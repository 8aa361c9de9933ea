//! A surface seen from one side: which part of it each cell of a picture shows, and which lines on it are hidden.

use super::geometry::{Point, Rect, distance, simplified};

/// Cells in a picture, at most. It is made again for each frame of a turn.
const MOST_CELLS: f64 = 500_000.0;
/// Cells to a pixel along each side, at most.
const FINEST: f64 = 2.0;
/// How far behind the surface a line may lie and still be seen, where the box that holds both has sides of 1.
const SKIN: f64 = 0.01;
/// Pixels between the points at which a line is looked for.
const STRIDE: f64 = 2.0;

#[derive(Clone, Copy)]
pub struct Vertex {
    pub at: Point,
    /// Larger towards the eye.
    pub nearness: f64,
    pub value: f64,
}

/// A depth buffer.
pub struct Relief {
    pub rect: Rect,
    pub columns: usize,
    rows: usize,
    /// Cells to a pixel.
    density: f64,
    nearness: Vec<f32>,
    /// Row by row from the top. NaN where there is no surface.
    values: Vec<f32>,
}

impl Vertex {
    fn is_finite(&self) -> bool {
        (self.at[0] + self.at[1] + self.nearness).is_finite()
    }
}

impl Relief {
    /// The part within `area` of the surface through `strips`, which have equally many vertices.
    pub fn of(strips: &[Vec<Vertex>], area: Rect) -> Self {
        let mut relief = Self::blank(strips, area);
        for pair in strips.windows(2) {
            for (first, second) in pair[0].windows(2).zip(pair[1].windows(2)) {
                relief.fill([first[0], first[1], second[0]]);
                relief.fill([first[1], second[1], second[0]]);
            }
        }
        relief
    }

    fn blank(strips: &[Vec<Vertex>], area: Rect) -> Self {
        let mut bounds = Rect { left: area.right, top: area.bottom, right: area.left, bottom: area.top };
        for [x, y] in strips.iter().flatten().filter(|vertex| vertex.is_finite()).map(|vertex| area.nearest(vertex.at))
        {
            (bounds.left, bounds.right) = (bounds.left.min(x), bounds.right.max(x));
            (bounds.top, bounds.bottom) = (bounds.top.min(y), bounds.bottom.max(y));
        }
        let sides = [bounds.width(), bounds.height()].map(|side| side.max(1.0));
        let density = (MOST_CELLS / (sides[0] * sides[1])).sqrt().min(FINEST);
        let [columns, rows] = sides.map(|side| (side * density).ceil() as usize);
        let (right, bottom) = (bounds.left + columns as f64 / density, bounds.top + rows as f64 / density);
        Self {
            rect: Rect { right, bottom, ..bounds },
            columns,
            rows,
            density,
            nearness: vec![f32::NEG_INFINITY; columns * rows],
            values: vec![f32::NAN; columns * rows],
        }
    }

    pub fn values(&self) -> impl Iterator<Item = f64> {
        self.values.iter().map(|&value| f64::from(value))
    }

    /// In cells, whose centres are at whole numbers.
    fn place(&self, [x, y]: Point) -> Point {
        [(x - self.rect.left) * self.density - 0.5, (y - self.rect.top) * self.density - 0.5]
    }

    fn fill(&mut self, corners: [Vertex; 3]) {
        /// A centre on an edge must not be lost to both triangles by rounding.
        const OVERLAP: f64 = 1e-9;
        let [a, b, c] = corners.map(|corner| self.place(corner.at));
        let twice_area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
        if twice_area == 0.0 || !corners.iter().all(Vertex::is_finite) {
            return;
        }
        let covered = |k: usize, count: usize| {
            let (low, high) = (a[k].min(b[k]).min(c[k]), a[k].max(b[k]).max(c[k]));
            low.ceil() as usize..((high + 1.0) as usize).min(count)
        };
        let (columns, scale) = (covered(0, self.columns), 1.0 / twice_area);
        for row in covered(1, self.rows) {
            for column in columns.clone() {
                let (x, y) = (column as f64 - a[0], row as f64 - a[1]);
                let of_b = (x * (c[1] - a[1]) - y * (c[0] - a[0])) * scale;
                let of_c = (y * (b[0] - a[0]) - x * (b[1] - a[1])) * scale;
                let of_a = 1.0 - of_b - of_c;
                if of_a < -OVERLAP || of_b < -OVERLAP || of_c < -OVERLAP {
                    continue;
                }
                let blend = |[a, b, c]: [f64; 3]| (of_a * a + of_b * b + of_c * c) as f32;
                let nearness = blend([corners[0].nearness, corners[1].nearness, corners[2].nearness]);
                let cell = row * self.columns + column;
                if nearness > self.nearness[cell] {
                    self.nearness[cell] = nearness;
                    self.values[cell] = blend([corners[0].value, corners[1].value, corners[2].value]);
                }
            }
        }
    }

    /// On a steep slope the four cells round a point differ much in nearness, so all four must cover it.
    fn hides(&self, at: Point, nearness: f64) -> bool {
        let [column, row] = self.place(at).map(|place| place as usize);
        let covers = |[column, row]: [usize; 2]| {
            let is_inside = column < self.columns && row < self.rows;
            is_inside && f64::from(self.nearness[row * self.columns + column]) > nearness + SKIN
        };
        let [next_column, next_row] = [column, row].map(|index| index.saturating_add(1));
        [[column, row], [next_column, row], [column, next_row], [next_column, next_row]].into_iter().all(covers)
    }

    /// The parts within `area` of a line that the surface does not hide.
    pub fn seen(&self, line: &[Vertex], area: Rect) -> Vec<Vec<Point>> {
        /// Of one segment, which a deep zoom makes far longer than the picture.
        const MOST_STRIDES: f64 = 64.0;
        const GAP: Point = [f64::NAN; 2];
        let mut points: Vec<Point> = Vec::new();
        for step in line.windows(2) {
            let strides = (distance(step[0].at, step[1].at) / STRIDE).ceil().clamp(1.0, MOST_STRIDES);
            if strides.is_nan() {
                points.push(GAP);
                continue;
            }
            let follows_on = points.last() == Some(&step[0].at);
            for stride in usize::from(follows_on)..=strides as usize {
                let share = stride as f64 / strides;
                let between = |from: f64, to: f64| (1.0 - share) * from + share * to;
                let at = [0, 1].map(|k| between(step[0].at[k], step[1].at[k]));
                points.push(if self.hides(at, between(step[0].nearness, step[1].nearness)) { GAP } else { at });
            }
        }
        area.clip(points).iter().map(|line| simplified(line)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn vertex(x: f64, y: f64, nearness: f64) -> Vertex {
        Vertex { at: [x, y], nearness, value: nearness }
    }

    #[test]
    fn the_nearer_fold_is_shown_and_hides_a_line() {
        let area = Rect::of_size([100.0, 100.0]);
        // From x = 10 to 90 far away, and then back to 50 nearby.
        let folds = [(10.0, 0.0), (90.0, 0.0), (90.0, 1.0), (50.0, 1.0)];
        let mut strips = folds.map(|(x, nearness)| vec![vertex(x, 10.0, nearness), vertex(x, 90.0, nearness)]);
        for _ in 0..2 {
            let relief = Relief::of(&strips, area);
            for (cell, value) in relief.values().enumerate() {
                let x = relief.rect.left + ((cell % relief.columns) as f64 + 0.5) / relief.density;
                assert_eq!(value, if x < 50.0 { 0.0 } else { 1.0 });
            }
            let lines = relief.seen(&[vertex(10.0, 50.0, 0.0), vertex(80.0, 50.0, 0.0)], area);
            assert!(
                matches!(&lines[..], [line] if line[0][0] == 10.0 && (line[line.len() - 1][0] - 50.0).abs() <= STRIDE)
            );
            strips.reverse();
        }
    }
}
