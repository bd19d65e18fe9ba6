//! Arithmetic on natural logs.

use std::f64::consts::LN_2;

/// Below this log, `1 + x` is 1 in double precision.
pub const NEGLIGIBLE: f64 = -37.0;

/// `ln(e^a + e^b)`.
pub fn add(a: f64, b: f64) -> f64 {
    let (low, high) = if a < b { (a, b) } else { (b, a) };
    if high.is_infinite() || low - high < NEGLIGIBLE - 5.0 {
        return high;
    }
    high + (low - high).exp().ln_1p()
}

/// The log of the sum of the exponentials.
pub fn sum(logs: impl IntoIterator<Item = f64>) -> f64 {
    logs.into_iter().fold(f64::NEG_INFINITY, add)
}

/// `ln(1 - e^x)` for `x <= 0`, accurate at both ends.
pub fn complement(x: f64) -> f64 {
    if x > -LN_2 {
        (-x.exp_m1()).ln()
    } else {
        (-x.exp()).ln_1p()
    }
}

/// `ln(e^a - e^b)`, and minus infinity where `b` is not below `a`.
pub fn subtract(a: f64, b: f64) -> f64 {
    if b >= a {
        return f64::NEG_INFINITY;
    }
    a + complement(b - a)
}

/// Twice a probability, capped at 1. Missing stays missing.
pub fn double(x: f64) -> f64 {
    if x > -LN_2 {
        0.0
    } else {
        x + LN_2
    }
}
