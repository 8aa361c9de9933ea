//! The cases in Rust, for `peers`.

use crate::Case;

/// The peers in the browser have dense matrices. Larger cases are left to CVODE's sparse solver.
const MOST_UNKNOWNS: usize = 60;

pub fn source(cases: &[Case]) -> String {
    let mut problems = String::new();
    let mut arms = String::new();
    for (index, case) in cases.iter().filter(|case| case.rates.len() <= MOST_UNKNOWNS).enumerate() {
        problems += &format!("pub struct Case{index};\nimpl Problem for Case{index} {{\n{}}}\n", problem(case));
        arms += &format!("{:?} => Some(solver::<Case{index}>),\n", case.name);
    }
    format!("{problems}pub fn find(name: &str) -> Option<Solver> {{ match name {{\n{arms}_ => None }} }}\n")
}

fn problem(case: &Case) -> String {
    let start = case.model.initial_state();
    let span = case.model.span();
    let size = start.len();
    let count = case.entries.len();
    let pattern: Vec<_> = case.entries.iter().map(|entry| (entry.row, entry.column)).collect();
    let rates = case.assignments("let", &case.rates);
    let entries = case.assignments("let", &case.jacobian());
    format!(
        "const START: &[f64] = &{start:?};
        const SPAN: [f64; 2] = {span:?};
        #[inline] fn rates(t: f64, y: &[f64], out: &mut [f64]) {{
            let (y, out) = (&y[..{size}], &mut out[..{size}]);
            {rates}
        }}
        #[inline] fn jacobian(t: f64, y: &[f64], mut store: impl FnMut((usize, usize), f64)) {{
            let mut out = [0.0; {count}];
            {entries}
            {pattern:?}.into_iter().zip(out).for_each(|(place, value)| store(place, value));
        }}"
    )
}
