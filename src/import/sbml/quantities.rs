//! Functions, compartments, species and parameters, and the rules on them.

use std::collections::HashSet;

use roxmltree::Node;

use super::super::constraints::{self, Constraint};
use super::super::expr::Expr;
use super::super::system::{Kind, undefined};
use super::super::{Checked, quote, refuse};
use super::xml::{attribute, flag, list, tag};
use super::{Reader, label};

pub struct Species {
    /// Its compartment, if its id stands for a concentration.
    pub compartment: Option<String>,
    /// Its amount, if that is kept in its place, because the compartment changes.
    pub amount: Option<String>,
    /// Whether reactions leave it alone.
    pub is_fixed: bool,
    pub conversion_factor: Option<String>,
    pub line: usize,
}

/// What changes each id.
pub struct Roles<'a> {
    ruled: HashSet<&'a str>,
    /// By an event.
    assigned: HashSet<&'a str>,
    /// By an initial assignment.
    started: HashSet<&'a str>,
    /// Whether there are algebraic rules, which may change anything that is not constant.
    has_equations: bool,
}

impl<'a> Roles<'a> {
    pub fn of(model: Node<'a, '_>) -> Self {
        let rules = list(model, "listOfRules");
        let assignments =
            list(model, "listOfEvents").into_iter().flat_map(|event| list(event, "listOfEventAssignments"));
        let targets = |nodes: &[Node<'a, '_>], name| {
            let with_math = nodes
                .iter()
                .filter(|node| node.descendants().any(|n| n.parent().map(tag) == Some("math") && n.is_element()));
            with_math.filter_map(|&node| attribute(node, name)).collect()
        };
        Self {
            ruled: targets(&rules, "variable"),
            assigned: targets(&assignments.collect::<Vec<_>>(), "variable"),
            started: targets(&list(model, "listOfInitialAssignments"), "symbol"),
            has_equations: rules.iter().any(|&rule| tag(rule) == "algebraicRule"),
        }
    }
}

/// Level 2 has defaults, and Level 3 none.
fn is_constant(node: Node) -> bool {
    flag(node, "constant").unwrap_or(matches!(tag(node), "compartment" | "parameter"))
}

