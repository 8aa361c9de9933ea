//! Points, rectangles and clipping, in pixels.

pub type Point = [f64; 2];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

pub fn distance(a: Point, b: Point) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}

pub fn length(line: &[Point]) -> f64 {
    line.windows(2).map(|step| distance(step[0], step[1])).sum()
}

/// The line without the points that move it by less than the eye can see (Douglas and Peucker's method).
pub fn simplified(line: &[Point]) -> Vec<Point> {
    const UNSEEN: f64 = 0.07;
    /// Taking the line in stretches keeps the worst case linear.
    const STRETCH: usize = 32;
    let mut kept: Vec<Point> = line.first().copied().into_iter().collect();
    let (mut from, mut ends) = (0, Vec::new());
    while from + 1 < line.len() {
        let to = ends.pop().unwrap_or((from + STRETCH).min(line.len() - 1));
        let ([x, y], [dx, dy]) = (line[from], [0, 1].map(|k| line[to][k] - line[from][k]));
        let off_chord = |index: usize| {
            let along =
                (((line[index][0] - x) * dx + (line[index][1] - y) * dy) / (dx * dx + dy * dy + 1e-30)).clamp(0.0, 1.0);
            (index, distance(line[index], [x + along * dx, y + along * dy]))
        };
        match (from + 1..to).map(off_chord).max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((furthest, off)) if off > UNSEEN => ends.extend([to, furthest]),
            _ => {
                kept.push(line[to]);
                from = to;
            }
        }
    }
    kept
}

impl Rect {
    pub fn of_size([right, bottom]: Point) -> Self {
        Self { left: 0.0, top: 0.0, right, bottom }
    }

    pub fn width(&self) -> f64 {
        self.right - self.left
    }

    pub fn height(&self) -> f64 {
        self.bottom - self.top
    }

    /// Allows half a pixel, so that rounding does not lose a point on the edge.
    pub fn contains(&self, point: Point) -> bool {
        self.is_near(point, 0.5)
    }

    pub fn is_near(&self, [x, y]: Point, reach: f64) -> bool {
        (self.left - reach..=self.right + reach).contains(&x) && (self.top - reach..=self.bottom + reach).contains(&y)
    }

    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        self.left < other.right && other.left < self.right && self.top < other.bottom && other.top < self.bottom
    }

    /// The point inside that is nearest to this one.
    pub(crate) fn nearest(&self, [x, y]: Point) -> Point {
        [x.max(self.left).min(self.right), y.max(self.top).min(self.bottom)]
    }

    /// The centres of cells, about `spacing` wide and high, that fill it.
    pub(crate) fn lattice(&self, spacing: f64) -> Vec<Point> {
        let centres = |from: f64, length: f64| {
            let count = (length / spacing).floor();
            (0..count as usize).map(move |index| from + length * (index as f64 + 0.5) / count)
        };
        centres(self.left, self.width()).flat_map(|x| centres(self.top, self.height()).map(move |y| [x, y])).collect()
    }

    /// The parts of a polyline that lie inside. A point that is not finite breaks the line.
    pub fn clip(&self, points: impl IntoIterator<Item = Point>) -> Vec<Vec<Point>> {
        let mut lines: Vec<Vec<Point>> = Vec::new();
        let mut previous = [f64::NAN; 2];
        for point in points {
            if let Some([from, to]) = self.clip_segment(previous, point) {
                match lines.last_mut() {
                    Some(line) if line.last() == Some(&from) => line.push(to),
                    _ => lines.push(vec![from, to]),
                }
            }
            previous = point;
        }
        lines
    }

    /// Cuts at one edge after another. Measuring from the inner end keeps a far outer end from costing digits.
    fn clip_segment(&self, mut a: Point, mut b: Point) -> Option<[Point; 2]> {
        if !a.iter().chain(&b).all(|coordinate| coordinate.is_finite()) {
            return None;
        }
        for (k, edge, side) in [(0, self.left, 1.0), (0, self.right, -1.0), (1, self.top, 1.0), (1, self.bottom, -1.0)]
        {
            let (outer, inner) = match ((a[k] - edge) * side < 0.0, (b[k] - edge) * side < 0.0) {
                (true, true) => return None,
                (true, false) => (&mut a, b),
                (false, true) => (&mut b, a),
                (false, false) => continue,
            };
            let share = (edge - inner[k]) / (outer[k] - inner[k]);
            outer[1 - k] = inner[1 - k] + share * (outer[1 - k] - inner[1 - k]);
            outer[k] = edge;
        }
        Some([a, b])
    }
}

