//! What `scripts/consumers.sh` builds outside the checkout.

use gwrm::{Error, Status, Study};

const TOLERANCE: f64 = 1e-9;

fn main() -> Result<(), Error> {
    let answer = Study::new("y'' = -y; y(0) = 0; y'(0) = 1; t = 0..10").tolerance(TOLERANCE).solve()?;
    assert_eq!(answer.status(), Status::Ok);
    let value = answer.value("y", 7.0).expect("the span holds this time");
    assert!((value - 7_f64.sin()).abs() < TOLERANCE, "y(7) is {value}");
    Ok(())
}
