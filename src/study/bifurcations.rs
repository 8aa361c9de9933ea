//! A bifurcation diagram of a study: what is asked, what came of it, and its reports.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::number::{ascending, round};
use super::sliders::Sliders;
use super::{Options, Outcome, Status, report};
use crate::inside::branches::{self, Request};
use crate::inside::model::{self, Problem, readable};
use crate::inside::result::{Branch, Diagram, End, Sample, Special};

/// A range must be wider than this share of its ends, or steps along it would be lost in rounding.
const NARROWEST: f64 = 1e-9;
const WIDEST: f64 = 1e100;
/// Where a branch ends is not checked, and is told with few digits.
const END_DIGITS: usize = 4;

/// The parameter to vary. Without a range, it has its slider's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Vary {
    pub name: String,
    pub range: Option<[f64; 2]>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Bifurcations {
    /// The status, the message and the remarks. It holds no solution.
    pub outcome: Outcome,
    pub diagram: Diagram,
}

impl std::str::FromStr for Vary {
    type Err = String;

    /// `NAME=A..B`, or `NAME`.
    fn from_str(text: &str) -> Result<Self, String> {
        let Some((name, range)) = text.split_once('=') else {
            return Ok(Self { name: text.trim().into(), range: None });
        };
        let end = |end: &str| end.trim().parse::<f64>().ok();
        let range = range.split_once("..").and_then(|(low, high)| Some([end(low)?, end(high)?]));
        let range = range.ok_or_else(|| format!("`{text}` needs the form NAME=A..B, as in r=0..30."))?;
        Ok(Self { name: name.trim().into(), range: Some(range) })
    }
}

impl Vary {
    /// From a message's member `vary`.
    pub fn read(member: &Value) -> Result<Self, String> {
        member.as_str().ok_or("`vary` must be a text such as \"r=0..30\".")?.parse()
    }

    fn request(&self, text: &str, problem: &Problem, options: &Options) -> Result<Request, String> {
        let name = &self.name;
        let parameters = &problem.model.parameters;
        let Some(parameter) = parameters.iter().position(|parameter| parameter.name == *name) else {
            let names: Vec<String> = parameters.iter().map(|parameter| format!("`{}`", parameter.name)).collect();
            let known = if names.is_empty() { "none".into() } else { names.join(", ") };
            return Err(format!("The model has no parameter `{name}` to vary. It has {known}."));
        };
        if model::counts(text).contains(name) {
            return Err(format!("`{name}` counts something, so it cannot vary smoothly."));
        }
        let of_slider = || Sliders::of(text, &problem.model).list[parameter].scale(None);
        let range = self.range.unwrap_or_else(|| [of_slider().low, of_slider().high]);
        let size = range[0].abs().max(range[1].abs());
        let is_sound = (range[1] - range[0]).abs() > (NARROWEST * size).max(1.0 / WIDEST) && size < WIDEST;
        if !is_sound {
            return Err(format!("The range of `{name}` needs two finite ends that differ in their first nine digits."));
        }
        Ok(Request { parameter, range: ascending(range), tol: options.tol, budget: options.budget })
    }
}

impl Bifurcations {
    /// `listener` sees the diagram grow.
    pub fn run(text: &str, options: &Options, vary: &Vary, listener: &mut dyn FnMut(&Diagram)) -> Self {
        let problem = match model::read_problem(text, &options.set) {
            Ok(problem) => problem,
            Err(refusal) => return Self::refused(Outcome::refused(refusal)),
        };
        let request =
            options.check().and_then(|()| check(&problem)).and_then(|()| vary.request(text, &problem, options));
        let surveyed = request.and_then(|request| branches::survey(&problem.model, request, listener));
        let mut result = match surveyed {
            Ok((diagram, is_whole)) => Self { outcome: judge(&diagram, is_whole, options.tol), diagram },
            Err(reason) => Self::refused(Outcome::invalid(reason)),
        };
        result.outcome.notes = problem.notes;
        result
    }

    pub fn refused(outcome: Outcome) -> Self {
        Self { outcome, diagram: Diagram::default() }
    }

    pub fn unfinished(diagram: &Diagram) -> Self {
        let outcome = Outcome { status: Status::Stopped, ..Outcome::invalid("Not all branches have been followed.") };
        Self { outcome, diagram: diagram.clone() }
    }

    pub fn json(&self) -> Value {
        let Self { outcome, diagram } = self;
        let mut result = report::verdict(outcome);
        if outcome.status != Status::Invalid {
            result["parameter"] = diagram.parameter.as_str().into();
            result["range"] = diagram.range.to_vec().into();
            result["points"] = diagram.points.iter().map(|point| point_json(diagram, point)).collect();
            result["branches"] = diagram.branches.iter().map(|branch| branch_json(diagram, branch)).collect();
        }
        result
    }
}

fn check(problem: &Problem) -> Result<(), String> {
    let unsuited = match &problem.supplement {
        _ if !problem.model.space.is_empty() => "is a partial differential equation".into(),
        _ if problem.conditions.is_some() => "has conditions at more than one place".into(),
        Some(supplement) => format!("has {}", supplement.noun()),
        None => return Ok(()),
    };
    Err(format!("A bifurcation diagram needs ordinary differential equations with a start, and this model {unsuited}."))
}

