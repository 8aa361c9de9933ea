//! Algebraic equations. Each is solved for an unknown in which it is linear, and else is left to the solver.
//!
//! This is Gaussian elimination on formulas: a solved unknown becomes a definition, which later equations look through.

use std::collections::HashSet;

use super::algebra::{Linear, written_out};
use super::expr::Expr;
use super::system::{Kind, System, wish};
use super::{Checked, quote, refuse};

/// `0 = expr`.
pub struct Constraint {
    pub expr: Expr,
    pub line: usize,
}

/// Gives each constraint one of `unknowns`, the earlier ones first. Returns those that are left. One that is a constant
/// so far has that as its guess.
pub fn solve(system: &mut System, mut pending: Vec<Constraint>, mut unknowns: Vec<String>) -> Checked<Vec<String>> {
    while let Some(first) = pending.first() {
        let Some((index, id, root)) = next_step(system, &pending, &unknowns)? else {
            return refuse(first.line, "This algebraic equation holds no unknown that it could determine.");
        };
        let Constraint { expr: equation, line } = pending.remove(index);
        if let Some(root) = root {
            system.set(&id, Kind::Formula(root), line)?;
            system.note(line, format!("The algebraic equation is solved for {}.", quote(wish(&id))));
        } else {
            let guess =
                if let Some(Kind::Constant(value)) = system.kind(&id) { value.clone() } else { Expr::number(0.0) };
            system.set(&id, Kind::Algebraic { guess, equation }, line)?;
        }
        unknowns.retain(|unknown| *unknown != id);
    }
    Ok(unknowns)
}

/// The constraint to solve next, its unknown, and the formula for that if it has one.
fn next_step(
    system: &System,
    pending: &[Constraint],
    unknowns: &[String],
) -> Checked<Option<(usize, String, Option<Expr>)>> {
    let line = pending[0].line;
    let seeds: Vec<&str> = unknowns.iter().map(String::as_str).collect();
    let followers = system.followers(&seeds, line)?;
    let mut choices = Vec::new();
    for (index, constraint) in pending.iter().enumerate() {
        let open = written_out(system, &constraint.expr, &followers, constraint.line)?;
        let mentioned: HashSet<&str> = open.mentions().into_iter().collect();
        system.spend(seeds.len(), line)?;
        choices.push((index, seeds.iter().copied().filter(|id| mentioned.contains(id)).collect::<Vec<_>>()));
    }
    // One with a single unknown has no other to turn to, so it goes first.
    let (forced, free): (Vec<_>, Vec<_>) = choices.into_iter().partition(|(_, ids)| ids.len() == 1);
    let choices = [forced, free].concat();
    let first = choices.iter().find_map(|(index, ids)| Some((*index, ids.first()?.to_string(), None)));
    for (index, ids) in choices {
        for id in ids {
            let open = written_out(system, &pending[index].expr, &system.followers(&[id], line)?, line)?;
            if let Some(linear) = Linear::of(&open, id).filter(|linear| !linear.slope.is(0.0)) {
                return Ok(Some((index, id.into(), Some(linear.root()))));
            }
        }
    }
    Ok(first)
}
