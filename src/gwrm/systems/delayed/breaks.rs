//! The times at which the solution is not smooth. Whenever a moment passes one, the solution has another, at which
//! one more derivative is continuous. Intervals end there.

/// While up to each number of cuts are due, new breaks are followed up to this order. They multiply where there are
/// several lags, and the error test finds those that are left, at the price of some rejected intervals.
const HIGHEST_ORDERS: [(usize, Order); 2] = [(24, 6), (200, 2)];
/// Beyond that jumps are followed, and kinks too unless there are more moments than this.
const MOST_MOMENTS_FOR_KINKS: usize = 30;
/// Times this near, relative to the clock, are the same.
const SAME_TIME: f64 = 64.0 * f64::EPSILON;

/// The lowest derivative that jumps.
pub type Order = u8;

pub struct Breaks {
    /// Ascending.
    times: Vec<f64>,
    orders: Vec<Order>,
    /// For each moment, how many of them it has passed.
    passed: Vec<usize>,

    /// The size of the start's time.
    origin: f64,
}

impl Breaks {
    pub fn new(moments: usize, start: f64) -> Self {
        Self { times: Vec::new(), orders: Vec::new(), passed: vec![0; moments], origin: start.abs() }
    }

    pub fn is_empty(&self) -> bool {
        self.times.is_empty()
    }

    /// How far rounding may have moved a moment, while the clock shows `t`.
    pub fn slack(&self, t: f64) -> f64 {
        SAME_TIME * t.abs().max(self.origin)
    }

    /// At the present time.
    pub fn add(&mut self, t: f64, order: Order) {
        let is_known = self.times.last().is_some_and(|last| t - last <= self.slack(t));
        if let Some(last) = self.orders.last_mut().filter(|_| is_known) {
            *last = order.min(*last);
        } else if order <= self.highest_order() {
            self.times.push(t);
            self.orders.push(order);
        }
    }

    fn highest_order(&self) -> Order {
        let due: usize = self.passed.iter().map(|passed| self.times.len() - passed).sum();
        let least = Order::from(self.passed.len() <= MOST_MOMENTS_FOR_KINKS);
        HIGHEST_ORDERS.into_iter().find(|entry| due + self.passed.len() <= entry.0).map_or(least, |entry| entry.1)
    }

    /// The breaks on either side of a moment.
    pub fn around(&self, moment: usize) -> [f64; 2] {
        let passed = self.passed[moment];
        let below = passed.checked_sub(1).map_or(f64::NEG_INFINITY, |last| self.times[last]);
        [below, self.times.get(passed).copied().unwrap_or(f64::INFINITY)]
    }

    /// Takes note of where the moments are at time `t`. One that is on a break counts as past it, but for one in
    /// `crossed`, which has just gone up or down through its own.
    pub fn pass(&mut self, t: f64, moments: &[f64], crossed: Option<(usize, bool)>) {
        let slack = self.slack(t);
        let mut lowest = None;
        for (number, (passed, moment)) in self.passed.iter_mut().zip(moments).enumerate() {
            let count = self.times.partition_point(|&time| time <= moment + slack);
            let count = match crossed {
                Some((own, true)) if own == number => count.max(*passed + 1),
                Some((own, false)) if own == number => count.min(*passed - 1),
                _ => count,
            };
            let orders = self.orders[count.min(*passed)..count.max(*passed)].iter().copied();
            lowest = orders.chain(lowest).min();
            *passed = count;
        }
        lowest.into_iter().for_each(|order| self.add(t, order + 1));
    }
}
