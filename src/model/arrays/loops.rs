//! `for`, `sum` and indices, written out.

use super::numbers::{Bound, Numbers};
use super::shapes::{Shapes, undifferentiated};
use crate::inside::model::DEEPEST_NESTING;
use crate::inside::model::element::element;
use crate::inside::model::read::lexer::Kind;
use crate::inside::model::remark::{Checked, refuse};
use crate::inside::model::respell::{Change, Line, Part};
use std::ops::Range;

/// The most times that all loops together may run, and the most tokens that they may write.
const MOST_TURNS: usize = 100_000;
const MOST_TOKENS: usize = 1_500_000;

pub struct Writer<'a> {
    pub shapes: &'a Shapes,
    numbers: Numbers<'a>,
    bound: Bound,
    turns: usize,
    tokens: usize,
    pub depth: usize,
}

/// `for i = 1..N` and `for i in 1..N`. With no index in what it repeats, it is a span.
pub fn starts_loop(line: &Line, k: usize) -> bool {
    let is_clause = line.word(k) == "for" && line.is(k + 1, Kind::Name) && matches!(line.word(k + 2), "=" | "in");
    is_clause && {
        let tokens = line.extent(k, |_| false);
        let is_sum = line.word(tokens.start.wrapping_sub(2)) == "sum";
        let has_index = (tokens.start..k).any(|j| line.word(j) == "[" && line.word(j + 1) != "t" && line.touches(j));
        (is_sum || has_index) && (k..tokens.end).any(|j| line.is(j, Kind::Dots))
    }
}

impl<'a> Writer<'a> {
    pub fn new(shapes: &'a Shapes, numbers: Numbers<'a>) -> Self {
        Self { shapes, numbers, bound: Vec::new(), turns: 0, tokens: 0, depth: 0 }
    }

    /// `None` if there is nothing to write out.
    pub fn statement(&mut self, line: &Line) -> Checked<Option<Change>> {
        let is_special = |k: usize| {
            starts_loop(line, k) || self.indexed_name(line, k).is_some() || self.shapes.at(line, k).is_some()
        };
        let is_interval = |k: usize| line.word(k) == "[" && (0..k).any(|j| line.word(j).ends_with("span"));
        if !(0..line.len()).any(|k| is_special(k) && !is_interval(k)) {
            return Ok(None);
        }
        let mut parts = Vec::new();
        self.repeat(line, 0..line.len(), &mut |writer, body| {
            parts.extend(writer.equalities(line, body)?);
            parts.push(Part::Written(";".into()));
            Ok(())
        })?;
        Ok(Some(Change::compose(line.span(0..line.len()), parts)))
    }

    /// Calls `write` on what stands before the loops among `tokens`, once for each of their turns.
    fn repeat(
        &mut self,
        line: &Line,
        tokens: Range<usize>,
        write: &mut dyn FnMut(&mut Self, Range<usize>) -> Checked<()>,
    ) -> Checked<()> {
        let clauses = line.split(tokens, |k| starts_loop(line, k));
        self.nest(line, &clauses[1..], &mut |writer| write(writer, clauses[0].clone()))
    }

    /// Each clause is `i = a..b`.
    fn nest(
        &mut self,
        line: &Line,
        clauses: &[Range<usize>],
        write: &mut dyn FnMut(&mut Self) -> Checked<()>,
    ) -> Checked<()> {
        let Some((clause, inner)) = clauses.split_first() else { return write(self) };
        let span = line.span(clause.clone());
        let Ok([from, to]) = <[_; 2]>::try_from(line.split(clause.start + 2..clause.end, |k| line.is(k, Kind::Dots)))
        else {
            return refuse(&span, "Write a loop as `for i = 1..N`.");
        };
        let [from, to] = [self.numbers.whole(line, from, &self.bound)?, self.numbers.whole(line, to, &self.bound)?];
        self.turns = self.turns.saturating_add(usize::try_from((to - from + 1).max(1)).unwrap_or(usize::MAX));
        if self.turns > MOST_TURNS || self.bound.len() > DEEPEST_NESTING {
            return refuse(
                &span,
                format!("This range is too long: the limit is {MOST_TURNS} turns of all loops together."),
            );
        }
        for index in from..=to {
            self.bound.push((line.name(clause.start).unwrap_or_default(), index));
            self.nest(line, inner, write)?;
            self.bound.pop();
        }
        Ok(())
    }

