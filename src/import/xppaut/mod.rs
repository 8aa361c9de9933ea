//! XPPAUT's `.ode` files, as version 6.11 reads them.

mod flags;
mod lines;
mod lower;
mod parse;
mod recognise;
mod settings;
mod statements;
mod tables;

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::constraints::{self, Constraint};
use super::expr::{Expr, TIME};
use super::system::{Kind, System, wish};
use super::{Checked, one_line, quote, refuse};
pub use recognise::is_meant;
use statements::{Declaration, File, Role, Start};

/// The rows in which XPPAUT keeps its values, and along which `shift` counts.
const VARIABLES: usize = 0;
const PARAMETERS: usize = 1;

struct Reader<'a> {
    system: System,
    /// What formulas can use: all but the outputs.
    declared: HashMap<&'a str, &'a Declaration>,
    /// Names that an output of another value has taken from a parameter or a formula.
    displaced: HashSet<&'a str>,
    rows: [Vec<&'a str>; 2],
    /// Each name's row, and its place in that.
    places: HashMap<&'a str, (usize, usize)>,
    /// Parameters on which the written-out text depends, each with the line that made it so.
    frozen: BTreeMap<String, usize>,
    /// The variables that a `delay` reads.
    delayed: BTreeSet<String>,
    /// Of the statement that is being read.
    line: usize,
}

pub fn read(text: &str) -> Checked<System> {
    let mut system = System::default();
    system.keeps_order = true;
    let lines = lines::read(text, &mut system)?;
    describe(&mut system, lines.first().map_or(0, |line| line.number));
    let file = statements::read(&lines, &mut system)?;
    settings::read_span(&file, &mut system)?;
    if !file.declarations.iter().any(|declaration| declaration.role == Role::Variable) {
        return refuse(1, "The file has no differential equation.");
    }
    let mut reader = Reader::new(&file, system);
    file.declarations.iter().try_for_each(|declaration| reader.define(declaration))?;
    reader.starts(&file)?;
    reader.solve_equations(&file)?;
    file.flags.iter().try_for_each(|flag| reader.flag(flag))?;
    reader.histories(&file)?;
    reader.hold_derived(&file)?;
    reader.freeze()?;
    reader.system.subjects = reader.named(&file, &Role::Variable).map(|variable| variable.name.clone()).collect();
    settings::read_plots(&file, &mut reader.system);
    Ok(reader.system)
}

/// The title and description are the comments at the top. Many files start with their own name, which says less.
fn describe(system: &mut System, first_statement: usize) {
    let top = system.comments.iter().take_while(|comment| comment.line < first_statement);
    let mut texts = top.map(|comment| one_line(&comment.message)).filter(|text| text.contains(char::is_alphabetic));
    let is_file_name = |text: &str| text.ends_with(".ode") && !text.contains(' ');
    let first = texts.next().unwrap_or_default();
    system.title = if is_file_name(&first) { texts.next().unwrap_or(first) } else { first };
    system.about = vec![texts.collect::<Vec<_>>().join(" ")];
}

impl<'a> Reader<'a> {
    fn new(file: &'a File, system: System) -> Self {
        let (outputs, others): (Vec<_>, Vec<_>) = file.declarations.iter().partition(|d| d.role == Role::Auxiliary);
        let declared: HashMap<&str, &Declaration> = others.iter().map(|&d| (d.name.as_str(), d)).collect();
        let displaces = |output: &&&Declaration| {
            output.body != output.name && declared.get(output.name.as_str()).is_some_and(|d| d.role != Role::Variable)
        };
        let displaced = outputs.iter().filter(displaces).map(|output| output.name.as_str()).collect();

        let with = |test: fn(&Role) -> bool| others.iter().filter(move |d| test(&d.role)).map(|&d| d.name.as_str());
        let mut rows = [Vec::new(), Vec::new()];
        rows[VARIABLES].extend(with(|role| *role == Role::Variable).chain(with(|role| *role == Role::Fixed)));
        rows[PARAMETERS].extend(with(|role| matches!(role, Role::Parameter(_) | Role::Derived)));
        let mut places = HashMap::new();
        for (row, names) in rows.iter().enumerate() {
            places.extend(names.iter().enumerate().map(|(place, &name)| (name, (row, place))));
        }
        Self { system, declared, displaced, rows, places, frozen: BTreeMap::new(), delayed: BTreeSet::new(), line: 1 }
    }

    fn named(&self, file: &'a File, role: &'a Role) -> impl Iterator<Item = &'a Declaration> + use<'a> {
        file.declarations.iter().filter(move |declaration| declaration.role == *role)
    }

    /// The id of a name in a formula.
    fn id(&self, name: &str) -> String {
        if self.displaced.contains(name) { format!("{name}#displaced") } else { name.into() }
    }

