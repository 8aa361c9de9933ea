//! Numbers as people read them.

/// `value` to at most `digits` significant digits, such as `0.25`, `−3` or `1.5×10⁻⁷`.
pub fn typeset(value: f64, digits: usize) -> String {
    if !value.is_finite() {
        return if value.is_nan() {
            "undefined"
        } else if value > 0.0 {
            "∞"
        } else {
            "−∞"
        }
        .into();
    }
    let (mantissa, exponent) = scientific(value, digits);
    let text = if (-3..digits.max(5) as i32).contains(&exponent) {
        round(value, digits).to_string()
    } else {
        match mantissa.as_str() {
            "1" => power_of_ten(exponent),
            "-1" => format!("-{}", power_of_ten(exponent)),
            _ => format!("{mantissa}×{}", power_of_ten(exponent)),
        }
    };
    text.replace('-', "−")
}

/// `value` with the digits that an error of `margin` leaves meaningful. Within that of zero, it is 0.
pub fn typeset_within(value: f64, margin: f64) -> String {
    const MOST_DIGITS: f64 = 15.0;
    if value.abs() <= margin {
        return "0".into();
    }
    let decade = |size: f64| (libm::log10(size.abs()) + 1e-9).floor();
    typeset(value, (decade(value) - decade(margin)).clamp(1.0, MOST_DIGITS) as usize)
}

/// Two ends with the lesser first.
pub fn ascending([a, b]: [f64; 2]) -> [f64; 2] {
    [a.min(b), a.max(b)]
}

pub use typeset as readable;

/// `value` rounded to `digits` significant decimal digits.
pub fn round(value: f64, digits: usize) -> f64 {
    // Adding zero turns -0 into 0.
    format!("{value:.*e}", digits.max(1) - 1).parse().unwrap_or(value) + 0.0
}

/// `10⁻³` for -3.
pub fn power_of_ten(exponent: i32) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |c: char| c.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]);
    "10".chars().chain(exponent.to_string().chars().map(raise)).collect()
}

/// The smallest of 1, 2 or 5 times a power of ten that is at least `size`.
pub fn round_up(size: f64) -> f64 {
    let power = libm::exp10(libm::log10(size).floor());
    let multiple = [1.0, 2.0, 5.0].into_iter().find(|multiple| multiple * power >= size * (1.0 - 1e-12));
    round(multiple.unwrap_or(10.0) * power, 1)
}

/// The ends of `steps` equal steps.
pub fn even_steps([start, end]: [f64; 2], steps: usize) -> Vec<f64> {
    (0..=steps).map(|k| if k == steps { end } else { start + (end - start) * k as f64 / steps as f64 }).collect()
}

fn scientific(value: f64, digits: usize) -> (String, i32) {
    let text = format!("{:e}", round(value, digits));
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (mantissa.into(), exponent.parse().unwrap_or(0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_as_in_print() {
        let cases = [(0.25, "0.25"), (-3.0, "−3"), (1.5e-7, "1.5×10⁻⁷"), (1e6, "10⁶"), (-0.0, "0"), (12346.0, "12350")];
        for (value, text) in cases {
            assert_eq!(typeset(value, 4), text);
        }
        assert_eq!(typeset(f64::NAN, 4), "undefined");
        assert_eq!([0.3, 2.0, 7e-9].map(round_up), [0.5, 2.0, 1e-8]);
    }
}
