//! Overlapping subdomains, slices of time, and the transformation of chaos.

use crate::command::{error_on_case, number, result, solved};
use crate::{BURGERS, LORENZ_84, assert_figure};

#[test]
fn overlapping_subdomains_converge_to_the_reference_cases() {
    for name in ["burgers", "heat", "inflow"] {
        let errors = ["--order 5 --space-order 6 --epsilon 1e-2", "--order 8 --space-order 18 --epsilon 1e-5"]
            .map(|orders| error_on_case(&format!("pde1d/{name}"), &format!("--overlap 0.1 --subdomains 2 {orders}")));
        assert!(errors[1] < 1e-5 && errors[1] < 0.05 * errors[0], "{name}: {errors:?}");
    }
}

#[test]
fn overlap_gains_nothing_on_burgers() {
    for (overlap, error) in [("", "8.2e-5"), (" --overlap 0.1", "1.5e-4"), (" --overlap 0.5", "7.8e-4")] {
        let result = solved(BURGERS, &format!("--method sgwrm --order 6 --space-order 12 --subdomains 2{overlap}"));
        assert_eq!([&result["stats"]["intervals"], &result["stats"]["iterations"]], [4, 32]);
        assert_figure(number(&result["error_estimate"]), error);
    }
}

#[test]
fn slices_converge_to_the_reference_cases() {
    for name in ["lorenz84", "robertson", "kepler", "oregonator", "forced-step"] {
        for (slices, tol) in [(3, 1e-4), (8, 1e-8), (64, 1e-6)] {
            let error = error_on_case(&format!("ode/{name}"), &format!("--slices {slices} --tol {tol}"));
            assert!(error < tol, "{name} in {slices} slices: {error:e}");
        }
    }
}

#[test]
fn transformed_chaos_converges_to_the_reference_cases() {
    for name in ["lorenz84", "kepler", "oregonator", "pendulum"] {
        let error = error_on_case(&format!("ode/{name}"), "--transform --tol 1e-9");
        assert!(error < 1e-8, "{name}: {error:e}");
    }
    // RK4 keeps its order, so twice the steps give about a sixteenth of the error.
    let [coarse, fine] = [10_000, 20_000]
        .map(|steps| error_on_case("ode/lorenz84", &format!("--transform --method rk4 --steps {steps}")));
    assert!((12.0..24.0).contains(&(coarse / fine)) && fine < 2e-6, "{coarse:e}, {fine:e}");
}

#[test]
fn what_they_cannot_take_is_said() {
    let ball = "h'' = -2; h(0) = 1; h'(0) = 0; when h < 0: h' = -h'; t = 0..3";
    let refusals = [
        (LORENZ_84, "--overlap 0.1", "PDE"),
        (BURGERS, "--slices 4", "ordinary"),
        (BURGERS, "--transform", "ordinary"),
        (ball, "--slices 4", "events"),
        (ball, "--transform", "events"),
        (LORENZ_84, "--slices 65", "between 1 and 64"),
        (LORENZ_84, "--slices 4 --method rk4", "another method"),
    ];
    for (text, flags, words) in refusals {
        let result = result(text, flags);
        assert!(result["status"] == "invalid" && result["message"].as_str().unwrap().contains(words), "{result}");
    }
}
