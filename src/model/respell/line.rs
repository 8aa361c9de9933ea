//! A text as the rules see it: tokens, with their brackets matched, and the names that it defines.

use crate::inside::model::element::DOT;
use crate::inside::model::read::builtin::Builtin;
use crate::inside::model::read::lexer::{Kind, Token, plain_name, tokenize};
use crate::inside::model::read::statements;
use crate::inside::model::remark::Span;
use std::collections::BTreeSet;
use std::ops::Range;

pub struct Text<'a> {
    pub source: &'a str,
    /// All tokens but the comments.
    pub whole: Line<'a>,
    pub statements: Vec<Line<'a>>,
    /// Parameters, named expressions and functions.
    pub defined: BTreeSet<String>,
    /// Names with a span.
    pub spanned: BTreeSet<String>,
    /// Names with a value at some place.
    pub conditioned: BTreeSet<String>,
}

pub struct Line<'a> {
    source: &'a str,
    tokens: Vec<Token>,
    /// For each bracket, the one that it pairs with.
    partners: Vec<Option<usize>>,
}

impl<'a> Text<'a> {
    pub fn new(source: &'a str) -> Self {
        let mut tokens = tokenize(source);
        tokens.retain(|token| token.kind != Kind::Comment);
        let statements = statements::split(source, tokens.clone()).into_iter().map(|tokens| Line::new(source, tokens));
        let mut text = Self {
            source,
            statements: statements.collect(),
            whole: Line::new(source, tokens),
            defined: BTreeSet::new(),
            spanned: BTreeSet::new(),
            conditioned: BTreeSet::new(),
        };
        text.gather_names();
        text
    }

    fn gather_names(&mut self) {
        let mut applied = Vec::new();
        for line in self.statements.iter().filter(|line| !line.is_event()) {
            let top = line.top_level(0..line.len());
            let is_below = |k: usize| line.is(k, Kind::Less) || line.is(k, Kind::AtMost);
            let Some(&last_equals) = top.iter().rfind(|&&k| line.is(k, Kind::Equals)) else {
                let bounded = top.iter().filter(|&&k| is_below(k.wrapping_sub(1)) && is_below(k + 1));
                self.spanned.extend(bounded.filter_map(|&k| line.name(k)));
                continue;
            };
            let has_dots = top.iter().any(|&k| line.is(k, Kind::Dots));
            let is_span = has_dots && !top.iter().any(|&k| line.word(k) == "in");
            for side in line.split(0..last_equals, |k| line.is(k, Kind::Equals)) {
                let Some(name) = line.name(side.start) else { continue };
                let open = (side.start + 1..side.end).find(|&k| !line.is(k, Kind::Prime)).unwrap_or(side.end);
                if side.len() == 1 && plain_name(line.word(side.start)).1 == 0 {
                    if is_span { &mut self.spanned } else { &mut self.defined }.insert(name);
                } else if line.partner(open).is_some_and(|close| close + 1 == side.end) {
                    let is_primed = open > side.start + 1 || plain_name(line.word(side.start)).1 > 0;
                    let arguments: Option<Vec<String>> =
                        line.arguments(open).into_iter().map(|a| line.lone_name(a)).collect();
                    applied.push((name, is_primed, arguments));
                }
            }
        }
        // `y(t0) = 1` is a condition, where `f(s) = 1` is a function.
        let constants = self.defined.clone();
        for (name, is_primed, arguments) in applied {
            match arguments {
                Some(names)
                    if names.len() > 1 || !constants.contains(&names[0]) && names[0] != "pi" && names[0] != "π" =>
                {
                    self.defined.extend((!is_primed).then_some(name));
                }
                _ => self.conditioned.extend([name]),
            }
        }
    }

    /// Whether a word has no meaning of the model's own, so that it may have its usual one.
    pub fn is_free(&self, word: &str) -> bool {
        let is_column = word.contains(DOT);
        !is_column && !self.defined.contains(word) && !self.spanned.contains(word) && !self.conditioned.contains(word)
    }

    pub fn is_builtin(&self, word: &str) -> bool {
        self.is_free(word) && Builtin::named(word).is_some()
    }

    /// Whether a name is an independent variable, or would be taken for one where no span is given.
    pub fn is_variable(&self, name: &str) -> bool {
        self.spanned.contains(name) || self.spanned.is_empty() && matches!(name, "t" | "x") && self.is_free(name)
    }
}

