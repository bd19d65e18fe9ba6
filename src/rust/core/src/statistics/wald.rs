//! Tests of an estimate over its standard error.

use std::f64::consts::LN_2;

use super::Test;
use crate::numeric::alternative::Alternative;
use crate::numeric::student::Student;
use crate::numeric::{normal, roots};
use crate::{Error, Job, Result};

impl Test {
    /// The t test of an estimate. The z-value goes through the log tail, so it never saturates.
    pub fn wald(estimate: f64, se: f64, student: &Student, alternative: Alternative) -> Self {
        let statistic = estimate / se;
        let ln_two_sided = student.ln_two_sided(statistic);
        let z = if student.is_normal() {
            statistic
        } else {
            normal::upper_quantile(ln_two_sided - LN_2).copysign(statistic)
        };
        Self {
            estimate,
            se,
            df: student.df(),
            statistic,
            z,
            ln_p: alternative.ln_p(statistic, ln_two_sided),
            ..Self::MISSING
        }
    }
}

/// The degrees of freedom on which `statistic` has this two-sided p-value.
///
/// They are infinite if the normal p-value is as large, and NaN if the pair says nothing about
/// them.
pub fn recover_df(statistic: f64, ln_p: f64) -> f64 {
    const RANGE: (f64, f64) = (0.5, 1e7);
    let excess = |ln_df: f64| Student::new(ln_df.exp()).ln_two_sided(statistic) - ln_p;
    if !(statistic.is_finite() && ln_p.is_finite()) || statistic.abs() < 1e-4 {
        return f64::NAN;
    }
    if excess(RANGE.1.ln()) >= 0.0 {
        return f64::INFINITY;
    }
    roots::between(excess, RANGE.0.ln(), RANGE.1.ln(), 1e-12).map_or(f64::NAN, f64::exp)
}

/// Estimates with their standard errors and degrees of freedom, one of each for a row.
#[derive(Debug, Clone, Copy)]
pub struct Estimates<'a> {
    estimate: &'a [f64],
    se: &'a [f64],
    df: &'a [f64],
}

impl<'a> Estimates<'a> {
    /// Joins three columns of the same length.
    pub fn new(estimate: &'a [f64], se: &'a [f64], df: &'a [f64]) -> Result<Self> {
        Error::unless(estimate.len() == se.len() && se.len() == df.len())?;
        Ok(Self { estimate, se, df })
    }

    /// The test of each row.
    pub fn tests(&self, job: &Job, alternative: Alternative) -> Result<Vec<Test>> {
        let chunks = job.map_ranges(self.se.len(), 4096, |rows| {
            let mut student = Student::new(f64::INFINITY);
            let test = |i: usize| {
                Test::wald(self.estimate[i], self.se[i], student.with_df(self.df[i]), alternative)
            };
            Ok(rows.map(test).collect::<Vec<Test>>())
        })?;
        Ok(chunks.concat())
    }

    /// Whether these are the p-values of the rows' tests, to the rounding of a results file.
    ///
    /// The comparison is between statistics, since rounding an estimate moves a small p-value by a
    /// large factor. Missing rows say nothing, and a p-value of zero can only agree.
    pub fn explain(&self, job: &Job, ln_p: &[f64], alternative: Alternative) -> Result<bool> {
        Error::unless(ln_p.len() == self.se.len())?;
        let verdicts = job.map_ranges(ln_p.len(), 4096, |rows| {
            let mut student = Student::new(f64::INFINITY);
            let mut compared = false;
            for i in rows {
                let statistic = self.estimate[i] / self.se[i];
                if !statistic.is_finite() || ln_p[i].is_nan() || self.df[i].is_nan() {
                    continue;
                }
                let student = student.with_df(self.df[i]);
                let ln_p_at = |t: f64| alternative.ln_p(t, student.ln_two_sided(t));
                compared |= ln_p[i].is_finite() || ln_p_at(statistic).exp() < f64::MIN_POSITIVE;
                if ln_p[i].is_infinite() || (ln_p_at(statistic) - ln_p[i]).abs() < 1e-4 {
                    continue;
                }
                let slack = 2e-3 * (1.0 + statistic.abs());
                let (a, b) = (ln_p_at(statistic - slack), ln_p_at(statistic + slack));
                // A p-value printed to three digits is off by up to half a percent.
                if ln_p[i] < a.min(b) - 6e-3 || ln_p[i] > a.max(b) + 6e-3 {
                    return Ok(Some(false));
                }
            }
            Ok(compared.then_some(true))
        })?;
        Ok(verdicts.contains(&Some(true)) && !verdicts.contains(&Some(false)))
    }
}
