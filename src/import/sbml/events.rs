//! Events that act at once.

use roxmltree::Node;

use super::super::events::after;
use super::super::expr::Expr;
use super::super::system::{Event, Kind, Reading};
use super::super::{Checked, refuse};
use super::Reader;
use super::xml::{attribute, child, flag, list};

impl Reader<'_> {
    pub fn events(&mut self, model: Node) -> Checked<Vec<Event>> {
        let nodes = list(model, "listOfEvents");
        let has_rivals = nodes.len() > 1;
        let mut events = Vec::new();
        for node in nodes {
            if let Some(delay) = child(node, "delay")
                && self.math(delay)?.is_some_and(|lag| !lag.is(0.0))
            {
                return refuse(self.line(delay), "This event has a `delay`. Such events cannot be solved here.");
            }
            if let Some(priority) = child(node, "priority")
                && self.math(priority)?.is_some()
                && has_rivals
            {
                return refuse(self.line(priority), "This event has a `priority`. Such events cannot be solved here.");
            }
            events.extend(self.event(node, has_rivals)?);
        }
        Ok(events)
    }

    fn event(&mut self, node: Node, has_rivals: bool) -> Checked<Option<Event>> {
        let line = self.line(node);
        let Some(trigger) = child(node, "trigger") else { return Ok(None) };
        let Some(condition) = self.math(trigger)? else { return Ok(None) };
        if has_rivals && flag(trigger, "persistent") == Some(false) {
            self.system.note(
                line,
                "An event that is not `persistent` fires even if another of that instant undoes its trigger.",
            );
        }
        let mut assignments = Vec::new();
        for assignment in list(node, "listOfEventAssignments") {
            if let Some(value) = self.math(assignment)? {
                assignments.push(self.held(self.id(assignment, "variable")?, value));
            }
        }
        Ok(Some(Event {
            trigger: condition.truth(),
            assignments,
            stops: false,
            fires_at_start: flag(trigger, "initialValue") == Some(false),
            reading: if flag(node, "useValuesFromTriggerTime") == Some(false) {
                Reading::Everything
            } else {
                Reading::Nothing
            },
            line,
            label: attribute(node, "name").or(attribute(node, "id")).unwrap_or("").into(),
        }))
    }

    /// An event that resizes a compartment keeps the amounts in it, so a concentration with a rate rule must jump too.
    pub fn add_events(&mut self, events: Vec<Event>) -> Checked<()> {
        let compartment = |id: &str| self.species.get(id)?.compartment.clone();
        let unknowns = self.system.quantities.iter().filter(|quantity| matches!(quantity.kind, Kind::Unknown { .. }));
        let concentrations = unknowns.filter_map(|quantity| Some((quantity.id.clone(), compartment(&quantity.id)?)));
        let concentrations: Vec<(String, String)> = concentrations.collect();
        for mut event in events {
            let own = event.assignments.clone();
            let mut last_ratio: Option<(&str, Option<Expr>)> = None;
            self.system.spend(concentrations.len(), event.line)?;
            for (id, compartment) in &concentrations {
                if last_ratio.as_ref().is_none_or(|(known, _)| known != compartment) {
                    let old = Expr::name(compartment);
                    let new = after(&self.system, &old, &own, Reading::Everything, event.line)?;
                    last_ratio = Some((compartment, (new != old).then(|| old.over(&new))));
                }
                let Some((_, Some(ratio))) = &last_ratio else { continue };
                match event.assignments.iter_mut().find(|(target, _)| target == id) {
                    Some((_, value)) => *value = value.times(ratio),
                    None => event.assignments.push((id.clone(), Expr::name(id).times(ratio))),
                }
            }
            self.system.add_event(event)?;
        }
        Ok(())
    }
}
