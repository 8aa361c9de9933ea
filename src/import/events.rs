//! Events, restated so that our `when` does what the file's own program would.

use std::collections::{HashMap, HashSet};

use super::algebra::{Linear, mentions_any, written_out};
use super::expr::{Expr, Op, Relation, Shape, TIME};
use super::system::{Event, Kind, Reading, System, undefined, wish};
use super::{Checked, quote, refuse};

pub fn settle(system: &mut System) -> Checked<()> {
    let mut events = std::mem::take(&mut system.events);
    events.retain(|event| event.stops || !event.assignments.is_empty());
    if events.is_empty() {
        return Ok(());
    }
    events.iter().try_for_each(|event| make_targets_unknowns(system, event))?;
    let events = merged(system, events)?;
    note_meetings(system, &events);
    let clock = Clock {
        timed: system.followers(&[TIME], 1)?,
        flowing: system.varying(|rate| !rate.is(0.0))?,
        is_backwards: system.end.is_some_and(|end| end < system.start),
    };
    let varying = system.varying(|_| true)?;
    for event in events {
        if event.fires_at_start {
            add_start(system, &event, &clock)?;
        }
        for mut event in clock.split(system, event)? {
            event.fires_at_start = false;
            if mentions_any(&event.trigger, &varying) {
                system.add_event(event)?;
            }
        }
    }
    Ok(())
}

/// Only an unknown can be assigned, so a constant that is becomes one with no rate.
fn make_targets_unknowns(system: &mut System, event: &Event) -> Checked<()> {
    for (id, _) in &event.assignments {
        let Some(target) = system.get(id) else { return undefined(id, event.line) };
        let name = quote(wish(id));
        match target.kind.clone() {
            Kind::Unknown { .. } => {}
            Kind::Constant(start) => system.set(id, Kind::Unknown { start, rate: Expr::number(0.0) }, target.line)?,
            Kind::Unset => return refuse(target.line, format!("The file gives {name} no value at the start.")),
            _ => return refuse(event.line, format!("This event assigns {name}, which a formula defines.")),
        }
    }
    Ok(())
}

/// Events with one trigger always fire together, so they become one, in which their order is written out.
fn merged(system: &System, events: Vec<Event>) -> Checked<Vec<Event>> {
    let mut merged: Vec<Event> = Vec::new();
    for event in events {
        let is_twin =
            |other: &&mut Event| other.trigger == event.trigger && other.fires_at_start == event.fires_at_start;
        let Some(first) = merged.iter_mut().find(is_twin) else {
            merged.push(event);
            continue;
        };
        let earlier = first.assignments.clone();
        for (id, value) in &event.assignments {
            system.spend(first.assignments.len(), event.line)?;
            let value = after(system, value, &earlier, event.reading, event.line)?;
            first.assignments.retain(|(other, _)| other != id);
            first.assignments.push((id.clone(), value));
        }
        first.stops |= event.stops;
    }
    Ok(merged)
}

/// The value of `expr` once `assignments` are made, in terms of the values before them.
pub fn after(
    system: &System,
    expr: &Expr,
    assignments: &[(String, Expr)],
    reading: Reading,
    line: usize,
) -> Checked<Expr> {
    if reading == Reading::Nothing || expr.mentions().is_empty() {
        return Ok(expr.clone());
    }
    let values: HashMap<&str, &Expr> = assignments.iter().map(|(id, value)| (id.as_str(), value)).collect();
    let is_defined = |id: &&str| matches!(system.kind(id), Some(Kind::Formula(_) | Kind::Function(..)));
    let mut open = expr.clone();
    if expr.mentions().iter().any(is_defined) {
        let targets: Vec<&str> = assignments.iter().map(|(id, _)| id.as_str()).collect();
        let mut followers = system.followers(&targets, line)?;
        followers.retain(|id| reading == Reading::Everything || !matches!(system.kind(id), Some(Kind::Formula(_))));
        open = written_out(system, expr, &followers, line)?;
    }
    let value = open.rewrite(&mut |part| values.get(part.as_name()?).map(|&value| value.clone()));
    system.admit(&value, line).map(|()| value)
}

