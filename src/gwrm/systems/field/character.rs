//! What kind of equations these are: whether they smooth, whether they can steepen, and whether they are well posed.

use super::operator::Operator;
use crate::inside::chebyshev::evaluate;
use crate::inside::linalg::{eigenvalues, largest};
use crate::inside::model::{Model, readable};
use crate::inside::program::{Enclosure, Var};
use nalgebra::{Complex, DMatrix};

/// Growth is looked for at this many wavenumbers, each this factor above the last, and at this many places.
const WAVES: usize = 50;
const WAVE_RATIO: f64 = 1.15;
const PLACES: usize = 7;
/// A diffusion all but vanishes below this share of its largest value.
const VANISHING: f64 = 1e-4;
/// A series may undershoot a front by this share.
const RIPPLE: f64 = 0.1;
/// A step between subdomains of more than this share of a field's size is a jump.
const JUMP: f64 = 1e-3;

fn diffusive_terms(operator: &Operator) -> impl Iterator<Item = (u8, &[f64])> {
    let own = operator
        .interior
        .slopes()
        .filter(|&(root, (field, orders), _)| root == field && matches!(orders, [2 | 4, 0] | [0, 2 | 4]));
    own.map(|(_, (_, [x, y]), slopes)| (x + y, slopes))
}

/// The order and the largest coefficient of the strongest term that diffuses a field, if there is one.
pub fn diffusion(operator: &Operator) -> Option<(u8, f64)> {
    diffusive_terms(operator).map(|(order, slopes)| (order, largest(slopes))).reduce(|a, b| if b > a { b } else { a })
}

/// Whether diffusion all but vanishes somewhere in one subdomain of a line, as it does at a porous medium's front.
pub fn is_degenerate(operator: &Operator, subdomain: usize) -> bool {
    let nodes = operator.space.bases[0].nodes();
    diffusive_terms(operator).all(|(_, slopes)| {
        slopes[subdomain * nodes..][..nodes].iter().any(|slope| slope.abs() <= VANISHING * largest(slopes))
    })
}

/// Whether a diffusion depends on the fields, and all but vanishes somewhere.
pub fn has_front(model: &Model, operator: &Operator) -> bool {
    let vanishes = |slopes: &[f64]| {
        let Enclosure { low, high } = Enclosure::around(slopes);
        low <= VANISHING * high && high >= VANISHING * low && low < high
    };
    diffusive_terms(operator).any(|(_, slopes)| vanishes(slopes)) && can_steepen(model)
}

/// Whether a coefficient of some field's highest derivative depends on the fields, so that waves can break.
pub fn can_steepen(model: &Model) -> bool {
    let (mut graph, used) = (model.graph.clone(), model.graph.vars(&model.rates()));
    let is_highest = |var| matches!(var, Var::State(i, orders) if (0..2).any(|a| orders[a] > 0 && !used.iter().any(|other| matches!(other, Var::State(j, higher) if *j == i && higher[a] > orders[a]))));
    let slopes: Vec<_> =
        graph.gradients(&model.rates(), is_highest).into_iter().flatten().flatten().map(|entry| entry.1).collect();
    graph.vars(&slopes).iter().any(|var| var.is_state())
}

