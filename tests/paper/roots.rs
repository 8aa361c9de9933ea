use crate::{assert_figure, assert_near, read};
use gwrm::analysis::basins;
use gwrm::sir::{self, Variant};

#[test]
fn sir_converges_from_nearly_everywhere_and_newton_does_not() {
    let model = read("x' = cos(y) - x; y' = 3 cos(x) - y; x(0) = 0; y(0) = 0; t = 0..1");
    let figures = [
        (Variant::Newton, "30.6", 9),
        (Variant::LineSearch, "61.4", 11),
        (Variant::Plain, "38.6", 11),
        (Variant::SubIterations, "99.7", 25),
    ];
    for (variant, percent, iterations) in figures {
        let (share, median) = basins::summary(&basins::map(&model, variant, [[-5.0, 5.0]; 2], 26));
        assert_figure(100.0 * share, percent);
        assert_eq!(median, Some(iterations));
    }
}

#[test]
fn every_variant_finds_the_published_root_from_nearby() {
    let mut equations = |x: &[f64], residual: &mut [f64], jacobian: Option<&mut [f64]>| {
        residual.copy_from_slice(&[x[0] - x[1].cos(), x[1] - 3.0 * x[0].cos()]);
        jacobian.into_iter().for_each(|j| j.copy_from_slice(&[1.0, x[1].sin(), 3.0 * x[0].sin(), 1.0]));
    };
    for variant in [Variant::Newton, Variant::LineSearch, Variant::Plain, Variant::SubIterations] {
        let root = sir::solve(&mut equations, &[-1.0, 2.0], variant, 1e-12, 100);
        assert!(root.converged);
        assert_near(root.x[0], -0.684_344_54, 1e-8);
        assert_near(root.x[1], 2.324_500_72, 1e-8);
    }
}

#[test]
fn a_line_search_saves_newton_from_overshooting() {
    let mut arctangent = |x: &[f64], residual: &mut [f64], jacobian: Option<&mut [f64]>| {
        residual[0] = x[0].atan();
        jacobian.into_iter().for_each(|j| j[0] = 1.0 / (1.0 + x[0] * x[0]));
    };
    assert!(!sir::solve(&mut arctangent, &[3.0], Variant::Newton, 1e-12, 100).converged);
    let root = sir::solve(&mut arctangent, &[3.0], Variant::LineSearch, 1e-12, 100);
    assert!(root.converged && root.x[0].abs() < 1e-12);
}
