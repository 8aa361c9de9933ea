//! A model as a reader hands it over.

use std::cell::Cell;
use std::collections::{HashMap, HashSet};

use super::expr::{DEEPEST, Expr, MOST_NODES, Op, Shape, TIME};
use super::{Checked, Plot, Remark, quote, refuse};

const MOST_QUANTITIES: usize = 100_000;
const MOST_EVENTS: usize = 2000;
const MOST_NOTES: usize = 50;
pub const MOST_ARGUMENTS: usize = 200;
/// Parts of expressions that a conversion may build or visit. It takes about a second.
const MOST_WORK: usize = 10_000_000;

/// Ids are the file's own names. One that a reader makes up has the form `WISH#KIND`, which no file can spell.
pub struct Quantity {
    pub id: String,
    pub kind: Kind,
    pub line: usize,
    /// What the file calls it in words.
    pub label: String,
}

#[derive(Clone)]
pub enum Kind {
    /// Keeps the value that this has at the start, unless an event gives it another.
    Constant(Expr),
    Formula(Expr),
    Function(Vec<String>, Expr),
    Unknown {
        start: Expr,
        rate: Expr,
    },
    /// An unknown that `equation = 0` determines, with others of its kind.
    Algebraic {
        guess: Expr,
        equation: Expr,
    },
    /// The unknown with this id, before the start.
    History(String, Expr),
    /// Declared, with no value.
    Unset,
}

#[derive(Clone)]
pub struct Event {
    pub trigger: Expr,
    pub assignments: Vec<(String, Expr)>,
    pub stops: bool,
    /// Whether it fires if it is true at the start.
    pub fires_at_start: bool,
    pub reading: Reading,
    pub line: usize,
    pub label: String,
}

/// What an event sees of the changes that earlier ones made at the same instant.
#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    Nothing,
    /// The new values, but formulas of them as they were.
    Values,
    Everything,
}

#[derive(Default)]
pub struct System {
    pub title: String,
    /// Paragraphs about the model.
    pub about: Vec<String>,
    /// With the file's order kept, its comments still stand beside what they are about.
    pub keeps_order: bool,
    pub comments: Vec<Remark>,
    pub notes: Vec<Remark>,
    pub quantities: Vec<Quantity>,
    pub events: Vec<Event>,
    pub start: f64,
    pub end: Option<f64>,
    pub plots: Vec<Plot>,
    /// Where the file asks for no plot: the ids that are worth one.
    pub subjects: Vec<String>,
    places: HashMap<String, usize>,
    work: Cell<usize>,
}

impl Kind {
    pub fn expressions(&self) -> Vec<&Expr> {
        match self {
            Self::Constant(body) | Self::Formula(body) | Self::Function(_, body) | Self::History(_, body) => vec![body],
            Self::Algebraic { guess, equation } => vec![guess, equation],
            Self::Unknown { start, rate } => vec![start, rate],
            Self::Unset => Vec::new(),
        }
    }

    pub fn map(&self, change: &mut dyn FnMut(&Expr) -> Expr) -> Self {
        match self {
            Self::Constant(value) => Self::Constant(change(value)),
            Self::Formula(body) => Self::Formula(change(body)),
            Self::Function(arguments, body) => Self::Function(arguments.clone(), change(body)),
            Self::Unknown { start, rate } => Self::Unknown { start: change(start), rate: change(rate) },
            Self::Algebraic { guess, equation } => Self::Algebraic { guess: change(guess), equation: change(equation) },
            Self::History(id, value) => Self::History(id.clone(), change(value)),
            Self::Unset => Self::Unset,
        }
    }
}

impl Event {
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.assignments.iter().map(|(_, value)| value).chain([&self.trigger])
    }
}

/// The name that an id would like to have.
pub fn wish(id: &str) -> &str {
    id.split('#').next().unwrap_or(id)
}

impl System {
    pub fn add(&mut self, id: &str, kind: Kind, line: usize, label: &str) -> Checked<()> {
        if let Some(earlier) = self.get(id) {
            return refuse(line, format!("{} is defined twice, here and on line {}.", quote(wish(id)), earlier.line));
        } else if self.quantities.len() == MOST_QUANTITIES {
            return refuse(line, format!("The model has too many names; the limit is {MOST_QUANTITIES}."));
        }
        kind.expressions().into_iter().try_for_each(|expr| self.admit(expr, line))?;
        self.places.insert(id.into(), self.quantities.len());
        self.quantities.push(Quantity { id: id.into(), kind, line, label: label.into() });
        Ok(())
    }

    /// Gives an id that is there another meaning.
    pub fn set(&mut self, id: &str, kind: Kind, line: usize) -> Checked<()> {
        kind.expressions().into_iter().try_for_each(|expr| self.admit(expr, line))?;
        let Some(&place) = self.places.get(id) else { return undefined(id, line) };
        self.quantities[place].kind = kind;
        self.quantities[place].line = line;
        Ok(())
    }

    pub fn add_history(&mut self, id: &str, value: Expr, line: usize) -> Checked<()> {
        self.add(&format!("{id}#history"), Kind::History(id.into(), value), line, "")
    }

