//! Sums and products of vectors and matrices, written out entry by entry.

use super::loops::Writer;
use super::shapes::{Shape, literal};
use crate::inside::model::check::is_complex_function;
use crate::inside::model::element::element;
use crate::inside::model::read::builtin::Builtin;
use crate::inside::model::read::lexer::Kind;
use crate::inside::model::remark::{Checked, refuse};
use crate::inside::model::respell::{Line, Part};
use std::ops::Range;

const SCALAR: Shape = [1, 1];

struct Array {
    shape: Shape,
    /// By rows.
    entries: Vec<Vec<Part>>,
}

impl Array {
    fn scalar(parts: Vec<Part>) -> Self {
        Self { shape: SCALAR, entries: vec![parts] }
    }

    fn described(&self) -> String {
        match self.shape {
            SCALAR => "a number".into(),
            [rows, 1] => format!("a vector of {rows}"),
            [rows, columns] => format!("a {rows} by {columns} matrix"),
        }
    }
}

fn is_function(word: &str) -> bool {
    // `Re` may be a Reynolds number.
    Builtin::named(word).is_some() || is_complex_function(word) && word.starts_with(char::is_lowercase)
}

/// `pattern` with each `@` replaced by the next of `parts`.
fn filled(pattern: &str, parts: &[&[Part]]) -> Vec<Part> {
    let mut parts = parts.iter();
    let pieces = pattern.split('@').flat_map(|text| {
        [Part::Written(text.into())].into_iter().chain(parts.next().into_iter().flat_map(|parts| parts.to_vec()))
    });
    pieces.collect()
}

