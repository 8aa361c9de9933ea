//! The command line: its output, its refusals, and files as people save them.

use crate::assert_near;
use gwrm::study::gallery::EXAMPLES;
use std::io::Write;
use std::process::{Command, Stdio};

/// The exit code, the output and the errors.
pub fn gwrm(arguments: &[impl AsRef<std::ffi::OsStr>], input: &[u8]) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_gwrm"));
    let mut child =
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // A refusal may come before all of the input is read.
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let [out, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, errors)
}

const SPRING: &[u8] = b"q'' = -k q; k = 1; E = q'^2 + k q^2; q(0) = 1; q'(0) = 0; t = 0..2";

#[test]
fn csv_holds_the_samples_in_the_order_asked() {
    let (code, output, _) = gwrm(&["solve", "-", "--set", "k=4", "--at", "1.5", "--at", "7", "--at", "0.5"], SPRING);
    let lines: Vec<&str> = output.lines().collect();
    assert_eq!((code, lines[0], lines.len()), (0, "t,q,q',E", 3));
    for (line, t) in lines[1..].iter().zip([1.5_f64, 0.5]) {
        for (cell, wanted) in line.split(',').zip([t, (2.0 * t).cos(), -2.0 * (2.0 * t).sin(), 4.0]) {
            assert_near(cell.parse().unwrap(), wanted, 1e-5, line);
        }
    }
}

#[test]
fn a_stopped_solve_still_prints_what_it_has() {
    let (code, output, errors) = gwrm(&["solve", "-"], b"y' = y^2; y(0) = 1; t = 0..3");
    assert_eq!((code, output.lines().count()), (1, 202));
    assert!(errors.contains("t = 1") && errors.contains("`y` blows up"), "{errors}");
}

#[test]
fn wrong_flags_are_named_in_the_json() {
    let faults = [
        ("--tol=-1", "tol"),
        ("--order=1", "order"),
        ("--set=m=1", "`m`"),
        ("--set=E=1", "`E`"),
        ("--set=k", "NAME="),
        ("--set=k=inf", "finite"),
        ("--at=1,2", "`x`"),
        ("--at=one", "point"),
        ("--method=leapfrog", "method"),
    ];
    for (flag, named) in faults {
        let (code, output, _) = gwrm(&["solve", "-", "--json", flag], SPRING);
        assert!(code == 2 && output.contains("\"invalid\"") && output.contains(named), "{flag}: {output}");
    }
    assert!(gwrm(&["solve", "no-such-file"], b"").2.contains("no-such-file"));
}

#[test]
fn examples_give_the_same_numbers_however_they_are_saved() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    // A small budget keeps the long examples quick, and what it reaches is compared all the same.
    let numbers = |bytes: &[u8]| gwrm(&["solve", "-", "--tol=1e-3", "--budget=0.002"], bytes);
    for (name, text) in EXAMPLES {
        let (wanted, marked) = (numbers(text.as_bytes()), format!("\u{feff}{text}"));
        assert_ne!(wanted.0, 2, "{name}: {}", wanted.2);
        let mut variants = vec![
            marked.clone().into_bytes(),
            utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.replace('\n', "\n\n").into_bytes(),
            text.replacen(" = ", "\t=\t", 2).replace('\n', " \n").into_bytes(),
            text.replace(' ', "\u{a0}").into_bytes(),
        ];
        let (western, _, is_lossy) = encoding_rs::WINDOWS_1252.encode(text);
        variants.extend((!is_lossy).then(|| western.into_owned()));
        for (k, variant) in variants.iter().enumerate() {
            let got = numbers(variant);
            assert!(got.1 == wanted.1, "{name}, variant {k}: {}", got.2);
        }
    }
}

#[test]
fn windows_1252_keeps_its_quotes_and_signs() {
    let plain = gwrm(&["solve", "-"], b"y' = -2*y^2; y(0) = 3; t = 0..2");
    assert_eq!(gwrm(&["solve", "-"], b"y\x92 = \x962\xd7y\xb2; y(0) = 3; t = 0..2"), plain);
}
