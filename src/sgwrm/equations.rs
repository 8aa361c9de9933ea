//! Equation (9), `a_kl = δ_k0 b_l + A_kl + F_kl`, in which `A + F` are the coefficients of `∫ (D u + f) dt`.
//! The conditions at the walls and the joints take the place of its highest `l`.
//!
//! The coefficients run by field, subdomain, `l` and `k`. A *series* is the K + 1 of them that differ in `k` alone.

use super::rule::{Rule, degree};
use super::setup::Setup;
use super::space::Space;
use super::sum::Sum;
use crate::inside::classic::terms::Terms;
use crate::inside::linalg::largest;
use crate::inside::model::Model;
use crate::inside::program::{Id, Var};
use crate::inside::result::Piece;
use crate::inside::sir::{self, Iterate, Root, Variant};
use nalgebra::{DMatrix, DMatrixView};

/// SIR factors a dense matrix of this size at every iterate.
const MOST_COEFFICIENTS: usize = 1000;
/// The paper's accuracy for SIR, here relative to each field's size. The step that meets it is taken, and squares it.
const SIR_ACCURACY: f64 = 1e-6;
/// A field's size counts as at least this share of the largest, so that one of mere rounding can converge.
const COMMON_FLOOR: f64 = 1e-6;
const SMALLEST_SIZE: f64 = 1e-280;
/// Nodes for each mode where the right-hand side is no polynomial, before any doubling.
const NODES_PER_MODE: usize = 3;
/// The work of an iteration beside its products, which tells for a small model.
const OVERHEAD: f64 = 3e4;

/// What (9) is given.
#[derive(Clone, Copy)]
pub(crate) struct Interval<'a> {
    pub ends: [f64; 2],
    /// The initial condition's coefficients.
    pub b: &'a [f64],
    /// Of each field, as far as it is known.
    pub sizes: &'a [f64],
}

pub(crate) struct Equations {
    /// K + 1.
    modes: usize,
    space: Space,
    /// The degree of the right-hand side in τ and in ξ, where it is a polynomial.
    degrees: [Option<usize>; 2],
    /// For each doubling of the nodes that has been needed.
    rules: Vec<Rules>,
    rates: Terms,
    initial: Terms,
    /// Each boundary condition, with its subdomain and its end of that.
    walls: Vec<(Terms, usize, Rule)>,
    /// For each field, how many `l` keep their equation.
    kept: Vec<usize>,
    /// Of the right-hand side, each at one time.
    pub evaluations: usize,
    /// Multiplications, roughly.
    pub work: f64,
}

struct Rules {
    time: Rule,
    integral: DMatrix<f64>,
    space: Rule,
}

impl Equations {
    /// An error says why the model is refused.
    pub fn new(model: &Model, setup: Setup) -> Result<Self, String> {
        if model.space.len() > 1 {
            return Err("`sgwrm` takes one space dimension only. Use `gwrm` for this model.".into());
        }
        let space = Space::new(model, setup)?;
        let count = model.unknowns.len() * space.subdomains.len() * space.modes * (setup.order + 1);
        if count > MOST_COEFFICIENTS {
            return Err(format!(
                "`sgwrm` solves for at most {MOST_COEFFICIENTS} coefficients at once, and this takes {count}. \
                 Use lower orders, fewer subdomains, or `gwrm`."
            ));
        }
        let mut graph = model.graph.clone();
        let mut compile = |roots: &[Id]| {
            Terms::new(&mut graph, roots, &model.parameter_values()).ok_or("This model is too large for `sgwrm`.")
        };
        let mut walls = Vec::new();
        for boundary in &model.boundaries {
            let (s, xi) = if boundary.side == 0 { (0, -1.0) } else { (space.subdomains.len() - 1, 1.0) };
            walls.push((compile(&[boundary.residual])?, s, Rule::at(space.modes, xi)));
        }
        let initial: Vec<Id> = model.unknowns.iter().map(|unknown| unknown.initial).collect();
        let mut roots = model.rates();
        roots.extend(model.boundaries.iter().map(|boundary| boundary.residual));
        let orders = [(Var::Time, setup.order), (Var::Space(0), space.modes - 1)];
        Ok(Self {
            modes: setup.order + 1,
            degrees: orders.map(|(variable, order)| degree(&model.graph, &roots, variable, order)),
            rules: Vec::new(),
            rates: compile(&model.rates())?,
            initial: compile(&initial)?,
            walls,
            kept: model.unknowns.iter().map(|unknown| space.modes - usize::from(unknown.orders[0])).collect(),
            space,
            evaluations: 0,
            work: 0.0,
        })
    }

    /// Whether more nodes would change nothing.
    pub fn is_exact(&self) -> bool {
        self.degrees.iter().all(Option::is_some)
    }

