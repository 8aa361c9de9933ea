//! The whole page. Each event is a turn: its handler changes the state, and then the parts show what changed.

mod actions;
mod events;
mod fault;
mod parts;
mod turn;

use crate::inside::web::browser::wake::{self, Cause};
use crate::inside::web::browser::{dom, host};

pub fn start() {
    wake::set_sleeper(|cause| {
        turn::take(|page| {
            if cause == Cause::Frame {
                page.paint();
            }
        });
    });
    events::bind();
    turn::take(|page| page.address.open(&mut page.document, host::is_reload()));
    // Until now, what was typed would have been lost.
    dom::id("text").flag("readonly", false);
    turn::take(|page| page.conversation.greet());
}
