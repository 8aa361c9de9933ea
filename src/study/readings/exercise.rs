//! A study's questions, whose answers are checked against its solution as it is now.

use super::query::{MOST_PARTS, Query, Reading};
use crate::inside::study::{Question, Solved, formula};

/// Without `within`, an answer that is rounded to three digits is right.
const THREE_DIGITS: f64 = 0.005;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Verdict {
    pub correct: bool,
    /// The number that was typed.
    pub given: f64,
}

impl Question {
    /// An error says why `typed` is no number, or why the question has no answer.
    pub fn check(&self, solved: &Solved, typed: &str) -> Result<Verdict, String> {
        let given = self.number(solved, typed.trim())?;
        let reading = self.reading(solved)?;
        let allowed = self.within.unwrap_or(THREE_DIGITS).abs() * reading.value.abs() + reading.margin;
        Ok(Verdict { correct: (given - reading.value).abs() <= allowed, given })
    }

    /// The right answer in words, for the author.
    pub fn expected(&self, solved: &Solved) -> Result<String, String> {
        Ok(self.reading(solved)?.words)
    }

    fn reading(&self, solved: &Solved) -> Result<Reading, String> {
        let reading = Query::read(solved, &self.answer).and_then(|query| query.answer(solved, MOST_PARTS));
        reading.map_err(|reason| format!("This question has no answer for the model as it is. {reason}"))
    }

    /// A student may write `0,75`, but `1,000` could mean either of two numbers.
    fn number(&self, solved: &Solved, typed: &str) -> Result<f64, String> {
        let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        match typed.trim_start_matches(['-', '−']).split_once(',') {
            _ if typed.is_empty() => Err("Type a number.".into()),
            Some((whole, part)) if is_digits(whole) && is_digits(part) => match part.len() == 3 && whole != "0" {
                true => Err(format!("Write `{}` or `{}`.", typed.replace(',', "."), typed.replace(',', ""))),
                false => formula::number(solved, &typed.replace(',', ".")),
            },
            _ => formula::number(solved, typed),
        }
    }
}
