//! A section or a diagram as the command, a message or the npm package asks for it.

use serde::Deserialize;

use super::{Cut, DIAGRAM_COUNT, Direction, SECTION_COUNT, Sweep, Task, usual_times};
use crate::inside::model;
use crate::inside::study::{Options, Outcome, Sampler};

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Request {
    pub plane: Option<String>,
    pub direction: Direction,
    pub period: Option<String>,
    /// For a diagram: the quantity that is recorded.
    pub of: Option<String>,
    pub during: Option<[f64; 2]>,
    /// A slider's label, and its values. Without those, a parameter has its own range.
    pub vary: Option<String>,
    pub range: Option<[f64; 2]>,
    pub count: Option<usize>,
}

impl Request {
    pub fn task(self, text: String, options: Options, is_diagram: bool) -> Result<Task, Box<Outcome>> {
        let problem = model::read_problem(&text, &options.set).map_err(Outcome::refused)?;
        let mut names = Sampler::new(&problem.model).names().to_vec();
        if is_diagram {
            names = vec![self.of.unwrap_or_else(|| names.swap_remove(0))];
        }
        let cut = match (self.plane, self.period) {
            (Some(_), Some(_)) => Err(Outcome::invalid("Give a plane or a period, and not both."))?,
            (Some(plane), None) => Cut::Plane(plane, self.direction),
            (None, Some(period)) => Cut::Strobe(Some(period)),
            (None, None) if is_diagram => Cut::Maxima(names[0].clone()),
            (None, None) => Cut::Usual(self.direction),
        };
        let sweep = match self.vary {
            None if is_diagram => Err(Outcome::invalid("An orbit diagram needs a parameter to vary."))?,
            None => None,
            Some(label) => {
                let parameter = problem.model.parameters.iter().find(|parameter| parameter.name == label);
                let range = self.range.or(parameter.and_then(|parameter| parameter.range));
                let range = range.ok_or_else(|| Outcome::invalid(format!("Give the range of `{label}`.")))?;
                let is_log = self.range.is_none() && parameter.is_some_and(|parameter| parameter.log);
                let count = self.count.unwrap_or(if is_diagram { DIAGRAM_COUNT } else { SECTION_COUNT });
                Some(Sweep { label, range, is_log, count })
            }
        };
        let during = self.during.unwrap_or_else(|| usual_times(&problem, is_diagram));
        Ok(Task { text, options, cut, during, names, sweep })
    }
}
