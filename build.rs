//! Lists `www/examples/NUMBER-NAME.gwrm` and `www/lessons/NUMBER-NAME.md` for `study`, so that adding one takes no Rust.

use std::{env, error::Error, fs, path::Path};

fn main() -> Result<(), Box<dyn Error>> {
    // `make compat` sets it, to show the paths that the rendered docs hide.
    println!("cargo::rustc-check-cfg=cfg(compat)");
    list("examples", ".gwrm")?;
    list("lessons", ".md")
}

fn list(folder: &str, suffix: &str) -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=www/{folder}");
    let mut entries = Vec::new();
    for entry in fs::read_dir(Path::new("www").join(folder))? {
        let path = entry?.path();
        let file_name = path.file_name().and_then(|name| name.to_str()).unwrap_or_default();
        if let Some(stem) = file_name.strip_suffix(suffix) {
            let (number, name) =
                stem.split_once('-').ok_or(format!("{file_name} must be named NUMBER-NAME{suffix}"))?;
            entries.push((number.parse::<u32>()?, name.to_owned(), fs::read_to_string(&path)?));
        }
    }
    entries.sort();
    let list: Vec<_> = entries.into_iter().map(|(_, name, text)| (name, text)).collect();
    fs::write(Path::new(&env::var("OUT_DIR")?).join(format!("{folder}.rs")), format!("{list:?}"))?;
    Ok(())
}
