//! A settled system as text.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::expr::TIME;
use super::names::Names;
use super::print::{Printer, number};
use super::system::{Event, Kind, Quantity, System};
use super::{Checked, Plot, Remark, one_line, refuse, shortened};

/// Lines are broken near this column.
const WIDTH: usize = 100;
const LONGEST_LABEL: usize = 120;
/// In bytes. No longer text could be read, and a few long names can make one from a small file.
const LONGEST_TEXT: usize = 8_000_000;

/// A file in our language, but for its span.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Converted {
    pub title: String,
    /// The first paragraph of what the file says about itself.
    pub about: String,
    pub notes: Vec<Remark>,
    pub start: f64,
    /// `None` where the format has no span.
    pub end: Option<f64>,
    pub plots: Vec<Plot>,
    /// The names that are worth a plot.
    pub subjects: Vec<String>,
    /// Each name that the file spells in a way that our language does not allow, by our own spelling.
    #[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command reports by the file's spelling"))]
    #[serde(skip)]
    pub respelled: HashMap<String, String>,
    body: String,
    variable: String,
    /// For each line of the text, the file's line that it came from.
    origins: Vec<usize>,
}

impl Converted {
    pub fn text(&self, end: f64) -> String {
        format!("{}\n{} = {}..{}", self.body, self.variable, number(self.start), number(end))
    }

    /// The line of the file behind a line of the text.
    pub fn origin(&self, line: usize) -> usize {
        self.origins.get(line.wrapping_sub(1)).copied().unwrap_or(1)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Equations,
    Events,
    Formulas,
    Functions,
    Parameters,
    Starts,
}

const SECTIONS: [(Section, &str); 6] = [
    (Section::Equations, "Equations"),
    (Section::Events, "Events"),
    (Section::Formulas, "Rates and rules"),
    (Section::Functions, "Functions"),
    (Section::Parameters, "Parameters"),
    (Section::Starts, "Initial values"),
];

struct Statement {
    section: Section,
    line: usize,
    text: String,
    label: String,
}

#[derive(Default)]
struct Page {
    text: String,
    origins: Vec<usize>,
}

pub fn write(system: &System) -> Checked<Converted> {
    let names = Names::of(system);
    check_length(system, &names)?;
    let mut statements: Vec<Statement> = system.quantities.iter().flat_map(|q| define(q, system, &names)).collect();
    statements.extend(system.events.iter().map(|event| when(event, &names)));

    let mut page = Page::default();
    if system.keeps_order {
        page.in_order(&statements, &system.comments);
    } else {
        page.in_sections(&statements, system);
    }
    page.gap();
    for note in &system.notes {
        page.comment(&format!("Note on line {} of the file: {}", note.line, note.message), note.line);
    }

    let spell = |ids: &[String]| ids.iter().map(|id| names.spelling(id).to_owned()).collect();
    let plot = |plot: &Plot| match plot {
        Plot::Series(ids) => Plot::Series(spell(ids)),
        Plot::Curve(ids) => Plot::Curve(spell(ids)),
    };
    let own_ids = system.quantities.iter().map(|quantity| quantity.id.as_str()).filter(|id| !id.contains('#'));
    let respelled = own_ids.filter(|id| names.spelling(id) != *id).map(|id| (names.spelling(id).into(), id.into()));
    page.text.pop();
    Ok(Converted {
        title: shortened(&system.title, LONGEST_LABEL),
        about: system.about.first().map(|paragraph| one_line(paragraph)).unwrap_or_default(),
        notes: system.notes.clone(),
        start: system.start,
        end: system.end,
        plots: system.plots.iter().map(plot).collect(),
        subjects: spell(&system.subjects),
        respelled: respelled.collect(),
        body: page.text,
        variable: names.spelling(TIME).into(),
        origins: page.origins,
    })
}

fn check_length(system: &System, names: &Names) -> Checked<()> {
    let defined = system.quantities.iter().flat_map(|q| q.kind.expressions().into_iter().map(|expr| (expr, q.line)));
    let assigned = system.events.iter().flat_map(|event| event.expressions().map(|expr| (expr, event.line)));
    let mut length = 0;
    for (expr, line) in defined.chain(assigned) {
        system.admit(expr, line)?;
        length += expr.size() + expr.mentions().into_iter().map(|id| names.spelling(id).len()).sum::<usize>();
        if length > LONGEST_TEXT {
            return refuse(line, format!("Written out, the model would pass {} MB.", LONGEST_TEXT / 1_000_000));
        }
    }
    Ok(())
}

fn define(quantity: &Quantity, system: &System, names: &Names) -> Vec<Statement> {
    let name = names.spelling(&quantity.id);
    let printer = Printer::new(names);
    // Many ids are their labels with `_` for the signs, and a label then adds nothing.
    let letters = |text: &str| text.chars().filter(|c| c.is_alphanumeric()).collect::<String>();
    let label = if letters(&quantity.label) == letters(name) { "" } else { &quantity.label };
    let statement = |section, text| Statement { section, line: quantity.line, text, label: label.into() };
    match &quantity.kind {
        Kind::Unset => Vec::new(),
        Kind::Constant(value) => vec![statement(Section::Parameters, format!("{name} = {}", printer.text(value)))],
        Kind::Formula(body) => vec![statement(Section::Formulas, format!("{name} = {}", printer.text(body)))],
        Kind::Function(arguments, body) => {
            let printer = Printer::inside(names, arguments, body);
            vec![statement(Section::Functions, format!("{name}({}) = {}", printer.argument_list(), printer.text(body)))]
        }
        Kind::Algebraic { guess, equation } => vec![
            statement(Section::Equations, format!("0 = {}", printer.text(equation))),
            statement(Section::Starts, format!("{name}({}) ~ {}", number(system.start), printer.text(guess))),
        ],
        Kind::History(id, value) => {
            let [name, t] = [id, TIME].map(|id| names.spelling(id));
            let text = format!("{name}({t}) = {} for {t} < {}", printer.text(value), number(system.start));
            vec![statement(Section::Starts, text)]
        }
        Kind::Unknown { start, rate } => vec![
            statement(Section::Equations, format!("{name}' = {}", printer.text(rate))),
            statement(Section::Starts, format!("{name}({}) = {}", number(system.start), printer.text(start))),
        ],
    }
}

fn when(event: &Event, names: &Names) -> Statement {
    let printer = Printer::new(names);
    let assignments =
        event.assignments.iter().map(|(id, value)| format!("{} = {}", names.spelling(id), printer.text(value)));
    let actions: Vec<String> = assignments.chain(event.stops.then(|| "stop".into())).collect();
    let text = format!("when {}: {}", printer.text(&event.trigger), actions.join(", "));
    Statement { section: Section::Events, line: event.line, text, label: event.label.clone() }
}

impl Page {
    /// As the file has them, but with the initial values together at the end.
    fn in_order(&mut self, statements: &[Statement], comments: &[Remark]) {
        let (starts, mut others): (Vec<&Statement>, Vec<_>) =
            statements.iter().partition(|s| s.section == Section::Starts);
        others.sort_by_key(|statement| statement.line);
        let mut comments = comments.iter().peekable();
        for statement in others {
            while let Some(comment) = comments.next_if(|comment| comment.line <= statement.line) {
                self.comment(&comment.message, comment.line);
            }
            self.statement(statement);
        }
        comments.for_each(|comment| self.comment(&comment.message, comment.line));
        self.gap();
        starts.into_iter().for_each(|start| self.statement(start));
    }

