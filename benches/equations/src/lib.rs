//! The benchmark's ODE cases as source code for the peers: rates and exact Jacobians, with parameters as constants.

pub mod c;
pub mod rust;

use gwrm::model::{self, Model};
use gwrm::program::{Binary, Id, Node, Unary, Var};
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};

const FOLDERS: [&str; 3] = ["tests/cases/ode", "benches/cases/stiff", "benches/cases/non-stiff"];

pub type Failure = Box<dyn Error>;

pub fn folders() -> impl Iterator<Item = PathBuf> {
    FOLDERS.iter().map(|folder| Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(folder))
}

pub fn cases() -> Result<Vec<Case>, Failure> {
    let mut paths = Vec::new();
    for folder in folders() {
        for entry in fs::read_dir(folder)? {
            paths.push(entry?.path());
        }
    }
    paths.sort();
    paths.iter().map(|path| Case::read(path)).collect()
}

pub struct Case {
    pub name: String,
    pub text: String,
    model: Model,
    rates: Vec<Id>,
    /// The Jacobian's entries, by row and then by column.
    entries: Vec<Entry>,
}

struct Entry {
    row: usize,
    column: usize,
    value: Id,
}

impl Case {
    fn read(path: &Path) -> Result<Self, Failure> {
        let mut text = fs::read_to_string(path)?;
        if path.extension().is_some_and(|extension| extension == "json") {
            let case: serde_json::Value = serde_json::from_str(&text)?;
            text = case["model"].as_str().ok_or("no model")?.into();
        }
        let mut model = model::parse(&text).map_err(|mistakes| mistakes[0].message.clone())?;
        let rates = model.rates();
        let gradients = model.graph.gradients(&rates, Var::is_state).ok_or("the Jacobian is too large")?;
        let mut entries = Vec::new();
        for (row, gradient) in gradients.into_iter().enumerate() {
            for (var, value) in gradient {
                if let Var::State(column, _) = var {
                    entries.push(Entry { row, column: column as usize, value });
                }
            }
        }
        entries.sort_by_key(|entry| (entry.row, entry.column));
        let name = path.file_stem().ok_or("no name")?.to_string_lossy().into();
        Ok(Self { name, text, model, rates, entries })
    }

    /// Code that computes the values and stores each in its place of `out`. It reads alike in Rust and in C, given
    /// the keyword that declares a number, and functions with these names.
    fn assignments(&self, keyword: &str, values: &[Id]) -> String {
        let needed = self.model.graph.reachable(values);
        let steps = needed.into_iter().map(|id| format!("{keyword} {} = {};\n", name(id), self.expression(id)));
        let stores = values.iter().enumerate().map(|(place, &id)| format!("out[{place}] = {};\n", name(id)));
        steps.chain(stores).collect()
    }

    fn expression(&self, id: Id) -> String {
        let infix = |a, sign, b| format!("{} {sign} {}", name(a), name(b));
        match self.model.graph.node(id) {
            Node::Constant(bits) => format!("{:?}", f64::from_bits(bits)),
            Node::Var(Var::Time) => "t".into(),
            Node::Var(Var::State(i, _)) => format!("y[{i}]"),
            Node::Var(Var::Parameter(i)) => format!("{:?}", self.model.parameters[i as usize].value),
            Node::Var(var) => panic!("an ODE case has no {var:?}"),
            Node::Unary(Unary::Neg, a) => format!("-{}", name(a)),
            Node::Unary(Unary::Abs, a) => format!("fabs({})", name(a)),
            Node::Unary(op, a) => format!("{op:?}({})", name(a)).to_lowercase(),
            Node::Binary(Binary::Add, a, b) => infix(a, '+', b),
            Node::Binary(Binary::Sub, a, b) => infix(a, '-', b),
            Node::Binary(Binary::Mul, a, b) => infix(a, '*', b),
            Node::Binary(Binary::Div, a, b) => infix(a, '/', b),
            Node::Binary(op, a, b) => format!("{op:?}({}, {})", name(a), name(b)).to_lowercase(),
            Node::Select(c, a, b) => format!("choose({}, {}, {})", name(c), name(a), name(b)),
        }
    }

    fn jacobian(&self) -> Vec<Id> {
        self.entries.iter().map(|entry| entry.value).collect()
    }
}

fn name(id: Id) -> String {
    format!("n{}", id.index())
}
