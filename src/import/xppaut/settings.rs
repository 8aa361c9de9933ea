//! The lines that start with `@`: the span, the first plot, and what only concerns XPPAUT itself.

use super::super::system::{Kind, System};
use super::super::{Checked, Plot, refuse, shortened};
use super::statements::{File, Setting, value};

const DEFAULT_TOTAL: f64 = 20.0;
const LONGEST_LIST: usize = 200;
/// Settings that change XPPAUT's output, by their first letters.
const NOTED: [(&str, &str); 4] = [
    ("trans", "`trans` hides the first part of a run in XPPAUT. Here all of it is shown."),
    ("fold", "`fold` wraps a variable round a circle in XPPAUT. Here it goes on growing."),
    ("poimap", "`poimap` keeps only a Poincaré section in XPPAUT. Here the whole solution is shown."),
    ("range", "`range` repeats the run in XPPAUT. Here there is one, with the file's own values."),
];

/// XPPAUT goes by an option's first letters, so `method` is `meth`. The last one wins.
fn find<'a>(file: &'a File, start: &str) -> Option<&'a Setting> {
    file.settings.iter().rfind(|setting| setting.name.starts_with(start))
}

pub fn read_span(file: &File, system: &mut System) -> Checked<()> {
    // A method goes by its first letter too, or by its number in the menu.
    if let Some(method) = find(file, "meth").filter(|method| method.value.starts_with(['d', '0'])) {
        return refuse(method.line, "`meth=discrete` makes this a map, and no differential equation.");
    } else if let Some(library) = find(file, "dll_") {
        return refuse(library.line, "This calls a C library, which cannot be loaded here.");
    }
    let mut number =
        |start| find(file, start).map(|setting| value(&setting.name, &setting.value, setting.line, system));
    let start = number("t0").unwrap_or(0.0);
    let total = number("total").unwrap_or(DEFAULT_TOTAL);
    let direction = number("dt").map_or(1.0, f64::signum);
    if total <= 0.0 {
        return refuse(
            find(file, "total").map_or(1, |total| total.line),
            "`total` is a length, and must be above zero.",
        );
    }
    system.start = start;
    system.end = Some(start + direction * total);
    note_unused(file, system);
    Ok(())
}

fn note_unused(file: &File, system: &mut System) {
    let mut unused: Vec<&Setting> = Vec::new();
    for setting in &file.settings {
        let is = |start: &str| setting.name.starts_with(start);
        if let Some((_, note)) = NOTED.iter().find(|(start, _)| is(start)) {
            system.note(setting.line, *note);
        } else if !["t0", "total", "xp", "yp", "zp", "axes", "nplot"].into_iter().any(is) {
            unused.push(setting);
        }
    }
    if let Some(first) = unused.first() {
        let names: Vec<&str> = unused.iter().map(|setting| setting.name.as_str()).collect();
        let list = shortened(&names.join(", "), LONGEST_LIST);
        system.note(first.line, format!("Options for XPPAUT's own solvers and windows are left out: {list}."));
    }
}

pub fn read_plots(file: &File, system: &mut System) {
    let is_curve = |name: &&str| {
        matches!(system.kind(name), Some(Kind::Unknown { .. } | Kind::Algebraic { .. } | Kind::Formula(_)))
    };
    let is_main = |setting: &&Setting| !setting.name.ends_with(|c: char| c.is_ascii_digit());
    let on = |axis: &'static str| file.settings.iter().filter(move |setting| setting.name.starts_with(axis));
    let main = |axis| on(axis).rfind(is_main).map(|setting| setting.value.as_str()).filter(is_curve);
    let is_solid = find(file, "axes").is_some_and(|axes| axes.value.starts_with('3'));
    let axes = [main("xp"), main("yp"), main("zp").filter(|_| is_solid)];
    let owned = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect::<Vec<_>>();
    let upright: Vec<&str> = on("yp").map(|setting| setting.value.as_str()).filter(is_curve).collect();
    let outputs: Vec<&str> = file.outputs.iter().map(String::as_str).filter(is_curve).collect();
    let plots = match axes {
        [Some(_), Some(_), _] => {
            let names = owned(&axes.into_iter().flatten().collect::<Vec<_>>());
            vec![Plot::Series(names.clone()), Plot::Curve(names)]
        }
        _ if !upright.is_empty() => vec![Plot::Series(owned(&upright))],
        _ => Vec::new(),
    };
    if !outputs.is_empty() {
        system.subjects = owned(&outputs);
    }
    system.plots = plots;
}
