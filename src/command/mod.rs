//! The command line: a thin front on the library, for scripts and graders.

mod branches;
mod chaos;
mod convert;
mod fit;
mod flags;
mod output;
mod solve;
mod source;
mod ticker;

use std::process::ExitCode;

use clap::{Args, Parser, Subcommand};

use crate::inside::study::request::absorb_set;
use crate::inside::study::{Fingerprint, Outcome, Solved, link};
use branches::Branches;
use convert::Convert;
use solve::Solve;
use source::load;

/// Solves differential equations, typed as a textbook prints them, with an estimate of the error.
#[derive(Parser)]
#[command(version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Solve a model, and print samples as CSV
    #[command(after_help = "Exit code: 0 for ok or inaccurate, 1 for stopped, 2 for invalid.")]
    Solve(Box<Solve>),
    /// Follow equilibria and cycles through the range of a parameter, and print them as CSV
    Branches(Branches),
    /// Print a link that opens a model in the page
    Link(Link),
    /// Print an XPPAUT, SBML or CSV file in our language
    Convert(Convert),
    /// Fit parameters or starts to the model's tables, and print them with their standard errors
    Fit(Box<fit::Fit>),
    /// Print the points of a Poincaré section
    Section(Box<chaos::Chaos>),
    /// Print the points of an orbit diagram: the maxima of a quantity against a parameter
    Orbits(Box<chaos::Chaos>),
}

#[derive(Args)]
struct Link {
    /// A model file, or - for standard input
    source: String,
    /// Where the page is served
    #[arg(long, value_name = "URL", default_value = "http://127.0.0.1:8080/")]
    base: String,
}

impl Link {
    /// Solves the model, because a link carries a fingerprint of its result.
    fn run(&self) -> Result<String, Box<Outcome>> {
        let study = absorb_set(load(&self.source, None)?.link.study);
        let solved = Solved::run(&study.text(), &study.options)?;
        Ok(link::url(&self.base, &link::encode(&study, Some(&Fingerprint::of(&solved)))) + "\n")
    }
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    match Cli::parse().command {
        Command::Solve(solve) => solve.run(),
        Command::Branches(branches) => branches.run(),
        Command::Link(link) => output::finish(link.run()),
        Command::Convert(convert) => output::finish(convert.run()),
        Command::Fit(fit) => fit.run(),
        Command::Section(section) => section.run(false),
        Command::Orbits(orbits) => orbits.run(true),
    }
}
