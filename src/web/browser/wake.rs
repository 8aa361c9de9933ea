//! How a part of the page gets another turn: after a time, at the next frame, or when mail has come for it.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;

use super::dom;

#[derive(Clone, Copy, PartialEq)]
pub enum Cause {
    Frame,
    Other,
}

thread_local! {
    static SLEEPER: Cell<fn(Cause)> = const { Cell::new(|_| {}) };
    static IS_FRAME_DUE: Cell<bool> = const { Cell::new(false) };
}

/// Names the function that is woken.
pub fn set_sleeper(sleeper: fn(Cause)) {
    SLEEPER.set(sleeper);
}

fn wake(cause: Cause) {
    SLEEPER.get()(cause);
}

pub fn at_next_frame() {
    if IS_FRAME_DUE.replace(true) {
        return;
    }
    let _ = dom::window().request_animation_frame(&dom::once(|_| {
        IS_FRAME_DUE.set(false);
        wake(Cause::Frame);
    }));
}

pub fn is_frame_due() -> bool {
    IS_FRAME_DUE.get()
}

/// One timer for a part that waits, however often it looks at the time.
#[derive(Default)]
pub struct Alarm {
    is_set: Rc<Cell<bool>>,
}

impl Alarm {
    /// Whether the time `due`, by [`dom::now`], has come. If not, the page is woken to ask again.
    pub fn is_due(&self, due: f64) -> bool {
        let left = due - dom::now();
        if left > 0.0 {
            self.wake_at(due);
        }
        left <= 0.0
    }

    /// Wakes the page at that time, unless the alarm is set already.
    pub fn wake_at(&self, due: f64) {
        if !self.is_set.replace(true) {
            let is_set = self.is_set.clone();
            dom::after(due - dom::now(), move || {
                is_set.set(false);
                wake(Cause::Other);
            });
        }
    }
}

/// Carries values from the browser's callbacks to the part that waits for them.
pub struct Mailbox<T>(Rc<RefCell<VecDeque<T>>>);

impl<T> Default for Mailbox<T> {
    fn default() -> Self {
        Self(Rc::default())
    }
}

impl<T> Mailbox<T> {
    /// A function for a callback to hand its value to.
    pub fn slot(&self) -> impl Fn(T) + use<T> {
        let queue = self.0.clone();
        move |value| {
            queue.borrow_mut().push_back(value);
            wake(Cause::Other);
        }
    }

    /// For the part itself: leaves a value for its next turn.
    pub fn leave(&self, value: T) {
        self.0.borrow_mut().push_back(value);
        dom::after(0.0, || wake(Cause::Other));
    }

    pub fn take(&self) -> Option<T> {
        self.0.borrow_mut().pop_front()
    }

    pub fn clear(&self) {
        self.0.borrow_mut().clear();
    }
}
