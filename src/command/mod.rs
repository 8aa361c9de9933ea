//! The command line: a thin front on the library, for scripts and graders.

mod source;

use std::io::Write;
use std::process::ExitCode;

use clap::{Args, Parser, Subcommand};

use crate::inside::model;
use crate::inside::study::report::{self, Point, Table};
use crate::inside::study::request::absorb_set;
use crate::inside::study::{self, Fingerprint, Method, Options, Outcome, Solved, Status, link};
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
    /// Print a link that opens a model in the page
    Link(Link),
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
    fn run(&self) -> Result<String, String> {
        let study = absorb_set(load(&self.source)?.study);
        let solved = Solved::run(&study.model, &study.options)
            .map_err(|refusal| refusal.diagnostics.first().map_or(refusal.message.clone(), ToString::to_string))?;
        Ok(link::url(&self.base, &link::encode(&study, Some(&Fingerprint::of(&solved)))) + "\n")
    }
}

#[derive(Args)]
struct Solve {
    /// A model file, a link, or - for standard input
    source: String,
    /// Global error, relative to each unknown's largest size [default: 1e-6]
    #[arg(long, allow_hyphen_values = true)]
    tol: Option<f64>,
    /// gwrm, sgwrm, gwrm-ti, gwrm-ta, gwrm-ta-ti, euler, heun, rk4, trapezoid, backward-euler, gauss-legendre or
    /// lobatto [default: gwrm]
    #[arg(long)]
    method: Option<String>,
    /// The paper's mode: the order K in time [default: 8]
    #[arg(long, value_name = "K")]
    order: Option<usize>,
    /// The paper's mode: the bound on the last coefficients [default: 1e-3]
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    epsilon: Option<f64>,
    /// The paper's mode: the order L in space [default: 16]
    #[arg(long, value_name = "L")]
    space_order: Option<usize>,
    /// The paper's mode: equal subdomains in space [default: 1]
    #[arg(long, value_name = "N")]
    subdomains: Option<usize>,
    /// Solve by sgwrm, on subdomains that overlap by this share of their width [default: 0.1]
    #[arg(long, value_name = "SHARE", num_args = 0..=1, default_missing_value = "0.1")]
    overlap: Option<f64>,
    /// Cut an ODE's span into slices, and solve them side by side [default: 8]
    #[arg(long, value_name = "N", num_args = 0..=1, default_missing_value = "8")]
    slices: Option<usize>,
    /// Transform an ODE so that its local exponents are negative
    #[arg(long)]
    transform: bool,
    /// For a stepper or sgwrm: equal steps in place of adaptive ones
    #[arg(long, value_name = "N")]
    steps: Option<usize>,
    /// For a stepper on a PDE: the cells of its grid [default: as the tolerance calls for]
    #[arg(long)]
    cells: Option<usize>,
    /// For gwrm-ti: the constant A [default: the least steep]
    #[arg(long, value_name = "A", allow_hyphen_values = true)]
    shift: Option<f64>,
    /// For gwrm-ta: half of the average's width [default: a fortieth of the span]
    #[arg(long, value_name = "DELTA")]
    half_width: Option<f64>,
    /// For gwrm-ta: the derivative order n [default: 0]
    #[arg(long, value_name = "N")]
    derivative: Option<usize>,
    /// Work and memory allowed, in units of the default
    #[arg(long, value_name = "FACTOR")]
    budget: Option<f64>,
    /// Give a parameter another value
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// Sample here [default: even steps for CSV, none for JSON]
    #[arg(long, value_name = "T[,X[,Y]]", allow_hyphen_values = true)]
    at: Vec<String>,
    /// Print the whole result as JSON, whatever its status
    #[arg(long)]
    json: bool,
}

impl Solve {
    fn options(&self, base: Options) -> Result<Options, String> {
        let mut options = Options {
            tol: self.tol.unwrap_or(base.tol),
            method: self.method.as_deref().map(str::parse::<Method>).transpose()?.unwrap_or(base.method),
            order: self.order.or(base.order),
            epsilon: self.epsilon.or(base.epsilon),
            space_order: self.space_order.or(base.space_order),
            subdomains: self.subdomains.or(base.subdomains),
            overlap: self.overlap.or(base.overlap),
            slices: self.slices.or(base.slices),
            transform: self.transform || base.transform,
            steps: self.steps.or(base.steps),
            cells: self.cells.or(base.cells),
            shift: self.shift.or(base.shift),
            half_width: self.half_width.or(base.half_width),
            derivative: self.derivative.or(base.derivative),
            budget: self.budget.unwrap_or(base.budget),
            ..base
        };
        for pair in &self.set {
            let parsed =
                pair.split_once('=').and_then(|(name, value)| Some((name.trim().into(), value.trim().parse().ok()?)));
            options.set.extend([parsed.ok_or(format!("`--set {pair}` needs the form NAME=NUMBER."))?]);
        }
        Ok(options)
    }

    fn run(&self) -> Result<(Outcome, Option<Table>), String> {
        let link::Link { study, fingerprint } = load(&self.source)?;
        let (text, options) = (study.model, self.options(study.options.clone())?);
        let model = match model::parse_with(&text, &options.set) {
            Ok(model) => model,
            Err(diagnostics) => return Ok((Outcome::mistaken(diagnostics), None)),
        };
        let asked: Vec<Point> = self.at.iter().map(|point| point.parse()).collect::<Result<_, _>>()?;
        report::check_points(&model, &asked)?;
        let outcome = study::run_model(&model, &options, &mut ());
        let points =
            if asked.is_empty() && !self.json { report::default_points(&model, &outcome.solution) } else { asked };
        let table = (outcome.status != Status::Invalid).then(|| Table::new(&model, &outcome.solution, &points));
        let checked = fingerprint.filter(|_| options == study.options).and_then(|fingerprint| {
            fingerprint.difference(&Solved::new(&text, &options, Box::new(outcome.clone()), None).ok()?)
        });
        if let Some(difference) = checked {
            eprintln!("The result has changed: {difference}");
        }
        Ok((outcome, table))
    }
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    match Cli::parse().command {
        Command::Solve(arguments) => solve(&arguments),
        Command::Link(link) => link.run().map_or_else(
            |message| {
                eprintln!("{message}");
                Status::Invalid.exit_code().into()
            },
            |url| print(&url, Status::Ok),
        ),
    }
}

fn solve(solve: &Solve) -> ExitCode {
    let (outcome, table) = solve.run().unwrap_or_else(|message| (Outcome::invalid(message), None));
    let output = if solve.json {
        format!("{}\n", report::json(&outcome, table.as_ref()))
    } else {
        outcome.diagnostics.iter().for_each(|diagnostic| eprintln!("{diagnostic}"));
        if outcome.diagnostics.is_empty() && !outcome.message.is_empty() {
            eprintln!("{}", outcome.message);
        }
        table.map(|table| table.csv()).unwrap_or_default()
    };
    print(&output, outcome.status)
}

fn print(output: &str, status: Status) -> ExitCode {
    match std::io::stdout().write_all(output.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            eprintln!("Cannot write the result: {error}.");
            ExitCode::FAILURE
        }
        _ => status.exit_code().into(),
    }
}
