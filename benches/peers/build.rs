//! Writes the ODE cases as Rust.

use std::{env, fs, path::Path};

fn main() -> Result<(), equations::Failure> {
    equations::folders().for_each(|folder| println!("cargo::rerun-if-changed={}", folder.display()));
    let source = equations::rust::source(&equations::cases()?);
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("cases.rs"), source)?)
}
