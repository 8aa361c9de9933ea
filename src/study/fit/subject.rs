//! A task, checked: the data, and the numbers that are varied.

use super::Task;
use super::data::{self, Datum};
use crate::inside::model::{self, Problem};
use crate::inside::study::number::{ascending, round};
use crate::inside::study::sliders::Sliders;
use crate::inside::study::{Options, Outcome, Sampler};

const MOST_VARIED: usize = 60;
/// Of observations times varied numbers.
const MOST_SLOPES: usize = 5_000_000;
/// Names that a message offers.
const MOST_OFFERED: usize = 12;
const UNBOUNDED: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

pub struct Subject {
    /// As it was given.
    pub problem: Problem,
    /// Without `set`, which has been written into the text.
    pub options: Options,
    pub varied: Vec<Varied>,
    pub data: Vec<Datum>,
    /// The quantities, by column.
    pub names: Vec<String>,
    /// What was left out of the data.
    pub notes: Vec<String>,
    sliders: Sliders,
}

pub struct Varied {
    pub label: String,
    /// Where the search begins.
    pub first: f64,
    pub bounds: [f64; 2],
    pub role: Role,
    /// Where its number begins in the text.
    pub place: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Parameter(usize),
    /// Of this unknown.
    Start(usize),
    /// The number in a condition of a boundary-value problem.
    Condition,
}

impl Subject {
    pub fn new(task: &Task) -> Result<Self, Box<Outcome>> {
        let problem = model::read_problem(&task.text, &task.options.set).map_err(Outcome::refused)?;
        Ok(Self::of(task, problem).map_err(Outcome::invalid)?)
    }

    fn of(task: &Task, problem: Problem) -> Result<Self, String> {
        task.options.check()?;
        if !problem.model.space.is_empty() {
            return Err("A PDE cannot be fitted, since a table has no column for the place.".into());
        } else if task.options.is_steered_locally() || task.options.slices.is_some() {
            return Err("A fit needs the default method, with `tol`. Reset the solver's options.".into());
        }
        let names = Sampler::new(&problem.model).names().to_vec();
        let mut data = data::of(&problem, problem.tables.get(task.first_table..).unwrap_or_default());
        if data.is_empty() {
            let names = offer(names.iter());
            return Err(format!("There is no data. A fit needs a table with a column named as a quantity: {names}."));
        }
        let count = data.len();
        let [from, to] = ascending(problem.span());
        data.retain(|datum| (from..=to).contains(&datum.t));
        let left_out = count - data.len();

        let varied = varied(task, &problem)?;
        check_sizes(varied.len(), data.len(), left_out)?;
        let mut notes = task.notes.clone();
        if left_out > 0 {
            notes.push(format!("The fit leaves out what lies outside the span: {left_out} of {count} observations."));
        }
        let mut sliders = Sliders::of(&task.text, &problem.model);
        for (name, &value) in &task.options.set {
            sliders.set(name, value);
        }
        let options = Options { set: Default::default(), ..task.options.clone() };
        Ok(Self { problem, options, varied, data, names, notes, sliders })
    }

    /// The model with these values in place of the varied numbers.
    pub fn text(&self, values: &[f64]) -> String {
        let mut sliders = self.sliders.clone();
        for (varied, &value) in self.varied.iter().zip(values) {
            sliders.set(&varied.label, value);
        }
        sliders.text
    }

    pub fn rounded_text(&self, values: &[f64], digits: usize) -> String {
        self.text(&self.within_bounds(values.iter().map(|&value| round(value, digits))))
    }

    pub fn within_bounds(&self, values: impl Iterator<Item = f64>) -> Vec<f64> {
        values.zip(&self.varied).map(|(value, varied)| value.clamp(varied.bounds[0], varied.bounds[1])).collect()
    }

    /// The values after a step, which ends at any bound that it meets.
    pub fn moved(&self, values: &[f64], step: &[f64]) -> Vec<f64> {
        self.within_bounds(values.iter().zip(step).map(|(value, change)| value + change))
    }
}

impl Varied {
    /// Whether a bound keeps it from moving from `value` in the direction of `change`.
    pub fn is_blocked(&self, value: f64, change: f64) -> bool {
        value <= self.bounds[0] && change < 0.0 || value >= self.bounds[1] && change > 0.0
    }
}

fn check_sizes(varied: usize, observations: usize, left_out: usize) -> Result<(), String> {
    if observations < varied {
        let inside = if left_out > 0 { format!(" inside the span, and {left_out} outside it") } else { String::new() };
        Err(format!("There are fewer observations than numbers to vary: {observations}{inside}, for {varied}."))
    } else if observations * varied > MOST_SLOPES {
        Err(format!("With {varied} numbers to vary, the limit is {} observations.", MOST_SLOPES / varied))
    } else {
        Ok(())
    }
}

fn varied(task: &Task, problem: &Problem) -> Result<Vec<Varied>, String> {
    let model = &problem.model;
    let parameters = model.parameters.iter().enumerate().map(|(index, parameter)| {
        let bounds = parameter.range.unwrap_or(UNBOUNDED);
        let first = parameter.value.clamp(bounds[0], bounds[1]);
        Varied {
            label: parameter.name.clone(),
            first,
            bounds,
            role: Role::Parameter(index),
            place: parameter.span.start,
        }
    });
    let starts = model.literals.iter().filter_map(|literal| {
        // The others are the ends of the span.
        let role = literal.unknown.map(Role::Start).or(literal.label.contains('(').then_some(Role::Condition))?;
        Some(Varied {
            label: literal.label.clone(),
            first: literal.value,
            bounds: UNBOUNDED,
            role,
            place: literal.span.start,
        })
    });
    let mut known: Vec<Varied> = parameters.chain(starts).collect();
    let offered = offer(known.iter().map(|varied| &varied.label));
    if task.vary.is_empty() {
        return Err(format!("Name the parameters or starts to vary. This model has {offered}."));
    } else if task.vary.len() > MOST_VARIED {
        return Err(format!("The limit is {MOST_VARIED} numbers to vary."));
    }
    let counts = model::counts(&task.text);
    let mut chosen: Vec<Varied> = Vec::new();
    for label in &task.vary {
        if chosen.iter().any(|varied| is_same(&varied.label, label)) {
            continue;
        }
        let Some(place) = known.iter().position(|varied| is_same(&varied.label, label)) else {
            return Err(format!("`{label}` is no parameter, and no start that is a number. This model has {offered}."));
        };
        let varied = known.swap_remove(place);
        if counts.contains(&varied.label) {
            return Err(format!("`{label}` counts something, so it cannot be varied smoothly."));
        } else if known.iter().any(|other| other.place == varied.place) {
            return Err(format!("The number of `{label}` stands for others too. Give it a name, and vary that."));
        }
        chosen.push(varied);
    }
    Ok(chosen)
}

/// Spaces do not count.
fn is_same(a: &str, b: &str) -> bool {
    a.replace(' ', "") == b.replace(' ', "")
}

fn offer<'a>(names: impl ExactSizeIterator<Item = &'a String>) -> String {
    let more = if names.len() > MOST_OFFERED { ", …" } else { "" };
    let listed: Vec<&str> = names.take(MOST_OFFERED).map(String::as_str).collect();
    if listed.is_empty() { "none".into() } else { listed.join(", ") + more }
}
