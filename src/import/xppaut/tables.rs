//! Tables from a formula, and the networks that take their weights from them.

use super::super::expr::{Expr, Op, Shape};
use super::super::system::Kind;
use super::super::{Checked, quote, refuse};
use super::Reader;
use super::statements::{Declaration, Role};

/// `table NAME % COUNT LOW HIGH FORMULA`.
struct Table<'a> {
    name: &'a str,
    count: i64,
    low: f64,
    step: f64,
    formula: &'a str,
}

impl<'a> Table<'a> {
    fn of(declaration: &'a Declaration) -> Checked<Self> {
        let Some(mut rest) = declaration.body.strip_prefix('%') else {
            return refuse(
                declaration.line,
                "This `table` reads another file. Only a table from a formula can be read.",
            );
        };
        let [count, low, high] = [(); 3].map(|()| {
            let (word, after) = rest.trim_start().split_once(' ')?;
            rest = after;
            word.parse::<f64>().ok().filter(|number| number.is_finite())
        });
        match (count, low, high) {
            (Some(count), Some(low), Some(high)) if count >= 2.0 && low < high => {
                let step = (high - low) / (count.floor() - 1.0);
                Ok(Self { name: &declaration.name, count: count as i64, low, step, formula: rest })
            }
            _ => refuse(declaration.line, "Write a `table` as `table NAME % POINTS LOW HIGH FORMULA`."),
        }
    }

    fn formula_id(&self) -> String {
        format!("{}_at#table", self.name)
    }

    fn at(&self, place: Expr) -> Expr {
        Expr::apply(Op::Call(self.formula_id()), vec![place])
    }

    fn place(&self, entry: i64) -> Expr {
        Expr::number(self.low + entry as f64 * self.step)
    }
}

/// `special NAME=KIND(…)`: for each of `count` cells, a weighted sum over `width` others.
struct Network<'a> {
    wiring: Wiring<'a>,
    count: i64,
    width: i64,
    weights: &'a str,
    source: &'a str,
    /// With the prefix `f`: the cells that receive, and a function of a sender and a receiver.
    coupling: Option<(&'a str, &'a str)>,
}

enum Wiring<'a> {
    /// Neighbours on either side, with the first letter of what happens at the ends: even, zero or periodic.
    Convolution(char),
    /// A table lists the senders.
    Sparse(&'a str),
    Full,
}

impl<'a> Network<'a> {
    fn of(declaration: &'a Declaration) -> Checked<Self> {
        let (kind, list) = declaration.body.split_once('(').unwrap_or((&declaration.body, ""));
        let kind = kind.trim();
        let mut words: Vec<&str> = list.trim_end_matches(')').split(',').map(str::trim).collect();
        let coupling = match (kind, words.as_slice()) {
            ("fconv" | "fsparse" | "fmmult", &[.., target, function]) => Some((target, function)),
            _ => None,
        };
        words.truncate(words.len() - if coupling.is_some() { 2 } else { 0 });
        let (wiring, sizes, weights, source) = match (kind, words.as_slice()) {
            ("conv" | "fconv", &[ends, count, reach, weights, source]) if ends.starts_with(['e', '0', 'z', 'p']) => {
                (Wiring::Convolution(ends.chars().next().unwrap_or('0')), [count, reach], weights, source)
            }
            ("sparse" | "fsparse", &[count, width, weights, senders, source]) => {
                (Wiring::Sparse(senders), [count, width], weights, source)
            }
            ("mmult" | "fmmult", &[width, count, weights, source]) => (Wiring::Full, [count, width], weights, source),
            ("gill", _) => return refuse(declaration.line, "`gill` is a random process, which cannot be solved here."),
            _ => {
                let known = "Only `conv`, `sparse` and `mmult` can, with or without `f` and with all their arguments";
                return refuse(
                    declaration.line,
                    format!("The `special` network {} cannot be read. {known}.", quote(kind)),
                );
            }
        };
        let [Ok(count), Ok(width)] = sizes.map(|size| size.parse::<u16>().map(i64::from)) else {
            return refuse(declaration.line, "The sizes of a `special` network must be whole numbers.");
        };
        let width = if matches!(wiring, Wiring::Convolution(_)) { 2 * width + 1 } else { width };
        Ok(Self { wiring, count, width, weights, source, coupling })
    }
}

