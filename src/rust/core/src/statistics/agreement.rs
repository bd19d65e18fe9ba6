//! Whether a table's p-values are those of its estimates, given how the table was rounded.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::written::Written;
use crate::numeric::alternative::Alternative;
use crate::numeric::derived::Numbers;
use crate::numeric::student::Student;
use crate::{Error, Job, Result};

/// Two-sided p-values on a grid, which settle most rows of a long table forty times as fast.
struct TabulatedTails {
    df: f64,
    p: Vec<f64>,
}

impl TabulatedTails {
    const POINTS: usize = 1024;
    const PER_UNIT: f64 = 128.0;
    /// One point in so many is worked out. The logs of the others are interpolated.
    const STRIDE: usize = 4;

    fn new(df: f64) -> Self {
        let points = if df >= 1.0 { Self::POINTS } else { 0 };
        let student = Student::new(df.max(1.0));
        let ln_p = |point: usize| student.ln_two_sided(point as f64 / Self::PER_UNIT);
        let exact: Vec<f64> = (0..=points).step_by(Self::STRIDE).map(ln_p).collect();
        let between = |point: usize| {
            let (left, right) = (exact[point / Self::STRIDE], exact[point / Self::STRIDE + 1]);
            (left + (right - left) * (point % Self::STRIDE) as f64 / Self::STRIDE as f64).exp()
        };
        Self { df, p: (0..points).map(between).collect() }
    }

    /// Whether the p-value agrees with the table. It is true only if the exact comparison would be
    /// too, since the interpolation is within a share of 6e-4 of the curve.
    #[inline(always)]
    fn agrees(&self, statistic: f64, df: f64, p: f64) -> bool {
        let place = statistic.abs() * Self::PER_UNIT;
        let point = place as u32 as usize;
        let Some([left, right, ..]) = self.p.get(point..) else { return false };
        df == self.df && (left + (right - left) * (place - point as f64) - p).abs() < 5.3e-3 * p
    }
}

/// The columns of a table of tests.
#[derive(Debug, Clone, Copy)]
pub struct Reported<'a> {
    /// The estimates.
    pub estimate: &'a [f64],
    /// Their standard errors.
    pub se: &'a [f64],
    /// Their degrees of freedom.
    pub df: Numbers<'a>,
    /// The natural logs of the p-values.
    pub ln_p: Numbers<'a>,
}

impl Reported<'_> {
    /// Whether the p-values are those of estimate / se, within the rounding of the table.
    ///
    /// The comparison is between statistics, since rounding an estimate moves a small p-value by a
    /// large factor. Missing rows are ignored, and a p-value of zero never counts as a
    /// disagreement.
    ///
    /// # Errors
    /// [`Error::Mismatch`] unless the columns have one length.
    pub fn is_wald(&self, job: &Job, alternative: Alternative, written: &Written) -> Result<bool> {
        let len = self.se.len();
        Error::unless([self.estimate.len(), self.df.rows(), self.ln_p.rows()] == [len; 3])?;
        let is_worthwhile = len > TabulatedTails::POINTS && alternative == Alternative::TwoSided;
        let tails = is_worthwhile.then(|| TabulatedTails::new(self.df.get(0)));
        let is_refuted = AtomicBool::new(false);
        let compared = job.map_ranges(len, 4096, |rows| {
            if is_refuted.load(Relaxed) {
                return Ok(false);
            }
            let mut student = Student::new(f64::INFINITY);
            let mut compared = false;
            for i in rows {
                let (estimate, se) = (self.estimate[i], self.se[i]);
                let (statistic, df) = (estimate / se, self.df.get(i));
                let agrees = |tails: &TabulatedTails| tails.agrees(statistic, df, self.ln_p.exp(i));
                if tails.as_ref().is_some_and(agrees) {
                    compared = true;
                    continue;
                }
                let ln_p = self.ln_p.get(i);
                if !statistic.is_finite() || ln_p.is_nan() || df.is_nan() {
                    continue;
                }
                let student = student.with_df(df);
                let ln_p_at = |t: f64| alternative.ln_p(t, student.ln_two_sided(t));
                compared |= ln_p.is_finite() || ln_p_at(statistic).exp() < f64::MIN_POSITIVE;
                if ln_p.is_infinite() || (ln_p_at(statistic) - ln_p).abs() < 6e-3 {
                    continue;
                }
                // Tools' own arithmetic is allowed about three digits, whatever they print.
                let slack = 2e-3 * (1.0 + statistic.abs());
                let (low, high) = written.statistics(estimate, se);
                let (low, high) = (low.min(statistic - slack), high.max(statistic + slack));
                let (a, b) = (ln_p_at(low), ln_p_at(high));
                let largest = if low * high < 0.0 { ln_p_at(0.0).max(a).max(b) } else { a.max(b) };
                let (least, greatest) = written.ln_p_values(ln_p);
                if greatest < a.min(b) - 6e-3 || least > largest + 6e-3 {
                    is_refuted.store(true, Relaxed);
                    break;
                }
            }
            Ok(compared)
        })?;
        Ok(compared.contains(&true) && !is_refuted.into_inner())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::testing::uniforms;

    #[test]
    fn the_table_of_tails_agrees_only_where_the_formula_does() {
        for df in [1.0, 4.5, 100.0, f64::INFINITY] {
            let (tails, student) = (TabulatedTails::new(df), Student::new(df));
            for statistic in uniforms(2000, 1).iter().map(|draw| 15.8 * draw - 7.9) {
                let exact = student.ln_two_sided(statistic);
                assert!(tails.agrees(statistic, df, (exact + 4.7e-3).exp()));
                assert!(!tails.agrees(statistic, df, (exact + 6e-3).exp()));
                assert!(!tails.agrees(statistic, df, (exact - 6e-3).exp()));
            }
            assert!(!tails.agrees(1e300, df, 0.3) && !tails.agrees(0.0, 2.0, 1.0));
            assert!(!tails.agrees(f64::NAN, df, 1.0) && !tails.agrees(0.0, df, f64::NAN));
        }
    }
}
