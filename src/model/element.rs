//! An element's name. The core language has no brackets in a name, so `x[3]` is spelled with letters that nobody types.

/// Before each index, and before a negative one's digits.
pub const INDEX: char = 'ǀ';
const MINUS: char = 'ǃ';
/// Between a table's name and its column's.
pub const DOT: char = 'ǁ';

pub fn element(name: &str, index: &[i64]) -> String {
    let spelled = index.iter().map(|k| format!("{INDEX}{k}").replace('-', MINUS.encode_utf8(&mut [0; 4])));
    spelled.fold(name.into(), |name, index| name + &index)
}

pub fn is_element(name: &str) -> bool {
    name.contains(INDEX)
}

/// The name of an element's family, and its index. The family of `re(z[3]')` is `re(z')`.
pub fn parts(name: &str) -> (String, Vec<i64>) {
    let bare = name.trim_end_matches(['\'', ')']);
    let mut parts = bare.split(INDEX);
    let family = format!("{}{}", parts.next().unwrap_or_default(), &name[bare.len()..]);
    (family, parts.filter_map(|index| index.replace(MINUS, "-").parse().ok()).collect())
}

/// Any text, with each element in it as it was written.
pub fn as_written(text: &str) -> String {
    let mut restored = String::new();
    let mut is_open = false;
    for c in text.chars() {
        if is_open && !(c.is_ascii_digit() || c == INDEX || c == MINUS) {
            restored.push(']');
            is_open = false;
        }
        match c {
            INDEX => restored += if std::mem::replace(&mut is_open, true) { ", " } else { "[" },
            MINUS => restored.push('-'),
            DOT => restored.push('.'),
            _ => restored.push(c),
        }
    }
    restored + if is_open { "]" } else { "" }
}