    /// `b` at the start of the span.
    pub fn initial_coefficients(&mut self, t: f64) -> Vec<f64> {
        const NODES: usize = 512;
        let Space { modes, subdomains, .. } = &self.space;
        let rule = Rule::new(*modes, if *modes > 1 { NODES } else { 1 });
        let mut b = vec![0.0; self.kept.len() * subdomains.len() * modes];
        for s in 0..subdomains.len() {
            self.initial.evaluate(rule.nodes.len(), false, |var, values| match var {
                Var::Space(_) => values.iter_mut().zip(&rule.nodes).for_each(|(x, &xi)| *x = self.space.x((s, xi))),
                _ => values.fill(t),
            });
            let series =
                &rule.expand * DMatrixView::from_slice(self.initial.values(), rule.nodes.len(), self.kept.len());
            for (field, series) in series.as_slice().chunks(*modes).enumerate() {
                b[(field * subdomains.len() + s) * modes..][..*modes].copy_from_slice(series);
            }
        }
        b
    }

    /// The first guess: the solution stays as it starts.
    pub fn constant(&self, b: &[f64]) -> Vec<f64> {
        (0..b.len() * self.modes).map(|i| if i % self.modes == 0 { b[i / self.modes] } else { 0.0 }).collect()
    }

    pub fn piece(&self, ends: [f64; 2], a: &[f64]) -> Piece {
        self.space.piece(ends, self.modes, a)
    }

    /// Solves (9) from `guess`. `doublings` raise the nodes for a right-hand side that is no polynomial.
    /// `watch` sees each iterate, whose residual is in units of its field's size.
    pub fn solve(
        &mut self,
        interval: Interval,
        guess: &[f64],
        (variant, most_iterations): (Variant, usize),
        doublings: usize,
        watch: &mut dyn FnMut(Iterate),
    ) -> Root {
        // SIR's thresholds are absolute, so it is given each field in units of its size.
        let overall = largest(interval.sizes);
        let floor = if overall > 0.0 { (COMMON_FLOOR * overall).max(SMALLEST_SIZE) } else { 1.0 };
        let n = guess.len();
        let units: Vec<f64> = (0..n).map(|i| interval.sizes[i * interval.sizes.len() / n].max(floor)).collect();
        let unscaled = |x: &[f64]| x.iter().zip(&units).map(|(x, unit)| x * unit).collect::<Vec<f64>>();
        let mut equations = |x: &[f64], residual: &mut [f64], mut jacobian: Option<&mut [f64]>| {
            self.residual(interval, doublings, &unscaled(x), residual, jacobian.as_deref_mut());
            residual.iter_mut().zip(&units).for_each(|(residual, unit)| *residual /= unit);
            for (row, own) in jacobian.unwrap_or_default().chunks_mut(n).zip(&units) {
                row.iter_mut().zip(&units).for_each(|(entry, unit)| *entry *= unit / own);
            }
        };
        let start: Vec<f64> = guess.iter().zip(&units).map(|(a, unit)| a / unit).collect();
        let mut watch = |iterate: Iterate| watch(Iterate { x: &unscaled(iterate.x), ..iterate });
        let root = sir::solve_watched(&mut equations, &start, variant, SIR_ACCURACY, most_iterations, &mut watch);
        Root { x: unscaled(&root.x), ..root }
    }

    /// `a - φ(a)`, where `φ` is the right side of (9), and where asked its Jacobian, by rows.
    fn residual(
        &mut self,
        interval: Interval,
        doublings: usize,
        a: &[f64],
        r: &mut [f64],
        jacobian: Option<&mut [f64]>,
    ) {
        while self.rules.len() <= doublings {
            self.rules.push(self.new_rules(self.rules.len()));
        }
        let Self { modes, space, kept, .. } = self;
        let rules = &self.rules[doublings];
        let subdomains = space.subdomains.len();
        let is_kept = |series: usize| series % space.modes < kept[series / (subdomains * space.modes)];
        let mut sum = Sum::new(a, r, jacobian.unwrap_or_default(), space, &rules.time, interval.ends);

        // a_kl - δ_k0 b_l
        for series in (0..interval.b.len()).filter(|&series| is_kept(series)) {
            sum.add_series(series, series, 1.0);
            sum.residual[series * *modes] -= interval.b[series];
        }
        // - A_kl - F_kl, with dt = B_t dτ
        let integral = &rules.integral * (-0.5 * (interval.ends[1] - interval.ends[0]));
        for s in 0..subdomains {
            let row = |field: usize, l: usize| Some((field * subdomains + s) * space.modes + l).filter(|&i| is_kept(i));
            sum.add_terms(&mut self.rates, s, &rules.space, &integral, &row);
        }
        // The conditions, each of which holds for every k. There are as many as rows left.
        let mut free = (0..interval.b.len()).filter(|&series| !is_kept(series));
        for ((condition, s, wall), row) in self.walls.iter_mut().zip(&mut free) {
            sum.add_terms(condition, *s, wall, &rules.time.expand, &|_, _| Some(row));
        }
        for (joint, row) in space.joints.iter().zip(free) {
            sum.add_joint(joint, row);
        }
        self.evaluations += rules.time.nodes.len();
        self.work += OVERHEAD + sum.work;
    }

    fn new_rules(&self, doublings: usize) -> Rules {
        let rule = |modes: usize, degree: Option<usize>| {
            Rule::new(modes, degree.map_or((NODES_PER_MODE * modes) << doublings, |degree| degree + 1))
        };
        let time = rule(self.modes, self.degrees[0]);
        Rules { integral: time.integral(), time, space: rule(self.space.modes, self.degrees[1]) }
    }
}
