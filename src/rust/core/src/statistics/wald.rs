//! Tests of an estimate over its standard error.

use std::f64::consts::LN_2;
use std::sync::OnceLock;

use super::Test;
use crate::job::checked::*;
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
    let (fewest, most) = (0.5f64.ln(), 1e7f64.ln());
    let excess = |ln_df: f64| Student::new(ln_df.exp()).ln_two_sided(statistic) - ln_p;
    if !(statistic.is_finite() && ln_p.is_finite()) || statistic.abs() < 1e-4 {
        return f64::NAN;
    }
    // Most tables have normal statistics, and their rows all end here.
    static LIGHTEST: OnceLock<Student> = OnceLock::new();
    if LIGHTEST.get_or_init(|| Student::new(most.exp())).ln_two_sided(statistic) >= ln_p {
        return f64::INFINITY;
    }
    roots::between(excess, fewest, most, 1e-12).map_or(f64::NAN, f64::exp)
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
        Ok(concat_checked(chunks))
    }
}
