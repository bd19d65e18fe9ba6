//! Empirical Bayes variances (Smyth 2004).

use statrs::function::gamma::digamma;

use crate::job::checked::*;
use crate::numeric::roots;
use crate::numeric::special::{trigamma, Sum};
use crate::ranking::sorted;
use crate::{Error, Job, Result};

/// A scaled inverse chi-squared distribution of the true variances.
#[derive(Debug, Clone, Copy)]
pub struct VariancePrior {
    /// Its scale.
    pub variance: f64,
    /// Its degrees of freedom: infinite if the sample variances differ no more than chance would
    /// have them.
    pub df: f64,
}

/// How far the mean log of a sample variance lies from the log of the true one.
fn log_bias(df: f64) -> f64 {
    digamma(df / 2.0) - (df / 2.0).ln()
}

impl VariancePrior {
    /// Matches the mean and variance of the log sample variances. Rows with no information are
    /// skipped.
    pub fn fit(job: &Job, variance: &[f64], df: &[f64]) -> Result<Self> {
        Error::unless(variance.len() == df.len())?;
        let informative =
            |(variance, df): &(&f64, &f64)| variance.is_finite() && df.is_finite() && **df > 1e-15;
        let rows = variance.iter().zip(df).filter(informative);
        let variance = rows.clone().map(|row| *row.0).collect_checked();
        let df = rows.map(|row| *row.1).collect_checked();
        let count = df.len();
        if count < 2 {
            return Ok(Self { variance: variance.first().copied().unwrap_or(f64::NAN), df: 0.0 });
        }
        // Zero has no log, so the variances are given the same floor as in limma.
        let ordered = sorted(job, &variance)?;
        let median = 0.5 * (ordered[(count - 1) / 2] + ordered[count / 2]);
        let floor = 1e-5 * if median > 0.0 { median } else { 1.0 };
        let terms = job.map_rows(count, 4096, |i| {
            Ok((variance[i].max(floor).ln() - log_bias(df[i]), trigamma(df[i] / 2.0)))
        })?;
        let mean = Sum::of(terms.iter().map(|term| term.0)) / count as f64;
        let excess = Sum::of(
            terms
                .iter()
                .map(|term| (term.0 - mean).powi(2) / (count - 1) as f64 - term.1 / count as f64),
        );
        let half_df =
            roots::between(|ln_x| (trigamma(ln_x.exp()) / excess).ln(), -30.0, 40.0, 1e-14)
                .map(f64::exp);
        Ok(match half_df {
            Some(half) => Self { variance: (mean + log_bias(2.0 * half)).exp(), df: 2.0 * half },
            None => Self {
                variance: Sum::of(variance.iter().map(|v| v.max(floor))) / count as f64,
                df: f64::INFINITY,
            },
        })
    }

    /// The posterior variance of a row.
    pub fn shrink(&self, variance: f64, df: f64) -> f64 {
        if df == 0.0 || (self.df.is_infinite() && !(variance + df).is_nan()) {
            return self.variance;
        }
        (self.df * self.variance + df * variance) / (self.df + df)
    }
}
