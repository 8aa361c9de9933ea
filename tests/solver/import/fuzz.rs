//! Damaged files, from a fixed seed. Each must be read or refused, soon and without a panic.
//!
//! `FUZZ_ROUNDS=200000 cargo test --test solver fuzz` runs for longer.

use std::time::{Duration, Instant};

use gwrm::study::gallery::EXAMPLES;

use super::{sbml, xppaut};
use crate::hunt::random::Random;

const ROUNDS: u64 = 1500;
const MOST_EDITS: usize = 3;
const LONGEST_RUN: usize = 12;
/// Far more than any needs, so that a busy machine passes.
const PATIENCE: Duration = Duration::from_secs(30);
const ODD_WORDS: [&str; 24] = [
    "", "0", "-1", "1e308", "1e-320", "99999", "NaN", "t", "(", ")", "[", "]", "{", "'", "\n", "#", "=", "..", "é",
    "∂", "\u{2028}", "\0", "&#0;", "\\",
];

/// Words and single signs. An edit of a whole word often leaves the syntax sound, and so gets past the first check.
fn words(text: &str) -> Vec<&str> {
    let split = |piece| -> [&str; 2] {
        let word = str::trim_end_matches(piece, |c: char| !c.is_alphanumeric());
        [word, &piece[word.len()..]]
    };
    text.split_inclusive(|c: char| !c.is_alphanumeric()).flat_map(split).filter(|word| !word.is_empty()).collect()
}

fn damaged(text: &str, random: &mut Random) -> String {
    let mut words = words(text);
    let is_word = |word: &str| word.starts_with(char::is_alphanumeric);
    // Ids and numbers are short, where the names of XML's elements are long.
    let is_id = |word: &str| is_word(word) && word.len() <= 2;
    for _ in 0..=random.below(MOST_EDITS) {
        let at = random.below(words.len());
        let from = random.below(words.len());
        let run = from..words.len().min(from + 1 + random.below(LONGEST_RUN));
        let next_id = |start: usize| (start..words.len()).find(|&k| is_id(words[k])).unwrap_or(start);
        let [target, source] = [at, from].map(next_id);
        match random.below(8) {
            0 => words[at] = ODD_WORDS[random.below(ODD_WORDS.len())],
            1 => words[run].fill(""),
            2 => drop(words.splice(at..at, words[run].to_vec())),
            3 | 4 => words[target] = ODD_WORDS[random.below(ODD_WORDS.len())],
            _ => words[target] = words[source],
        }
    }
    words.concat()
}

/// Both answers must be common, or the edits test little.
fn fuzz(texts: &[&str], is_read: fn(&str) -> bool) {
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(ROUNDS, |rounds| rounds.parse().unwrap());
    let mut random = Random::new(1);
    let mut read = 0;
    for _ in 0..rounds {
        let text = damaged(texts[random.below(texts.len())], &mut random);
        let started = Instant::now();
        read += u64::from(std::panic::catch_unwind(|| is_read(&text)).unwrap_or_else(|_| panic!("{text}")));
        assert!(started.elapsed() < PATIENCE, "{text}");
    }
    assert!((rounds / 50..rounds - rounds / 50).contains(&read), "{read} of {rounds} were read");
}

#[test]
fn damaged_ode_files() {
    fuzz(&[xppaut::SAMPLE], |text| gwrm::Study::open(text).is_ok());
}

#[test]
fn damaged_sbml_files() {
    fuzz(&[&sbml::sample()], |text| gwrm::Study::open(text).is_ok());
}

#[test]
fn damaged_models() {
    let models: Vec<&str> = EXAMPLES.iter().filter_map(|(_, text)| text.split("\n#:").next()).collect();
    fuzz(&models, |text| gwrm::model::parse(text).is_ok());
}
