//! Places in a text: the model counts bytes, and a text area counts UTF-16 units.

pub fn units_before(text: &str, byte: usize) -> u32 {
    text.char_indices().take_while(|&(index, _)| index < byte).map(|(_, letter)| letter.len_utf16() as u32).sum()
}

pub fn bytes_before(text: &str, unit: u32) -> usize {
    let mut units = 0;
    for (index, letter) in text.char_indices() {
        if units >= unit {
            return index;
        }
        units += letter.len_utf16() as u32;
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_convert_both_ways_and_stop_at_the_end() {
        let text = "θ' = 𝑥 + y";
        let y = text.find('y').unwrap();
        assert_eq!(units_before(text, y), 10);
        assert_eq!(bytes_before(text, 10), y);
        assert_eq!(units_before(text, 999), 11);
        assert_eq!(bytes_before(text, 999), text.len());
    }
}
