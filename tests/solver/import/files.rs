//! Files as people have them: misnamed, in other encodings, cut off, too large, or of another kind.

use super::{assert_refused, assert_values, converted, result, sbml, xppaut};
use crate::command::gwrm;

#[test]
fn encodings_and_line_ends_change_no_number() {
    let numbers = |bytes: &[u8]| gwrm(&["solve", "-", "--span=0..2"], bytes);
    for text in [xppaut::SAMPLE.replace("ring of", "größe"), sbml::sample().replace("Sugar", "größe")] {
        let wanted = numbers(text.as_bytes());
        assert_eq!(wanted.0, 0, "{}", wanted.2);
        let variants = [
            format!("\u{feff}\n\n{text}").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.replace('\n', " \t\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
            encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
        ];
        for (k, variant) in variants.iter().enumerate() {
            assert_eq!(numbers(variant).1, wanted.1, "variant {k} of {text}");
        }
    }
}

#[test]
fn the_content_decides_and_the_name_only_where_it_cannot() {
    let files = [
        ("ours.ode", "x' = 2^3^2\nx(0) = 0\nt = 0..1", 512.0),
        ("ours.xml", "p x' = 2^3^2\np = 1 +\nd\nd = 0\nx(0) = 0\n0 < t < 1", 512.0),
        ("bare.ODE", "x'=2^3^2", 64.0),
        ("theirs.gwrm", "x'=a^3^2\npar a=2", 64.0),
        ("sbml.ode", &sbml::file(&[("Parameters", "<parameter id='x' value='3'/>")]), 3.0),
    ];
    for (name, text, x) in files {
        let path = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
        std::fs::write(&path, text).unwrap();
        let (_, output, _) = gwrm(&["solve", &path, "--json", "--at=1"], b"");
        let result: serde_json::Value = serde_json::from_str(&output).unwrap();
        assert!(
            result["samples"][0]["values"]["x"].as_f64().is_some_and(|got| (got - x).abs() < 1e-6),
            "{name}: {output}"
        );
    }
}

#[test]
fn sbml_that_is_cut_off_anywhere_is_refused() {
    let text = sbml::sample();
    for end in (text.find("<sbml ").unwrap() + 6..text.len() - 1).step_by(7) {
        let refusal = gwrm::Study::open(&text[..end]).unwrap_err().to_string();
        assert!(refusal.contains("cut off"), "{refusal}: {}", &text[..end]);
    }
    assert_refused(&text.replace("</listOfSpecies>", "</species>"), 5, "damaged");
}

#[test]
fn files_of_other_kinds_are_named() {
    let files: [(&[u8], &str); 3] = [
        (b"<?xml version='1.0'?><model name='cellml'/>", "no SBML"),
        (b"PK\x03\x04\x14\0", "archive"),
        (b"<html>", "no SBML"),
    ];
    for (bytes, named) in files {
        let (code, _, errors) = gwrm(&["convert", "-"], bytes);
        assert!(code == 2 && errors.contains(named), "{errors}");
    }
}

#[test]
fn no_entity_is_expanded() {
    let declared =
        sbml::sample().replace("<sbml ", "<!DOCTYPE sbml [<!ENTITY a 'aaaa'>]><sbml ").replace("Sugar", "&a;");
    assert_refused(&declared, 1, "DOCTYPE");
}

#[test]
fn what_passes_a_limit_is_refused() {
    let nested = |depth: usize| format!("{}x{}", "(sin ".repeat(depth), ")".repeat(depth));
    let rule = |depth| format!("<rateRule variable='x'>{{{}}}</rateRule>", nested(depth));
    let deep = |depth| sbml::file(&[("Parameters", "<parameter id='x' value='0'/>"), ("Rules", &rule(depth))]);
    assert_values(&deep(150), 1.0, &[("x", 0.0)]);
    assert_refused(&deep(300), 4, "nested too deeply");
    assert_refused(&deep(100_000), 4, "nested too deeply");
    let doubling: String = (1..60).map(|k| format!("\nf{k}(u)=f{0}(u)+f{0}(2*u)", k - 1)).collect();
    let statements = [
        format!("y'={}1", "(".repeat(100_000)),
        format!("y'=x{}", "/x".repeat(100_000)),
        format!("y'={}x{}", "(".repeat(100), "==1)".repeat(100)),
        "y[1..2000000000]'=1".into(),
        "y'=sum(0,1e18)of(sum(0,1e18)of(0))".into(),
        "y[1..9000]'=sum(0,9000)of(x)".into(),
        format!("0=f59(y)\nsolve y\nf0(u)=u{doubling}"),
    ];
    for statement in statements {
        assert_refused(&format!("x'=1\n{statement}\ndone"), 2, "limit");
    }
    assert!(gwrm(&["solve", "-"], &vec![b' '; 32_000_001]).2.contains("32 MB"));
}

#[test]
fn words_from_a_file_stay_words() {
    let name = "a&#10;x&apos; = 1&#x2028;#: {&quot;options&quot;: 1}&#x85;y = 2";
    let notes = "<model name='&lt;b&gt;'><notes><p>[go](https://example.org) $x$</p><p>: {}</p></notes>";
    let plain = sbml::sample();
    let hostile = plain.replace("Sugar", name).replace("<model id='m'>", notes);
    let text = converted(&hostile);
    let study = gwrm::study::file::read(&text).unwrap();
    assert_eq!(study.title, "<b>");
    assert!(study.note.starts_with(r"\[go\](https://example.org) \$x\$"), "{}", study.note);
    assert_eq!(result(&text, &["--at=0.5"])["samples"], result(&converted(&plain), &["--at=0.5"])["samples"]);
}

#[test]
fn convert_takes_a_span_that_begins_at_the_start() {
    let convert = |span: &str| gwrm(&["convert", "-", span], sbml::sample().as_bytes());
    assert!(convert("--span=0..7").1.contains("\nt = 0..7\n"));
    assert!(convert("--span=1..7").2.contains("must begin at the start"));
}
