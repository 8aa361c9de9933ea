//! Lists `www/examples/NUMBER-NAME.gwrm` for `study::gallery`, so that adding an example takes no Rust.

use std::{env, error::Error, fs, path::Path};

const EXAMPLES: &str = "www/examples";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed={EXAMPLES}");
    let mut entries = Vec::new();
    for entry in fs::read_dir(EXAMPLES)? {
        let path = entry?.path();
        let file_name = path.file_name().and_then(|name| name.to_str()).unwrap_or_default();
        if let Some(stem) = file_name.strip_suffix(".gwrm") {
            let (number, name) = stem.split_once('-').ok_or(format!("{file_name} must be named NUMBER-NAME.gwrm"))?;
            entries.push((number.parse::<u32>()?, name.to_owned(), fs::read_to_string(&path)?));
        }
    }
    entries.sort();
    let list: Vec<_> = entries.into_iter().map(|(_, name, text)| (name, text)).collect();
    fs::write(Path::new(&env::var("OUT_DIR")?).join("examples.rs"), format!("{list:?}"))?;
    Ok(())
}
