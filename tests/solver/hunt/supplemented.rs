//! Random models with delays or constraints.

use super::models::{Case, case};
use super::random::{Random, rounded};

/// Made to follow a wave, with any stiffness and a lag of any length, which may vary.
pub fn lagging(random: &mut Random) -> Case {
    let end = random.size(3.0, 100.0);
    let lag = random.size(1e-6, end);
    let loss = random.size(1e-2, 1e6);
    let gain = rounded(loss * random.between(-0.9, 0.9));
    let offset = random.between(-2.0, 2.0);
    let lag = [format!("{lag:e}"), format!("{lag:e}*(1 + 0.5 sin(t))")][random.below(2)].clone();
    let wave = format!("g(s) = {offset} + sin(s); y(t) = g(t) for t < 0");
    let text = format!("y' = cos(t) - {loss:e}*(y - g(t)) + {gain:e}*(y(t - {lag}) - g(t - {lag})); {wave}");
    case(text, end, move |t| offset + t.sin())
}

/// A jump at the start comes round again and again. The method of steps gives a sum of powers.
pub fn echoes(random: &mut Random) -> Case {
    let lag = random.size(1e-3, 1e3);
    let gain = rounded(random.between(-1.5, 1.0) / lag);
    let history = random.between(-1.0, 1.0);
    let text = format!("y' = {gain:e}*y(t - {lag:e}); y(t) = {history} for t < 0; y(0) = 1");
    let power = move |k: i32, since: f64| (1..=k).map(|j| gain * since.max(0.0) / f64::from(j)).product::<f64>();
    let truth = move |t: f64| {
        let term = |k: i32| {
            history * power(k + 1, t - f64::from(k) * lag) + (1.0 - history) * power(k + 1, t - f64::from(k + 1) * lag)
        };
        1.0 + (0..=(t / lag) as i32).map(term).sum::<f64>()
    };
    Case { magnification: 100.0, ..case(text, rounded(lag * random.between(1.0, 8.0)), truth) }
}

/// An oscillation that the delay alone makes grow, from a small seed about 1.
pub fn delayed_growth(random: &mut Random) -> Case {
    let growth = random.size(0.03, 0.3);
    let frequency = random.between(1.7, 2.8);
    let seed = random.size(1e-11, 1e-4);
    let gain = frequency * growth.exp() / frequency.sin();
    let loss = -growth - frequency / frequency.tan();
    let history = format!("y(t) = 1 + {seed:e}*exp({growth}*t)*cos({frequency}*t) for t < 0");
    let text = format!("y' = -({loss})*(y - 1) - {gain}*(y(t - 1) - 1); {history}");
    let truth = move |t: f64| 1.0 + seed * (growth * t).exp() * (frequency * t).cos();
    Case { magnification: 1e-2 / seed, ..case(text, rounded(-seed.ln() / growth), truth) }
}

/// A rate that only a steep or a flat equation gives, and that a switch makes jump.
pub fn implicit_rate(random: &mut Random) -> Case {
    let steepness = random.size(1e-2, 20.0);
    let shape = [format!("sinh({steepness}*s)"), format!("s + {steepness}*s^3"), format!("exp({steepness}*s)")];
    let switch = random.between(0.1, 3.0);
    let equation = format!("g(w + 0) = g(if(t < {switch}, y, 0.3y)); g(s) = {}", shape[random.below(3)]);
    let text = format!("y' = -w; {equation}; y(0) = 1; w(0) ~ {}", random.between(0.0, 2.0));
    case(text, random.between(1.0, 10.0), move |t| (-t.min(switch) - 0.3 * (t - switch).max(0.0)).exp())
}

/// A bead on a ring of any size, which is of index 3.
pub fn bead(random: &mut Random) -> Case {
    let radius = random.size(1e-4, 1e4);
    let frequency = random.size(1e-3, 1e3);
    let start = format!("y(0) = 0; x(0) ~ {radius:e}; y'(0) = {radius:e}*{frequency:e}; x'(0) ~ 1; T(0) ~ 0");
    let text = format!("y'' = -T y; x'' = -T x; x^2 + y^2 = {radius:e}^2; {start}");
    let end = rounded(random.size(2.0, 200.0) / frequency);
    Case { magnification: 10.0, ..case(text, end, move |t| radius * (frequency * t).sin()) }
}
