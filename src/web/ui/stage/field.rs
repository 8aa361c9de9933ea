//! The field for one of a view's settings.

use std::mem::discriminant;

use crate::inside::plot::{Control, Form, Input};
use crate::inside::study::{Solved, View};
use crate::inside::web::browser::dom::{self, El};

const MOST_CHOICES: usize = 200;

/// Whether one field can show both. It is then kept, and so are its focus and a drag on it.
pub fn is_alike(a: &Control, b: &Control) -> bool {
    let has_same_input = match (&a.input, &b.input) {
        (Input::Choice { choices: a, .. }, Input::Choice { choices: b, .. }) => a == b,
        (a, b) => discriminant(a) == discriminant(b),
    };
    has_same_input && a.key == b.key && a.is_prominent == b.is_prominent
}

pub fn build(control: &Control) -> El {
    let element = dom::instance(match control.input {
        Input::Toggle(_) => "toggle",
        Input::Choice { .. } => "choice",
        Input::Clear => "clear",
        Input::Typed { .. } => "typed",
        Input::Slider { .. } => "stepper",
    });
    let input = input_in(&element);
    input.set("name", control.key);
    if let Input::Choice { choices, .. } = &control.input {
        for choice in choices.iter().take(MOST_CHOICES) {
            input.add(dom::create("option").text(choice));
        }
    }
    element
}

/// A button is its own input.
fn input_in(element: &El) -> El {
    element.all("input, select").pop().unwrap_or_else(|| element.clone())
}

pub fn fill(element: &El, control: &Control) {
    element.find("span").text(control.label);
    let input = input_in(element);
    match &control.input {
        Input::Toggle(on) => _ = input.set_checked(*on),
        Input::Choice { chosen, .. } => _ = input.set_value(chosen),
        Input::Clear => {}
        Input::Typed { text, hint, .. } => {
            input.set("placeholder", hint);
            // A new hint must not wipe what is being typed.
            if input.get("data-stored") != *text {
                input.set("data-stored", text).set_value(text);
                show_refusal(&input, None);
            }
        }
        Input::Slider { value, range: [least, most] } => {
            input.set_range([*least as f64, *most as f64], *value as f64);
            element.find("b").text(&value.to_string());
        }
    }
}

/// Stores the value of `input` in the view, and says whether it was taken.
pub fn read(input: &El, control: &Control, view: &mut View, solved: &Solved) -> bool {
    match control.input {
        Input::Toggle(_) => view.set(control.key, input.is_checked()),
        Input::Choice { .. } => view.set(control.key, input.value()),
        Input::Clear => view.clear(&[control.key]),
        Input::Slider { .. } => return control.enter(view, &input.value(), solved).is_ok(),
        Input::Typed { form, .. } => {
            let refusal = control.enter(view, &input.value(), solved).err();
            show_refusal(input, refusal.as_deref());
            // The box is for the next point.
            if refusal.is_none() && form == Form::Point {
                input.set_value("");
            }
            return refusal.is_none();
        }
    }
    true
}

fn show_refusal(input: &El, refusal: Option<&str>) {
    input.state("aria-invalid", refusal.is_some());
    if let Some(field) = input.closest(".typed") {
        field.find("small").message(refusal.unwrap_or(""));
    }
}
