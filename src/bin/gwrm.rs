//! The command line, for scripts and graders.

fn main() -> std::process::ExitCode {
    gwrm::command()
}
