//! SBML, the core of Levels 2 and 3.

mod events;
mod mathml;
mod operators;
mod quantities;
mod rates;
mod reactions;
mod xml;

use std::collections::HashMap;

use roxmltree::Node;

use super::expr::Expr;
use super::system::System;
use super::{Checked, quote, refuse, shortened};
use quantities::Species;
use xml::{Lines, attribute, child, list, tag};

const ENDINGS: [&str; 3] = [".xml", ".sbml", ".cellml"];
const PACKAGE_ADDRESS: &str = "http://www.sbml.org/sbml/level3/";
/// What these bring is either refused where it stands, or part of the core since Version 2.
const HARMLESS_PACKAGES: [&str; 3] = ["core", "distrib", "l3v2extendedmath"];
/// Of the model's notes, which can hold whole tables.
const MOST_PARAGRAPHS: usize = 20;
const LONGEST_PARAGRAPH: usize = 2000;

struct Reader<'a> {
    lines: &'a Lines,
    system: System,
    /// A function's arguments or a reaction's own parameters, which hide the model's ids.
    locals: HashMap<String, Expr>,
    species: HashMap<String, Species>,
    /// The ids under a `rateOf`, each with its line.
    rates_wanted: Vec<(String, usize)>,
}

/// For a text that starts with `<`.
pub fn is_meant(name: &str, text: &str) -> bool {
    xml::root_name(text) == Some("sbml") || ENDINGS.iter().any(|ending| name.ends_with(ending))
}

pub fn read(text: &str) -> Checked<System> {
    match xml::root_name(text) {
        Some("sbml") => {}
        Some(root) => return refuse(1, format!("This XML starts with {}, and is no SBML.", quote(root))),
        None => return refuse(1, "The file is cut off: it ends before `<sbml>`."),
    }
    let lines = Lines::of(text);
    let document = xml::parse(text, &lines)?;
    let root = document.root_element();
    if attribute(root, "level") == Some("1") {
        return refuse(lines.line(root), "This is SBML Level 1. Save it as Level 2 or 3.");
    }
    check_packages(root, &lines)?;
    let Some(model) = child(root, "model") else { return refuse(lines.line(root), "The file holds no `model`.") };
    let mut reader = Reader {
        lines: &lines,
        system: System::default(),
        locals: HashMap::new(),
        species: HashMap::new(),
        rates_wanted: Vec::new(),
    };
    reader.model(model)?;
    Ok(reader.system)
}

/// A package changes the numbers if it is `required`. Flux balance is not, but leaves the reactions without rates.
fn check_packages(root: Node, lines: &Lines) -> Checked<()> {
    for declaration in root.attributes().filter(|attribute| attribute.name() == "required") {
        let address = declaration.namespace();
        let path = address.and_then(|address| address.strip_prefix(PACKAGE_ADDRESS));
        let package = path.and_then(|path| path.split('/').nth(1)).or(address).unwrap_or("");
        let has_rates = || root.descendants().any(|node| tag(node) == "kineticLaw");
        let matters = matches!(declaration.value().trim(), "true" | "1") || package == "fbc" && !has_rates();
        if !matters || HARMLESS_PACKAGES.contains(&package) {
            continue;
        }
        // A list of ports only offers names to other models.
        let is_port = |node: &Node| matches!(tag(*node), "listOfPorts" | "port");
        let uses =
            |node: &Node| node.tag_name().namespace() == address || node.attributes().any(|a| a.namespace() == address);
        if let Some(user) = root.descendants().skip(1).filter(|node| !is_port(node)).find(uses) {
            let message = format!("This needs the SBML package {}. Only the core can be solved here.", quote(package));
            return refuse(lines.line(user), message);
        }
    }
    Ok(())
}

impl Reader<'_> {
    fn line(&self, node: Node) -> usize {
        self.lines.line(node)
    }

    fn id<'n>(&self, node: Node<'n, '_>, name: &str) -> Checked<&'n str> {
        xml::required(node, name, self.lines)
    }

    fn model(&mut self, model: Node) -> Checked<()> {
        self.describe(model);
        let roles = quantities::Roles::of(model);
        self.declare(model, &roles)?;
        self.declare_stoichiometries(model)?;
        self.initial_assignments(model)?;
        let constraints = self.rules(model)?;
        self.reactions(model)?;
        let events = self.events(model)?;
        self.define_rates()?;
        self.solve_rules(model, constraints, &roles)?;
        self.add_events(events)?;
        if self.system.quantities.is_empty() {
            return refuse(self.line(model), "The model is empty.");
        }
        if let Some(&constraint) = list(model, "listOfConstraints").first() {
            self.system
                .note(self.line(constraint), "The file's `constraint`s, which change no value, are not checked.");
        }
        self.choose_subjects(model);
        Ok(())
    }

    fn describe(&mut self, model: Node) {
        let title =
            [attribute(model, "name"), attribute(model, "id")].into_iter().flatten().find(|name| !name.is_empty());
        self.system.title = title.unwrap_or("").into();
        let notes = child(model, "notes").or_else(|| child(model.parent()?, "notes"));
        let paragraphs = notes.map(xml::paragraphs).unwrap_or_default().into_iter();
        let paragraphs = paragraphs.filter(|paragraph| Some(paragraph.as_str()) != title).take(MOST_PARAGRAPHS);
        self.system.about = paragraphs.map(|paragraph| shortened(&paragraph, LONGEST_PARAGRAPH)).collect();
    }
}

/// What the file calls an element in words.
fn label<'a>(node: Node<'a, '_>) -> &'a str {
    attribute(node, "name").unwrap_or("")
}