/// Keeps the first, lowest, highest and last point of each half-pixel column: the same picture, spikes included.
pub fn thin_columns(points: &[Point]) -> Vec<Point> {
    let same_column = |a: &Point, b: &Point| (a[0] * 2.0).floor() == (b[0] * 2.0).floor() && (a[1] + b[1]).is_finite();
    let mut kept = Vec::new();
    for column in points.chunk_by(same_column) {
        if column.len() <= 4 {
            kept.extend(column);
            continue;
        }
        let by_height = |&a: &usize, &b: &usize| column[a][1].total_cmp(&column[b][1]);
        let low = (0..column.len()).min_by(by_height).unwrap_or(0);
        let high = (0..column.len()).max_by(by_height).unwrap_or(0);
        kept.extend([0, low.min(high), low.max(high), column.len() - 1].map(|index| column[index]));
    }
    kept
}

/// The outline of all that a line from left to right covers, column by column, if it is two pixels thick.
pub fn envelope(line: &[Point]) -> Vec<Point> {
    let mut columns: Vec<(f64, [f64; 2])> = Vec::new();
    for step in line.windows(2) {
        let (x, [low, high]) = (step[1][0].round(), [step[0][1].min(step[1][1]), step[0][1].max(step[1][1])]);
        match columns.last_mut() {
            Some((last, range)) if *last == x => *range = [range[0].min(low), range[1].max(high)],
            _ => columns.push((x, [low, high])),
        }
    }
    let tops = columns.iter().flat_map(|&(x, [low, _])| [[x - 0.5, low - 1.0], [x + 0.5, low - 1.0]]);
    let bottoms = columns.iter().rev().flat_map(|&(x, [_, high])| [[x + 0.5, high + 1.0], [x - 0.5, high + 1.0]]);
    tops.chain(bottoms).collect()
}

/// The segments along which a field on a square grid, given row by row, is zero. Coordinates run from 0 to 1.
pub fn zero_contour(field: &[f64]) -> Vec<[Point; 2]> {
    let n = field.len().isqrt();
    let mut segments = Vec::new();
    for (i, j) in (1..n).flat_map(|j| (1..n).map(move |i| (i, j))) {
        let corners = [(i - 1, j - 1), (i, j - 1), (i, j), (i - 1, j)];
        let crossing = |side: usize| {
            let ((i0, j0), (i1, j1)) = (corners[side], corners[(side + 1) % 4]);
            let (a, b) = (field[j0 * n + i0], field[j1 * n + i1]);
            let between =
                |from: usize, to: usize| (from as f64 + a / (a - b) * (to as f64 - from as f64)) / (n - 1) as f64;
            ((a + b).is_finite() && (a > 0.0) != (b > 0.0)).then(|| [between(i0, i1), between(j0, j1)])
        };
        let crossings: Vec<Point> = (0..4).filter_map(crossing).collect();
        segments.extend(crossings.chunks_exact(2).map(|pair| [pair[0], pair[1]]));
    }
    segments
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clipping_keeps_slopes_and_breaks_at_gaps() {
        let square = Rect::of_size([10.0, 10.0]);
        let points = [[5.0, 5.0], [25.0, 15.0], [f64::NAN, 0.0], [1.0, 1.0], [2.0, 2.0], [2.0, 1e300]];
        let expected = [vec![[5.0, 5.0], [10.0, 7.5]], vec![[1.0, 1.0], [2.0, 2.0], [2.0, 10.0]]];
        assert_eq!(square.clip(points), expected);
    }

    #[test]
    fn simplifying_keeps_corners_and_turns_only() {
        let line = [[0.0, 0.0], [1.0, 0.01], [2.0, 0.0], [2.0, 9.0], [2.0, 3.0], [2.0, 1.0]];
        assert_eq!(simplified(&line), [[0.0, 0.0], [2.0, 0.0], [2.0, 9.0], [2.0, 1.0]]);
    }

    #[test]
    fn thinning_keeps_a_spike() {
        let points: Vec<Point> =
            (0..1000).map(|i| [f64::from(i) / 1000.0, if i == 333 { 99.0 } else { 0.0 }]).collect();
        let thinned = thin_columns(&points);
        assert!(thinned.len() <= 8 && thinned.contains(&[0.333, 99.0]));
    }

    #[test]
    fn the_contour_of_a_cone_is_a_circle() {
        let radius = |point: Point| distance(point, [0.5, 0.5]);
        let field: Vec<f64> =
            (0..41 * 41).map(|k| radius([f64::from(k % 41) / 40.0, f64::from(k / 41) / 40.0]) - 0.31).collect();
        let segments = zero_contour(&field);
        assert!(segments.iter().flatten().all(|&point| (radius(point) - 0.31).abs() < 1e-3));
        let length: f64 = segments.iter().map(|&[a, b]| distance(a, b)).sum();
        assert!((length - 0.31 * std::f64::consts::TAU).abs() < 1e-2);
    }
}