impl<'a> Line<'a> {
    pub fn new(source: &'a str, tokens: Vec<Token>) -> Self {
        let mut partners = vec![None; tokens.len()];
        let mut open = Vec::new();
        for (k, token) in tokens.iter().enumerate() {
            if token.kind == Kind::Open {
                open.push(k);
            } else if let Some(start) = (token.kind == Kind::Close).then(|| open.pop()).flatten() {
                partners[start] = Some(k);
                partners[k] = Some(start);
            }
        }
        Self { source, tokens, partners }
    }

    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    pub fn tokens(&self, range: Range<usize>) -> &[Token] {
        &self.tokens[range]
    }

    /// Empty past either end.
    pub fn word(&self, k: usize) -> &'a str {
        self.tokens.get(k).map_or("", |token| &self.source[token.span.clone()])
    }

    pub fn kind(&self, k: usize) -> Option<Kind> {
        self.tokens.get(k).map(|token| token.kind)
    }

    pub fn is(&self, k: usize, kind: Kind) -> bool {
        self.kind(k) == Some(kind)
    }

    pub fn name(&self, k: usize) -> Option<String> {
        self.is(k, Kind::Name).then(|| plain_name(self.word(k)).0)
    }

    pub fn lone_name(&self, tokens: Range<usize>) -> Option<String> {
        self.name(tokens.start).filter(|_| tokens.len() == 1)
    }

    pub fn is_event(&self) -> bool {
        self.word(0) == "when"
    }

    /// Whether the words from `k` on are these.
    pub fn spells(&self, k: usize, words: &[&str]) -> bool {
        words.iter().enumerate().all(|(offset, &word)| self.word(k.saturating_add(offset)) == word)
    }

    /// Whether token `k` follows the one before it with no space.
    pub fn touches(&self, k: usize) -> bool {
        k > 0 && k < self.len() && self.tokens[k - 1].span.end == self.tokens[k].span.start
    }

    /// Whether an operand ends with token `k`.
    pub fn ends_operand(&self, k: usize) -> bool {
        use Kind::*;
        matches!(self.kind(k), Some(Name | Number | Close | Prime | Superscript | Bar))
    }

    /// For an opening bracket, the one that closes it.
    pub fn partner(&self, k: usize) -> Option<usize> {
        self.partners.get(k).copied().flatten().filter(|&close| close > k)
    }

    /// For a closing bracket, the one that opens it.
    pub fn opener(&self, k: usize) -> Option<usize> {
        self.partners.get(k).copied().flatten().filter(|&open| open < k)
    }

    pub fn at(&self, k: usize) -> Span {
        self.tokens[k].span.clone()
    }

    /// Of some tokens. Of none, the place where they would stand.
    pub fn span(&self, tokens: Range<usize>) -> Span {
        if tokens.is_empty() {
            let place = self.tokens[tokens.start.clamp(1, self.len()) - 1].span.end;
            return place..place;
        }
        self.tokens[tokens.start].span.start..self.tokens[tokens.end - 1].span.end
    }

    /// The tokens that are inside no further bracket. A pair of brackets counts as its first.
    pub fn top_level(&self, tokens: Range<usize>) -> Vec<usize> {
        let next = |&k: &usize| Some(self.partner(k).unwrap_or(k) + 1);
        std::iter::successors(Some(tokens.start), next).take_while(|&k| k < tokens.end).collect()
    }

    /// The stretches between those of the top level that are separators.
    pub fn split(&self, tokens: Range<usize>, is_separator: impl Fn(usize) -> bool) -> Vec<Range<usize>> {
        let ends = self.top_level(tokens.clone()).into_iter().filter(|&k| is_separator(k)).chain([tokens.end]);
        ends.scan(tokens.start, |start, end| Some(std::mem::replace(start, end + 1)..end)).collect()
    }

    /// What stands between the commas in a pair of brackets. Nothing, if no pair opens at `open`.
    pub fn arguments(&self, open: usize) -> Vec<Range<usize>> {
        self.partner(open).map_or(Vec::new(), |close| self.split(open + 1..close, |k| self.is(k, Kind::Comma)))
    }

    /// The tokens around `k`, within its brackets, up to the nearest on each side that is a bound.
    pub fn extent(&self, k: usize, is_bound: impl Fn(usize) -> bool) -> Range<usize> {
        let mut start = k;
        while start > 0 && !self.is(start - 1, Kind::Open) && !is_bound(start - 1) {
            start = self.opener(start - 1).unwrap_or(start - 1);
        }
        let mut end = k + 1;
        while end < self.len() && !self.is(end, Kind::Close) && !is_bound(end) {
            end = self.partner(end).unwrap_or(end) + 1;
        }
        start..end
    }
}
