//! Reactions, as the rates of their species.

use std::collections::{HashMap, HashSet};

use roxmltree::Node;

use super::super::expr::{Expr, Op};
use super::super::system::{Kind, undefined};
use super::super::{Checked, quote, refuse};
use super::xml::{attribute, child, flag, list, tag, text};
use super::{Reader, label};

const SIDES: [(&str, f64); 2] = [("listOfReactants", -1.0), ("listOfProducts", 1.0)];

/// How much of a species one reaction makes. Numbers are netted, so that a catalyst's flux is not added and subtracted.
struct Share {
    reaction: String,
    number: f64,
    formulas: Vec<Expr>,
}

/// The reactants and products of all reactions.
pub fn references<'a, 'i>(model: Node<'a, 'i>) -> Vec<Node<'a, 'i>> {
    let sides = |reaction| SIDES.into_iter().flat_map(move |(side, _)| list(reaction, side));
    list(model, "listOfReactions").into_iter().flat_map(sides).collect()
}

fn own_parameters<'a, 'i>(reaction: Node<'a, 'i>) -> Vec<Node<'a, 'i>> {
    let lists = |law| [list(law, "listOfParameters"), list(law, "listOfLocalParameters")].concat();
    child(reaction, "kineticLaw").map(lists).unwrap_or_default()
}

impl Reader<'_> {
    /// A stoichiometry with an id is a quantity, if anything reads or sets it.
    pub fn declare_stoichiometries(&mut self, model: Node) -> Checked<()> {
        let mention = |node: Node| match tag(node) {
            "ci" => Some(text(node)),
            _ => attribute(node, "variable").or(attribute(node, "symbol")).map(String::from),
        };
        let mentioned: HashSet<String> = model.descendants().filter_map(mention).collect();
        for node in references(model) {
            if let Some(id) = attribute(node, "id").filter(|&id| mentioned.contains(id)) {
                let kind = match self.stoichiometry_math(node)? {
                    Some(formula) => Kind::Formula(formula),
                    None => Kind::Constant(self.number(node, "stoichiometry")?.unwrap_or(Expr::number(1.0))),
                };
                self.system.add(id, kind, self.line(node), label(node))?;
            }
        }
        Ok(())
    }

    fn stoichiometry_math(&mut self, reference: Node) -> Checked<Option<Expr>> {
        child(reference, "stoichiometryMath").map_or(Ok(None), |formula| self.math(formula))
    }

    fn stoichiometry(&mut self, reference: Node) -> Checked<Expr> {
        if let Some(id) = attribute(reference, "id").filter(|id| self.system.get(id).is_some()) {
            return Ok(Expr::name(id));
        }
        let number = self.number(reference, "stoichiometry")?;
        Ok(self.stoichiometry_math(reference)?.or(number).unwrap_or(Expr::number(1.0)))
    }

    pub fn reactions(&mut self, model: Node) -> Checked<()> {
        let reactions = list(model, "listOfReactions");
        let mut uses: HashMap<&str, usize> = HashMap::new();
        for parameter in reactions.iter().flat_map(|&reaction| own_parameters(reaction)) {
            *uses.entry(self.id(parameter, "id")?).or_default() += 1;
        }
        let mut shares: HashMap<&str, Vec<Share>> = HashMap::new();
        for reaction in reactions {
            let id = self.id(reaction, "id")?;
            self.rate_law(reaction, &uses)?;
            for (side, sign) in SIDES {
                for reference in list(reaction, side) {
                    let species = self.id(reference, "species")?;
                    if !self.species.contains_key(species) {
                        return undefined(species, self.line(reference));
                    }
                    let count = Expr::number(sign).times(&self.stoichiometry(reference)?);
                    add_share(shares.entry(species).or_default(), id, count);
                }
            }
        }
        for node in list(model, "listOfSpecies") {
            let id = self.id(node, "id")?;
            shares.get(id).map_or(Ok(()), |shares| self.balance(id, shares))?;
        }
        Ok(())
    }

    /// The reaction's id stands for its rate. `uses` counts the reactions that have a parameter of each name.
    fn rate_law(&mut self, reaction: Node, uses: &HashMap<&str, usize>) -> Checked<()> {
        let id = self.id(reaction, "id")?;
        let line = self.line(reaction);
        if flag(reaction, "fast") == Some(true) {
            return refuse(
                line,
                format!("The reaction {} is `fast`. Fast reactions cannot be solved here.", quote(id)),
            );
        }
        for parameter in own_parameters(reaction) {
            let name = self.id(parameter, "id")?;
            let is_shared = uses.get(name) != Some(&1) || self.system.get(name).is_some();
            let own_id = if is_shared { format!("{name}_{id}#local#{id}") } else { format!("{name}#local") };
            let kind = self.number(parameter, "value")?.map_or(Kind::Unset, Kind::Constant);
            let words = Some(label(parameter)).filter(|&words| words != name).unwrap_or("");
            self.system.add(&own_id, kind, self.line(parameter), words)?;
            self.locals.insert(name.into(), Expr::name(&own_id));
        }
        let rate = child(reaction, "kineticLaw").map_or(Ok(None), |law| self.math(law))?;
        self.locals.clear();
        if rate.is_none() {
            self.system.note(line, format!("The reaction {} has no rate law, and gets the rate 0.", quote(id)));
        }
        self.system.add(id, Kind::Formula(rate.unwrap_or(Expr::number(0.0))), line, label(reaction))
    }

    fn balance(&mut self, id: &str, shares: &[Share]) -> Checked<()> {
        let species = &self.species[id];
        if species.is_fixed {
            return Ok(());
        }
        let flux = |share: &Share| {
            let count = Expr::apply(Op::Sum, share.formulas.clone()).plus(&Expr::number(share.number));
            count.times(&Expr::name(&share.reaction))
        };
        let mut rate = Expr::apply(Op::Sum, shares.iter().map(flux).collect());
        if let Some(factor) = &species.conversion_factor {
            rate = Expr::name(factor).times(&rate);
        }
        if let (Some(compartment), None) = (&species.compartment, &species.amount) {
            rate = rate.over(&Expr::name(compartment));
        }
        let holder = species.amount.as_deref().unwrap_or(id);
        let Some(Kind::Constant(start)) = self.system.kind(holder).cloned() else {
            let message = format!("Both a rule and a reaction change {}, which is no `boundaryCondition`.", quote(id));
            return refuse(species.line, message);
        };
        self.system.set(holder, Kind::Unknown { start, rate }, species.line)
    }
}

fn add_share(shares: &mut Vec<Share>, reaction: &str, count: Expr) {
    if shares.last().is_none_or(|share| share.reaction != reaction) {
        shares.push(Share { reaction: reaction.into(), number: 0.0, formulas: Vec::new() });
    }
    match (shares.last_mut(), count.as_number()) {
        (Some(share), Some(number)) => share.number += number,
        (Some(share), None) => share.formulas.push(count),
        (None, _) => {}
    }
}
