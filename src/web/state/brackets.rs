//! The pair of brackets at the caret.

const OPENING: &[u8] = b"([{";
const CLOSING: &[u8] = b")]}";

/// The places of the bracket before the caret, or else after it, and of its partner. All are in bytes.
pub fn pair_at(text: &str, caret: usize) -> Option<[usize; 2]> {
    let pairs = pairs(text);
    let holding = |place: usize| pairs.iter().copied().find(|pair| pair.contains(&place));
    caret.checked_sub(1).and_then(holding).or_else(|| holding(caret))
}

/// Those of one kind, outside comments.
fn pairs(text: &str) -> Vec<[usize; 2]> {
    let mut pairs = Vec::new();
    let mut open = Vec::new();
    let mut is_comment = false;
    for (place, byte) in text.bytes().enumerate() {
        is_comment = byte == b'#' || is_comment && byte != b'\n';
        let kind_among = |brackets: &[u8]| brackets.iter().position(|&bracket| bracket == byte && !is_comment);
        if let Some(kind) = kind_among(OPENING) {
            open.push((kind, place));
        } else if let Some(kind) = kind_among(CLOSING) {
            pairs.extend(open.pop().filter(|&(opened, _)| opened == kind).map(|(_, start)| [start, place]));
        }
    }
    pairs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bracket_finds_its_partner_from_either_side() {
        let text = "f(a[1]) # (\n(b]";
        assert_eq!(pair_at(text, 1), Some([1, 6]));
        assert_eq!(pair_at(text, 6), Some([3, 5]));
        assert_eq!(pair_at(text, 7), Some([1, 6]));
        for alone in [0, 11, 13, 15] {
            assert_eq!(pair_at(text, alone), None, "{alone}");
        }
    }
}
