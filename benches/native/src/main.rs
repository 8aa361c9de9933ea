//! Our solver as a native process, which answers as `cvode/main.c` does. With `--c` it prints the cases for that.
//!
//! A request is a line `CASE TOL REPEATS`. The reply holds the seconds that it took, and 1 if the status was `ok`.

use equations::Failure;
use gwrm::study::{self, Options, Status};
use std::time::Instant;

fn main() -> Result<(), Failure> {
    let cases = equations::cases()?;
    if std::env::args().any(|argument| argument == "--c") {
        print!("{}", equations::c::source(&cases));
        return Ok(());
    }
    for line in std::io::stdin().lines() {
        let line = line?;
        let [name, tol, repeats] = line.split(' ').collect::<Vec<_>>()[..] else {
            return Err(format!("`{line}` is no request").into());
        };
        let case = cases.iter().find(|case| case.name == name).ok_or("there is no such case")?;
        let options = Options { tol: tol.parse()?, ..Options::default() };
        let mut is_ok = true;
        let started = Instant::now();
        for _ in 0..repeats.parse::<usize>()? {
            is_ok &= study::run(&case.text, &options, &mut ()).status == Status::Ok;
        }
        println!("{} {}", started.elapsed().as_secs_f64(), u8::from(is_ok));
    }
    Ok(())
}
