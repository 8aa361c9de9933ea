//! Random models of the kinds on which two passes can share an error. The unknown that is judged comes first.

use super::random::{Random, rounded};
use super::supplemented::{bead, delayed_growth, echoes, implicit_rate, lagging};
use std::f64::consts::PI;

pub struct Case {
    pub text: String,
    pub end: f64,
    /// NaN where it is not known.
    pub truth: Box<dyn Fn(f64) -> f64>,
    /// About how much the model magnifies rounding.
    pub magnification: f64,
}

type Integral = fn(f64) -> f64;

pub const KINDS: [fn(&mut Random) -> Case; 17] = [
    saturation,
    window,
    window,
    barrier,
    doses,
    slow_passage,
    spiral,
    cancellation,
    switched_power,
    drain,
    friction,
    relay,
    lagging,
    echoes,
    delayed_growth,
    implicit_rate,
    bead,
];

pub fn case(text: String, end: f64, truth: impl Fn(f64) -> f64 + 'static) -> Case {
    Case { text: format!("{text}; t = 0..{end:e}"), end, truth: Box::new(truth), magnification: 1.0 }
}

/// Now and then adds an unknown that changes how the model is solved, and nothing else.
pub fn with_company(mut case: Case, random: &mut Random) -> Case {
    let rate = rounded(random.size(1e3, 1e7) / case.end);
    let frequency = rounded(random.size(1.0, 30.0) / case.end);
    match random.below(5) {
        0 => case.text += &format!("; z' = {rate:e}*(1 - z); z(0) = 0"),
        1 => case.text += &format!("; z'' = -{frequency:e}^2*z; z(0) = 1; z'(0) = 0"),
        _ => {}
    }
    case
}

/// Time, or an unknown that equals it, with the statements that this takes.
fn clock(random: &mut Random) -> (&'static str, &'static str) {
    [("t", ""), ("s", "; s' = 1; s(0) = 0")][random.below(2)]
}

/// Of a rising function.
fn inverse(function: impl Fn(f64) -> f64, value: f64, [mut low, mut high]: [f64; 2]) -> f64 {
    for _ in 0..120 {
        let middle = 0.5 * (low + high);
        *(if function(middle) < value { &mut low } else { &mut high }) = middle;
    }
    high
}

/// `ln(1 + e^x)`.
fn softplus(x: f64) -> f64 {
    x.max(0.0) + (-x.abs()).exp().ln_1p()
}

fn saturation(random: &mut Random) -> Case {
    let start = random.size(1e-6, 1e9);
    let half = rounded(start * random.size(1e-18, 1.0));
    let speed = rounded(start * random.size(1e-2, 1e2));
    let rate = [format!("y/({half:e} + y)"), format!("(y/{half:e})/(1 + y/{half:e})"), format!("y*({half:e} + y)^-1")];
    let text = format!("y' = -{speed:e}*{}; y(0) = {start:e}", rate[random.below(3)]);
    let left = move |y: f64| y + half * (y / start).ln();
    case(text, rounded(random.between(1.2, 8.0) * start / speed), move |t| {
        inverse(left, start - speed * t, [0.0, start])
    })
}

