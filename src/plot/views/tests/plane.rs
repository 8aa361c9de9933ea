//! Phase portraits, and the first views of three unknowns.

use serde_json::json;

use super::{assert_says, draw, draw_beside, passes, solve};
use crate::inside::plot::{Figure, views};

fn portrait(text: &str) -> Figure {
    draw(text, json!({"kind": "phase"}))
}

#[test]
fn a_saddle_is_framed_with_its_eigenvectors() {
    let text = "x' = x + 2y; y' = 3x + 2y; x(0) = 1; y(0) = 0; t = 0..10";
    let figure = portrait(text);
    assert_says(&figure, &["(0, 0): saddle", "−1 along (1, −1)", "4 along (1, 1.5)"]);
    let [low, high] = figure.frames[0].x.range();
    assert!((-10.0..-1.0).contains(&low) && (1.0..10.0).contains(&high), "{low} {high}");
    assert!(passes(&figure, [-0.8, 0.8], 1.25) && passes(&figure, [-0.6, -0.9], 1.25));

    let series = draw(text, json!({"kind": "time"}));
    assert!(series.frames[0].y.range()[1] < 100.0);
    assert_says(&series, &["y runs out of the window, to 1.41×10¹⁷"]);
}

#[test]
fn all_four_equilibria_of_two_rivals_are_in_sight() {
    let figure = portrait("x' = x (3 - x - 2y); y' = y (2 - x - y); x(0) = 0.5; y(0) = 0.1; t = 0..20");
    let wanted = ["(0, 0): unstable node", "(0, 2): stable node", "(3, 0): stable node", "(1, 1): saddle"];
    assert_says(&figure, &wanted);
    assert_says(&figure, &["−2.414 along", "0.4142 along"]);
}

#[test]
fn imaginary_eigenvalues_are_decided_by_following_the_orbits() {
    // In polar coordinates, r' = r³.
    let spiral = portrait("x' = -y + x (x^2 + y^2); y' = x + y (x^2 + y^2); x(0) = 0.2; y(0) = 0; t = 0..10");
    assert_says(&spiral, &["(0, 0): unstable weak spiral. λ = ±i"]);
    let centre = portrait("x' = x (1 - y); y' = y (x - 1); x(0) = 2; y(0) = 1; t = 0..10");
    assert_says(&centre, &["(1, 1): centre.", "(0, 0): saddle"]);
    assert!(!centre.caption.contains("limit cycle"));
}

#[test]
fn what_linearizing_cannot_tell_is_not_claimed() {
    assert_says(&portrait("x' = x^2; y' = -y; x(0) = -1; y(0) = 1; t = 0..5"), &["(0, 0): not decided"]);
    assert_says(&portrait("x' = -x y; y' = x y - y; x(0) = 3; y(0) = 0.1; t = 0..9"), &["whole curve of equilibria"]);
}

#[test]
fn limit_cycles_come_with_their_periods() {
    // Van der Pol's period at μ = 1 is 6.6632868593.
    let figure = portrait("x'' = (1 - x^2) x' - x; x(0) = 0.5; x'(0) = 0; t = 0..20");
    assert_says(&figure, &["Stable limit cycle, of period 6.66329", "unstable spiral. λ = 0.5 ± 0.866i"]);

    let rings = "s = x^2 + y^2; g = (s - 1) (4 - s)/8; x' = g x - 2y; y' = g y + 2x; x(0) = 2.3; y(0) = 0; t = 0..10";
    let figure = portrait(rings);
    assert_says(&figure, &["Unstable limit cycle, of period 3.14159", "Stable limit cycle, of period 3.14159"]);
    assert!(passes(&figure, [0.6, 0.8], 2.0) && passes(&figure, [-1.2, 1.6], 2.0));
}

#[test]
fn a_pendulum_s_separatrix_joins_its_saddles() {
    let settings = json!({"kind": "phase", "x_range": [-5, 5], "y_range": [-3, 3], "starts": [[0, 2.5]]});
    let figure = draw("q'' = -sin(q); q(0) = 1; q'(0) = 0; t = 0..7", settings);
    assert!([-2.0_f64, 0.5, 2.5].iter().all(|&q| passes(&figure, [q, 2.0 * (q / 2.0).cos()], 1.25)));
    // The energy is kept, also before the added start.
    assert!(passes(&figure, [-2.0, (4.25 + 2.0 * 2_f64.cos()).sqrt()], 1.5));
}

#[test]
fn three_unknowns_open_in_space_only_if_they_wind_through_it() {
    let sir = solve("S' = -0.3 S I; I' = 0.3 S I - 0.1 I; R' = 0.1 I; S(0) = 0.99; I(0) = 0.01; R(0) = 0; t = 0..160");
    assert_eq!(views::defaults(&sir)[1].kind(), "phase");

    let lorenz = solve("x' = 10(y - x); y' = x (28 - z) - y; z' = x y - 8z/3; x(0) = y(0) = z(0) = 1; t = 0..25");
    let figure = draw_beside(&lorenz, &[], &views::defaults(&lorenz)[1]);
    let across = crate::inside::plot::axis::extent(figure.track.iter().map(|(_, at)| at[0])).unwrap();
    assert!(across[1] - across[0] > 0.6 * figure.size[0], "{across:?}");
}
