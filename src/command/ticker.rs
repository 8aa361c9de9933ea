//! One line of progress on a terminal, for a run that takes over a second.

use std::io::{IsTerminal, stderr};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(1);
/// Between two showings.
const PAUSE: Duration = Duration::from_millis(200);
/// Goes back to the line's start, and clears it.
const CLEAR: &str = "\r\x1b[K";

pub struct Ticker {
    due: Instant,
    is_shown: bool,
}

impl Ticker {
    pub fn new() -> Self {
        Self { due: Instant::now() + PATIENCE, is_shown: false }
    }

    pub fn show(&mut self, line: &str) {
        if Instant::now() > self.due && stderr().is_terminal() {
            eprint!("{CLEAR}{line}");
            self.is_shown = true;
            self.due = Instant::now() + PAUSE;
        }
    }
}

impl Drop for Ticker {
    fn drop(&mut self) {
        if self.is_shown {
            eprint!("{CLEAR}");
        }
    }
}
