//! Slices on the threads of one process.

use super::order::{Order, Workshop};
use crate::inside::model::Model;
use crate::inside::result::Pass;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

/// So many threads, counting the caller's.
pub(crate) struct Threads(pub usize);

impl Threads {
    /// One for each core that the process may use. A browser has one.
    pub fn available() -> Self {
        Self(std::thread::available_parallelism().map_or(1, usize::from))
    }
}

impl Workshop for Threads {
    fn solve(&mut self, model: &Model, orders: &[Order]) -> Option<Vec<Pass>> {
        let passes: Vec<OnceLock<Pass>> = orders.iter().map(|_| OnceLock::new()).collect();
        let next = AtomicUsize::new(0);
        let work = || {
            let taken = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            for index in taken.take_while(|&index| index < orders.len()) {
                passes[index].get_or_init(|| orders[index].solve(model));
            }
        };
        std::thread::scope(|scope| {
            for _ in 1..self.0.min(orders.len()) {
                // A thread that cannot start leaves its share to the others.
                let _ = std::thread::Builder::new().spawn_scoped(scope, work);
            }
            work();
        });
        passes.into_iter().map(OnceLock::into_inner).collect()
    }
}
