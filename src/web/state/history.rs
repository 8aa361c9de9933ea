//! Undo and redo of whole studies. A text area's own undo is lost when a slider rewrites its text.

use crate::inside::study::Study;

/// A pause this long, in milliseconds, ends a step unless a pointer is held down.
const PAUSE: f64 = 900.0;
const MOST_STEPS: usize = 200;
/// Of the models in all steps. Long ones would otherwise fill the memory.
const MOST_BYTES: usize = 64 << 20;

#[derive(Default)]
pub struct History {
    past: Vec<Study>,
    future: Vec<Study>,
    /// The source and time of the last edit.
    last: Option<(String, f64)>,
    is_pressed: bool,
}

impl History {
    /// Notes the study as it was before an edit, and says whether that edit starts a new step.
    pub fn record(&mut self, source: &str, before: Study, now: f64) -> bool {
        let last = self.last.replace((source.into(), now));
        self.future.clear();
        if last.is_some_and(|(last, time)| last == source && (self.is_pressed || now - time < PAUSE)) {
            return false;
        }
        self.past.push(before);
        let bytes = |steps: &[Study]| steps.iter().map(|study| study.model.len()).sum::<usize>();
        while self.past.len() > MOST_STEPS || bytes(&self.past) > MOST_BYTES {
            self.past.remove(0);
        }
        true
    }

    /// A press starts a step, which lasts until the release.
    pub fn set_pressed(&mut self, is_pressed: bool) {
        self.is_pressed = is_pressed;
        if is_pressed {
            self.last = None;
        }
    }

    /// Says whether there was a step to undo.
    pub fn undo(&mut self, study: &mut Study) -> bool {
        self.last = None;
        exchange(&mut self.past, study, &mut self.future)
    }

    /// Says whether there was a step to redo.
    pub fn redo(&mut self, study: &mut Study) -> bool {
        self.last = None;
        exchange(&mut self.future, study, &mut self.past)
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }
}

fn exchange(from: &mut Vec<Study>, present: &mut Study, to: &mut Vec<Study>) -> bool {
    let Some(study) = from.pop() else { return false };
    to.push(std::mem::replace(present, study));
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_ends_at_a_pause_or_another_source_but_not_during_a_drag() {
        let mut history = History::default();
        let starts_step = |history: &mut History, source, now| history.record(source, Study::default(), now);
        assert!(starts_step(&mut history, "typing", 0.0));
        assert!(!starts_step(&mut history, "typing", 800.0));
        assert!(starts_step(&mut history, "typing", 2000.0));
        assert!(starts_step(&mut history, "k", 2001.0));
        history.set_pressed(true);
        assert!(starts_step(&mut history, "k", 2002.0));
        assert!(!starts_step(&mut history, "k", 9000.0));
    }

    #[test]
    fn an_edit_after_an_undo_ends_the_redo() {
        let mut history = History::default();
        let mut study = Study::of_model("b");
        history.record("typing", Study::of_model("a"), 0.0);
        assert!(history.undo(&mut study) && study.model == "a");
        assert!(!history.undo(&mut study));
        assert!(history.redo(&mut study) && study.model == "b");
        history.undo(&mut study);
        assert!(history.record("typing", study.clone(), 1.0));
        assert!(!history.can_redo());
    }
}
