//! Spectral parameters.

use crate::{assert_near, field, solve, solve_ok};
use gwrm::study::{Answer, Job, Options, Outcome, Solved, Status};

/// Values spread over [0, 1] that are no node of any lattice.
fn scattered(count: u32) -> impl Iterator<Item = f64> {
    (1..=count).map(|k| (f64::from(k) * 0.618_033_988_75).fract())
}

#[test]
fn the_series_of_an_ode_matches_direct_solves() {
    let text = |mu: f64, a: f64, mark: &str| {
        format!(
            "x'' = mu (1 - x^2) x' - x; mu = {mu} in 0.5..2 {mark}; a = {a} in 1..2 {mark}; x(0) = a; x'(0) = 0; t = 0..8"
        )
    };
    let family = solve_ok(&text(1.0, 1.0, "spectral"), 1e-6).family.unwrap();
    for (p, q) in scattered(8).zip(scattered(20).skip(11).map(|q| q * q)) {
        let values = [0.5 + 1.5 * p, 1.0 + q];
        let (series, direct) = (family.at(&values), solve_ok(&text(values[0], values[1], ""), 1e-10).solution);
        scattered(20)
            .for_each(|s| assert_near(series.at(8.0 * s).unwrap()[0], direct.at(8.0 * s).unwrap()[0], 1e-5, "x"));
    }
}

#[test]
fn the_series_of_burgers_in_its_viscosity_matches_direct_solves() {
    let text = |nu: f64, mark: &str| {
        format!(
            "u_t = nu u_xx - u u_x; nu = {nu} in 0.01..0.1 log {mark}; x = 0..1; u(t, 0) = 0; u(t, 1) = 0; u(0, x) = x(1 - x); t = 0..5"
        )
    };
    let family = solve_ok(&text(0.02, "spectral"), 1e-6).family.unwrap();
    for nu in scattered(3).map(|p| 0.01 + 0.09 * p * p) {
        let (series, direct) =
            (Outcome { solution: family.at(&[nu]), ..Outcome::default() }, solve_ok(&text(nu, ""), 1e-8));
        for (t, x) in scattered(12).zip(scattered(30).skip(17).map(f64::sqrt)) {
            assert_near(field(&series, 5.0 * t, x, 0.0), field(&direct, 5.0 * t, x, 0.0), 1e-5 * 0.25, "u");
        }
    }
}

const DECAY: &str = "y' = -k y; k = 1.3 in 0.5..2 log spectral; a = 2 in 1..3 spectral; y(0) = a; t = 0..2";

#[test]
fn sensitivities_and_the_band_match_a_decay() {
    let family = solve_ok(DECAY, 1e-8).family.unwrap();
    assert_near(family.sensitivity(&[1.3, 2.0], 0).at(1.5).unwrap()[0], -3.0 * (-1.95_f64).exp(), 1e-6, "dy/dk");
    assert_near(family.sensitivity(&[1.3, 2.0], 1).at(1.5).unwrap()[0], (-1.95_f64).exp(), 1e-7, "dy/da");
    let [low, high] = family.band(&family.series(0, 1.0, [0.0; 2]).unwrap());
    assert_near(low, (-2_f64).exp(), 1e-7, "the band's bottom");
    assert_near(high, 3.0 * (-0.5_f64).exp(), 1e-7, "the band's top");
    assert!(family.ranges[1].modes < family.ranges[0].modes);
}

#[test]
fn a_spectral_slider_only_evaluates_and_gives_the_bits_of_a_new_solve() {
    let (options, moved) = (Options::default(), DECAY.replace("1.3", "0.75"));
    let solved = Solved::run(DECAY, &options).unwrap();
    assert_eq!(solved.evaluated_for(&moved, &options).unwrap().solution, solve(&moved, options.tol).solution);
    assert!(solved.evaluated_for(&DECAY.replace("0..2", "0..3"), &options).is_none());
}

#[test]
fn an_event_or_a_blow_up_ends_the_trust_at_its_earliest_time() {
    let ball = solve("y'' = -g; g = 9 in 8..10 spectral; y(0) = 5; y'(0) = 0; when y < 0: y' = -y'; t = 0..3", 1e-6);
    assert!(ball.status == Status::Inaccurate && ball.message.contains("`g`"));
    assert!((0.6..=1.0).contains(&ball.trusted_until.unwrap()), "{}", ball.message);
    let growth = solve("y' = y^2; a = 0.3 in 0.2..1 spectral; y(0) = a; t = 0..3", 1e-6);
    assert!(growth.status == Status::Stopped && growth.message.contains("a = 1"));
    assert_near(growth.solution.at(0.5).unwrap()[0], 0.3 / 0.85, 1e-5, "the part before");
}

/// Shares a sweep as the page does, in batches of `size` whose parcels arrive out of order. One in `lost` never does.
fn shared(text: &str, options: &Options, size: usize, lost: usize) -> Outcome {
    let solve_nodes = |nodes: &[Vec<usize>]| {
        let job = Job::Nodes(text.into(), options.clone(), nodes.to_vec());
        let Answer::Nodes(parcel) = job.run(None, &mut ()) else { panic!("nodes give a parcel") };
        parcel
    };
    // With a parcel at hand, even an empty one, a sweep pauses without asking the clock.
    let (job, mut parcels, mut sent) =
        (Job::Solve { text: text.into(), options: options.clone() }, vec![solve_nodes(&[])], 0);
    loop {
        let (parcel, backlog) = match job.run(Some(parcels.clone()), &mut ()) {
            Answer::Paused(parcel, backlog) => (parcel, backlog),
            Answer::Outcome(outcome) if sent > 0 => return *outcome,
            _ => panic!("the sweep was not shared"),
        };
        parcels.push(parcel);
        for (nodes, place) in backlog.batches.concat().rchunks(size).zip(scattered(u32::MAX)) {
            sent += 1;
            if sent % lost != 0 {
                parcels.insert((place * parcels.len() as f64) as usize, solve_nodes(nodes));
            }
        }
    }
}

#[test]
fn any_split_of_the_nodes_gives_the_same_bits() {
    let bits = |mut outcome: Outcome| {
        outcome.stats.seconds = 0.0;
        postcard::to_allocvec(&outcome).unwrap()
    };
    for (text, status) in [
        (DECAY, Status::Ok),
        ("y'' = -g; g = 9 in 8..10 spectral; y(0) = 5; y'(0) = 0; when y < 0: y' = -y'; t = 0..3", Status::Inaccurate),
        ("y' = y^2; a = 0.3 in 0.2..1 spectral; y(0) = a; t = 0..3", Status::Stopped),
        (
            "u_t = D u_xx; D = 1 in 0.5..2 spectral; x = 0..1; u(t, 0) = 0; u(t, 1) = 0; u(0, x) = 1; t = 0..0.1",
            Status::Ok,
        ),
    ] {
        let options = Options { tol: 1e-4, ..Options::default() };
        let alone = solve(text, options.tol);
        assert_eq!(alone.status, status, "{text}: {}", alone.message);
        let alone = bits(alone);
        for (size, lost) in [(1, usize::MAX), (3, 4), (usize::MAX, usize::MAX)] {
            assert!(bits(shared(text, &options, size, lost)) == alone, "{text} in batches of {size}");
        }
    }
}
