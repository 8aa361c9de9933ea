//! The names and functions that the word at the caret may be the start of.

use crate::inside::model::Span;
use crate::inside::model::builtin::BUILTINS;

/// A single letter is most often a whole name.
const SHORTEST_START: usize = 2;
const MOST_OFFERED: usize = 6;
const KEYWORDS: &str = "when stop in and or pi periodic spectral";
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu rho sigma tau phi psi omega";

#[derive(Clone, Debug, PartialEq)]
pub struct Choice {
    pub text: String,
    /// What sort of word it is.
    pub sort: &'static str,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Offer {
    /// The bytes that a choice replaces.
    pub span: Span,
    /// At least one. The model's own names come first.
    pub choices: Vec<Choice>,
}

/// `None` inside a word or a comment, and after a word that is whole already.
pub fn offer(text: &str, caret: usize) -> Option<Offer> {
    let words = words(text);
    let span = words.iter().find(|word| word.end == caret)?.clone();
    let start = &text[span.clone()];
    if start.chars().count() < SHORTEST_START {
        return None;
    }
    let own = words.iter().filter(|&word| *word != span).map(|word| &text[word.clone()]);
    let mut choices = Vec::new();
    for word in own.chain(functions()).chain(KEYWORDS.split(' ')).chain(GREEK.split(' ')) {
        if word == start {
            return None;
        }
        let new = word.starts_with(start).then(|| choice(word)).filter(|choice| !choices.contains(choice));
        choices.extend(new);
    }
    choices.truncate(MOST_OFFERED);
    (!choices.is_empty()).then_some(Offer { span, choices })
}

fn functions<'a>() -> impl Iterator<Item = &'a str> {
    BUILTINS.iter().map(|entry| entry.0).chain(["besselj", "rand", "randn"])
}

fn choice(word: &str) -> Choice {
    let is_in = |list: &str| list.split(' ').any(|known| known == word);
    match word {
        _ if functions().any(|known| known == word) => Choice { text: format!("{word}()"), sort: "function" },
        _ if is_in(KEYWORDS) => Choice { text: word.into(), sort: "keyword" },
        _ if is_in(GREEK) => Choice { text: word.into(), sort: "Greek letter" },
        _ => Choice { text: word.into(), sort: "in this model" },
    }
}

/// Those outside comments. The digits before one are a factor, and no part of it.
fn words(text: &str) -> Vec<Span> {
    let mut words: Vec<Span> = Vec::new();
    let mut is_comment = false;
    for (place, letter) in text.char_indices() {
        is_comment = letter == '#' || is_comment && letter != '\n';
        let end = place + letter.len_utf8();
        match words.last_mut() {
            _ if is_comment => {}
            Some(word) if word.end == place && (letter.is_alphanumeric() || letter == '_') => word.end = end,
            _ if letter.is_alphabetic() => words.push(place..end),
            _ => {}
        }
    }
    words
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The caret stands at the bar.
    fn offered(marked: &str) -> Vec<String> {
        let offer = offer(&marked.replace('|', ""), marked.find('|').unwrap());
        offer.into_iter().flat_map(|offer| offer.choices).map(|choice| choice.text).collect()
    }

    #[test]
    fn own_names_come_before_functions_and_each_comes_once() {
        assert_eq!(offered("cost = cos(cost)\nx' = 2co|")[..3], ["cost", "cos()", "cot()"]);
        assert_eq!(offered("größe = 1; x' = grö|"), ["größe"]);
        assert_eq!(offer("x' = 2the", 9).unwrap().span, 6..9);
    }

    #[test]
    fn nothing_is_offered_where_it_would_be_in_the_way() {
        for marked in ["x' = s|", "x' = sin|", "x' = si|n", "# si|", "si = 1; x' = si|", "# speed\nx' = spee|"] {
            assert_eq!(offered(marked), [""; 0], "{marked}");
        }
    }
}
