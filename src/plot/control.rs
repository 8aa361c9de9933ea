//! The settings that a view offers. The page builds a field for each, and hands back what was entered.

use crate::inside::study::formula::{self, Formula};
use crate::inside::study::{Solved, View};

/// The settings that hold a view's zoom. Resetting it removes them.
pub const ZOOM_KEYS: [&str; 3] = ["x_range", "y_range", "zoom"];
/// Points that a view keeps in one setting. A new one pushes the oldest out.
pub const MOST_POINTS: usize = 16;

/// One of a view's settings. It sets `key` in the [`View`].
#[derive(Clone, PartialEq)]
pub struct Control {
    pub key: &'static str,
    pub label: &'static str,
    pub input: Input,
    /// Whether a change makes the present zoom meaningless.
    pub refits: bool,
    /// Whether it stands under the plot, and not in the menu.
    pub is_prominent: bool,
}

#[derive(Clone, PartialEq)]
pub enum Input {
    Toggle(bool),
    Choice {
        choices: Vec<String>,
        chosen: String,
    },
    /// A button that removes the setting.
    Clear,
    /// A box for text, which shows `hint` while it is empty. Emptying it removes the setting.
    Typed {
        text: String,
        hint: String,
        form: Form,
    },
    /// A whole number between two ends.
    Slider {
        value: usize,
        range: [usize; 2],
    },
}

/// What may be typed in a box.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// `-1..2pi`, stored as a pair.
    Range,
    /// `0, 1`, added to a list of pairs.
    Point,
    /// `exp(-k t)`, stored as it is typed.
    Formula,
    /// `max y; y(2)`, stored as it is typed. The view's findings say what cannot be answered.
    Queries,
}

impl Control {
    pub fn new(key: &'static str, label: &'static str, input: Input) -> Self {
        Self { key, label, input, refits: false, is_prominent: false }
    }

    pub fn toggle(key: &'static str, label: &'static str, on: bool) -> Self {
        Self::new(key, label, Input::Toggle(on))
    }

    pub fn choice(key: &'static str, label: &'static str, choices: &[impl ToString], chosen: &str) -> Self {
        let choices = choices.iter().map(ToString::to_string).collect();
        Self::new(key, label, Input::Choice { choices, chosen: chosen.into() })
    }

    /// A box that shows what `view` holds for `key`.
    pub fn typed(key: &'static str, label: &'static str, form: Form, view: &View, hint: impl Into<String>) -> Self {
        let text = match form {
            Form::Range => view.pair(key).map(formula::spell_range),
            Form::Point => None,
            _ => view.text(key).map(String::from),
        };
        Self::new(key, label, Input::Typed { text: text.unwrap_or_default(), hint: hint.into(), form })
    }

    pub fn refitting(self) -> Self {
        Self { refits: true, ..self }
    }

    pub fn prominent(self) -> Self {
        Self { is_prominent: true, ..self }
    }

    /// Stores in `view` the text of a box or a slider, or says what is wrong with it and changes nothing.
    pub fn enter(&self, view: &mut View, text: &str, solved: &Solved) -> Result<(), String> {
        let text = text.trim();
        match self.input {
            Input::Typed { form: Form::Point, .. } if text.is_empty() => {}
            Input::Typed { .. } if text.is_empty() => view.clear(&[self.key]),
            Input::Typed { form: Form::Range, .. } => view.set(self.key, formula::range(solved, text)?.to_vec()),
            Input::Typed { form: Form::Point, .. } => view.add_point(self.key, formula::point(solved, text)?),
            Input::Typed { form: Form::Formula, .. } => {
                Formula::read(solved, text)?;
                view.set(self.key, text);
            }
            Input::Typed { form: Form::Queries, .. } => view.set(self.key, text),
            Input::Slider { range: [least, most], .. } => {
                let value: usize = text.parse().map_err(|_| format!("Give a whole number from {least} to {most}."))?;
                view.set(self.key, value.clamp(least, most));
            }
            Input::Toggle(_) | Input::Choice { .. } | Input::Clear => {}
        }
        Ok(())
    }
}

impl View {
    pub(super) fn add_point(&mut self, key: &str, point: [f64; 2]) {
        let mut points = self.pairs(key);
        points.retain(|&known| known != point);
        points.push(point);
        let latest = &points[points.len().saturating_sub(MOST_POINTS)..];
        self.set(key, latest.iter().map(|point| point.to_vec()).collect::<Vec<_>>());
    }
}
