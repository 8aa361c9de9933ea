//! What the commands print.

use std::io::Write;
use std::process::ExitCode;

use crate::inside::model::Remark;
use crate::inside::study::{Outcome, Status};

/// Writes the result on standard output, and gives the exit code for `status`.
pub fn print(output: &str, status: Status) -> ExitCode {
    match std::io::stdout().write_all(output.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            eprintln!("Cannot write the result: {error}.");
            ExitCode::FAILURE
        }
        _ => status.exit_code().into(),
    }
}

/// Writes an outcome's mistakes or its message, and its notes, on standard error.
pub fn tell(outcome: &Outcome) {
    outcome.mistakes.iter().for_each(|mistake| tell_remark("", mistake));
    if outcome.mistakes.is_empty() && !outcome.message.is_empty() {
        eprintln!("{}", outcome.message);
    }
    outcome.notes.iter().for_each(|note| tell_remark("Note, ", note));
}

fn tell_remark(prefix: &str, remark: &Remark) {
    eprintln!("{prefix}{}", remark.diagnostic());
}

/// Prints the output of a command that either works or is refused.
pub fn finish(result: Result<String, Box<Outcome>>) -> ExitCode {
    match result {
        Ok(output) => print(&output, Status::Ok),
        Err(refusal) => {
            tell(&refusal);
            refusal.status.exit_code().into()
        }
    }
}
