//! The XML itself: its limits, and small helpers on its elements.

use roxmltree::{Document, Error, Node, ParsingOptions};

use super::super::{Checked, one_line, quote, refuse, shortened};

/// Of elements. The XML parser and our own walks call themselves once for each level.
const DEEPEST: usize = 1000;
const MOST_NODES: u32 = 3_000_000;
/// The parser compares each attribute of a tag with all the others.
const MOST_ATTRIBUTES: usize = 500;
const LONGEST_REASON: usize = 120;

/// Where the lines of a text start.
pub struct Lines {
    starts: Vec<usize>,
    /// Blank space before the XML, which its parser does not allow.
    skipped: usize,
}

impl Lines {
    pub fn of(text: &str) -> Self {
        let starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Self { starts, skipped: text.len() - text.trim_start().len() }
    }

    fn at(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset + self.skipped)
    }

    pub fn line(&self, node: Node) -> usize {
        self.at(node.range().start)
    }
}

/// Each tag of an element, without its angle brackets, after its offset.
fn tags(text: &str) -> impl Iterator<Item = (usize, &str)> {
    const SKIPPED: [(&str, &str); 4] = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>"), ("!", ">")];
    let mut from = 0;
    std::iter::from_fn(move || {
        loop {
            from += text[from..].find('<')? + 1;
            let rest = &text[from..];
            if let Some((start, end)) = SKIPPED.iter().find(|(start, _)| rest.starts_with(start)) {
                from += start.len() + rest[start.len()..].find(end)?;
                continue;
            }
            let mut open_quote = None;
            let ends_tag = |c: char| {
                if matches!(c, '"' | '\'') && open_quote.is_none_or(|open| open == c) {
                    open_quote = open_quote.xor(Some(c));
                }
                c == '>' && open_quote.is_none()
            };
            let tag = &rest[..rest.find(ends_tag).unwrap_or(rest.len())];
            from += tag.len();
            return Some((from - tag.len(), tag));
        }
    })
}

/// The name of the first element, without its prefix. The text need not be whole.
pub fn root_name(text: &str) -> Option<&str> {
    tags(text).next()?.1.split(|c: char| c.is_whitespace() || c == '/').next()?.rsplit(':').next()
}

/// A document type is refused, so that no entity is expanded and no address is opened.
pub fn parse<'a>(text: &'a str, lines: &Lines) -> Checked<Document<'a>> {
    let text = text.trim_start();
    let mut depth = 0_usize;
    for (offset, tag) in tags(text) {
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !tag.ends_with('/') {
            depth += 1;
        }
        if depth > DEEPEST {
            return refuse(lines.at(offset), format!("The XML is nested too deeply; the limit is {DEEPEST} levels."));
        } else if tag.matches("=\"").count() + tag.matches("='").count() > MOST_ATTRIBUTES {
            return refuse(lines.at(offset), format!("This element has more than {MOST_ATTRIBUTES} attributes."));
        }
    }
    let options = ParsingOptions { allow_dtd: false, nodes_limit: MOST_NODES, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).or_else(|error| match error {
        Error::DtdDetected => refuse(1, "The file has a DOCTYPE, which SBML does not use. Remove it."),
        Error::NodesLimitReached => refuse(1, format!("The XML is too large; the limit is {MOST_NODES} nodes.")),
        _ if (depth > 0 || !text.trim_end().ends_with('>')) && !text.contains("sbml>") => {
            refuse(lines.at(text.trim_end().len()), "The file is cut off: it ends before `</sbml>`.")
        }
        _ => {
            let reason = shortened(&error.to_string(), LONGEST_REASON);
            refuse(lines.at(0) + error.pos().row as usize - 1, format!("The XML is damaged: {reason}."))
        }
    })
}

pub fn tag<'a>(node: Node<'a, '_>) -> &'a str {
    node.tag_name().name()
}

pub fn elements<'a, 'i>(node: Node<'a, 'i>) -> impl Iterator<Item = Node<'a, 'i>> {
    node.children().filter(Node::is_element)
}

pub fn child<'a, 'i>(node: Node<'a, 'i>, name: &str) -> Option<Node<'a, 'i>> {
    elements(node).find(|&child| tag(child) == name)
}

/// The members of `node`'s lists of this name.
pub fn list<'a, 'i>(node: Node<'a, 'i>, name: &str) -> Vec<Node<'a, 'i>> {
    let members = elements(node).filter(|&child| tag(child) == name).flat_map(elements);
    members.filter(|&member| !matches!(tag(member), "notes" | "annotation")).collect()
}

/// An attribute of the core. A package's may have the same name.
pub fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    let is_core = |namespace: Option<&str>| namespace.is_none() || namespace == node.tag_name().namespace();
    node.attributes().find(|own| own.name() == name && is_core(own.namespace())).map(|own| own.value().trim())
}

pub fn flag(node: Node, name: &str) -> Option<bool> {
    attribute(node, name).map(|value| matches!(value, "true" | "1"))
}

pub fn required<'a>(node: Node<'a, '_>, name: &str, lines: &Lines) -> Checked<&'a str> {
    match attribute(node, name) {
        Some(id) if id.is_empty() || id.contains('#') => refuse(lines.line(node), format!("{} is no id.", quote(id))),
        Some(id) => Ok(id),
        None => refuse(lines.line(node), format!("This {} lacks its `{name}`.", quote(tag(node)))),
    }
}

/// All the text inside an element, on one line.
pub fn text(node: Node) -> String {
    one_line(&node.descendants().filter(Node::is_text).filter_map(|part| part.text()).collect::<String>())
}

/// The paragraphs of a note in XHTML.
pub fn paragraphs(notes: Node) -> Vec<String> {
    const BLOCKS: [&str; 12] = ["p", "div", "br", "li", "tr", "pre", "h1", "h2", "h3", "h4", "body", "title"];
    let is_block = |node: Node| BLOCKS.contains(&tag(node));
    let mut paragraphs = vec![String::new()];
    for node in notes.descendants() {
        if is_block(node) || node.prev_sibling().is_some_and(is_block) {
            paragraphs.push(String::new());
        }
        let is_shown = node.is_text() && !node.parent().is_some_and(|parent| matches!(tag(parent), "style" | "script"));
        if let (Some(text), Some(last)) = (node.text().filter(|_| is_shown), paragraphs.last_mut()) {
            *last += text;
        }
    }
    paragraphs.iter().map(|paragraph| one_line(paragraph)).filter(|paragraph| !paragraph.is_empty()).collect()
}
