//! Derivatives written as quotients: `dx/dt`, `d2x/dt2`, `d^2x/dt^2`, `∂²u/∂x∂y`, `d/dt x`.

use super::expression::Parser;
use super::lexer::{Kind, number_value, plain_name};
use super::syntax::Symbol;

/// Higher than any derivative that is meant, and low enough to bound the work.
const HIGHEST_ORDER: f64 = 64.0;

impl Parser<'_> {
    /// The derivative that starts here, if one does. Otherwise nothing is consumed.
    pub fn leibniz(&mut self) -> Option<Symbol> {
        let start = self.position;
        let symbol = self.quotient();
        if symbol.is_none() {
            self.position = start;
        }
        symbol
    }

    fn quotient(&mut self) -> Option<Symbol> {
        let numerator = self.spelling();
        let glued = self.differential()?;
        let digits = glued.len() - glued.trim_start_matches(|c: char| c.is_ascii_digit()).len();
        let order = if glued.is_empty() { self.order(true) } else { glued[..digits].parse().ok() }.unwrap_or(1);
        let mut name = Some(glued[digits..].to_string()).filter(|name| !name.is_empty()).or_else(|| self.name());
        let denominator = self.take(Kind::Slash).then(|| self.spelling())?;
        let is_defined = |word: &str| self.vocabulary.defined.contains(word);
        if is_defined(numerator) && is_defined(denominator) || order as f64 > HIGHEST_ORDER {
            return None;
        }
        let is_numerator_defined = is_defined(numerator);
        let mut by = Vec::new();
        while by.len() < order {
            let glued = self.differential()?;
            let word = if glued.is_empty() { self.name()? } else { glued };
            let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
            let (coordinate, count) = match word[stem.len()..].parse::<u8>() {
                Ok(count) if !self.vocabulary.coordinates.contains(&word) => (stem, usize::from(count)),
                _ => (word.as_str(), if order > 1 { self.order(false).unwrap_or(1) } else { 1 }),
            };
            // With no span to say which is the variable, any single letter may be.
            let is_letter =
                self.vocabulary.coordinates.is_empty() && coordinate.chars().count() == 1 && !is_numerator_defined;
            let is_usual =
                (is_letter || matches!(coordinate, "t" | "x" | "y")) && !self.vocabulary.defined.contains(denominator);
            if !is_usual && !self.vocabulary.coordinates.contains(coordinate) {
                return None;
            }
            by.extend(std::iter::repeat_n(coordinate.to_string(), count));
        }
        if name.is_none() {
            let is_bracketed = self.take(Kind::Open);
            name = self.name().filter(|_| !is_bracketed || self.take(Kind::Close));
        }
        Some(Symbol { name: name.filter(|_| by.len() == order && order > 0)?, primes: 0, by })
    }

    /// Takes `∂`, or a name that starts with `d`, and gives the rest of that name.
    fn differential(&mut self) -> Option<String> {
        if self.take(Kind::Partial) { Some(String::new()) } else { self.name()?.strip_prefix('d').map(String::from) }
    }

    fn name(&mut self) -> Option<String> {
        let spelling = self.spelling();
        self.take(Kind::Name).then(|| plain_name(spelling).0)
    }

    fn order(&mut self, may_be_bare: bool) -> Option<usize> {
        let is_raised = self.take(Kind::Caret) || may_be_bare;
        let value = number_value(self.spelling());
        let is_order = self.take(Kind::Superscript) || is_raised && self.take(Kind::Number);
        is_order.then_some(if value.fract() == 0.0 && value <= HIGHEST_ORDER { value as usize } else { 0 })
    }
}
