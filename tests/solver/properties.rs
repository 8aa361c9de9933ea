//! Seeded random tests.

use crate::solve_ok;
use gwrm::model::syntax::{self, Form};
use gwrm::model::{self};
use gwrm::program::{Enclosure, Program, Var};
use gwrm::study::{self, Options, Status};
use nalgebra::{DMatrix, DVector};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1984), failure_persistence: None, ..ProptestConfig::default() }
}

const WORDS: &str = "x y u t a f e pi x' y'' ẋ dx/dt d2 d ∂ u_t u_xx u_x u_tt u(0,x) u(t,0) x(0) f(s) sin if min when stop in log \
    spectral periodic and 0 1 2.5 1e999 = = = + - * / ^ ² √ ( ) ( ) [ | , ; ; \n \n : .. < >= % # ' × π";

const MODELS: [&str; 4] = [
    "x' = - a * x + sin ( t ) ; a = 2 in 0 .. 5 ; x(0) = 1 ; t = 0 .. 1",
    "y'' = - f ( y ) ; f(s) = s ^ 2 ; y ( 0 ) = 1 ; y' ( 0 ) = 0 ; when y < 0 : y' = - y' ; t = 0 .. 2",
    "u_t = u_xx - u * u_x ; x = 0 .. 1 ; u(0,x) = x ; u(t,0) = 0 ; u ( t , 1 ) = 1 ; t = 0 .. 1",
    "u_tt = u_xx + u_yy ; x = 0 .. 1 periodic ; y = 0 .. 1 periodic ; u(0,x,y) = 1 ; u_t(0,x,y) = 0 ; t = 0 .. 1",
];

fn word() -> impl Strategy<Value = &'static str> {
    select(WORDS.split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>())
}

/// A sound model with a few words replaced, removed or added.
fn damaged_model() -> impl Strategy<Value = String> {
    (select(&MODELS[..]), prop::collection::vec((any::<prop::sample::Index>(), word(), 0..3), 1..4)).prop_map(
        |(text, edits)| {
            let mut words: Vec<&str> = text.split(' ').collect();
            for (index, word, kind) in edits {
                let at = index.index(words.len());
                words.splice(at..at + usize::from(kind < 2), (kind > 0).then_some(word));
            }
            words.join(" ")
        },
    )
}

/// Expressions in `x`, `y` and `t` that are smooth, and finite for all values.
fn smooth() -> impl Strategy<Value = String> {
    let leaf = select(&["x", "y", "t", "2", "0.3", "pi", "2x", "x y", "x²"][..]).prop_map(String::from);
    let shapes = [
        "A + B",
        "A - (B)",
        "(A)(B)",
        "-(A)",
        "(A)/(2 + cos(B))",
        "sin(A)",
        "cos(A)",
        "tanh(A)",
        "atan(A)",
        "erf(A)",
        "sech(A)",
        "exp(sin(A))",
        "log(2 + sin(A))",
        "√(1 + (A)^2)",
        "(2 + cos(A))^(sin(B))",
        "(2 + sin(A))^-1.5",
        "tan(sin(A))",
        "asin(0.5 sin(A))",
        "acos(0.5 cos(A))",
        "sinh(cos(A))",
        "cosh(sin(A))",
        "atan2(A, 2 + sin(B))",
        "x(1 - sin(A y))^3",
    ];
    leaf.prop_recursive(3, 16, 2, move |inner| {
        (select(shapes.to_vec()), inner.clone(), inner)
            .prop_map(|(shape, a, b)| shape.replace("A y", "y + A").replace('A', &a).replace('B', &b))
    })
}

fn model_of(rate: &str) -> model::Model {
    model::parse(&format!("x' = {rate}; y' = 0; x(0) = 0; y(0) = 0; t = 0..1"))
        .unwrap_or_else(|m| panic!("{rate}: {m:?}"))
}

/// By scaling and squaring of the Taylor series, kept as `exp - I` so that slow modes lose no digits.
fn exponential(matrix: &DMatrix<f64>) -> DMatrix<f64> {
    let halvings = (matrix.amax() * 64.0).log2().ceil().max(0.0) as i32;
    let (small, identity) = (matrix / 2f64.powi(halvings), DMatrix::identity(matrix.nrows(), matrix.nrows()));
    let excess = &small * (2..14).rev().fold(identity.clone(), |sum, k| &identity + &small * sum / f64::from(k));
    identity + (0..halvings).fold(excess, |excess, _| &excess * &excess + 2.0 * &excess)
}

