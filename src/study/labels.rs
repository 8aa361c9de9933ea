//! Names in words. A comment in quotes after a statement gives one: `s4' = -k s4  # "Glucose"`.

use std::collections::HashMap;

pub struct Labels<'a>(HashMap<&'a str, &'a str>);

impl<'a> Labels<'a> {
    pub fn of(text: &'a str) -> Self {
        let labelled = |line: &'a str| {
            let (statement, comment) = line.split_once('#')?;
            let label = comment.trim().strip_prefix('"')?.strip_suffix('"')?;
            Some((stem(statement.trim_start()), label))
        };
        Self(text.lines().filter_map(labelled).collect())
    }

    /// `s4(0): Glucose` for `s4(0)`. A name with no label is left as it is.
    pub fn beside(&self, name: &str) -> String {
        self.0.get(stem(name)).map_or_else(|| name.into(), |label| format!("{name}: {label}"))
    }
}

fn stem(text: &str) -> &str {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_comment_in_quotes_is_a_label() {
        let labels = Labels::of("s' = -k s  # \"Glucose #6\"\nk = 1 # per hour\n# \"A title\"");
        assert_eq!(["s", "s(0)", "k"].map(|name| labels.beside(name)), ["s: Glucose #6", "s(0): Glucose #6", "k"]);
    }
}
