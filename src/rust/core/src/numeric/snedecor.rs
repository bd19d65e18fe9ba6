//! The upper tail of the F distribution, on whole degrees of freedom in the numerator.

use super::log_space;
use super::special::ln_gamma_half_step;
use super::student::Student;

/// `ln Pr(F > f)`, on `numerator` and `df` degrees of freedom. The latter may be infinite.
///
/// On one degree of freedom the tail is Student's, and on two it is a power. Each further two add
/// a positive term (Abramowitz and Stegun 26.5.16), so nothing cancels however far out.
pub fn ln_upper(f: f64, numerator: usize, df: f64) -> f64 {
    if f.is_nan() || f == 0.0 || f.is_infinite() {
        return -f + 0.0;
    }
    let df = df.min(1e20);
    let (a, ratio) = (0.5 * df, numerator as f64 * f / df);
    let (ln_power, ln_rest) = (-a * ratio.ln_1p(), -ratio.recip().ln_1p());
    let (mut b, mut ln_tail, mut ln_term) = if numerator % 2 == 1 {
        let ln_norm = ln_gamma_half_step(a) - 0.5 * statrs::consts::LN_PI + 2f64.ln();
        let student = Student::new(df).ln_two_sided((numerator as f64 * f).sqrt());
        (0.5, student, ln_power + 0.5 * ln_rest + ln_norm)
    } else {
        (0.0, f64::NEG_INFINITY, ln_power)
    };
    for _ in 0..numerator / 2 {
        ln_tail = log_space::add(ln_tail, ln_term);
        ln_term += ln_rest + ((a + b) / (b + 1.0)).ln();
        b += 1.0;
    }
    ln_tail.min(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::testing::assert_close;

    #[test]
    fn equal_degrees_of_freedom_have_a_median_of_one() {
        for df in [1, 2, 3, 8, 41] {
            assert_close(ln_upper(1.0, df, df as f64).exp(), 0.5, 1e-13);
        }
    }
}
