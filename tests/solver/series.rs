//! Chebyshev series against closed forms.

use crate::assert_near;
use gwrm::chebyshev::{self, Transform};
use std::f64::consts::PI;

#[test]
fn both_transforms_give_the_bessel_coefficients_of_exp() {
    // I_0(1), then 2 I_k(1).
    let wanted = [1.266_065_877_752_008_4, 1.130_318_207_984_97, 0.271_495_339_534_076_6, 0.044_336_849_848_663_8];
    let at_extrema: Vec<f64> = chebyshev::lobatto_nodes(17).into_iter().map(f64::exp).collect();
    for series in [Transform::new(16).fit(f64::exp), chebyshev::lobatto_coefficients(&at_extrema)] {
        series.iter().zip(wanted).for_each(|(&got, wanted)| assert_near(got, wanted, 2e-15, "a coefficient"));
    }
}

#[test]
fn calculus_matches_that_of_a_sine() {
    let (transform, x) = (Transform::new(30), 0.37_f64);
    let series = transform.fit(|x| (3.0 * x + 1.0).sin());
    assert_near(chebyshev::evaluate(&series, x), (3.0 * x + 1.0).sin(), 1e-14, "the value");
    assert_near(
        chebyshev::evaluate(&chebyshev::derivative(&series), x),
        3.0 * (3.0 * x + 1.0).cos(),
        1e-12,
        "the slope",
    );
    assert_near(
        chebyshev::evaluate(&chebyshev::integral(&series), x),
        (2_f64.cos() - (3.0 * x + 1.0).cos()) / 3.0,
        1e-14,
        "the integral",
    );
    assert_near(chebyshev::mean(&series), (2_f64.cos() - 4_f64.cos()) / 6.0, 1e-14, "the mean");
    assert_near(
        chebyshev::evaluate(&chebyshev::restrict(&transform, &series, 0.0, 0.5), 0.0),
        1.75_f64.sin(),
        1e-14,
        "a part",
    );
    assert_near(chebyshev::range(&series)[0], -1.0, 1e-14, "the least value");
}

#[test]
fn roots_are_all_found_however_close() {
    let many = chebyshev::roots(&Transform::new(60).fit(|x| (20.0 * x).sin()));
    assert_eq!(many.len(), 13);
    many.iter().zip(-6..).for_each(|(&root, k)| assert_near(root, f64::from(k) * PI / 20.0, 1e-14, "a root"));
    let pair = chebyshev::roots(&Transform::new(3).fit(|x| (x - 0.3) * (x - 0.300_001)));
    assert_eq!(pair.len(), 2);
    assert_near(pair[1], 0.300_001, 1e-9, "the second of a pair");
    assert!(chebyshev::roots(&[1.0, 0.0, 0.999]).is_empty() && chebyshev::roots(&[0.0; 5]).is_empty());
}