/// What becomes of the first jump between a line's subdomains, if there is one, where waves can break.
pub fn jump(model: &Model, operator: &Operator, state: &[f64]) -> Option<String> {
    let (grid, nodes) = (&operator.space.grid, operator.space.bases[0].nodes());
    let (count, modes) = (grid.subdomains(), grid.modes[0]);
    let jumps_after = |j: &usize| {
        state.chunks(grid.entries()).any(|field| {
            let [left, right] =
                [(*j, 1.0), ((j + 1) % count, -1.0)].map(|(k, x)| evaluate(&field[k * modes..][..modes], x));
            (right - left).abs() > JUMP * largest(field)
        })
    };
    let joints = count - usize::from(!model.space[0].periodic);
    let before = (0..joints).filter(|_| !operator.space.is_plane()).find(jumps_after)?;
    let [start, end] = model.span();
    // In `u_t = a u_x` the speed is `-a`.
    let carried = operator.interior.slopes().find(|entry| model.unknowns.len() == 1 && entry.1 == (0, [1, 0]));
    let parting = carried
        .filter(|_| operator.orders[0][0] == 1)
        .map(|(.., slopes)| (slopes[(before + 1) * nodes - 1] - slopes[(before + 1) % count * nodes]) * (end - start));
    let fate = match parting {
        Some(parting) if parting > 0.0 => "opens into a rarefaction fan, whose slope is infinite at first",
        Some(parting) if parting < 0.0 => "is a shock",
        _ => "waves of different speeds carry off as shocks or rarefaction fans",
    };
    let place = format!("{} = {}", model.space[0].name, readable(grid.breaks[before + 1]));
    let mend = "A little diffusion, such as `0.001*u_xx`, would give it a width";
    Some(format!("there is a jump at {place}, which {fate}. {mend}"))
}

/// Why the frozen equations are ill-posed, if they are.
pub fn ill_posedness(model: &Model, operator: &Operator) -> Option<String> {
    let (points, [start, end]) = (operator.interior.slopes().next()?.2.len(), model.span());
    let directions = [[1.0, 0.0], [0.0, 1.0], [0.7, 0.7], [0.7, -0.7]];
    let probes = (0..points)
        .step_by(points.div_ceil(13))
        .flat_map(|point| directions.iter().map(move |direction| (point, direction)));
    // Where diffusion vanishes with a field, the ripples of a series take it a little below zero.
    let has_front = has_front(model, operator);
    let is_faint =
        |point: usize| diffusive_terms(operator).any(|(_, slopes)| slopes[point].abs() < RIPPLE * largest(slopes));
    let probes = probes.filter(|probe| !(has_front && is_faint(probe.0)));
    for (point, direction) in probes.filter(|probe| operator.space.is_plane() || probe.1[1] == 0.0) {
        let growth = |ripples: f64| {
            growth(
                model,
                operator,
                point,
                direction.map(|share| share * ripples / operator.space.length(0)),
                end - start,
            )
        };
        let (slow, fast) = (growth(1e4), growth(1e5));
        if fast > 50.0 && fast > 5.0 * slow {
            let kind = "the finer a ripple, the faster it grows, as in the backward heat equation";
            return Some(format!(
                "the problem is ill-posed: {kind}. Check the sign of the highest derivative, and the direction of time"
            ));
        }
    }
    (0..model.space.len()).find_map(|axis| misplaced_conditions(model, operator, axis))
}

/// The largest exponent over the span by which some ripple grows at every place. 0 if none does.
pub fn growth_everywhere(model: &Model, operator: &Operator) -> f64 {
    let Some(points) = operator.interior.slopes().next().map(|entry| entry.2.len()) else { return 0.0 };
    let [start, end] = model.span();
    // A side that fixes a field's value allows no uniform change.
    let is_fixed =
        operator.conditions.iter().flatten().any(|site| site.pattern.iter().all(|entry| entry.1.1 == [0, 0]));
    let longest = std::f64::consts::PI / operator.space.length(0);
    let waves = std::iter::successors(Some(longest), |wave| Some(WAVE_RATIO * wave)).take(WAVES);
    let everywhere = |wave: f64| {
        let mut places = (0..points).step_by(points.div_ceil(PLACES));
        let least = |least: f64, point| Some(least.min(growth(model, operator, point, [wave, 0.0], end - start)));
        places.try_fold(f64::INFINITY, |so_far, point| least(so_far, point).filter(|&least| least > 0.0))
    };
    waves.chain((!is_fixed).then_some(0.0)).filter_map(everywhere).fold(0.0, f64::max)
}

