//! How coarsely a column of numbers was written, as its values show it.

/// A column with this many significant digits was not rounded for display.
const FULL_DIGITS: i32 = 13;
const INSPECTED: usize = 500;

/// The most decimals, and the most significant digits, that any value of a column has.
///
/// A column was rounded either to decimals or to significant digits. The rule that was used gives
/// the larger unit for every value, so there is no need to know which.
///
/// ```
/// use selinf_core::numeric::rounding::Rounding;
///
/// let rounding = Rounding::of(&[0.0213, -0.0157, 0.0031, 0.001, -0.0004]);
/// assert!((rounding.half_unit(0.001) - 0.00005).abs() < 1e-12);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rounding {
    /// Places after the decimal point.
    pub decimals: f64,
    /// Significant digits.
    pub digits: f64,
}

impl Rounding {
    /// No rounding.
    pub const NONE: Self = Self { decimals: f64::INFINITY, digits: f64::INFINITY };

    /// Reads the rounding off some evenly spaced values.
    pub fn of(column: &[f64]) -> Self {
        let spaced = column.iter().step_by(column.len() / INSPECTED + 1);
        let mut values: Vec<f64> = spaced.filter(|v| v.is_normal()).map(|v| v.abs()).collect();
        // The first value of an unrounded column nearly always shows that.
        if values.first().map_or(true, |&value| digits_and_exponent(value).0 >= FULL_DIGITS) {
            return Self::NONE;
        }
        values.sort_unstable_by(f64::total_cmp);
        values.dedup();
        // A few round numbers, such as standard errors of 1, are more often exact than rounded.
        let (mut decimals, mut digits) = if values.len() < 5 { (2, 3) } else { (1, 2) };
        for (own_digits, exponent) in values.iter().map(|&value| digits_and_exponent(value)) {
            if own_digits >= FULL_DIGITS {
                return Self::NONE;
            }
            digits = digits.max(own_digits);
            decimals = decimals.max(own_digits - 1 - exponent);
        }
        Self { decimals: decimals.into(), digits: digits.into() }
    }

    /// The furthest that the number behind a written value can be from it.
    pub fn half_unit(&self, value: f64) -> f64 {
        if self.digits.is_infinite() || !value.is_finite() {
            return 0.0;
        }
        let last_digit = value.abs().log10().floor() + 1.0 - self.digits;
        0.5 * 10f64.powf(last_digit.max(-self.decimals))
    }
}

/// The significant digits of a positive number, without the last bits that a parser may get wrong.
fn digits_and_exponent(value: f64) -> (i32, i32) {
    let text = format!("{value:.13e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (mantissa.trim_end_matches('0').len() as i32 - 1, exponent.parse().unwrap_or(0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::testing::uniforms;

    #[test]
    fn the_half_unit_covers_either_kind_of_rounding_and_no_more() {
        let exact: Vec<f64> = uniforms(300, 1).iter().map(|u| 50.0 * u.powi(4) + 1e-3).collect();
        let forms: [fn(f64) -> String; 2] = [|v| format!("{v:.3}"), |v| format!("{v:.2e}")];
        for form in forms {
            let written: Vec<f64> = exact.iter().map(|&v| form(v).parse().unwrap()).collect();
            let rounding = Rounding::of(&written);
            let share = |(a, b): (&f64, &f64)| (a - b).abs() / rounding.half_unit(*b);
            let largest = exact.iter().zip(&written).map(share).fold(0.0, f64::max);
            assert!(largest > 0.9 && largest < 1.0 + 1e-9, "{largest}");
        }
        assert_eq!(Rounding::of(&exact), Rounding::NONE);
    }
}