    fn in_sections(&mut self, statements: &[Statement], system: &System) {
        self.comment(&shortened(&system.title, LONGEST_LABEL), 1);
        for (section, heading) in SECTIONS {
            let mut members = statements.iter().filter(|statement| statement.section == section).peekable();
            if members.peek().is_some() {
                self.gap();
                self.comment(heading, 1);
                members.for_each(|statement| self.statement(statement));
            }
        }
        // Last, so that the editor opens on the equations.
        self.gap();
        system.about.iter().for_each(|paragraph| self.comment(paragraph, 1));
    }

    fn line(&mut self, text: &str, origin: usize) {
        self.text += text;
        self.text.push('\n');
        self.origins.push(origin);
    }

    fn gap(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with("\n\n") {
            self.line("", 1);
        }
    }

    /// The space after `#` keeps a comment from being taken for a line of settings.
    fn comment(&mut self, text: &str, origin: usize) {
        let text = one_line(text);
        if text.is_empty() {
            return self.gap();
        }
        broken(&text, |_| true).into_iter().for_each(|piece| self.line(&format!("# {piece}"), origin));
    }

    /// A line that ends in an operator continues. The label stands on the first, beside the name.
    fn statement(&mut self, statement: &Statement) {
        let label = shortened(&statement.label, LONGEST_LABEL);
        for (k, piece) in broken(&statement.text, |before| before.ends_with(['+', '-'])).into_iter().enumerate() {
            let text = match k {
                0 if label.is_empty() => piece.into(),
                0 => format!("{piece}  # \"{label}\""),
                _ => format!("    {piece}"),
            };
            self.line(&text, statement.line);
        }
    }
}

/// Pieces of about [`WIDTH`], cut at spaces before which `may_end` allows it.
fn broken(text: &str, may_end: fn(&str) -> bool) -> Vec<&str> {
    let cuts = text.match_indices(' ').map(|(at, _)| at).filter(|&at| may_end(&text[..at]));
    let mut pieces = Vec::new();
    let mut from = 0;
    let mut last_cut = None;
    for cut in cuts.chain([text.len()]) {
        if let Some(end) = last_cut.filter(|_| cut - from > WIDTH) {
            pieces.push(&text[from..end]);
            from = end + 1;
        }
        last_cut = Some(cut);
    }
    pieces.push(&text[from..]);
    pieces
}
