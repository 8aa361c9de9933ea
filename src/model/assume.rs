//! Statements that make a bare equation a whole problem.

use super::reader;
use super::remark::Gap;
use super::system::Model;
use std::collections::BTreeMap;

/// What is assumed may show a further gap, as a span does for the starts.
const MOST_ROUNDS: usize = 4;
/// A text that lacks more than this is no bare equation.
const MOST_ASSUMPTIONS: usize = 40;

/// The statements that `text` lacks, or none if it has any other mistake. One of `earlier` that says the same of the
/// same name is kept, so that a slider's value outlives an edit.
pub fn assumptions(text: &str, earlier: &[String]) -> Vec<String> {
    let mut assumed: Vec<String> = Vec::new();
    for _ in 0..MOST_ROUNDS {
        let whole = assumed.iter().fold(text.to_owned(), |whole, statement| whole + "\n" + statement);
        let mistakes = match reader::read(&whole, &BTreeMap::new()).result {
            Ok(problem) if is_at_rest(&problem.model) => return off_rest(assumed, earlier),
            Ok(_) => return assumed,
            Err(mistakes) => mistakes,
        };
        let gaps = mistakes.iter().filter(|mistake| !mistake.is_silent()).map(|mistake| mistake.gap.as_deref());
        let Some(mut gaps) = gaps.collect::<Option<Vec<&Gap>>>() else { break };
        // The starts stand where the span says, so they wait for it.
        if gaps.iter().any(|gap| matches!(gap, Gap::Span { .. })) {
            gaps.retain(|gap| !matches!(gap, Gap::Start { .. }));
        }
        for statement in gaps.into_iter().map(Gap::statement) {
            let head = |statement: &str| statement.split('=').next().map(|head| head.trim().to_owned());
            let kept = earlier.iter().find(|old| head(old) == head(statement)).map_or(statement, String::as_str);
            if !assumed.iter().any(|other| other == kept) {
                assumed.push(kept.into());
            }
        }
        if assumed.len() > MOST_ASSUMPTIONS {
            break;
        }
    }
    // What was assumed earlier may be what no longer fits.
    if earlier.is_empty() { Vec::new() } else { assumptions(text, &[]) }
}

fn is_at_rest(model: &Model) -> bool {
    let values = model.values_at(model.span()[0], &model.initial_state());
    model.is_autonomous() && model.rates().iter().all(|rate| values[rate.index()] == 0.0)
}

/// A start on an equilibrium, as 1 is for `y' = y(1 - y)`, would show a flat line. So the first new one is moved.
fn off_rest(mut assumed: Vec<String>, earlier: &[String]) -> Vec<String> {
    let is_new_start = |statement: &&mut String| statement.ends_with(") = 1") && !earlier.contains(statement);
    if let Some(start) = assumed.iter_mut().find(is_new_start) {
        *start = start.replace(") = 1", ") = 0.1");
    }
    assumed
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bare_equation_gets_a_span_starts_and_values() {
        let bare = [
            ("y' = y - t^2", &["t = 0..10", "y(0) = 1"][..]),
            ("y' = x + y, y(2) = 1", &["x = 2..12"]),
            ("dy/dt = -ky", &["k = 1", "t = 0..10", "y(0) = 1"]),
            ("mx'' + cx' + kx = 0, 1 < t < 2", &["c = 1", "k = 1", "m = 1", "x'(1) = 0", "x(1) = 1"]),
            ("y' = -simga y; sigma = 2", &[]),
            ("y' = y +", &[]),
            ("y' = y(1 - y)", &["t = 0..10", "y(0) = 0.1"]),
        ];
        for (text, wanted) in bare {
            let mut got = assumptions(text, &[]);
            got.sort();
            assert_eq!(got, wanted, "{text}");
        }
    }

    #[test]
    fn earlier_values_are_kept_while_they_fit() {
        let earlier = ["k = 2.5", "t = 0..3", "y(0) = 7"].map(String::from);
        assert_eq!(assumptions("y' = -k y + 1; y(0) = 2", &earlier).len(), 2);
        assert!(assumptions("y' = -k y + 1", &earlier).iter().all(|statement| earlier.contains(statement)));
        assert_eq!(assumptions("y' = y; y(5) = 1", &earlier), ["t = 5..15"]);
    }
}