    fn define(&mut self, declaration: &Declaration) -> Checked<()> {
        let Declaration { name, role, body, line } = declaration;
        let mut id = self.id(name);
        let kind = match role {
            Role::Network => return Ok(()),
            Role::Table => return self.define_table(declaration),
            // This only puts a name among XPPAUT's outputs, and all of ours are there.
            Role::Auxiliary if body == name => return Ok(()),
            Role::Auxiliary => {
                let is_taken =
                    self.system.get(name).is_some() || self.places.contains_key(name.as_str()) && id == *name;
                id = if is_taken || name == "t" { format!("{name}#output#{line}") } else { name.clone() };
                Kind::Formula(self.expression(body, &[], *line)?)
            }
            Role::Parameter(value) => Kind::Constant(Expr::number(*value)),
            Role::Solved if body.trim().is_empty() => Kind::Unset,
            Role::Solved => Kind::Constant(self.expression(body, &[], *line)?),
            Role::Derived => Kind::Formula(self.expression(body, &[], *line)?),
            Role::Fixed => {
                let formula = self.expression(body, &[], *line)?;
                self.note_early_use(name, &formula);
                Kind::Formula(formula)
            }
            Role::Variable => Kind::Unknown { start: Expr::number(0.0), rate: self.expression(body, &[], *line)? },
            Role::Function(arguments) => Kind::Function(arguments.clone(), self.expression(body, arguments, *line)?),
        };
        self.system.add(&id, kind, *line, "")
    }

    /// XPPAUT computes its formulas from the top down, so one that reads a later one gets that of the last evaluation.
    fn note_early_use(&mut self, name: &str, formula: &Expr) {
        let place = |name: &str| self.places.get(name).filter(|(row, _)| *row == VARIABLES);
        if let Some(later) = formula.mentions().into_iter().map(wish).find(|other| place(other) > place(name)) {
            let message = format!(
                "{} is read before it is defined. XPPAUT takes its previous value; here it is up to date.",
                quote(later)
            );
            self.system.note(self.line, message);
        }
    }

    fn starts(&mut self, file: &File) -> Checked<()> {
        for (name, start, line) in &file.starts {
            let start = match start {
                Start::Number(value) => Expr::number(*value),
                Start::Formula(text) => self.expression(text, &[], *line)?,
            };
            self.system.check(&start, *line)?;
            match self.system.get(name).map(|quantity| (quantity.kind.clone(), quantity.line)) {
                Some((Kind::Unknown { rate, .. }, own_line)) => {
                    self.system.set(name, Kind::Unknown { start, rate }, own_line)?
                }
                _ => {
                    return refuse(
                        *line,
                        format!("{} has an initial value, but no differential equation.", quote(name)),
                    );
                }
            }
        }
        Ok(())
    }

    /// Before the start a variable is 0, unless `x(0)=` gives it a formula.
    fn histories(&mut self, file: &File) -> Checked<()> {
        let written: HashMap<&String, _> =
            file.histories.iter().map(|(name, text, line)| (name, (text, *line))).collect();

        for name in std::mem::take(&mut self.delayed) {
            let (history, line) = match written.get(&name) {
                Some(&(text, line)) => (self.expression(text, &[], line)?, line),
                None => (Expr::number(0.0), self.declared[name.as_str()].line),
            };

            self.system.add_history(&name, history, line)?;
        }
        Ok(())
    }

    fn solve_equations(&mut self, file: &'a File) -> Checked<()> {
        let mut equations = Vec::new();
        for equation in &file.equations {
            equations.push(Constraint {
                expr: self.expression(&equation.text, &[], equation.number)?,
                line: equation.number,
            });
        }
        let unknowns = self.named(file, &Role::Solved).map(|unknown| self.id(&unknown.name)).collect();
        match constraints::solve(&mut self.system, equations, unknowns)?.first().and_then(|id| self.system.get(id)) {
            Some(left) => refuse(left.line, format!("No algebraic equation determines {}.", quote(wish(&left.id)))),
            None => Ok(()),
        }
    }

    /// A derived parameter follows the parameters, but sees time and the variables only at the start.
    fn hold_derived(&mut self, file: &'a File) -> Checked<()> {
        let seeds: Vec<&str> = self.named(file, &Role::Variable).map(|d| d.name.as_str()).chain([TIME]).collect();
        let varying = self.system.followers(&seeds, 1)?;
        for derived in self.named(file, &Role::Derived) {
            let id = self.id(&derived.name);
            if let Some(Kind::Formula(body)) = self.system.kind(&id).filter(|_| varying.contains(&id)).cloned() {
                self.system.set(&id, Kind::Constant(body), derived.line)?;
            }
        }
        Ok(())
    }

    /// A slider could not change the length of a sum, so such a parameter is replaced by its value everywhere.
    fn freeze(&mut self) -> Checked<()> {
        let mut values = HashMap::new();
        for (name, line) in &self.frozen {
            let id = self.id(name);
            if let Some(Kind::Constant(value)) = self.system.kind(&id).cloned() {
                self.system.set(&id, Kind::Unset, *line)?;
                self.system.note(
                    *line,
                    format!("{} sets an index or the length of a sum, so its value is written in.", quote(name)),
                );
                values.insert(id, value);
            }
        }
        let mut write_in = |expr: &Expr| expr.rewrite(&mut |part| values.get(part.as_name()?).cloned());
        for quantity in &mut self.system.quantities {
            quantity.kind = quantity.kind.map(&mut write_in);
        }
        for event in &mut self.system.events {
            event.trigger = write_in(&event.trigger);
            event.assignments.iter_mut().for_each(|(_, value)| *value = write_in(value));
        }
        Ok(())
    }
}