impl<'a> Reader<'a> {
    /// The formula, and the function that is linear between its values at the table's points, and beyond the ends.
    pub fn define_table(&mut self, declaration: &Declaration) -> Checked<()> {
        let table = Table::of(declaration)?;
        let line = declaration.line;
        let arguments = vec!["t".to_owned()];
        let formula = self.expression(table.formula, &arguments, line)?;
        self.system.add(&table.formula_id(), Kind::Function(arguments.clone(), formula), line, "")?;

        let t = Expr::leaf(Shape::Argument(arguments[0].clone()));
        let step = Expr::number(table.step);
        let cell = t.minus(&table.place(0)).over(&step).inside("floor");
        let cell = cell.with(Op::Builtin("max"), &Expr::number(0.0));
        let cell = cell.with(Op::Builtin("min"), &Expr::number((table.count - 2) as f64));
        let left_id = format!("{}_point#table", table.name);
        let left_body = table.place(0).plus(&step.times(&cell));
        self.system.add(&left_id, Kind::Function(arguments.clone(), left_body), line, "")?;

        let left = Expr::apply(Op::Call(left_id), vec![t.clone()]);
        let rise = table.at(left.plus(&step)).minus(&table.at(left.clone()));
        let between = table.at(left.clone()).plus(&rise.times(&t.minus(&left)).over(&step));
        let label = format!("A table of {} points, linear between them", table.count);
        self.system.add(&self.id(table.name), Kind::Function(arguments, between), line, &label)
    }

    /// The value of one cell, which gets a name when it is first asked for.
    pub fn network_value(&mut self, name: &str, index: &Expr) -> Checked<Expr> {
        let cell = self.whole(index)?;
        let id = format!("{name}_{cell}#network");
        if self.system.get(&id).is_some() {
            return Ok(Expr::name(&id));
        }
        let declaration = self.declared[name];
        let network = Network::of(declaration)?;
        if !(0..network.count).contains(&cell) {
            return refuse(self.line, format!("The network {} has no cell {cell}.", quote(name)));
        }
        let user = std::mem::replace(&mut self.line, declaration.line);
        self.system.spend(network.width as usize, self.line)?;
        let terms = (0..network.width).map(|k| self.term(&network, cell, k)).collect::<Checked<_>>()?;
        self.system.add(&id, Kind::Formula(Expr::apply(Op::Sum, terms)), self.line, "")?;
        self.line = user;
        Ok(Expr::name(&id))
    }

    /// What the `k`th sender gives to `cell`.
    fn term(&mut self, network: &Network, cell: i64, k: i64) -> Checked<Expr> {
        let is_shared = matches!(network.wiring, Wiring::Convolution(_));
        let entry = if is_shared { k } else { cell * network.width + k };
        let sender = match network.wiring {
            Wiring::Convolution(ends) => neighbour(ends, cell + k - network.width / 2, network.count),
            Wiring::Sparse(senders) => Some(self.listed_sender(senders, entry)?).filter(|&sender| sender >= 0),
            Wiring::Full => Some(k),
        };
        let Some(sender) = sender else { return Ok(Expr::number(0.0)) };
        let mut signal = self.shifted(network.source, sender)?;
        if let Some((target, function)) = network.coupling {
            signal = self.call(function, vec![signal, self.shifted(target, cell)?])?;
        }
        let table = self.table_with(network.weights, entry)?;
        let mut weight = table.at(table.place(entry));
        if is_shared {
            let id = format!("{}_{entry}#weight", table.name);
            if self.system.get(&id).is_none() {
                self.system.add(&id, Kind::Formula(weight), self.line, "")?;
            }
            weight = Expr::name(&id);
        }
        Ok(weight.times(&signal))
    }

    fn table_with(&self, name: &str, entry: i64) -> Checked<Table<'a>> {
        let declaration = self.declared.get(name).filter(|declaration| declaration.role == Role::Table);
        match declaration.map(|declaration| Table::of(declaration)).transpose()? {
            Some(table) if entry < table.count => Ok(table),
            _ => refuse(self.line, format!("{} must be a table, with a point for each connection.", quote(name))),
        }
    }

    fn listed_sender(&mut self, name: &str, entry: i64) -> Checked<i64> {
        let table = self.table_with(name, entry)?;
        let arguments = ["t".to_owned()];
        // It could otherwise ask for the very cell that is being written.
        let parsed = super::parse::expression(table.formula, &arguments, self.line)?;
        if parsed.mentions().iter().any(|name| self.declared.get(name).is_some_and(|d| d.role == Role::Network)) {
            return refuse(self.line, "The table of a network's senders cannot use a network.");
        }
        let formula = self.expression(table.formula, &arguments, self.line)?;
        self.whole(&formula.called(&arguments, &[table.place(entry)]))
    }
}

/// The cell that stands at `place`, which may lie beyond the ends.
fn neighbour(ends: char, place: i64, count: i64) -> Option<i64> {
    match ends {
        'p' => Some(place.rem_euclid(count)),
        'e' if place.abs() < count => Some(place.abs()),
        'e' => (place.abs() < 2 * count).then(|| (2 * count - 2 - place.abs()).abs()),
        _ => (0..count).contains(&place).then_some(place),
    }
}
