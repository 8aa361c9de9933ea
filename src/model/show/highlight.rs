//! A model's text cut into runs for the editor to colour.

use crate::inside::model::Span;
use crate::inside::model::check::is_unreserved_function;
use crate::inside::model::read::builtin::Builtin;
use crate::inside::model::read::lexer::{Kind, plain_name, tokenize};

const KEYWORDS: [&str; 13] =
    ["for", "table", "end", "when", "else", "stop", "in", "log", "and", "or", "spectral", "periodic", "eigenvalue"];

/// A piece of the text in one style.
#[derive(Debug, PartialEq)]
pub struct Run<'a> {
    pub text: &'a str,
    /// `number`, `unknown`, `function`, `keyword`, `comment`, or nothing.
    pub style: &'static str,
    pub mistaken: bool,
}

/// Runs that together spell `text`. A token that touches one of `mistakes` is marked.
pub fn highlight<'a>(text: &'a str, unknowns: &[String], mistakes: &[Span]) -> Vec<Run<'a>> {
    let tokens = tokenize(text);
    let touched = |span: &Span| mistakes.iter().any(|mistake| mistake.start < span.end && span.start < mistake.end);
    let is_unknown = |name: &str| {
        let differentiated = name.rsplit_once('_').filter(|(_, by)| by.chars().all(|letter| "txy".contains(letter)));
        unknowns.iter().any(|unknown| unknown == name || differentiated.is_some_and(|(stem, _)| unknown == stem))
    };
    let mut runs = Vec::new();
    let mut end = 0;
    for (index, token) in tokens.iter().enumerate() {
        let gap = end..token.span.start;
        if !gap.is_empty() {
            runs.push(Run { mistaken: touched(&gap), text: &text[gap], style: "" });
        }
        let spelling = &text[token.span.clone()];
        let is_applied = tokens.get(index + 1).is_some_and(|next| next.kind == Kind::Open);
        let style = match token.kind {
            Kind::Number => "number",
            Kind::Comment => "comment",
            Kind::Name if is_unknown(&plain_name(spelling).0) => "unknown",
            Kind::Name if is_applied && Builtin::named(spelling).is_some() => "function",
            Kind::Name if is_applied && (is_unreserved_function(spelling) || spelling == "sum") => "function",
            Kind::Name if KEYWORDS.contains(&spelling) => "keyword",
            _ => "",
        };
        // A line that ends too soon has its mistake at the break, where nothing could be underlined.
        let ends_too_soon = tokens.get(index + 1).is_none_or(|next| next.kind == Kind::Newline)
            && mistakes.iter().any(|mistake| mistake.start == token.span.end);
        runs.push(Run { text: spelling, style, mistaken: ends_too_soon || touched(&token.span) });
        end = token.span.end;
    }
    runs.push(Run { text: &text[end..], style: "", mistaken: false });
    runs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_spell_the_text_and_mark_the_mistake() {
        let text = "ẋ = sin(2 y) # </b> ";
        let y = text.find('y').unwrap();
        let runs = highlight(text, &["x".into()], std::slice::from_ref(&(y..y + 1)));
        assert_eq!(runs.iter().map(|run| run.text).collect::<String>(), text);
        let styles: Vec<_> = runs.iter().map(|run| run.style).filter(|style| !style.is_empty()).collect();
        assert_eq!(styles, ["unknown", "function", "number", "comment"]);
        assert_eq!(runs.iter().filter(|run| run.mistaken).map(|run| run.text).collect::<Vec<_>>(), ["y"]);
    }
}
