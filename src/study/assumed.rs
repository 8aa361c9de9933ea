//! What the page assumes for a model that lacks a span, a start or a value.
//!
//! An assumption is a statement in the model's language. [`Study::text`] puts these after the model, one a line, so
//! that all that follows, from sliders to the solver, sees an ordinary text.

use super::Study;

impl Study {
    /// Takes back [`Study::text`] after a slider has rewritten its numbers.
    pub fn set_text(&mut self, text: impl AsRef<str>) {
        let mut model = text.as_ref();
        for statement in self.assumed.iter_mut().rev() {
            let Some((before, line)) = model.rsplit_once('\n') else { break };
            *statement = line.into();
            model = before;
        }
        self.model = model.into();
    }

    /// Moves one assumption into the model's text, or all of them.
    pub fn write_in(&mut self, which: Option<usize>) {
        for (index, statement) in std::mem::take(&mut self.assumed).into_iter().enumerate() {
            if which.is_none_or(|which| which == index) {
                self.model = format!("{}\n{statement}", self.model.trim_end());
            } else {
                self.assumed.push(statement);
            }
        }
    }
}
