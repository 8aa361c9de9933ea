//! The cases in C, for `cvode/main.c`.

use crate::Case;
use std::fmt::Debug;

const DECLARATION: &str = "const double";
const ARGUMENTS: &str = "(double t, const double *restrict y, double *restrict out)";

pub fn source(cases: &[Case]) -> String {
    let mut functions = String::new();
    let mut table = String::new();
    for (index, case) in cases.iter().enumerate() {
        let rates = case.assignments(DECLARATION, &case.rates);
        let entries = case.assignments(DECLARATION, &case.jacobian());
        functions += &format!("static void rates{index}{ARGUMENTS} {{\n{rates}}}\n");
        functions += &format!("static void jacobian{index}{ARGUMENTS} {{\n{entries}}}\n");
        table += &problem(case, index);
    }
    let count = cases.len();
    format!(
        "#include \"problem.h\"\n{functions}const Problem PROBLEMS[] = {{\n{table}}};\nconst int PROBLEM_COUNT = {count};\n"
    )
}

fn problem(case: &Case, index: usize) -> String {
    let name = &case.name;
    let size = case.rates.len();
    let [first_time, _] = case.model.span();
    let start = array("double", case.model.initial_state());
    let row_starts = array("int", (0..=size).map(|row| case.entries.partition_point(|entry| entry.row < row)));
    let columns = array("int", case.entries.iter().map(|entry| entry.column));
    format!("{{{name:?}, {size}, {first_time:?}, {start}, {row_starts}, {columns}, rates{index}, jacobian{index}}},\n")
}

fn array(of: &str, items: impl IntoIterator<Item = impl Debug>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| format!("{item:?}")).collect();
    format!("(const {of}[]){{{}}}", items.join(", "))
}