/// A narrow pulse `w`, in `y' = c + w` or `y' = -w y`.
fn window(random: &mut Random) -> Case {
    let end = random.size(1e-2, 1e4);
    let centre = rounded(end * random.between(0.1, 0.9));
    let width = rounded(end * random.size(1e-6, 1e-2));
    let (time, more) = clock(random);
    let x = format!("(({time} - {centre:e})/{width:e})");
    // Each shape with its integral over x.
    let shapes: [(String, Integral); 7] = [
        (format!("exp(-{x}^2)"), |x| 0.5 * PI.sqrt() * libm::erf(x)),
        (format!("1/cosh({x})^2"), f64::tanh),
        (format!("1/(1 + {x}^2)"), f64::atan),
        (format!("(1 + {x}^2)^-1.5"), |x| x / x.hypot(1.0)),
        (format!("(tanh({x}) - tanh({x} - 5))"), |x| softplus(2.0 * x.min(50.0)) - softplus(2.0 * x.min(50.0) - 10.0)),
        (format!("exp({x})/(1 + exp({x}))^2"), |x| 1.0 / (1.0 + (-x).exp())),
        (format!("max(1 - |{x}|, 0)"), |x| x.clamp(-1.0, 1.0) * (1.0 - 0.5 * x.abs().min(1.0))),
    ];
    let (shape, integral) = &shapes[random.below(shapes.len())];
    let integral = *integral;
    let height = rounded(random.size(1e-2, 0.3) / width);
    let area = move |t: f64| height * width * (integral((t - centre) / width) - integral(-centre / width));
    let drift = [0.0, rounded(1.0 / end)][random.below(2)];
    let start = random.below(2) as f64;
    let pulse = match random.below(2) {
        0 => case(format!("y' = {drift:e} + {height:e}*{shape}; y(0) = {start}{more}"), end, move |t| {
            start + drift * t + area(t)
        }),
        _ => case(format!("y' = -{height:e}*y*{shape}; y(0) = 1{more}"), end, move |t| (-area(t)).exp()),
    };
    Case { magnification: 1e-2 * end / width, ..pulse }
}

/// A steady motion that ends at a narrow place where the rate vanishes.
fn barrier(random: &mut Random) -> Case {
    let place = random.between(1.0, 9.0);
    let width = random.size(1e-7, 1e-3);
    let text = format!("y' = 1 - 2*exp(-((y - {place})/{width:e})^2); y(0) = 0");
    let rest = place - width * 2_f64.ln().sqrt();
    // Within some widths of the barrier, this is neither.
    case(text, 10.0, move |t| if (t - place).abs() < 30.0 * width { f64::NAN } else { t.min(rest) })
}

/// Two series of doses whose clocks coincide now and then, up to rounding.
fn doses(random: &mut Random) -> Case {
    let period = random.between(0.1, 3.0);
    let multiple = 1 + random.below(3);
    let decay = random.size(0.01, 2.0);
    let doses = [random.between(1.0, 9.0), random.between(1.0, 9.0)];
    let periods = [period, period * multiple as f64];
    let text = format!(
        "y' = -{decay}*y; y(0) = 0; when mod(t, {period}) < {period}/2: y = y + {}; when mod(t/{multiple}, {period}) < {period}/3: y = y + {}",
        doses[0], doses[1]
    );
    let truth = move |t: f64| {
        let series = |k: usize| {
            (1..=(t / periods[k]) as usize).map(move |n| doses[k] * (-decay * (t - n as f64 * periods[k])).exp())
        };
        series(0).chain(series(1)).sum()
    };
    case(text, period * (6.37 + random.below(12) as f64), truth)
}

/// Logistic growth at a rate that changes sign, so that `y` nears 1 and then leaves it.
fn slow_passage(random: &mut Random) -> Case {
    let turn = random.size(1.0, 1e3);
    let depth = random.size(2.0, 300.0);
    let rate = rounded(depth / turn);
    let is_sudden = random.below(2) == 0;
    let growth = if is_sudden { format!("if(t < {turn}, 1, -1)") } else { format!("2*(1 - t/{turn})") };
    let logit = move |t: f64| rate * if is_sudden { turn - (t - turn).abs() } else { t * (2.0 - t / turn) };
    let text = format!("y' = {rate:e}*{growth}*y*(1 - y); y(0) = 0.5");
    Case {
        magnification: (rate * turn).exp(),
        ..case(text, rounded(2.5 * turn), move |t| 1.0 / (1.0 + (-logit(t)).exp()))
    }
}

/// A tiny circle round the point (1, 1), which grows to a limit cycle.
fn spiral(random: &mut Random) -> Case {
    let seed = 2_f64.powi(-10 - random.below(35) as i32);
    let growth = random.size(0.1, 1e3);
    let frequency = rounded(growth * random.size(0.1, 10.0));
    let text = format!(
        "y' = g*(y - 1) - {frequency:e}*(v - 1); v' = g*(v - 1) + {frequency:e}*(y - 1); \
         g = {growth:e}*(1 - (y - 1)^2 - (v - 1)^2); y(0) = 1 + {seed:e}; v(0) = 1"
    );
    let radius = move |t: f64| 1.0 / (1.0 + (seed.powi(-2) - 1.0) * (-2.0 * growth * t).exp()).sqrt();
    let end = rounded(random.between(0.5, 3.0) * -seed.ln() / growth);
    Case { magnification: 1e-2 / seed, ..case(text, end, move |t| 1.0 + radius(t) * (frequency * t).cos()) }
}