    pub fn has_delay(&self) -> bool {
        let defined = self.quantities.iter().flat_map(|quantity| quantity.kind.expressions());
        defined.chain(self.events.iter().flat_map(Event::expressions)).any(Expr::has_delay)
    }

    pub fn add_event(&mut self, event: Event) -> Checked<()> {
        if self.events.len() == MOST_EVENTS {
            return refuse(event.line, format!("The model has too many events; the limit is {MOST_EVENTS}."));
        }
        event.expressions().try_for_each(|expr| self.admit(expr, event.line))?;
        self.events.push(event);
        Ok(())
    }

    pub fn get(&self, id: &str) -> Option<&Quantity> {
        self.places.get(id).map(|&place| &self.quantities[place])
    }

    pub fn kind(&self, id: &str) -> Option<&Kind> {
        self.get(id).map(|quantity| &quantity.kind)
    }

    pub fn note(&mut self, line: usize, message: impl Into<String>) {
        let message = message.into();
        if self.notes.len() == MOST_NOTES {
            self.notes.push(Remark { line, message: "There are more notes than can be listed.".into() });
        } else if self.notes.len() < MOST_NOTES && self.notes.iter().all(|note| note.message != message) {
            self.notes.push(Remark { line, message });
        }
    }

    pub fn sort_remarks(&mut self) {
        for remarks in [&mut self.comments, &mut self.notes] {
            remarks.sort_by_key(|remark| remark.line);
        }
    }

    pub fn admit(&self, expr: &Expr, line: usize) -> Checked<()> {
        if expr.is_too_large() {
            let limits = format!("{MOST_NODES} operations and {DEEPEST} levels");
            return refuse(
                line,
                format!("This expression is too large or nested too deeply; the limits are {limits}."),
            );
        }
        self.spend(expr.size(), line)
    }

    pub fn spend(&self, work: usize, line: usize) -> Checked<()> {
        self.work.set(self.work.get().saturating_add(work));
        if self.work.get() > MOST_WORK {
            return refuse(line, format!("The model is too large once written out; the limit is {MOST_WORK} steps."));
        }
        Ok(())
    }

    /// `seeds`, and the formulas and functions that follow any of them.
    pub fn followers(&self, seeds: &[&str], line: usize) -> Checked<HashSet<String>> {
        let mut users: HashMap<&str, Vec<&str>> = HashMap::new();
        self.spend(self.quantities.len(), line)?;
        for quantity in &self.quantities {
            if let Kind::Formula(body) | Kind::Function(_, body) = &quantity.kind {
                self.spend(body.size(), line)?;
                body.mentions().into_iter().for_each(|name| users.entry(name).or_default().push(&quantity.id));
            }
        }
        let mut found = HashSet::new();
        let mut pending = seeds.to_vec();
        while let Some(id) = pending.pop() {
            if found.insert(id.to_owned()) {
                pending.extend(users.remove(id).unwrap_or_default());
            }
        }
        Ok(found)
    }

    /// Time, the unknowns whose rate passes `counts`, and all that follows them.
    pub fn varying(&self, counts: fn(&Expr) -> bool) -> Checked<HashSet<String>> {
        let is_seed = |quantity: &&Quantity| match &quantity.kind {
            Kind::Unknown { rate, .. } => counts(rate),
            kind => matches!(kind, Kind::Algebraic { .. }),
        };
        let seeds: Vec<&str> = self.quantities.iter().filter(is_seed).map(|q| q.id.as_str()).chain([TIME]).collect();
        self.followers(&seeds, 1)
    }

    /// Every name must have a value, and every function its arguments.
    pub fn check_names(&self) -> Checked<()> {
        for quantity in &self.quantities {
            quantity.kind.expressions().into_iter().try_for_each(|expr| self.check(expr, quantity.line))?;
        }
        self.events.iter().try_for_each(|event| event.expressions().try_for_each(|expr| self.check(expr, event.line)))
    }

    pub fn check(&self, expr: &Expr, line: usize) -> Checked<()> {
        let mut result = Ok(());
        expr.walk(&mut |part| match part.shape() {
            _ if result.is_err() => {}
            Shape::Name(id) if id != TIME => result = self.check_use(id, 0, line),
            Shape::Apply(Op::Call(id), values) => result = self.check_use(id, values.len(), line),
            _ => {}
        });
        result
    }

    fn check_use(&self, id: &str, count: usize, line: usize) -> Checked<()> {
        let name = || quote(wish(id));
        match self.kind(id) {
            None => undefined(id, line),
            Some(Kind::Unset) => refuse(line, format!("{} is used here, but the file gives it no value.", name())),
            Some(Kind::Function(arguments, _)) if arguments.len() != count => {
                refuse(line, format!("The number of arguments of {} is {}, not {count}.", name(), arguments.len()))
            }
            Some(Kind::Function(..)) => Ok(()),
            Some(_) if count > 0 => refuse(line, format!("{} is no function.", name())),
            Some(_) => Ok(()),
        }
    }
}

pub fn undefined<T>(id: &str, line: usize) -> Checked<T> {
    refuse(line, format!("{} is not defined in the file.", quote(wish(id))))
}