/// The largest growth exponent over `duration` of a ripple `exp(i k·x)`, with the coefficients at one point.
fn growth(model: &Model, operator: &Operator, point: usize, wave: [f64; 2], duration: f64) -> f64 {
    let n = model.unknowns.len();
    let mut symbol = vec![Complex::new(0.0, 0.0); n * n];
    for (root, (field, orders), slopes) in operator.interior.slopes() {
        let factors =
            (0..2).flat_map(|axis| std::iter::repeat_n(Complex::new(0.0, wave[axis]), usize::from(orders[axis])));
        symbol[root * n + field] +=
            factors.fold(Complex::from(slopes[point] * duration), |product, factor| product * factor);
    }
    // Balancing keeps rounding from turning a wave's imaginary eigenvalues into growth.
    for k in (0..4 * n).map(|k| k % n) {
        let others = || (0..n).filter(move |&other| other != k);
        let [row, column] =
            [(n, 1), (1, n)].map(|(own, other)| others().map(|j| symbol[k * own + j * other].l1_norm()).sum::<f64>());
        let factor = Some((row / column).sqrt()).filter(|factor| factor.is_normal()).unwrap_or(1.0);
        others().for_each(|j| {
            (symbol[k * n + j], symbol[j * n + k]) = (symbol[k * n + j] / factor, symbol[j * n + k] * factor)
        });
    }
    let real = DMatrix::from_fn(2 * n, 2 * n, |i, j| {
        let entry = symbol[i % n * n + j % n];
        [[entry.re, -entry.im], [entry.im, entry.re]][i / n][j / n]
    });
    let noise = 1e-6 * real.amax();
    eigenvalues(real).iter().map(|value| value.re).filter(|&rate| rate > noise).fold(0.0, f64::max)
}

/// An even order takes half of its conditions on each side. An odd one takes its odd condition where waves come in.
fn misplaced_conditions(model: &Model, operator: &Operator, axis: usize) -> Option<String> {
    let orders: Vec<usize> = operator.orders.iter().map(|orders| orders[axis]).collect();
    let odd: Vec<usize> = (0..orders.len()).filter(|&field| orders[field] % 2 == 1).collect();
    let (sides, [start, end]) = (&operator.conditions[axis], model.span());
    let given = sides.iter().filter(|site| site.sides[axis] == Some(0)).count();
    let speeds = |point: usize| {
        let mut matrix = DMatrix::zeros(odd.len(), odd.len());
        for (root, (field, jet), slopes) in operator.interior.slopes().filter(|entry| entry.1.1[1 - axis] == 0) {
            if let (Ok(i), Ok(j), true) =
                (odd.binary_search(&root), odd.binary_search(&field), usize::from(jet[axis]) == orders[field])
            {
                matrix[(i, j)] = slopes[point] * (end - start).signum() * if jet[axis] == 1 { -1.0 } else { 1.0 };
            }
        }
        if odd.is_empty() { Vec::new() } else { eigenvalues(matrix).iter().map(|value| value.re).collect() }
    };
    let ([across, up], points) =
        (operator.space.axes([None; 2]).map(|axis| axis.len()), operator.interior.slopes().next()?.2.len());
    let fastest = (0..points).step_by(points.div_ceil(7)).map(|point| largest(&speeds(point))).fold(0.0, f64::max);
    let ends = if axis == 0 { [up / 2, points - 1 - up / 2] } else { [across / 2 * up, across / 2 * up + up - 1] };
    // A speed near zero may have either sign.
    let allows = |point: usize| {
        let (speeds, half): (Vec<f64>, usize) = (speeds(point), orders.iter().map(|order| order / 2).sum());
        let count = |least: f64| half + speeds.iter().filter(|&&speed| speed >= least).count();
        (count(0.05 * fastest + f64::MIN_POSITIVE)..=count(-0.05 * fastest), speeds.len() == odd.len())
    };
    let (wanted, _) = ends
        .into_iter()
        .map(allows)
        .find(|(wanted, is_known)| *is_known && !wanted.contains(&given) && !sides.is_empty())?;
    let (name, low) = (&model.space[axis].name, readable(model.extent(axis)[0]));
    let rule = if odd.is_empty() { "half of them belong on each side" } else { "they belong where the flow enters" };
    Some(format!(
        "the problem is ill-posed with its boundary conditions where they are: {rule}, so {name} = {low} needs {}, and has {given}",
        wanted.start()
    ))
}
