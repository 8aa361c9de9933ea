//! `global SIGN CONDITION {NAME=VALUE;…}`: what happens as the condition passes zero.

use super::super::expr::{Expr, Op, Relation};
use super::super::system::{Event, Kind, Reading};
use super::super::{Checked, quote, refuse};
use super::Reader;
use super::lines::Line;

/// Setting `arret` above zero ends the run.
const STOP_ID: &str = "arret#flag";

impl Reader<'_> {
    /// Assignments run in sequence, so each is an event of its own that sees the earlier ones.
    pub fn flag(&mut self, flag: &Line) -> Checked<()> {
        let line = flag.number;
        let parts = flag.text.strip_suffix('}').and_then(|text| text.rsplit_once('{'));
        let parts = parts.and_then(|(head, actions)| Some((head.split_once([' ', '{'])?, actions)));
        let Some(((sign, condition), actions)) = parts else {
            return refuse(line, "Write a flag as `global SIGN CONDITION {NAME=VALUE;…}`.");
        };
        let relation = match sign.parse::<i32>() {
            Ok(1) => Relation::AtLeast,
            Ok(-1) => Relation::AtMost,
            Ok(0) => Relation::Equal,
            _ => return refuse(line, format!("The sign of a flag is 1, -1 or 0, and not {}.", quote(sign))),
        };
        let condition = self.expression(condition.trim_matches([' ', '{', '}']), &[], line)?;
        let event = Event {
            trigger: against_zero(&condition, relation),
            assignments: Vec::new(),
            stops: false,
            fires_at_start: relation == Relation::Equal,
            reading: Reading::Values,
            line,
            label: String::new(),
        };
        for action in actions.split(';').map(str::trim).filter(|action| !action.is_empty()) {
            let Some((name, value)) = action.split_once('=') else {
                return refuse(line, format!("{} is no assignment.", quote(action)));
            };
            let id = match name.trim() {
                "out_put" | "no_interp" => {
                    self.system.note(line, format!("`{}` only steers XPPAUT's output, and is left out.", name.trim()));
                    continue;
                }
                "arret" => self.stop_id(&event)?,
                name if self.frozen.contains_key(name) => {
                    return refuse(line, format!("This flag sets {}, on which an index depends.", quote(name)));
                }
                name => self.id(name),
            };
            let assignments = vec![(id, self.expression(value, &[], line)?)];
            self.system.add_event(Event { assignments, ..event.clone() })?;
        }
        Ok(())
    }

    fn stop_id(&mut self, event: &Event) -> Checked<String> {
        if self.system.get(STOP_ID).is_none() {
            let zero = Expr::number(0.0);
            let trigger = Expr::name(STOP_ID).compared(Relation::Greater, &zero);
            self.system.add(STOP_ID, Kind::Constant(zero), event.line, "")?;
            self.system.add_event(Event { trigger, stops: true, fires_at_start: false, ..event.clone() })?;
        }
        Ok(STOP_ID.into())
    }
}

/// `v - 1` against zero reads better as `v >= 1`.
fn against_zero(condition: &Expr, relation: Relation) -> Expr {
    let terms = condition.parts(&Op::Sum);
    let left = terms.iter().filter(|term| term.as_negative().is_none()).cloned().collect();
    let right = terms.iter().filter_map(Expr::as_negative).collect();
    Expr::apply(Op::Sum, left).compared(relation, &Expr::apply(Op::Sum, right))
}
