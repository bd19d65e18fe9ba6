//! The power of a one-sided t or normal test.

use super::normal_table::NormalTable;
use super::student::Student;

/// Beyond so many degrees of freedom, the noise in the standard error costs no power.
const NEARLY_NORMAL: f64 = 1e7;

/// A test that rejects for large statistics.
pub struct UpperTest {
    df: f64,
    level: f64,
    critical: f64,
}

impl UpperTest {
    /// The test at a `level` of at most one half, on at least one degree of freedom.
    pub fn new(df: f64, level: f64) -> Self {
        // The square of the critical value must be finite.
        let critical = Student::new(df).upper_quantile(level.ln()).min(1e100);
        Self { df, level, critical }
    }

    /// About how far the shift must move to raise the power by one normal unit.
    fn spread(&self) -> f64 {
        (self.critical / (2.0 * self.df).sqrt()).hypot(1.0)
    }

    /// Shifts between which the power is smooth.
    pub fn breaks(&self) -> Vec<f64> {
        let around = [-8.0, -3.0, 3.0, 8.0];
        let mut breaks = around.map(|units| self.critical + units * self.spread()).to_vec();
        if self.spread() > 2.0 {
            breaks.extend(around);
        }
        breaks
    }

    /// The chance of rejection when the true effect is `shift` standard errors.
    ///
    /// The noncentral t tail is a saddlepoint approximation (Broda and Paolella 2007). Its error
    /// is under 0.01, and from four degrees of freedom on under 0.001.
    pub fn power(&self, shift: f64) -> f64 {
        let score = if self.df > NEARLY_NORMAL {
            self.critical - shift
        } else if shift == 0.0 {
            return self.level;
        } else {
            self.normal_score(shift)
        };
        NormalTable::get().upper_and_density(score).0
    }

    fn normal_score(&self, shift: f64) -> f64 {
        let (t, df) = (self.critical, self.df);
        // The formula is 0 / 0 where the shift is the critical value.
        let least_gap = 1e-5 * self.spread();
        let shift = if (shift - t).abs() < least_gap { t + least_gap } else { shift };
        // The likeliest way to get `t`: an `error` in the estimate, and a `factor` by which its
        // standard error is off.
        let (pull, weight) = (shift * t, t * t + df);
        let root = pull.hypot(2.0 * (df * weight).sqrt());
        let factor =
            if pull > 0.0 { (pull + root) / (2.0 * weight) } else { 2.0 * df / (root - pull) };
        let excess = factor - 1.0;
        let error = if t * t > df {
            -df * excess * (factor + 1.0) / (t * factor)
        } else {
            t * factor - shift
        };
        let deviance = error * error + df * (excess * excess + 2.0 * (excess - factor.ln()));
        let signed_root = deviance.sqrt().copysign(error);
        let wald = error * ((weight * factor * factor + df) / (2.0 * df)).sqrt();
        signed_root + (wald / signed_root).ln() / signed_root
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_power_is_that_of_the_noncentral_t() {
        // R's pt(qt(0.975, df), df, shift, lower.tail = FALSE).
        let cases = [
            (1.0, 3.0000000, 0.1861081, 0.01),
            (1.0, 20.0000000, 0.8833944, 0.01),
            (2.0, 4.0000000, 0.5645141, 0.01),
            (4.0, -1.0000000, 0.0027967, 1e-3),
            (4.0, 3.0000000, 0.6192575, 1e-3),
            (4.0, 2.7764451, 0.5568659, 1e-3),
            (30.0, 2.0000000, 0.4903714, 5e-5),
            (100000.0, 1.9600000, 0.5000069, 5e-5),
        ];
        for (df, shift, exact, tolerance) in cases {
            let power = UpperTest::new(df, 0.025).power(shift);
            assert!((power - exact).abs() < tolerance, "{df} {shift}: {power}");
        }
    }

    #[test]
    fn the_power_rises_from_zero_to_one_at_any_level() {
        for df in [1.0, 2.5, 30.0, 9e6, f64::INFINITY] {
            for level in [0.499_999, 0.025, 1e-8, 1e-300] {
                let test = UpperTest::new(df, level);
                let steps = (-2000..=2000).map(|i| f64::from(i).powi(3) * 2e-9);
                let powers: Vec<f64> =
                    steps.map(|step| test.power(test.critical + step * test.spread())).collect();
                assert!(powers.windows(2).all(|pair| pair[1] >= pair[0] - 1e-4), "{df} {level}");
                assert!(powers[0] < 1e-6 && powers[4000] > 1.0 - 1e-6, "{df} {level}");
            }
        }
    }
}
