//! `gwrm section` and `gwrm orbits`: the points of a Poincaré section, or of an orbit diagram.

use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use clap::Args;

use super::flags::Flags;
use super::output::{print, tell};
use super::source::{self, load};
use super::ticker::Ticker;
use crate::inside::study::Outcome;
use crate::inside::study::chaos::{Direction, Request, Returns, Share, Task};

/// The orbits are dealt to the threads in this many shares.
const SHARES: usize = 48;

#[derive(Args)]
pub struct Chaos {
    /// A model, XPPAUT or SBML file, a link, or - for standard input
    source: String,
    /// Solve for many values of a parameter or a start [default range: the parameter's own]
    #[arg(long, value_name = "NAME[=A..B]")]
    vary: Option<String>,
    /// The number of those values [default: 240 for orbits, 12 for a section]
    #[arg(long, value_name = "N", requires = "vary")]
    count: Option<usize>,
    /// For orbits: the quantity whose maxima are taken [default: the first unknown]
    #[arg(long, value_name = "NAME")]
    of: Option<String>,
    /// Take the points where this holds, as in "z = 27"
    #[arg(long, value_name = "EQUATION", allow_hyphen_values = true)]
    plane: Option<String>,
    /// How the plane's left side passes its right
    #[arg(long, default_value = "rising", value_parser = Direction::NAMES)]
    direction: String,
    /// Take a point in each such period, as in "2pi/w"
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    period: Option<String>,
    /// Keep the points of these times [default, in spans from the start: 2..3 for orbits, 1..30 for a section]
    #[arg(long, value_name = "A..B", allow_hyphen_values = true)]
    during: Option<String>,
    /// Print the whole result as JSON, whatever its status
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: Flags,
}

impl Chaos {
    pub fn run(&self, is_diagram: bool) -> ExitCode {
        let returns = self.task(is_diagram).map_or_else(|refusal| Returns::refused(*refusal), |task| on_threads(&task));
        let outcome = returns.outcome();
        if self.json {
            return print(&format!("{}\n", returns.json()), outcome.status);
        }
        tell(&outcome);
        print(&returns.csv(), outcome.status)
    }

    fn task(&self, is_diagram: bool) -> Result<Task, Box<Outcome>> {
        let study = load(&self.source, None)?.link.study;
        let options = self.flags.over(study.options.clone()).map_err(Outcome::invalid)?;
        self.request().map_err(Outcome::invalid)?.task(study.text(), options, is_diagram)
    }

    fn request(&self) -> Result<Request, String> {
        let ends = |flag: &str, text: &str| source::span(text).map_err(|cause| cause.replacen("--span", flag, 1));
        let (label, range) = match self.vary.as_deref().map(|vary| vary.split_once('=').ok_or(vary)) {
            Some(Ok((label, range))) => (Some(label), Some(ends("--vary", range)?)),
            Some(Err(label)) => (Some(label), None),
            None => (None, None),
        };
        let direction = Direction::NAMES.iter().position(|name| *name == self.direction);
        Ok(Request {
            plane: self.plane.clone(),
            direction: Direction::ALL[direction.unwrap_or(0)],
            period: self.period.clone(),
            of: self.of.clone(),
            during: self.during.as_deref().map(|during| ends("--during", during)).transpose()?,
            vary: label.map(|label| label.trim().into()),
            range,
            count: self.count,
        })
    }
}

fn on_threads(task: &Task) -> Returns {
    let of = task.count().clamp(1, SHARES);
    let next = AtomicUsize::new(0);
    let (sender, receiver) = mpsc::channel();
    let mut shares = Vec::new();
    thread::scope(|scope| {
        for sender in vec![sender; thread::available_parallelism().map_or(1, usize::from).min(of)] {
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            let mut indices = indices.take_while(move |&index| index < of);
            scope.spawn(move || indices.try_for_each(|index| sender.send(task.run(Share { index, of })).ok()));
        }
        let mut ticker = Ticker::new();
        for share in receiver {
            shares.push(share);
            ticker.show(&format!("{}% of the orbits", 100 * shares.len() / of));
        }
    });
    Returns::merged(&shares)
}
