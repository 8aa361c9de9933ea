//! How ids are spelled in our language: as in the file wherever that is allowed.

use std::collections::{HashMap, HashSet};

use super::expr::TIME;
use super::system::{Kind, System, wish};

/// Words that would be read as part of a statement.
const RESERVED: [&str; 8] = ["when", "stop", "and", "or", "if", "spectral", "for", "history"];

#[derive(Default)]
pub struct Names {
    spellings: HashMap<String, String>,
    taken: HashSet<String>,
    /// The last number that was tried after each stem.
    numbers: HashMap<String, usize>,
}

impl Names {
    pub fn of(system: &System) -> Self {
        let mut names = Self::default();
        let ids = system
            .quantities
            .iter()
            .filter(|q| !matches!(q.kind, Kind::Unset | Kind::History(..)))
            .map(|q| q.id.as_str());
        let (kept, changed): (Vec<&str>, Vec<&str>) =
            ids.partition(|id| legal(id) == *id && !is_derivative(id, system));
        kept.into_iter().for_each(|id| names.give(id, id));
        names.give(TIME, if names.is_taken("t") { "time" } else { "t" });
        for id in changed {
            let stem = legal(wish(id));
            names.give(id, &if is_derivative(&stem, system) { stem + "_" } else { stem });
        }
        names
    }

    fn give(&mut self, id: &str, stem: &str) {
        let mut spelling = stem.to_owned();
        while self.taken.contains(&spelling) {
            let number = self.numbers.entry(stem.into()).or_insert(1);
            *number += 1;
            spelling = format!("{stem}_{number}");
        }
        self.taken.insert(spelling.clone());
        self.spellings.insert(id.into(), spelling);
    }

    pub fn is_taken(&self, spelling: &str) -> bool {
        self.taken.contains(spelling)
    }

    pub fn spelling<'a>(&'a self, id: &'a str) -> &'a str {
        self.spellings.get(id).map_or(id, String::as_str)
    }
}

/// Beside `x`, our language takes `x_t` and `x_tt` for its derivatives.
fn is_derivative(name: &str, system: &System) -> bool {
    name.rsplit_once('_').is_some_and(|(stem, suffix)| {
        let is_unknown = matches!(system.kind(stem), Some(Kind::Unknown { .. } | Kind::Algebraic { .. }));
        is_unknown && !suffix.is_empty() && suffix.chars().all(|letter| letter == 't')
    })
}

/// A name has only letters, digits and `_`. It is more than `_`, and starts with no digit.
pub fn legal(name: &str) -> String {
    let plain: String = name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
    if plain.starts_with(|c: char| c.is_ascii_digit()) || plain.chars().all(|c| c == '_') {
        format!("x{plain}")
    } else if RESERVED.contains(&name) {
        format!("{plain}_")
    } else {
        plain
    }
}
