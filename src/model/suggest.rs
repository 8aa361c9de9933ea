//! The likeliest mend for a name that is not defined.

use super::builtin::{BUILTINS, Builtin};

const GREEK: &str = "αalpha βbeta γgamma δdelta εepsilon ϵepsilon εeps ζzeta ηeta θtheta ϑtheta ιiota κkappa λlambda \
    μmu νnu ξxi ρrho σsigma τtau υupsilon φphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΣSigma ΦPhi ΩOmega";

/// Longer names are not compared, to bound the work.
const LONGEST_COMPARED: usize = 40;

pub(super) fn unknown_name(name: &str, known: &[&str], is_applied: bool) -> String {
    let mend = match name {
        _ if name.len() > LONGEST_COMPARED => return "This long name is not defined.".into(),
        "δ" | "delta" | "dirac" | "Dirac" if is_applied => {
            "For an impulse, use an event: `when t > 1: y' = y' + 1`.".into()
        }
        "not" => "Turn the comparison round instead.".into(),
        _ => other_alphabet(name, known)
            .map(|other| format!("Did you mean `{other}`?"))
            .or_else(|| missing_span(name, known))
            .or_else(|| run_together(name, known).map(|product| format!("For the product, write `{product}`.")))
            .or_else(|| nearest(name, known).map(|other| format!("Did you mean `{other}`?")))
            .unwrap_or_else(|| match is_applied {
                true => format!("Define the function on a line of its own, such as `{name}(s) = s^2`."),
                false => format!("Give it a value, such as `{name} = 1`."),
            }),
    };
    format!("`{name}` is not defined. {mend}")
}

fn other_alphabet<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    let pairs = GREEK.split_whitespace().map(|pair| pair.split_at(2));
    let mut respelled = pairs.flat_map(|(letter, word)| [name.replace(letter, word), name.replace(word, letter)]);
    respelled.find_map(|other| known.iter().copied().find(|&candidate| candidate == other))
}

fn missing_span(name: &str, known: &[&str]) -> Option<String> {
    let (_, suffix) = name.rsplit_once('_').filter(|parts| known.contains(&parts.0))?;
    let axis = suffix.chars().find(|&c| !known.contains(&c.to_string().as_str()))?;
    let is_spatial = suffix.chars().all(|c| "txy".contains(c));
    is_spatial.then(|| format!("For a derivative, give `{axis}` a span, such as `{axis} = 0..1`."))
}

/// `xy` as `x*y`, and `sinx` as `sin(x)`.
fn run_together(name: &str, known: &[&str]) -> Option<String> {
    // products[k] spells the name from byte k on.
    let mut products: Vec<Option<String>> = vec![None; name.len() + 1];
    for (start, _) in name.char_indices().rev() {
        products[start] = (start + 1..=name.len()).rev().find_map(|end| {
            let (word, rest) = (name.get(start..end)?, products[end].as_ref());
            match (known.contains(&word) || word == "pi", Builtin::named(word)) {
                (true, _) if end == name.len() => Some(word.into()),
                (true, _) => Some(format!("{word}*{}", rest?)),
                (false, Some(_)) if end == name.len() => Some(format!("{word}(…)")).filter(|_| start > 0),
                (false, Some(_)) => Some(format!("{word}({})", rest?)),
                (false, None) => None,
            }
        });
    }
    products.swap_remove(0)
}

fn nearest<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    let candidates = known.iter().copied().chain(BUILTINS.iter().map(|entry| entry.0)).chain(["pi"]);
    let candidates = candidates.filter(|other| other.len().abs_diff(name.len()) <= 2);
    let distance = |other: &str| strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase());
    let (distance, other) = candidates.map(|other| (distance(other), other)).min_by_key(|pair| pair.0)?;
    (distance <= (name.chars().count() / 3).min(2)).then_some(other)
}
