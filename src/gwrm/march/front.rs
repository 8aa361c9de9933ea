//! Where a pass has come to, and all that it carries from one interval to the next.

use super::budget::Budget;
use super::coarser::Coarser;
use super::control::Control;
use super::tuning::Tuning;
use crate::inside::gwrm::interval::Interval;
use crate::inside::gwrm::settings::Settings;
use crate::inside::gwrm::systems::System;
use crate::inside::gwrm::watch::Watch;
use crate::inside::result::{Halt, Pass, Piece};

/// At one instant.
const MOST_RESTARTS: usize = 50;

pub struct Front<'a> {
    pub system: &'a mut dyn System,
    pub watch: &'a mut Watch,
    pub settings: Settings,
    pub span: [f64; 2],
    /// The length beside which an interval has next to none: the span's, unless that is absurd.
    pub horizon: f64,
    pub knows_horizon: bool,
    pub control: Control,
    pub budget: Budget,
    pub coarser: Coarser<'a>,
    pub interval: Interval,
    /// Whether the interval holds a solution from here that was not accurate enough.
    pub was_too_long: bool,
    /// Whether it was the first half of the way to a stop.
    pub has_halved: bool,
    pub pass: Pass,
    pub t: f64,
    pub state: Vec<f64>,
    /// What rounding took from the state.
    pub carry: Vec<f64>,
    /// Whether the right-hand side is undefined at the start itself.
    pub is_singular: bool,
    /// How many of the last intervals in a row were brief.
    pub brief_run: usize,
    /// Whether a barrier has been met since the last switch, so that brief intervals must be as exact as others.
    pub is_delicate: bool,
}

impl<'a> Front<'a> {
    pub fn new(
        system: &'a mut dyn System,
        watch: &'a mut Watch,
        tuning: Tuning,
        settings: Settings,
        coarser: Option<&'a Pass>,
    ) -> Self {
        let span = watch.span;
        Self {
            system,
            watch,
            settings,
            span,
            horizon: (span[1] - span[0]).abs(),
            knows_horizon: false,
            control: Control::new(tuning),
            budget: Budget::new(settings.budget),
            coarser: Coarser::new(coarser.filter(|pass| pass.nodes < tuning.nodes)),
            interval: Interval::default(),
            was_too_long: false,
            has_halved: false,
            pass: Pass { nodes: tuning.nodes, ..Pass::default() },
            t: span[0],
            state: Vec::new(),
            carry: Vec::new(),
            is_singular: false,
            brief_run: 0,
            is_delicate: false,
        }
    }

    /// Of the span. It is negative for one that runs backwards.
    #[inline]
    pub fn length(&self) -> f64 {
        self.span[1] - self.span[0]
    }

    /// Where this pass is to end.
    pub fn end(&self) -> f64 {
        self.settings.until.unwrap_or(self.span[1])
    }

    #[inline]
    pub fn keep(&mut self, piece: Piece) {
        self.t = piece.end;
        self.budget.note_kept(&piece);
        self.system.note_kept(&piece);
        self.pass.solution.pieces.push(piece);
    }

    /// The state has jumped, or changed its form.
    pub fn forget(&mut self) {
        self.interval.forget_trends();
        self.carry.clear();
    }

    /// Gives the system the switches' present modes.
    pub fn hold_switches(&mut self) {
        self.watch.hold();
        self.system.hold(&self.watch.switches, self.t, &mut self.state);
    }

    /// As that, after switches have changed. What they make jump may change others in turn.
    pub fn restart(&mut self) -> Result<(), Halt> {
        for _ in 0..MOST_RESTARTS {
            self.hold_switches();
            let before = self.state.clone();
            let is_over = self.watch.switches.events.has_stopped;
            if is_over || !self.system.restart(self.t, &self.interval.weights, &mut self.state)? {
                return Ok(());
            }
            self.watch.follow_jump(self.t, &before, &mut self.state)?;
        }
        Err(Halt::because("switches change each other here without end, so that no state is consistent"))
    }

    pub fn finish(self, halt: Option<Halt>) -> Pass {
        let mut pass = self.pass;
        pass.halt = halt;
        pass.was_guided = self.coarser.piece().is_some();
        pass.counts.intervals = pass.solution.pieces.len();
        self.watch.finish(&mut pass, self.state);
        self.system.finish(&mut pass);
        pass
    }
}