/// A decay of up to 1e5, a slow mode and an oscillation, mixed by a random change of basis.
fn linear_system() -> impl Strategy<Value = DMatrix<f64>> {
    (0.0..5.0, -2.0..0.5, 0.0..2.0, 1.0..60.0, prop::collection::vec(-0.3..0.3, 16)).prop_map(
        |(fast, slow, damping, speed, mix): (f64, f64, f64, f64, Vec<f64>)| {
            let mut modes =
                DMatrix::from_diagonal(&DVector::from_vec(vec![-10f64.powf(fast), slow, -damping, -damping]));
            (modes[(2, 3)], modes[(3, 2)]) = (speed, -speed);
            let basis = DMatrix::identity(4, 4) + DMatrix::from_vec(4, 4, mix);
            &basis * modes * basis.clone().try_inverse().unwrap()
        },
    )
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn no_mix_of_notations_makes_the_parser_panic(words in prop::collection::vec(prop::sample::select(crate::notation::words()), 0..24)) {
        for text in [words.concat(), words.join(" ")] {
            if let Err(error) = gwrm::Study::new(&text).option("budget", 1e-4).unwrap().solve() {
                error.mistakes().iter().flat_map(|mistake| &mistake.fixes).for_each(|fix| assert_ne!(fix.apply(&text), text));
            }
        }
    }

    #[test]
    fn no_text_makes_the_parser_panic(text in prop_oneof![any::<String>(), prop::collection::vec(word(), 0..30).prop_map(|w| w.concat()), damaged_model()]) {
        if let Err(mistakes) = model::parse(&text) {
            prop_assert!(!mistakes.is_empty());
            prop_assert!(mistakes.iter().all(|m| text.get(m.span.clone()).is_some() && m.line > 0 && !m.message.is_empty()));
        }
    }

    #[test]
    fn a_damaged_model_ends_with_a_sound_status(text in damaged_model()) {
        let outcome = study::run(&text, &Options { tol: 1e-3, budget: 0.003, ..Options::default() }, &mut ());
        let is_finite = outcome.solution.pieces.iter().flat_map(|piece| &piece.coefficients).all(|a| a.is_finite());
        prop_assert!(is_finite && (outcome.status == Status::Ok || !outcome.message.is_empty()));
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn printing_and_parsing_agree(text in smooth(), x in -2.0..2.0, y in -2.0..2.0) {
        let print = |text: &str| match &syntax::parse(&format!("r = {text}")).0[0].form {
            Form::Equality { right, .. } => right.to_string(),
            other => panic!("{other:?}"),
        };
        let printed = print(&text);
        prop_assert_eq!(print(&printed), printed.clone());
        let value = |text: &str| {
            let model = model_of(text);
            model.values_at(0.4, &[x, y])[model.rates()[0].index()]
        };
        prop_assert_eq!(value(&printed), value(&text));
    }

    #[test]
    fn derivatives_match_differences(text in smooth(), x in -1.0..1.0, y in -1.0..1.0) {
        let mut model = model_of(&text);
        let rate = model.rates()[0];
        let gradient = model.graph.gradients(&[rate], Var::is_state).unwrap().remove(0);
        for unknown in 0..2 {
            let moved = |by: f64| model.values_at(0.4, &[[x + by, y], [x, y + by]][unknown])[rate.index()];
            let difference = (8.0 * (moved(1e-4) - moved(-1e-4)) - (moved(2e-4) - moved(-2e-4))) / 12e-4;
            let entry = gradient.iter().find(|entry| entry.0 == Var::state(unknown));
            let exact = entry.map_or(0.0, |entry| model.values_at(0.4, &[x, y])[entry.1.index()]);
            prop_assert!((exact - difference).abs() <= 1e-7 * (1.0 + exact.abs() + moved(0.0).abs()), "{} {}", exact, difference);
        }
    }

    #[test]
    fn programs_and_enclosures_agree_with_the_graph(text in smooth(), points in prop::collection::vec(-0.5..1.5, 3 * 19)) {
        let model = model_of(&text);
        let (rate, mut outputs) = (model.rates()[0], [0.0; 19]);
        Program::new(&model.graph, &model.inputs(), &[rate], &[]).run(&points, &mut outputs, 19);
        let mut bounds: Vec<Enclosure> = Vec::new();
        for (_, node) in model.graph.nodes_from(0) {
            bounds.push(Enclosure::of(node, |a| bounds[a.index()], |_| Enclosure { low: -0.5, high: 1.5 }));
        }
        for (k, got) in outputs.into_iter().enumerate() {
            prop_assert_eq!(got, model.values_at(points[k], &[points[19 + k], points[38 + k]])[rate.index()]);
            prop_assert!((bounds[rate.index()].low - 1e-12..=bounds[rate.index()].high + 1e-12).contains(&got));
        }
    }
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn linear_systems_meet_their_tolerance_and_know_their_error(matrix in linear_system(), start in prop::collection::vec(0.2..1.0, 4), digits in 3.0..9.0_f64) {
        let row = |i: usize| (0..4).map(|j| format!(" + ({:e})*y{j}", matrix[(i, j)])).collect::<String>();
        let text: String = (0..4).map(|i| format!("y{i}' = 0{}; y{i}(0) = {:e}\n", row(i), start[i])).collect();
        let tol = 10f64.powf(-digits);
        let outcome = solve_ok(&(text + "t = 0..2"), tol);
        let (mut misses, mut sizes) = (DVector::zeros(4), DVector::zeros(4));
        for piece in &outcome.solution.pieces {
            for t in (0..9).map(|k| piece.start + (piece.end - piece.start) * f64::from(k) / 8.1) {
                let exact = exponential(&(&matrix * t)) * DVector::from_vec(start.clone());
                misses = misses.sup(&(DVector::from_iterator(4, piece.values(t)) - &exact).abs());
                sizes = sizes.sup(&exact.abs());
            }
        }
        let (error, estimate) = (misses.component_div(&sizes).max(), outcome.error_estimate);
        prop_assert!(error <= 10.0 * tol, "{:e} at {:e}", error, tol);
        // The slow modes are differences of the matrix's largest entries, and carry their rounding.
        let rounding = 1e-13 + 4.0 * f64::EPSILON * matrix.amax();
        prop_assert!(error.max(estimate) < 10.0 * rounding || (0.1..=10.0).contains(&(estimate / error)), "{:e}, estimated as {:e}", error, estimate);
    }
}
