//! Writes each ODE case as Rust: its rates and its exact Jacobian, with the parameters as constants.

use gwrm::model::{self, Model};
use gwrm::program::{Binary, Id, Node, Unary, Var};
use std::{env, error::Error, fs, path::Path};

const CASES: &str = "../../tests/cases/ode";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed={CASES}");
    let mut paths = fs::read_dir(CASES)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    paths.sort();
    let (mut source, mut arms) = (String::new(), String::new());
    for (index, path) in paths.iter().enumerate() {
        let case: serde_json::Value = serde_json::from_str(&fs::read_to_string(path)?)?;
        let model = model::parse(case["model"].as_str().ok_or("no model")?).map_err(|all| all[0].message.clone())?;
        source += &format!("pub struct Case{index};\nimpl Problem for Case{index} {{\n{}}}\n", problem(model)?);
        arms += &format!("{:?} => Some(solver::<Case{index}>),\n", path.file_stem().ok_or("no name")?);
    }
    source += &format!("pub fn find(name: &str) -> Option<Solver> {{ match name {{\n{arms}_ => None }} }}\n");
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("cases.rs"), source)?)
}

fn problem(mut model: Model) -> Result<String, Box<dyn Error>> {
    let (rates, start, span) = (model.rates(), model.initial_state(), model.span());
    let gradients = model.graph.gradients(&rates, Var::is_state).ok_or("the Jacobian is too large")?;
    let (mut entries, mut stores, mut products) = (Vec::new(), String::new(), String::new());
    for (row, gradient) in gradients.iter().enumerate() {
        let mut terms = Vec::new();
        for &(var, id) in gradient {
            let Var::State(column, _) = var else { continue };
            entries.push(id);
            stores += &format!("out[({row}, {column})] = n{};\n", id.index());
            terms.push(format!("n{} * v[{column}]", id.index()));
        }
        products += &format!("out[{row}] = {};\n", if terms.is_empty() { "0.0".into() } else { terms.join(" + ") });
    }
    let outputs: String =
        rates.iter().enumerate().map(|(row, id)| format!("out[{row}] = n{};\n", id.index())).collect();
    let (size, rates, entries) = (start.len(), statements(&model, &rates), statements(&model, &entries));
    let sized = format!("let (y, out) = (&y[..{size}], &mut out[..{size}]);");
    Ok(format!(
        "const START: &[f64] = &{start:?};\nconst SPAN: [f64; 2] = {span:?};\n\
         #[inline] fn rates(t: f64, y: &[f64], out: &mut [f64]) {{ {sized}\n{rates}{outputs}}}\n\
         fn jacobian(t: f64, y: &[f64], out: &mut ivp::matrix::Matrix) {{\n{entries}{stores}}}\n\
         fn jacobian_times(t: f64, y: &[f64], v: &[f64], out: &mut [f64]) {{ {sized}\n{entries}{products}}}\n"
    ))
}

fn statements(model: &Model, roots: &[Id]) -> String {
    let name = |id: Id| format!("n{}", id.index());
    let expression = |id: Id| match model.graph.node(id) {
        Node::Constant(bits) => format!("f64::from_bits({bits})"),
        Node::Var(Var::Time) => "t".into(),
        Node::Var(Var::State(i, _)) => format!("y[{i}]"),
        Node::Var(Var::Parameter(i)) => format!("{:?}", model.parameters[i as usize].value),
        Node::Unary(Unary::Neg, a) => format!("-{}", name(a)),
        Node::Unary(Unary::Sign, a) => format!("if {0} == 0.0 {{ 0.0 }} else {{ {0}.signum() }}", name(a)),
        Node::Unary(Unary::Step, a) => format!("f64::from({} >= 0.0)", name(a)),
        Node::Unary(op, a) => format!("{}.{}()", name(a), format!("{op:?}").to_lowercase()),
        Node::Binary(Binary::Pow, a, b) => format!("{}.powf({})", name(a), name(b)),
        Node::Binary(op, a, b) => format!("{}.{}({})", name(a), format!("{op:?}").to_lowercase(), name(b)),
        Node::Select(c, a, b) => format!("if {} != 0.0 {{ {} }} else {{ {} }}", name(c), name(a), name(b)),
        Node::Var(var) => panic!("an ODE case has no {var:?}"),
    };
    model
        .graph
        .reachable(roots)
        .into_iter()
        .map(|id| format!("let {}: f64 = {};\n", name(id), expression(id)))
        .collect()
}