impl Writer<'_> {
    /// One statement, or one for each entry if its sides are arrays.
    pub fn equalities(&mut self, line: &Line, tokens: Range<usize>) -> Checked<Vec<Part>> {
        if !self.has_array(line, &tokens) {
            return self.scalar(line, tokens);
        }
        let Ok([left, right]) = <[_; 2]>::try_from(line.split(tokens.clone(), |k| line.is(k, Kind::Equals))) else {
            return refuse(
                &line.span(tokens),
                "A whole vector stands only in a statement with one `=`. Name its elements, as in `x[1]`.",
            );
        };
        let pattern = format!("@ {} @;", line.word(left.end));
        let is_zero = right.len() == 1 && line.word(right.start) == "0";
        let [left, right] = [self.sum(line, left)?, self.sum(line, right)?];
        if left.shape != right.shape && !is_zero {
            let message = format!("The left side is {}, and the right side {}.", left.described(), right.described());
            return refuse(&line.span(tokens), message);
        }
        let pairs = left.entries.iter().zip(right.entries.iter().cycle());
        Ok(pairs.flat_map(|(left, right)| filled(&pattern, &[left, right])).collect())
    }

    fn has_array(&self, line: &Line, tokens: &Range<usize>) -> bool {
        tokens.clone().any(|k| self.shapes.at(line, k).is_some())
    }

    fn sum(&mut self, line: &Line, tokens: Range<usize>) -> Checked<Array> {
        if !self.has_array(line, &tokens) {
            return self.scalar(line, tokens).map(Array::scalar);
        }
        let is_sign = |k: usize| {
            matches!(line.kind(k), Some(Kind::Plus | Kind::Minus)) && k > tokens.start && line.ends_operand(k - 1)
        };
        let terms = line.split(tokens.clone(), is_sign);
        let mut sum = self.product(line, terms[0].clone())?;
        for tokens in &terms[1..] {
            let term = self.product(line, tokens.clone())?;
            if term.shape != sum.shape {
                let message = format!("This is {}, and cannot be added to {}.", term.described(), sum.described());
                return refuse(&line.span(tokens.clone()), message);
            }
            for (entry, more) in sum.entries.iter_mut().zip(term.entries) {
                entry.extend([Part::Copied(line.at(tokens.start - 1))].into_iter().chain(more));
            }
        }
        Ok(sum)
    }

    fn product(&mut self, line: &Line, tokens: Range<usize>) -> Checked<Array> {
        let mut product: Option<Array> = None;
        let mut rest = tokens.clone();
        let mut before = Vec::new();
        while let Some((start, end)) = self.next_array(line, rest.clone()) {
            if line.is(start.wrapping_sub(1), Kind::Slash)
                || line.is(start.wrapping_sub(1), Kind::Caret)
                || matches!(line.kind(end), Some(Kind::Caret | Kind::Superscript))
            {
                return refuse(&line.span(start..end), "A vector or a matrix cannot divide, or be part of a power.");
            }
            before.extend(self.factor(line, rest.start..start)?);
            let array = self.array(line, start..end)?;
            product = Some(match product {
                Some(left) => self.multiply(line, &tokens, &left, &array)?,
                None => array,
            });
            rest.start = end;
        }
        let Some(mut product) = product else { return self.scalar(line, tokens).map(Array::scalar) };
        before.extend(self.factor(line, rest)?);
        if !before.is_empty() {
            self.spend(line, &tokens, before.len() * product.entries.len())?;
            product.entries.iter_mut().for_each(|entry| *entry = filled("(@)@", &[entry, &before]));
        }
        Ok(product)
    }

    /// The numbers between two arrays in a product, as what follows a first factor.
    fn factor(&mut self, line: &Line, mut tokens: Range<usize>) -> Checked<Vec<Part>> {
        tokens.start += usize::from(!tokens.is_empty() && line.is(tokens.start, Kind::Times));
        tokens.end -= usize::from(!tokens.is_empty() && line.is(tokens.end - 1, Kind::Times));
        let pattern = match (tokens.len(), line.kind(tokens.start)) {
            (0, _) => return Ok(Vec::new()),
            (1, Some(Kind::Minus | Kind::Plus)) => "*(@1)",
            (_, Some(Kind::Slash)) => "@",
            _ => "*(@)",
        };
        Ok(filled(pattern, &[&self.scalar(line, tokens)?]))
    }

    /// The tokens of the first factor that is an array, or holds one.
    fn next_array(&self, line: &Line, tokens: Range<usize>) -> Option<(usize, usize)> {
        let last = |k: usize| line.partner(k).unwrap_or(k);
        let k = line.top_level(tokens.clone()).into_iter().find(|&k| self.has_array(line, &(k..last(k) + 1)))?;
        if line.is(k, Kind::Open) {
            let is_applied = k > tokens.start && is_function(line.word(k - 1));
            return Some((k - usize::from(is_applied), last(k) + 1));
        }
        let mut end = if line.spells(k + 1, &["/", "dt"]) { k + 3 } else { k + 1 };
        end += (end..tokens.end).take_while(|&j| line.is(j, Kind::Prime)).count();
        let has_place = line.word(end) == "(" && line.touches(end) && !self.has_array(line, &(end..last(end) + 1));
        Some((k, if has_place { last(end) + 1 } else { end }.min(tokens.end)))
    }

    fn array(&mut self, line: &Line, tokens: Range<usize>) -> Checked<Array> {
        let first = tokens.start;
        if let Some(rows) = literal(line, first) {
            if rows.iter().any(|row| row.len() != rows[0].len()) {
                return refuse(&line.span(tokens), "The rows of this matrix differ in length.");
            }
            let entries = rows.iter().flatten().map(|entry| Ok(filled("(@)", &[&self.scalar(line, entry.clone())?])));
            return Ok(Array { shape: [rows.len(), rows[0].len()], entries: entries.collect::<Checked<_>>()? });
        } else if let (Some(name), Some(shape @ [rows, columns])) = (line.name(first), self.shapes.at(line, first)) {
            let after = self.scalar(line, first + 1..tokens.end)?;
            self.spend(line, &tokens, rows * columns)?;
            let entry = |k: usize| {
                let index = [k / columns, k % columns].map(|index| index as i64 + 1);
                let name = Part::Standing(element(&name, &index[..if columns > 1 { 2 } else { 1 }]), line.at(first));
                [name].into_iter().chain(after.iter().cloned()).collect()
            };
            return Ok(Array { shape, entries: (0..rows * columns).map(entry).collect() });
        }
        // Brackets, or a function that is taken of each entry.
        let open = first + usize::from(!line.is(first, Kind::Open));
        self.depth += 1;
        self.spend(line, &tokens, 1)?;
        let mut inner = self.sum(line, open + 1..tokens.end - 1)?;
        self.depth -= 1;
        let function = [Part::Copied(line.span(first..open))];
        inner.entries.iter_mut().for_each(|entry| *entry = filled("@(@)", &[&function, entry]));
        Ok(inner)
    }

    fn multiply(&mut self, line: &Line, tokens: &Range<usize>, left: &Array, right: &Array) -> Checked<Array> {
        let ([rows, inner], [wanted, columns]) = (left.shape, right.shape);
        if inner != wanted {
            let message = format!("{} cannot multiply {}.", left.described().replacen('a', "A", 1), right.described());
            return refuse(&line.span(tokens.clone()), message);
        }
        let size = |array: &Array| array.entries.iter().map(Vec::len).sum::<usize>();
        self.spend(line, tokens, size(left) * columns + size(right) * rows)?;
        let entry = |k: usize| {
            let term = |j: usize| {
                filled(
                    " + (@)*(@)",
                    &[&left.entries[k / columns * inner + j], &right.entries[j * columns + k % columns]],
                )
            };
            filled("(0@)", &[&(0..inner).flat_map(term).collect::<Vec<Part>>()])
        };
        Ok(Array { shape: [rows, columns], entries: (0..rows * columns).map(entry).collect() })
    }
}
