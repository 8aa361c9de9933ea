//! The terms that depend on time alone. They are the same in every iteration, and so are computed once.

use crate::inside::gwrm::interval::Interval;
use crate::inside::linalg::largest;
use crate::inside::program::Program;

/// A term that changes by more than this share of its size from one number to the next is near a pole.
const MOST_CHANGE_PER_TICK: f64 = 1e-2;

/// Makes up for the rounding of the nodes' times, by interpolating between the two numbers that each true time lies
/// between. `forcing` gave the rows that follow the unknowns'.
pub fn mend(forcing: &mut Program, interval: &mut Interval) {
    let Interval { t, h, rule, ref times, ref start, ref mut values, .. } = *interval;
    let lanes = rule.lanes;
    let lost: Vec<f64> = times.iter().zip(&rule.fractions).map(|(time, part)| h * part - (time - t)).collect();
    let neighbour = |(time, lost): (&f64, &f64)| if *lost > 0.0 { time.next_up() } else { time.next_down() };
    let neighbours: Vec<f64> = times.iter().zip(&lost).map(neighbour).collect();
    let mut there = vec![0.0; forcing.outputs() * lanes];
    forcing.run(&neighbours, &mut there, lanes);
    for (row, there) in values.chunks_mut(lanes).skip(start.len()).zip(there.chunks(lanes)) {
        let most = MOST_CHANGE_PER_TICK * largest(row);
        for (k, (here, there)) in row.iter_mut().zip(there).enumerate() {
            if (there - *here).abs() <= most {
                *here += (there - *here) * (lost[k] / (neighbours[k] - times[k]));
            }
        }
    }
}
