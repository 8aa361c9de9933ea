//! Links and files made by earlier versions must go on opening, with the results that they recorded.

use gwrm::study::{Fingerprint, Options, Solved, file, link};

#[test]
fn the_sample_of_format_1_opens() {
    let link = link::decode(include_str!("links/v1.txt")).unwrap();
    assert_eq!(link.study.model, "k = 0.5 in 0..2\nx' = -k x\nx(0) = 1\nt = 0..4");
    assert_eq!(
        (link.study.title.as_str(), link.study.options.tol, link.study.views[0].kind()),
        ("Decay", 1e-8, "time")
    );
    let solved = Solved::run(&link.study.model, &link.study.options).unwrap();
    assert_eq!(link.fingerprint.unwrap().difference(&solved), None);
}

#[test]
fn a_file_that_version_0_1_saved_opens_whole() {
    let saved = include_str!("links/saved-0.1.gwrm");
    assert_eq!(file::write(&file::read(saved).unwrap()), saved);
    let study = gwrm::Study::open(saved).unwrap();
    assert!(study.solve().unwrap().error_estimate() <= 1e-8);
}

#[test]
fn a_fingerprint_tells_a_changed_result_from_a_finer_one() {
    let solve = |rate: &str, tol| {
        Solved::run(&format!("x' = -{rate} x\nx(0) = 1\nt = 0..4"), &Options { tol, ..Options::default() }).unwrap()
    };
    let fingerprint = Fingerprint::of(&solve("0.5", 1e-6));
    assert_eq!(fingerprint.difference(&solve("0.5", 1e-12)), None);
    assert!(fingerprint.difference(&solve("0.501", 1e-6)).unwrap().starts_with("x(1.484) was 0.476"));
}
