//! What each statement declares. Expressions stay as text, since they may use names that come later.

use super::super::system::{MOST_ARGUMENTS, System};
use super::super::{Checked, Remark, quote, refuse};
use super::lines::{Line, command};
use super::parse::{leading_number, name_length};

/// Commands that cannot be solved, by their first letters.
const REFUSED: [(&str, &str); 5] = [
    ("w", "`wiener` is noise, which cannot be solved here."),
    ("ma", "`markov` is a random process, which cannot be solved here."),
    ("v", "This is an integral (Volterra) equation, which cannot be solved here."),
    ("ex", "`export` calls a C library, which cannot be loaded here."),
    ("op", "`options` reads another file. Put its settings on a line that starts with `@`."),
];

#[derive(Clone, PartialEq)]
pub enum Role {
    Parameter(f64),
    /// `!a = …`, which follows the parameters.
    Derived,
    Fixed,
    Variable,
    Auxiliary,
    /// `solve y`, which an algebraic equation determines.
    Solved,
    Function(Vec<String>),
    Table,
    Network,
}

pub struct Declaration {
    pub name: String,
    pub role: Role,
    pub body: String,
    pub line: usize,
}

pub struct Setting {
    pub name: String,
    pub value: String,
    pub line: usize,
}

pub enum Start {
    Number(f64),
    Formula(String),
}

#[derive(Default)]
pub struct File {
    pub declarations: Vec<Declaration>,
    /// In order, so that the later wins, and each with its line.
    pub starts: Vec<(String, Start, usize)>,
    /// What stands after `x(0)=`, which is also the history. That of `x[1..3](0)=` is not.
    pub histories: Vec<(String, String, usize)>,
    pub settings: Vec<Setting>,
    pub equations: Vec<Line>,
    pub flags: Vec<Line>,
    /// What `only` names.
    pub outputs: Vec<String>,
}

pub fn read(lines: &[Line], system: &mut System) -> Checked<File> {
    let mut file = File::default();
    for line in lines {
        if let Some(list) = line.text.strip_prefix('@') {
            let setting = |(name, value)| Setting { name, value, line: line.number };
            file.settings.extend(pairs(list).into_iter().map(setting));
        } else if let Some((word, rest)) = command(&line.text) {
            file.command(word, rest, line, system)?;
        } else {
            file.definition(line, system)?;
        }
    }
    Ok(file)
}

/// `a=1, b=2 c` as names and values.
fn pairs(list: &str) -> Vec<(String, String)> {
    let tight = list.split('=').map(str::trim).collect::<Vec<_>>().join("=");
    let items = tight.split([',', ' ']).filter(|item| !item.is_empty());
    items
        .map(|item| item.split_once('=').unwrap_or((item, "")))
        .map(|(name, value)| (name.into(), value.into()))
        .collect()
}

/// A value is the number that it starts with, and 0 if there is none.
pub fn value(name: &str, text: &str, line: usize, system: &mut System) -> f64 {
    let (size, rest) = leading_number(text.strip_prefix(['+', '-']).unwrap_or(text)).unwrap_or((0.0, text));
    let value = if text.starts_with('-') { 0.0 - size } else { size };
    if !rest.is_empty() {
        system.note(
            line,
            format!("XPPAUT reads only the leading number of {}, so {} is {value}.", quote(text), quote(name)),
        );
    }
    value
}

fn checked_name(name: &str, line: usize) -> Checked<String> {
    if name.is_empty() || name_length(name) < name.len() {
        return refuse(line, format!("{} is no name.", quote(name)));
    }
    Ok(name.into())
}

impl File {
    fn declare(&mut self, name: &str, role: Role, body: &str, line: usize) -> Checked<()> {
        // An output is never read in a formula, so it may be called anything.
        let is_free = role == Role::Auxiliary && !name.is_empty();
        let name = if is_free { name.into() } else { checked_name(name, line)? };
        if name == "t" && !is_free {
            return refuse(line, "`t` is time, and cannot be defined.");
        }
        self.declarations.push(Declaration { name, role, body: body.trim().into(), line });
        Ok(())
    }

