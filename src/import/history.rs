//! SBML's values before the start, for a model with delays. An initial assignment holds at all times until then.

use std::collections::HashSet;

use super::algebra::{mentions_any, written_out};
use super::expr::{Expr, TIME};
use super::system::{Kind, System, wish};
use super::{Checked, quote, refuse};

/// Of starts that read other starts.
const LONGEST_CHAIN: usize = 50;

/// Gives a history to each unknown whose start follows time.
pub fn from_starts(system: &mut System) -> Checked<()> {
    if !system.has_delay() {
        return Ok(());
    }
    let varying = system.varying(|_| true)?;
    let mut histories = Vec::new();
    for quantity in &system.quantities {
        let (Kind::Constant(start) | Kind::Unknown { start, .. }) = &quantity.kind else { continue };
        let history = in_time(system, start, &varying, quantity.line)?;
        if !history.mentions().contains(&TIME) {
            continue;
        } else if matches!(quantity.kind, Kind::Constant(_)) {
            let name = quote(wish(&quantity.id));
            return refuse(
                quantity.line,
                format!("The constant {name} would change before the start, where a `delay` reads it."),
            );
        }
        histories.push((quantity.id.clone(), history, quantity.line));
    }
    histories.into_iter().try_for_each(|(id, history, line)| system.add_history(&id, history, line))
}

/// A start, with all that varies in it written out until only time is left.
fn in_time(system: &System, start: &Expr, varying: &HashSet<String>, line: usize) -> Checked<Expr> {
    let start_of = |part: &Expr| match system.kind(part.as_name()?)? {
        Kind::Unknown { start, .. } => Some(start.clone()),
        _ => None,
    };
    let mut expr = start.clone();
    for _ in 0..LONGEST_CHAIN {
        if !mentions_any(&expr, varying) {
            break;
        }
        let opened = written_out(system, &expr, varying, line)?.rewrite(&mut |part| start_of(part));
        system.admit(&opened, line)?;
        if std::mem::replace(&mut expr, opened) == expr {
            break;
        }
    }
    Ok(expr)
}