/// Different triggers can still turn true at one instant, and what an event then reads is our rule and not the file's.
fn note_meetings(system: &mut System, events: &[Event]) {
    let mut setters: HashMap<&str, Vec<usize>> = HashMap::new();
    for (index, event) in events.iter().enumerate() {
        for (own, value) in &event.assignments {
            let differs = |id: &&str| {
                let is_own = *id == own;
                setters.get(id).is_some_and(|by| by[0] != index) && is_own == (event.reading == Reading::Nothing)
            };
            if let Some(id) = value.mentions().into_iter().find(differs) {
                let message = format!(
                    "This event reads {}, which an earlier one sets. Should both fire at one instant, it sees the new \
                     value only of what it sets itself.",
                    quote(wish(id))
                );
                return system.note(event.line, message);
            }
            setters.entry(own).or_default().push(index);
        }
    }
}

/// A `when` that is true at the start waits. So a second one, which is on time alone, fires in its place.
fn add_start(system: &mut System, event: &Event, clock: &Clock) -> Checked<()> {
    let start = Expr::number(system.start);
    let mut holds = event.trigger.rewrite(&mut |part| (part.as_name() == Some(TIME)).then(|| start.clone()));
    if holds.as_number().is_none() {
        let id = format!("true_at_start#{}", system.quantities.len());
        system.add(&id, Kind::Constant(event.trigger.clone()), event.line, "")?;
        holds = Expr::name(&id).compared(Relation::Greater, &Expr::number(0.0));
    }
    let onward = if clock.is_backwards { Relation::Less } else { Relation::Greater };
    let trigger = Expr::name(TIME).compared(onward, &start).with(Op::And, &holds);
    if trigger.is(0.0) { Ok(()) } else { system.add_event(Event { trigger, ..event.clone() }) }
}

/// Tells equalities that hold for one known instant, such as `t == 100`, from others.
struct Clock {
    timed: HashSet<String>,
    /// What changes between events.
    flowing: HashSet<String>,
    is_backwards: bool,
}

impl Clock {
    /// One event for each such instant in the trigger, and one for the rest of it.
    fn split(&self, system: &mut System, event: Event) -> Checked<Vec<Event>> {
        let trigger = written_out(system, &event.trigger, &self.timed, event.line)?;
        let mut instants = Vec::new();
        let mut has_other_equality = false;
        trigger.walk(&mut |part| match (self.instant(part), part.shape()) {
            (Some(instant), _) => instants.push(instant),
            (None, Shape::Apply(Op::Compare(Relation::Equal), _)) => {
                has_other_equality |= mentions_any(part, &self.flowing)
            }
            _ => {}
        });
        if has_other_equality {
            system.note(event.line, "This event tests an equality, which a value that only passes by does not meet.");
        }
        if instants.is_empty() {
            return Ok(vec![event]);
        }
        system.spend(instants.len().saturating_mul(trigger.size()), event.line)?;
        let between = self.at(&trigger, None);
        let mut events = vec![Event { trigger: between.clone(), ..event.clone() }];
        for (k, instant) in instants.iter().enumerate() {
            if instants[..k].contains(instant) {
                continue;
            }
            // It turns true at the instant, or just after it.
            let then = self.at(&trigger, Some(instant));
            let fires = then.with(Op::And, &between.not()).with(Op::Or, &between.with(Op::And, &then.not()));
            let guarded = |(id, value): &(String, Expr)| (id.clone(), fires.choose(value, &Expr::name(id)));
            let reached = if self.is_backwards { Relation::AtMost } else { Relation::AtLeast };
            events.push(Event {
                trigger: Expr::name(TIME).compared(reached, instant),
                assignments: event.assignments.iter().map(guarded).collect(),
                ..event.clone()
            });
        }
        Ok(events)
    }

    fn instant(&self, expr: &Expr) -> Option<Expr> {
        let Shape::Apply(Op::Compare(Relation::Equal | Relation::Unequal), sides) = expr.shape() else { return None };
        let linear = Linear::of(&sides[0].minus(&sides[1]), TIME).filter(|linear| !linear.slope.is(0.0))?;
        Some(linear.root()).filter(|root| !mentions_any(root, &self.flowing))
    }

    /// The trigger at one of its instants, or away from all of them.
    fn at(&self, trigger: &Expr, instant: Option<&Expr>) -> Expr {
        let decided = trigger.rewrite(&mut |part| {
            let is_now = Some(&self.instant(part)?) == instant;
            Some(Expr::boolean(is_now == matches!(part.shape(), Shape::Apply(Op::Compare(Relation::Equal), _))))
        });
        decided.truth()
    }
}