    fn command(&mut self, word: &str, rest: &str, whole: &Line, system: &mut System) -> Checked<()> {
        let line = whole.number;
        let is = |start: &str| word.starts_with(start);
        let (name, body) = rest.split_once('=').map_or((rest, ""), |(name, body)| (name.trim(), body));
        if is("p") || is("n") {
            for (name, text) in pairs(rest) {
                self.declare(&name, Role::Parameter(value(&name, &text, line, system)), "", line)?;
            }
        } else if is("i") {
            for (name, text) in pairs(rest) {
                let start = Start::Number(value(&name, &text, line, system));
                self.starts.push((name.trim_end_matches("(0)").into(), start, line));
            }
        } else if is("a") {
            self.declare(name, Role::Auxiliary, body, line)?;
        } else if is("so") {
            self.declare(name, Role::Solved, body, line)?;
        } else if is("sp") && rest.contains('=') {
            self.declare(name, Role::Network, body, line)?;
        } else if is("t") {
            let (name, body) = rest.split_once(' ').unwrap_or((rest, ""));
            self.declare(name, Role::Table, body, line)?;
        } else if is("g") {
            self.flags.push(Line { text: rest.into(), ..whole.clone() });
        } else if is("on") {
            self.outputs.extend(pairs(rest).into_iter().map(|(name, _)| name));
        } else if is("b") || is("se") {
            let what = if is("b") { "Boundary conditions are" } else { "Named sets of values are" };
            system.note(line, format!("{what} kept as comments. A plain run in XPPAUT does not use them either."));
            system.comments.push(Remark { line, message: whole.text.clone() });
        } else if let Some((_, reason)) = REFUSED.iter().find(|(start, _)| is(start)) {
            return refuse(line, *reason);
        } else {
            return refuse(line, format!("{} is no command of XPPAUT that is known here.", quote(word)));
        }
        Ok(())
    }

    fn definition(&mut self, whole: &Line, system: &mut System) -> Checked<()> {
        let line = whole.number;
        let Some((left, body)) = whole.text.split_once('=') else {
            return refuse(line, format!("{} is neither a command nor an equation.", quote(&whole.text)));
        };
        let left = left.replace(' ', "");
        let quotient = left.strip_prefix('d').and_then(|rest| rest.strip_suffix("/dt"));
        if left == "0" {
            self.equations.push(Line { text: body.into(), ..whole.clone() });
            return Ok(());
        } else if let Some(name) = left.strip_suffix('\'').or(quotient) {
            return self.declare(name, Role::Variable, body, line);
        } else if let Some(name) = left.strip_prefix('!') {
            return self.declare(name, Role::Derived, body, line);
        }
        match left.strip_suffix(')').and_then(|head| head.split_once('(')) {
            None => self.declare(&left, Role::Fixed, body, line),
            Some((_, "t+1")) => refuse(line, "This is a map in discrete time, and no differential equation."),
            Some((name, "0")) => {
                let start = match whole.is_from_array {
                    true => Start::Formula(body.into()),
                    false => Start::Number(value(&left, body.trim(), line, system)),
                };
                self.starts.push((name.into(), start, line));
                let is_history = whole.is_from_block || !whole.is_from_array;
                self.histories.extend(is_history.then(|| (name.into(), body.into(), line)));
                Ok(())
            }
            Some((name, list)) => {
                let arguments: Vec<String> =
                    list.split(',').map(|name| checked_name(name, line)).collect::<Checked<_>>()?;
                if arguments.len() > MOST_ARGUMENTS {
                    return refuse(line, format!("A function may have {MOST_ARGUMENTS} arguments at most."));
                }
                self.declare(name, Role::Function(arguments), body, line)
            }
        }
    }
}
