//! What a search box finds.

pub struct Search {
    words: Vec<String>,
}

impl Search {
    pub fn new(query: &str) -> Self {
        Self { words: plain(query).split_whitespace().map(String::from).collect() }
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// Whether each word is somewhere in the texts.
    pub fn finds(&self, texts: &[&str]) -> bool {
        if self.is_empty() {
            return true;
        }
        let text = plain(&texts.join("\n"));
        self.words.iter().all(|word| text.contains(word))
    }
}

/// As one would type it on any keyboard, so that `rossler` finds Rössler.
fn plain(text: &str) -> String {
    let plain_letter = |letter| match letter {
        'à'..='å' => 'a',
        'è'..='ë' => 'e',
        'ì'..='ï' => 'i',
        'ò'..='ö' | 'ø' => 'o',
        'ù'..='ü' => 'u',
        '’' | '′' => '\'',
        '–' | '−' => '-',
        other => other,
    };
    text.to_lowercase().chars().map(plain_letter).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_word_must_be_found_in_any_case_and_order() {
        let texts = ["Rössler’s attractor", "Chaos"];
        assert!(Search::new(" CHAOS rossler's").finds(&texts));
        assert!(Search::new("").finds(&texts));
        assert!(!Search::new("chaos lorenz").finds(&texts));
    }
}
