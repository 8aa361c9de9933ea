//! Numbers written back into a model's text, which leaves the rest as the user typed it.

use crate::inside::model::Span;
use crate::inside::model::read::syntax::{self, Shape};
pub use crate::inside::model::remark::spell;
use crate::inside::model::respell::Respelled;

/// `text` with each span replaced by its number. The spans must not overlap.
pub fn with_numbers(text: &str, mut numbers: Vec<(Span, f64)>) -> String {
    let mut text = text.to_owned();
    // From the end, so that the spans still to come stay where they are.
    while let Some(last) = (0..numbers.len()).max_by_key(|&index| numbers[index].0.start) {
        let (span, value) = numbers.swap_remove(last);
        text.replace_range(span, &spell(value));
    }
    text
}

/// Where the initial value of `name`, such as `q'`, stands in `text`.
pub fn initial_value(text: &str, name: &str) -> Option<Span> {
    let respelled = Respelled::of(text);
    syntax::parse(respelled.text()).0.into_iter().find_map(|statement| match statement.form {
        syntax::Form::Equality { left, right, .. } => match &left.shape {
            Shape::Apply(symbol, at) if at.len() == 1 && symbol.to_string() == name => {
                Some(respelled.origin(&right.span))
            }
            _ => None,
        },
        _ => None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_numbers_change() {
        let text = "q'' = -q  # swings\nq(0) = pi/2; q'(0) = 0";
        let numbers = [("q'", -2.5e-7), ("q", 0.1)].map(|(name, value)| (initial_value(text, name).unwrap(), value));
        assert_eq!(with_numbers(text, numbers.into()), "q'' = -q  # swings\nq(0) = 0.1; q'(0) = -2.5e-7");
    }
}
