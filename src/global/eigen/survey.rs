//! Finds roughly where the wanted eigenvalues are, from all eigenvalues of the problem on a coarse mesh.
//!
//! The mesh is refined until it resolves the function of each. A value that is there only because of the mesh has a
//! function that no mesh resolves, and runs off as it is refined.

use nalgebra::Complex;

use super::pencil::{Pencil, Sampled, eigenvalues, modulus, scrambled};
use super::terrain::{self, Order};
use crate::inside::global::curve::{Curve, halved};
use crate::inside::global::refine::Tails;
use crate::inside::global::rule::Rule;
use crate::inside::global::seeds::insert;
use crate::inside::global::system::Load;
use crate::inside::linalg::largest;
use crate::inside::result::Halt;
use crate::inside::sorting::SharedSort;

const NODES: usize = 10;
const FEWEST_INTERVALS: usize = 4;
const THRESHOLD: f64 = 3e-4;
/// At a singular end a tail may stay large. In an interval this narrow, as a share of the span, it moves no eigenvalue much.
const NARROW: f64 = 1e-7;
const MOST_ROUNDS: usize = 40;
/// Multiplications to find all eigenvalues of a matrix, over the cube of its size.
const COST_OF_EIGENVALUES: f64 = 8.0;
/// In the eigenvalue's natural unit. It is no round number, since it must not be an eigenvalue.
const SHIFT: f64 = -0.371;
/// A value this many times farther than the nearest one is infinite but for rounding.
const INFINITE: f64 = 1e13;
/// One this many times farther than the wanted number of nearest ones is likely spurious, and gets only so many rounds.
const REMOTE: f64 = 1e3;
const ROUNDS_FOR_REMOTE: usize = 8;
/// Values nearer to the real axis than this share of their distance from the shift are real.
const REAL: f64 = 1e-7;
/// By this share inverse iteration stays off a value.
const ASIDE: f64 = 1e-9;

pub struct Survey {
    pub mesh: Vec<f64>,
    pub order: Order,
    /// In that order, with one of each conjugate pair. The first `wanted` are resolved.
    pub values: Vec<Complex<f64>>,
    pub wanted: usize,
}

pub fn survey(pencil: &mut Pencil, mut mesh: Vec<f64>, count: usize) -> Result<Survey, Halt> {
    let rule = Rule::new(NODES);
    while mesh.len() <= FEWEST_INTERVALS {
        mesh = halved(&mesh);
    }
    let sampled = pencil.on(&mesh, &rule)?;
    let units = pencil.units();
    let unit = terrain::unit(&sampled, &units);
    let order = terrain::order(&sampled, &units);
    let wells = terrain::wells(pencil, &mesh, &rule, order)?;
    insert(&mut mesh, &wells);
    insert(&mut mesh, &terrain::beside_traps(&sampled, &units));
    let shift = SHIFT * unit * if order == Order::Falling { -1.0 } else { 1.0 };
    let mut rounds_with_remote = 0;
    for round in 0..MOST_ROUNDS {
        let sampled = pencil.on(&mesh, &rule)?;
        let mut values = all_values(pencil, &sampled, shift, &rule)?;
        let distance = |value: Complex<f64>| modulus(value - shift);
        values.order_by(|a, b| distance(*a).total_cmp(&distance(*b)));
        let reach = values.get(count).or(values.last()).map_or(0.0, |&value| REMOTE * distance(value));
        values.order_by(|a, b| order.key(*a).total_cmp(&order.key(*b)));

        let mut tails = Tails::new(&mesh);
        let mut wanted = 0;
        let mut found = 0;
        let mut has_remote = false;
        while found < count && wanted < values.len() {
            let value = values[wanted];
            let (function, sizes) = function_of(pencil, &sampled, value + ASIDE * distance(value), &rule)?;
            if distance(value) > reach && Tails::of(&function, &sizes).largest() > THRESHOLD {
                // The nearest to the others comes last, and the mesh follows one at a time.
                let is_last = values.get(wanted + 1).is_none_or(|&next| distance(next) <= reach);
                if is_last && rounds_with_remote < ROUNDS_FOR_REMOTE {
                    tails.add(&function, &sizes);
                    has_remote = true;
                }
                values.remove(wanted);
                continue;
            }
            tails.add(&function, &sizes);
            wanted += 1;
            found += if value.im == 0.0 { 1 } else { 2 };
        }
        rounds_with_remote += usize::from(has_remote);
        tails.excuse_narrower(&mesh, NARROW);
        match tails.refined(&mesh, THRESHOLD, round) {
            Some(finer) => mesh = finer,
            None => return Ok(Survey { mesh, order, values, wanted }),
        }
    }
    Err(Halt::because("No eigenvalues were found: they do not settle, however fine the intervals are."))
}

