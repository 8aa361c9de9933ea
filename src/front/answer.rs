//! A solution, and what can be read from it.

use std::cell::OnceCell;
use std::fmt;

use super::{Error, Remark};
use crate::inside::plot::{self, Theme, views};
use crate::inside::result::waves::Expansion;
use crate::inside::study::readings::query::{MOST_PARTS, Query};
use crate::inside::study::report::{self, Point};
use crate::inside::study::{Outcome, Solved, View, export};
use crate::{Solution, Status};

/// What came of solving a [`Study`](super::Study).
#[derive(Clone)]
pub struct Answer {
    solved: Solved,
    title: String,
    /// The Chebyshev form of a solution that has another.
    expanded: OnceCell<Option<Solution>>,
}

impl Answer {
    pub(super) fn new(solved: Solved, title: &str) -> Self {
        Self { solved, title: title.into(), expanded: OnceCell::new() }
    }

    fn outcome(&self) -> &Outcome {
        self.solved.outcome().expect("an answer is made of a finished solve")
    }

    /// Whether the end was reached, and within the tolerance. It is never [`Status::Invalid`].
    pub fn status(&self) -> Status {
        self.outcome().status
    }

    /// Why the status is not [`Status::Ok`], or a caveat on it. Mostly empty.
    pub fn message(&self) -> &str {
        &self.outcome().message
    }

    /// The largest error of any unknown, relative to its largest size.
    pub fn error_estimate(&self) -> f64 {
        self.outcome().error_estimate
    }

    /// The first and the last time for which the tolerance holds. `None` if nothing was solved.
    pub fn trusted(&self) -> Option<[f64; 2]> {
        self.solved.trusted()
    }

    /// What was solved as it is written, but may not mean what was intended.
    pub fn notes(&self) -> Vec<Remark> {
        self.outcome().notes.iter().map(Remark::of).collect()
    }

    /// The unknowns, with `q'` for a `q` of higher order, and then the named expressions.
    pub fn names(&self) -> &[String] {
        self.solved.names()
    }

    /// One of an ODE's [`names`](Self::names) at time `t`. `None` for another name, or a time that was not solved.
    pub fn value(&self, name: &str, t: f64) -> Option<f64> {
        self.field(name, t, &[])
    }

    /// As [`Answer::value`], at a `place` in a PDE's domain, with one coordinate for each dimension.
    pub fn field(&self, name: &str, t: f64, place: &[f64]) -> Option<f64> {
        let solved = &self.solved;
        let column = solved.column(name).filter(|_| solved.covers(t) && place.len() == solved.dimensions())?;
        report::check_points(solved.model(), &[Point { t, x: place.first().copied(), y: place.get(1).copied() }])
            .ok()?;
        Some(match *place {
            [] => solved.values_at(t)[column],
            [x] => solved.field(column, t, &[x], &[0.0])[0],
            [x, y, ..] => solved.field(column, t, &[x], &[y])[0],
        })
    }

    /// Answers a query about an ODE: `y(2)`, `max y`, `time of min y`, `when y = 0.5` or `integral y from 0 to 1`.
    /// Any formula in the model's names can stand for `y`.
    pub fn find(&self, query: &str) -> Result<f64, Error> {
        let reading = Query::read(&self.solved, query).and_then(|query| query.answer(&self.solved, MOST_PARTS));
        reading.map(|reading| reading.value).map_err(Error::because)
    }

    /// An eigenproblem's first eigenvalues by rising real part, each as its real and its imaginary part. The option
    /// `mode` picks the one whose function is the solution.
    ///
    /// ```
    /// let string = gwrm::Study::new("y'' + k y = 0; y(0) = 0; y(pi) = 0; k = eigenvalue; x = 0..pi").solve()?;
    /// assert!((string.eigenvalues()[2][0] - 9.0).abs() < 1e-5);
    /// # Ok::<(), gwrm::Error>(())
    /// ```
    pub fn eigenvalues(&self) -> Vec<[f64; 2]> {
        self.solved.spectrum().iter().flat_map(|spectrum| &spectrum.levels).map(|level| level.value).collect()
    }

    /// The series themselves. Those of a large pattern in the plane end early, at 12 million coefficients.
    pub fn solution(&self) -> &Solution {
        let solution = self.solved.solution();
        self.expanded.get_or_init(|| Expansion::of(solution)).as_ref().unwrap_or(solution)
    }

    /// All quantities at even steps, as CSV.
    pub fn csv(&self) -> String {
        export::values(&self.solved, &[])
    }

    /// One of the page's views, such as `time`, `slope`, `phase` or `profile`, as a picture of `size` pixels.
    pub fn svg(&self, view: &str, size: [u16; 2]) -> Result<String, Error> {
        if !views::kinds(&self.solved).any(|kind| kind.name() == view) {
            let known: Vec<&str> = views::kinds(&self.solved).map(|kind| kind.name()).collect();
            return Err(Error::because(format!("This model has no view `{view}`. It has {}.", known.join(", "))));
        }
        let figure = views::finished(&View::of_kind(view), &self.solved, &[], size.map(f64::from));
        Ok(plot::svg(&figure, &self.title, Theme::Light))
    }
}

impl fmt::Debug for Answer {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = formatter.debug_struct("Answer");
        fields.field("status", &self.status()).field("message", &self.message()).finish_non_exhaustive()
    }
}