    fn indexed_name(&self, line: &Line, k: usize) -> Option<String> {
        let name = line.name(k).filter(|_| line.word(k + 1) == "[" && line.touches(k + 1))?;
        self.shapes.indexed.contains(&undifferentiated(line, k, name.clone())).then_some(name)
    }

    /// Counts what is written, so that nothing grows without bound.
    pub fn spend(&mut self, line: &Line, tokens: &Range<usize>, count: usize) -> Checked<()> {
        self.tokens += count;
        if self.tokens > MOST_TOKENS || self.depth > DEEPEST_NESTING {
            let message =
                format!("This is too large once it is written out; the limit is {MOST_TOKENS} words and signs.");
            return refuse(&line.span(tokens.clone()), message);
        }
        Ok(())
    }

    /// Tokens that hold no array, with the loops' variables, the indices and the sums written out.
    pub fn scalar(&mut self, line: &Line, tokens: Range<usize>) -> Checked<Vec<Part>> {
        self.spend(line, &tokens, tokens.len())?;
        let mut parts = Vec::new();
        let mut copied = line.span(tokens.clone()).start;
        let mut k = tokens.start;
        while k < tokens.end {
            if let Some((last, written)) = self.special(line, k)? {
                parts.push(Part::Copied(copied..line.at(k).start));
                parts.extend(written);
                copied = line.at(last).end;
                k = last;
            }
            k += 1;
        }
        parts.push(Part::Copied(copied..line.span(tokens).end.max(copied)));
        Ok(parts)
    }

    /// What to write for the tokens from `k` on, and the last of them, if they are not to be copied.
    fn special(&mut self, line: &Line, k: usize) -> Checked<Option<(usize, Vec<Part>)>> {
        let Some(name) = line.name(k) else { return Ok(None) };
        let times = if line.ends_operand(k.wrapping_sub(1)) && !is_word(line.word(k - 1)) { "*" } else { "" };
        if let Some(&(_, value)) = self.bound.iter().rfind(|entry| entry.0 == name) {
            let number = if value < 0 { format!("{times}({value})") } else { format!("{times}{value} ") };
            return Ok(Some((k, vec![Part::Standing(number, line.at(k))])));
        }
        let Some(close) = line.partner(k + 1) else { return Ok(None) };
        if self.indexed_name(line, k).is_some() {
            let index = line.arguments(k + 1).into_iter().map(|index| self.numbers.whole(line, index, &self.bound));
            let name = element(&name, &index.collect::<Checked<Vec<i64>>>()?);
            return Ok(Some((close, vec![Part::Standing(name + " ", line.span(k..close + 1))])));
        } else if name != "sum" || !line.top_level(k + 2..close).into_iter().any(|j| starts_loop(line, j)) {
            return Ok(None);
        }
        let mut parts = vec![Part::Standing(format!("{times}(0"), line.at(k))];
        self.depth += 1;
        self.repeat(line, k + 2..close, &mut |writer, term| {
            parts.push(Part::Written(" + (".into()));
            parts.extend(writer.scalar(line, term)?);
            parts.push(Part::Written(")".into()));
            Ok(())
        })?;
        self.depth -= 1;
        parts.push(Part::Copied(line.at(close)));
        Ok(Some((close, parts)))
    }
}

fn is_word(word: &str) -> bool {
    matches!(word, "when" | "and" | "or" | "if" | "else" | "in" | "|")
        || crate::inside::model::builtin::Builtin::named(word).is_some()
}