/// From the matrix that takes a load to the load of its solution. It has a row only where μ stands.
fn all_values(pencil: &mut Pencil, sampled: &Sampled, shift: f64, rule: &Rule) -> Result<Vec<Complex<f64>>, Halt> {
    let n = pencil.unknowns;
    let weight = &sampled.weight;
    let nodes = weight.nodes();
    let in_rate = |&k: &usize| (0..n).any(|column| weight.entry(k / nodes, column)[k % nodes] != 0.0);
    let rates: Vec<usize> = (0..n * nodes).filter(in_rate).collect();
    let rows: Vec<&[f64]> = weight.conditions.chunks_exact(weight.places.len() * n).collect();
    let conditions: Vec<usize> = (0..n).filter(|&row| largest(rows[row]) != 0.0).collect();
    let size = rates.len() + conditions.len();
    pencil.budget.spend(COST_OF_EIGENVALUES * libm::pow(size as f64, 3.0))?;
    let factors = sampled.factor(shift.into(), &pencil.units(), rule, pencil.budget)?;
    if size == 0 || factors.is_singular {
        let cause = if size == 0 { "it is multiplied by zero" } else { "the problem is singular whatever its value" };
        return Err(Halt::because(format!("The eigenvalue is not determined: {cause}.")));
    }
    let mut matrix = Vec::with_capacity(size * size);
    for k in 0..size {
        let mut unit = Load::zero(weight.mesh.len() - 1, n, rule);
        match rates.get(k) {
            Some(&entry) => unit.rates[entry] = 1.0,
            None => unit.conditions[conditions[k - rates.len()]] = 1.0,
        }
        let image = sampled.load(&factors.solve(&unit), rule);
        matrix.extend(rates.iter().map(|&entry| image.rates[entry]));
        matrix.extend(conditions.iter().map(|&row| image.conditions[row]));
    }
    let inverses = eigenvalues(matrix, size);
    let strongest = inverses.iter().map(|&inverse| modulus(inverse)).fold(0.0, f64::max);
    let value = |inverse: Complex<f64>| {
        let offset = inverse.inv();
        let im = if offset.im.abs() > REAL * modulus(offset) { offset.im } else { 0.0 };
        (INFINITE * modulus(inverse) > strongest && im >= 0.0).then_some(Complex::new(shift + offset.re, im))
    };
    Ok(inverses.into_iter().filter_map(value).collect())
}

/// With its sizes, by inverse iteration.
fn function_of(
    pencil: &mut Pencil,
    sampled: &Sampled,
    shift: Complex<f64>,
    rule: &Rule,
) -> Result<(Curve, Vec<f64>), Halt> {
    let scales = pencil.units().repeat(if shift.im == 0.0 { 1 } else { 2 });
    let factors = sampled.factor(shift, &scales, rule, pencil.budget)?;
    let mut function = scrambled(&sampled.fixed.mesh, &scales, rule, 0);
    for _ in 0..2 {
        function = factors.solve(&sampled.load(&function, rule));
    }
    let sizes = pencil.sizes(std::slice::from_ref(&function), rule);
    Ok((function, sizes))
}
