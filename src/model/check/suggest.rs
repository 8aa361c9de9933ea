//! The likeliest mend for a name that is not defined.

use super::survey::Survey;
use crate::inside::model::element::is_element;
use crate::inside::model::read::builtin::{BUILTINS, Builtin};
use crate::inside::model::remark::{Finding, Fix, Gap, Span};

const GREEK: &str = "αalpha βbeta γgamma δdelta εepsilon ϵepsilon εeps ζzeta ηeta θtheta ϑtheta ιiota κkappa λlambda \
    μmu νnu ξxi ρrho σsigma τtau υupsilon φphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΣSigma ΦPhi ΩOmega";

const IF_ALGEBRAIC: &str = "If the equations are to determine it, give it a guess";

/// Longer names are not compared, to bound the work.
const LONGEST_COMPARED: usize = 40;
/// A name may be misspelt in one of this many letters, and in the second number at most.
const LETTERS_PER_SLIP: usize = 3;
const MOST_SLIPS: usize = 2;

/// A name where it is used.
pub struct Use<'a> {
    pub name: &'a str,
    pub span: &'a Span,
    pub text: &'a str,
    /// Whether a bracket follows it, and whether that holds the independent variable alone.
    pub is_applied: bool,
    pub is_of_time: bool,
    /// The independent variable.
    pub variable: &'a str,
}

fn greek_pairs() -> impl Iterator<Item = (&'static str, &'static str)> {
    GREEK.split_whitespace().map(|pair| pair.split_at('α'.len_utf8()))
}

pub fn greek_letter(word: &str) -> Option<&'static str> {
    greek_pairs().find(|pair| pair.1 == word).map(|pair| pair.0)
}

pub fn unknown_name(used: &Use, known: &[&str]) -> Finding {
    let Use { name, span, text, variable, .. } = *used;
    let saying = |mend: &str| Finding::new(span, format!("`{name}` is not defined. {mend}"));
    // The span may hold more than the name, such as its arguments.
    let own = text[span.clone()].starts_with(name).then(|| span.start..span.start + name.len());
    let writing = |mend: String, others: &[&str]| Finding {
        fixes: own.iter().flat_map(|own| others.iter().map(move |&other| Fix::write(own, other))).collect(),
        ..saying(&mend)
    };
    if is_element(name) {
        return saying("Define it, or end the range sooner.");
    } else if name.len() > LONGEST_COMPARED {
        return Finding::new(span, "This long name is not defined.");
    } else if let Some(other) = other_alphabet(name, known) {
        return writing(format!("Did you mean `{other}`?"), &[other]);
    } else if let Some(mend) = misread_notation(name, known, variable) {
        return saying(&mend);
    }
    let is_known = |part: &str| known.contains(&part) || part == "pi";
    if let [first, second] = &splits(name, &is_known, &|word| Builtin::named(word).is_some())[..] {
        let [first, second] = [first, second].map(|parts| parts.join("*"));
        return writing(format!("It can be split in two ways: write `{first}` or `{second}`."), &[&first, &second]);
    }
    match nearest(name, known) {
        Some(other) => writing(format!("Did you mean `{other}`?"), &[other]),
        None if used.is_of_time || used.is_applied && name.chars().count() > 1 => {
            saying(&format!("Define the function on a line of its own, such as `{name}(s) = s^2`."))
        }
        None if used.is_applied && matches!(name, "f" | "g") => {
            saying(&format!("Define it on a line of its own, such as `{name}(s) = s^2` or `{name} = 1`."))
        }
        None => {
            let statement = format!("{name} = 1");
            saying(&format!("Give it a value, such as `{statement}`.")).lacking(text, Gap::Value { statement })
        }
    }
}

/// Where there are more equations than unknowns, a name with no value is likely what a constraint determines.
pub(super) fn as_algebraic(mistake: Finding, used: &Use, survey: &Survey) -> Finding {
    if mistake.gap.is_none() {
        return mistake;
    }
    let name = used.name;
    let start = survey.coordinates[0].ends.map_or("0".into(), |[from, _]| from.to_string());
    let guess = format!("{name}({start}) ~ 0");
    let message = format!("`{name}` is not defined. {IF_ALGEBRAIC}: `{guess}`. Else give it a value.");
    let fixes = [Fix::add(used.text, &guess)].into_iter().chain(mistake.fixes).collect();
    Finding { message, fixes, gap: Some(Box::new(Gap::Value { statement: guess })), ..mistake }
}

pub(super) fn offers_guess(mistake: &Finding) -> bool {
    mistake.message.contains(IF_ALGEBRAIC)
}

fn other_alphabet<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    let mut respelled =
        greek_pairs().flat_map(|(letter, word)| [name.replace(letter, word), name.replace(word, letter)]);
    respelled.find_map(|other| known.iter().copied().find(|&candidate| candidate == other))
}

/// Names that mean something else than a constant. To give them a value would make a different problem.
fn misread_notation(name: &str, known: &[&str], variable: &str) -> Option<String> {
    let derivative = name.rsplit_once('_').filter(|(_, by)| !by.is_empty() && by.chars().all(|c| "txy".contains(c)));
    match (name, derivative) {
        ("not", _) => Some("Turn the comparison round instead.".into()),
        ("i", _) => Some("It is the imaginary unit only where it has no condition, and is no argument.".into()),
        ("t" | "x", _) => {
            Some(format!("The independent variable is `{variable}`. Use that, or give `{name}` its span instead."))
        }
        (_, Some(("", _))) => Some("Only a field has a derivative in space, so write this one out.".into()),
        (_, Some((stem, by))) if known.contains(&stem) => {
            Some(match by.chars().find(|c| !known.contains(&c.to_string().as_str())) {
                Some(axis) => format!("For a derivative, give `{axis}` a span, such as `{axis} = 0..1`."),
                None => format!("Only an unknown has derivatives, so write out that of `{stem}`."),
            })
        }
        _ => None,
    }
}

/// Up to two ways to spell a name as several: parts, and functions that something follows or a bracket may.
pub fn splits(name: &str, is_part: &dyn Fn(&str) -> bool, is_function: &dyn Fn(&str) -> bool) -> Vec<Vec<String>> {
    const MOST_WAYS: usize = 2;
    if name.len() > LONGEST_COMPARED {
        return Vec::new();
    }
    // The ways to spell the name from each byte on.
    let mut ways: Vec<Vec<Vec<String>>> = vec![Vec::new(); name.len() + 1];
    ways[name.len()].push(Vec::new());
    for (start, _) in name.char_indices().rev() {
        let words = (start + 1..=name.len()).rev().filter_map(|end| Some((name.get(start..end)?, end)));
        let spelled = words
            .filter(|(word, _)| is_part(word) || is_function(word))
            .flat_map(|(word, end)| ways[end].iter().map(move |rest| [&[word.to_string()], &rest[..]].concat()));
        ways[start] = spelled.take(MOST_WAYS).collect();
    }
    ways.swap_remove(0)
}

fn nearest<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    let candidates = known.iter().copied().chain(BUILTINS.iter().map(|entry| entry.0)).chain(["pi"]);
    let candidates = candidates.filter(|other| other.len().abs_diff(name.len()) <= MOST_SLIPS);
    let distance = |other: &str| strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase());
    let (distance, other) = candidates.map(|other| (distance(other), other)).min_by_key(|pair| pair.0)?;
    // `K` beside `k` is another constant, and no slip.
    let is_slip = distance <= (name.chars().count() / LETTERS_PER_SLIP).min(MOST_SLIPS) && name.chars().count() > 1;
    is_slip.then_some(other)
}