impl Reader<'_> {
    pub fn declare(&mut self, model: Node, roles: &Roles) -> Checked<()> {
        for node in list(model, "listOfFunctionDefinitions") {
            let kind = match self.lambda(node)? {
                None => Kind::Unset,
                Some((arguments, body)) if arguments.is_empty() => Kind::Formula(body),
                Some((arguments, body)) => Kind::Function(arguments, body),
            };
            self.system.add(self.id(node, "id")?, kind, self.line(node), label(node))?;
        }
        for node in list(model, "listOfParameters") {
            let kind = self.number(node, "value")?.map_or(Kind::Unset, Kind::Constant);
            self.system.add(self.id(node, "id")?, kind, self.line(node), label(node))?;
        }
        let mut points = HashSet::new();
        let mut changing = HashSet::new();
        for node in list(model, "listOfCompartments") {
            let id = self.id(node, "id")?;
            let is_point = self.number(node, "spatialDimensions")?.is_some_and(|count| count.is(0.0));
            let size = self.number(node, "size")?;
            if size.is_none() && !is_point && !roles.ruled.contains(id) && !roles.started.contains(id) {
                self.system.note(self.line(node), format!("The compartment {} has no size, and gets 1.", quote(id)));
            }
            self.system.add(id, Kind::Constant(size.unwrap_or(Expr::number(1.0))), self.line(node), label(node))?;
            points.extend(is_point.then_some(id));
            let changes =
                roles.ruled.contains(id) || roles.assigned.contains(id) || roles.has_equations && !is_constant(node);
            changing.extend(changes.then_some(id));
        }
        for node in list(model, "listOfSpecies") {
            let compartment = self.id(node, "compartment")?;
            let id = self.id(node, "id")?;
            let is_amount = flag(node, "hasOnlySubstanceUnits") == Some(true) || points.contains(compartment);
            let keeps_amount = !is_amount && changing.contains(compartment) && !roles.ruled.contains(id);
            let species = Species {
                compartment: (!is_amount).then(|| compartment.into()),
                amount: keeps_amount.then(|| format!("{id}_amount#amount")),
                is_fixed: flag(node, "boundaryCondition") == Some(true) || is_constant(node),
                conversion_factor: attribute(node, "conversionFactor")
                    .or(attribute(model, "conversionFactor"))
                    .map(String::from),
                line: self.line(node),
            };
            self.declare_species(node, &species, roles)?;
            self.species.insert(id.into(), species);
        }
        Ok(())
    }

    fn declare_species(&mut self, node: Node, species: &Species, roles: &Roles) -> Checked<()> {
        let id = self.id(node, "id")?;
        let size = Expr::name(self.id(node, "compartment")?);
        let line = species.line;
        let holds_amount = species.compartment.is_none() || species.amount.is_some();
        let is_overruled = roles.started.contains(id);
        // A number that must be converted gets a name, and so a slider.
        let named = |reader: &mut Self, value: Expr, word: &str| {
            let name = format!("{id}_{word}_0#given");
            if value.is(0.0) || is_overruled {
                return Ok(value);
            }
            reader.system.add(&name, Kind::Constant(value), line, label(node)).map(|()| Expr::name(&name))
        };
        let start = match (self.number(node, "initialAmount")?, self.number(node, "initialConcentration")?) {
            (Some(amount), _) if holds_amount => amount,
            (Some(amount), _) => named(self, amount, "amount")?.over(&size),
            (_, Some(concentration)) if holds_amount => named(self, concentration, "concentration")?.times(&size),
            (_, Some(concentration)) => concentration,
            (None, None) => {
                if !is_overruled && !roles.ruled.contains(id) {
                    self.system.note(line, format!("The species {} has no initial value, and gets 0.", quote(id)));
                }
                Expr::number(0.0)
            }
        };
        let Some(amount) = &species.amount else {
            return self.system.add(id, Kind::Constant(start), line, label(node));
        };
        self.system.add(amount, Kind::Constant(start), line, label(node))?;
        self.system.add(id, Kind::Formula(Expr::name(amount).over(&size)), line, label(node))
    }

    /// What to set, and to what, so that `id` becomes `value`.
    pub fn held(&self, id: &str, value: Expr) -> (String, Expr) {
        match self.species.get(id) {
            Some(Species { amount: Some(amount), compartment: Some(compartment), .. }) => {
                (amount.clone(), value.times(&Expr::name(compartment)))
            }
            _ => (id.into(), value),
        }
    }

    pub fn initial_assignments(&mut self, model: Node) -> Checked<()> {
        for node in list(model, "listOfInitialAssignments") {
            if let Some(value) = self.math(node)? {
                let (id, value) = self.held(self.id(node, "symbol")?, value);
                self.system.set(&id, Kind::Constant(value), self.line(node))?;
            }
        }
        Ok(())
    }

    /// Applies the rules that name their variable, and returns the algebraic ones.
    pub fn rules(&mut self, model: Node) -> Checked<Vec<Constraint>> {
        let mut constraints = Vec::new();
        for node in list(model, "listOfRules") {
            let line = self.line(node);
            let Some(expr) = self.math(node)? else { continue };
            if tag(node) == "algebraicRule" {
                constraints.push(Constraint { expr, line });
                continue;
            }
            let id = self.id(node, "variable")?;
            let kind = match (tag(node), self.system.kind(id)) {
                (_, None) => return undefined(id, line),
                ("assignmentRule", Some(Kind::Constant(_) | Kind::Unset)) => Kind::Formula(expr),
                ("rateRule", Some(Kind::Constant(start))) => Kind::Unknown { start: start.clone(), rate: expr },
                ("rateRule", Some(Kind::Unset)) => {
                    return refuse(line, format!("The file gives {} no value at the start.", quote(id)));
                }
                ("assignmentRule" | "rateRule", _) => {
                    return refuse(line, format!("{} has two definitions.", quote(id)));
                }
                (other, _) => return refuse(line, format!("{} is no rule of SBML Level 2 or 3.", quote(other))),
            };
            self.system.set(id, kind, line)?;
        }
        Ok(constraints)
    }

    /// An algebraic rule determines something that is not constant, and that nothing else determines.
    pub fn solve_rules(&mut self, model: Node, constraints: Vec<Constraint>, roles: &Roles) -> Checked<()> {
        if constraints.is_empty() {
            return Ok(());
        }
        let lists = ["listOfParameters", "listOfSpecies", "listOfCompartments"].map(|name| list(model, name));
        let references =
            super::reactions::references(model).into_iter().filter(|&node| flag(node, "constant").is_some());
        let nodes = lists.into_iter().flatten().chain(references).filter(|&node| !is_constant(node));
        let ids = nodes.filter_map(|node| attribute(node, "id")).filter(|id| !roles.assigned.contains(id));
        let holders = ids.map(|id| self.held(id, Expr::number(0.0)).0);
        let free = holders.filter(|id| matches!(self.system.kind(id), Some(Kind::Constant(_) | Kind::Unset)));
        let (unset, set): (Vec<String>, Vec<String>) =
            free.partition(|id| matches!(self.system.kind(id), Some(Kind::Unset)));
        let candidates = [unset, set].concat();
        let left = constraints::solve(&mut self.system, constraints, candidates.clone())?;
        let left: HashSet<String> = left.into_iter().collect();
        let solved: HashSet<String> = candidates.into_iter().filter(|id| !left.contains(id)).collect();
        match self.rates_wanted.iter().find(|(id, _)| solved.contains(id)) {
            Some((id, line)) => {
                refuse(*line, format!("`rateOf` cannot take {}, which an algebraic rule sets.", quote(id)))
            }
            None => Ok(()),
        }
    }

    /// The species that change, or else whatever has a rule.
    pub fn choose_subjects(&mut self, model: Node) {
        let changing = |nodes: Vec<Node>, name: &str| -> Vec<String> {
            let ids = nodes.into_iter().filter_map(|node| attribute(node, name));
            ids.filter(|id| {
                matches!(self.system.kind(id), Some(Kind::Unknown { .. } | Kind::Algebraic { .. } | Kind::Formula(_)))
            })
            .map(String::from)
            .collect()
        };
        let (rates, formulas) = list(model, "listOfRules").into_iter().partition(|&rule| tag(rule) == "rateRule");
        let choices =
            [changing(list(model, "listOfSpecies"), "id"), changing(rates, "variable"), changing(formulas, "variable")];
        self.system.subjects = choices.into_iter().find(|ids| !ids.is_empty()).unwrap_or_default();
    }
}