fn judge(diagram: &Diagram, is_whole: bool, tol: f64) -> Outcome {
    let name = &diagram.parameter;
    let worst = diagram.points.iter().max_by(|a, b| a.error.total_cmp(&b.error));
    let (status, verdict) = match worst.filter(|worst| worst.error > tol) {
        _ if !is_whole => {
            (Status::Stopped, Some("The work ran out before all branches were followed. Raise `budget`.".into()))
        }
        _ if diagram.branches.is_empty() => {
            (Status::Stopped, Some(format!("No isolated equilibrium or cycle was found in this range of `{name}`.")))
        }
        Some(worst) => {
            let place = format!("The {} at {name} = {}", worst.title(), readable(worst.sample.at));
            (Status::Inaccurate, Some(format!("{place} could not be located to the tolerance.")))
        }
        None => (Status::Ok, None),
    };
    let mut sentences: Vec<String> = verdict.into_iter().collect();
    for sentence in diagram.branches.iter().flat_map(|branch| notable_ends(diagram, branch)) {
        if !sentences.contains(&sentence) {
            sentences.push(sentence);
        }
    }
    sentences.extend(diagram.notes.iter().cloned());
    let message = sentences.join(" ");
    Outcome { status, message, error_estimate: diagram.estimate(), out_of_budget: !is_whole, ..Outcome::default() }
}

/// A sentence for each end that the picture does not explain.
fn notable_ends(Diagram { parameter, range, .. }: &Diagram, branch: &Branch) -> Vec<String> {
    let noun = if branch.is_of_cycles() { "cycles" } else { "equilibria" };
    let is_notable =
        |end| matches!(end, End::Homoclinic | End::InfinitePeriod | End::NotIsolated | End::Stalled | End::Budget);
    let sentence = |(end, sample): (End, &Sample)| {
        let at = if sample.at.abs() < NARROWEST * (range[1] - range[0]) { 0.0 } else { round(sample.at, END_DIGITS) };
        format!("A branch of {noun} {} near {parameter} = {}.", end.words().1, readable(at))
    };
    branch.endings().filter(|ending| is_notable(ending.0)).map(sentence).collect()
}

fn named(diagram: &Diagram, values: &[f64]) -> Value {
    Map::from_iter(diagram.names.iter().cloned().zip(values.iter().map(|&value| value.into()))).into()
}

fn sample_json(diagram: &Diagram, sample: &Sample) -> Value {
    let mut result = json!({"at": sample.at, "values": named(diagram, &sample.values)});
    if let Some(cycle) = &sample.cycle {
        result["period"] = cycle.period.into();
        result["min"] = named(diagram, &cycle.least);
        result["max"] = named(diagram, &cycle.greatest);
    }
    result
}

fn point_json(diagram: &Diagram, point: &Special) -> Value {
    let mut result = sample_json(diagram, &point.sample);
    result["kind"] = point.kind.name().into();
    result["period"] = point.period.into();
    if let Some(is_subcritical) = point.is_subcritical {
        result["subcritical"] = is_subcritical.into();
    }
    result
}

fn branch_json(diagram: &Diagram, branch: &Branch) -> Value {
    let sample = |sample: &Sample| {
        let mut result = sample_json(diagram, sample);
        result["stability"] = sample.stability.name().into();
        result
    };
    json!({
        "kind": if branch.is_of_cycles() { "cycles" } else { "equilibria" },
        "ends": branch.ends.map(|end| end.words().0),
        "samples": branch.samples.iter().map(sample).collect::<Value>(),
    })
}

/// One row for each sample. An equilibrium has no period, and its least and greatest values are the same.
pub fn csv(diagram: &Diagram) -> String {
    let extents = diagram.names.iter().flat_map(|name| [format!("min {name}"), format!("max {name}")]);
    let leading = ["branch", &diagram.parameter, "stability", "point", "period"].map(String::from);
    let headings: Vec<String> = leading.into_iter().chain(extents).map(|name| report::heading(&name)).collect();
    let mut text = headings.join(",") + "\n";
    for (number, branch) in (1..).zip(&diagram.branches) {
        for sample in &branch.samples {
            // Not by all values, since an undefined one equals nothing.
            let is_here = |point: &&Special| {
                let periods = [&point.sample, sample].map(|sample| sample.cycle.as_ref().map(|cycle| cycle.period));
                point.sample.at == sample.at && periods[0] == periods[1]
            };
            let point = diagram.points.iter().find(is_here);
            let kind = point.map_or("", |point| point.kind.name());
            let period = sample.cycle.as_ref().map(|cycle| cycle.period).or(point.and_then(|point| point.period));
            let period = period.map(|period| format!("{period:?}")).unwrap_or_default();
            text += &format!("{number},{:?},{},{kind},{period}", sample.at, sample.stability.name());
            text.extend((0..diagram.names.len()).flat_map(|k| sample.extent(k)).map(|value| format!(",{value:?}")));
            text += "\n";
        }
    }
    text
}