/// A drive that leaves zero in steps of one rounding unit, with a chain of unknowns behind it.
fn cancellation(random: &mut Random) -> Case {
    let steepness = random.size(1.0, 100.0);
    let centre = random.between(2.0, 8.0);
    let (time, more) = clock(random);
    let x = format!("{steepness}*({time} - {centre})");
    let drives = [format!("(1 + tanh({x}/2))/2"), format!("1 - 1/(1 + exp({x}))"), format!("exp({x})/(1 + exp({x}))")];
    let loss = random.size(0.1, 1e4);
    let text = format!("y' = {}; v' = y - {loss}*v; w' = v; y(0) = v(0) = w(0) = 0{more}", drives[random.below(3)]);
    case(text, 20.0, move |t| (softplus(steepness * (t - centre)) - softplus(-steepness * centre)) / steepness)
}

fn switched_power(random: &mut Random) -> Case {
    let power = [0.5, 1.5, 2.5, random.between(0.2, 4.0)][random.below(4)];
    let from = random.between(0.5, 4.0);
    let (time, more) = clock(random);
    let x = format!("({time} - {from})");
    let rates =
        [format!("max({x}, 0)^{power}"), format!("step{x}*{x}^{power}"), format!("if({x} > 0, {x}^{power}, 0)")];
    let start = random.below(2) as f64;
    let text = format!("y' = {}; y(0) = {start}{more}", rates[random.below(3)]);
    case(text, 6.0, move |t| start + (t - from).max(0.0).powf(power + 1.0) / (power + 1.0))
}

/// A tank that runs empty in a finite time.
fn drain(random: &mut Random) -> Case {
    let power = [0.5, random.between(0.3, 0.9)][random.below(2)];
    let start = random.size(1e-3, 1e3);
    let level = ["max(y, 0)", "y"][random.below(2)];
    let empty = start.powf(1.0 - power) / (1.0 - power);
    let text = format!("y' = -{level}^{power}; y(0) = {start:e}");
    case(text, rounded(empty * random.between(1.1, 4.0)), move |t| {
        start * (1.0 - t / empty).max(0.0).powf(1.0 / (1.0 - power))
    })
}

/// A block on a spring, with dry friction. Each half swing is shorter by twice the friction, until it sticks.
fn friction(random: &mut Random) -> Case {
    let friction = random.size(0.03, 1.0);
    let start = random.between(0.5, 3.0) + 1e-4;
    let forces = [format!("{friction}*sign(y')"), format!("if(y' > 0, {friction}, -{friction})")];
    let text = format!("y'' = -y - {}; y(0) = {start}; y'(0) = 0", forces[random.below(2)]);
    case(text, random.between(5.0, 60.0), move |mut t| {
        let mut y = start;
        while y.abs() > friction {
            let centre = friction.copysign(y);
            y = centre + (y - centre) * t.min(PI).cos();
            t -= PI;
            if t < 0.0 {
                break;
            }
        }
        y
    })
}

/// A relay holds `y` on a moving target, until a rising load tears it away.
fn relay(random: &mut Random) -> Case {
    let force = random.between(1.0, 5.0);
    let load = random.between(0.1, 1.0);
    let release = force / load;
    let gap = rounded(random.between(0.05, 0.9) * 0.5 * force * release);
    let wave = random.below(2) as f64;
    let text = format!("y' = {wave}*cos(t) + {load}*t - {force}*sign(y - {wave}*sin(t)); y(0) = {gap}");
    let away = move |t: f64| {
        if t < release { (gap - force * t + 0.5 * load * t * t).max(0.0) } else { 0.5 * load * (t - release).powi(2) }
    };
    case(text, rounded(2.0 * release), move |t| wave * t.sin() + away(t))
}
